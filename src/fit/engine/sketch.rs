//! The first chain: knots at the joints, and often enough in between.

use kurbo::Point;

use crate::fit::chain::knot::{Freedom, Knot, conform};
use crate::fit::engine::joints::Joint;
use crate::fit::engine::sampled::Sampled;
use crate::fit::engine::ties::{Tie, Ties};
use crate::fit::search::prices::Join;
use crate::geometry::cone::Cone;
use crate::geometry::cubic::turn;

/// One cubic seldom follows more turning than this, in radians.
const MOST_TURNING: f64 = 2.2;
/// A line of this many tolerances has to stay one. A shorter one may give way to save a segment.
const FIRM_LINE: f64 = 60.0;
/// A line of this many that is exactly straight was drawn so, and stays where it is.
const FIRM_SIDE: f64 = 25.0;

/// Builds the chain. An open one is pinned at `ends`, and so is each firm line that is exactly straight.
pub(super) fn sketch(source: &Sampled, joints: &[Joint], ends: [(Point, Option<Cone>); 2]) -> Ties {
    let joints = with_curves_cut(source, joints);
    let last = joints.len() - 1;
    let mut places: Vec<f64> = joints
        .iter()
        .map(|joint| source.place_at(joint.along))
        .collect();
    let lap = source.len() as f64;
    places[last] = places[0] + lap;
    let tie = |index: usize| {
        let earlier = match index {
            0 if source.is_ring => places[last - 1] - lap,
            _ => places[index.saturating_sub(1)],
        };
        tie_at(
            source,
            joints[index],
            [earlier, places[index], places[last.min(index + 1)]],
        )
    };
    let mut ties: Vec<Tie> = (0..=last).map(tie).collect();

    let knots = ties.len() - usize::from(source.is_ring);
    for index in (0..last).filter(|&index| joints[index].starts_line) {
        // A line sets the tangents of the curves that it joins smoothly.
        let [mut from, mut to] = [index, (index + 1) % knots].map(|end| ties[end].knot);
        conform(&mut from, &mut to);
        (ties[index].knot, ties[(index + 1) % knots].knot) = (from, to);
        let length = joints[index + 1].along - joints[index].along;
        let is_side = length >= FIRM_SIDE && source.is_straight(places[index], places[index + 1]);
        ties[index].is_straight = is_side || length >= FIRM_LINE;
        if is_side {
            for end in [index, (index + 1) % knots] {
                ties[end].knot.freedom = Freedom::Pinned(None);
            }
        }
    }
    if source.is_ring {
        ties[last] = Tie {
            place: places[last],
            ..ties[0]
        };
    } else {
        for ((at, cone), index) in ends.into_iter().zip([0, last]) {
            let knot = &mut ties[index].knot;
            knot.at = at;
            knot.freedom = Freedom::Pinned(cone);
            if let Some(cone) = cone {
                knot.arrive.direction = cone.axis;
                knot.leave.direction = cone.axis;
            }
        }
    }
    Ties::new(&ties, source.is_ring)
}

/// The knot for a joint, at the second of three places. Its neighbours are at the others.
fn tie_at(source: &Sampled, joint: Joint, [earlier, place, later]: [f64; 3]) -> Tie {
    let tangent = |range| source.tangent(place, range);
    let mut knot = Knot::new(source.point(place), tangent([earlier, later]));
    if joint.join == Join::Corner {
        knot.is_smooth = false;
        knot.arrive.direction = tangent([earlier, place]);
        knot.leave.direction = tangent([place, later]);
    }
    knot.starts_line = joint.starts_line;
    Tie::new(knot, place)
}

/// The joints from end to end, with smooth ones added where curves turn too far for one cubic.
fn with_curves_cut(source: &Sampled, joints: &[Joint]) -> Vec<Joint> {
    let smooth = |along| Joint {
        along,
        join: Join::Smooth,
        starts_line: false,
    };
    let mut given = joints.to_vec();
    if given
        .first()
        .is_none_or(|first| !source.is_ring && first.along > 0.0)
    {
        given.insert(0, smooth(0.0));
    }
    if !source.is_ring {
        given[0].join = Join::Corner;
    }
    let end = Joint {
        along: given[0].along + source.length(),
        starts_line: false,
        ..given[0]
    };
    given.retain(|joint| joint.along < end.along);
    given.push(end);

    let mut all = Vec::with_capacity(2 * given.len());
    for pair in given.windows(2) {
        all.push(pair[0]);
        if !pair[0].starts_line {
            all.extend(
                cuts_by_turning(source, [pair[0].along, pair[1].along])
                    .into_iter()
                    .map(smooth),
            );
        }
    }
    // A ring needs two knots.
    if source.is_ring && all.len() == 1 {
        all[0].starts_line = false;
        all.push(smooth(all[0].along.midpoint(end.along)));
    }
    all.push(end);
    all
}

/// The lengths that cut a stretch into parts of equal turning, as far as the tolerance can see it.
fn cuts_by_turning(source: &Sampled, [start, end]: [f64; 2]) -> Vec<f64> {
    let from = source.place_at(start).ceil() as isize;
    let to = source.place_at(end).floor() as isize;
    let polygon = source.polygon(from, to.max(from), 1.0);
    let side = |pair: &[isize]| source.sample(pair[1]) - source.sample(pair[0]);
    let turns: Vec<f64> = polygon
        .windows(3)
        .map(|three| turn(side(&three[..2]), side(&three[1..])).abs())
        .collect();
    let total: f64 = turns.iter().sum();
    let step = total / (total / MOST_TURNING).ceil();
    let mut cuts = Vec::new();
    let (mut turned, mut next) = (0.0, step);
    for (size, &vertex) in turns.iter().zip(&polygon[1..]) {
        turned += size;
        if turned >= next && next < total - step / 2.0 {
            cuts.push(source.along(vertex));
            next += step;
        }
    }
    cuts
}
