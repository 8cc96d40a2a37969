//! Following the `url(#id)` references whose content is drawn in a space of its own.

use kurbo::{Affine, Size};
use roxmltree::Node;

use crate::base::limits::Limit;
use crate::formats::svg::document::{attribute, name};
use crate::formats::svg::instances::{Context, Walk};
use crate::formats::svg::shapes::{geometry, geometry_attributes};
use crate::formats::svg::style::{Declared, Property};
use crate::formats::svg::viewport::{self, length};
use crate::geometry::subpath::Subpath;

impl<'a: 's, 'input, 's> Walk<'a, 'input, 's> {
    /// The map from the unit square to an element's bounding box, if it is a shape.
    fn box_map(&mut self, node: Node<'s, 'input>, context: &Context<'s>) -> Option<Affine> {
        let bounds = || {
            (!geometry_attributes(name(node)).is_empty())
                .then(|| geometry(node, context.viewport).bounds())
                .flatten()
        };
        let bounds = (*self
            .boxes
            .entry(node.id().get_usize())
            .or_insert_with(bounds))?;
        Some(
            Affine::scale_non_uniform(bounds.width(), bounds.height())
                .then_translate(bounds.origin().to_vec2()),
        )
    }

    /// Visits the filters, masks and clip paths of an element.
    pub(super) fn visit_effects(
        &mut self,
        node: Node<'s, 'input>,
        declared: &Declared<'s>,
        context: &mut Context<'s>,
    ) -> Result<(), Limit> {
        let ids = self.ids;
        for effect in declared
            .values(Property::Effect)
            .flat_map(|value| ids.in_value(value))
        {
            let is_boxed = |units: &str| attribute(effect, units) == Some("objectBoundingBox");
            let has_boxed_content = ["clipPathUnits", "maskContentUnits", "primitiveUnits"]
                .into_iter()
                .any(is_boxed);
            let has_own_region = ["filterUnits", "maskUnits"]
                .into_iter()
                .any(|units| attribute(effect, units) == Some("userSpaceOnUse"));
            context.uses_box |= has_boxed_content || name(effect) != "clipPath" && !has_own_region;
            let mut inner = self.detached(effect, context);
            if has_boxed_content {
                inner.enter(self.box_map(node, context));
            }
            self.visit(effect, &inner, Some(node))?;
            for image in effect
                .children()
                .filter(|&child| name(child) == "feImage")
                .filter_map(|child| ids.linked(child))
            {
                self.visit(image, &inner, Some(node))?;
            }
        }
        Ok(())
    }

    /// Visits the patterns that paint an element. Returns whether any paint is laid out on its box.
    pub(super) fn visit_paints(
        &mut self,
        node: Node<'s, 'input>,
        context: &Context<'s>,
    ) -> Result<bool, Limit> {
        let (ids, mut uses_box) = (self.ids, false);
        let paints = [Property::Fill, Property::Stroke]
            .into_iter()
            .flat_map(|paint| context.style.values(paint));
        for server in paints.flat_map(|value| ids.in_value(value)) {
            ids.templates(server)
                .try_for_each(|template| self.count_bytes(template, 0))?;
            let units = if name(server) == "pattern" {
                "patternUnits"
            } else {
                "gradientUnits"
            };
            let is_boxed = self.templated(server, units) != Some("userSpaceOnUse");
            let has_boxed_content =
                self.templated(server, "patternContentUnits") == Some("objectBoundingBox");
            uses_box |= is_boxed || has_boxed_content;
            let Some(content) = ids.templates(server).find(|template| {
                name(*template) == "pattern" && template.first_element_child().is_some()
            }) else {
                continue;
            };
            let mut inner = self.detached(content, context);
            inner.enter(viewport::transform(
                self.templated(server, "patternTransform").unwrap_or("none"),
            ));
            let box_map = self.box_map(node, context);
            let wholes = if is_boxed {
                Some(Size::new(1.0, 1.0))
            } else {
                context.viewport
            };
            let side =
                |name: &str, whole| length(self.templated(server, name).unwrap_or("0"), whole);
            let tile = side("width", wholes.map(|size| size.width))
                .zip(side("height", wholes.map(|size| size.height)))
                .map(Size::from);
            let tile = if is_boxed {
                tile.zip(box_map)
                    .map(|(tile, map)| map.transform_rect_bbox(tile.to_rect()).size())
            } else {
                tile
            };
            if !self.fit_view_box(server, tile, &mut inner) && has_boxed_content {
                inner.enter(box_map);
            }
            self.visit(content, &inner, Some(node))?;
        }
        Ok(uses_box)
    }

    /// Visits the markers of a shape whose stroke is `width` wide.
    pub(super) fn visit_markers(
        &mut self,
        node: Node<'s, 'input>,
        context: &Context<'s>,
        width: Option<f64>,
    ) -> Result<(), Limit> {
        let (ids, stretch) = (self.ids, context.map.spectral_norm());
        let vertices = || {
            geometry(node, context.viewport)
                .subpaths
                .iter()
                .map(Subpath::segments)
                .sum::<usize>()
                .max(1)
        };
        let vertices = if context.style.has(Property::MarkerMid) {
            *self
                .vertices
                .entry(node.id().get_usize())
                .or_insert_with(vertices)
        } else {
            1
        };
        let markers = [
            Property::MarkerStart,
            Property::MarkerMid,
            Property::MarkerEnd,
        ]
        .into_iter()
        .flat_map(|place| context.style.values(place));
        for marker in markers.flat_map(|value| ids.in_value(value)) {
            let mut inner = self.detached(marker, context);
            // A marker may be turned any way, so it gets the greatest stretch in every direction.
            (inner.map, inner.copies) = (Affine::scale(stretch), context.copies * vertices as f64);
            if attribute(marker, "markerUnits") != Some("userSpaceOnUse") {
                inner.enter(width.map(Affine::scale));
            }
            let [width, height] = ["markerWidth", "markerHeight"]
                .map(|side| length(attribute(marker, side).unwrap_or("3"), None));
            self.fit_view_box(marker, width.zip(height).map(Size::from), &mut inner);
            self.visit(marker, &inner, Some(node))?;
        }
        Ok(())
    }
}
