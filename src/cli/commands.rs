//! The whole command line.

use clap::{Parser, Subcommand};

use crate::cli::args::General;
use crate::cli::{compare, convert, fit, icons, simplify, trace};

const EXAMPLES: &str = "\
Examples:
  bezfit simplify traced.svg -t 0.5 -o clean.svg
  bezfit simplify icons/ -o build/icons/
  bezfit trace logo.png -o logo.svg
  bezfit convert Font.otf
  bezfit icons icons/ -o Icons.woff2 --css icons.css
  bezfit fit stroke.csv -t 2 -o stroke.svg
  bezfit compare traced.svg clean.svg --html comparison.html

Exit codes: 0 if all was done; 1 if --check or compare found a difference; 2 for wrong usage, or if any file failed.";

/// Refits SVG paths and glyph outlines with few segments, and converts them to quadratics.
///
/// Every outline written is proved to be within the tolerance of its source, in Fréchet distance and
/// after rounding.
#[derive(Debug, Parser)]
#[command(name = "bezfit", version, after_help = EXAMPLES, max_term_width = 110)]
pub(crate) struct Cli {
    #[command(flatten)]
    pub(crate) general: General,
    #[command(subcommand)]
    pub(crate) command: Command,
}

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// Refit SVG files, Android drawables or fonts with fewer segments
    #[command(after_help = simplify::EXAMPLES)]
    Simplify(simplify::Arguments),
    /// Get the drawing back from a PNG, JPEG, WebP, GIF or BMP image, as SVG
    #[command(after_help = trace::EXAMPLES)]
    Trace(trace::Arguments),
    /// Convert to quadratics: CFF fonts to TrueType, SVG to SVG, SWF or JSON, and drawables to drawables
    #[command(after_help = convert::EXAMPLES)]
    Convert(convert::Arguments),
    /// Build a TrueType icon font from SVG files
    #[command(after_help = icons::EXAMPLES)]
    Icons(icons::Arguments),
    /// Fit curves to ordered points from CSV, TSV or JSON
    #[command(after_help = fit::EXAMPLES)]
    Fit(fit::Arguments),
    /// Prove the distance between two SVG files, drawables, fonts or files of curves
    #[command(after_help = compare::EXAMPLES)]
    Compare(compare::Arguments),
    /// Print completions for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the manual page, in roff
    Man,
}
