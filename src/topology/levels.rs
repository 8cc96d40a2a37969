//! The exactly level and upright parts of a glyph, which a refit has to keep where they are.
//!
//! Letters line up on baselines and heights, and a stem is as wide as its neighbours. An error there that
//! is well within the tolerance still shows, once the text is hinted. So both ends of such an edge, and
//! each round extreme, become cuts.
//!
//! A tracer's staircase and a flattened curve have level lines too. Those are told from drawn edges by
//! what is beside them, and count only where they are the top of a curve.

use kurbo::{ParamCurve, PathSeg, Point, Vec2};

use crate::geometry::cone::Cone;
use crate::geometry::contour::Contour;
use crate::geometry::cubic;
use crate::topology::cut::{Cut, Cuts};

/// What is beside a flat is judged at this many tolerances from it, to see through noise. No shorter flat
/// is an edge.
const SIDE: f64 = 8.0;
/// A flat of this many tolerances is an edge whatever is beside it. Rounding a curve's points to the grid
/// flattens far less than that.
const LONG_EDGE: f64 = 100.0;
/// A line of up to this many tolerances may be a step of a flattened curve.
const LONGEST_STEP: f64 = 25.0;
/// The outline makes a corner at the end of a flat if it turns by more than this there, in radians.
const CORNER_TURN: f64 = 0.5;
/// An extreme is one where the outline falls away by this many tolerances on both sides.
const DEPTH: f64 = 2.0;
/// The search beside a flat ends after this many segments, which keeps the work linear.
const MOST_STEPS: usize = 64;
/// A tangent that is held is held to this, in radians, so a handle stays on its line when it is rounded.
const HELD: f64 = 1e-4;

/// Lines in a row along one axis, or just a vertex at which two curves are along it.
struct Flat {
    /// Its first and last vertex. They count on past the end of the ring.
    from: usize,
    to: usize,
    /// Of length one, in the direction of travel.
    axis: Vec2,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Departure {
    Corner,
    /// A curve that starts along the flat.
    Curve,
    /// Lines that turn away gradually.
    Gradual,
}

/// The cuts that keep a closed contour's level and upright edges and extremes.
pub(super) fn cuts(contour: &Contour, tolerance: f64) -> Cuts {
    let segments = contour.segments();
    let mut cuts = Cuts::new();
    if !contour.is_closed() || segments.len() < 2 {
        return cuts;
    }
    let ring = Surroundings {
        segments,
        tolerance,
    };
    for flat in flats(segments) {
        let held = Some(Cone {
            axis: flat.axis,
            half_angle: HELD,
        });
        let length = ring.vertex(flat.from).distance(ring.vertex(flat.to)) / tolerance;
        let before = departure(ring.before(&flat), -flat.axis, tolerance);
        let after = departure(ring.after(&flat), flat.axis, tolerance);
        let has_firm_end = before != Departure::Gradual || after != Departure::Gradual;
        if length >= LONG_EDGE || length >= SIDE && has_firm_end {
            let beside = |departure: Departure| {
                if departure == Departure::Corner {
                    None
                } else {
                    held
                }
            };
            let flat = ring.trimmed(flat, before, after);
            let start = cuts.entry(flat.from % segments.len()).or_default();
            start.arriving = start.arriving.or(beside(before));
            start.leaving = held;
            let end = cuts.entry(flat.to % segments.len()).or_default();
            end.arriving = held;
            end.leaving = end.leaving.or(beside(after));
        } else if before != Departure::Corner
            && after != Departure::Corner
            && ring.is_extreme(&flat)
        {
            let middle = flat.from.midpoint(flat.to) % segments.len();
            cuts.entry(middle).or_insert(Cut {
                arriving: held,
                leaving: held,
            });
        }
    }
    cuts
}

/// The axis along which a segment starts, if any.
fn starting_axis(segment: &PathSeg) -> Option<Vec2> {
    let tangent = cubic::leaving(&cubic::raise(segment))?;
    (tangent.x == 0.0 || tangent.y == 0.0).then_some(tangent.round())
}

fn is_line(segment: &PathSeg) -> bool {
    matches!(segment, PathSeg::Line(_))
}

fn flats(segments: &[PathSeg]) -> Vec<Flat> {
    let count = segments.len();
    let is_line_along = |index: usize, axis: Vec2| {
        let segment = &segments[index % count];
        is_line(segment) && starting_axis(segment) == Some(axis)
    };
    let mut flats = Vec::new();
    for from in 0..count {
        let Some(axis) = starting_axis(&segments[from]) else {
            continue;
        };
        let before = from + count - 1;
        if is_line_along(before, axis) {
            continue;
        }
        let lines = (from..from + count)
            .take_while(|&index| is_line_along(index, axis))
            .count();
        if lines > 0 || starting_axis(&segments[before % count].reverse()) == Some(-axis) {
            flats.push(Flat {
                from,
                to: from + lines,
                axis,
            });
        }
    }
    flats
}

struct Surroundings<'a> {
    segments: &'a [PathSeg],
    tolerance: f64,
}

impl Surroundings<'_> {
    fn vertex(&self, index: usize) -> Point {
        self.segments[index % self.segments.len()].start()
    }

    /// An edge without the first step of a flattened curve beside it, which rounding has laid flat.
    fn trimmed(&self, mut flat: Flat, before: Departure, after: Departure) -> Flat {
        let is_step = |from: usize| {
            self.vertex(from).distance(self.vertex(from + 1)) <= LONGEST_STEP * self.tolerance
        };
        if before == Departure::Gradual && flat.from + 1 < flat.to && is_step(flat.from) {
            flat.from += 1;
        }
        if after == Departure::Gradual && flat.from + 1 < flat.to && is_step(flat.to - 1) {
            flat.to -= 1;
        }
        flat
    }

    /// The segments that lead away from a flat's start, each turned round.
    fn before(&self, flat: &Flat) -> impl Iterator<Item = PathSeg> {
        let count = self.segments.len();
        let from = flat.from;
        (1..=count.min(MOST_STEPS))
            .map(move |step| self.segments[(from + count - step) % count].reverse())
    }

    fn after(&self, flat: &Flat) -> impl Iterator<Item = PathSeg> {
        let count = self.segments.len();
        (flat.to..flat.to + count.min(MOST_STEPS)).map(move |index| self.segments[index % count])
    }

    /// Whether the outline falls away to one side of a flat at both of its ends, and does not first return.
    fn is_extreme(&self, flat: &Flat) -> bool {
        let origin = self.vertex(flat.from);
        let side = |away: &mut dyn Iterator<Item = PathSeg>| {
            let mut heights = away
                .map(|segment| flat.axis.cross(segment.end() - origin))
                .peekable();
            let side = heights.peek()?.signum();
            let mut depths = heights
                .map(|height| height * side)
                .take_while(|&depth| depth > 0.0);
            depths
                .any(|depth| depth >= DEPTH * self.tolerance)
                .then_some(side)
        };
        let before = side(&mut self.before(flat));
        before.is_some() && before == side(&mut self.after(flat))
    }
}

/// How the segments `away` leave the end of a flat that points along `axis`.
fn departure(away: impl Iterator<Item = PathSeg>, axis: Vec2, tolerance: f64) -> Departure {
    let mut away = away.peekable();
    let Some(&first) = away.peek() else {
        return Departure::Corner;
    };
    if !is_line(&first) {
        return if starting_axis(&first) == Some(axis) {
            Departure::Curve
        } else {
            Departure::Corner
        };
    }
    let mut chords = away.map(|segment| segment.end() - first.start());
    match chords.find(|chord| chord.hypot() >= SIDE * tolerance) {
        Some(chord) if cubic::turn(axis, chord).abs() <= CORNER_TURN => Departure::Gradual,
        _ => Departure::Corner,
    }
}

#[cfg(test)]
mod tests {
    use kurbo::BezPath;

    use super::*;

    fn vertices(data: &str) -> Vec<usize> {
        let contour = &Contour::from_path(&BezPath::from_svg(data).unwrap())[0];
        cuts(contour, 1.0).into_keys().collect()
    }

    #[test]
    fn a_foot_in_many_pieces_is_one_edge_and_a_round_top_is_an_extreme() {
        assert_eq!(
            vertices("M0 0h20h20h20L70 40C60 60 50 70 30 70S0 60 -10 40z"),
            [0, 3, 5]
        );
    }

    #[test]
    fn of_a_staircase_only_the_top_is_kept() {
        assert_eq!(
            vertices("M0 0l20 3h10v1h10v1h10h10v-1h10v-1h10l20 -3L50 -90z"),
            [6]
        );
    }
}
