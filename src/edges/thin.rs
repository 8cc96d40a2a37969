//! Finding the lines that are too thin to have any flat pixels.
//!
//! No mixture of the flat colours near such a line explains it. It gets a colour from elsewhere in the
//! image, or else [its own](super::hue).

use crate::edges::blends::Blend;
use crate::edges::hue::{LineColour, LocalHue};
use crate::edges::labels::{Labelled, Place, UNKNOWN};
use crate::edges::mixture::Mixture;
use crate::edges::palette::Label;

/// Offers the blends on each thin line its colour.
pub(super) fn colour_lines(image: &mut Labelled, blends: &mut [Blend]) {
    /// Thin lines of up to so many colours may touch each other.
    const ROUNDS: usize = 4;
    for _ in 0..ROUNDS {
        let mut has_changed = false;
        for line in thin_lines(image, blends) {
            has_changed |= colour_line(image, blends, &line);
        }
        if !has_changed {
            break;
        }
    }
}

/// The square of what stays unexplained in a blend if it may also have some colour.
fn error_with(image: &Labelled, blend: &Blend, label: Label) -> f32 {
    let mixture = Mixture::of(blend.tone, &blend.candidates.with(label), &image.palette);
    squared(mixture.unexplained(blend.tone, &image.palette))
}

/// Whether most of a line lies on one colour. An outline between two has both round it, which hide its own hue.
fn shows_hue(blends: &[Blend], line: &[usize]) -> bool {
    let has_one_ground = |&&blend: &&usize| blends[blend].candidates.count() == 1;
    2 * line.iter().filter(has_one_ground).count() > line.len()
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

/// Groups of blends that touch, have one hue, and that no mixture explains. The strongest group is first, and in each
/// the strongest blend, as they are the nearest to the true colour.
fn thin_lines(image: &Labelled, blends: &[Blend]) -> Vec<Vec<usize>> {
    /// In pixels.
    const LARGEST_CROSSING: usize = 40;
    let errors: Vec<f32> = blends
        .iter()
        .map(|blend| blend.unexplained(image))
        .collect();
    let most = most_error(image);
    let mut seeds: Vec<usize> = (0..blends.len())
        .filter(|&blend| errors[blend] > most)
        .collect();
    seeds.sort_by(|&a, &b| errors[b].total_cmp(&errors[a]));
    let lines = groups(image, blends, &seeds, |_, _| true);
    // In a clean image, the pixels of another colour that touch a line stay unexplained, and get their turn.
    if image.quality.is_clean() {
        return lines;
    }
    let mut hues = vec![None; blends.len()];
    for line in lines.iter().filter(|line| shows_hue(blends, line)) {
        for &blend in line {
            let Blend { index, mixture, .. } = blends[blend];
            hues[blend] = Some(LocalHue::at(image, index, mixture.major));
        }
    }
    let are_alike = |seed: usize, other: usize| {
        hues[seed]
            .zip(hues[other])
            .is_none_or(|(a, b)| a.is_like(b))
    };
    let mut lines = groups(image, blends, &seeds, are_alike);
    // Where two lines cross, a few pixels have a hue that neither has, so those go last.
    lines.sort_by_key(|line| line.len() < LARGEST_CROSSING);
    lines
}

/// Some blends in groups that touch. Each grows from the first one left, and takes those that are like that.
fn groups(
    image: &Labelled,
    blends: &[Blend],
    seeds: &[usize],
    are_alike: impl Fn(usize, usize) -> bool,
) -> Vec<Vec<usize>> {
    let mut is_left = vec![false; blends.len()];
    for &seed in seeds {
        is_left[seed] = true;
    }
    let mut groups = Vec::new();
    for &seed in seeds {
        if !std::mem::take(&mut is_left[seed]) {
            continue;
        }
        let mut group = vec![seed];
        let mut done = 0;
        while let Some(&blend) = group.get(done) {
            for other in beside(image, blends, image.place(blends[blend].index)) {
                if is_left[other] && are_alike(seed, other) {
                    is_left[other] = false;
                    group.push(other);
                }
            }
            done += 1;
        }
        groups.push(group);
    }
    groups
}

/// Some of the pixels of a thin line, which choose its colour. The first is the strongest.
struct LineSample<'a> {
    blends: Vec<&'a Blend>,
    /// How many pixels the whole line has.
    pixels: usize,
    colour: LineColour,
    shows_hue: bool,
}

impl<'a> LineSample<'a> {
    fn new(image: &Labelled, blends: &'a [Blend], line: &[usize]) -> Self {
        const MOST: usize = 48;
        let shows_hue = shows_hue(blends, line);
        let sampled = line.iter().step_by(line.len().div_ceil(MOST));
        let blends: Vec<&Blend> = sampled.map(|&blend| &blends[blend]).collect();
        let indices: Vec<usize> = blends.iter().map(|blend| blend.index).collect();
        let ground = (blends[0].candidates.count() > 0).then_some(blends[0].mixture.major);
        Self {
            colour: LineColour::new(image, &indices, ground),
            shows_hue,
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
        let error = |label: Label| self.total(|blend| error_with(image, blend, label));
        let costs = image.palette.labels().map(|label| {
            let distance = self.blends[0].tone.distance(image.palette.tone(label));
            let hue_error = if self.shows_hue {
                self.colour.distance_from(image, [label; 2])
            } else {
                0.0
            };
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
            let errors = labels.map(|label| error_with(image, blend, label));
            errors.fold(squared(blend.unexplained(image)), f32::min)
        });
        if left <= price {
            return None;
        }
        let old = image.palette.clone();
        let label = image.palette.add(self.colour.pixel)?;
        if left - self.total(|blend| error_with(image, blend, label)) > price {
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
    let new = if known.is_some() && sample.shows_hue && sample.colour.is_new(image, line.len()) {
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
