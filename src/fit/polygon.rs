//! Lines through some of a polyline's own vertices, for data that is jagged and not smooth.
//!
//! A curve takes three times the numbers of a line. On a price chart or a coast it seldom replaces
//! three lines, and it rounds off peaks that are data.

use kurbo::{ParamCurve, PathSeg, Point};

use crate::fit::terms::FitTerms;
use crate::geometry::contour::Contour;
use crate::geometry::cubic;
use crate::geometry::decimal::Decimals;
use crate::geometry::nearest::nearest_on_line;

/// The share of the tolerance that the lines may use. The rest is for the final proof.
const FIT_SHARE: f64 = 0.99;
/// A vertex is rounded to a grid with at least this many steps to what it may move.
const LEAST_STEPS: f64 = 2.0;
/// A line that fails may hold again further on. So many more vertices are tried.
const LOOKAHEAD: usize = 4;
/// Jagged data turns sharply at this share of the vertices that are kept.
const SHARP_SHARE: f64 = 0.6;
/// Its lines are on average shorter than this, in tolerances. Longer ones are a shape under noise.
const LONGEST_MEAN: f64 = 12.0;
/// Or else it cannot spare more than this share of its vertices, however long its lines are.
const SPARE_SHARE: f64 = 0.7;
/// Where its lines turn, this share of them turn the other way from the last. A small blob's do not.
const ALTERNATING_SHARE: f64 = 0.3;

/// Curves can stand for jagged edges that are on average shorter than this, in tolerances.
const LONGEST_CURVED: f64 = 8.0;

/// Lines for a polyline.
#[derive(Debug)]
pub(super) struct Polygon(pub(super) Contour);

impl Polygon {
    /// The polygon for a contour, if that is jagged data and the directions at its ends can be kept.
    /// A staircase is noise on some smooth shape.
    pub(super) fn if_jagged(source: &Contour, terms: &FitTerms<'_>) -> Option<Self> {
        let segments = source.segments();
        let is_step =
            |line: &PathSeg| line.start().x == line.end().x || line.start().y == line.end().y;
        if source.count_lines() < segments.len() || segments.iter().all(is_step) {
            return None;
        }
        let last = segments.len();
        let points: Vec<Point> = segments
            .iter()
            .map(ParamCurve::start)
            .chain([segments[last - 1].end()])
            .collect();
        let search = LineReach {
            points: &points,
            terms,
        };

        // An end whose direction matters keeps its line.
        let free =
            usize::from(terms.cones[0].is_some())..last - usize::from(terms.cones[1].is_some());
        let next = |&from: &usize| {
            (from < last).then(|| {
                if free.contains(&from) {
                    search.furthest(from, free.end)
                } else {
                    from + 1
                }
            })
        };
        let kept: Vec<usize> = std::iter::successors(Some(0), next).collect();
        let vertices: Vec<Point> = kept.iter().map(|&index| search.rounded(index)).collect();
        let polygon = Contour::polyline(&vertices, source.is_closed())?;
        let inner = &kept[1..kept.len() - 1];
        (terms.keeps_cones(&polygon) && is_jagged(source, &polygon, inner, terms))
            .then_some(Self(polygon))
    }

    /// Whether curves would do with far fewer segments. They do if the source's edges are short for the
    /// tolerance, unless the lines double back at half of their vertices, as a series of measurements does.
    pub(super) fn is_worth_curves(&self, source: &Contour, tolerance: f64) -> bool {
        let count = self.0.segments().len();
        let turns_back = |&vertex: &usize| {
            self.0
                .tangents_at(vertex)
                .is_some_and(|[arriving, leaving]| arriving.dot(leaving) < 0.0)
        };
        let is_spiky = 2 * (1..=count).filter(turns_back).count() > count;
        let mean_length = source.polygon_length() / source.segments().len() as f64;
        !is_spiky && count > 1 && mean_length < LONGEST_CURVED * tolerance
    }
}

/// `kept` are the source's vertices that the polygon has, but for its ends.
fn is_jagged(source: &Contour, polygon: &Contour, kept: &[usize], terms: &FitTerms<'_>) -> bool {
    let turn = |contour: &Contour, vertex: usize| {
        contour
            .tangents_at(vertex)
            .map_or(0.0, |[arriving, leaving]| cubic::turn(arriving, leaving))
    };
    let sharp = kept
        .iter()
        .filter(|&&vertex| turn(source, vertex).abs() >= terms.corner_angle)
        .count();
    let alternating = (1..kept.len())
        .filter(|&vertex| turn(polygon, vertex) * turn(polygon, vertex + 1) < 0.0)
        .count();
    let mean_length = polygon.polygon_length() / polygon.segments().len() as f64;
    let spared = 1.0 - polygon.segments().len() as f64 / source.segments().len() as f64;
    let is_dense = mean_length < LONGEST_MEAN * terms.tolerance || spared <= SPARE_SHARE;
    let turns = kept.len() as f64;
    sharp as f64 >= SHARP_SHARE * turns
        && alternating as f64 >= ALTERNATING_SHARE * (turns - 2.0)
        && is_dense
}

struct LineReach<'a> {
    points: &'a [Point],
    terms: &'a FitTerms<'a>,
}

impl LineReach<'_> {
    /// How far a vertex may move: the less of what the segments beside it allow.
    fn allowance(&self, vertex: usize) -> f64 {
        let share = |segment: usize| self.terms.allowances.get(segment).copied().unwrap_or(1.0);
        FIT_SHARE * self.terms.tolerance * share(vertex).min(share(vertex.wrapping_sub(1)))
    }

    fn rounded(&self, vertex: usize) -> Point {
        let last = self.points.len() - 1;
        let (fixed, allowance) = if vertex == 0 || vertex == last {
            // A ring's two ends have to stay one point.
            (
                self.terms.ends[usize::from(vertex > 0)],
                self.allowance(0).min(self.allowance(last)),
            )
        } else if vertex == 1 && self.terms.cones[0].is_some()
            || vertex + 1 == last && self.terms.cones[1].is_some()
        {
            return self.points[vertex];
        } else {
            (None, self.allowance(vertex))
        };
        match (fixed, self.terms.grid) {
            (Some(end), _) => end,
            (None, Some(grid)) => grid
                .max(Decimals::at_most(allowance / LEAST_STEPS))
                .round_point(self.points[vertex]),
            (None, None) => self.points[vertex],
        }
    }

    /// Whether one line may stand for the polyline between two vertices. Each vertex is matched with
    /// a point of the line, in order, and between them the gap is a weighted mean of theirs.
    fn holds(&self, from: usize, to: usize) -> bool {
        let start = self.rounded(from);
        let end = self.rounded(to);
        let mut t: f64 = 0.0;
        for vertex in from + 1..to {
            t = t.max(nearest_on_line(start, end, self.points[vertex]));
            if start.lerp(end, t).distance(self.points[vertex]) > self.allowance(vertex) {
                return false;
            }
        }
        true
    }

    /// A far vertex that one line reaches. The stride doubles, so the work is about linear.
    fn furthest(&self, from: usize, last: usize) -> usize {
        let reaches = |to: usize| to <= last && self.holds(from, to);
        let mut to = from + 1;
        let mut stride = 1;
        loop {
            if reaches(to + stride) {
                to += stride;
                stride *= 2;
            } else if stride > 1 {
                stride = stride.div_ceil(4);
            } else if let Some(further) =
                (to + 2..to + 2 + LOOKAHEAD).find(|&further| reaches(further))
            {
                to = further;
            } else {
                return to;
            }
        }
    }
}
