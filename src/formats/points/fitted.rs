//! A curve fitted to points, and the files that it can become.

use kurbo::{Point, Rect};
use rayon::prelude::*;
use serde_json::json;

use crate::base::report::Report;
use crate::formats::flat::drawing::{Drawing, Shape};
use crate::formats::flat::{CurveFormat, json, markup};
use crate::geometry::contour::Contour;
use crate::geometry::crossing::EdgeTree;
use crate::geometry::cubic;
use crate::geometry::nearest::nearest_on_cubic;
use crate::proof::certified::Certified;

/// The result of [`fit`](super::fit). Distances are in the data's own units.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fitted {
    /// The curve, as it is written.
    pub contour: Contour,
    /// The root mean square of the distances from the points to the curve.
    pub rms_error: f64,
    /// The largest of those distances.
    pub largest_error: f64,
    /// The counts, and the bound on the Fréchet distance from the polyline through the points. Where no
    /// tolerance was the goal, its tolerance is that bound.
    pub report: Report,
    pub(super) points: Vec<Point>,
    proof: Certified<Contour>,
}

impl Fitted {
    pub(super) fn new(points: &[Point], proof: Certified<Contour>, report: Report) -> Self {
        let contour = proof.outline().clone();
        let curves = contour.cubics();
        let diagonals: Vec<[Point; 2]> = curves
            .iter()
            .map(cubic::hull_box)
            .map(|hull| [hull.origin(), Point::new(hull.x1, hull.y1)])
            .collect();
        let tree = EdgeTree::new(diagonals.iter().map(|diagonal| &diagonal[..]).collect());
        // No point is further from the curve than the bound.
        let reach = 2.001 * report.bound + 1e-12 * contour.magnitude();
        let error = |&point: &Point| {
            let near = tree
                .near(Rect::from_center_size(point, (reach, reach)))
                .into_iter();
            near.map(|edge| nearest_on_cubic(curves[edge.polyline], point).distance)
                .fold(report.bound, f64::min)
        };
        let errors: Vec<f64> = points.par_iter().map(error).collect();
        let rms_error =
            (errors.iter().map(|error| error * error).sum::<f64>() / errors.len() as f64).sqrt();
        Self {
            contour,
            rms_error,
            largest_error: errors.into_iter().fold(0.0, f64::max),
            report,
            points: points.to_vec(),
            proof,
        }
    }

    /// The curve as a file, in the data's own coordinates. In SVG, y therefore points down.
    pub fn write(&self, format: CurveFormat) -> Vec<u8> {
        if format == CurveFormat::Json {
            let drawing = Drawing {
                shapes: vec![Shape {
                    contours: vec![self.proof.clone()],
                    ..Shape::default()
                }],
                ..Drawing::default()
            };
            return json::write(
                &drawing,
                json!({ "rms_error": self.rms_error, "largest_error": self.largest_error, "bound": self.report.bound }),
            );
        }
        let bounds = kurbo::Shape::bounding_box(&self.contour.to_path());
        let pen = 10f64.powf((bounds.size().max_side() / 1000.0).log10().round()) * 3.0;
        let paint = format!(
            "fill=\"none\" stroke=\"#000\" stroke-width=\"{pen:.0e}\" stroke-linecap=\"round\" stroke-linejoin=\"round\""
        );
        markup::document(
            bounds.inflate(4.0 * pen, 4.0 * pen),
            &format!(
                "<path {paint} d=\"{}\"/>\n",
                markup::path_data([self.proof.outline()])
            ),
        )
    }
}
