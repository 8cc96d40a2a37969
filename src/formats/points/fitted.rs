//! A curve fitted to points, and the files that it can become.

use kurbo::{Point, Rect};
use rayon::prelude::*;
use serde_json::json;

use crate::base::math::{log10, pow};
use crate::base::report::Report;
use crate::formats::flat::accounted::Accounted;
use crate::formats::flat::drawing::{Drawing, Shape};
use crate::formats::flat::{CurveFormat, json, markup};
use crate::geometry::contour::Contour;
use crate::geometry::crossing::EdgeTree;
use crate::geometry::cubic;
use crate::geometry::nearest::nearest_on_cubic;
use crate::geometry::sample::Polyline;
use crate::proof::measured::Measured;

/// The search for a point's nearest segment goes this much further than it has to, for rounding: a share
/// of the bound, and one of the largest coordinate.
const BOUND_SLACK: f64 = 1.0005;
const COORDINATE_SLACK: f64 = 1e-12;
/// The SVG file's pen is three times the power of ten that is nearest to one part in this many of its size.
const PEN_PARTS: f64 = 1000.0;
/// Its margin, in widths of that pen.
const MARGIN_PENS: f64 = 4.0;

/// The result of [`fit`](crate::points::fit). Distances are in the data's own units.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fitted {
    /// The curve, as it is written. Of several strokes, it is the first of the [contours](Self::contours).
    pub contour: Contour,
    /// The root mean square of the distances from the points to the curve.
    pub rms_error: f64,
    /// The largest of those distances.
    pub largest_error: f64,
    /// The counts, and the bound on the Fréchet distance from the polyline through the points. Where no
    /// tolerance was the goal, its tolerance is that bound.
    pub report: Report,
    pub(super) points: Vec<Point>,
    /// One shape, with a contour for each stroke.
    curves: Accounted,
}

impl Fitted {
    /// There is a proof for each stroke that has points, and at least one.
    pub(super) fn new(
        strokes: &[&[Point]],
        proofs: Vec<Measured<Contour>>,
        mut report: Report,
    ) -> Self {
        let with_points = strokes.iter().filter(|points| !points.is_empty());
        let errors: Vec<f64> = with_points
            .zip(&proofs)
            .flat_map(|(points, proof)| errors(points, proof))
            .collect();
        let squares: f64 = errors.iter().map(|error| error * error).sum();
        let rms_error = (squares / errors.len() as f64).sqrt();
        let contour = proofs[0].outline().clone();
        let curve = Shape {
            contours: proofs,
            subject: "the curve".into(),
            ..Shape::default()
        };
        let drawing = Drawing {
            shapes: vec![curve],
            ..Drawing::default()
        };
        Self {
            contour,
            curves: Accounted::new(drawing, "the precision of the numbers", &mut report),
            rms_error,
            largest_error: errors.into_iter().fold(0.0, f64::max),
            report,
            points: strokes.concat(),
        }
    }

    /// The curve of each stroke, as it is written.
    pub fn contours(&self) -> impl Iterator<Item = &Contour> {
        self.curves
            .drawing()
            .shapes
            .iter()
            .flat_map(Shape::outlines)
    }

    /// The curve as a file, in the data's own coordinates. In SVG, y therefore points down.
    pub fn write(&self, format: CurveFormat) -> Vec<u8> {
        if format == CurveFormat::Json {
            let fields = json!({
                "rms_error": self.rms_error,
                "largest_error": self.largest_error,
                "bound": self.report.bound,
            });
            return json::write(&self.curves, fields);
        }
        let bounds = self
            .contours()
            .map(|contour| kurbo::Shape::bounding_box(&contour.to_path()))
            .reduce(|a, b| a.union(b))
            .unwrap_or_default();
        let pen = 3.0 * pow(10.0, log10(bounds.size().max_side() / PEN_PARTS).round());
        let paint = format!(
            "fill=\"none\" stroke=\"#000\" stroke-width=\"{pen:.0e}\" stroke-linecap=\"round\" stroke-linejoin=\"round\""
        );
        markup::document(
            bounds.inflate(MARGIN_PENS * pen, MARGIN_PENS * pen),
            &format!(
                "<path {paint} d=\"{}\"/>\n",
                markup::path_data(self.contours())
            ),
        )
    }
}

/// The distance from each point to the curve, which is never over the bound.
fn errors(points: &[Point], proof: &Measured<Contour>) -> Vec<f64> {
    let curves = proof.outline().cubics();
    let diagonal = |hull: Rect| Polyline {
        points: vec![hull.origin(), Point::new(hull.x1, hull.y1)],
        segments: vec![0],
    };
    let diagonals: Vec<Polyline> = curves.iter().map(cubic::hull_box).map(diagonal).collect();
    let tree = EdgeTree::over(&diagonals);
    let reach = BOUND_SLACK * proof.bound() + COORDINATE_SLACK * proof.outline().magnitude();
    let error = |&point: &Point| {
        let near = tree.near(Rect::from_points(point, point).inflate(reach, reach));
        let distances = near
            .into_iter()
            .map(|edge| nearest_on_cubic(curves[edge.polyline], point).distance);
        distances.fold(proof.bound(), f64::min)
    };
    points.par_iter().map(error).collect()
}
