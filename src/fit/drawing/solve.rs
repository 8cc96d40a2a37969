//! Moving the knots and bending the pieces of a figure to fit its samples, all together.
//!
//! This is the Gauss–Newton method on the distances from the samples to their pieces. Smooth joins and
//! regularities are further residuals, with weights so large that they hold all but exactly. A piece
//! touches only its neighbours, so each step is one banded system.

use crate::base::math;
use crate::fit::drawing::figure::{Figure, Piece, PieceShape};
use crate::fit::drawing::system::{Aim, System};
use crate::fit::search::prices::Join;
use crate::geometry::cubic;

/// A handle stays between these shares of its chord, as any other would hide a corner or make a loop.
const HANDLES: [f64; 2] = [0.1, 1.1];
impl Figure {
    /// Takes up to so many steps, and stops once they no longer move anything.
    pub(super) fn solve(&mut self, most_steps: usize) -> Option<()> {
        /// In radians.
        const SMOOTH: f64 = 1e-3;
        const MOST_SMOOTHING_STEPS: usize = 4;
        /// A step that gains less squared error than this is the last.
        const SETTLED: f64 = 0.09;
        let mut system = System::default();
        for _ in 0..most_steps {
            if self.step(&mut system, Aim::Samples)? < SETTLED {
                break;
            }
        }
        for _ in 0..MOST_SMOOTHING_STEPS {
            if self.worst_kink() > SMOOTH {
                self.step(&mut system, Aim::Joins)?;
            }
        }
        Some(())
    }

    /// Takes one step, and returns the error that it should remove.
    fn step(&mut self, system: &mut System, aim: Aim) -> Option<f64> {
        system.lay_out(self);
        for piece in 0..self.len() {
            system.add_samples(self, piece, aim);
            system.add_holds(self, piece);
        }
        for knot in 0..self.count_knots() {
            system.add_knot(self, knot, aim);
        }
        let gain = system.matrix.solve(&mut system.vector)?;
        self.take_step(system);
        self.remove_collapsed()?;
        self.share_out_samples();
        Some(gain)
    }

    /// The share of a step that is short enough for the slopes to hold along it.
    fn trusted_share(&self, system: &System) -> f64 {
        /// A chord may change by this share of its length,
        const CHORD_SHARE: f64 = 0.7;
        /// and by this much more.
        const CHORD_SLACK: f64 = 3.0;
        /// An angle may change by so many radians, and a handle by this share of its chord.
        const SHAPE_STEP: f64 = 0.5;
        let mut overreach = 1.0_f64;
        for piece in 0..self.len() {
            let place = system.places[piece];
            let chord = self.chord(piece);
            let change = system.knot_move(piece + 1) - system.knot_move(piece);
            overreach = overreach.max(change.hypot() / (CHORD_SHARE * chord.hypot() + CHORD_SLACK));
            let own = &system.vector[place.first + 2..][..self.pieces[piece].shape.unknowns()];
            for step in own {
                overreach = overreach.max(step.abs() / SHAPE_STEP);
            }
        }
        overreach.recip()
    }

    fn take_step(&mut self, system: &System) {
        let count = self.len();
        let share = self.trusted_share(system);
        for (index, piece) in self.pieces.iter_mut().enumerate() {
            let place = system.places[index];
            let step = |unknown: usize| share * system.vector[place.first + 2 + unknown];
            piece.start += system.knot_move(index) * share;
            match &mut piece.shape {
                _ if index == count => {}
                PieceShape::Line => {}
                PieceShape::Arc(angle) => *angle = (*angle + step(0)).clamp(-3.0, 3.0),
                PieceShape::Cubic { angles, handles } => {
                    for end in 0..2 {
                        angles[end] += step(end);
                        handles[end] = (handles[end] + step(2 + end)).clamp(HANDLES[0], HANDLES[1]);
                    }
                }
            }
        }
    }

    /// Takes out the pieces that their neighbours have squeezed to nothing or turned round.
    fn remove_collapsed(&mut self) -> Option<()> {
        /// A piece that gets less far than this is gone.
        const SHORTEST: f64 = 0.064;
        let samples = &self.evidence.samples;
        let is_collapsed = |&piece: &usize| {
            let [from, to] = [piece, piece + 1].map(|knot| self.pieces[knot].first);
            let last = samples.len() - 1;
            let (from, to) = if from < to {
                (from, to)
            } else {
                (from.saturating_sub(1), (to + 1).min(last))
            };
            let course = cubic::unit(samples[to].at - samples[from].at).unwrap_or_default();
            self.pieces[piece].shape.angles()[0].abs() < 2.0
                && self.chord(piece).dot(course) < SHORTEST
        };
        let Some(piece) = (0..self.len()).find(is_collapsed) else {
            return Some(());
        };
        let sides = [self.before(piece), self.after(piece + 1)];
        let parts_lines =
            sides[0].is_some() && sides.into_iter().flatten().all(|side| self.is_line(side));
        let is_corner = parts_lines || self.pieces[piece + 1].join == Join::Corner;
        self.remove(
            piece,
            if is_corner {
                Join::Corner
            } else {
                self.pieces[piece].join
            },
        )?;
        self.remove_collapsed()
    }

    /// Gives each sample to the piece on its side of the line that halves the angle at a knot.
    fn share_out_samples(&mut self) {
        let count = self.len();
        if self.is_ring() {
            let samples = self.pieces[count].first as isize;
            let range = [
                self.pieces[count - 1].first as isize - samples,
                self.pieces[1].first as isize,
            ];
            let first = self.first_beyond(0, range);
            if first != 0 {
                self.evidence.start_at(first);
                for piece in &mut self.pieces[1..count] {
                    piece.first = piece.first.saturating_add_signed(-first);
                }
            }
        }
        for knot in 1..count {
            let range = [knot - 1, knot + 1].map(|other| self.pieces[other].first as isize);
            self.pieces[knot].first = self.first_beyond(knot, range) as usize;
        }
    }

    /// The first sample in a range that lies beyond a knot.
    fn first_beyond(&self, knot: usize, [least, most]: [isize; 2]) -> isize {
        let Piece {
            start,
            join,
            shape,
            first,
            ..
        } = self.pieces[knot];
        if self.exact_corner(knot).is_some() {
            return first as isize;
        }
        let half_kink = if join == Join::Corner {
            self.kink(knot) / 2.0
        } else {
            0.0
        };
        let onwards = self
            .chord(knot)
            .rotate_scale(math::direction(-shape.angles()[0] - half_kink));
        let is_beyond = |count: isize| (self.evidence.sample(count).at - start).dot(onwards) >= 0.0;
        let mut first = first as isize;
        while first > least && is_beyond(first - 1) {
            first -= 1;
        }
        while first < most && !is_beyond(first) {
            first += 1;
        }
        first
    }
}

#[cfg(test)]
mod tests {
    use kurbo::Point;

    use super::*;
    use crate::fit::search::evidence::Evidence;
    use crate::fit::search::search;
    use crate::fit::search::tests::TRACED;

    /// The figure of a tab, with every knot knocked out of its place.
    fn shaken_tab() -> Figure {
        let mut evidence = Evidence::of_tab();
        let description = search(&mut evidence, TRACED).unwrap();
        let mut figure = Figure::new(evidence, &description);
        let count = figure.len();
        for (index, piece) in figure.pieces.iter_mut().enumerate() {
            piece.start += math::direction(2.0 * (index % count) as f64) * 1.5;
        }
        figure
    }

    fn radii(figure: &Figure) -> Vec<f64> {
        (0..figure.len())
            .filter_map(|piece| figure.radius(piece))
            .collect()
    }

    #[test]
    fn fillets_come_to_touch_their_sides_with_their_true_radius() {
        let mut figure = shaken_tab();
        figure.solve(8).unwrap();
        assert!(figure.worst_kink() < 1e-3);
        assert_eq!(radii(&figure).len(), 2);
        assert!(
            radii(&figure)
                .iter()
                .all(|radius| (radius - 20.0).abs() < 0.1),
            "{:?}",
            radii(&figure)
        );
        assert!(
            figure
                .pieces
                .iter()
                .any(|piece| piece.start.distance(Point::ZERO) < 0.05)
        );
    }

    #[test]
    fn a_held_radius_wins_over_the_samples() {
        let mut figure = shaken_tab();
        for piece in &mut figure.pieces {
            piece.holds.radius = Some(19.0);
        }
        figure.solve(8).unwrap();
        assert!(figure.worst_kink() < 1e-3);
        assert!(
            radii(&figure)
                .iter()
                .all(|radius| (radius - 19.0).abs() < 0.01),
            "{:?}",
            radii(&figure)
        );
    }
}
