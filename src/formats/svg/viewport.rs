//! View boxes, and the viewports that they are fitted into.

use std::str::FromStr;

use kurbo::{Affine, Rect, Size, Vec2};
use roxmltree::Node;
use svgtypes::{Align, AspectRatio};

use crate::base::picture::Stage;
use crate::formats::svg::document::attribute;
use crate::formats::svg::length::{Axis, Basis};

/// What a viewport is taken to be, where only the window could tell.
pub(super) const GUESSED_VIEWPORT: Size = Size::new(100.0, 100.0);

/// A `viewBox` with its `preserveAspectRatio`.
#[derive(Clone, Copy, Debug)]
pub(super) struct ViewBox {
    pub(super) rect: Rect,
    aspect: AspectRatio,
}

impl ViewBox {
    pub(super) fn of(node: Node<'_, '_>) -> Option<Self> {
        Self::parse(
            attribute(node, "viewBox")?,
            attribute(node, "preserveAspectRatio"),
        )
    }

    pub(super) fn parse(view_box: &str, aspect: Option<&str>) -> Option<Self> {
        let view = svgtypes::ViewBox::from_str(view_box).ok()?;
        Some(Self {
            rect: Rect::from_origin_size((view.x, view.y), (view.w, view.h)),
            aspect: aspect
                .and_then(|text| AspectRatio::from_str(text).ok())
                .unwrap_or_default(),
        })
    }

    /// The map that fits it into a viewport at the origin.
    pub(super) fn fit(self, viewport: Size) -> Affine {
        let across = viewport.width / self.rect.width();
        let down = viewport.height / self.rect.height();
        let scale = match self.aspect.align {
            Align::None => Vec2::new(across, down),
            _ if self.aspect.slice => Vec2::splat(across.max(down)),
            _ => Vec2::splat(across.min(down)),
        };
        let share_to_left = match self.aspect.align {
            Align::XMidYMin | Align::XMidYMid | Align::XMidYMax => 0.5,
            Align::XMaxYMin | Align::XMaxYMid | Align::XMaxYMax => 1.0,
            _ => 0.0,
        };
        let share_above = match self.aspect.align {
            Align::XMinYMid | Align::XMidYMid | Align::XMaxYMid => 0.5,
            Align::XMinYMax | Align::XMidYMax | Align::XMaxYMax => 1.0,
            _ => 0.0,
        };
        let offset = Vec2::new(
            share_to_left * (viewport.width - scale.x * self.rect.width()),
            share_above * (viewport.height - scale.y * self.rect.height()),
        );
        Affine::translate(-self.rect.origin().to_vec2())
            .then_scale_non_uniform(scale.x, scale.y)
            .then_translate(offset)
    }
}

/// The `width` or the `height` of a nested `svg` or a `symbol`. A `use` that refers to it may override it.
pub(super) fn side<'a>(node: Node<'a, '_>, user: Option<Node<'a, '_>>, name: &str) -> &'a str {
    let given = |element| attribute(element, name).filter(|value| value.trim() != "auto");
    user.and_then(given)
        .or_else(|| attribute(node, name).filter(|value| value.trim() != "auto"))
        .unwrap_or("100%")
}

/// What the root says of the page.
#[derive(Clone, Copy, Debug)]
pub(super) struct Page {
    view_box: Option<ViewBox>,
    /// In pixels, if it does not depend on the window.
    width: Option<f64>,
    height: Option<f64>,
}

impl Page {
    pub(super) fn of(root: Node<'_, '_>, font_size: Option<f64>) -> Self {
        let basis = Basis {
            viewport: None,
            font_size,
        };
        let side = |name| {
            basis
                .length(attribute(root, name)?, Axis::Diagonal)
                .filter(|&pixels| pixels > 0.0)
        };
        Self {
            view_box: ViewBox::of(root),
            width: side("width"),
            height: side("height"),
        }
    }

    fn stated_size(self) -> Option<Size> {
        Some(Size::new(self.width?, self.height?))
    }

    /// The part of the plane that is shown, in root units.
    pub(super) fn view(self) -> Option<Rect> {
        match self.view_box {
            Some(view_box) => Some(view_box.rect),
            None => self.stated_size().map(Size::to_rect),
        }
    }

    /// The size in pixels. What the root leaves open follows its view box, or else `fallback`.
    pub(super) fn size(self, fallback: Size) -> Size {
        let Some(view) = self.view().map(|view| view.size()) else {
            return Size::new(
                self.width.unwrap_or(fallback.width),
                self.height.unwrap_or(fallback.height),
            );
        };
        match (self.width, self.height) {
            (Some(width), Some(height)) => Size::new(width, height),
            (Some(width), None) => view * (width / view.width),
            (None, Some(height)) => view * (height / view.height),
            (None, None) => view,
        }
    }

    /// The page. What the root leaves open reaches from the origin to the far side of some boxes.
    pub(super) fn stage(self, ink: impl Iterator<Item = Rect>) -> Stage {
        let fallback = match ink.reduce(|a, b| a.union(b)) {
            Some(Rect { x1, y1, .. }) if x1 > 0.0 && y1 > 0.0 => Size::new(x1.ceil(), y1.ceil()),
            _ => GUESSED_VIEWPORT,
        };
        Stage {
            size: self.size(fallback),
            to_pixels: self.to_pixels(),
        }
    }

    /// The map from root units to pixels.
    pub(super) fn to_pixels(self) -> Affine {
        self.view_box.map_or(Affine::IDENTITY, |view_box| {
            view_box.fit(self.size(Size::ZERO))
        })
    }

    /// The larger side of the drawing as it is shown, in root units.
    ///
    /// Where the view box is stretched, a unit is longer one way than the other, and the longer counts.
    pub(super) fn side(self) -> Option<f64> {
        let view = self.view()?.size();
        let is_stretched = self
            .view_box
            .is_some_and(|view_box| view_box.aspect.align == Align::None);
        Some(match self.stated_size() {
            Some(size) if is_stretched => size.max_side() / self.to_pixels().spectral_norm(),
            // The host page gives it a shape. This is the side if that is a square.
            None if is_stretched => view.min_side(),
            _ => view.max_side(),
        })
    }
}
