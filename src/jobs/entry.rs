//! The one way in: it tells what a file is, and hands it to the job for its format.

use crate::base::error::{Error, Result};
use crate::base::options::Options;
use crate::base::warning::Warning;
use crate::formats::font;
use crate::formats::points::content::Table;
use crate::formats::points::fitted::Fitted;
use crate::formats::points::fitting::fit_strokes;
use crate::formats::points::settings::Dialect;
use crate::formats::points::{self};
use crate::formats::xml::gzip;
use crate::jobs;
use crate::jobs::comparison::Comparison;
use crate::jobs::comparison::outlines::Outlines;
use crate::jobs::foreign::{Wanted, explained, refuse_foreign_xml};
use crate::jobs::format::{Format, is_gzip};
use crate::jobs::glyphs::{Selection, converted_glyphs, simplified_glyphs};
use crate::jobs::output::Output;
use crate::topology::recipe::Operation;

/// Everything that a command takes but its files. Start from [`Job::new`] and chain the setters.
#[derive(Clone, Debug, Default)]
pub struct Job {
    options: Options,
    format: Option<Format>,
    is_strict: bool,
    font_settings: font::settings::Settings,
    selection: Selection,
    dialect: Dialect,
    point_settings: points::settings::Settings,
    bitmap_settings: jobs::trace::settings::Settings,
}

/// The result of [`Job::fit`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FitOutput {
    /// The file.
    pub bytes: Vec<u8>,
    /// The points, as they were read.
    pub table: Table,
    /// The curve, its errors and its report.
    pub fitted: Fitted,
}

impl Job {
    /// A job that keeps each input's kind of file, and lets warnings pass.
    pub fn new(options: Options) -> Self {
        Self {
            options,
            ..Self::default()
        }
    }

    /// The format to write. The default is [that of the input](Format::of_content), and SVG for points and images.
    #[must_use]
    pub fn with_format(self, format: Format) -> Self {
        Self {
            format: Some(format),
            ..self
        }
    }

    /// Whether any warning makes the job fail with [`Error::Warned`]. The default is not to.
    #[must_use]
    pub fn with_strict(self, is_strict: bool) -> Self {
        Self { is_strict, ..self }
    }

    /// How to write fonts. The job's format decides their container.
    #[must_use]
    pub fn with_font_settings(self, font_settings: font::settings::Settings) -> Self {
        Self {
            font_settings,
            ..self
        }
    }

    /// Which of a font's glyphs to export as SVG or JSON. The default is all of them.
    #[must_use]
    pub fn with_selection(self, selection: Selection) -> Self {
        Self { selection, ..self }
    }

    /// How to read points, and how to fit them.
    #[must_use]
    pub fn with_point_settings(
        self,
        dialect: Dialect,
        point_settings: points::settings::Settings,
    ) -> Self {
        Self {
            dialect,
            point_settings,
            ..self
        }
    }

    /// How to trace images.
    #[must_use]
    pub fn with_bitmap_settings(self, bitmap_settings: jobs::trace::settings::Settings) -> Self {
        Self {
            bitmap_settings,
            ..self
        }
    }

    /// The format in which an SVG file, a drawable or a font would be written, or why it cannot be.
    pub fn format_for(&self, input: &[u8]) -> Result<Format> {
        let Some(own) = Format::of_content(input) else {
            let error =
                Error::Malformed("not an SVG file or a font, nor an Android drawable".into());
            return Err(explained(error, input, Wanted::Outlines));
        };
        let format = match self.format {
            Some(format) => format,
            None if own == Format::Ttc && self.font_settings.face_index.is_some() => Format::Ttf,
            None => own,
        };
        if !format.suits(own) {
            // Any XML that is no drawable passes for SVG so far.
            if own != Format::Drawable {
                refuse_foreign_xml(input)?;
            }
            let what = if own.is_font() {
                "a font"
            } else if own == Format::Drawable {
                "an Android drawable"
            } else {
                "an SVG file"
            };
            return Err(Error::Unsupported(format!(
                "{what} cannot be written as {}",
                format.extension()
            )));
        }
        let exports_glyphs = own.is_font() && !format.is_font();
        if self.selection != Selection::All && !exports_glyphs {
            return Err(Error::Argument(
                "glyphs or a text can be chosen only for exporting a font's outlines \
                 as SVG or JSON"
                    .into(),
            ));
        }
        Ok(format)
    }

    /// Refits an SVG file, an Android drawable or a font with fewer segments.
    pub fn simplify(&self, input: &[u8]) -> Result<Output> {
        self.redraw(input, Operation::Refit)
    }

    /// Converts an SVG file, an Android drawable or a font to quadratics.
    pub fn convert(&self, input: &[u8]) -> Result<Output> {
        self.redraw(input, Operation::Convert)
    }

    /// Traces an image, and gives the drawing that it shows as SVG.
    pub fn trace(&self, input: &[u8]) -> Result<Output> {
        let format = self.format.unwrap_or(Format::Svg);
        if !format.is_svg() {
            return Err(Error::Unsupported(format!(
                "trace writes SVG; for {}, give that to another command",
                format.extension()
            )));
        }
        self.finish(
            jobs::trace::trace(input, &self.options, &self.bitmap_settings)?,
            format,
        )
    }

    /// Fits a curve to each stroke in a file of ordered points. The report also tells how it was read.
    pub fn fit(&self, input: &[u8]) -> Result<FitOutput> {
        let format = self.format.unwrap_or(Format::Svg);
        let curves = format
            .curves()
            .ok_or_else(|| Error::Unsupported("fit writes SVG or JSON".into()))?;
        let table = points::read(input, &self.dialect)
            .map_err(|error| explained(error, input, Wanted::Points))?;
        let mut fitted = fit_strokes(&table.strokes(), &self.options, &self.point_settings)
            .map_err(|error| match (error, table.warnings.first()) {
                // A misreading is the likeliest cause of points that cannot be fitted.
                (Error::Argument(cause), Some(doubt)) => {
                    Error::Argument(format!("{cause}; {}", doubt.message))
                }
                (error, _) => error,
            })?;
        for warning in &table.warnings {
            fitted.report.warn(warning.kind, &warning.message);
        }
        fitted.report.notes.splice(..0, table.notes.clone());
        self.heed(&fitted.report.coded_warnings)?;
        let bytes = packed(fitted.write(curves), format)?;
        Ok(FitOutput {
            bytes,
            table,
            fitted,
        })
    }

    /// Proves the distance between two files, and holds it against the tolerance if the options set one.
    ///
    /// Each file is [read](Outlines::read) beforehand, so that the caller knows which of them is at fault.
    pub fn compare(&self, before: Outlines, after: Outlines) -> Result<Comparison> {
        let options = self
            .options
            .on_page(before.unit_in_pixels, "the first file has none")?;
        let comparison = before.compare(after)?;
        self.heed(&comparison.warnings)?;
        Ok(match options.tolerance {
            Some(tolerance) => {
                let tolerance = tolerance.resolve(comparison.side);
                comparison.refined(tolerance)
            }
            None => comparison,
        })
    }

    fn redraw(&self, input: &[u8], operation: Operation) -> Result<Output> {
        let format = self.format_for(input)?;
        let output = if is_font(input) {
            self.redraw_font(input, format, operation)?
        } else if format == Format::Drawable {
            jobs::drawable::rewrite(input, &self.options, operation)?
        } else {
            self.redraw_svg(input, format, operation)
                .map_err(|error| explained(error, input, Wanted::Outlines))?
        };
        self.finish(output, format)
    }

    fn redraw_svg(&self, input: &[u8], format: Format, operation: Operation) -> Result<Output> {
        let options = &self.options;
        match (format, operation.converts()) {
            (Format::Swf, true) => jobs::flat::svg_to_swf(input, options),
            (Format::Json, true) => jobs::flat::svg_to_json(input, options),
            (_, true) => jobs::svg::convert(input, options),
            (Format::Svg | Format::Svgz, false) => jobs::svg::simplify(input, options),
            (_, false) => Err(Error::Unsupported(
                "simplify writes an SVG file as SVG; for SWF or JSON, use convert --simplify"
                    .into(),
            )),
        }
    }

    fn redraw_font(&self, input: &[u8], format: Format, operation: Operation) -> Result<Output> {
        let options = &self.options;
        let selection = &self.selection;
        let settings = &self.font_settings_for(format);
        let mut output = match (format.curves(), operation.converts()) {
            (Some(curves), false) => {
                simplified_glyphs(input, selection, curves, options, settings)?
            }
            (Some(curves), true) => converted_glyphs(input, selection, curves, options, settings)?,
            (None, false) => jobs::font::simplify(input, options, settings)?,
            (None, true) => jobs::font::convert(input, options, settings)?,
        };
        // A font has no elements.
        for skip in options.skips.iter().filter(|skip| skip.has_to_match) {
            output.report.warn_of_unmatched(&skip.selectors);
        }
        Ok(output)
    }

    fn font_settings_for(&self, format: Format) -> font::settings::Settings {
        let mut settings = self.font_settings;
        if let Some(container) = format.container() {
            settings = settings.with_container(container);
        }
        if format == Format::Otf {
            settings = settings.with_outline_format(font::settings::OutlineFormat::Cff);
        }
        settings
    }

    fn finish(&self, output: Output, format: Format) -> Result<Output> {
        self.heed(&output.report.coded_warnings)?;

        let tolerance = output.report.tolerance;
        Ok(Output {
            bytes: packed(output.bytes, format)?,
            comparison: output.comparison.map(|comparison| Comparison {
                job_warnings: output.report.warnings.clone(),
                ..comparison.refined(tolerance)
            }),
            report: output.report,
        })
    }

    fn heed(&self, warnings: &[Warning]) -> Result<()> {
        if self.is_strict && !warnings.is_empty() {
            return Err(Error::Warned(warnings.to_vec()));
        }
        Ok(())
    }
}

fn is_font(input: &[u8]) -> bool {
    Format::of_content(input).is_some_and(Format::is_font)
}

/// SVG with gzip put on or taken off, as the format asks.
fn packed(bytes: Vec<u8>, format: Format) -> Result<Vec<u8>> {
    match format {
        Format::Svg if is_gzip(&bytes) => gzip::inflate(&bytes),
        Format::Svgz if !is_gzip(&bytes) => gzip::deflate(&bytes),
        _ => Ok(bytes),
    }
}
