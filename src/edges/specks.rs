//! Dissolving the regions that are only noise.
//!
//! A full stop is as small as a speck, but no mixture of the colours round it comes near its pixels. So
//! a small or thin region stays if it explains more of the image than noise would.

use crate::edges::labels::Labelled;
use crate::edges::mixture::Mixture;
use crate::edges::palette::Label;
use crate::edges::regions::{Region, Regions, own_inks};

/// What the pixels of a region come to without it.
#[derive(Clone, Default)]
struct Trial {
    /// The squared error that it saves, in levels.
    gain: f32,
    /// It has saved enough, or has a pixel with no other colour near.
    stays: bool,
    /// The index of each pixel, and the label that it would get.
    changes: Vec<(usize, Label)>,
}

/// Dissolves specks, and any region of under `least_area` pixels.
pub(super) fn dissolve(image: &mut Labelled, least_area: usize) {
    /// A speck may dissolve into another, which then has its turn.
    const ROUNDS: usize = 4;
    for _ in 0..ROUNDS {
        let changes = changes(image, least_area);
        if changes.is_empty() {
            break;
        }
        for (index, label) in changes {
            image.labels[index] = label;
        }
    }
}

fn changes(image: &Labelled, least_area: usize) -> Vec<(usize, Label)> {
    /// A region has to explain as much as so many pixels of noise, beside what its own would by chance.
    const PRICE: f32 = 60.0;
    /// Fewer pixels than this, where other colours meet, have too little edge to be measured by.
    const LEAST_ON_BORDER: usize = 5;
    let regions = Regions::new(image, own_inks());
    let reach = image.quality.reach() as i32;
    let noise = 3.0 + 1.5 * image.quality.grain;
    let mut trials = vec![Trial::default(); regions.all.len()];
    for (region, y, columns) in regions.runs() {
        let trial = &mut trials[region];
        let Region { ink: own, area, .. } = regions.all[region];
        let least_gain = noise * noise * (PRICE + area as f32 / 2.0);
        for x in columns {
            if trial.stays {
                break;
            }
            let others = image.colours_near([x, y], reach, own);
            let tone = image.tone([x, y]);
            let [without, with] = [others, others.with(own)]
                .map(|colours| Mixture::of(tone, &colours, &image.palette));
            let [before, after] =
                [with, without].map(|mixture| mixture.unexplained(tone, &image.palette));
            trial.gain += after * after - before * before;
            let is_large = area >= least_area && (others.count() == 1 || area >= LEAST_ON_BORDER);
            trial.stays = others.count() == 0 || trial.gain > least_gain && is_large;
            trial
                .changes
                .extend(image.index([x, y]).map(|index| (index, without.major)));
        }
    }
    trials
        .into_iter()
        .filter(|trial| !trial.stays)
        .flat_map(|trial| trial.changes)
        .collect()
}
