//! One contour of a variable glyph: its points in every layer, and their bound all over the design space.

use kurbo::{CubicBez, PathSeg, QuadBez, Vec2};

use crate::formats::font::variable::rounding;
use crate::formats::font::variable::space::Places;
use crate::geometry::contour::Contour;
use crate::geometry::cubic;
use crate::quadratic::rule;
use crate::quadratic::spline::{Node, Spline};

/// How many more parts than the rule asks for are tried, to make room for rounding.
const MOST_ADDED: usize = 12;

/// A point in every layer.
type Layered = Vec<Vec2>;

/// A segment of the source in every layer, and the control points that stand for it.
struct Segment {
    curves: Vec<CubicBez>,
    controls: Vec<Layered>,
}

/// One contour, converted.
pub(super) struct Ring {
    segments: Vec<Segment>,
    /// Each point's rounded layers, and whether it is on the curve.
    pub(super) points: Vec<(Layered, bool)>,
}

impl Ring {
    pub(super) fn new(layers: &[Contour], places: &Places, tolerance: f64) -> Self {
        let count = layers[0].segments().len();
        let needs_closing = count < 2 || layers.iter().any(|layer| layer.end() != layer.start());
        let mut ring = Self {
            segments: Vec::new(),
            points: Vec::new(),
        };
        for i in 0..count + usize::from(needs_closing) {
            let curves: Vec<CubicBez> = layers
                .iter()
                .map(|layer| {
                    layer
                        .segments()
                        .get(i)
                        .map_or(cubic::line(layer.end(), layer.start()), cubic::raise)
                })
                .collect();
            let ends = [|c: &CubicBez| c.p0, |c: &CubicBez| c.p3].map(|end| {
                rounding::round(
                    &curves
                        .iter()
                        .map(|curve| end(curve).to_vec2())
                        .collect::<Vec<_>>(),
                    places,
                )
            });
            let is_curve = matches!(layers[0].segments().get(i), Some(PathSeg::Cubic(_)));
            let controls = if is_curve {
                controls(&curves, &ends, places, tolerance)
            } else {
                Vec::new()
            };
            ring.points.push((ends[0].clone(), true));
            ring.points
                .extend(controls.iter().map(|control| (control.clone(), false)));
            ring.segments.push(Segment { curves, controls });
        }
        ring
    }

    /// The contour at a place with the given weights of the layers.
    pub(super) fn spline(&self, weights: &[f64]) -> Spline {
        let node = |(layers, is_on_curve): &(Layered, bool)| Node {
            at: layers
                .iter()
                .zip(weights)
                .map(|(&layer, &weight)| layer * weight)
                .sum::<Vec2>()
                .to_point(),
            is_on_curve: *is_on_curve,
        };
        Spline {
            nodes: self.points.iter().map(node).collect(),
            is_closed: true,
        }
    }

    /// The bound for the contour as a reader gets it, with `deltas` for each region.
    pub(super) fn bound(&self, places: &Places, deltas: &[Vec<Vec2>]) -> f64 {
        let point = |i: usize| -> Layered {
            [self.points[i % self.points.len()].0[0]]
                .into_iter()
                .chain(deltas.iter().map(|deltas| deltas[i % self.points.len()]))
                .collect()
        };
        let mut first = 0;
        let gaps = self.segments.iter().map(|segment| {
            let (start, end) = (first, first + segment.controls.len() + 1);
            first = end;
            gap(
                &segment.curves,
                &[point(start), point(end)],
                &(start + 1..end).map(point).collect::<Vec<_>>(),
                places,
            )
        });
        gaps.fold(0.0, f64::max)
    }
}

/// The fewest control points that hold for a cubic everywhere, or else those that come closest.
fn controls(
    curves: &[CubicBez],
    ends: &[Layered; 2],
    places: &Places,
    tolerance: f64,
) -> Vec<Layered> {
    let excess = places.longest(&curves.iter().map(rule::excess_vector).collect::<Vec<_>>());
    // A single control point is on neither tangent, so it is only for a cubic that is a quadratic already.
    let least = if excess < 0.02 {
        1
    } else {
        ((excess / tolerance.max(0.1)).cbrt().ceil() as usize).clamp(2, 64)
    };
    let mut best = (f64::INFINITY, Vec::new());
    for count in least..=least + MOST_ADDED {
        let control = |i: usize| {
            rounding::round(
                &curves
                    .iter()
                    .map(|curve| rule::control(curve, i, count, true).to_vec2())
                    .collect::<Vec<_>>(),
                places,
            )
        };
        let controls: Vec<Layered> = (0..count).map(control).collect();
        let gap = gap(curves, ends, &controls, places);
        if gap <= tolerance {
            return controls;
        } else if gap < 0.97 * best.0 {
            best = (gap, controls);
        }
    }
    best.1
}

/// A bound on the distance at equal parameters between a segment and its quadratics, all over the space.
fn gap(curves: &[CubicBez], ends: &[Layered; 2], controls: &[Layered], places: &Places) -> f64 {
    const PIECES: usize = 4;
    if controls.is_empty() {
        let misses = |end: usize| {
            curves
                .iter()
                .zip(&ends[end])
                .map(|(curve, &at)| [curve.p0, curve.p3][end].to_vec2() - at)
                .collect::<Vec<_>>()
        };
        return places.longest(&misses(0)).max(places.longest(&misses(1)));
    }
    let count = controls.len();
    let mut hull: [Vec<Vec2>; 4 * PIECES] =
        std::array::from_fn(|_| Vec::with_capacity(curves.len()));
    let mut worst: f64 = 0.0;
    for i in 0..count {
        hull.iter_mut().for_each(Vec::clear);
        for (layer, curve) in curves.iter().enumerate() {
            let control = controls[i][layer].to_point();
            let join = |other: Option<&Layered>, end: usize| {
                other.map_or(ends[end][layer].to_point(), |other| {
                    control.midpoint(other[layer].to_point())
                })
            };
            let quad = QuadBez::new(
                join(controls.get(i.wrapping_sub(1)), 0),
                control,
                join(controls.get(i + 1), 1),
            )
            .raise();
            let part = kurbo::ParamCurve::subsegment(
                curve,
                i as f64 / count as f64..(i + 1) as f64 / count as f64,
            );
            let mut rest = CubicBez::new(
                (part.p0 - quad.p0).to_point(),
                (part.p1 - quad.p1).to_point(),
                (part.p2 - quad.p2).to_point(),
                (part.p3 - quad.p3).to_point(),
            );
            for (piece, vectors) in hull.chunks_mut(4).enumerate() {
                let head;
                (head, rest) = cubic::split(&rest, 1.0 / (PIECES - piece) as f64);
                vectors
                    .iter_mut()
                    .zip([head.p0, head.p1, head.p2, head.p3])
                    .for_each(|(layers, point)| layers.push(point.to_vec2()));
            }
        }
        worst = hull
            .iter()
            .map(|vectors| places.longest(vectors))
            .fold(worst, f64::max);
    }
    worst
}
