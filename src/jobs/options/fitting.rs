//! The settings that say how closely and how hard to fit.

use crate::base::effort::Effort;
use crate::base::options::Options;
use crate::base::tolerance::Tolerance;
use crate::jobs::options::setting::{Setting, Word, update};

/// The settings, for a type that keeps its [`Options`] at `part`.
pub(super) fn settings<T: 'static>(part: fn(&mut T) -> &mut Options) -> Vec<Setting<T>> {
    settings_with_tolerance(
        part,
        "How far an outline may move: 0.5 is in viewBox, viewport, font or data units, 0.05mm is \
         on the page, 0.1% is of the larger side or the em, and auto is about two pixels for a \
         traced SVG [default: 0.1%, less for small shapes, and at least 1 unit in a font]",
    )
}

/// The same, with some help for the tolerance.
pub(super) fn settings_with_tolerance<T: 'static>(
    part: fn(&mut T) -> &mut Options,
    help: &'static str,
) -> Vec<Setting<T>> {
    let efforts = vec![
        (
            Word::new("fast", "Stop at the first result that holds"),
            Effort::Fast,
        ),
        (
            Word::new(
                "default",
                "Remove the knots and points that the result can spare",
            ),
            Effort::Default,
        ),
        (Word::new("best", "Search further"), Effort::Best),
    ];
    let settings = [
        Setting::value("tolerance", "TOL", str::parse, set_tolerance)
            .letter('t')
            .help(help),
        Setting::one_of(
            "effort",
            "EFFORT",
            efforts,
            |options: &mut Options, effort| options.effort = effort,
        )
        .help("How long to look for fewer segments or points; the tolerance holds at every effort [default: default]"),
        Setting::value(
            "corner-angle",
            "DEGREES",
            corner_angle,
            |options: &mut Options, degrees| options.corner_angle = Some(degrees),
        )
        .help("The turn from which a join is likely to be a corner, from 1 to 180. It only steers the fit [default: 20]"),
    ];
    settings.map(|setting| setting.within(part)).into()
}

/// The settings for what a refit writes in SVG.
pub(super) fn path_settings<T: 'static>(part: fn(&mut T) -> &mut Options) -> [Setting<T>; 2] {
    let settings = [
        Setting::switch("no-arcs", |options: &mut Options| options.no_arcs = true)
            .help("Write only lines and cubics in SVG, for programs that read no arcs"),
        Setting::switch("extremes", |options: &mut Options| options.extremes = true)
            .help("Put a node at every extreme of an SVG path, for editing, even if that takes more segments"),
    ];
    settings.map(|setting| setting.within(part))
}

pub(super) fn set_tolerance(options: &mut Options, tolerance: Tolerance) {
    update(options, |options| options.with_tolerance(tolerance));
}

fn corner_angle(text: &str) -> Result<f64, Box<dyn std::error::Error>> {
    let degrees = text.parse()?;
    Options::default().with_corner_angle(degrees)?;
    Ok(degrees)
}
