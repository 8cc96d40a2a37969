//! How an element is moved by its attribute and its CSS properties, and what is not known of that.

use kurbo::{Affine, Vec2};

use crate::formats::svg::length::{Axis, Basis, Length};
use crate::formats::svg::style::computed::Style;
use crate::formats::svg::style::property::Property;
use crate::formats::svg::transform::{self, Function, functions, lone_function};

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
            if let Some([across, down]) = transform::origin(style.value(Property::TransformOrigin))
            {
                origin = moves.offset(across, down, basis);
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
