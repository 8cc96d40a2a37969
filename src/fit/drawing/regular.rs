//! Making equal what is equal within the noise: directions, radii, centres, and lines across a gap.
//!
//! Two values that become one spare a number. That adds w₁w₂/(w₁ + w₂) times their squared difference
//! to the error, where each w is how firmly the samples hold that value. So they become one if that is
//! under the price of a number.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4};

use crate::base::math;
use crate::fit::drawing::figure::{Figure, PieceShape};
use crate::fit::drawing::{Draft, Form};
use crate::fit::frame::Frame;
use crate::fit::search::prices::PRICE;

/// An exact source gives its values this many times more finely than the detail that a fit keeps.
const EXACT_PRECISION: f64 = 10.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Quantity {
    /// In radians, but for quarter turns.
    Direction,
    Radius,
    /// Where an upright line is, and a level one.
    LineX,
    LineY,
    CentreX,
    CentreY,
}

/// A value of one piece of one draft, in the source's coordinates.
#[derive(Clone, Copy, Debug)]
struct Measure {
    quantity: Quantity,
    value: f64,
    /// The error that a change of one would add.
    firmness: f64,
    /// The draft and the piece, unless the value is one that everybody likes.
    owner: Option<(usize, usize)>,
}

/// Holds the pieces of some drafts, which share their coordinates, to the values that they agree on.
pub(crate) fn regularise(drafts: &mut [&mut Draft]) {
    let favourite = |value| Measure {
        quantity: Quantity::Direction,
        value,
        firmness: 1e15,
        owner: None,
    };
    let mut measures = [0.0, FRAC_PI_4, FRAC_PI_2].map(favourite).to_vec();
    for (index, draft) in drafts.iter().enumerate() {
        let precision = if draft.noise.is_blurred() {
            1.0
        } else {
            EXACT_PRECISION
        };
        draft.measure(|piece, quantity, value, firmness| {
            let firmness = firmness * precision * precision;
            if value.is_finite() && firmness.is_normal() {
                let owner = Some((index, piece));
                measures.push(Measure {
                    quantity,
                    value,
                    firmness,
                    owner,
                });
            }
        });
    }
    measures.sort_by(|a, b| {
        a.quantity
            .cmp(&b.quantity)
            .then(a.value.total_cmp(&b.value))
    });
    for alike in measures.chunk_by(|a, b| a.quantity == b.quantity) {
        let mut rest = alike;
        for Cluster { count, value, .. } in groups(alike) {
            let (members, later) = rest.split_at(count);
            rest = later;
            for member in members.iter().filter(|_| count > 1) {
                if let Some((draft, piece)) = member.owner {
                    drafts[draft].hold(piece, member.quantity, value);
                }
            }
        }
    }
}

/// So many measures in a row, and their mean.
#[derive(Clone, Copy)]
struct Cluster {
    count: usize,
    value: f64,
    firmness: f64,
}

/// Sorted measures in groups. The two neighbours that cost least are joined, for as long as that pays.
fn groups(measures: &[Measure]) -> Vec<Cluster> {
    /// Two values become one for this share of a number, as some agree only by chance.
    const AGREEMENT: f64 = 0.66;
    let alone = |measure: &Measure| Cluster {
        count: 1,
        value: measure.value,
        firmness: measure.firmness,
    };
    let cost = |pair: &[Cluster]| {
        let difference = pair[1].value - pair[0].value;
        difference * difference / (pair[0].firmness.recip() + pair[1].firmness.recip())
    };
    let mut groups: Vec<Cluster> = measures.iter().map(alone).collect();
    loop {
        let costs = groups.windows(2).map(cost).enumerate();
        let cheapest = costs.min_by(|a, b| a.1.total_cmp(&b.1));
        let Some((index, _)) = cheapest.filter(|&(_, cost)| cost < AGREEMENT * PRICE) else {
            return groups;
        };
        let next = groups.remove(index + 1);
        let group = &mut groups[index];
        group.count += next.count;
        group.firmness += next.firmness;
        group.value += (next.value - group.value) * next.firmness / group.firmness;
    }
}

impl Draft {
    /// Tells `note` of each piece's values and their firmness.
    fn measure(&self, mut note: impl FnMut(usize, Quantity, f64, f64)) {
        let Frame { unit, .. } = self.frame;
        match &self.form {
            Form::Circle(circle) => {
                let centre = self.frame.to_source(circle.centre);
                let firmness = circle.weight / (unit * unit);
                note(0, Quantity::Radius, circle.radius * unit, firmness);
                note(0, Quantity::CentreX, centre.x, firmness / 2.0);
                note(0, Quantity::CentreY, centre.y, firmness / 2.0);
            }
            Form::Pieces { figure, .. } => {
                for piece in 0..figure.len() {
                    if let Some((quantity, value, firmness)) =
                        measure_piece(figure, piece, self.frame)
                    {
                        note(piece, quantity, value, firmness);
                    }
                }
            }
        }
    }

    fn hold(&mut self, piece: usize, quantity: Quantity, value: f64) {
        self.is_regularised = true;
        let Frame { origin, unit } = self.frame;
        let local = match quantity {
            Quantity::Direction => value,
            Quantity::Radius => value / unit,
            Quantity::LineX | Quantity::CentreX => (value - origin.x) / unit,
            Quantity::LineY | Quantity::CentreY => (value - origin.y) / unit,
        };
        match &mut self.form {
            Form::Circle(circle) => match quantity {
                Quantity::CentreX => circle.centre.x = local,
                Quantity::CentreY => circle.centre.y = local,
                _ => circle.radius = local,
            },
            Form::Pieces { figure, .. } => {
                let chord = figure.chord(piece);
                let holds = &mut figure.pieces[piece].holds;
                match quantity {
                    Quantity::Direction => {
                        let quarters = ((math::angle_of(chord) - value) / FRAC_PI_2).round();
                        holds.angle = Some(value + quarters * FRAC_PI_2);
                    }
                    Quantity::LineX => holds.offset = Some(-local * chord.y.signum()),
                    Quantity::LineY => holds.offset = Some(local * chord.x.signum()),
                    _ => holds.radius = Some(local),
                }
            }
        }
    }
}

fn measure_piece(figure: &Figure, piece: usize, frame: Frame) -> Option<(Quantity, f64, f64)> {
    /// Its samples move by this share of that on average.
    const MEAN_LEVER: f64 = 0.75;
    let samples = &figure.evidence.samples[figure.samples_of(piece)];
    let weight: f64 = samples.iter().map(|sample| sample.weight).sum();
    let firmness = weight / (frame.unit * frame.unit);
    let chord = figure.chord(piece);
    let own = figure.pieces[piece];
    let start = frame.to_source(own.start);
    match own.shape {
        PieceShape::Line if own.holds.angle.is_none() => {
            let angle = math::angle_of(chord).rem_euclid(FRAC_PI_2);
            Some((Quantity::Direction, angle, weight * chord.hypot2() / 12.0))
        }
        PieceShape::Line if own.holds.angle.is_some_and(is_tilted) => None,
        PieceShape::Line if chord.x.abs() < chord.y.abs() => {
            Some((Quantity::LineX, start.x, firmness))
        }
        PieceShape::Line => Some((Quantity::LineY, start.y, firmness)),
        PieceShape::Arc(angle) => {
            // Between two tangents, the middle of an arc moves by sec θ − 1 for each unit of its radius.
            let lever = (math::cos(angle.abs().min(1.1)).recip() - 1.0) * MEAN_LEVER;
            Some((
                Quantity::Radius,
                figure.radius(piece)? * frame.unit,
                firmness * lever * lever,
            ))
        }
        PieceShape::Cubic { .. } => None,
    }
}

fn is_tilted(angle: f64) -> bool {
    math::sin(2.0 * angle).abs() > 1e-9
}
