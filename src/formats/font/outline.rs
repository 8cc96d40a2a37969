//! A static glyph's contours as TrueType points, each proved as it will be stored.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hasher};
use std::sync::RwLock;

use kurbo::Vec2;

use crate::base::effort::Effort;
use crate::base::error::{Error, Result};
use crate::base::options::Options;
use crate::formats::font::settings::Settings;
use crate::geometry::contour::Contour;
use crate::proof::certified::Certified;
use crate::quadratic::spline::Spline;
use crate::quadratic::{self, Request, Target, snap};
use crate::topology::outline::Outline;
use crate::topology::pipeline;
use crate::topology::recipe::{Operation, Recipe};

/// No more contours than this are remembered, which bounds the memory for the largest fonts.
const MOST_REMEMBERED: usize = 20_000;

pub(crate) struct Converter {
    request: Request,
    refit: Option<Recipe>,
    /// Contours that have been converted, moved to the origin. Accented letters repeat them often.
    known: RwLock<HashMap<u64, Spline>>,
}

impl Converter {
    pub(crate) fn new(tolerance: f64, options: &Options, settings: &Settings) -> Self {
        let target = if settings.keep_points {
            Target::GlyphWithPoints
        } else {
            Target::Glyph
        };
        Self {
            request: Request {
                tolerance,
                effort: options.effort,
                target,
            },
            refit: options
                .refit
                .then(|| Recipe::new(Operation::Refit, options)),
            known: RwLock::default(),
        }
    }

    /// Converts a glyph, using `share` of the tolerance. A bound is over that only if the grid is too coarse.
    pub(crate) fn glyph(&self, contours: &[Contour], share: f64) -> Result<Vec<Certified<Spline>>> {
        if !contours
            .iter()
            .all(|contour| contour.magnitude() <= f64::from(i16::MAX) + 1.0)
        {
            return Err(Error::Unsupported(
                "a coordinate is beyond TrueType's range of ±32767".into(),
            ));
        }
        if contours
            .iter()
            .map(|contour| contour.segments().len())
            .sum::<usize>()
            > usize::from(u16::MAX)
            && self.refit.is_none()
        {
            return Err(Error::Unsupported(
                "it has over 65535 points, which is TrueType's limit".into(),
            ));
        }
        let request = Request {
            tolerance: self.request.tolerance * share,
            ..self.request
        };
        let mut splines: Vec<_> = contours
            .iter()
            .map(|contour| self.certified(contour, &request))
            .collect();
        let Some(settings) = self.refit else {
            return Ok(splines);
        };
        let outline =
            |contour: &Contour| Outline::new(Certified::source(contour.clone()), request.tolerance);
        let outlines: Vec<Outline> = contours.iter().map(outline).collect();
        let convert = |refit: &Contour, tolerance: f64| {
            quadratic::convert(
                refit,
                &Request {
                    tolerance,
                    ..request
                },
            )
        };
        let refits = pipeline::refit_then_convert(&outlines, settings, convert)?;
        for (plain, refit) in splines.iter_mut().zip(refits) {
            if let Some(refit) = refit
                && refit.outline().nodes.len() < plain.outline().nodes.len()
            {
                *plain = refit;
            }
        }
        Ok(splines)
    }

    /// A contour whose parts each hold may just fail the proof as a whole. It is then fitted more closely.
    fn certified(&self, source: &Contour, request: &Request) -> Certified<Spline> {
        let attempt = |share: f64| {
            let spline = self.convert(
                source,
                &Request {
                    tolerance: share * request.tolerance,
                    ..*request
                },
            );
            let drawn = spline.contour();
            Certified::measure(spline, &drawn, source, request.tolerance)
        };
        match attempt(1.0) {
            first if first.bound() <= request.tolerance => first,
            first => std::cmp::min_by(first, attempt(0.95), |a, b| a.bound().total_cmp(&b.bound())),
        }
    }

    fn convert(&self, contour: &Contour, request: &Request) -> Spline {
        if request.effort == Effort::Fast {
            return quadratic::convert(contour, request);
        }
        let origin = snap(contour.start()).to_vec2();
        let key = key(contour, origin, request.tolerance);
        if let Some(spline) = self
            .known
            .read()
            .ok()
            .and_then(|known| known.get(&key).cloned())
        {
            return spline.moved(origin);
        }
        let spline = quadratic::convert(contour, request);
        if let Some(mut known) = self
            .known
            .write()
            .ok()
            .filter(|known| known.len() < MOST_REMEMBERED)
        {
            known.insert(key, spline.clone().moved(-origin));
        }
        spline
    }
}

fn key(contour: &Contour, origin: Vec2, tolerance: f64) -> u64 {
    let mut hasher = DefaultHasher::new();
    hasher.write_u64(tolerance.to_bits());
    contour.segments().iter().for_each(|segment| {
        hasher.write_u8(crate::geometry::contour::control_points(segment).count() as u8)
    });
    for point in contour.points().map(|point| point - origin) {
        hasher.write_u128(u128::from(point.x.to_bits()) << 64 | u128::from(point.y.to_bits()));
    }
    hasher.finish()
}
