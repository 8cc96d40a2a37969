//! The syntax of transforms, in attributes and in CSS.

use std::fmt::Write;
use std::str::FromStr;

use kurbo::Affine;
use svgtypes::{Angle, TransformListParser, TransformListToken};

use crate::base::math;
use crate::formats::svg::length::{Axis, Basis, Length, share};

/// One term of a transform.
pub(super) enum Function {
    Map(Affine),
    Translate { across: Length, down: Length },
}

/// The items of a list that commas or spaces separate.
pub(super) fn words(list: &str) -> impl Iterator<Item = &str> {
    list.split([',', ' ']).filter(|word| !word.is_empty())
}

/// A transform in the syntax of the attribute, rewritten in that of CSS with no loss.
pub(super) fn attribute_as_css(value: &str) -> Option<String> {
    if has_loose_end(value) {
        return None;
    }
    let mut css = String::new();
    for token in TransformListParser::from(value) {
        match token.ok()? {
            TransformListToken::Matrix { a, b, c, d, e, f } => {
                write!(css, "matrix({a:e},{b:e},{c:e},{d:e},{e:e},{f:e})")
            }
            TransformListToken::Translate { tx, ty } => write!(css, "translate({tx:e}px,{ty:e}px)"),
            TransformListToken::Scale { sx, sy } => write!(css, "scale({sx:e},{sy:e})"),
            TransformListToken::Rotate { angle } => write!(css, "rotate({angle:e}deg)"),
            TransformListToken::SkewX { angle } => write!(css, "skewx({angle:e}deg)"),
            TransformListToken::SkewY { angle } => write!(css, "skewy({angle:e}deg)"),
        }
        .ok()?;
    }
    Some(if css.is_empty() {
        "none".to_owned()
    } else {
        css
    })
}

/// Whether a comma ends a list, or a point a number. Browsers drop such a value, and other readers obey it.
fn has_loose_end(value: &str) -> bool {
    let ends_list = |rest: &str| {
        rest.trim_start()
            .chars()
            .next()
            .is_none_or(|next| next == ')')
    };
    let has_digits = |rest: &str| rest.starts_with(|next: char| next.is_ascii_digit());
    value.split(',').skip(1).any(ends_list) || !value.split('.').skip(1).all(has_digits)
}

/// The map that an attribute such as `gradientTransform` stands for.
pub(super) fn of_attribute(value: &str) -> Option<Affine> {
    let mut map = Affine::IDENTITY;
    for term in functions(&attribute_as_css(value)?)? {
        map *= match term {
            Function::Map(inner) => inner,
            Function::Translate { across, down } => {
                let pixels = |length| Basis::default().resolve(length, Axis::Diagonal);
                Affine::translate((pixels(across)?, pixels(down)?))
            }
        };
    }
    Some(map)
}

/// The terms of a value of `transform`, if it is valid CSS and a map of the plane.
pub(super) fn functions(value: &str) -> Option<Vec<Function>> {
    if value == "none" {
        return Some(Vec::new());
    }
    let mut terms = Vec::new();
    for call in value.strip_suffix(')')?.split(')') {
        let (name, arguments) = call.trim_start().split_once('(')?;
        let arguments: Vec<&str> = arguments.split(',').map(str::trim).collect();
        terms.push(function(name, &arguments)?);
    }
    Some(terms)
}

/// The term that a value of `translate`, `rotate` or `scale` stands for. `none` has no term.
pub(super) fn lone_function(name: &str, value: &str) -> Option<Vec<Function>> {
    if value == "none" {
        return Some(Vec::new());
    }
    let arguments: Vec<&str> = value.split(' ').collect();
    Some(vec![function(name, &arguments)?])
}

/// The point that a value of `transform-origin` names.
pub(super) fn origin(value: &str) -> Option<[Length; 2]> {
    let (first, second) = match words(value).collect::<Vec<_>>()[..] {
        [only] => (only, "center"),
        [first, second] => (first, second),
        [first, second, depth] if is_depth(depth) => (first, second),
        _ => return None,
    };
    let is_swapped = matches!(first, "top" | "bottom") || matches!(second, "left" | "right");
    let (across, down) = if is_swapped {
        (second, first)
    } else {
        (first, second)
    };
    let along = |word: &str, [near, far]: [&str; 2]| match word {
        "center" => Some(Length::percent(50.0)),
        _ if word == near => Some(Length::percent(0.0)),
        _ if word == far => Some(Length::percent(100.0)),
        _ => Length::read(word).ok().filter(|_| !is_swapped),
    };
    Some([
        along(across, ["left", "right"])?,
        along(down, ["top", "bottom"])?,
    ])
}

fn function(name: &str, arguments: &[&str]) -> Option<Function> {
    let translation = |across, down| {
        Some(Function::Translate {
            across: distance(across)?,
            down: distance(down)?,
        })
    };
    let map = match (name, arguments) {
        ("translate" | "translatex", [across]) => return translation(across, "0"),
        ("translatey", [down]) => return translation("0", down),
        ("translate", [across, down]) => return translation(across, down),
        ("translate3d", [across, down, depth]) if is_depth(depth) => {
            return translation(across, down);
        }
        ("translatez", [depth]) if is_depth(depth) => return translation("0", "0"),
        ("matrix", [a, b, c, d, e, f]) => Affine::new([
            number(a)?,
            number(b)?,
            number(c)?,
            number(d)?,
            number(e)?,
            number(f)?,
        ]),
        ("scale", [both]) => Affine::scale(share(both)?),
        ("scale", [x, y]) => Affine::scale_non_uniform(share(x)?, share(y)?),
        ("scale3d", [x, y, z]) if share(z)? != 0.0 => {
            Affine::scale_non_uniform(share(x)?, share(y)?)
        }
        ("scalex", [x]) => Affine::scale_non_uniform(share(x)?, 1.0),
        ("scaley", [y]) => Affine::scale_non_uniform(1.0, share(y)?),
        ("rotate" | "rotatez", [angle]) => math::rotation(radians(angle)?),
        ("skew" | "skewx", [x]) => Affine::skew(math::tan(radians(x)?), 0.0),
        ("skewy", [y]) => Affine::skew(0.0, math::tan(radians(y)?)),
        ("skew", [x, y]) => Affine::skew(math::tan(radians(x)?), math::tan(radians(y)?)),
        _ => return None,
    };
    Some(Function::Map(map))
}

fn number(text: &str) -> Option<f64> {
    svgtypes::Number::from_str(text).ok().map(|number| number.0)
}

/// In CSS, only zero may go without a unit.
fn distance(text: &str) -> Option<Length> {
    Length::read(text).ok().filter(|length| !length.is_bare())
}

fn is_depth(text: &str) -> bool {
    distance(text).is_some_and(|length| !length.has_percentage())
}

fn radians(text: &str) -> Option<f64> {
    if number(text).is_some_and(|bare| bare != 0.0) {
        return None;
    }
    Some((Angle::from_str(text).ok()?.to_degrees() % 360.0).to_radians())
}

#[cfg(test)]
mod tests {
    use kurbo::Point;

    use super::*;

    #[test]
    fn css_needs_units_and_commas_where_the_attribute_does_not() {
        for value in [
            "translate(1,1)",
            "rotate(45)",
            "scale(2 3)",
            "scale (2)",
            "scale(2),scale(2)",
        ] {
            assert!(
                of_attribute(value).is_some() && functions(value).is_none(),
                "{value}"
            );
        }
        assert_eq!(
            functions("translate(0, 1px) rotate(0.25turn)")
                .unwrap()
                .len(),
            2
        );
    }

    #[test]
    fn a_turn_about_a_point_leaves_it_in_place() {
        let map = of_attribute("rotate(90 10 20)").unwrap();
        assert!((map * Point::new(11.0, 20.0)).distance(Point::new(10.0, 21.0)) < 1e-12);
    }
}
