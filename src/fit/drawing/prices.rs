//! What each part of a description costs.
//!
//! Prices are in numbers: about how many it takes to write the part down, and more where people
//! seldom draw such a thing. They were fitted to traces of icons and letters whose drawings are known.

/// The squared error, in units of the noise, that one number is worth.
pub(super) const PRICE: f64 = 1.4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum PieceKind {
    /// A line that is level or upright.
    AxisLine,
    Line,
    Arc,
    Curve,
}

impl PieceKind {
    pub(super) fn is_line(self) -> bool {
        matches!(self, Self::AxisLine | Self::Line)
    }
}

/// What a source is like, which says what to expect in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Style {
    /// It has no noise. Its true lines and arcs fit all but exactly, and the rest is free curves.
    Exact,
    /// A trace of something that was made of lines and circles.
    Constructed,
    /// A trace of lettering or the like.
    Freehand,
}

impl Style {
    /// A piece, once its start and its first direction are known.
    pub(super) fn piece(self, kind: PieceKind) -> f64 {
        let [axis_line, line, arc, curve] = match self {
            Self::Exact => [0.0, 1.0, 2.1, 3.5],
            Self::Constructed => [0.1, 1.0, 3.0, 6.5],
            Self::Freehand => [-0.54, 1.1, 3.3, 5.5],
        };
        match kind {
            PieceKind::AxisLine => axis_line,
            PieceKind::Line => line,
            PieceKind::Arc => arc,
            PieceKind::Curve => curve,
        }
    }

    pub(super) fn corner(self) -> f64 {
        match self {
            Self::Exact => 1.8,
            Self::Constructed => 1.2,
            Self::Freehand => 1.9,
        }
    }
}

/// A smooth join. A line that runs into an arc is the commonest, and an arc that goes on in another
/// the same way is mostly a free curve in disguise.
pub(super) fn smooth_join(before: PieceKind, after: PieceKind, keeps_sense: bool) -> f64 {
    match (before, after) {
        (PieceKind::Arc, PieceKind::Arc) if keeps_sense => 0.65,
        (PieceKind::Curve, PieceKind::Curve) => -0.63,
        (PieceKind::Arc, PieceKind::Arc) | (PieceKind::Curve, _) | (_, PieceKind::Curve) => 0.44,
        _ => 0.0,
    }
}

/// A corner that hardly turns, by this many radians.
pub(super) fn slight_corner(turn: f64, corner_angle: f64) -> f64 {
    2.8 * shortfall(turn.abs(), corner_angle)
}

/// A corner on a mirror cuts in two what would be one piece.
pub(super) fn corner_on_mirror() -> f64 {
    3.2
}

/// A corner in a trace. `sharpness` is the share of its turn that the trace makes at one point.
pub(super) fn traced_corner(turn: f64, sharpness: f64, is_rounded: bool) -> f64 {
    /// A corner is likelier from this turn on, in radians, and if the trace makes this share at one point.
    const SQUARE: f64 = 1.4;
    const SHARP: f64 = 0.66;
    // A polygon turns suddenly everywhere, so there that says less.
    let [least, blunt] = if is_rounded {
        [0.0, 0.64]
    } else {
        [0.11, 0.47]
    };
    let obtuse = 1.7 * shortfall(turn.abs(), SQUARE);
    least + blunt * shortfall(sharpness, SHARP) + obtuse
}

/// A short line after a corner of a trace, which is how pixels show a small fillet.
pub(super) fn short_side(length: f64) -> f64 {
    const LONG_ENOUGH: f64 = 7.8;
    0.58 * shortfall(length, LONG_ENOUGH)
}

/// A short line after a bend of some radius in a trace. Pixels give every bend such a flat spot, whose
/// length goes as the square root of the radius.
pub(super) fn flat_spot(length: f64, radius: f64) -> f64 {
    const ROOTS: f64 = 6.0;
    const LONG_ENOUGH: f64 = 16.0;
    0.88 * shortfall(length, ROOTS * radius.sqrt()) + 0.67 * shortfall(length, LONG_ENOUGH)
}

/// It falls from one, where a value is zero, to zero, where the value is enough.
fn shortfall(value: f64, enough: f64) -> f64 {
    (1.0 - value / enough).clamp(0.0, 1.0)
}
