//! Undoing what a tracer's smoothing has done to a drawing.
//!
//! A trace that looks smooth is a polygon whose corners were rounded off, each by a cubic that
//! reaches equally far towards the corner from both sides. That does two things. It blunts the true
//! corners, and it draws every bend a little inside the true one.

use kurbo::{CubicBez, Point, Vec2};

use crate::fit::noise::Tracing;
use crate::geometry::contour::Contour;
use crate::geometry::cubic;
use crate::geometry::nearest::nearest_on_cubic;

/// How far a trace lies inside the bends of its drawing, in pixels.
///
/// That is about the same whatever their radius, as a tighter bend has shorter edges. A trace that
/// is not rounded goes through the pixels that stand out furthest, so it lies outside.
pub(super) fn shrink(tracing: Tracing) -> f64 {
    const ROUNDED: f64 = 0.21;
    const POLYGON: f64 = -0.25;
    const WOBBLY: f64 = -0.11;
    match tracing {
        Tracing::Rounded => ROUNDED,
        Tracing::Polygon => POLYGON,
        Tracing::Wobbly => WOBBLY,
        Tracing::Shaky | Tracing::Measured => 0.0,
    }
}

/// Whether a trace of curves has a corner at a node. It has rounded off all that it took for none.
pub(super) fn has_left_corner(source: &Contour, node: usize, tracing: Tracing) -> bool {
    /// In radians.
    const LEAST_KINK: f64 = 0.6;
    let is_sharp =
        |[arriving, leaving]: [Vec2; 2]| cubic::turn(arriving, leaving).abs() > LEAST_KINK;
    !matches!(tracing, Tracing::Polygon | Tracing::Shaky)
        && source.tangents_at(node).is_some_and(is_sharp)
}

/// A corner that a cubic has rounded off.
pub(super) struct Apex {
    pub(super) at: Point,
    /// How far it is from the cubic.
    pub(super) gap: f64,
    /// It turns enough to have been drawn as a corner.
    pub(super) is_sharp: bool,
}

impl Apex {
    pub(super) fn of(curve: &CubicBez, allowance: f64) -> Option<Self> {
        /// Smoothing passes this near to a corner. A wider gap is a bend of several edges.
        const WIDEST_GAP: f64 = 1.1;
        /// The gap may take up this share of the allowance.
        const GAP_SHARE: f64 = 0.59;
        /// In radians. A slighter turn is one of the many that make up a bend.
        const LEAST_TURN: f64 = 1.1;
        /// No edge of a bend swings this far aside from its neighbour, so it is a side of the drawing.
        const LEAST_SWING: f64 = 5.5;
        let at = apex_of(curve)?;
        let sides = [at - curve.p0, curve.p3 - at];
        let turn = cubic::turn(sides[0], sides[1]).abs();
        let is_sharp = turn > LEAST_TURN;
        if !is_sharp && sides[0].hypot().max(sides[1].hypot()) * turn < LEAST_SWING {
            return None;
        }
        let gap = nearest_on_cubic(*curve, at).distance;
        (gap < WIDEST_GAP.min(GAP_SHARE * allowance)).then_some(Self { at, gap, is_sharp })
    }
}

/// The corner that a cubic rounds off, if both handles reach the same share of the way to one.
///
/// With that share r, the middle leg is 1 − r times the chord. That holds up better against rounded
/// digits than the crossing of the two handles does.
fn apex_of(curve: &CubicBez) -> Option<Point> {
    /// Rounded digits move the middle leg this far aside.
    const ASIDE: f64 = 0.3;
    /// Shorter handles belong to no rounded corner.
    const LEAST_REACH: f64 = 0.4;
    let chord = curve.p3 - curve.p0;
    let leg = curve.p2 - curve.p1;
    let reach = (1.0 - leg.dot(chord) / chord.hypot2()).min(1.0);
    let is_even = leg.cross(chord).abs() < ASIDE * chord.hypot() && reach > LEAST_REACH;
    let middle = curve.p0.midpoint(curve.p3);
    is_even.then(|| middle + (curve.p1.midpoint(curve.p2) - middle) / reach)
}
