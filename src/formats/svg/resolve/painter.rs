//! The walk over what a still picture shows, in the order of painting.

use std::rc::Rc;

use foldhash::HashMap;
use kurbo::{Affine, Rect, Size, Vec2};
use roxmltree::{Document, Node, NodeId};

use crate::base::limits::Limit;
use crate::formats::flat::drawing::{Drawing, Shape};
use crate::formats::flat::paint::ColourStop;
use crate::formats::svg::document::{attribute, has_default_attributes, link, name};
use crate::formats::svg::length::{Axis, Basis};
use crate::formats::svg::prepared::Prepared;
use crate::formats::svg::resolve::clips::Extent;
use crate::formats::svg::resolve::frame::{Host, Inherited, opacity};
use crate::formats::svg::resolve::losses::Losses;
use crate::formats::svg::shapes::{Geometry, is_shape};
use crate::formats::svg::style::cascade::Cascade;
use crate::formats::svg::style::computed::Style;
use crate::formats::svg::style::property::Property;
use crate::formats::svg::transform::{Doubt, Moves};
use crate::formats::svg::viewport::{self, Page, ViewBox};

/// The language that `systemLanguage` is tested against.
const LANGUAGE: &str = "en";

/// More shapes than this are taken to overlap, as each pair is tested.
const MOST_COMPARED: usize = 256;

pub(super) struct Painter<'a, 'input, 'c> {
    pub(super) cascade: &'c Cascade<'a, 'input>,
    pub(super) prepared: &'c Prepared<'c>,
    pub(super) page: Page,
    pub(super) tolerance: f64,
    pub(super) drawing: Drawing,
    pub(super) losses: Losses,
    /// The geometry of each path, which is the same in every instance.
    pub(super) paths: HashMap<NodeId, Rc<Geometry>>,
    pub(super) stops: HashMap<NodeId, Vec<ColourStop>>,
    /// All that has counted towards a bounding box so far.
    pub(super) extents: Vec<Extent>,
    /// The elements that are being drawn. A reference to one of them would never end.
    pub(super) stack: Vec<NodeId>,
    pub(super) segments_read: usize,
    /// What the drawing holds, counted towards [`Limit::Segments`].
    pub(super) size: usize,
    visits: usize,
}

impl<'a, 'input, 'c> Painter<'a, 'input, 'c> {
    pub(super) fn new(
        document: &'a Document<'input>,
        cascade: &'c Cascade<'a, 'input>,
        prepared: &'c Prepared<'c>,
        page: Page,
        tolerance: f64,
    ) -> Self {
        Self {
            cascade,
            prepared,
            page,
            tolerance,
            drawing: Drawing::default(),
            losses: Losses::new(prepared.names(document)),
            paths: HashMap::default(),
            stops: HashMap::default(),
            extents: Vec::new(),
            stack: Vec::new(),
            segments_read: 0,
            size: 0,
            visits: 0,
        }
    }

    pub(super) fn paint_root(&mut self, root: Node<'a, 'input>) -> Result<(), Limit> {
        let frame = Inherited::new(self.page.view().map(|view| view.size()));
        if has_default_attributes(root.document()) {
            frame.doubt();
        }
        self.paint(root, &frame, None)
    }

    /// Counts one more instance of an element.
    pub(super) fn count_visit(&mut self) -> Result<(), Limit> {
        self.visits += 1;
        Limit::Instances.check(self.visits as f64)?;
        Limit::Nesting.check(self.stack.len() as f64)
    }

    /// Paints an element. `user` is the `use` that refers to it, if one does.
    pub(super) fn paint(
        &mut self,
        node: Node<'a, 'input>,
        outer: &Inherited,
        user: Option<Node<'a, 'input>>,
    ) -> Result<(), Limit> {
        if !is_drawn(node, outer, user.is_some())
            || user.is_some() && self.stack.contains(&node.id())
        {
            return Ok(());
        }
        self.count_visit()?;
        let mut frame = outer.styled(self.cascade.style(node, &outer.style, outer.copied)?);
        if frame.style.value(Property::Display) == "none" && name(node) != "symbol" {
            self.losses.rivals(&[Property::Display], &frame.style, node);
            return Ok(());
        }
        self.losses.of_element(&frame.style, node);
        if frame.style.may_have(Property::Geometry) {
            frame.doubt();
        }
        let own_opacity = if frame.is_clip {
            1.0
        } else {
            opacity(&frame.style, Property::Opacity)
        };
        frame.opacity *= own_opacity;
        if node.parent_element().is_some() {
            frame.enter_transforms();
        } else {
            self.enter_root_transforms(&mut frame);
        }
        if name(node) == "use" {
            frame.enter(Affine::translate(corner(node, &frame)));
        }
        // A browser draws nothing under a map that cannot be undone.
        if frame.placement.map().determinant().abs() < f64::MIN_POSITIVE {
            return Ok(());
        }

        let first_shape = self.drawing.shapes.len();
        let first_extent = self.extents.len();
        self.stack.push(node.id());
        self.paint_content(node, &frame, user)?;
        self.clip_by_reference(&frame, first_shape, first_extent)?;
        self.stack.pop();
        if own_opacity > 0.0
            && own_opacity < 1.0
            && may_overlap(&self.drawing.shapes[first_shape..])
        {
            self.losses.content(
                "a group's opacity is given to each of its parts, so they show through one another",
                node,
            );
        }
        Ok(())
    }

    /// The root is moved as a box on the page is: in pixels, and about its centre.
    fn enter_root_transforms(&self, frame: &mut Inherited) {
        let size = self.page.view().map(|_| self.page.size(Size::ZERO));
        let moves = Moves::of(
            &frame.style,
            Basis {
                viewport: size,
                ..frame.basis
            },
        );
        if moves.doubt != Doubt::None || size.is_none() && !moves.maps.is_empty() {
            frame.doubt();
        }
        if moves.maps.is_empty() {
            return;
        }
        let has_origin = frame.style.may_have(Property::TransformOrigin);
        let centre = if has_origin {
            Vec2::ZERO
        } else {
            size.unwrap_or_default().to_vec2() / 2.0
        };
        let to_centred = self.page.to_pixels().then_translate(-centre);
        frame.enter(to_centred.inverse());
        for map in moves.maps {
            frame.enter(map);
        }
        frame.enter(to_centred);
    }

    fn paint_content(
        &mut self,
        node: Node<'a, 'input>,
        frame: &Inherited,
        user: Option<Node<'a, 'input>>,
    ) -> Result<(), Limit> {
        let loss = match name(node) {
            "use" => return self.paint_use(node, frame),
            "svg" | "symbol" if node.parent_element().is_some() => {
                return self.paint_viewport(node, frame, user);
            }
            "switch" => {
                let is_candidate = |&child: &Node<'_, '_>| is_drawn(child, frame, false);
                return node
                    .children()
                    .find(is_candidate)
                    .map_or(Ok(()), |child| self.paint(child, frame, None));
            }
            "text" => "live text is left out; turn it into paths first",
            "image" => "images are left out",
            "foreignObject" => "foreign objects are left out",
            _ if is_shape(node) => return self.paint_shape(node, frame),
            _ => return self.paint_children(node, frame),
        };
        self.losses.content(loss, node);
        self.extents.push(Extent::Unknown);
        Ok(())
    }

    pub(super) fn paint_children(
        &mut self,
        node: Node<'a, 'input>,
        frame: &Inherited,
    ) -> Result<(), Limit> {
        for child in node.children() {
            self.paint(child, frame, None)?;
        }
        Ok(())
    }

    fn paint_use(&mut self, node: Node<'a, 'input>, frame: &Inherited) -> Result<(), Limit> {
        let Some(target) = self.cascade.ids.linked(node) else {
            if link(node).is_some_and(|link| !link.starts_with('#')) {
                self.losses
                    .content("parts of other files are left out", node);
            }
            return Ok(());
        };
        let host = Host {
            frame: frame.clone(),
            bounds: None,
        };
        let inner = Inherited {
            copied: Some(target.id()),
            host: Some(Rc::new(host)),
            ..frame.clone()
        };
        self.paint(target, &inner, Some(node))
    }

    fn paint_viewport(
        &mut self,
        node: Node<'a, 'input>,
        outer: &Inherited,
        user: Option<Node<'a, 'input>>,
    ) -> Result<(), Limit> {
        let mut frame = outer.clone();
        let side = |name| frame.length(viewport::side(node, user, name), Axis::of_attribute(name));
        let size = Size::new(side("width"), side("height"));
        frame.enter(Affine::translate(corner(node, &frame)));
        self.paint_in_viewport(node, frame, size)
    }

    /// Paints the children of an element whose viewport is at the frame's origin.
    pub(super) fn paint_in_viewport(
        &mut self,
        node: Node<'a, 'input>,
        port: Inherited,
        size: Size,
    ) -> Result<(), Limit> {
        if size.min_side() <= 0.0 {
            return Ok(());
        }
        let mut frame = port.clone();
        frame.basis.viewport = Some(size);
        if let Some(view_box) = ViewBox::of(node) {
            frame.enter(view_box.fit(size));
            frame.basis.viewport = Some(view_box.rect.size());
        }
        let first_shape = self.drawing.shapes.len();
        self.paint_children(node, &frame)?;
        self.losses.rivals(&[Property::Overflow], &port.style, node);
        if !matches!(port.style.value(Property::Overflow), "visible" | "auto") {
            self.clip_to_rectangle(node, &port, size.to_rect(), first_shape)?;
        }
        Ok(())
    }

    /// The frame of a marker or a clip path, which inherits from its own ancestors.
    pub(super) fn frame_in_place(
        &self,
        node: Node<'a, 'input>,
        user: &Inherited,
    ) -> Result<Inherited, Limit> {
        let mut frame = Inherited {
            style: Rc::new(Style::default()),
            basis: Inherited::new(user.basis.viewport).basis,
            copied: None,
            ..user.clone()
        };
        for style in self.cascade.lineage(node)? {
            frame = frame.styled(style);
        }
        Ok(frame)
    }
}

fn corner(node: Node<'_, '_>, frame: &Inherited) -> Vec2 {
    Vec2::new(frame.measure(node, "x", "0"), frame.measure(node, "y", "0"))
}

/// Whether a node is of a kind that is drawn here, and its conditions hold.
fn is_drawn(node: Node<'_, '_>, frame: &Inherited, is_used: bool) -> bool {
    let is_of_drawn_kind = match name(node) {
        "use" | "text" => true,
        "svg" | "g" | "a" | "switch" | "image" | "foreignObject" => !frame.is_clip,
        "symbol" => is_used && !frame.is_clip,
        _ => is_shape(node),
    };
    let is_spoken = |languages: &str| {
        languages
            .split(',')
            .any(|tag| tag.trim().split('-').next() == Some(LANGUAGE))
    };
    let is_supported = |extensions: &str| extensions.trim() == "http://www.w3.org/1999/xhtml";
    is_of_drawn_kind
        && attribute(node, "systemLanguage").is_none_or(is_spoken)
        && attribute(node, "requiredExtensions").is_none_or(is_supported)
}

fn may_overlap(shapes: &[Shape]) -> bool {
    if shapes.len() > MOST_COMPARED
        || shapes
            .iter()
            .any(|shape| shape.fill.is_some() && shape.stroke.is_some())
    {
        return true;
    }
    let boxes: Vec<Rect> = shapes.iter().filter_map(Shape::painted_box).collect();
    let meets_earlier = |index: usize| {
        boxes[..index]
            .iter()
            .any(|other| other.intersect(boxes[index]).area() > 0.0)
    };
    (0..boxes.len()).any(meets_earlier)
}
