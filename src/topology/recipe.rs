//! What is to be done to a set of outlines.

use crate::base::effort::Effort;
use crate::base::options::Options;

/// What the outlines become.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operation {
    /// Fewer lines and cubics.
    Refit,
    /// Lines and quadratics.
    Convert,
    /// The first and then the second, under the one tolerance.
    RefitThenConvert,
}

impl Operation {
    /// The conversion to quadratics that `options` ask for.
    pub(crate) fn conversion(options: &Options) -> Self {
        if options.refit {
            Self::RefitThenConvert
        } else {
            Self::Convert
        }
    }

    pub(crate) fn refits(self) -> bool {
        self != Self::Convert
    }

    pub(crate) fn converts(self) -> bool {
        self != Self::Refit
    }
}

/// How well small shapes are kept, where they are small for the tolerance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum WidthShare {
    /// Nobody chose the tolerance, so everything keeps its shape and weight.
    Close,
    /// The tolerance was asked for, so work may be coarse, but nothing collapses.
    Coarse,
    /// The outlines are measurements and no picture. A smooth curve is wanted, wherever they run.
    #[cfg_attr(
        not(feature = "points"),
        allow(dead_code, reason = "only points are data")
    )]
    Data,
}

/// An operation, and the options that bear on it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Recipe {
    pub(crate) operation: Operation,
    pub(crate) effort: Effort,
    pub(crate) width_share: WidthShare,
    /// The result will be written with its [arcs](crate::geometry::circular) as arcs.
    pub(crate) keeps_arcs: bool,
    /// Every extreme gets a node, whatever that costs.
    pub(crate) has_extremes: bool,
    /// The least turn that is a corner, in radians.
    pub(crate) corner_angle: f64,
}

impl Recipe {
    pub(crate) fn new(operation: Operation, options: &Options) -> Self {
        Self {
            operation,
            effort: options.effort,
            keeps_arcs: false,
            has_extremes: options.extremes && operation == Operation::Refit,
            width_share: if options.tolerance.is_some() {
                WidthShare::Coarse
            } else {
                WidthShare::Close
            },
            corner_angle: options.corner_turn(),
        }
    }

    /// A plain conversion by the subdivision rule, which is the surest to be proved.
    pub(crate) fn by_rule(self) -> Self {
        Self {
            operation: Operation::Convert,
            effort: Effort::Fast,
            ..self
        }
    }
}
