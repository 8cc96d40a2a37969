//! The engine for free curves: a contour in, a G¹ chain of few segments out.
//!
//! It works in units of the tolerance. It [sketches](sketch) a chain from the source's corners and
//! straight edges, [grows](grow) it until every segment holds, [prunes](prune) the knots that it can
//! spare and [rounds](round) it. Every edit is made on a [window](window) of a few segments, and is
//! kept only once each of them is proved to be within the tolerance of its own stretch of the source.

mod corners;
mod grow;
mod prune;
mod roughness;
mod round;
pub(crate) mod sampled;
mod sketch;
mod straights;
mod tidy;
mod ties;
pub(crate) mod window;

use kurbo::{PathSeg, Point, Vec2};

use crate::base::effort::Effort;
use crate::base::limits::Limit;
use crate::base::math;
use crate::fit::chain::knot::Cone;
use crate::fit::engine::sampled::Sampled;
use crate::fit::engine::ties::Ties;
use crate::fit::engine::window::Scratch;
use crate::fit::frame::Frame;
use crate::fit::terms::FitTerms;
use crate::geometry::contour::Contour;
use crate::geometry::decimal::Decimals;
use crate::geometry::nearest::nearest_on_line;

/// The share of the tolerance that fitting may use. The rest is for rounding and the final proof.
const FIT_SHARE: f64 = 0.985;
/// The share of the tolerance that rounding may add.
const ROUNDING_ROOM: f64 = 0.007;
/// A side of this many tolerances is no noise.
const PLAIN_SIDE: f64 = 3.5;
/// A turn of this many radians between two such sides is no curve.
const PLAIN_TURN: f64 = 1.0;
/// A source shorter than this, in tolerances, is a point.
const SHORTEST_SOURCE: f64 = 1e-3;
/// A grid has at least this many steps to a tolerance.
const LEAST_STEPS: f64 = 2.0;

/// What every step of one fit goes by.
#[derive(Clone, Copy, Debug)]
struct Rules {
    effort: Effort,
    corner_angle: f64,
    cones: [Option<Cone>; 2],
    /// The source's [roughness](roughness::level).
    noise: f64,
}

impl Rules {
    fn allows_corners(&self) -> bool {
        self.corner_angle < std::f64::consts::PI
    }

    /// The source's direction at a place, seen through its noise and from no further than `range`.
    fn tangent(&self, source: &Sampled, place: f64, range: [f64; 2]) -> Vec2 {
        /// Over this share of a segment, a quadratic still follows a cubic.
        const SHARE: f64 = 0.15;
        /// On a clean source the reach is at least this many tolerances, and so many more for noise.
        const LEAST_REACH: f64 = 2.0;
        const REACH_PER_NOISE: f64 = 8.0;
        let length = source.distance_to(range[1]) - source.distance_to(range[0]);
        let reach = (SHARE * length).max(LEAST_REACH + REACH_PER_NOISE * self.noise);
        source.tangent(place, range, reach)
    }
}

/// A fitted chain, which can still be tightened in places.
#[derive(Clone, Debug)]
pub(crate) struct Fit {
    frame: Frame,
    source: Sampled,
    rules: Rules,
    ties: Ties,
    /// What a segment may use of the tolerance.
    limit: f64,
    grid: Option<Decimals>,
    /// Where an open chain starts and ends, in the source's coordinates.
    ends: [Point; 2],
}

impl Fit {
    /// Fits a contour, unless it has no length or is plainly as simple as it can be.
    pub(crate) fn new(
        contour: &Contour,
        terms: &FitTerms<'_>,
        scratch: &mut Scratch,
    ) -> Result<Option<Self>, Limit> {
        Limit::Range.check(contour.magnitude() / terms.tolerance)?;
        if is_plain_polygon(contour, terms) {
            return Ok(None);
        }
        let frame = Frame {
            origin: contour.start(),
            unit: terms.tolerance,
        };
        let source = Sampled::new(
            &contour.mapped(|point| frame.to_local(point)),
            terms.allowances,
        )?;
        if source.len() == 0 || source.length() < SHORTEST_SOURCE {
            return Ok(None);
        }

        let grid = terms
            .grid
            .map(|grid| grid.max(Decimals::at_most(terms.tolerance / LEAST_STEPS)));
        let snap = |point: Point| grid.map_or(point, |grid| grid.round_point(point));
        let ends = [
            terms.ends[0].unwrap_or(snap(contour.start())),
            terms.ends[1].unwrap_or(snap(contour.end())),
        ];
        let rules = Rules {
            effort: terms.effort,
            corner_angle: terms.corner_angle,
            cones: terms.cones,
            noise: roughness::level(&source),
        };
        let snap_locally = |point| frame.to_local(snap(frame.to_source(point)));
        let ties = sketch::sketch(
            &source,
            &rules,
            ends.map(|end| frame.to_local(end)),
            snap_locally,
        );

        let mut fit = Self {
            frame,
            limit: FIT_SHARE - source.slack,
            source,
            rules,
            ties,
            grid,
            ends,
        };
        fit.rough_out(scratch);
        fit.grow(scratch);
        fit.tidy(scratch);
        if terms.effort > Effort::Fast {
            fit.prune(scratch);
            fit.tidy(scratch);
            fit.prune(scratch);
        }
        Ok(Some(fit))
    }

    /// Holds the chain closer to the source round some spots, and refits it there.
    ///
    /// Each spot is a segment of [`Self::contour`] and a point on it. `reach` is in tolerances.
    pub(crate) fn tighten(&mut self, spots: impl Iterator<Item = (usize, Point)>, reach: f64) {
        let ids = self.ties.ids();
        let mut pieces = Vec::new();
        for (segment, spot) in spots {
            let Some(&id) = ids.get(segment) else {
                continue;
            };
            let spot = self.frame.to_local(spot);
            for near in [self.ties.previous(id), Some(id), self.ties.next(id)]
                .into_iter()
                .flatten()
            {
                let tie = &mut self.ties[near];
                tie.bound = None;
                for piece in tie.place.floor() as isize..tie.end().ceil() as isize {
                    let from = self.source.sample(piece);
                    let to = self.source.sample(piece + 1);
                    if from
                        .lerp(to, nearest_on_line(from, to, spot))
                        .distance(spot)
                        <= reach
                    {
                        pieces.push(piece);
                    }
                }
            }
        }
        self.source.tighten(&pieces);
        let mut scratch = Scratch::default();
        self.grow(&mut scratch);
        self.prune(&mut scratch);
    }
}

/// Whether a contour is all lines that the tolerance can see, meeting at unmistakable corners.
pub(crate) fn is_plain_polygon(contour: &Contour, terms: &FitTerms<'_>) -> bool {
    let shortest = PLAIN_SIDE * terms.tolerance;
    let side = |segment: &PathSeg| match segment {
        PathSeg::Line(line) if line.p0.distance_squared(line.p1) >= shortest * shortest => {
            Some(line.p1 - line.p0)
        }
        _ => None,
    };
    let cosine = math::cos(terms.corner_angle.max(PLAIN_TURN));
    let segments = contour.segments();
    let joins = segments
        .len()
        .saturating_sub(usize::from(!contour.is_closed()));
    (0..joins).all(|index| {
        match (
            side(&segments[index]),
            side(&segments[(index + 1) % segments.len()]),
        ) {
            (Some(a), Some(b)) => a.dot(b) < cosine * (a.hypot2() * b.hypot2()).sqrt(),
            _ => false,
        }
    })
}
