//! `simplify`, `convert` and `fit`, on one file in memory.

use bezfit::job::comparison_page;
use bezfit::{Options, Output, Report};

use crate::cli::args::{Batch, General};
use crate::cli::call::icons;
use crate::cli::call::keywords::Keywords;
use crate::cli::call::reply::{Input, Refusal, Reply, fit_report_json, report_json};
use crate::cli::commands::Command;
use crate::cli::console::Console;
use crate::jobs::page::viewer_data;

/// Runs `simplify`, `convert` or `fit` on one input, or `icons` on many. `options` is a JSON object.
pub fn call(command: &str, inputs: &[Input], options: &str) -> Result<Reply, Refusal> {
    let keywords = Keywords::from_json(options)?;
    match (command, inputs) {
        ("icons", _) => {
            let request = icons::Request::new(keywords)?;
            on_threads(&request.cli.general, || request.build(inputs))
        }
        (_, [input]) if input.bytes.is_empty() => Err(Refusal::new("the file is empty")),
        ("fit", [input]) => fit(input, keywords),
        (_, [input]) => redraw_with_page(command, input, keywords),
        _ => Err(Refusal::misuse(format!("{command} takes one input"))),
    }
}

/// Runs `simplify` or `convert`, and adds the drawing's larger `side` and the viewer's `view`.
pub fn preview(command: &str, input: &Input, options: &str) -> Result<Reply, Refusal> {
    let output = redraw(command, input, Keywords::from_json(options)?, true)?;
    let mut reply = reply(input, output.bytes, &output.report);
    if let Some(comparison) = output.comparison {
        reply.add("side", comparison.side);
        reply.add("view", viewer_data(&[(input.name.clone(), comparison)]));
    }
    Ok(reply)
}

fn redraw_with_page(
    command: &str,
    input: &Input,
    mut keywords: Keywords,
) -> Result<Reply, Refusal> {
    let wants_page = keywords.take_switch("html")?;
    let output = redraw(command, input, keywords, wants_page)?;
    let mut reply = reply(input, output.bytes, &output.report);
    if let Some(comparison) = output.comparison {
        let page = comparison_page(&[(input.name.clone(), comparison)]);
        reply.add("html", String::from_utf8_lossy(&page));
    }
    Ok(reply)
}

fn redraw(
    command: &str,
    input: &Input,
    mut keywords: Keywords,
    compares: bool,
) -> Result<Output, Refusal> {
    if command == "convert" {
        keywords.rename("max-error", "tolerance");
    }
    let cli = keywords.parse(command, &["-"])?;
    let job = |batch: &Batch, mut options: Options| {
        for selectors in &batch.skip {
            options = options.with_skip(selectors);
        }
        let console = Console::new(&cli.general);
        let job = batch.job(options.with_comparison(compares), &console);
        match batch.to {
            Some(format) => job.with_format(format),
            None => job,
        }
    };
    on_threads(&cli.general, || match &cli.command {
        Command::Simplify(args) => {
            let options = args.options()?;
            Ok(job(&args.batch, options).simplify(&input.bytes)?)
        }
        Command::Convert(args) => {
            let options = args.batch.options()?.with_refit(args.simplify);
            Ok(job(&args.batch, options).convert(&input.bytes)?)
        }
        _ => Err(Refusal::misuse(format!("{command} cannot be called"))),
    })
}

fn fit(input: &Input, mut keywords: Keywords) -> Result<Reply, Refusal> {
    let wants_plot = keywords.take_switch("plot")?;
    let cli = keywords.parse("fit", &["-"])?;
    let Command::Fit(args) = &cli.command else {
        unreachable!("the line was parsed as that of fit");
    };
    let job = args.job(cli.general.strict)?;
    let fit = on_threads(&cli.general, || Ok(job.fit(&input.bytes)?))?;
    let report = fit_report_json(&fit, input.bytes.len());
    let mut reply = Reply::new(fit.bytes, report);
    if wants_plot {
        let plot = fit.fitted.plot(fit.table.labels.as_ref());
        reply.add("plot", String::from_utf8_lossy(&plot));
    }
    Ok(reply)
}

fn reply(input: &Input, data: Vec<u8>, report: &Report) -> Reply {
    let report = report_json(report, [input.bytes.len(), data.len()]);
    Reply::new(data, report)
}

/// Each call has threads of its own, so a process that forks between two calls loses none.
fn on_threads<T: Send>(
    general: &General,
    work: impl FnOnce() -> Result<T, Refusal> + Send,
) -> Result<T, Refusal> {
    if cfg!(target_family = "wasm") {
        return work();
    }
    general.threads()?.install(work)
}
