//! A drawing as a movie of one frame.
//!
//! A twip is a twentieth of a pixel, which is coarser than the tolerance of a small icon. Shapes are
//! then defined at a power of two times their size, and placed with the matrix that undoes it exactly.

mod edges;
pub(crate) mod grid;
mod lines;
mod paint;

use std::f64::consts::SQRT_2;

use kurbo::{Join, Rect};
use swf::{
    Fixed8, Fixed16, Matrix, PlaceObject, PlaceObjectAction, Rectangle, ShapeFlag, ShapeStyles,
    Tag, Twips,
};

use crate::base::error::{Error, Result};
use crate::base::limits::Limit;
use crate::base::report::Report;
use crate::formats::flat::drawing::{Drawing, Shape};
use crate::formats::flat::paint::Fill;
use crate::formats::flat::stroke::Stroke;
use crate::formats::swf::edges::Edges;
use crate::formats::swf::grid::{Grid, TWIPS_PER_PIXEL};
use crate::formats::swf::lines::GREATEST_MITER_LIMIT;
use crate::geometry::contour::Contour;
use crate::proof::certified::Bound;
use crate::proof::measured::Measured;

/// Version 8 brought caps, joins and focal gradients, and 10 the non-zero rule.
const VERSION: u8 = 10;

/// A player shows nothing until its first frame is due, so even a still movie needs a brisk rate.
const FRAMES_PER_SECOND: f64 = 30.0;

/// The sides of a rectangle, and the differences between them, have to fit in 31 signed bits.
const GREATEST_TWIPS: f64 = (1 << 29) as f64;

pub(crate) struct Movie<'a> {
    pub(crate) bytes: Vec<u8>,
    pub(crate) segments: usize,
    /// Each shape that is written, with its bound on the twips as stored.
    pub(crate) bounds: Vec<(&'a Shape, Bound)>,
}

/// Writes a drawing of lines and quadratics, whose strokes the grid [can draw](Grid::can_draw).
pub(crate) fn write<'a>(
    drawing: &'a Drawing,
    grid: Grid,
    report: &mut Report,
) -> Result<Movie<'a>> {
    let mut writer = MovieWriter {
        grid,
        report,
        definitions: Vec::new(),
        segments: 0,
        bounds: Vec::new(),
    };
    let mut frame: Vec<PlaceObject<'static>> = Vec::new();
    for run in drawing.shapes.chunk_by(|a, b| a.clips == b.clips) {
        let masks = frame.len()..frame.len() + run[0].clips.len();
        for &clip in &run[0].clips {
            let sprite = writer.define_clip(&drawing.clips[clip])?;
            place(sprite, 1.0, &mut frame);
        }
        for shape in run {
            writer.define_and_place(shape, &mut frame)?;
        }
        // Each object has a character of its own, so there are no more depths than ids.
        let last_depth = frame.len() as u16;
        for mask in &mut frame[masks] {
            mask.clip_depth = Some(last_depth);
        }
    }

    let mut tags = vec![
        Tag::FileAttributes(swf::FileAttributes::empty()),
        Tag::SetBackgroundColor(swf::Color::WHITE),
    ];
    tags.extend(writer.definitions);
    tags.extend(shown(frame));
    let header = swf::Header {
        compression: swf::Compression::Zlib,
        version: VERSION,
        stage_size: rectangle((grid.stage.size * TWIPS_PER_PIXEL).round().to_rect())?,
        frame_rate: Fixed8::from_f64(FRAMES_PER_SECOND),
        num_frames: 1,
    };
    let mut bytes = Vec::new();
    swf::write_swf(&header, &tags, &mut bytes)
        .map_err(|error| Error::Unsupported(format!("cannot write SWF: {error}")))?;
    Ok(Movie {
        bytes,
        segments: writer.segments,
        bounds: writer.bounds,
    })
}

/// Puts a character on top of a frame.
fn place(id: u16, scale: f64, frame: &mut Vec<PlaceObject<'static>>) {
    let scale = Fixed16::from_f64(scale);
    frame.push(PlaceObject {
        version: 2,
        action: PlaceObjectAction::Place(id),
        depth: frame.len() as u16 + 1,
        matrix: Some(Matrix::scale(scale, scale)),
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
    });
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
        .all(|side| side.abs() < GREATEST_TWIPS)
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

/// A shape's one style.
struct SwfStyle {
    styles: ShapeStyles,
    flags: ShapeFlag,
    /// How far its paint may be from its edges, in twips.
    reach: f64,
}

struct MovieWriter<'a, 'r> {
    grid: Grid,
    report: &'r mut Report,
    definitions: Vec<Tag<'static>>,
    segments: usize,
    bounds: Vec<(&'a Shape, Bound)>,
}

impl<'a> MovieWriter<'a, '_> {
    fn next_id(&self) -> Result<u16> {
        // The greatest id is reserved.
        let id = u16::try_from(self.definitions.len() + 1)
            .ok()
            .filter(|&id| id < u16::MAX);
        id.ok_or_else(|| {
            Error::Unsupported(format!(
                "the drawing has more fills and strokes than SWF's limit of {}",
                u16::MAX - 1
            ))
        })
    }

    /// Adds a shape's fill and its stroke to a frame, each as a character of its own.
    fn define_and_place(
        &mut self,
        shape: &'a Shape,
        frame: &mut Vec<PlaceObject<'static>>,
    ) -> Result<()> {
        let grid = self.grid.for_shape(shape);
        let scale = grid.enlargement.recip();
        let area = shape.painted_box().unwrap_or_default();
        if let Some(fill) = &shape.fill {
            let rings: Vec<_> = shape.contours.iter().map(Measured::closed).collect();
            let look = self.filled(fill, grid, area);
            place(self.define_shape(shape, &rings, look)?, scale, frame);
        }
        if let Some(stroke) = &shape.stroke {
            let look = self.stroked(stroke, grid, area);
            place(
                self.define_shape(shape, &shape.contours, look)?,
                scale,
                frame,
            );
        }
        Ok(())
    }

    fn define_clip(&mut self, parts: &'a [Shape]) -> Result<u16> {
        let mut frame = Vec::new();
        for part in parts {
            self.define_and_place(part, &mut frame)?;
        }
        let id = self.next_id()?;
        self.definitions.push(Tag::DefineSprite(swf::Sprite {
            id,
            num_frames: 1,
            tags: shown(frame).collect(),
        }));
        Ok(id)
    }

    fn filled(&mut self, fill: &Fill, grid: Grid, area: Rect) -> SwfStyle {
        let style = paint::fill_style(&fill.paint, grid.to_twips, area, self.report);
        SwfStyle {
            styles: ShapeStyles {
                fill_styles: vec![style],
                line_styles: Vec::new(),
            },
            flags: if fill.is_even_odd {
                ShapeFlag::empty()
            } else {
                ShapeFlag::NON_ZERO_WINDING_RULE
            },
            reach: 0.0,
        }
    }

    fn stroked(&mut self, stroke: &Stroke, grid: Grid, area: Rect) -> SwfStyle {
        let style = paint::line_style(stroke, grid.to_twips, area, self.report);
        let nib = stroke.nib();
        // The corner of a square cap is √2 half widths out, and the tip of a miter up to its limit.
        let tip = if nib.join == Join::Miter {
            nib.miter_limit.min(GREATEST_MITER_LIMIT)
        } else {
            0.0
        };
        SwfStyle {
            reach: tip.max(SQRT_2) * f64::from(style.width().get()) / 2.0,
            styles: ShapeStyles {
                fill_styles: Vec::new(),
                line_styles: vec![style],
            },
            flags: ShapeFlag::HAS_SCALING_STROKES,
        }
    }

    fn define_shape(
        &mut self,
        shape: &'a Shape,
        contours: &[Measured<Contour>],
        look: SwfStyle,
    ) -> Result<u16> {
        let grid = self.grid.for_shape(shape);
        let bounds = edges::control_box(contours, grid.to_twips);
        let edge_bounds = rectangle(bounds)?;
        let shape_bounds = rectangle(bounds.inflate(look.reach, look.reach))?;
        let mut records = Vec::new();
        let mut proofs = Vec::with_capacity(contours.len());
        for contour in contours {
            let rounded = Edges::round(contour, grid.to_twips, self.report.tolerance);
            self.segments += rounded.outline().segments();
            Limit::Segments.check(self.segments as f64)?;
            edges::append(&rounded, !look.styles.fill_styles.is_empty(), &mut records);
            proofs.push(rounded);
        }
        self.bounds.push((shape, Bound::of(&proofs)));
        let id = self.next_id()?;
        self.definitions.push(Tag::DefineShape(Box::new(swf::Shape {
            version: 4,
            id,
            shape_bounds,
            edge_bounds,
            flags: look.flags,
            styles: look.styles,
            shape: records,
        })));
        Ok(id)
    }
}
