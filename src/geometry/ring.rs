//! Indices that go on counting round a ring.

/// How many whole times round a ring of `count` an index is.
///
/// Nearly all are within one, which needs no division.
#[inline]
pub(crate) fn laps(index: isize, count: isize) -> isize {
    if (0..count).contains(&index) {
        0
    } else if (-count..0).contains(&index) {
        -1
    } else if (count..2 * count).contains(&index) {
        1
    } else {
        index.div_euclid(count)
    }
}
