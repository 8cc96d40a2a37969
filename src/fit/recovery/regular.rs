//! Regularities between the pieces of a model: what nearly agrees is made to agree exactly.
//!
//! The longest piece decides a value best, so it leads. Each shorter one that is near it takes that
//! value as fixed, and keeps it if the error grows by less than the number saved was worth.

use kurbo::{Point, Vec2};

use crate::fit::recovery::form::Form;
use crate::fit::recovery::model::Model;

/// Lines within this many radians of parallel or square are tried as such.
const NEARLY_PARALLEL: f64 = 0.04;
/// Parallel lines, and centres, within this many tolerances of each other are tried as one.
const NEARLY_ONE: f64 = 1.0;
/// Radii that differ by less than that, or by less than this share, are tried as equal.
const NEARLY_EQUAL: f64 = 0.15;
/// How many numbers a value that is used again saves. Artists repeat themselves.
const SAVING: f64 = 1.5;

/// One way in which a piece can agree with another.
struct Regularity {
    /// The numbers that it fixes.
    numbers: [bool; 3],
    /// The second form as it would be if it agreed with the first, if it nearly does.
    agreeing: fn(Form, Form) -> Option<Form>,
}

const REGULARITIES: [Regularity; 4] = [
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
    pub(super) fn regularise(&mut self) {
        let mut order: Vec<isize> = (0..self.len()).collect();
        order.sort_by(|&a, &b| self.length(b).total_cmp(&self.length(a)));
        for regularity in &REGULARITIES {
            // A piece follows the first that it agrees with, and then leads no other.
            let mut leaders: Vec<isize> = Vec::new();
            for &index in &order {
                if !leaders
                    .iter()
                    .any(|&leader| self.follow(leader, index, regularity))
                {
                    leaders.push(index);
                }
            }
        }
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
        let piece = self.pieces[index as usize];
        let is_taken = (0..3).any(|number| regularity.numbers[number] && piece.is_fixed[number]);
        let agreeing = self
            .form(leader)
            .zip(piece.form)
            .and_then(|(leader, form)| (regularity.agreeing)(leader, form));
        if is_taken || agreeing.is_none() {
            return false;
        }
        self.attempt(|model| {
            for side in [leader, index] {
                let is_fixed = &mut model.pieces[side as usize].is_fixed;
                *is_fixed =
                    std::array::from_fn(|number| is_fixed[number] || regularity.numbers[number]);
            }
            let piece = &mut model.pieces[index as usize];
            piece.form = agreeing;
            piece.saving += SAVING;
            Some(index)
        })
    }
}
