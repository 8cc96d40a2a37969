//! One SVG file as a glyph.

use kurbo::Affine;

use crate::base::error::{Error, Result};
use crate::base::options::Options;
use crate::base::picture::Stage;
use crate::base::report::Report;
use crate::base::tolerance::Tolerance;
use crate::base::warning::WarningKind;
use crate::formats::flat::drawing::Drawing;
use crate::formats::font;
use crate::formats::svg;
use crate::formats::svg::prepared::Prepared;
use crate::formats::svg::resolve::{Resolved, resolve};
use crate::geometry::contour::Contour;
use crate::geometry::quadrants::merge_quadrants;
use crate::geometry::retrace::retrace;
use crate::jobs::foreign::{Wanted, explained};
use crate::jobs::icons::family::Family;
use crate::jobs::icons::ink::{Ink, warn_of_colours};
use crate::proof::certified::{Bound, Proof};
use crate::proof::measured::SourceOutline;
use crate::quadratic::request::{Request, Target};
use crate::quadratic::spline::NodeChain;
use crate::quadratic::{self};
use crate::topology::outline::Outline;
use crate::topology::pipeline;
use crate::topology::recipe::{Operation, Recipe};

/// The share of the tolerance for outlining strokes, and as much again for flattening.
const INK_SHARE: f64 = 0.025;

/// A curve is found again on a polygon within this share. Two that coincide may be twice both errors apart.
const RETRACE_SHARE: f64 = 3.0 * INK_SHARE;

/// Merging cubics may cost this share. One cubic for a quarter of a circle as wide as the em is within it.
const MERGE_SHARE: f64 = 0.15;

/// The shares of the tolerance that a conversion tries, until one is proved against the polygon.
const CONVERSION_SHARES: [f64; 3] = [0.9, 0.75, 0.55];

/// An icon, drawn as a glyph.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Icon {
    /// The figures and warnings. It counts segments, and its distances are in font units.
    pub report: Report,
    pub(super) name: String,
    pub(super) family: Family,
    pub(super) splines: Vec<Proof<NodeChain>>,
    pub(super) advance: u16,
    /// The source, for a browser to show.
    pub(super) markup: String,
}

impl Icon {
    /// Draws the outline of all that an SVG file paints. Its view box's height is the em, and its width the advance.
    ///
    /// The tolerance is in font units, or a share of the em. With [`Options::with_refit`], the outline is
    /// also refitted, as a traced icon needs, and [`Tolerance::auto`] is about two pixels of the trace.
    pub fn new(name: &str, input: &[u8], family: &Family, options: &Options) -> Result<Self> {
        if name.is_empty() {
            return Err(Error::Argument("an icon needs a name".into()));
        }
        let em = f64::from(family.units_per_em);
        let explain = |error| explained(error, input, Wanted::Outlines);
        let asked = font::job::tolerance(options, em);
        let noise = noise(input, options).map_err(explain)?;
        let Resolved {
            drawing,
            mut report,
            ..
        } = resolve(&Prepared::plain(input), |span| {
            span.height.unwrap_or(span.side).max(f64::MIN_POSITIVE) * asked / em
        })
        .map_err(explain)?;
        warn_of_colours(&drawing, &mut report);

        let view = drawing.view;
        let scale = em / view.height();
        let mut options = options.clone();
        if let Some(noise) = noise {
            // The refit gets half of this, which is still about a pixel.
            let enough = noise * scale;
            options = options.with_tolerance(Tolerance::absolute(asked.max(enough))?);
        }
        let tolerance = font::job::tolerance(&options, em);
        report.tolerance = tolerance;
        let advance = (view.width() * scale).round();
        if advance.is_nan() || advance > f64::from(i16::MAX) {
            return Err(Error::Unsupported(format!(
                "it is {advance} font units wide, and TrueType's limit is {}; try fewer units per em",
                i16::MAX
            )));
        }
        let to_glyph = Affine::translate((-view.x0, -view.y0))
            .then_scale_non_uniform(scale, -scale)
            .then_translate((0.0, f64::from(family.ascent())).into());
        let ink = Ink::of(&drawing, to_glyph, INK_SHARE * tolerance)?;
        let splines = convert(&ink, tolerance, &options)?;
        describe(name, &drawing, &splines, ink.blur, &mut report);
        options.advance(1.0);

        let stage = Stage {
            size: view.size(),
            to_pixels: Affine::IDENTITY,
        };
        Ok(Self {
            report,
            name: name.to_owned(),
            family: family.clone(),
            splines,
            advance: advance as u16,
            markup: svg::picture(input, stage)?.markup,
        })
    }

    /// The icon, unless it has a warning in a strict run.
    #[cfg(feature = "call")]
    pub(crate) fn heeded(self, is_strict: bool) -> Result<Self> {
        if is_strict && !self.report.coded_warnings.is_empty() {
            return Err(Error::Warned(self.report.coded_warnings));
        }
        Ok(self)
    }
}

/// The tolerance that clears the noise of a file, in its own units, if the options ask for that and it has any.
fn noise(input: &[u8], options: &Options) -> Result<Option<f64>> {
    if !options.picks_tolerance || !options.refit {
        return Ok(None);
    }
    let picked = svg::with_picked_tolerance(input, options, Operation::Refit)?;
    // What is picked is a distance, and no share of a side.
    Ok(picked.tolerance.map(|distance| distance.resolve(0.0)))
}

/// Fills in the figures, and warns where there is no bound or it is over the tolerance.
fn describe(
    name: &str,
    drawing: &Drawing,
    splines: &[Proof<NodeChain>],
    blur: f64,
    report: &mut Report,
) {
    report.after = splines
        .iter()
        .map(|spline| spline.outline().contour().segments().len())
        .sum();
    let subject = [format!("{name:?}")];
    if drawing.all_shapes().any(|shape| shape.is_guessed) {
        report.warn_of_unbounded(
            "the scale or the place of a shape cannot be told from the file",
            &subject,
        );
    } else {
        let bound = Bound::of(splines);
        report.bound = blur + bound.distance();
        if bound.is_beyond_tolerance() {
            report.warn_of_excess("the grid of font units", &subject);
        } else {
            // The two can pass the tolerance only by their own rounding.
            report.bound = report.bound.min(report.tolerance);
        }
    }
    if splines.is_empty() {
        report.warn(
            WarningKind::ContentLeftOut,
            "it paints nothing, so its glyph is blank",
        );
    }
}

/// Each ring in quadratics on the grid, proved against its polygon to what the blur leaves of the tolerance.
fn convert(ink: &Ink, tolerance: f64, options: &Options) -> Result<Vec<Proof<NodeChain>>> {
    let room = tolerance - ink.blur;
    let traced = retrace(
        ink.rings.iter().map(|proof| proof.outline()),
        &ink.curves,
        RETRACE_SHARE * tolerance,
    );
    let to_spline = |contour: &Contour, tolerance: f64| {
        quadratic::convert(
            contour,
            &Request {
                tolerance,
                effort: options.effort,
                target: Target::Glyph,
            },
        )
    };
    let mut splines = Vec::new();
    for (ring, contour) in ink.rings.iter().zip(&traced) {
        let merged = merge_quadrants(contour, MERGE_SHARE * tolerance);
        let attempt = |share: f64| ring.certify(to_spline(&merged, share * tolerance), room);
        splines.push(match CONVERSION_SHARES.into_iter().find_map(attempt) {
            Some(certified) => certified.into(),
            None => ring
                .measure(to_spline(ring.outline(), tolerance), room)
                .against(room),
        });
    }

    // On drawn icons a refit saves points but costs bytes, as equal corners then no longer get equal points.
    if options.refit {
        let outline = |(ring, contour): (&SourceOutline, Contour)| match ring
            .certify(contour, 2.0 * RETRACE_SHARE * tolerance)
        {
            Some(retraced) => Outline::new(retraced.into_measured(), room),
            None => Outline::new(ring.clone(), room),
        };
        let outlines: Vec<Outline> = ink.rings.iter().zip(traced).map(outline).collect();
        let refits = pipeline::refit_then_convert(
            &outlines,
            Recipe::new(Operation::Refit, options),
            to_spline,
        )?;
        for (plain, refit) in splines.iter_mut().zip(refits) {
            if let Some(refit) = refit
                && refit.outline().nodes.len() < plain.outline().nodes.len()
            {
                *plain = refit.into();
            }
        }
    }
    // What the grid has flattened paints nothing.
    splines.retain(|spline| spline.outline().contour().area() != 0.0);
    Ok(splines)
}
