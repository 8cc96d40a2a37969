//! The `cvt ` table, which holds every height that the instructions use, and `cvar`, which varies them.
//!
//! A renderer scales control values to 64ths of a pixel, which is too coarse to round stems as a CFF
//! hinter does. So the heights are stored magnified, as far as 16 bits allow.

use std::cmp::Reverse;
use std::collections::HashMap;

use crate::formats::font::hints::height::Height;
use crate::formats::font::hints::zones::Zones;

/// The first value is this constant, by which the instructions measure the others.
pub(super) const REFERENCE: i16 = 1 << 14;
pub(super) const REFERENCE_INDEX: i16 = 0;
/// The second is for `prep` to write to.
pub(super) const SCRATCH_INDEX: i16 = 1;
const RESERVED: usize = 2;
/// This is exact enough for any em.
const LARGEST_MAGNIFICATION: i16 = 32;

pub(super) struct Table<'a> {
    /// Those after the reserved values.
    heights: Vec<&'a Height>,
    indices: HashMap<&'a Height, usize>,
    sets: Vec<usize>,
    magnification: i16,
}

impl<'a> Table<'a> {
    /// `None` if the heights are too many or too large for 16 bits.
    pub(super) fn new(used: impl Iterator<Item = &'a Height>, sets: &'a [Zones]) -> Option<Self> {
        let mut counts: HashMap<&Height, usize> = HashMap::new();
        for height in used {
            *counts.entry(height).or_default() += 1;
        }
        // The first indices take one byte.
        let mut heights: Vec<&Height> = counts.keys().copied().collect();
        heights.sort_by_key(|&height| (Reverse(counts[height]), height));
        let indices = heights.iter().copied().zip(RESERVED..).collect();
        let mut starts = Vec::new();
        for zones in sets {
            starts.push(RESERVED + heights.len());
            heights.extend(zones.heights());
        }
        i16::try_from(RESERVED + heights.len()).ok()?;
        let reach = heights
            .iter()
            .map(|height| height.reach())
            .fold(0.0, f64::max);
        let mut halvings =
            (0..=LARGEST_MAGNIFICATION.ilog2()).map(|times| LARGEST_MAGNIFICATION >> times);
        let magnification =
            halvings.find(|&factor| reach * f64::from(factor) <= f64::from(i16::MAX))?;
        Some(Self {
            heights,
            indices,
            sets: starts,
            magnification,
        })
    }

    pub(super) fn index_of(&self, height: &Height) -> usize {
        self.indices[height]
    }

    /// The index of the first value of a set of zones.
    pub(super) fn index_of_set(&self, set: usize) -> i16 {
        self.sets[set] as i16
    }

    pub(super) fn magnification(&self) -> i16 {
        self.magnification
    }

    pub(super) fn has_whole_heights(&self) -> bool {
        self.heights.iter().all(|height| height.is_whole())
    }

    /// The values for 0, and the deltas of region i for i + 1.
    pub(super) fn layer(&self, layer: usize) -> Vec<i16> {
        let reserved = [if layer == 0 { REFERENCE } else { 0 }, 0];
        let stored =
            |height: &&Height| (height.layer(layer) * f64::from(self.magnification)).round() as i16;
        reserved
            .into_iter()
            .chain(self.heights.iter().map(stored))
            .collect()
    }
}
