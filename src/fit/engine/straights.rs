//! Straight stretches, found at the scale of the tolerance.
//!
//! Any short piece of a curve lies in a narrow band. What marks a straight is how suddenly the source
//! leaves it. A circle takes 0.7 of the length inside the band to get three band widths away from it,
//! and an inflection takes 0.4. A true straight takes much less, whatever the scale.

use kurbo::{Point, Vec2};

use crate::base::effort::Effort;
use crate::fit::chain::knot::Axis;
use crate::fit::engine::sampled::Sampled;
use crate::fit::engine::{Rules, roughness};
use crate::geometry::cubic::unit;

/// A band's width and the shortest straight that it may find, in tolerances.
#[derive(Clone, Copy)]
struct Band {
    width: f64,
    shortest: f64,
}

/// For clean sources, for traced ones, and for the long straights that a tracer has bowed.
const BANDS: [Band; 3] = [
    Band {
        width: 0.25,
        shortest: 6.0,
    },
    Band {
        width: 1.3,
        shortest: 18.0,
    },
    Band {
        width: 1.8,
        shortest: LONG,
    },
];
/// A stretch of this many tolerances that stays in a band looks straight, unless it is an inflection.
const LONG: f64 = 100.0;
/// The source has left a band once it is this many widths from the band's middle.
const LEFT_BEHIND: f64 = 3.5;
/// The greatest share of a straight's length that the source may take to leave it.
const SUDDEN: f64 = 0.27;
/// The same, for a [`LONG`] one.
const SUDDEN_IF_LONG: f64 = 0.5;
/// The band reaches past the point where an arc sets off, by about this share of the arc's departure.
const OVERREACH: f64 = 0.6;
/// A straight's middle may stand off from its ends by this share of the band,
const BOW_IN_BAND: f64 = 0.25;
/// or by this share of its length if that is more.
const BOW_IN_LENGTH: f64 = 0.005;
/// A level or upright straight that is shorter than this, in tolerances, may be chance.
const SHORTEST_FIRM: f64 = 35.0;
/// So may a slanting one that is shorter than this.
const SHORTEST_FIRM_SLANT: f64 = 80.0;
/// A straight slants if it is further than this from an axis, in radians.
const SLANT: f64 = 0.01;
/// Coordinates that differ by less than this, in tolerances, are the same but for rounding.
const SAME: f64 = 1e-7;
/// Two straights that overlap by less than this share of the shorter one share out the overlap.
const SLIGHT_OVERLAP: f64 = 0.3;
/// Of two that overlap more, the one from the wider band has to be this many times longer to win.
const MUCH_LONGER: f64 = 1.5;

/// A straight stretch of the source. Its ends are lengths along the source.
#[derive(Clone, Copy, Debug)]
pub(super) struct Straight {
    pub(super) from: f64,
    pub(super) to: f64,
    pub(super) centre: Point,
    pub(super) direction: Vec2,
    /// Set where the source itself is exactly level or upright. Then `centre` is on it.
    pub(super) axis: Option<Axis>,
}

impl Straight {
    /// The point of its line that is nearest to `point`.
    pub(super) fn foot(&self, point: Point) -> Point {
        self.centre + self.direction * (point - self.centre).dot(self.direction)
    }

    /// Whether it has to stay a line. Any other starts as one, and may give way to save a segment.
    pub(super) fn is_firm(&self) -> bool {
        let slants = self.direction.x.abs().min(self.direction.y.abs()) > SLANT;
        self.length()
            >= if slants {
                SHORTEST_FIRM_SLANT
            } else {
                SHORTEST_FIRM
            }
    }

    fn length(&self) -> f64 {
        self.to - self.from
    }

    fn offset(&self, point: Point) -> f64 {
        self.direction.cross(point - self.centre)
    }
}

/// The straights that lie between the samples `from` and `to`, in order and apart.
///
/// If `is_cyclic`, those samples are one place on a ring, and a straight may run across it.
pub(super) fn find(
    source: &Sampled,
    [from, to]: [isize; 2],
    is_cyclic: bool,
    rules: &Rules,
) -> Vec<Straight> {
    let is_hasty = rules.effort == Effort::Fast;
    let margin = if is_cyclic { (to - from) / 2 } else { 0 };
    let search = StraightFinder {
        source,
        first: from - margin,
        last: to + margin,
        is_hasty,
    };
    let mut straights = Vec::new();
    for band in if is_hasty { &BANDS[..2] } else { &BANDS } {
        let is_drowned = band.width < 2.0 * rules.noise && band.width <= 1.0;
        if is_drowned || source.along(to) - source.along(from) < band.shortest {
            continue;
        }
        let mut reached = f64::NEG_INFINITY;
        for side in roughness::polygon(source, from, to, band.width).windows(2) {
            let start = source.along(side[0]);
            let end = source.along(side[1]);
            let is_promising = end - start >= 0.5 * band.shortest && (start + end) / 2.0 > reached;
            if is_promising
                && let Some(straight) = search.grow([side[0], side[1]], band.width)
                && straight.length() >= band.shortest
            {
                reached = straight.to;
                straights.push(straight);
            }
        }
    }

    let mut straights = keep_apart(straights);
    while is_cyclic
        && let [first, .., last] = straights[..]
        && last.to > first.from + source.length()
    {
        straights.pop();
    }
    straights
}

/// Of two straights that overlap, keeps the one found first unless the other is much longer.
fn keep_apart(straights: Vec<Straight>) -> Vec<Straight> {
    let mut ranked: Vec<(usize, Straight)> = straights.into_iter().enumerate().collect();
    ranked.sort_by(|(_, a), (_, b)| a.from.total_cmp(&b.from));
    let mut kept: Vec<(usize, Straight)> = Vec::new();
    'straights: for (rank, mut straight) in ranked {
        while let Some((other_rank, other)) = kept.last_mut()
            && other.to > straight.from
        {
            let handicap = if rank < *other_rank {
                1.0 / MUCH_LONGER
            } else {
                MUCH_LONGER
            };
            if other.to - straight.from < SLIGHT_OVERLAP * other.length().min(straight.length()) {
                straight.from = (other.to + straight.from) / 2.0;
                other.to = straight.from;
            } else if straight.length() > other.length() * handicap {
                kept.pop();
            } else {
                continue 'straights;
            }
        }
        kept.push((rank, straight));
    }
    kept.into_iter().map(|(_, straight)| straight).collect()
}

struct StraightFinder<'a> {
    source: &'a Sampled,
    /// The samples that a straight may reach.
    first: isize,
    last: isize,
    is_hasty: bool,
}

impl StraightFinder<'_> {
    /// The straight that the stretch between two samples is a part of, if there is one.
    fn grow(&self, ends: [isize; 2], band: f64) -> Option<Straight> {
        let [mut from, mut to] = ends.map(|end| self.source.along(end));
        let middle = self
            .source
            .walk_to((from + to) / 2.0, &mut ends[0].midpoint(ends[1]));

        // The line is fitted once for each of these, with that share of the stretch left out at each end.
        let trims: &[f64] = if self.is_hasty { &[0.15] } else { &[0.2, 0.1] };
        let line_through = if self.is_hasty {
            Self::line_through::<9>
        } else {
            Self::line_through::<18>
        };
        let mut fitted = None;
        for trim in trims {
            let margin = (to - from) * trim;
            let line = line_through(self, from + margin, to - margin, ends[0], band)?;
            from = self.departure(&line, middle, -1, band / 2.0);
            to = self.departure(&line, middle, 1, band / 2.0);
            fitted = Some(line);
        }
        let line = fitted?;

        let before = from - self.departure(&line, middle, -1, LEFT_BEHIND * band);
        let after = self.departure(&line, middle, 1, LEFT_BEHIND * band) - to;
        let shares = [before / (to - from), after / (to - from)];
        let is_within = |most: f64| shares.iter().all(|&share| share <= most);
        let side = |distance: f64| line.offset(self.source.point(self.source.place_at(distance)));
        let is_inflection = || {
            shares.iter().all(|&share| share > SUDDEN / 2.0)
                && side(from - before) * side(to + after) < 0.0
        };
        if is_within(SUDDEN) || to - from > LONG && is_within(SUDDEN_IF_LONG) && !is_inflection() {
            Some(Straight {
                from: from + OVERREACH * before,
                to: to - OVERREACH * after,
                ..line
            })
        } else {
            None
        }
    }

    /// The line of least squares through `COUNT` points of a stretch that starts near the sample `index`,
    /// unless the stretch is bowed.
    fn line_through<const COUNT: usize>(
        &self,
        from: f64,
        to: f64,
        mut index: isize,
        band: f64,
    ) -> Option<Straight> {
        /// The offsets sum to zero, and on a parabola the middle third's mean is this share of the sagitta.
        const MIDDLE_THIRD: f64 = 0.3;

        let source = self.source;
        let step = (to - from) / (COUNT - 1) as f64;
        let points: [Point; COUNT] = std::array::from_fn(|i| {
            let share = source.walk_to(from + step * i as f64, &mut index) - index as f64;
            source.sample(index).lerp(source.sample(index + 1), share)
        });
        let centre =
            points[0] + points.iter().map(|&point| point - points[0]).sum::<Vec2>() / COUNT as f64;
        let mut slope = Vec2::ZERO;
        for (i, &point) in points.iter().enumerate() {
            slope += (point - centre) * (i as f64 - (COUNT - 1) as f64 / 2.0);
        }
        let is_along = |axis: &Axis| {
            points
                .iter()
                .all(|&point| (axis.offset(point) - axis.offset(points[0])).abs() < SAME)
        };
        let line = Straight {
            from,
            to,
            centre,
            direction: unit(slope)?,
            axis: Axis::BOTH.into_iter().find(is_along),
        };

        let middle_third: f64 = points[COUNT / 3..2 * COUNT / 3]
            .iter()
            .map(|&point| line.offset(point))
            .sum();
        let sagitta = (middle_third / (COUNT / 3) as f64).abs() / MIDDLE_THIRD;
        (sagitta <= (BOW_IN_BAND * band).max(BOW_IN_LENGTH * (to - from))).then_some(line)
    }

    /// The length up to where, going on from `place`, the source is `width` away from a line or turns back.
    fn departure(&self, line: &Straight, place: f64, sense: isize, width: f64) -> f64 {
        let source = self.source;
        let mut index = if sense > 0 {
            place.ceil()
        } else {
            place.floor()
        } as isize;
        let mut last_along = source.distance_to(place);
        let mut last_offset = 0.0;
        let mut furthest = f64::NEG_INFINITY;
        while (self.first..=self.last).contains(&index) {
            let point = source.sample(index);
            let along = source.along(index);
            let offset = line.offset(point);
            let ahead = line.direction.dot(point - line.centre) * sense as f64;
            if ahead < furthest - width {
                break;
            }
            if offset.abs() > width {
                return last_along
                    + (along - last_along) * (width.copysign(offset) - last_offset)
                        / (offset - last_offset);
            }
            last_along = along;
            last_offset = offset;
            furthest = furthest.max(ahead);
            index += sense;
        }
        last_along
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::math;
    use crate::fit::engine::sampled::tests::sampled;

    fn straights_of(points: &[(f64, f64)]) -> Vec<Straight> {
        let source = sampled(points, true);
        let rules = Rules {
            effort: Effort::Default,
            corner_angle: 0.35,
            cones: [None; 2],
            noise: 0.0,
        };
        find(&source, [0, source.len() as isize], true, &rules)
    }

    /// Two half circles, `apart` from each other.
    fn capsule(radius: f64, apart: f64) -> Vec<(f64, f64)> {
        let half = |degrees: i32| math::direction(f64::from(degrees).to_radians()) * radius;
        let right = (-90..=90).map(|degrees| (half(degrees) + Vec2::new(apart, 0.0)).into());
        right
            .chain((90..=270).map(|degrees| half(degrees).into()))
            .collect()
    }

    #[test]
    fn a_circle_has_no_straight_however_large() {
        for radius in [10.0, 100.0, 1000.0] {
            assert!(straights_of(&capsule(radius, 0.0)).is_empty());
        }
    }

    #[test]
    fn a_capsule_has_its_two_sides() {
        let straights = straights_of(&capsule(20.0, 90.0));
        assert_eq!(straights.len(), 2);
        for straight in straights {
            assert!(straight.direction.y.abs() < 1e-3);
            assert!((straight.length() - 90.0).abs() < 6.0);
        }
    }
}
