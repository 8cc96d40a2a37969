//! Colours as points, between which a pixel on an edge lies.
//!
//! Renderers mix premultiplied sRGB linearly. A tone is a linear map of that, so mixtures stay on
//! straight lines, and distances are in levels of brightness, of which there are 255.

use std::ops::Sub;

use crate::edges::raster::Pixel;

/// Brightness, two differences of hue, and alpha.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tone([f32; 4]);

impl Tone {
    /// `hue_weight` is how far hue is trusted beside brightness.
    pub(super) fn of(pixel: Pixel, hue_weight: f32) -> Self {
        let [red, _, blue, alpha] = pixel.map(f32::from);
        // These are the axes that JPEG keeps apart.
        let brightness = brightness(pixel.map(f32::from));
        Self([
            brightness,
            hue_weight * 0.564 * (blue - brightness),
            hue_weight * 0.713 * (red - brightness),
            alpha,
        ])
    }

    fn dot(self, other: Self) -> f32 {
        self.0.iter().zip(other.0).map(|(a, b)| a * b).sum()
    }

    pub(super) fn distance_squared(self, other: Self) -> f32 {
        (self - other).dot(self - other)
    }

    pub(super) fn distance(self, other: Self) -> f32 {
        self.distance_squared(other).sqrt()
    }

    /// How far this tone is along the way between two others, from zero to about one.
    pub(super) fn share_between(self, from: Self, to: Self) -> f32 {
        (self - from).dot(to - from) / to.distance_squared(from).max(f32::EPSILON)
    }

    /// The shares of three tones in the nearest mixture of them, unless they lie on a line.
    pub(super) fn shares_among(self, [first, second, third]: [Self; 3]) -> Option<[f32; 3]> {
        /// The square of the sine of the least angle at the first tone.
        const THINNEST: f32 = 1e-3;
        let (u, v, offset) = (second - first, third - first, self - first);
        let determinant = u.dot(u) * v.dot(v) - u.dot(v) * u.dot(v);
        (determinant > THINNEST * u.dot(u) * v.dot(v)).then(|| {
            let along_u = (offset.dot(u) * v.dot(v) - offset.dot(v) * u.dot(v)) / determinant;
            let along_v = (offset.dot(v) * u.dot(u) - offset.dot(u) * u.dot(v)) / determinant;
            [1.0 - along_u - along_v, along_u, along_v]
        })
    }

    /// How far this tone is from a ground that is tinted by any amounts of two others.
    pub(super) fn distance_from_tints(self, ground: Self, [first, second]: [Self; 2]) -> f32 {
        let all = [ground, first, second];
        let by_one = |tint: Self| {
            let share = self.share_between(ground, tint).max(0.0);
            self.distance(Self::mixed([ground, tint], [1.0 - share, share]))
        };
        match self.shares_among(all) {
            Some(shares) if shares[1].min(shares[2]) > 0.0 => {
                self.distance(Self::mixed(all, shares))
            }
            _ => by_one(first).min(by_one(second)),
        }
    }

    pub(super) fn mixed<const COUNT: usize>(tones: [Self; COUNT], shares: [f32; COUNT]) -> Self {
        let mut sum = [0.0; 4];
        for (tone, share) in tones.into_iter().zip(shares) {
            for (total, value) in sum.iter_mut().zip(tone.0) {
                *total += share * value;
            }
        }
        Self(sum)
    }
}

/// The brightness of some red, green and blue, with any channels after them.
pub(super) fn brightness<const COUNT: usize>(channels: [f32; COUNT]) -> f32 {
    0.299 * channels[0] + 0.587 * channels[1] + 0.114 * channels[2]
}

impl Sub for Tone {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(std::array::from_fn(|axis| self.0[axis] - other.0[axis]))
    }
}
