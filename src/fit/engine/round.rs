//! Rounding a chain to the fewest digits that hold the bound and keep its smooth joins smooth.
//!
//! Every knot starts on the coarsest grid. It gains a digit only when a segment beside it fails.

use kurbo::{CubicBez, Point, Vec2};

use crate::fit::chain::knot::{Freedom, Shape, segment};
use crate::fit::engine::links::Link;
use crate::fit::engine::window::keeps_cones;
use crate::fit::engine::{Fit, ROUNDING_ROOM};
use crate::geometry::contour::Contour;
use crate::geometry::cubic::{self, turn};
use crate::geometry::decimal::Decimals;
use crate::proof::march::parametric_gap;

/// With this many more digits, rounding is well inside the room that fitting leaves for it.
const MOST_EXTRA_DIGITS: u8 = 3;
/// A smooth join may turn by this many radians, about a degree, once it is rounded.
const SMOOTH: f64 = 0.016;
/// Handles that differ by less than this, in tolerances, are tried as mirror images, which saves a point.
const NEARLY_MIRRORED: f64 = 2.0;

/// A knot and its control points, in the source's coordinates.
#[derive(Clone, Copy, Debug)]
struct Node {
    before: Point,
    at: Point,
    after: Point,
}

struct Rounding<'a> {
    fit: &'a Fit,
    links: Vec<Link>,
    grids: Vec<Decimals>,
    nodes: Vec<Node>,
}

impl Fit {
    /// The chain as a contour, on the grid if there is one.
    pub(crate) fn contour(&self) -> Contour {
        let links: Vec<Link> = self
            .links
            .ids()
            .into_iter()
            .map(|id| self.links[id])
            .collect();
        let nodes = links
            .iter()
            .enumerate()
            .map(|(i, link)| self.node(i, link))
            .collect();
        let mut rounding = Rounding {
            fit: self,
            grids: Vec::new(),
            nodes,
            links,
        };
        if let Some(grid) = self.grid {
            rounding.round(grid);
            rounding.mirror();
        }
        let mut contour = Contour::at(rounding.nodes[0].at);
        for (i, j) in rounding.pairs() {
            let (from, to) = (rounding.nodes[i], rounding.nodes[j]);
            match rounding.links[i].knot.next {
                Shape::Curve => contour.curve_to(from.after, to.before, to.at),
                _ => contour.line_to(to.at),
            }
        }
        contour.closed_if(self.guide.is_ring)
    }

    fn node(&self, index: usize, Link { knot, .. }: &Link) -> Node {
        let at = if knot.freedom == Freedom::Free {
            self.frame.to_source(knot.at)
        } else {
            self.ends[usize::from(index > 0)]
        };
        Node {
            before: at - knot.arrive.vector() * self.frame.unit,
            at,
            after: at + knot.leave.vector() * self.frame.unit,
        }
    }
}

impl Rounding<'_> {
    fn previous(&self, i: usize) -> Option<usize> {
        i.checked_sub(1)
            .or(self.fit.guide.is_ring.then(|| self.links.len() - 1))
    }

    fn next(&self, i: usize) -> Option<usize> {
        if i + 1 < self.links.len() {
            Some(i + 1)
        } else {
            self.fit.guide.is_ring.then_some(0)
        }
    }

    fn pairs(&self) -> Vec<(usize, usize)> {
        (0..self.links.len())
            .filter_map(|i| Some((i, self.next(i)?)))
            .collect()
    }

    fn round(&mut self, coarsest: Decimals) {
        let (exact, count) = (self.nodes.clone(), self.links.len());
        let finest = coarsest.finer(MOST_EXTRA_DIGITS);
        self.grids = vec![coarsest; count];
        let mut stale: Vec<usize> = (0..count).collect();
        while !stale.is_empty() {
            stale
                .iter()
                .for_each(|&i| self.nodes[i].at = self.rounded_knot(i, exact[i].at));
            let mut failed: Vec<usize> = stale
                .iter()
                .copied()
                .filter(|&i| !self.round_handles(i, exact[i]))
                .collect();
            let mut segments: Vec<usize> = stale
                .iter()
                .flat_map(|&i| [self.previous(i), Some(i)])
                .flatten()
                .collect();
            segments.sort_unstable();
            segments.dedup();
            for (i, j) in segments
                .into_iter()
                .filter_map(|i| Some((i, self.next(i)?)))
                .filter(|&(i, _)| !self.holds(i))
            {
                failed.extend(
                    [i, j]
                        .into_iter()
                        .filter(|&end| self.grids[end] == self.grids[i].min(self.grids[j])),
                );
            }
            failed.sort_unstable();
            failed.dedup();
            failed.retain(|&i| self.grids[i] < finest);
            failed
                .iter()
                .for_each(|&i| self.grids[i] = self.grids[i].finer(1));
            stale = failed
                .into_iter()
                .flat_map(|i| [self.across_line(i, -1), Some(i), self.across_line(i, 1)])
                .flatten()
                .collect();
            stale.sort_unstable();
            stale.dedup();
        }
    }

    /// The knot at the other end of the line before or after a knot, whose rounding depends on this one's.
    fn across_line(&self, i: usize, side: i8) -> Option<usize> {
        let (other, segment) = if side < 0 {
            (self.previous(i)?, self.previous(i)?)
        } else {
            (self.next(i)?, i)
        };
        self.links[segment].knot.next.is_line().then_some(other)
    }

    /// Both ends of an aligned line take the finer of their grids across it, so it stays aligned.
    fn rounded_knot(&self, i: usize, exact: Point) -> Point {
        let is_pinned = |i: usize| self.links[i].knot.freedom != Freedom::Free;
        if is_pinned(i) {
            return exact;
        }
        let mut rounded = self.grids[i].round_point(exact);
        for (segment, other) in [
            (self.previous(i), self.previous(i)),
            (Some(i), self.next(i)),
        ] {
            if let (Some(axis), Some(other)) = (
                segment.and_then(|segment| self.links[segment].knot.next.axis()),
                other,
            ) {
                *axis.across(&mut rounded) = if is_pinned(other) {
                    axis.offset(self.nodes[other].at)
                } else {
                    self.grids[i]
                        .max(self.grids[other])
                        .round(axis.offset(exact))
                };
            }
        }
        rounded
    }

    /// Rounds a knot's control points. False if no nearby pair keeps a smooth join smooth.
    fn round_handles(&mut self, i: usize, exact: Node) -> bool {
        let (grid, at) = (self.grids[i], self.nodes[i].at);
        let lines = [-1, 1].map(|side| self.across_line(i, side).map(|other| self.nodes[other].at));
        let nearest = [
            lines[0].unwrap_or(grid.round_point(exact.before)),
            lines[1].unwrap_or(grid.round_point(exact.after)),
        ];
        let is_smooth = |[before, after]: [Point; 2]| {
            before != at && after != at && turn(at - before, after - at).abs() <= SMOOTH
        };
        let mut chosen = Some(nearest);
        if self.links[i].knot.is_smooth && !is_smooth(nearest) {
            let choices = |line: Option<Point>, exact: Point| {
                line.map_or_else(|| cell_corners(grid, exact), |end| [end; 4])
            };
            let (befores, afters) = (
                choices(lines[0], exact.before),
                choices(lines[1], exact.after),
            );
            let moved = |pair: &[Point; 2]| {
                let costs = [
                    (lines[0], pair[0], exact.before),
                    (lines[1], pair[1], exact.after),
                ];
                costs
                    .iter()
                    .filter(|cost| cost.0.is_none())
                    .map(|cost| cost.1.distance_squared(cost.2))
                    .sum::<f64>()
            };
            let pairs = befores
                .into_iter()
                .flat_map(|before| afters.map(|after| [before, after]));
            chosen = pairs
                .filter(|&pair| is_smooth(pair))
                .min_by(|a, b| moved(a).total_cmp(&moved(b)));
        }
        [self.nodes[i].before, self.nodes[i].after] = chosen.unwrap_or(nearest);
        chosen.is_some()
    }

    fn holds(&self, i: usize) -> bool {
        let Some(j) = self.next(i) else { return true };
        let (from, to) = (self.nodes[i], self.nodes[j]);
        let [p0, p1, p2, p3] =
            [from.at, from.after, to.before, to.at].map(|point| self.fit.frame.to_local(point));
        let curve = if self.links[i].knot.next.is_line() {
            cubic::line(p0, p3)
        } else {
            CubicBez::new(p0, p1, p2, p3)
        };
        let (from, to, limit) = (
            &self.links[i],
            &self.links[j],
            self.fit.limit + ROUNDING_ROOM,
        );
        let has_room =
            |bound: f64| bound + parametric_gap(&segment(&from.knot, &to.knot), &curve) <= limit;
        self.fit.guide.is_even()
            && from.bound.is_some_and(has_room)
            && keeps_cones(from, to, &curve)
            || self.fit.bound(from, to, curve, limit).is_some()
    }

    fn mirror(&mut self) {
        for (i, j) in self.pairs() {
            let (node, link) = (self.nodes[j], self.links[j]);
            let mismatch = (node.after - node.at) - (node.at - node.before);
            let are_curves = !self.links[i].knot.next.is_line() && !link.knot.next.is_line();
            if j > 0
                && link.knot.is_smooth
                && are_curves
                && mismatch.hypot() < NEARLY_MIRRORED * self.fit.frame.unit
            {
                self.nodes[j].after = self.grids[j].round_point(node.after - mismatch);
                if !self.holds(j) {
                    self.nodes[j] = node;
                }
            }
        }
    }
}

/// The four grid points round `point`.
fn cell_corners(grid: Decimals, point: Point) -> [Point; 4] {
    let half = 0.5 / grid.scale();
    [(-half, -half), (half, -half), (-half, half), (half, half)]
        .map(|offset| grid.round_point(point + Vec2::from(offset)))
}
