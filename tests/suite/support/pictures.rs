//! SVG files as resvg reads and paints them.

use bezfit::{
    Contour,
    kurbo::{Affine, BezPath, Point},
};
use resvg::{
    tiny_skia::{Color, PathSegment, Pixmap, Transform},
    usvg::{self, Node, Tree},
};

pub(crate) const SIDE: u32 = 400;

/// A file of 100 by 100 units.
pub(crate) fn svg(body: &str) -> String {
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" viewBox="0 0 100 100">{body}</svg>"#
    )
}

fn tree(file: &[u8]) -> Tree {
    Tree::from_data(file, &usvg::Options::default(), &usvg::Resolvers::default()).unwrap()
}

pub(crate) fn blank() -> Pixmap {
    let mut pixels = Pixmap::new(SIDE, SIDE).unwrap();
    pixels.fill(Color::WHITE);
    pixels
}

pub(crate) fn render(file: &[u8]) -> Pixmap {
    let (tree, mut pixels) = (tree(file), blank());
    let scale = SIDE as f32 / tree.size().width().max(tree.size().height());
    resvg::render(
        &tree,
        Transform::from_scale(scale, scale),
        &mut pixels.as_mut(),
    );
    pixels
}

/// The pixels of either picture whose colour is outside the range of the other's within `reach` pixels.
pub(crate) fn changed_pixels(a: &Pixmap, b: &Pixmap, reach: i32) -> usize {
    const SHADES: i32 = 40;
    let side = SIDE as i32;
    let level = |pixels: &Pixmap, x: i32, y: i32, channel: i32| {
        i32::from(
            pixels.data()
                [(4 * (y.clamp(0, side - 1) * side + x.clamp(0, side - 1)) + channel) as usize],
        )
    };
    let strays = |own: &Pixmap, other: &Pixmap, x: i32, y: i32| {
        (0..3).any(|channel| {
            let near = || {
                (-reach..=reach).flat_map(|i| {
                    (-reach..=reach).map(move |j| level(other, x + i, y + j, channel))
                })
            };
            let own = level(own, x, y, channel);
            own != level(other, x, y, channel)
                && (near().all(|near| own < near - SHADES)
                    || near().all(|near| own > near + SHADES))
        })
    };
    (0..side * side)
        .filter(|i| strays(a, b, i % side, i / side) || strays(b, a, i % side, i / side))
        .count()
}

/// Fails if anything has moved by more than half a unit of 100, or nothing is painted.
#[track_caller]
pub(crate) fn assert_same_picture(before: &[u8], after: &[u8]) {
    let (old, new) = (render(before), render(after));
    assert!(
        old != blank(),
        "nothing is painted by {}",
        String::from_utf8_lossy(before)
    );
    assert_eq!(
        changed_pixels(&old, &new, 2),
        0,
        "the picture changed: {}",
        String::from_utf8_lossy(after)
    );
}

/// Every contour that is painted, in the page's units.
pub(crate) fn contours(file: &[u8]) -> Vec<Contour> {
    fn gather(group: &usvg::Group, found: &mut Vec<Contour>) {
        for node in group.children() {
            match node {
                Node::Group(inner) => gather(inner, found),
                Node::Path(path) => {
                    found.extend(Contour::from_path(&placed(path, path.abs_transform())));
                }
                _ => {}
            }
        }
    }
    let mut found = Vec::new();
    gather(tree(file).root(), &mut found);
    found
}

/// Every contour that is drawn, in clips, masks and the first tile of patterns too, in the page's units.
pub(crate) fn all_contours(file: &[u8]) -> Vec<Contour> {
    fn gather(group: &usvg::Group, outer: Transform, found: &mut Vec<Contour>) {
        let map = outer.pre_concat(group.transform());
        if let Some(clip) = group.clip_path() {
            gather(clip.root(), map.pre_concat(clip.transform()), found);
        }
        if let Some(mask) = group.mask() {
            gather(mask.root(), map, found);
        }
        for node in group.children() {
            match node {
                Node::Group(inner) => gather(inner, map, found),
                Node::Path(path) => {
                    found.extend(Contour::from_path(&placed(path, map)));
                    if let Some(usvg::Paint::Pattern(tile)) = path.fill().map(usvg::Fill::paint) {
                        gather(tile.root(), map.pre_concat(tile.transform()), found);
                    }
                }
                _ => {}
            }
        }
    }
    let mut found = Vec::new();
    gather(tree(file).root(), Transform::identity(), &mut found);
    found
}

fn placed(source: &usvg::Path, t: Transform) -> BezPath {
    let mut path = BezPath::new();
    let point = |point: resvg::tiny_skia::Point| Point::new(point.x.into(), point.y.into());
    for segment in source.data().segments() {
        match segment {
            PathSegment::MoveTo(to) => path.move_to(point(to)),
            PathSegment::LineTo(to) => path.line_to(point(to)),
            PathSegment::QuadTo(by, to) => path.quad_to(point(by), point(to)),
            PathSegment::CubicTo(first, second, to) => {
                path.curve_to(point(first), point(second), point(to));
            }
            PathSegment::Close => path.close_path(),
        }
    }
    Affine::new([t.sx, t.ky, t.kx, t.sy, t.tx, t.ty].map(f64::from)) * path
}

/// The data of the first path, as it is written.
pub(crate) fn first_data(file: &[u8]) -> &str {
    let (_, rest) = super::text(file).split_once(" d=\"").unwrap();
    rest.split('"').next().unwrap()
}
