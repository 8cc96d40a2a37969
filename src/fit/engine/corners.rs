//! Corners, found at the scale of the tolerance.
//!
//! Take the source's mean direction over a window on each side of a point. On an arc, the turn between
//! the two grows in proportion to the window; at a corner it stays the same. So twice the turn in one
//! window, less the turn in a window twice as wide, is the corner's own turn with the curvature
//! taken out. Means over a window also see through a staircase.

use kurbo::Vec2;

use crate::fit::engine::guide::Guide;
use crate::geometry::cubic::turn;

/// Half-widths of the windows, in tolerances. The narrow one places crisp corners exactly, and the
/// wide one finds those that a tracer has blunted.
const WINDOWS: [f64; 2] = [1.5, 5.0];
/// A window has to be this many times wider than the noise.
const NOISE_MARGIN: f64 = 7.0;
/// A corner's own turn is at least this share of all the turning in its window.
const SHARPNESS: f64 = 0.62;

#[derive(Clone, Copy, Debug)]
pub(super) struct Corner {
    pub(super) sample: isize,
    /// How far along the source the true apex may be.
    pub(super) reach: f64,
}

/// The corners that turn by at least `threshold` radians, in order.
pub(super) fn find(guide: &Guide, noise: f64, threshold: f64) -> Vec<Corner> {
    let means = Means::new(guide);
    let narrowest = NOISE_MARGIN * noise;
    let mut corners: Vec<Corner> = Vec::new();
    for window in WINDOWS {
        if window >= narrowest || window == WINDOWS[1] {
            let window = window.max(narrowest).min(guide.length() / 6.0);
            let found = at_scale(&means, window, threshold + 1.5 * noise / window);
            let is_new = |corner: &Corner| {
                let next = corners.partition_point(|other| other.sample < corner.sample);
                let neighbours = [next, next + corners.len().max(1) - 1]
                    .map(|i| corners.get(i % corners.len().max(1)));
                neighbours
                    .iter()
                    .flatten()
                    .all(|other| separation(guide, corner.sample, other.sample) > 1.5 * window)
            };
            let new: Vec<Corner> = found.into_iter().filter(is_new).collect();
            corners.extend(new);
            corners.sort_by_key(|corner| corner.sample);
        }
    }
    corners
}

fn separation(guide: &Guide, a: isize, b: isize) -> f64 {
    let direct = (guide.along(a) - guide.along(b)).abs();
    if guide.is_ring {
        direct.min(guide.length() - direct)
    } else {
        direct
    }
}

fn at_scale(means: &Means<'_>, window: f64, threshold: f64) -> Vec<Corner> {
    let guide = means.guide;
    let inner = &guide.vertices[usize::from(!guide.is_ring)..guide.vertices.len() - 1];
    let sharp = inner.iter().filter_map(|&vertex| {
        let sample = vertex as isize;
        let near = means.turn(sample, window, 0.9 * threshold)?;
        let far = means.turn(sample, 2.0 * window, 0.0).unwrap_or(0.0) * near.signum();
        let own = (2.0 * near.abs() - far).min(near.abs() * 1.1);
        (own >= threshold && own >= SHARPNESS * near.abs()).then_some((sample, near))
    });
    let sharp: Vec<(isize, f64)> = sharp.collect();
    let is_peak = |i: usize| {
        let (sample, size) = sharp[i];
        let count = sharp.len();
        let is_near = |&j: &usize| separation(guide, sample, sharp[j].0) < 0.9 * window;
        let before = (1..count)
            .map(|k| (i + count - k) % count)
            .take_while(is_near);
        let after = (1..count).map(|k| (i + k) % count).take_while(is_near);
        before
            .chain(after)
            .all(|j| sharp[j].1 * size < 0.0 || (sharp[j].1.abs(), j) < (size.abs(), i))
    };
    (0..sharp.len())
        .filter(|&i| is_peak(i))
        .map(|i| Corner {
            sample: sharp[i].0,
            reach: window,
        })
        .collect()
}

/// Integrals of position along the source, which give its mean over any stretch.
struct Means<'a> {
    guide: &'a Guide,
    integrals: Vec<Vec2>,
}

impl<'a> Means<'a> {
    fn new(guide: &'a Guide) -> Self {
        let mut integrals = Vec::with_capacity(guide.len() + 1);
        integrals.push(Vec2::ZERO);
        for i in 0..guide.len() as isize {
            let middle = guide.sample(i).midpoint(guide.sample(i + 1)).to_vec2();
            integrals.push(integrals[i as usize] + middle * (guide.along(i + 1) - guide.along(i)));
        }
        Self { guide, integrals }
    }

    /// The integral up to `distance`, which is found by walking from the sample `index`.
    #[inline]
    fn up_to(&self, distance: f64, index: &mut isize) -> Vec2 {
        let (guide, count) = (self.guide, self.guide.len() as isize);
        guide.walk_to(distance, index);
        let (past, length) = (
            distance - guide.along(*index),
            guide.along(*index + 1) - guide.along(*index),
        );
        let middle = guide
            .sample(*index)
            .lerp(guide.sample(*index + 1), 0.5 * past / length.max(1e-30));
        let whole = match *index {
            index if (0..count).contains(&index) => self.integrals[index as usize],
            index => {
                self.integrals[index.rem_euclid(count) as usize]
                    + self.integrals[count as usize] * index.div_euclid(count) as f64
            }
        };
        whole + middle.to_vec2() * past
    }

    /// The signed turn between the windows on each side of a sample, unless it is below `least`.
    fn turn(&self, sample: isize, window: f64, least: f64) -> Option<f64> {
        let (guide, here) = (self.guide, self.guide.along(sample));
        let room = if guide.is_ring {
            [window; 2]
        } else {
            [window.min(here), window.min(guide.length() - here)]
        };
        let is_within_pieces =
            guide.along(sample - 1) <= here - room[0] && guide.along(sample + 1) >= here + room[1];
        let [before, after] = if is_within_pieces {
            [
                guide.sample(sample) - guide.sample(sample - 1),
                guide.sample(sample + 1) - guide.sample(sample),
            ]
        } else {
            let start = sample.min(guide.len() as isize - 1);
            let near = self.integrals[sample as usize];
            [-room[0], room[1]].map(|width| {
                let mut index = start;
                let [middle, far] =
                    [0.5, 1.0].map(|share| self.up_to(here + width * share, &mut index));
                far - middle * 2.0 + near
            })
        };
        let is_slight = before.cross(after).abs() < least * before.dot(after);
        (!is_slight).then(|| turn(before, after))
    }
}
