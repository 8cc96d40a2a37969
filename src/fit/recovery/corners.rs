//! The [edits](super::edits) that decide between a corner and a tight curve.

use kurbo::{Point, Vec2};

use crate::base::math;
use crate::fit::recovery::form::Form;
use crate::fit::recovery::model::{FAULT, Model, Piece};
use crate::geometry::cubic::{turn, unit};

/// A join that is not smooth.
#[derive(Clone, Copy)]
struct Corner {
    apex: Point,
    angle: f64,
    /// The direction of its bisector.
    inwards: Vec2,
}

impl Corner {
    /// How far from the apex an arc in the corner has its centre, in radii.
    fn secant(self) -> f64 {
        math::cos(self.angle / 2.0).recip()
    }
}

impl Model<'_> {
    /// A tight arc taken out for the corner that it may have been.
    pub(super) fn unblunted(&mut self, index: isize) -> Option<isize> {
        self.blunt_arc(index)?;
        self.dropped(index)
    }

    /// A corner rounded off by an arc that is as deep in it as the source is.
    ///
    /// An arc of radius r in a corner that turns by α passes r (sec(α/2) − 1) inside the apex, so the
    /// source's distance from the apex gives the radius.
    pub(super) fn rounded_off(&mut self, index: isize) -> Option<isize> {
        /// The arc starts out at least this far inside the apex, in tolerances.
        const LEAST_DEPTH: f64 = 0.1;
        /// The source's nearest point to the apex is within so many edges of the join's vertex.
        const EDGES: isize = 3;
        let corner = self.corner(index)?;
        let nearest = self
            .brief
            .trace
            .nearest(corner.apex, self.start(index), EDGES);
        let depth = (nearest - corner.apex).dot(corner.inwards);
        let is_fine =
            self.piece(index)?.cost < FAULT / 2.0 && corner.angle.abs() >= self.brief.corner_angle;
        if depth < LEAST_DEPTH && is_fine {
            return None;
        }
        let longest_side = self.length(index - 1).min(self.length(index)) / 2.0;
        let radius = (depth.max(LEAST_DEPTH) / (corner.secant() - 1.0))
            .min(longest_side / math::tan(corner.angle.abs() / 2.0));
        self.insert_fillet(index, corner, radius)
    }

    /// A corner where a bend only tightens, rounded off by the tightest arc that is not blunt.
    pub(super) fn eased(&mut self, index: isize) -> Option<isize> {
        if !self.is_tightening(index) {
            return None;
        }
        self.insert_fillet(index, self.corner(index)?, self.brief.blunt_radius)?;
        self.piece_mut(index)?.is_fixed[2] = true;
        Some(index)
    }

    fn corner(&self, join: isize) -> Option<Corner> {
        if self.piece(join)?.is_smooth {
            return None;
        }
        let apex = self
            .join(join)
            .unwrap_or(self.brief.trace.target(self.start(join)));
        let arriving = self.form(join - 1)?.tangent(apex);
        let leaving = self.form(join)?.tangent(apex);
        Some(Corner {
            apex,
            angle: turn(arriving, leaving),
            inwards: unit(leaving - arriving)?,
        })
    }

    /// Puts an arc in the corner at a join, tangent to both sides.
    fn insert_fillet(&mut self, index: isize, corner: Corner, radius: f64) -> Option<isize> {
        let centre = corner.apex + corner.inwards * (radius * corner.secant());
        let ends = [
            self.form(index - 1)?.foot(centre),
            self.form(index)?.foot(centre),
        ];
        self.insert_smoothly(
            index,
            Form::Circle {
                centre,
                radius: radius.copysign(corner.angle),
            },
            ends,
        )
    }

    /// A tight arc where the source has a corner that the forms beside it cannot reach. The arc
    /// gives way to a free curve from that corner into one of them, which is not a line.
    pub(super) fn cornered(&mut self, index: isize) -> Option<isize> {
        let apex = self.hidden_corner(index)?;
        if self.form(index - 1)?.is_line() || !self.form(index + 1)?.is_line() {
            self.free_between(index, [Some(apex), None])
        } else {
            self.free_between(index, [None, Some(apex)])
        }
    }

    /// Where neither form reaches the corner, the free curve goes into both.
    pub(super) fn cornered_freely(&mut self, index: isize) -> Option<isize> {
        self.hidden_corner(index)?;
        self.free_between(index, [None, None])
    }

    /// The vertex at which the source has a corner, if a piece is a tight arc that rounds it off.
    fn hidden_corner(&self, index: isize) -> Option<isize> {
        /// The source has a corner if it makes this share of the arc's turn
        const SUDDEN: f64 = 0.68;
        /// within so many tolerances of one vertex.
        const REACH: f64 = 3.0;
        let arc = self.blunt_arc(index)?;
        let sharpness = |vertex: isize| {
            let [arriving, leaving] = self.brief.trace.directions(vertex, REACH);
            turn(arriving, leaving).abs()
        };
        let vertices = self.start(index)..=self.start(index + 1);
        let apex = vertices.max_by(|&a, &b| sharpness(a).total_cmp(&sharpness(b)))?;
        let sweep = arc.sweep(self.join(index)?, self.join(index + 1)?);
        (sweep >= 2.0 * self.brief.corner_angle && sharpness(apex) >= SUDDEN * sweep)
            .then_some(apex)
    }

    /// Makes a piece a free curve. Each end is at a corner, or else smooth and some way into the neighbour.
    fn free_between(&mut self, index: isize, corners: [Option<isize>; 2]) -> Option<isize> {
        self.form(index - 1)?;
        self.form(index + 1)?;
        let [from, to] = [index, index + 1].map(|join| self.start(join));
        let new_from =
            corners[0].or_else(|| Some(from - self.freed_edges(index - 1, from, -1)?))?;
        let new_to = corners[1].or_else(|| Some(to + self.freed_edges(index + 1, to, 1)?))?;
        let piece = self.piece_mut(index)?;
        *piece = Piece {
            is_smooth: corners[0].is_none(),
            ..Piece::new(piece.start + new_from - from, None)
        };
        let next = self.piece_mut(index + 1)?;
        next.start += new_to - to;
        next.is_smooth = corners[1].is_none();
        Some(index)
    }

    /// A dimple between two arcs that bend the same way, filled by the line that touches both.
    pub(super) fn bridged(&mut self, index: isize) -> Option<isize> {
        let corner = self.corner(index)?;
        let (
            Form::Circle {
                centre: first,
                radius: first_radius,
            },
            Form::Circle {
                centre: second,
                radius: second_radius,
            },
        ) = (self.form(index - 1)?, self.form(index)?)
        else {
            return None;
        };
        // Each centre is its radius to the left of the line.
        let sine = (second_radius - first_radius) / first.distance(second);
        if first_radius * second_radius < 0.0
            || first_radius * corner.angle > 0.0
            || sine.abs() >= 1.0
        {
            return None;
        }
        let direction =
            unit(second - first)?.rotate_scale(Vec2::new((1.0 - sine * sine).sqrt(), -sine));
        let from = first - direction.turn_90() * first_radius;
        let to = second - direction.turn_90() * second_radius;
        self.insert_smoothly(index, Form::line(from.midpoint(to), direction), [from, to])
    }

    /// A piece's form, if it is as tight as a corner that tracing has blunted.
    fn blunt_arc(&self, index: isize) -> Option<Form> {
        let is_blunt = |form: &Form| matches!(form, Form::Circle { radius, .. } if radius.abs() < self.brief.blunt_radius);
        self.form(index).filter(is_blunt)
    }

    /// Puts in a piece at a join, which touches its neighbours at `ends`.
    fn insert_smoothly(&mut self, index: isize, form: Form, ends: [Point; 2]) -> Option<isize> {
        let trace = &self.brief.trace;
        let vertex = self.start(index);
        let first = trace.walk_towards(ends[0], vertex, [self.start(index - 1) + 1, vertex]);
        let last = trace.walk_towards(ends[1], vertex, [first + 1, self.start(index + 1) - 1]);
        if last <= first {
            return None;
        }
        let piece = self.piece_mut(index)?;
        piece.start = last;
        piece.is_smooth = true;
        self.pieces.insert(
            index as usize,
            Piece {
                is_smooth: true,
                ..Piece::new(first, Some(form))
            },
        );
        Some(index)
    }
}
