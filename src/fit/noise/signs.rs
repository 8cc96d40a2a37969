//! Telling outlines that a program traced from outlines that somebody drew.
//!
//! People draw true lines and circles, let curves meet at corners, and put nodes at extremes. Tracers
//! cut a polygon out of the pixels, and may round off its corners. Each segment and each node is a
//! sign one way or the other, and the signs are added up. Their weights were fitted to traces and
//! to icon sets.

use kurbo::{CubicBez, ParamCurve, PathSeg, Vec2};

use crate::geometry::cubic;

/// A trace has at least this weight of signs for each segment,
const LEAST_MEAN: f64 = 0.4;
/// or this much if it has neither a lattice nor stitches.
const LEAST_MEAN_OFF_LATTICE: f64 = 0.6;
/// It counts as having so many more segments, as a few prove nothing.
const DOUBT: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
enum SegmentSign {
    Line,
    Quadratic,
    /// A cubic that is all but a line.
    Flat,
    /// Such a cubic whose two control points are one, as no editor leaves them.
    Stitch,
    /// Its handles reach equally far towards the corner where they would meet.
    RoundedCorner,
    /// A quadratic, written as a cubic. Outlines from TrueType fonts are made of those.
    Raised,
    Circular,
    QuarterEllipse,
    Freehand,
}

#[derive(Clone, Copy)]
enum NodeSign {
    /// It only cuts a line in two.
    Needless,
    /// A polygon bends there by about a step of its lattice.
    SlightBend,
    /// A curve is not quite smooth there.
    Kink,
    Stair,
    /// A curve leaves a line smoothly.
    Tangent,
    CornerOfCurve,
    Extreme,
    Neutral,
}

/// How a trace follows its pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tracing {
    /// With lines and quadratics between points of their lattice.
    Polygon,
    /// With cubics that round off the corners of a polygon.
    Rounded,
    /// With flat cubics, which wobble at every step.
    Wobbly,
    /// With lines through points that are off at random, as a hand's are.
    Shaky,
    /// With lines through points that were measured to a small part of a pixel, and through its corners.
    #[cfg_attr(not(feature = "trace"), allow(dead_code))]
    Measured,
}

/// How some rings were traced, if they were. `step` is that of the lattice of their coordinates.
pub(super) fn tracing(rings: &[Vec<PathSeg>], size: f64, step: Option<f64>) -> Option<Tracing> {
    /// However many digits a file has, they were rounded to about this share of its size at some time.
    const FINEST: f64 = 2e-4;
    /// A lattice with more steps than this across the drawing is only its digits.
    const MOST_STEPS: f64 = 20_000.0;
    let step = step.filter(|step| size / step <= MOST_STEPS);
    let rounding = step.unwrap_or_default().max(FINEST * size);
    let mut all: Vec<SegmentSign> = Vec::new();
    let (mut sum, mut has_stairs) = (0.0, false);
    for ring in rings {
        let signs: Vec<SegmentSign> = ring
            .iter()
            .map(|segment| SegmentSign::of(segment, rounding))
            .collect();
        for index in 0..ring.len() {
            let around = [ring.len() - 1, 0, 1].map(|offset| (index + offset) % ring.len());
            let node = NodeSign::of(
                around.map(|index| cubic::raise(&ring[index])),
                [signs[around[0]], signs[index]],
                step.unwrap_or_default(),
            );
            sum += signs[index].weight() + node.weight();
            has_stairs |= matches!(node, NodeSign::Stair);
        }
        all.extend(signs);
    }
    let count =
        |is_wanted: fn(SegmentSign) -> bool| all.iter().filter(|&&sign| is_wanted(sign)).count();
    let [cubics, flats] = [SegmentSign::is_cubic, SegmentSign::is_flat].map(count);
    let is_rounded = 3 * count(|sign| sign == SegmentSign::Freehand) < cubics - flats;
    let tracing = match cubics {
        0 => Tracing::Polygon,
        _ if !is_rounded && 5 * flats > all.len() => Tracing::Wobbly,
        _ => Tracing::Rounded,
    };
    let has_stitches = count(|sign| sign == SegmentSign::Stitch) > 1;
    let least = if step.is_some() || has_stitches {
        LEAST_MEAN
    } else {
        LEAST_MEAN_OFF_LATTICE
    };
    // Nodes in the middle of level and upright lines are no noise to measure.
    let is_slanting = |segment: &PathSeg| !is_level_or_upright(segment.end() - segment.start());
    let shows_noise = has_stairs || rings.iter().flatten().any(is_slanting);
    (shows_noise && sum > least * (all.len() + DOUBT) as f64).then_some(tracing)
}

impl SegmentSign {
    fn weight(self) -> f64 {
        match self {
            Self::Stitch => 6.0,
            Self::Flat | Self::RoundedCorner => 2.0,
            Self::Line | Self::Quadratic | Self::Raised | Self::QuarterEllipse => 0.0,
            Self::Freehand => -0.5,
            Self::Circular => -0.75,
        }
    }

    fn is_flat(self) -> bool {
        matches!(self, Self::Flat | Self::Stitch)
    }

    fn is_cubic(self) -> bool {
        !matches!(self, Self::Line | Self::Quadratic)
    }

    fn of(segment: &PathSeg, rounding: f64) -> Self {
        /// A flat cubic leaves its chord at less than the angle with this sine, about 7°.
        const FLAT: f64 = 0.12;
        /// The two handles of a circular arc differ from their true length by less than this share.
        const ROUND: f64 = 0.03;
        /// The handles of a quarter of an ellipse reach this share of the way to the corner.
        const QUARTER_REACH: f64 = 0.552;
        /// Two reaches are the same within this share, and what rounding explains.
        const SAME: f64 = 0.01;
        let curve = match segment {
            PathSeg::Line(_) => return Self::Line,
            PathSeg::Cubic(curve) if curve.p1 == curve.p0 && curve.p2 == curve.p3 => {
                return Self::Line;
            }
            PathSeg::Quad(_) => return Self::Quadratic,
            PathSeg::Cubic(curve) => curve,
        };
        let chord = curve.p3 - curve.p0;
        let handles = [curve.p1 - curve.p0, curve.p3 - curve.p2];
        let lengths = handles.map(Vec2::hypot);
        let is_flat =
            |end: usize| handles[end].cross(chord).abs() <= FLAT * lengths[end] * chord.hypot();
        if is_flat(0) && is_flat(1) {
            let is_stitch = curve.p1.distance(curve.p2) < SAME * lengths[0].min(lengths[1]);
            return if is_stitch { Self::Stitch } else { Self::Flat };
        }
        let cosine = handles[0].dot(handles[1]) / (lengths[0] * lengths[1]);
        let circular = 2.0 * chord.hypot() / (3.0 * (1.0 + ((1.0 + cosine) / 2.0).sqrt()));
        if (lengths[0] - circular).abs() + (lengths[1] - circular).abs() < ROUND * circular {
            return Self::Circular;
        }
        let spread = handles[0].cross(handles[1]);
        let reaches = [
            spread / chord.cross(handles[1]),
            spread / handles[0].cross(chord),
        ];
        let sine = (spread / (lengths[0] * lengths[1])).abs().max(0.3);
        let doubt = SAME + 1.5 * rounding / (lengths[0].min(lengths[1]) * sine);
        let is_even = reaches[0] > 0.0 && (reaches[1] / reaches[0] - 1.0).abs() <= doubt;
        if !is_even {
            Self::Freehand
        } else if handles.into_iter().all(is_level_or_upright)
            && (reaches[0] - QUARTER_REACH).abs() < SAME
        {
            Self::QuarterEllipse
        } else if (reaches[0].midpoint(reaches[1]) - 2.0 / 3.0).abs() < SAME / 2.0 {
            Self::Raised
        } else {
            Self::RoundedCorner
        }
    }
}

impl NodeSign {
    fn weight(self) -> f64 {
        match self {
            Self::Needless => 2.0,
            Self::SlightBend => 1.5,
            Self::Kink | Self::Stair => 1.0,
            Self::Neutral => 0.0,
            Self::Tangent => -0.5,
            Self::CornerOfCurve => -1.5,
            Self::Extreme => -2.0,
        }
    }

    /// The sign of the node between the first two of three segments, which have the signs `beside`.
    fn of(curves: [CubicBez; 3], beside: [SegmentSign; 2], step: f64) -> Self {
        /// Turns, in radians: none, smooth, short of a curve's corner, and short of a polygon's.
        const STRAIGHT: f64 = 0.02;
        const SMOOTH: f64 = 0.06;
        const KINK: f64 = 0.5;
        const BEND: f64 = 0.8;
        /// A slight bend rises at most so many steps, and a stair is at most so many long.
        const MOST_RISE: f64 = 4.0;
        const LONGEST_STAIR: f64 = 1.5;
        let (Some(arriving), Some(leaving)) =
            (cubic::arriving(&curves[0]), cubic::leaving(&curves[1]))
        else {
            return Self::Neutral;
        };
        let turn = cubic::turn(arriving, leaving);
        let has_cubic = beside.iter().any(|sign| sign.is_cubic());
        let lines = beside
            .iter()
            .filter(|&&sign| sign == SegmentSign::Line)
            .count();
        let chords = curves.map(|curve| curve.p3 - curve.p0);
        let shorter = chords[0].hypot().min(chords[1].hypot());
        // Stairs go on the same way after each step, where the teeth of a comb come back.
        let goes_on = turn * chords[1].cross(chords[2]) < 0.0;

        match turn.abs() {
            // A line that was cut in many counts once.
            ..STRAIGHT if lines == 2 && cubic::turn(chords[1], chords[2]).abs() < STRAIGHT => {
                Self::Neutral
            }
            ..STRAIGHT if lines == 2 => Self::Needless,
            ..SMOOTH if beside.iter().any(|sign| sign.is_flat()) => Self::Neutral,
            ..SMOOTH if lines == 1 && has_cubic => Self::Tangent,
            ..SMOOTH if lines == 0 && is_level_or_upright(leaving) => Self::Extreme,
            ..SMOOTH => Self::Neutral,
            ..KINK if has_cubic => Self::Kink,
            _ if has_cubic => Self::CornerOfCurve,
            ..BEND if shorter * turn.abs() / 4.0 < MOST_RISE * step => Self::SlightBend,
            BEND.. if shorter < LONGEST_STAIR * step && goes_on => Self::Stair,
            _ => Self::Neutral,
        }
    }
}

fn is_level_or_upright(direction: Vec2) -> bool {
    direction.x.abs().min(direction.y.abs()) < 0.005 * direction.hypot()
}
