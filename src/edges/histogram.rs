//! Finding the colours for a palette.
//!
//! They are taken from inside flat regions. A pixel on an edge is a mixture, and would make a halo if it
//! got a colour of its own.

use std::cmp::Reverse;

use foldhash::HashMap;

use crate::edges::flats::Flatness;
use crate::edges::palette::MOST_COLOURS;
use crate::edges::quality::Quality;
use crate::edges::raster::{Pixel, Raster};
use crate::edges::tone::Tone;

/// Colours that are no further apart than this, in levels, are one.
const TWINS: f32 = 3.0;

/// Colours with their numbers of pixels, the commonest first.
pub(super) struct Histogram(Vec<(Pixel, usize)>);

/// The colours near one that is common.
#[derive(Clone, Copy)]
struct Cluster {
    peak: Tone,
    count: usize,
    /// The sum and the number of the pixels in the nearer half of its reach.
    sums: [usize; 4],
    near: usize,
}

impl Histogram {
    /// Counts the pixels that are at least so flat.
    pub(super) fn new(
        raster: &Raster,
        flatness: &[Flatness],
        least: Flatness,
        quality: Quality,
    ) -> Self {
        /// A noisy image with more pixels than this is sampled, ever more widely.
        const SAMPLES: usize = 10_000;
        let mut counts: HashMap<Pixel, usize> = HashMap::default();
        if quality.is_clean() {
            let mut first = 0;
            for run in raster.pixels.chunk_by(|a, b| a == b) {
                let flat = flatness[first..][..run.len()]
                    .iter()
                    .filter(|&&flat| flat >= least)
                    .count();
                if flat > 0 {
                    *counts.entry(run[0]).or_default() += flat;
                }
                first += run.len();
            }
        } else {
            let stride = (flatness.len() / SAMPLES).isqrt().isqrt().max(1)
                + usize::from(flatness.len() > 4 * SAMPLES);
            for y in (0..raster.height).step_by(stride) {
                for x in (0..raster.width).step_by(stride) {
                    if flatness[y * raster.width + x] >= least {
                        *counts.entry(raster.mean_round(x, y)).or_default() += stride * stride;
                    }
                }
            }
        }
        Self::sorted(counts)
    }

    /// Counts the pixels of a clean and sharp image that lie along the middle of a narrow stroke.
    ///
    /// A square of pixels that are alike has a true colour if it has mixed pixels beside it. With none, it
    /// may be a thinner line that lies between two rows.
    pub(super) fn of_strokes(raster: &Raster, flatness: &[Flatness]) -> Self {
        let mut counts: HashMap<Pixel, usize> = HashMap::default();
        for (index, _) in flatness
            .iter()
            .enumerate()
            .filter(|&(_, &own)| own == Flatness::Some)
        {
            let beside = [
                index.wrapping_sub(raster.width),
                index.wrapping_sub(1),
                index + 1,
                index + raster.width,
            ];
            let beside = beside.map(|other| flatness.get(other).copied());
            if beside.contains(&Some(Flatness::None)) && !beside.contains(&Some(Flatness::Ample)) {
                *counts.entry(raster.pixels[index]).or_default() += 1;
            }
        }
        Self::sorted(counts)
    }

    fn sorted(counts: HashMap<Pixel, usize>) -> Self {
        let mut counts: Vec<_> = counts.into_iter().collect();
        counts.sort_unstable_by_key(|&(colour, count)| (Reverse(count), colour));
        Self(counts)
    }

    /// Adds the common colours to some others, but for those that a slight blur would make of two of them.
    pub(super) fn add_to(&self, colours: &mut Vec<Pixel>) {
        /// So many pixels are alike by chance at the ends of lines.
        const FEWEST: usize = 12;
        /// A slight blur mixes in up to this share of another colour.
        const BLURRED_SHARE: f32 = 0.25;
        for &(colour, _) in self.0.iter().take_while(|&&(_, count)| count >= FEWEST) {
            let own = Tone::of(colour, 1.0);
            let tones: Vec<Tone> = colours
                .iter()
                .map(|&colour| Tone::of(colour, 1.0))
                .collect();
            let is_blurred = |near: Tone, far: Tone| {
                let share = own
                    .share_between(near, far)
                    .clamp(-BLURRED_SHARE, BLURRED_SHARE);
                Tone::mixed([near, far], [1.0 - share, share]).distance(own) <= TWINS
            };
            let is_known = tones
                .iter()
                .any(|&near| tones.iter().any(|&far| is_blurred(near, far)));
            if !is_known && colours.len() < MOST_COLOURS {
                colours.push(colour);
            }
        }
    }

    /// The flat colours, and how many pixels lie in gradients instead.
    pub(super) fn flat_colours(&self, quality: Quality) -> (Vec<Pixel>, usize) {
        /// Fewer spread clusters than this are near twins, and no gradient.
        const FEWEST_SHADES: usize = 3;
        // Each sample is the mean of nine pixels, and so strays less than one does.
        let reach = TWINS + 1.5 * quality.grain;
        let Some(clusters) = self.clusters(reach, quality, 8 * MOST_COLOURS) else {
            return (Vec::new(), self.0.iter().map(|&(_, count)| count).sum());
        };
        let mut kept: Vec<Cluster> = Vec::new();
        let mut spread = Vec::new();
        for cluster in clusters {
            if 3 * cluster.near < 2 * cluster.count {
                spread.push(cluster.count);
            }
            if !cluster.is_noise_among(&kept, quality) {
                kept.push(cluster);
            }
        }
        let in_gradients = if spread.len() >= FEWEST_SHADES {
            spread.iter().sum()
        } else {
            0
        };
        (kept.iter().map(Cluster::colour).collect(), in_gradients)
    }

    /// Up to so many colours that are well apart, for bands to stand for gradients.
    pub(super) fn bands(&self, most: usize, quality: Quality) -> Vec<Pixel> {
        /// In levels. Narrower bands would be too many to edit.
        const NARROWEST: f32 = 16.0;
        let mut reach = NARROWEST;
        loop {
            if let Some(clusters) = self.clusters(reach, quality, most) {
                return clusters.iter().map(Cluster::colour).collect();
            }
            reach *= 1.15;
        }
    }

    /// Each colour joins the nearest commoner one within `reach`, unless that leaves too many.
    fn clusters(&self, reach: f32, quality: Quality, most: usize) -> Option<Vec<Cluster>> {
        let mut clusters: Vec<Cluster> = Vec::new();
        for &(colour, count) in &self.0 {
            let tone = Tone::of(colour, quality.hue_weight());
            let distances = clusters.iter().map(|cluster| cluster.peak.distance(tone));
            let nearest = distances.enumerate().min_by(|a, b| a.1.total_cmp(&b.1));
            let (index, distance) = match nearest {
                Some(nearest) if nearest.1 <= reach => nearest,
                _ if clusters.len() == most => return None,
                _ => {
                    clusters.push(Cluster {
                        peak: tone,
                        count: 0,
                        sums: [0; 4],
                        near: 0,
                    });
                    (clusters.len() - 1, 0.0)
                }
            };
            let cluster = &mut clusters[index];
            cluster.count += count;
            if distance <= reach / 2.0 {
                cluster.near += count;
                for (sum, value) in cluster.sums.iter_mut().zip(colour) {
                    *sum += count * usize::from(value);
                }
            }
        }
        clusters.sort_by_key(|cluster| Reverse(cluster.count));
        Some(clusters)
    }
}

impl Cluster {
    fn colour(&self) -> Pixel {
        self.sums
            .map(|sum| ((sum + self.near / 2) / self.near) as u8)
    }

    /// Whether noise or blur would make so many such pixels out of some commoner colours.
    fn is_noise_among(&self, commoner: &[Self], quality: Quality) -> bool {
        /// The tail of a far commoner colour reaches so many grains from it, and a lone pixel so many more.
        const IN_TAIL: f32 = 2.0;
        const WHEN_ALONE: f32 = 7.0;
        /// So few pixels between two colours may be flat by chance.
        const FEWEST: f32 = 6.0;
        /// In a blurred image, the crests of thin lines may be this share of the lesser of the two.
        const CRESTS: f32 = 0.01;
        let count = self.count as f32;
        let crests = if quality.is_blurred() { CRESTS } else { 0.0 };
        // The fewer its pixels, beside those of the other colour, the further they stray by chance.
        let is_tail = |other: &Self| {
            let rarity = 1.0 - (count / other.count as f32).sqrt();
            let strays = IN_TAIL * rarity + WHEN_ALONE / count.sqrt().sqrt();
            self.peak.distance(other.peak) < TWINS + quality.grain * strays
        };
        let is_crest = |first: &Self, second: &Self| {
            let share = self
                .peak
                .share_between(first.peak, second.peak)
                .clamp(0.0, 1.0);
            let mixture = Tone::mixed([first.peak, second.peak], [1.0 - share, share]);
            mixture.distance(self.peak) < quality.spread()
                && count < FEWEST + crests * first.count.min(second.count) as f32
        };
        let is_exact = quality.is_clean() && !quality.is_blurred();
        commoner.iter().enumerate().any(|(index, other)| {
            is_tail(other)
                || !is_exact
                    && commoner[..index]
                        .iter()
                        .any(|second| is_crest(other, second))
        })
    }
}
