//! Labelling the pixels on edges, and finding the lines that are too thin to have any others.
//!
//! Such a pixel is a mixture of the flat colours near it. Where that fails, it shows a thin line, whose
//! colour is one from elsewhere in the image or else that of its strongest pixel.

use rayon::prelude::*;

use crate::edges::hue::LineColour;
use crate::edges::labels::{Labelled, Place, UNKNOWN};
use crate::edges::mixture::{Candidates, Mixture};
use crate::edges::palette::Label;
use crate::edges::tone::Tone;

/// A pixel that lies in no flat colour.
struct Blend {
    index: usize,
    tone: Tone,
    candidates: Candidates,
    mixture: Mixture,
}

/// Gives a label to each pixel that has none.
pub(super) fn label(image: &mut Labelled) {
    /// Thin lines of up to so many colours may touch each other.
    const ROUNDS: usize = 4;
    let unknown: Vec<usize> = (0..image.labels.len())
        .filter(|&index| image.labels[index] == UNKNOWN)
        .collect();
    let mut blends: Vec<Blend> = unknown
        .into_par_iter()
        .map(|index| Blend::new(image, index))
        .collect();
    for _ in 0..ROUNDS {
        let mut has_changed = false;
        for line in thin_lines(image, &blends) {
            has_changed |= colour_line(image, &mut blends, &line);
        }
        if !has_changed {
            break;
        }
    }
    for blend in &blends {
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

    fn unexplained(&self, image: &Labelled) -> f32 {
        self.mixture.unexplained(self.tone, &image.palette)
    }

    /// The square of what stays unexplained if it may also have some colour.
    fn error_with(&self, image: &Labelled, label: Label) -> f32 {
        let mixture = Mixture::of(self.tone, &self.candidates.with(label), &image.palette);
        squared(mixture.unexplained(self.tone, &image.palette))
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

fn squared(value: f32) -> f32 {
    value * value
}

/// How far a pixel may be from any mixture for noise alone, in levels.
fn most_error(image: &Labelled) -> f32 {
    4.0 + image.quality.spread()
}

/// The blends beside a pixel, as indices into all of them.
fn beside(image: &Labelled, blends: &[Blend], [x, y]: Place) -> impl Iterator<Item = usize> {
    let places = (0..9).map(move |step| [x + step % 3 - 1, y + step / 3 - 1]);
    let indices = places.filter_map(|place| image.index(place));
    let unknown = indices.filter(|&index| image.labels[index] == UNKNOWN);
    unknown.filter_map(|index| {
        blends
            .binary_search_by_key(&index, |blend| blend.index)
            .ok()
    })
}

/// Groups of blends that touch and that no mixture explains. The strongest group is first, and in each
/// the strongest blend, as they are the nearest to the true colour.
fn thin_lines(image: &Labelled, blends: &[Blend]) -> Vec<Vec<usize>> {
    let errors: Vec<f32> = blends
        .iter()
        .map(|blend| blend.unexplained(image))
        .collect();
    let most = most_error(image);
    let mut is_left: Vec<bool> = errors.iter().map(|&error| error > most).collect();
    let mut seeds: Vec<usize> = (0..blends.len()).filter(|&blend| is_left[blend]).collect();
    seeds.sort_by(|&a, &b| errors[b].total_cmp(&errors[a]));
    let mut lines = Vec::new();
    for seed in seeds {
        if !std::mem::take(&mut is_left[seed]) {
            continue;
        }
        let mut line = vec![seed];
        let mut done = 0;
        while let Some(&blend) = line.get(done) {
            let others = beside(image, blends, image.place(blends[blend].index));
            line.extend(others.filter(|&other| std::mem::take(&mut is_left[other])));
            done += 1;
        }
        lines.push(line);
    }
    lines
}

/// Some of the pixels of a thin line, which choose its colour. The first is the strongest.
struct LineSample<'a> {
    blends: Vec<&'a Blend>,
    /// How many pixels the whole line has.
    pixels: usize,
    colour: LineColour,
}

impl<'a> LineSample<'a> {
    fn new(image: &Labelled, blends: &'a [Blend], line: &[usize]) -> Self {
        const MOST: usize = 48;
        let sampled = line.iter().step_by(line.len().div_ceil(MOST));
        let blends: Vec<&Blend> = sampled.map(|&blend| &blends[blend]).collect();
        let indices: Vec<usize> = blends.iter().map(|blend| blend.index).collect();
        let ground = (blends[0].candidates.count() > 0).then_some(blends[0].mixture.major);
        Self {
            colour: LineColour::new(image, &indices, ground),
            pixels: line.len(),
            blends,
        }
    }

    /// The sum of some measure over the whole line.
    fn total(&self, measure: impl Fn(&Blend) -> f32) -> f32 {
        let sum: f32 = self.blends.iter().map(|blend| measure(blend)).sum();
        sum * self.pixels as f32 / self.blends.len() as f32
    }

    /// The known colour that suits it best, if that explains more than noise would.
    fn known_colour(&self, image: &Labelled) -> Option<Label> {
        /// Of two colours that explain it alike, the nearer is likelier, and far more so that of its hue.
        /// These are the costs of a level.
        const FURTHER: f32 = 0.02;
        const OTHER_HUE: f32 = 0.4;
        /// A colour has to explain as much as so many pixels of the worst noise.
        const PRICE: f32 = 2.0;
        let error = |label: Label| self.total(|blend| blend.error_with(image, label));
        let costs = image.palette.labels().map(|label| {
            let distance = self.blends[0].tone.distance(image.palette.tone(label));
            let hue_error = self.colour.distance_from(image, [label; 2]);
            let doubt = squared(FURTHER * distance) + squared(OTHER_HUE * hue_error);
            (label, error(label) + self.pixels as f32 * doubt)
        });
        let (best, _) = costs.min_by(|a, b| a.1.total_cmp(&b.1))?;
        let without = self.total(|blend| squared(blend.unexplained(image)));
        (without - error(best) > PRICE * squared(most_error(image))).then_some(best)
    }

    /// Adds its colour to the palette, if that explains its pixels far better than the known colours do.
    fn new_colour(&self, image: &mut Labelled) -> Option<Label> {
        /// It has to explain as much as so many pixels of the worst noise, and half of its own.
        const PRICE: f32 = 12.0;
        if image.palette.labels().is_empty() {
            return image.palette.add(self.colour.pixel);
        }
        let price = squared(most_error(image)) * (PRICE + self.pixels as f32 / 2.0);
        // Lines of several known colours may touch, so each pixel takes the one that suits it.
        let left = self.total(|blend| {
            let labels = image.palette.labels();
            let errors = labels.map(|label| blend.error_with(image, label));
            errors.fold(squared(blend.unexplained(image)), f32::min)
        });
        if left <= price {
            return None;
        }
        let old = image.palette.clone();
        let label = image.palette.add(self.colour.pixel)?;
        if left - self.total(|blend| blend.error_with(image, label)) > price {
            return Some(label);
        }
        image.palette = old;
        None
    }
}

/// Offers a line's pixels, and those beside them, the colour that suits them best. False if none does.
fn colour_line(image: &mut Labelled, blends: &mut [Blend], line: &[usize]) -> bool {
    let sample = LineSample::new(image, blends, line);
    let known = sample.known_colour(image);
    let new = if known.is_some() && sample.colour.is_new(image, line.len()) {
        image.palette.add(sample.colour.pixel)
    } else {
        sample.new_colour(image)
    };
    let Some(label) = new.or(known) else {
        return false;
    };
    let mut near: Vec<usize> = Vec::new();
    for &blend in line {
        near.extend(beside(image, blends, image.place(blends[blend].index)));
    }
    near.sort_unstable();
    near.dedup();
    for blend in near {
        let blend = &mut blends[blend];
        blend.candidates = blend.candidates.with(label);
        blend.mixture = Mixture::of(blend.tone, &blend.candidates, &image.palette);
    }
    true
}
