//! The vertices at which a contour is cut into strands, and the tangents that have to hold there.

use std::collections::BTreeMap;

use kurbo::{CubicBez, ParamCurve, Point};

use crate::fit::chain::knot::Cone;
use crate::geometry::contour::Contour;
use crate::geometry::cubic;
use crate::topology::outline::{Outline, Stop};

/// A longer contour is cut into strands of about this many segments, so that threads can share it.
const LONGEST_STRAND: usize = 16_000;
/// A cut leaves a join smooth if the source turns by less than this there, in radians.
const SMOOTH: f64 = 0.05;
/// The two sides of a smooth cut are each held this close to one direction, in radians.
const SMOOTH_CONE: f64 = 0.008;

/// The shortest notch, which the output's grid can still show, and the shortest run beside it, in tolerances.
const NOTCH: (f64, f64) = (0.25, 5.0);

/// The arriving and leaving cones at each of a contour's cuts.
pub(super) type Cuts = BTreeMap<usize, [Option<Cone>; 2]>;
/// The cuts that a contour needs whatever its neighbours are.
pub(super) fn own_cuts(outline: &Outline) -> Cuts {
    let (contour, count) = (&outline.contour, outline.contour.segments().len());
    let mut cuts = Cuts::new();
    if !contour.is_closed() {
        cuts.extend([(0, [None; 2]), (count, [None; 2])]);
    }
    cuts.extend(
        notches(contour, outline.tolerance)
            .flat_map(|segment| [segment, segment + 1])
            .map(|vertex| (wrap(contour, vertex as isize), [None; 2])),
    );
    let parts = count / LONGEST_STRAND;
    for part in (usize::from(!contour.is_closed())..parts).filter(|_| parts > 1) {
        let (vertex, cone) = straightest_near(contour, count / parts * part, outline.tolerance);
        cuts.insert(vertex, [cone; 2]);
    }
    cuts.extend(outline.stops.iter().map(
        |&Stop {
             vertex,
             arriving,
             leaving,
         }| (wrap(contour, vertex as isize), [arriving, leaving]),
    ));
    cuts
}

/// The segments that are shorter than the tolerance, and turn sharply away from a smooth run on both sides.
///
/// Noise comes in crowds, so a lone notch was drawn, and its two corners stay like any others.
fn notches(contour: &Contour, tolerance: f64) -> impl Iterator<Item = usize> {
    let (segments, count) = (contour.segments(), contour.segments().len());
    let is_notch = move |&i: &usize| {
        let length = segments[i].start().distance(segments[i].end()) / tolerance;
        if !(NOTCH.0..1.0).contains(&length) || !contour.is_closed() && (i < 2 || i + 2 >= count) {
            return false;
        }
        let near = [count - 1, 0, 1].map(|offset| cubic::raise(&segments[(i + offset) % count]));
        let is_sharp = |pair: &[CubicBez]| {
            cubic::arriving(&pair[0])
                .zip(cubic::leaving(&pair[1]))
                .is_some_and(|(a, b)| a.dot(b) < 0.5)
        };
        [near[0], near[2]]
            .iter()
            .all(|side| side.p0.distance(side.p3) >= NOTCH.1 * tolerance)
            && near.windows(2).all(is_sharp)
    };
    (0..count).filter(is_notch)
}

/// A vertex soon after `first` where a cut does little harm, and the direction to hold there.
fn straightest_near(contour: &Contour, first: usize, tolerance: f64) -> (usize, Option<Cone>) {
    let segments = contour.segments();
    let sides = |vertex: usize| {
        let at = segments[vertex].start();
        let is_far = |point: &Point| point.distance(at) >= 8.0 * tolerance;
        let before = segments[..vertex]
            .iter()
            .rev()
            .take(1000)
            .map(ParamCurve::start)
            .find(is_far)?;
        let after = segments[vertex..]
            .iter()
            .take(1000)
            .map(ParamCurve::end)
            .find(is_far)?;
        Some((
            vertex,
            cubic::turn(at - before, after - at).abs(),
            cubic::unit(after - before)?,
        ))
    };
    let best = (first..first + 2000)
        .step_by(50)
        .filter_map(sides)
        .min_by(|a, b| a.1.total_cmp(&b.1));
    best.map_or((first, None), |(vertex, turn, axis)| {
        (
            vertex,
            (turn < 0.3).then_some(Cone {
                axis,
                half_angle: SMOOTH_CONE,
            }),
        )
    })
}

pub(super) fn wrap(contour: &Contour, vertex: isize) -> usize {
    if contour.is_closed() {
        vertex.rem_euclid(contour.segments().len().max(1) as isize) as usize
    } else {
        vertex as usize
    }
}

/// The direction to hold at a vertex, if the contour is smooth there.
pub(super) fn smooth_cone(contour: &Contour, vertex: usize) -> Option<Cone> {
    let segments = contour.segments();
    let before = vertex
        .checked_sub(1)
        .or(contour.is_closed().then(|| segments.len() - 1))?;
    let (arriving, leaving) = (
        cubic::arriving(&cubic::raise(&segments[before]))?,
        cubic::leaving(&cubic::raise(segments.get(vertex)?))?,
    );
    let axis = cubic::unit(arriving + leaving)?;
    (cubic::turn(arriving, leaving).abs() < SMOOTH).then_some(Cone {
        axis,
        half_angle: SMOOTH_CONE,
    })
}
