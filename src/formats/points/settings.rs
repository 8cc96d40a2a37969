//! The settings for reading and fitting points.

use crate::fit::parameters::Parameterisation;
use crate::fit::segment::{Degree, Method};

/// The character between a number's whole and fractional parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// As in `1,234.5`.
    Point,
    /// As in `1.234,5`.
    Comma,
}

/// What sets the strokes of a file apart.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Split {
    /// A blank line, or the header where it comes again.
    BlankLines,
    /// Rows with one value in this column are one stroke. It is named by heading or by number from 1.
    Column(String),
}

impl Split {
    /// How the command line spells [`Self::BlankLines`].
    pub(crate) const BLANK_LINES: &str = "blank-lines";
}

/// What cannot always be told from a file of points.
#[derive(Clone, Debug, Default)]
pub struct Dialect {
    pub(super) columns: Option<[String; 2]>,
    pub(super) decimal_mark: Option<DecimalMark>,
    pub(super) split: Option<Split>,
}

impl Dialect {
    /// The columns that hold x and y, by heading or by number from 1. The default is those headed `x`
    /// and `y`, or else the first two that hold numbers.
    #[must_use]
    pub fn with_columns(self, x: &str, y: &str) -> Self {
        Self {
            columns: Some([x.trim().to_owned(), y.trim().to_owned()]),
            ..self
        }
    }

    /// The decimal mark, for a file in which `1,234` could be read either way.
    #[must_use]
    pub fn with_decimal_mark(self, mark: DecimalMark) -> Self {
        Self {
            decimal_mark: Some(mark),
            ..self
        }
    }

    /// Reads the rows as several [strokes](crate::points::Table::strokes). The default is as one.
    #[must_use]
    pub fn with_split(self, split: Split) -> Self {
        Self {
            split: Some(split),
            ..self
        }
    }
}

/// What decides the number of segments.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Goal {
    /// As few as keep the curve within the tolerance of the polyline through the points.
    #[default]
    Tolerance,
    /// Exactly this many.
    Segments(usize),
    /// Knots start at the points with these rising indices, from 0. An open curve also has its ends.
    Knots(Vec<usize>),
}

/// How far a [`Spline`](crate::fit::Spline) is optimised.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// Not at all: Lane's IG.
    InitialGuess,
    /// Each segment on its own: SOO.
    Segments,
    /// The whole chain at once: GOO.
    Global,
    /// Each segment, and then the whole chain: SGO.
    #[default]
    SegmentsThenGlobal,
}

/// Which method fits the points.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// The engine of [`simplify`](crate::simplify) for a tolerance. For a number of segments or given
    /// knots, a fully optimised spline of cubics, or pieces of quadratics.
    #[default]
    Automatic,
    /// A G¹ [`Spline`](crate::fit::Spline) of cubics.
    Spline(Stage),
    /// Pieces that are each [fitted on their own](crate::fit::SegmentFitter), and may meet at an angle.
    Pieces(Method),
}

/// How to fit points. Start from [`Settings::default`] and chain the setters.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub(crate) goal: Goal,
    pub(super) strategy: Strategy,
    pub(crate) degree: Degree,
    pub(super) parameterisation: Parameterisation,
    pub(crate) closed: bool,
    pub(super) affine_invariant: Option<bool>,
}

impl Settings {
    /// The default is [`Goal::Tolerance`].
    #[must_use]
    pub fn with_goal(self, goal: Goal) -> Self {
        Self { goal, ..self }
    }

    /// The default is [`Strategy::Automatic`].
    #[must_use]
    pub fn with_strategy(self, strategy: Strategy) -> Self {
        Self { strategy, ..self }
    }

    /// The default is [`Degree::Cubic`].
    #[must_use]
    pub fn with_degree(self, degree: Degree) -> Self {
        Self { degree, ..self }
    }

    /// The first parameters of [`Strategy::Pieces`]. The default is by chord length.
    #[must_use]
    pub fn with_parameterisation(self, parameterisation: Parameterisation) -> Self {
        Self {
            parameterisation,
            ..self
        }
    }

    /// Whether the last point is joined to the first. The default is not.
    #[must_use]
    pub fn with_closed(self, closed: bool) -> Self {
        Self { closed, ..self }
    }

    /// Whether to measure errors [regardless of the axes' units](crate::fit::affine_invariant_map).
    /// The default is not to, but to [respect a narrow axis](crate::points::fit).
    #[must_use]
    pub fn with_affine_invariant(self, affine_invariant: bool) -> Self {
        Self {
            affine_invariant: Some(affine_invariant),
            ..self
        }
    }
}
