//! What a font's report says of its hints.

use crate::base::error::Result;
use crate::base::report::{Report, listed};
use crate::base::warning::WarningKind;
use crate::formats::font::glyph::GlyphHints;
use crate::formats::font::source::{OutlineTable, Source};

/// Adds a note, unless another face of the collection has.
pub(super) fn note(report: &mut Report, note: &str) {
    if !report.notes.iter().any(|known| known == note) {
        report.notes.push(note.to_owned());
    }
}

pub(super) fn tell_of_hints_carried(report: &mut Report, source: &Source<'_>, hints: &GlyphHints) {
    if hints.are_too_many {
        report.warn(
            WarningKind::HintsLost,
            "the hints are left out, as they have more heights than TrueType's tables can hold",
        );
    } else if !hints.lost.is_empty() {
        let names = source.names_of(hints.lost.iter().copied());
        let message = format!(
            "these glyphs' hints are left out, as they are too many, out of range or not upright: {}",
            listed(&names)
        );
        report.warn_of(WarningKind::HintsLost, message, names);
    } else if hints.hinting.is_none() {
        note(
            report,
            "the font has no hints to carry over; ttfautohint can add new ones",
        );
    }
}

/// New CFF outlines have no hints, whatever the old ones had.
pub(super) fn tell_of_hints_left_behind(report: &mut Report, source: &Source<'_>) -> Result<()> {
    let OutlineTable::TrueType(glyf) = &source.outlines else {
        note(
            report,
            "the refitted outlines have no hints; otfautohint can add new ones, \
            with --no-zones-stems if the font has no zones or standard stems",
        );
        return Ok(());
    };
    let is_hinted = source.for_each_glyph(|index| glyf.is_hinted(index))?;
    let hinted = (0..is_hinted.len()).filter(|&index| is_hinted[index]);
    warn_of_lost_hints(
        report,
        source,
        &hinted.collect::<Vec<_>>(),
        "otfautohint --no-zones-stems",
    );
    Ok(())
}

pub(super) fn warn_of_lost_hints(
    report: &mut Report,
    source: &Source<'_>,
    glyphs: &[usize],
    hinter: &str,
) {
    if glyphs.is_empty() {
        return;
    }
    let message = format!(
        "refitted glyphs cannot keep their hinting instructions, so no glyph of the font does; \
            {hinter} can add new ones"
    );
    let names = source.names_of(glyphs.iter().copied());
    report.warn_of(WarningKind::HintsLost, message, names);
}
