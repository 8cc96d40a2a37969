//! The vertices at which a contour is cut into strands, and the tangents that have to hold there.

use kurbo::{CubicBez, ParamCurve, Point};

use crate::geometry::contour::Contour;
use crate::geometry::cubic;
use crate::topology::cut::{Cut, Cuts};
use crate::topology::levels;
use crate::topology::outline::Outline;

/// A longer contour is cut into strands of about this many segments, so that threads can share it.
const LONGEST_STRAND: usize = 16_000;
/// The shortest notch that the output's grid can still show, in tolerances.
const SHORTEST_NOTCH: f64 = 0.25;
/// The shortest run beside a notch, in tolerances.
const NOTCH_SIDE: f64 = 5.0;
/// A notch turns by more than the angle with this cosine, 60°, at both ends.
const NOTCH_COSINE: f64 = 0.5;

/// The cuts that a contour needs whatever its neighbours are.
pub(super) fn own_cuts(outline: &Outline) -> Cuts {
    let contour = outline.contour();
    let (mut cuts, stops) = rayon::join(
        || cuts_for_shape(outline),
        || outline.pen.stops(contour, outline.tolerance),
    );
    for stop in stops {
        let cut = Cut {
            arriving: stop.arriving,
            leaving: stop.leaving,
        };
        cuts.insert(wrap(contour, stop.vertex as isize), cut);
    }
    cuts
}

/// The cuts that a contour needs however it is painted.
fn cuts_for_shape(outline: &Outline) -> Cuts {
    let contour = outline.contour();
    let count = contour.segments().len();
    let mut cuts = Cuts::new();
    if !contour.is_closed() {
        cuts.insert(0, Cut::default());
        cuts.insert(count, Cut::default());
    }
    for segment in 0..count {
        if outline.trace.is_none() && is_notch(contour, segment, outline.room()) {
            cuts.insert(segment, Cut::default());
            cuts.insert(wrap(contour, segment as isize + 1), Cut::default());
        }
    }
    if outline.keeps_levels {
        cuts.extend(levels::cuts(contour, outline.room()));
    }
    let parts = count / LONGEST_STRAND;
    if parts > 1 {
        for part in usize::from(!contour.is_closed())..parts {
            let (vertex, cut) = harmless_cut(contour, count / parts * part, outline.room());
            cuts.insert(vertex, cut);
        }
    }
    cuts
}

/// Whether a segment is shorter than the tolerance, and turns sharply from a long run on both sides.
///
/// Noise comes in crowds, so a lone notch was drawn, and its two corners stay like any others.
fn is_notch(contour: &Contour, index: usize, tolerance: f64) -> bool {
    let segments = contour.segments();
    let count = segments.len();
    let length = segments[index].start().distance(segments[index].end()) / tolerance;
    let is_near_end = !contour.is_closed() && (index < 2 || index + 2 >= count);
    if is_near_end || !(SHORTEST_NOTCH..1.0).contains(&length) {
        return false;
    }
    let [before, notch, after] =
        [count - 1, 0, 1].map(|offset| cubic::raise(&segments[(index + offset) % count]));
    let is_long = |side: &CubicBez| side.p0.distance(side.p3) >= NOTCH_SIDE * tolerance;
    let is_sharp = |a: &CubicBez, b: &CubicBez| match (cubic::arriving(a), cubic::leaving(b)) {
        (Some(arriving), Some(leaving)) => arriving.dot(leaving) < NOTCH_COSINE,
        _ => false,
    };
    is_long(&before) && is_long(&after) && is_sharp(&before, &notch) && is_sharp(&notch, &after)
}

/// The straightest of some vertices soon after `first`, and the cut to make there.
fn harmless_cut(contour: &Contour, first: usize, tolerance: f64) -> (usize, Cut) {
    /// So many vertices are looked at, this far apart.
    const CANDIDATES: usize = 40;
    const STRIDE: usize = 50;
    /// Directions are taken over this many tolerances, to see through noise.
    const SIDE: f64 = 8.0;
    /// A vertex is passed over if that takes more segments than this.
    const MOST_STEPS: usize = 1000;
    /// Up to this turn, in radians, the cut is held smooth.
    const GENTLE: f64 = 0.3;

    let segments = contour.segments();
    let mut best = (first, Cut::default());
    let mut least_turn = f64::INFINITY;
    for vertex in (first..).step_by(STRIDE).take(CANDIDATES) {
        let at = segments[vertex].start();
        let is_far = |point: &Point| point.distance(at) >= SIDE * tolerance;
        let before = segments[..vertex]
            .iter()
            .rev()
            .take(MOST_STEPS)
            .map(ParamCurve::start)
            .find(is_far);
        let after = segments[vertex..]
            .iter()
            .take(MOST_STEPS)
            .map(ParamCurve::end)
            .find(is_far);
        let (Some(before), Some(after)) = (before, after) else {
            continue;
        };
        let turn = cubic::turn(at - before, after - at).abs();
        if turn < least_turn {
            least_turn = turn;
            let cut = if turn < GENTLE {
                Cut::along(after - before)
            } else {
                Cut::default()
            };
            best = (vertex, cut);
        }
    }
    best
}

/// The vertex at a count that may have gone round a ring.
pub(super) fn wrap(contour: &Contour, count: isize) -> usize {
    if contour.is_closed() {
        count.rem_euclid(contour.segments().len().max(1) as isize) as usize
    } else {
        count as usize
    }
}
