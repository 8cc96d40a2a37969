//! Messages and the progress bar, on stderr.

use std::{
    io::{IsTerminal, Write},
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering},
    },
    time::{Duration, Instant},
};

use console::Style;
use indicatif::{ProgressBar, ProgressStyle};

use crate::{args::General, failure::Failure};

/// Work that is over sooner than this shows no bar.
const PATIENCE: Duration = Duration::from_millis(400);
const BAR_STEPS: f64 = 1e12;

pub(crate) struct Console {
    is_quiet: bool,
    pub(crate) is_verbose: bool,
    pub(crate) is_strict: bool,
    has_colour: bool,
}

impl Console {
    pub(crate) fn new(general: &General) -> Self {
        let has_colour = std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
            && console::colors_enabled_stderr();
        Self {
            is_quiet: general.quiet,
            is_verbose: general.verbose,
            is_strict: general.strict,
            has_colour,
        }
    }

    /// Names come from users' files, so their control characters are spelt out.
    fn line(&self, label: &str, style: Style, message: &str) {
        let _ = writeln!(
            std::io::stderr(),
            "{}{}",
            style
                .bold()
                .force_styling(self.has_colour && !label.is_empty())
                .apply_to(label),
            printable(message)
        );
    }

    pub(crate) fn error(&self, failure: &Failure) {
        self.line("error: ", Style::new().red(), &failure.message);
        failure
            .hint
            .iter()
            .for_each(|hint| self.line("hint: ", Style::new().cyan(), hint));
    }

    pub(crate) fn warning(&self, message: &str) {
        self.unless_quiet("warning: ", Style::new().yellow(), message);
    }

    pub(crate) fn hint(&self, message: &str) {
        self.unless_quiet("hint: ", Style::new().cyan(), message);
    }

    pub(crate) fn note(&self, message: &str) {
        self.unless_quiet("note: ", Style::new(), message);
    }

    pub(crate) fn say(&self, message: &str) {
        self.unless_quiet("", Style::new(), message);
    }

    fn unless_quiet(&self, label: &str, style: Style, message: &str) {
        if !self.is_quiet {
            self.line(label, style, message);
        }
    }

    /// A progress bar, if someone is watching.
    pub(crate) fn progress(&self) -> Option<Progress> {
        let style = ProgressStyle::with_template("{bar:40} {percent}%  {elapsed}")
            .ok()
            .filter(|_| !self.is_quiet && std::io::stderr().is_terminal())?;
        Some(Progress {
            bar: ProgressBar::new(BAR_STEPS as u64).with_style(style),
            start: Instant::now(),
            done: Arc::default(),
        })
    }
}

pub(crate) fn printable(text: &str) -> String {
    text.chars()
        .map(|c| {
            if c.is_control() {
                c.escape_default().to_string()
            } else {
                c.to_string()
            }
        })
        .collect()
}

#[derive(Clone)]
pub(crate) struct Progress {
    bar: ProgressBar,
    start: Instant,
    done: Arc<AtomicU64>,
}

impl Progress {
    /// Notes that another share of the whole run is done.
    pub(crate) fn advance(&self, share: f64) {
        let done = self
            .done
            .fetch_add((share * BAR_STEPS) as u64, Ordering::Relaxed);
        if self.start.elapsed() > PATIENCE {
            self.bar.set_position(done);
        }
    }

    pub(crate) fn finish(&self) {
        self.bar.finish_and_clear();
    }
}
