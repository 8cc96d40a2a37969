//! A recovered drawing, which can still be made to agree with others near it.

use crate::fit::engine::FitTerms;
use crate::fit::engine::window::Scratch;
use crate::fit::legs::Pencil;
use crate::fit::recovery::form::Form;
use crate::fit::recovery::mirror::Mirror;
use crate::fit::recovery::model::{Brief, Model, Piece};
use crate::fit::recovery::regular::{Precedent, Precedents};
use crate::fit::recovery::sheet::{Inked, Sheet};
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
        let sheet = self.sheet(source, terms);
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

    /// Becomes a copy of another ring, if the two differ by no more than noise. False if it does not.
    pub(crate) fn repeat(
        &mut self,
        original: &Self,
        source: &Contour,
        terms: &FitTerms<'_>,
    ) -> bool {
        if !source.is_closed()
            || !original.contour().is_closed()
            || !self.is_no_simpler_than(&original.inked)
        {
            return false;
        }
        let trace = &self.brief.trace;
        let slack = self.brief.doubt() * trace.least_allowance() * self.pencil.frame.unit;
        let sheet = self.sheet(source, terms);
        let copy = repeat::copies(&original.inked, &self.inked, slack)
            .filter_map(|legs| sheet.ink(legs, original.inked.pencil))
            .find(|copy| within(self.contour(), &copy.contour, slack).is_some());
        copy.map(|copy| self.inked = copy).is_some()
    }

    fn sheet<'a>(&'a self, source: &'a Contour, terms: &'a FitTerms<'a>) -> Sheet<'a> {
        Sheet {
            source,
            terms,
            pencil: self.pencil,
            mirrors: &self.mirrors,
        }
    }

    fn is_no_simpler_than(&self, other: &Inked) -> bool {
        circular::count_commands(&other.contour) <= circular::count_commands(self.contour())
    }
}
