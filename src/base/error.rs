//! What can go wrong, in words that a user can act on.

use crate::base::limits::Limit;
use crate::base::warning::Warning;

/// Why a job failed. The library sees bytes and not files, so the caller adds the file's name.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An option or argument has a value that makes no sense.
    #[error("{0}")]
    Argument(String),
    /// The input is damaged, or is not in the format that it was read as.
    #[error("{0}")]
    Malformed(String),
    /// The input is sound, but the job cannot be done on it.
    #[error("{0}")]
    Unsupported(String),
    /// A line of a text file cannot be read.
    #[error("line {line}: {cause}")]
    #[non_exhaustive]
    Line {
        /// The line, counted from 1.
        line: usize,
        /// What is wrong there.
        cause: String,
    },
    /// A glyph is damaged, or does not fit TrueType.
    #[error("glyph {name:?}: {cause}")]
    #[non_exhaustive]
    Glyph {
        /// The glyph's name, or `gid` and its number if it has none.
        name: String,
        /// What is wrong with it.
        cause: String,
    },
    /// The input is past one of the limits on size and work.
    #[error("past the limit of {0}")]
    Limit(Limit),
    /// A strict job gave these warnings.
    #[error("{}", messages(.0))]
    Warned(Vec<Warning>),
}

fn messages(warnings: &[Warning]) -> String {
    let messages: Vec<&str> = warnings.iter().map(|warning| &*warning.message).collect();
    messages.join("; ")
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

impl From<Limit> for Error {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}
