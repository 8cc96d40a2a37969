//! Undoing an enlargement that has repeated each pixel.

use crate::base::math;
use crate::edges::raster::Raster;

/// Under this factor, a row that is repeated here and there could be chance.
const LEAST_FACTOR: f64 = 1.4;

/// The image with one pixel for each of its blocks, if it is made of blocks.
pub(super) fn undone(raster: &Raster) -> Option<Raster> {
    let Raster { width, height, .. } = *raster;
    let new_rows: Vec<usize> = (1..height)
        .filter(|&y| raster.row(y) != raster.row(y - 1))
        .collect();
    if new_rows.len() as f64 * LEAST_FACTOR > height as f64 {
        return None;
    }
    let mut is_new = vec![false; width];
    for &y in [0].iter().chain(&new_rows) {
        for (is_new, pair) in is_new[1..].iter_mut().zip(raster.row(y).windows(2)) {
            *is_new |= pair[0] != pair[1];
        }
    }
    let new_columns: Vec<usize> = (1..width).filter(|&x| is_new[x]).collect();

    let most_rows = (height as f64 / LEAST_FACTOR) as usize;
    let (columns, rows) = (new_rows.len() + 1..=most_rows).find_map(|rows| {
        let columns = ((width * rows + height / 2) / height).max(1);
        (are_on_lattice(&new_rows, height, rows) && are_on_lattice(&new_columns, width, columns))
            .then_some((columns, rows))
    })?;
    Some(Raster::from_fn(columns, rows, |x, y| {
        raster.at(
            (2 * x + 1) * width / (2 * columns),
            (2 * y + 1) * height / (2 * rows),
        )
    }))
}

/// Whether some places along a side are where so many equal blocks meet.
fn are_on_lattice(places: &[usize], side: usize, blocks: usize) -> bool {
    /// Blocks of a fractional size fit a few places by luck. This is the most chance of that.
    const LUCK: f64 = 1e-6;
    if side.is_multiple_of(blocks) {
        return places
            .iter()
            .all(|place| place.is_multiple_of(side / blocks));
    }
    // Programs take each new pixel from under its corner or from under its middle.
    let starts_block = |place: usize, halves: usize| {
        let [before, own] = [place - 1, place].map(|pixel| (2 * pixel + halves) * blocks);
        // One that falls exactly between two blocks may be taken from either.
        own / (2 * side) >= before.div_ceil(2 * side)
    };
    (0..2).any(|halves| {
        let chance = || {
            (1..side)
                .filter(|&place| starts_block(place, halves))
                .count() as f64
                / (side - 1) as f64
        };
        places.iter().all(|&place| starts_block(place, halves))
            && math::power(chance(), places.len() as u32) < LUCK
    })
}
