//! Tracers side by side, on bitmaps of drawings that are known.

use std::{
    ffi::OsString,
    fs,
    path::{Path, PathBuf},
};

use anyhow::{Result, ensure};

use super::measure::{self, Cost};
use super::tools::{Staged, Tool};
use crate::raster::{Image, painted};

/// Drawings are compared at so many times the size of their bitmaps.
const ENLARGED: u32 = 4;

/// Paints each drawing at a size, and prints a table of how each tool traces those bitmaps.
pub(super) fn print(drawings: &Staged, side: u32, bezfit: &Path, runs: usize) -> Result<()> {
    let mut is_grey = true;
    let bitmaps = drawings.folder.join("bitmaps");
    fs::create_dir(&bitmaps)?;
    for drawing in &drawings.files {
        let image = Image::of(&fs::read(drawing)?, side)?;
        is_grey &= image.samples.chunks(3).all(|pixel| pixel == [pixel[0]; 3]);
        fs::write(renamed(drawing, &bitmaps, "png"), image.png()?)?;
        fs::write(renamed(drawing, &bitmaps, "ppm"), image.ppm())?;
    }
    let tools = tools(drawings, &bitmaps, bezfit, is_grey);
    println!(
        "| Tool | Pixels from the drawing | Segments | Bytes | Seconds | Peak MB |\n|---|--:|--:|--:|--:|--:|"
    );
    for (tool, cost) in tools.iter().zip(measure::costs(&tools, runs)) {
        let cells = cost.and_then(|cost| cells(drawings, side, tool, cost));
        println!(
            "| {} | {} |",
            tool.name,
            cells.unwrap_or_else(|error| error.to_string())
        );
    }
    Ok(())
}

fn renamed(file: &Path, folder: &Path, extension: &str) -> PathBuf {
    folder
        .join(file.file_name().unwrap_or_default())
        .with_extension(extension)
}

/// Each file gets a process of its own, as the peers take no folder, and bezfit also runs once on them all.
/// Potrace has no colours.
fn tools(drawings: &Staged, bitmaps: &Path, bezfit: &Path, is_grey: bool) -> Vec<Tool> {
    let each = |name, extension: &str, start: &[&str], output_flag: &str| {
        drawings.tool(name, |output| {
            let line = |drawing: &PathBuf| {
                let mut line: Vec<OsString> = start.iter().map(OsString::from).collect();
                line.push(renamed(drawing, bitmaps, extension).into());
                line.extend([output_flag.into(), renamed(drawing, output, "svg").into()]);
                line
            };
            drawings.files.iter().map(line).collect()
        })
    };
    let folder = |output: &Path| {
        vec![vec![
            bezfit.into(),
            "trace".into(),
            bitmaps.into(),
            "-o".into(),
            output.into(),
        ]]
    };
    let mut tools = vec![
        drawings.tool("bezfit, on the folder", folder),
        each("bezfit", "png", &[&bezfit.to_string_lossy(), "trace"], "-o"),
        each("vtracer", "png", &["vtracer", "--input"], "--output"),
    ];
    if is_grey {
        let black_and_white = ["vtracer", "--preset", "bw", "--input"];
        tools.push(each(
            "vtracer --preset bw",
            "png",
            &black_and_white,
            "--output",
        ));
        tools.push(each("potrace", "ppm", &["potrace", "--svg"], "-o"));
    }
    tools
}

fn cells(drawings: &Staged, side: u32, tool: &Tool, cost: Cost) -> Result<String> {
    let (mut difference, mut edges, mut segments, mut bytes) = (0.0, 0.0, 0, 0);
    for drawing in &drawings.files {
        let traced = fs::read(renamed(drawing, &tool.output, "svg"))?;
        let sums = compare(&fs::read(drawing)?, &traced, ENLARGED * side)?;
        difference += sums[0];
        edges += sums[1];
        segments +=
            measure::segments(&traced)? + segments_of_shapes(&String::from_utf8_lossy(&traced));
        bytes += traced.len();
    }
    let distance = difference / edges / f64::from(ENLARGED);
    let megabytes = cost.peak_bytes as f64 / 1e6;
    Ok(format!(
        "{distance:.3} | {segments} | {bytes} | {:.2} | {megabytes:.0}",
        cost.seconds
    ))
}

/// The sum of the differences between two pictures, and that of the first one's slopes. An edge that
/// moves adds its contrast times the distance to the one, and its contrast to the other.
fn compare(drawing: &[u8], traced: &[u8], side: u32) -> Result<[f64; 2]> {
    let (old, new) = (painted(drawing, side)?, painted(traced, side)?);
    ensure!(
        old.data().len() == new.data().len(),
        "its picture has another size"
    );
    let row = 4 * old.width() as usize;
    let (old, new) = (old.data(), new.data());
    let mut sums = [0.0; 2];
    for index in 0..old.len() - row {
        let [across, down] = [4, row].map(|step| f64::from(old[index + step].abs_diff(old[index])));
        sums[0] += f64::from(old[index].abs_diff(new[index]));
        sums[1] += if (index + 4) % row < 4 {
            down
        } else {
            across.hypot(down)
        };
    }
    Ok(sums)
}

/// The segments that a file's circles, ellipses and rectangles would take as paths.
fn segments_of_shapes(svg: &str) -> usize {
    let of_element = |element: &str| match element.split(' ').next() {
        Some("circle" | "ellipse") => 2,
        Some("rect") if element.contains(" rx=") => 8,
        Some("rect") => 4,
        _ => 0,
    };
    svg.split('<').map(of_element).sum()
}
