//! Where polylines meet.

use kurbo::{Line, Point, Rect};

use crate::geometry::sample::Polyline;

/// Consecutive edges share a leaf of the tree, as they lie together anyway.
const EDGES_IN_LEAF: usize = 16;
/// A search gives up after this many comparisons for each leaf. Only a dense scribble needs more.
const WORK_PER_LEAF: usize = 4000;
/// More edges than this at one spot are a heap, and finding them all each time would be quadratic.
const MOST_NEAR: usize = 256;

/// The edge of a polyline that starts at one of its points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct EdgeId {
    pub(crate) polyline: usize,
    pub(crate) edge: usize,
}

#[derive(Clone, Copy, Debug)]
struct Leaf {
    first: EdgeId,
    headings: Headings,
}

/// A bit for each of right, left, down and up that every edge of a run heads towards.
#[derive(Clone, Copy, Debug)]
struct Headings(u8);

impl Headings {
    fn of(points: &[Point]) -> Self {
        let own = |pair: &[Point]| {
            let (from, to) = (pair[0], pair[1]);
            u8::from(to.x > from.x)
                | u8::from(to.x < from.x) << 1
                | u8::from(to.y > from.y) << 2
                | u8::from(to.y < from.y) << 3
        };
        Self(points.windows(2).map(own).fold(0xf, |all, own| all & own))
    }
}

impl Leaf {
    /// Whether the two are one run of edges that keeps a heading, and so cannot meet itself.
    fn runs_on_with(self, other: Self) -> bool {
        self.headings.0 & other.headings.0 != 0
            && self.first.polyline == other.first.polyline
            && self.first.edge.abs_diff(other.first.edge) <= EDGES_IN_LEAF
    }
}

#[derive(Clone, Copy, Debug)]
enum Branch {
    Leaf(Leaf),
    Fork(usize, usize),
}

/// A tree of boxes over the edges of many polylines.
#[derive(Debug)]
pub(crate) struct EdgeTree<'a> {
    polylines: Vec<&'a [Point]>,
    /// The root is last.
    nodes: Vec<(Rect, Branch)>,
}

impl<'a> EdgeTree<'a> {
    pub(crate) fn over(polylines: &'a [Polyline]) -> Self {
        Self::new(
            polylines
                .iter()
                .map(|polyline| polyline.points.as_slice())
                .collect(),
        )
    }

    pub(crate) fn new(polylines: Vec<&'a [Point]>) -> Self {
        let mut leaves = Vec::new();
        for (polyline, points) in polylines.iter().enumerate() {
            for edge in (0..points.len().saturating_sub(1)).step_by(EDGES_IN_LEAF) {
                let points = &points[edge..points.len().min(edge + EDGES_IN_LEAF + 1)];
                let bounds = points
                    .iter()
                    .map(|&point| span(point, point))
                    .reduce(union)
                    .unwrap_or_default();
                leaves.push((
                    bounds,
                    Leaf {
                        first: EdgeId { polyline, edge },
                        headings: Headings::of(points),
                    },
                ));
            }
        }
        let mut tree = Self {
            polylines,
            nodes: Vec::with_capacity(2 * leaves.len()),
        };
        if !leaves.is_empty() {
            tree.build(&mut leaves);
        }
        tree
    }

    fn build(&mut self, leaves: &mut [(Rect, Leaf)]) -> usize {
        let bounds = leaves
            .iter()
            .map(|leaf| leaf.0)
            .reduce(union)
            .unwrap_or_default();
        let branch = if let [(_, leaf)] = leaves {
            Branch::Leaf(*leaf)
        } else {
            let is_wide = bounds.width() > bounds.height();
            let key = |bounds: Rect| {
                if is_wide {
                    bounds.x0 + bounds.x1
                } else {
                    bounds.y0 + bounds.y1
                }
            };
            let middle = leaves.len() / 2;
            leaves.select_nth_unstable_by(middle, |a, b| key(a.0).total_cmp(&key(b.0)));
            let (low, high) = leaves.split_at_mut(middle);
            Branch::Fork(self.build(low), self.build(high))
        };
        self.nodes.push((bounds, branch));
        self.nodes.len() - 1
    }

    fn points(&self, leaf: EdgeId) -> &[Point] {
        let rest = &self.polylines[leaf.polyline][leaf.edge..];
        &rest[..rest.len().min(EDGES_IN_LEAF + 1)]
    }

    fn edges(&self, first: EdgeId) -> impl Iterator<Item = (EdgeId, Line)> + '_ {
        let pairs = self.points(first).windows(2);
        pairs.enumerate().map(move |(i, pair)| {
            (
                EdgeId {
                    edge: first.edge + i,
                    ..first
                },
                Line::new(pair[0], pair[1]),
            )
        })
    }

    /// The pairs of edges that cross or touch, but for those that follow one another and those that
    /// meet at an end of both polylines. One of each pair is on a polyline that `is_wanted`. `None` if
    /// there are too many to find.
    pub(crate) fn meetings(&self, is_wanted: impl Fn(usize) -> bool) -> Option<Vec<[EdgeId; 2]>> {
        let mut wanted: Vec<bool> = Vec::with_capacity(self.nodes.len());
        for (_, branch) in &self.nodes {
            wanted.push(match *branch {
                Branch::Leaf(leaf) => is_wanted(leaf.first.polyline),
                Branch::Fork(low, high) => wanted[low] || wanted[high],
            });
        }
        let mut found = Vec::new();
        let mut budget = WORK_PER_LEAF * self.nodes.len() / 2 + 100_000;
        let mut waiting: Vec<(usize, usize)> = self
            .nodes
            .len()
            .checked_sub(1)
            .map(|root| (root, root))
            .into_iter()
            .collect();
        while let Some((a, b)) = waiting.pop() {
            let ((box_a, branch_a), (box_b, branch_b)) = (self.nodes[a], self.nodes[b]);
            budget = budget.checked_sub(1)?;
            match (branch_a, branch_b) {
                _ if !(overlap(box_a, box_b) & (wanted[a] | wanted[b])) => {}
                (Branch::Fork(low, high), _) if a == b => {
                    waiting.extend([(low, low), (low, high), (high, high)])
                }
                (Branch::Leaf(ours), Branch::Leaf(theirs)) if ours.runs_on_with(theirs) => {}
                (Branch::Leaf(ours), Branch::Leaf(theirs)) => {
                    budget = budget.checked_sub(EDGES_IN_LEAF)?;
                    self.meet_leaves(ours.first, theirs.first, box_a.intersect(box_b), &mut found);
                }
                (Branch::Fork(low, high), Branch::Fork(..)) if box_a.area() > box_b.area() => {
                    waiting.extend([(low, b), (high, b)]);
                }
                (_, Branch::Fork(low, high)) => waiting.extend([(a, low), (a, high)]),
                (Branch::Fork(low, high), _) => waiting.extend([(low, b), (high, b)]),
            }
            if found.len() > 32 * self.nodes.len() + 100_000 {
                return None;
            }
        }
        Some(found)
    }

    /// `shared` is where the two leaves' boxes overlap.
    fn meet_leaves(
        &self,
        first: EdgeId,
        other: EdgeId,
        shared: Rect,
        found: &mut Vec<[EdgeId; 2]>,
    ) {
        let [ours, theirs] = [first, other].map(|leaf| self.points(leaf));
        let chord = ours[ours.len() - 1] - ours[0];
        if first == other
            && ours
                .windows(2)
                .all(|pair| (pair[1] - pair[0]).dot(chord) > 0.0)
        {
            return;
        }
        let bounds = |points: &[Point], i: usize| span(points[i], points[i + 1]);
        let reaching = |points: &[Point]| {
            (0..points.len() - 1).fold(0u32, |mask, i| {
                mask | u32::from(overlap(bounds(points, i), shared)) << i
            })
        };
        let others = reaching(theirs);
        for i in bits(if others == 0 { 0 } else { reaching(ours) }) {
            for j in bits(others).filter(|&j| first != other || j > i + 1) {
                let (line_a, line_b) = (
                    Line::new(ours[i], ours[i + 1]),
                    Line::new(theirs[j], theirs[j + 1]),
                );
                let (a, b) = (
                    EdgeId {
                        edge: first.edge + i,
                        ..first
                    },
                    EdgeId {
                        edge: other.edge + j,
                        ..other
                    },
                );
                if straddles(line_a, line_b) & straddles(line_b, line_a)
                    && overlap(bounds(ours, i), bounds(theirs, j))
                    && !self.are_joined(a, b)
                {
                    found.push([a, b]);
                }
            }
        }
    }

    fn are_joined(&self, a: EdgeId, b: EdgeId) -> bool {
        let ends = |id: EdgeId| {
            let points = self.polylines[id.polyline];
            [
                (id.edge == 0).then(|| points[0]),
                (id.edge + 2 == points.len()).then(|| points[id.edge + 1]),
            ]
            .into_iter()
            .flatten()
        };
        // Ends that went through different transforms agree only to rounding.
        let is_same = |p: Point, q: Point| p.distance(q) <= 1e-9 * (1.0 + p.to_vec2().hypot());
        a.polyline == b.polyline && a.edge.abs_diff(b.edge) <= 1
            || ends(a).any(|p| ends(b).any(|q| is_same(p, q)))
    }

    /// The edges whose boxes reach into `area`, or about [`MOST_NEAR`] of them.
    pub(crate) fn near(&self, area: Rect) -> Vec<EdgeId> {
        let mut found = Vec::new();
        let mut waiting: Vec<usize> = self.nodes.len().checked_sub(1).into_iter().collect();
        while let Some(node) = waiting.pop().filter(|_| found.len() < MOST_NEAR) {
            match self.nodes[node] {
                (bounds, _) if !bounds.overlaps(area) => {}
                (_, Branch::Fork(low, high)) => waiting.extend([low, high]),
                (_, Branch::Leaf(leaf)) => {
                    found.extend(
                        self.edges(leaf.first)
                            .filter(|(_, line)| Rect::from_points(line.p0, line.p1).overlaps(area))
                            .map(|(id, _)| id),
                    );
                }
            }
        }
        found
    }
}

/// kurbo's boxes take care over NaN, which costs several instructions a side. These two do not.
#[inline]
fn span(a: Point, b: Point) -> Rect {
    union(Rect::new(a.x, a.y, a.x, a.y), Rect::new(b.x, b.y, b.x, b.y))
}

#[inline]
fn union(a: Rect, b: Rect) -> Rect {
    let (low, high) = (
        |a: f64, b: f64| if a < b { a } else { b },
        |a: f64, b: f64| if a > b { a } else { b },
    );
    Rect::new(
        low(a.x0, b.x0),
        low(a.y0, b.y0),
        high(a.x1, b.x1),
        high(a.y1, b.y1),
    )
}

/// Whether two boxes overlap or touch. It takes no branches, as the answer is hard to predict.
#[inline]
fn overlap(a: Rect, b: Rect) -> bool {
    (a.x0 <= b.x1) & (b.x0 <= a.x1) & (a.y0 <= b.y1) & (b.y0 <= a.y1)
}

/// The positions of the bits that are set.
fn bits(mask: u32) -> impl Iterator<Item = usize> {
    let masks = std::iter::successors(Some(mask), |&mask| Some(mask & mask.wrapping_sub(1)));
    masks
        .take_while(|&mask| mask != 0)
        .map(|mask| mask.trailing_zeros() as usize)
}

/// Whether the ends of `other` are not both strictly on one side of `line`.
pub(crate) fn straddles(line: Line, other: Line) -> bool {
    let side = |point: Point| (line.p1 - line.p0).cross(point - line.p0);
    side(other.p0) * side(other.p1) <= 0.0
}

/// How many times a polygon winds round `point`. It is closed by a line if need be.
pub(crate) fn winding(polygon: &[Point], point: Point) -> i32 {
    let edges = polygon.iter().zip(polygon.iter().cycle().skip(1));
    let passes = edges.filter(|(from, to)| (from.y <= point.y) != (to.y <= point.y));
    passes
        .filter(|&(&from, &to)| ((to - from).cross(point - from) > 0.0) == (to.y > from.y))
        .map(|(from, to)| if to.y > from.y { 1 } else { -1 })
        .sum()
}
