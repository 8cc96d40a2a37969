//! Labelling the pixels on edges. Such a pixel is a mixture of the flat colours near it.

use rayon::prelude::*;

use crate::edges::labels::{Labelled, UNKNOWN};
use crate::edges::mixture::{Candidates, Mixture};
use crate::edges::tone::Tone;

/// A pixel that lies in no flat colour.
pub(super) struct Blend {
    pub(super) index: usize,
    pub(super) tone: Tone,
    pub(super) candidates: Candidates,
    pub(super) mixture: Mixture,
}

/// The pixels that have no label, in order.
pub(super) fn find(image: &Labelled) -> Vec<Blend> {
    let unknown: Vec<usize> = (0..image.labels.len())
        .filter(|&index| image.labels[index] == UNKNOWN)
        .collect();
    let blend = |index| Blend::new(image, index);
    unknown.into_par_iter().map(blend).collect()
}

/// Gives each the label of the colour that covers most of it.
pub(super) fn label(image: &mut Labelled, blends: &[Blend]) {
    for blend in blends {
        image.labels[blend.index] = if blend.candidates.count() == 0 {
            image.palette.nearest(image.raster.pixels[blend.index]).0
        } else {
            blend.mixture.major
        };
    }
    let crests: Vec<&Blend> = blends
        .iter()
        .filter(|blend| blend.is_crest(image))
        .collect();
    for blend in crests {
        image.labels[blend.index] = blend.mixture.minor;
    }
}

impl Blend {
    fn new(image: &Labelled, index: usize) -> Self {
        let place = image.place(index);
        // Ringing keeps the flat colour a pixel further off.
        let reach = image.quality.reach() as i32 + i32::from(!image.quality.is_clean());
        let mut candidates = image.colours_near(place, reach, UNKNOWN);
        if candidates.count() == 0 {
            candidates = image.colours_near(place, 3 * reach, UNKNOWN);
        }
        let tone = image.tone(place);
        Self {
            index,
            tone,
            candidates,
            mixture: Mixture::of(tone, &candidates, &image.palette),
        }
    }

    pub(super) fn unexplained(&self, image: &Labelled) -> f32 {
        self.mixture.unexplained(self.tone, &image.palette)
    }

    /// Whether it is the strongest pixel across a line that covers less than half of any.
    fn is_crest(&self, image: &Labelled) -> bool {
        /// A line that is narrower than this, in pixels, is only a shade.
        const THINNEST: f32 = 0.3;
        /// Beside the line, less than this share of its strongest pixel is left.
        const BESIDE: f32 = 0.25;
        let Mixture { major, minor, .. } = self.mixture;
        let [x, y] = image.place(self.index);
        let own = image.coverage([x, y], major, minor);
        let contrast = image
            .palette
            .tone(major)
            .distance(image.palette.tone(minor));
        if own < THINNEST / 2.0 || own * contrast < 2.0 * image.quality.spread() {
            return false;
        }
        let reach = image.quality.reach() as i32;
        [[1, 0], [0, 1]].into_iter().any(|[dx, dy]| {
            let place = |steps: i32| [x + steps * dx, y + steps * dy];
            let coverage = |steps: i32| image.coverage(place(steps), major, minor);
            let falls_off = |side: i32| {
                image.label(place(side)) == major
                    && (1..=reach).any(|steps| coverage(side * steps) < BESIDE * own)
            };
            let [before, after] = [-1, 1].map(coverage);
            own > before
                && own >= after
                && before + own + after >= THINNEST
                && falls_off(-1)
                && falls_off(1)
        })
    }
}
