//! One file, from reading it to writing its result.

use std::{
    io::{IsTerminal, Read, Write},
    panic::{AssertUnwindSafe, catch_unwind},
    path::{Path, PathBuf},
};

use bezfit::{Comparison, Options, Report, export::Selection, font};
use flate2::{Compression, read::MultiGzDecoder, write::GzEncoder};

use super::{
    job::{Command, Request},
    plan::Task,
};
use crate::{
    args::Batch,
    failure::{Failure, Result},
    files,
    format::Format,
};

/// What became of an output.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum State {
    Written,
    /// It was already up to date.
    Unchanged,
    /// It differs, and this run writes nothing.
    Outdated,
    /// It does not exist, and this run writes nothing.
    Missing,
}

pub(super) struct Done {
    pub(super) output: Option<PathBuf>,
    pub(super) state: State,
    pub(super) bytes: [usize; 2],
    pub(super) report: Report,
    pub(super) comparison: Option<Comparison>,
}

pub(super) struct Outcome {
    pub(super) input: PathBuf,
    pub(super) result: Result<Done>,
}

pub(super) fn run(
    task: &Task,
    command: &Command,
    args: &Batch,
    options: &Options,
    is_strict: bool,
) -> Outcome {
    // A bug that one file meets must not cost the others their results.
    let result = catch_unwind(AssertUnwindSafe(|| {
        attempt(task, command, args, options, is_strict)
    }));
    Outcome {
        input: task.input.clone(),
        result: result.unwrap_or_else(|_| {
            Err(Failure::in_file(
                &task.input,
                "it met a bug in bezfit; nothing was written for it",
            ))
        }),
    }
}

fn attempt(
    task: &Task,
    command: &Command,
    args: &Batch,
    options: &Options,
    is_strict: bool,
) -> Result<Done> {
    let fail = |cause: &dyn std::fmt::Display| Failure::in_file(&task.input, cause);
    let input = files::read(&task.input)?;
    let own = Format::of_content(&input).ok_or_else(|| fail(&"not an SVG file or a font"))?;
    let format = task
        .format
        .unwrap_or(if own == Format::Ttc && args.fonts.face_index.is_some() {
            Format::Ttf
        } else {
            own
        });
    let selection = args.fonts.selection();
    if !format.suits(own) {
        return Err(fail(&format!(
            "{} cannot be written as {}",
            if own.is_font() {
                "a font"
            } else {
                "an SVG file"
            },
            format.extension()
        )));
    } else if selection != Selection::All && (!own.is_font() || format.is_font()) {
        return Err(
            fail(&"--glyphs and --text are for exporting a font's outlines").with_hint(
                if own.is_font() {
                    "give -o FILE.svg or -o FILE.json"
                } else {
                    "give a font"
                },
            ),
        );
    }
    let is_for_terminal = task.output.as_deref().is_some_and(files::is_stream)
        && std::io::stdout().is_terminal()
        && !args.dry_run;
    if is_for_terminal && !matches!(format, Format::Svg | Format::Json) {
        return Err(
            fail(&"its output is not text, and stdout is a terminal").with_hint("give -o PATH")
        );
    }
    let settings = format
        .container()
        .into_iter()
        .fold(args.fonts.settings(), font::Settings::with_container);
    let result = (command.job)(&Request {
        input: &input,
        is_font: own.is_font(),
        format,
        options,
        settings,
        selection,
    })
    .map_err(|error| fail(&error))?;
    if is_strict && !result.report.warnings.is_empty() {
        return Err(fail(&result.report.warnings.join("; "))
            .with_hint("without --strict this is a warning"));
    }
    let bytes = packed(result.bytes, format).map_err(|error| fail(&error))?;
    let output = task.output.as_deref().map(|path| {
        if task.is_numbered {
            free_name(path, &task.input, &bytes)
        } else {
            path.to_owned()
        }
    });
    let state = match &output {
        Some(path) if !files::is_stream(path) && files::holds(path, &bytes) => State::Unchanged,
        Some(path) if !args.check && !args.dry_run => {
            files::write(path, &bytes).map(|()| State::Written)?
        }
        Some(path) if path.exists() => State::Outdated,
        _ => State::Missing,
    };
    Ok(Done {
        output,
        state,
        bytes: [input.len(), bytes.len()],
        report: result.report,
        comparison: result.comparison,
    })
}

/// SVG with gzip put on or taken off, as the format asks.
fn packed(bytes: Vec<u8>, format: Format) -> std::io::Result<Vec<u8>> {
    match (format, bytes.starts_with(&[0x1f, 0x8b])) {
        (Format::Svg, true) => {
            let mut plain = Vec::new();
            MultiGzDecoder::new(&bytes[..])
                .read_to_end(&mut plain)
                .map(|_| plain)
        }
        (Format::Svgz, false) => {
            let mut encoder = GzEncoder::new(Vec::new(), Compression::best());
            encoder.write_all(&bytes).and_then(|()| encoder.finish())
        }
        _ => Ok(bytes),
    }
}

/// `name.ttf`, or the first of `name#1.ttf` and so on, that is free or already holds these bytes.
fn free_name(path: &Path, input: &Path, bytes: &[u8]) -> PathBuf {
    let (stem, extension) = (
        path.file_stem().unwrap_or_default().to_string_lossy(),
        path.extension().unwrap_or_default().to_string_lossy(),
    );
    let numbered = (1..).map(|number| path.with_file_name(format!("{stem}#{number}.{extension}")));
    let is_free = |name: &PathBuf| {
        name.symlink_metadata().is_err()
            || files::holds(name, bytes) && files::identity(name) != files::identity(input)
    };
    [path.to_owned()]
        .into_iter()
        .chain(numbered)
        .find(is_free)
        .unwrap_or_default()
}
