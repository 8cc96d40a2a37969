//! A whole drawing as flat, painted contours of lines and quadratics.
//!
//! usvg resolves styles, `use`, markers and paint, but it turns arcs into cubics at a fixed accuracy.
//! So the text is converted to quadratics in place first, and usvg is left with nothing to approximate.

mod flatten;
mod values;

use kurbo::{Affine, Size};

use crate::base::error::{Error, Result};
use crate::base::limits::Limit;
use crate::base::options::Options;
use crate::base::report::{Reason, Report};
use crate::base::tolerance::Tolerance;
use crate::formats::flat::Drawing;
use crate::formats::svg::document::{self, attribute, name};
use crate::formats::svg::resolve::flatten::Flattener;
use crate::formats::svg::text::{self, Text};
use crate::formats::svg::{edit, style, viewport};
use crate::topology::recipe::Operation;

/// usvg's cubics are within this share of an arc's radius, and within this many of its units.
const ARC_ERROR: (f64, f64) = (2.8e-4, 0.1);

pub(crate) struct Resolved {
    /// In root units.
    pub(crate) drawing: Drawing,
    /// The page's size in pixels, and the map on to it.
    pub(crate) page: (Size, Affine),
    pub(crate) report: Report,
}

/// Resolves a file, using `share` of the tolerance.
pub(crate) fn resolve(input: &[u8], options: &Options, share: f64) -> Result<Resolved> {
    let source = Text::decode(input)?;
    let edited = edit::edit(
        source.as_str(),
        options,
        Operation::conversion(options),
        share,
    )?;
    Limit::Instances.check(edited.flat_size.0)?;
    Limit::Segments.check(edited.flat_size.1)?;
    let converted = text::spliced(source.as_str(), &edited.splices);
    let document = document::parse(&converted)?;
    let image_href = usvg::ImageHrefResolver {
        resolve_data: Box::new(|_, _, _, _| None),
        resolve_string: Box::new(|_, _, _| None),
    };
    #[allow(
        clippy::needless_update,
        reason = "another crate in the build may turn on features that add fields"
    )]
    let resolvers = usvg::Resolvers {
        image_href,
        ..usvg::Resolvers::default()
    };
    let tree = usvg::Tree::from_xmltree(&document, &usvg::Options::default(), &resolvers)
        .map_err(|error| Error::Malformed(format!("the drawing cannot be resolved: {error}")))?;
    let size = Size::new(tree.size().width().into(), tree.size().height().into());
    let view = edited.view.unwrap_or(size.to_rect());
    let to_page = viewport::fit(
        view,
        attribute(document.root_element(), "preserveAspectRatio"),
        size,
    );
    let arc_error = edited
        .arcs_left
        .iter()
        .map(|(radius, stretch)| (ARC_ERROR.0 * radius).min(ARC_ERROR.1) * stretch)
        .fold(0.0, f64::max);
    let budget = share * edited.report.tolerance;
    let tolerance = Tolerance::absolute((budget - arc_error).max(budget / 4.0))?;
    let broken = edited
        .report
        .skipped
        .iter()
        .filter(|path| path.reason == Reason::BrokenData);
    let broken = broken.map(|path| {
        format!(
            "only a part of {} is drawn, because {}",
            path.name, path.reason
        )
    });
    let report = Report {
        warnings: unshown(&document::parse(source.as_str())?)
            .into_iter()
            .chain(broken)
            .collect(),
        skipped: Vec::new(),
        ..edited.report
    };
    let flattener = Flattener::new(
        report,
        Options::default()
            .with_effort(options.effort)
            .with_tolerance(tolerance),
        arc_error,
    );
    let (drawing, report) = flattener.flatten(&tree, to_page.inverse())?;
    Ok(Resolved {
        drawing: Drawing { view, ..drawing },
        page: (size, to_page),
        report,
    })
}

/// Warnings for the elements and styles that usvg passes over.
fn unshown(document: &roxmltree::Document<'_>) -> Vec<String> {
    let names = document::Names::new(document);
    let kinds: [(&[&str], &str); 4] = [
        (&["text"], "live text is left out; turn it into paths first"),
        (&["image"], "images are left out"),
        (&["foreignObject"], "foreign objects are left out"),
        (
            &["animate", "animateTransform", "animateMotion", "set"],
            "animation is left out",
        ),
    ];
    let warning = |(elements, what): (&[&str], &str)| {
        Some(format!(
            "{what} (first: {})",
            names.of(document
                .descendants()
                .find(|&node| elements.contains(&name(node)))?)
        ))
    };
    let style = style::unresolved::first_unresolved(document).map(|(style, node)| {
        format!(
            "styles that cannot be resolved are left out (first: {style} in {})",
            names.of(node)
        )
    });
    let defaults = document::has_default_attributes(document)
        .then(|| "the DOCTYPE's default attributes are left out".into());
    kinds
        .into_iter()
        .filter_map(warning)
        .chain(style)
        .chain(defaults)
        .collect()
}
