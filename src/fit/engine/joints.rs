//! Where a chain has its corners and its lines, which is for the [search](crate::fit::search) to say.

use kurbo::Affine;

use crate::fit::engine::sampled::Sampled;
use crate::fit::search::evidence::{Anchor, Closure, Evidence};
use crate::fit::search::prices::{Join, SearchTerms, SourceStyle};
use crate::fit::search::sample::Sample;
use crate::fit::search::search;

/// A corner, or an end of a line.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Joint {
    /// The length of the source up to it. Round a ring, it goes on counting.
    pub(crate) along: f64,
    pub(crate) join: Join,
    /// A line leaves it, and not a run of curves.
    pub(crate) starts_line: bool,
}

/// The joints of a source of which all within the tolerance is noise, such as a coast or a pen's stroke.
pub(super) fn searched(source: &Sampled, corner_angle: f64) -> Vec<Joint> {
    /// The search sees a polygon that is within this of the source, in tolerances.
    const WIDTH: f64 = 0.3;
    /// The source counts as having this noise, in tolerances.
    const NOISE: f64 = 1.0;
    /// A line that runs into a curve is only its flat spot if it is shorter than this, in tolerances.
    const SHORTEST_TANGENT: f64 = 25.0;
    let polygon = source.polygon(0, source.len() as isize, WIDTH);
    let vertex = |&index: &isize| Sample {
        along: source.along(index),
        ..Sample::vertex(
            (source.sample(index).to_vec2() / NOISE).to_point(),
            source.allowance(index),
        )
    };
    let vertices: Vec<Sample> = polygon.iter().map(vertex).collect();
    if vertices.len() < 2 + 2 * usize::from(source.is_ring) {
        return Vec::new();
    }
    let closure = if source.is_ring {
        Closure::Ring(Affine::IDENTITY)
    } else {
        Closure::Open([0, vertices.len() - 1].map(|end| Anchor::Pinned {
            at: vertices[end].at,
            cone: None,
        }))
    };
    let mut evidence = Evidence::of_polygon(&vertices, closure);
    let terms = SearchTerms {
        corner_angle,
        style: SourceStyle::Freehand,
        tilt: 0.0,
    };
    let pieces = search(&mut evidence, terms).map_or_else(Vec::new, |found| found.pieces);

    let along = |piece: usize| evidence.samples[pieces[piece].first].along;
    let is_line = |piece: usize| {
        let next = (piece + 1) % pieces.len();
        let length = (along(next) - along(piece)).rem_euclid(source.length());
        let is_cornered = pieces[piece].join == Join::Corner && pieces[next].join == Join::Corner;
        pieces[piece].kind.is_line() && (is_cornered || length >= SHORTEST_TANGENT)
    };
    let mut joints = Vec::new();
    for (index, piece) in pieces.iter().enumerate() {
        let starts_line = is_line(index);
        let follows_line = is_line((index + pieces.len() - 1) % pieces.len());
        if piece.join == Join::Corner || starts_line || follows_line {
            joints.push(Joint {
                along: along(index),
                join: piece.join,
                starts_line,
            });
        }
    }
    joints.sort_by(|a, b| a.along.total_cmp(&b.along));
    joints
}
