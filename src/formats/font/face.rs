//! TrueType glyphs for a face whose outlines are CFF.

use kurbo::ParamCurveExtrema;
use read_fonts::TableProvider;

use crate::base::error::Result;
use crate::base::options::Options;
use crate::formats::font::glyph::{Glyph, Provenance};
use crate::formats::font::outline::Converter;
use crate::formats::font::settings::Settings;
use crate::formats::font::source::Source;
use crate::formats::font::{components, glyf};
use crate::geometry::contour::Contour;

/// What is to be done to one face.
pub(super) struct FaceJob<'a> {
    pub(super) source: &'a Source<'a>,
    pub(super) tolerance: f64,
    pub(super) options: &'a Options,
    pub(super) settings: &'a Settings,
    /// The share of the whole file's work that one glyph is.
    pub(super) step: f64,
}

impl FaceJob<'_> {
    pub(super) fn converter(&self) -> Converter {
        Converter::new(self.tolerance, self.options, self.settings)
    }

    /// A contour of the source, in the direction in which it is to be stored.
    pub(super) fn oriented(&self, contour: Contour) -> Contour {
        if self.settings.keep_direction {
            contour
        } else {
            contour.reversed()
        }
    }

    /// What has to be kept of a CFF glyph with these contours.
    pub(super) fn provenance(&self, contours: &[Contour]) -> Provenance {
        let font = &self.source.font;
        let mut top = 0.0;
        // Without a VORG table, the vertical origin is measured from the top of the ink.
        if font.vmtx().is_ok() && font.vorg().is_err() {
            let tops = contours
                .iter()
                .flat_map(Contour::segments)
                .map(|segment| segment.bounding_box().y1);
            top = tops.reduce(f64::max).unwrap_or(0.0);
        }
        Provenance {
            points: contours.iter().map(point_count).sum(),
            shift: 0,
            top,
        }
    }
}

/// The points of a closed contour, whose end is its start.
pub(super) fn point_count(contour: &Contour) -> usize {
    contour.points().count() - 1
}

/// The glyphs of a static face.
pub(super) fn convert(job: &FaceJob<'_>) -> Result<Vec<Glyph>> {
    let converter = job.converter();
    let mut glyphs = job.source.for_each_glyph(|index| {
        let contours = job.source.contours(index)?;
        let source = job.provenance(&contours);
        let contours: Vec<Contour> = contours
            .into_iter()
            .map(|contour| job.oriented(contour))
            .collect();
        let glyph = glyf::simple(&converter.glyph(&contours, 1.0)?, false)?;
        job.options.advance(job.step);
        Ok(Glyph { source, ..glyph })
    })?;
    if job.settings.no_components {
        return Ok(glyphs);
    }
    // Freeing all that the converter remembers takes about as long as the plan.
    let (plan, ()) = rayon::join(|| components::plan(&glyphs), || drop(converter));
    // A composite draws the very points that were proved against the glyph's own source.
    for (placements, glyph) in plan.into_iter().zip(&mut glyphs) {
        if !placements.is_empty() {
            glyph.bytes = glyf::composite(glyph, &placements);
            glyph.components = placements.len();
        }
    }
    Ok(glyphs)
}
