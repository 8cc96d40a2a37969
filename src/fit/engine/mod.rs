//! The fitting engine: a contour in, a G¹ chain of few segments out.
//!
//! It works in units of the tolerance. It [sketches](sketch) a chain from the source's corners and
//! straight edges, [grows](grow) it until every segment holds, [prunes](prune) the knots that it can
//! spare and [rounds](round) it. Every edit is made on a [window](window) of a few segments, and is
//! kept only once each of them is proved to be within the tolerance of its own stretch of the source.

mod corners;
mod edges;
mod grow;
pub(crate) mod guide;
mod links;
pub(crate) mod noise;
mod prune;
mod round;
mod sketch;
mod tidy;
pub(crate) mod window;

use kurbo::{PathSeg, Point, Vec2};

use crate::base::effort::Effort;
use crate::base::limits::Limit;
use crate::fit::chain::knot::Cone;
use crate::fit::engine::guide::Guide;
use crate::fit::engine::links::Links;
use crate::fit::engine::window::Scratch;
use crate::geometry::contour::Contour;
use crate::geometry::decimal::Decimals;
use crate::geometry::nearest::nearest_on_line;

/// The share of the tolerance that fitting may use. The rest is for rounding and the final proof.
const LIMIT: f64 = 0.985;
/// The share of the tolerance that rounding may add.
const ROUNDING_ROOM: f64 = 0.007;
/// A ring thinner than the tolerance is held to its own width, down to this share of the tolerance,
/// so that it neither vanishes nor turns inside out.
const THINNEST: f64 = 0.1;

/// A side of this many tolerances is no noise, and a turn of this many radians between two is no curve.
const PLAIN_SIDE: f64 = 3.5;
const PLAIN_TURN: f64 = 1.0;

/// What the engine is asked for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FitTerms {
    pub(crate) tolerance: f64,
    pub(crate) effort: Effort,
    /// The least turn that is a corner, in radians.
    pub(crate) corner_angle: f64,
    /// The directions in which an open contour may leave its start and reach its end.
    pub(crate) cones: [Option<Cone>; 2],
    /// Where an open contour has to start and end, if not on the grid points nearest to its ends.
    pub(crate) ends: [Option<Point>; 2],
    /// The coarsest grid to round to, if any.
    pub(crate) grid: Option<Decimals>,
}

#[derive(Clone, Copy, Debug)]
struct Rules {
    effort: Effort,
    corner_angle: f64,
    cones: [Option<Cone>; 2],
    noise: f64,
}

impl Rules {
    fn allows_corners(&self) -> bool {
        self.corner_angle < std::f64::consts::PI
    }

    /// The source's direction at a place, seen through its noise and from no further than `range`.
    fn tangent(&self, guide: &Guide, place: f64, range: [f64; 2]) -> Vec2 {
        let length = guide.distance_to(range[1]) - guide.distance_to(range[0]);
        guide.tangent(place, range, (0.15 * length).max(2.0 + 8.0 * self.noise))
    }
}

/// Coordinates in tolerances from the contour's start.
#[derive(Clone, Copy, Debug)]
struct Frame {
    origin: Point,
    unit: f64,
}

impl Frame {
    fn to_local(self, point: Point) -> Point {
        ((point - self.origin) / self.unit).to_point()
    }

    fn to_source(self, point: Point) -> Point {
        self.origin + point.to_vec2() * self.unit
    }
}

/// A fitted chain, which can still be tightened in places.
#[derive(Clone, Debug)]
pub(crate) struct Fit {
    frame: Frame,
    guide: Guide,
    rules: Rules,
    links: Links,
    /// What a segment may use of the tolerance.
    limit: f64,
    grid: Option<Decimals>,
    /// Where an open chain starts and ends, in the source's coordinates.
    ends: [Point; 2],
}

impl Fit {
    /// Fits a contour, unless it has no length or is plainly as simple as it can be.
    pub(crate) fn new(
        source: &Contour,
        terms: &FitTerms,
        scratch: &mut Scratch,
    ) -> Result<Option<Self>, Limit> {
        Limit::Range.check(source.magnitude() / terms.tolerance)?;
        if is_plain_polygon(source, terms) {
            return Ok(None);
        }
        let share = share_for(source, terms.tolerance);
        let frame = Frame {
            origin: source.start(),
            unit: terms.tolerance * share,
        };
        let grid = terms
            .grid
            .map(|grid| grid.finer(u8::from(grid.scale() * frame.unit < 2.0)));
        let guide = Guide::new(&source.mapped(|point| frame.to_local(point)))?;
        if guide.len() == 0 || guide.length() < 1e-3 {
            return Ok(None);
        }
        let rules = Rules {
            effort: terms.effort,
            corner_angle: terms.corner_angle,
            cones: terms.cones,
            noise: noise::level(&guide),
        };
        let snap = |point: Point| grid.map_or(point, |grid| grid.round_point(point));
        let ends = [
            terms.ends[0].unwrap_or(snap(source.start())),
            terms.ends[1].unwrap_or(snap(source.end())),
        ];
        let links = sketch::sketch(
            &guide,
            &rules,
            ends.map(|end| frame.to_local(end)),
            |point| frame.to_local(snap(frame.to_source(point))),
        );
        let mut fit = Self {
            frame,
            limit: LIMIT - guide.slack,
            guide,
            rules,
            links,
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
        let (ids, mut samples) = (self.links.ids(), Vec::new());
        for (&id, spot) in
            spots.filter_map(|(segment, spot)| Some((ids.get(segment)?, self.frame.to_local(spot))))
        {
            let near = [self.links.previous(id), Some(id), self.links.next(id)];
            for link in near.into_iter().flatten().map(|id| self.links[id]) {
                let is_near = |&index: &isize| {
                    let (from, to) = (self.guide.sample(index), self.guide.sample(index + 1));
                    from.lerp(to, nearest_on_line(from, to, spot))
                        .distance(spot)
                        <= reach
                };
                samples.extend(
                    (link.place.floor() as isize..link.end().ceil() as isize).filter(is_near),
                );
            }
            near.into_iter()
                .flatten()
                .for_each(|id| self.links[id].bound = None);
        }
        self.guide.tighten(samples.into_iter());
        let scratch = &mut Scratch::default();
        self.grow(scratch);
        self.prune(scratch);
    }
}

/// Whether a contour is all lines that the tolerance can see, meeting at unmistakable corners.
fn is_plain_polygon(source: &Contour, terms: &FitTerms) -> bool {
    let side = |segment: &PathSeg| match segment {
        PathSeg::Line(line) => Some(line.p1 - line.p0)
            .filter(|side| side.hypot2() >= (PLAIN_SIDE * terms.tolerance).powi(2)),
        _ => None,
    };
    let segments = source.segments();
    let following = segments
        .iter()
        .skip(1)
        .chain(segments.first().filter(|_| source.is_closed()));
    let cosine = crate::base::math::cos(terms.corner_angle.max(PLAIN_TURN));
    segments.iter().zip(following).all(|(a, b)| {
        side(a)
            .zip(side(b))
            .is_some_and(|(a, b)| a.dot(b) < cosine * (a.hypot2() * b.hypot2()).sqrt())
    })
}

/// The share of the tolerance that a contour can bear.
fn share_for(source: &Contour, tolerance: f64) -> f64 {
    if !source.is_closed() {
        return 1.0;
    }
    // The signed area alone would call a figure of eight thin, so areas swept from the start add up unsigned.
    let start = kurbo::Affine::translate(-source.start().to_vec2());
    let swept: f64 = source
        .segments()
        .iter()
        .map(|&segment| kurbo::ParamCurveArea::signed_area(&(start * segment)).abs())
        .sum();
    let width = 2.0 * swept / source.polygon_length();
    if width > 0.0 {
        (width / tolerance).clamp(THINNEST, 1.0)
    } else {
        1.0
    }
}
