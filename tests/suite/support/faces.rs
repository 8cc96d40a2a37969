//! Fonts as skrifa draws them and HarfRust shapes them.

use bezfit::{
    Contour, Options, Output, font,
    kurbo::{BezPath, Point},
};
use read_fonts::ps::cff::CffFontRef;

use read_fonts::{
    TableProvider,
    tables::glyf::{Anchor, Glyph},
};
use skrifa::{
    FontRef, GlyphId, MetadataProvider,
    instance::{NormalizedCoord, Size},
    outline::{DrawSettings, OutlinePen, pen::PathStyle},
};

use super::{oracle, otf, shapes::path};

pub(crate) const O: &str = "M300-12C440-12 550 100 550 250S440 512 300 512 50 400 50 250 160-12 300-12z\
                            M300 70C210 70 140 146 140 250S210 430 300 430 460 354 460 250 390 70 300 70z";
pub(crate) const D: &str = "M80 0H260C440 0 560 130 560 350S440 700 260 700H80z";

/// A font whose glyphs 1 and 2 are an "o" and a "D".
pub(crate) fn two_letters() -> otf::Font {
    otf::Font::new([otf::Glyph::new("o", path(O)), otf::Glyph::new("D", path(D))])
}

pub(crate) fn convert(font: &otf::Font, options: &Options) -> Output {
    font::convert(&font.build(), options, &font::Settings::default()).unwrap()
}

#[derive(Default)]
pub(crate) struct Pen(pub(crate) BezPath);

fn point(x: f32, y: f32) -> Point {
    Point::new(x.into(), y.into())
}

impl OutlinePen for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(point(x, y));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(point(x, y));
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to(point(x1, y1), point(x, y));
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.curve_to(point(x1, y1), point(x2, y2), point(x, y));
    }

    fn close(&mut self) {
        self.0.close_path();
    }
}

/// A glyph's contours at a place in the design space, placed by its side bearing as a renderer would.
pub(crate) fn drawn_at(face: &FontRef<'_>, glyph: u32, place: &[f64]) -> Vec<Contour> {
    let place: Vec<_> = place
        .iter()
        .map(|&value| NormalizedCoord::from_f32(value as f32))
        .collect();
    let settings =
        DrawSettings::unhinted(Size::unscaled(), &place[..]).with_path_style(PathStyle::HarfBuzz);
    let mut pen = Pen(BezPath::new());
    face.outline_glyphs()
        .get(GlyphId::new(glyph))
        .unwrap()
        .draw(settings, &mut pen)
        .unwrap();
    Contour::from_path(&pen.0)
}

pub(crate) fn drawn(file: &[u8], glyph: u32) -> Vec<Contour> {
    drawn_at(&FontRef::from_index(file, 0).unwrap(), glyph, &[])
}

/// A CFF glyph with its fractions, which skrifa would floor. This runs its charstring in read-fonts.
pub(crate) fn drawn_from_cff(file: &[u8], glyph: u32) -> Vec<Contour> {
    let cff = CffFontRef::new(table(file, b"CFF ").unwrap(), 0, None).unwrap();
    let mut pen = Pen::default();
    cff.evaluate_charstring(
        &cff.subfont(0, &[]).unwrap(),
        GlyphId::new(glyph),
        &[],
        &mut pen,
    )
    .unwrap();
    Contour::from_path(&pen.0)
}

/// The glyph and the place of each component. A simple glyph has none.
pub(crate) fn components(file: &[u8], glyph: u32) -> Vec<(u32, Anchor)> {
    let Some(Glyph::Composite(composite)) = stored(file, glyph) else {
        return Vec::new();
    };
    composite
        .components()
        .map(|component| (component.glyph.to_u32(), component.anchor))
        .collect()
}

/// Fails unless TrueType contours are within the tolerance of a CFF outline, and run the other way.
#[track_caller]
pub(crate) fn assert_draws(contours: &[Contour], outline: &BezPath, tolerance: f64) {
    let reversed: Vec<Contour> = contours.iter().map(Contour::reversed).collect();
    oracle::assert_within(&Contour::from_path(outline), &reversed, tolerance);
}

pub(crate) fn stored(file: &[u8], glyph: u32) -> Option<Glyph<'_>> {
    let face = FontRef::from_index(file, 0).unwrap();
    face.loca(None)
        .unwrap()
        .get(GlyphId::new(glyph), &face.glyf().unwrap())
        .unwrap()
        .into_glyph()
}

/// A simple glyph's points, and whether each is on the curve.
pub(crate) fn points(file: &[u8], glyph: u32) -> Vec<(i16, i16, bool)> {
    let Some(Glyph::Simple(glyph)) = stored(file, glyph) else {
        panic!("glyph {glyph} is not simple")
    };
    glyph
        .points()
        .map(|point| (point.x, point.y, point.on_curve))
        .collect()
}

pub(crate) fn table<'a>(file: &'a [u8], tag: &[u8; 4]) -> Option<&'a [u8]> {
    FontRef::from_index(file, 0)
        .unwrap()
        .table_data(skrifa::Tag::new(tag))
        .map(|data| data.as_bytes())
}

/// The glyphs that a text becomes, with their advances.
pub(crate) fn shaped(file: &[u8], text: &str) -> Vec<(u32, i32)> {
    let font = harfrust::Font::new(file.to_vec(), 0).unwrap();
    let mut buffer = harfrust::Buffer::new();
    buffer.push_str(text);
    buffer.guess_segment_properties();
    harfrust::shape(
        &harfrust::ShaperFont::new(&font),
        &mut buffer,
        harfrust::ShapeOptions::default(),
    )
    .unwrap();
    buffer
        .glyph_infos()
        .iter()
        .zip(buffer.glyph_positions())
        .map(|(info, place)| (info.glyph_id, place.x_advance))
        .collect()
}

/// A collection of plain fonts.
pub(crate) fn collection(fonts: &[Vec<u8>]) -> Vec<u8> {
    let mut file = [
        b"ttcf".to_vec(),
        otf::words(&[1, 0, 0, fonts.len() as i32]),
        vec![0; 4 * fonts.len()],
    ]
    .concat();
    for (index, font) in fonts.iter().enumerate() {
        let start = file.len();
        file[12 + 4 * index..][..4].copy_from_slice(&(start as u32).to_be_bytes());
        file.extend(font);
        for record in 0..usize::from(font[5]) {
            let offset: &mut [u8; 4] = (&mut file[start + 20 + 16 * record..][..4])
                .try_into()
                .unwrap();
            *offset = (u32::from_be_bytes(*offset) + start as u32).to_be_bytes();
        }
    }
    file
}
