//! A font file from start to finish: its faces in, new glyphs, and the file out.

use read_fonts::tables::glyf::Glyph as Entry;
use read_fonts::types::Tag;

use crate::base::error::{Error, Result};
use crate::base::options::Options;
use crate::base::report::{Report, Unit, listed};
use crate::base::tolerance::Tolerance;
use crate::base::warning::WarningKind;
use crate::formats::font::container::{self, Tables};
use crate::formats::font::face::{self, FaceJob};
use crate::formats::font::glyph::{Glyph, Glyphs};
use crate::formats::font::notes::{self, note};
use crate::formats::font::settings::{Container, OutlineFormat, PostFormat, Settings};
use crate::formats::font::source::{self, OutlineTable, Source};
use crate::formats::font::tables::{self, GlyphSet};
use crate::formats::font::truetype::Glyf;
use crate::formats::font::{cubic, layout, names, read_back, refit, variable, woff2};

/// The tolerance in font units. The default is never finer than the grid.
pub(crate) fn tolerance(options: &Options, em: f64) -> f64 {
    match options.tolerance {
        Some(tolerance) => tolerance.resolve(em),
        None => Tolerance::default().resolve(em).max(1.0),
    }
}

pub(crate) fn run(
    input: &[u8],
    options: &Options,
    settings: &Settings,
) -> Result<(Vec<u8>, Report)> {
    source::open(input, settings.face_index, |faces, is_collection| {
        let usual = if is_collection {
            Container::Collection
        } else {
            Container::Single
        };
        let mut job = FileJob {
            faces,
            options,
            settings,
            container: settings.container.unwrap_or(usual),
            report: Report {
                unit: Unit::Points,
                ..Report::default()
            },
        };
        job.check()?;
        let bytes = job.run(input)?;
        if job.has_gained_nothing(input, &bytes) {
            return Ok((input.to_vec(), job.unchanged()));
        }
        Ok((bytes, job.report))
    })
}

struct FileJob<'a> {
    faces: &'a [Source<'a>],
    options: &'a Options,
    settings: &'a Settings,
    container: Container,
    report: Report,
}

impl FileJob<'_> {
    fn check(&self) -> Result<()> {
        if self.faces.len() > 1 && self.container != Container::Collection {
            return Err(Error::Unsupported(format!(
                "the collection has {} faces; write it as a .ttc, or choose one by its face index",
                self.faces.len()
            )));
        }
        let is_to_cff = self.settings.outline_format == OutlineFormat::Cff;
        let needs_refit = |face: &Source<'_>| is_to_cff || !face.is_truetype();
        let mut variable = self.faces.iter().filter(|face| face.is_variable());
        if self.options.refit && variable.any(needs_refit) {
            return Err(Error::Unsupported(
                "a variable font cannot be refitted from cubics or to them, as its masters have to keep \
                matching points; convert it to TrueType and simplify that, or make a static instance first"
                    .into(),
            ));
        }
        Ok(())
    }

    /// Whether the output is in the input's container, with all its faces.
    fn keeps_file(&self, input: &[u8]) -> bool {
        self.settings.face_index.is_none() && Container::of(input) == self.container
    }

    /// A variable font is simplified for its size alone, and new padding or compression can undo a small gain.
    fn has_gained_nothing(&self, input: &[u8], output: &[u8]) -> bool {
        let is_simplified = self.options.refit && self.faces.iter().all(Source::is_variable);
        is_simplified && self.keeps_file(input) && output.len() >= input.len()
    }

    /// The report for a font that is given back as it came.
    fn unchanged(&self) -> Report {
        Report {
            unit: Unit::Points,
            before: self.report.before,
            after: self.report.before,
            tolerance: self.report.tolerance,
            notes: vec!["the font would be no smaller, so it stays as it is".into()],
            ..Report::default()
        }
    }

    fn run(&mut self, input: &[u8]) -> Result<Vec<u8>> {
        let leaders = source::leaders(self.faces);
        let own = (0..leaders.len()).filter(|&face| leaders[face] == face);
        let glyph_count: usize = own.map(|face| self.faces[face].glyph_count).sum();
        let mut sets = Vec::new();
        for (face, &leader) in leaders.iter().enumerate() {
            sets.push(if leader == face {
                let is_shared = leaders[face + 1..].contains(&face);
                self.glyph_set(face, 1.0 / glyph_count as f64, is_shared)?
            } else {
                None
            });
        }
        if self.keeps_file(input) && sets.iter().all(Option::is_none) {
            return Ok(input.to_vec());
        }
        if container::has_extra_blocks(input) {
            self.report.warn(
                WarningKind::MetadataLost,
                "the web font's metadata and private data are left out",
            );
        }

        let mut tables = Vec::new();
        for (source, &leader) in self.faces.iter().zip(&leaders) {
            tables.push(self.tables(source, sets[leader].as_ref())?);
        }
        let file = match self.container {
            Container::Single => container::single(&tables[0]),
            Container::Collection => container::collection(&tables)?,
            Container::Woff => container::woff(&container::single(&tables[0]))?,
            Container::Woff2 => woff2::encode(&container::single(&tables[0]), self.options.effort)?,
        };
        if sets.iter().any(Option::is_some) {
            let unwrapped = container::unwrapped(&file)?;
            for (face, set) in sets.iter().enumerate() {
                if let Some(set) = set {
                    read_back::check(&unwrapped, face, &set.glyphs)?;
                }
            }
        }
        Ok(file)
    }

    /// New glyphs for a face, unless it passes through. `step` is the share of the work that one is.
    fn glyph_set(&mut self, face: usize, step: f64, is_shared: bool) -> Result<Option<GlyphSet>> {
        let source = &self.faces[face];
        let job = FaceJob {
            source,
            tolerance: tolerance(self.options, source.em),
            options: self.options,
            settings: self.settings,
            step,
            is_shared,
        };
        self.report.tolerance = self.report.tolerance.max(job.tolerance);
        let format = self.settings.outline_format;
        let Glyphs { glyphs, hints } = match &source.outlines {
            _ if format == OutlineFormat::Cff => {
                notes::tell_of_hints_left_behind(&mut self.report, source)?;
                cubic::refit(&job)?.into()
            }
            OutlineTable::Cff(cff) => {
                let glyphs = if source.is_variable() {
                    variable::convert(&job, cff)?
                } else {
                    face::convert(&job, cff)?
                };
                if self.settings.hints {
                    notes::tell_of_hints_carried(&mut self.report, source, &glyphs.hints);
                } else if cff.has_met_stems() {
                    note(
                        &mut self.report,
                        "the font's hints are left out; convert --hints carries them over",
                    );
                }
                glyphs
            }
            OutlineTable::TrueType(glyf) if self.options.refit => {
                let refitted = refit::refit(&job, glyf)?;
                notes::warn_of_lost_hints(
                    &mut self.report,
                    source,
                    &refitted.hints.lost,
                    "ttfautohint",
                );
                refitted
            }
            OutlineTable::TrueType(glyf) => {
                self.pass_through(face, glyf)?;
                if self.settings.hints {
                    note(
                        &mut self.report,
                        "only CFF hints are carried over, so the font's instructions stay as they are",
                    );
                }
                return Ok(None);
            }
        };
        self.count(&job, &glyphs);
        let names = self.names(source);
        GlyphSet::new(source, glyphs, hints.hinting, format, names).map(Some)
    }

    fn pass_through(&mut self, face: usize, glyf: &Glyf<'_>) -> Result<()> {
        let counts = self.faces[face].for_each_glyph(|index| match glyf.glyph(index)? {
            Some(Entry::Simple(glyph)) => Ok(glyph.num_points()),
            _ => Ok(0),
        })?;
        let points: usize = counts.into_iter().sum();
        self.report.before += points;
        self.report.after += points;
        let subject = if self.faces.len() > 1 {
            format!("face {face}")
        } else {
            "the font".into()
        };
        note(
            &mut self.report,
            &format!("{subject} is already TrueType, so its outlines pass through"),
        );
        Ok(())
    }

    /// Adds a face's new glyphs to the report.
    fn count(&mut self, job: &FaceJob<'_>, glyphs: &[Glyph]) {
        let report = &mut self.report;
        for glyph in glyphs {
            report.before += glyph.source.points;
            report.after += glyph.points;
            report.bound = report.bound.max(glyph.bound.distance());
        }
        let beyond = (0..glyphs.len()).filter(|&index| glyphs[index].bound.is_beyond_tolerance());
        report.warn_of_excess("the grid of font units", &job.source.names_of(beyond));
        if glyphs.iter().any(|glyph| glyph.fingerprint.is_some()) {
            for table in layout::tables_with_point_numbers(&job.source.font) {
                report.warn(
                    WarningKind::PointNumbers,
                    format!(
                        "the {table} table refers to points by number, and the points have changed"
                    ),
                );
            }
        }
    }

    /// The names to give new glyphs, unless they get none or keep their `post` table.
    fn names(&mut self, source: &Source<'_>) -> Option<Vec<String>> {
        let names = source.names.as_ref()?;
        if self.settings.outline_format == OutlineFormat::TrueType {
            if source.is_truetype() || self.settings.post_format == PostFormat::NoNames {
                return None;
            }
            if names.len() > names::MOST_IN_POST {
                self.report.warn(
                    WarningKind::MetadataLost,
                    "the glyphs' names are left out, as a post table cannot hold so many",
                );
                return None;
            }
        }
        let storable = names::storable(names);
        if !storable.renamed.is_empty() {
            let renamed = source.names_of(storable.renamed);
            let message = format!(
                "a name has to be unique and in plain ASCII, so these are replaced by their glyphs' numbers: {}",
                listed(&renamed)
            );
            self.report
                .warn_of(WarningKind::MetadataLost, message, renamed);
        }
        Some(storable.names)
    }

    fn tables<'a>(&self, source: &Source<'a>, set: Option<&'a GlyphSet>) -> Result<Tables<'a>> {
        if let Some(set) = set {
            return tables::build(source, set, self.settings);
        }
        let mut tables = container::tables(&source.font)?;
        // A signature is over the file as it was.
        tables.remove(&Tag::new(b"DSIG"));
        Ok(tables)
    }
}
