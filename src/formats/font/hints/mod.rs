//! CFF hints as TrueType instructions.
//!
//! The font gets a [`hinter`] that follows the rules of a CFF renderer at whatever size it is drawn. Each
//! glyph's [`program`] gives it the stems and masks that the [`reader`] found in the charstring, and the
//! heights are in the [`cvt`] table. The points are those of a conversion without hints.

mod code;
pub(super) mod composite;
mod cvt;
mod functions;
pub(super) mod height;
mod hinter;
mod model;
mod opcodes;
mod passes;
mod program;
mod reader;
mod trial;
mod zones;

use crate::base::error::Result;
use crate::formats::font::cff::Cff;
use crate::formats::font::glyph::{Glyph, GlyphHints, Hinting};
use crate::formats::font::hints::composite::{Composer, Part};
use crate::formats::font::hints::cvt::Table;
use crate::formats::font::hints::program::Program;
use crate::formats::font::hints::reader::Reader;
use crate::formats::font::source::Source;
use crate::formats::font::{cvar, glyf};
use crate::proof::space::{Places, Region};

/// Composites are tried at the peaks of only this many regions, which is all of them in most fonts.
const MOST_PEAKS: usize = 16;

/// The programs of a face's glyphs, before their heights have control values.
pub(super) struct Hints<'a> {
    reader: Reader<'a>,
    regions: &'a [Region],
    /// The weights of the layers at the default, and at the peaks.
    places: Vec<Vec<f64>>,
    /// For each glyph, one for each of its groups that has stems.
    programs: Vec<Vec<Program>>,
    /// The glyphs whose hints cannot be carried over.
    lost: Vec<usize>,
}

/// How a glyph is hinted as a composite.
pub(super) struct Composed {
    order: Vec<usize>,
    /// About how many more bytes its instructions take than in full, which may be less than none.
    pub(super) added_bytes: isize,
    programs: Vec<Program>,
}

impl Composed {
    /// What stands for each part, in the order in which the parts have to be stored.
    pub(super) fn ordered<T: Clone>(&self, parts: &[T]) -> Vec<T> {
        self.order
            .iter()
            .map(|&index| parts[index].clone())
            .collect()
    }
}

impl<'a> Hints<'a> {
    /// `glyphs` are all simple, and `regions` are those of the table's store. `None` if no glyph has hints.
    pub(super) fn read(
        source: &Source<'_>,
        cff: &'a Cff<'a>,
        regions: &'a [Region],
        glyphs: &[Glyph],
    ) -> Result<Option<Self>> {
        if !cff.has_met_stems() {
            return Ok(None);
        }
        let reader = Reader::new(cff, source.em, regions.len());
        let found = source.for_each_glyph(|index| programs(&reader, index, &glyphs[index]))?;
        let mut places = vec![vec![1.0]];
        places.extend(
            Places::new(regions)
                .peaks()
                .iter()
                .take(MOST_PEAKS)
                .cloned(),
        );
        Ok(Some(Self {
            reader,
            regions,
            places,
            lost: (0..found.len())
                .filter(|&index| found[index].is_none())
                .collect(),
            programs: found.into_iter().map(Option::unwrap_or_default).collect(),
        }))
    }

    /// `None` unless a glyph that is made of these parts can hint as its source does.
    pub(super) fn compose(&self, glyph: usize, parts: &[Part]) -> Result<Option<Composed>> {
        if self.lost.binary_search(&glyph).is_ok() {
            return Ok(None);
        }
        let composer = Composer::new(&self.reader, &self.programs, &self.places);
        let Some(composition) = composer.compose(&self.reader.groups(glyph)?, parts) else {
            return Ok(None);
        };
        let mut programs = vec![composition.program];
        programs.retain(|program| program.heights().next().is_some());
        let is_sound = |program: &Program| {
            program.is_within_limits()
                && program
                    .heights()
                    .all(|height| self.reader.is_in_reach(height))
        };
        Ok(programs.iter().all(is_sound).then(|| Composed {
            order: composition.order,
            added_bytes: self.length(&programs) - self.length(&self.programs[glyph]),
            programs,
        }))
    }

    pub(super) fn adopt(&mut self, glyph: usize, composed: Composed) {
        self.programs[glyph] = composed.programs;
    }

    /// The bytes of some programs, if every index takes one.
    fn length(&self, programs: &[Program]) -> isize {
        let length = |program: &Program| program.instructions(0, |_| 0).0.len();
        programs.iter().map(length).sum::<usize>() as isize
    }

    /// Gives the glyphs their instructions, unless the heights are too many for the tables.
    pub(super) fn write(self, glyphs: &mut [Glyph]) -> GlyphHints {
        let has_any = self.programs.iter().any(|programs| !programs.is_empty());
        let hinting = has_any.then(|| self.hinting(glyphs)).flatten();
        GlyphHints {
            are_too_many: has_any && hinting.is_none(),
            hinting,
            lost: self.lost,
        }
    }

    fn hinting(&self, glyphs: &mut [Glyph]) -> Option<Hinting> {
        let programs = || self.programs.iter().flatten();
        let table = Table::new(programs().flat_map(Program::heights), &self.reader.sets)?;
        let deltas = self
            .regions
            .iter()
            .zip((1..).map(|layer| table.layer(layer)));
        let tuples: Vec<_> = deltas
            .filter(|(_, row)| row.iter().any(|&delta| delta != 0))
            .collect();
        let cvar = cvar::table(&tuples)?;
        let stems = programs().map(|program| program.stems.len()).max();
        let restorations = programs().flat_map(|program| &program.restorations);
        let anchors = restorations.map(|part| part.anchors.len()).max();
        let hinter = hinter::build(
            &table,
            &self.reader.sets,
            stems.unwrap_or(0),
            anchors.unwrap_or(0),
        );

        let mut most_numbers = 0;
        let mut longest = 0;
        for (glyph, programs) in glyphs.iter_mut().zip(&self.programs) {
            let mut instructions = Vec::new();
            for program in programs {
                let (bytes, numbers) = program
                    .instructions(hinter.entry_points[program.zones], |height| {
                        table.index_of(height)
                    });
                instructions.extend(bytes);
                most_numbers = most_numbers.max(numbers);
            }
            longest = longest.max(instructions.len());
            glyf::add_instructions(glyph, &instructions);
        }
        let cvt = table
            .layer(0)
            .into_iter()
            .flat_map(i16::to_be_bytes)
            .collect();
        let mut tables = vec![
            (b"cvt ", cvt),
            (b"fpgm", hinter.fpgm),
            (b"prep", hinter.prep),
        ];
        tables.extend((!tuples.is_empty()).then_some((b"cvar", cvar)));
        Some(Hinting {
            tables,
            functions: hinter.functions as u16,
            storage: hinter.storage as u16,
            stack: (most_numbers + hinter.stack) as u16,
            longest_instructions: longest as u16,
        })
    }
}

/// The programs of a simple glyph. `None` if it has hints that cannot be carried over.
fn programs(reader: &Reader<'_>, index: usize, glyph: &Glyph) -> Result<Option<Vec<Program>>> {
    let chains = glyf::contours(glyph)?;
    let mut chains = chains.iter();
    let mut programs = Vec::new();
    let mut first = 0;
    for group in reader.groups(index)? {
        let contours: Vec<_> = (0..group.outline.contours.len())
            .zip(chains.by_ref())
            .collect();
        let program = reader.program(&group, &contours, first);
        first += contours
            .iter()
            .map(|(_, chain)| chain.nodes.len())
            .sum::<usize>();
        if group.is_lost || !program.is_within_limits() {
            return Ok(None);
        }
        if !program.stems.is_empty() {
            programs.push(program);
        }
    }
    Ok(Some(programs))
}
