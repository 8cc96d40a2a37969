//! Rounding a chain to the fewest digits that hold the bound and keep its smooth joins smooth.
//!
//! Every knot starts on the coarsest grid. It gains a digit only when a segment beside it fails.

use kurbo::{CubicBez, Point, Vec2};

use crate::fit::chain::knot::{Freedom, segment};
use crate::fit::engine::ties::Tie;
use crate::fit::engine::window::keeps_cones;
use crate::fit::engine::{Fit, ROUNDING_ROOM};
use crate::geometry::contour::Contour;
use crate::geometry::cubic::{self, turn};
use crate::geometry::decimal::Decimals;
use crate::proof::march::parametric_gap;

/// With this many more digits, rounding is well inside the room that fitting leaves for it, even where
/// the source allows only a small share of the tolerance.
const MOST_EXTRA_DIGITS: u8 = 4;
/// A smooth join may turn by this many radians, about a degree, once it is rounded.
const SMOOTH: f64 = 0.016;
/// Handles that differ by less than this, in tolerances, are tried as mirror images, which saves a point.
const NEARLY_MIRRORED: f64 = 2.0;

/// A knot and its control points, in the source's coordinates.
#[derive(Clone, Copy, Debug)]
struct Controls {
    before: Point,
    at: Point,
    after: Point,
}

/// The knots of a chain by index. A segment has the index of the knot that it leaves.
struct ChainRounding<'a> {
    fit: &'a Fit,
    ties: Vec<Tie>,
    grids: Vec<Decimals>,
    controls: Vec<Controls>,
}

impl Fit {
    /// The chain as a contour, on the grid if there is one.
    pub(crate) fn contour(&self) -> Contour {
        let ties: Vec<Tie> = self.ties.ids().iter().map(|&id| self.ties[id]).collect();
        let controls = |(index, tie)| self.controls(index, tie);
        let mut rounding = ChainRounding {
            fit: self,
            grids: Vec::new(),
            controls: ties.iter().enumerate().map(controls).collect(),
            ties,
        };
        if let Some(grid) = self.grid {
            rounding.round(grid);
            rounding.mirror();
        }

        let mut contour = Contour::at(rounding.controls[0].at);
        for (index, from) in rounding.controls.iter().enumerate() {
            let Some(next) = rounding.next(index) else {
                break;
            };
            let to = rounding.controls[next];
            if rounding.ties[index].is_line() {
                contour.line_to(to.at);
            } else {
                contour.curve_to(from.after, to.before, to.at);
            }
        }
        contour.closed_if(self.source.is_ring)
    }

    fn controls(&self, index: usize, Tie { knot, .. }: &Tie) -> Controls {
        let at = match index {
            _ if self.source.is_ring => self.frame.to_source(knot.at),
            0 => self.ends[0],
            _ if index + 1 == self.ties.len() => self.ends[1],
            _ => self.frame.to_source(knot.at),
        };
        Controls {
            before: at - knot.arrive.vector() * self.frame.unit,
            at,
            after: at + knot.leave.vector() * self.frame.unit,
        }
    }
}

impl ChainRounding<'_> {
    fn previous(&self, knot: usize) -> Option<usize> {
        match knot {
            0 if self.fit.source.is_ring => Some(self.ties.len() - 1),
            _ => knot.checked_sub(1),
        }
    }

    fn next(&self, knot: usize) -> Option<usize> {
        if knot + 1 < self.ties.len() {
            Some(knot + 1)
        } else {
            self.fit.source.is_ring.then_some(0)
        }
    }

    /// The knots at the far ends of the lines before and after a knot, whose rounding depends on its own.
    fn across_lines(&self, knot: usize) -> [Option<usize>; 2] {
        let starts_line = |knot: usize| self.ties[knot].is_line();
        let before = self.previous(knot).filter(|&other| starts_line(other));
        [before, self.next(knot).filter(|_| starts_line(knot))]
    }

    fn round(&mut self, coarsest: Decimals) {
        let exact = self.controls.clone();
        let finest = coarsest.finer(MOST_EXTRA_DIGITS);
        self.grids = vec![coarsest; exact.len()];
        let mut stale: Vec<usize> = (0..exact.len()).collect();
        while !stale.is_empty() {
            let mut failed = self.round_knots(&stale, &exact);
            failed.retain(|&knot| self.grids[knot] < finest);
            stale.clear();
            for knot in failed {
                self.grids[knot] = self.grids[knot].finer(1);
                stale.push(knot);
                stale.extend(self.across_lines(knot).into_iter().flatten());
            }
            sort_unique(&mut stale);
        }
    }

    /// Rounds some knots to their grids, and returns the knots that need another digit.
    fn round_knots(&mut self, knots: &[usize], exact: &[Controls]) -> Vec<usize> {
        for &knot in knots {
            self.controls[knot].at = self.rounded_knot(knot, exact[knot].at);
        }
        let mut failed = Vec::new();
        let mut segments = Vec::new();
        for &knot in knots {
            if !self.round_handles(knot, exact[knot]) {
                failed.push(knot);
            }
            segments.extend(self.previous(knot));
            segments.push(knot);
        }
        sort_unique(&mut segments);
        for from in segments {
            if let Some(to) = self.next(from)
                && !self.holds(from)
            {
                let coarser = self.grids[from].min(self.grids[to]);
                failed.extend(
                    [from, to]
                        .into_iter()
                        .filter(|&end| self.grids[end] == coarser),
                );
            }
        }
        sort_unique(&mut failed);
        failed
    }

    /// The ends of an open chain stay as they are, and those of an exact side lose next to nothing.
    fn rounded_knot(&self, knot: usize, exact: Point) -> Point {
        match self.ties[knot].knot.freedom {
            Freedom::Free => self.grids[knot].round_point(exact),
            _ if self.previous(knot).and(self.next(knot)).is_none() => exact,
            _ => self.grids[knot].finer(2).round_point(exact),
        }
    }

    /// Rounds a knot's control points. False if no nearby pair keeps a smooth join smooth.
    fn round_handles(&mut self, knot: usize, exact: Controls) -> bool {
        let grid = self.grids[knot];
        let at = self.controls[knot].at;
        // Beside a line, the line's far end stands for the control point, and there is no choice.
        let [line_before, line_after] = self
            .across_lines(knot)
            .map(|end| Some(self.controls[end?].at));
        let is_smooth = |before: Point, after: Point| {
            before != at && after != at && turn(at - before, after - at).abs() <= SMOOTH
        };

        let chosen = &mut self.controls[knot];
        chosen.before = line_before.unwrap_or(grid.round_point(exact.before));
        chosen.after = line_after.unwrap_or(grid.round_point(exact.after));
        if !self.ties[knot].knot.is_smooth || is_smooth(chosen.before, chosen.after) {
            return true;
        }

        // Each choice comes with the square of how far it moves the control point.
        let choices = |line_end: Option<Point>, exact: Point| match line_end {
            Some(end) => [(end, 0.0); 4],
            None => {
                cell_corners(grid, exact).map(|corner| (corner, corner.distance_squared(exact)))
            }
        };
        let mut least_cost = f64::INFINITY;
        for (before, before_cost) in choices(line_before, exact.before) {
            for (after, after_cost) in choices(line_after, exact.after) {
                if before_cost + after_cost < least_cost && is_smooth(before, after) {
                    least_cost = before_cost + after_cost;
                    *chosen = Controls { before, at, after };
                }
            }
        }
        least_cost.is_finite()
    }

    /// Whether the segment that leaves a knot holds as it is rounded.
    fn holds(&self, knot: usize) -> bool {
        let Some(next) = self.next(knot) else {
            return true;
        };
        let from = &self.ties[knot];
        let to = &self.ties[next];
        let points = [
            self.controls[knot].at,
            self.controls[knot].after,
            self.controls[next].before,
            self.controls[next].at,
        ];
        let [p0, p1, p2, p3] = points.map(|point| self.fit.frame.to_local(point));
        let curve = if from.is_line() {
            cubic::line(p0, p3)
        } else {
            CubicBez::new(p0, p1, p2, p3)
        };
        let limit = self.fit.limit + ROUNDING_ROOM;

        // Most segments have room for the rounding, which spares them a new proof.
        if let Some(bound) = from.bound
            && self.fit.source.is_even()
            && bound + parametric_gap(&segment(&from.knot, &to.knot), &curve) <= limit
            && keeps_cones(from, to, &curve)
        {
            return true;
        }
        self.fit.bound(from, to, curve, limit).is_some()
    }

    /// Makes handles that are nearly mirror images exactly so, wherever the segment still holds.
    fn mirror(&mut self) {
        for knot in 1..self.ties.len() {
            let old = self.controls[knot];
            let mismatch = (old.after - old.at) - (old.at - old.before);
            let is_between_curves = !self.ties[knot - 1].is_line() && !self.ties[knot].is_line();
            if self.ties[knot].knot.is_smooth
                && is_between_curves
                && mismatch.hypot() < NEARLY_MIRRORED * self.fit.frame.unit
            {
                self.controls[knot].after = self.grids[knot].round_point(old.after - mismatch);
                if !self.holds(knot) {
                    self.controls[knot] = old;
                }
            }
        }
    }
}

fn sort_unique(indices: &mut Vec<usize>) {
    indices.sort_unstable();
    indices.dedup();
}

/// The four grid points round `point`.
fn cell_corners(grid: Decimals, point: Point) -> [Point; 4] {
    let half = 0.5 / grid.scale();
    let offsets = [(-half, -half), (half, -half), (-half, half), (half, half)];
    offsets.map(|offset| grid.round_point(point + Vec2::from(offset)))
}
