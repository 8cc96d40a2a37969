//! What a job gives back.

use crate::base::report::Report;
use crate::jobs::comparison::Comparison;

/// The result of a job.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Output {
    /// The file.
    pub bytes: Vec<u8>,
    /// The figures and warnings.
    pub report: Report,
    /// The outlines before and after, if [asked for](crate::Options::with_comparison).
    pub comparison: Option<Comparison>,
}
