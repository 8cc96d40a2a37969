//! `bezfit icons`.

use std::collections::HashMap;
use std::path::{Component, Path, PathBuf};

use bezfit::font::Container;
use bezfit::icons::{CodePoints, Family, Icon, IconFont};
use bezfit::job::{Delivery, Format, JsonReport};
use bezfit::{Options, Report};
use clap::Args;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use rayon::prelude::*;

use crate::cli::args::glob;
use crate::cli::batch::find::{Sought, find};
use crate::cli::console::Console;
use crate::cli::failure::{Failure, Result, Status, name};
use crate::cli::flags::Flags;
use crate::cli::summary::{counted, distance};
use crate::cli::{extension, files};
use crate::jobs::options::icons::IconOptions;

pub(crate) const EXAMPLES: &str = "\
Examples:
  bezfit icons icons/ -o Icons.woff2 --codepoints icons.json --css icons.css
  bezfit icons traced/ -o Traced.ttf --simplify -t 4 --html sheet.html";

/// What a file's name cannot hold as it is in a URL.
const ESCAPED_IN_URL: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.');

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// SVG files, or folders of them. Each glyph is named after its file
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// The font: a .ttf, .woff or .woff2 file
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// A JSON object from names to code points. It is read if it exists, and new icons are added to it
    #[arg(long, value_name = "FILE")]
    codepoints: Option<PathBuf>,
    /// Write a style sheet with the class icon-NAME for each icon
    #[arg(long, value_name = "FILE")]
    css: Option<PathBuf>,
    /// Write a page that shows each glyph beside its SVG file
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    #[command(flatten)]
    options: Flags<IconOptions>,
    /// Skip files and folders whose name, or path below the input folder, matches
    #[arg(long, value_name = "GLOB", value_parser = glob, help_heading = "Pipelines")]
    exclude: Vec<globset::Glob>,
    /// Write nothing, and exit with 1 if an output is missing or out of date
    #[arg(long, help_heading = "Pipelines")]
    check: bool,
    /// Print a report as JSON on stdout
    #[arg(long, help_heading = "Pipelines")]
    json: bool,
}

/// An input that has become a glyph.
struct Rendered {
    icon: Icon,
    bytes: usize,
}

pub(crate) fn run(args: &Arguments, console: &Console) -> Result<Status> {
    let container = args.container()?;
    let family = args
        .options
        .0
        .family(&stem(&args.output))
        .map_err(Failure::new)?;
    let options = &args.options.0.options;
    let inputs = args.input_files()?;
    args.check_outputs(&inputs)?;
    let code_points = args.known_code_points()?;

    let outcomes = draw_all(&inputs, &family, options, console);
    tell(&inputs, &outcomes, console);
    let mut json = JsonReport::new("icons");
    let mut drawn = Vec::new();
    for (input, outcome) in inputs.iter().zip(outcomes) {
        match outcome {
            Ok(icon) => drawn.push(icon),
            Err(failure) => {
                json.add_failed(
                    &input.to_string_lossy(),
                    &failure.message,
                    &failure.warnings,
                );
            }
        }
    }
    if drawn.len() < inputs.len() {
        if args.json {
            files::print(json.to_json().as_bytes())?;
        }
        return Err(Failure::new(format!(
            "{} failed, so nothing was written",
            counted(inputs.len() - drawn.len(), "icon")
        )));
    }

    let reports: Vec<(Report, usize)> = drawn
        .iter()
        .map(|drawn| (drawn.icon.report.clone(), drawn.bytes))
        .collect();
    let in_font = |error| Failure::in_file(&args.output, error);
    let font = IconFont::new(
        drawn.into_iter().map(|drawn| drawn.icon).collect(),
        code_points,
    )
    .map_err(in_font)?;
    let bytes = font.write(container, options.effort).map_err(in_font)?;
    let size = bytes.len();
    let delivery = deliver(&args.outputs(&font, bytes)?, args.check, console)?;

    console.say(&summary(&reports, &args.output, size));
    if args.json {
        for (input, (report, bytes)) in inputs.iter().zip(&reports) {
            json.add_done(
                &input.to_string_lossy(),
                Some(&args.output.to_string_lossy()),
                delivery,
                [*bytes, size],
                report,
            );
        }
        files::print(json.to_json().as_bytes())?;
    }
    Ok(if args.check && delivery != Delivery::Unchanged {
        Status::Differs
    } else {
        Status::Done
    })
}

impl Arguments {
    fn container(&self) -> Result<Container> {
        match files::format_of(&self.output) {
            Some(Format::Ttf) => Ok(Container::Single),
            Some(Format::Woff) => Ok(Container::Woff),
            Some(Format::Woff2) => Ok(Container::Woff2),
            _ => Err(Failure::new(format!(
                "{}: an icon font has to be a .ttf, .woff or .woff2 file",
                self.output.display()
            ))),
        }
    }

    fn input_files(&self) -> Result<Vec<PathBuf>> {
        let mut inputs = Vec::new();
        let mut named = HashMap::new();
        for found in find(&self.inputs, &self.exclude, Sought::Outlines(None), None)? {
            let found = found.map_err(|unreadable| unreadable.failure)?;
            if files::is_stream(&found.input) {
                return Err(Failure::new(
                    "an icon is named after its file, so it cannot come from stdin",
                ));
            }
            if !found.is_named && !files::format_of(&found.input).is_some_and(Format::is_svg) {
                continue;
            }
            if let Some(other) = named.insert(stem(&found.input), found.input.clone()) {
                let message = format!(
                    "{} and {} would share the name {:?}",
                    name(&other),
                    name(&found.input),
                    stem(&other)
                );
                return Err(
                    Failure::new(message).with_hint("rename one, or leave it out with --exclude")
                );
            }
            inputs.push(found.input);
        }
        if inputs.is_empty() {
            return Err(Failure::new("there are no SVG files to make a font of"));
        }
        Ok(inputs)
    }

    fn check_outputs(&self, inputs: &[PathBuf]) -> Result<()> {
        let outputs: Vec<&Path> = [
            Some(&self.output),
            self.codepoints.as_ref(),
            self.css.as_ref(),
            self.html.as_ref(),
        ]
        .into_iter()
        .flatten()
        .map(PathBuf::as_path)
        .collect();
        if outputs.iter().any(|output| files::is_stream(output)) {
            return Err(Failure::new(
                "the outputs of an icon font have to be files, and not stdout",
            ));
        }
        for (index, output) in outputs.iter().enumerate() {
            files::keep_apart(output, outputs[..index].iter().copied())?;
            // Only a file that exists can be an input.
            if output.exists() {
                files::keep_apart(output, inputs.iter().map(PathBuf::as_path))?;
            }
        }
        for (output, flag, format) in [
            (&self.codepoints, "--codepoints", "json"),
            (&self.css, "--css", "css"),
            (&self.html, "--html", "html"),
        ] {
            if let Some(output) = output {
                extension::check(output, flag, &[format])?;
            }
        }
        Ok(())
    }

    fn known_code_points(&self) -> Result<CodePoints> {
        match &self.codepoints {
            Some(path) if path.try_exists().unwrap_or(true) => {
                CodePoints::from_json(&files::read(path)?)
                    .map_err(|error| Failure::in_file(path, error))
            }
            _ => Ok(CodePoints::default()),
        }
    }

    /// Each file with its bytes. The code points come first, so that no font ever has one that is not on record.
    fn outputs(&self, font: &IconFont, font_bytes: Vec<u8>) -> Result<Vec<(&Path, Vec<u8>)>> {
        let mut outputs = Vec::new();
        if let Some(path) = &self.codepoints {
            outputs.push((path.as_path(), font.code_points().to_json().into_bytes()));
        }
        outputs.push((&self.output, font_bytes));
        if let Some(path) = &self.css {
            outputs.push((
                path,
                font.style_sheet(&relative_url(path, &self.output))
                    .into_bytes(),
            ));
        }
        if let Some(path) = &self.html {
            outputs.push((
                path,
                font.sheet()
                    .map_err(|error| Failure::in_file(path, error))?
                    .into_bytes(),
            ));
        }
        Ok(outputs)
    }
}

fn stem(path: &Path) -> String {
    path.file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}

/// The URL by which the file `from` finds the file `to`.
fn relative_url(from: &Path, to: &Path) -> String {
    let [from_folder, to_folder] =
        [from, to].map(|path| files::identity(path.parent().unwrap_or(path)));
    let shared = from_folder
        .components()
        .zip(to_folder.components())
        .take_while(|(a, b)| a == b)
        .count();
    let mut parts = vec!["..".to_owned(); from_folder.components().count() - shared];
    for part in to_folder
        .components()
        .skip(shared)
        .map(Component::as_os_str)
        .chain(to.file_name())
    {
        parts.push(utf8_percent_encode(&part.to_string_lossy(), ESCAPED_IN_URL).to_string());
    }
    parts.join("/")
}

fn draw_all(
    inputs: &[PathBuf],
    family: &Family,
    options: &Options,
    console: &Console,
) -> Vec<Result<Rendered>> {
    let progress = console.progress();
    let mut options = options.clone();
    if let Some(progress) = progress.clone() {
        let share = 1.0 / inputs.len() as f64;
        options = options.with_progress(move |done| progress.advance(done * share));
    }
    let draw = |input: &PathBuf| {
        let svg = files::read(input)?;
        let icon = Icon::new(&stem(input), &svg, family, &options)
            .and_then(|icon| icon.heeded(console.is_strict))
            .map_err(|error| Failure::of_job(&name(input), error))?;
        Ok(Rendered {
            icon,
            bytes: svg.len(),
        })
    };
    let outcomes = inputs.par_iter().map(draw).collect();
    if let Some(progress) = progress {
        progress.finish();
    }
    outcomes
}

fn tell(inputs: &[PathBuf], outcomes: &[Result<Rendered>], console: &Console) {
    for (input, outcome) in inputs.iter().zip(outcomes) {
        let report = match outcome {
            Ok(drawn) => &drawn.icon.report,
            Err(failure) => {
                console.error(failure);
                continue;
            }
        };
        for warning in &report.warnings {
            console.warning(&format!("{}: {warning}", name(input)));
        }
        if console.is_verbose {
            console.say(&format!(
                "{}: {} -> {} segments, proved within {}",
                name(input),
                report.before,
                report.after,
                distance(report.bound)
            ));
        }
    }
}

/// Writes the files that have changed, or else only names them. The result is that of the first such file.
fn deliver(outputs: &[(&Path, Vec<u8>)], is_check: bool, console: &Console) -> Result<Delivery> {
    let mut deliveries = Vec::new();
    for (path, bytes) in outputs {
        if files::holds(path, bytes) {
            continue;
        }
        if !is_check {
            files::write(path, bytes)?;
            deliveries.push(Delivery::Written);
        } else if path.exists() {
            console.say(&format!("{} is out of date", name(path)));
            deliveries.push(Delivery::Outdated);
        } else {
            console.say(&format!("{} is missing", name(path)));
            deliveries.push(Delivery::Missing);
        }
    }
    Ok(deliveries.first().copied().unwrap_or(Delivery::Unchanged))
}

fn summary(reports: &[(Report, usize)], output: &Path, size: usize) -> String {
    let segments: usize = reports.iter().map(|(report, _)| report.after).sum();
    let largest = |figure: fn(&Report) -> f64| {
        let figures = reports.iter().map(|(report, _)| figure(report));
        figures.fold(0.0, f64::max)
    };
    format!(
        "{} -> {}: {segments} segments, {size} bytes, proved within {} (tolerance {})",
        counted(reports.len(), "icon"),
        name(output),
        distance(largest(|report| report.bound)),
        distance(largest(|report| report.tolerance))
    )
}
