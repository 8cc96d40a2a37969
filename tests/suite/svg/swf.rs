//! SWF movies, parsed back and painted by the format's rules.

use std::collections::HashMap;

use bezfit::{
    Contour, export,
    kurbo::{Affine, BezPath, Point, Vec2},
};
use swf::{FillStyle, LineCapStyle, LineJoinStyle, PlaceObjectAction, ShapeFlag, ShapeRecord, Tag};

use crate::support::{
    oracle,
    pictures::{self, assert_same_picture, svg as file},
    sample, within,
};

fn affine(m: &swf::Matrix) -> Affine {
    Affine::new([
        m.a.to_f64(),
        m.b.to_f64(),
        m.c.to_f64(),
        m.d.to_f64(),
        m.tx.get().into(),
        m.ty.get().into(),
    ])
}

fn matrix(map: Affine) -> String {
    format!(
        "matrix({})",
        map.as_coeffs().map(|value| value.to_string()).join(" ")
    )
}

fn outline(shape: &swf::Shape) -> BezPath {
    let (mut path, mut at, mut start) = (BezPath::new(), Point::ZERO, Point::ZERO);
    let step = |delta: &swf::PointDelta<swf::Twips>| {
        Vec2::new(delta.dx.get().into(), delta.dy.get().into())
    };
    for record in &shape.shape {
        match record {
            ShapeRecord::StyleChange(change) => {
                at = change
                    .move_to
                    .map_or(at, |to| Point::new(to.x.get().into(), to.y.get().into()));
                start = at;
                path.move_to(at);
                continue;
            }
            ShapeRecord::StraightEdge { delta } => {
                at += step(delta);
                path.line_to(at);
            }
            ShapeRecord::CurvedEdge {
                control_delta,
                anchor_delta,
            } => {
                let control = at + step(control_delta);
                at = control + step(anchor_delta);
                path.quad_to(control, at);
            }
        }
        if at == start {
            path.close_path();
        }
    }
    path
}

/// A movie, written out as SVG for resvg to paint.
#[derive(Default)]
struct Player {
    definitions: Vec<String>,
    characters: HashMap<u16, String>,
}

impl Player {
    fn paint(&mut self, style: &FillStyle) -> String {
        let colour =
            |c: swf::Color| format!("rgba({},{},{},{})", c.r, c.g, c.b, f64::from(c.a) / 255.0);
        let radial = |focus: f64| {
            (
                "radialGradient",
                format!(r#"cx="0" cy="0" r="16384" fx="{}" fy="0""#, 16384.0 * focus),
            )
        };
        let (gradient, (element, geometry)) = match style {
            FillStyle::Color(solid) => return colour(*solid),
            FillStyle::LinearGradient(gradient) => (
                gradient,
                ("linearGradient", r#"x1="-16384" x2="16384""#.into()),
            ),
            FillStyle::RadialGradient(gradient) => (gradient, radial(0.0)),
            FillStyle::FocalGradient {
                gradient,
                focal_point,
            } => (gradient, radial(focal_point.to_f64())),
            FillStyle::Bitmap { .. } => panic!("a bitmap was written"),
        };
        let stop = |stop: &swf::GradientRecord| {
            format!(
                r#"<stop offset="{}" stop-color="{}"/>"#,
                f64::from(stop.ratio) / 255.0,
                colour(stop.color)
            )
        };
        let (id, stops) = (
            self.definitions.len(),
            gradient.records.iter().map(stop).collect::<String>(),
        );
        let (map, spread) = (
            matrix(affine(&gradient.matrix)),
            format!("{:?}", gradient.spread).to_lowercase(),
        );
        self.definitions.push(format!(
            r#"<{element} id="g{id}" gradientUnits="userSpaceOnUse" gradientTransform="{map}" spreadMethod="{spread}" {geometry}>{stops}</{element}>"#
        ));
        format!("url(#g{id})")
    }

    fn shape(&mut self, shape: &swf::Shape) -> String {
        let fill = shape
            .styles
            .fill_styles
            .first()
            .map_or("none".into(), |style| self.paint(style));
        let rule = if shape.flags.contains(ShapeFlag::NON_ZERO_WINDING_RULE) {
            "nonzero"
        } else {
            "evenodd"
        };
        let stroke = shape.styles.line_styles.first().map_or(String::new(), |line| {
            let cap = match line.start_cap() {
                LineCapStyle::None => "butt",
                LineCapStyle::Round => "round",
                LineCapStyle::Square => "square",
            };
            let (join, limit) = match line.join_style() {
                LineJoinStyle::Miter(limit) => ("miter", limit.to_f64()),
                LineJoinStyle::Round => ("round", 1.0),
                LineJoinStyle::Bevel => ("bevel", 1.0),
            };
            let (paint, width) = (self.paint(line.fill_style()), line.width().get());
            format!(r#"stroke="{paint}" stroke-width="{width}" stroke-linecap="{cap}" stroke-linejoin="{join}" stroke-miterlimit="{limit}""#)
        });
        format!(
            r#"<path fill="{fill}" fill-rule="{rule}" {stroke} d="{}"/>"#,
            outline(shape).to_svg()
        )
    }

    fn frame(&mut self, tags: &[Tag<'_>]) -> String {
        let (mut body, mut clip_ends) = (String::new(), Vec::new());
        for tag in tags {
            match tag {
                Tag::DefineShape(shape) => {
                    let drawn = self.shape(shape);
                    self.characters.insert(shape.id, drawn);
                }
                Tag::DefineSprite(sprite) => {
                    let drawn = self.frame(&sprite.tags);
                    self.characters.insert(sprite.id, drawn);
                }
                Tag::PlaceObject(placed) => {
                    let PlaceObjectAction::Place(id) = placed.action else {
                        panic!("only placing is needed")
                    };
                    let drawn = format!(
                        r#"<g transform="{}">{}</g>"#,
                        matrix(affine(&placed.matrix.unwrap())),
                        self.characters[&id]
                    );
                    clip_ends.extend(placed.clip_depth);
                    body += &match placed.clip_depth {
                        Some(_) => {
                            format!(
                                r#"<mask id="m{id}" mask-type="alpha" maskUnits="userSpaceOnUse" x="-1e5" y="-1e5" width="2e5" height="2e5">{drawn}</mask><g mask="url(#m{id})">"#
                            )
                        }
                        None => drawn,
                    };
                    while clip_ends.pop_if(|end| *end == placed.depth).is_some() {
                        body += "</g>";
                    }
                }
                _ => {}
            }
        }
        body
    }
}

pub(super) fn played(movie: &[u8]) -> Vec<u8> {
    let unpacked = swf::decompress_swf(movie).unwrap();
    let (movie, mut player) = (swf::parse_swf(&unpacked).unwrap(), Player::default());
    assert_eq!(movie.tags.last(), Some(&Tag::ShowFrame));
    let (body, stage) = (player.frame(&movie.tags), movie.header.stage_size());
    let (width, height, definitions) = (
        stage.width().to_pixels(),
        stage.height().to_pixels(),
        player.definitions.concat(),
    );
    format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}">{definitions}<g transform="scale(.05)">{body}</g></svg>"#).into_bytes()
}

#[test]
fn outlines_hold_in_twips() {
    let long_edges = file(r#"<path d="M-9000 0L9000 50C5000 900-5000 400-9000 0z"/>"#).into_bytes();
    for (input, tolerance) in [
        (sample("icons/leaf.svg"), 0.5),
        (sample("icons/gear.svg"), 0.03),
        (long_edges, 1.0),
    ] {
        let output = export::svg_to_swf(&input, &within(tolerance)).unwrap();
        assert!(
            output.report.bound <= tolerance && output.report.warnings.is_empty(),
            "{:?}",
            output.report
        );
        let shown: Vec<Contour> = pictures::contours(&played(&output.bytes));
        oracle::assert_within(&pictures::contours(&input), &shown, tolerance);
    }
}

#[test]
fn the_movie_paints_the_same_picture() {
    let stops = r#"<stop stop-color="red"/><stop offset=".6" stop-color="gold" stop-opacity=".4"/><stop offset="1" stop-color="navy"/>"#;
    let bodies = [
        r#"<path d="M50 5L20 95L95 38H5L80 95z"/>"#.to_owned(),
        r#"<path fill-rule="evenodd" d="M50 5L20 95L95 38H5L80 95z"/><circle cx="50" cy="40" r="30" fill="teal" opacity=".5"/>"#.into(),
        format!(r#"<linearGradient id="g" x2=".4" y2=".2" spreadMethod="reflect">{stops}</linearGradient><rect x="5" y="9" width="90" height="60" rx="9" fill="url(#g)"/>"#),
        format!(r#"<radialGradient id="g" fx=".3" fy=".25">{stops}</radialGradient><ellipse cx="50" cy="50" rx="45" ry="30" fill="url(#g)"/>"#),
        r#"<path fill="gold" stroke="navy" stroke-width="9" stroke-linecap="square" d="M15 80L30 20L50 70Q90 90 85 20"/>"#.into(),
        r#"<circle transform="scale(2 1)" cx="25" cy="50" r="18" fill="none" stroke="red" stroke-width="6" stroke-dasharray="9 5"/>"#.into(),
        r#"<clipPath id="c"><circle cx="50" cy="50" r="30"/></clipPath><path clip-path="url(#c)" d="M0 0H99L0 99z"/><path d="M80 80h9v9z"/>"#.into(),
    ];
    for input in bodies.map(|body| file(&body)) {
        let output = export::svg_to_swf(input.as_bytes(), &within(0.1)).unwrap();
        assert_eq!(output.report.warnings, [""; 0]);
        assert_same_picture(input.as_bytes(), &played(&output.bytes));
    }
}

#[test]
fn what_swf_cannot_show_is_named() {
    let input = file(
        r#"<filter id="f"><feGaussianBlur stdDeviation="2"/></filter><mask id="m"><circle r="9" fill="white"/></mask>
        <circle r="9" filter="url(#f)"/><circle r="9" mask="url(#m)"/><image href="a.png" width="9" height="9"/><text>t</text>"#,
    );
    let warnings = export::svg_to_swf(input.as_bytes(), &within(0.1))
        .unwrap()
        .report
        .warnings
        .join("\n");
    assert!(
        ["filters", "masks", "images", "live text"]
            .iter()
            .all(|kind| warnings.contains(kind)),
        "{warnings}"
    );
}

/// The shapes of a movie, each with the map from its twips to pixels.
fn placed_shapes(movie: &[u8]) -> Vec<(swf::Shape, Affine)> {
    let unpacked = swf::decompress_swf(movie).unwrap();
    let mut defined = HashMap::new();
    let mut placed = Vec::new();
    for tag in swf::parse_swf(&unpacked).unwrap().tags {
        if let Tag::DefineShape(shape) = tag {
            defined.insert(shape.id, *shape);
        } else if let Tag::PlaceObject(object) = tag
            && let PlaceObjectAction::Place(id) = object.action
        {
            placed.push((
                defined[&id].clone(),
                affine(&object.matrix.unwrap()).then_scale(0.05),
            ));
        }
    }
    placed
}

/// Every contour of a movie that has no clips, in pixels.
pub(super) fn stored_contours(movie: &[u8]) -> Vec<Contour> {
    placed_shapes(movie)
        .iter()
        .flat_map(|(shape, map)| Contour::from_path(&(*map * outline(shape))))
        .collect()
}

fn movie_of(body: &str) -> Vec<u8> {
    let output = export::svg_to_swf(file(body).as_bytes(), &within(0.1)).unwrap();
    assert_eq!(output.report.warnings, [""; 0]);
    output.bytes
}

#[test]
fn only_the_strokes_that_players_draw_otherwise_are_outlined() {
    let cases = [
        (r#"d="M10 10 50 50 90 10""#, false),
        (r#"d="M45 90 50 10 55 90" stroke-linejoin="round""#, false),
        (r#"d="M45 90 50 10 55 90" stroke-miterlimit="30""#, false),
        (r#"d="M45 90 50 10 55 90""#, true),
        (r#"d="M10 10H90" stroke-width=".9""#, true),
        (r#"d="M10 10H90" stroke-opacity=".5""#, true),
        (r#"d="M10 10H90V90L10 10""#, true),
        (r#"d="M50 50z" stroke-linecap="round""#, true),
    ];
    for (attributes, is_outlined) in cases {
        let movie = movie_of(&format!(r#"<path fill="none" stroke="red" {attributes}/>"#));
        assert_eq!(
            placed_shapes(&movie)[0].0.styles.line_styles.is_empty(),
            is_outlined,
            "{attributes}"
        );
    }
}

#[test]
fn a_hairline_keeps_its_ink() {
    let movie =
        movie_of(r#"<circle cx="50" cy="50" r="40" fill="none" stroke="red" stroke-width=".03"/>"#);
    let area: f64 = stored_contours(&movie)
        .iter()
        .map(|ring| kurbo::Shape::area(&ring.to_path()))
        .sum();
    let exact = std::f64::consts::TAU * 40.0 * 0.03;
    assert!((area.abs() / exact - 1.0).abs() < 0.1, "{area}");
}

#[test]
fn a_movie_starts_at_once_and_mixes_colours_as_the_drawing_does() {
    let stops = r#"<stop stop-color="red"/><stop offset="1" stop-color="lime"/>"#;
    let movie = movie_of(&format!(
        r#"<linearGradient id="g" color-interpolation="linearRGB">{stops}</linearGradient><circle r="9" fill="url(#g)"/>"#
    ));
    assert!(
        swf::decompress_swf(&movie[..])
            .unwrap()
            .header
            .frame_rate()
            .to_f64()
            >= 24.0
    );
    let fill = &placed_shapes(&movie)[0].0.styles.fill_styles[0];
    assert!(
        matches!(fill, FillStyle::LinearGradient(gradient) if gradient.interpolation == swf::GradientInterpolation::LinearRgb)
    );
}
