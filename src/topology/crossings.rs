//! Finding where refitted strands cross, or have swapped sides, although their sources did not meet.

use foldhash::HashSet;
use kurbo::{Line, Point, Rect};
use rayon::prelude::*;

use crate::geometry::contour::Contour;
use crate::geometry::crossing::{EdgeId, EdgeTree, winding};
use crate::geometry::cubic::{self, Polynomial};
use crate::geometry::nearest::nearest_on_line;
use crate::geometry::sample;
use crate::topology::Scene;
use crate::topology::strand::Strand;

/// Curves are compared as polylines that are this close to them, in tolerances.
const FLATNESS: f64 = 0.02;

/// What meets in the sources, as far as that has been needed.
#[derive(Debug, Default)]
pub(super) struct Met {
    /// The outlines whose meetings are all known.
    searched: HashSet<usize>,
    pairs: HashSet<Pair>,
    /// The drawing is too tangled to tell.
    is_hopeless: bool,
}

/// Two indices, the lower first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Pair {
    Strands(usize, usize),
    Contours(usize, usize),
}

/// A strand in the scene's coordinates, and the segment that each of its edges comes from.
struct Flat {
    points: Vec<Point>,
    segments: Vec<usize>,
}

fn flatten(scene: &Scene, contour: fn(&Strand) -> &Contour) -> Vec<Flat> {
    let flat = |strand: &Strand| {
        let (outline, contour) = (&scene.outlines[strand.owner], contour(strand));
        let curves = contour.segments().iter().map(cubic::raise);
        let counts: Vec<f64> = curves
            .clone()
            .map(|curve| sample::steps(&curve, FLATNESS * outline.tolerance).min(1000.0))
            .collect();
        let room = counts.iter().sum::<f64>() as usize + 1;
        let mut flat = Flat {
            points: Vec::with_capacity(room),
            segments: Vec::with_capacity(room),
        };
        flat.points.push(outline.to_scene * contour.start());
        for (segment, (curve, count)) in curves.zip(counts).enumerate() {
            let curve = outline.to_scene * curve;
            let polynomial = Polynomial::new(&curve);
            for point in (1..count as usize)
                .map(|i| polynomial.at(i as f64 / count))
                .chain([curve.p3])
            {
                if flat.points.last() != Some(&point) {
                    flat.points.push(point);
                    flat.segments.push(segment);
                }
            }
        }
        flat
    };
    scene
        .strands
        .par_iter()
        .with_min_len(64)
        .map(flat)
        .collect()
}

fn tree(flats: &[Flat]) -> EdgeTree<'_> {
    EdgeTree::new(flats.iter().map(|flat| flat.points.as_slice()).collect())
}

/// Two contours that meet anywhere may meet elsewhere too. Within one contour, its strands count.
fn key(scene: &Scene, a: EdgeId, b: EdgeId) -> Pair {
    let [low, high] = [a.polyline.min(b.polyline), a.polyline.max(b.polyline)];
    match [low, high].map(|strand| scene.strands[strand].owner) {
        [first, second] if first == second => Pair::Strands(low, high),
        [first, second] => Pair::Contours(first, second),
    }
}

/// The spots at fault: a strand, and a segment and a point of it.
pub(super) fn faults(scene: &mut Scene) -> Vec<(usize, (usize, Point))> {
    let moved: Vec<bool> = scene
        .strands
        .iter_mut()
        .map(|strand| std::mem::take(&mut strand.has_moved))
        .collect();
    if !moved.contains(&true) || scene.met.is_hopeless {
        return Vec::new();
    }
    let flats = flatten(scene, Strand::contour);
    let edges = tree(&flats);
    let Some(mut suspects) = edges.meetings(|strand| moved[strand]) else {
        scene.met.is_hopeless = true;
        return Vec::new();
    };
    suspects.extend(swapped_sides(scene, &flats, &edges));
    suspects.retain(|ids| ids.iter().any(|id| scene.strands[id.polyline].may_move()));
    search_sources(scene, &suspects);
    let Met {
        pairs, is_hopeless, ..
    } = &scene.met;
    let new = suspects
        .into_iter()
        .filter(|[a, b]| !is_hopeless && !pairs.contains(&key(scene, *a, *b)));
    let spots = |pair: [EdgeId; 2]| {
        let [a, b] = pair.map(|id| {
            Line::new(
                flats[id.polyline].points[id.edge],
                flats[id.polyline].points[id.edge + 1],
            )
        });
        let crossing = a.crossing_point(b).unwrap_or(a.p0);
        [(pair[0], a), (pair[1], b)].map(|(id, edge)| {
            let spot = edge
                .p0
                .lerp(edge.p1, nearest_on_line(edge.p0, edge.p1, crossing));
            let to_scene = scene.outlines[scene.strands[id.polyline].owner].to_scene;
            (
                id.polyline,
                (
                    flats[id.polyline].segments[id.edge],
                    to_scene.inverse() * spot,
                ),
            )
        })
    };
    new.flat_map(spots).collect()
}

/// Finds out whether the sources of some pairs meet, where that is not known yet.
fn search_sources(scene: &mut Scene, suspects: &[[EdgeId; 2]]) {
    let mut wanted = vec![false; scene.outlines.len()];
    for owners in suspects
        .iter()
        .map(|pair| pair.map(|id| scene.strands[id.polyline].owner))
    {
        if !owners
            .iter()
            .any(|owner| scene.met.searched.contains(owner))
        {
            wanted[owners[0]] = scene.met.searched.insert(owners[0]);
        }
    }
    if wanted.contains(&true) {
        let sources = flatten(scene, |strand| &strand.plain);
        let found = tree(&sources).meetings(|strand| wanted[scene.strands[strand].owner]);
        scene.met.is_hopeless = found.is_none();
        let pairs: Vec<Pair> = found
            .into_iter()
            .flatten()
            .map(|[a, b]| key(scene, a, b))
            .collect();
        scene.met.pairs.extend(pairs);
    }
}

/// A thin ring beside another contour can end up on its other side without crossing it.
fn swapped_sides(scene: &Scene, flats: &[Flat], edges: &EdgeTree<'_>) -> Vec<[EdgeId; 2]> {
    let is_thin = |Strand { source, owner, .. }: &Strand| {
        source.is_closed()
            && source.area().abs()
                < 2.0 * scene.outlines[*owner].tolerance * source.polygon_length()
    };
    let mut suspects = Vec::new();
    for (index, strand) in scene
        .strands
        .iter()
        .enumerate()
        .filter(|(i, strand)| is_thin(strand) && !flats[*i].segments.is_empty())
    {
        let (outline, at) = (&scene.outlines[strand.owner], flats[index].points[0]);
        let reach = 2.0 * outline.tolerance * outline.stretch();
        let mut others = edges.near(Rect::from_center_size(at, (2.0 * reach, 2.0 * reach)));
        others.retain(|other| other.polyline != index);
        others.sort_by_key(|other| other.polyline);
        for group in others.chunk_by(|a, b| a.polyline == b.polyline).take(8) {
            let owner = scene.strands[group[0].polyline].owner;
            let inside = |contour: &Contour, point: Point| {
                let other = &scene.outlines[owner];
                let polygon = sample::flatten(&contour.cubics(), FLATNESS * other.tolerance)
                    .unwrap_or_default();
                winding(&polygon, other.to_scene.inverse() * point)
            };
            let source = &scene.outlines[owner].contour;
            let has_swapped = || {
                let now = scene.contour(owner);
                inside(source, outline.to_scene * strand.source.start())
                    != inside(now.as_ref().unwrap_or(source), at)
            };
            if source.is_closed() && has_swapped() {
                suspects.extend(group.iter().map(|&other| {
                    [
                        EdgeId {
                            polyline: index,
                            edge: 0,
                        },
                        other,
                    ]
                }));
            }
        }
    }
    suspects
}
