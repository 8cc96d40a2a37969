//! What a fill or a stroke is painted with: a colour or a gradient.

use kurbo::{Affine, Point, Rect, Size, Vec2};
use roxmltree::Node;

use crate::base::limits::Limit;
use crate::formats::flat::paint::{ColourStop, Gradient, Paint, Spread};
use crate::formats::svg::document::{attribute, name};
use crate::formats::svg::length::{self, Axis, share};
use crate::formats::svg::resolve::frame::{Inherited, colour, opacity};
use crate::formats::svg::resolve::painter::Painter;
use crate::formats::svg::style::property::Property;
use crate::formats::svg::transform;

impl<'a, 'input> Painter<'a, 'input, '_> {
    /// The paint of a shape's fill or stroke, with its opacity cut to a share. `bounds` is the shape's box.
    pub(super) fn paint_of(
        &mut self,
        node: Node<'a, 'input>,
        property: Property,
        frame: &Inherited,
        bounds: Option<Rect>,
        share: f64,
    ) -> Result<Option<Paint>, Limit> {
        self.losses.rivals(&[property], &frame.style, node);
        let mut value = frame.style.value(property);
        if value.starts_with("context-") {
            let Some(host) = &frame.host else {
                return Ok(None);
            };
            let of_host = if value == "context-fill" {
                Property::Fill
            } else {
                Property::Stroke
            };
            return self.paint_of(node, of_host, &host.frame, host.bounds, share);
        }
        if let Some((_, fallback)) = value
            .strip_prefix("url(")
            .and_then(|link| link.split_once(')'))
        {
            match self.cascade.target(value) {
                Some(server) if is_gradient(server) && self.fits(server, bounds) => {
                    return self.gradient(server, frame, bounds, share);
                }
                Some(server) if name(server) == "pattern" => {
                    self.losses.content("patterns are left out", server);
                    return Ok(None);
                }
                _ => value = fallback.trim(),
            }
        }
        if value == "currentcolor" {
            self.losses.rivals(&[Property::Colour], &frame.style, node);
        }
        if matches!(value, "none" | "") {
            return Ok(None);
        }
        Ok(Some(Paint::Solid(colour(&frame.style, value, share))))
    }

    fn is_boxed(&self, gradient: Node<'a, 'input>) -> bool {
        self.cascade.ids.templated(gradient, "gradientUnits") != Some("userSpaceOnUse")
    }

    /// Whether a gradient can be laid out on a box. If not, the fallback colour is painted.
    fn fits(&self, gradient: Node<'a, 'input>, bounds: Option<Rect>) -> bool {
        !self.is_boxed(gradient) || bounds.is_some_and(|bounds| bounds.area() > 0.0)
    }

    fn gradient(
        &mut self,
        server: Node<'a, 'input>,
        user: &Inherited,
        bounds: Option<Rect>,
        share: f64,
    ) -> Result<Option<Paint>, Limit> {
        let ids = &self.cascade.ids;
        let mut stops = self.stops_of(server)?;
        for stop in &mut stops {
            stop.colour = stop.colour.faded(share);
        }
        let Some(last) = stops.last() else {
            return Ok(None);
        };

        let mut frame = self.frame_in_place(server, user)?;
        // It is of the viewport even where the gradient's units are those of a box.
        let origin = transform::origin(frame.style.value(Property::TransformOrigin));
        let origin = origin.map_or(Vec2::ZERO, |[across, down]| {
            let offset = frame
                .basis
                .resolve(across, Axis::Across)
                .zip(frame.basis.resolve(down, Axis::Down));
            offset.map(Vec2::from).unwrap_or_else(|| {
                self.losses
                    .content("a gradient's transform-origin is left out", server);
                Vec2::ZERO
            })
        });
        self.losses
            .rivals(&[Property::TransformOrigin], &frame.style, server);
        if let Some(bounds) = bounds.filter(|_| self.is_boxed(server)) {
            frame.enter(
                Affine::scale_non_uniform(bounds.width(), bounds.height())
                    .then_translate(bounds.origin().to_vec2()),
            );
            frame.basis.viewport = Some(Size::new(1.0, 1.0));
        }
        if frame.style.may_have(Property::Transform) {
            self.losses.content(
                "a gradient's transform from CSS or an animation is left out",
                server,
            );
        }
        if let Some(map) = ids
            .templated(server, "gradientTransform")
            .and_then(transform::of_attribute)
        {
            frame.enter(Affine::translate(origin) * map * Affine::translate(-origin));
        }

        let given = |name, default| {
            let text = ids.templated(server, name);
            text.filter(|text| length::may_be_valid(text))
                .unwrap_or(default)
        };
        let measure = |name, default| frame.length(given(name, default), Axis::of_attribute(name));
        let mut focus = None;
        let from_unit = if name(server) == "linearGradient" {
            let from = Point::new(measure("x1", "0"), measure("y1", "0"));
            let along = Point::new(measure("x2", "100%"), measure("y2", "0")) - from;
            Affine::new([along.x, along.y, -along.y, along.x, from.x, from.y])
        } else {
            let centre = Point::new(measure("cx", "50%"), measure("cy", "50%"));
            let radius = measure("r", "50%").max(0.0);
            let focal_point = Point::new(
                measure("fx", given("cx", "50%")),
                measure("fy", given("cy", "50%")),
            );
            focus = Some(((focal_point - centre) / radius).to_point());
            if measure("fr", "0") > 0.0 {
                self.losses
                    .content("the focal radius of a gradient is left out", server);
            }
            Affine::scale(radius).then_translate(centre.to_vec2())
        };
        if frame.is_guessed.get() && !user.is_guessed.get() {
            self.losses.content("a gradient's place is a guess", server);
        }
        let map = frame.placement.map() * from_unit;
        if stops.len() == 1 || !map.determinant().is_normal() {
            return Ok(Some(Paint::Solid(last.colour)));
        }
        let spread = match ids.templated(server, "spreadMethod") {
            Some("reflect") => Spread::Reflect,
            Some("repeat") => Spread::Repeat,
            _ => Spread::Pad,
        };
        let is_linear_light = frame.style.value(Property::ColourInterpolation) == "linearrgb";
        Ok(Some(Paint::Gradient(Gradient {
            focus,
            map,
            spread,
            is_linear_light,
            stops,
        })))
    }

    /// The stops of a gradient, or else of the first of its templates that has any.
    fn stops_of(&mut self, server: Node<'a, 'input>) -> Result<Vec<ColourStop>, Limit> {
        if !self.stops.contains_key(&server.id()) {
            let is_stop = |node: &Node<'_, '_>| name(*node) == "stop";
            let mut templates = self.cascade.ids.templates(server);
            let holder = templates
                .find(|template| template.children().any(|child| is_stop(&child)))
                .unwrap_or(server);
            let inherited = self.cascade.lineage(holder)?.pop().unwrap_or_default();
            let mut stops = Vec::new();
            let mut offset: f64 = 0.0;
            for node in holder.children().filter(is_stop) {
                let style = self.cascade.style(node, &inherited, None)?;
                self.losses
                    .rivals(&[Property::StopColour, Property::StopOpacity], &style, node);
                if style.value(Property::StopColour) == "currentcolor" {
                    self.losses.rivals(&[Property::Colour], &style, node);
                }
                offset = attribute(node, "offset")
                    .and_then(share)
                    .unwrap_or(0.0)
                    .clamp(offset, 1.0);
                stops.push(ColourStop {
                    offset,
                    colour: colour(
                        &style,
                        style.value(Property::StopColour),
                        opacity(&style, Property::StopOpacity),
                    ),
                });
            }
            self.stops.insert(server.id(), stops);
        }
        let stops = self.stops[&server.id()].clone();
        self.count(stops.len())?;
        Ok(stops)
    }
}

fn is_gradient(node: Node<'_, '_>) -> bool {
    matches!(name(node), "linearGradient" | "radialGradient")
}
