//! Hinting a composite as its source is hinted.
//!
//! A renderer hints each component where it stands in its own glyph, and then moves it. That is right for
//! most bases, and wrong for an accent that is raised or has to keep clear of its letter. The composite's
//! own program puts such a component back as it was drawn, and hints it anew with the source's stems.

use crate::formats::font::footprint::ComponentUse;
use crate::formats::font::hints::height::Height;
use crate::formats::font::hints::program::{Program, RESTORATIONS, Restoration};
use crate::formats::font::hints::reader::{Group, Reader};
use crate::formats::font::hints::trial::{Drawings, Trial};
use crate::proof::measured::OnGrid;
use crate::quadratic::spline::NodeChain;

/// One component of a composite.
pub(in crate::formats::font) struct Part {
    glyph: usize,
    /// Its contours where the composite draws them, each with the index of the one that it stands for.
    contours: Vec<(usize, NodeChain)>,
    /// Those of its points in its own glyph, and how far it is raised.
    heights: Vec<Height>,
    lift: Height,
}

impl Part {
    /// From its contours and the heights of their points in its own glyph, and the deltas of its rise.
    pub(in crate::formats::font) fn new(
        placement: &ComponentUse,
        contours: Vec<NodeChain>,
        heights: Vec<Height>,
        deltas: impl IntoIterator<Item = f64>,
    ) -> Self {
        let [x, y] = placement.offset.map(f64::from);
        let moved = contours.into_iter().map(|chain| chain.moved((x, y).into()));
        Self {
            glyph: placement.glyph,
            contours: placement.contours.iter().copied().zip(moved).collect(),
            heights,
            lift: Height::new(y, deltas),
        }
    }
}

/// The parts in the order in which they are to be stored, and the program for them.
pub(super) struct Composition {
    pub(super) order: Vec<usize>,
    pub(super) program: Program,
}

pub(super) struct Composer<'a> {
    reader: &'a Reader<'a>,
    /// Those of every glyph, as it is in full.
    programs: &'a [Vec<Program>],
    trial: Trial<'a>,
    is_static: bool,
}

impl<'a> Composer<'a> {
    /// `places` are the weights of the layers at each place in the design space that is to be tried.
    pub(super) fn new(
        reader: &'a Reader<'a>,
        programs: &'a [Vec<Program>],
        places: &'a [Vec<f64>],
    ) -> Self {
        Self {
            reader,
            programs,
            trial: Trial::new(&reader.sets, reader.em, places),
            is_static: places.len() == 1,
        }
    }

    /// `None` if the parts cannot be made to hint as the glyph with these groups does.
    pub(super) fn compose(&self, groups: &[Group], parts: &[Part]) -> Option<Composition> {
        let mut right = Vec::new();
        let mut order = Vec::new();
        let mut restorations = Vec::new();
        let mut all = Drawings::empty(self.trial.instances.len());
        for (index, part) in parts.iter().enumerate() {
            let source = self.program(groups, part.contours.iter())?;
            let drawings = self.drawings(&source, part);
            if self.trial.draws(&Program::default(), &drawings) {
                right.push(index);
                continue;
            }
            order.push(index);
            for mut restoration in self.restorations(&source, part, &drawings)? {
                restoration.first += all.points();
                restorations.push(restoration);
            }
            all.append(drawings);
        }
        while restorations
            .pop_if(|last| last.anchors.is_empty())
            .is_some()
        {}
        let contours = order.iter().flat_map(|&index| &parts[index].contours);
        let mut program = Program {
            restorations,
            ..self.program(groups, contours)?
        };
        if !self.trial.draws(&program, &all) {
            return None;
        }
        // Between the masters, a stem may matter that matters at none of them.
        if self.is_static {
            program = self.trial.pruned(program, &all);
        }
        // The parts that are right already come last, where the program does not reach.
        order.extend(right);
        Some(Composition { order, program })
    }

    /// The source's program for some contours, if they are all in one group.
    fn program<'c>(
        &self,
        groups: &[Group],
        contours: impl Iterator<Item = &'c (usize, NodeChain)> + Clone,
    ) -> Option<Program> {
        if contours.clone().next().is_none() {
            return Some(Program::default());
        }
        let mut start = 0;
        for group in groups {
            let own = start..start + group.outline.contours.len();
            if contours.clone().all(|(source, _)| own.contains(source)) {
                let contours: Vec<_> = contours
                    .map(|(source, chain)| (source - start, chain))
                    .collect();
                return Some(self.reader.program(group, &contours, 0));
            }
            start = own.end;
        }
        None
    }

    /// `source` is the source's program for the part.
    fn drawings(&self, source: &Program, part: &Part) -> Drawings {
        let (found, wanted) = (self.trial.instances.iter())
            .map(|&instance| {
                let lift = instance.of(&part.lift);
                let mut found: Vec<f64> = part
                    .heights
                    .iter()
                    .map(|height| instance.of(height))
                    .collect();
                let mut wanted: Vec<f64> = found.iter().map(|height| height + lift).collect();
                self.trial.run(source, instance, &mut wanted);
                for own in &self.programs[part.glyph] {
                    self.trial.run(own, instance, &mut found);
                }
                (found.iter().map(|height| height + lift).collect(), wanted)
            })
            .unzip();
        Drawings { found, wanted }
    }

    /// Each pass of the part's own program has moved its points by another map. Neighbouring passes are
    /// undone together for as long as that works.
    fn restorations(
        &self,
        source: &Program,
        part: &Part,
        drawings: &Drawings,
    ) -> Option<Vec<Restoration>> {
        let heights: Vec<Height> = part
            .heights
            .iter()
            .map(|height| height.plus(&part.lift))
            .collect();
        let mut cuts = vec![heights.len()];
        for own in &self.programs[part.glyph] {
            let mut at = own.first;
            cuts.push(at);
            for pass in &own.passes {
                at += pass.points;
                cuts.push(at);
            }
        }
        cuts.sort_unstable();
        cuts.dedup();
        if cuts.len() > RESTORATIONS {
            return None;
        }
        let mut restorations = Vec::new();
        let mut first = 0;
        while first < heights.len() {
            let mut ends = cuts.iter().rev().take_while(|&&end| end > first);
            let longest = ends.find_map(|&end| {
                self.trial
                    .restoration(source, &heights, drawings, first..end)
            })?;
            first += longest.points;
            restorations.push(longest);
        }
        Some(restorations)
    }
}
