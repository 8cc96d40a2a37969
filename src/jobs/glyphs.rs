//! Glyph outlines as SVG or JSON.

use kurbo::{Point, Rect};
use serde_json::json;

use crate::base::error::{Error, Result};
use crate::base::options::Options;
use crate::base::report::Report;
use crate::formats::flat::drawing::{Drawing, Shape};
use crate::formats::flat::{CurveFormat, json, markup};
use crate::formats::font;
use crate::formats::font::outline::Converter;
use crate::formats::font::settings::Settings;
use crate::formats::font::source::Source;
use crate::geometry::contour::Contour;
use crate::geometry::decimal::Decimals;
use crate::jobs::comparison::Comparison;
use crate::jobs::output::Output;
use crate::proof::certified::{Certified, largest_bound};
use crate::topology::outline::Outline;
use crate::topology::pipeline;
use crate::topology::recipe::{Operation, Recipe};

/// Glyphs that are not a text are set in rows of about this many ems.
const ROW_EMS: f64 = 16.0;

/// Which glyphs to export.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Selection {
    /// Every glyph, in the font's order.
    #[default]
    All,
    /// Glyphs by name, or by number as in `12` or `gid12`.
    Glyphs(Vec<String>),
    /// The glyph for each character, set by advance widths with no kerning or shaping.
    Text(String),
}

/// Exports glyphs refitted as cubics, in font units. A collection gives its first face unless `settings`
/// choose another.
pub fn simplified_glyphs(
    input: &[u8],
    selection: &Selection,
    format: CurveFormat,
    options: &Options,
    settings: &Settings,
) -> Result<Output> {
    export(
        input,
        selection,
        format,
        options,
        settings,
        |_, contours, tolerance| {
            let outline = |contour: &Contour| Outline {
                grid: Some(Decimals::at_most(tolerance / 4.0)),
                ..Outline::new(Certified::source(contour.clone()), tolerance)
            };
            let proofs = pipeline::redraw(
                contours.iter().map(outline).collect(),
                Recipe::new(Operation::Refit, options),
            )?;
            Ok(proofs)
        },
    )
}

/// Exports glyphs as the quadratics that a static TrueType font would get, in font units and in the
/// source's direction. A collection gives its first face unless `settings` choose another.
pub fn converted_glyphs(
    input: &[u8],
    selection: &Selection,
    format: CurveFormat,
    options: &Options,
    settings: &Settings,
) -> Result<Output> {
    export(
        input,
        selection,
        format,
        options,
        settings,
        |face, contours, tolerance| {
            if face.is_truetype() && !options.refit {
                return Ok(contours.iter().cloned().map(Certified::source).collect());
            }
            let proofs: Vec<Certified<_>> =
                Converter::new(tolerance, options, settings).glyph(contours, 1.0)?;
            Ok(proofs.iter().map(Certified::to_contour).collect())
        },
    )
}

/// `redraw` gives each of a glyph's new contours.
fn export(
    input: &[u8],
    selection: &Selection,
    format: CurveFormat,
    options: &Options,
    settings: &Settings,
    redraw: impl Fn(&Source<'_>, &[Contour], f64) -> Result<Vec<Certified<Contour>>> + Sync,
) -> Result<Output> {
    font::source::open(input, Some(settings.face_index.unwrap_or(0)), |faces, _| {
        let face = &faces[0];
        let (glyphs, origins): (Vec<usize>, Vec<Point>) = set(face, selection)?.into_iter().unzip();
        let mut report = Report {
            tolerance: font::job::tolerance(options, face.em),
            ..Report::default()
        };
        report.notes.extend(
            face.is_variable().then(|| {
                "the outlines are those of the variable font's default instance".to_owned()
            }),
        );
        let redrawn = face.for_glyphs(&glyphs, |glyph| {
            let before = face.contours(glyph)?;
            let after = redraw(face, &before, report.tolerance)?;
            options.advance(1.0 / glyphs.len() as f64);
            Ok((before, after))
        })?;
        let (mut drawing, mut sources, mut beyond) = (Drawing::default(), Vec::new(), Vec::new());
        for (&glyph, (before, after)) in glyphs.iter().zip(redrawn) {
            let contours: Vec<Contour> =
                after.iter().map(|proof| proof.outline().clone()).collect();
            let (bound, count) = (largest_bound(&after), |contours: &[Contour]| {
                contours
                    .iter()
                    .map(|contour| contour.segments().len())
                    .sum::<usize>()
            });
            (report.before, report.after, report.bound) = (
                report.before + count(&before),
                report.after + count(&contours),
                report.bound.max(bound),
            );
            beyond.extend((bound > report.tolerance).then(|| format!("{:?}", face.name(glyph))));
            sources.push((face.name(glyph), before));
            drawing.shapes.push(Shape {
                name: face.name(glyph),
                contours: after,
                advance: Some(face.advance(glyph)),
                ..Shape::default()
            });
        }
        report.warn_of_excess("the grid of font units", &beyond);
        let bytes = match format {
            CurveFormat::Svg => page(&drawing.shapes, &origins, face.em),
            CurveFormat::Json => {
                json::write(&drawing, json!({ "units_per_em": json::number(face.em) }))
            }
        };
        let results = || {
            drawing
                .shapes
                .into_iter()
                .map(|shape| {
                    (
                        shape.name,
                        shape
                            .contours
                            .into_iter()
                            .map(Certified::into_outline)
                            .collect(),
                    )
                })
                .collect()
        };
        let comparison = options
            .comparison
            .then(|| Comparison::new(sources, results(), face.em, true))
            .transpose()?;
        Ok(Output {
            bytes,
            report,
            comparison,
        })
    })
}

/// The chosen glyphs, and the origin of each on the page.
fn set(face: &Source<'_>, selection: &Selection) -> Result<Vec<(usize, Point)>> {
    let named = |name: &String| {
        face.glyph_named(name)
            .ok_or_else(|| Error::Argument(format!("the font has no glyph named {name:?}")))
    };
    let mapped = |c: char| {
        face.glyph_for(c).ok_or_else(|| {
            Error::Argument(format!(
                "the font has no glyph for {c:?} (U+{:04X})",
                u32::from(c)
            ))
        })
    };
    let (lines, width): (Vec<Vec<usize>>, f64) = match selection {
        Selection::All => (vec![(0..face.glyph_count).collect()], ROW_EMS * face.em),
        Selection::Glyphs(names) => (
            vec![names.iter().map(named).collect::<Result<_>>()?],
            ROW_EMS * face.em,
        ),
        Selection::Text(text) => (
            text.lines()
                .map(|line| line.chars().map(mapped).collect())
                .collect::<Result<_>>()?,
            f64::INFINITY,
        ),
    };
    let (mut placed, mut origin, leading) = (Vec::new(), Point::ZERO, (1.4 * face.em).round());
    for line in lines {
        for glyph in line {
            if origin.x >= width {
                origin = Point::new(0.0, origin.y + leading);
            }
            placed.push((glyph, origin));
            origin.x += if width.is_finite() {
                face.advance(glyph).max((face.em / 2.0).round())
            } else {
                face.advance(glyph)
            };
        }
        origin = Point::new(0.0, origin.y + leading);
    }
    Ok(placed)
}

fn page(glyphs: &[Shape], origins: &[Point], em: f64) -> Vec<u8> {
    let (mut view, mut body) = (Rect::new(0.0, -0.8 * em, 0.0, 0.2 * em), String::new());
    for (glyph, origin) in glyphs.iter().zip(origins) {
        for ink in glyph
            .contours
            .iter()
            .map(|proof| proof.outline().control_box())
        {
            view = view.union(Rect::new(ink.x0, -ink.y1, ink.x1, -ink.y0) + origin.to_vec2());
        }
        let (name, data) = (
            markup::escaped(&glyph.name),
            markup::path_data(glyph.contours.iter().map(Certified::outline)),
        );
        body += &format!(
            "<path data-glyph=\"{name}\" transform=\"matrix(1 0 0 -1 {} {})\" d=\"{data}\"/>\n",
            origin.x, origin.y
        );
    }
    markup::document(view.inflate(em / 20.0, em / 20.0).expand(), &body)
}
