//! Following the `url(#id)` references whose content is drawn in a space of its own.

use kurbo::{Affine, Size};
use roxmltree::Node;

use crate::base::limits::Limit;
use crate::formats::svg::document::{attribute, name};
use crate::formats::svg::instances::walk::{Route, Walk};
use crate::formats::svg::length::{Axis, Basis};
use crate::formats::svg::shapes::geometry;
use crate::formats::svg::style::computed::Style;
use crate::formats::svg::style::property::Property;
use crate::formats::svg::transform;
use crate::formats::svg::viewport::ViewBox;
use crate::geometry::subpath::Subpath;

impl<'a, 'input> Walk<'a, 'input, '_> {
    /// Every element that some properties may refer to.
    fn targets(
        &self,
        style: &Style,
        properties: &[Property],
    ) -> Result<Vec<Node<'a, 'input>>, Limit> {
        let mut targets = Vec::new();
        for &property in properties {
            for value in style.values(property) {
                targets.extend(self.cascade.possible_targets(value)?);
            }
        }
        Ok(targets)
    }

    /// The map from the unit square to an element's bounding box, if that is known.
    fn box_map(&mut self, node: Node<'a, 'input>, route: &Route) -> Option<Affine> {
        if route.style.may_have(Property::Geometry) {
            return None;
        }
        let bounds = self.bounds(node, route)?;
        Some(
            Affine::scale_non_uniform(bounds.width(), bounds.height())
                .then_translate(bounds.origin().to_vec2()),
        )
    }

    /// Visits the filters, masks and clip paths of an element.
    pub(super) fn visit_effects(
        &mut self,
        node: Node<'a, 'input>,
        route: &mut Route,
    ) -> Result<(), Limit> {
        for effect in self.targets(
            &route.style,
            &[Property::Filter, Property::Mask, Property::ClipPath],
        )? {
            if !matches!(name(effect), "filter" | "mask" | "clipPath") {
                continue;
            }
            let says = |units: &[&str], value| {
                units
                    .iter()
                    .any(|units| attribute(effect, units) == Some(value))
            };
            let has_boxed_content = says(
                &["clipPathUnits", "maskContentUnits", "primitiveUnits"],
                "objectBoundingBox",
            );
            let has_boxed_region = name(effect) != "clipPath"
                && !says(&["filterUnits", "maskUnits"], "userSpaceOnUse");
            route.uses_box |= has_boxed_content || has_boxed_region;

            let mut inner = self.detached(effect, route)?;
            if has_boxed_content {
                // The box comes inside the effect's own transform. This stretches no less, in either order.
                let stretch = self.box_map(node, route).map(Affine::spectral_norm);
                let has_transform = self
                    .cascade
                    .style(effect, &inner.style, None)?
                    .may_have(Property::Transform);
                if has_transform {
                    inner.enter(stretch.map(Affine::scale));
                } else {
                    inner.enter(self.box_map(node, route));
                }
            }
            self.visit(effect, &inner, Some(node))?;
            for primitive in effect.children().filter(|&child| name(child) == "feImage") {
                if let Some(image) = self.cascade.ids.linked(primitive) {
                    let drawn = self.detached(image, &inner)?;
                    self.visit(image, &drawn, Some(node))?;
                }
            }
        }
        Ok(())
    }

    /// Visits the patterns that paint an element, and notes whether any paint is laid out on its box.
    pub(super) fn visit_paints(
        &mut self,
        node: Node<'a, 'input>,
        route: &mut Route,
    ) -> Result<(), Limit> {
        let ids = &self.cascade.ids;
        let style = route.style.clone();
        let mut paints = style
            .values(Property::Fill)
            .chain(style.values(Property::Stroke));
        if paints.any(|paint| paint.contains("context-") || paint.contains("var("))
            && let Some((host, host_route)) = &route.host
            && let Some(host) = node.document().get_node(*host)
        {
            // Such paint is laid out in the space of the `use`.
            let mut host_route = Route::clone(host_route);
            self.visit_paints(host, &mut host_route)?;
            route.uses_box |= host_route.uses_box;
        }
        for server in self.targets(&route.style, &[Property::Fill, Property::Stroke])? {
            for template in ids.templates(server) {
                self.count_bytes(template, 0)?;
            }
            let units = if name(server) == "pattern" {
                "patternUnits"
            } else {
                "gradientUnits"
            };
            route.uses_box |= ids.templated(server, units) != Some("userSpaceOnUse")
                || ids.templated(server, "patternContentUnits") == Some("objectBoundingBox");
            let has_content = |template: &Node<'_, '_>| {
                name(*template) == "pattern" && template.first_element_child().is_some()
            };
            if let Some(content) = ids.templates(server).find(has_content) {
                let tile = self.tile_route(node, server, content, route)?;
                self.visit(content, &tile, Some(node))?;
            }
        }
        Ok(())
    }

    /// The route to the content of a pattern that paints `node`.
    fn tile_route(
        &mut self,
        node: Node<'a, 'input>,
        pattern: Node<'a, 'input>,
        content: Node<'a, 'input>,
        outer: &Route,
    ) -> Result<Route, Limit> {
        let ids = &self.cascade.ids;
        let mut route = self.detached(content, outer)?;
        route.enter(transform::of_attribute(
            ids.templated(pattern, "patternTransform")
                .unwrap_or_default(),
        ));
        for template in ids.templates(pattern) {
            // Browsers differ on whether a transform from CSS takes the place of the attribute.
            if self
                .cascade
                .style(template, &route.style, None)?
                .may_have(Property::Transform)
            {
                route.enter(None);
            }
        }

        let bounds = self.box_map(node, outer);
        let is_boxed = ids.templated(pattern, "patternUnits") != Some("userSpaceOnUse");
        let basis = if is_boxed {
            Basis::of_viewport(Some(Size::new(1.0, 1.0)))
        } else {
            route.basis()
        };
        let side = |name| {
            basis.length(
                ids.templated(pattern, name).unwrap_or("0"),
                Axis::of_attribute(name),
            )
        };
        let mut tile = side("width").zip(side("height")).map(Size::from);
        if is_boxed {
            tile = tile
                .zip(bounds)
                .map(|(tile, map)| map.transform_rect_bbox(tile.to_rect()).size());
        }

        let aspect = ids.templated(pattern, "preserveAspectRatio");
        if let Some(view_box) = ids
            .templated(pattern, "viewBox")
            .and_then(|text| ViewBox::parse(text, aspect))
        {
            route.enter(tile.map(|tile| view_box.fit(tile)));
        } else if ids.templated(pattern, "patternContentUnits") == Some("objectBoundingBox") {
            route.enter(bounds);
        }
        Ok(route)
    }

    /// Whether a marker at either end may turn with the outline.
    pub(super) fn aims_markers(&self, style: &Style) -> Result<bool, Limit> {
        for end in [Property::MarkerStart, Property::MarkerEnd] {
            for value in style.values(end).filter(|&value| value != "none") {
                // A marker that is not in the file could be any.
                let Some(marker) = self.cascade.target(value) else {
                    return Ok(true);
                };
                let is_animated = self
                    .cascade
                    .style(marker, style, None)?
                    .may_have(Property::Transform);
                if is_animated
                    || value.contains("var(")
                    || attribute(marker, "orient").is_some_and(|orient| orient.contains("auto"))
                {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Visits the markers of a shape whose stroke is `width` wide.
    pub(super) fn visit_markers(
        &mut self,
        node: Node<'a, 'input>,
        route: &Route,
        width: Option<f64>,
    ) -> Result<(), Limit> {
        let mut vertices = 1;
        if route.style.may_have(Property::MarkerMid) {
            let count = || {
                geometry(node, route.viewport)
                    .subpaths
                    .iter()
                    .map(Subpath::segments)
                    .sum()
            };
            vertices = vertices.max(*self.vertices.entry(node.id()).or_insert_with(count));
        }
        for marker in self.targets(
            &route.style,
            &[
                Property::MarkerStart,
                Property::MarkerMid,
                Property::MarkerEnd,
            ],
        )? {
            if name(marker) != "marker" {
                continue;
            }
            let mut inner = self.detached(marker, route)?;
            inner.turn_any_way();
            inner.copies *= vertices as f64;
            if attribute(marker, "markerUnits") != Some("userSpaceOnUse") {
                inner.enter(width.map(Affine::scale));
            }
            if let Some(view_box) = ViewBox::of(marker) {
                let side = |name| {
                    inner.basis().length(
                        attribute(marker, name).unwrap_or("3"),
                        Axis::of_attribute(name),
                    )
                };
                let size = side("markerWidth").zip(side("markerHeight"));
                inner.enter(size.map(|size| view_box.fit(size.into())));
            }
            self.visit(marker, &inner, Some(node))?;
        }
        Ok(())
    }
}
