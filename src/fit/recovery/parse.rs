//! The row of lines and arcs that explains a trace most simply.
//!
//! This is a shortest path over the trace's vertices, after Baran, Lehtinen and Popović, "Sketching
//! Clothoid Splines Using Shortest Paths" (2010). A step costs its squared error, and a price for
//! each number that it takes to describe. The pieces do not meet yet.

use crate::fit::recovery::form::Form;
use crate::fit::recovery::moments::{Fitted, Moments, directed};
use crate::fit::recovery::trace::Trace;

/// How many numbers each kind of piece counts as. Level and upright lines are the commonest of all.
const AXIS_LINE: f64 = 1.2;
const ANY_LINE: f64 = 2.2;
const ARC: f64 = 3.0;
/// A piece whose mean squared error is above this, in allowances, cannot be within them all along.
const MOST_MEAN_ERROR: f64 = 0.2;
/// Nor can one that misses its own end by this much, even with the help of the next piece.
const MOST_END_ERROR: f64 = 1.2;
/// Of the places that a piece might start, so many recent ones are kept, and as many again each time
/// that their age doubles. That keeps the search at n log n.
const RECENT: isize = 6;
/// So is any that has been the best start within this many vertices.
const MEMORY: isize = 12;

/// A stretch of the trace, and its best form.
#[derive(Clone, Copy)]
pub(super) struct Stretch {
    pub(super) start: isize,
    pub(super) fitted: Fitted,
}

/// A vertex at which the piece that ends here might have started.
struct Opening {
    start: isize,
    moments: Moments,
    last_best: isize,
    /// The cost of the cheapest way to here through it.
    total: f64,
}

/// The cheapest way to a vertex.
#[derive(Clone, Copy)]
struct Way {
    cost: f64,
    last: Stretch,
}

/// The stretches between two vertices. `price` is that of one number.
pub(super) fn parse(trace: &Trace, first: isize, last: isize, price: f64) -> Vec<Stretch> {
    let mut ways: Vec<Way> = Vec::with_capacity(first.abs_diff(last));
    let mut openings: Vec<Opening> = Vec::new();
    let cost_to = |ways: &[Way], vertex: isize| {
        if vertex == first {
            0.0
        } else {
            ways[(vertex - first - 1) as usize].cost
        }
    };
    for end in first + 1..=last {
        openings.push(Opening {
            start: end - 1,
            moments: Moments::about(trace.target(end - 1)),
            last_best: first - MEMORY,
            total: 0.0,
        });
        let pulls = trace.pulls(end - 1);
        let mut best: Option<Way> = None;
        for opening in &mut openings {
            for pull in pulls {
                opening.moments.add(pull);
            }
            let (cost, fitted) = cheapest(trace, opening, end, price);
            let cost = cost + cost_to(&ways, opening.start);
            opening.total = cost;
            if best.is_none_or(|best| cost < best.cost) {
                best = Some(Way {
                    cost,
                    last: Stretch {
                        start: opening.start,
                        fitted,
                    },
                });
            }
        }
        let Some(best) = best else { break };
        ways.push(best);

        // A start that is dearer than the best way and a whole new piece can never win again.
        openings.retain_mut(|opening| {
            if opening.start == best.last.start {
                opening.last_best = end;
            }
            let may_win = opening.total <= best.cost + ARC * price;
            let stride = 1 << ((end - opening.start) / RECENT).max(1).ilog2();
            may_win
                && ((opening.start - first) & (stride - 1) == 0 || end - opening.last_best < MEMORY)
        });
    }

    let mut stretches = Vec::new();
    let mut end = first + ways.len() as isize;
    while end > first {
        let mut stretch = ways[(end - first - 1) as usize].last;
        stretch.fitted.form = directed(stretch.fitted.form, trace, stretch.start, end);
        stretches.push(stretch);
        end = stretch.start;
    }
    stretches.reverse();
    stretches
}

/// The cost and the form of the best piece from an opening to `end`. It is infinite if none will do.
fn cheapest(trace: &Trace, opening: &Opening, end: isize, price: f64) -> (f64, Fitted) {
    /// A staircase is this many times as long as the line under it, at the most.
    const DETOUR: f64 = 1.5;
    /// Noise may add this to the length of any piece.
    const NOISE_LENGTH: f64 = 2.0;

    let moments = &opening.moments;
    let length = trace.length_between(opening.start, end) - NOISE_LENGTH;
    let is_near = |fitted: &Fitted| {
        let holds_at = |vertex: isize| {
            fitted.form.distance(trace.target(vertex)).value.abs()
                <= MOST_END_ERROR * trace.allowance(vertex)
        };
        fitted.error <= MOST_MEAN_ERROR * moments.weight()
            && holds_at(opening.start)
            && holds_at(end)
    };

    let chord = trace.target(end) - trace.target(opening.start);
    let line = moments.line(chord);
    let mut cost = f64::INFINITY;
    if end == opening.start + 1 || is_near(&line) && length <= DETOUR * chord.hypot() {
        cost = (line.error + ANY_LINE * price).min(moments.axis_error() + AXIS_LINE * price);
    }
    if cost > ARC * price
        && let Some(
            arc @ Fitted {
                form: Form::Circle { radius, .. },
                ..
            },
        ) = moments.circle()
        && arc.error + ARC * price < cost
        && length <= DETOUR * std::f64::consts::TAU * radius
        && is_near(&arc)
    {
        return (arc.error + ARC * price, arc);
    }
    (cost, line)
}
