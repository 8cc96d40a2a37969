//! The true colours of an image.

use crate::edges::quality::Quality;
use crate::edges::raster::{Pixel, TRANSPARENT, straight};
use crate::edges::tone::Tone;

/// A colour's place in the palette.
pub(super) type Label = u8;

/// Every palette starts with transparency, which is what lies outside the image.
pub(super) const CLEAR: Label = 0;
/// A palette has no more colours than this, beside that.
pub(crate) const MOST_COLOURS: usize = 64;

#[derive(Clone, Debug)]
pub(super) struct Palette {
    pub(super) colours: Vec<Pixel>,
    tones: Vec<Tone>,
    hue_weight: f32,
    /// The error, in levels, that makes up for a colour being a pixel further off.
    pub(super) doubt: f32,
    /// Some of the image is transparent.
    has_clear: bool,
}

impl Palette {
    pub(super) fn new(colours: impl IntoIterator<Item = Pixel>, quality: Quality) -> Self {
        let mut palette = Self {
            colours: vec![TRANSPARENT],
            tones: vec![Tone::default()],
            hue_weight: quality.hue_weight(),
            doubt: 1.0 + quality.grain / 2.0,
            has_clear: false,
        };
        for colour in colours {
            palette.add(colour);
        }
        palette
    }

    /// The label of a colour, unless there is no room for it.
    pub(super) fn add(&mut self, colour: Pixel) -> Option<Label> {
        /// An alpha this near to none or all was meant as that.
        const SLACK: u8 = 4;
        let [red, green, blue, alpha] = straight(colour);
        if alpha <= SLACK {
            self.has_clear = true;
            return Some(CLEAR);
        }
        let colour = if alpha >= u8::MAX - SLACK {
            [red, green, blue, u8::MAX]
        } else {
            colour
        };
        let known = self.colours.iter().position(|&known| known == colour);
        if known.is_none() && self.colours.len() <= MOST_COLOURS {
            self.colours.push(colour);
            self.tones.push(self.tone_of(colour));
            return Some((self.colours.len() - 1) as Label);
        }
        known.map(|label| label as Label)
    }

    pub(super) fn tone_of(&self, pixel: Pixel) -> Tone {
        Tone::of(pixel, self.hue_weight)
    }

    pub(super) fn tone(&self, label: Label) -> Tone {
        self.tones[usize::from(label)]
    }

    /// The colours that the image has.
    pub(super) fn labels(&self) -> std::ops::Range<Label> {
        Label::from(!self.has_clear)..self.colours.len() as Label
    }

    /// For each colour, the most that a pixel may differ in each channel and surely be within `furthest` of
    /// it, and nearer to it than to any other.
    pub(super) fn sure_differences(&self, furthest: f32) -> Vec<u8> {
        /// No two tones are further apart than so many times their largest difference in a channel.
        const STRETCH: f32 = 1.6;
        let sure = |own: &Tone| {
            let distances = self.tones.iter().map(|other| own.distance(*other) / 2.0);
            (distances
                .filter(|&distance| distance > 0.0)
                .fold(furthest, f32::min)
                / STRETCH) as u8
        };
        self.tones.iter().map(sure).collect()
    }

    /// The nearest colour to a pixel, and how far that is.
    pub(super) fn nearest(&self, pixel: Pixel) -> (Label, f32) {
        let tone = self.tone_of(pixel);
        let distances = self
            .labels()
            .map(|label| (label, self.tone(label).distance_squared(tone)));
        let nearest = distances.min_by(|a, b| a.1.total_cmp(&b.1));
        nearest.map_or((CLEAR, f32::INFINITY), |(label, squared)| {
            (label, squared.sqrt())
        })
    }
}
