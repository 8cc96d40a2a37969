//! An image in which each pixel is known by the colour that covers most of it.

use crate::edges::mixture::Candidates;
use crate::edges::palette::{CLEAR, Label, Palette};
use crate::edges::quality::Quality;
use crate::edges::raster::{Pixel, Raster, difference};
use crate::edges::tone::Tone;

/// The label of a pixel that has none yet.
pub(super) const UNKNOWN: Label = Label::MAX;

/// A pixel by its column and row, which may be outside the image. It also names its top left corner.
pub(super) type Place = [i32; 2];

#[derive(Debug)]
pub(super) struct Labelled {
    pub(super) raster: Raster,
    pub(super) quality: Quality,
    pub(super) palette: Palette,
    pub(super) labels: Vec<Label>,
    /// What the image counts as having all round it.
    pub(super) outside: Label,
}

impl Labelled {
    /// Gives the nearest colour to each pixel that is within `furthest` of it, and whose index `is_flat`.
    pub(super) fn new(
        raster: Raster,
        quality: Quality,
        palette: Palette,
        furthest: f32,
        is_flat: impl Fn(usize) -> bool,
    ) -> Self {
        let sure_differences = palette.sure_differences(furthest);
        // Most pixels have the colour of the one before.
        let mut last: Option<(Pixel, Label)> = None;
        let label = |(index, &pixel): (usize, &Pixel)| {
            if !is_flat(index) {
                return UNKNOWN;
            }
            if let Some((colour, label)) = last
                && (colour == pixel
                    || difference(colour, pixel) <= sure_differences[usize::from(label)])
            {
                return label;
            }
            match palette.nearest(pixel) {
                (label, distance) if distance <= furthest => {
                    last = Some((palette.colours[usize::from(label)], label));
                    label
                }
                _ => UNKNOWN,
            }
        };
        let labels = raster.pixels.iter().enumerate().map(label).collect();
        Self {
            raster,
            quality,
            palette,
            labels,
            outside: CLEAR,
        }
    }

    pub(super) fn index(&self, [x, y]: Place) -> Option<usize> {
        let (x, y) = (usize::try_from(x).ok()?, usize::try_from(y).ok()?);
        (x < self.raster.width && y < self.raster.height).then(|| y * self.raster.width + x)
    }

    pub(super) fn place(&self, index: usize) -> Place {
        [index % self.raster.width, index / self.raster.width].map(|value| value as i32)
    }

    pub(super) fn label(&self, place: Place) -> Label {
        self.index(place)
            .map_or(self.outside, |index| self.labels[index])
    }

    fn pixel(&self, place: Place) -> Pixel {
        match self.index(place) {
            Some(index) => self.raster.pixels[index],
            None => self.palette.colours[usize::from(self.outside)],
        }
    }

    pub(super) fn tone(&self, place: Place) -> Tone {
        self.palette.tone_of(self.pixel(place))
    }

    /// The share of a pixel that the colour `to` covers, where it lies on `from`.
    pub(super) fn coverage(&self, place: Place, from: Label, to: Label) -> f32 {
        let pixel = self.pixel(place);
        let alpha_of = |label: Label| f32::from(self.palette.colours[usize::from(label)][3]);
        // Beside transparency the alpha tells, whatever the colour is.
        match (from, to) {
            (CLEAR, CLEAR) => 0.0,
            (CLEAR, _) => f32::from(pixel[3]) / alpha_of(to),
            (_, CLEAR) => 1.0 - f32::from(pixel[3]) / alpha_of(from),
            _ => self
                .palette
                .tone_of(pixel)
                .share_between(self.palette.tone(from), self.palette.tone(to)),
        }
    }

    /// The colours within `reach` of a pixel, but for one.
    pub(super) fn colours_near(&self, [x, y]: Place, reach: i32, but: Label) -> Candidates {
        let (width, height) = (self.raster.width as i32, self.raster.height as i32);
        let mut candidates = Candidates::default();
        let (left, right) = ((x - reach).max(0), (x + reach + 1).min(width));
        for row in (y - reach).max(0)..(y + reach + 1).min(height) {
            let labels =
                &self.labels[(row * width + left) as usize..(row * width + right) as usize];
            let mut first = left;
            for run in labels.chunk_by(|a, b| a == b) {
                let end = first + run.len() as i32;
                if run[0] != but {
                    let squared = (x.clamp(first, end - 1) - x).pow(2) + (row - y).pow(2);
                    candidates.offer(run[0], u8::try_from(squared).unwrap_or(u8::MAX));
                }
                first = end;
            }
        }
        candidates
    }

    /// How many pixels have each label.
    pub(super) fn areas(&self) -> Vec<usize> {
        let mut areas = vec![0; self.palette.colours.len()];
        for run in self.labels.chunk_by(|a, b| a == b) {
            areas[usize::from(run[0])] += run.len();
        }
        areas
    }

    /// The labels of the pixels along the frame.
    pub(super) fn frame(&self) -> impl Iterator<Item = Label> {
        let (width, height) = (self.raster.width as i32, self.raster.height as i32);
        let rows = (0..width).flat_map(move |x| [[x, 0], [x, height - 1]]);
        let columns = (0..height).flat_map(move |y| [[0, y], [width - 1, y]]);
        rows.chain(columns).map(|place| self.label(place))
    }
}
