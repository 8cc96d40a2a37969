//! A hash of what a glyph draws, by which two readings of it are compared.

use kurbo::Point;

use crate::geometry::contour::{Contour, control_points};
use crate::proof::space::Region;

/// No coordinate is written more finely than one part in this many of a unit, which single precision holds.
pub(super) const FINEST_GRID: f64 = 256.0;

/// 2⁶⁴ over the golden ratio, which spreads the bits of a word well.
const MIXER: u64 = 0x9e37_79b9_7f4a_7c15;

/// A hash of a glyph's segments or of its tuples, whatever their order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Fingerprint(u64);

impl Fingerprint {
    pub(super) fn of(contours: &[Contour]) -> Self {
        let mut fingerprint = Self::default();
        for segment in contours.iter().flat_map(Contour::segments) {
            fingerprint.add_segment(control_points(segment));
        }
        fingerprint
    }

    fn add(&mut self, words: impl Iterator<Item = i64>) {
        let mix = |hash: u64, word: i64| (hash.rotate_left(23) ^ word as u64).wrapping_mul(MIXER);
        self.0 = self.0.wrapping_add(words.fold(1, mix).rotate_left(31));
    }

    /// Readers differ over segments of no length, so those do not count.
    pub(super) fn add_segment(&mut self, points: impl IntoIterator<Item = Point>) {
        let mut buffer = [Point::ZERO; 4];
        let mut count = 0;
        for point in points {
            buffer[count] = point;
            count += 1;
        }
        let points = &buffer[..count];
        if points.iter().any(|&point| point != points[0]) {
            let coordinates = points.iter().flat_map(|point| [point.x, point.y]);
            self.add(coordinates.map(|coordinate| (coordinate * FINEST_GRID) as i64));
        }
    }

    /// Adds a region's stored deltas, each after the number of its point.
    pub(super) fn add_tuple(
        &mut self,
        region: &Region,
        deltas: impl Iterator<Item = (usize, [i32; 2])>,
    ) {
        let tents = region
            .0
            .iter()
            .flat_map(|tent| [tent.start, tent.peak, tent.end].map(i64::from));
        let deltas = deltas.flat_map(|(point, [x, y])| [point as i64, x.into(), y.into()]);
        self.add(tents.chain(deltas));
    }
}
