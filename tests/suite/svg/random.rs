//! Seeded combinations of SVG's structure, held against resvg's picture and usvg's geometry.

use bezfit::kurbo::{Affine, BezPath};
use bezfit::{Contour, export, svg};
use fastrand::Rng;

use crate::support::pictures::{self, blank, changed_pixels, render, svg as file};
use crate::support::shapes::dense;
use crate::support::{oracle, within};
use crate::svg::swf::played;

const COLOURS: [&str; 5] = ["red", "navy", "#0a4", "rgb(200, 90, 0)", "currentColor"];

/// Writes a drawing. Each part is about as large as the viewport that it is drawn in.
struct Author {
    chance: Rng,
    /// Masks and patterns may be used, which a flat drawing leaves out.
    is_unflattenable: bool,
    /// The box of this part is used. resvg counts markers towards that, and browsers do not.
    is_boxed: bool,
    definitions: String,
    names: usize,
}

impl Author {
    fn drawing(seed: u64, is_unflattenable: bool) -> String {
        let mut author = Self {
            chance: Rng::with_seed(seed),
            is_unflattenable,
            is_boxed: false,
            definitions: String::new(),
            names: 0,
        };
        let body = author.part(100.0, 3) + &author.part(100.0, 2);
        file(&format!("<defs>{}</defs>{body}", author.definitions))
    }

    fn pick<T: Copy, const N: usize>(&mut self, choices: [T; N]) -> T {
        choices[self.chance.usize(..N)]
    }

    fn between(&mut self, least: f64, most: f64) -> f64 {
        least + (most - least) * self.chance.f64()
    }

    /// Some share of `side`, in any unit.
    fn length(&mut self, side: f64, least: f64, most: f64) -> String {
        let (unit, pixels) = self.pick([
            ("", 1.0),
            ("px", 1.0),
            ("pt", 4.0 / 3.0),
            ("mm", 96.0 / 25.4),
            ("in", 96.0),
        ]);
        format!("{:.5}{unit}", side * self.between(least, most) / pixels)
    }

    fn name(&mut self) -> String {
        self.names += 1;
        format!("n{}", self.names)
    }

    /// Defines an element, and gives its id.
    fn define(&mut self, element: &str, attributes: &str, content: &str) -> String {
        let id = self.name();
        self.definitions += &format!(r#"<{element} id="{id}" {attributes}>{content}</{element}>"#);
        id
    }

    /// A property as an attribute, in a `style` attribute or in a rule. An element takes one of these.
    fn property(&mut self, name: &str, value: &str) -> String {
        match self.chance.u8(..3) {
            0 => format!(r#"{name}="{value}""#),
            1 => format!(r#"style="{name}: {value}""#),
            _ => {
                let class = self.name();
                self.definitions += &format!("<style>.{class} {{ {name}: {value} }}</style>");
                format!(r#"class="{class}""#)
            }
        }
    }

    /// The side of a new viewport's units, and the attributes that say so.
    fn view_box(&mut self) -> (f64, String) {
        let side = self.pick([2.0, 24.0, 900.0]);
        let aspect = self.pick(["xMidYMid", "xMinYMax slice", "xMaxYMin meet", "none"]);
        (
            side,
            format!(r#"viewBox="0 0 {side} {side}" preserveAspectRatio="{aspect}""#),
        )
    }

    /// A closed path of many short lines, which a refit has to change.
    fn outline(&mut self, side: f64) -> String {
        let [a, b, c] = [(); 3].map(|()| self.chance.u8(..30));
        let data = dense(&format!(
            "M10 {}C{a} 0 90 {b} 90 60Q{} 99 10 80z",
            20 + c,
            40 + c
        ));
        (Affine::scale(side / 100.0) * BezPath::from_svg(&data).unwrap()).to_svg()
    }

    fn paint(&mut self, side: f64) -> String {
        let stops = r#"<stop stop-color="gold"/><stop offset="1" stop-color="navy"/>"#;
        let server = match self.chance.u8(..6) {
            0 => self.define("linearGradient", r#"gradientTransform="rotate(30)""#, stops),
            1 => {
                let placed = format!(
                    r#"gradientUnits="userSpaceOnUse" cx="{}" cy="0" r="{side}""#,
                    self.length(side, 0.0, 1.0)
                );
                self.define("radialGradient", &placed, stops)
            }
            2 if self.is_unflattenable => {
                let (inner, view_box) = self.view_box();
                let tile = format!(r#"<path d="{}"/>"#, self.outline(inner));
                self.define(
                    "pattern",
                    &format!(r#"width=".5" height=".7" {view_box}"#),
                    &tile,
                )
            }
            _ => return self.pick(COLOURS).to_owned(),
        };
        format!("url(#{server})")
    }

    fn shape(&mut self, side: f64) -> String {
        let paint = self.paint(side);
        let fill = self.property("fill", &paint);
        let [x, y] = [(); 2].map(|()| self.length(side, 0.1, 0.5));
        let [width, height] = [(); 2].map(|()| self.length(side, 0.2, 0.5));
        match self.chance.u8(..5) {
            0 => format!(r#"<rect x="{x}" y="{y}" width="{width}" height="{height}" {fill}/>"#),
            1 => format!(r#"<ellipse cx="{x}" cy="{y}" rx="{width}" ry="{height}" {fill}/>"#),
            2 if !self.is_boxed => {
                let (inner, view_box) = self.view_box();
                let tip = format!(r#"<path d="{}"/>"#, self.outline(inner));
                let orient = self.pick(["auto", "30", "auto-start-reverse"]);
                let marker = self.define(
                    "marker",
                    &format!(r#"{view_box} markerWidth="4" markerHeight="4" orient="{orient}""#),
                    &tip,
                );
                let pen = self.length(side, 0.05, 0.1);
                format!(
                    r#"<line x1="{x}" y1="{y}" x2="{side}" y2="{height}" stroke="teal" stroke-width="{pen}" marker-start="url(#{marker})"/>"#
                )
            }
            _ => format!(r#"<path d="{}" {fill}/>"#, self.outline(side)),
        }
    }

    fn part(&mut self, side: f64, depth: usize) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            return self.shape(side);
        };
        let [x, y] = [(); 2].map(|()| self.length(side, 0.0, 0.2));
        let [width, height] = [(); 2].map(|()| self.length(side, 0.6, 1.0));
        let place = format!(r#"x="{x}" y="{y}" width="{width}" height="{height}""#);
        match self.chance.u8(..6) {
            0 => {
                let (inner, view_box) = self.view_box();
                format!("<svg {place} {view_box}>{}</svg>", self.part(inner, depth))
            }
            1 => {
                let (inner, view_box) = self.view_box();
                let content = self.part(inner, depth);
                format!(
                    r##"<use href="#{}" {place}/>"##,
                    self.define("symbol", &view_box, &content)
                )
            }
            2 => {
                let scale = self.pick([0.1, 1.0, 30.0]);
                let content = self.part(side / scale, depth);
                let turn = self.between(-20.0, 20.0);
                let id = self.define("g", "", &content);
                format!(
                    r##"<use href="#{id}" color="purple" transform="rotate({turn}) scale({scale})"/>"##
                )
            }
            3 | 4 => {
                let was_boxed = self.is_boxed;
                let effect = self.effect(side);
                let group = format!("<g {effect}>{}</g>", self.part(side, depth));
                self.is_boxed = was_boxed;
                group
            }
            _ => {
                let skewed = format!(r#"transform="skewX({})""#, self.between(-20.0, 20.0));
                format!(
                    "<g {skewed}>{}{}</g>",
                    self.part(side, depth),
                    self.shape(side)
                )
            }
        }
    }

    /// A clip or a mask, in the units of its user or of that one's box.
    fn effect(&mut self, side: f64) -> String {
        let (side, units) = self.pick([(side, "userSpaceOnUse"), (1.0, "objectBoundingBox")]);
        self.is_boxed |= units == "objectBoundingBox";
        let content = format!(r#"<path fill="white" d="{}"/>"#, self.outline(side));
        let (element, attribute, property) = if self.is_unflattenable && self.chance.bool() {
            ("mask", "maskContentUnits", "mask")
        } else {
            ("clipPath", "clipPathUnits", "clip-path")
        };
        let id = self.define(element, &format!(r#"{attribute}="{units}""#), &content);
        self.property(property, &format!("url(#{id})"))
    }
}

#[test]
fn a_flat_drawing_has_the_picture_of_its_source() {
    let mut painted = 0;
    for seed in 0..60 {
        let input = Author::drawing(seed, false);
        let output = export::svg_to_swf(input.as_bytes(), &within(0.05)).unwrap();
        assert_eq!(output.report.warnings, [""; 0], "seed {seed}");
        let before = render(input.as_bytes());
        painted += usize::from(before != blank());
        assert_eq!(
            changed_pixels(&before, &render(&played(&output.bytes)), 2),
            0,
            "seed {seed}"
        );
    }
    assert!(painted > 50, "{painted}");
}

#[test]
fn the_bound_holds_wherever_a_path_is_drawn() {
    let mut changed = 0;
    for seed in 0..60 {
        let input = Author::drawing(seed, true);
        let output = svg::simplify(input.as_bytes(), &within(0.5)).unwrap();
        let [before, after] = [input.as_bytes(), &output.bytes].map(pictures::all_contours);
        assert_eq!(before.len(), after.len(), "seed {seed}");
        let moved = before
            .iter()
            .zip(&after)
            .filter(|(old, new)| old.segments().len() != new.segments().len());
        for (old, new) in moved {
            changed += 1;
            assert_near(old, new, output.report.bound, seed);
        }
    }
    assert!(changed > 60, "{changed}");
}

/// usvg's arcs and the oracle's samples are a little off, and what is laid out on a box moves with it.
#[track_caller]
fn assert_near(old: &Contour, new: &Contour, bound: f64, seed: u64) {
    const STEP: f64 = 0.2;
    let distance = oracle::distance(old, new, STEP);
    assert!(
        distance <= bound + STEP,
        "seed {seed}: {distance} > {bound}"
    );
}
