//! Finding where redrawn strands cross, or have swapped sides, although their sources did not meet.

use foldhash::HashSet;
use kurbo::{Line, Point, Rect};
use rayon::prelude::*;

use crate::geometry::contour::Contour;
use crate::geometry::crossing::{EdgeId, EdgeTree, winding};
use crate::geometry::nearest::nearest_on_line;
use crate::geometry::sample::{self, Polyline};
use crate::topology::plan::Layout;
use crate::topology::strand::Strand;

/// Curves are compared as polylines that are this close to them, in tolerances.
const FLATNESS: f64 = 0.02;
/// Two contours that each move by a tolerance can pass one another from this many apart.
const PASSING: f64 = 2.0;
/// A thin ring is tried against this many strands near its start.
const MOST_NEIGHBOURS: usize = 8;

/// What meets in the sources, as far as that has been needed.
#[derive(Debug, Default)]
pub(super) struct Crossings {
    /// The outlines whose meetings are all known.
    searched: HashSet<usize>,
    met: HashSet<Meeting>,
    /// For each strand, the outlines that travel it.
    travellers: Vec<Vec<usize>>,
    /// The drawing is too tangled to tell.
    is_hopeless: bool,
}

/// Two indices, the lower first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Meeting {
    Strands(usize, usize),
    Contours(usize, usize),
}

impl Crossings {
    /// For each strand, the spots at which it is at fault. It is empty if none has moved.
    pub(super) fn faults(&mut self, layout: &mut Layout) -> Vec<Vec<Point>> {
        let has_moved: Vec<bool> = layout
            .strands
            .iter_mut()
            .map(|strand| std::mem::take(&mut strand.has_moved))
            .collect();
        if !has_moved.contains(&true) || self.is_hopeless {
            return Vec::new();
        }
        let polylines = flatten(layout, Strand::contour);
        let tree = EdgeTree::over(&polylines);
        let Some(mut suspects) = tree.meetings(|strand| has_moved[strand]) else {
            self.is_hopeless = true;
            return Vec::new();
        };
        suspects.extend(swapped_sides(layout, &polylines, &tree));
        suspects.retain(|edges| {
            edges
                .iter()
                .any(|edge| layout.strands[edge.polyline].may_move())
        });
        self.search_sources(layout, &suspects);
        if self.is_hopeless {
            return Vec::new();
        }

        let mut faults = vec![Vec::new(); layout.strands.len()];
        for edges in suspects {
            if self.met.contains(&self.meeting(layout, edges)) {
                continue;
            }
            let lines = edges.map(|edge| polylines[edge.polyline].edge(edge.edge));
            let crossing = lines[0].crossing_point(lines[1]).unwrap_or(lines[0].p0);
            for (edge, Line { p0, p1 }) in edges.into_iter().zip(lines) {
                let owner = &layout.outlines[layout.strands[edge.polyline].owner];
                let spot = p0.lerp(p1, nearest_on_line(p0, p1, crossing));
                faults[edge.polyline].push(owner.placement.inverse() * spot);
            }
        }
        faults
    }

    /// Two contours that meet anywhere may meet elsewhere too. Where one contour travels both
    /// strands, whoever owns them, only those very strands count: it must not come to cross itself.
    fn meeting(&self, layout: &Layout, [a, b]: [EdgeId; 2]) -> Meeting {
        let low = a.polyline.min(b.polyline);
        let high = a.polyline.max(b.polyline);
        let is_travelling_high =
            |outline: &usize| self.travellers[high].binary_search(outline).is_ok();
        if self.travellers[low].iter().any(is_travelling_high) {
            Meeting::Strands(low, high)
        } else {
            Meeting::Contours(layout.strands[low].owner, layout.strands[high].owner)
        }
    }

    /// Finds out whether the sources of some pairs of edges meet, where that is not known yet.
    fn search_sources(&mut self, layout: &Layout, suspects: &[[EdgeId; 2]]) {
        let mut is_wanted = vec![false; layout.outlines.len()];
        for edges in suspects {
            let owners = edges.map(|edge| layout.strands[edge.polyline].owner);
            if !owners.iter().any(|owner| self.searched.contains(owner)) {
                self.searched.insert(owners[0]);
                is_wanted[owners[0]] = true;
            }
        }
        if !is_wanted.contains(&true) {
            return;
        }
        if self.travellers.is_empty() {
            self.travellers = travellers(layout);
        }
        let sources = flatten(layout, Strand::plain);
        let Some(found) =
            EdgeTree::over(&sources).meetings(|strand| is_wanted[layout.strands[strand].owner])
        else {
            self.is_hopeless = true;
            return;
        };
        for edges in found {
            self.met.insert(self.meeting(layout, edges));
        }
    }
}

fn travellers(layout: &Layout) -> Vec<Vec<usize>> {
    let mut travellers = vec![Vec::new(); layout.strands.len()];
    for (outline, route) in layout.routes.iter().enumerate() {
        for passage in route {
            travellers[passage.strand].push(outline);
        }
    }
    travellers
}

/// One contour of each strand, in the drawing's coordinates.
fn flatten(layout: &Layout, contour: fn(&Strand) -> &Contour) -> Vec<Polyline> {
    /// Fewer strands than this are not worth handing to another thread.
    const LEAST_BATCH: usize = 64;
    let polyline = |strand: &Strand| {
        let owner = &layout.outlines[strand.owner];
        Polyline::new(contour(strand), FLATNESS * owner.room(), owner.placement)
    };
    layout
        .strands
        .par_iter()
        .with_min_len(LEAST_BATCH)
        .map(polyline)
        .collect()
}

/// A thin ring beside another contour can end up on its other side without crossing it.
fn swapped_sides(layout: &Layout, polylines: &[Polyline], tree: &EdgeTree<'_>) -> Vec<[EdgeId; 2]> {
    let mut suspects = Vec::new();
    for (index, strand) in layout.strands.iter().enumerate() {
        let outline = &layout.outlines[strand.owner];
        let ring = &strand.source;
        let is_thin = ring.is_closed()
            && ring.area().abs() < PASSING * outline.room() * ring.polygon_length();
        if !is_thin || polylines[index].segments.is_empty() {
            continue;
        }
        let was_at = outline.placement * ring.start();
        let is_at = polylines[index].points[0];
        let side = 2.0 * PASSING * outline.room() * outline.stretch();
        let mut others = tree.near(Rect::from_center_size(is_at, (side, side)));
        others.retain(|other| other.polyline != index);
        others.sort_by_key(|other| other.polyline);
        for edges in others
            .chunk_by(|a, b| a.polyline == b.polyline)
            .take(MOST_NEIGHBOURS)
        {
            if has_passed(
                layout,
                layout.strands[edges[0].polyline].owner,
                was_at,
                is_at,
            ) {
                let first_edge = EdgeId {
                    polyline: index,
                    edge: 0,
                };
                suspects.extend(edges.iter().map(|&other| [first_edge, other]));
            }
        }
    }
    suspects
}

/// Whether a point that has moved is now on another side of a ring than it was of the ring's source.
fn has_passed(layout: &Layout, ring: usize, was_at: Point, is_at: Point) -> bool {
    let outline = &layout.outlines[ring];
    let source = outline.contour();
    let winding_round = |contour: &Contour, point: Point| {
        let polygon =
            sample::flatten(&contour.cubics(), FLATNESS * outline.room()).unwrap_or_default();
        winding(&polygon, outline.placement.inverse() * point)
    };
    source.is_closed()
        && winding_round(source, was_at)
            != winding_round(layout.contour(ring).as_ref().unwrap_or(source), is_at)
}
