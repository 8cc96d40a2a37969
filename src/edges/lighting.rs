//! Evening out the light on a scan or a photograph of a page.
//!
//! The image is cut into cells, and the lighter pixels of each are taken for its paper. Paper changes
//! by small steps from cell to cell, where ink and flat colours change all at once or not at all.

use crate::edges::quality::Quality;
use crate::edges::raster::{Pixel, Raster};
use crate::edges::tone::brightness;

/// The larger side has so many cells, unless they would be under this many pixels wide.
const CELLS: usize = 40;
const SMALLEST_CELL: usize = 8;
/// Paper changes by at most this share of its brightness from one cell to the next.
const LARGEST_STEP: f32 = 0.06;

/// Red, green and blue.
type Light = [f32; 3];

struct Cells {
    side: usize,
    columns: usize,
    rows: usize,
    lights: Vec<Light>,
}

/// Makes the paper of an opaque image one colour, if it is unevenly lit. Returns whether it was.
pub(super) fn even_out(raster: &mut Raster, quality: Quality) -> bool {
    if has_even_ground(raster) {
        return false;
    }
    let mut cells = Cells::new(raster);
    let is_paper = cells.paper();
    let mut paper: Vec<Light> = (0..is_paper.len())
        .filter(|&cell| is_paper[cell])
        .map(|cell| cells.lights[cell])
        .collect();
    paper.sort_by(|a, b| brightness(*a).total_cmp(&brightness(*b)));
    if 2 * paper.len() < is_paper.len() || !is_uneven(&paper, quality) || !raster.is_opaque() {
        return false;
    }
    cells.fill_from(is_paper);
    let target = paper[paper.len() * 9 / 10];
    for (y, row) in raster.pixels.chunks_mut(raster.width).enumerate() {
        let in_column = |column: usize| {
            cells.between(y, cells.rows, |row| {
                cells.lights[row * cells.columns + column]
            })
        };
        let lights: Vec<Light> = (0..cells.columns).map(in_column).collect();
        for (x, pixel) in row.iter_mut().enumerate() {
            let light = cells.between(x, cells.columns, |column| lights[column]);
            for channel in 0..3 {
                let gain = (target[channel] + 1.0) / (light[channel].max(0.0) + 1.0);
                pixel[channel] = (f32::from(pixel[channel]) * gain + 0.5) as u8;
            }
        }
    }
    true
}

/// Whether much of an image has exactly one colour, as uneven paper never has. This spares the search.
fn has_even_ground(raster: &Raster) -> bool {
    const SIDE: usize = 12;
    let sample = |index: usize| {
        raster.at(
            index % SIDE * raster.width / (SIDE - 1),
            index / SIDE * raster.height / (SIDE - 1),
        )
    };
    let mut samples: Vec<Pixel> = (0..SIDE * SIDE).map(sample).collect();
    samples.sort_unstable();
    samples
        .chunk_by(|a, b| a == b)
        .any(|alike| 2 * alike.len() > samples.len())
}

/// Whether cells of paper, from dark to light, pass through every shade, and stay paper.
fn is_uneven(paper: &[Light], quality: Quality) -> bool {
    /// Darker paper than this share of the lightest is a gradient that somebody drew.
    const DARKEST: f32 = 0.3;
    /// Shade dims all three channels within this factor of each other. A drawn gradient may change its hue.
    const MOST_TINT: f32 = 1.35;
    const PARTS: usize = 20;
    let shades: Vec<f32> = (1..PARTS)
        .map(|part| brightness(paper[paper.len() * part / PARTS]))
        .collect();
    let (dark, light) = (shades[0], shades[shades.len() - 1]);
    let rises = shades
        .windows(2)
        .filter(|pair| pair[1] - pair[0] > 0.2)
        .count();
    let [shaded, lit] = [1, PARTS - 1].map(|part| paper[paper.len() * part / PARTS]);
    let mut gains = [0, 1, 2].map(|channel| (lit[channel] + 1.0) / (shaded[channel] + 1.0));
    gains.sort_by(f32::total_cmp);
    light - dark > 3.0 + quality.grain
        && dark > DARKEST * light
        && 3 * rises > PARTS
        && gains[2] < MOST_TINT * gains[0]
}

impl Cells {
    fn new(raster: &Raster) -> Self {
        let side = (raster.width.max(raster.height) / CELLS).max(SMALLEST_CELL);
        let (columns, rows) = (raster.width.div_ceil(side), raster.height.div_ceil(side));
        let light = |cell: usize| {
            const SAMPLES: usize = SMALLEST_CELL * SMALLEST_CELL;
            let mut samples: [Pixel; SAMPLES] = std::array::from_fn(|index| {
                raster.at(
                    cell % columns * side + index % SMALLEST_CELL * side / SMALLEST_CELL,
                    cell / columns * side + index / SMALLEST_CELL * side / SMALLEST_CELL,
                )
            });
            samples.sort_unstable_by_key(|&[red, green, blue, _]| (green, red, blue));
            // Ink may cover half of the cell, and the very lightest pixels are noise.
            let lighter = &samples[SAMPLES / 2..SAMPLES * 7 / 8];
            [0, 1, 2].map(|channel| {
                let sum: f32 = lighter.iter().map(|pixel| f32::from(pixel[channel])).sum();
                sum / lighter.len() as f32
            })
        };
        Self {
            side,
            columns,
            rows,
            lights: (0..columns * rows).map(light).collect(),
        }
    }

    fn beside(&self, cell: usize) -> impl Iterator<Item = usize> + use<> {
        let (column, row) = (cell % self.columns, cell / self.columns);
        [
            (column > 0).then(|| cell - 1),
            (column + 1 < self.columns).then_some(cell + 1),
            (row > 0).then(|| cell - self.columns),
            (row + 1 < self.rows).then_some(cell + self.columns),
        ]
        .into_iter()
        .flatten()
    }

    /// The largest set of cells that small steps connect.
    fn paper(&self) -> Vec<bool> {
        let mut is_seen = vec![false; self.lights.len()];
        let mut largest = Vec::new();
        for first in 0..self.lights.len() {
            if std::mem::replace(&mut is_seen[first], true) {
                continue;
            }
            let mut cells = vec![first];
            let mut done = 0;
            while let Some(&cell) = cells.get(done) {
                let own = self.lights[cell];
                for other in self.beside(cell) {
                    let steps = own
                        .iter()
                        .zip(self.lights[other])
                        .map(|(a, b)| (a - b).abs());
                    if !is_seen[other]
                        && steps.fold(0.0, f32::max) <= LARGEST_STEP * brightness(own)
                    {
                        is_seen[other] = true;
                        cells.push(other);
                    }
                }
                done += 1;
            }
            if cells.len() > largest.len() {
                largest = cells;
            }
        }
        let mut is_paper = vec![false; self.lights.len()];
        for cell in largest {
            is_paper[cell] = true;
        }
        is_paper
    }

    /// Gives the other cells the light that the paper round them has, and smooths the whole a little.
    fn fill_from(&mut self, is_paper: Vec<bool>) {
        /// Each round takes a cell towards its neighbours. This many carry light across the image.
        const ROUNDS: usize = 10 * CELLS;
        /// A cell of paper holds to its own light as to so many neighbours.
        const FIRMNESS: f32 = 6.0;
        let own = self.lights.clone();
        for _ in 0..ROUNDS {
            for cell in 0..own.len() {
                let mut weight = if is_paper[cell] { FIRMNESS } else { 0.0 };
                let mut sum = own[cell].map(|value| value * weight);
                for other in self.beside(cell) {
                    for (total, value) in sum.iter_mut().zip(self.lights[other]) {
                        *total += value;
                    }
                    weight += 1.0;
                }
                self.lights[cell] = sum.map(|total| total / weight);
            }
        }
    }

    /// The light at a pixel along a line of so many cells: between their middles, and on beyond them.
    fn between(&self, pixel: usize, count: usize, light: impl Fn(usize) -> Light) -> Light {
        let place = (pixel as f32 + 0.5) / self.side as f32 - 0.5;
        let first = (place as usize).min(count.saturating_sub(2));
        let (from, to) = (light(first), light((first + 1).min(count - 1)));
        let share = place - first as f32;
        std::array::from_fn(|channel| from[channel] + share * (to[channel] - from[channel]))
    }
}
