//! Pieces of the SVG files that are written from scratch.

use kurbo::{PathSeg, Rect};

use crate::geometry::contour::{Contour, control_points};

/// Text from a user's file, made safe for XML content and attribute values.
pub(crate) fn escaped(text: &str) -> String {
    let escape = |c: char| match c {
        '&' | '<' | '>' | '"' | '\'' => format!("&#{};", u32::from(c)),
        _ if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') => '\u{fffd}'.into(),
        _ => c.into(),
    };
    text.chars().map(escape).collect()
}

/// Path data in absolute coordinates, with every digit that its numbers have.
pub(crate) fn path_data(contours: &[Contour]) -> String {
    let mut data = String::new();
    for contour in contours {
        data += &format!("M{} {}", contour.start().x, contour.start().y);
        for segment in contour.segments() {
            data.push(match segment {
                PathSeg::Line(_) => 'L',
                PathSeg::Quad(_) => 'Q',
                PathSeg::Cubic(_) => 'C',
            });
            data += &control_points(segment)
                .skip(1)
                .map(|point| format!("{} {}", point.x, point.y))
                .collect::<Vec<_>>()
                .join(" ");
        }
        data.extend(contour.is_closed().then_some('Z'));
    }
    data
}

pub(crate) fn document(view: Rect, body: &str) -> Vec<u8> {
    let [x, y, width, height] = [view.x0, view.y0, view.width(), view.height()]
        .map(|value| format!("{value:.11e}").parse().unwrap_or(value));
    format!("<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"{x} {y} {width} {height}\">\n{body}</svg>\n")
        .into_bytes()
}
