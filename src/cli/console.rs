//! Messages and the progress bar, on stderr.

use std::io::{IsTerminal, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use console::Style;
use indicatif::{ProgressBar, ProgressStyle};

use crate::cli::args::General;
use crate::cli::failure::{Failure, Result};

/// Work that is over sooner than this shows no bar.
const PATIENCE: Duration = Duration::from_millis(400);
/// The bar counts in whole steps, so even one glyph of a large batch has to be many of them.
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
            is_strict: general.running.0.is_strict,
            has_colour,
        }
    }

    /// Names come from users' files, so their control characters are spelt out.
    fn line(&self, label: &str, style: Style, message: &str) {
        let style = style
            .bold()
            .force_styling(self.has_colour && !label.is_empty());
        // If stderr is closed, there is nowhere left to say so.
        writeln!(
            std::io::stderr(),
            "{}{}",
            style.apply_to(label),
            printable(message)
        )
        .ok();
    }

    pub(crate) fn error(&self, failure: &Failure) {
        self.line("error: ", Style::new().red(), &failure.message);
        if let Some(hint) = &failure.hint {
            self.line("hint: ", Style::new().cyan(), hint);
        }
    }

    pub(crate) fn warning(&self, message: &str) {
        self.unless_quiet("warning: ", Style::new().yellow(), message);
    }

    /// Warns of something about the whole run, which under `--strict` ends it.
    pub(crate) fn warn_or_fail(&self, message: &str) -> Result<()> {
        if self.is_strict {
            return Err(Failure::new(message).with_hint("without --strict this is a warning"));
        }
        self.warning(message);
        Ok(())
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
    pub(crate) fn progress(&self) -> Option<ProgressMeter> {
        if self.is_quiet || !std::io::stderr().is_terminal() {
            return None;
        }
        let style = ProgressStyle::with_template("{bar:40} {percent}%  {elapsed}").ok()?;
        Some(ProgressMeter {
            bar: ProgressBar::new(BAR_STEPS as u64).with_style(style),
            start: Instant::now(),
            done: Arc::default(),
        })
    }
}

pub(crate) fn printable(text: &str) -> String {
    let mut shown = String::new();
    for character in text.chars() {
        if character.is_control() {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}

#[derive(Clone)]
pub(crate) struct ProgressMeter {
    bar: ProgressBar,
    start: Instant,
    done: Arc<AtomicU64>,
}

impl ProgressMeter {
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
