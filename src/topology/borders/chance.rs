//! Stretches along which two layers nearly agree, and which are no borders.
//!
//! Both fills lie on one side of such a stretch, so no gap can open there. Treating a patch of chance
//! as a border would cost a junction at each end, and treating a rim as one would erase it.

use kurbo::{CubicBez, ParamCurve, Vec2};

use crate::geometry::cubic;
use crate::topology::borders::border::{Border, Match};
use crate::topology::borders::track::{Track, control_gap};
use crate::topology::outline::Outline;

/// The two sides' courses are compared this far beyond a patch, in tolerances.
const BEYOND: f64 = 4.0;
/// Layers that share a curve this many tolerances long were drawn so, and the lower must not peep out.
const DRAWN_LENGTH: f64 = 100.0;

/// Whether one layer keeps to one side of another all along. Rounding would put it on both.
pub(super) fn is_rim(border: &Border, tracks: &[Track]) -> bool {
    /// It takes so many vertices to tell, and this share of their gaps has to be to one side.
    const FEWEST: usize = 8;
    const ONE_SIDED: f64 = 0.95;
    let [ours, theirs] = [border.follower, border.leader].map(|side| &tracks[side]);
    let sense = if border.is_reversed() { -1 } else { 1 };
    if 2 * border.exact_steps > border.matches.len()
        || border.matches.len() < FEWEST
        || ours.area * theirs.area * sense as f64 <= 0.0
    {
        return false;
    }
    let (mut signed, mut all) = (0.0, 0.0);
    for pair in &border.matches {
        if let (Some(own), Some(other)) = (
            ours.segment(pair.follower, 1),
            theirs.segment(pair.leader, sense),
        ) {
            let gap = cubic::leaving(&own)
                .unwrap_or_default()
                .cross(other.p0 - own.p0);
            signed += gap;
            all += gap.abs();
        }
    }
    signed.abs() > ONE_SIDED * all
}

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
