//! One glyph of the output: its bytes, and what the other tables need to know of it.

use kurbo::Rect;
use write_fonts::tables::glyf::Bbox;

use crate::base::error::Result;
use crate::formats::font::fingerprint::Fingerprint;
use crate::formats::font::footprint::Footprint;
use crate::formats::font::out_of_range;
use crate::formats::font::variable::gvar::Variations;
use crate::proof::certified::Bound;

#[derive(Clone, Debug, Default)]
pub(super) struct Glyph {
    /// Its entry in `glyf`, or its charstring.
    pub(super) bytes: Vec<u8>,
    /// The box that its side bearings are measured to.
    pub(super) bounds: Option<Bbox>,
    /// How many it draws, itself or through its components.
    pub(super) points: usize,
    pub(super) contours: usize,
    /// How many components it was made of here. Zero for any other glyph.
    pub(super) components: usize,
    pub(super) has_overlap: bool,
    pub(super) bound: Bound,
    /// What a reader should draw, if the glyph is new.
    pub(super) fingerprint: Option<Fingerprint>,
    /// One for each contour, if the glyph may be a composite or a component.
    pub(super) footprints: Vec<Footprint>,
    pub(super) variations: Variations,
    pub(super) source: Provenance,
}

/// The new glyphs of a face.
pub(super) struct Glyphs {
    pub(super) glyphs: Vec<Glyph>,
    pub(super) hints: GlyphHints,
}

impl From<Vec<Glyph>> for Glyphs {
    fn from(glyphs: Vec<Glyph>) -> Self {
        Self {
            glyphs,
            hints: GlyphHints::default(),
        }
    }
}

/// What has become of the hints of a face's glyphs.
#[derive(Default)]
pub(super) struct GlyphHints {
    /// What takes the place of any hinting that the font had.
    pub(super) hinting: Option<Hinting>,
    /// The glyphs whose hints are left out.
    pub(super) lost: Vec<usize>,
    /// The font has more distinct heights than its tables could hold, so no glyph has instructions.
    pub(super) are_too_many: bool,
}

/// The tables that new instructions need, and their limits for `maxp`.
#[derive(Default)]
pub(super) struct Hinting {
    pub(super) tables: Vec<(&'static [u8; 4], Vec<u8>)>,
    pub(super) functions: u16,
    pub(super) storage: u16,
    pub(super) stack: u16,
    pub(super) longest_instructions: u16,
}

/// What is still needed of a glyph's source.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Provenance {
    pub(super) points: usize,
    /// How far a renderer moves its points to the right, where they stay in TrueType's own coordinates.
    pub(super) shift: i32,
    /// The top of the box that its top side bearing is measured to.
    pub(super) top: f64,
}

/// The box round some others, in whole units.
pub(super) fn bounds(boxes: impl Iterator<Item = Rect>) -> Result<Option<Bbox>> {
    let Some(bounds) = boxes.reduce(|a, b| a.union(b)) else {
        return Ok(None);
    };
    let whole =
        |side: f64| i16::try_from((side + 0.5).floor() as i64).map_err(|_| out_of_range("a point"));
    Ok(Some(Bbox {
        x_min: whole(bounds.x0)?,
        y_min: whole(bounds.y0)?,
        x_max: whole(bounds.x1)?,
        y_max: whole(bounds.y1)?,
    }))
}
