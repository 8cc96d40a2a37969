//! Corners, found at the scale of the tolerance.
//!
//! Let the source turn by α at a point, with a curvature κ beside it. At a length s from the point its
//! direction is then ±(α/2 + κs). Take the mean direction over a window w on each side, weighted
//! towards the window's middle. The turn between the two means is
//!
//! > T(w) = α + κw, so that α = 2 T(w) − T(2w).
//!
//! That is the corner's own turn with the curvature taken out: zero on any arc, and the same at every
//! scale on a corner. Means over a window also see through a staircase.

use kurbo::Vec2;

use crate::fit::engine::sampled::Sampled;
use crate::geometry::cubic::turn;

/// This window, in tolerances, places crisp corners exactly.
const NARROW_WINDOW: f64 = 1.5;
/// This one finds those that a tracer has blunted.
const WIDE_WINDOW: f64 = 5.0;
/// A window has to be this many times wider than the noise.
const NOISE_MARGIN: f64 = 7.0;
/// Noise of size n can turn the means over a window w by about this many times n / w.
const NOISE_TURN: f64 = 1.5;
/// The source holds at least this many windows, so that the doubled ones do not meet round a ring.
const WINDOWS_IN_SOURCE: f64 = 6.0;
/// A corner's own turn is at least this share of all the turning in its window.
const SHARPNESS: f64 = 0.62;
/// A corner's own turn counts as at most this many times the turn in its window. More comes from a
/// turn the other way further off.
const MOST_GAIN: f64 = 1.1;
/// So a turn under this share of the threshold cannot be a corner.
const LEAST_TURN: f64 = 0.9;
/// Candidates within this share of a window are one corner.
const SAME_CORNER: f64 = 0.9;
/// A corner that a wider window finds is new if no other is within this many of those windows.
const NEW_CORNER: f64 = 1.5;

#[derive(Clone, Copy, Debug)]
pub(super) struct Corner {
    pub(super) sample: isize,
    /// How far along the source the true apex may be.
    pub(super) reach: f64,
}

/// A sample at which the source is sharp enough, and the signed turn in the window there.
#[derive(Clone, Copy)]
struct CornerCandidate {
    sample: isize,
    turn: f64,
}

/// The corners that turn by at least `threshold` radians, in order.
pub(super) fn find(source: &Sampled, noise: f64, threshold: f64) -> Vec<Corner> {
    let means = Means::new(source);
    let narrowest = NOISE_MARGIN * noise;
    let windows: &[f64] = if NARROW_WINDOW >= narrowest {
        &[NARROW_WINDOW, WIDE_WINDOW]
    } else {
        &[WIDE_WINDOW]
    };
    let mut corners: Vec<Corner> = Vec::new();
    for window in windows {
        let window = window
            .max(narrowest)
            .min(source.length() / WINDOWS_IN_SOURCE);
        let mut found = at_scale(&means, window, threshold + NOISE_TURN * noise / window);
        found.retain(|corner| {
            distance_to_nearest(source, &corners, corner.sample) > NEW_CORNER * window
        });
        corners.extend(found);
        corners.sort_by_key(|corner| corner.sample);
    }
    corners
}

/// The length along the source from a sample to the nearest of some corners, which are in order.
fn distance_to_nearest(source: &Sampled, corners: &[Corner], sample: isize) -> f64 {
    let count = corners.len();
    if count == 0 {
        return f64::INFINITY;
    }
    let next = corners.partition_point(|corner| corner.sample < sample);
    let to_next = separation(source, sample, corners[next % count].sample);
    let to_previous = separation(source, sample, corners[(next + count - 1) % count].sample);
    to_next.min(to_previous)
}

fn separation(source: &Sampled, a: isize, b: isize) -> f64 {
    let direct = (source.along(a) - source.along(b)).abs();
    if source.is_ring {
        direct.min(source.length() - direct)
    } else {
        direct
    }
}

fn at_scale(means: &Means<'_>, window: f64, threshold: f64) -> Vec<Corner> {
    let source = means.source;
    let mut candidates = Vec::new();
    for &vertex in &source.vertices[usize::from(!source.is_ring)..source.vertices.len() - 1] {
        let sample = vertex as isize;
        let Some(near) = means.turn(sample, window, LEAST_TURN * threshold) else {
            continue;
        };
        let far = means.turn(sample, 2.0 * window, 0.0).unwrap_or(0.0) * near.signum();
        let own = (2.0 * near.abs() - far).min(near.abs() * MOST_GAIN);
        if own >= threshold && own >= SHARPNESS * near.abs() {
            candidates.push(CornerCandidate { sample, turn: near });
        }
    }

    let mut corners = Vec::new();
    for (index, candidate) in candidates.iter().enumerate() {
        if is_peak(source, &candidates, index, SAME_CORNER * window) {
            corners.push(Corner {
                sample: candidate.sample,
                reach: window,
            });
        }
    }
    corners
}

/// Whether no candidate within `reach` turns more, the same way. Of equals, the last wins.
fn is_peak(source: &Sampled, candidates: &[CornerCandidate], index: usize, reach: f64) -> bool {
    let own = candidates[index];
    let count = candidates.len();
    let is_near = |&other: &usize| separation(source, own.sample, candidates[other].sample) < reach;
    let before = (1..count)
        .map(|steps| (index + count - steps) % count)
        .take_while(is_near);
    let after = (1..count)
        .map(|steps| (index + steps) % count)
        .take_while(is_near);
    before.chain(after).all(|other| {
        let turn = candidates[other].turn;
        turn * own.turn < 0.0 || (turn.abs(), other) < (own.turn.abs(), index)
    })
}

/// Integrals of position along the source, which give its mean over any stretch.
struct Means<'a> {
    source: &'a Sampled,
    integrals: Vec<Vec2>,
}

impl<'a> Means<'a> {
    fn new(source: &'a Sampled) -> Self {
        let mut integrals = Vec::with_capacity(source.len() + 1);
        integrals.push(Vec2::ZERO);
        for i in 0..source.len() as isize {
            let middle = source.sample(i).midpoint(source.sample(i + 1)).to_vec2();
            integrals
                .push(integrals[i as usize] + middle * (source.along(i + 1) - source.along(i)));
        }
        Self { source, integrals }
    }

    /// The integral up to `distance`, which is found by walking from the sample `index`.
    #[inline]
    fn up_to(&self, distance: f64, index: &mut isize) -> Vec2 {
        /// This stands in for the length of a piece that has none.
        const TINY: f64 = 1e-30;
        let source = self.source;
        source.walk_to(distance, index);
        let index = *index;
        let past = distance - source.along(index);
        let length = source.along(index + 1) - source.along(index);
        let middle = source
            .sample(index)
            .lerp(source.sample(index + 1), 0.5 * past / length.max(TINY));

        let count = source.len() as isize;
        let whole_pieces = if (0..count).contains(&index) {
            self.integrals[index as usize]
        } else {
            let laps = index.div_euclid(count) as f64;
            self.integrals[index.rem_euclid(count) as usize] + self.integrals[count as usize] * laps
        };
        whole_pieces + middle.to_vec2() * past
    }

    /// The mean direction of travel over `width` on from a sample, or back from it if that is negative.
    ///
    /// The second difference of the integral is the mean of one half less the mean of the other.
    fn direction(&self, sample: isize, width: f64) -> Vec2 {
        let here = self.source.along(sample);
        let mut index = sample.min(self.source.len() as isize - 1);
        let middle = self.up_to(here + width * 0.5, &mut index);
        let far = self.up_to(here + width, &mut index);
        far - middle * 2.0 + self.integrals[sample as usize]
    }

    /// The signed turn between the windows on each side of a sample, unless its tangent is below `least`.
    fn turn(&self, sample: isize, window: f64, least: f64) -> Option<f64> {
        let source = self.source;
        let here = source.along(sample);
        let back = if source.is_ring {
            window
        } else {
            window.min(here)
        };
        let on = if source.is_ring {
            window
        } else {
            window.min(source.length() - here)
        };
        let is_within_pieces =
            source.along(sample - 1) <= here - back && source.along(sample + 1) >= here + on;
        let [before, after] = if is_within_pieces {
            let at = source.sample(sample);
            [
                at - source.sample(sample - 1),
                source.sample(sample + 1) - at,
            ]
        } else {
            [self.direction(sample, -back), self.direction(sample, on)]
        };
        if before.cross(after).abs() < least * before.dot(after) {
            return None;
        }
        Some(turn(before, after))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::math;
    use crate::fit::engine::sampled::tests::sampled;

    const THRESHOLD: f64 = 0.35;

    fn arc(radius: f64, degrees: std::ops::Range<i32>) -> Vec<(f64, f64)> {
        degrees
            .map(|degrees| (math::direction(f64::from(degrees).to_radians()) * radius).into())
            .collect()
    }

    #[test]
    fn a_tight_circle_has_no_corner() {
        assert!(find(&sampled(&arc(6.0, 0..360), true), 0.0, THRESHOLD).is_empty());
    }

    #[test]
    fn a_half_disc_has_two() {
        let source = sampled(&arc(20.0, 0..181), true);
        let corners = find(&source, 0.0, THRESHOLD);
        let xs: Vec<f64> = corners
            .iter()
            .map(|corner| source.sample(corner.sample).x.round())
            .collect();
        assert_eq!(xs, [20.0, -20.0]);
    }
}
