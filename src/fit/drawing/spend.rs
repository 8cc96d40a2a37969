//! Spending the tolerance that the noise leaves: runs of free curves lose knots.

use std::ops::Range;

use kurbo::{PathSeg, Point};

use crate::base::math;
use crate::fit::drawing::figure::{Figure, PieceShape};
use crate::fit::engine::Fit;
use crate::fit::engine::joints::Joint;
use crate::fit::noise::Noise;
use crate::fit::search::prices::Join;
use crate::fit::search::sample::SampleRole;
use crate::fit::terms::FitTerms;
use crate::geometry::cone::Cone;
use crate::geometry::contour::Contour;
use crate::geometry::cubic;
use crate::geometry::segment::{Segment, SegmentKind};

impl Figure {
    /// The segments, with each run of free curves as few as `share` of the allowances permits.
    pub(super) fn spent(&self, share: f64, noise: Noise, terms: &FitTerms<'_>) -> Vec<Segment> {
        let is_pliant: Vec<bool> = (0..self.len())
            .map(|piece| self.is_pliant(piece, noise, terms))
            .collect();
        let goes_on = |&piece: &usize| {
            is_pliant[piece - 1] && is_pliant[piece] && !self.is_firm_corner(piece)
        };
        let mut segments = Vec::with_capacity(self.len());
        let mut first = 0;
        while first < self.len() {
            let end = (first + 1..self.len())
                .find(|piece| !goes_on(piece))
                .unwrap_or(self.len());
            let is_free = |piece| self.is_cubic(piece) || !terms.keeps_arcs && !self.is_line(piece);
            let may_gain = end - first > 1 && (first..end).any(is_free);
            let chain = may_gain.then(|| self.chain(first..end, share, terms));
            match chain.flatten() {
                Some(chain) if chain.len() < end - first => segments.extend(chain),
                _ => segments.extend((first..end).map(|piece| self.segment(piece))),
            }
            first = end;
        }
        segments
    }

    /// Whether a piece may become part of a free curve. A line or an arc that plainly is one may not.
    fn is_pliant(&self, piece: usize, noise: Noise, terms: &FitTerms<'_>) -> bool {
        /// A line is plain from so many allowances on, and an arc that rises by so many.
        const PLAIN_LINE: f64 = 20.0;
        const PLAIN_RISE: f64 = 4.0;
        /// A tolerance that is all taken up by the noise shows neither so plainly.
        const LINE_IN_NOISE: f64 = 45.0;
        const RISE_IN_NOISE: f64 = 40.0;
        let [plain_line, plain_rise] = match terms.trace {
            _ if !noise.is_blurred() => [PLAIN_LINE, PLAIN_RISE],
            Some(trace)
                if terms.tolerance <= trace.stray()
                    || !terms.keeps_arcs && terms.tolerance <= trace.pixel =>
            {
                [LINE_IN_NOISE, RISE_IN_NOISE]
            }
            // What the search has found through the noise stays, unless it is as small as the tolerance.
            _ if self.evidence.curve_share < 1.0 => [PLAIN_RISE, 1.0],
            _ => return false,
        };
        let samples = &self.evidence.samples;
        let length = self.chord(piece).hypot() / samples[self.pieces[piece].first].allowance;
        match self.pieces[piece].shape {
            PieceShape::Cubic { .. } => true,
            PieceShape::Arc(angle) => length * angle.abs() / 4.0 < plain_rise,
            PieceShape::Line => {
                let mut own = samples[self.samples_of(piece)].iter();
                length < plain_line && own.all(|sample| sample.role != SampleRole::OnSide)
            }
        }
    }

    /// Whether a knot is a corner of an exact source, between pieces that are long enough to show it.
    fn is_firm_corner(&self, knot: usize) -> bool {
        /// In allowances.
        const LONG_ENOUGH: f64 = 4.0;
        let shorter = self.chord(knot - 1).hypot().min(self.chord(knot).hypot());
        self.exact_corner(knot)
            .is_some_and(|corner| shorter > LONG_ENOUGH * corner.allowance)
    }

    /// The chain for a run of pieces, with the same ends, and the same directions where those are smooth.
    fn chain(&self, run: Range<usize>, share: f64, terms: &FitTerms<'_>) -> Option<Vec<Segment>> {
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
        // Where the noise has taken all of the tolerance, lines were bent to suit it, and are sought again.
        let is_bent = terms
            .trace
            .is_some_and(|trace| terms.tolerance <= trace.stray());
        let joints = (!is_bent).then(|| self.joints(run.clone(), &points));
        let terms = FitTerms {
            tolerance: share * most,
            allowances: &allowances[..points.len() - 1],
            cones: [
                cone(first.join, self.tangent_angles(run.start)[0]),
                cone(last.join, self.tangent_angles(run.end - 1)[1]),
            ],
            ends: [Some(first.start), Some(last.start)],
            grid: None,
            ..*terms
        };
        let source = Contour::polyline(&points, false)?;
        let chain = Fit::new(&source, joints.as_deref(), &terms)
            .ok()??
            .contour();
        Some(segments_of(&chain, first.join))
    }

    /// The corners in a run, and the ends of its lines. `points` are its first knot and its samples.
    fn joints(&self, run: Range<usize>, points: &[Point]) -> Vec<Joint> {
        let mut joints: Vec<Joint> = Vec::new();
        let (mut along, mut reached) = (0.0, 0);
        for piece in run.clone() {
            let (join, starts_line) = (self.pieces[piece].join, self.is_line(piece));
            let is_first = piece == run.start;
            let samples = self.pieces[piece].first - self.pieces[run.start].first;
            let point = samples + usize::from(!is_first);
            let edges = points[reached..=point].windows(2);
            along += edges.map(|edge| edge[0].distance(edge[1])).sum::<f64>();
            reached = point;
            let is_joint =
                is_first || join == Join::Corner || starts_line || self.is_line(piece - 1);
            if is_joint && joints.last().is_none_or(|last| last.along < along) {
                joints.push(Joint {
                    along,
                    join,
                    starts_line,
                });
            }
        }
        joints
    }
}

/// The lines and cubics of a chain that has some join at its start.
fn segments_of(chain: &Contour, first_join: Join) -> Vec<Segment> {
    /// In radians.
    const SMOOTH: f64 = 1e-6;
    let segment = |(index, segment): (usize, &PathSeg)| {
        let curve = cubic::raise(segment);
        Segment {
            from: curve.p0,
            course: match segment {
                PathSeg::Line(_) => SegmentKind::Line,
                _ => SegmentKind::Cubic(curve.p1, curve.p2),
            },
            to: curve.p3,
            starts_smoothly: match chain.tangents_at(index) {
                Some([arriving, leaving]) => cubic::turn(arriving, leaving).abs() < SMOOTH,
                None => first_join == Join::Smooth,
            },
        }
    };
    chain.segments().iter().enumerate().map(segment).collect()
}
