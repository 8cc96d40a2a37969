//! Regularities between the pieces of a model: what nearly agrees is made to agree exactly.
//!
//! The longest piece decides a value best, so it leads. Each shorter one that is near it takes that
//! value as fixed, and keeps it if the error grows by less than the number saved was worth.
//! A leader may in turn take its value from another contour.

use kurbo::{Point, Vec2};

use crate::fit::frame::Frame;
use crate::fit::recovery::form::Form;
use crate::fit::recovery::model::{Brief, Model};

/// Lines within this many radians of parallel or square are tried as such.
const NEARLY_PARALLEL: f64 = 0.04;
/// Parallel lines, and centres, within this many tolerances of each other are tried as one.
const NEARLY_ONE: f64 = 1.0;
/// Radii that differ by less than that, or by less than this share, are tried as equal.
const NEARLY_EQUAL: f64 = 0.15;
/// How many numbers a value that is used again saves. Artists repeat themselves.
const SAVING: f64 = 1.5;
/// Of the forms of other contours, so many of the longest are kept,
const MOST_PRECEDENTS: usize = 128;
/// and a piece is tried with so many of those that it nearly agrees with.
const MOST_TRIES: usize = 2;

/// A form, and the length of outline that speaks for it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Precedent {
    pub(super) form: Form,
    pub(super) length: f64,
}

/// The forms of some contours in their common coordinates, from the longest down.
#[derive(Debug, Default)]
pub(crate) struct Precedents(Vec<Precedent>);

impl Precedents {
    pub(super) fn add(&mut self, local: &[Precedent], frame: Frame) {
        self.0.extend(local.iter().map(|precedent| {
            Precedent {
                form: precedent
                    .form
                    .under(|point| frame.to_source(point), frame.unit),
                length: precedent.length * frame.unit,
            }
        }));
        self.0.sort_by(|a, b| b.length.total_cmp(&a.length));
        self.0.truncate(MOST_PRECEDENTS);
    }

    pub(super) fn seen_from(&self, frame: Frame) -> Vec<Form> {
        let local = |precedent: &Precedent| {
            precedent
                .form
                .under(|point| frame.to_local(point), frame.unit.recip())
        };
        self.0.iter().map(local).collect()
    }
}

/// How many numbers it saves to follow another contour. In an exact source a small difference is
/// meant, as it is between the dots of a halftone.
pub(super) fn worth_of_precedent(brief: &Brief) -> f64 {
    SAVING * brief.doubt() * brief.doubt()
}

/// One way in which a piece can agree with another.
pub(super) struct Regularity {
    /// The numbers that it fixes.
    numbers: [bool; 3],
    /// The second form as it would be if it agreed with the first, if it nearly does.
    pub(super) agreeing: fn(Form, Form) -> Option<Form>,
}

pub(super) const REGULARITIES: [Regularity; 4] = [
    Regularity {
        numbers: [true, false, false],
        agreeing: parallel_or_square,
    },
    Regularity {
        numbers: [false, true, false],
        agreeing: on_one_line,
    },
    Regularity {
        numbers: [false, false, true],
        agreeing: of_equal_radius,
    },
    Regularity {
        numbers: [true, true, false],
        agreeing: concentric,
    },
];

fn parallel_or_square(leader: Form, form: Form) -> Option<Form> {
    let (
        Form::Line {
            direction: axis, ..
        },
        Form::Line {
            origin, direction, ..
        },
    ) = (leader, form)
    else {
        return None;
    };
    let turns = [axis, axis.turn_90(), -axis, -axis.turn_90()];
    let turned: Vec2 = turns
        .into_iter()
        .find(|&turned| (turned - direction).hypot() < NEARLY_PARALLEL)?;
    Some(Form::line(form.foot(origin), turned))
}

fn on_one_line(leader: Form, form: Form) -> Option<Form> {
    let (
        Form::Line {
            direction: axis, ..
        },
        Form::Line {
            origin, direction, ..
        },
    ) = (leader, form)
    else {
        return None;
    };
    let middle: Point = form.foot(origin);
    let is_near = axis.cross(direction) == 0.0 && leader.distance(middle).value.abs() < NEARLY_ONE;
    is_near.then(|| Form::line(leader.foot(middle), direction))
}

fn of_equal_radius(leader: Form, form: Form) -> Option<Form> {
    let (Form::Circle { radius: wanted, .. }, Form::Circle { centre, radius }) = (leader, form)
    else {
        return None;
    };
    let is_near = (wanted.abs() - radius.abs()).abs() < NEARLY_ONE.max(NEARLY_EQUAL * wanted.abs());
    is_near.then_some(Form::Circle {
        centre,
        radius: wanted.copysign(radius),
    })
}

fn concentric(leader: Form, form: Form) -> Option<Form> {
    let (Form::Circle { centre: wanted, .. }, Form::Circle { centre, radius }) = (leader, form)
    else {
        return None;
    };
    (wanted.distance(centre) < NEARLY_ONE).then_some(Form::Circle {
        centre: wanted,
        radius,
    })
}

impl Model<'_> {
    /// Returns whether any piece has followed one of the `foreign` forms.
    pub(super) fn regularise(&mut self, foreign: &[Form]) -> bool {
        let mut order: Vec<isize> = (0..self.len()).collect();
        order.sort_by(|&a, &b| self.length(b).total_cmp(&self.length(a)));
        let mut has_followed = false;
        for regularity in &REGULARITIES {
            // A piece follows the first that it agrees with, and then leads no other.
            let mut leaders: Vec<isize> = Vec::new();
            for &index in &order {
                if leaders
                    .iter()
                    .any(|&leader| self.follow(leader, index, regularity))
                {
                    continue;
                }
                has_followed |= self.follow_foreign(foreign, index, regularity);
                leaders.push(index);
            }
        }
        has_followed
    }

    pub(super) fn precedents(&self) -> Vec<Precedent> {
        let precedent = |index: isize| {
            Some(Precedent {
                form: self.form(index)?,
                length: self.length(index),
            })
        };
        (0..self.len()).filter_map(precedent).collect()
    }

    /// The share of the trace whose pieces take part in some regularity.
    pub(super) fn regular_share(&self) -> f64 {
        let is_line = |index: isize| self.form(index).is_some_and(Form::is_line);
        let is_regular = |&index: &isize| {
            let piece = &self.pieces[index as usize];
            if self.brief.trace.is_ring {
                piece.is_fixed.contains(&true)
            } else if is_line(index) {
                piece.is_fixed[0]
            } else {
                // Along a stroke, radii agree by chance. An arc between two lines was meant.
                piece.form.is_some() && is_line(index - 1) && is_line(index + 1)
            }
        };
        let regular = (0..self.len()).filter(is_regular);
        regular.map(|index| self.length(index)).sum::<f64>() / self.brief.trace.length()
    }

    /// Makes a piece agree with a leader, if it nearly does and that is cheaper.
    fn follow(&mut self, leader: isize, index: isize, regularity: &Regularity) -> bool {
        let agreeing = self
            .form(leader)
            .and_then(|leader| self.agreeing(leader, index, regularity));
        agreeing.is_some_and(|form| {
            self.attempt(|model| {
                model.fix(leader, regularity);
                model.adopt(index, form, regularity, SAVING)
            })
        })
    }

    fn follow_foreign(&mut self, foreign: &[Form], index: isize, regularity: &Regularity) -> bool {
        let agreeing = foreign
            .iter()
            .filter_map(|&leader| self.agreeing(leader, index, regularity));
        let forms: Vec<Form> = agreeing.take(MOST_TRIES).collect();
        let saving = worth_of_precedent(self.brief);
        forms
            .into_iter()
            .any(|form| self.attempt(|model| model.adopt(index, form, regularity, saving)))
    }

    /// A piece's form as it would be if it agreed with a leader, if it nearly does and is free to.
    fn agreeing(&self, leader: Form, index: isize, regularity: &Regularity) -> Option<Form> {
        let piece = &self.pieces[index as usize];
        let is_taken = (0..3).any(|number| regularity.numbers[number] && piece.is_fixed[number]);
        (regularity.agreeing)(leader, piece.form.filter(|_| !is_taken)?)
    }

    fn adopt(
        &mut self,
        index: isize,
        form: Form,
        regularity: &Regularity,
        saving: f64,
    ) -> Option<isize> {
        self.fix(index, regularity);
        let piece = &mut self.pieces[index as usize];
        piece.form = Some(form);
        piece.saving += saving;
        Some(index)
    }

    fn fix(&mut self, index: isize, regularity: &Regularity) {
        let is_fixed = &mut self.pieces[index as usize].is_fixed;
        for (is_fixed, is_taken) in is_fixed.iter_mut().zip(regularity.numbers) {
            *is_fixed |= is_taken;
        }
    }
}
