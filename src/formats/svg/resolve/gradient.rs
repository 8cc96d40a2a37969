//! What a fill or a stroke is painted with: a colour or a gradient.

use std::str::FromStr;

use kurbo::{Affine, Point, Rect, Size};
use roxmltree::Node;

use crate::base::limits::Limit;
use crate::formats::flat::paint::{Colour, ColourStop, Gradient, Paint, Spread};
use crate::formats::svg::document::{attribute, name};
use crate::formats::svg::length::{Axis, share};
use crate::formats::svg::resolve::frame::{Inherited, opacity};
use crate::formats::svg::resolve::painter::Painter;
use crate::formats::svg::style::computed::Style;
use crate::formats::svg::style::property::Property;
use crate::formats::svg::transform;

/// The colour that a value stands for in a style, with its opacity cut to a share.
pub(super) fn colour(style: &Style, value: &str, share: f64) -> Colour {
    let value = if value == "currentcolor" {
        style.value(Property::Colour)
    } else {
        value
    };
    let svgtypes::Color {
        red,
        green,
        blue,
        alpha,
    } = svgtypes::Color::from_str(value).unwrap_or(svgtypes::Color::black());
    Colour {
        red,
        green,
        blue,
        alpha,
    }
    .faded(share)
}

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
            // The box of a `use` is not known yet, so that of the shape in it stands in.
            let to_host = host.frame.placement.map().inverse() * frame.placement.map();
            let bounds = host
                .bounds
                .or(bounds.map(|own| to_host.transform_rect_bbox(own)));
            return self.paint_of(node, of_host, &host.frame, bounds, share);
        }
        if let Some((_, fallback)) = value
            .strip_prefix("url(")
            .and_then(|link| link.split_once(')'))
        {
            match self.cascade.target(value) {
                Some(server) if is_gradient(server) => {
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
        if ids.templated(server, "gradientUnits") != Some("userSpaceOnUse") {
            let Some(bounds) = bounds.filter(|bounds| bounds.area() > 0.0) else {
                return Ok(None);
            };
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
        frame.enter(
            ids.templated(server, "gradientTransform")
                .and_then(transform::of_attribute)
                .unwrap_or_default(),
        );

        let given = |name, default| ids.templated(server, name).unwrap_or(default);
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
        let map = frame.placement.map() * from_unit;
        if stops.len() == 1 || !map.determinant().is_normal() {
            return Ok(Some(Paint::Solid(last.colour)));
        }
        let spread = match given("spreadMethod", "pad") {
            "reflect" => Spread::Reflect,
            "repeat" => Spread::Repeat,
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
