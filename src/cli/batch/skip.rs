//! `--skip`, whose selectors each have to match somewhere in a run.

use bezfit::Options;

use crate::cli::batch::plan::Planned;
use crate::cli::console::Console;
use crate::cli::failure::{Failure, Result};
use crate::cli::files;
use crate::formats::svg::skip::{selectors, unmatched_selectors};

/// The options with the lists of selectors in them.
///
/// The job on a single file gives its own warning. Several files are searched beforehand, so that
/// under `--strict` a misspelt selector stops the run before it rewrites what was to be left alone.
pub(super) fn with_skips(
    options: Options,
    lists: &[String],
    plan: &[Planned],
    console: &Console,
) -> Result<Options> {
    if lists.is_empty() {
        return Ok(options);
    }
    let list = lists.join(", ");
    if plan.len() == 1 {
        return Ok(options.with_skip(&list));
    }
    for selector in unmatched(&list, plan)? {
        let message =
            format!("nothing in any file matches {selector:?}, so nothing is skipped for it");
        console.warn_or_fail(&message)?;
    }
    Ok(options.with_skip_if_present(&list))
}

fn unmatched(list: &str, plan: &[Planned]) -> Result<Vec<String>> {
    let mut unmatched = selectors(list).map_err(Failure::new)?;
    for task in plan.iter().flatten() {
        if !task.input.is_file() {
            // A pipe can be read only once, and may hold a match.
            return Ok(Vec::new());
        }
        // A font has no match, and a file that cannot be read is reported when its turn comes.
        if let Ok(input) = files::read(&task.input)
            && let Ok(rest) = unmatched_selectors(&input, &unmatched.join(", "))
        {
            unmatched = rest;
        }
        if unmatched.is_empty() {
            break;
        }
    }
    Ok(unmatched)
}
