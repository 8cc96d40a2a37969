//! Mirror symmetry of a ring, about an upright or a level axis.

use kurbo::{CubicBez, Point, Vec2};

use crate::fit::chain::knot::Axis;
use crate::fit::legs::{Course, Leg, Pencil};
use crate::fit::recovery::trace::Trace;
use crate::fit::recovery::whole::Blob;
use crate::geometry::cubic;

/// Two sides that are further apart than this many allowances cannot both be near one drawing.
const MOST_APART: f64 = 1.7;
/// Nor are they the same drawing under noise if their mean squared distance is over this.
const MOST_MEAN_SQUARE: f64 = 0.25;
/// A knot within this many tolerances of the axis is on it.
const ON_AXIS: f64 = 1.0;
/// A handle on the axis within this slope of square to it belongs to a smooth join.
const NEARLY_SQUARE: f64 = 0.2;

/// An axis in the source's coordinates.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mirror {
    axis: Axis,
    offset: f64,
}

/// What a mirror makes of a ring.
struct Folding {
    /// The midpoint of each target and its twin's image.
    targets: Vec<Point>,
    /// The image of each point, with the vertex that it lands beside.
    images: Vec<(isize, Point)>,
}

/// Finds the mirrors of a ring, and moves its targets to the mean of its two sides for each.
pub(super) fn fold(trace: &mut Trace, pencil: &Pencil) -> Vec<Mirror> {
    let mut mirrors = Vec::new();
    let Some(blob) = Blob::of(trace) else {
        return mirrors;
    };
    for axis in [Axis::Upright, Axis::Level] {
        // Midway between two grid lines, an axis still takes grid points to grid points.
        let offset =
            pencil.round_length(2.0 * axis.offset(pencil.frame.to_source(blob.centre))) / 2.0;
        let local = Mirror {
            axis,
            offset: axis.offset(pencil.frame.to_local(Point::new(offset, offset))),
        };
        if let Some(Folding { targets, images }) = local.folding(trace) {
            trace.targets = targets;
            trace.add_images(images);
            mirrors.push(Mirror { axis, offset });
        }
    }
    mirrors
}

impl Mirror {
    fn image(self, mut point: Point) -> Point {
        *self.axis.across(&mut point) = 2.0 * self.offset - self.axis.offset(point);
        point
    }

    fn side(self, point: Point) -> f64 {
        self.axis.offset(point) - self.offset
    }

    fn on_axis(self, mut point: Point) -> Point {
        *self.axis.across(&mut point) = self.offset;
        point
    }

    /// The ring folded about the axis, if every target has a twin.
    fn folding(self, trace: &Trace) -> Option<Folding> {
        /// The twin is within so many edges of the vertex nearest to it.
        const EDGES: isize = 2;
        let first = self.image(trace.target(0));
        let distance = |vertex: isize| trace.target(vertex).distance_squared(first);
        let mut twin = (0..trace.edges()).min_by(|&a, &b| distance(a).total_cmp(&distance(b)))?;

        let mut targets = Vec::with_capacity(trace.targets.len());
        let mut images = Vec::new();
        let mut squares = 0.0;
        for vertex in 0..trace.edges() {
            // The twins run the other way round.
            let image = self.image(trace.target(vertex));
            twin = trace.walk_towards(image, twin, [twin - trace.edges() / 4, twin + 1]);
            let nearest = trace.nearest_target(image, twin, EDGES);
            let apart = nearest.distance(image) / trace.allowance(vertex);
            if apart > MOST_APART {
                return None;
            }
            squares += apart * apart * trace.length_between(vertex, vertex + 1);
            targets.push(self.image(nearest.midpoint(image)));
            images.push((twin, self.image(trace.point(vertex))));
        }
        targets.push(targets[0]);
        (squares <= MOST_MEAN_SQUARE * trace.length()).then_some(Folding { targets, images })
    }

    /// The legs of a ring that are on one `side` of the axis, ±1, and their image.
    pub(super) fn complete(self, legs: &[Leg], side: f64, pencil: &Pencil) -> Option<Vec<Leg>> {
        let is_inside = |point: Point| self.side(point) * side > 0.0;
        let count = legs.len();
        let entering = legs
            .iter()
            .position(|leg| !is_inside(leg.from) && is_inside(leg.to))?;
        let inner = (1..count)
            .take_while(|step| is_inside(legs[(entering + step) % count].to))
            .count();
        let leaving = legs[(entering + inner + 1) % count];
        let mut half: Vec<Leg> = (1..=inner)
            .map(|step| legs[(entering + step) % count])
            .collect();

        // The start is dealt with as the end of the half that is travelled backwards.
        let reverse = |legs: &mut [Leg]| {
            legs.reverse();
            for leg in legs {
                *leg = leg.reversed_under(|point| point);
            }
        };
        let last_bridge = self.end_half(&mut half, leaving, pencil);
        reverse(&mut half);
        let first_bridge = self.end_half(
            &mut half,
            legs[entering].reversed_under(|point| point),
            pencil,
        );
        reverse(&mut half);

        let image = |point: Point| {
            if self.side(point) == 0.0 {
                point
            } else {
                pencil.tidy(self.image(point))
            }
        };
        let mut ring = half.clone();
        ring.extend(last_bridge);
        ring.extend(half.iter().rev().map(|leg| leg.reversed_under(image)));
        ring.extend(first_bridge.map(|leg| leg.reversed_under(|point| point)));
        (ring.len() >= 2).then_some(ring)
    }

    /// Ends a half at the axis, given the leg that leaves it for the other side. Returns the leg that
    /// bridges the axis, if the ring has no knot there.
    fn end_half(self, half: &mut Vec<Leg>, leaving: Leg, pencil: &Pencil) -> Option<Leg> {
        let near = ON_AXIS * pencil.frame.unit;
        let from_side = self.side(leaving.from).abs();
        let to_side = self.side(leaving.to).abs();
        let is_even = (from_side - to_side).abs() < from_side.min(to_side);
        if !is_even && to_side < near.min(from_side) {
            half.push(self.ended_on_axis(leaving));
            return None;
        }
        if !is_even
            && from_side < near
            && let Some(last) = half.last_mut()
        {
            *last = self.ended_on_axis(*last);
            return None;
        }

        let image = |point: Point| pencil.tidy(self.image(point));
        let course = match leaving.course {
            Course::Line => Course::Line,
            Course::Arc { middle, radius } => Course::Arc {
                middle: self.on_axis(middle),
                radius,
            },
            Course::Cubic(first, _) if (from_side - to_side).abs() < near => {
                Course::Cubic(first, image(first))
            }
            Course::Cubic(first, second) => {
                let head = self.up_to_axis(CubicBez::new(leaving.from, first, second, leaving.to));
                let course =
                    Course::Cubic(pencil.sharpened().round(head.p1), pencil.round(head.p2));
                half.push(self.ended_on_axis(Leg {
                    from: head.p0,
                    course,
                    to: pencil.round(head.p3),
                }));
                return None;
            }
        };
        Some(Leg {
            from: leaving.from,
            course,
            to: image(leaving.from),
        })
    }

    /// The part of a cubic before it crosses the axis.
    fn up_to_axis(self, curve: CubicBez) -> CubicBez {
        const HALVINGS: usize = 30;
        let mut low = 0.0;
        let mut high = 1.0;
        for _ in 0..HALVINGS {
            let middle = (low + high) / 2.0;
            if self.side(cubic::split(&curve, middle).0.p3) * self.side(curve.p0) > 0.0 {
                low = middle;
            } else {
                high = middle;
            }
        }
        cubic::split(&curve, high).0
    }

    /// A leg with its end moved on to the axis. A curve that arrives nearly square does so exactly.
    fn ended_on_axis(self, mut leg: Leg) -> Leg {
        leg.to = self.on_axis(leg.to);
        if let Course::Cubic(_, second) = &mut leg.course {
            let handle: Vec2 = leg.to - *second;
            let along_axis = self.on_axis(*second).distance(leg.to);
            if along_axis < NEARLY_SQUARE * handle.hypot() {
                let across = self.axis.offset(*second);
                *second = leg.to;
                *self.axis.across(second) = across;
            }
        }
        leg
    }
}
