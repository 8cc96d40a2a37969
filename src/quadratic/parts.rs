//! The segments of a source, how they join, and the tangents that their quadratics have to keep.

use kurbo::{CubicBez, PathSeg, Point, Vec2};

use crate::geometry::contour::Contour;
use crate::geometry::cubic::{self, turn};
use crate::quadratic::rail::{Rail, Rails};
use crate::quadratic::{Request, Target, rule, snap};

/// A join that turns by less than this, in radians, is meant to be smooth: about 3°.
const SMOOTH: f64 = 0.052;
/// How far rounding may turn a smooth join, as the tangent of an angle: about 4° in a glyph, whose
/// grid is coarse, and 1° in a path.
const PLAY: [f64; 2] = [0.075, 0.017];

/// A segment of the source, and the rails at its ends.
#[derive(Clone, Copy, Debug)]
pub(super) struct Part {
    pub(super) curve: CubicBez,
    pub(super) is_line: bool,
    /// About how many quadratics it needs.
    pub(super) need: f64,
    pub(super) rails: Rails,
    /// How it joins the part before it.
    pub(super) joint: Joint,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Joint {
    /// The point stays.
    Fixed,
    /// A smooth extreme between two curves.
    Extreme,
    /// Any other smooth join between two curves.
    Smooth,
}

pub(super) fn parts(source: &Contour, request: &Request) -> Vec<Part> {
    let part = |segment: &PathSeg| {
        let curve = cubic::raise(segment);
        let chord = curve.p3 - curve.p0;
        let is_on_chord = |point: Point| {
            chord.cross(point - curve.p0).powi(2) <= 1e-6 * chord.hypot2()
                && (0.0..=chord.hypot2()).contains(&chord.dot(point - curve.p0))
        };
        let is_line = matches!(segment, PathSeg::Line(_))
            || chord != Vec2::ZERO && is_on_chord(curve.p1) && is_on_chord(curve.p2);
        let need = if is_line {
            0.0
        } else {
            rule::exact_parts(&curve, request.tolerance.max(0.3)).max(0.3)
        };
        cubic::leaving(&curve).map(|_| Part {
            curve,
            is_line,
            need,
            rails: [None; 2],
            joint: Joint::Fixed,
        })
    };
    let mut parts: Vec<Part> = source.segments().iter().filter_map(part).collect();
    let count = parts.len();
    for i in 0..count + usize::from(!source.is_closed() && count > 0) {
        let before = i.checked_sub(1).or(source.is_closed().then(|| count - 1));
        let (rails, join) = junction(before.map(|i| &parts[i]), parts.get(i), request.target);
        if let Some(before) = before {
            parts[before].rails[1] = rails[0];
        }
        if let Some(part) = parts.get_mut(i) {
            (part.rails[0], part.joint) = (rails[1], join);
        }
    }
    // A path's start may place dashes and markers. A glyph may start at any point that stays.
    if source.is_closed() && request.target == Target::Glyph {
        let first = [Joint::Fixed, Joint::Extreme]
            .iter()
            .find_map(|&join| parts.iter().position(|part| part.joint == join));
        parts.rotate_left(first.unwrap_or(0));
    }
    parts
}

/// The rails on the arriving and leaving sides of a vertex, and what kind of join it is.
fn junction(
    before: Option<&Part>,
    after: Option<&Part>,
    target: Target,
) -> ([Option<Rail>; 2], Joint) {
    let Some(at) = after
        .map(|part| part.curve.p0)
        .or(before.map(|part| part.curve.p3))
    else {
        return ([None; 2], Joint::Fixed);
    };
    let tangents = [
        before.and_then(|part| cubic::arriving(&part.curve)),
        after.and_then(|part| cubic::leaving(&part.curve)),
    ];
    let axis = |v: Vec2| (v.x.abs().min(v.y.abs()) < 1e-7).then(|| v.round());
    let play = PLAY[usize::from(target == Target::Path)];
    let rail = |side: usize, direction: Vec2, play: f64| Rail {
        origin: snap(at),
        direction: if side == 0 { -direction } else { direction },
        play,
    };
    let (Some(before), Some(after), [Some(arriving), Some(leaving)]) = (before, after, tangents)
    else {
        return (
            [0, 1].map(|side| tangents[side].map(|tangent| rail(side, tangent, play / 2.0))),
            Joint::Fixed,
        );
    };
    let axes = [axis(arriving), axis(leaving)];
    if turn(arriving, leaving).abs() >= SMOOTH {
        return (
            [0, 1].map(|side| axes[side].map(|axis| rail(side, axis, 0.0))),
            Joint::Fixed,
        );
    }
    let line = [before, after]
        .into_iter()
        .find(|part| part.is_line)
        .and_then(|part| cubic::unit(snap(part.curve.p3) - snap(part.curve.p0)));
    let (direction, play) = match (axes[0].or(axes[1]), line) {
        (Some(axis), _) => (axis, 0.0),
        (None, Some(line)) => (line, play),
        (None, None) => ((arriving + leaving).normalize(), play / 2.0),
    };
    let join = match play > 0.0 {
        _ if before.is_line || after.is_line || target == Target::GlyphWithPoints => Joint::Fixed,
        true => Joint::Smooth,
        false => Joint::Extreme,
    };
    ([0, 1].map(|side| Some(rail(side, direction, play))), join)
}
