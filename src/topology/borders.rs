//! Stretches along which two contours coincide.
//!
//! Exporters round each contour on its own, so the two sides of a border seldom agree exactly. They do
//! have the same vertices, give or take a few that one side has in the middle of a line.

use foldhash::HashMap;
use kurbo::{CubicBez, ParamCurve, Point};

use crate::geometry::cubic;
use crate::geometry::nearest::nearest_on_line;
use crate::topology::outline::Outline;

/// Two sides of a border are at most this far apart, in tolerances.
const MISMATCH: f64 = 0.2;
/// A shorter border, in tolerances, is a chance meeting.
const SHORTEST: f64 = 1.0;
/// How many extra vertices in a row one side may have.
const MOST_SKIPPED: isize = 3;
/// A cell holds no more vertices than this, which keeps the search linear at any tolerance.
const CELL_CAPACITY: usize = 8;

/// A stretch of one contour that follows a stretch of an earlier one.
#[derive(Clone, Debug)]
pub(super) struct Border {
    pub(super) follower: usize,
    pub(super) leader: usize,
    /// Matching vertices, the follower's first. Round a ring they go on counting.
    pub(super) pairs: Vec<[isize; 2]>,
    /// A bound on the distance between the two stretches, in the scene's units.
    pub(super) mismatch: f64,
}

/// A contour in the scene's coordinates.
struct Track {
    curves: Vec<CubicBez>,
    is_ring: bool,
    /// Its sign tells which side the inside is on.
    area: f64,
    /// Which segments already follow another contour.
    follows: Vec<bool>,
}

impl Track {
    fn index(&self, vertex: isize, sense: isize) -> Option<usize> {
        let (segment, count) = (
            if sense > 0 { vertex } else { vertex - 1 },
            self.curves.len() as isize,
        );
        match (0..count).contains(&segment) {
            true => Some(segment as usize),
            false => self.is_ring.then(|| segment.rem_euclid(count) as usize),
        }
    }

    /// The segment that leaves a vertex forwards or backwards.
    fn segment(&self, vertex: isize, sense: isize) -> Option<CubicBez> {
        let c = self.curves[self.index(vertex, sense)?];
        Some(if sense > 0 {
            c
        } else {
            CubicBez::new(c.p3, c.p2, c.p1, c.p0)
        })
    }

    /// That segment, if it is free to be matched.
    fn leaving(&self, vertex: isize, sense: isize) -> Option<CubicBez> {
        self.index(vertex, sense)
            .filter(|&index| !self.follows[index])
            .and_then(|_| self.segment(vertex, sense))
    }
}

/// The borders, ordered by follower. Each segment follows at most one other, which follows none.
pub(super) fn find(outlines: &[Outline]) -> Vec<Border> {
    let tolerance = outlines
        .iter()
        .map(|outline| outline.tolerance * outline.stretch())
        .fold(0.0, f64::max);
    if outlines.len() < 2 || !tolerance.is_normal() {
        return Vec::new();
    }
    let track = |outline: &Outline| {
        let curves: Vec<_> = outline
            .contour
            .segments()
            .iter()
            .map(|segment| outline.to_scene * cubic::raise(segment))
            .collect();
        Track {
            follows: vec![false; curves.len()],
            curves,
            is_ring: outline.contour.is_closed(),
            area: outline.contour.area() * outline.to_scene.determinant(),
        }
    };
    let mut tracks: Vec<Track> = outlines.iter().map(track).collect();
    let mut vertices = Vertices {
        cell: 8.0 * MISMATCH * tolerance,
        cells: HashMap::default(),
        entries: Vec::new(),
    };
    let mut borders = Vec::new();
    for (follower, outline) in outlines
        .iter()
        .enumerate()
        .filter(|(_, outline)| outline.to_scene.determinant().is_normal())
    {
        let reach =
            MISMATCH * outline.tolerance * outline.to_scene.determinant().abs() / outline.stretch();
        for vertex in (0..tracks[follower].curves.len() as isize).filter(|_| follower > 0) {
            let Some(curve) = tracks[follower].leaving(vertex, 1) else {
                continue;
            };
            let trace = |(leader, other): (usize, isize), sense: isize| {
                let reach =
                    reach.min(MISMATCH * outlines[leader].tolerance * outlines[leader].stretch());
                let (pairs, mismatch) = trace(
                    [&tracks[follower], &tracks[leader]],
                    [vertex, other],
                    sense,
                    reach,
                )?;
                Some(Border {
                    follower,
                    leader,
                    pairs,
                    mismatch,
                })
            };
            let found = vertices
                .near(curve.p0, reach)
                .flat_map(|near| [trace(near, -1), trace(near, 1)])
                .flatten();
            if let Some(border) = found.min_by_key(|border| std::cmp::Reverse(border.pairs.len())) {
                let track = &mut tracks[follower];
                for segment in border.pairs[0][0]..border.pairs[border.pairs.len() - 1][0] {
                    track.follows[segment.rem_euclid(track.curves.len() as isize) as usize] = true;
                }
                borders.push(border);
            }
        }
        if follower + 1 < outlines.len() {
            vertices.add(follower, &tracks[follower]);
        }
    }
    borders.retain(|border| !is_chance(border, outlines, &tracks));
    borders
}

/// Whether a border is a mere patch of agreement between two layers that were traced apart.
///
/// Both fills then lie on one side of it, so no gap can open, and they go on near each other beyond its end.
fn is_chance(border: &Border, outlines: &[Outline], tracks: &[Track]) -> bool {
    const BEYOND: f64 = 4.0;
    /// Layers that share a curve this many tolerances long were drawn so, and the lower one must not peep out.
    const LONGEST: f64 = 100.0;
    let (first, last) = (border.pairs[0], border.pairs[border.pairs.len() - 1]);
    let (sides, sense) = (
        [border.follower, border.leader],
        (last[1] - first[1]).signum(),
    );
    let tolerance = outlines[border.follower].tolerance * outlines[border.follower].stretch();
    let beyond = |track: &Track, vertex: isize, way: isize| {
        let (start, mut curves) = (
            track.segment(vertex, way)?.p0,
            (0..64).map_while(|i| track.segment(vertex + i * way, way)),
        );
        let curve = curves.find(|curve| curve.p3.distance(start) >= BEYOND * tolerance)?;
        let mut points = (1..=32).map(|i| curve.eval(f64::from(i) / 32.0));
        cubic::unit(points.find(|point| point.distance(start) >= BEYOND * tolerance)? - start)
    };
    let goes_on = |at: [isize; 2], way: isize| {
        let directions = beyond(&tracks[sides[0]], at[0], way).zip(beyond(
            &tracks[sides[1]],
            at[1],
            way * sense,
        ));
        directions.is_some_and(|(a, b)| (a - b).hypot() * BEYOND < 1.0)
    };
    let is_drawn = |curve: CubicBez| {
        cubic::polygon_length(&curve) >= LONGEST * tolerance
            && control_gap(&curve, &cubic::line(curve.p0, curve.p3)) > BEYOND * tolerance
    };
    !(first[0]..last[0])
        .filter_map(|vertex| tracks[sides[0]].segment(vertex, 1))
        .any(is_drawn)
        && first[0].abs_diff(last[0]) < tracks[sides[0]].curves.len()
        && sides.iter().all(|&side| outlines[side].is_outermost)
        && tracks[sides[0]].area * tracks[sides[1]].area * sense as f64 > 0.0
        && (goes_on(first, -1) || goes_on(last, 1))
}

/// Follows two tracks both ways from a pair of vertices, for as long as they stay together.
fn trace(
    tracks: [&Track; 2],
    seed: [isize; 2],
    sense: isize,
    reach: f64,
) -> Option<(Vec<[isize; 2]>, f64)> {
    step(tracks, seed, [1, sense], reach)?;
    let mut pairs = std::collections::VecDeque::from([seed]);
    let (mut mismatch, mut length): (f64, f64) = (0.0, 0.0);
    for way in [1, -1] {
        let mut at = seed;
        while let Some((next, gap)) = step(tracks, at, [way, way * sense], reach) {
            let far_end = if way > 0 {
                pairs[0]
            } else {
                pairs[pairs.len() - 1]
            };
            if (0..2).any(|side| next[side].abs_diff(far_end[side]) > tracks[side].curves.len()) {
                break;
            }
            length += tracks[0]
                .leaving(at[0], way)
                .map_or(0.0, |curve| cubic::polygon_length(&curve));
            (at, mismatch) = (next, mismatch.max(gap));
            if way > 0 {
                pairs.push_back(at)
            } else {
                pairs.push_front(at)
            }
        }
    }
    (length * MISMATCH >= SHORTEST * reach && pairs.len() > 1).then(|| (pairs.into(), mismatch))
}

/// The next pair of matching vertices, and a bound on the distance between the tracks up to there.
fn step(
    tracks: [&Track; 2],
    at: [isize; 2],
    senses: [isize; 2],
    reach: f64,
) -> Option<([isize; 2], f64)> {
    let curves = [
        tracks[0].leaving(at[0], senses[0])?,
        tracks[1].leaving(at[1], senses[1])?,
    ];
    let gap = control_gap(&curves[0], &curves[1]);
    if gap <= reach {
        return Some(([at[0] + senses[0], at[1] + senses[1]], gap));
    }
    (0..2).find_map(|long| {
        let (line, short) = (curves[long], 1 - long);
        let mut gap = control_gap(&line, &cubic::line(line.p0, line.p3))
            .max(line.p0.distance(curves[short].p0));
        let mut t = 0.0;
        for count in 1..=MOST_SKIPPED + 1 {
            let part =
                tracks[short].leaving(at[short] + (count - 1) * senses[short], senses[short])?;
            let from = line.p0.lerp(line.p3, t);
            let is_last = part.p3.distance(line.p3) <= reach;
            t = if is_last {
                1.0
            } else {
                nearest_on_line(line.p0, line.p3, part.p3).max(t)
            };
            gap = gap.max(control_gap(
                &part,
                &cubic::line(from, line.p0.lerp(line.p3, t)),
            ));
            if gap > reach {
                return None;
            } else if is_last {
                return Some((
                    std::array::from_fn(|side| {
                        at[side] + senses[side] * if side == long { 1 } else { count }
                    }),
                    gap,
                ));
            }
        }
        None
    })
}

fn control_gap(a: &CubicBez, b: &CubicBez) -> f64 {
    [a.p0 - b.p0, a.p1 - b.p1, a.p2 - b.p2, a.p3 - b.p3]
        .map(kurbo::Vec2::hypot2)
        .into_iter()
        .fold(0.0, f64::max)
        .sqrt()
}

/// The vertices of earlier contours, in a grid.
struct Vertices {
    cell: f64,
    /// The index of each cell's last entry.
    cells: HashMap<[i64; 2], usize>,
    entries: Vec<Entry>,
}

struct Entry {
    outline: usize,
    vertex: isize,
    at: Point,
    /// The entry before it in its cell.
    previous: Option<usize>,
}

impl Vertices {
    fn key(&self, coordinate: f64) -> i64 {
        // The offset keeps whole numbers, where vertices like to be, away from the cells' edges.
        (coordinate / self.cell + 0.43).floor() as i64
    }

    fn add(&mut self, outline: usize, track: &Track) {
        for vertex in
            0..track.curves.len() as isize + isize::from(!track.is_ring && !track.curves.is_empty())
        {
            let Some(curve) = track
                .leaving(vertex, 1)
                .or_else(|| track.leaving(vertex, -1))
            else {
                continue;
            };
            let cell = [self.key(curve.p0.x), self.key(curve.p0.y)];
            if self.in_cell(cell).count() < CELL_CAPACITY {
                let previous = self.cells.insert(cell, self.entries.len());
                self.entries.push(Entry {
                    outline,
                    vertex,
                    at: curve.p0,
                    previous,
                });
            }
        }
    }

    fn in_cell(&self, cell: [i64; 2]) -> impl Iterator<Item = &Entry> {
        let last = self.cells.get(&cell).map(|&last| &self.entries[last]);
        std::iter::successors(last, |entry| Some(&self.entries[entry.previous?]))
    }

    fn near(&self, point: Point, reach: f64) -> impl Iterator<Item = (usize, isize)> + '_ {
        let range =
            move |coordinate: f64| self.key(coordinate - reach)..=self.key(coordinate + reach);
        let entries = range(point.x)
            .flat_map(move |x| range(point.y).flat_map(move |y| self.in_cell([x, y])));
        entries
            .filter(move |entry| entry.at.distance_squared(point) <= reach * reach)
            .map(|entry| (entry.outline, entry.vertex))
    }
}
