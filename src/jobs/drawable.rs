//! An Android vector drawable in, and the same file with new path data out.

use crate::base::error::Result;
use crate::base::options::Options;
use crate::formats::svg::skip::Chosen;
use crate::formats::xml::text::Text;
use crate::formats::{drawable, xml};
use crate::jobs::comparison::outlines::compare_readings;
use crate::jobs::output::Output;
use crate::topology::recipe::Operation;

/// Refits the paths and clips of a vector drawable with fewer segments.
///
/// A path is rewritten only if it gets fewer or straighter segments, and no more bytes.
pub fn simplify(input: &[u8], options: &Options) -> Result<Output> {
    rewrite(input, options, Operation::Refit)
}

pub(super) fn rewrite(input: &[u8], options: &Options, operation: Operation) -> Result<Output> {
    let text = Text::decode(input)?;
    let document = xml::parse(text.as_str())?;
    let chosen = Chosen::of(&document, &options.skips)?;
    let (splices, mut report) =
        drawable::edit::edit(&document, &chosen.elements, options, operation)?;
    for selector in &chosen.unmatched {
        report.warn_of_unmatched(selector);
    }
    if options.join {
        let note = "no strokes are joined, as --join is for SVG files";
        report.notes.push(note.to_owned());
    }
    let bytes = text.spliced(&splices)?;
    let comparison = if options.comparison {
        let (before, _) = drawable::outlines(input)?;
        let (after, _) = drawable::outlines(&bytes)?;
        Some(compare_readings(before, after, false)?)
    } else {
        None
    };
    Ok(Output {
        bytes,
        report,
        comparison,
    })
}
