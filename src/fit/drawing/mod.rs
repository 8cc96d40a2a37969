//! Finding the drawing in a source: its lines, arcs, free curves and corners.
//!
//! | Step | Module |
//! |---|---|
//! | Sample the source, and weigh each sample by how far it can be trusted | [`Evidence`] |
//! | Take a ring for a circle, or fold it by its symmetry | [`circle`], [`symmetry`] |
//! | Choose the pieces and their joins that cost least | [`search()`] |
//! | Fit them all together | [`solve`] |
//! | Correct the choices that the fit shows to be wrong | [`revise`] |
//! | Make equal what nearly is, in this draft and its neighbours | [`regular`] |
//! | Come within the tolerance | [`conform`] |
//! | Spend what is left of it on the free curves | [`spend`] |
//! | Draw a shape that repeats alike each time | [`copies`] |
//!
//! All lengths are in units of the source's noise. Only a result that is proved is returned.

mod circle;
mod conform;
pub(crate) mod copies;
mod figure;
mod offsets;
pub(crate) mod regular;
mod revise;
mod solve;
mod spend;
mod symmetry;
mod system;

use kurbo::Point;

use crate::fit::drawing::circle::Circle;
use crate::fit::drawing::figure::Figure;
use crate::fit::drawing::symmetry::Symmetry;
use crate::fit::frame::Frame;
use crate::fit::merge::is_printed;
use crate::fit::noise::Noise;
use crate::fit::search::evidence::Evidence;
use crate::fit::search::prices::{Join, SearchTerms, SourceStyle};
use crate::fit::search::search;
pub(crate) use crate::fit::search::style::Lengths;
use crate::fit::terms::FitTerms;
use crate::geometry::contour::Contour;
use crate::geometry::decimal::Decimals;
use crate::geometry::rounding::Rounding;
use crate::geometry::segment::Segment;
use crate::proof::frechet::within;

/// A contour with more samples than this is a map or a series of measurements, and no drawing.
const MOST_SAMPLES: usize = 20_000;
/// The share of the tolerance that a drawing may use. The rest is for the final proof.
const PROVED_SHARE: f64 = 0.995;

/// What a source is taken to show, before it is made regular, rounded and proved.
#[derive(Debug)]
pub(crate) struct Draft {
    frame: Frame,
    noise: Noise,
    rounding: Rounding,
    form: Form,
    lengths: Lengths,
    /// It has taken values from other pieces.
    is_regularised: bool,
}

#[derive(Debug)]
enum Form {
    Circle(Circle),
    /// With a symmetry, the figure is one sector.
    Pieces {
        figure: Figure,
        symmetry: Option<Symmetry>,
    },
}

/// Whether a ring is taken for a circle, or folded by its symmetry.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Folding {
    Required,
    Allowed,
    Forbidden,
}

impl Draft {
    /// The draft of a source, unless that has too few samples or too many, or cannot be folded as required.
    pub(crate) fn new(
        source: &Contour,
        terms: &FitTerms<'_>,
        noise: Noise,
        folding: Folding,
    ) -> Option<Self> {
        let frame = Frame {
            origin: source.start(),
            unit: noise.size,
        };
        let rounding = rounding_for(source, terms, noise);
        let ends = [(0, source.start()), (1, source.end())];
        let ends = ends.map(|(end, own)| Some(terms.ends[end].unwrap_or(rounding.point(own))));
        let pinned = FitTerms { ends, ..*terms };
        let mut evidence = Evidence::new(source, &pinned, frame, noise.tracing, MOST_SAMPLES)?;
        let draft = |form, lengths| {
            Some(Self {
                frame,
                noise,
                rounding,
                form,
                lengths,
                is_regularised: false,
            })
        };

        let mut symmetry = None;
        if source.is_closed() && folding != Folding::Forbidden {
            if let Some(circle) = Circle::of(&evidence.samples) {
                let lengths = Lengths::constructed(std::f64::consts::TAU * circle.radius);
                return draft(Form::Circle(circle), lengths);
            }
            let snap = |centre| frame.to_local(rounding.point(frame.to_source(centre)));
            if let Some(found) = Symmetry::of(&evidence.samples, snap)
                && let Some(sector) = found.fold(&evidence)
            {
                (symmetry, evidence) = (Some(found), sector);
            }
        }
        if folding == Folding::Required && symmetry.is_none() {
            return None;
        }
        let search_terms = SearchTerms {
            corner_angle: terms.corner_angle,
            style: match (noise.is_blurred(), terms.is_freehand) {
                (false, _) => SourceStyle::Exact,
                (true, false) => SourceStyle::Constructed,
                (true, true) => SourceStyle::Freehand,
            },
            tilt: symmetry.map_or(0.0, |symmetry| symmetry.tilt()),
        };
        let description = search(&mut evidence, search_terms)?;
        let mut lengths = description.lengths(&evidence);
        if let Some(symmetry) = symmetry {
            // Few letters are symmetric, and many constructed shapes are.
            lengths.all *= symmetry.copies() as f64;
            lengths.freehand = 0.0;
            lengths.may_be_oval = symmetry.copies() == 4;
        }
        let figure = Figure::new(evidence, &description);
        draft(Form::Pieces { figure, symmetry }, lengths)
    }

    pub(crate) fn lengths(&self) -> Lengths {
        self.lengths
    }

    /// Fits the pieces to the source. False if they do not suit it.
    pub(crate) fn solve(&mut self) -> bool {
        let Form::Pieces { figure, .. } = &mut self.form else {
            return true;
        };
        figure.solve(8).and_then(|()| figure.revise()).is_some()
    }

    /// The drawing, rounded and proved, if it can be.
    pub(crate) fn finish(mut self, source: &Contour, terms: &FitTerms<'_>) -> Option<Contour> {
        if let Some(contour) = self.proved(source, terms) {
            return Some(contour);
        }
        if !self.is_regularised && matches!(self.form, Form::Pieces { symmetry: None, .. }) {
            return None;
        }
        // The symmetry or the values that it took may be what fails.
        let mut whole = Self::new(source, terms, self.noise, Folding::Forbidden)?;
        if whole.solve() {
            whole.finish(source, terms)
        } else {
            None
        }
    }

    fn proved(&mut self, source: &Contour, terms: &FitTerms<'_>) -> Option<Contour> {
        /// The samples are held to each of these shares of their allowances in turn, until the proof
        /// holds between them too, and after rounding.
        const SHARES: [f64; 4] = [0.93, 0.84, 0.7, 0.5];
        /// Chains hold between their samples too, so they may take this much more.
        const CHAIN_EXTRA: f64 = 0.01;
        let mut rounding = self.rounding;
        for share in SHARES {
            let segments = match &mut self.form {
                Form::Circle(circle) => Circle {
                    centre: self.frame.to_source(circle.centre),
                    radius: circle.radius * self.frame.unit,
                    ..*circle
                }
                .segments(&rounding),
                Form::Pieces { figure, symmetry } => {
                    figure.solve(3)?;
                    figure.conform(share)?;
                    let mut segments = figure.spent(share + CHAIN_EXTRA, self.noise, terms);
                    if let Some(symmetry) = symmetry {
                        segments = symmetry
                            .unfold(segments, figure.pieces[figure.len()].join == Join::Smooth);
                    }
                    let to_source = self.frame.local_map().inverse();
                    let mut segments: Vec<Segment> = segments
                        .iter()
                        .map(|segment| segment.transformed(to_source))
                        .collect();
                    if source.is_closed() {
                        start_near(&mut segments, source.start());
                    } else {
                        let last = segments.len() - 1;
                        segments[0].from =
                            terms.ends[0].unwrap_or(self.rounding.point(source.start()));
                        segments[last].to =
                            terms.ends[1].unwrap_or(self.rounding.point(source.end()));
                    }
                    segments
                }
            };
            let contour = rounding.contour(&segments, source.is_closed())?;
            if terms.keeps_cones(&contour)
                && within(source, &contour, PROVED_SHARE * terms.tolerance).is_some()
            {
                return Some(contour);
            }
            if share < SHARES[0] || matches!(self.form, Form::Circle(_)) {
                rounding.grid = self.rounding.grid.map(|grid| grid.finer(1));
            }
        }
        None
    }
}

/// Lets a ring start at the knot that is nearest to where its source does.
fn start_near(ring: &mut [Segment], start: Point) {
    let distance = |index: &usize| ring[*index].from.distance_squared(start);
    let nearest = (0..ring.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
    ring.rotate_left(nearest.unwrap_or_default());
}

fn rounding_for(source: &Contour, terms: &FitTerms<'_>, noise: Noise) -> Rounding {
    /// The grid has at least so many steps to the noise, and to the least allowance.
    const LEAST_STEPS: f64 = 4.0;
    /// A value of an exact source that is within this share of the allowance of a round one is that.
    const SNAP_SHARE: f64 = 0.03;
    /// Printed digits are not worth keeping, so their grid needs only so many steps to the least allowance.
    const PRINTED_STEPS: f64 = 2.0;
    let allowance = terms.least_allowance();
    let mut step = allowance.min(noise.size) / LEAST_STEPS;
    let mut snap = SNAP_SHARE * allowance;
    if noise.is_blurred() {
        snap = 0.0;
    } else if source.has_cubics() && is_printed(source, terms) {
        step = allowance / PRINTED_STEPS;
        // A digit that only the narrowest place calls for goes from each number that can spare it.
        if Decimals::at_most(step) > Decimals::at_most(terms.tolerance / PRINTED_STEPS) {
            snap = step / 2.0;
        }
    }
    Rounding {
        grid: terms.grid.map(|grid| grid.max(Decimals::at_most(step))),
        allowance,
        keeps_arcs: terms.keeps_arcs,
        snap,
    }
}
