//! The comparison page: one HTML file that needs nothing else.
//!
//! Only names and numbers from the input reach the page, as JSON that its script shows as text.

use bezfit::{
    Comparison, Contour, ShapeComparison,
    kurbo::{PathEl, Point, Rect, Shape},
};
use rayon::prelude::*;
use serde_json::{Value, json};

const TEMPLATE: &str = include_str!("page.html");
const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = include_str!("page.js");

pub(crate) struct File {
    pub(crate) name: String,
    pub(crate) tolerance: Option<f64>,
    pub(crate) comparison: Comparison,
}

/// A row for each glyph of a font and each shape of a lone drawing, and one for each whole drawing.
pub(crate) fn render(files: &[File]) -> Vec<u8> {
    let mut rows = Vec::new();
    for file in files {
        let shapes: Vec<&ShapeComparison> = file
            .comparison
            .shapes
            .iter()
            .filter(|shape| !shape.before.is_empty())
            .collect();
        if !file.comparison.is_font {
            rows.push(row(&file.name, &shapes, file));
        }
        if file.comparison.is_font || files.len() == 1 && shapes.len() > 1 {
            let suffix = if files.len() > 1 {
                format!(" in {}", file.name)
            } else {
                String::new()
            };
            rows.par_extend(
                shapes
                    .par_iter()
                    .map(|shape| row(&format!("{}{suffix}", shape.name), &[shape], file)),
            );
        }
    }
    let title = if let [only] = files {
        only.name.clone()
    } else {
        format!("{} files", files.len())
    };
    // With no `<` in it, the data can neither end its element nor open a comment.
    let data = format!(
        "{{\"title\":{},\"rows\":[{}]}}",
        Value::from(title),
        rows.join(",\n")
    )
    .replace('<', "\\u003c");
    TEMPLATE
        .replace("/* style */", STYLE)
        .replace("/* script */", SCRIPT)
        .replacen("/* data */", &data, 1)
        .into_bytes()
}

fn row(name: &str, shapes: &[&ShapeComparison], file: &File) -> String {
    let before: Vec<&Contour> = shapes.iter().flat_map(|shape| &shape.before).collect();
    let after: Vec<&Contour> = shapes.iter().flat_map(|shape| &shape.after).collect();
    let bounds = before
        .iter()
        .filter(|contour| !contour.segments().is_empty())
        .map(|contour| contour.to_path().bounding_box())
        .reduce(|a, b| a.union(b));
    let bounds = bounds.unwrap_or(Rect::ZERO);
    // Browsers draw in single precision, so every row is moved and scaled to a box of about 1000 units.
    let scale = 1000.0 / bounds.size().max_side().max(1e-30);
    let place = |point: Point| {
        let offset = (point - bounds.center()) * scale;
        [
            offset.x,
            if file.comparison.is_font {
                -offset.y
            } else {
                offset.y
            },
        ]
        .map(|value| (value * 100.0).round() / 100.0 + 0.0)
    };
    let worst = shapes
        .iter()
        .max_by(|a, b| a.distance.total_cmp(&b.distance));
    let side = |contours: &[&Contour]| json!({ "segments": contours.iter().map(|contour| contour.segments().len()).sum::<usize>(), "path": path_data(contours, place) });
    let spot = worst.and_then(|shape| shape.worst_spot()).map(place);
    json!({ "name": name, "before": side(&before), "after": side(&after), "distance": worst.map_or(0.0, |shape| shape.distance), "tolerance": file.tolerance, "spot": spot }).to_string()
}

fn path_data(contours: &[&Contour], place: impl Fn(Point) -> [f64; 2]) -> String {
    let command = |element: PathEl| {
        let (letter, points) = match element {
            PathEl::MoveTo(to) => ('M', vec![to]),
            PathEl::LineTo(to) => ('L', vec![to]),
            PathEl::QuadTo(control, to) => ('Q', vec![control, to]),
            PathEl::CurveTo(first, second, to) => ('C', vec![first, second, to]),
            PathEl::ClosePath => ('Z', Vec::new()),
        };
        format!(
            "{letter}{}",
            points
                .into_iter()
                .flat_map(&place)
                .map(|value| value.to_string())
                .collect::<Vec<_>>()
                .join(" ")
        )
    };
    contours
        .iter()
        .flat_map(|contour| contour.to_path())
        .map(command)
        .collect()
}
