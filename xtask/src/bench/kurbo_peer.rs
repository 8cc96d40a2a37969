//! kurbo's simplifier, applied to each path of each SVG file in a folder.

use std::{fs, path::Path};

use anyhow::Result;
use bezfit::{
    Tolerance,
    kurbo::{
        Affine, BezPath,
        simplify::{SimplifyOptions, simplify_bezpath},
    },
};
use resvg::usvg::roxmltree::{Document, Node, ParsingOptions};

/// kurbo's default keeps any join that turns at all, so it would leave a polyline as it is. This is the
/// tangent of bezfit's own corner angle, 20°.
const CORNER: f64 = 0.364;

pub(crate) fn simplify_with_kurbo(input: &Path, output: &Path, tolerance: Tolerance) -> Result<()> {
    for entry in fs::read_dir(input)? {
        let entry = entry?;
        fs::write(
            output.join(entry.file_name()),
            simplified(&fs::read_to_string(entry.path())?, tolerance)?,
        )?;
    }
    Ok(())
}

fn simplified(text: &str, tolerance: Tolerance) -> Result<String> {
    let document = Document::parse_with_options(
        text,
        ParsingOptions {
            allow_dtd: true,
            ..ParsingOptions::default()
        },
    )?;
    let root = document.root_element();
    let view = root
        .attribute("viewBox")
        .and_then(|view| view.parse::<svgtypes::ViewBox>().ok());
    let size = |side: &str| {
        root.attribute(side)
            .and_then(|length| length.parse().ok())
            .unwrap_or(0.0)
    };
    let accuracy = tolerance.resolve(
        view.map_or(f64::max(size("width"), size("height")), |view| {
            view.w.max(view.h)
        }),
    );
    let mut result = String::new();
    let mut copied = 0;
    for (node, data) in document
        .descendants()
        .filter_map(|node| Some((node, node.attribute_node("d")?)))
    {
        let options = SimplifyOptions::default().angle_thresh(CORNER);
        let path = simplify_bezpath(
            BezPath::from_svg(data.value())?,
            accuracy / stretch(node),
            &options,
        );
        result += &(text[copied..data.range_value().start].to_owned() + &path.to_svg());
        copied = data.range_value().end;
    }
    Ok(result + &text[copied..])
}

fn stretch(node: Node<'_, '_>) -> f64 {
    let maps = node.ancestors().filter_map(|node| {
        node.attribute("transform")?
            .parse::<svgtypes::Transform>()
            .ok()
    });
    maps.fold(Affine::IDENTITY, |inner, t| {
        Affine::new([t.a, t.b, t.c, t.d, t.e, t.f]) * inner
    })
    .spectral_norm()
}
