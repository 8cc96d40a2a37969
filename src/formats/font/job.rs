//! A font file from start to finish: its faces in, new glyphs, and the file out.

use read_fonts::types::Tag;

use crate::base::error::{Error, Result};
use crate::base::options::Options;
use crate::base::report::{Report, Unit};
use crate::base::tolerance::Tolerance;
use crate::base::warning::WarningKind;
use crate::formats::font::container::{self, Tables};
use crate::formats::font::face::Task;
use crate::formats::font::settings::{Container, Settings};
use crate::formats::font::source::{self, Outlines, Source};
use crate::formats::font::tables::{self, GlyphSet};
use crate::formats::font::{layout, read_back, variable};

/// The tolerance in font units. The default is never finer than the grid.
pub(crate) fn tolerance(options: &Options, em: f64) -> f64 {
    options.tolerance.map_or_else(
        || Tolerance::default().resolve(em).max(1.0),
        |tolerance| tolerance.resolve(em),
    )
}

pub(crate) fn run(
    input: &[u8],
    options: &Options,
    settings: &Settings,
) -> Result<(Vec<u8>, Report)> {
    let (bytes, report) = source::open(input, settings.face_index, |faces, is_collection| {
        let container = settings.container.unwrap_or(if is_collection {
            Container::Collection
        } else {
            Container::Single
        });
        if faces.len() > 1 && container != Container::Collection {
            return Err(Error::Unsupported(format!(
                "the collection has {} faces; write it as a .ttc, or choose one by its face index",
                faces.len()
            )));
        }
        if options.refit && faces.iter().any(Source::is_variable) {
            return Err(Error::Unsupported("a variable font cannot be refitted, as its masters have to keep matching points; convert it as it is, or make a static instance first".into()));
        }
        let mut job = Job {
            faces,
            options,
            settings,
            report: Report {
                unit: Unit::Points,
                ..Report::default()
            },
        };
        let leaders: Vec<usize> = faces
            .iter()
            .enumerate()
            .map(|(i, face)| {
                faces[..i]
                    .iter()
                    .position(|other| face.shares_outlines(other))
                    .unwrap_or(i)
            })
            .collect();
        let own = || (0..faces.len()).filter(|&face| leaders[face] == face);
        let step = 1.0 / own().map(|face| faces[face].glyph_count).sum::<usize>() as f64;
        let sets = (0..faces.len())
            .map(|face| {
                if leaders[face] == face {
                    job.glyphs(face, step)
                } else {
                    Ok(None)
                }
            })
            .collect::<Result<Vec<_>>>()?;
        let sets: Vec<Option<&GlyphSet>> = leaders
            .iter()
            .map(|&leader| sets[leader].as_ref())
            .collect();
        let is_untouched = sets.iter().all(Option::is_none)
            && settings.face_index.is_none()
            && Container::of(input) == container;
        let bytes = if is_untouched {
            input.to_vec()
        } else {
            job.write(&sets, &leaders, container)?
        };
        if !is_untouched && container::has_extra_blocks(input) {
            job.report.warn(
                WarningKind::MetadataLost,
                "the web font's metadata and private data are left out",
            );
        }
        Ok((bytes, job.report))
    })?;
    Ok((bytes, report))
}

struct Job<'a> {
    faces: &'a [Source<'a>],
    options: &'a Options,
    settings: &'a Settings,
    report: Report,
}

fn say_once(messages: &mut Vec<String>, message: String) {
    if !messages.contains(&message) {
        messages.push(message);
    }
}

impl Job<'_> {
    /// New glyphs for a face, unless it passes through.
    fn glyphs(&mut self, face: usize, step: f64) -> Result<Option<GlyphSet>> {
        let (source, report) = (&self.faces[face], &mut self.report);
        let task = Task {
            source,
            tolerance: tolerance(self.options, source.em),
            options: self.options,
            settings: self.settings,
            step,
        };
        report.tolerance = report.tolerance.max(task.tolerance);
        let glyphs = match &source.outlines {
            Outlines::Cff(cff) => {
                say_once(
                    &mut report.notes,
                    "CFF hints do not carry over to TrueType; ttfautohint can add new ones".into(),
                );
                task.convert(cff)?
            }
            Outlines::TrueType(glyf) if self.options.refit => {
                let (glyphs, unhinted) = task.refit(glyf)?;
                if unhinted > 0 {
                    let glyphs = if unhinted == 1 {
                        "glyph has lost its"
                    } else {
                        "glyphs have lost their"
                    };
                    report.warn(WarningKind::HintsLost, format!("{unhinted} refitted {glyphs} hinting instructions; ttfautohint can add new ones"));
                }
                glyphs
            }
            Outlines::TrueType(glyf) => {
                let points = source.for_each_glyph(|index| {
                    Ok(
                        if let Some(read_fonts::tables::glyf::Glyph::Simple(glyph)) =
                            glyf.glyph(index)?
                        {
                            glyph.num_points()
                        } else {
                            0
                        },
                    )
                })?;
                let points: usize = points.into_iter().sum();
                (report.before, report.after) = (report.before + points, report.after + points);
                let subject = if self.faces.len() > 1 {
                    format!("face {face}")
                } else {
                    "the font".into()
                };
                report.notes.push(format!(
                    "{subject} is already TrueType, so its outlines pass through"
                ));
                return Ok(None);
            }
        };
        for glyph in &glyphs {
            (report.before, report.after, report.bound) = (
                report.before + glyph.source.points,
                report.after + glyph.points,
                report.bound.max(glyph.bound),
            );
        }
        let beyond: Vec<String> = (0..glyphs.len())
            .filter(|&index| glyphs[index].bound > task.tolerance)
            .map(|index| format!("{:?}", source.name(index)))
            .collect();
        report.warn_of_excess("the grid of font units", &beyond);
        for table in layout::tables_with_point_numbers(&source.font)
            .into_iter()
            .filter(|_| glyphs.iter().any(|glyph| glyph.fingerprint.is_some()))
        {
            report.warn(
                WarningKind::PointNumbers,
                format!(
                    "the {table} table refers to points by number, and the points have changed"
                ),
            );
        }
        GlyphSet::new(glyphs).map(Some)
    }

    fn write(
        &self,
        sets: &[Option<&GlyphSet>],
        leaders: &[usize],
        container: Container,
    ) -> Result<Vec<u8>> {
        let tables = self
            .faces
            .iter()
            .zip(sets)
            .map(|(source, set)| self.tables(source, *set))
            .collect::<Result<Vec<_>>>()?;
        let file = if container == Container::Collection {
            container::collection(&tables)?
        } else {
            container::single(&tables[0])
        };
        let has_overlaps =
            sets[0].is_none_or(|set| set.glyphs.iter().any(|glyph| glyph.has_overlap));
        let file = match container {
            Container::Woff => container::woff(&file)?,
            Container::Woff2 => container::woff2(&file, has_overlaps, self.options.effort)?,
            Container::Single | Container::Collection => file,
        };
        let unwrapped = if matches!(container, Container::Woff | Container::Woff2) {
            container::unwrap(&file)?
        } else {
            (&file[..]).into()
        };
        for (face, set) in sets
            .iter()
            .enumerate()
            .filter_map(|(face, set)| Some((face, (*set)?)))
        {
            let expected: Vec<_> = set
                .glyphs
                .iter()
                .map(|glyph| glyph.fingerprint.filter(|_| leaders[face] == face))
                .collect();
            read_back::check(&unwrapped, face, &expected)?;
        }
        Ok(file)
    }

    fn tables<'a>(&self, source: &Source<'a>, set: Option<&'a GlyphSet>) -> Result<Tables<'a>> {
        let Some(set) = set else {
            // A signature is over the file as it was.
            return container::tables(&source.font).map(|tables| {
                tables
                    .into_iter()
                    .filter(|(tag, _)| tag != b"DSIG")
                    .collect()
            });
        };
        let mut tables = tables::build(source, set, self.settings.post_format)?;
        if source.is_variable() {
            tables.insert(
                Tag::new(b"gvar"),
                variable::gvar::gvar(source, &set.glyphs)?,
            );
        }
        Ok(tables)
    }
}
