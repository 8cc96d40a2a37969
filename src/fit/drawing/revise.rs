//! Second thoughts on a solved figure, now that its true errors are known.
//!
//! The search joins pieces only at samples, and judges a free curve by a polynomial. So it may put a
//! corner where a small fillet starts between two samples, or ask too much of one cubic.

use std::f64::consts::FRAC_PI_2;

use crate::base::math;
use crate::fit::drawing::figure::{Figure, PieceShape, wrapped};
use crate::fit::drawing::prices::PRICE;
use crate::fit::drawing::search::Join;

/// A change that makes a figure plainer, and may make it fit less well.
#[derive(Clone, Copy, Debug)]
enum Edit {
    /// The corner at a knot becomes smooth.
    Smooth(usize),
    /// A short line across a corner becomes the arc that rounds it off.
    Round(usize),
    /// A knot between two cubics slides to where the direction is this.
    Slide(usize, f64),
}

impl Edit {
    /// The numbers that it is worth.
    fn worth(self) -> f64 {
        match self {
            Self::Smooth(_) => 2.6,
            Self::Round(_) => 3.0,
            Self::Slide(..) => 1.5,
        }
    }
}

impl Figure {
    /// Revises a figure that has been solved, and solves it again.
    pub(super) fn revise(&mut self, is_blurred: bool) -> Option<()> {
        let mut has_changed = self.free_poor_curves();
        if is_blurred {
            has_changed |= self.straighten();
            has_changed |= self.sharpen();
        }
        if has_changed {
            self.solve(4)?;
        }
        let mut edits: Vec<Edit> = (0..self.len())
            .filter_map(|knot| self.slide(knot))
            .collect();
        if is_blurred {
            edits.extend(
                (0..self.len())
                    .filter_map(|knot| self.rounding(knot).or_else(|| self.smoothing(knot))),
            );
        }
        self.make_worthwhile(edits)
    }

    /// The weighted squared error of a piece, and the sample that has most of it.
    fn error_of(&self, piece: usize) -> (f64, usize) {
        let mut error = 0.0;
        let mut worst = (0.0, self.pieces[piece].first);
        self.offsets(piece, |sample, offset| {
            let own = self.evidence.samples[sample].weight * offset.distance * offset.distance;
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
        const ARC_NUMBERS: f64 = 2.2;
        /// Noise explains this squared error for each unit of weight.
        const NOISE_VARIANCE: f64 = 0.051;
        /// Another cubic costs so many numbers.
        const CUBIC_NUMBERS: f64 = 5.8;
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

    /// Makes lines of the arcs that hardly bend.
    fn straighten(&mut self) -> bool {
        /// A flat arc rises by under this share of the noise, or of the allowance if that is less.
        const MOST_RISE: f64 = 0.82;
        /// It leaves its chord at under so many radians.
        const MOST_ANGLE: f64 = 0.14;
        let mut has_changed = false;
        for piece in 0..self.len() {
            let PieceShape::Arc(angle) = self.pieces[piece].shape else {
                continue;
            };
            let rise = self.chord(piece).hypot() * angle.abs() / 4.0;
            let allowance = self.evidence.samples[self.pieces[piece].first].allowance;
            let is_flat = rise < MOST_RISE * allowance.min(1.0) && angle.abs() < MOST_ANGLE;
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

    /// Makes corners of the fillets between two lines that are no rounder than blur leaves a corner.
    fn sharpen(&mut self) -> bool {
        /// Such a fillet is within this of its corner, and turns by at least twice this, in radians.
        const MOST_GAP: f64 = 1.55;
        const LEAST_ANGLE: f64 = 0.5;
        /// A corner that is more than so many allowances from its fillet is out of reach.
        const MOST_LEAN: f64 = 1.3;
        let count = self.len();
        for piece in (1..count.saturating_sub(1)).rev() {
            let PieceShape::Arc(angle) = self.pieces[piece].shape else {
                continue;
            };
            let is_fillet = self.is_line(piece - 1)
                && self.is_line(piece + 1)
                && self.pieces[piece..=piece + 1]
                    .iter()
                    .all(|own| own.join == Join::Smooth);
            let chord = self.chord(piece);
            let gap = chord.hypot() / 2.0 * (math::tan(angle.abs()) - math::tan(angle.abs() / 2.0));
            let allowance = self.evidence.samples[self.pieces[piece].first].allowance;
            if is_fillet
                && (LEAST_ANGLE..FRAC_PI_2).contains(&angle.abs())
                && gap < MOST_GAP.min(MOST_LEAN * allowance)
            {
                let fillet = self.pieces.remove(piece);
                let corner = &mut self.pieces[piece];
                corner.start = fillet.start + (chord - chord.turn_90() * math::tan(angle)) / 2.0;
                corner.join = Join::Corner;
                corner.first = corner.first.midpoint(fillet.first);
            }
        }
        self.len() < count
    }

    /// A blunt corner beside a curve that bends the same way may be a part of that curve.
    fn smoothing(&self, knot: usize) -> Option<Edit> {
        /// A corner of under so many radians may be smooth whichever way the curve bends.
        const SLIGHT: f64 = 0.32;
        /// A blunt corner turns by under so many radians.
        const BLUNT: f64 = 0.61;
        let before = self.before(knot)?;
        let kink = self.kink(knot);
        let bends = [
            self.pieces[before].shape.angles()[1],
            self.pieces[knot].shape.angles()[0],
        ];
        let goes_on =
            bends.iter().any(|bend| bend * kink > 0.0) || kink.abs() < SLIGHT && bends != [0.0; 2];
        let is_blunt = self.pieces[knot].join == Join::Corner && kink.abs() < BLUNT;
        (is_blunt && goes_on).then_some(Edit::Smooth(knot))
    }

    /// A short line between two blunt corners that turn the same way may be a fillet.
    fn rounding(&self, piece: usize) -> Option<Edit> {
        /// Pixels show the curve of any longer fillet.
        const LONGEST: f64 = 10.0;
        /// Each corner turns by little more than half of a right angle, in radians.
        const BLUNT: f64 = 0.9;
        let kinks = [piece, self.after(piece + 1).unwrap_or(piece + 1)].map(|knot| self.kink(knot));
        let is_on_mirror = |knot: usize| self.pieces[knot].start_angle.is_some();
        let turns_one_way =
            kinks[0] * kinks[1] > 1e-3 || is_on_mirror(piece) != is_on_mirror(piece + 1);
        let is_chamfer = self.is_line(piece)
            && self.chord(piece).hypot() < LONGEST
            && kinks.iter().all(|kink| kink.abs() < BLUNT)
            && (kinks[0] + kinks[1]).abs() > 0.2;
        (is_chamfer && turns_one_way).then_some(Edit::Round(piece))
    }

    /// A smooth knot between two cubics may as well be at the extreme that is near it.
    fn slide(&self, knot: usize) -> Option<Edit> {
        let before = self.before(knot)?;
        if self.pieces[knot].join == Join::Corner || !self.is_cubic(before) || !self.is_cubic(knot)
        {
            return None;
        }
        let angle = self.tangent_angles(knot)[0];
        let axis = FRAC_PI_2 * (angle / FRAC_PI_2).round();
        // The extreme has to be on one of the two cubics, and in the nearer half of it.
        let turns = [
            -self.pieces[before].shape.angles()[1],
            self.pieces[knot].shape.angles()[0],
        ];
        let way = wrapped(axis - angle);
        let is_near = turns
            .iter()
            .any(|turn| (-0.05..0.9).contains(&(way / turn)));
        is_near.then_some(Edit::Slide(knot, axis))
    }

    fn make(&mut self, edit: Edit) {
        match edit {
            Edit::Smooth(knot) => self.set_join(knot, Join::Smooth),
            Edit::Round(piece) => {
                let turn =
                    self.kink(piece) + self.after(piece + 1).map_or(0.0, |next| self.kink(next));
                self.pieces[piece].shape = PieceShape::Arc(turn / 2.0);
                self.pieces[piece].holds = Default::default();
                for knot in [piece, piece + 1] {
                    if self.before(knot).is_some() && self.after(knot).is_some() {
                        self.set_join(knot, Join::Smooth);
                    }
                }
            }
            Edit::Slide(knot, axis) => self.pieces[knot].start_angle = Some(axis),
        }
    }

    /// The error of the pieces that an edit touches.
    fn error_near(&self, edit: Edit) -> f64 {
        let pieces = match edit {
            Edit::Smooth(knot) | Edit::Slide(knot, _) => [self.before(knot), Some(knot), None],
            Edit::Round(piece) => [self.before(piece), Some(piece), self.after(piece + 1)],
        };
        pieces
            .into_iter()
            .flatten()
            .map(|piece| self.error_of(piece).0)
            .sum()
    }

    /// Tries some edits all at once, and keeps those that add less error than they are worth.
    fn make_worthwhile(&mut self, mut edits: Vec<Edit>) -> Option<()> {
        /// Those that pass are tried again without the others, so many times.
        const ROUNDS: usize = 3;
        for _ in 0..ROUNDS {
            if edits.is_empty() {
                break;
            }
            let mut edited = self.clone();
            for &edit in &edits {
                edited.make(edit);
            }
            let count = edits.len();
            if edited.solve(5).is_none() || edited.len() != self.len() {
                edits.truncate(count / 2);
                continue;
            }
            edits.retain(|&edit| {
                edited.error_near(edit) - self.error_near(edit) < edit.worth() * PRICE
            });
            if edits.len() == count {
                *self = edited;
                break;
            }
        }
        Some(())
    }
}
