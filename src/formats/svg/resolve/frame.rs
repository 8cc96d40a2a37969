//! What one instance of an element takes from those round it.

use std::cell::Cell;
use std::rc::Rc;

use kurbo::{Affine, Rect, Size};
use roxmltree::{Node, NodeId};
use svgtypes::{Length, LengthUnit};

use crate::formats::svg::document::attribute;
use crate::formats::svg::length::{self, Axis, Basis};
use crate::formats::svg::style::computed::Style;
use crate::formats::svg::style::property::Property;
use crate::formats::svg::transform::{Doubt, Moves};
use crate::formats::svg::viewport::GUESSED_VIEWPORT;
use crate::proof::placement::Placement;

/// That of browsers, in pixels.
pub(super) const DEFAULT_FONT_SIZE: f64 = 16.0;

/// What CSS takes a font's x-height to be, where the font cannot tell.
const EMS_IN_EX: f64 = 0.5;

#[derive(Clone)]
pub(super) struct Inherited {
    /// Into root units.
    pub(super) placement: Placement,
    pub(super) basis: Basis,
    pub(super) style: Rc<Style>,
    /// What the innermost `use` refers to.
    pub(super) copied: Option<NodeId>,
    /// That of all the groups round it together.
    pub(super) opacity: f64,
    /// This is the content of a clip path, whose paint does not count.
    pub(super) is_clip: bool,
    /// The element that `context-fill` and `context-stroke` refer to.
    pub(super) host: Option<Rc<Host>>,
    /// Some map or length on the way here was a guess, so no bound holds.
    pub(super) is_guessed: Cell<bool>,
}

/// A `use`, or a shape with markers.
pub(super) struct Host {
    pub(super) frame: Inherited,
    pub(super) bounds: Option<Rect>,
}

impl Inherited {
    pub(super) fn new(viewport: Option<Size>) -> Self {
        Self {
            placement: Placement::IDENTITY,
            basis: Basis {
                viewport,
                font_size: Some(DEFAULT_FONT_SIZE),
            },
            style: Rc::default(),
            copied: None,
            opacity: 1.0,
            is_clip: false,
            host: None,
            is_guessed: Cell::new(false),
        }
    }

    /// The frame of a child that has `style`, before any transform of its own.
    pub(super) fn styled(&self, style: Style) -> Self {
        let mut basis = self.basis;
        let stated = length::parse(style.value(Property::FontSize));
        basis.font_size = match stated {
            _ if style.rival(Property::FontSize).is_some() => None,
            Some(Length {
                number,
                unit: LengthUnit::Percent,
            }) => basis.font_size.map(|size| size * number / 100.0),
            _ => stated.and_then(|size| basis.resolve(size, Axis::Diagonal)),
        };
        Self {
            basis,
            style: Rc::new(style),
            ..self.clone()
        }
    }

    pub(super) fn doubt(&self) {
        self.is_guessed.set(true);
    }

    pub(super) fn enter(&mut self, inner: Affine) {
        self.placement = self.placement.enter(inner);
    }

    /// Goes through the element's own transforms.
    pub(super) fn enter_transforms(&mut self) {
        let moves = Moves::of(&self.style, self.basis);
        if moves.doubt != Doubt::None {
            self.doubt();
        }
        for map in moves.maps {
            self.enter(map);
        }
    }

    /// The length that a text stands for, or else a guess at it.
    pub(super) fn length(&self, text: &str, axis: Axis) -> f64 {
        self.basis.length(text, axis).unwrap_or_else(|| {
            self.doubt();
            self.guess(text, axis).unwrap_or(0.0)
        })
    }

    fn guess(&self, text: &str, axis: Axis) -> Option<f64> {
        let font_size = self.basis.font_size.unwrap_or(DEFAULT_FONT_SIZE);
        let guessed = Basis {
            viewport: self.basis.viewport.or(Some(GUESSED_VIEWPORT)),
            font_size: Some(font_size),
        };
        match length::parse(text)? {
            Length {
                number,
                unit: LengthUnit::Ex,
            } => Some(number * EMS_IN_EX * font_size),
            length => guessed.resolve(length, axis),
        }
    }

    /// The length that an attribute gives, or else `default`.
    pub(super) fn measure(&self, node: Node<'_, '_>, name: &str, default: &str) -> f64 {
        let given = attribute(node, name).filter(|value| !value.trim().is_empty());
        self.length(given.unwrap_or(default), Axis::of_attribute(name))
    }

    /// The length that a property has in a still picture.
    pub(super) fn property_length(&self, property: Property) -> f64 {
        if self.style.rival(property).is_some() {
            self.doubt();
        }
        self.length(self.style.value(property), Axis::Diagonal)
    }
}

/// The value of a property that runs from zero to one.
pub(super) fn opacity(style: &Style, property: Property) -> f64 {
    length::share(style.value(property))
        .unwrap_or(1.0)
        .clamp(0.0, 1.0)
}
