//! Spending the tolerance that the noise leaves: runs of free curves lose knots.

use std::ops::Range;

use kurbo::{PathSeg, Point};

use crate::base::math;
use crate::fit::chain::knot::Cone;
use crate::fit::drawing::figure::Figure;
use crate::fit::drawing::search::Join;
use crate::fit::engine::Fit;
use crate::fit::engine::window::Scratch;
use crate::fit::segments::{Segment, SegmentKind};
use crate::fit::terms::FitTerms;
use crate::geometry::contour::Contour;

/// An allowance of no more than this, in units of the noise, is all taken up by it.
const ALL_NOISE: f64 = 1.2;

impl Figure {
    fn has_tolerance_to_spend(&self) -> bool {
        self.evidence.curve_share < 1.0
    }

    /// Whether the figure is one run of free curves, so that a chain can take it all.
    pub(super) fn is_all_to_spend(&self) -> bool {
        self.has_tolerance_to_spend() && (0..self.len()).all(|piece| self.is_cubic(piece))
    }

    /// The segments, with each run of cubics as few as `share` of the allowances permits.
    pub(super) fn spent(
        &self,
        share: f64,
        terms: &FitTerms<'_>,
        scratch: &mut Scratch,
    ) -> Vec<Segment> {
        let mut segments = Vec::with_capacity(self.len());
        let mut first = 0;
        while first < self.len() {
            // Where all that is allowed is noise, no curve that holds is truer than another.
            let allowance = self.evidence.samples[self.pieces[first].first].allowance;
            let is_all_noise = terms.pixel.is_some() && allowance <= ALL_NOISE;
            let goes_on = |&piece: &usize| {
                self.is_cubic(piece - 1)
                    && self.is_cubic(piece)
                    && self.pieces[piece].join == Join::Smooth
            };
            let end = (first + 1..self.len())
                .find(|piece| !goes_on(piece))
                .unwrap_or(self.len());
            let chain = if end - first > 1 && (self.has_tolerance_to_spend() || is_all_noise) {
                self.chain(first..end, share, terms, scratch)
            } else {
                None
            };
            match chain {
                Some(chain) if chain.len() < end - first => segments.extend(chain),
                _ => segments.extend((first..end).map(|piece| self.segment(piece))),
            }
            first = end;
        }
        segments
    }

    /// The chain for a run of pieces, with the same ends, and the same directions where those are smooth.
    fn chain(
        &self,
        run: Range<usize>,
        share: f64,
        terms: &FitTerms<'_>,
        scratch: &mut Scratch,
    ) -> Option<Vec<Segment>> {
        /// In radians.
        const SMOOTH_CONE: f64 = 0.004;
        let [first, last] = [self.pieces[run.start], self.pieces[run.end]];
        let samples = &self.evidence.samples[first.first..last.first];
        let feet = [run.start, run.end].map(|knot| self.foot_of(knot));
        let inner = samples.iter().map(|sample| (sample.at, sample.allowance));
        let (points, mut allowances): (Vec<Point>, Vec<f64>) =
            [feet[0]].into_iter().chain(inner).chain([feet[1]]).unzip();
        let most = allowances.iter().copied().fold(0.0, f64::max);
        for edge in 1..allowances.len() {
            allowances[edge - 1] = allowances[edge - 1].min(allowances[edge]) / most;
        }
        let cone = |join: Join, angle: f64| {
            (join == Join::Smooth).then(|| Cone {
                axis: math::direction(angle),
                half_angle: SMOOTH_CONE,
            })
        };
        let terms = FitTerms {
            tolerance: share * most,
            allowances: &allowances[..points.len() - 1],
            corner_angle: std::f64::consts::PI,
            cones: [
                cone(first.join, self.tangent_angles(run.start)[0]),
                cone(last.join, self.tangent_angles(run.end - 1)[1]),
            ],
            ends: [Some(first.start), Some(last.start)],
            grid: None,
            ..*terms
        };
        let chain = Fit::new(&Contour::polyline(&points, false)?, &terms, scratch)
            .ok()??
            .contour();
        let segment = |(index, segment): (usize, &PathSeg)| {
            let curve = crate::geometry::cubic::raise(segment);
            Segment {
                from: curve.p0,
                course: match segment {
                    PathSeg::Line(_) => SegmentKind::Line,
                    _ => SegmentKind::Cubic(curve.p1, curve.p2),
                },
                to: curve.p3,
                starts_smoothly: index > 0 || first.join == Join::Smooth,
            }
        };
        Some(chain.segments().iter().enumerate().map(segment).collect())
    }
}
