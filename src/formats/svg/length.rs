//! Lengths, in user units.

use std::f64::consts::SQRT_2;
use std::str::FromStr;

use kurbo::Size;
use svgtypes::{Length, LengthUnit};

const PIXELS_IN_INCH: f64 = 96.0;

/// Which of a viewport's measures a percentage is of.
#[derive(Clone, Copy, Debug)]
pub(super) enum Axis {
    Across,
    Down,
    Diagonal,
}

impl Axis {
    pub(super) fn of_attribute(name: &str) -> Self {
        match name {
            "x" | "x1" | "x2" | "cx" | "rx" | "fx" | "width" | "markerWidth" | "refX" => {
                Self::Across
            }
            "y" | "y1" | "y2" | "cy" | "ry" | "fy" | "height" | "markerHeight" | "refY" => {
                Self::Down
            }
            _ => Self::Diagonal,
        }
    }
}

/// What relative lengths are of, as far as that is known.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Basis {
    pub(super) viewport: Option<Size>,
    pub(super) font_size: Option<f64>,
}

impl Basis {
    pub(super) fn of_viewport(viewport: Option<Size>) -> Self {
        Self {
            viewport,
            font_size: None,
        }
    }

    /// The length that a text stands for, unless it is not a length or depends on what is not known.
    pub(super) fn length(self, text: &str, axis: Axis) -> Option<f64> {
        self.resolve(parse(text)?, axis)
    }

    pub(super) fn resolve(self, length: Length, axis: Axis) -> Option<f64> {
        let unit = match length.unit {
            LengthUnit::None | LengthUnit::Px => 1.0,
            LengthUnit::In => PIXELS_IN_INCH,
            LengthUnit::Cm => PIXELS_IN_INCH / 2.54,
            LengthUnit::Mm => PIXELS_IN_INCH / 25.4,
            LengthUnit::Pt => PIXELS_IN_INCH / 72.0,
            LengthUnit::Pc => PIXELS_IN_INCH / 6.0,
            LengthUnit::Em => self.font_size?,
            LengthUnit::Percent => return Some(length.number * self.whole(axis)? / 100.0),
            // It depends on the font.
            LengthUnit::Ex => return None,
        };
        Some(length.number * unit)
    }

    fn whole(self, axis: Axis) -> Option<f64> {
        let size = self.viewport?;
        Some(match axis {
            Axis::Across => size.width,
            Axis::Down => size.height,
            Axis::Diagonal => size.to_vec2().length() / SQRT_2,
        })
    }
}

pub(super) fn parse(text: &str) -> Option<Length> {
    Length::from_str(text.trim()).ok()
}

/// A number, or a percentage of one.
pub(super) fn share(text: &str) -> Option<f64> {
    let length = parse(text)?;
    match length.unit {
        LengthUnit::None => Some(length.number),
        LengthUnit::Percent => Some(length.number / 100.0),
        _ => None,
    }
}
