//! Stretches along which two contours coincide.
//!
//! Some exporters write a border with the same numbers on both sides. Others round each contour on
//! its own, so the two sides seldom agree exactly. They do have the same vertices, give or take a
//! few that one side has in the middle of a line.

pub(super) mod border;
mod chance;
mod track;
mod vertices;

use crate::topology::borders::border::{Border, MISMATCH, Match};
use crate::topology::borders::track::{BorderWalk, Reach, Track};
use crate::topology::borders::vertices::Vertices;
use crate::topology::holes;
use crate::topology::outline::Outline;

/// Points this close, in tolerances, differ only by the rounding of transforms and relative steps.
const EXACT: f64 = 1e-6;
/// A contour was exported exactly if this share of its matched segments are exact.
const MOSTLY: f64 = 0.67;

/// The borders, ordered by follower. Each segment follows at most one other, which follows none.
pub(super) fn find(outlines: &[Outline]) -> Vec<Border> {
    let tolerance = outlines
        .iter()
        .map(|outline| outline.room() * outline.stretch())
        .fold(0.0, f64::max);
    if outlines.len() < 2 || !tolerance.is_normal() {
        return Vec::new();
    }
    let mut search = BorderFinder {
        outlines,
        tracks: outlines.iter().map(Track::new).collect(),
        is_outermost: holes::outermost(outlines),
        is_exact: vec![false; outlines.len()],
        tolerance,
    };
    let borders = search.run();

    // Where borders are exact, what merely comes close is a sliver or a jog, and has to stay one.
    search.is_exact = exactly_exported(&borders, outlines.len());
    let is_doubtful = |border: &Border| {
        !border.is_exact() && (search.is_exact[border.follower] || search.is_exact[border.leader])
    };
    if borders.iter().any(is_doubtful) {
        search.run()
    } else {
        borders
    }
}

/// For each outline, whether most of what it shares with others is exactly the same on both sides.
fn exactly_exported(borders: &[Border], outlines: usize) -> Vec<bool> {
    let mut steps = vec![0; outlines];
    let mut exact_steps = vec![0; outlines];
    for border in borders {
        for side in [border.follower, border.leader] {
            steps[side] += border.matches.len() - 1;
            exact_steps[side] += border.exact_steps;
        }
    }
    // One with few steps may have met more jogs than borders, so the drawing as a whole counts too.
    let is_mostly = |exact: usize, all: usize| exact as f64 > MOSTLY * all as f64;
    let is_drawing_exact = is_mostly(exact_steps.iter().sum(), steps.iter().sum());
    (0..outlines)
        .map(|side| {
            is_mostly(exact_steps[side], steps[side]) || is_drawing_exact && exact_steps[side] > 0
        })
        .collect()
}

struct BorderFinder<'a> {
    outlines: &'a [Outline],
    tracks: Vec<Track>,
    is_outermost: Vec<bool>,
    /// The outlines whose vertices match only where they are the same.
    is_exact: Vec<bool>,
    /// The largest of any outline, in the drawing's units.
    tolerance: f64,
}

impl BorderFinder<'_> {
    fn run(&mut self) -> Vec<Border> {
        for track in &mut self.tracks {
            track.release();
        }
        let mut vertices = Vertices::new(MISMATCH * self.tolerance, EXACT * self.tolerance);
        let mut borders = Vec::new();
        for (follower, outline) in self.outlines.iter().enumerate() {
            if !outline.placement.determinant().is_normal() {
                continue;
            }
            let mut vertex = 0;
            while vertex < outline.contour().segments().len() as isize {
                let Some(border) = self.best_from(follower, vertex, &vertices) else {
                    vertex += 1;
                    continue;
                };
                vertex = border.last().follower;
                // A patch of chance leaves its segments free, as a true border may need them.
                if !chance::is_chance(&border, self.outlines, &self.tracks, &self.is_outermost)
                    && !chance::is_rim(&border, &self.tracks)
                {
                    self.tracks[follower].claim(border.first().follower..border.last().follower);
                    borders.push(border);
                }
            }
            if follower + 1 < self.outlines.len() {
                vertices.add(follower, &self.tracks[follower]);
            }
        }

        borders
    }

    /// The best border that takes in the segment after a vertex.
    fn best_from(&self, follower: usize, vertex: isize, vertices: &Vertices) -> Option<Border> {
        let at = self.tracks[follower].free_segment(vertex, 1)?.p0;
        let mut best: Option<Border> = None;
        for seed in vertices.near(at) {
            for sense in [-1, 1] {
                let tracing = BorderWalk {
                    tracks: [&self.tracks[follower], &self.tracks[seed.outline]],
                    sense,
                    reach: self.reach(follower, seed.outline, sense),
                };
                let start = Match {
                    follower: vertex,
                    leader: seed.vertex,
                };
                if let Some(border) = tracing.border([follower, seed.outline], start)
                    && best.as_ref().is_none_or(|best| border.is_better_than(best))
                {
                    best = Some(border);
                }
            }
        }
        best
    }

    /// How far apart two outlines may be along a border, if the leader is travelled in that `sense`.
    fn reach(&self, follower: usize, leader: usize, sense: isize) -> Reach {
        let [ours, theirs] = [follower, leader].map(|side| &self.outlines[side]);
        // The follower pays for the mismatch in its own coordinates, where it may be much larger.
        let least_stretch = ours.placement.determinant().abs() / ours.stretch();
        let loose = MISMATCH * (ours.room() * least_stretch).min(theirs.room() * theirs.stretch());
        let exact = (EXACT * self.tolerance).min(loose);

        // A ring and a hole just inside it are the two sides of a thin wall.
        let are_nested = self.tracks[follower].area * self.tracks[leader].area * sense as f64 > 0.0;
        let is_wall = ours.shape == theirs.shape && are_nested;
        let must_be_exact = is_wall || self.is_exact[follower] || self.is_exact[leader];
        Reach {
            exact,
            at_vertices: if must_be_exact { exact } else { loose },
            along_lines: if is_wall { exact } else { loose },
        }
    }
}
