//! All that a drawing paints, as one region.

use kurbo::{Affine, CubicBez, PathSeg, Point, Rect};

use crate::base::limits::Limit;
use crate::base::report::Report;
use crate::base::warning::WarningKind;
use crate::formats::flat::drawing::{Drawing, Shape};
use crate::formats::flat::paint::Paint;
use crate::geometry::contour::Contour;
use crate::geometry::cubic;
use crate::proof::measured::{Measured, SourceOutline};
use crate::proof::region::Region;

/// The outline of a drawing's paint.
pub(super) struct Ink {
    /// Polygons that do not cross.
    pub(super) rings: Vec<SourceOutline>,
    /// Further than this from their edges, the rings paint exactly what the drawing does.
    pub(super) blur: f64,
    /// The curves that they run along.
    pub(super) curves: Vec<CubicBez>,
}

impl Ink {
    /// What shows of a drawing in its view, under `map`. Outlining and flattening each cost about `accuracy`.
    pub(super) fn of(drawing: &Drawing, map: Affine, accuracy: f64) -> Result<Self, Limit> {
        let mut filler = Filler {
            map,
            accuracy,
            curves: Vec::new(),
            vertices: 0,
        };
        let mut clips = Vec::new();
        for parts in &drawing.clips {
            let mut regions = Vec::new();
            for part in parts {
                regions.extend(filler.shape(part)?);
            }
            clips.push(Region::union(regions));
        }

        let mut painted = Vec::new();
        for run in drawing.shapes.chunk_by(|a, b| a.clips == b.clips) {
            let mut regions = Vec::new();
            for shape in run {
                regions.extend(filler.shape(shape)?);
            }
            let mut region = Region::union(regions);
            for &clip in &run[0].clips {
                filler.count(clips[clip].as_ref().map_or(0, Region::vertices))?;
                region = region
                    .zip(clips[clip].as_ref())
                    .map(|(region, clip)| region.intersection(clip));
            }
            painted.extend(region);
        }
        let Some(mut region) = Region::union(painted) else {
            return Ok(Self {
                rings: Vec::new(),
                blur: 0.0,
                curves: Vec::new(),
            });
        };

        let mut rings = region.outlines();
        let shown = map
            .transform_rect_bbox(drawing.view)
            .inflate(accuracy, accuracy);
        if !rings
            .iter()
            .all(|ring| shown.contains_rect(ring.outline().control_box()))
        {
            region = region.intersection(&filler.rectangle(drawing.view)?);
            rings = region.outlines();
        }
        rings.retain(|ring| !is_sliver(ring.outline(), region.blur()));
        Ok(Self {
            rings,
            blur: region.blur(),
            curves: filler.curves,
        })
    }
}

struct Filler {
    map: Affine,
    accuracy: f64,
    curves: Vec<CubicBez>,
    vertices: usize,
}

impl Filler {
    fn count(&mut self, vertices: usize) -> Result<(), Limit> {
        self.vertices += vertices;
        Limit::Samples.check(self.vertices as f64)
    }

    /// The regions of a shape's fill and of its stroke.
    fn shape(&mut self, shape: &Shape) -> Result<Vec<Region>, Limit> {
        let mut regions = Vec::new();
        if let Some(fill) = &shape.fill
            && !is_clear(&fill.paint)
        {
            regions.push(self.fill(&shape.contours, fill.is_even_odd)?);
        }
        if let Some(stroke) = &shape.stroke
            && !is_clear(&stroke.paint)
        {
            let outline = stroke.outline(self.accuracy / self.map.spectral_norm())?;
            regions.push(self.fill(&outline, false)?);
        }
        Ok(regions)
    }

    fn rectangle(&mut self, Rect { x0, y0, x1, y1 }: Rect) -> Result<Region, Limit> {
        let corners = [(x0, y0), (x1, y0), (x1, y1), (x0, y1)].map(Point::from);
        self.fill(
            Contour::polyline(&corners, true)
                .map(SourceOutline::new)
                .map(Measured::from)
                .as_slice(),
            false,
        )
    }

    fn fill(&mut self, contours: &[Measured<Contour>], is_even_odd: bool) -> Result<Region, Limit> {
        let placed: Vec<_> = contours
            .iter()
            .map(|contour| contour.transformed(self.map))
            .collect();
        let segments = placed
            .iter()
            .flat_map(|contour| contour.outline().segments());
        self.curves.extend(
            segments
                .filter(|segment| !matches!(segment, PathSeg::Line(_)))
                .map(cubic::raise),
        );
        let region = Region::filled(&placed, is_even_odd, self.accuracy)?;
        self.count(region.vertices())?;
        Ok(region)
    }
}

/// Whether a ring is thinner than the errors in it, or too small for the grid. Shapes that abut leave these.
fn is_sliver(ring: &Contour, blur: f64) -> bool {
    /// That of the least triangle between whole font units.
    const LEAST_AREA: f64 = 0.5;
    let area = ring.area().abs();
    let mean_width = 2.0 * area / ring.polygon_length();
    area < LEAST_AREA || mean_width < blur.min(LEAST_AREA)
}

fn is_clear(paint: &Paint) -> bool {
    matches!(paint, Paint::Solid(colour) if colour.alpha == 0)
}

/// Warns of the paint that a glyph's one colour cannot show.
pub(super) fn warn_of_colours(drawing: &Drawing, report: &mut Report) {
    let mut first_colour = None;
    for shape in &drawing.shapes {
        let fill = shape.fill.iter().map(|fill| &fill.paint);
        for paint in fill
            .chain(shape.stroke.iter().map(|stroke| &stroke.paint))
            .filter(|paint| !is_clear(paint))
        {
            let Paint::Solid(colour) = paint else {
                report.warn(
                    WarningKind::ContentLeftOut,
                    "it has a gradient, which is painted in the glyph's one colour",
                );
                continue;
            };
            if colour.alpha < u8::MAX {
                report.warn(
                    WarningKind::ContentLeftOut,
                    "it has paint that is not opaque, which is solid in the glyph",
                );
            }
            if *first_colour.get_or_insert(colour.hex()) != colour.hex() {
                report.warn(
                    WarningKind::ContentLeftOut,
                    "it has several colours, which are all one in the glyph",
                );
            }
        }
    }
}
