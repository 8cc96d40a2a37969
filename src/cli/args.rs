//! The arguments that the commands share.

use std::num::{IntErrorKind, NonZeroU16, ParseIntError};
use std::path::PathBuf;
use std::str::FromStr;

use bezfit::export::Selection;
use bezfit::job::{Format, Job};
use bezfit::{Effort, Options, Tolerance, font};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::cli::console::Console;
use crate::cli::failure::{Failure, Result};
use crate::formats::svg::skip::selectors;

/// Threads that wait on nested work take up other files meanwhile, so their stacks run deep.
const STACK_BYTES: usize = 32 << 20;

#[derive(Debug, Args)]
#[command(next_help_heading = "General")]
pub(crate) struct General {
    /// Print errors only
    #[arg(
        short,
        long,
        global = true,
        conflicts_with = "verbose",
        display_order = 100
    )]
    pub(crate) quiet: bool,
    /// Print a line for each file, and for each path left alone
    #[arg(short, long, global = true, display_order = 101)]
    pub(crate) verbose: bool,
    /// Make every warning a failure, and write nothing for that file
    #[arg(long, global = true, display_order = 102)]
    pub(crate) strict: bool,
    /// The number of threads [default: one for each core]
    #[arg(short, long, global = true, display_order = 103)]
    #[arg(value_name = "N", value_parser = count::<NonZeroU16>)]
    jobs: Option<NonZeroU16>,
}

impl General {
    pub(crate) fn threads(&self) -> Result<ThreadPool> {
        // To rayon, zero threads means one for each core.
        let count = self.jobs.map_or(0, |jobs| jobs.get().into());
        ThreadPoolBuilder::new()
            .num_threads(count)
            .stack_size(STACK_BYTES)
            .build()
            .map_err(|error| Failure::new(format!("cannot start threads: {error}")))
    }
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
enum EffortName {
    /// Stop at the first result that holds; in convert, the subdivision rule
    Fast,
    /// Remove the knots and points that the result can spare
    #[default]
    Default,
    /// Search further
    Best,
}

/// How closely and how hard to fit.
#[derive(Debug, Args)]
pub(crate) struct FittingFlags {
    /// How far an outline may move: 0.5 is in viewBox, font or data units, 0.1% is of the larger side or
    /// the em, and auto is about two pixels for a traced SVG [default: 0.1%, less for small shapes, and at
    /// least 1 unit in a font]
    #[arg(short, long, value_name = "TOL", allow_negative_numbers = true)]
    pub(crate) tolerance: Option<Tolerance>,
    /// Trade time for segments, never for accuracy
    #[arg(long, value_enum, default_value_t)]
    effort: EffortName,
    /// The least turn that is a corner, from 1 to 180 [default: 20]
    #[arg(long, value_name = "DEGREES")]
    corner_angle: Option<f64>,
}

impl FittingFlags {
    pub(crate) fn effort(&self) -> Effort {
        match self.effort {
            EffortName::Fast => Effort::Fast,
            EffortName::Default => Effort::Default,
            EffortName::Best => Effort::Best,
        }
    }

    pub(crate) fn options(&self) -> Result<Options> {
        let mut options = Options::default().with_effort(self.effort());
        if let Some(tolerance) = self.tolerance {
            options = options.with_tolerance(tolerance);
        }
        if let Some(degrees) = self.corner_angle {
            options = options.with_corner_angle(degrees).map_err(Failure::new)?;
        }
        Ok(options)
    }
}

/// What to read and where to write, for the commands that take many files.
#[derive(Debug, Args)]
pub(crate) struct Batch {
    /// Files or folders; - reads stdin
    #[arg(required = true, value_name = "INPUT")]
    pub(crate) inputs: Vec<PathBuf>,
    /// The output file, or the folder for several; - is stdout [default: stdout for an SVG file, and beside
    /// the input for a font]
    #[arg(short, long, value_name = "PATH")]
    pub(crate) output: Option<PathBuf>,
    /// The output format [default: by the output's extension]
    #[arg(long, value_parser = format(), value_name = "FORMAT")]
    pub(crate) to: Option<Format>,
    /// Replace the inputs. Each run spends a new tolerance, so repeated runs drift from the original
    #[arg(long, conflicts_with_all = ["output", "to", "face_index"])]
    pub(crate) in_place: bool,
    #[command(flatten)]
    pub(crate) fitting: FittingFlags,
    /// Also rewrite SVG paths whose markers, dashes, strokes or animation may then look different
    #[arg(long)]
    pub(crate) force: bool,
    /// Chain SVG strokes of one style whose ends meet, so that each cut is one path. It removes elements
    #[arg(long)]
    join: bool,
    /// Leave alone the SVG elements that a CSS selector matches, and their contents. It may be repeated
    #[arg(long, value_name = "SELECTOR", value_parser = selector_list)]
    pub(crate) skip: Vec<String>,
    /// Skip files and folders whose name, or path below the input folder, matches
    #[arg(long, value_name = "GLOB", value_parser = glob, help_heading = "Pipelines")]
    pub(crate) exclude: Vec<globset::Glob>,
    /// Write nothing, and exit with 1 if an output is missing or out of date
    #[arg(long, conflicts_with = "html", help_heading = "Pipelines")]
    pub(crate) check: bool,
    /// Report without writing any output
    #[arg(long, conflicts_with = "check", help_heading = "Pipelines")]
    pub(crate) dry_run: bool,
    /// Print a report as JSON on stdout
    #[arg(long, help_heading = "Pipelines")]
    pub(crate) json: bool,
    /// Write a page that shows each outline before and after
    #[arg(long, value_name = "FILE", help_heading = "Pipelines")]
    pub(crate) html: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) fonts: Fonts,
}

fn format() -> impl TypedValueParser<Value = Format> {
    let names = Format::ALL.iter().map(|format| format.extension());
    PossibleValuesParser::new(names)
        .try_map(|name| Format::of_extension(&name).ok_or("it is not a format"))
}

fn selector_list(text: &str) -> Result<String, bezfit::Error> {
    Ok(selectors(text)?.join(", "))
}

/// A shell completes a folder's name with a slash, which no path in a walk ends with.
pub(crate) fn glob(text: &str) -> Result<globset::Glob, globset::Error> {
    text.trim_end_matches('/').parse()
}

/// Parses one of the `NonZero` types.
pub(crate) fn count<T: FromStr<Err = ParseIntError>>(text: &str) -> Result<T, String> {
    text.parse()
        .map_err(|error: ParseIntError| match error.kind() {
            IntErrorKind::PosOverflow => error.to_string(),
            _ => "it must be a whole number, from 1 up".to_owned(),
        })
}

impl Batch {
    pub(crate) fn options(&self) -> Result<Options> {
        Ok(self
            .fitting
            .options()?
            .with_force(self.force)
            .with_join(self.join)
            .with_comparison(self.html.is_some()))
    }

    pub(crate) fn job(&self, options: Options, console: &Console) -> Job {
        Job::new(options)
            .with_strict(console.is_strict)
            .with_font_settings(self.fonts.settings())
            .with_selection(self.fonts.selection())
    }
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Fonts")]
pub(crate) struct Fonts {
    /// Replace an existing name.ttf, instead of writing name#1.ttf
    #[arg(long)]
    pub(crate) overwrite: bool,
    /// Take one face of a collection, counted from 0 [default: all]
    #[arg(long, value_name = "N")]
    pub(crate) face_index: Option<u32>,
    /// The version of the post table: 2 keeps glyph names, and 3 drops them [default: 2]
    #[arg(long, value_name = "2|3", value_parser = post_format)]
    post_format: Option<font::PostFormat>,
    /// Keep the direction of contours, instead of reversing them between CFF and TrueType
    #[arg(long)]
    keep_direction: bool,
    /// Keep every on-curve point of the source explicit, for hinting afterwards
    #[arg(long)]
    keep_points: bool,
    /// Store every glyph in full, even one that is other glyphs, moved
    #[arg(long)]
    no_components: bool,
    /// The glyphs to export as SVG or JSON, by name or number [default: all]
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    glyphs: Vec<String>,
    /// The characters to export as SVG or JSON
    #[arg(long, conflicts_with = "glyphs")]
    text: Option<String>,
}

fn post_format(text: &str) -> Result<font::PostFormat, &'static str> {
    match text {
        "2" | "2.0" => Ok(font::PostFormat::Names),
        "3" | "3.0" => Ok(font::PostFormat::NoNames),
        _ => Err("it must be 2 or 3"),
    }
}

impl Fonts {
    fn settings(&self) -> font::Settings {
        let settings = font::Settings::default()
            .with_post_format(self.post_format.unwrap_or_default())
            .with_keep_direction(self.keep_direction)
            .with_keep_points(self.keep_points)
            .with_components(!self.no_components);
        match self.face_index {
            Some(index) => settings.with_face_index(index),
            None => settings,
        }
    }

    fn selection(&self) -> Selection {
        match &self.text {
            Some(text) => Selection::Text(text.clone()),
            None if self.glyphs.is_empty() => Selection::All,
            None => Selection::Glyphs(self.glyphs.clone()),
        }
    }
}
