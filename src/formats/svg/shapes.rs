//! The geometry of each kind of shape element.

use kurbo::{Point, Rect, Size, Vec2};
use roxmltree::Node;

use crate::base::report::Reason;
use crate::formats::svg::data;
use crate::formats::svg::document::{attribute, name};
use crate::formats::svg::viewport::length;
use crate::geometry::subpath::{Arc, PathCommand, Subpath};

/// The attributes that give an element its geometry. Any element but a shape has none.
pub(super) fn geometry_attributes(element: &str) -> &'static [&'static str] {
    match element {
        "path" => &["d"],
        "polyline" | "polygon" => &["points"],
        "line" => &["x1", "y1", "x2", "y2"],
        "circle" => &["cx", "cy", "r"],
        "ellipse" => &["cx", "cy", "rx", "ry"],
        "rect" => &["x", "y", "width", "height", "rx", "ry"],
        _ => &[],
    }
}

pub(super) struct Geometry {
    pub(super) subpaths: Vec<Subpath>,
    /// Why the subpaths are not the whole story, if they are not.
    pub(super) flaw: Option<Reason>,
}

impl Geometry {
    /// The box round the shape, unless it is empty.
    pub(super) fn bounds(&self) -> Option<Rect> {
        let boxes = self.subpaths.iter().flat_map(|subpath| {
            let contour = subpath.contour(f64::INFINITY).into_outline();
            contour
                .segments()
                .iter()
                .map(kurbo::ParamCurveExtrema::bounding_box)
                .reduce(|a, b| a.union(b))
        });
        boxes.reduce(|a, b| a.union(b))
    }
}

/// An element's geometry. Percentages are of `viewport`, if that is known.
pub(super) fn geometry(node: Node<'_, '_>, viewport: Option<Size>) -> Geometry {
    let (subpaths, is_sound) = match name(node) {
        "path" => data::parse(attribute(node, "d").unwrap_or_default()),
        element @ ("polyline" | "polygon") => {
            match attribute(node, "points").unwrap_or_default().trim() {
                "" => (Vec::new(), true),
                points => {
                    let (subpaths, is_sound) = data::parse(&format!(
                        "M{points}{}",
                        if element == "polygon" { "z" } else { "" }
                    ));
                    (
                        subpaths,
                        is_sound
                            && !points.contains(|c: char| {
                                c.is_alphabetic() && !c.eq_ignore_ascii_case(&'e')
                            }),
                    )
                }
            }
        }
        _ => {
            let subpath = basic_shape(node, viewport);
            return Geometry {
                flaw: subpath.is_none().then_some(Reason::UnknownScale),
                subpaths: subpath.into_iter().flatten().collect(),
            };
        }
    };
    Geometry {
        subpaths,
        flaw: (!is_sound).then_some(Reason::BrokenData),
    }
}

/// The path that SVG 2 gives for a basic shape. The outer `None` is for lengths that cannot be resolved.
fn basic_shape(node: Node<'_, '_>, viewport: Option<Size>) -> Option<Option<Subpath>> {
    let given = |name: &str| {
        let whole = viewport.map(|size| match name {
            "r" => size.to_vec2().hypot() / std::f64::consts::SQRT_2,
            _ if name.contains('x') || name == "width" => size.width,
            _ => size.height,
        });
        attribute(node, name)
            .filter(|&value| value != "auto")
            .map_or(Some(None), |value| length(value, whole).map(Some))
    };
    let point = |x: &str, y: &str| {
        Some(Point::new(
            given(x)?.unwrap_or(0.0),
            given(y)?.unwrap_or(0.0),
        ))
    };
    let radii = |x: &str, y: &str| {
        let (x, y) = (
            given(x)?.filter(|&r| r >= 0.0),
            given(y)?.filter(|&r| r >= 0.0),
        );
        Some(Vec2::new(x.or(y).unwrap_or(0.0), y.or(x).unwrap_or(0.0)))
    };
    Some(match name(node) {
        "line" => Some(Subpath {
            commands: vec![PathCommand::Line(point("x2", "y2")?)],
            ..Subpath::at(point("x1", "y1")?)
        }),
        "circle" => ellipse(point("cx", "cy")?, radii("r", "r")?),
        "ellipse" => ellipse(point("cx", "cy")?, radii("rx", "ry")?),
        _ => rectangle(
            point("x", "y")?,
            point("width", "height")?.to_vec2(),
            radii("rx", "ry")?,
        ),
    })
}

fn quarter(radii: Vec2, end: Point) -> PathCommand {
    PathCommand::Arc(
        Arc {
            radii,
            degrees: 0.0,
            is_large: false,
            sweeps: true,
        },
        end,
    )
}

fn ellipse(centre: Point, radii: Vec2) -> Option<Subpath> {
    let ends = [
        (0.0, radii.y),
        (-radii.x, 0.0),
        (0.0, -radii.y),
        (radii.x, 0.0),
    ]
    .map(|offset| centre + Vec2::from(offset));
    (radii.x > 0.0 && radii.y > 0.0).then(|| Subpath {
        start: ends[3],
        commands: ends.map(|end| quarter(radii, end)).into(),
        is_closed: true,
    })
}

fn rectangle(origin: Point, size: Vec2, radii: Vec2) -> Option<Subpath> {
    let radii = if radii.x > 0.0 && radii.y > 0.0 {
        Vec2::new(radii.x.min(size.x / 2.0), radii.y.min(size.y / 2.0))
    } else {
        Vec2::ZERO
    };
    let (inner, at) = (size - radii, |x: f64, y: f64| origin + Vec2::new(x, y));
    let mut subpath = Subpath {
        is_closed: true,
        ..Subpath::at(at(radii.x, 0.0))
    };
    let sides = [
        [at(inner.x, 0.0), at(size.x, radii.y)],
        [at(size.x, inner.y), at(inner.x, size.y)],
        [at(radii.x, size.y), at(0.0, inner.y)],
        [at(0.0, radii.y), subpath.start],
    ];
    for [line_end, corner_end] in sides {
        subpath
            .commands
            .extend((line_end != subpath.end()).then_some(PathCommand::Line(line_end)));
        subpath
            .commands
            .extend((corner_end != line_end).then(|| quarter(radii, corner_end)));
    }
    (size.x > 0.0 && size.y > 0.0).then_some(subpath)
}
