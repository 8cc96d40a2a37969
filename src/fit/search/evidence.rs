//! The source as weighted samples, in units of its noise.

use kurbo::{Affine, Point, Vec2};

use crate::base::math;
use crate::fit::frame::Frame;
use crate::fit::noise::Tracing;
use crate::fit::search::sample::{Sample, flattened, thinned, without_steps};
use crate::fit::search::weights::Turning;
use crate::fit::terms::FitTerms;
use crate::geometry::cone::Cone;
use crate::geometry::contour::Contour;
use crate::geometry::cubic;

/// The independent weight where the tolerance is so many times the noise, or more. Under that the unit
/// is less than the true noise, whose swells then last for more samples.
const INDEPENDENT_WEIGHT: f64 = 39.0;
const CLEARS_NOISE: f64 = 1.4;

/// What holds one end of an open run of samples.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Anchor {
    Pinned {
        at: Point,
        cone: Option<Cone>,
    },
    /// The end lies on an axis of symmetry, which runs along this direction.
    Mirror {
        along: Vec2,
    },
}

impl Anchor {
    /// How far a smooth curve may turn from the direction that the anchor sets, in radians.
    pub(crate) fn freedom(self) -> f64 {
        match self {
            Self::Pinned {
                cone: Some(cone), ..
            } => cone.half_angle,
            _ => 0.0,
        }
    }

    /// The direction in which a smooth curve passes it, if it sets one, as an angle near `own`.
    pub(crate) fn held_angle(self, own: f64) -> Option<f64> {
        let heading = math::direction(own);
        let held = match self {
            Self::Pinned { cone, .. } => cone?.confine(heading),
            Self::Mirror { along } => along.turn_90() * along.cross(heading).signum(),
        };
        Some(own + cubic::turn(heading, held))
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Closure {
    Open([Anchor; 2]),
    /// The last sample is the first under this map. It is a turn for one sector of a ring.
    Ring(Affine),
}

#[derive(Clone, Debug)]
pub(crate) struct Evidence {
    pub(crate) samples: Vec<Sample>,
    pub(crate) closure: Closure,
    /// The source is a trace, whose corners are rounded off.
    pub(crate) is_blurred: bool,
    /// What a free curve pays of its error. It is under one where there is tolerance to spend.
    pub(crate) curve_share: f64,
    /// The errors along one piece of a trace are far from independent. Beyond this weight, its samples
    /// mostly repeat each other.
    pub(crate) independent_weight: f64,
}

impl Evidence {
    /// The samples of a source, unless it has no length or needs more than `most`.
    pub(crate) fn new(
        source: &Contour,
        terms: &FitTerms<'_>,
        frame: Frame,
        tracing: Option<Tracing>,
        most: usize,
    ) -> Option<Self> {
        /// Free curves may stray by this share of the tolerance at the price of noise.
        const SPENT_SHARE: f64 = 0.5;
        /// In a trace it is this share, as two pixels are what its corners need, and are not to spare.
        const TRACE_SPENT_SHARE: f64 = 0.4;
        let is_ring = source.is_closed();
        let mut vertices = flattened(source, terms, frame, tracing, most)?;
        let is_trace = tracing.is_some();
        if is_trace {
            vertices = without_steps(&vertices, is_ring);
        }
        let vertices = thinned(&vertices);
        if vertices.len() < 2 + 2 * usize::from(is_ring) {
            return None;
        }
        let polygon = Turning::new(&vertices, is_ring);
        let samples = if is_trace {
            polygon.weighed_as_trace(source.has_cubics(), terms.trace)
        } else {
            polygon.weighed_as_exact(terms.corner_angle)
        };
        let pin = |end: usize, at: Point| Anchor::Pinned {
            at: frame.to_local(terms.ends[end].unwrap_or(at)),
            cone: terms.cones[end],
        };
        let closure = if is_ring {
            Closure::Ring(Affine::IDENTITY)
        } else {
            Closure::Open([pin(0, source.start()), pin(1, source.end())])
        };
        let spent_share = if is_trace {
            TRACE_SPENT_SHARE
        } else {
            SPENT_SHARE
        };
        let cleared = (terms.tolerance / frame.unit / CLEARS_NOISE).min(1.0);
        let spare = (spent_share * terms.tolerance / frame.unit).max(1.0);
        Some(Self {
            samples,
            closure,
            is_blurred: is_trace,
            curve_share: (spare * spare).recip(),
            independent_weight: INDEPENDENT_WEIGHT * cleared * cleared,
        })
    }

    /// The samples of a polygon that is a unit or so from what it stands for.
    pub(crate) fn of_polygon(vertices: &[Sample], closure: Closure) -> Self {
        let polygon = Turning::new(vertices, matches!(closure, Closure::Ring(_)));
        Self {
            samples: polygon.weighed_as_trace(false, None),
            closure,
            is_blurred: true,
            curve_share: 1.0,
            independent_weight: INDEPENDENT_WEIGHT,
        }
    }

    /// The sample at a count that may have gone round a ring. An open run goes no further than its ends.
    pub(crate) fn sample(&self, count: isize) -> Sample {
        let last = self.samples.len() as isize - 1;
        let (map, index) = match self.closure {
            Closure::Ring(closing) if count < 0 => (closing.inverse(), count.rem_euclid(last)),
            Closure::Ring(closing) if count > last => (closing, (count - last).min(last)),
            _ => return self.samples[count.clamp(0, last) as usize],
        };
        let sample = self.samples[index as usize];
        Sample {
            at: map * sample.at,
            ..sample
        }
    }

    /// Lets a ring start at another of its samples.
    pub(crate) fn start_at(&mut self, first: isize) {
        let counts = first..first + self.samples.len() as isize;
        self.samples = counts.map(|count| self.sample(count)).collect();
    }
}

#[cfg(test)]
impl Evidence {
    /// The evidence of a traced ring through some points, which may move by two units.
    pub(crate) fn of_ring(points: &[Point]) -> Self {
        let terms = FitTerms {
            tolerance: 2.0,
            allowances: &[],
            trace: None,
            is_freehand: false,
            is_data: false,
            effort: crate::base::effort::Effort::Default,
            corner_angle: 0.35,
            cones: [None; 2],
            ends: [None; 2],
            grid: None,
            keeps_arcs: true,
        };
        let frame = Frame {
            origin: Point::ZERO,
            unit: 1.0,
        };
        Self::new(
            &Contour::polyline(points, true).unwrap(),
            &terms,
            frame,
            Some(Tracing::Shaky),
            usize::MAX,
        )
        .unwrap()
    }

    /// The evidence of a box of 100 by 60 whose two right corners have a radius of 20.
    pub(crate) fn of_tab() -> Self {
        let quarter = |centre: Point, from: f64| {
            (0..=12).map(move |step| {
                centre + math::direction((from + f64::from(step) * 7.5).to_radians()) * 20.0
            })
        };
        let mut points = vec![Point::new(0.0, 60.0), Point::ZERO];
        points.extend(quarter(Point::new(80.0, 20.0), -90.0));
        points.extend(quarter(Point::new(80.0, 40.0), 0.0));
        Self::of_ring(&points)
    }
}
