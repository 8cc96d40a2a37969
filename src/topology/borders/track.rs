//! Following two contours side by side, for as long as they stay together.

use std::collections::VecDeque;
use std::ops::Range;

use kurbo::{CubicBez, Vec2};

use crate::geometry::cubic;
use crate::geometry::nearest::nearest_on_line;
use crate::topology::borders::border::{Border, MISMATCH, Match};
use crate::topology::outline::Outline;

/// One line may stand beside this many segments of the other side.
const MOST_PARTS: isize = 4;
/// A shorter border, in tolerances, is a chance meeting unless it is exact.
const SHORTEST: f64 = 1.0;

/// A contour in the drawing's coordinates.
pub(super) struct Track {
    pub(super) curves: Vec<CubicBez>,
    pub(super) is_ring: bool,
    /// Its sign tells which side the inside is on.
    pub(super) area: f64,
    /// Which segments already follow another contour.
    follows: Vec<bool>,
}

impl Track {
    pub(super) fn new(outline: &Outline) -> Self {
        let contour = outline.contour();
        Self {
            curves: contour
                .segments()
                .iter()
                .map(|segment| outline.placement * cubic::raise(segment))
                .collect(),
            is_ring: contour.is_closed(),
            area: contour.area() * outline.placement.determinant(),
            follows: vec![false; contour.segments().len()],
        }
    }

    /// Notes that some segments follow another contour.
    pub(super) fn claim(&mut self, segments: Range<isize>) {
        for segment in segments {
            self.follows[segment.rem_euclid(self.curves.len() as isize) as usize] = true;
        }
    }

    /// Frees every segment to be matched again.
    pub(super) fn release(&mut self) {
        self.follows.fill(false);
    }

    fn index(&self, vertex: isize, sense: isize) -> Option<usize> {
        let segment = if sense > 0 { vertex } else { vertex - 1 };
        let count = self.curves.len() as isize;
        if (0..count).contains(&segment) {
            Some(segment as usize)
        } else if self.is_ring && count > 0 {
            Some(segment.rem_euclid(count) as usize)
        } else {
            None
        }
    }

    /// The segment that leaves a vertex forwards or backwards.
    pub(super) fn segment(&self, vertex: isize, sense: isize) -> Option<CubicBez> {
        let curve = self.curves[self.index(vertex, sense)?];
        Some(if sense > 0 {
            curve
        } else {
            CubicBez::new(curve.p3, curve.p2, curve.p1, curve.p0)
        })
    }

    /// That segment, if it follows no other yet.
    pub(super) fn free_segment(&self, vertex: isize, sense: isize) -> Option<CubicBez> {
        if self.follows[self.index(vertex, sense)?] {
            return None;
        }
        self.segment(vertex, sense)
    }
}

/// How far apart the two sides of a border may be, in the drawing's units.
#[derive(Clone, Copy)]
pub(super) struct Reach {
    /// Up to this, they count as the same.
    pub(super) exact: f64,
    pub(super) at_vertices: f64,
    /// Where a vertex of one side is in the middle of a line of the other.
    pub(super) along_lines: f64,
}

/// Two tracks to follow, the follower's first.
pub(super) struct BorderWalk<'a> {
    pub(super) tracks: [&'a Track; 2],
    /// 1 if the leader runs the same way as the follower, and -1 if not.
    pub(super) sense: isize,
    pub(super) reach: Reach,
}

/// The way from one pair of matching vertices to the next.
struct WalkStep {
    /// How many segments it takes on each track.
    segments: [isize; 2],
    /// A bound on the distance between the tracks on the way.
    gap: f64,
    is_exact: bool,
    length: f64,
}

impl BorderWalk<'_> {
    /// The border between two outlines that takes in the follower's segment after `seed`, if there is one.
    pub(super) fn border(&self, [follower, leader]: [usize; 2], seed: Match) -> Option<Border> {
        self.step(seed, 1)?;
        let mut matches = VecDeque::from([seed]);
        let mut border = Border {
            follower,
            leader,
            matches: Vec::new(),
            mismatch: 0.0,
            exact_steps: 0,
            length: 0.0,
        };
        for way in [1, -1] {
            let far_end = matches[if way > 0 { 0 } else { matches.len() - 1 }];
            let mut at = seed;
            while let Some(step) = self.step(at, way) {
                at.follower += way * step.segments[0];
                at.leader += way * self.sense * step.segments[1];
                let has_lapped = at.follower.abs_diff(far_end.follower)
                    > self.tracks[0].curves.len()
                    || at.leader.abs_diff(far_end.leader) > self.tracks[1].curves.len();
                if has_lapped {
                    break;
                }
                border.length += step.length;
                border.mismatch = border.mismatch.max(step.gap);
                border.exact_steps += usize::from(step.is_exact);
                if way > 0 {
                    matches.push_back(at);
                } else {
                    matches.push_front(at);
                }
            }
        }
        border.matches = matches.into();
        let tolerance = self.reach.along_lines / MISMATCH;
        let shortest = if border.is_exact() {
            self.reach.exact
        } else {
            SHORTEST * tolerance
        };
        (border.matches.len() > 1 && border.length > shortest).then_some(border)
    }

    /// The step from a pair of vertices, forwards or backwards along the follower.
    fn step(&self, at: Match, way: isize) -> Option<WalkStep> {
        let vertices = [at.follower, at.leader];
        let senses = [way, way * self.sense];
        let ours = self.tracks[0].free_segment(vertices[0], senses[0])?;
        let theirs = self.tracks[1].free_segment(vertices[1], senses[1])?;
        if ours.p0.distance(theirs.p0) > self.reach.at_vertices {
            return None;
        }
        let gap = control_gap(&ours, &theirs);
        if gap <= self.reach.at_vertices {
            return Some(WalkStep {
                segments: [1, 1],
                gap,
                is_exact: gap <= self.reach.exact,
                length: cubic::polygon_length(&ours),
            });
        }
        if let Some(step) = self.beside_line(&ours, self.tracks[1], vertices[1], senses[1]) {
            return Some(step);
        }
        let mut step = self.beside_line(&theirs, self.tracks[0], vertices[0], senses[0])?;
        step.segments.reverse();
        Some(step)
    }

    /// The step along `line` and a few segments of another track, which leave `vertex` in `sense`.
    fn beside_line(
        &self,
        line: &CubicBez,
        track: &Track,
        vertex: isize,
        sense: isize,
    ) -> Option<WalkStep> {
        let bend = control_gap(line, &cubic::line(line.p0, line.p3));
        let start_gap = track.free_segment(vertex, sense)?.p0.distance(line.p0);
        let mut gap: f64 = 0.0;
        let mut from = line.p0;
        let mut t = 0.0;
        for count in 1..=MOST_PARTS {
            let part = track.free_segment(vertex + (count - 1) * sense, sense)?;
            let end_gap = part.p3.distance(line.p3);
            let is_last = end_gap <= self.reach.at_vertices;
            t = if is_last {
                1.0
            } else {
                nearest_on_line(line.p0, line.p3, part.p3).max(t)
            };
            let to = line.p0.lerp(line.p3, t);
            gap = gap.max(bend + control_gap(&part, &cubic::line(from, to)));
            if gap > self.reach.along_lines {
                return None;
            }
            if is_last {
                return Some(WalkStep {
                    segments: [1, count],
                    gap,
                    is_exact: start_gap.max(end_gap) <= self.reach.exact,
                    length: line.p0.distance(line.p3),
                });
            }
            from = to;
        }
        None
    }
}

/// The greatest distance between matching control points, which bounds that between the curves.
pub(super) fn control_gap(a: &CubicBez, b: &CubicBez) -> f64 {
    let gaps = [a.p0 - b.p0, a.p1 - b.p1, a.p2 - b.p2, a.p3 - b.p3];
    gaps.into_iter()
        .map(Vec2::hypot2)
        .fold(0.0, f64::max)
        .sqrt()
}
