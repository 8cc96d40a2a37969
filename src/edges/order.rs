//! Which regions lie on top of which.
//!
//! What is in a hole lies on the region round it. Where one outline ends on another that runs smoothly
//! on, it has gone under that. What is mostly wrapped lies on its wrapping. Failing all that, the larger region is the lower.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use kurbo::Point;

use crate::edges::cracks::Map;
use crate::edges::palette::Label;
use crate::edges::polyline::{Walk, doubled_area};
use crate::edges::stretch::Stretch;
use crate::geometry::cubic;

/// A painted region, with its rings.
pub(super) struct Patch {
    pub(super) region: usize,
    pub(super) ink: Label,
    pub(super) is_opaque: bool,
    pub(super) rings: Vec<Vec<Stretch>>,
}

/// Sorts patches from the bottom to the top, with those of one ink together where that is free.
pub(super) fn sort(patches: &mut [Patch], map: &Map) {
    let mut index_of = vec![0; map.rings.len()];
    for (index, patch) in patches.iter().enumerate() {
        index_of[patch.region] = index;
    }
    let mut above: Vec<Vec<usize>> = vec![Vec::new(); patches.len()];
    let mut waits_for = vec![0; patches.len()];
    let mut neighbours: Vec<Vec<usize>> = vec![Vec::new(); patches.len()];
    for ([first, second], lead) in votes(patches) {
        let [first, second] = [index_of[first], index_of[second]];
        neighbours[first].push(second);
        neighbours[second].push(first);
        if lead != 0 {
            let (upper, lower) = if lead > 0 {
                (first, second)
            } else {
                (second, first)
            };
            above[lower].push(upper);
            waits_for[upper] += 1;
        }
    }

    let area = |patch: &Patch| {
        let ring: Vec<Point> = patch.rings[0]
            .iter()
            .flat_map(|stretch| &stretch.points)
            .copied()
            .collect();
        doubled_area(&ring) as u64
    };
    let areas: Vec<u64> = patches.iter().map(area).collect();
    // Those that wait for nothing come first. If the votes go in a circle, one that still waits does.
    let entry = |index: usize, waits: usize| (waits == 0, areas[index], Reverse(index));
    let mut queue: BinaryHeap<_> = (0..patches.len())
        .map(|index| entry(index, waits_for[index]))
        .collect();
    let mut levels: Vec<Option<usize>> = vec![None; patches.len()];
    while let Some((_, _, Reverse(index))) = queue.pop() {
        if levels[index].is_some() {
            continue;
        }
        let below = neighbours[index].iter().filter_map(|&other| levels[other]);
        levels[index] = Some(below.max().map_or(0, |level| level + 1));
        for &upper in &above[index] {
            waits_for[upper] -= 1;
            queue.push(entry(upper, waits_for[upper]));
        }
    }
    patches.sort_by_key(|patch| (levels[index_of[patch.region]], patch.ink, patch.region));
}

/// For each two regions that touch, the lesser first, by how many votes the first is on top.
fn votes(patches: &[Patch]) -> BTreeMap<[usize; 2], i64> {
    /// An outline that turns by less than this runs on, in radians.
    const SMOOTH: f64 = 0.5;
    /// A region that another wraps all round gets so many votes, and a share of them for a part.
    const WRAPPED: f64 = 4.0;
    /// A hole outvotes any junctions. Nothing can hide under what is translucent, so that outvotes both.
    const HOLE: i64 = 1 << 16;
    const TRANSLUCENT: i64 = 1 << 32;
    let mut votes = BTreeMap::new();
    for patch in patches {
        for (number, ring) in patch.rings.iter().enumerate() {
            let runs_on = |from: usize| {
                let [before, after] = [from, from + 1].map(|index| &ring[index % ring.len()]);
                i64::from(cubic::turn(before.arriving(), after.leaving()).abs() < SMOOTH)
            };
            let length = |stretch: &Stretch| Walk::new(&stretch.points, false).length();
            let whole: f64 = ring.iter().map(length).sum();
            for (index, stretch) in ring.iter().enumerate() {
                let Some(other) = stretch.other else { continue };
                let mut lead = runs_on(index + ring.len() - 1) + runs_on(index);
                lead += (WRAPPED * length(stretch) / whole) as i64;
                lead -= HOLE * i64::from(number > 0) + TRANSLUCENT * i64::from(!patch.is_opaque);
                let pair = [patch.region.min(other), patch.region.max(other)];
                *votes.entry(pair).or_default() +=
                    if pair[0] == patch.region { lead } else { -lead };
            }
        }
    }
    votes
}
