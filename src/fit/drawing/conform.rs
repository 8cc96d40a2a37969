//! Bringing a figure within its allowances, at as little cost to the drawing as will do.
//!
//! Least squares gives the likeliest drawing, and that nearly always holds. Where it does not, the
//! samples that are out of reach get more weight, which leans the fit towards the least worst error.
//! Each round, a piece that fails also gives something up: first its regularities, then its kind, and
//! then it breaks in two at its worst sample.

use std::f64::consts::PI;

use kurbo::Point;

use crate::base::math;
use crate::fit::drawing::figure::{Figure, Holds, Piece, PieceShape, wrapped};
use crate::fit::search::evidence::{Anchor, Closure};
use crate::fit::search::prices::Join;
use crate::geometry::cubic;

impl Figure {
    /// Makes each sample and knot be within `share` of its allowance, if a few rounds can.
    pub(super) fn conform(&mut self, share: f64) -> Option<()> {
        const ROUNDS: usize = 14;
        for _ in 0..ROUNDS {
            if self.round_far_tips(share) {
                self.solve(3)?;
            }
            let faults = self.lean_on_samples(share);
            if self.lean_on_knots(share) && faults.is_empty() {
                return Some(());
            }
            for (piece, sample) in faults.into_iter().rev() {
                self.loosen(piece, sample);
            }
            self.solve(3)?;
        }
        None
    }

    /// Rounds off the tips that blur has put out of reach. To pull them in would bend their sides.
    fn round_far_tips(&mut self, share: f64) -> bool {
        /// A tip is pulled in if it is no further out than this.
        const MOST_PULL: f64 = 0.35;
        /// A tip turns by so many radians.
        const SHARP: f64 = 2.5;
        /// Where no more than the noise is allowed, most tips are out of reach, and are no drawing.
        const LEAST_ALLOWANCE: f64 = 1.2;
        let count = self.len();
        for knot in (0..self.count_knots()).rev() {
            let (foot, allowance) = self.foot_of(knot);
            let inwards = foot - self.pieces[knot].start;
            let excess = inwards.hypot() - share * allowance;
            if excess > MOST_PULL
                && allowance > LEAST_ALLOWANCE
                && let Some([arriving, leaving]) = self.corner_angles(knot)
                && wrapped(leaving - arriving).abs() > SHARP
            {
                self.round_off(knot, [arriving, leaving], excess + share * allowance / 2.0);
            }
        }
        self.len() > count
    }

    /// The directions in which the whole ring reaches a corner and leaves it, in radians.
    fn corner_angles(&self, knot: usize) -> Option<[f64; 2]> {
        if self.pieces[knot].join == Join::Smooth || self.exact_corner(knot).is_some() {
            return None;
        }
        let mirrored = |anchor: Anchor, angle: f64| match anchor {
            Anchor::Mirror { along } => Some(2.0 * math::angle_of(along) + PI - angle),
            Anchor::Pinned { .. } => None,
        };
        match self.evidence.closure {
            Closure::Open([_, end]) if knot == self.len() => {
                let arriving = self.tangent_angles(knot - 1)[1];
                Some([arriving, mirrored(end, arriving)?])
            }
            Closure::Open([start, _]) if knot == 0 => {
                let leaving = self.tangent_angles(knot)[0];
                Some([mirrored(start, leaving)?, leaving])
            }
            _ => {
                let leaving = self.tangent_angles(knot)[0];
                Some([leaving - self.kink(knot), leaving])
            }
        }
    }

    /// Rounds a corner off by an arc that passes at a depth from its tip. On a mirror that is half of one.
    fn round_off(&mut self, knot: usize, angles: [f64; 2], depth: f64) {
        let turn = wrapped(angles[1] - angles[0]);
        let cut = depth / math::tan(turn.abs() / 4.0);
        let sides = [self.before(knot), self.after(knot)];
        if sides
            .into_iter()
            .flatten()
            .any(|side| self.chord(side).hypot() < 2.0 * cut)
        {
            return;
        }
        let tip = Piece {
            join: Join::Smooth,
            tether: 0.0,
            ..self.pieces[knot]
        };
        let from = tip.start - math::direction(angles[0]) * cut;
        let to = tip.start + math::direction(angles[1]) * cut;
        let mut knots = [
            Piece {
                start: from,
                shape: PieceShape::Arc(turn / 2.0),
                holds: Holds::default(),
                ..tip
            },
            Piece { start: to, ..tip },
        ];
        if let Some(end) = sides.iter().position(Option::is_none) {
            knots[0].shape = PieceShape::Arc(turn / 4.0);
            knots[end].start = tip.start + (from.midpoint(to) - tip.start).normalize() * depth;
            knots[end].start_angle = Some(math::angle_of(to - from));
        }
        self.pieces.splice(knot..=knot, knots);
        if let (0, Closure::Ring(closing)) = (knot, self.evidence.closure) {
            let last = self.len();
            (self.pieces[last].start, self.pieces[last].join) = (closing * from, Join::Smooth);
        }
    }

    /// Gives more weight to the samples that are out of reach, and lists their pieces, each with its worst.
    fn lean_on_samples(&mut self, share: f64) -> Vec<(usize, usize)> {
        /// A sample that is out of reach gets so many times its weight.
        const LEAN: f64 = 3.8;
        let mut faults = Vec::new();
        for piece in 0..self.len() {
            let mut far = Vec::new();
            self.offsets(piece, |sample, offset| {
                let reach = share * self.evidence.samples[sample].allowance;
                if offset.distance.abs() > reach {
                    far.push((sample, offset.distance.abs() / reach));
                }
            });
            let worst = far.iter().max_by(|a, b| a.1.total_cmp(&b.1));
            faults.extend(worst.map(|&(sample, _)| (piece, sample)));
            for (sample, excess) in far {
                let sample = &mut self.evidence.samples[sample];
                sample.weight = sample.weight.max(0.5) * LEAN * excess.min(2.0);
                sample.shrink = 0.0;
            }
        }
        faults
    }

    /// Pulls the knots that are out of reach to the source. True if all hold and all joins have settled.
    fn lean_on_knots(&mut self, share: f64) -> bool {
        /// In radians.
        const SETTLED: f64 = 0.004;
        let mut holds = self.worst_kink() <= SETTLED;
        for knot in 0..self.count_knots() {
            let (charge, allowance) = self.furthest_charge(knot);
            let piece = &mut self.pieces[knot];
            let is_far = charge.distance(piece.start) > share * allowance;
            if is_far {
                piece.tether = (3.0 * piece.tether).max(0.3);
            }
            holds &= !is_far;
        }
        holds
    }

    fn loosen(&mut self, piece: usize, worst: usize) {
        let Piece { shape, holds, .. } = self.pieces[piece];
        let inner_knots = [piece, piece + 1]
            .map(|knot| (self.is_ring() || knot % self.len() > 0).then_some(knot));
        let mut was_held = holds != Holds::default();
        for knot in inner_knots.into_iter().flatten() {
            was_held |= self.pieces[knot].start_angle.take().is_some();
        }
        self.pieces[piece].holds = Holds::default();
        match shape {
            _ if was_held => {}
            PieceShape::Line => self.bend_line(piece, worst),
            _ => self.free_curve(piece, worst),
        }
    }

    /// Makes a cubic of an arc, or two of a cubic or of an arc that is too long for one.
    pub(super) fn free_curve(&mut self, piece: usize, worst: usize) {
        match self.pieces[piece].shape {
            PieceShape::Arc(angle) if angle.abs() < 1.0 => {
                self.pieces[piece].shape = PieceShape::cubic([angle; 2]);
            }
            _ => self.split(piece, worst),
        }
    }

    /// Makes a cubic of the end of a line that a sample is near, or else of all of it.
    fn bend_line(&mut self, piece: usize, worst: usize) {
        /// An end is this share of a line, which has none if it is shorter than this.
        const END_SHARE: f64 = 0.25;
        const SHORTEST: f64 = 8.0;
        /// The cubic goes on for up to this far beyond the sample.
        const LEAD: f64 = 12.0;
        let line = self.pieces[piece];
        let chord = self.chord(piece);
        let share_of = |sample: usize| {
            (self.evidence.samples[sample].at - line.start).dot(chord) / chord.hypot2()
        };
        let share = share_of(worst).clamp(0.0, 1.0);
        let lead = (LEAD / chord.hypot()).min(END_SHARE);
        let (cut, bent) = if share < 0.5 {
            (share + lead, piece)
        } else {
            (share - lead, piece + 1)
        };
        let is_at_end = share.min(1.0 - share) < END_SHARE && chord.hypot() > SHORTEST;

        let first = self
            .samples_of(piece)
            .find(|&sample| share_of(sample) > cut);
        match first {
            Some(first) if is_at_end && first > line.first => {
                self.insert_knot(piece, line.start + chord * cut, first);
                self.pieces[bent].shape = PieceShape::cubic([0.0; 2]);
            }
            _ => self.pieces[piece].shape = PieceShape::cubic([0.0; 2]),
        }
    }

    /// Makes a piece two of its kind, with a smooth knot before the sample `first`.
    fn insert_knot(&mut self, piece: usize, start: Point, first: usize) {
        let knot = Piece {
            start,
            join: Join::Smooth,
            start_angle: None,
            first,
            tether: 0.0,
            ..self.pieces[piece]
        };
        self.pieces.insert(piece + 1, knot);
    }

    /// Breaks a piece in two at a sample, or as near to it as leaves both parts some samples.
    fn split(&mut self, piece: usize, sample: usize) {
        let own = self.samples_of(piece);
        if own.len() < 2 {
            return;
        }
        let margin = own.len() / 4;
        let sample = sample.clamp(
            own.start + margin.max(1),
            (own.end - 1 - margin).max(own.start + 1),
        );
        let samples = &self.evidence.samples;
        let onwards = samples[(sample + 1).min(samples.len() - 1)].at - samples[sample - 1].at;
        let [first, last] = self.tangent_angles(piece).map(math::direction);
        self.insert_knot(piece, samples[sample].at, sample);
        for (part, [leaving, arriving]) in [(piece, [first, onwards]), (piece + 1, [onwards, last])]
        {
            let chord = self.chord(part);
            self.pieces[part].shape =
                PieceShape::cubic([cubic::turn(leaving, chord), cubic::turn(chord, arriving)]);
        }
    }
}
