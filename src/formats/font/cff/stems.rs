//! A charstring's level stems, and the masks that say which of them act on each segment.
//!
//! <https://adobe-type-tools.github.io/font-tech-notes/pdfs/5177.Type2.pdf>, section 4.3

use kurbo::{Affine, Point};
use read_fonts::ps::charstring::CommandSink;
use read_fonts::types::Fixed;

use crate::geometry::contour::Contour;

/// The specification's limit.
const MOST_STEMS: usize = 96;

/// Bit i is set if stem i is in use.
pub(in crate::formats::font) type Mask = u128;

/// The hints of a glyph, or of one half of an accented one.
#[derive(Debug, Default)]
pub(in crate::formats::font) struct HintedOutline {
    /// The two heights of each, as the charstring has them.
    pub(in crate::formats::font) stems: Vec<[f64; 2]>,
    /// In the order in which they take effect, with the counter masks.
    pub(in crate::formats::font) masks: Vec<Mask>,
    pub(in crate::formats::font) contours: Vec<MaskedContour>,
}

#[derive(Debug)]
pub(in crate::formats::font) struct MaskedContour {
    /// In font units, and still open.
    pub(in crate::formats::font) contour: Contour,
    /// The mask of its start, and then that of each segment.
    pub(in crate::formats::font) masks: Vec<Mask>,
}

pub(super) struct StemSink {
    pub(super) outlines: Vec<HintedOutline>,
    /// Where each of those starts, in the charstring's units.
    pub(super) starts: Vec<Option<Point>>,
    matrix: Affine,
    mask: Mask,
}

impl StemSink {
    pub(super) fn new(matrix: Affine) -> Self {
        let mut sink = Self {
            outlines: Vec::new(),
            starts: Vec::new(),
            matrix,
            mask: 0,
        };
        sink.clear_hints();
        sink
    }

    fn outline(&mut self) -> &mut HintedOutline {
        let last = self.outlines.len() - 1;
        &mut self.outlines[last]
    }

    fn point(&self, x: Fixed, y: Fixed) -> Point {
        self.matrix * Point::new(x.to_f64(), y.to_f64())
    }

    /// Puts a mask into effect, and returns it without the bits of upright stems.
    fn apply(&mut self, mask: Mask) -> Mask {
        let outline = self.outline();
        let mask = mask & ((1 << outline.stems.len()) - 1);
        if outline.masks.last() != Some(&mask) {
            outline.masks.push(mask);
        }
        mask
    }

    fn draw(&mut self, segment: impl FnOnce(&mut Contour)) {
        let mask = self.apply(self.mask);
        if let Some(last) = self.outline().contours.last_mut() {
            segment(&mut last.contour);
            last.masks.push(mask);
        }
    }
}

/// The first stem has the highest bit of the first byte.
fn mask_of(bytes: &[u8]) -> Mask {
    let add = |mask: Mask, byte: &u8| mask << 8 | Mask::from(byte.reverse_bits());
    bytes.iter().take(MOST_STEMS / 8).rev().fold(0, add)
}

impl CommandSink for StemSink {
    fn hstem(&mut self, from: Fixed, to: Fixed) {
        let outline = self.outline();
        if outline.stems.len() < MOST_STEMS && outline.masks.is_empty() {
            outline.stems.push([from.to_f64(), to.to_f64()]);
        }
    }

    fn hint_mask(&mut self, mask: &[u8]) {
        self.mask = mask_of(mask);
    }

    fn counter_mask(&mut self, mask: &[u8]) {
        self.apply(mask_of(mask));
    }

    fn clear_hints(&mut self) {
        self.outlines.push(HintedOutline::default());
        self.starts.push(None);
        self.mask = Mask::MAX;
    }

    fn move_to(&mut self, x: Fixed, y: Fixed) {
        if let Some(start) = self.starts.last_mut() {
            start.get_or_insert(Point::new(x.to_f64(), y.to_f64()));
        }
        let started = MaskedContour {
            contour: Contour::at(self.point(x, y)),
            masks: vec![self.apply(self.mask)],
        };
        self.outline().contours.push(started);
    }

    fn line_to(&mut self, x: Fixed, y: Fixed) {
        let end = self.point(x, y);
        self.draw(|contour| contour.line_to(end));
    }

    fn curve_to(&mut self, x1: Fixed, y1: Fixed, x2: Fixed, y2: Fixed, x: Fixed, y: Fixed) {
        let [first, second, end] = [(x1, y1), (x2, y2), (x, y)].map(|(x, y)| self.point(x, y));
        self.draw(|contour| contour.curve_to(first, second, end));
    }

    fn close(&mut self) {}

    fn finish(&mut self) {
        for outline in &mut self.outlines {
            let contours = &mut outline.contours;
            contours.retain(|masked| !masked.contour.segments().is_empty());
        }
    }
}
