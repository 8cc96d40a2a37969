//! Knots, and the segments between them.

use kurbo::{CubicBez, Point, Vec2};

use crate::fit::least_squares::handle_lengths;
use crate::geometry::cone::Cone;
use crate::geometry::cubic::{self, unit};

/// A shorter handle, as a share of the chord, would hide a corner inside a smooth join.
const SHORTEST_HANDLE: f64 = 0.08;
/// A longer one, as a share of the chord, is needed only by a loop. A half circle takes two thirds.
const LONGEST_HANDLE: f64 = 1.5;
/// How far along the chord both handles together may reach. A cusp takes two chords or more.
const GREATEST_OVERLAP: f64 = 1.35;

/// The tangent on one side of a knot.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Handle {
    /// The direction of travel, of length one.
    pub(crate) direction: Vec2,
    pub(crate) length: f64,
}

impl Handle {
    pub(crate) fn vector(self) -> Vec2 {
        self.direction * self.length
    }
}

/// What the optimiser may change at a knot, besides the lengths of its handles.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Freedom {
    Free,
    /// The knot stays, and its tangent turns only inside the cone, if there is one.
    Pinned(Option<Cone>),
    /// The knot and its tangent stay.
    Frozen,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Knot {
    pub(crate) at: Point,
    pub(crate) arrive: Handle,
    pub(crate) leave: Handle,
    /// Both handles have one direction.
    pub(crate) is_smooth: bool,
    pub(crate) freedom: Freedom,
    /// A line leaves it, and not a curve.
    pub(crate) starts_line: bool,
}

impl Knot {
    /// A free, smooth knot with a curve after it and handles of no length.
    pub(crate) fn new(at: Point, direction: Vec2) -> Self {
        let handle = Handle {
            direction,
            length: 0.0,
        };
        Self {
            at,
            arrive: handle,
            leave: handle,
            is_smooth: true,
            freedom: Freedom::Free,
            starts_line: false,
        }
    }

    /// The size of the turn at the knot, in radians.
    pub(crate) fn turn(&self) -> f64 {
        cubic::turn(self.arrive.direction, self.leave.direction).abs()
    }

    /// Makes the knot smooth, with the given tangent.
    pub(crate) fn smooth(&mut self, direction: Vec2) {
        self.arrive.direction = direction;
        self.leave.direction = direction;
        self.is_smooth = true;
    }

    /// The cone that holds the knot's tangent, if it has one.
    pub(crate) fn cone(&self) -> Option<Cone> {
        match self.freedom {
            Freedom::Pinned(cone) => cone,
            Freedom::Free | Freedom::Frozen => None,
        }
    }
}

/// The segment between two knots.
#[inline]
pub(crate) fn segment(from: &Knot, to: &Knot) -> CubicBez {
    if from.starts_line {
        return cubic::line(from.at, to.at);
    }
    CubicBez::new(
        from.at,
        from.at + from.leave.vector(),
        to.at - to.arrive.vector(),
        to.at,
    )
}

/// The shortest and longest handle for a chord.
pub(super) fn handle_range(chord: f64) -> (f64, f64) {
    (SHORTEST_HANDLE * chord, LONGEST_HANDLE * chord)
}

/// Restores what a segment asks of its knots: a line's tangents, or a curve's bounds on its handles.
pub(crate) fn conform(from: &mut Knot, to: &mut Knot) {
    let chord = to.at - from.at;
    let length = chord.hypot2().sqrt();
    if from.starts_line {
        let handle = Handle {
            direction: unit(chord).unwrap_or(from.leave.direction),
            length: length / 3.0,
        };
        from.leave = handle;
        to.arrive = handle;
        for knot in [from, to].into_iter().filter(|knot| knot.is_smooth) {
            knot.smooth(handle.direction);
        }
        return;
    }
    let (shortest, longest) = handle_range(length);
    let overlap = (from.leave.vector() + to.arrive.vector()).dot(chord);
    let shrink = if overlap > GREATEST_OVERLAP * length * length {
        GREATEST_OVERLAP * length * length / overlap
    } else {
        1.0
    };
    for handle in [&mut from.leave, &mut to.arrive] {
        handle.length = (handle.length * shrink).max(shortest).min(longest);
    }
}

/// Gives a curve the handle lengths that fit `points` best at their parameters.
pub(crate) fn fit_handles(
    from: &mut Knot,
    to: &mut Knot,
    points: impl Iterator<Item = (Point, f64)>,
) {
    /// A handle under this share of the usual one is a sign of poor parameters, not of the shape.
    const PLAUSIBLE: f64 = 0.3;
    let third = from.at.distance(to.at) / 3.0;
    let lengths = handle_lengths(
        [from.at, to.at],
        [from.leave.direction, to.arrive.direction],
        points,
    );
    [from.leave.length, to.arrive.length] = match lengths {
        Some([first, second]) if first.min(second) > PLAUSIBLE * third => [first, second],
        _ => [third; 2],
    };
}

/// The knot at the parameter `t` of a segment. The outer handles shrink, so the shape stays the same.
pub(crate) fn insert_knot(from: &mut Knot, to: &mut Knot, t: f64) -> Knot {
    let (head, tail) = cubic::split(&segment(from, to), t);
    let mut knot = Knot::new(
        head.p3,
        unit(tail.p1 - head.p2).unwrap_or(from.leave.direction),
    );
    knot.arrive.length = head.p2.distance(head.p3);
    knot.leave.length = tail.p0.distance(tail.p1);
    from.leave.length *= t;
    to.arrive.length *= 1.0 - t;
    knot
}

/// Lengthens the outer handles of two segments that become one, as if it had been cut at `share`.
pub(crate) fn merge_handles(from: &mut Knot, to: &mut Knot, share: f64) {
    from.leave.length /= share;
    to.arrive.length /= 1.0 - share;
}

#[cfg(test)]
mod tests {
    use super::*;

    fn arch() -> [Knot; 2] {
        let mut from = Knot::new(Point::ZERO, Vec2::new(0.0, 1.0));
        let mut to = Knot::new(Point::new(9.0, 0.0), Vec2::new(0.0, -1.0));
        from.leave.length = 5.0;
        to.arrive.length = 4.0;
        [from, to]
    }

    #[test]
    fn merging_undoes_inserting() {
        let [mut from, mut to] = arch();
        insert_knot(&mut from, &mut to, 0.25);
        merge_handles(&mut from, &mut to, 0.25);
        assert_eq!([from, to], arch());
    }

    #[test]
    fn handles_are_kept_within_their_bounds() {
        let [mut from, mut to] = arch();
        from.leave.length = -1.0;
        to.arrive.length = 100.0;
        conform(&mut from, &mut to);
        assert_eq!((from.leave.length, to.arrive.length), handle_range(9.0));
    }
}
