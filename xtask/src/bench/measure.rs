//! What a run costs, and how good its results are.

use std::{
    ffi::OsString,
    fs,
    io::ErrorKind,
    path::Path,
    process::{Command, Stdio},
    time::Instant,
};

use anyhow::{Context, Result, anyhow, ensure};
use bezfit::{Comparison, FileKind, Outlines};
use read_fonts::{FontRef, TableProvider, tables::glyf::Glyph, types::GlyphId};
use wait4::Wait4;

use super::tools::{self, Staged, Tool};

const SECONDS_FOR_ONE_RUN: f64 = 20.0;
/// `compare` may overstate a distance by about this factor.
const SLACK: f64 = 1.01;

#[derive(Clone, Copy)]
pub(super) struct Cost {
    pub(super) seconds: f64,
    pub(super) peak_bytes: u64,
}

/// Each tool's median run. The tools take turns, so a busy spell of the machine slows them all.
pub(super) fn costs(tools: &[Tool], runs: usize) -> Vec<Result<Cost>> {
    let mut all: Vec<Result<Vec<Cost>>> = tools.iter().map(|_| Ok(Vec::new())).collect();
    for _ in 0..runs.max(1) {
        for (tool, so_far) in tools.iter().zip(&mut all) {
            let Ok(costs) = so_far else { continue };
            if costs.iter().all(|cost| cost.seconds < SECONDS_FOR_ONE_RUN) {
                match run(tool) {
                    Ok(cost) => costs.push(cost),
                    Err(error) => *so_far = Err(error),
                }
            }
        }
    }
    let median = |mut costs: Vec<Cost>| {
        costs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        costs[costs.len() / 2]
    };
    all.into_iter().map(|costs| costs.map(median)).collect()
}

fn run(tool: &Tool) -> Result<Cost> {
    if tool.output.exists() {
        fs::remove_dir_all(&tool.output)?;
    }
    fs::create_dir(&tool.output)?;
    let mut cost = Cost {
        seconds: 0.0,
        peak_bytes: 0,
    };
    for line in &tool.commands {
        let meter = Command::new(std::env::current_exe()?)
            .args(["meter", "--"])
            .args(line)
            .env_remove("RUST_BACKTRACE")
            .output()?;
        ensure!(
            meter.status.success(),
            "{}",
            String::from_utf8_lossy(&meter.stderr).trim()
        );
        let reading = String::from_utf8(meter.stdout)?;
        let (seconds, peak_bytes) = reading.trim().split_once(' ').context("no reading")?;
        cost = Cost {
            seconds: cost.seconds + seconds.parse::<f64>()?,
            peak_bytes: cost.peak_bytes.max(peak_bytes.parse()?),
        };
    }
    Ok(cost)
}

/// Runs a command, and prints its seconds and peak bytes.
///
/// This gets a process of its own, because Linux starts a child's peak memory at its parent's.
pub(crate) fn meter(line: &[OsString]) -> Result<()> {
    let start = Instant::now();
    let child = Command::new(&line[0])
        .args(&line[1..])
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn();
    let used = child
        .map_err(|error| {
            if error.kind() == ErrorKind::NotFound {
                anyhow!("not installed")
            } else {
                error.into()
            }
        })?
        .wait4()?;
    ensure!(used.status.success(), "failed with {}", used.status);
    println!("{} {}", start.elapsed().as_secs_f64(), used.rusage.maxrss);
    Ok(())
}

#[derive(Clone, Copy, Default)]
pub(super) struct Quality {
    pub(super) count: usize,
    pub(super) bytes: usize,
    /// The largest Fréchet distance, in tolerances.
    pub(super) worst: f64,
    /// The paths or glyphs that are beyond the tolerance.
    pub(super) beyond: usize,
    /// The files whose shapes or contours no longer pair up with their source's.
    pub(super) unmeasured: usize,
}

pub(super) fn quality(staged: &Staged, output: &Path) -> Result<Quality> {
    let mut quality = Quality::default();
    for file in &staged.files {
        let before = fs::read(file)?;
        let after = fs::read(tools::result(file, output))?;
        quality.bytes += after.len();
        quality.count += if FileKind::of(&after) == Some(FileKind::Font) {
            points(&after)?
        } else {
            segments(&after)?
        };
        let Ok(comparison) = compare(&before, &after) else {
            quality.unmeasured += 1;
            continue;
        };
        let tolerance = staged.tolerance.resolve(comparison.side);
        quality.worst = quality.worst.max(comparison.distance() / tolerance);
        quality.beyond += comparison
            .shapes
            .iter()
            .filter(|shape| shape.distance > SLACK * tolerance)
            .count();
    }
    Ok(quality)
}

fn compare(before: &[u8], after: &[u8]) -> Result<Comparison> {
    Ok(Outlines::read(before)?.compare(Outlines::read(after)?)?)
}

/// The segments as written, so an arc is one.
pub(super) fn segments(svg: &[u8]) -> Result<usize> {
    let unchanged = bezfit::Options::default()
        .with_effort(bezfit::Effort::Fast)
        .with_tolerance("5%".parse()?);
    Ok(bezfit::svg::simplify(svg, &unchanged)?.report.before)
}

/// The points that are drawn, so a component counts each time that it is used.
fn points(font: &[u8]) -> Result<usize> {
    let font = FontRef::new(font)?;
    let loca = font.loca(None)?;
    let glyf = font.glyf()?;
    let mut waiting: Vec<GlyphId> = (0..loca.len() as u32).map(GlyphId::new).collect();
    let mut points = 0;
    while let Some(glyph) = waiting.pop() {
        match loca.get(glyph, &glyf).and_then(|entry| entry.into_glyph()) {
            Some(Glyph::Simple(simple)) => points += simple.num_points(),
            Some(Glyph::Composite(composite)) => {
                waiting.extend(composite.components().map(|component| component.glyph));
            }
            None => {}
        }
    }
    Ok(points)
}
