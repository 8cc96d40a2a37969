//! Labelling the pixels on edges, and finding the lines that are too thin to have any others.
//!
//! Such a pixel is a mixture of the flat colours near it. Where that fails, it shows a thin line, whose
//! colour is one from elsewhere in the image or else that of its strongest pixel.

use rayon::prelude::*;

use crate::edges::labels::{Labelled, Place, UNKNOWN};
use crate::edges::mixture::{Candidates, Mixture};
use crate::edges::palette::{CLEAR, Label};
use crate::edges::raster::{Pixel, difference, straight};
use crate::edges::tone::{Tone, brightness};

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

/// Offers a line's pixels, and those beside them, the colour that suits them best. False if none does.
fn colour_line(image: &mut Labelled, blends: &mut [Blend], line: &[usize]) -> bool {
    /// So many of its pixels choose the colour.
    const SAMPLES: usize = 48;
    /// Of two colours that explain it alike, the nearer is likelier. This is the cost of a level.
    const FURTHER: f32 = 0.02;
    /// A colour has to explain as much as so many pixels of the worst noise, and a new one far more.
    const KNOWN_PRICE: f32 = 2.0;
    const NEW_PRICE: f32 = 12.0;
    let stride = line.len().div_ceil(SAMPLES);
    let samples: Vec<&Blend> = line
        .iter()
        .step_by(stride)
        .map(|&blend| &blends[blend])
        .collect();
    let error_with = |image: &Labelled, label: Label| {
        let error = |blend: &&Blend| {
            let mixture = Mixture::of(blend.tone, &blend.candidates.with(label), &image.palette);
            squared(mixture.unexplained(blend.tone, &image.palette))
        };
        stride as f32 * samples.iter().map(error).sum::<f32>()
    };
    let cost = |&(label, error): &(Label, f32)| {
        error
            + line.len() as f32
                * squared(FURTHER * samples[0].tone.distance(image.palette.tone(label)))
    };
    let unexplained = samples
        .iter()
        .map(|blend| squared(blend.unexplained(image)));
    let without = stride as f32 * unexplained.sum::<f32>();
    let errors = image
        .palette
        .labels()
        .map(|label| (label, error_with(image, label)));
    let known = errors.min_by(|a, b| cost(a).total_cmp(&cost(b)));
    let least = known.map_or(without, |(_, error)| error.min(without));

    let noise = squared(most_error(image));
    let mut chosen = known
        .filter(|_| without - least > KNOWN_PRICE * noise)
        .map(|(label, _)| label);
    let price = noise * (NEW_PRICE + line.len() as f32 / 2.0);
    // A known colour that explains a fair part is taken first, as another may explain the rest.
    if least > price.max(0.75 * without) || image.palette.labels().is_empty() {
        let old = image.palette.clone();
        let new = image.palette.add(line_colour(image, &samples));
        match new {
            Some(label) if least - error_with(image, label) > price || known.is_none() => {
                chosen = new;
            }
            _ => image.palette = old,
        }
    }
    let Some(label) = chosen else {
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

/// The colour of a line, from some of its pixels, of which the first is the strongest.
fn line_colour(image: &Labelled, samples: &[&Blend]) -> Pixel {
    /// JPEG spreads a hue over so many pixels on each side.
    const BLEED: i32 = 3;
    let strongest = samples[0];
    let pixel = image.raster.pixels[strongest.index];
    if strongest.candidates.count() == 0 {
        return pixel;
    }
    let ground = strongest.mixture.major;
    let under = image.palette.colours[usize::from(ground)];
    if ground == CLEAR || under[3] == u8::MAX && pixel[3] < u8::MAX {
        // It is an opaque line that covers a part of the pixel.
        let [red, green, blue, _] = straight(pixel);
        return [red, green, blue, u8::MAX];
    }
    if image.quality.is_clean() {
        return pixel;
    }
    // The hue that has bled out is still in the sum of all that is round the line.
    let change = |pixel: Pixel| {
        [0, 1, 2, 3].map(|channel| f32::from(pixel[channel]) - f32::from(under[channel]))
    };
    let mut sum = [0.0; 4];
    for blend in samples {
        let [x, y] = image.place(blend.index);
        let places =
            (-BLEED..=BLEED).flat_map(|dy| (-BLEED..=BLEED).map(move |dx| [x + dx, y + dy]));
        for index in places.filter_map(|place| image.index(place)) {
            if [ground, UNKNOWN].contains(&image.labels[index]) {
                for (total, value) in sum.iter_mut().zip(change(image.raster.pixels[index])) {
                    *total += value;
                }
            }
        }
    }
    let scale = brightness(change(pixel)) / brightness(sum);
    let colour = [0, 1, 2, 3]
        .map(|channel| (f32::from(under[channel]) + scale * sum[channel]).round() as u8);
    if scale > 0.0 && difference(colour, pixel) < difference(pixel, under) {
        colour
    } else {
        pixel
    }
}
