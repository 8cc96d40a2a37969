//! What one glyph tells the [hinter](super::hinter), and its instructions, which only push that and call.
//!
//! The numbers are read in this order:
//!
//! 1. The hinter's function for the glyph's zones.
//! 2. The counts of stems and of restorations, as one number.
//! 3. For each restoration: the count of anchors, the point and height of each, and the count of points.
//! 4. The two heights of each stem.
//! 5. The first point, and each pass's mask and count of points. Or only the count of points, if all
//!    stems act on all from the first.
//!
//! A height is given as the index of its control value.

use crate::formats::font::cff::stems::Mask;
use crate::formats::font::hints::functions::UNROLLED;
use crate::formats::font::hints::height::Height;
use crate::formats::font::hints::opcodes::{CALL, add_pushes};

/// A number from this on takes two bytes.
pub(super) const FIRST_LONG_NUMBER: i16 = 224;
/// Instructions run up to this many pixels to the em, on heights of up to [`LARGEST_REACH`] ems. Their
/// arithmetic then stays within 32 bits, and hints no longer show.
pub(super) const LARGEST_SIZE: i16 = 255;
pub(super) const LARGEST_REACH: f64 = 8.0;

/// A program has fewer restorations than this.
pub(super) const RESTORATIONS: usize = 16;

/// FreeType stops a glyph after this many instructions.
const MOST_INSTRUCTIONS: usize = 1_000_000;
/// It allows ten jumps back for each point.
const JUMPS_FOR_POINT: usize = 10;
// The hinter's work is at most so many instructions, and steps of loops, for each:
/// Stem, to read and place it.
const STEM: [usize; 2] = [1800, 5];
/// Stem in a pass, and again if it is in the mask.
const PASSED_STEM: [usize; 2] = [100, 2];
const USED_STEM: [usize; 2] = [500, 6];
const POINT: [usize; 2] = [200, 1];
/// Edge or stem that a search goes past.
const CROSSING: [usize; 2] = [40, 1];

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
    /// Each starts where the one before it ends.
    pub(super) restorations: Vec<Restoration>,
    /// Which of the font's sets of zones it uses.
    pub(super) zones: usize,
    pub(super) stems: Vec<Stem>,
    pub(super) first: usize,
    pub(super) passes: Vec<Pass>,
    /// At most how many edges of stems lie between each point and the next, in all.
    pub(super) crossings: usize,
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

    /// Whether renderers will run it to its end.
    pub(super) fn is_within_limits(&self) -> bool {
        let mut visits = self.points();
        let mut crossings = self.crossings;
        for part in &self.restorations {
            visits += part.points;
            crossings += part.points * part.anchors.len();
        }
        let stems = self.stems.len();
        let is_sorted = self.stems.is_sorted_by_key(|stem| stem.edges().next());
        // The first map may have every stem.
        let maps = self
            .passes
            .iter()
            .map(|pass| pass.mask.count_ones() as usize)
            .chain([stems]);
        if !is_sorted {
            crossings += maps.clone().map(|used| used * used).sum::<usize>();
        }
        let work = [
            (stems, STEM),
            (stems * self.passes.len(), PASSED_STEM),
            (maps.sum(), USED_STEM),
            (visits, POINT),
            (crossings, CROSSING),
        ];
        let [instructions, steps] = [0, 1].map(|kind| {
            work.iter()
                .map(|(count, cost)| count * cost[kind])
                .sum::<usize>()
        });
        instructions <= MOST_INSTRUCTIONS
            && steps / UNROLLED <= JUMPS_FOR_POINT * self.points().max(visits / 2)
            && self.restorations.len() < RESTORATIONS
            && i16::try_from(self.first + visits).is_ok()
    }

    /// Its instructions, and how many numbers they push. `function` is the hinter's for its zones.
    pub(super) fn instructions(
        &self,
        function: i16,
        index_of: impl Fn(&Height) -> usize,
    ) -> (Vec<u8>, usize) {
        let mut numbers = vec![function];
        add_number(
            RESTORATIONS * self.stems.len() + self.restorations.len(),
            &mut numbers,
        );
        for part in &self.restorations {
            add_number(part.anchors.len(), &mut numbers);
            for (point, height) in &part.anchors {
                add_number(*point, &mut numbers);
                add_number(index_of(height), &mut numbers);
            }
            add_number(part.points, &mut numbers);
        }
        for edge in self.stems.iter().flat_map(|stem| [&stem.bottom, &stem.top]) {
            add_number(edge.as_ref().map_or(0, &index_of), &mut numbers);
        }
        if !self.stems.is_empty() {
            self.add_passes(&mut numbers);
        }
        // What is pushed last is read first.
        numbers.reverse();
        let mut bytes = Vec::new();
        add_pushes(&numbers, &mut bytes);
        bytes.push(CALL);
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
