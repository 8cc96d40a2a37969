//! Every path that usvg draws for a file, and the map under which it does.

use kurbo::{Affine, ParamCurveExtrema, PathEl, Point, Rect, Size};
use roxmltree::{Document, Node};
use usvg::tiny_skia_path::{self, Path, PathSegment};
use usvg::{Group, ImageHrefResolver, Paint, Tree};

use crate::base::report::Reason;
use crate::formats::pathdata::read;
use crate::formats::svg::document::{attribute, name, opens_viewport};
use crate::formats::svg::usage::Usage;
use crate::formats::svg::viewport::ViewBox;
use crate::geometry::subpath::{PathCommand, Subpath};

/// usvg makes a copy of each instance. It is not asked to make more than this many.
const MOST_COPIES: f64 = 50_000.0;
/// Or to read more bytes for them than this.
const MOST_DATA: f64 = 2e7;
/// Or to recurse more deeply than this.
const DEEPEST: usize = 48;
/// Or to draw an arc with a larger radius, as the number of its cubics grows with that, without end.
const LARGEST_RADIUS: f64 = 1e12;

/// One path, once for each way in which it is drawn.
pub(super) struct Instance {
    /// Its first point, in its own units.
    pub(super) start: Point,
    /// The box round its outline, in its own units.
    pub(super) bounds: Rect,
    /// Into root units.
    pub(super) map: Affine,
    /// That box in root units, if the path is painted, and is no part of a clip, a mask or a pattern.
    pub(super) painted: Option<Rect>,
}

pub(in crate::formats::svg) struct SecondReading {
    pub(super) instances: Vec<Instance>,
    pub(super) has_markers: bool,
}

impl SecondReading {
    /// Reads a file in which our survey found these shapes, so many `copies` and such a `depth`.
    ///
    /// There is no reading of a plain file, of one that would cost too much, or of one that usvg refuses.
    pub(in crate::formats::svg) fn of(
        document: &Document<'_>,
        shapes: &[(Node<'_, '_>, Usage)],
        copies: f64,
        depth: usize,
    ) -> Option<Self> {
        if !document.descendants().any(draws_indirectly)
            || !is_affordable(document, shapes, copies, depth)
            || document.descendants().any(has_vast_arc)
        {
            return None;
        }
        let resolvers = usvg::Resolvers {
            image_href: ImageHrefResolver {
                resolve_data: Box::new(|_, _, _, _| None),
                resolve_string: Box::new(|_, _, _| None),
            },
        };
        let options = usvg::Options {
            font_size: 16.0,
            ..usvg::Options::default()
        };
        let tree = Tree::from_xmltree(document, &options, &resolvers).ok()?;
        let size = Size::new(tree.size().width().into(), tree.size().height().into());
        let view_box = ViewBox::of(document.root_element());
        let from_pixels =
            view_box.map_or(Affine::IDENTITY, |view_box| view_box.fit(size).inverse());
        let mut reading = Self {
            instances: Vec::new(),
            has_markers: document.descendants().any(|node| name(node) == "marker"),
        };
        reading.take_group(tree.root(), from_pixels, true);
        Some(reading)
    }

    fn take_group(&mut self, group: &Group, outer: Affine, is_shown: bool) {
        // Clips and patterns are shared, so a small tree can stand for many instances.
        if self.instances.len() as f64 > MOST_COPIES {
            return;
        }
        let map = outer * affine(group.transform());
        for clip in std::iter::successors(group.clip_path(), |clip| clip.clip_path()) {
            self.take_group(clip.root(), map * affine(clip.transform()), false);
        }
        for mask in std::iter::successors(group.mask(), |mask| mask.mask()) {
            self.take_group(mask.root(), map, false);
        }
        for child in group.children() {
            match child {
                usvg::Node::Group(inner) => self.take_group(inner, map, is_shown),
                usvg::Node::Path(path) => self.take_path(path, map, is_shown),
                usvg::Node::Image(_) | usvg::Node::Text(_) => {}
            }
        }
    }

    fn take_path(&mut self, path: &usvg::Path, map: Affine, is_shown: bool) {
        let paints = [
            path.fill().map(usvg::Fill::paint),
            path.stroke().map(usvg::Stroke::paint),
        ];
        for paint in paints.into_iter().flatten() {
            if let Paint::Pattern(pattern) = paint {
                self.take_group(pattern.root(), map * affine(pattern.transform()), false);
            }
        }
        let Some((start, bounds)) = path.data().points().first().zip(path.bounding_box()) else {
            return;
        };
        let is_painted = is_shown && path.is_visible() && paints.iter().any(Option::is_some);
        let [a, b, c, d, e, f] = map.as_coeffs().map(|coefficient| coefficient as f32);
        let placed = || {
            path.data()
                .clone()
                .transform(usvg::Transform::from_row(a, b, c, d, e, f))
        };
        self.instances.push(Instance {
            start: Point::new(start.x.into(), start.y.into()),
            bounds: rect(bounds),
            map,
            painted: is_painted
                .then(placed)
                .flatten()
                .and_then(|placed| drawn_box(&placed)),
        });
    }
}

fn has_vast_arc(node: Node<'_, '_>) -> bool {
    let is_vast_length = |text: &str| {
        text.trim()
            .parse::<svgtypes::Length>()
            .is_ok_and(|length| length.number > LARGEST_RADIUS)
    };
    let mut radii = ["r", "rx", "ry"]
        .into_iter()
        .filter_map(|radius| attribute(node, radius));
    let data = attribute(node, "d").filter(|data| data.contains(['a', 'A']));
    radii.any(is_vast_length)
        || data.is_some_and(|data| {
            read::parse(data)
                .0
                .iter()
                .any(|subpath| largest_radius(subpath) > LARGEST_RADIUS)
        })
}

/// No arc of a subpath has a larger radius than this, even once it has grown to reach its end.
fn largest_radius(subpath: &Subpath) -> f64 {
    let mut largest: f64 = 0.0;
    let mut from = subpath.start;
    for &command in &subpath.commands {
        if let PathCommand::Arc(arc, to) = command {
            let [x, y] = [arc.radii.x.abs(), arc.radii.y.abs()];
            if x.min(y) > 0.0 {
                largest = largest.max(x.max(y) * (from.distance(to) / x.min(y)).max(1.0));
            }
        }
        from = command.end();
    }
    largest
}

/// The box round a path's segments. usvg's own also takes in lone moves, which draw nothing.
fn drawn_box(path: &Path) -> Option<Rect> {
    let point = |point: tiny_skia_path::Point| Point::new(point.x.into(), point.y.into());
    let elements = path.segments().map(|segment| match segment {
        PathSegment::MoveTo(to) => PathEl::MoveTo(point(to)),
        PathSegment::LineTo(to) => PathEl::LineTo(point(to)),
        PathSegment::QuadTo(by, to) => PathEl::QuadTo(point(by), point(to)),
        PathSegment::CubicTo(first, second, to) => {
            PathEl::CurveTo(point(first), point(second), point(to))
        }
        PathSegment::Close => PathEl::ClosePath,
    });
    kurbo::segments(elements)
        .map(|segment| segment.bounding_box())
        .reduce(|a, b| a.union(b))
}

/// Whether an element has content drawn in another place, or in other units, than where it stands.
fn draws_indirectly(node: Node<'_, '_>) -> bool {
    opens_viewport(node)
        || matches!(
            name(node),
            "use" | "marker" | "pattern" | "clipPath" | "mask"
        )
}

fn is_affordable(
    document: &Document<'_>,
    shapes: &[(Node<'_, '_>, Usage)],
    copies: f64,
    depth: usize,
) -> bool {
    let mut data = 0.0;
    for (node, usage) in shapes {
        let text = attribute(*node, "d").or(attribute(*node, "points"));
        data += usage.copies * text.map_or(0, str::len) as f64;
    }
    // It reads the attributes of each copy anew, and tries every rule of a style sheet on it.
    let sheets = document.descendants().filter(|&node| name(node) == "style");
    let sheet_bytes: usize = sheets.map(|sheet| sheet.range().len()).sum();
    let markup = |node: Node<'_, '_>| -> usize {
        let others = node
            .attributes()
            .filter(|own| !matches!(own.name(), "d" | "points"));
        others.map(|own| own.value().len() + 1).sum()
    };
    let longest_markup = document.descendants().map(markup).max().unwrap_or(0);
    let is_lost = |(_, usage): &(Node<'_, '_>, Usage)| usage.hazard == Some(Reason::UnknownScale);
    copies <= MOST_COPIES
        && data + copies * (sheet_bytes + longest_markup) as f64 <= MOST_DATA
        && depth <= DEEPEST
        && document
            .descendants()
            .all(|node| node.ancestors().nth(DEEPEST).is_none())
        && !shapes.iter().all(is_lost)
}

fn affine(map: usvg::Transform) -> Affine {
    Affine::new([map.sx, map.ky, map.kx, map.sy, map.tx, map.ty].map(f64::from))
}

fn rect(rect: usvg::Rect) -> Rect {
    let [x0, y0, x1, y1] = [rect.left(), rect.top(), rect.right(), rect.bottom()].map(f64::from);
    Rect::new(x0, y0, x1, y1)
}

/// Whether no side of one box is further than `slack` from that of another.
pub(super) fn are_alike(a: Rect, b: Rect, slack: f64) -> bool {
    [a.x0 - b.x0, a.y0 - b.y0, a.x1 - b.x1, a.y1 - b.y1]
        .iter()
        .all(|gap| gap.abs() <= slack)
}
