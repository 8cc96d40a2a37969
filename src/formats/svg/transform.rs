//! The transforms of an element: its attribute, and the CSS properties that move it.

use std::fmt::Write;
use std::str::FromStr;

use kurbo::{Affine, Vec2};
use svgtypes::{
    Angle, Length, LengthUnit, TransformListParser, TransformListToken, TransformOrigin,
};

use crate::base::math;
use crate::formats::svg::length::{self, Axis, Basis, share};
use crate::formats::svg::style::computed::Style;
use crate::formats::svg::style::property::Property;

/// One term of a transform.
pub(super) enum Function {
    Map(Affine),
    Translate { across: Length, down: Length },
}

/// What is not known of a map, from the least to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Doubt {
    None,
    Place,
    Turn,
    Scale,
}

/// How an element is moved in its parent's space.
pub(super) struct Moves {
    /// From the outermost to the innermost. What is in doubt is as in a still picture, or left out.
    pub(super) maps: Vec<Affine>,
    pub(super) doubt: Doubt,
}

impl Moves {
    /// The moves of an element, in the order that CSS gives them.
    pub(super) fn of(style: &Style, basis: Basis) -> Self {
        let mut terms = Vec::new();
        for property in [Property::Translate, Property::Rotate, Property::Scale] {
            terms.extend(
                lone_function(property.name(), style.value(property))
                    .into_iter()
                    .flatten(),
            );
        }
        terms.extend(
            functions(style.value(Property::Transform))
                .into_iter()
                .flatten(),
        );

        let mut moves = Self {
            maps: Vec::new(),
            doubt: doubt_in(style),
        };
        if terms.is_empty() {
            return moves;
        }
        // Percentages and the origin are then of the element's own box, which is not measured here.
        let is_boxed = style.may_have(Property::TransformBox);
        let basis = if is_boxed {
            Basis {
                viewport: None,
                ..basis
            }
        } else {
            basis
        };
        let needs_origin = terms.iter().any(|term| matches!(term, Function::Map(_)));
        let mut origin = Vec2::ZERO;
        if needs_origin {
            if is_boxed || style.rival(Property::TransformOrigin).is_some() {
                moves.doubt = moves.doubt.max(Doubt::Place);
            }
            if let Ok(point) = TransformOrigin::from_str(style.value(Property::TransformOrigin)) {
                origin = moves.offset(point.x_offset, point.y_offset, basis);
            }
        }
        moves.maps.push(Affine::translate(origin));
        for term in terms {
            let map = match term {
                Function::Map(map) => map,
                Function::Translate { across, down } => {
                    Affine::translate(moves.offset(across, down, basis))
                }
            };
            moves.maps.push(map);
        }
        moves.maps.push(Affine::translate(-origin));
        moves
    }

    fn offset(&mut self, across: Length, down: Length, basis: Basis) -> Vec2 {
        let x = basis.resolve(across, Axis::Across);
        let y = basis.resolve(down, Axis::Down);
        if x.is_none() || y.is_none() {
            self.doubt = self.doubt.max(Doubt::Place);
        }
        Vec2::new(x.unwrap_or(0.0), y.unwrap_or(0.0))
    }
}

fn doubt_in(style: &Style) -> Doubt {
    let is_uncertain = |property| style.rival(property).is_some();
    if is_uncertain(Property::Transform)
        || is_uncertain(Property::Scale)
        || style.may_have(Property::Zoom)
    {
        Doubt::Scale
    } else if is_uncertain(Property::Rotate) || style.may_have(Property::OffsetPath) {
        Doubt::Turn
    } else if is_uncertain(Property::Translate) {
        Doubt::Place
    } else {
        Doubt::None
    }
}

/// The items of a list that commas or spaces separate.
pub(super) fn words(list: &str) -> impl Iterator<Item = &str> {
    list.split([',', ' ']).filter(|word| !word.is_empty())
}

/// A transform in the syntax of the attribute, rewritten in that of CSS with no loss.
pub(super) fn attribute_as_css(value: &str) -> Option<String> {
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

/// The map that an attribute such as `gradientTransform` stands for.
pub(super) fn of_attribute(value: &str) -> Option<Affine> {
    let mut map = Affine::IDENTITY;
    for term in functions(&attribute_as_css(value)?)? {
        map *= match term {
            Function::Map(inner) => inner,
            Function::Translate { across, down } => Affine::translate((across.number, down.number)),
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
    length::parse(text).filter(|length| length.unit != LengthUnit::None || length.number == 0.0)
}

fn is_depth(text: &str) -> bool {
    distance(text).is_some_and(|length| length.unit != LengthUnit::Percent)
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
