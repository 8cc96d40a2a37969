//! Giving a measured edge its corners back.
//!
//! Pixels cut every corner off, so it is taken to be where its two sides meet. Blur only moves ink about,
//! where a corner that was drawn round lacks some. So the pixels round that point tell the two apart: in
//! any disc about a true corner, the ink has the same share as its angle has of a whole turn.

use std::f64::consts::{PI, TAU};

use kurbo::Point;

use crate::base::math;
use crate::edges::cracks;
use crate::edges::labels::{Labelled, Place};
use crate::edges::palette::Label;
use crate::edges::polyline::{Course, Vertex, Walk};
use crate::geometry::cubic;
use crate::geometry::nearest::nearest_on_line;

/// An edge as an image shows it.
#[derive(Clone, Copy)]
pub(super) struct Sighting<'a> {
    pub(super) image: &'a Labelled,
    /// The colours on its left and its right.
    pub(super) colours: [Label; 2],
    /// How far its points stray, in pixels.
    pub(super) noise: f64,
}

impl Sighting<'_> {
    /// How far along its sides a corner is rounded off.
    fn rounded(self) -> f64 {
        0.15 + 0.6 * self.image.quality.blur
    }

    /// The radius of the disc in which the ink of a corner is weighed.
    fn disc(self) -> f64 {
        1.3 + 0.5 * self.image.quality.blur
    }

    /// The most that a true corner lacks: what noise explains, and a fillet that is too small to tell.
    fn most_lack(self, turn: f64) -> f64 {
        /// However sharp it is, a corner has all but this share of its ink.
        const MOST_SHARE: f64 = 0.4;
        let blur = self.image.quality.blur;
        let radius = 0.75 + 0.3 * blur;
        let of_fillet = radius * radius * (math::tan(turn / 2.0) - turn / 2.0);
        // The weights in a disc add up to a third of its area.
        let ink = (PI - turn) / 6.0 * self.disc() * self.disc();
        of_fillet.min(MOST_SHARE * ink) + self.noise * blur
    }

    /// The area that the image lacks of a corner which turns so far at a point. A pixel counts the less,
    /// the nearer it is to the rim of the disc.
    fn lack(self, at: Point, turn: f64) -> f64 {
        let radius = self.disc();
        let inside = (PI - turn) / TAU;
        let [columns, rows] =
            [at.x, at.y].map(|centre| (centre - radius) as i32 - 1..=(centre + radius) as i32);
        let mut lack = 0.0;
        for y in rows {
            for x in columns.clone() {
                let place: Place = [x, y];
                let nearness = 1.0
                    - (cracks::corner(place) + (0.5, 0.5)).distance_squared(at) / (radius * radius);
                if nearness > 0.0 {
                    let covered = self.image.coverage(place, self.colours[0], self.colours[1]);
                    lack += nearness * nearness * (inside - f64::from(covered));
                }
            }
        }
        lack * turn.signum()
    }
}

/// A corner, and the counts of the points on its two sides that stay.
struct Corner {
    at: Point,
    between: [isize; 2],
}

/// The points of an edge, with those round each corner replaced by the corner.
pub(super) fn restored(points: &[Point], is_ring: bool, sighting: Sighting<'_>) -> Vec<Vertex> {
    /// A smaller ring is a dot, with no sides to tell.
    const FEWEST_POINTS: usize = 8;
    if points.len() < FEWEST_POINTS {
        return points
            .iter()
            .map(|&at| Vertex {
                at,
                is_corner: false,
            })
            .collect();
    }
    let walk = Walk::new(points, is_ring);
    let count = points.len() as isize;
    let bends = sharp_bends(&walk, points.len(), sighting);
    let mut is_kept = vec![true; points.len()];
    let mut corner_at = vec![None; points.len()];
    for (order, &(index, turn)) in bends.iter().enumerate() {
        // A slight bend beside a sharp one is no end of its side.
        let is_end = |other: &(usize, f64)| other.1.abs() > turn.abs() / 2.0;
        let (earlier, later) = (&bends[..order], &bends[order + 1..]);
        let before = earlier
            .iter()
            .rev()
            .take(3)
            .find(|bend| is_end(bend))
            .map(|bend| bend.0 as isize);
        let after = later
            .iter()
            .take(3)
            .find(|bend| is_end(bend))
            .map(|bend| bend.0 as isize);
        let ends = if is_ring {
            [
                before.unwrap_or(bends[bends.len() - 1].0 as isize - count),
                after.unwrap_or(bends[0].0 as isize + count),
            ]
        } else {
            [before.unwrap_or(0), after.unwrap_or(count - 1)]
        };
        if let Some(Corner { at, between }) = corner(&walk, index, turn, ends, sighting) {
            for dropped in between[0] + 1..between[1] {
                is_kept[dropped.rem_euclid(count) as usize] = false;
            }
            corner_at[index] = Some(at);
        }
    }
    let point = |index: usize| match corner_at[index] {
        Some(at) => Some(Vertex {
            at,
            is_corner: true,
        }),
        None => is_kept[index].then_some(Vertex {
            at: points[index],
            is_corner: false,
        }),
    };
    (0..points.len()).filter_map(point).collect()
}

/// The points at which the edge turns further than at any near them, with those turns.
fn sharp_bends(walk: &Walk<'_>, count: usize, sighting: Sighting<'_>) -> Vec<(usize, f64)> {
    /// In radians, beyond what noise turns a chord by.
    const LEAST_TURN: f64 = 0.25;
    let chord = 1.3 * sighting.rounded();
    let least = LEAST_TURN + 2.0 * sighting.noise / chord;
    let turns: Vec<f64> = (0..count).map(|index| walk.turn(index, chord)).collect();
    let is_peak = |&index: &usize| {
        let own = turns[index];
        let Some((_, length)) = walk.get(index as isize).filter(|_| own.abs() > least) else {
            return false;
        };
        [-1, 1].into_iter().all(|way| {
            let others = (1..count as isize / 2).map(|steps| index as isize + way * steps);
            let is_near = |&other: &isize| {
                walk.get(other).is_some_and(|(_, at)| {
                    other.abs_diff(index as isize) == 1 || (at - length).abs() < 1.2 * chord
                })
            };
            others.take_while(is_near).all(|other| {
                let lead = (own - turns[other.rem_euclid(count as isize) as usize]) * own.signum();
                lead > 0.0 || lead == 0.0 && way > 0
            })
        })
    };
    (0..count)
        .filter(is_peak)
        .map(|index| (index, turns[index]))
        .collect()
}

/// The corner at a sharp bend, if it is one. Its sides reach to the counts in `ends` at most.
fn corner(
    walk: &Walk<'_>,
    index: usize,
    sudden_turn: f64,
    ends: [isize; 2],
    sighting: Sighting<'_>,
) -> Option<Corner> {
    /// In radians. The fitter finds a slighter corner for itself, as pixels hardly cut it.
    const LEAST_TURN: f64 = 0.4;
    /// The edge makes at least this share of the turn at the bend, and a curve less.
    const SUDDEN: f64 = 0.4;
    /// With this share, and so near to the corner for each pixel of blur, its ink need not be weighed.
    /// Another edge in the disc would spoil that.
    const PLAINLY_SUDDEN: f64 = 0.55;
    const NEAR: f64 = 0.5;
    let (arriving, first) = side(walk, index as isize, ends[0], sighting)?;
    let (leaving, last) = side(walk, index as isize, ends[1], sighting)?;
    let turn = cubic::turn(arriving.direction, -leaving.direction);
    let at = arriving.meeting(leaving)?;
    let cut: Vec<Point> = (first..=last)
        .filter_map(|count| Some(walk.get(count)?.0))
        .collect();
    let is_ahead = (at - cut[0]).dot(arriving.direction) > 0.0
        && (at - cut[cut.len() - 1]).dot(leaving.direction) > 0.0;
    if !is_ahead || turn.abs() < LEAST_TURN || sudden_turn / turn < SUDDEN {
        return None;
    }

    let gap_from = |pair: &[Point]| {
        pair[0]
            .lerp(pair[1], nearest_on_line(pair[0], pair[1], at))
            .distance(at)
    };
    let gap = cut.windows(2).map(gap_from).fold(f64::INFINITY, f64::min);
    // A corner is cut the deeper, the further it turns.
    let depth = math::tan(turn.abs() / 2.0);
    let is_near = gap < NEAR * sighting.image.quality.blur.max(1.2).sqrt() * depth.min(1.3);
    // Sides say little of a point that is further off than they are long.
    let bend = walk.get(index as isize)?.1;
    let shorter_side = (bend - walk.get(ends[0])?.1).min(walk.get(ends[1])?.1 - bend);
    let is_in_reach = gap < (sighting.disc() * depth.min(2.0)).min(shorter_side / 2.0);
    let is_corner = is_near && sudden_turn / turn > PLAINLY_SUDDEN
        || is_in_reach && sighting.lack(at, turn) < sighting.most_lack(turn.abs());
    is_corner.then_some(Corner {
        at,
        between: [first, last],
    })
}

/// The course on which one side comes to a bend, and the count of its point that is nearest to that.
/// The side goes from the count `bend` towards the count `end`.
fn side(
    walk: &Walk<'_>,
    bend: isize,
    end: isize,
    sighting: Sighting<'_>,
) -> Option<(Course, isize)> {
    /// A side is followed for so many times the length that is rounded off, or until it is no parabola.
    const FURTHEST: f64 = 7.0;
    let (target, start) = walk.get(bend)?;
    let length = (walk.get(end)?.1 - start).abs();
    let way = (end - bend).signum();
    // A short side has to make do with its middle.
    let rounded = sighting.rounded().min(length / 5.0);
    let furthest = (length - rounded).min(FURTHEST * sighting.rounded());
    let mut points = Vec::new();
    let mut nearest = None;
    for steps in 1..(end - bend).abs() {
        let (point, at) = walk.get(bend + way * steps)?;
        if (at - start).abs() > furthest {
            break;
        }
        if (at - start).abs() >= rounded {
            nearest.get_or_insert(bend + way * steps);
            points.push(point);
        }
    }
    points.reverse();
    let mut points = &points[..];
    loop {
        let course = Course::of(points, target, sighting.noise)?;
        if course.error <= sighting.noise || points.len() <= 3 {
            return Some((course, nearest?));
        }
        points = &points[1..];
    }
}
