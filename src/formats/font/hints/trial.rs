//! Trying a composite's program at many sizes, to find the shortest that draws what the source does.

use std::ops::{Range, RangeInclusive};

use crate::formats::font::cff::stems::Mask;
use crate::formats::font::hints::height::Height;
use crate::formats::font::hints::model::{self, Instance};
use crate::formats::font::hints::program::{Program, Restoration};
use crate::formats::font::hints::zones::Zones;

/// A composite is tried at each of these sizes, in pixels to the em.
const SIZES: RangeInclusive<u32> = 8..=48;
/// No point may then be further from where the source's hints put it, in pixels.
const LARGEST_ERROR: f64 = 0.125;
/// More anchors than this take about as many bytes as a mark in full.
const MOST_ANCHORS: usize = 8;

/// A part's points at each instance.
pub(super) struct Drawings {
    /// As its own glyph's program leaves them, and as the composite's source has them.
    pub(super) found: Vec<Vec<f64>>,
    pub(super) wanted: Vec<Vec<f64>>,
}

impl Drawings {
    pub(super) fn empty(instances: usize) -> Self {
        Self {
            found: vec![Vec::new(); instances],
            wanted: vec![Vec::new(); instances],
        }
    }

    pub(super) fn points(&self) -> usize {
        self.found[0].len()
    }

    pub(super) fn append(&mut self, other: Self) {
        let own = self.found.iter_mut().chain(&mut self.wanted);
        for (own, other) in own.zip(other.found.into_iter().chain(other.wanted)) {
            own.extend(other);
        }
    }
}

pub(super) struct Trial<'a> {
    sets: &'a [Zones],
    pub(super) instances: Vec<Instance<'a>>,
}

impl<'a> Trial<'a> {
    pub(super) fn new(sets: &'a [Zones], em: f64, places: &'a [Vec<f64>]) -> Self {
        let at_each_size = |weights: &'a Vec<f64>| {
            SIZES.map(move |size| Instance {
                // Hinters have the scale in 16.16, and near a tie that decides how a stem rounds.
                scale: (f64::from(size) / em * 65_536.0).round() / 65_536.0,
                weights,
            })
        };
        Self {
            sets,
            instances: places.iter().flat_map(at_each_size).collect(),
        }
    }

    pub(super) fn run(&self, program: &Program, instance: Instance<'_>, points: &mut [f64]) {
        if let Some(zones) = self.sets.get(program.zones) {
            model::run(program, zones, instance, points);
        }
    }

    /// Whether a program takes the points as they are found to where they are wanted.
    pub(super) fn draws(&self, program: &Program, drawings: &Drawings) -> bool {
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

    /// Adds an anchor at the point that is restored worst, until the source's program has the range right.
    pub(super) fn restoration(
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
    pub(super) fn pruned(&self, mut program: Program, drawings: &Drawings) -> Program {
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
