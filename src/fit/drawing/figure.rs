//! A run of lines, arcs and cubics, in the form that the solver adjusts.
//!
//! Each piece is given by its two knots and by its shape over the chord between them. So pieces always
//! meet, a line is an arc that does not bend, and moving a knot only turns and scales its pieces.

use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::ops::Range;

use kurbo::{CubicBez, Point, Vec2};

use crate::base::math;
use crate::fit::search::Description;
use crate::fit::search::evidence::{Anchor, Closure, Evidence};
use crate::fit::search::prices::Join;
use crate::fit::search::prices::PieceKind;
use crate::fit::search::sample::{Sample, SampleRole};
use crate::geometry::cubic;
use crate::geometry::nearest::nearest_on_line;
use crate::geometry::segment::{Segment, SegmentKind};

#[derive(Clone, Copy, Debug)]
pub(super) enum PieceShape {
    Line,
    /// It leaves its chord at this angle, which is half of its turn.
    Arc(f64),
    /// The angles are as an arc's, at the start and the end. The handles are shares of the chord.
    Cubic {
        angles: [f64; 2],
        handles: [f64; 2],
    },
}

impl PieceShape {
    /// The cubic that is most like an arc with these angles.
    pub(super) fn cubic(angles: [f64; 2]) -> Self {
        let handle = |angle: f64| 2.0 / (3.0 * (1.0 + math::cos(angle).max(0.0)));
        Self::Cubic {
            angles,
            handles: angles.map(handle),
        }
    }

    /// The turn from the first direction to the chord, and from the chord to the last direction.
    pub(super) fn angles(self) -> [f64; 2] {
        match self {
            Self::Line => [0.0; 2],
            Self::Arc(angle) => [angle; 2],
            Self::Cubic { angles, .. } => angles,
        }
    }

    pub(super) fn unknowns(self) -> usize {
        match self {
            Self::Line => 0,
            Self::Arc(_) => 1,
            Self::Cubic { .. } => 4,
        }
    }
}

/// What a piece is held to, for the sake of regularity.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Holds {
    /// The direction of a line.
    pub(super) angle: Option<f64>,
    /// How far a line that has that direction passes to the left of the origin.
    pub(super) offset: Option<f64>,
    pub(super) radius: Option<f64>,
}

/// A knot, and the piece that leaves it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    pub(super) start: Point,
    pub(super) join: Join,
    /// The direction that it has to start in.
    pub(super) start_angle: Option<f64>,
    pub(super) shape: PieceShape,
    pub(super) holds: Holds,
    /// The first of its samples.
    pub(super) first: usize,
    /// How hard its start is pulled to the source, beyond what the samples do.
    pub(super) tether: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Figure {
    pub(super) evidence: Evidence,
    /// The last of these is only the knot at which the figure ends. In a ring, it follows the first.
    pub(super) pieces: Vec<Piece>,
}

impl Figure {
    pub(super) fn new(evidence: Evidence, description: &Description) -> Self {
        let samples = &evidence.samples;
        let knot = |first: usize, join: Join| Piece {
            start: samples[first].at,
            join,
            start_angle: None,
            shape: PieceShape::Line,
            holds: Holds::default(),
            first,
            tether: 0.0,
        };
        let steps = &description.pieces;
        let mut pieces: Vec<Piece> = steps
            .iter()
            .map(|step| knot(step.first, step.join))
            .collect();
        pieces.push(knot(samples.len() - 1, description.last_join));

        if let Closure::Open(anchors) = evidence.closure {
            let ends = [
                (0, steps[0].angles[0]),
                (steps.len(), steps[steps.len() - 1].angles[1]),
            ];
            for (anchor, (index, angle)) in anchors.into_iter().zip(ends) {
                let end = &mut pieces[index];
                if let Anchor::Pinned { at, .. } = anchor {
                    end.start = at;
                }
                end.start_angle = anchor
                    .held_angle(angle)
                    .filter(|_| end.join == Join::Smooth);
            }
        }
        for (index, step) in steps.iter().enumerate() {
            let chord = math::angle_of(pieces[index + 1].start - pieces[index].start);
            let [first, last] = step.angles;
            let piece = &mut pieces[index];
            match step.kind {
                PieceKind::AxisLine => piece.holds.angle = Some(first),
                PieceKind::Line => {}
                PieceKind::Arc => piece.shape = PieceShape::Arc((last - first) / 2.0),
                PieceKind::Curve => {
                    piece.shape = PieceShape::cubic([chord - first, last - chord].map(wrapped));
                }
            }
        }
        let mut figure = Self { evidence, pieces };
        for (knot, step) in steps.iter().enumerate() {
            figure.hold_at_extreme(knot, step.angles[0]);
        }
        figure
    }

    /// Makes the direction at a smooth knot between two cubics level or upright, if it nearly is.
    fn hold_at_extreme(&mut self, knot: usize, angle: f64) {
        /// In radians. The knot slides along the curve, which costs next to nothing.
        const NEAR_EXTREME: f64 = 0.27;
        let axis = FRAC_PI_2 * (angle / FRAC_PI_2).round();
        if self.pieces[knot].join == Join::Smooth
            && self.is_cubic(knot)
            && self
                .before(knot)
                .is_some_and(|before| self.is_cubic(before))
            && (angle - axis).abs() < NEAR_EXTREME
        {
            self.pieces[knot].start_angle = Some(axis);
        }
    }

    /// How many pieces there are.
    pub(super) fn len(&self) -> usize {
        self.pieces.len() - 1
    }

    /// How many different knots there are.
    pub(super) fn count_knots(&self) -> usize {
        self.pieces.len() - usize::from(self.is_ring())
    }

    /// The most that the figure turns where it should be smooth, in radians.
    pub(super) fn worst_kink(&self) -> f64 {
        let mut worst = 0.0_f64;
        for knot in 0..self.count_knots() {
            let Piece {
                join, start_angle, ..
            } = self.pieces[knot];
            if join == Join::Smooth {
                worst = worst.max(self.kink(knot).abs());
            }
            if let Some(held) = start_angle {
                let own = if knot < self.len() {
                    self.tangent_angles(knot)[0]
                } else {
                    self.tangent_angles(knot - 1)[1]
                };
                worst = worst.max(wrapped(own - held).abs());
            }
        }
        worst
    }

    pub(super) fn is_ring(&self) -> bool {
        matches!(self.evidence.closure, Closure::Ring(_))
    }

    /// The piece that ends at a knot.
    pub(super) fn before(&self, knot: usize) -> Option<usize> {
        knot.checked_sub(1)
            .or(self.is_ring().then_some(self.len() - 1))
    }

    /// The piece that starts at a knot.
    pub(super) fn after(&self, knot: usize) -> Option<usize> {
        if knot < self.len() {
            Some(knot)
        } else {
            self.is_ring().then_some(0)
        }
    }

    pub(super) fn is_line(&self, piece: usize) -> bool {
        matches!(self.pieces[piece].shape, PieceShape::Line)
    }

    pub(super) fn is_cubic(&self, piece: usize) -> bool {
        matches!(self.pieces[piece].shape, PieceShape::Cubic { .. })
    }

    /// Shrinks a piece to a knot with some join, unless that would leave nothing.
    pub(super) fn remove(&mut self, piece: usize, join: Join) -> Option<()> {
        if self.len() <= 1 + usize::from(self.is_ring()) {
            return None;
        }
        // The knots at the figure's own ends stay.
        let (kept, gone) = if piece + 1 == self.len() {
            (piece + 1, piece)
        } else {
            (piece, piece + 1)
        };
        let next = self.pieces[piece + 1];
        let knot = &mut self.pieces[kept];
        (knot.shape, knot.holds, knot.join) = (next.shape, next.holds, join);
        knot.start_angle = knot.start_angle.filter(|_| join == Join::Smooth);
        self.pieces.remove(gone);
        let last = self.len();
        if self.is_ring() && (piece == 0 || piece == last) {
            (self.pieces[0].join, self.pieces[last].join) = (join, join);
        }
        Some(())
    }

    pub(super) fn chord(&self, piece: usize) -> Vec2 {
        self.pieces[piece + 1].start - self.pieces[piece].start
    }

    /// The samples that a piece answers for.
    pub(super) fn samples_of(&self, piece: usize) -> Range<usize> {
        let takes_last = piece + 1 == self.len() && !self.is_ring();
        self.pieces[piece].first..self.pieces[piece + 1].first + usize::from(takes_last)
    }

    /// The directions of a piece at its start and its end, in radians.
    pub(super) fn tangent_angles(&self, piece: usize) -> [f64; 2] {
        let chord = math::angle_of(self.chord(piece));
        let [first, last] = self.pieces[piece].shape.angles();
        [chord - first, chord + last]
    }

    /// How far the figure turns at a knot, in radians. It does not at an open end.
    pub(super) fn kink(&self, knot: usize) -> f64 {
        let Some(before) = self.before(knot).filter(|_| knot < self.len()) else {
            return 0.0;
        };
        let mut chord = self.chord(knot);
        if let (0, Closure::Ring(closing)) = (knot, self.evidence.closure) {
            chord = closing * chord.to_point() - closing * Point::ZERO;
        }
        let inner = self.pieces[before].shape.angles()[1] + self.pieces[knot].shape.angles()[0];
        wrapped(cubic::turn(self.chord(before), chord) - inner)
    }

    pub(super) fn radius(&self, piece: usize) -> Option<f64> {
        let PieceShape::Arc(angle) = self.pieces[piece].shape else {
            return None;
        };
        Some(self.chord(piece).hypot() / (2.0 * math::sin(angle).abs()))
    }

    /// The sample that a knot stands for, if that is a corner of an exact source.
    pub(super) fn exact_corner(&self, knot: usize) -> Option<Sample> {
        let Piece { first, join, .. } = self.pieces[knot];
        Some(self.evidence.samples[first])
            .filter(|sample| sample.role == SampleRole::Corner && join == Join::Corner)
    }

    /// The samples round a knot.
    fn near(&self, knot: usize) -> [Sample; 7] {
        let first = self.pieces[knot].first as isize;
        [-3, -2, -1, 0, 1, 2, 3].map(|step| self.evidence.sample(first + step))
    }

    /// The point of the source that is nearest to a knot, and what is allowed there.
    pub(super) fn foot_of(&self, knot: usize) -> (Point, f64) {
        let Piece { start, first, .. } = self.pieces[knot];
        let Sample {
            at: mut foot,
            allowance,
            ..
        } = self.evidence.samples[first];
        for pair in self.near(knot).windows(2) {
            let share = nearest_on_line(pair[0].at, pair[1].at, start);
            let point = pair[0].at.lerp(pair[1].at, share);
            if point.distance_squared(start) < foot.distance_squared(start) {
                foot = point;
            }
        }
        (foot, allowance)
    }

    /// The furthest point of the source that a knot has to reach, and what is allowed there. That is its
    /// foot, or else a sample beyond the tip of its corner, which neither piece passes.
    pub(super) fn furthest_charge(&self, knot: usize) -> (Point, f64) {
        let Piece { start, join, .. } = self.pieces[knot];
        let mut furthest = self.foot_of(knot);
        if join == Join::Corner && knot < self.len() {
            let angle = self.tangent_angles(knot)[0];
            let [arriving, leaving] = [angle - self.kink(knot), angle].map(math::direction);
            for Sample {
                at,
                allowance,
                role,
                ..
            } in self.near(knot)
            {
                let is_beyond = arriving.dot(at - start) > 0.0 && leaving.dot(at - start) < 0.0;
                if is_beyond
                    && role != SampleRole::Apex
                    && at.distance(start) > furthest.0.distance(start)
                {
                    furthest = (at, allowance);
                }
            }
        }
        furthest
    }

    pub(super) fn segment(&self, piece: usize) -> Segment {
        let Piece {
            start,
            shape,
            holds,
            join,
            ..
        } = self.pieces[piece];
        let chord = self.chord(piece);
        let course = match shape {
            PieceShape::Line => SegmentKind::Line,
            PieceShape::Arc(angle) => SegmentKind::Arc {
                turn: 2.0 * angle,
                radius: holds.radius.or(self.radius(piece)).unwrap_or_default(),
            },
            PieceShape::Cubic { angles, handles } => {
                let curve = cubic_over(start, chord, angles, handles);
                SegmentKind::Cubic(curve.p1, curve.p2)
            }
        };
        Segment {
            from: start,
            course,
            to: self.pieces[piece + 1].start,
            starts_smoothly: join == Join::Smooth,
        }
    }
}

pub(super) fn cubic_over(
    start: Point,
    chord: Vec2,
    angles: [f64; 2],
    handles: [f64; 2],
) -> CubicBez {
    let leaving = chord.rotate_scale(math::direction(-angles[0])) * handles[0];
    let arriving = chord.rotate_scale(math::direction(angles[1])) * handles[1];
    CubicBez::new(
        start,
        start + leaving,
        start + chord - arriving,
        start + chord,
    )
}

/// The same direction, as an angle from −π to π.
pub(super) fn wrapped(angle: f64) -> f64 {
    angle - TAU * math::floor((angle + PI) / TAU)
}
