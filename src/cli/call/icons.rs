//! `icons`, on SVG files in memory.

use bezfit::Report;
use bezfit::font::Container;
use bezfit::icons::{CodePoints, Icon, IconFont};
use rayon::prelude::*;
use serde_json::Value;

use crate::cli::call::keywords::Keywords;
use crate::cli::call::reply::{Input, Refusal, Reply, report_json};
use crate::cli::commands::{Cli, Command};
use crate::cli::failure::Failure;
use crate::cli::icons::{Arguments, heeded};

/// The options of a call, with those that stand in for the command's files.
pub(super) struct Request {
    pub(super) cli: Cli,
    container: Container,
    code_points: CodePoints,
    /// Where the style sheet finds the font.
    url: String,
    wants_sheet: bool,
}

impl Request {
    pub(super) fn new(mut keywords: Keywords) -> Result<Self, Refusal> {
        let extension = keywords.take_text("to")?.unwrap_or("ttf".into());
        let container = match extension.as_str() {
            "ttf" => Container::Single,
            "woff" => Container::Woff,
            "woff2" => Container::Woff2,
            _ => return Err(Refusal::new("an icon font has to be ttf, woff or woff2")),
        };
        let code_points = match keywords.take("codepoints") {
            Some(known) => CodePoints::from_json(known.to_string().as_bytes())?,
            None => CodePoints::default(),
        };
        if keywords.take("css").is_some() {
            return Err(Refusal::misuse(
                "css is no option: the result always has it",
            ));
        }
        // The command names the family after the font's file.
        let file = format!("icons.{extension}");
        Ok(Self {
            container,
            code_points,
            url: keywords.take_text("url")?.unwrap_or(file.clone()),
            wants_sheet: keywords.take_switch("html")?,
            cli: keywords.parse("icons", &["-", "--output", &file])?,
        })
    }

    pub(super) fn build(&self, inputs: &[Input]) -> Result<Reply, Refusal> {
        let icons = self.draw(inputs)?;
        let total = total(inputs, &icons);
        let font = IconFont::new(icons, self.code_points.clone())?;
        let data = font.write(self.container, self.arguments().fitting.effort())?;

        let bytes_before = inputs.iter().map(|input| input.bytes.len()).sum();
        let report = report_json(&total, [bytes_before, data.len()]);
        let mut reply = Reply::new(data, report);
        let code_points: Value =
            serde_json::from_str(&font.code_points().to_json()).map_err(Refusal::new)?;
        reply.add("codepoints", code_points);
        reply.add("css", font.style_sheet(&self.url));
        if self.wants_sheet {
            reply.add("html", font.sheet()?);
        }
        Ok(reply)
    }

    fn arguments(&self) -> &Arguments {
        let Command::Icons(args) = &self.cli.command else {
            unreachable!("the line was parsed as that of icons");
        };
        args
    }

    fn draw(&self, inputs: &[Input]) -> Result<Vec<Icon>, Refusal> {
        let family = self.arguments().family()?;
        let options = self.arguments().options()?;
        let draw = |input: &Input| {
            Icon::new(&input.name, &input.bytes, &family, &options)
                .and_then(|icon| heeded(icon, self.cli.general.strict))
                .map_err(|error| Failure::of_job(&input.name, error))
        };
        // Gathered in order first, so that the failure told does not depend on the threads.
        let outcomes: Vec<_> = inputs.par_iter().map(draw).collect();
        Ok(outcomes.into_iter().collect::<Result<_, _>>()?)
    }
}

/// One report for the whole font, in which each message starts with the name of its icon.
fn total(inputs: &[Input], icons: &[Icon]) -> Report {
    let mut total = Report::default();
    for (Input { name, .. }, Icon { report, .. }) in inputs.iter().zip(icons) {
        total.unit = report.unit;
        total.before += report.before;
        total.after += report.after;
        total.tolerance = total.tolerance.max(report.tolerance);
        total.bound = total.bound.max(report.bound);
        for warning in &report.coded_warnings {
            let message = format!("{name}: {}", warning.message);
            total.warn_of(warning.kind, message, vec![name.clone()]);
        }
        for note in &report.notes {
            total.notes.push(format!("{name}: {note}"));
        }
    }
    total
}
