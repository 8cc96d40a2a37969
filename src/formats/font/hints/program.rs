//! What one glyph tells the [hinter](super::hinter), and its instructions, which only push that and call.
//!
//! | To hint | To restore a component |
//! |---|---|
//! | The count of stems, and the two heights of each | The first point, and the count of anchors |
//! | The first point, then each pass's mask and count of points | The point and the height of each anchor |
//! | Or only the count of points, if all stems act on all from the first | The count of points |
//!
//! A height is given as the index of its control value.

use crate::formats::font::cff::stems::Mask;
use crate::formats::font::hints::height::Height;
use crate::formats::font::hints::opcodes::{CALL, add_pushes};

/// A number from this on takes two bytes.
pub(super) const FIRST_LONG_NUMBER: i16 = 224;
/// Instructions run up to this many pixels to the em, on heights of up to [`LARGEST_REACH`] ems. Their
/// arithmetic then stays within 32 bits, and hints no longer show.
pub(super) const LARGEST_SIZE: i16 = 255;
pub(super) const LARGEST_REACH: f64 = 8.0;

/// FreeType stops a glyph after this many instructions.
const MOST_INSTRUCTIONS: usize = 1_000_000;
/// The hinter runs fewer than these for a stem in a pass, for a point, and for each stem that it passes
/// between one point and the next.
const INSTRUCTIONS_FOR_STEM: usize = 1000;
const INSTRUCTIONS_FOR_POINT: usize = 200;
const INSTRUCTIONS_FOR_SEARCH: usize = 50;
/// FreeType allows ten jumps back for each point. The hinter takes up to one for two stems in a pass,
/// and one for eight stems passed on the way to a point.
const JUMPS_FOR_POINT: usize = 10;

/// A ghost stem lacks one of its edges.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Stem {
    pub(super) bottom: Option<Height>,
    pub(super) top: Option<Height>,
}

impl Stem {
    pub(super) fn edges(&self) -> impl Iterator<Item = &Height> {
        self.bottom.iter().chain(&self.top)
    }

    /// Its lowest and highest height at a place in the design space.
    pub(super) fn span(&self, weights: &[f64]) -> [f64; 2] {
        let mut edges = self.edges().map(|height| height.at(weights));
        let low = edges.next().unwrap_or(0.0);
        [low, edges.next().unwrap_or(low).max(low)]
    }
}

/// A mask, and how many of the next points it moves. One that moves none still places its stems.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Pass {
    pub(super) mask: Mask,
    pub(super) points: usize,
}

/// Undoes the hinting of a component, by where a few of its points belong.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Restoration {
    pub(super) first: usize,
    pub(super) points: usize,
    /// From the bottom up, each counted from the first point.
    pub(super) anchors: Vec<(usize, Height)>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Program {
    pub(super) restorations: Vec<Restoration>,
    /// Which of the font's sets of zones it uses.
    pub(super) zones: usize,
    pub(super) stems: Vec<Stem>,
    pub(super) first: usize,
    pub(super) passes: Vec<Pass>,
}

/// The numbers of the hinter's functions.
pub(super) struct EntryPoints {
    pub(super) restore: i16,
    /// One for each set of zones.
    pub(super) hint: Vec<i16>,
}

impl Program {
    pub(super) fn heights(&self) -> impl Iterator<Item = &Height> {
        let anchors = self.restorations.iter().flat_map(|part| &part.anchors);
        let edges = self.stems.iter().flat_map(Stem::edges);
        edges.chain(anchors.map(|(_, height)| height))
    }

    pub(super) fn points(&self) -> usize {
        self.passes.iter().map(|pass| pass.points).sum()
    }

    /// Whether renderers will run it to its end. A restoration costs no more than a second pass.
    pub(super) fn is_within_limits(&self) -> bool {
        let stems = self.stems.len();
        let placings = (self.passes.len() + 1) * stems;
        let visits = self.points() * if self.restorations.is_empty() { 1 } else { 2 };
        let instructions = placings * INSTRUCTIONS_FOR_STEM
            + visits * (INSTRUCTIONS_FOR_POINT + stems * INSTRUCTIONS_FOR_SEARCH);
        let jumps = placings / 2 + visits * (stems + 1) / 8;
        instructions <= MOST_INSTRUCTIONS
            && jumps <= JUMPS_FOR_POINT * self.points()
            && i16::try_from(self.first + self.points()).is_ok()
    }

    /// Its instructions, and how many numbers they push.
    pub(super) fn instructions(
        &self,
        entry_points: &EntryPoints,
        index_of: impl Fn(&Height) -> usize,
    ) -> (Vec<u8>, usize) {
        let mut numbers = Vec::new();
        let mut calls = self.restorations.len();
        for part in &self.restorations {
            numbers.push(entry_points.restore);
            add_number(part.first, &mut numbers);
            add_number(part.anchors.len(), &mut numbers);
            for (point, height) in &part.anchors {
                add_number(*point, &mut numbers);
                add_number(index_of(height), &mut numbers);
            }
            add_number(part.points, &mut numbers);
        }
        if !self.stems.is_empty() {
            calls += 1;
            numbers.push(entry_points.hint[self.zones]);
            add_number(self.stems.len(), &mut numbers);
            for edge in self.stems.iter().flat_map(|stem| [&stem.bottom, &stem.top]) {
                add_number(edge.as_ref().map_or(0, &index_of), &mut numbers);
            }
            self.add_passes(&mut numbers);
        }
        // What is pushed last is read first.
        numbers.reverse();
        let mut bytes = Vec::new();
        add_pushes(&numbers, &mut bytes);
        bytes.extend(std::iter::repeat_n(CALL, calls));
        (bytes, numbers.len())
    }

    fn add_passes(&self, numbers: &mut Vec<i16>) {
        if let [only] = self.passes[..]
            && only.mask.count_ones() as usize == self.stems.len()
            && self.first == 0
        {
            return add_number(only.points, numbers);
        }
        add_number(self.first, numbers);
        for pass in &self.passes {
            let bytes = &pass.mask.to_le_bytes()[..self.stems.len().div_ceil(8)];
            numbers.extend(bytes.iter().map(|byte| i16::from(byte.reverse_bits())));
            add_number(pass.points, numbers);
        }
    }
}

/// Adds a number of up to 15 bits. Bytes alone take one push, so words are only for the very largest.
fn add_number(number: usize, numbers: &mut Vec<i16>) {
    let excess = number as i16 - FIRST_LONG_NUMBER;
    if excess < 0 {
        return numbers.push(number as i16);
    }
    let high = (excess / 256).min(255 - FIRST_LONG_NUMBER);
    numbers.extend([FIRST_LONG_NUMBER + high, excess - 256 * high]);
}
