//! New glyphs for a whole face.

use kurbo::ParamCurveExtrema;
use read_fonts::TableProvider;
use read_fonts::tables::glyf::{CompositeGlyphFlags, Glyph as Stored};
use write_fonts::from_obj::ToOwnedTable;
use write_fonts::tables::glyf::CompositeGlyph;

use crate::base::error::Result;
use crate::base::options::Options;
use crate::formats::font::cff::Cff;
use crate::formats::font::glyph::{self, Glyph, Provenance};
use crate::formats::font::outline::Converter;
use crate::formats::font::settings::Settings;
use crate::formats::font::source::Source;
use crate::formats::font::truetype::{self, Glyf};
use crate::formats::font::variable;
use crate::formats::font::variable::space::DesignSpace;
use crate::geometry::contour::Contour;
use crate::proof::certified::Certified;
use crate::quadratic::spline::Spline;

pub(super) struct Task<'a> {
    pub(super) source: &'a Source<'a>,
    pub(super) tolerance: f64,
    pub(super) options: &'a Options,
    pub(super) settings: &'a Settings,
    /// The share of the whole job that one glyph is.
    pub(super) step: f64,
}

impl Task<'_> {
    pub(super) fn convert(&self, cff: &Cff<'_>) -> Result<Vec<Glyph>> {
        let converter = Converter::new(self.tolerance, self.options, self.settings);
        let space = self
            .source
            .is_variable()
            .then(|| DesignSpace::new(&self.source.font, cff.store()))
            .transpose()?;
        let needs_top = self.source.font.vmtx().is_ok() && self.source.font.vorg().is_err();
        let reverse = !self.settings.keep_direction;
        self.source.for_each_glyph(|index| {
            let contours = self.source.contours(index)?;
            let glyph = match &space {
                Some(space) => variable::convert(cff, index, space, self.tolerance, reverse)?,
                None => Glyph::new(converter.glyph(&contours, 1.0)?, reverse)?,
            };
            let tops = contours
                .iter()
                .filter(|_| needs_top)
                .flat_map(Contour::segments)
                .map(|segment| segment.bounding_box().y1);
            let points = contours
                .iter()
                .map(|contour| contour.points().count() - 1)
                .sum();
            self.options.advance(self.step);
            Ok(Glyph {
                source: Provenance {
                    points,
                    left: None,
                    top: tops.reduce(f64::max).unwrap_or(0.0),
                },
                ..glyph
            })
        })
    }

    /// Refits the simple glyphs that gain by it. Also returns how many glyphs lost their instructions.
    pub(super) fn refit(&self, glyf: &Glyf<'_>) -> Result<(Vec<Glyph>, usize)> {
        let converter = Converter::new(self.tolerance, self.options, self.settings);
        let stretches = self.stretches(glyf)?;
        let refitted = self.source.for_each_glyph(|index| {
            self.options.advance(self.step);
            let (Some(Stored::Simple(old)), Some(stretch)) = (glyf.glyph(index)?, stretches[index])
            else {
                return Ok(None);
            };
            let splines = converter.glyph(&self.source.contours(index)?, stretch.recip())?;
            let points: usize = splines
                .iter()
                .map(|spline| spline.outline().nodes.len().max(2))
                .sum();
            Ok((points < old.num_points()
                && splines
                    .iter()
                    .all(|spline| spline.bound() * stretch <= self.tolerance))
            .then_some(splines))
        })?;
        let glyphs = self.source.for_each_glyph(|index| {
            rebuilt(glyf, index, &refitted, stretches[index].unwrap_or(1.0))
        })?;
        let unhinted = glyphs.iter().filter(|(_, lost_hints)| *lost_hints).count();
        Ok((
            glyphs.into_iter().map(|(glyph, _)| glyph).collect(),
            unhinted,
        ))
    }

    /// The most that any composite enlarges each glyph, or `None` if one needs its point numbers.
    fn stretches(&self, glyf: &Glyf<'_>) -> Result<Vec<Option<f64>>> {
        let uses = self.source.for_each_glyph(|index| {
            Ok(glyf
                .resolve(index, &|_| None)?
                .iter()
                .map(|part| (part.glyph, part.stretch, part.is_anchored))
                .collect::<Vec<_>>())
        })?;
        let mut stretches = vec![Some(1.0); self.source.glyph_count];
        for (glyph, stretch, is_anchored) in uses.into_iter().flatten() {
            if let Some(known) = stretches.get_mut(glyph) {
                *known = known
                    .filter(|_| !is_anchored)
                    .map(|known: f64| known.max(stretch));
            }
        }
        Ok(stretches)
    }
}

/// A TrueType glyph after refitting, and whether it lost instructions.
fn rebuilt(
    glyf: &Glyf<'_>,
    index: usize,
    refitted: &[Option<Vec<Certified<Spline>>>],
    stretch: f64,
) -> Result<(Glyph, bool)> {
    let Some(old) = glyf.glyph(index)? else {
        return Ok((
            Glyph {
                source: Provenance {
                    left: Some(0),
                    ..Provenance::default()
                },
                ..Glyph::default()
            },
            false,
        ));
    };
    let bounds = write_fonts::tables::glyf::Bbox {
        x_min: old.x_min(),
        y_min: old.y_min(),
        x_max: old.x_max(),
        y_max: old.y_max(),
    };
    let mut kept = Glyph {
        bytes: glyf.bytes(index)?.to_vec(),
        bounds: Some(bounds),
        ..Glyph::default()
    };
    kept.source = Provenance {
        points: 0,
        left: Some(old.x_min()),
        top: old.y_max().into(),
    };
    let new = |glyph: usize| refitted.get(glyph)?.as_ref();
    match old {
        Stored::Simple(old) => {
            kept.source.points = old.num_points();
            let Some(splines) = new(index) else {
                return Ok((
                    Glyph {
                        points: old.num_points(),
                        contours: old.end_pts_of_contours().len(),
                        has_overlap: old.has_overlapping_contours(),
                        ..kept
                    },
                    false,
                ));
            };
            let glyph = Glyph::new(splines.clone(), false)?;
            Ok((
                Glyph {
                    source: kept.source,
                    bound: glyph.bound * stretch,
                    ..glyph
                },
                !old.instructions().is_empty(),
            ))
        }
        Stored::Composite(old) => {
            let parts = glyf.resolve(index, &|glyph| {
                Some(
                    new(glyph)?
                        .iter()
                        .map(|spline| spline.outline().clone())
                        .collect(),
                )
            })?;
            if parts.iter().all(|part| new(part.glyph).is_none()) {
                return Ok((kept, false));
            }
            let bounds = glyph::bounds(truetype::nodes(&parts))?.unwrap_or_default();
            let had_hints = old.components().any(|component| {
                component
                    .flags
                    .contains(CompositeGlyphFlags::WE_HAVE_INSTRUCTIONS)
            });
            let owned: CompositeGlyph = old.to_owned_table();
            let bare = CompositeGlyph::try_from_iter(
                owned
                    .components()
                    .iter()
                    .map(|component| (component.clone(), bounds)),
            );
            let bytes = bare.map_or(Ok(kept.bytes), |bare| {
                super::tables::dump(&bare).map(Vec::from)
            })?;
            Ok((
                Glyph {
                    bytes,
                    bounds: Some(bounds),
                    source: kept.source,
                    ..Glyph::default()
                },
                had_hints,
            ))
        }
    }
}
