//! What a drawing is made on: its source, and how it is rounded, mirrored and proved.

use crate::fit::engine::FitTerms;
use crate::fit::engine::window::Scratch;
use crate::fit::legs::{Leg, Pencil};
use crate::fit::recovery::draft;
use crate::fit::recovery::mirror::Mirror;
use crate::fit::recovery::model::Model;
use crate::geometry::contour::Contour;
use crate::proof::frechet::within;

/// The share of the tolerance that a drawing may use. The rest is for the final proof.
pub(super) const PROVED_SHARE: f64 = 0.995;

/// Legs that are proved to be near enough to their source.
#[derive(Debug)]
pub(super) struct Inked {
    pub(super) legs: Vec<Leg>,
    /// What has rounded them.
    pub(super) pencil: Pencil,
    /// Its arcs are cubics from which they can be [read back](crate::geometry::circular).
    pub(super) contour: Contour,
    /// How many of the source's mirrors it has.
    pub(super) mirrors: usize,
}

pub(super) struct Sheet<'a> {
    pub(super) source: &'a Contour,
    pub(super) terms: &'a FitTerms<'a>,
    pub(super) pencil: Pencil,
    pub(super) mirrors: &'a [Mirror],
}

impl Sheet<'_> {
    pub(super) fn ink(&self, legs: Vec<Leg>, pencil: Pencil) -> Option<Inked> {
        let contour = pencil.contour(&legs, self.source.is_closed())?;
        within(self.source, &contour, PROVED_SHARE * self.terms.tolerance)?;
        Some(Inked {
            legs,
            pencil,
            contour,
            mirrors: 0,
        })
    }

    /// A model, with each of the mirrors that can be proved.
    pub(super) fn draw(&self, model: &Model<'_>, scratch: &mut Scratch) -> Option<Inked> {
        let inked = self.draw_as_it_is(model, scratch)?;
        if inked.mirrors == self.mirrors.len() {
            return Some(inked);
        }
        let mut stricter = Model::new(model.brief, model.pieces.clone());
        stricter.suit_both_sides();
        let mirrored = self.draw_as_it_is(&stricter, scratch);
        mirrored
            .filter(|mirrored| mirrored.mirrors > inked.mirrors)
            .or(Some(inked))
    }

    fn draw_as_it_is(&self, model: &Model<'_>, scratch: &mut Scratch) -> Option<Inked> {
        // Rounding takes a tenth of the tolerance at worst. Where that is too much, one more digit is not.
        for pencil in [self.pencil, self.pencil.sharpened()] {
            let legs = draft::legs(model, &pencil, self.terms, scratch)?;
            let mut inked: Option<Inked> = None;
            for &mirror in self.mirrors {
                let so_far = inked.as_ref().map_or(&legs, |inked| &inked.legs);
                if let Some(symmetric) = self.symmetric(so_far, mirror, pencil) {
                    let mirrors = 1 + inked.map_or(0, |inked| inked.mirrors);
                    inked = Some(Inked {
                        mirrors,
                        ..symmetric
                    });
                }
            }
            if let Some(inked) = inked.or_else(|| self.ink(legs, pencil)) {
                return Some(inked);
            }
        }
        None
    }

    /// Either half of a ring with its mirror image, if that can be proved.
    fn symmetric(&self, legs: &[Leg], mirror: Mirror, pencil: Pencil) -> Option<Inked> {
        [1.0, -1.0]
            .into_iter()
            .find_map(|side| self.ink(mirror.complete(legs, side, &pencil)?, pencil))
    }
}
