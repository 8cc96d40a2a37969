//! A row of pieces laid along a trace, and what it costs as a description of that trace.

use kurbo::Point;

use crate::fit::chain::knot::Cone;
use crate::fit::recovery::form::{Form, crossing_point, tangency, touching_point};
use crate::fit::recovery::moments::Moments;
use crate::fit::recovery::system::System;
use crate::fit::recovery::trace::Trace;
use crate::geometry::cubic::turn;
use crate::geometry::ring::laps;

/// The share of an allowance that the pieces may use. The rest is for flattening and rounding.
const LIMIT: f64 = 0.92;
/// A place that is too far off is pulled to this share of its allowance.
const PULLED_TO: f64 = 0.8;
/// One that is further off than this is past help.
const HOPELESS: f64 = 1.8;
/// What a piece or a join that does not hold costs, which is more than any description.
pub(super) const FAULT: f64 = 1e4;
/// Forms whose gap is under this are tangent.
const TOUCHING: f64 = 2e-3;
/// A shorter piece would be lost in rounding.
const SHORTEST: f64 = 0.5;
/// Within this of a join, a vertex may be nearest to the piece on either side.
const NEAR_JOIN: f64 = 4.0;

/// How many numbers each part of a description counts as.
const LINE: f64 = 2.2;
const ARC: f64 = 3.0;
/// A short line across a corner is hardly ever drawn, and is how a tracer leaves a tight arc.
const CHAMFER: f64 = 16.0;
/// It is up to this many blunt radii long, between corners of up to this many radians.
const CHAMFER_RADII: f64 = 2.0;
const SLIGHT_CORNER: f64 = 1.2;
const FREE_CURVE: f64 = 6.0;
/// Smoothness takes a number away, and artists favour it.
const SMOOTH_JOIN: f64 = -1.5;
/// A join that turns too little to be a corner is hardly ever meant.
const KINK: f64 = 6.0;
/// One of up to this many corner angles is doubtful, and counts as half of that.
const DOUBTFUL: f64 = 1.9;
/// Beside an arc that bends the same way, a corner is likely to be where the bend tightens. Up to
/// this many corner angles, it counts as so many numbers.
const TIGHTENING: f64 = 2.1;
const TIGHTENING_KINK: f64 = 6.0;
/// That is unless the arc's radius is over this many tolerances.
const WIDE_RADIUS: f64 = 60.0;

/// A stretch of the trace up to where the next piece starts, and what stands for it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    /// The vertex of the trace at which it starts.
    pub(super) start: isize,
    /// A piece without one is a free curve, which is left to the engine.
    pub(super) form: Option<Form>,
    /// The join at its start is smooth.
    pub(super) is_smooth: bool,
    /// Which of the form's numbers follow from a regularity, and so stay as they are.
    pub(super) is_fixed: [bool; 3],
    /// How many numbers those regularities save.
    pub(super) saving: f64,
    /// What it and the join at its start cost, when they were last measured.
    pub(super) cost: f64,
    /// The sums over its stretch, when they were last brought up to date.
    pub(super) sums: Option<Sums>,
}

/// The moments of the trace between two vertices.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sums {
    from: isize,
    to: isize,
    moments: Moments,
}

impl Piece {
    pub(super) fn new(start: isize, form: Option<Form>) -> Self {
        Self {
            start,
            form,
            is_smooth: false,
            is_fixed: [false; 3],
            saving: 0.0,
            cost: 0.0,
            sums: None,
        }
    }

    /// Which of its form's numbers a fit may change.
    pub(super) fn free_numbers(&self) -> [bool; 3] {
        match self.form {
            None => [false; 3],
            Some(Form::Line { .. }) => [!self.is_fixed[0], !self.is_fixed[1], false],
            Some(Form::Circle { .. }) => self.is_fixed.map(|is_fixed| !is_fixed),
        }
    }
}

/// What a model is measured against.
#[derive(Debug)]
pub(super) struct Brief {
    pub(super) trace: Trace,
    /// The squared error that one number of a description is worth.
    pub(super) price: f64,
    /// The mean squared error that no description can explain.
    pub(super) noise: f64,
    pub(super) corner_angle: f64,
    /// The source is a tracer's curves, which bow where the drawing was straight.
    pub(super) is_traced: bool,
    /// A corner that is rounded more tightly than this may have been sharp.
    pub(super) blunt_radius: f64,
    /// Where an open trace has to start and end, and in which directions.
    pub(super) ends: [Point; 2],
    pub(super) cones: [Option<Cone>; 2],
}

impl Brief {
    /// How far two values may differ by noise alone, in tolerances. It is at most one.
    pub(super) fn doubt(&self) -> f64 {
        /// So many standard deviations of the noise,
        const DEVIATIONS: f64 = 6.0;
        /// and at least this, for rounding.
        const LEAST: f64 = 0.25;
        (DEVIATIONS * self.noise.sqrt()).clamp(LEAST, 1.0)
    }

    /// What an arc costs for being so shallow that it is probably a line which a tracer has bowed.
    pub(super) fn bowing(&self, radius: f64, length: f64) -> f64 {
        /// Such an arc rises less than this over its chord, in tolerances.
        const SHALLOW: f64 = 2.5;
        /// It costs as much as this mean squared error, which is about the most that a line can have.
        const MEAN_SQUARE: f64 = 0.25;
        let is_shallow = length * length < 8.0 * SHALLOW * radius.abs();
        if is_shallow && self.is_traced {
            MEAN_SQUARE * length
        } else {
            0.0
        }
    }
}

/// Pieces are counted on round a ring, either way. Join `i` is at the start of piece `i`.
pub(super) struct Model<'a> {
    pub(super) brief: &'a Brief,
    /// Their starts rise. Those of a ring lie within one lap.
    pub(super) pieces: Vec<Piece>,
    /// How many numbers a tight arc costs over any other.
    pub(super) bluntness: f64,
    /// Each piece is also held to the mirror image of the source on the other side.
    pub(super) is_mirrored: bool,
    /// Buffers that are kept between edits.
    pub(super) system: System,
    pub(super) saved: Vec<Piece>,
}

/// What checking a piece and the join at its start against the trace has found.
#[derive(Default)]
pub(super) struct Finding {
    /// A [`FAULT`] for each of them that does not hold.
    pub(super) cost: f64,
    /// Points that would bring the piece, and the join, within their allowances.
    pub(super) piece_pull: Option<Point>,
    pub(super) join_pull: Option<Point>,
}

impl<'a> Model<'a> {
    pub(super) fn new(brief: &'a Brief, pieces: Vec<Piece>) -> Self {
        Self {
            brief,
            pieces,
            bluntness: 0.0,
            is_mirrored: false,
            system: System::default(),
            saved: Vec::new(),
        }
    }

    pub(super) fn len(&self) -> isize {
        self.pieces.len() as isize
    }

    /// Where a piece is stored, unless it is beyond the ends of an open model.
    pub(super) fn slot(&self, index: isize) -> Option<usize> {
        if self.brief.trace.is_ring {
            Some((index - laps(index, self.len()) * self.len()) as usize)
        } else {
            (0..self.len()).contains(&index).then_some(index as usize)
        }
    }

    pub(super) fn piece(&self, index: isize) -> Option<&Piece> {
        Some(&self.pieces[self.slot(index)?])
    }

    pub(super) fn form(&self, index: isize) -> Option<Form> {
        self.piece(index)?.form
    }

    /// The vertex at a join. It rises with the join's index, lap after lap.
    pub(super) fn start(&self, index: isize) -> isize {
        let edges = self.brief.trace.edges();
        match self.piece(index) {
            Some(piece) => piece.start + laps(index, self.len()) * edges,
            None if index < 0 => 0,
            None => edges,
        }
    }

    /// The length of the trace that a piece stands for.
    pub(super) fn length(&self, index: isize) -> f64 {
        self.brief
            .trace
            .length_between(self.start(index), self.start(index + 1))
    }

    /// The moments of a piece's stretch. Joins move little, so they are carried over from last time.
    pub(super) fn moments(&mut self, slot: usize) -> Moments {
        let trace = &self.brief.trace;
        let from = self.start(slot as isize);
        let to = self.start(slot as isize + 1);
        let moments = match self.pieces[slot].sums {
            Some(mut sums) if (sums.from - from).abs() + (sums.to - to).abs() < to - from => {
                sums.moments.add_edges(trace, from, sums.from);
                sums.moments.add_edges(trace, sums.to, to);
                sums.moments
            }
            _ => Moments::of(trace, from, to),
        };
        self.pieces[slot].sums = Some(Sums { from, to, moments });
        moments
    }

    pub(super) fn cost(&self) -> f64 {
        self.pieces.iter().map(|piece| piece.cost).sum()
    }

    /// Whether a join is an end of an open model: `Some(0)` for the start, and `Some(1)` for the end.
    pub(super) fn end_at(&self, join: isize) -> Option<usize> {
        if self.brief.trace.is_ring {
            None
        } else {
            [0, self.len()].iter().position(|&end| end == join)
        }
    }

    /// Where the pieces on the two sides of a join meet, if they do.
    pub(super) fn join(&self, index: isize) -> Option<Point> {
        if let Some(end) = self.end_at(index) {
            return Some(self.brief.ends[end]);
        }
        let near = self.brief.trace.target(self.start(index));
        match (self.form(index - 1), self.form(index)) {
            (Some(a), Some(b)) if self.piece(index)?.is_smooth => {
                let [gap, _] = tangency(a, b)?;
                if gap.value.abs() < TOUCHING {
                    touching_point(a, b)
                } else {
                    None
                }
            }
            (Some(a), Some(b)) => crossing_point(a, b, near),
            (Some(form), None) | (None, Some(form)) => Some(form.foot(near)),
            (None, None) => Some(near),
        }
    }

    /// The size of the turn between the forms at a join, where the trace has it.
    pub(super) fn turn(&self, join: isize) -> Option<f64> {
        self.signed_turn(join).map(f64::abs)
    }

    fn signed_turn(&self, join: isize) -> Option<f64> {
        let near = self.brief.trace.target(self.start(join));
        Some(turn(
            self.form(join - 1)?.tangent(near),
            self.form(join)?.tangent(near),
        ))
    }

    /// What a piece and the join at its start cost if both hold.
    pub(super) fn describe(&mut self, slot: usize) -> f64 {
        let index = slot as isize;
        let piece = &self.pieces[slot];
        let saving = piece.saving;
        let (error, numbers) = match piece.form {
            None => (self.brief.noise * self.length(index), FREE_CURVE),
            Some(form) => (self.moments(slot).error(form), self.numbers(index, form)),
        };
        let cost = error + (numbers + self.join_numbers(index) - saving) * self.brief.price;
        if cost.is_nan() { 3.0 * FAULT } else { cost }
    }

    /// How many numbers a join adds.
    fn join_numbers(&self, index: isize) -> f64 {
        let (Some(a), Some(b)) = (self.form(index - 1), self.form(index)) else {
            return 0.0;
        };
        if self.piece(index).is_some_and(|piece| piece.is_smooth) {
            return SMOOTH_JOIN;
        }
        let Some(at) = self.join(index) else {
            return 0.0;
        };
        let corner_angles = turn(a.tangent(at), b.tangent(at)).abs() / self.brief.corner_angle;
        if corner_angles < 1.0 {
            KINK
        } else if self.is_tightening(index) {
            TIGHTENING_KINK
        } else if corner_angles < DOUBTFUL {
            KINK / 2.0
        } else {
            0.0
        }
    }

    /// Whether a join is a slight corner beside an arc that bends the same way.
    pub(super) fn is_tightening(&self, join: isize) -> bool {
        let Some(angle) = self.signed_turn(join) else {
            return false;
        };
        let bends_that_way = |side: isize| matches!(self.form(side), Some(Form::Circle { radius, .. }) if radius * angle > 0.0 && radius.abs() < WIDE_RADIUS);
        angle.abs() < TIGHTENING * self.brief.corner_angle
            && (bends_that_way(join - 1) || bends_that_way(join))
    }

    /// Finds whether a piece and the join at its start are near enough to the source.
    pub(super) fn check(&self, index: isize) -> Finding {
        let mut finding = Finding::default();
        let joins = [self.join(index), self.join(index + 1)];
        self.check_join(index, joins[0], &mut finding);
        if let Some(form) = self.form(index) {
            self.check_form(index, form, joins, &mut finding);
        }
        finding
    }

    /// How many numbers a piece with a form counts as: more, if it is more likely to be a tracer's doing.
    fn numbers(&self, index: isize, form: Form) -> f64 {
        let length = self.length(index);
        let blunt_radius = self.brief.blunt_radius;
        match form {
            Form::Line { .. }
                if length < CHAMFER_RADII * blunt_radius && self.is_chamfer(index) =>
            {
                LINE + CHAMFER
            }
            Form::Line { .. } => LINE,
            Form::Circle { radius, .. } if radius.abs() < blunt_radius => ARC + self.bluntness,
            Form::Circle { radius, .. } => {
                ARC + self.brief.bowing(radius, length) / self.brief.price
            }
        }
    }

    /// Whether a piece is between two slight corners that turn the same way.
    fn is_chamfer(&self, index: isize) -> bool {
        let slight_turn = |join: isize| {
            let turn = self.signed_turn(join)?;
            (!self.piece(join)?.is_smooth && turn.abs() < SLIGHT_CORNER).then_some(turn)
        };
        slight_turn(index)
            .zip(slight_turn(index + 1))
            .is_some_and(|(first, second)| first * second > 0.0)
    }

    fn check_join(&self, index: isize, at: Option<Point>, finding: &mut Finding) {
        /// The source's nearest point to a join is within so many edges of the join's vertex.
        const EDGES: isize = 3;
        if self.end_at(index).is_some() {
            return;
        }
        let Some(at) = at else {
            finding.cost += FAULT;
            return;
        };
        let trace = &self.brief.trace;
        let vertex = self.start(index);
        let nearest = trace.nearest(at, vertex, EDGES);
        let share = nearest.distance(at) / trace.allowance(vertex);
        if share > LIMIT {
            finding.cost += FAULT;
            finding.join_pull = pull_towards(nearest, at, share);
        }
    }

    fn check_form(
        &self,
        index: isize,
        form: Form,
        joins: [Option<Point>; 2],
        finding: &mut Finding,
    ) {
        let trace = &self.brief.trace;
        let from = self.start(index);
        let to = self.start(index + 1);
        let mut worst = LIMIT;
        for vertex in from..=to {
            let mut point = trace.point(vertex);
            if self.is_mirrored {
                for twin in trace.twins(vertex) {
                    if form.distance(twin).value.abs() > form.distance(point).value.abs() {
                        point = twin;
                    }
                }
            }
            let is_near_join = joins
                .iter()
                .flatten()
                .any(|join| join.distance_squared(point) < NEAR_JOIN * NEAR_JOIN);
            if !is_near_join && form.distance(point).value.abs() <= worst * trace.allowance(vertex)
            {
                continue;
            }
            let nearest = self.nearest(index, form, joins, point);
            let share = nearest.distance(point) / trace.allowance(vertex);
            if share > worst {
                worst = share;
                finding.piece_pull = pull_towards(point, nearest, share);
            }
        }
        if worst > LIMIT || !self.is_plausible(index, form, joins) || !self.meets_ends(index, form)
        {
            finding.cost += FAULT;
        }
    }

    /// The point of a piece that is nearest to a point of its stretch, or that of its neighbour if
    /// the point is past a join.
    fn nearest(&self, index: isize, form: Form, joins: [Option<Point>; 2], point: Point) -> Point {
        let mut nearest = form.foot(point);
        for (sense, join) in [-1, 1].into_iter().zip(joins) {
            let Some(join) =
                join.filter(|join| join.distance_squared(point) < NEAR_JOIN * NEAR_JOIN)
            else {
                continue;
            };
            let is_beyond = |form: Form| form.tangent(join).dot(point - join) * sense as f64 > 0.0;
            if is_beyond(form) && self.form(index + sense).is_some() {
                nearest = join;
            }
            if let Some(other) = self.form(index + sense)
                && is_beyond(other)
                && other.foot(point).distance_squared(point) < nearest.distance_squared(point)
            {
                nearest = other.foot(point);
            }
        }
        nearest
    }

    /// Whether a piece runs forwards between its joins, for about as long as its stretch does.
    fn is_plausible(&self, index: isize, form: Form, joins: [Option<Point>; 2]) -> bool {
        /// Its length may differ from the stretch's by this factor, and by the edges at its ends.
        const FACTOR: f64 = 1.6;
        const SLACK: f64 = 6.0;
        let [Some(from), Some(to)] = joins else {
            return true;
        };
        let (length, radius) = match form {
            Form::Line { direction, .. } => (direction.dot(to - from), f64::INFINITY),
            Form::Circle { radius, .. } => (form.sweep(from, to) * radius.abs(), radius.abs()),
        };
        let least = SHORTEST * self.brief.trace.allowance(self.start(index));
        let expected = self.length(index);
        length.min(radius).min(from.distance(to)) >= least
            && length <= FACTOR * expected + SLACK
            && expected <= FACTOR * length + SLACK
    }

    /// Whether a piece at an end of an open model passes through that end, in a direction allowed.
    fn meets_ends(&self, index: isize, form: Form) -> bool {
        [index, index + 1]
            .into_iter()
            .filter_map(|join| self.end_at(join))
            .all(|end| {
                let at = self.brief.ends[end];
                form.distance(at).value.abs() < TOUCHING
                    && self.brief.cones[end]
                        .is_none_or(|cone| cone.contains(Some(form.tangent(at))))
            })
    }
}

/// The point between the source and a form that is `share` allowances off, to which it has to come.
fn pull_towards(source: Point, form: Point, share: f64) -> Option<Point> {
    (share < HOPELESS).then(|| source.lerp(form, PULLED_TO / share))
}
