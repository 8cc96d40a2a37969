//! A flat drawing as an SVG file, so that a browser can show what it paints.

use crate::base::picture::{Picture, Stage};
use crate::formats::flat::drawing::{Drawing, Shape};
use crate::formats::flat::markup::path_data;
use crate::formats::flat::paint::Paint;

pub(crate) fn picture(drawing: &Drawing, stage: Stage) -> Picture {
    let mut canvas = Canvas::default();
    for (index, clip) in drawing.clips.iter().enumerate() {
        canvas.markup += &format!(r#"<clipPath id="c{index}">"#);
        for part in clip {
            canvas.add(part);
        }
        canvas.markup += "</clipPath>";
    }
    for shape in &drawing.shapes {
        for clip in &shape.clips {
            canvas.markup += &format!(r#"<g clip-path="url(#c{clip})">"#);
        }
        canvas.add(shape);
        canvas.markup += &"</g>".repeat(shape.clips.len());
    }
    let markup = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {} {}"><g transform="{}">{}{}</g></svg>"#,
        stage.size.width,
        stage.size.height,
        matrix(stage.to_pixels),
        canvas.gradients.concat(),
        canvas.markup
    );
    Picture { markup, stage }
}

fn matrix(map: kurbo::Affine) -> String {
    format!(
        "matrix({})",
        map.as_coeffs().map(|value| value.to_string()).join(" ")
    )
}

#[derive(Default)]
struct Canvas {
    gradients: Vec<String>,
    markup: String,
}

impl Canvas {
    fn add(&mut self, shape: &Shape) {
        let mut attributes = match &shape.fill {
            Some(fill) => format!(
                r#"{} fill-rule="{rule}" clip-rule="{rule}""#,
                self.paint("fill", &fill.paint),
                rule = fill.rule()
            ),
            None => r#"fill="none""#.to_owned(),
        };
        if let Some(stroke) = &shape.stroke {
            let nib = stroke.nib();
            attributes += &format!(
                r#" {} stroke-width="{}" stroke-linecap="{}" stroke-linejoin="{}" stroke-miterlimit="{}""#,
                self.paint("stroke", &stroke.paint),
                nib.width,
                stroke.cap_name(),
                stroke.join_name(),
                nib.miter_limit
            );
        }
        self.markup += &format!(
            r#"<path {attributes} d="{}"/>"#,
            path_data(shape.outlines())
        );
    }

    /// The attributes that give `property` a paint.
    fn paint(&mut self, property: &str, paint: &Paint) -> String {
        let gradient = match paint {
            Paint::Solid(colour) => {
                return format!(
                    r#"{property}="{}" {property}-opacity="{}""#,
                    colour.hex(),
                    colour.opacity()
                );
            }
            Paint::Gradient(gradient) => gradient,
        };
        let id = self.gradients.len();
        let (element, geometry) = match gradient.focus {
            Some(focus) => (
                "radialGradient",
                format!(r#"cx="0" cy="0" r="1" fx="{}" fy="{}""#, focus.x, focus.y),
            ),
            None => ("linearGradient", r#"x2="1""#.to_owned()),
        };
        let mut markup = format!(
            r#"<{element} id="g{id}" {geometry} gradientUnits="userSpaceOnUse" gradientTransform="{}" spreadMethod="{}" color-interpolation="{}">"#,
            matrix(gradient.map),
            gradient.spread.name(),
            if gradient.is_linear_light {
                "linearRGB"
            } else {
                "sRGB"
            }
        );
        for stop in &gradient.stops {
            markup += &format!(
                r#"<stop offset="{}" stop-color="{}" stop-opacity="{}"/>"#,
                stop.offset,
                stop.colour.hex(),
                stop.colour.opacity()
            );
        }
        self.gradients.push(format!("{markup}</{element}>"));
        format!(r#"{property}="url(#g{id})""#)
    }
}
