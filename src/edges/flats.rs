//! The pixels that lie inside flat colour, and so are no mixtures.

use crate::edges::quality::Quality;
use crate::edges::raster::Raster;

/// How much flat colour is round a pixel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Flatness {
    None,
    /// Enough to show that it has a known colour. An edge never leaves a whole square of pixels alike.
    Some,
    /// Enough to show a new colour. A thin line between two rows of pixels never leaves so much.
    Ample,
}

/// The flatness of each pixel.
pub(super) fn flatness(raster: &Raster, quality: Quality) -> Vec<Flatness> {
    let Raster { width, height, .. } = *raster;
    let squares = flat_squares(raster, quality.spread() as u8);
    let mut flatness = Vec::with_capacity(width * height);
    for y in 0..height {
        let [above, below] = [y, y + 1].map(|row| &squares[row * (width + 1)..][..=width]);
        flatness.extend(
            above
                .windows(2)
                .zip(below.windows(2))
                .map(|(above, below)| {
                    match u8::from(above[0])
                        + u8::from(above[1])
                        + u8::from(below[0])
                        + u8::from(below[1])
                    {
                        0 => Flatness::None,
                        4 => Flatness::Ample,
                        _ => Flatness::Some,
                    }
                }),
        );
    }
    if quality.is_blurred() {
        return narrowed(&flatness, width);
    }
    flatness
}

/// For each corner of the pixels, whether the four round it are alike. On the frame, those next inside count.
fn flat_squares(raster: &Raster, spread: u8) -> Vec<bool> {
    let Raster { width, height, .. } = *raster;
    let mut squares = Vec::with_capacity((width + 1) * (height + 1));
    let mut ranges = Vec::with_capacity(4 * width);
    for y in 0..=height {
        let below = y.max(1).min(height - 1);
        let [above, below] =
            [below.saturating_sub(1), below].map(|row| raster.row(row).as_flattened());
        let left = above.iter().zip(below);
        let right = above[4..].iter().zip(&below[4..]);
        ranges.clear();
        ranges.extend(
            left.zip(right).map(|((&a, &b), (&c, &d))| {
                a.max(b).max(c).max(d) - a.min(b).min(c).min(d) > spread
            }),
        );
        let inner = ranges.as_chunks::<4>().0;
        let is_flat = |channels: &[bool; 4]| *channels == [false; 4];
        squares.push(inner.first().is_none_or(is_flat));
        squares.extend(inner.iter().map(is_flat));
        squares.push(inner.last().is_none_or(is_flat));
    }
    squares
}

/// The flatness where each degree of it takes one more pixel all round.
fn narrowed(flatness: &[Flatness], width: usize) -> Vec<Flatness> {
    let narrow = |index: usize| {
        let beside = [
            index.wrapping_sub(width),
            index.wrapping_sub(1),
            index + 1,
            index + width,
        ];
        let is_ample = |&other: &usize| {
            flatness
                .get(other)
                .is_none_or(|&other| other == Flatness::Ample)
        };
        match flatness[index] {
            Flatness::Ample if beside.iter().all(is_ample) => Flatness::Ample,
            Flatness::Ample => Flatness::Some,
            _ => Flatness::None,
        }
    };
    (0..flatness.len()).map(narrow).collect()
}
