//! What a batch did: in words on stderr, and as JSON for programs.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};

use super::task::{Done, Outcome, State};
use crate::{
    args::Batch,
    console::Console,
    failure::name,
    files::is_stream,
    summary::{self, counted},
};

const VERSION: u32 = 1;
/// More hints than this would bury the summary.
const MOST_HINTS: usize = 3;

pub(super) fn tell(outcomes: &[Outcome], args: &Batch, console: &Console) {
    let done: Vec<(String, &Done)> = outcomes
        .iter()
        .filter_map(|outcome| Some((name(&outcome.input), outcome.result.as_ref().ok()?)))
        .collect();
    let is_single = outcomes.len() == 1;
    outcomes
        .iter()
        .filter_map(|outcome| outcome.result.as_ref().err())
        .for_each(|failure| console.error(failure));
    let mut notes = BTreeSet::new();
    for (name, file) in &done {
        file.report
            .warnings
            .iter()
            .for_each(|warning| console.warning(&format!("{name}: {warning}")));
        file.report
            .notes
            .iter()
            .filter(|&note| notes.insert(note))
            .for_each(|note| console.note(&format!("{name}: {note}")));
        for skipped in file.report.skipped.iter().filter(|_| console.is_verbose) {
            console.note(&format!(
                "{name}: {} is left alone, because {}",
                skipped.name, skipped.reason
            ));
        }
        if let Some(output) = file
            .output
            .as_deref()
            .filter(|_| args.check && file.state != State::Unchanged)
        {
            console.say(&format!(
                "{} is {}",
                output.display(),
                if file.state == State::Missing {
                    "missing"
                } else {
                    "out of date"
                }
            ));
        }
        if console.is_verbose && !is_single {
            console.say(&line(name, file));
        }
    }
    let mut reasons = BTreeMap::new();
    done.iter()
        .flat_map(|(_, file)| &file.report.skipped)
        .for_each(|skipped| *reasons.entry(skipped.reason).or_insert(0) += 1);
    for (reason, count) in reasons.into_iter().filter(|_| !console.is_verbose) {
        console.note(&format!(
            "{} left alone, {}because {reason}",
            counted(count, "path"),
            if count > 1 { "each " } else { "" }
        ));
    }
    let hints = done
        .iter()
        .filter_map(|(name, file)| Some(format!("{name}: {}", summary::noise_hint(&file.report)?)));
    hints
        .take(if console.is_verbose {
            usize::MAX
        } else {
            MOST_HINTS
        })
        .for_each(|hint| console.hint(&hint));
    let failed = if done.len() < outcomes.len() {
        format!("; {} failed", outcomes.len() - done.len())
    } else {
        String::new()
    };
    match &done[..] {
        [] => {}
        [(name, file)] if is_single => console.say(&line(name, file)),
        _ => {
            let reports: Vec<_> = done
                .iter()
                .map(|(_, file)| (&file.report, file.bytes))
                .collect();
            console.say(&format!(
                "{}: {}{failed}",
                counted(done.len(), "file"),
                summary::figures(&reports)
            ));
        }
    }
}

fn line(name: &str, file: &Done) -> String {
    let output = file
        .output
        .as_deref()
        .filter(|output| !is_stream(output) && output.to_string_lossy() != name);
    format!(
        "{name}{}: {}",
        output
            .map(|output| format!(" -> {}", output.display()))
            .unwrap_or_default(),
        summary::figures(&[(&file.report, file.bytes)])
    )
}

pub(super) fn json(command: &str, outcomes: &[Outcome]) -> Vec<u8> {
    let file = |outcome: &Outcome| {
        let input = outcome.input.to_string_lossy();
        let Done {
            output,
            state,
            bytes,
            report,
            ..
        } = match &outcome.result {
            Ok(done) => done,
            Err(failure) => {
                return json!({ "input": input, "status": "failed", "warnings": [], "errors": [failure.message] });
            }
        };
        let status = match state {
            State::Written => "written",
            State::Unchanged => "unchanged",
            State::Outdated => "outdated",
            State::Missing => "missing",
        };
        let skipped: Value = report
            .skipped
            .iter()
            .map(|path| json!({ "name": path.name, "reason": path.reason.code(), "message": path.reason.to_string() }))
            .collect();
        json!({
            "input": input,
            "status": status,
            "output": output.as_ref().map(|output| output.to_string_lossy()),
            "unit": summary::unit(report.unit),
            "before": report.before,
            "after": report.after,
            "bytes_before": bytes[0],
            "bytes_after": bytes[1],
            "tolerance": report.tolerance,
            "bound": report.bound,
            "suggested_tolerance": report.suggested_tolerance,
            "skipped": skipped,
            "notes": report.notes,
            "warnings": report.warnings,
            "errors": [],
        })
    };
    format!(
        "{:#}\n",
        json!({ "version": VERSION, "command": command, "files": outcomes.iter().map(file).collect::<Value>() })
    )
    .into_bytes()
}
