//! Rounding lines, arcs and cubics to few digits, so that they stay level, smooth and round.

use std::f64::consts::{FRAC_PI_2, PI};

use kurbo::{CubicBez, Line, ParamCurve, PathSeg, Point, QuadBez, Vec2};

use crate::base::math;
use crate::geometry::circular;
use crate::geometry::contour::Contour;
use crate::geometry::cubic;
use crate::geometry::decimal::Decimals;
use crate::geometry::segment::{Segment, SegmentKind};
use crate::geometry::subpath::{Arc, PathCommand, Subpath};

/// A number gets up to so many more digits than the grid has, where a direction depends on them.
const MOST_EXTRA_DIGITS: u8 = 3;

/// How segments become a contour with few digits.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rounding {
    pub(crate) grid: Option<Decimals>,
    /// How far the segments may be from their source. Rounding takes a small share of that.
    pub(crate) allowance: f64,
    /// Arcs will be written as arcs.
    pub(crate) keeps_arcs: bool,
    /// A number loses its last digit if that moves it by no more than this.
    pub(crate) snap: f64,
}

impl Rounding {
    pub(crate) fn point(&self, point: Point) -> Point {
        self.grid.map_or(point, |grid| self.point_on(grid, point))
    }

    pub(crate) fn length(&self, length: f64) -> f64 {
        self.grid.map_or(length, |grid| self.value_on(grid, length))
    }

    fn point_on(&self, grid: Decimals, point: Point) -> Point {
        Point::new(self.value_on(grid, point.x), self.value_on(grid, point.y))
    }

    fn value_on(&self, grid: Decimals, value: f64) -> f64 {
        let shorter = grid.coarser().round(value);
        if (shorter - value).abs() <= self.snap {
            shorter
        } else {
            grid.round(value)
        }
    }

    /// The rounded contour. The ends of an open one stay as they are.
    pub(crate) fn contour(&self, segments: &[Segment], is_closed: bool) -> Option<Contour> {
        /// The cubics that stand for an arc are this close to it, in allowances.
        const ARC_ACCURACY: f64 = 0.01;
        let segments = self.writable(segments);
        let knots = self.knots(&segments, is_closed)?;
        let command = |(segment, ends): (&Segment, &[Point])| match segment.course {
            SegmentKind::Line => PathCommand::Line(ends[1]),
            SegmentKind::Arc { turn, radius } => {
                PathCommand::Arc(self.arc(segment, [ends[0], ends[1]], turn, radius), ends[1])
            }
            SegmentKind::Cubic(first, second) => PathCommand::Cubic(
                self.handle(ends[0], first - segment.from),
                self.handle(ends[1], second - segment.to),
                ends[1],
            ),
        };
        let subpath = Subpath {
            start: knots[0],
            commands: segments.iter().zip(knots.windows(2)).map(command).collect(),
            is_closed,
        };
        Some(
            subpath
                .contour(ARC_ACCURACY * self.allowance)
                .into_outline(),
        )
    }

    /// The segments with each arc in a form that will be drawn truly.
    fn writable(&self, segments: &[Segment]) -> Vec<Segment> {
        /// A cubic quarter circle is off by this share of its radius, and by the sixth power of its turn.
        const QUARTER_ERROR: f64 = 2.8e-4;
        /// Cubics may be off by this share of the allowance.
        const CUBIC_SHARE: f64 = 0.35;
        /// One cubic may stand for a little more than a quarter.
        const WIDEST: f64 = 1.15 * FRAC_PI_2;
        /// An arc is a line if it turns by under so many radians, and rises by under this share of the allowance.
        const FLAT: f64 = 0.02;
        let mut writable = Vec::with_capacity(segments.len());
        for &segment in segments {
            match segment.course {
                SegmentKind::Arc { turn, .. }
                    if segment.from.distance(segment.to) * turn.abs() / 8.0
                        < FLAT * self.allowance
                        && turn.abs() < FLAT =>
                {
                    writable.push(Segment {
                        course: SegmentKind::Line,
                        ..segment
                    });
                }
                SegmentKind::Arc { turn, radius } if !self.keeps_arcs => {
                    let room = CUBIC_SHARE * self.allowance / (QUARTER_ERROR * radius);
                    let widest = WIDEST.min(FRAC_PI_2 * math::cbrt(room.sqrt()));
                    let count = (turn.abs() / widest).ceil().max(1.0) as usize;
                    writable.extend(
                        segment
                            .arc_parts(turn, radius, count)
                            .map(Segment::as_cubic),
                    );
                }
                // An arc of most of a turn has too short a chord to be placed by.
                SegmentKind::Arc { turn, radius } if turn.abs() > 1.6 * PI => {
                    writable.extend(segment.arc_parts(turn, radius, 2));
                }
                _ => writable.push(segment),
            }
        }
        writable
    }

    /// Where each segment starts, and where the last ends.
    fn knots(&self, segments: &[Segment], is_closed: bool) -> Option<Vec<Point>> {
        /// Rounding turns a chord of so many steps by about a degree.
        const LEAST_STEPS: f64 = 25.0;
        /// A line that is out by under this share of the allowance is level or upright.
        const LEVEL: f64 = 1e-3;
        let count = segments.len();
        let mut knots: Vec<Point> = segments.iter().map(|segment| segment.from).collect();
        knots.push(segments.last()?.to);
        let is_pinned = |knot: usize| !is_closed && (knot == 0 || knot == count);
        let grid_of = |knot: usize| {
            let beside = [segments[(knot + count - 1) % count], segments[knot % count]];
            let shorter = beside.map(|side| side.from.distance(side.to));
            let needed = Decimals::at_most(shorter[0].min(shorter[1]) / LEAST_STEPS);
            let grid = self.grid.filter(|_| !is_pinned(knot))?;
            Some(if beside[1].starts_smoothly {
                needed.clamp(grid, grid.finer(1))
            } else {
                grid
            })
        };
        for (index, knot) in knots.iter_mut().enumerate() {
            *knot = grid_of(index).map_or(*knot, |grid| self.point_on(grid, *knot));
        }
        for (index, segment) in segments.iter().enumerate() {
            let SegmentKind::Line = segment.course else {
                continue;
            };
            // The end with more digits leads, and a pinned one has them all.
            let end = if is_closed {
                (index + 1) % count
            } else {
                index + 1
            };
            let end_leads = is_pinned(end) || !is_pinned(index) && grid_of(end) > grid_of(index);
            let (leader, follower) = if end_leads {
                (end, index)
            } else {
                (index, end)
            };
            let course = segment.to - segment.from;
            if !is_pinned(follower) && course.y.abs() < LEVEL * self.allowance {
                knots[follower].y = knots[leader].y;
            } else if !is_pinned(follower) && course.x.abs() < LEVEL * self.allowance {
                knots[follower].x = knots[leader].x;
            }
        }
        if is_closed {
            knots[count] = knots[0];
        }
        Some(knots)
    }

    fn handle(&self, node: Point, offset: Vec2) -> Point {
        let snapped = self.point(node + offset);
        match self.grid {
            Some(grid) if !keeps_direction(node, offset, snapped) => {
                rounded_handle(node, offset, grid)
            }
            _ => snapped,
        }
    }

    /// The arc between rounded ends, with the shortest radius that keeps its middle in place.
    ///
    /// Near half a turn, the rise over the chord goes as the square root of the radius's excess over
    /// half of the chord. So the radius is chosen for the rounded ends, as a renderer will read it.
    fn arc(&self, exact: &Segment, ends: [Point; 2], turn: f64, wanted: f64) -> Arc {
        /// The middle may move by this share of the allowance,
        const RISE_ERROR: f64 = 0.1;
        /// and by this share of the chord, which turns each end by under two degrees.
        const RISE_SHARE: f64 = 0.008;
        let half = ends[0].distance(ends[1]) / 2.0;
        let rise = exact.from.distance(exact.to) / 2.0 * math::tan(turn.abs() / 4.0);
        let is_large = rise > half;
        let rise_for = |radius: f64| {
            let to_centre = (radius * radius - half * half).max(0.0).sqrt();
            radius.max(half) + if is_large { to_centre } else { -to_centre }
        };
        let most_error = (RISE_ERROR * self.allowance).min(RISE_SHARE * 2.0 * half);
        let true_radius = (half * half + rise * rise) / (2.0 * rise);

        let mut candidates = vec![self.length(wanted)];
        if let Some(grid) = self.grid {
            candidates.push((half * grid.scale()).floor() / grid.scale());
            candidates.extend(
                (0..=MOST_EXTRA_DIGITS).map(|digits| grid.finer(digits).round(true_radius)),
            );
        }
        let fits = |&radius: &f64| radius > 0.0 && (rise_for(radius) - rise).abs() <= most_error;
        let radius = candidates.into_iter().find(fits).unwrap_or(true_radius);
        Arc {
            radii: Vec2::new(radius, radius),
            degrees: 0.0,
            is_large,
            sweeps: turn > 0.0,
        }
    }
}

/// The segments of a contour on a grid, unless it has arcs. The ends of an open one stay, as others may meet them.
pub(crate) fn rounded(contour: &Contour, grid: Decimals) -> Option<Vec<PathSeg>> {
    let segments = contour.segments();
    let node = |at: Point, index: usize| {
        let stays = !contour.is_closed() && (index == 0 || index == segments.len());
        if stays { at } else { grid.round_point(at) }
    };
    let round = |(index, segment): (usize, &PathSeg)| {
        let (from, to) = (node(segment.start(), index), node(segment.end(), index + 1));
        let curve = match segment {
            PathSeg::Line(_) => return Some(Line::new(from, to).into()),
            PathSeg::Quad(quad) => {
                let control = rounded_handle(from, quad.p1 - quad.p0, grid);
                return Some(QuadBez::new(from, control, to).into());
            }
            PathSeg::Cubic(curve) => curve,
        };
        let first = rounded_handle(from, curve.p1 - curve.p0, grid);
        let second = rounded_handle(to, curve.p2 - curve.p3, grid);
        (!circular::is_arc(segment)).then(|| CubicBez::new(from, first, second, to).into())
    };
    segments.iter().enumerate().map(round).collect()
}

/// The end of a handle from a node, with the fewest digits that keep its direction.
pub(crate) fn rounded_handle(node: Point, offset: Vec2, grid: Decimals) -> Point {
    let rounded = |digits: u8| grid.finer(digits).round_point(node + offset);
    (0..MOST_EXTRA_DIGITS)
        .map(rounded)
        .find(|&end| keeps_direction(node, offset, end))
        .unwrap_or(rounded(MOST_EXTRA_DIGITS))
}

/// Whether a handle still points along `offset` if it ends at `end`.
fn keeps_direction(node: Point, offset: Vec2, end: Point) -> bool {
    /// In radians: under a degree.
    const MOST_TURN: f64 = 0.015;
    offset == Vec2::ZERO || end != node && cubic::turn(offset, end - node).abs() <= MOST_TURN
}

#[cfg(test)]
mod tests {
    use kurbo::ParamCurveExtrema;

    use super::*;

    #[test]
    fn a_radius_near_half_a_turn_is_chosen_for_the_rounded_ends() {
        let rounding = Rounding {
            grid: Some(Decimals::at_most(0.1)),
            allowance: 1.0,
            keeps_arcs: true,
            snap: 0.0,
        };
        // A radius of 50.1 on this chord would rise to 46.9 only.
        let arc = Segment {
            from: Point::ZERO,
            course: SegmentKind::Arc {
                turn: PI - 0.001,
                radius: 50.07,
            },
            to: Point::new(100.0, 0.0),
            starts_smoothly: false,
        };
        let contour = rounding.contour(&[arc], false).unwrap();
        let top = contour
            .segments()
            .iter()
            .map(|part| part.bounding_box().y0)
            .fold(0.0, f64::min);
        assert!((top + 50.0).abs() <= 0.1, "{top}");
    }
}
