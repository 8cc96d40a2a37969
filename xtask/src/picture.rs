//! The README's pictures: the samples before and after, with their nodes.

use anyhow::{Context, Result};
use base64::{Engine, engine::general_purpose::STANDARD};
use bezfit::{
    Contour, Options, Tolerance, bitmap,
    kurbo::{Affine, ParamCurve, PathSeg, Point},
};

use crate::{in_project, save};

const ROOT: &str = r#"xmlns="http://www.w3.org/2000/svg" width="810" font-family="sans-serif""#;

pub(crate) fn draw() -> Result<()> {
    draw_icons()?;
    draw_badge()
}

/// The sample bitmap, the outlines that are found in it, and the drawing that they paint.
fn draw_badge() -> Result<()> {
    let image = std::fs::read(in_project("samples/badge.png"))?;
    let options = Options::default().with_comparison(true);
    let output = bitmap::trace(&image, &options, &bitmap::Settings::default())?;
    let comparison = output.comparison.context("no comparison was kept")?;
    let side = comparison.side;
    let scale = Affine::scale(512.0 / side);
    let shapes = comparison.shapes.iter().flat_map(|shape| &shape.after);
    let contours: Vec<Contour> = shapes.map(|contour| contour.transformed(scale)).collect();
    let outlines = panel(
        [1, 0],
        &contours,
        "#0072b2",
        &format!(
            "{} shapes, {} segments",
            comparison.shapes.len(),
            output.report.after
        ),
    );
    let drawing = String::from_utf8(output.bytes)?;
    let (_, drawing) = drawing
        .split_once('\n')
        .context("the drawing has one line")?;
    let caption = |x: u32, text: String| {
        format!("<text x=\"{x}\" y=\"536\" font-size=\"28\" text-anchor=\"middle\">{text}</text>")
    };
    save(
        "docs/trace.svg",
        format!(
            "<svg {ROOT} viewBox=\"0 0 1620 560\">\n<path fill=\"#fff\" d=\"M0 0h1620v560H0z\"/>\n\
             <image x=\"14\" width=\"512\" height=\"512\" image-rendering=\"optimizeSpeed\" style=\"image-rendering:pixelated\" \
             href=\"data:image/png;base64,{}\"/>\n{}\n{}\
             <svg x=\"1094\" width=\"512\" height=\"512\" viewBox=\"0 0 {side} {side}\">\n{drawing}{}\n</svg>\n",
            STANDARD.encode(image),
            caption(270, format!("{side} by {side} pixels")),
            outlines.replace("#e8e8e8", "none"),
            caption(1350, "the SVG file".to_owned()),
        ),
    )
}

fn draw_icons() -> Result<()> {
    let options = Options::default()
        .with_tolerance(Tolerance::auto())
        .with_comparison(true);
    let mut body = String::new();
    for (column, name) in ["gear", "leaf", "key"].into_iter().enumerate() {
        let output = bezfit::svg::simplify(
            &std::fs::read(in_project(&format!("samples/icons/{name}.svg")))?,
            &options,
        )?;
        let shapes = output.comparison.context("no comparison was kept")?.shapes;
        let (before, after): (Vec<_>, Vec<_>) = shapes
            .into_iter()
            .map(|shape| (shape.before, shape.after))
            .unzip();
        body += &panel(
            [column, 0],
            &before.concat(),
            "#d55e00",
            &format!("traced: {} segments", output.report.before),
        );
        let caption = format!(
            "{} segments, within {} of 512",
            output.report.after, output.report.tolerance
        );
        body += &panel([column, 1], &after.concat(), "#0072b2", &caption);
    }
    save(
        "docs/before-after.svg",
        format!(
            "<svg {ROOT} viewBox=\"0 0 1620 1140\">\n<path fill=\"#fff\" d=\"M0 0h1620v1140H0z\"/>\n{body}</svg>\n"
        ),
    )
}

/// The ends of a contour's segments. A comparison has an arc as a row of equal cubics, which count as one.
fn nodes_of(contour: &Contour) -> Vec<Point> {
    const SAME: f64 = 1e-7;
    let are_one_arc = |a: &PathSeg, b: &PathSeg| match (a, b) {
        (PathSeg::Cubic(a), PathSeg::Cubic(b)) => {
            (a.p0.distance(a.p3) - b.p0.distance(b.p3)).abs() < SAME
                && ((a.p3 - a.p2) - (b.p1 - b.p0)).hypot() < SAME
        }
        _ => false,
    };
    contour
        .segments()
        .chunk_by(are_one_arc)
        .map(|run| run[0].start())
        .collect()
}

fn panel([column, row]: [usize; 2], contours: &[Contour], colour: &str, caption: &str) -> String {
    let to_tenths = Affine::scale(10.0);
    let rounded = |word: &str| word.split('.').next().unwrap_or_default().to_owned();
    let whole_numbers = |data: String| {
        data.split([' ', ','])
            .map(rounded)
            .collect::<Vec<_>>()
            .join(" ")
    };
    let contours: Vec<Contour> = contours
        .iter()
        .map(|contour| contour.transformed(to_tenths))
        .collect();
    let outline = contours
        .iter()
        .map(|contour| whole_numbers(contour.to_path().to_svg()) + "z")
        .collect::<String>();
    let ends = contours.iter().flat_map(nodes_of);
    let nodes: String = ends
        .map(|end| format!("M{:.0} {:.0}h0", end.x, end.y))
        .collect();
    format!(
        "<g transform=\"translate({} {})\"><g transform=\"scale(.1)\">\n\
         <path fill=\"#e8e8e8\" stroke=\"#333\" stroke-width=\"14\" d=\"{outline}\"/>\n\
         <path stroke=\"{colour}\" stroke-width=\"90\" stroke-linecap=\"round\" d=\"{nodes}\"/></g>\n\
         <text x=\"256\" y=\"536\" font-size=\"28\" text-anchor=\"middle\">{caption}</text></g>\n",
        14 + 540 * column,
        570 * row
    )
}
