//! Running one job over files and folders.

mod job;
mod plan;
mod report;
mod task;

use bezfit::Options;
pub(crate) use job::{Command, Request};
use rayon::prelude::*;
use task::State;

use crate::{
    args::Batch,
    console::Console,
    failure::{Failure, Result, Status, name},
    files, page,
};

pub(crate) fn run(
    command: &Command,
    args: &Batch,
    options: &Options,
    console: &Console,
) -> Result<Status> {
    let tasks = plan::tasks(command, args)?;
    if let Some(page) = &args.html {
        let prints = |task: &plan::Task| {
            !args.dry_run && task.output.as_deref().is_some_and(files::is_stream)
        };
        files::keep_off_stdout(page, args.json || tasks.iter().flatten().any(prints))?;
        files::keep_apart(
            page,
            tasks
                .iter()
                .flatten()
                .flat_map(|task| [Some(&*task.input), task.output.as_deref()])
                .flatten(),
        )?;
    }
    if tasks.is_empty() {
        let message = "there are no SVG files or fonts to work on";
        if console.is_strict {
            return Err(Failure::new(message));
        } else {
            console.warning(message)
        }
    }
    let (progress, total) = (
        console.progress(),
        tasks
            .iter()
            .flatten()
            .map(|task| task.size as f64)
            .sum::<f64>()
            .max(1.0),
    );
    let run = |task: std::result::Result<plan::Task, plan::Unreadable>| {
        let task = match task {
            Ok(task) => task,
            Err(plan::Unreadable { input, failure }) => {
                return task::Outcome {
                    input,
                    result: Err(failure),
                };
            }
        };
        let share = task.size as f64 / total;
        let options = progress
            .iter()
            .cloned()
            .fold(options.clone(), |options, progress| {
                options.with_progress(move |done| progress.advance(done * share))
            });
        task::run(&task, command, args, &options, console.is_strict)
    };
    let mut outcomes: Vec<task::Outcome> = tasks.into_par_iter().with_max_len(1).map(run).collect();
    progress.inspect(|progress| progress.finish());
    report::tell(&outcomes, args, console);
    if args.json {
        files::print(&report::json(command.name, &outcomes))?;
    }
    if let Some(path) = &args.html {
        let compared = outcomes.iter_mut().filter_map(|outcome| {
            let done = outcome.result.as_mut().ok()?;
            Some(page::File {
                name: name(&outcome.input),
                tolerance: Some(done.report.tolerance),
                comparison: done.comparison.take()?.refined(done.report.tolerance),
            })
        });
        files::write(path, &page::render(&compared.collect::<Vec<_>>()))?;
    }
    let status = |outcome: &task::Outcome| match &outcome.result {
        Err(_) => Status::Failed,
        Ok(done) if args.check && done.state != State::Unchanged => Status::Differs,
        Ok(_) => Status::Done,
    };
    Ok(outcomes.iter().map(status).max().unwrap_or(Status::Done))
}
