//! What a batch does to each file.

use bezfit::job::{Format, Job};
use bezfit::{Error, Options, Output};

use crate::cli::args::Replacing;
use crate::cli::batch::find::Sought;
use crate::jobs::options::redraw::Redraw;
use crate::jobs::options::trace::TraceOptions;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Action<'a> {
    Simplify(&'a Redraw, Replacing),
    Convert(&'a Redraw, Replacing),
    Trace(&'a TraceOptions),
}

impl<'a> Action<'a> {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Simplify(..) => "simplify",
            Self::Convert(..) => "convert",
            Self::Trace(_) => "trace",
        }
    }

    /// The options for outlines that are there already, unless it reads images.
    pub(super) fn redraw(self) -> Option<&'a Redraw> {
        match self {
            Self::Simplify(redraw, _) | Self::Convert(redraw, _) => Some(redraw),
            Self::Trace(_) => None,
        }
    }

    pub(super) fn replacing(self) -> Replacing {
        match self {
            Self::Simplify(_, replacing) | Self::Convert(_, replacing) => replacing,
            Self::Trace(_) => Replacing::default(),
        }
    }

    /// The format that was asked for by name.
    pub(super) fn format(self) -> Option<Format> {
        self.redraw()?.format
    }

    pub(super) fn sought(self) -> Sought {
        self.redraw()
            .map_or(Sought::Images, |redraw| Sought::Outlines(redraw.format))
    }

    pub(super) fn options(self) -> &'a Options {
        match self {
            Self::Simplify(redraw, _) | Self::Convert(redraw, _) => &redraw.options,
            Self::Trace(trace) => &trace.options,
        }
    }

    pub(super) fn job(self, options: Options, is_strict: bool) -> Job {
        match self {
            Self::Simplify(redraw, _) | Self::Convert(redraw, _) => redraw.job(options, is_strict),
            Self::Trace(trace) => trace.job(options, is_strict),
        }
    }

    pub(super) fn run(self, job: &Job, input: &[u8]) -> Result<Output, Error> {
        match self {
            Self::Simplify(..) => job.simplify(input),
            Self::Convert(..) => job.convert(input),
            Self::Trace(_) => job.trace(input),
        }
    }
}
