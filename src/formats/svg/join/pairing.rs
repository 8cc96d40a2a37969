//! Which end of a stroke continues which other.
//!
//! Stroke `i` has the ends `2 * i` and `2 * i + 1`. Ends at one spot are paired first, so that strokes
//! shorter than the reach keep their order. Those left over are then paired across the smallest gaps.

use foldhash::HashMap;
use kurbo::{Point, Vec2};

use crate::base::math;
use crate::formats::svg::join::group::Group;
use crate::geometry::cubic;
use crate::geometry::subpath::{PathCommand, Subpath};

/// Ends meet if they are within this share of the tolerance.
pub(super) const REACH: f64 = 0.1;
/// Ends within about this share of the tolerance are at one spot, but for the rounding of arithmetic.
const SPOT: f64 = 1e-6;
/// An end is tried against no more than this many others at a spot or in a cell, which keeps the search linear.
const MOST_RIVALS: usize = 8;
/// The miter of a corner up to this turn, a right angle and a little more, only fills what its caps left out.
const SQUARE_TURN: f64 = 1.6;

pub(super) struct Pairs {
    /// For each end, the one that continues it.
    pub(super) partners: Vec<Option<usize>>,
    /// For each stroke, whether it has no length and lies on a join, which paints all that it did.
    pub(super) is_covered_dot: Vec<bool>,
    /// Some corner would look different unless joins are made round.
    pub(super) needs_round_joins: bool,
}

#[derive(Clone, Copy)]
struct End {
    number: usize,
    at: Point,
    /// The direction in which its stroke leaves it.
    inwards: Vec2,
}

/// Two ends that could be paired.
struct Candidate {
    ends: [usize; 2],
    /// The least comes first.
    rank: f64,
    shows: bool,
}

pub(super) fn pair(group: &Group<'_, '_>) -> Pairs {
    let mut pairs = Pairs {
        partners: vec![None; 2 * group.strokes.len()],
        is_covered_dot: vec![false; group.strokes.len()],
        needs_round_joins: false,
    };
    let spot = |at: Point| cell(at, SPOT * group.tolerance);
    let mut ends = Vec::new();
    let mut dots = Vec::new();
    for (index, stroke) in group.strokes.iter().enumerate() {
        if stroke.subpath.is_closed || stroke.subpath.commands.is_empty() {
            continue;
        }
        match ends_of(&stroke.subpath, index) {
            Some(both) => ends.extend(both),
            None => dots.push(index),
        }
    }

    ends.sort_by_key(|end| spot(end.at));
    for together in ends.chunk_by(|a, b| spot(a.at) == spot(b.at)) {
        pairs.take_best(at_one_spot(together, group));
    }
    let free: Vec<End> = ends
        .iter()
        .copied()
        .filter(|end| pairs.partners[end.number].is_none())
        .collect();
    pairs.take_best(across_gaps(&free, group));

    ends.retain(|end| pairs.partners[end.number].is_some());
    for dot in dots {
        let place = spot(group.strokes[dot].subpath.start);
        let is_on_join = ends
            .binary_search_by_key(&place, |end| spot(end.at))
            .is_ok();
        pairs.is_covered_dot[dot] = is_on_join && !group.has_square_caps;
    }
    pairs
}

impl Pairs {
    fn take_best(&mut self, mut candidates: Vec<Candidate>) {
        candidates.sort_by(|a, b| a.rank.total_cmp(&b.rank));
        for candidate in candidates {
            let [a, b] = candidate.ends;
            if self.partners[a].is_none() && self.partners[b].is_none() {
                self.partners[a] = Some(b);
                self.partners[b] = Some(a);
                self.needs_round_joins |= candidate.shows;
            }
        }
    }
}

fn cell(at: Point, size: f64) -> [i64; 2] {
    [at.x, at.y].map(|value| (value / size).round() as i64)
}

/// The ends of an open stroke, unless it has no length.
fn ends_of(subpath: &Subpath, index: usize) -> Option<[End; 2]> {
    let (leaving, arriving) = if let [PathCommand::Line(end)] = subpath.commands[..] {
        let direction = cubic::unit(end - subpath.start)?;
        (direction, direction)
    } else {
        let curves = subpath.contour(f64::INFINITY).outline().cubics();
        (
            curves.iter().find_map(cubic::leaving)?,
            curves.iter().rev().find_map(cubic::arriving)?,
        )
    };
    Some([
        End {
            number: 2 * index,
            at: subpath.start,
            inwards: leaving,
        },
        End {
            number: 2 * index + 1,
            at: subpath.end(),
            inwards: -arriving,
        },
    ])
}

/// Where more than two ends meet, strokes that follow on in the file come first, and then the straightest.
fn at_one_spot(ends: &[End], group: &Group<'_, '_>) -> Vec<Candidate> {
    let mut candidates = Vec::new();
    for (index, &end) in ends.iter().enumerate() {
        for &other in ends[index + 1..].iter().take(MOST_RIVALS) {
            let follows_on = other.number == end.number + 1;
            let rank = if follows_on { -1.0 } else { turn(end, other) };
            candidates.extend(candidate(end, other, rank, group));
        }
    }
    candidates
}

fn across_gaps(ends: &[End], group: &Group<'_, '_>) -> Vec<Candidate> {
    let reach = REACH * group.tolerance;
    let mut cells: HashMap<[i64; 2], Vec<End>> = HashMap::default();
    let mut candidates = Vec::new();
    for &end in ends {
        let [column, row] = cell(end.at, reach);
        for across in -1..=1 {
            for down in -1..=1 {
                let near = [column.saturating_add(across), row.saturating_add(down)];
                let earlier = cells.get(&near).map_or(&[][..], Vec::as_slice);
                for &other in earlier.iter().rev().take(MOST_RIVALS) {
                    let gap = end.at.distance(other.at);
                    candidates.extend(candidate(other, end, gap, group));
                }
            }
        }
        cells.entry([column, row]).or_default().push(end);
    }
    candidates
}

fn candidate(a: End, b: End, rank: f64, group: &Group<'_, '_>) -> Option<Candidate> {
    let meets = a.at.distance(b.at) <= REACH * group.tolerance;
    if !meets || a.number / 2 == b.number / 2 {
        return None;
    }
    let shows = corner_shows(turn(a, b), group);
    (!shows || group.may_round_joins).then_some(Candidate {
        ends: [a.number, b.number],
        rank,
        shows,
    })
}

fn turn(a: End, b: End) -> f64 {
    cubic::turn(-a.inwards, b.inwards).abs()
}

/// Whether a join in the group's style would stick out of two caps, or cut into them, by more than the tolerance.
fn corner_shows(turn: f64, group: &Group<'_, '_>) -> bool {
    let pen = &group.pen;
    let Some(&miter_limit) = pen.miter_limits.first() else {
        return false;
    };
    let has_butt_caps = pen.has_flat_caps && !group.has_square_caps;
    let bevel = math::cos(turn / 2.0);
    let change = if bevel * miter_limit < 1.0 {
        if has_butt_caps { 0.0 } else { 1.0 - bevel }
    } else if pen.has_flat_caps && turn <= SQUARE_TURN {
        0.0
    } else {
        1.0 / bevel - 1.0
    };
    change * pen.half_width > group.tolerance
}
