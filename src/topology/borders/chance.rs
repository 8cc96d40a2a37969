//! Patches of agreement between two layers that were traced apart, which are no borders.
//!
//! Both fills lie on one side of such a patch, so no gap can open there. Treating it as a border
//! would cost a junction at each end.

use kurbo::{CubicBez, ParamCurve, Vec2};

use crate::geometry::cubic;
use crate::topology::borders::track::{Track, control_gap};
use crate::topology::borders::{Border, Match};
use crate::topology::outline::Outline;

/// The two sides' courses are compared this far beyond a patch, in tolerances.
const BEYOND: f64 = 4.0;
/// Layers that share a curve this many tolerances long were drawn so, and the lower must not peep out.
const DRAWN_LENGTH: f64 = 100.0;

/// Whether both fills are on one side of a border, and it is tiny or they go on near each other.
pub(super) fn is_chance(
    border: &Border,
    outlines: &[Outline],
    tracks: &[Track],
    is_outermost: &[bool],
) -> bool {
    let ours = &tracks[border.follower];
    let theirs = &tracks[border.leader];
    let sense = if border.is_reversed() { -1 } else { 1 };
    let are_layers = is_outermost[border.follower]
        && is_outermost[border.leader]
        && ours.area * theirs.area * sense as f64 > 0.0;
    if !are_layers || border.follower_steps() >= ours.curves.len() {
        return false;
    }

    let tolerance = outlines[border.follower].room() * outlines[border.follower].stretch();
    let is_drawn = |curve: CubicBez| {
        let bend = control_gap(&curve, &cubic::line(curve.p0, curve.p3));
        cubic::polygon_length(&curve) >= DRAWN_LENGTH * tolerance && bend > BEYOND * tolerance
    };
    let mut segments = (border.first().follower..border.last().follower)
        .filter_map(|vertex| ours.segment(vertex, 1));
    if segments.any(is_drawn) {
        return false;
    }

    let goes_on = |end: Match, way: isize| {
        let our_course = course(ours, end.follower, way, BEYOND * tolerance);
        let their_course = course(theirs, end.leader, way * sense, BEYOND * tolerance);
        // They are still within a tolerance of each other.
        our_course
            .zip(their_course)
            .is_some_and(|(a, b)| (a - b).hypot() * BEYOND < 1.0)
    };
    border.length < tolerance || goes_on(border.first(), -1) || goes_on(border.last(), 1)
}

/// The direction from a vertex to where the track is first `distance` away from it.
fn course(track: &Track, vertex: isize, way: isize, distance: f64) -> Option<Vec2> {
    /// So many segments are searched, and so many points on the one that gets there.
    const MOST_SEGMENTS: isize = 64;
    const PROBES: u32 = 32;

    let start = track.segment(vertex, way)?.p0;
    let mut curves = (0..MOST_SEGMENTS).map_while(|step| track.segment(vertex + step * way, way));
    let curve = curves.find(|curve| curve.p3.distance(start) >= distance)?;
    let mut points = (1..=PROBES).map(|probe| curve.eval(f64::from(probe) / f64::from(PROBES)));
    cubic::unit(points.find(|point| point.distance(start) >= distance)? - start)
}
