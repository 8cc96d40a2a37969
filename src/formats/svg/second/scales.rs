//! Holding each shape to the larger of the scales at which the two readers draw it.
//!
//! usvg does not say which element a path came from, so a path is known by its first point and its box.

use foldhash::HashMap;
use kurbo::{Point, Rect};
use roxmltree::Node;

use crate::formats::svg::second::reading::{SecondReading, are_alike};
use crate::formats::svg::shapes::geometry;
use crate::formats::svg::usage::Usage;
use crate::proof::placement::tight_box;

/// Single precision explains a difference of this share in a scale.
const SCALE_SLACK: f64 = 1e-3;
/// The readers' boxes of one path differ by less than this share of its size, arcs included.
const BOX_SLACK: f64 = 0.02;
/// A box is measured to this share of its size.
const BOX_ACCURACY: f64 = 1e-3;
/// Of the shapes that start at one point, this many are told apart.
const MOST_ALIKE: usize = 256;

impl SecondReading {
    /// Raises the stretch of every shape that usvg draws larger than our survey has it.
    pub(in crate::formats::svg) fn raise_scales(&self, shapes: &mut [(Node<'_, '_>, Usage)]) {
        let least = shapes
            .iter()
            .map(|(_, usage)| usage.stretch)
            .fold(f64::INFINITY, f64::min);
        let exceeds = |stretch: f64, known: f64| stretch > known * (1.0 + SCALE_SLACK);
        let mut by_start = None;
        for instance in &self.instances {
            let stretch = instance.map.spectral_norm();
            if !stretch.is_finite() || !exceeds(stretch, least) {
                continue;
            }
            let by_start = by_start.get_or_insert_with(|| starts(shapes));
            let slack = BOX_SLACK * instance.bounds.size().max_side();
            let mut alike = by_start
                .get(&key(instance.start))
                .cloned()
                .unwrap_or_default();
            alike.retain(|&(_, bounds)| are_alike(bounds, instance.bounds, slack));
            // Files repeat a path, and any of the copies may be the one that is drawn so large.
            if alike
                .iter()
                .all(|&(index, _)| exceeds(stretch, shapes[index].1.stretch))
            {
                for (index, _) in alike {
                    shapes[index].1.enlarge(stretch);
                }
            }
        }
    }
}

/// A point in single precision. Adding zero gives both zeros one sign.
fn key(point: Point) -> [u32; 2] {
    [point.x, point.y].map(|coordinate| (coordinate as f32 + 0.0).to_bits())
}

/// The index and the box of each shape, by its first point.
fn starts(shapes: &[(Node<'_, '_>, Usage)]) -> HashMap<[u32; 2], Vec<(usize, Rect)>> {
    let mut starts: HashMap<_, Vec<_>> = HashMap::default();
    for (index, (node, usage)) in shapes.iter().enumerate() {
        let geometry = geometry(*node, usage.viewport);
        let first = geometry
            .subpaths
            .iter()
            .find(|subpath| !subpath.commands.is_empty());
        if let Some((first, rough)) = first.zip(geometry.bounds()) {
            let outlines = geometry.contours(BOX_ACCURACY * rough.size().max_side());
            let bounds = tight_box(&outlines).unwrap_or(rough);
            starts
                .entry(key(first.start))
                .or_default()
                .push((index, bounds));
        }
    }
    starts.retain(|_, alike| alike.len() <= MOST_ALIKE);
    starts
}

#[cfg(test)]
mod tests {
    use kurbo::Affine;

    use super::*;
    use crate::topology::pen::Pen;

    /// The stretches of a file's paths, if our own reader had missed every transform.
    fn raised(body: &str) -> Vec<f64> {
        let text = format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 100 100" width="700" height="700">{body}</svg>"#
        );
        let document = roxmltree::Document::parse(&text).unwrap();
        let blind = Usage {
            stretch: 1.0,
            placement: Affine::IDENTITY,
            space: 0,
            viewport: None,
            symbol_side: None,
            hazard: None,
            pen: Pen::default(),
            uses_box: false,
            copies: 1.0,
        };
        let paths = document
            .descendants()
            .filter(|node| node.has_tag_name("path"));
        let mut shapes: Vec<_> = paths.map(|node| (node, blind.clone())).collect();
        SecondReading::of(&document, &shapes, 9.0, 9)
            .unwrap()
            .raise_scales(&mut shapes);
        shapes
            .iter()
            .map(|(_, usage)| usage.stretch.round())
            .collect()
    }

    #[test]
    fn a_scale_that_only_the_second_reader_sees_is_taken() {
        let small = r#"<path d="M.1 .2h1a1 1 0 0 1-1 1z"/>"#;
        let other = r#"<path d="M.1 .2h9v9z"/>"#;
        for body in [
            format!(r##"<symbol id="a" viewBox="0 0 2 2">{small}</symbol><use href="#a"/>"##),
            format!(
                r#"<clipPath id="a" transform="scale(5)">{small}</clipPath><circle r="9" transform="scale(10)" clip-path="url(#a)"/>"#
            ),
            format!(
                r#"<mask id="a" maskContentUnits="objectBoundingBox">{small}</mask><circle r="25" mask="url(#a)"/>"#
            ),
            format!(
                r#"<pattern id="a" width="1" height="1" viewBox="0 0 2 2">{small}</pattern><circle r="50" fill="url(#a)"/>"#
            ),
            format!(
                r#"<marker id="a">{small}</marker><line x2="9" stroke-width="50" marker-end="url(#a)"/>"#
            ),
        ] {
            assert_eq!(raised(&(body.clone() + other)), [50.0, 1.0], "{body}");
        }
    }
}
