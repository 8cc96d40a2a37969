//! The release binary beside its peers, on the same files in one run.

mod kurbo_peer;
mod measure;
mod tools;

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use anyhow::{Context, Result, ensure};
use bezfit::Tolerance;
pub(crate) use kurbo_peer::simplify_with_kurbo;
pub(crate) use measure::meter;
use measure::{Cost, Quality};
use tools::{Job, Tool};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Files or folders. The SVG files under each path are one job, and so are its CFF fonts
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The tolerance, for the tools that take one
    #[arg(short, long, default_value = "0.1%")]
    tolerance: Tolerance,
    /// How often to run each tool. The median counts, and a tool that takes over 20 s runs once
    #[arg(long, default_value_t = 5)]
    runs: usize,
}

pub(crate) fn run(args: &Arguments) -> Result<()> {
    let binary = release_binary()?;
    for path in &args.paths {
        for (extensions, are_fonts) in [(&["svg"][..], false), (&["otf", "otc", "ttc"][..], true)] {
            let scratch = tempfile::tempdir()?;
            let files = stage(path, extensions, &scratch.path().join("in"))?;
            if !files.is_empty() {
                let job = Job {
                    folder: scratch.path().to_owned(),
                    files,
                    tolerance: args.tolerance,
                };
                println!(
                    "\n{}: {} {}\n",
                    path.display(),
                    job.files.len(),
                    if are_fonts { "fonts" } else { "SVG files" }
                );
                compare(
                    &job,
                    if are_fonts {
                        tools::for_fonts(&job, &binary)?
                    } else {
                        tools::for_svg(&job, &binary)?
                    },
                    args.runs,
                );
            }
        }
    }
    Ok(())
}

fn release_binary() -> Result<PathBuf> {
    let build = Command::new(env!("CARGO"))
        .args(["build", "--release", "-p", "bezfit"])
        .current_dir(crate::in_project(""))
        .status()?;
    ensure!(build.success(), "the release binary did not build");
    let target = std::env::current_exe()?
        .ancestors()
        .nth(2)
        .context("no target folder")?
        .to_owned();
    Ok(target.join("release/bezfit"))
}

/// Copies the files into one flat folder, which every tool can take, and returns their new paths.
fn stage(path: &Path, extensions: &[&str], folder: &Path) -> Result<Vec<PathBuf>> {
    fs::create_dir(folder)?;
    let mut files = Vec::new();
    for entry in walkdir::WalkDir::new(path).sort_by_file_name() {
        let source = entry?.into_path();
        if let Some(extension) = extensions
            .iter()
            .find(|&wanted| source.extension().is_some_and(|own| own == *wanted))
        {
            let copy = folder.join(format!("{}.{extension}", files.len()));
            fs::copy(&source, &copy)
                .with_context(|| format!("cannot copy {}", source.display()))?;
            files.push(copy);
        }
    }
    Ok(files)
}

/// Prints a table. Its ratios are to the first tool, which is bezfit at the default effort.
fn compare(job: &Job, tools: Vec<Tool>, runs: usize) {
    println!(
        "| Tool | Seconds | Ratio | Peak MB | Segments or points | Ratio | Bytes | Worst error, in tolerances | Shapes beyond | Files not measured |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|");
    let mut first = None;
    for (tool, cost) in tools.iter().zip(measure::costs(&tools, runs)) {
        let measured = cost.and_then(|cost| {
            Ok((
                cost,
                measure::quality(job, &tool.output).context("its output cannot be read")?,
            ))
        });
        let (
            Cost {
                seconds,
                peak_bytes,
            },
            Quality {
                count,
                bytes,
                worst,
                beyond,
                unmeasured,
            },
        ) = match measured {
            Ok(measured) => measured,
            Err(error) => {
                println!("| {} | {error} |", tool.name);
                continue;
            }
        };
        let (our_seconds, our_count) = *first.get_or_insert((seconds, count));
        let errors = if unmeasured < job.files.len() {
            format!("{worst:.2} | {beyond}")
        } else {
            "– | –".to_owned()
        };
        println!(
            "| {} | {seconds:.2} | {:.2} | {:.0} | {count} | {:.2} | {bytes} | {errors} | {unmeasured} |",
            tool.name,
            seconds / our_seconds,
            peak_bytes as f64 / 1e6,
            count as f64 / our_count as f64,
        );
    }
}
