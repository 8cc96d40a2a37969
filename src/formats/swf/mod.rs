//! A drawing as a movie of one frame.
//!
//! A twip is a twentieth of a pixel, which is coarser than the tolerance of a small icon. Shapes are
//! then defined at a power of two times their size, and placed with the matrix that undoes it exactly.

mod edges;
mod paint;

use kurbo::{Affine, Rect, Size};
use swf::{
    Fixed8, Fixed16, Matrix, PlaceObject, PlaceObjectAction, Rectangle, ShapeFlag, ShapeStyles,
    Tag, Twips,
};

use crate::base::error::{Error, Result};
use crate::base::options::Options;
use crate::base::tolerance::Tolerance;
use crate::formats::flat::{Drawing, Fill, Paint, Shape, Stroke};
use crate::geometry::contour::Contour;
use crate::proof::certified::Certified;

const TWIPS_PER_PIXEL: f64 = 20.0;
/// Rounding both coordinates of every control point moves a curve by less than this many twips.
const ROUNDING: f64 = 0.71;
/// Version 8 brought caps, joins and focal gradients, and 10 the non-zero rule.
const VERSION: u8 = 10;

pub(crate) struct Movie {
    pub(crate) bytes: Vec<u8>,
    pub(crate) segments: usize,
    /// How far rounding moved any outline, in the drawing's units.
    pub(crate) bound: f64,
    pub(crate) warnings: Vec<String>,
}

/// Writes a drawing of lines and quadratics. Rounding may move it by `room`, in its own units.
pub(crate) fn write(
    drawing: &Drawing,
    (page, to_page): (Size, Affine),
    room: f64,
) -> Result<Movie> {
    let to_twips = to_page.then_scale(TWIPS_PER_PIXEL);
    let enlargement = (ROUNDING * to_twips.inverse().spectral_norm() / room)
        .log2()
        .ceil()
        .clamp(0.0, 12.0)
        .exp2();
    let mut writer = Writer {
        map: to_twips.then_scale(enlargement),
        enlargement,
        tags: Vec::new(),
        characters: 0,
        segments: 0,
        bound: 0.0,
        warnings: Vec::new(),
    };
    let mut frame: Vec<PlaceObject<'static>> = Vec::new();
    for run in drawing.shapes.chunk_by(|a, b| a.clips == b.clips) {
        let first = frame.len();
        for &clip in &run[0].clips {
            let sprite = writer.define_clip(&drawing.clips[clip])?;
            frame.push(placement(sprite, frame.len(), 1.0));
        }
        for shape in run {
            for id in writer.define(shape)? {
                frame.push(placement(id, frame.len(), enlargement.recip()));
            }
        }
        let last = frame.len() as u16;
        frame[first..first + run[0].clips.len()]
            .iter_mut()
            .for_each(|mask| mask.clip_depth = Some(last));
    }
    let opening = [
        Tag::FileAttributes(swf::FileAttributes::empty()),
        Tag::SetBackgroundColor(swf::Color::WHITE),
    ];
    let tags: Vec<Tag<'_>> = opening
        .into_iter()
        .chain(writer.tags)
        .chain(shown(frame))
        .collect();
    let stage_size = rectangle((page * TWIPS_PER_PIXEL).round().to_rect())?;
    let header = swf::Header {
        compression: swf::Compression::Zlib,
        version: VERSION,
        stage_size,
        frame_rate: Fixed8::ONE,
        num_frames: 1,
    };
    let mut bytes = Vec::new();
    swf::write_swf(&header, &tags, &mut bytes)
        .map_err(|error| Error::Unsupported(format!("cannot write SWF: {error}")))?;
    Ok(Movie {
        bytes,
        segments: writer.segments,
        bound: writer.bound * writer.map.inverse().spectral_norm(),
        warnings: writer.warnings,
    })
}

fn placement(id: u16, below: usize, scale: f64) -> PlaceObject<'static> {
    PlaceObject {
        version: 2,
        action: PlaceObjectAction::Place(id),
        depth: below as u16 + 1,
        matrix: Some(Matrix::scale(
            Fixed16::from_f64(scale),
            Fixed16::from_f64(scale),
        )),
        color_transform: None,
        ratio: None,
        name: None,
        clip_depth: None,
        class_name: None,
        filters: None,
        background_color: None,
        blend_mode: None,
        clip_actions: None,
        has_image: false,
        is_bitmap_cached: None,
        is_visible: None,
        amf_data: None,
    }
}

fn shown(frame: Vec<PlaceObject<'static>>) -> impl Iterator<Item = Tag<'static>> {
    frame
        .into_iter()
        .map(|placed| Tag::PlaceObject(Box::new(placed)))
        .chain([Tag::ShowFrame])
}

fn rectangle(twips: Rect) -> Result<Rectangle<Twips>> {
    let Rect { x0, y0, x1, y1 } = twips.expand();
    if ![x0, y0, x1, y1]
        .iter()
        .all(|side| side.abs() < f64::from(1 << 29))
    {
        return Err(Error::Unsupported(
            "the drawing is too large for SWF at this tolerance".into(),
        ));
    }
    let [x_min, y_min, x_max, y_max] = [x0, y0, x1, y1].map(|side| Twips::new(side as i32));
    Ok(Rectangle {
        x_min,
        x_max,
        y_min,
        y_max,
    })
}

struct Writer {
    /// From the drawing's units to the twips in which shapes are defined.
    map: Affine,
    enlargement: f64,
    tags: Vec<Tag<'static>>,
    characters: u16,
    segments: usize,
    /// In those twips.
    bound: f64,
    warnings: Vec<String>,
}

impl Writer {
    fn next_id(&mut self) -> Result<u16> {
        let next = self.characters.checked_add(1).filter(|&id| id < u16::MAX);
        self.characters = next.ok_or_else(|| {
            Error::Unsupported(
                "the drawing has more fills and strokes than SWF's limit of 65534".into(),
            )
        })?;
        Ok(self.characters)
    }

    /// Defines a shape's fill and its stroke, each as a character of its own.
    fn define(&mut self, shape: &Shape) -> Result<Vec<u16>> {
        let fill = shape
            .fill
            .as_ref()
            .map(|fill| self.define_fill(&shape.contours, fill));
        let stroke = shape
            .stroke
            .as_ref()
            .map(|stroke| self.define_stroke(&shape.contours, stroke));
        fill.into_iter().chain(stroke).collect()
    }

    fn define_clip(&mut self, shapes: &[Shape]) -> Result<u16> {
        let mut frame = Vec::new();
        for shape in shapes {
            let fill = Fill {
                paint: Paint::Solid([0, 0, 0, 255]),
                is_even_odd: shape.fill.as_ref().is_some_and(|fill| fill.is_even_odd),
            };
            frame.push(placement(
                self.define_fill(&shape.contours, &fill)?,
                frame.len(),
                self.enlargement.recip(),
            ));
        }
        let id = self.next_id()?;
        self.tags.push(Tag::DefineSprite(swf::Sprite {
            id,
            num_frames: 1,
            tags: shown(frame).collect(),
        }));
        Ok(id)
    }

    fn define_fill(&mut self, contours: &[Contour], fill: &Fill) -> Result<u16> {
        let closed: Vec<Contour> = contours
            .iter()
            .map(|contour| contour.clone().closed_if(true))
            .collect();
        let styles = ShapeStyles {
            fill_styles: vec![paint::fill_style(&fill.paint, self.map, &mut self.warnings)],
            line_styles: Vec::new(),
        };
        self.define_shape(
            &closed,
            styles,
            if fill.is_even_odd {
                ShapeFlag::empty()
            } else {
                ShapeFlag::NON_ZERO_WINDING_RULE
            },
            0.0,
        )
    }

    fn define_stroke(&mut self, contours: &[Contour], stroke: &Stroke) -> Result<u16> {
        let (stretch, step) = (self.map.spectral_norm(), self.map.inverse().spectral_norm());
        let width = stroke.width * stretch;
        // Players close a stroke that ends where it starts, and a line style's width is 16 bits and the same every way.
        let has_seam = contours.iter().any(|contour| {
            !contour.is_closed()
                && contour.start() == contour.end()
                && contour.polygon_length() > 0.0
        });
        if width > f64::from(u16::MAX) || width - stroke.width / step > 1.0 || has_seam {
            let outline = stroke.outline(
                &contours.iter().flat_map(Contour::to_path).collect(),
                0.1 * step,
            );
            let converted = crate::jobs::paths::to_quadratics(
                &outline,
                &Options::default().with_tolerance(Tolerance::absolute(step)?),
            )?;
            let contours: Vec<Contour> =
                converted.into_iter().map(Certified::into_outline).collect();
            return self.define_fill(
                &contours,
                &Fill {
                    paint: stroke.paint.clone(),
                    is_even_odd: false,
                },
            );
        }
        let styles = ShapeStyles {
            fill_styles: Vec::new(),
            line_styles: vec![paint::line_style(
                stroke,
                width,
                self.map,
                &mut self.warnings,
            )],
        };
        let reach = width / 2.0
            * if stroke.join == kurbo::Join::Miter {
                stroke.miter_limit.clamp(1.5, 127.0)
            } else {
                1.5
            };
        self.define_shape(contours, styles, ShapeFlag::HAS_SCALING_STROKES, reach)
    }

    fn define_shape(
        &mut self,
        contours: &[Contour],
        styles: ShapeStyles,
        flags: ShapeFlag,
        reach: f64,
    ) -> Result<u16> {
        let contours: Vec<Contour> = contours
            .iter()
            .map(|contour| contour.transformed(self.map))
            .collect();
        let bounds = contours
            .iter()
            .map(Contour::control_box)
            .reduce(|a, b| a.union(b))
            .unwrap_or_default();
        let (edge_bounds, shape_bounds) =
            (rectangle(bounds)?, rectangle(bounds.inflate(reach, reach))?);
        let mut shape = Vec::new();
        for contour in &contours {
            let rounded = edges::on_twips(contour, ROUNDING);
            (self.bound, self.segments) = (
                self.bound.max(rounded.bound()),
                self.segments + rounded.outline().segments().len(),
            );
            crate::base::limits::Limit::Segments.check(self.segments as f64)?;
            edges::append(&rounded, !styles.fill_styles.is_empty(), &mut shape);
        }
        let id = self.next_id()?;
        self.tags.push(Tag::DefineShape(Box::new(swf::Shape {
            version: 4,
            id,
            shape_bounds,
            edge_bounds,
            flags,
            styles,
            shape,
        })));
        Ok(id)
    }
}
