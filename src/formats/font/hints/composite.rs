//! Hinting a composite as its source is hinted.
//!
//! A renderer hints each component where it stands in its own glyph, and then moves it. That is right for
//! most bases, and wrong for an accent that is raised or has to keep clear of its letter. The composite's
//! own program puts such a component back as it was drawn, and hints it anew with the source's stems.

use std::ops::{Range, RangeInclusive};

use crate::formats::font::cff::stems::Mask;
use crate::formats::font::footprint::ComponentUse;
use crate::formats::font::hints::height::Height;
use crate::formats::font::hints::model::{self, Instance};
use crate::formats::font::hints::program::{Program, Restoration};
use crate::formats::font::hints::reader::{Group, Reader};
use crate::proof::measured::OnGrid;
use crate::quadratic::spline::NodeChain;

/// A composite is tried at each of these sizes, in pixels to the em.
const SIZES: RangeInclusive<u32> = 8..=48;
/// No point may then be further from where the source's hints put it, in pixels.
const LARGEST_ERROR: f64 = 0.125;
/// More anchors than this take about as many bytes as a mark in full.
const MOST_ANCHORS: usize = 8;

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

/// A part's points at each instance.
struct Drawings {
    /// As its own glyph's program leaves them, and as the composite's source has them.
    found: Vec<Vec<f64>>,
    wanted: Vec<Vec<f64>>,
}

impl Drawings {
    fn empty(instances: usize) -> Self {
        Self {
            found: vec![Vec::new(); instances],
            wanted: vec![Vec::new(); instances],
        }
    }

    fn points(&self) -> usize {
        self.found[0].len()
    }

    fn append(&mut self, other: Self) {
        let own = self.found.iter_mut().chain(&mut self.wanted);
        for (own, other) in own.zip(other.found.into_iter().chain(other.wanted)) {
            own.extend(other);
        }
    }
}

pub(super) struct Composer<'a> {
    reader: &'a Reader<'a>,
    /// Those of every glyph, as it is in full.
    programs: &'a [Vec<Program>],
    instances: Vec<Instance<'a>>,
    is_static: bool,
}

impl<'a> Composer<'a> {
    /// `places` are the weights of the layers at each place in the design space that is to be tried.
    pub(super) fn new(
        reader: &'a Reader<'a>,
        programs: &'a [Vec<Program>],
        places: &'a [Vec<f64>],
    ) -> Self {
        let at_each_size = |weights: &'a Vec<f64>| {
            SIZES.map(move |size| Instance {
                // Hinters have the scale in 16.16, and near a tie that decides how a stem rounds.
                scale: (f64::from(size) / reader.em * 65_536.0).round() / 65_536.0,
                weights,
            })
        };
        Self {
            reader,
            programs,
            instances: places.iter().flat_map(at_each_size).collect(),
            is_static: places.len() == 1,
        }
    }

    /// `None` if the parts cannot be made to hint as the glyph with these groups does.
    pub(super) fn compose(&self, groups: &[Group], parts: &[Part]) -> Option<Composition> {
        let mut right = Vec::new();
        let mut order = Vec::new();
        let mut restorations = Vec::new();
        let mut all = Drawings::empty(self.instances.len());
        for (index, part) in parts.iter().enumerate() {
            let source = self.program(groups, part.contours.iter())?;
            let drawings = self.drawings(&source, part);
            if self.draws(&Program::default(), &drawings) {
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
        if !self.draws(&program, &all) {
            return None;
        }
        // Between the masters, a stem may matter that matters at none of them.
        if self.is_static {
            program = self.pruned(program, &all);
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

    fn run(&self, program: &Program, instance: Instance<'_>, points: &mut [f64]) {
        if let Some(zones) = self.reader.sets.get(program.zones) {
            model::run(program, zones, instance, points);
        }
    }

    /// `source` is the source's program for the part.
    fn drawings(&self, source: &Program, part: &Part) -> Drawings {
        let (found, wanted) = (self.instances.iter())
            .map(|&instance| {
                let lift = instance.of(&part.lift);
                let mut found: Vec<f64> = part
                    .heights
                    .iter()
                    .map(|height| instance.of(height))
                    .collect();
                let mut wanted: Vec<f64> = found.iter().map(|height| height + lift).collect();
                self.run(source, instance, &mut wanted);
                for own in &self.programs[part.glyph] {
                    self.run(own, instance, &mut found);
                }
                (found.iter().map(|height| height + lift).collect(), wanted)
            })
            .unzip();
        Drawings { found, wanted }
    }

    /// Whether a program takes the points as they are found to where they are wanted.
    fn draws(&self, program: &Program, drawings: &Drawings) -> bool {
        self.draws_range(program, drawings, 0..drawings.points())
    }

    fn draws_range(&self, program: &Program, drawings: &Drawings, range: Range<usize>) -> bool {
        let pairs = drawings.found.iter().zip(&drawings.wanted);
        pairs
            .zip(&self.instances)
            .all(|((found, wanted), &instance)| {
                let mut points = found.clone();
                self.run(program, instance, &mut points);
                range
                    .clone()
                    .all(|point| (points[point] - wanted[point]).abs() <= LARGEST_ERROR)
            })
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
        let mut restorations = Vec::new();
        let mut first = 0;
        while first < heights.len() {
            let mut ends = cuts.iter().rev().take_while(|&&end| end > first);
            let longest =
                ends.find_map(|&end| self.restoration(source, &heights, drawings, first..end))?;
            first += longest.points;
            restorations.push(longest);
        }
        Some(restorations)
    }

    /// Adds an anchor at the point that is restored worst, until the source's program has the range right.
    fn restoration(
        &self,
        source: &Program,
        heights: &[Height],
        drawings: &Drawings,
        range: Range<usize>,
    ) -> Option<Restoration> {
        let mut program = source.clone();
        program.restorations = vec![Restoration {
            first: range.start,
            points: range.len(),
            anchors: Vec::new(),
        }];
        while !self.draws_range(&program, drawings, range.clone()) {
            let restoration = &mut program.restorations[0];
            let worst = self.worst_restored(restoration, heights, drawings)?;
            let height = &heights[range.start + worst];
            let anchors = &mut restoration.anchors;
            // No map takes two points of one height to different places.
            let place = anchors
                .binary_search_by(|anchor| anchor.1.cmp(height))
                .err()?;
            anchors.insert(place, (worst, height.clone()));
            if anchors.len() > MOST_ANCHORS {
                return None;
            }
        }
        program.restorations.pop()
    }

    /// Of points that are equally far off, the highest.
    fn worst_restored(
        &self,
        restoration: &Restoration,
        heights: &[Height],
        drawings: &Drawings,
    ) -> Option<usize> {
        let heights = &heights[restoration.first..][..restoration.points];
        let mut errors = vec![0.0; heights.len()];
        for (found, &instance) in drawings.found.iter().zip(&self.instances) {
            let mut points = found.clone();
            model::restore(restoration, instance, &mut points);
            for ((error, point), height) in errors
                .iter_mut()
                .zip(&points[restoration.first..])
                .zip(heights)
            {
                *error += (point - instance.of(height)).abs();
            }
        }
        // A coordinate has 64 steps to the pixel.
        (0..heights.len())
            .max_by_key(|&point| ((errors[point] * 64.0).round() as u64, &heights[point]))
    }

    /// The program without the stems and passes that make no difference to these points.
    fn pruned(&self, mut program: Program, drawings: &Drawings) -> Program {
        for stem in (0..program.stems.len()).rev() {
            let shorter = without_stem(program.clone(), stem);
            if self.draws(&shorter, drawings) {
                program = shorter;
            }
        }
        for pass in (0..program.passes.len().saturating_sub(1)).rev() {
            let mut shorter = program.clone();
            let joined = shorter.passes.remove(pass);
            shorter.passes[pass].points += joined.points;
            if self.draws(&shorter, drawings) {
                program = shorter;
            }
        }
        program
    }
}

fn without_stem(mut program: Program, stem: usize) -> Program {
    program.stems.remove(stem);
    let below: Mask = (1 << stem) - 1;
    for pass in &mut program.passes {
        pass.mask = pass.mask & below | pass.mask >> 1 & !below;
    }
    program
}
