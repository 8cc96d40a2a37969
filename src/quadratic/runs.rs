//! The fewest points for a contour.
//!
//! A contour is cut into stretches at its corners, the ends of its lines, and its level or upright
//! extremes. Each stretch gets a B-spline of its own, so the smooth joins inside it vanish. In a glyph,
//! neighbouring stretches are then fitted as one, and an upright extreme between them becomes an implied point.
//! Both control points beside an extreme stay on its line, so heights and overshoots do not move.

use std::cell::Cell;
use std::hash::BuildHasher;
use std::ops::Range;

use foldhash::quality::FixedState;
use kurbo::Point;

use crate::base::effort::Effort;
use crate::base::math;
use crate::geometry::contour::Contour;
use crate::geometry::cubic::Polynomial;
use crate::proof::march::march;
use crate::quadratic::bspline::{BSpline, Buffers, SplineProbe};
use crate::quadratic::parts::{CubicPart, PartJoin, parts};
use crate::quadratic::request::{KnownRuns, Request, Target, snap};
use crate::quadratic::spline::{Node, NodeChain, pieces};
use crate::quadratic::{edges, rule};

/// A fit within this share of the tolerance has room enough for rounding.
const ROOMY: f64 = 0.55;
/// Rounding searches, and so can still rescue a fit that is within this share of the tolerance.
const RESCUABLE: f64 = 1.05;
/// Rounding aims for this share of the tolerance, as the error between two probes is a little larger.
const ROUNDING_GOAL: f64 = 0.9;
/// Longer stretches and rows of stretches are cut, which keeps the work linear.
const LONGEST: usize = 8;
/// A piece's error has up to three humps, and these many probes find them all.
const PROBES_PER_PIECE: f64 = 5.0;
const LEAST_PROBES_PER_PART: f64 = 3.0;
/// How many more control points a stretch may take to keep the edges of its source.
const MOST_FOR_EDGES: usize = 2;
/// Few parts take more nodes than this, which is the room to start with.
const NODES_PER_PART: usize = 4;

/// How hard an effort tries.
struct Diligence {
    /// The first count to try, as a share of what the subdivision rule needs.
    first_guess: f64,
    /// Gauss–Newton steps for each count.
    steps: usize,
}

const USUAL_SEARCH: Diligence = Diligence {
    first_guess: 0.8,
    steps: 4,
};
const BEST_SEARCH: Diligence = Diligence {
    first_guess: 0.5,
    steps: 10,
};

/// Some parts in a row, and the control points that stand for them.
#[derive(Clone, Debug)]
struct Stretch {
    parts: Range<usize>,
    controls: Vec<Point>,
}

struct RunFitter<'a> {
    tolerance: f64,
    target: Target,
    search: Diligence,
    /// The run in hand, from one point that stays to the next.
    parts: &'a mut Vec<CubicPart>,
    /// The B-spline in hand.
    fit: &'a mut BSpline,
    buffers: &'a mut Buffers,
    candidates: &'a mut Vec<Point>,
}

/// A fitter's memory. Nothing in it is read before it is written again.
#[derive(Default)]
struct RunBuffers {
    parts: Vec<CubicPart>,
    fit: BSpline,
    buffers: Buffers,
    candidates: Vec<Point>,
}

thread_local! {
    /// A font has thousands of small contours, so these are not grown anew for each.
    static SCRATCH: Cell<RunBuffers> = Cell::default();
}

pub(super) fn convert(source: &Contour, request: &Request, known: Option<&KnownRuns>) -> NodeChain {
    let mut scratch = SCRATCH.take();
    let mut fitter = RunFitter {
        tolerance: request.tolerance,
        target: request.target,
        search: if request.effort == Effort::Best {
            BEST_SEARCH
        } else {
            USUAL_SEARCH
        },
        parts: &mut scratch.parts,
        fit: &mut scratch.fit,
        buffers: &mut scratch.buffers,
        candidates: &mut scratch.candidates,
    };
    let parts = parts(source, request);
    let start = parts.first().map_or(source.start(), |part| part.curve.p0);
    let mut nodes = Vec::with_capacity(NODES_PER_PART * parts.len() + 1);
    nodes.push(Node::on(snap(start)));
    for run in parts.chunk_by(|_, next| next.joint != PartJoin::Fixed) {
        // Both ends of a line stay, so it is a run of its own.
        if run[0].is_line {
            nodes.push(Node::on(snap(run[0].curve.p3)));
            continue;
        }
        let origin = snap(run[0].curve.p0).to_vec2();
        fitter.parts.clear();
        fitter
            .parts
            .extend(run.iter().map(|part| part.moved(-origin)));
        let moved_back = |node: &Node| Node {
            at: node.at + origin,
            ..*node
        };
        match known {
            Some(known) => {
                let terms = (request.tolerance.to_bits(), request.effort, request.target);
                let key = FixedState::default().hash_one((terms, &fitter.parts));
                nodes.extend(known.get(key, || fitter.nodes()).iter().map(moved_back));
            }
            None => nodes.extend(fitter.nodes().iter().map(moved_back)),
        }
    }
    SCRATCH.set(scratch);
    NodeChain::new(nodes, source.is_closed())
}

impl RunFitter<'_> {
    /// The nodes of the run, but for its start.
    fn nodes(&mut self) -> Vec<Node> {
        let stretches = self.stretches();
        let may_merge = |_: &Stretch, next: &Stretch| {
            self.target == Target::Glyph && self.parts[next.parts.start].joint == PartJoin::Extreme
        };
        let rows: Vec<&[Stretch]> = stretches
            .chunk_by(may_merge)
            .flat_map(|row| row.chunks(LONGEST))
            .collect();
        let mut nodes = Vec::with_capacity(NODES_PER_PART * self.parts.len());
        for row in rows {
            self.write_row(row, &mut nodes);
        }
        nodes
    }

    fn ends(&self, parts: &Range<usize>) -> [Point; 2] {
        [
            snap(self.parts[parts.start].curve.p0),
            snap(self.parts[parts.end - 1].curve.p3),
        ]
    }

    fn stretches(&mut self) -> Vec<Stretch> {
        let mut stretches = Vec::new();
        let mut start = 0;
        for end in 1..=self.parts.len() {
            let goes_on = self
                .parts
                .get(end)
                .is_some_and(|part| part.joint == PartJoin::Smooth);
            if !goes_on || end - start >= LONGEST {
                self.fit_stretch(start..end, &mut stretches);
                start = end;
            }
        }
        stretches
    }

    /// Adds the fewest control points found for some parts, as one stretch if that can be done.
    fn fit_stretch(&mut self, parts: Range<usize>, stretches: &mut Vec<Stretch>) {
        let first = self.parts[parts.start];
        let controls = if let Some(controls) = self.fewest_controls(&parts) {
            controls
        } else if parts.len() > 1 {
            let middle = parts.start + parts.len() / 2;
            self.fit_stretch(parts.start..middle, stretches);
            self.fit_stretch(middle..parts.end, stretches);
            return;
        } else {
            let mut controls = Vec::new();
            rule::controls(&first.curve, self.tolerance, true, &mut controls);
            controls
        };
        stretches.push(Stretch { parts, controls });
    }

    /// Counts up from a guess until a fit holds, and down from it if the guess held at once.
    fn fewest_controls(&mut self, parts: &Range<usize>) -> Option<Vec<Point>> {
        let own = &self.parts[parts.clone()];
        let guess = (total_need(own) * self.search.first_guess).round().max(1.0) as usize;
        let points_if_apart: usize = own
            .iter()
            .map(|part| math::ceil(part.need) as usize + 1)
            .sum();
        // Several parts have to gain by being one stretch. A single one may need more than the rule
        // says, as it also has to be rounded and to keep its tangents.
        let most = if parts.len() > 1 {
            points_if_apart - 1
        } else {
            points_if_apart + 2
        };
        let mut count = (guess..=most).find(|&count| self.try_count(parts, count))?;
        let mut controls = self.fit.controls.clone();
        while count <= guess && count > 1 && self.try_count(parts, count - 1) {
            controls.clone_from(&self.fit.controls);
            count -= 1;
        }
        if self.keeps_edges(parts, &controls) {
            return Some(controls);
        }
        for count in count + 1..=count + MOST_FOR_EDGES {
            if self.try_count(parts, count) && self.keeps_edges(parts, &self.fit.controls) {
                return Some(self.fit.controls.clone());
            }
        }
        // Several parts get another chance apart.
        (parts.len() == 1).then_some(controls)
    }

    /// Whether an autohinter would see in these control points what it sees in the parts.
    fn keeps_edges(&self, parts: &Range<usize>, controls: &[Point]) -> bool {
        if self.target == Target::Path {
            return true;
        }
        let [start, end] = self.ends(parts);
        let source = self.parts[parts.clone()]
            .iter()
            .flat_map(|part| [part.curve.p0, part.curve.p1, part.curve.p2, part.curve.p3]);
        let result = [start]
            .into_iter()
            .chain(controls.iter().copied())
            .chain([end]);
        edges::agree(source, result)
    }

    fn try_count(&mut self, parts: &Range<usize>, count: usize) -> bool {
        self.clear(parts);
        self.add_probes(parts, count);
        let own = &self.parts[parts.clone()];
        self.fit.controls.extend(first_controls(own, count));
        self.solve(parts)
    }

    fn clear(&mut self, parts: &Range<usize>) {
        self.fit.ends = self.ends(parts);
        self.fit.controls.clear();
        self.fit.rails.clear();
        self.fit.probes.clear();
    }

    /// Adds the probes and rails of a stretch that is to have `count` control points.
    fn add_probes(&mut self, parts: &Range<usize>, count: usize) {
        let parts = &self.parts[parts.clone()];
        let first = self.fit.rails.len();
        let pieces_per_need = count as f64 / total_need(parts);
        let mut place = first as f64;
        for part in parts {
            let curve = Polynomial::new(&part.curve);
            let pieces = part.need * pieces_per_need;
            let probes = math::ceil(PROBES_PER_PIECE * pieces).max(LEAST_PROBES_PER_PART);
            for index in 0..probes as usize {
                let t = (index as f64 + 0.5) / probes;
                self.fit
                    .probes
                    .push(SplineProbe::new(curve.at(t), place + pieces * t));
            }
            place += pieces;
        }
        self.fit.rails.resize(first + count, [None; 2]);
        self.fit.rails[first][0] = parts[0].rails[0];
        self.fit.rails[first + count - 1][1] = parts[parts.len() - 1].rails[1];
    }

    /// Optimises, rounds and proves the B-spline in hand.
    fn solve(&mut self, parts: &Range<usize>) -> bool {
        let tolerance = self.tolerance;
        let fit = &mut *self.fit;
        let source = self.parts[parts.clone()].iter().map(|part| part.curve);
        fit.mount()
            && fit.optimise(
                self.buffers,
                ROOMY * tolerance,
                tolerance,
                self.search.steps,
            ) <= RESCUABLE * tolerance
            && fit.round(tolerance, ROUNDING_GOAL * tolerance, self.candidates) <= tolerance
            && march(source, pieces(fit.ends, &fit.controls), tolerance).is_some()
    }

    /// Writes stretches that meet at extremes, leaving out as many of those points as it can.
    fn write_row(&mut self, row: &[Stretch], nodes: &mut Vec<Node>) {
        let parts = row[0].parts.start..row[row.len() - 1].parts.end;
        let imbalance = |index: usize| self.imbalance(&row[index - 1], &row[index]);
        let hardest = (1..row.len()).max_by(|&a, &b| imbalance(a).total_cmp(&imbalance(b)));
        let controls = match hardest {
            None => &row[0].controls,
            Some(_)
                if self.try_row(row, &parts) && self.keeps_edges(&parts, &self.fit.controls) =>
            {
                &self.fit.controls
            }
            Some(cut) => {
                self.write_row(&row[..cut], nodes);
                self.write_row(&row[cut..], nodes);
                return;
            }
        };
        nodes.extend(controls.iter().copied().map(Node::off));
        nodes.push(Node::on(self.ends(&parts)[1]));
    }

    /// How hard it is to imply the point between two stretches, which needs handles of one length.
    fn imbalance(&self, before: &Stretch, after: &Stretch) -> f64 {
        let joint = self.ends(&after.parts)[0];
        let handle =
            |control: Option<&Point>| control.map_or(0.0, |control| control.distance(joint));
        let arriving = handle(before.controls.last());
        let leaving = handle(after.controls.first());
        // Sliding the joint by s moves a curve of radius r by about s²/r, and handles grow with r.
        (arriving - leaving).abs() / (arriving + leaving).max(1.0).sqrt()
    }

    fn try_row(&mut self, row: &[Stretch], parts: &Range<usize>) -> bool {
        self.clear(parts);
        for stretch in row {
            self.add_probes(&stretch.parts, stretch.controls.len());
            self.fit.controls.extend(&stretch.controls);
        }
        self.solve(parts)
    }
}

/// A first guess at `count` control points for some parts.
pub(super) fn first_controls(parts: &[CubicPart], count: usize) -> impl Iterator<Item = Point> {
    let at = move |pieces: f64| point_at_share(parts, pieces / count as f64);
    (0..count).map(move |piece| {
        // A quadratic's middle is halfway from its chord's middle to its control point.
        let start = piece as f64;
        let middle = at(start + 0.5);
        let chord_middle = at(start).midpoint(at(start + 1.0));
        middle + (middle - chord_middle)
    })
}

fn total_need(parts: &[CubicPart]) -> f64 {
    parts.iter().map(|part| part.need).sum()
}

/// The point at which `share` of the parts' need is behind.
fn point_at_share(parts: &[CubicPart], share: f64) -> Point {
    let mut rest = share * total_need(parts);
    let mut index = 0;
    while index + 1 < parts.len() && rest > parts[index].need {
        rest -= parts[index].need;
        index += 1;
    }
    let part = &parts[index];
    Polynomial::new(&part.curve).at((rest / part.need).min(1.0))
}
