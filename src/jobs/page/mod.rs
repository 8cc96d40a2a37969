//! The comparison page: one HTML file that needs nothing else.
//!
//! All that comes from the input reaches the page as JSON. Its script shows names as text, and drawings
//! as images, in which a browser runs no script and fetches nothing.

use kurbo::{Affine, PathEl, Point, Rect, Shape as _};
use rayon::prelude::*;
use serde_json::{Value, json};

use crate::base::picture::Picture;
use crate::geometry::circular;
use crate::geometry::contour::Contour;
use crate::geometry::decimal::Decimals;
use crate::geometry::subpath::Subpath;
use crate::jobs::comparison::Comparison;
use crate::jobs::comparison::shape::ShapeComparison;

const TEMPLATE: &str = include_str!("page.html");
// The playground is built from these three too.
const VIEWER: &str = include_str!("viewer.html");
const STYLE: &str = include_str!("viewer.css");
const SCRIPT: &str = include_str!("viewer.js");

/// Browsers draw in single precision, so every row is moved and scaled to a box of this side.
const ROW_SIDE: f64 = 1000.0;
/// Coordinates in that box are rounded to one part in this many of a unit.
const ROW_GRID: f64 = 100.0;
/// A row that is a single point is scaled as if it were this large.
const LEAST_SIDE: f64 = 1e-30;

/// A page that shows some named comparisons, before and after, both painted and as outlines.
///
/// It has a row for each glyph of a font and each shape of a lone drawing, and one for each whole drawing.
pub fn comparison_page(files: &[(String, Comparison)]) -> Vec<u8> {
    // With no `<` in it, the data can neither end its element nor open a comment.
    let data = viewer_data(files).replace('<', "\\u003c");
    TEMPLATE
        .replace("/* style */", STYLE)
        .replace("<!-- viewer -->", VIEWER)
        .replace("/* script */", SCRIPT)
        .replacen("/* data */", &data, 1)
        .into_bytes()
}

/// What the viewer shows, as JSON.
pub(crate) fn viewer_data(files: &[(String, Comparison)]) -> String {
    let mut rows = Vec::new();
    let mut images = Vec::new();
    for (file, (name, comparison)) in files.iter().enumerate() {
        images.push(
            comparison
                .pictures
                .each_ref()
                .map(|picture| picture.as_ref().map(image)),
        );
        let shapes: Vec<&ShapeComparison> = comparison
            .shapes
            .iter()
            .filter(|shape| !shape.before.is_empty())
            .collect();
        if !comparison.is_font {
            let shown = comparison.pictures[0].as_ref().map(shown_box);
            let frame = RowBox::round(shown.unwrap_or_else(|| source_box(&shapes)), false);
            rows.push(row(name, &shapes, file, comparison, frame));
        }
        if comparison.is_font || files.len() == 1 && shapes.len() > 1 {
            let suffix = if files.len() > 1 {
                format!(" in {name}")
            } else {
                String::new()
            };
            let own_row = |shape: &&ShapeComparison| {
                let frame = RowBox::round(source_box(&[shape]), comparison.is_font);
                row(
                    &format!("{}{suffix}", shape.name),
                    &[shape],
                    file,
                    comparison,
                    frame,
                )
            };
            rows.par_extend(shapes.par_iter().map(own_row));
        }
    }
    let title = match files {
        [(name, _)] => name.clone(),
        _ => format!("{} files", files.len()),
    };
    format!(
        "{{\"title\":{},\"images\":{},\"rows\":[{}]}}",
        Value::from(title),
        json!(images),
        rows.join(",\n")
    )
}

fn image(picture: &Picture) -> Value {
    json!({
        "markup": picture.markup,
        "width": picture.stage.size.width,
        "height": picture.stage.size.height,
        "toUnits": picture.stage.to_pixels.inverse().as_coeffs(),
    })
}

/// The part of the plane that a picture shows.
fn shown_box(picture: &Picture) -> Rect {
    picture
        .stage
        .to_pixels
        .inverse()
        .transform_rect_bbox(picture.stage.size.to_rect())
}

/// The box round some shapes as they were before.
fn source_box(shapes: &[&ShapeComparison]) -> Rect {
    let contours = shapes.iter().flat_map(|shape| &shape.before);
    let drawn = contours.filter(|contour| !contour.segments().is_empty());
    let boxes = drawn.map(|contour| contour.to_path().bounding_box());
    boxes.reduce(|a, b| a.union(b)).unwrap_or(Rect::ZERO)
}

/// Where a row's points go on the page.
#[derive(Clone, Copy)]
struct RowBox {
    centre: Point,
    scale: f64,
    is_y_up: bool,
}

impl RowBox {
    fn round(bounds: Rect, is_y_up: bool) -> Self {
        Self {
            centre: bounds.center(),
            scale: ROW_SIDE / bounds.size().max_side().max(LEAST_SIDE),
            is_y_up,
        }
    }

    fn map(self) -> Affine {
        let down = if self.is_y_up {
            -self.scale
        } else {
            self.scale
        };
        Affine::translate(-self.centre.to_vec2()).then_scale_non_uniform(self.scale, down)
    }

    fn place(self, point: Point) -> [f64; 2] {
        let offset = (point - self.centre) * self.scale;
        let down = if self.is_y_up { -offset.y } else { offset.y };
        // Adding zero turns −0 into 0.
        [offset.x, down].map(|value| (value * ROW_GRID).round() / ROW_GRID + 0.0)
    }
}

fn row(
    name: &str,
    shapes: &[&ShapeComparison],
    file: usize,
    comparison: &Comparison,
    frame: RowBox,
) -> String {
    let before: Vec<&Contour> = shapes.iter().flat_map(|shape| &shape.before).collect();
    let after: Vec<&Contour> = shapes.iter().flat_map(|shape| &shape.after).collect();

    let bounded = shapes.iter().filter(|shape| shape.is_bounded);
    let worst = bounded.max_by(|a, b| a.distance.total_cmp(&b.distance));
    let unbounded = shapes.iter().filter(|shape| !shape.is_bounded).count();
    let name = match unbounded {
        0 => name.to_owned(),
        _ if shapes.len() == 1 => format!("{name} (no bound is proved)"),
        _ => format!("{name} (no bound is proved for {unbounded} of its shapes)"),
    };
    let row = json!({
        "name": name,
        "file": file,
        "frame": frame.map().as_coeffs(),
        "before": side(&before, frame),
        "after": side(&after, frame),
        "distance": worst.map_or(0.0, |shape| shape.distance),
        "tolerance": comparison.tolerance,
        "spot": worst.and_then(|shape| shape.worst_spot()).map(|spot| frame.place(spot)),
    });
    row.to_string()
}

fn side(contours: &[&Contour], frame: RowBox) -> Value {
    let segments: usize = contours
        .iter()
        .map(|contour| circular::count_commands(contour))
        .sum();
    json!({ "segments": segments, "path": path_data(contours, frame) })
}

/// A comparison has an arc as many tiny cubics. A page needs only about one to a quarter turn.
fn with_few_nodes(contour: &Contour) -> Contour {
    /// A radius keeps about this share of its contour's size, which is far below a pixel at any zoom.
    const PRECISION: f64 = 1e-9;
    let finest = Decimals::at_most(PRECISION * contour.control_box().size().max_side());
    Subpath::with_arcs(contour, finest, finest, circular::ArcBreaks::Nowhere)
        .contour(f64::INFINITY)
        .into_outline()
}

fn path_data(contours: &[&Contour], frame: RowBox) -> String {
    let mut data = String::new();
    for element in contours
        .iter()
        .flat_map(|contour| with_few_nodes(contour).to_path())
    {
        let (letter, points) = match element {
            PathEl::MoveTo(to) => ('M', vec![to]),
            PathEl::LineTo(to) => ('L', vec![to]),
            PathEl::QuadTo(control, to) => ('Q', vec![control, to]),
            PathEl::CurveTo(first, second, to) => ('C', vec![first, second, to]),
            PathEl::ClosePath => ('Z', Vec::new()),
        };
        let numbers = points.into_iter().flat_map(|point| frame.place(point));
        let numbers: Vec<String> = numbers.map(|number| number.to_string()).collect();
        data.push(letter);
        data += &numbers.join(" ");
    }
    data
}
