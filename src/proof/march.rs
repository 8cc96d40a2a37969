//! A greedy matching of two chains, and the bound that it proves.
//!
//! Both chains are cut into gentle pieces. Whichever current piece ends first has its end projected
//! on the other, which pairs a part of each; a part may be a mere point, so either side can pause.
//! Travel both parts of a pair at the same parameter, and their difference is itself a cubic, which
//! stays inside the hull of its control vectors. Where that bound is too large, the pair is halved.
//!
//! Projection only steers. However badly it does, the pairs cover both chains in order, so the bound
//! is sound. Every comparison is written to fail on NaN.

use kurbo::{CubicBez, Point};

use crate::geometry::cubic::{self, Polynomial};
use crate::geometry::nearest::{nearest_on_line, refine_foot};

/// Each halving of a pair quarters the slack in its bound, so this is deep enough for any scale.
const MOST_HALVINGS: u32 = 24;
/// A piece round a cusp never becomes gentle, but it soon becomes small.
const MOST_CUTS: usize = 12;

/// A bound of at most `limit` on the Fréchet distance, if the greedy matching proves one.
pub(crate) fn march(
    a: impl IntoIterator<Item = CubicBez>,
    b: impl IntoIterator<Item = CubicBez>,
    limit: f64,
) -> Option<f64> {
    march_unevenly(a.into_iter().map(|curve| (curve, limit)), b)
}

/// As [`march`], with a limit for each segment of the first chain.
pub(crate) fn march_unevenly(
    a: impl Iterator<Item = (CubicBez, f64)>,
    b: impl IntoIterator<Item = CubicBez>,
) -> Option<f64> {
    let mut a = Pieces::new(a)?;
    let first_limit = a.limit;
    let mut b = Pieces::new(b.into_iter().map(|curve| (curve, first_limit)))?;
    let mut proof = Proof {
        limit: 0.0,
        worst: 0.0,
    };
    while !(a.is_done && b.is_done) {
        proof.limit = a.limit * a.limit;
        let (part_a, part_b) = if a.is_done || b.is_done || a.piece.p3 == b.piece.p3 {
            (a.take(1.0), b.take(1.0))
        } else if chord(&a.piece) <= chord(&b.piece) {
            let (short, long) = next_pair(&a.piece, &b.piece, proof.limit);
            (a.take(short), b.take(long))
        } else {
            let (short, long) = next_pair(&b.piece, &a.piece, proof.limit);
            (a.take(long), b.take(short))
        };
        proof.cover(&part_a, &part_b, MOST_HALVINGS)?;
    }
    Some(proof.worst.sqrt())
}

/// A bound on the distance between two cubics at equal parameters.
pub(crate) fn parametric_gap(a: &CubicBez, b: &CubicBez) -> f64 {
    let (a0, a1) = cubic::split(a, 0.5);
    let (b0, b1) = cubic::split(b, 0.5);
    larger(squared_gap(&a0, &b0), squared_gap(&a1, &b1)).sqrt()
}

/// How much of each piece the next pair takes. One of the two is taken whole.
#[inline]
fn next_pair(short: &CubicBez, long: &CubicBez, squared_limit: f64) -> (f64, f64) {
    let (on_long, gap) = project(long, short.p3);
    if on_long > 0.0 && on_long < 1.0 && gap <= squared_limit {
        return (1.0, on_long);
    }
    let (on_short, other_gap) = project(short, long.p3);
    if gap <= other_gap {
        (1.0, on_long)
    } else {
        (on_short, 1.0)
    }
}

/// A parameter of a gentle piece near the foot of `point`, and the squared distance there.
#[inline]
fn project(piece: &CubicBez, point: Point) -> (f64, f64) {
    /// A foot only steers the matching, so a few steps to this precision are enough.
    const SETTLED: f64 = 1e-2;
    const MOST_STEPS: usize = 6;
    let curve = Polynomial::new(piece);
    let mut t = nearest_on_line(piece.p0, piece.p3, point);
    for _ in 0..MOST_STEPS {
        let last = t;
        t = refine_foot(&curve, point, last);
        if (t - last).abs() < SETTLED {
            break;
        }
    }
    (t, curve.at(t).distance_squared(point))
}

#[inline]
fn chord(piece: &CubicBez) -> f64 {
    piece.p0.distance_squared(piece.p3)
}

/// The larger of two numbers, or NaN if either is.
#[inline]
fn larger(a: f64, b: f64) -> f64 {
    if a >= b || a.is_nan() { a } else { b }
}

/// The longest control vector of the two halves of the difference, squared.
#[inline]
fn squared_gap(a: &CubicBez, b: &CubicBez) -> f64 {
    // The first two rows of de Casteljau's construction. The halves' shared end is between the last two.
    let [d0, d1, d2, d3] = [a.p0 - b.p0, a.p1 - b.p1, a.p2 - b.p2, a.p3 - b.p3];
    let [e0, e1, e2] = [(d0 + d1) * 0.5, (d1 + d2) * 0.5, (d2 + d3) * 0.5];
    let f0 = ((e0 + e1) * 0.5).hypot2();
    let f1 = ((e1 + e2) * 0.5).hypot2();
    // Every control vector has a part in `f0` or `f1`, so these two carry any NaN.
    larger(
        larger(f0, f1),
        d0.hypot2()
            .max(d3.hypot2())
            .max(e0.hypot2().max(e2.hypot2())),
    )
}

/// Squared distances: the most allowed, and the most met so far.
struct Proof {
    limit: f64,
    worst: f64,
}

impl Proof {
    fn cover(&mut self, a: &CubicBez, b: &CubicBez, halvings: u32) -> Option<()> {
        let gap = squared_gap(a, b);
        if gap <= self.limit {
            self.worst = self.worst.max(gap);
            return Some(());
        }
        let ends_hold =
            a.p0.distance_squared(b.p0) <= self.limit && a.p3.distance_squared(b.p3) <= self.limit;
        if !ends_hold || halvings == 0 {
            return None;
        }
        let (long, short) = if cubic::polygon_length(a) >= cubic::polygon_length(b) {
            (a, b)
        } else {
            (b, a)
        };
        let (long_head, long_tail) = cubic::split(long, 0.5);
        let (short_head, short_tail) = cubic::split(short, project(short, long_head.p3).0);
        self.cover(&long_head, &short_head, halvings - 1)?;
        self.cover(&long_tail, &short_tail, halvings - 1)
    }
}

/// What is left of a chain. Once it is done, its piece is its last point.
struct Pieces<I> {
    chain: I,
    piece: CubicBez,
    /// The later parts of the current segment, last first.
    waiting: Vec<CubicBez>,
    /// The limit of the current segment.
    limit: f64,
    is_done: bool,
}

impl<I: Iterator<Item = (CubicBez, f64)>> Pieces<I> {
    #[inline]
    fn new(mut chain: I) -> Option<Self> {
        let (piece, limit) = chain.next()?;
        let mut pieces = Self {
            chain,
            piece,
            waiting: Vec::new(),
            limit,
            is_done: false,
        };
        pieces.soften();
        Some(pieces)
    }

    /// Removes the current piece up to the parameter `t`, and returns that part.
    #[inline]
    fn take(&mut self, t: f64) -> CubicBez {
        if t < 1.0 {
            let head;
            (head, self.piece) = cubic::split(&self.piece, t);
            return head;
        }
        let whole = self.piece;
        if let Some(piece) = self.waiting.pop() {
            self.piece = piece;
        } else if let Some((segment, limit)) = self.chain.next() {
            self.piece = segment;
            self.limit = limit;
        } else {
            self.piece = cubic::point(whole.p3);
            self.is_done = true;
            return whole;
        }
        self.soften();
        whole
    }

    /// Halves the piece until it runs so nearly along its chord that a projection has one answer.
    #[inline]
    fn soften(&mut self) {
        /// The squared cosine of about 50°, which lets a quarter circle pass whole.
        const GENTLE: f64 = 0.4;
        while self.waiting.len() < MOST_CUTS {
            let CubicBez { p0, p3, .. } = self.piece;
            let is_gentle = cubic::legs(&self.piece).iter().all(|leg| {
                let along = leg.dot(p3 - p0);
                // A leg under a quarter of the limit cannot mislead the matching, wherever it points.
                16.0 * leg.hypot2() <= self.limit * self.limit
                    || along * along.abs() > GENTLE * leg.hypot2() * chord(&self.piece)
            });
            if is_gentle || !self.piece.is_finite() {
                return;
            }
            let (head, tail) = cubic::split(&self.piece, 0.5);
            self.piece = head;
            self.waiting.push(tail);
        }
    }
}

#[cfg(test)]
mod tests {
    use kurbo::Affine;

    use super::*;

    fn wave() -> CubicBez {
        CubicBez::new((0.0, 0.0), (30.0, 40.0), (60.0, -40.0), (90.0, 0.0))
    }

    #[test]
    fn a_curve_matches_its_own_parts() {
        let (head, tail) = cubic::split(&wave(), 0.3);
        assert!(march([wave()], [head, tail], 0.01).is_some());
    }

    #[test]
    fn the_bound_is_never_under_the_gap_at_an_end() {
        let moved = Affine::translate((0.0, 1.0)) * wave();
        assert_eq!(march([wave()], [moved], 0.99), None);
        assert!((1.0..=1.1).contains(&march([wave()], [moved], 1.1).unwrap()));
    }

    #[test]
    fn nothing_is_proved_of_a_curve_that_is_not_a_number() {
        let broken = CubicBez {
            p1: Point::new(f64::NAN, 0.0),
            ..wave()
        };
        assert_eq!(march([wave()], [broken], 1e9), None);
    }
}
