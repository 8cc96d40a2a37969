//! Second thoughts on a solved figure, now that its true errors are known.
//!
//! The search judges a free curve by a polynomial, so it may ask too much of one cubic. It joins pieces
//! only at samples, so it may miss a small fillet that starts between two. And the ends of a piece
//! move as it is solved, which may leave an arc with no bend.

use crate::base::math;
use crate::fit::drawing::figure::{Figure, Holds, PieceShape};
use crate::fit::search::evidence::{Anchor, Closure};
use crate::fit::search::prices::{Join, PRICE};

impl Figure {
    /// Revises a figure that has been solved, and solves it again.
    pub(super) fn revise(&mut self) -> Option<()> {
        let mut has_changed = self.free_poor_curves();
        if self.evidence.is_blurred {
            has_changed |= self.straighten();
            has_changed |= self.round_chamfers();
            has_changed |= self.sharpen();
        }
        if has_changed {
            self.solve(4)?;
        }
        Some(())
    }

    /// The weighted squared error of a piece, and the sample that has most of it.
    fn error_of(&self, piece: usize) -> (f64, usize) {
        let mut error = 0.0;
        let mut worst = (0.0, self.pieces[piece].first);
        self.offsets(piece, |sample, offset| {
            let own = self.evidence.samples[sample].weight * offset.error * offset.error;
            error += own;
            if own > worst.0 {
                worst = (own, sample);
            }
        });
        let share = if self.is_cubic(piece) {
            self.evidence.curve_share
        } else {
            1.0
        };
        (share * error, worst.1)
    }

    /// Gives more freedom to each arc and cubic that leaves more error than that would cost.
    fn free_poor_curves(&mut self) -> bool {
        /// A cubic costs so many numbers more than an arc.
        const ARC_NUMBERS: f64 = 3.1;
        /// Noise explains this squared error for each unit of weight.
        const NOISE_VARIANCE: f64 = 0.05;
        /// Another cubic costs so many numbers.
        const CUBIC_NUMBERS: f64 = 4.8;
        let mut has_changed = false;
        for piece in (0..self.len()).rev() {
            let samples = &self.evidence.samples[self.samples_of(piece)];
            let weight: f64 = samples.iter().map(|sample| sample.weight).sum();
            let most_error = match self.pieces[piece].shape {
                PieceShape::Line => continue,
                PieceShape::Arc(_) => ARC_NUMBERS * PRICE + NOISE_VARIANCE * weight,
                PieceShape::Cubic { .. } => CUBIC_NUMBERS * PRICE,
            };
            let (error, worst) = self.error_of(piece);
            if error > most_error {
                self.free_curve(piece, worst);
                has_changed = true;
            }
        }
        has_changed
    }

    /// Makes a fillet of each short line between two blunt corners that turn the same way, or across a tip.
    fn round_chamfers(&mut self) -> bool {
        /// Pixels show the curve of any longer fillet.
        const LONGEST: f64 = 8.3;
        /// Each corner turns by little more than half of a right angle, in radians.
        const BLUNT: f64 = 0.95;
        /// No square end shows across a tip that is narrower than this, and turns by so many radians.
        const WIDEST_TIP: f64 = 2.6;
        const LEAST_TIP_TURN: f64 = 2.0;
        let mut has_changed = false;
        let last = self.len();
        for piece in 0..last {
            let knots = [piece, self.after(piece + 1).unwrap_or(last)];
            let kinks = knots.map(|knot| self.kink(knot));
            let is_on_mirror = knots.map(|knot| self.pieces[knot].start_angle.is_some());
            let turn = kinks[0] + kinks[1];
            let length = self.chord(piece).hypot();
            let is_chamfer = length < LONGEST && kinks.iter().all(|kink| kink.abs() < BLUNT);
            let is_tip = length < WIDEST_TIP && turn.abs() > LEAST_TIP_TURN;
            if self.is_line(piece)
                && (is_chamfer || is_tip)
                && (kinks[0] * kinks[1] > 1e-3
                    || is_on_mirror[0] != is_on_mirror[1] && turn.abs() > 0.2)
            {
                self.pieces[piece].shape = PieceShape::Arc(turn / 2.0);
                self.pieces[piece].holds = Holds::default();
                for knot in knots {
                    self.pieces[knot].join = Join::Smooth;
                }
                has_changed = true;
            }
        }
        if self.is_ring() {
            self.pieces[last].join = self.pieces[0].join;
        }
        has_changed
    }

    /// Makes corners of the fillets that are no rounder than blur leaves a corner.
    fn sharpen(&mut self) -> bool {
        /// Such a fillet is within this of its corner,
        const WIDEST_GAP: f64 = 0.9;
        /// and leaves its chord at an angle between these, in radians.
        const LEAST_ANGLE: f64 = 0.3;
        const MOST_ANGLE: f64 = 1.15;
        /// No rounder than this, a bend does not show in pixels at all.
        const LEAST_RADIUS: f64 = 1.5;
        let count = self.len();
        for piece in (0..count).rev() {
            let [first, last] = self.pieces[piece].shape.angles();
            let angle = first.midpoint(last).abs();
            let radius = self.chord(piece).hypot() / (2.0 * math::sin(angle));
            // Half of an arc that a mirror cuts is in the figure.
            let is_inner = self.before(piece).and(self.after(piece + 1)).is_some();
            let is_cut = matches!(
                self.evidence.closure,
                Closure::Open([Anchor::Mirror { .. }, _])
            );
            let angle = if is_inner { angle } else { 2.0 * angle };
            let gap = radius * (math::cos(angle).recip() - 1.0);
            let allowance = self.evidence.samples[self.pieces[piece].first].allowance;
            let is_blur = gap < WIDEST_GAP.min(allowance) || radius < LEAST_RADIUS;
            let is_smooth =
                [piece, piece + 1].map(|knot| self.pieces[knot].join) == [Join::Smooth; 2];
            if is_smooth
                && is_blur
                && (is_inner || is_cut)
                && (LEAST_ANGLE..MOST_ANGLE).contains(&angle)
            {
                self.remove(piece, Join::Corner);
            }
        }
        self.len() < count
    }

    /// Makes lines of the arcs that hardly bend.
    fn straighten(&mut self) -> bool {
        /// A flat arc rises by under this share of the noise, or of twice the allowance if that is less.
        const MOST_RISE: f64 = 1.0;
        /// It leaves its chord at under so many radians.
        const MOST_ANGLE: f64 = 0.13;
        let mut has_changed = false;
        for piece in 0..self.len() {
            let PieceShape::Arc(angle) = self.pieces[piece].shape else {
                continue;
            };
            let rise = self.chord(piece).hypot() * angle.abs() / 4.0;
            let allowance = self.evidence.samples[self.pieces[piece].first].allowance;
            let is_flat = rise < MOST_RISE * (2.0 * allowance).min(1.0) && angle.abs() < MOST_ANGLE;
            // Two lines cannot join smoothly.
            let sides = [
                (self.before(piece), piece),
                (self.after(piece + 1), piece + 1),
            ];
            let leaves_line = sides.iter().any(|&(other, knot)| {
                other.is_some_and(|other| self.is_line(other))
                    && self.pieces[knot].join == Join::Smooth
            });
            if is_flat && !leaves_line {
                self.pieces[piece].shape = PieceShape::Line;
                has_changed = true;
            }
        }
        has_changed
    }
}
