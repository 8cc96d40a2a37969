//! The bare curves in a file that was written from scratch, read with none of the library's readers.

use bezfit::Contour;
use bezfit::kurbo::{BezPath, Point};
use serde_json::Value;

use crate::support::{json, shapes, text};

fn items(list: &Value) -> &[Value] {
    list.as_array().unwrap()
}

/// The contours of each shape in a JSON file.
pub(crate) fn in_json(bytes: &[u8]) -> Vec<Vec<Contour>> {
    let shape = |shape: &Value| {
        let mut path = BezPath::new();
        for contour in items(&shape["contours"]) {
            add_contour(contour, &mut path);
        }
        Contour::from_path(&path)
    };
    items(&json(bytes)["shapes"]).iter().map(shape).collect()
}

fn add_contour(contour: &Value, path: &mut BezPath) {
    let point = |pair: &Value| Point::new(pair[0].as_f64().unwrap(), pair[1].as_f64().unwrap());
    path.move_to(point(&contour["segments"][0][0]));
    for segment in items(&contour["segments"]) {
        match &items(segment)[1..] {
            [end] => path.line_to(point(end)),
            [control, end] => path.quad_to(point(control), point(end)),
            [first, second, end] => path.curve_to(point(first), point(second), point(end)),
            _ => panic!("{segment} is no segment"),
        }
    }
    if contour["closed"] == true {
        path.close_path();
    }
}

/// The contours of each path in an SVG file, in the path's own coordinates.
pub(crate) fn in_path_data(bytes: &[u8]) -> Vec<Vec<Contour>> {
    let document = roxmltree::Document::parse(text(bytes)).unwrap();
    let data = document
        .descendants()
        .filter_map(|node| node.attribute("d"));
    data.map(|data| Contour::from_path(&shapes::path(data)))
        .collect()
}
