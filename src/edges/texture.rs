//! Signs that an image was made with no antialiasing: few colours, stairs and dithering.

use foldhash::HashMap;

use crate::edges::raster::{Pixel, Raster, difference};
use crate::edges::tone::Tone;

/// How the pixels along some rows differ from their neighbours.
#[derive(Default)]
pub(super) struct Texture {
    all: usize,
    /// They differ from the one before.
    changes: usize,
    /// They stand out from both.
    dots: usize,
}

impl Texture {
    pub(super) fn of(raster: &Raster) -> Self {
        const ROWS: usize = 48;
        /// In levels.
        const STANDS_OUT: u8 = 30;
        let mut texture = Self::default();
        for y in (0..raster.height).step_by((raster.height / ROWS) | 1) {
            texture.all += raster.width;
            for three in raster
                .row(y)
                .windows(3)
                .filter(|three| three[0] != three[1])
            {
                let step = difference(three[0], three[1]).min(difference(three[1], three[2]));
                texture.changes += 1;
                texture.dots +=
                    usize::from(step >= STANDS_OUT && difference(three[0], three[2]) < step / 2);
            }
        }
        texture
    }

    /// Even small print has far fewer dots.
    pub(super) fn is_dithered(&self) -> bool {
        12 * self.dots > self.all
    }

    /// Whether its runs of one colour are only a few pixels long.
    pub(super) fn is_busy(&self) -> bool {
        10 * self.changes > self.all
    }
}

/// Whether a fair share of the level edges of an image are steps of a single pixel.
pub(super) fn has_stairs(raster: &Raster) -> bool {
    let (mut steps, mut all) = (0, 0);
    for y in 1..raster.height {
        let pairs = raster.row(y - 1).iter().zip(raster.row(y));
        let differs: Vec<bool> = pairs.map(|(above, below)| above != below).collect();
        for edge in differs.chunk_by(|a, b| a == b).filter(|run| run[0]) {
            steps += usize::from(edge.len() == 1);
            all += 1;
        }
    }
    10 * steps > all
}

/// The colours of an image that has no antialiasing.
///
/// Such an image has few colours, and most of those are not just met on the way between two others.
pub(super) fn hard_colours(raster: &Raster) -> Option<Vec<Pixel>> {
    const MOST_COLOURS: usize = 64;
    let mut counts: HashMap<Pixel, [usize; 2]> = HashMap::default();
    for y in 0..raster.height {
        let mut x = 0;
        for run in raster.row(y).chunk_by(|a, b| a == b) {
            let [all, blends] = counts.entry(run[0]).or_default();
            *all += run.len();
            // Its middle stands for the run.
            *blends += run.len() * usize::from(is_blend(raster, x + run.len() / 2, y));
            x += run.len();
        }
        if counts.len() > MOST_COLOURS {
            return None;
        }
    }
    let blends = counts
        .values()
        .filter(|[all, blends]| 2 * blends > *all)
        .count();
    let mut colours: Vec<_> = counts.into_keys().collect();
    colours.sort_unstable();
    (4 * blends < colours.len()).then_some(colours)
}

/// Whether most of some colours have a twin, as the shades of grey in a grainy scan do. An artist's have none.
pub(super) fn are_grain(colours: &[Pixel]) -> bool {
    let has_twin = |&&own: &&Pixel| colours.iter().any(|&other| difference(own, other) == 1);
    2 * colours.iter().filter(has_twin).count() > colours.len()
}

/// Whether a pixel is a mixture of two neighbours that lie opposite each other.
fn is_blend(raster: &Raster, x: usize, y: usize) -> bool {
    /// In levels.
    const ROUNDING: f32 = 3.0;
    let own = raster.at(x, y);
    let tone = |pixel| Tone::of(pixel, 1.0);
    let is_between = |[before, after]: [Pixel; 2]| {
        let share = tone(own).share_between(tone(before), tone(after));
        let mixture = Tone::mixed([tone(before), tone(after)], [1.0 - share, share]);
        (0.0..1.0).contains(&share) && mixture.distance(tone(own)) < ROUNDING
    };
    let [left, above] = [x, y].map(|place| place.saturating_sub(1));
    let opposites = [
        [raster.at(left, y), raster.at(x + 1, y)],
        [raster.at(x, above), raster.at(x, y + 1)],
        [raster.at(left, above), raster.at(x + 1, y + 1)],
        [raster.at(left, y + 1), raster.at(x + 1, above)],
    ];
    opposites
        .into_iter()
        .filter(|pair| !pair.contains(&own))
        .any(is_between)
}
