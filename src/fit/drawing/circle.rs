//! A ring that is one circle.

use std::f64::consts::PI;

use kurbo::{Point, Vec2};

use crate::base::math;
use crate::fit::search::prices::PRICE;
use crate::fit::search::sample::Sample;
use crate::geometry::rounding::Rounding;
use crate::geometry::segment::{Segment, SegmentKind};
use crate::geometry::skyline::Skyline;

#[derive(Clone, Copy, Debug)]
pub(super) struct Circle {
    pub(super) centre: Point,
    pub(super) radius: f64,
    /// It is 1 if the ring turns from the x axis towards the y axis, and else −1.
    pub(super) sense: f64,
    /// The weight of all its samples.
    pub(super) weight: f64,
}

impl Circle {
    /// The circle that a ring is, if it strays from one by no more than noise does.
    pub(super) fn of(ring: &[Sample]) -> Option<Self> {
        /// So often, the samples that are out of reach get more weight.
        const LEANS: usize = 6;
        /// A circle spares so many numbers on the next plainest ring.
        const SPARED_NUMBERS: f64 = 2.1;
        /// Noise explains this squared error for each unit of weight.
        const NOISE_VARIANCE: f64 = 0.25;
        let mut leaning = ring.to_vec();
        let mut circle = Self::through(&leaning)?;
        let error: f64 = ring
            .iter()
            .map(|sample| sample.weight * math::power(circle.gap(sample), 2))
            .sum();
        if error > SPARED_NUMBERS * PRICE + NOISE_VARIANCE * circle.weight {
            return None;
        }
        let weight = circle.weight;
        // Blur has shrunk it.
        circle.radius += ring[1..]
            .iter()
            .map(|sample| sample.weight * sample.shrink)
            .sum::<f64>()
            / weight;
        for _ in 0..LEANS {
            let mut holds = true;
            for sample in &mut leaning {
                if circle.gap(sample) > 0.92 * sample.allowance {
                    sample.weight = 4.0 * sample.weight.max(0.25);
                    holds = false;
                }
            }
            if holds {
                return Some(Self { weight, ..circle });
            }
            circle = Self::through(&leaning)?;
        }
        None
    }

    fn gap(&self, sample: &Sample) -> f64 {
        (sample.at.distance(self.centre) - self.radius).abs()
    }

    /// The least squares of x² + y² − ax − by − c, which for a whole ring is as good as of distance.
    fn through(ring: &[Sample]) -> Option<Self> {
        let origin = ring[0].at;
        let mut matrix = Skyline::default();
        matrix.reset([0; 3]);
        let mut vector = [0.0; 3];
        let (mut weight, mut area) = (0.0, 0.0);
        for pair in ring.windows(2) {
            let offset = pair[0].at - origin;
            let row = [offset.x, offset.y, 1.0];
            for (index, entry) in row.iter().enumerate() {
                vector[index] += pair[0].weight * entry * offset.hypot2();
                for (column, other) in row[..=index].iter().enumerate() {
                    matrix.add(index, column, pair[0].weight * entry * other);
                }
            }
            weight += pair[0].weight;
            area += offset.cross(pair[1].at - origin);
        }
        matrix.solve(&mut vector)?;
        let centre = Vec2::new(vector[0], vector[1]) / 2.0;
        Some(Self {
            centre: origin + centre,
            radius: (vector[2] + centre.hypot2()).sqrt(),
            sense: area.signum(),
            weight,
        })
    }

    /// Two halves, from a rounded centre and radius.
    pub(super) fn segments(&self, rounding: &Rounding) -> Vec<Segment> {
        let centre = rounding.point(self.centre);
        let radius = rounding.length(self.radius);
        let half = |side: f64| Segment {
            from: centre - Vec2::new(side * radius, 0.0),
            course: SegmentKind::Arc {
                turn: self.sense * PI,
                radius,
            },
            to: centre + Vec2::new(side * radius, 0.0),
            starts_smoothly: true,
        };
        vec![half(1.0), half(-1.0)]
    }
}
