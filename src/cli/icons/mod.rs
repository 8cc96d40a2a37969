//! `bezfit icons`.

mod inputs;
mod outputs;

use std::path::{Path, PathBuf};

use bezfit::icons::{Family, Icon, IconFont};
use bezfit::job::{Delivery, JsonReport};
use bezfit::{Options, Report};
use clap::Args;
use rayon::prelude::*;

use crate::base::shown::distance;
use crate::cli::args::glob;
use crate::cli::console::Console;
use crate::cli::failure::{Failure, Result, Status, name};
use crate::cli::files;
use crate::cli::flags::Flags;
use crate::cli::icons::inputs::{Input, inputs};
use crate::cli::icons::outputs::{Outputs, deliver};
use crate::cli::summary::counted;
use crate::jobs::options::icons::IconOptions;

pub(crate) const EXAMPLES: &str = "\
Examples:
  bezfit icons icons/ -o Icons.woff2 --codepoints icons.json --css icons.css
  bezfit icons emoji/ -o Emoji.woff2 --keep-colors --ligatures --prefix emoji --css emoji.css
  bezfit icons traced/ -o Traced.ttf --simplify -t auto --html sheet.html";

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// SVG files, or folders of them. Each glyph is named after its file, and uE106-stop.svg is stop at U+E106
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    outputs: Outputs,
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
    let outputs = &args.outputs;
    let font_file = &outputs.output;
    let container = outputs.container()?;
    let stem = font_file.file_stem().unwrap_or_default().to_string_lossy();
    let family = args.options.0.family(&stem).map_err(Failure::new)?;
    let options = &args.options.0.options;
    let inputs = inputs(&args.inputs, &args.exclude, outputs.svg.as_deref())?;
    outputs.check(&inputs)?;
    let code_points = outputs.known_code_points()?;

    let outcomes = draw_all(&inputs, &family, options, console);
    tell(&inputs, &outcomes, console);
    let mut json = JsonReport::new("icons");
    let mut drawn = Vec::new();
    for (input, outcome) in inputs.iter().zip(outcomes) {
        match outcome {
            Ok(icon) => drawn.push(icon),
            Err(failure) => {
                json.add_failed(
                    &input.path.to_string_lossy(),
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
    let in_font = |error| Failure::in_file(font_file, error);
    let font = IconFont::new(
        drawn.into_iter().map(|drawn| drawn.icon).collect(),
        code_points,
    )
    .map_err(in_font)?;
    let bytes = font.write(container, options.effort).map_err(in_font)?;
    let size = bytes.len();
    let delivery = deliver(&outputs.files(&font, bytes, &inputs)?, args.check, console)?;

    console.say(&summary(&reports, font_file, size));
    if args.json {
        for (input, (report, bytes)) in inputs.iter().zip(&reports) {
            json.add_done(
                &input.path.to_string_lossy(),
                Some(&font_file.to_string_lossy()),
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

fn draw_all(
    inputs: &[Input],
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
    let draw = |input: &Input| {
        let svg = files::read(&input.path)?;
        let icon = Icon::new(&input.name, &svg, family, &options)
            .and_then(|icon| icon.heeded(console.is_strict))
            .map_err(|error| Failure::of_job(&name(&input.path), error))?;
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

fn tell(inputs: &[Input], outcomes: &[Result<Rendered>], console: &Console) {
    for (input, outcome) in inputs.iter().zip(outcomes) {
        let report = match outcome {
            Ok(drawn) => &drawn.icon.report,
            Err(failure) => {
                console.error(failure);
                continue;
            }
        };
        for warning in &report.warnings {
            console.warning(&format!("{}: {warning}", name(&input.path)));
        }
        if console.is_verbose {
            console.say(&format!(
                "{}: {} -> {} segments, proved within {}",
                name(&input.path),
                report.before,
                report.after,
                distance(report.bound)
            ));
        }
    }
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
