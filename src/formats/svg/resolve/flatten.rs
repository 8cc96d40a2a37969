//! usvg's tree as a flat list of shapes.

use kurbo::{Affine, BezPath, PathSeg, Rect};

use crate::base::error::Result;
use crate::base::limits::Limit;
use crate::base::options::Options;
use crate::base::report::Report;
use crate::formats::flat::{Drawing, Fill, Paint, Shape, Stroke};
use crate::formats::svg::resolve::values::{self, affine, bez_path, stroke};
use crate::geometry::contour::Contour;
use crate::proof::certified::Certified;

/// usvg rounds coordinates and transforms to f32, at a cost of at most this share of their size.
const SINGLE_PRECISION: f64 = 1.0 / (1 << 22) as f64;

pub(super) struct Flattener {
    drawing: Drawing,
    report: Report,
    /// For converting the cubics that could not be converted in place.
    options: Options,
    /// How far usvg's own cubics may be from the arcs that were left.
    arc_error: f64,
    /// The most that single precision has cost.
    noise: f64,
    segments: usize,
}

impl Flattener {
    pub(super) fn new(report: Report, options: Options, arc_error: f64) -> Self {
        Self {
            drawing: Drawing::default(),
            report,
            options,
            arc_error,
            noise: 0.0,
            segments: 0,
        }
    }

    /// The shapes of a tree under a map, and the report with what that cost.
    pub(super) fn flatten(mut self, tree: &usvg::Tree, map: Affine) -> Result<(Drawing, Report)> {
        let mut shapes = Vec::new();
        self.group(tree.root(), map, 1.0, &[], &mut shapes)?;
        Ok((
            Drawing {
                shapes,
                ..self.drawing
            },
            Report {
                bound: self.report.bound + self.noise,
                ..self.report
            },
        ))
    }

    fn warn(&mut self, what: &str, id: &str) {
        if !self
            .report
            .warnings
            .iter()
            .any(|warning| warning.starts_with(what))
        {
            self.report.warnings.push(if id.is_empty() {
                what.to_owned()
            } else {
                format!("{what} (first: #{})", id.escape_debug())
            });
        }
    }

    fn group(
        &mut self,
        group: &usvg::Group,
        outer: Affine,
        opacity: f32,
        clips: &[usize],
        shapes: &mut Vec<Shape>,
    ) -> Result<()> {
        let (map, first, mut clips) = (
            outer * affine(group.transform()),
            shapes.len(),
            clips.to_vec(),
        );
        group
            .filters()
            .iter()
            .for_each(|filter| self.warn("filters are left out", filter.id()));
        group
            .mask()
            .into_iter()
            .for_each(|mask| self.warn("masks are left out", mask.id()));
        if group.blend_mode() != usvg::BlendMode::Normal {
            self.warn("blend modes are left out", group.id());
        }
        for clip in std::iter::successors(group.clip_path(), |clip| clip.clip_path()) {
            let mut outlines = Vec::new();
            self.group(
                clip.root(),
                map * affine(clip.transform()),
                1.0,
                &[],
                &mut outlines,
            )?;
            if outlines.iter_mut().fold(false, |found, outline| {
                found | !std::mem::take(&mut outline.clips).is_empty()
            }) {
                self.warn("clips on the parts of a clip path are left out", clip.id());
            }
            clips.push(self.drawing.clips.len());
            self.drawing.clips.push(outlines);
        }
        for child in group.children() {
            match child {
                usvg::Node::Group(inner) => {
                    self.group(inner, map, opacity * group.opacity().get(), &clips, shapes)?
                }
                usvg::Node::Path(path) if path.is_visible() => {
                    let painted = self.path(path, map, opacity * group.opacity().get())?;
                    shapes.extend(painted.into_iter().map(|shape| Shape {
                        name: path.id().to_owned(),
                        clips: clips.clone(),
                        ..shape
                    }));
                }
                _ => {}
            }
        }
        if group.opacity().get() < 1.0 && may_overlap(&shapes[first..]) {
            self.warn(
                "a group's opacity is given to each of its parts, so they show through one another",
                group.id(),
            );
        }
        Ok(())
    }

    /// One shape for a path, or two where its stroke has contours of its own or goes underneath.
    fn path(&mut self, path: &usvg::Path, map: Affine, opacity: f32) -> Result<Vec<Shape>> {
        let data = bez_path(path.data());
        let fill = path.fill().and_then(|fill| {
            Some(Fill {
                paint: self.paint(fill.paint(), map, opacity * fill.opacity().get())?,
                is_even_odd: fill.rule() == usvg::FillRule::EvenOdd,
            })
        });
        let mut shapes = vec![Shape {
            contours: self.contours(&data, map)?,
            fill,
            ..Shape::default()
        }];
        if let Some((pen, paint)) = path.stroke().and_then(|pen| {
            Some((
                pen,
                self.paint(pen.paint(), map, opacity * pen.opacity().get())?,
            ))
        }) {
            let (stretch, mut stroke) = (map.spectral_norm(), stroke(pen, paint));
            let dashed = pen
                .dasharray()
                .map(|dashes| dashed(&data, dashes, pen.dashoffset()))
                .transpose()?;
            let unevenness = (stretch - map.determinant().abs() / stretch) * stroke.width;
            if unevenness > 0.1 * self.report.tolerance {
                let outline = stroke.outline(
                    dashed.as_ref().unwrap_or(&data),
                    0.01 * self.report.tolerance / stretch,
                );
                shapes.push(Shape {
                    contours: self.contours(&outline, map)?,
                    fill: Some(Fill {
                        paint: stroke.paint,
                        is_even_odd: false,
                    }),
                    ..Shape::default()
                });
            } else if dashed.is_some() || path.paint_order() == usvg::PaintOrder::StrokeAndFill {
                stroke.width *= stretch;
                shapes.push(Shape {
                    contours: self.contours(dashed.as_ref().unwrap_or(&data), map)?,
                    stroke: Some(stroke),
                    ..Shape::default()
                });
            } else {
                shapes[0].stroke = Some(Stroke {
                    width: stroke.width * stretch,
                    ..stroke
                });
            }
        }
        if path.paint_order() == usvg::PaintOrder::StrokeAndFill {
            shapes.reverse();
        }
        shapes.retain(|shape| shape.fill.is_some() || shape.stroke.is_some());
        Ok(shapes)
    }

    fn contours(&mut self, data: &BezPath, map: Affine) -> Result<Vec<Contour>> {
        self.segments += data.elements().len();
        Limit::Segments.check(self.segments as f64)?;
        let mut contours = Vec::new();
        for local in Contour::from_path(data)
            .into_iter()
            .filter(|contour| contour.is_closed() || !contour.segments().is_empty())
        {
            self.noise = self.noise.max(
                SINGLE_PRECISION
                    * (local.magnitude() * map.spectral_norm() + map.translation().hypot()),
            );
            let contour = local.transformed(map);
            Limit::Range.check(contour.magnitude() / self.report.tolerance)?;
            if contour
                .segments()
                .iter()
                .all(|segment| !matches!(segment, PathSeg::Cubic(_)))
            {
                contours.push(contour);
                continue;
            }
            let converted = crate::jobs::paths::to_quadratics(&contour.to_path(), &self.options)?;
            self.report.bound = converted
                .iter()
                .map(|contour| contour.bound() + self.arc_error)
                .fold(self.report.bound, f64::max);
            contours.extend(converted.into_iter().map(Certified::into_outline));
        }
        Ok(contours)
    }

    fn paint(&mut self, paint: &usvg::Paint, map: Affine, opacity: f32) -> Option<Paint> {
        match paint {
            usvg::Paint::Pattern(pattern) => self.warn("patterns are left out", pattern.id()),
            usvg::Paint::RadialGradient(radial) if radial.fr().get() > 0.0 => {
                self.warn("the focal radius of a gradient is left out", radial.id());
            }
            _ => {}
        }
        values::paint(paint, map, opacity)
    }
}

fn may_overlap(shapes: &[Shape]) -> bool {
    let bounds = |shape: &Shape| {
        shape
            .contours
            .iter()
            .map(Contour::control_box)
            .reduce(|a, b| a.union(b))
    };
    let boxes: Vec<Rect> = shapes.iter().take(256).filter_map(bounds).collect();
    shapes.len() > 256
        || shapes
            .iter()
            .any(|shape| shape.fill.is_some() && shape.stroke.is_some())
        || (0..boxes.len()).any(|i| {
            boxes[..i]
                .iter()
                .any(|other| other.intersect(boxes[i]).area() > 0.0)
        })
}

fn dashed(data: &BezPath, dashes: &[f32], offset: f32) -> Result<BezPath, Limit> {
    let dashes: Vec<f64> = dashes.iter().map(|&dash| dash.into()).collect();
    let period: f64 = dashes.iter().sum();
    Limit::Segments.check(
        Contour::from_path(data)
            .iter()
            .map(Contour::polygon_length)
            .sum::<f64>()
            / period
            * dashes.len() as f64,
    )?;
    Ok(kurbo::dash(data.iter(), f64::from(offset).rem_euclid(period), &dashes).collect())
}
