//! One glyph of the output, checked against TrueType's limits and encoded.
//!
//! <https://learn.microsoft.com/typography/opentype/spec/glyf>

use kurbo::Point;
use write_fonts::tables::glyf::Bbox;
use write_fonts::tables::gvar::GlyphDelta;

use crate::base::error::{Error, Result};
use crate::formats::font::overlap::has_overlap;
use crate::formats::font::read_back::Fingerprint;
use crate::formats::font::region::Region;
use crate::geometry::contour::Contour;
use crate::proof::certified::Certified;
use crate::quadratic::spline::{Node, Spline};

const ON_CURVE: u8 = 0x01;
const SHORT: [u8; 2] = [0x02, 0x04];
const REPEAT: u8 = 0x08;
const SAME_OR_POSITIVE: [u8; 2] = [0x10, 0x20];
const OVERLAP: u8 = 0x40;

#[derive(Clone, Debug, Default)]
pub(super) struct Glyph {
    pub(super) bytes: Vec<u8>,
    /// The box round its points, on the curve and off it.
    pub(super) bounds: Option<Bbox>,
    pub(super) points: usize,
    pub(super) contours: usize,
    pub(super) has_overlap: bool,
    pub(super) bound: f64,
    /// What a reader should draw, if the glyph is new.
    pub(super) fingerprint: Option<Fingerprint>,
    /// The deltas of its own points, for each region in which it varies.
    pub(super) variations: Vec<(Region, Vec<GlyphDelta>)>,
    pub(super) source: Provenance,
}

/// What is still needed of a glyph's source.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Provenance {
    pub(super) points: usize,
    /// The left of the box that its side bearing is measured to, if the outline is placed by that.
    pub(super) left: Option<i16>,
    /// The top of the box that its top side bearing is measured to.
    pub(super) top: f64,
}

impl Glyph {
    /// Encodes proved contours, the other way round if `reverse`.
    pub(super) fn new(splines: Vec<Certified<Spline>>, reverse: bool) -> Result<Self> {
        let bound = splines.iter().map(Certified::bound).fold(0.0, f64::max);
        let oriented = splines
            .into_iter()
            .map(Certified::into_outline)
            .map(|spline| if reverse { spline.reversed() } else { spline });
        let mut splines: Vec<Spline> = oriented.collect();
        // Readers drop a contour of one point, and one that rounding has shrunk to that still counts.
        splines
            .iter_mut()
            .filter(|spline| spline.nodes.len() == 1)
            .for_each(|spline| spline.nodes.push(spline.nodes[0]));
        let contours: Vec<Contour> = splines.iter().map(Spline::contour).collect();
        let (points, has_overlap) = (
            splines.iter().map(|spline| spline.nodes.len()).sum(),
            has_overlap(&contours),
        );
        if points > usize::from(u16::MAX) || splines.len() > i16::MAX as usize {
            return Err(Error::Unsupported(format!(
                "it needs {points} points, and TrueType's limit is 65535; try a larger tolerance"
            )));
        }
        let bounds = bounds(splines.iter().flat_map(|spline| &spline.nodes))?;
        let mut glyph = Self {
            bounds,
            points,
            contours: splines.len(),
            bound,
            fingerprint: Some(Fingerprint::of(&contours)),
            ..Self::default()
        };
        if let Some(bounds) = bounds {
            glyph.bytes = encode(&splines, bounds).ok_or_else(|| {
                Error::Unsupported(
                    "two of its points are further apart than TrueType's limit of 32767".into(),
                )
            })?;
        }
        if has_overlap {
            glyph.flag_overlap();
        }
        Ok(glyph)
    }

    pub(super) fn flag_overlap(&mut self) {
        if let Some(first_flag) = self.bytes.get_mut(12 + 2 * self.contours) {
            *first_flag |= OVERLAP;
            self.has_overlap = true;
        }
    }
}

/// The box round some points, in whole units.
pub(super) fn bounds<'a>(nodes: impl Iterator<Item = &'a Node>) -> Result<Option<Bbox>> {
    let Some(bounds) = nodes
        .map(|node| kurbo::Rect::from_points(node.at, node.at))
        .reduce(|a, b| a.union(b))
    else {
        return Ok(None);
    };
    match [bounds.x0, bounds.y0, bounds.x1, bounds.y1]
        .map(|side| i16::try_from((side + 0.5).floor() as i64))
    {
        [Ok(x_min), Ok(y_min), Ok(x_max), Ok(y_max)] => Ok(Some(Bbox {
            x_min,
            y_min,
            x_max,
            y_max,
        })),
        _ => Err(Error::Unsupported(
            "a point is beyond TrueType's range of ±32767".into(),
        )),
    }
}

pub(super) fn box_bytes(bounds: Bbox) -> Vec<u8> {
    [bounds.x_min, bounds.y_min, bounds.x_max, bounds.y_max]
        .map(i16::to_be_bytes)
        .as_flattened()
        .to_vec()
}

/// A simple glyph with no instructions, unless a step between two points is too long.
///
/// write-fonts can do this too, but it builds a graph of objects for each glyph and checks no limits.
fn encode(splines: &[Spline], bounds: Bbox) -> Option<Vec<u8>> {
    let mut bytes = [
        &(splines.len() as i16).to_be_bytes()[..],
        &box_bytes(bounds),
    ]
    .concat();
    let mut count = 0;
    for spline in splines {
        count += spline.nodes.len();
        bytes.extend((count as u16 - 1).to_be_bytes());
    }
    bytes.extend([0, 0]);
    let (mut flags, mut steps, mut last) = (
        Vec::with_capacity(count),
        [(); 2].map(|()| Vec::with_capacity(2 * count)),
        Point::ZERO,
    );
    for node in splines.iter().flat_map(|spline| &spline.nodes) {
        let mut flag = if node.is_on_curve { ON_CURVE } else { 0 };
        for (axis, step) in [node.at.x - last.x, node.at.y - last.y]
            .into_iter()
            .enumerate()
        {
            match i16::try_from(step as i32).ok()? {
                0 => flag |= SAME_OR_POSITIVE[axis],
                step @ -255..=255 => {
                    flag |= SHORT[axis] | if step > 0 { SAME_OR_POSITIVE[axis] } else { 0 };
                    steps[axis].push(step.unsigned_abs() as u8);
                }
                step => steps[axis].extend(step.to_be_bytes()),
            }
        }
        flags.push(flag);
        last = node.at;
    }
    bytes.reserve_exact(flags.len() + steps[0].len() + steps[1].len());
    // The first flag stands alone, as it may get the overlap bit.
    bytes.push(flags[0]);
    for run in flags[1..].chunk_by(u8::eq).flat_map(|run| run.chunks(256)) {
        if run.len() > 2 {
            bytes.extend([run[0] | REPEAT, (run.len() - 1) as u8])
        } else {
            bytes.extend(run)
        }
    }
    bytes.extend(steps.iter().flatten());
    Some(bytes)
}
