//! Each border of the map as a polyline, which ends on its junctions.

use foldhash::HashMap;
use kurbo::Point;
use rayon::prelude::*;

use crate::edges::corners::{self, Sighting};
use crate::edges::cracks::{Border, Map, corner};
use crate::edges::labels::Labelled;
use crate::edges::palette::Label;
use crate::edges::polyline::strays;
use crate::edges::spacing::{thinned, with_bends_rounded};
use crate::edges::{coverage, ends, junctions};

#[derive(Clone, Debug)]
pub(super) struct Edge {
    /// A ring does not repeat its first point.
    pub(super) points: Vec<Point>,
    /// As few of them as the fitter needs.
    pub(super) sparse: Vec<Point>,
    /// How far they stray from what was drawn, in pixels. It is about their standard deviation.
    pub(super) noise: f64,
}

/// The borders of an image with no antialiasing, which go round its pixels.
pub(super) fn staircases(map: &Map) -> Vec<Edge> {
    /// A fifth of the step, as for the pixel of any trace.
    const NOISE: f64 = 0.2;
    let staircase = |border: &Border| {
        let mut points: Vec<Point> = border
            .cracks
            .iter()
            .map(|crack| corner(crack.from))
            .collect();
        points.extend(
            border
                .cracks
                .last()
                .filter(|_| !border.is_ring)
                .map(|last| corner(last.to())),
        );
        Edge {
            sparse: points.clone(),
            points,
            noise: NOISE,
        }
    };
    map.borders.iter().map(staircase).collect()
}

/// The borders of an antialiased image, to a small part of a pixel.
pub(super) fn edges(image: &Labelled, map: &Map) -> Vec<Edge> {
    let points: Vec<Vec<Point>> = map
        .borders
        .par_iter()
        .map(|border| coverage::points(image, border))
        .collect();
    let noises = noises(image, map, &points);
    let restored = |(border, points): (&Border, Vec<Point>)| {
        let colours = colours(image, border);
        let noise = noises[&in_order(colours)];
        let sighting = Sighting {
            image,
            colours,
            noise,
        };
        let vertices = corners::restored(&points, border.is_ring, sighting);
        let vertices = ends::squared(vertices, border.is_ring, sighting);
        let vertices = with_bends_rounded(
            &with_bends_rounded(&vertices, border.is_ring),
            border.is_ring,
        );
        (vertices.iter().map(|vertex| vertex.at).collect(), noise)
    };
    let (mut points, noises): (Vec<Vec<Point>>, Vec<f64>) =
        map.borders.par_iter().zip(points).map(restored).unzip();
    junctions::add(image, map, &mut points, &noises);
    let edge = |(points, noise): (Vec<Point>, f64)| Edge {
        sparse: thinned(&points, noise),
        points,
        noise,
    };
    points.into_iter().zip(noises).map(edge).collect()
}

/// The two colours on the left and the right of a border.
fn colours(image: &Labelled, border: &Border) -> [Label; 2] {
    let crack = border.cracks[border.cracks.len() / 2];
    [crack.left(), crack.right()].map(|place| image.label(place))
}

fn in_order([a, b]: [Label; 2]) -> [Label; 2] {
    [a.min(b), a.max(b)]
}

/// What the points of some edges show of their noise.
#[derive(Default)]
struct Scatter {
    strays: Vec<f64>,
    count: usize,
    /// How many lie on the sides of pixels, as all do in a staircase.
    on_grid: usize,
}

impl Scatter {
    fn add(&mut self, points: &[Point]) {
        let is_on_grid = |point: &&Point| {
            [point.x, point.y]
                .iter()
                .any(|value| (value - value.round()).abs() < 0.1)
        };
        self.on_grid += points.iter().filter(is_on_grid).count();
        self.count += points.len();
        // An edge along a row of pixels errs alike all the way, and so shows nothing.
        self.strays
            .extend(strays(points).filter(|&stray| stray > 1e-3));
    }

    /// The noise, where that of the pixels is `from_grain` of the contrast between the two colours.
    fn noise(mut self, from_grain: f64) -> f64 {
        /// Renderers themselves place an edge no better than this, and stairs no worse than this.
        const LEAST: f64 = 0.04;
        const MOST: f64 = 0.3;
        /// Fewer strays than this are mostly those of corners.
        const FEWEST: usize = 40;
        /// A point is the sum of about five pixels.
        const SUMMED: f64 = 2.2;
        let expected = (SUMMED * from_grain).clamp(LEAST, MOST);
        if self.strays.len() < FEWEST {
            return expected;
        }
        // Corners stray most, so a low quantile stands for the deviation, which is this many times that.
        const IN_QUANTILES: f64 = 1.3;
        let index = self.strays.len() * 3 / 10;
        let measured = IN_QUANTILES * *self.strays.select_nth_unstable_by(index, f64::total_cmp).1;
        // Fine detail strays from a smooth curve too. Only stairs are noise that the grain does not explain.
        let is_stairs = 3 * self.on_grid > 2 * self.count;
        let most = if is_stairs {
            MOST
        } else {
            (1.7 * SUMMED * from_grain).clamp(1.25 * LEAST, MOST)
        };
        measured.min(most).max(expected)
    }
}

/// The noise of the edges between each two colours. It is the larger, the less they differ.
fn noises(image: &Labelled, map: &Map, points: &[Vec<Point>]) -> HashMap<[Label; 2], f64> {
    let mut scatters: HashMap<[Label; 2], Scatter> = HashMap::default();
    for (border, points) in map.borders.iter().zip(points) {
        scatters
            .entry(in_order(colours(image, border)))
            .or_default()
            .add(points);
    }
    let noise = |([a, b], scatter): ([Label; 2], Scatter)| {
        let contrast = image.palette.tone(a).distance(image.palette.tone(b));
        // Even a clean pixel is rounded to a whole level.
        (
            [a, b],
            scatter.noise(f64::from((0.5 + image.quality.grain) / contrast.max(1.0))),
        )
    };
    scatters.into_iter().map(noise).collect()
}
