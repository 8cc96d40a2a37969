//! How a run ends.

use std::fmt::Display;
use std::path::Path;

use bezfit::{Error, Warning};

/// The exit code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    Done = 0,
    /// `--check` or `compare` found a difference.
    Differs = 1,
    /// The usage was wrong, or a file failed.
    Failed = 2,
}

/// What went wrong, and what to do about it.
#[derive(Clone, Debug)]
pub(crate) struct Failure {
    pub(crate) message: String,
    pub(crate) hint: Option<String>,
    /// The warnings that `--strict` made a failure of.
    pub(crate) warnings: Vec<Warning>,
}

pub(crate) type Result<T, E = Failure> = std::result::Result<T, E>;

impl Failure {
    pub(crate) fn new(message: impl Display) -> Self {
        Self {
            message: message.to_string(),
            hint: None,
            warnings: Vec::new(),
        }
    }

    pub(crate) fn in_file(path: &Path, cause: impl Display) -> Self {
        Self::new(format!("{}: {cause}", name(path)))
    }

    /// An error from the library, about the files that `subject` names.
    pub(crate) fn of_job(subject: &str, error: Error) -> Self {
        let failure = Self::new(format!("{subject}: {error}"));
        match error {
            Error::Warned(warnings) => Self {
                warnings,
                ..failure
            }
            .with_hint("without --strict this is a warning"),
            _ => failure,
        }
    }

    pub(crate) fn with_hint(self, hint: impl Display) -> Self {
        Self {
            hint: Some(hint.to_string()),
            ..self
        }
    }
}

/// A path as messages show it.
pub(crate) fn name(path: &Path) -> String {
    if path == Path::new("-") {
        "stdin".to_owned()
    } else {
        path.display().to_string()
    }
}
