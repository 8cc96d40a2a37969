//! The fewest points for a contour.
//!
//! A contour is cut into stretches at its corners, the ends of its lines, and its level or upright
//! extremes. Each stretch gets a B-spline of its own, so the smooth joins inside it vanish. In a glyph,
//! neighbouring stretches are then fitted as one, and the extreme between them becomes an implied point.
//! Both control points beside an extreme stay on its line, so heights and overshoots do not move.

use std::ops::Range;

use kurbo::Point;

use crate::base::effort::Effort;
use crate::geometry::contour::Contour;
use crate::geometry::cubic::Polynomial;
use crate::proof::march::march;
use crate::quadratic::bspline::{BSpline, Sample, Workspace};
use crate::quadratic::parts::{Join, Part, parts};
use crate::quadratic::spline::{Node, Spline, pieces};
use crate::quadratic::{Request, Target, rule, snap};

/// A fit this far inside the tolerance has room enough for rounding.
const ROOMY: f64 = 0.55;
/// Longer stretches and rows of stretches are cut, which keeps the work linear.
const LONGEST: usize = 8;
const SAMPLES_PER_PIECE: f64 = 5.0;

/// Some parts in a row, and the control points that stand for them.
#[derive(Clone, Debug)]
struct Stretch {
    parts: Range<usize>,
    controls: Vec<Point>,
}

struct Converter<'a> {
    request: &'a Request,
    parts: Vec<Part>,
    fit: BSpline,
    work: Workspace,
    scratch: Vec<Point>,
}

pub(super) fn convert(source: &Contour, request: &Request) -> Spline {
    let parts = parts(source, request);
    let mut nodes = vec![Node::on(snap(
        parts.first().map_or(source.start(), |part| part.curve.p0),
    ))];
    let mut converter = Converter {
        request,
        parts,
        fit: BSpline::default(),
        work: Workspace::default(),
        scratch: Vec::new(),
    };
    let (mut stretches, mut start) = (Vec::new(), 0);
    for end in 1..=converter.parts.len() {
        let join = converter
            .parts
            .get(end)
            .map_or(Join::Fixed, |part| part.join);
        if join != Join::Smooth || end - start >= LONGEST {
            converter.fit_stretch(start..end, &mut stretches);
            start = end;
        }
    }
    let is_extreme = |_: &Stretch, b: &Stretch| {
        request.target == Target::Glyph && converter.parts[b.parts.start].join == Join::Extreme
    };
    let rows: Vec<&[Stretch]> = stretches
        .chunk_by(is_extreme)
        .flat_map(|row| row.chunks(LONGEST))
        .collect();
    rows.into_iter()
        .for_each(|row| converter.write_row(row, &mut nodes));
    Spline::new(nodes, source.is_closed())
}

impl Converter<'_> {
    fn ends(&self, parts: &Range<usize>) -> [Point; 2] {
        [
            snap(self.parts[parts.start].curve.p0),
            snap(self.parts[parts.end - 1].curve.p3),
        ]
    }

    /// Adds the fewest control points found for some parts, as one stretch if that can be done.
    fn fit_stretch(&mut self, parts: Range<usize>, stretches: &mut Vec<Stretch>) {
        if self.parts[parts.start].is_line {
            return stretches.push(Stretch {
                parts,
                controls: Vec::new(),
            });
        }
        let needs = || self.parts[parts.clone()].iter().map(|part| part.need);
        let guess = (needs().sum::<f64>()
            * if self.request.effort == Effort::Best {
                0.5
            } else {
                0.8
            })
        .round()
        .max(1.0) as usize;
        let apart: usize = needs().map(|need| need.ceil() as usize + 1).sum();
        let most = if parts.len() > 1 {
            apart - 1
        } else {
            apart + 2
        };
        if (guess..=most).any(|count| self.try_count(&parts, count)) {
            let mut controls = self.fit.controls.clone();
            while controls.len() <= guess
                && controls.len() > 1
                && self.try_count(&parts, controls.len() - 1)
            {
                controls.clone_from(&self.fit.controls);
            }
            stretches.push(Stretch { parts, controls });
        } else if parts.len() > 1 {
            let middle = parts.start + parts.len() / 2;
            self.fit_stretch(parts.start..middle, stretches);
            self.fit_stretch(middle..parts.end, stretches);
        } else {
            let mut controls = Vec::new();
            rule::controls(
                &self.parts[parts.start].curve,
                self.request.tolerance,
                true,
                &mut controls,
            );
            stretches.push(Stretch { parts, controls });
        }
    }

    fn try_count(&mut self, parts: &Range<usize>, count: usize) -> bool {
        self.clear(parts);
        self.add_samples(parts, count);
        let total: f64 = self.parts[parts.clone()].iter().map(|part| part.need).sum();
        let at = |piece: f64| {
            let mut rest = piece / count as f64 * total;
            let part = self.parts[parts.start..parts.end - 1].iter().find(|part| {
                rest <= part.need || {
                    rest -= part.need;
                    false
                }
            });
            let part = part.unwrap_or(&self.parts[parts.end - 1]);
            Polynomial::new(&part.curve).at((rest / part.need).min(1.0))
        };
        for piece in (0..count).map(|i| i as f64) {
            let middle = at(piece + 0.5);
            self.fit
                .controls
                .push(middle + (middle - at(piece).midpoint(at(piece + 1.0))));
        }
        self.solve(parts)
    }

    fn clear(&mut self, parts: &Range<usize>) {
        self.fit.ends = self.ends(parts);
        self.fit.controls.clear();
        self.fit.rails.clear();
        self.fit.samples.clear();
    }

    /// Adds the samples and rails of a stretch that is to have `count` control points.
    fn add_samples(&mut self, parts: &Range<usize>, count: usize) {
        let (parts, first) = (&self.parts[parts.clone()], self.fit.rails.len());
        let scale = count as f64 / parts.iter().map(|part| part.need).sum::<f64>();
        let mut place = first as f64;
        for part in parts {
            let (curve, pieces) = (Polynomial::new(&part.curve), part.need * scale);
            let steps = (SAMPLES_PER_PIECE * pieces).ceil().max(3.0);
            let parameters = (0..steps as usize).map(|i| (i as f64 + 0.5) / steps);
            self.fit
                .samples
                .extend(parameters.map(|t| Sample::new(curve.at(t), place + pieces * t)));
            place += pieces;
        }
        self.fit.rails.resize(first + count, [None; 2]);
        self.fit.rails[first][0] = parts[0].rails[0];
        self.fit.rails[first + count - 1][1] = parts[parts.len() - 1].rails[1];
    }

    /// Optimises, rounds and proves the B-spline in hand.
    fn solve(&mut self, parts: &Range<usize>) -> bool {
        let tolerance = self.request.tolerance;
        let steps = if self.request.effort == Effort::Best {
            10
        } else {
            4
        };
        self.fit.mount()
            && self
                .fit
                .optimise(&mut self.work, ROOMY * tolerance, tolerance, steps)
                <= 1.05 * tolerance
            && self
                .fit
                .round(tolerance, 0.9 * tolerance, &mut self.scratch)
                <= tolerance
            && march(
                self.parts[parts.clone()].iter().map(|part| part.curve),
                pieces(self.fit.ends, &self.fit.controls),
                tolerance,
            )
            .is_some()
    }

    /// Writes stretches that meet at extremes, leaving out as many of those points as it can.
    fn write_row(&mut self, row: &[Stretch], nodes: &mut Vec<Node>) {
        let parts = row[0].parts.start..row[row.len() - 1].parts.end;
        let imbalance = |i: usize| {
            let at = self.ends(&row[i].parts)[0];
            let [a, b] = [row[i - 1].controls.last(), row[i].controls.first()]
                .map(|control| control.map_or(0.0, |control| control.distance(at)));
            (a - b).abs() / (a + b).max(1.0).sqrt()
        };
        let worst = (1..row.len()).max_by(|&a, &b| imbalance(a).total_cmp(&imbalance(b)));
        let controls = match worst {
            None => &row[0].controls,
            Some(_) if self.try_row(row, &parts) => &self.fit.controls,
            Some(cut) => {
                self.write_row(&row[..cut], nodes);
                return self.write_row(&row[cut..], nodes);
            }
        };
        nodes.extend(controls.iter().copied().map(Node::off));
        nodes.push(Node::on(self.ends(&parts)[1]));
    }

    fn try_row(&mut self, row: &[Stretch], parts: &Range<usize>) -> bool {
        self.clear(parts);
        for stretch in row.iter().filter(|stretch| !stretch.controls.is_empty()) {
            self.add_samples(&stretch.parts, stretch.controls.len());
            self.fit.controls.extend(&stretch.controls);
        }
        self.solve(parts)
    }
}
