//! How noisy an image is, how blurred, and how much of it is shaded.

use crate::edges::raster::{Pixel, Raster, difference};

/// A large image is measured in about so many rows and columns.
const SAMPLED_LINES: usize = 24;
/// Pixels that differ by so many levels lie across a plain edge.
const PLAIN_CONTRAST: u8 = 40;

#[derive(Clone, Copy, Debug)]
pub(super) struct Quality {
    /// The standard deviation of the pixels near edges, in levels.
    pub(super) grain: f32,
    /// How many pixels an edge would take to rise at its steepest. It is about one if the image is sharp.
    pub(super) blur: f64,
}

impl Quality {
    /// An image in which each pixel has a true colour.
    pub(super) const EXACT: Self = Self {
        grain: 0.0,
        blur: 1.0,
    };

    /// `least_grain` is what is known to be there, even if clipping hides it.
    pub(super) fn of(raster: &Raster, least_grain: f32) -> Self {
        let lines = sampled_lines(raster);
        let grain = grain(&lines).max(least_grain);
        Self {
            grain,
            blur: blur(&lines, grain),
        }
    }

    pub(super) fn is_clean(self) -> bool {
        self.grain < 1.0
    }

    /// Whether the crest of a thin line is rounded off so far as to look flat.
    pub(super) fn is_blurred(self) -> bool {
        self.blur > 2.0
    }

    /// Noise mostly comes from JPEG or a camera, which keep hue at half the resolution of brightness.
    pub(super) fn hue_weight(self) -> f32 {
        if self.is_clean() { 1.0 } else { 0.45 }
    }

    /// How far pixels of one colour may differ, in levels.
    pub(super) fn spread(self) -> f32 {
        2.0 + 4.0 * self.grain
    }

    /// How many pixels on each side of an edge show some of the other side.
    pub(super) fn reach(self) -> usize {
        (1.7 + self.blur / 2.0).round() as usize
    }
}

fn sampled_lines(raster: &Raster) -> Vec<Vec<Pixel>> {
    // An odd stride does not keep step with the blocks of a JPEG.
    let places = |count: usize| (0..count).step_by((count / SAMPLED_LINES) | 1);
    let rows = places(raster.height).map(|y| raster.row(y).to_vec());
    let columns =
        places(raster.width).map(|x| (0..raster.height).map(|y| raster.at(x, y)).collect());
    rows.chain(columns).collect()
}

/// The noise beside edges, which is where ringing is. A clean image is exactly flat in much of that.
fn grain(lines: &[Vec<Pixel>]) -> f32 {
    /// Ringing stays within a block of JPEG, so a stretch of two blocks has it on both sides.
    const STRETCH: usize = 12;
    /// This share of the second differences of normal noise is under about its deviation.
    const QUIET_SHARE: f64 = 0.32;
    /// Ringing is no stronger than this, in levels. Beyond that, small print is being taken for it.
    const MOST_RINGING: f32 = 6.0;
    /// Clipping weakens noise by up to this factor.
    const MOST_CLIPPING: f32 = 3.0;
    let bend = |three: &[Pixel]| {
        let [before, own, after] = [0, 1, 2].map(|index| i32::from(three[index][1]));
        (before - 2 * own + after).unsigned_abs()
    };
    let mut beside_edges = Vec::new();
    let mut elsewhere = Vec::new();
    let mut unclipped = Vec::new();
    for stretch in lines.iter().flat_map(|line| line.chunks(STRETCH)) {
        let is_far = |&pixel: &Pixel| difference(pixel, stretch[0]) > PLAIN_CONTRAST;
        let bends = if stretch.iter().any(is_far) {
            &mut beside_edges
        } else {
            &mut elsewhere
        };
        bends.extend(stretch.windows(3).map(bend));
        let is_unclipped = |pixel: &Pixel| !matches!(pixel[1], 0 | u8::MAX);
        if stretch.iter().all(is_unclipped) {
            unclipped.extend(stretch.windows(3).map(bend));
        }
    }
    let [beside_edges, elsewhere, unclipped] = [beside_edges, elsewhere, unclipped]
        .map(|bends| quantile(bends, QUIET_SHARE).unwrap_or(0) as f32);
    // White paper cuts off half of its noise, which is then stronger on the ink.
    let elsewhere = unclipped.clamp(elsewhere, MOST_CLIPPING * elsewhere);
    // Fine detail is no noise. Noise beside edges shows a little elsewhere too, unless it is slight.
    let ringing = (3.0 + 4.0 * elsewhere).min(MOST_RINGING);
    beside_edges.min(ringing).max(elsewhere)
}

/// The width of the sharper edges. Those that a line crosses at a slant look wider than they are.
fn blur(lines: &[Vec<Pixel>], grain: f32) -> f64 {
    const SHARPER_SHARE: f64 = 0.3;
    /// Widths are sorted as whole numbers of this part of a pixel.
    const STEPS: u32 = 16;
    /// An edge ends where its steps fall under this part of the steepest.
    const TAIL: u32 = 6;
    let least_step = (3.0 + 4.0 * grain) as u32;
    let mut widths = Vec::new();
    for line in lines {
        let steps: Vec<u32> = line
            .windows(2)
            .map(|pair| difference(pair[0], pair[1]).into())
            .collect();
        let mut first = 0;
        while let Some(offset) = steps[first..].iter().position(|&step| step >= least_step) {
            let mut peak = first + offset;
            while steps.get(peak + 1).is_some_and(|&next| next > steps[peak]) {
                peak += 1;
            }
            let is_on_edge = |step: &&u32| TAIL * **step >= steps[peak];
            let start = peak
                - steps[first..peak]
                    .iter()
                    .rev()
                    .take_while(is_on_edge)
                    .count();
            let end = peak + steps[peak..].iter().take_while(is_on_edge).count();
            let contrast = difference(line[start], line[end]);
            let steepest = steps[start..end].iter().copied().fold(1, u32::max);
            if contrast >= PLAIN_CONTRAST {
                widths.push(STEPS * u32::from(contrast) / steepest);
            }
            first = end;
        }
    }
    quantile(widths, SHARPER_SHARE)
        .map_or(1.0, |width| f64::from(width.max(STEPS)) / f64::from(STEPS))
}

/// The share of an image over which the colour keeps changing, for further than any edge is wide.
pub(super) fn shaded_share(raster: &Raster, quality: Quality) -> f64 {
    /// The steps of a gradient are within this factor of each other.
    const ALIKE: i32 = 4;
    let spacing = quality.reach() + 1;
    let least_step = 1 + quality.grain as i32;
    // An edge that runs nearly along a line is a gradient on that, but not on the lines beside it.
    let is_shaded = |pixel: &dyn Fn(usize, usize) -> Pixel| {
        (0..3).all(|line| {
            let pixels = [0, 1, 2, 3].map(|step| pixel(step * spacing, line * spacing));
            (0..4).any(|channel| {
                let mut steps = [0, 1, 2].map(|step| {
                    i32::from(pixels[step + 1][channel]) - i32::from(pixels[step][channel])
                });
                steps = steps.map(|step| step * steps[0].signum());
                steps.sort_unstable();
                steps[0] >= least_step && ALIKE * steps[0] >= steps[2]
            })
        })
    };
    let at = |x, y| {
        if quality.is_clean() {
            raster.at(x, y)
        } else {
            raster.mean_round(x, y)
        }
    };
    let places = |count: usize| (0..count).step_by(spacing.max(count / SAMPLED_LINES / 2));
    let (mut shaded, mut all) = (0, 0);
    for y in places(raster.height) {
        for x in places(raster.width) {
            let across = is_shaded(&|along, aside| at(x + along, y + aside));
            shaded += u32::from(across || is_shaded(&|along, aside| at(x + aside, y + along)));
            all += 1;
        }
    }
    f64::from(shaded) / f64::from(all)
}

fn quantile(mut values: Vec<u32>, share: f64) -> Option<u32> {
    let index = (share * values.len() as f64) as usize;
    (index < values.len()).then(|| *values.select_nth_unstable(index).1)
}
