//! A model as legs with rounded ends. Its free curves are fitted by the engine.

use std::f64::consts::{PI, TAU};

use kurbo::{ParamCurve, PathSeg, Point};

use crate::base::math;
use crate::fit::chain::knot::Cone;
use crate::fit::engine::window::Scratch;
use crate::fit::engine::{Fit, FitTerms};
use crate::fit::legs::{Course, Leg, Pencil};
use crate::fit::recovery::form::Form;
use crate::fit::recovery::model::Model;
use crate::geometry::contour::Contour;
use crate::geometry::cubic::turn;

/// An arc that turns further than this has so short a chord that rounding its ends would swing it.
const WIDEST_ARC: f64 = 0.79 * TAU;
/// Such an arc is cut in two, at least this far from its start.
const FIRST_PART: f64 = TAU / 6.0;
/// A free curve leaves a line or an arc within this many radians of its direction.
const SMOOTH_CONE: f64 = 0.008;
/// The share of its allowance that a free curve may use. The trace and a mirror take the rest.
const FREE_SHARE: f64 = 0.9;
/// A free curve of up to this many tolerances is also tried with no corners,
const SHORT_FREE: f64 = 40.0;
/// if it has a segment that is shorter than this.
const SPECK: f64 = 2.5;
/// The direction of a free curve at its end is taken over this many tolerances.
const REACH: f64 = 3.0;

/// The legs of a model. A ring's start where one of its forms does.
pub(super) fn legs(
    model: &Model<'_>,
    pencil: &Pencil,
    terms: &FitTerms<'_>,
    scratch: &mut Scratch,
) -> Option<Vec<Leg>> {
    let first_form = (0..model.len()).find(|&index| model.form(index).is_some())?;
    let first = if model.brief.trace.is_ring {
        first_form
    } else {
        0
    };
    let draft = Draft {
        model,
        pencil,
        terms,
    };
    let mut legs = Vec::new();
    let mut index = first;
    while index < first + model.len() {
        let mut next = index + 1;
        match model.form(index) {
            Some(Form::Line { .. }) => legs.push(Leg {
                from: draft.knot(index)?,
                course: Course::Line,
                to: draft.knot(next)?,
            }),
            Some(circle) => draft.add_arc(index, circle, &mut legs)?,
            None => {
                while next < first + model.len() && model.form(next).is_none() {
                    next += 1;
                }
                draft.add_free(index, next, &mut legs, scratch)?;
            }
        }
        index = next;
    }
    Some(legs)
}

/// How many numbers an artist would have had to choose for a model, with the cubics among its legs.
pub(super) fn numbers(model: &Model<'_>, legs: &[Leg]) -> f64 {
    /// A cubic that leaves a smooth join has an end, a direction there, and two handles.
    const CUBIC: f64 = 5.0;
    let mut numbers = CUBIC
        * legs
            .iter()
            .filter(|leg| matches!(leg.course, Course::Cubic(..)))
            .count() as f64;
    for piece in &model.pieces {
        let Some(form) = piece.form else { continue };
        let fixed = if piece.saving > 0.0 {
            piece.is_fixed.iter().filter(|&&is_fixed| is_fixed).count()
        } else {
            0
        };
        numbers += if form.is_line() { 2.0 } else { 3.0 }
            - fixed as f64
            - f64::from(u8::from(piece.is_smooth));
    }
    numbers
}

struct Draft<'a> {
    model: &'a Model<'a>,
    pencil: &'a Pencil,
    terms: &'a FitTerms<'a>,
}

impl Draft<'_> {
    /// The rounded point of a join. A level or upright line gives both of its ends one coordinate.
    fn knot(&self, join: isize) -> Option<Point> {
        let frame = self.pencil.frame;
        let exact = frame.to_source(self.model.join(join)?);
        if let Some(end) = self.model.end_at(join) {
            return Some(self.terms.ends[end].unwrap_or(self.pencil.round(exact)));
        }
        let mut knot = self.pencil.round(exact);
        for side in [join - 1, join] {
            let Some(
                line @ Form::Line {
                    origin, direction, ..
                },
            ) = self.model.form(side)
            else {
                continue;
            };
            let on_line = match [side, side + 1]
                .into_iter()
                .find(|&end| self.model.end_at(end).is_some())
            {
                Some(end) => self.knot(end)?,
                None => self.pencil.round(frame.to_source(line.foot(origin))),
            };
            if direction.y == 0.0 {
                knot.y = on_line.y;
            } else if direction.x == 0.0 {
                knot.x = on_line.x;
            }
        }
        Some(knot)
    }

    fn add_arc(&self, index: isize, circle: Form, legs: &mut Vec<Leg>) -> Option<()> {
        let Form::Circle { centre, radius } = circle else {
            return None;
        };
        let frame = self.pencil.frame;
        let start = self.model.join(index)?;
        let sweep = circle.sweep(start, self.model.join(index + 1)?);
        let at = |share: f64| {
            frame.to_source(
                centre
                    + (start - centre)
                        .rotate_scale(math::direction((share * sweep).copysign(radius))),
            )
        };
        let arc = |from: Point, middle: f64, to: Point| Leg {
            from,
            course: Course::Arc {
                middle: at(middle),
                radius: radius.abs() * frame.unit,
            },
            to,
        };
        let from = self.knot(index)?;
        let to = self.knot(index + 1)?;
        if sweep <= WIDEST_ARC {
            legs.push(arc(from, 0.5, to));
        } else {
            // The cut is on the next of the circle's axes, where a designer would put it.
            let heading = math::angle_of(start - centre) * radius.signum();
            let first_part = FIRST_PART + (-heading - FIRST_PART).rem_euclid(TAU / 4.0);
            let share = first_part / sweep;
            let cut = self.pencil.round(at(share));
            legs.extend([
                arc(from, share / 2.0, cut),
                arc(cut, share.midpoint(1.0), to),
            ]);
        }
        Some(())
    }

    /// Adds the engine's fit of the trace between two joins.
    fn add_free(
        &self,
        from: isize,
        to: isize,
        legs: &mut Vec<Leg>,
        scratch: &mut Scratch,
    ) -> Option<()> {
        let trace = &self.model.brief.trace;
        let vertices = self.model.start(from)..=self.model.start(to);
        let points: Vec<Point> = vertices
            .clone()
            .map(|vertex| self.pencil.frame.to_source(trace.target(vertex)))
            .collect();
        let room: Vec<f64> = vertices.map(|vertex| trace.room(vertex)).collect();
        let allowances: Vec<f64> = room.windows(2).map(|ends| ends[0].min(ends[1])).collect();
        let ends = [self.knot(from)?, self.knot(to)?];
        let terms = FitTerms {
            tolerance: FREE_SHARE * self.terms.tolerance,
            allowances: &allowances,
            cones: [self.cone(from, from - 1), self.cone(to, to)],
            ends: ends.map(Some),
            grid: self.pencil.grid,
            ..*self.terms
        };

        // The ends are off the trace, so it is bent to meet them.
        let source = Contour::polyline(&points, false)?.with_ends(ends.map(Some));
        let mut fit = |terms: &FitTerms<'_>| {
            Some(
                Fit::new(&source, terms, scratch)
                    .ok()?
                    .map(|fit| fit.contour()),
            )
        };
        let mut contour = fit(&terms)?.unwrap_or_else(|| source.clone());
        // A short stretch is too little to tell noise from corners by.
        let is_speck = |segment: &PathSeg| {
            segment.start().distance(segment.end()) < SPECK * self.terms.tolerance
        };
        if contour.segments().iter().any(is_speck)
            && trace.length_between(self.model.start(from), self.model.start(to)) < SHORT_FREE
            && let Some(smooth) = fit(&FitTerms {
                corner_angle: PI,
                ..terms
            })?
            && smooth.segments().len() <= contour.segments().len()
        {
            contour = smooth;
        }
        for segment in contour.segments() {
            legs.push(match *segment {
                PathSeg::Line(line) => Leg {
                    from: line.p0,
                    course: Course::Line,
                    to: line.p1,
                },
                curve => {
                    let cubic = curve.to_cubic();
                    Leg {
                        from: cubic.p0,
                        course: Course::Cubic(cubic.p1, cubic.p2),
                        to: cubic.p3,
                    }
                }
            });
        }
        Some(())
    }

    /// The directions allowed to a free curve at a join, where the piece `beside` it has a form.
    fn cone(&self, join: isize, beside: isize) -> Option<Cone> {
        if let Some(end) = self.model.end_at(join) {
            return self.terms.cones[end];
        }
        let axis = self.model.form(beside)?.tangent(self.model.join(join)?);
        let own = self
            .model
            .brief
            .trace
            .directions(self.model.start(join), REACH)[usize::from(beside < join)];
        let is_smooth = self.model.piece(join)?.is_smooth
            || turn(axis, own).abs() < 2.0 * self.terms.corner_angle;
        is_smooth.then_some(Cone {
            axis,
            half_angle: SMOOTH_CONE,
        })
    }
}
