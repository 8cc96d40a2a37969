//! The colour of a line that is too thin for any pixel to have it.
//!
//! A JPEG keeps hue at half the resolution, so a line's own pixels are nearly grey, and pass for a thin
//! coat of any dark colour. The hue that has bled out is still in the sum of all that is round the line.

use crate::edges::labels::{Labelled, UNKNOWN};
use crate::edges::palette::{CLEAR, Label};
use crate::edges::raster::{Pixel, difference, straight};
use crate::edges::tone::{Tone, brightness};

#[derive(Clone, Copy)]
pub(super) struct LineColour {
    pub(super) pixel: Pixel,
    /// What the line lies on.
    ground: Tone,
}

impl LineColour {
    /// `samples` are the indices of some of its pixels, of which the first is the strongest.
    pub(super) fn new(image: &Labelled, samples: &[usize], ground: Option<Label>) -> Self {
        Self {
            pixel: ground.map_or(image.raster.pixels[samples[0]], |ground| {
                colour_on(image, samples, ground)
            }),
            ground: true_tone(image, ground.unwrap_or(CLEAR)),
        }
    }

    /// How far it is from any coats of two colours on its ground, in levels.
    pub(super) fn distance_from(self, image: &Labelled, labels: [Label; 2]) -> f32 {
        let tints = labels.map(|label| true_tone(image, label));
        Tone::of(self.pixel, 1.0).distance_from_tints(self.ground, tints)
    }

    /// Whether no known colour gives a line of so many pixels its hue. Nor do two, as lines may touch.
    pub(super) fn is_new(self, image: &Labelled, pixels: usize) -> bool {
        /// A hue is off by up to this share of its contrast, and in one pixel by so many levels more.
        const BIAS: f32 = 0.08;
        const SCATTER: f32 = 100.0;
        let contrast = Tone::of(self.pixel, 1.0).distance(self.ground);
        let doubt = BIAS * contrast + SCATTER / (pixels as f32).sqrt();
        let known = image.palette.labels();
        known.clone().all(|first| {
            (first..known.end).all(|second| self.distance_from(image, [first, second]) > doubt)
        })
    }
}

/// The tone of a label with its hue at full weight, which a sum over many pixels deserves.
fn true_tone(image: &Labelled, label: Label) -> Tone {
    Tone::of(image.palette.colours[usize::from(label)], 1.0)
}

fn colour_on(image: &Labelled, samples: &[usize], ground: Label) -> Pixel {
    /// JPEG spreads a hue over so many pixels on each side.
    const BLEED: i32 = 3;
    let pixel = image.raster.pixels[samples[0]];
    let under = image.palette.colours[usize::from(ground)];
    if ground == CLEAR || under[3] == u8::MAX && pixel[3] < u8::MAX {
        // It is an opaque line that covers a part of the pixel.
        let [red, green, blue, _] = straight(pixel);
        return [red, green, blue, u8::MAX];
    }
    if image.quality.is_clean() {
        return pixel;
    }
    let sum = bled(image, samples, ground, BLEED);
    let scale = brightness(change(pixel, under)) / brightness(sum);
    let colour = [0, 1, 2, 3]
        .map(|channel| (f32::from(under[channel]) + scale * sum[channel]).round() as u8);
    if scale > 0.0 && difference(colour, pixel) < difference(pixel, under) {
        colour
    } else {
        pixel
    }
}

fn change(pixel: Pixel, under: Pixel) -> [f32; 4] {
    [0, 1, 2, 3].map(|channel| f32::from(pixel[channel]) - f32::from(under[channel]))
}

/// All that is on a ground within some reach of some pixels, summed by channel.
fn bled(image: &Labelled, samples: &[usize], ground: Label, reach: i32) -> [f32; 4] {
    let under = image.palette.colours[usize::from(ground)];
    let mut sum = [0.0; 4];
    for &sample in samples {
        let [x, y] = image.place(sample);
        let places =
            (-reach..=reach).flat_map(|dy| (-reach..=reach).map(move |dx| [x + dx, y + dy]));
        for index in places.filter_map(|place| image.index(place)) {
            if [ground, UNKNOWN].contains(&image.labels[index]) {
                for (total, value) in sum
                    .iter_mut()
                    .zip(change(image.raster.pixels[index], under))
                {
                    *total += value;
                }
            }
        }
    }
    sum
}

/// The way in which a line leaves the colour of its ground at one pixel, whatever its strength there.
#[derive(Clone, Copy)]
pub(super) struct LocalHue([f32; 4]);

impl LocalHue {
    pub(super) fn at(image: &Labelled, index: usize, ground: Label) -> Self {
        /// In pixels.
        const REACH: i32 = 2;
        let sum = bled(image, &[index], ground, REACH);
        let length = sum.iter().map(|value| value * value).sum::<f32>().sqrt();
        Self(sum.map(|value| value / length.max(1.0)))
    }

    /// Whether two places may be on one line.
    pub(super) fn is_like(self, other: Self) -> bool {
        /// The cosine of about 14°.
        const ALIKE: f32 = 0.97;
        self.0.iter().zip(other.0).map(|(a, b)| a * b).sum::<f32>() > ALIKE
    }
}
