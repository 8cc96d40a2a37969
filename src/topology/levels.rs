//! The exactly level and upright parts of a glyph, which a refit has to keep where they are.
//!
//! Letters line up on baselines and heights, and a stem is as wide as its neighbours. An error there that
//! is well within the tolerance still shows, once the text is hinted. So both ends of such an edge, and
//! each smooth extreme, become cuts.

use kurbo::{ParamCurve, PathSeg, Vec2};

use crate::fit::chain::knot::Cone;
use crate::geometry::contour::Contour;
use crate::geometry::cubic;
use crate::topology::cuts::{Cut, Cuts};

/// A tracer's staircase has level edges too, but its risers are short. An edge was drawn if it and its
/// neighbours are this many tolerances long.
const FIRM_SIDE: f64 = 8.0;
/// An edge of this many tolerances was drawn whatever is beside it. Rounding a curve's points to the grid
/// flattens far less than that.
const LONG_EDGE: f64 = 100.0;
/// A neighbour that turns by less than this from an edge, in radians, runs into it smoothly.
const SMOOTH_TURN: f64 = 0.2;
/// A tangent that is held is held to this, in radians, so a handle stays on its line when it is rounded.
const HELD: f64 = 1e-4;

/// The cuts that keep a closed contour's level and upright edges and extremes.
pub(super) fn cuts(contour: &Contour, tolerance: f64) -> Cuts {
    let segments = contour.segments();
    let count = segments.len();
    let mut cuts = Cuts::new();
    if !contour.is_closed() || count < 2 {
        return cuts;
    }
    let at = |index: usize| &segments[index % count];
    let is_edge: Vec<bool> = (0..count)
        .map(|index| is_drawn_edge([at(index + count - 1), at(index), at(index + 1)], tolerance))
        .collect();
    for vertex in 0..count {
        let Some([arriving, leaving]) = contour.tangents_at(vertex) else {
            continue;
        };
        let before = (vertex + count - 1) % count;
        let is_smooth = cubic::turn(arriving, leaving).abs() < SMOOTH_TURN;
        let cut = if is_edge[before] || is_edge[vertex] {
            let axis = if is_edge[before] { arriving } else { leaving };
            let side = |is_edge: bool, tangent: Vec2| match is_edge {
                true => held(tangent),
                false if is_smooth => held(axis),
                false => None,
            };
            Cut {
                arriving: side(is_edge[before], arriving),
                leaving: side(is_edge[vertex], leaving),
            }
        } else if is_smooth
            && is_on_axis(arriving)
            && is_on_axis(leaving)
            && is_extreme(at(before), at(vertex), leaving, tolerance)
        {
            Cut {
                arriving: held(arriving),
                leaving: held(leaving),
            }
        } else {
            continue;
        };
        cuts.insert(vertex, cut);
    }
    cuts
}

fn held(axis: Vec2) -> Option<Cone> {
    Some(Cone {
        axis,
        half_angle: HELD,
    })
}

fn is_on_axis(direction: Vec2) -> bool {
    (direction.x == 0.0) != (direction.y == 0.0)
}

fn is_line(segment: &PathSeg) -> bool {
    matches!(segment, PathSeg::Line(_))
}

fn chord(segment: &PathSeg) -> Vec2 {
    segment.end() - segment.start()
}

fn is_drawn_edge([before, edge, after]: [&PathSeg; 3], tolerance: f64) -> bool {
    if !is_line(edge) || !is_on_axis(chord(edge)) {
        return false;
    }
    let is_long =
        |segment: &PathSeg, tolerances: f64| chord(segment).hypot() >= tolerances * tolerance;
    // A line that goes on in much the same direction is the next step of a flattened curve.
    let is_firm = |side: &PathSeg| {
        let is_flattened =
            is_line(side) && cubic::turn(chord(edge), chord(side)).abs() < 2.0 * SMOOTH_TURN;
        is_long(side, FIRM_SIDE) && !is_flattened
    };
    is_long(edge, LONG_EDGE) || is_long(edge, FIRM_SIDE) && (is_firm(before) || is_firm(after))
}

/// Whether two curves that meet along `axis` both fall away to one side, by more than noise would.
fn is_extreme(before: &PathSeg, after: &PathSeg, axis: Vec2, tolerance: f64) -> bool {
    let rise = axis.cross(chord(before));
    let fall = -axis.cross(chord(after));
    !is_line(before)
        && !is_line(after)
        && rise * fall > 0.0
        && rise.abs().max(fall.abs()) > tolerance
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
    fn a_foot_and_a_round_top_are_cut_but_a_staircase_is_not() {
        assert_eq!(
            vertices("M0 0H60L70 40C60 60 50 70 30 70S0 60 -10 40z"),
            [0, 1, 3]
        );
        assert_eq!(vertices("M0 0h20v2h20v2h20L30 90z"), [0, 1, 4, 5]);
    }
}
