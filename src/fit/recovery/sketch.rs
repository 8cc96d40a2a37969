//! A recovered drawing, which can still be made to agree with others near it.

use crate::fit::engine::FitTerms;
use crate::fit::engine::window::Scratch;
use crate::fit::legs::Pencil;
use crate::fit::recovery::form::Form;
use crate::fit::recovery::mirror::Mirror;
use crate::fit::recovery::model::{Brief, Model, Piece};
use crate::fit::recovery::regular::{Precedent, Precedents};
use crate::fit::recovery::sheet::{Inked, PROVED_SHARE, Sheet};
use crate::fit::recovery::{repeat, whole};
use crate::geometry::circular;
use crate::geometry::contour::Contour;
use crate::proof::frechet::within;

/// What a sketch is drawn from, in its own frame.
#[derive(Debug)]
pub(super) enum Plan {
    Circle(Form),
    Ellipse,
    Pieces {
        /// As they were before any was made to agree with another.
        loose: Vec<Piece>,
        /// What they cost afterwards.
        cost: f64,
    },
}

#[derive(Debug)]
pub(crate) struct Sketch {
    pub(super) brief: Brief,
    pub(super) pencil: Pencil,
    pub(super) mirrors: Vec<Mirror>,
    pub(super) plan: Plan,
    /// Its own lines and circles, in its own frame.
    pub(super) forms: Vec<Precedent>,
    pub(super) inked: Inked,
}

impl Sketch {
    /// Its arcs are cubics from which they can be [read back](crate::geometry::circular).
    pub(crate) fn contour(&self) -> &Contour {
        &self.inked.contour
    }

    /// Offers its lines and circles to other sketches.
    pub(crate) fn set_precedents(&self, precedents: &mut Precedents) {
        precedents.add(&self.forms, self.pencil.frame);
    }

    /// Takes the directions, lines, radii and centres of other sketches, where they explain its source
    /// as well as its own do. False if it stays as it is.
    pub(crate) fn follow(
        &mut self,
        precedents: &Precedents,
        source: &Contour,
        terms: &FitTerms<'_>,
        scratch: &mut Scratch,
    ) -> bool {
        let leaders = precedents.seen_from(self.pencil.frame);
        let sheet = Sheet {
            source,
            terms,
            pencil: self.pencil,
            mirrors: &self.mirrors,
        };
        let revised = match &self.plan {
            _ if leaders.is_empty() => None,
            Plan::Ellipse => None,
            Plan::Circle(own) => {
                whole::agreeing_circle(&self.brief, *own, &leaders).and_then(|form| {
                    let inked = sheet.ink(whole::circle(form, &self.pencil)?, self.pencil)?;
                    Some((
                        inked,
                        vec![Precedent {
                            form,
                            length: self.brief.trace.length(),
                        }],
                    ))
                })
            }
            Plan::Pieces { loose, cost } => {
                let mut model = Model::new(&self.brief, loose.clone());
                model.grow_wary();
                let is_better = model.regularise(&leaders) && model.cost() < *cost;
                is_better
                    .then(|| Some((sheet.draw(&model, scratch)?, model.precedents())))
                    .flatten()
            }
        };
        let Some((inked, forms)) = revised.filter(|(inked, _)| self.is_no_simpler_than(inked))
        else {
            return false;
        };
        self.inked = inked;
        self.forms = forms;
        true
    }

    /// A copy of the drawing for another ring, if the two differ by no more than noise.
    ///
    /// `refit` is what stands for that ring's `source` so far.
    pub(crate) fn repeated(
        &self,
        refit: &Contour,
        source: &Contour,
        terms: &FitTerms<'_>,
    ) -> Option<Contour> {
        if !source.is_closed() || !self.contour().is_closed() {
            return None;
        }
        let allowance = terms.tolerance * terms.allowances.iter().copied().fold(1.0, f64::min);
        let slack = self.brief.doubt() * allowance;
        let is_alike = |copy: &Contour| {
            within(source, copy, PROVED_SHARE * allowance)
                .is_some_and(|bound| bound <= slack || within(refit, copy, slack).is_some())
        };
        repeat::copies(&self.inked, refit, slack).find(is_alike)
    }

    fn is_no_simpler_than(&self, other: &Inked) -> bool {
        other.mirrors >= self.inked.mirrors
            && circular::count_commands(&other.contour) <= circular::count_commands(self.contour())
    }
}
