//! The size of the pixels that a drawing was traced from, whatever its units.

use kurbo::{Affine, ParamCurve, PathSeg, Point, Rect};

use crate::base::math;
use crate::fit::noise::lattice::{self, BEYOND_LUCK};
use crate::fit::noise::signs::{self, Tracing};
use crate::geometry::contour::Contour;
use crate::geometry::{circular, cubic};

/// The first rings, up to so many segments, stand for a large drawing.
const MOST_SEGMENTS: usize = 2000;
/// Tracers write no arcs, so rings with this share of them were drawn, or have been refitted.
const MOST_ARCS: f64 = 0.05;
/// A drawing is between so many pixels wide. Under that it is a pattern, and over it as good as exact.
const FEWEST_PIXELS: f64 = 16.0;
const MOST_PIXELS: f64 = 4000.0;
/// Nobody gets curves from fewer than so many. Those are an icon that was drawn on a coarse grid.
const FEWEST_FOR_CURVES: f64 = 40.0;
/// Curves are placed to a digit more than their pixels.
const STEPS_TO_A_PIXEL: f64 = 10.0;

/// How a drawing was traced, and from pixels of what size.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Trace {
    pub(crate) pixel: f64,
    pub(crate) tracing: Tracing,
    /// The size of a typical ring, in pixels.
    pub(crate) ring_size: f64,
}

impl Trace {
    /// How far it strays from its drawing, but for its corners.
    pub(crate) fn stray(self) -> f64 {
        let pixels = if self.tracing == Tracing::Wobbly {
            1.2
        } else {
            0.75
        };
        pixels * self.pixel
    }

    /// How much its samples count. The fewer pixels a drawing has, the smaller are its true features
    /// in pixels, and the sooner is a slight bend one of them.
    pub(crate) fn weight(self) -> f64 {
        /// The prices are for rings of so many pixels.
        const USUAL_SIZE: f64 = 150.0;
        match self.tracing {
            Tracing::Measured => 1.0,
            _ => (USUAL_SIZE / self.ring_size).sqrt().clamp(0.4, 2.0),
        }
    }

    /// The same trace, in units that are `unit` of its own.
    pub(crate) fn in_units(self, unit: f64) -> Self {
        Self {
            pixel: self.pixel / unit,
            ..self
        }
    }
}

/// The trace that some contours are, each of which comes with its map into the units of the result.
///
/// Only rings count. The zigzag of an open line may well be what a chart is there to show.
pub(crate) fn of<'a>(contours: impl IntoIterator<Item = (&'a Contour, Affine)>) -> Option<Trace> {
    let rings = Rings::new(contours)?;
    let step = rings.step();
    let tracing = signs::tracing(&rings.segments, rings.size, step)?;
    let pixel = match tracing {
        Tracing::Polygon => rings.pixel_of_polygons(step?)?,
        _ => pixel_of_curves(&rings, step, tracing),
    };
    let is_possible = tracing == Tracing::Polygon || rings.size >= FEWEST_FOR_CURVES * pixel;
    is_possible.then_some(Trace {
        pixel,
        tracing,
        ring_size: rings.typical_size / pixel,
    })
}

fn pixel_of_curves(rings: &Rings, step: Option<f64>, tracing: Tracing) -> f64 {
    // The shorter curves of a trace still span a pixel or two.
    let is_possible = |&pixel: &f64| rings.may_have(pixel) && 1.5 * pixel < rings.short_length;
    let step = step.filter(|_| tracing == Tracing::Rounded);
    if let Some(pixel) = step.map(|step| STEPS_TO_A_PIXEL * step).filter(is_possible) {
        return pixel;
    }
    let guess = rings.guess(tracing);
    let is_near = |pixel: f64, factor: f64| (guess / factor..guess * factor).contains(&pixel);
    // Most programs write a pixel as a unit, and too small a pixel does less harm than too large a one.
    let is_whole = |gap: &f64| (gap - gap.round()).abs() < 0.02;
    if (0.5..4.0).contains(&guess)
        || (4.0..12.0).contains(&guess) && rings.gaps_of_marks().iter().all(is_whole)
    {
        return 1.0;
    }
    let by_marks = rings.step_of_marks(|pixel| is_possible(pixel) && is_near(*pixel, 4.0));
    by_marks.unwrap_or(guess)
}

struct Rings {
    segments: Vec<Vec<PathSeg>>,
    /// The larger side of them all.
    size: f64,
    /// The geometric mean of the size of the ring that each segment is in.
    typical_size: f64,
    /// About one segment in seven is shorter than this.
    short_length: f64,
}

impl Rings {
    fn new<'a>(contours: impl IntoIterator<Item = (&'a Contour, Affine)>) -> Option<Self> {
        let mut segments: Vec<Vec<PathSeg>> = Vec::new();
        let mut lengths = Vec::new();
        let mut bounds: Option<Rect> = None;
        let (mut arcs, mut log_sizes) = (0, 0.0);
        for (contour, map) in contours {
            let room = MOST_SEGMENTS - lengths.len();
            if room == 0 {
                break;
            }
            if contour.start() != contour.end() {
                continue;
            }
            let drawn = contour
                .segments()
                .iter()
                .filter(|segment| segment.start() != segment.end());
            let ring: Vec<PathSeg> = drawn.take(room).map(|&segment| map * segment).collect();
            lengths.extend(
                ring.iter()
                    .map(|segment| segment.start().distance(segment.end())),
            );
            arcs += contour
                .segments()
                .iter()
                .take(room)
                .filter(|segment| circular::is_arc(segment))
                .count();
            let own = map.transform_rect_bbox(contour.control_box());
            log_sizes +=
                ring.len() as f64 * math::log2(own.size().max_side().max(f64::MIN_POSITIVE));
            segments.push(ring);
            bounds = Some(bounds.map_or(own, |bounds| bounds.union(own)));
        }
        let size = bounds?.size().max_side();
        if arcs as f64 >= MOST_ARCS * lengths.len() as f64 || !size.is_normal() {
            return None;
        }
        let rank = lengths.len() / 7;
        let short_length = *lengths.select_nth_unstable_by(rank, f64::total_cmp).1;
        Some(Self {
            segments,
            size,
            typical_size: math::exp2(log_sizes / lengths.len() as f64),
            short_length,
        })
    }

    fn all(&self) -> impl Iterator<Item = &PathSeg> {
        self.segments.iter().flatten()
    }

    fn may_have(&self, pixel: f64) -> bool {
        (FEWEST_PIXELS..=MOST_PIXELS).contains(&(self.size / pixel))
    }

    /// Two coordinates that differ by less than this are the same.
    fn precision(&self) -> f64 {
        1e-7 * self.size
    }

    /// Sorts lengths, and drops those that are zero or the same as the one before.
    fn distinct(&self, mut lengths: Vec<f64>) -> Vec<f64> {
        lengths.retain(|&length| length > self.precision());
        lengths.sort_unstable_by(f64::total_cmp);
        lengths.dedup_by(|later, earlier| *later - *earlier <= self.precision());
        lengths
    }

    /// The step of the lattice that all coordinates are on.
    fn step(&self) -> Option<f64> {
        let mut lengths = Vec::new();
        for segment in self.all() {
            let mut add = |point: Point| {
                let offset = point - segment.start();
                lengths.extend([offset.x.abs(), offset.y.abs()]);
            };
            add(segment.end());
            if let PathSeg::Cubic(curve) = segment {
                add(curve.p1);
                add(curve.p2);
            }
        }
        let least = self.size / (MOST_PIXELS * STEPS_TO_A_PIXEL);
        lattice::common_step(&self.distinct(lengths), least)
    }

    /// The vertices of a traced polygon are at the corners of pixels, at the middles of their sides,
    /// or placed as finely as a curve's. Most programs write a pixel as a unit.
    fn pixel_of_polygons(&self, step: f64) -> Option<f64> {
        if (step - 1.0).abs() < 1e-6 {
            return Some(1.0).filter(|&pixel| self.may_have(pixel));
        }
        // Nodes at the middles of sides are left where corners could have been rounded off.
        let halved = self.count_halved_sides(step, 2.0 * step);
        if 4 * halved >= self.all().count() {
            // Middles that needed no rounding are on a lattice of half pixels.
            let steps = if halved == self.count_halved_sides(step, step / 2.0) {
                2.0
            } else {
                STEPS_TO_A_PIXEL
            };
            return Some(steps * step).filter(|&pixel| self.may_have(pixel));
        }
        // On a lattice of half pixels, no vertex is at the centre of one.
        let origin = self.all().next()?.start();
        let mut is_seen = [false; 4];
        for segment in self.all() {
            let steps = ((segment.start() - origin) / step).round();
            is_seen[(steps.x.rem_euclid(2.0) + 2.0 * steps.y.rem_euclid(2.0)) as usize % 4] = true;
        }
        let is_diagonal = |segment: &&PathSeg| {
            let chord = segment.end() - segment.start();
            chord.x.abs().min(chord.y.abs()) > self.precision()
        };
        // Among fewer vertices, chance leaves a place out too often, unless a pixel would then be a unit.
        let least = if (2.0 * step - 1.0).abs() < 1e-6 {
            4
        } else {
            28
        };
        let has_halves =
            is_seen.contains(&false) && self.all().filter(is_diagonal).count() >= least;
        Some(if has_halves { 2.0 * step } else { step }).filter(|&pixel| self.may_have(pixel))
    }

    /// How many long segments are followed by one with the same chord, but for `slack`.
    fn count_halved_sides(&self, step: f64, slack: f64) -> usize {
        let chord = |segment: &PathSeg| segment.end() - segment.start();
        let is_halved = |pair: &&[PathSeg]| {
            let [first, second] = [chord(&pair[0]), chord(&pair[1])];
            (first - second).hypot() < slack && first.hypot() > STEPS_TO_A_PIXEL * step
        };
        self.segments
            .iter()
            .flat_map(|ring| ring.windows(2))
            .filter(is_halved)
            .count()
    }

    /// The gaps between the marks of the pixels' edges: level and upright segments, and corners of curves.
    fn gaps_of_marks(&self) -> Vec<f64> {
        let mut gaps = Vec::new();
        for coordinate in [|point: Point| point.x, |point: Point| point.y] {
            let mut marks = Vec::new();
            for ring in &self.segments {
                for (before, segment) in ring.iter().cycle().skip(ring.len().max(1) - 1).zip(ring) {
                    let curve = cubic::raise(segment);
                    let own = coordinate(curve.p0);
                    let is_along =
                        |point: &Point| (coordinate(*point) - own).abs() <= self.precision();
                    let is_corner = match (
                        segment,
                        cubic::arriving(&cubic::raise(before)),
                        cubic::leaving(&curve),
                    ) {
                        (PathSeg::Cubic(_), Some(arriving), Some(leaving)) => {
                            arriving.dot(leaving) < 0.87
                        }
                        _ => false,
                    };
                    if is_corner || [curve.p1, curve.p2, curve.p3].iter().all(is_along) {
                        marks.push(own);
                    }
                }
            }
            marks.sort_unstable_by(f64::total_cmp);
            gaps.extend(marks.windows(2).map(|pair| pair[1] - pair[0]));
        }
        self.distinct(gaps)
    }

    /// The step that the marks support best, among the whole parts of some of their gaps.
    fn step_of_marks(&self, is_possible: impl Fn(&f64) -> bool) -> Option<f64> {
        const TRIED_GAPS: usize = 8;
        const MOST_PARTS: u32 = 200;
        let gaps = self.gaps_of_marks();
        let mut best = (BEYOND_LUCK, None);
        for gap in gaps.iter().step_by(gaps.len().div_ceil(TRIED_GAPS).max(1)) {
            for step in (1..=MOST_PARTS)
                .map(|parts| gap / f64::from(parts))
                .filter(&is_possible)
            {
                let support = lattice::support(&gaps, step, 5e-5 * self.size);
                if support > best.0 {
                    best = (support, Some(step));
                }
            }
        }
        best.1
    }

    /// A guess from the length of the shorter curves, which is good to a factor of two or three.
    fn guess(&self, tracing: Tracing) -> f64 {
        /// A curve that wobbles turns anew about every so many pixels.
        const WOBBLE: f64 = 3.4;
        if tracing == Tracing::Wobbly {
            return self.short_length / WOBBLE;
        }
        // A chord that keeps within a pixel of a bend is about the geometric mean of the two.
        let pixel = 1.6 * self.short_length * self.short_length / self.size;
        pixel.max(self.size / 1500.0).min(self.short_length / 6.0)
    }
}
