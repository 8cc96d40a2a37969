//! Rows of short cubics, merged into one for each quadrant that they turn through.
//!
//! Outlining a stroke leaves many cubics where an artist would draw one from each extreme to the next.
//! Nothing here is trusted: the result is proved afterwards.

use kurbo::{CubicBez, ParamCurve, ParamCurveExtrema, PathSeg, Point};

use crate::geometry::contour::Contour;
use crate::geometry::cubic;
use crate::geometry::nearest::nearest_on_cubic;

/// A join that turns by less than this many radians is smooth. Icons have only three decimals, so few are exact.
const SMOOTH_TURN: f64 = 0.03;

/// An extreme this close to the end of a cubic, in its parameter, is taken to be at the end.
const NEAR_END: f64 = 0.02;

/// A segment that is shorter than this many times the reach is only what a crossing has left.
const CRUMB_REACHES: f64 = 2.0;

/// A closed contour with fewer cubics, which stays within about `reach` of it.
pub(crate) fn merge_quadrants(ring: &Contour, reach: f64) -> Contour {
    let mut pieces = Vec::new();
    let mut pending = 0.0;
    for segment in ring.segments() {
        // A crumb is left out, and the next piece then starts where it did.
        pending += cubic::polygon_length(&cubic::raise(segment));
        if pending > CRUMB_REACHES * reach {
            cut_at_extremes(*segment, &mut pieces);
            pending = 0.0;
        }
    }
    let count = pieces.len();
    let Some(first) =
        (0..count).find(|&index| !continues(&pieces[(index + count - 1) % count], &pieces[index]))
    else {
        return ring.clone();
    };
    pieces.rotate_left(first);

    let mut merged = Contour::at(pieces[0].start());
    for row in pieces.chunk_by(continues) {
        append_merged(row, reach, &mut merged);
    }
    merged.closed_exactly(true)
}

fn cut_at_extremes(segment: PathSeg, pieces: &mut Vec<PathSeg>) {
    let mut start = 0.0;
    for t in segment.extrema() {
        if t > start + NEAR_END && t < 1.0 - NEAR_END {
            pieces.push(segment.subsegment(start..t));
            start = t;
        }
    }
    pieces.push(if start == 0.0 {
        segment
    } else {
        segment.subsegment(start..1.0)
    });
}

/// Whether one cubic runs on smoothly from another, in the same quadrant.
fn continues(before: &PathSeg, after: &PathSeg) -> bool {
    let (PathSeg::Cubic(before), PathSeg::Cubic(after)) = (before, after) else {
        return false;
    };
    let quadrant = |curve: &CubicBez| [curve.p3.x > curve.p0.x, curve.p3.y > curve.p0.y];
    let tangents = cubic::arriving(before).zip(cubic::leaving(after));
    quadrant(before) == quadrant(after)
        && tangents.is_some_and(|(from, to)| cubic::turn(from, to).abs() < SMOOTH_TURN)
}

fn append_merged(row: &[PathSeg], reach: f64, merged: &mut Contour) {
    if row.len() == 1 {
        merged.extend([row[0]]);
    } else if let Some(curve) = one_cubic(row, reach) {
        merged.extend([curve.into()]);
    } else {
        let (head, tail) = row.split_at(row.len() / 2);
        append_merged(head, reach, merged);
        append_merged(tail, reach, merged);
    }
}

/// The cubic with a row's ends and end tangents whose middle is the row's, if it is within `reach` of the row.
///
/// With handles a and b along the tangents u and v, its middle is 3/8 (a u − b v) from that of its chord.
/// For an arc of a circle, this gives the usual handles.
fn one_cubic(row: &[PathSeg], reach: f64) -> Option<CubicBez> {
    let first = cubic::raise(row.first()?);
    let last = cubic::raise(row.last()?);
    let leaving = cubic::leaving(&first)?;
    let arriving = cubic::arriving(&last)?;
    let bulge = (middle(row) - first.p0.midpoint(last.p3)) * (8.0 / 3.0);
    let handles =
        [bulge.cross(arriving), bulge.cross(leaving)].map(|share| share / leaving.cross(arriving));

    let chord = first.p0.distance(last.p3);
    // A row that is nearly straight does not tell its handles.
    let is_sound = handles.iter().all(|handle| (0.0..chord).contains(handle));
    let [a, b] = if is_sound { handles } else { [chord / 3.0; 2] };
    let curve = CubicBez::new(
        first.p0,
        first.p0 + leaving * a,
        last.p3 - arriving * b,
        last.p3,
    );
    let is_near = |piece: &PathSeg| {
        [0.3, 0.8]
            .into_iter()
            .all(|t| nearest_on_cubic(curve, piece.eval(t)).distance <= reach)
    };
    row.iter().all(is_near).then_some(curve)
}

/// The point that is about half way along a row.
fn middle(row: &[PathSeg]) -> Point {
    let chord = |piece: &PathSeg| piece.start().distance(piece.end());
    let mut rest = row.iter().map(chord).sum::<f64>() / 2.0;
    for piece in row {
        if rest < chord(piece) {
            return piece.eval(rest / chord(piece));
        }
        rest -= chord(piece);
    }
    row[0].start()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::subpath::{Arc, PathCommand, Subpath};

    #[test]
    fn a_circle_of_many_cubics_becomes_four_between_its_extremes() {
        let arc = Arc {
            radii: (100.0, 100.0).into(),
            degrees: 0.0,
            is_large: true,
            sweeps: true,
        };
        let ends = [Point::new(-60.0, -80.0), Point::new(60.0, 80.0)];
        let circle = Subpath {
            start: ends[1],
            commands: ends.map(|end| PathCommand::Arc(arc, end)).into(),
            is_closed: true,
        };
        let merged = merge_quadrants(circle.contour(1e-6).outline(), 0.1);
        assert_eq!(merged.segments().len(), 4);
        for segment in merged.segments() {
            assert!(segment.end().x.abs().min(segment.end().y.abs()) < 0.5);
            assert!((segment.eval(0.2).to_vec2().length() - 100.0).abs() < 0.1);
        }
    }
}
