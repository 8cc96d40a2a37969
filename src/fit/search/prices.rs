//! What each part of a description costs.
//!
//! Prices are in numbers: about how many it takes to write the part down, and more where people
//! seldom draw such a thing. They were fitted to traces of icons and letters whose drawings are known.

use std::f64::consts::PI;

use crate::fit::search::sample::{Sample, SampleRole};

/// The squared error, in units of the noise, that one number is worth.
pub(crate) const PRICE: f64 = 1.4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PieceKind {
    /// A line that is level or upright.
    AxisLine,
    Line,
    Arc,
    Curve,
}

impl PieceKind {
    pub(super) const ALL: [Self; 4] = [Self::AxisLine, Self::Line, Self::Arc, Self::Curve];

    #[inline(always)]
    pub(crate) fn is_line(self) -> bool {
        matches!(self, Self::AxisLine | Self::Line)
    }

    /// The degree of the polynomial that it unrolls to.
    #[inline(always)]
    pub(super) fn degree(self) -> usize {
        match self {
            Self::AxisLine | Self::Line => 1,
            Self::Arc => 2,
            Self::Curve => 4,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Join {
    Smooth,
    #[default]
    Corner,
}

/// What the prices depend on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SearchTerms {
    /// The least turn that is a corner, in radians.
    pub(crate) corner_angle: f64,
    pub(crate) style: SourceStyle,
    /// How far the drawing's level is turned from the true one, in radians.
    pub(crate) tilt: f64,
}

/// What a source is like, which says what to expect in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SourceStyle {
    /// It has no noise. Its true lines and arcs fit all but exactly, and the rest is free curves.
    Exact,
    /// A trace of something that was made of lines and circles.
    Constructed,
    /// A trace of lettering or the like.
    Freehand,
}

/// The prices of one style. Those of blur and of pixels are zero for an exact source.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Prices {
    /// Each [kind](PieceKind::ALL) of piece, once its start and its first direction are known.
    pub(super) pieces: [f64; 4],
    corner: f64,
    /// More for a corner where one was [rounded off](super::blur), and at a vertex that is plainly sharp.
    at_apex: f64,
    at_sharp_vertex: f64,
    /// More for a corner that turns gradually, as a bend does, and for one that turns little.
    gradual: f64,
    obtuse: f64,
    /// Smooth joins. A line that runs into an arc is the commonest, and is free.
    curve_to_curve: f64,
    curve_to_line: f64,
    curve_to_arc: f64,
    arc_to_arc: f64,
    /// More for a smooth join of a curve at an extreme, which is where designers put their nodes.
    at_extreme: f64,
    /// A short line after a corner, which is how pixels show a small fillet, but also a serif's end.
    short_side: f64,
    /// A short line after a bend. Pixels give every bend such a flat spot.
    flat_spot: f64,
    /// A long line. Few curves are so flat for so long, though they would fit as well.
    long_line: f64,
    /// A bend of so small a radius that it may be a blurred corner, or two.
    tight_bend: f64,
    /// A free curve that is a hundredth of its length from the nearest arc. One that swerves is
    /// mostly several pieces.
    swerve: f64,
}

impl SourceStyle {
    pub(super) fn prices(self) -> Prices {
        match self {
            Self::Exact => Prices {
                pieces: [0.0, 1.0, 2.1, 3.5],
                corner: 1.8,
                curve_to_curve: -0.6,
                curve_to_line: 0.4,
                curve_to_arc: 0.4,
                arc_to_arc: 0.6,
                at_extreme: -0.3,
                ..Prices::default()
            },
            Self::Constructed => Prices {
                pieces: [0.6, 1.9, 3.4, 9.6],
                corner: 1.1,
                at_apex: -0.5,
                at_sharp_vertex: -1.3,
                gradual: 0.5,
                obtuse: 1.8,
                curve_to_curve: -0.7,
                curve_to_line: 1.3,
                curve_to_arc: 1.4,
                arc_to_arc: -0.1,
                at_extreme: 0.3,
                short_side: 0.5,
                flat_spot: 0.4,
                long_line: -0.6,
                tight_bend: 1.5,
                swerve: 0.2,
            },
            Self::Freehand => Prices {
                pieces: [-0.9, 1.1, 3.3, 4.0],
                corner: 2.7,
                at_apex: -1.4,
                at_sharp_vertex: -3.0,
                gradual: 1.0,
                obtuse: 2.0,
                curve_to_curve: -0.3,
                curve_to_line: 0.5,
                curve_to_arc: 0.8,
                arc_to_arc: 0.9,
                at_extreme: -0.9,
                short_side: 0.8,
                flat_spot: 2.2,
                long_line: -1.3,
                tight_bend: 3.3,
                swerve: 1.0,
            },
        }
    }
}

impl Prices {
    /// A corner at a sample, as far as that is known before the piece after it.
    pub(super) fn corner(&self, at: Sample) -> f64 {
        /// A vertex is as sharp as any from this on.
        const PLAINLY_SHARP: f64 = 1.4;
        let at_apex = if at.role == SampleRole::Apex {
            self.at_apex
        } else {
            0.0
        };
        self.corner
            + at_apex
            + self.at_sharp_vertex * (1.0 - shortfall(at.sharpness, PLAINLY_SHARP))
    }

    /// A corner on a mirror, which cuts in two what would be one piece.
    pub(super) fn corner_on_mirror(&self, at: Sample) -> f64 {
        const SECOND_PIECE: f64 = 1.3;
        SECOND_PIECE + self.corner(at)
    }

    /// The rest of a corner that turns by `kink` radians, of which the source makes `sudden` at one point.
    #[inline(always)]
    pub(super) fn kink(&self, kink: f64, sudden: f64, corner_angle: f64) -> f64 {
        /// A turn under the corner angle costs up to this much.
        const SLIGHT: f64 = 2.2;
        /// A corner is no likelier beyond this turn, in radians, or this share of it at one point.
        const SQUARE: f64 = 1.4;
        const SUDDEN: f64 = 0.76;
        SLIGHT * shortfall(kink.abs(), corner_angle)
            + self.obtuse * shortfall(kink.abs(), SQUARE)
            + self.gradual * shortfall(sudden / kink, SUDDEN)
    }

    pub(super) fn smooth_join(&self, kinds: [PieceKind; 2], is_at_extreme: bool) -> f64 {
        let at_extreme = if is_at_extreme { self.at_extreme } else { 0.0 };
        match kinds {
            [PieceKind::Curve, PieceKind::Curve] => self.curve_to_curve + at_extreme,
            [PieceKind::Curve, PieceKind::Arc] | [PieceKind::Arc, PieceKind::Curve] => {
                self.curve_to_arc
            }
            [PieceKind::Curve, _] | [_, PieceKind::Curve] => self.curve_to_line + at_extreme,
            [PieceKind::Arc, PieceKind::Arc] => self.arc_to_arc,
            [PieceKind::Arc, _] | [_, PieceKind::Arc] => 0.0,
            _ => f64::INFINITY,
        }
    }

    /// The rest of a line. `at_corner` is one or zero, and `flat_spot` is the [length](flat_spot_length)
    /// of one on the bend that it leaves, or zero.
    #[inline(always)]
    pub(super) fn line(&self, length: f64, at_corner: f64, flat_spot: f64) -> f64 {
        /// Pixels show the curve of a fillet that is longer than this.
        const SHORT: f64 = 7.0;
        /// A line is no likelier beyond this length.
        const LONG: f64 = 65.0;
        at_corner * self.short_side * shortfall(length, SHORT)
            + self.flat_spot * shortfall(length, flat_spot)
            + self.long_line * (1.0 - shortfall(length, LONG))
    }

    /// More for a free curve, whose samples have this mean squared distance from an arc.
    #[inline(always)]
    pub(super) fn swerve(&self, length: f64, mean_square: f64) -> f64 {
        self.swerve * 100.0 * mean_square.sqrt() / length
    }

    /// The rest of an arc or a curve that turns by so many radians.
    #[inline(always)]
    pub(super) fn bend(&self, kind: PieceKind, length: f64, turn: f64) -> f64 {
        /// A quartic follows one cubic for a little over a quarter of a turn.
        const CURVE_TURN: f64 = 1.8;
        /// Blur leaves no corner with a larger radius.
        const BLUR_RADIUS: f64 = 4.2;
        let most_turn = if kind == PieceKind::Curve {
            CURVE_TURN
        } else {
            1.8 * PI
        };
        let price = self.tight_bend * shortfall(length / turn.abs(), BLUR_RADIUS);
        if turn.abs() > most_turn {
            f64::INFINITY
        } else {
            price
        }
    }
}

/// The length of the flat spot that pixels give a bend. It goes as the square root of the radius.
pub(super) fn flat_spot_length(turn: f64, length: f64) -> f64 {
    const ROOTS: f64 = 5.0;
    /// A piece that turns by less, in radians, says nothing of a radius.
    const LEAST_TURN: f64 = 0.1;
    ROOTS * (length / turn.abs().max(LEAST_TURN)).sqrt()
}

/// It falls from one, where a value is zero, to zero, where the value is enough or is not a number.
#[inline(always)]
fn shortfall(value: f64, enough: f64) -> f64 {
    let share = 1.0 - value * enough.recip();
    let share = if share > 0.0 { share } else { 0.0 };
    if share < 1.0 { share } else { 1.0 }
}
