//! The segments of a drawn contour, each with what it may be merged into.

use kurbo::{CubicBez, PathSeg, Point, Vec2};

use crate::geometry::circular;
use crate::geometry::cone::Cone;
use crate::geometry::cubic::{self, unit};
use crate::geometry::sample::stray;

/// A curve within this share of its allowance of its chord is a line that was written as a curve.
const STRAIGHT: f64 = 0.05;
/// A segment shorter than this, in allowances, is a slip of the pen, and its direction means nothing.
const SPECK: f64 = 0.5;
/// A line at least this long, in allowances, was meant to be straight.
const SHORTEST_SIDE: f64 = 8.0;
/// A cubic is a circular arc if its handles are within this share of an arc's,
const ROUND: f64 = 0.02;
/// and was meant as one if the cosine of half of its turn is under this: it turns by 70° or more.
const WELL_ROUND: f64 = 0.82;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum PartKind {
    /// It is too short to see.
    Speck,
    /// A line that is too short to be a side.
    Stub,
    /// It can only become part of a longer line.
    Side,
    Curve,
    /// A cubic that follows a circle. It can only become part of an arc.
    Round,
    /// It stands for part of an arc in the source, which stays.
    Arc,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Part {
    pub(super) curve: CubicBez,
    pub(super) kind: PartKind,
    /// How far it may move.
    pub(super) allowance: f64,
}

impl Part {
    pub(super) fn new(segment: &PathSeg, allowance: f64) -> Self {
        let curve = cubic::raise(segment);
        let length = cubic::polygon_length(&curve);
        let kind = if length < SPECK * allowance {
            PartKind::Speck
        } else if circular::is_arc(segment) {
            PartKind::Arc
        } else if stray(curve.p0, &[curve.p1, curve.p2], curve.p3) > STRAIGHT * allowance {
            if is_round(&curve) {
                PartKind::Round
            } else {
                PartKind::Curve
            }
        } else if length < SHORTEST_SIDE * allowance {
            PartKind::Stub
        } else {
            PartKind::Side
        };
        Self {
            curve,
            kind,
            allowance,
        }
    }

    pub(super) fn is_straight(&self) -> bool {
        matches!(self.kind, PartKind::Speck | PartKind::Stub | PartKind::Side)
    }

    /// Whether it may become part of any cubic.
    pub(super) fn is_pliant(&self) -> bool {
        matches!(
            self.kind,
            PartKind::Speck | PartKind::Stub | PartKind::Curve
        )
    }
}

/// Where a stretch starts or ends.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tip {
    pub(super) at: Point,
    /// The direction of travel there.
    pub(super) direction: Vec2,
    /// The directions allowed, unless the tip is a corner.
    pub(super) cone: Option<Cone>,
}

/// An arc that leaves its chord c at the angle α has the handles 2c / 3(1 + cos α).
fn is_round(curve: &CubicBez) -> bool {
    let chord = curve.p3 - curve.p0;
    let [first, _, last] = cubic::legs(curve);
    let is_of_arc = |handle: Vec2| {
        let cosine = unit(handle)?.dot(unit(chord)?);
        let wanted = 2.0 * chord.hypot() / (3.0 * (1.0 + cosine));
        Some(cosine < WELL_ROUND && (handle.hypot() - wanted).abs() < ROUND * wanted)
    };
    let are_equal = (first.hypot() - last.hypot()).abs() < ROUND * first.hypot();
    let bend_one_way = chord.cross(first) * chord.cross(last) < 0.0;
    are_equal && bend_one_way && is_of_arc(first) == Some(true) && is_of_arc(last) == Some(true)
}
