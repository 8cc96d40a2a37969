//! Neighbouring shapes of a trace agree where the artist made them agree, and nowhere else.

use bezfit::kurbo::{Affine, Rect, Shape};
use bezfit::{Contour, is_within, svg};

use crate::support::pictures::contours;
use crate::support::{shapes, within};

fn circle(x: f64, y: f64, radius: f64) -> String {
    let [left, right] = [x - radius, x + radius];
    format!("M{left} {y}A{radius} {radius} 0 0 1 {right} {y}A{radius} {radius} 0 0 1 {left} {y}Z")
}

fn refit(sources: &[Contour]) -> Vec<Contour> {
    let data: String = sources
        .iter()
        .map(|source| source.to_path().to_svg())
        .collect();
    let file = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 256 256"><path fill-rule="evenodd" d="{data}"/></svg>"#
    );
    contours(&svg::simplify(file.as_bytes(), &within(1.0)).unwrap().bytes)
}

fn bounds(contour: &Contour) -> Rect {
    contour.to_path().bounding_box()
}

/// A renderer's cubics for an arc are this far off it.
const READING: f64 = 0.03;

#[test]
fn a_ring_and_its_hole_have_one_centre() {
    let ring = refit(&[60.0, 12.0].map(|radius| shapes::staircase(&circle(120.3, 110.6, radius))));
    let [outer, hole] = [&ring[0], &ring[1]].map(|contour| bounds(contour).center());
    assert!(outer.distance(hole) < READING, "{outer} {hole}");
}

#[test]
fn dots_in_a_row_are_one_dot_on_one_line() {
    let dots =
        refit(&[40.0, 90.25, 140.5, 190.75].map(|x| shapes::staircase(&circle(x, 60.3, 11.4))));
    let first = bounds(&dots[0]);
    for dot in dots.iter().map(bounds) {
        assert!(
            (dot.y0 - first.y0).abs() + (dot.y1 - first.y1).abs() < READING,
            "{dot} {first}"
        );
    }
}

#[test]
fn a_shape_and_its_mirror_image_are_drawn_alike() {
    let wing = shapes::contour("M20.2 40H90A15 15 0 0 1 105 55V120L60 100A60 60 0 0 1 20.2 40Z");
    let flip = |axis: f64| Affine::new([-1.0, 0.0, 0.0, 1.0, 2.0 * axis, 0.0]);
    let other = wing.transformed(flip(128.15)).reversed();
    let pair = refit(&[wing, other].map(|shape| shapes::staircase(&shape.to_path().to_svg())));
    let axis = bounds(&pair[0]).union(bounds(&pair[1])).center().x;
    let mirrored = pair[0].transformed(flip(axis)).reversed();
    assert!(is_within(&mirrored, &pair[1], READING));
}

#[test]
fn the_dots_of_an_exact_halftone_keep_their_sizes() {
    let radii = [10.0, 10.4, 10.8, 11.2];
    let dot = |radius: f64| shapes::flattened(&circle(radius * 100.0 - 950.0, 50.0, radius), 1.0);
    for (dot, radius) in refit(&radii.map(dot)).iter().zip(radii) {
        assert!(
            (bounds(dot).width() / 2.0 - radius).abs() < 0.11,
            "{radius}"
        );
    }
}
