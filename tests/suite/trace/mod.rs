//! From an image to its drawing.

mod command;
mod files;
mod layers;
mod shapes;
mod spoilt;

use bezfit::{Options, Output, Traced, bitmap::Settings};

use crate::support::{bitmaps::Image, pictures::svg, text};

/// A drawing of 100 by 100 units on white.
fn on_white(body: &str) -> String {
    svg(&format!(
        r##"<rect width="100" height="100" fill="#fff"/>{body}"##
    ))
}

#[track_caller]
fn trace_with(image: &[u8], settings: &Settings) -> Output {
    let output = bezfit::bitmap::trace(image, &Options::default(), settings).unwrap();
    assert!(output.report.bound <= output.report.tolerance);
    output
}

#[track_caller]
fn trace(image: &[u8]) -> Output {
    trace_with(image, &Settings::default())
}

fn found(output: &Output) -> &Traced {
    output.report.traced.as_ref().unwrap()
}

/// The names of the elements that paint, in order.
fn elements(output: &Output) -> Vec<&str> {
    let names = text(&output.bytes)
        .split('<')
        .filter_map(|tag| tag.split(' ').next());
    names
        .filter(|name| ["path", "circle", "ellipse", "rect"].contains(name))
        .collect()
}

/// Some attributes of the last element of a name.
#[track_caller]
fn numbers<const COUNT: usize>(
    output: &Output,
    element: &str,
    names: [&str; COUNT],
) -> [f64; COUNT] {
    let file = text(&output.bytes);
    let (_, tag) = file
        .rsplit_once(&format!("<{element}"))
        .unwrap_or_else(|| panic!("no {element} in {file}"));
    names.map(|name| {
        tag.split(&format!(" {name}=\""))
            .nth(1)
            .unwrap()
            .split('"')
            .next()
            .unwrap()
            .parse()
            .unwrap()
    })
}

#[track_caller]
fn assert_near<const COUNT: usize>(found: [f64; COUNT], wanted: [f64; COUNT], slack: f64) {
    let is_near = found
        .iter()
        .zip(wanted)
        .all(|(found, wanted)| (found - wanted).abs() <= slack);
    assert!(is_near, "{found:?} is not within {slack} of {wanted:?}");
}

/// How far the edges of a result are from those of a drawing on average, in hundredths of its width.
fn drift(drawing: &str, output: &Output) -> f32 {
    const WIDTH: usize = 600;
    let [old, new] = [drawing.as_bytes(), &output.bytes].map(|file| Image::painted(file, WIDTH));
    let gap = |a: [f32; 4], b: [f32; 4]| {
        (0..4)
            .map(|channel| (a[channel] - b[channel]).abs())
            .fold(0.0, f32::max)
    };
    let (mut difference, mut edges) = (0.0, 0.0);
    for y in 0..old.height {
        for x in 0..WIDTH {
            // A colour that is a few levels off is no edge out of place.
            difference += (gap(old.at(x, y), new.at(x, y)) - 8.0).max(0.0);
            edges += gap(old.at(x, y), old.at(x + 1, y)).hypot(gap(old.at(x, y), old.at(x, y + 1)));
        }
    }
    difference / edges * 100.0 / WIDTH as f32
}
