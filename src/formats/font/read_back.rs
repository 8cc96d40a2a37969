//! A second parser's opinion of what was written. It sees only our own output.

use std::num::NonZeroU16;

use kurbo::{PathSeg, Point};
use rayon::prelude::*;
use ttf_parser::head::IndexToLocationFormat;
use ttf_parser::{Face, GlyphId, OutlineBuilder, Tag, glyf, loca};

use crate::base::error::{Error, Result};
use crate::geometry::contour::Contour;

/// A hash of a glyph's segments that does not depend on where its contours start.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Fingerprint(u64);

impl Fingerprint {
    pub(super) fn of(contours: &[Contour]) -> Self {
        let mut fingerprint = Self::default();
        for segment in contours.iter().flat_map(Contour::segments) {
            match *segment {
                PathSeg::Line(line) => fingerprint.add([line.p0, line.p0, line.p1]),
                PathSeg::Quad(quad) => fingerprint.add([quad.p0, quad.p1, quad.p2]),
                PathSeg::Cubic(cubic) => fingerprint.add([cubic.p0, cubic.p1, cubic.p3]),
            }
        }
        fingerprint
    }

    fn add(&mut self, points: [Point; 3]) {
        let mix = |hash: u64, point: Point| {
            let halves =
                ((point.x * 2.0) as i64 as u64) << 32 ^ u64::from((point.y * 2.0) as i32 as u32);
            (hash.rotate_left(23) ^ halves).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        if points[0] != points[1] || points[0] != points[2] {
            self.0 = self
                .0
                .wrapping_add(points.into_iter().fold(1, mix).rotate_left(31));
        }
    }
}

#[derive(Default)]
struct Reader {
    at: Point,
    fingerprint: Fingerprint,
}

impl OutlineBuilder for Reader {
    fn move_to(&mut self, x: f32, y: f32) {
        self.at = Point::new(x.into(), y.into());
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.quad_to(self.at.x as f32, self.at.y as f32, x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        let from = self.at;
        self.move_to(x, y);
        self.fingerprint
            .add([from, Point::new(x1.into(), y1.into()), self.at]);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, _: f32, _: f32, x: f32, y: f32) {
        self.quad_to(x1, y1, x, y);
    }

    fn close(&mut self) {}
}

/// Checks that a face of `file` has as many glyphs as `expected`, and draws each that has a fingerprint.
pub(super) fn check(file: &[u8], index: usize, expected: &[Option<Fingerprint>]) -> Result<()> {
    let fault = |what: String| {
        Error::Unsupported(format!(
            "the converted font does not read back, so it was not written: {what}"
        ))
    };
    let face = Face::parse(file, index as u32).map_err(|error| fault(error.to_string()))?;
    let table = |tag: &[u8; 4]| {
        face.raw_face()
            .table(Tag::from_bytes(tag))
            .unwrap_or_default()
    };
    let format = face.tables().head.index_to_location_format;
    let width = if format == IndexToLocationFormat::Long {
        4
    } else {
        2
    };
    let (offsets, outlines) = (table(b"loca"), table(b"glyf"));
    // ttf-parser cannot index a font of 65,535 glyphs, so it is shown one glyph's offsets at a time.
    let only = |glyph: usize| {
        glyf::Table::parse(
            loca::Table::parse(
                NonZeroU16::MIN,
                format,
                offsets.get(width * glyph..width * (glyph + 2))?,
            )?,
            outlines,
        )
    };
    if usize::from(face.number_of_glyphs()) != expected.len() || face.tables().hmtx.is_none() {
        return Err(fault("its glyphs or metrics are missing".into()));
    }
    let differs = |(glyph, expected): (usize, &Option<Fingerprint>)| {
        expected.is_some_and(|expected| {
            let mut reader = Reader::default();
            only(glyph).and_then(|glyf| glyf.outline(GlyphId(0), &mut reader));
            reader.fingerprint != expected
        })
    };
    expected
        .par_iter()
        .enumerate()
        .position_first(differs)
        .map_or(Ok(()), |glyph| Err(fault(format!("glyph {glyph} differs"))))
}
