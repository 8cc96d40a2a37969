//! A walk over everything that a document draws, through `use`, markers, patterns, clips and masks.

mod references;

use std::collections::BTreeMap;
use std::rc::Rc;

use kurbo::{Affine, Rect, Size};
use roxmltree::{Document, Node};

use crate::base::limits::Limit;
use crate::base::report::Reason;
use crate::formats::svg::document::{Ids, attribute, has_default_attributes, name};
use crate::formats::svg::shapes::{geometry, geometry_attributes};
use crate::formats::svg::style::{self, Declared, Inherited, Property, Styles};
use crate::formats::svg::usage::{self, Usage};
use crate::formats::svg::viewport::{self, length};

/// Elements whose content is drawn only where something refers to it.
const CONTAINERS: [&str; 6] = ["defs", "symbol", "marker", "pattern", "clipPath", "mask"];

pub(super) struct Survey<'a, 'input> {
    /// Every shape element, in the order of the file.
    pub(super) shapes: Vec<(Node<'a, 'input>, Usage)>,
    /// The root's `viewBox`, or else its size, if it has either.
    pub(super) view: Option<Rect>,
    /// The drawing's larger side, in root units.
    pub(super) side: f64,
    /// The kinds of element that a style sheet could tell from a rewritten `path`.
    pub(super) selected: Vec<&'static str>,
    /// How many elements there would be with every reference replaced by a copy.
    pub(super) copies: f64,
}

/// How an element is reached.
#[derive(Clone)]
struct Context<'a> {
    /// Into root units.
    map: Affine,
    space: usize,
    viewport: Option<Size>,
    style: Rc<Inherited<'a>>,
    hazard: Option<Reason>,
    uses_box: bool,
    /// How many instances this one stands for: a mid marker is visited once for all its vertices.
    copies: f64,
}

impl Context<'_> {
    /// Goes through a map, or on with an unknown scale if there is none.
    fn enter(&mut self, map: Option<Affine>) {
        match map.filter(|map| (self.map * *map).is_finite()) {
            Some(map) => self.map *= map,
            None => self.hazard = Some(Reason::UnknownScale),
        }
    }
}

struct Walk<'a, 'input, 's> {
    ids: &'s Ids<'a, 'input>,
    styles: &'s Styles<'s, 'input>,
    root: Context<'s>,
    /// Root units in one pixel of the page.
    pixel: f64,
    declared: Vec<Option<Rc<Declared<'s>>>>,
    boxes: BTreeMap<usize, Option<Rect>>,
    vertices: BTreeMap<usize, usize>,
    usages: BTreeMap<usize, Usage>,
    stack: Vec<Node<'s, 'input>>,
    visits: usize,
    /// The markup read so far, with each instance counted.
    bytes: usize,
    copies: f64,
}

pub(super) fn survey<'a, 'input>(
    document: &'a Document<'input>,
) -> Result<Survey<'a, 'input>, Limit> {
    let (ids, texts, root) = (
        Ids::new(document),
        style::texts(document),
        document.root_element(),
    );
    let styles = Styles::new(document, &texts, &ids)?;
    let [width, height] = ["width", "height"]
        .map(|side| length(attribute(root, side)?, None).filter(|&length| length > 0.0));
    let view = attribute(root, "viewBox")
        .and_then(viewport::view_box)
        .or(width.zip(height).map(|size| Size::from(size).to_rect()));
    let context = Context {
        map: Affine::IDENTITY,
        space: 0,
        viewport: view.map(|view| view.size()),
        style: Rc::default(),
        hazard: has_default_attributes(document)
            .then_some(Reason::UnknownScale)
            .or(styles.is_open.then_some(Reason::Outside)),
        uses_box: false,
        copies: 1.0,
    };
    let pixel = view
        .zip(width)
        .map_or(1.0, |(view, width)| view.width() / width);
    let declared = vec![None; document.descendants().count()];
    let mut walk = Walk {
        ids: &ids,
        styles: &styles,
        root: context.clone(),
        pixel,
        declared,
        boxes: BTreeMap::new(),
        vertices: BTreeMap::new(),
        usages: BTreeMap::new(),
        stack: Vec::new(),
        visits: 0,
        bytes: 0,
        copies: 0.0,
    };
    walk.visit(root, &context, None)?;
    let is_shape = |node: &Node<'_, '_>| !geometry_attributes(name(*node)).is_empty();
    for node in document.descendants().filter(is_shape) {
        if !walk.usages.contains_key(&node.id().get_usize()) {
            walk.visit_unused(node)?;
        }
    }
    for node in document.descendants() {
        let linked = matches!(name(node), "textPath" | "mpath")
            .then(|| ids.linked(node))
            .flatten();
        let declared = walk.declared[node.id().get_usize()]
            .clone()
            .unwrap_or_default();
        for followed in linked.into_iter().chain(
            declared
                .values(Property::OffsetPath)
                .flat_map(|value| ids.in_value(value)),
        ) {
            walk.usages
                .entry(followed.id().get_usize())
                .and_modify(|usage| usage.hazard = usage.hazard.or(Some(Reason::Followed)));
        }
    }
    let shapes: Vec<_> = document
        .descendants()
        .filter(is_shape)
        .filter_map(|node| Some((node, walk.usages.remove(&node.id().get_usize())?)))
        .collect();
    let ink = || {
        shapes
            .iter()
            .filter_map(|(node, usage)| {
                Some(
                    usage
                        .placement
                        .transform_rect_bbox(geometry(*node, usage.viewport).bounds()?),
                )
            })
            .reduce(|a, b| a.union(b))
    };
    let side = view.or_else(ink).map_or(1.0, |view| view.size().max_side());
    let selected = ["path", "polyline", "polygon", "circle", "ellipse", "rect"]
        .into_iter()
        .filter(|element| styles.selects_by_name(element))
        .collect();
    Ok(Survey {
        shapes,
        view,
        side,
        selected,
        copies: walk.copies,
    })
}

impl<'a: 's, 'input, 's> Walk<'a, 'input, 's> {
    fn declared(&mut self, node: Node<'s, 'input>) -> Rc<Declared<'s>> {
        self.declared[node.id().get_usize()]
            .get_or_insert_with(|| Rc::new(self.styles.declared(node)))
            .clone()
    }

    /// A context for content that inherits from its own ancestors, and is drawn in a space of its own.
    fn detached(&mut self, node: Node<'s, 'input>, from: &Context<'s>) -> Context<'s> {
        let ancestors: Vec<_> = node.ancestors().skip(1).filter(Node::is_element).collect();
        self.visits += ancestors.len() / 8;
        let style = ancestors
            .into_iter()
            .rev()
            .fold(Inherited::default(), |style, ancestor| {
                style.overridden(&self.declared(ancestor)).unwrap_or(style)
            });
        Context {
            style: Rc::new(style),
            space: self.visits + 1,
            uses_box: false,
            ..from.clone()
        }
    }

    /// Visits a shape that nothing in the file draws, as in a sprite sheet, at no less than the drawing's size.
    fn visit_unused(&mut self, shape: Node<'s, 'input>) -> Result<(), Limit> {
        let container = shape
            .ancestors()
            .find(|&node| CONTAINERS.contains(&name(node)) || name(node).is_empty());
        let top = shape
            .ancestors()
            .take_while(|&node| Some(node) != container)
            .last()
            .unwrap_or(shape);
        let mut context = self.detached(top, &self.root.clone());
        if let Some(view) = container
            .and_then(|node| attribute(node, "viewBox"))
            .and_then(viewport::view_box)
        {
            context.enter(Some(Affine::scale(
                context
                    .viewport
                    .map_or(1.0, |size| size.max_side() / view.size().max_side())
                    .max(1.0),
            )));
            context.viewport = Some(view.size());
        }
        self.visit(top, &context, None)
    }

    /// Visits an element. `user` is what refers to it, unless it is drawn where it stands.
    fn visit(
        &mut self,
        node: Node<'s, 'input>,
        outer: &Context<'s>,
        user: Option<Node<'s, 'input>>,
    ) -> Result<(), Limit> {
        let element = name(node);
        if element.is_empty()
            || user.is_none() && CONTAINERS.contains(&element)
            || user.is_some() && self.stack.contains(&node)
        {
            return Ok(());
        }
        (self.visits, self.copies) = (self.visits + 1, self.copies + outer.copies);
        Limit::Instances.check(self.visits as f64)?;
        Limit::Nesting.check(self.stack.len() as f64)?;
        self.stack.push(node);
        let declared = self.declared(node);
        let mut context = outer.clone();
        context.style = context
            .style
            .overridden(&declared)
            .map_or(context.style, Rc::new);
        Limit::StyleMatches.check(self.styles.steps.get())?;
        self.count_bytes(node, declared.bytes() + context.style.bytes())?;
        self.place(node, &declared, &mut context);
        self.visit_effects(node, &declared, &mut context)?;
        match element {
            "use" => {
                let offset = ["x", "y"].map(|axis| {
                    attribute(node, axis)
                        .and_then(|value| length(value, None))
                        .unwrap_or(0.0)
                });
                context.enter(Some(Affine::translate((offset[0], offset[1]))));
                self.ids
                    .linked(node)
                    .map_or(Ok(()), |target| self.visit(target, &context, Some(node)))?;
            }
            "svg" | "symbol" if node.parent_element().is_some() => {
                self.open_viewport(node, user, &mut context)
            }
            "text" | "tspan" | "textPath" => _ = self.visit_paints(node, &context)?,
            _ if !geometry_attributes(element).is_empty() => {
                self.visit_shape(node, &declared, &context)?
            }
            _ => {}
        }
        node.children()
            .try_for_each(|child| self.visit(child, &context, None))?;
        self.stack.pop();
        Ok(())
    }

    /// Counts the markup of an element that is read anew for each instance, and `more` bytes besides.
    fn count_bytes(&mut self, node: Node<'_, '_>, more: usize) -> Result<(), Limit> {
        let is_read = |attribute: &roxmltree::Attribute<'_, '_>| {
            !matches!(attribute.name(), "d" | "points" | "style")
                && !attribute.value().starts_with("data:")
        };
        let values: usize = node
            .attributes()
            .filter(is_read)
            .map(|attribute| attribute.value().len() + 1)
            .sum();
        self.bytes += values + "<g/>".len() * node.children().count() + more;
        Limit::InstanceBytes.check(self.bytes as f64)
    }

    /// Applies an element's own transforms.
    fn place(&self, node: Node<'s, 'input>, declared: &Declared<'s>, context: &mut Context<'s>) {
        for scale in declared
            .values(Property::Scale)
            .filter(|&value| value != "none")
        {
            context.enter(
                viewport::transform(&format!("scale({scale})"))
                    .map(|map| Affine::scale(map.spectral_norm().max(1.0))),
            );
        }
        let mut transforms = declared.values(Property::Transform);
        if let Some(first) = transforms.next() {
            context.enter(viewport::transform(first).filter(|_| transforms.next().is_none()));
        }
        if declared.has(Property::Shift) || declared.has(Property::OffsetPath) {
            context.space = self.visits;
        }
        if declared.has(Property::Geometry)
            && matches!(name(node), "svg" | "symbol" | "use" | "marker" | "pattern")
            && node.parent_element().is_some()
        {
            context.enter(None);
        }
    }

    fn open_viewport(
        &self,
        node: Node<'s, 'input>,
        user: Option<Node<'s, 'input>>,
        context: &mut Context<'s>,
    ) {
        let wholes = [
            context.viewport.map(|size| size.width),
            context.viewport.map(|size| size.height),
        ];
        let side = |name: &str, whole| {
            length(
                user.and_then(|user| attribute(user, name))
                    .or(attribute(node, name))
                    .filter(|&value| value != "auto")
                    .unwrap_or("100%"),
                whole,
            )
        };
        let size = side("width", wholes[0])
            .zip(side("height", wholes[1]))
            .map(Size::from);
        let [x, y] = [("x", wholes[0]), ("y", wholes[1])].map(|(axis, whole)| {
            attribute(node, axis)
                .and_then(|value| length(value, whole))
                .unwrap_or(0.0)
        });
        context.enter(Some(Affine::translate((x, y))));
        context.viewport = size;
        self.fit_view_box(node, size, context);
    }

    /// Applies the `viewBox` of an element or its templates. False if there is none.
    fn fit_view_box(
        &self,
        node: Node<'s, 'input>,
        size: Option<Size>,
        context: &mut Context<'s>,
    ) -> bool {
        let Some(view) = self.templated(node, "viewBox").and_then(viewport::view_box) else {
            return false;
        };
        context.enter(
            size.map(|size| viewport::fit(view, self.templated(node, "preserveAspectRatio"), size)),
        );
        context.viewport = Some(view.size());
        true
    }

    fn templated(&self, node: Node<'s, 'input>, name: &str) -> Option<&'s str> {
        attribute(node, name).or_else(|| {
            self.ids
                .templates(self.ids.linked(node)?)
                .find_map(|template| attribute(template, name))
        })
    }

    fn visit_shape(
        &mut self,
        node: Node<'s, 'input>,
        declared: &Declared<'s>,
        context: &Context<'s>,
    ) -> Result<(), Limit> {
        let (ids, stretch) = (self.ids, context.map.spectral_norm());
        let thinning = if declared.has(Property::VectorEffect) {
            (self.pixel * stretch / context.map.determinant().abs()).max(1.0)
        } else {
            1.0
        };
        let width =
            usage::stroke_width(&context.style, context.viewport).map(|width| width * thinning);
        let (pen, hazard) = usage::pen(&context.style, width, ids);
        let is_animated = declared.has(Property::Geometry);
        let hazard = [
            context.hazard,
            hazard,
            is_animated.then_some(Reason::Animated),
        ]
        .into_iter()
        .flatten()
        .min();
        let uses_box = self.visit_paints(node, context)? || context.uses_box;
        let usage = Usage {
            stretch,
            placement: context.map,
            space: context.space,
            viewport: context.viewport,
            hazard,
            pen,
            uses_box,
            copies: context.copies,
        };
        match self.usages.get_mut(&node.id().get_usize()) {
            Some(known) => known.merge(usage),
            None => _ = self.usages.insert(node.id().get_usize(), usage),
        }
        self.visit_markers(node, context, width)
    }
}
