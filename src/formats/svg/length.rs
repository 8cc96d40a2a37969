//! Lengths as CSS writes them, and what they come to in user units.

use std::f64::consts::SQRT_2;

use kurbo::Size;

const PIXELS_IN_INCH: f64 = 96.0;

/// Brackets in `calc()` are followed this deep.
const DEEPEST_SUM: usize = 16;

/// Units of CSS that depend on a font's glyphs, or on a page that the file does not hold.
const OTHER_UNITS: [&str; 35] = [
    "ch", "cap", "ic", "lh", "rex", "rch", "rcap", "ric", "rlh", "vi", "vb", "svw", "svh", "svi",
    "svb", "svmin", "svmax", "lvw", "lvh", "lvi", "lvb", "lvmin", "lvmax", "dvw", "dvh", "dvi",
    "dvb", "dvmin", "dvmax", "cqw", "cqh", "cqi", "cqb", "cqmin", "cqmax",
];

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

/// What a term of a length is a multiple of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Unit {
    /// A bare number, which is in user units where a length may be one.
    Number,
    Pixel,
    Percent,
    Em,
    Ex,
    RootEm,
    WindowWidth,
    WindowHeight,
    WindowLeast,
    WindowMost,
}

impl Unit {
    const ALL: [Self; 10] = [
        Self::Number,
        Self::Pixel,
        Self::Percent,
        Self::Em,
        Self::Ex,
        Self::RootEm,
        Self::WindowWidth,
        Self::WindowHeight,
        Self::WindowLeast,
        Self::WindowMost,
    ];

    /// The unit that a name in lower case is a multiple of, and the multiple.
    fn named(name: &str) -> Result<(Self, f64), Unread> {
        Ok(match name {
            "" => (Self::Number, 1.0),
            "px" => (Self::Pixel, 1.0),
            "in" => (Self::Pixel, PIXELS_IN_INCH),
            "cm" => (Self::Pixel, PIXELS_IN_INCH / 2.54),
            "mm" => (Self::Pixel, PIXELS_IN_INCH / 25.4),
            "q" => (Self::Pixel, PIXELS_IN_INCH / 101.6),
            "pt" => (Self::Pixel, PIXELS_IN_INCH / 72.0),
            "pc" => (Self::Pixel, PIXELS_IN_INCH / 6.0),
            "%" => (Self::Percent, 1.0),
            "em" => (Self::Em, 1.0),
            "ex" => (Self::Ex, 1.0),
            "rem" => (Self::RootEm, 1.0),
            "vw" => (Self::WindowWidth, 0.01),
            "vh" => (Self::WindowHeight, 0.01),
            "vmin" => (Self::WindowLeast, 0.01),
            "vmax" => (Self::WindowMost, 0.01),
            _ if OTHER_UNITS.contains(&name) => return Err(Unread::Unknown),
            _ => return Err(Unread::Invalid),
        })
    }
}

/// Why a text gives no length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Unread {
    /// Browsers drop it.
    Invalid,
    /// Browsers may know what it means, and we do not.
    Unknown,
}

/// A sum of multiples of each [`Unit`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Length([f64; Unit::ALL.len()]);

impl Length {
    /// Reads a number with or without a unit, or a `calc()` of such.
    pub(super) fn read(text: &str) -> Result<Self, Unread> {
        let mut scanner = Scanner(text.trim());
        let length = if text.contains('(') {
            scanner.bracket(0).ok_or(Unread::Unknown)?
        } else if matches!(scanner.0, "inherit" | "initial" | "unset" | "revert") {
            return Err(Unread::Unknown);
        } else {
            scanner.dimension()?
        };
        if !scanner.0.is_empty() {
            return Err(Unread::Invalid);
        }
        if length.0.iter().all(|term| term.is_finite()) {
            Ok(length)
        } else {
            Err(Unread::Unknown)
        }
    }

    fn of(unit: Unit, multiple: f64) -> Self {
        let mut length = Self::default();
        length.0[unit as usize] = multiple;
        length
    }

    pub(super) fn percent(percent: f64) -> Self {
        Self::of(Unit::Percent, percent)
    }

    fn plus(self, other: Self) -> Self {
        Self(Unit::ALL.map(|unit| self.0[unit as usize] + other.0[unit as usize]))
    }

    fn times(self, factor: f64) -> Self {
        Self(self.0.map(|term| term * factor))
    }

    fn terms(self) -> impl Iterator<Item = (Unit, f64)> {
        let terms = Unit::ALL.into_iter().zip(self.0);
        terms.filter(|&(_, multiple)| multiple != 0.0)
    }

    /// Its multiple of a unit, if it has no other.
    fn only_in(self, unit: Unit) -> Option<f64> {
        let is_alone = self.terms().all(|(other, _)| other == unit);
        is_alone.then_some(self.0[unit as usize])
    }

    pub(super) fn is_zero(self) -> bool {
        self.terms().next().is_none()
    }

    /// Whether it is below zero whatever its units are.
    pub(super) fn is_negative(self) -> bool {
        !self.is_zero() && self.terms().all(|(_, multiple)| multiple < 0.0)
    }

    /// Whether it is a number other than zero that has no unit.
    pub(super) fn is_bare(self) -> bool {
        self.0[Unit::Number as usize] != 0.0
    }

    pub(super) fn has_percentage(self) -> bool {
        self.0[Unit::Percent as usize] != 0.0
    }
}

/// The rest of a text.
struct Scanner<'a>(&'a str);

impl<'a> Scanner<'a> {
    fn take_while(&mut self, is_taken: impl Fn(char) -> bool) -> &'a str {
        let end = self.0.find(|next| !is_taken(next)).unwrap_or(self.0.len());
        let (taken, rest) = self.0.split_at(end);
        self.0 = rest;
        taken
    }

    /// Passes a sign, and the space round it, if that comes next.
    fn passes(&mut self, sign: char) -> bool {
        let rest = self.0.trim_start().strip_prefix(sign);
        self.0 = rest.map_or(self.0, str::trim_start);
        rest.is_some()
    }

    /// Passes the first of some `leads`, an optional sign if `is_signed`, and digits, if digits follow.
    fn pass_digits(&mut self, leads: &[char], is_signed: bool) {
        let Some(mut rest) = self.0.strip_prefix(leads) else {
            return;
        };
        if is_signed {
            rest = rest.strip_prefix(['+', '-']).unwrap_or(rest);
        }
        if rest.starts_with(|next: char| next.is_ascii_digit()) {
            self.0 = rest.trim_start_matches(|next: char| next.is_ascii_digit());
        }
    }

    fn dimension(&mut self) -> Result<Length, Unread> {
        let whole = self.0;
        self.0 = whole.strip_prefix(['+', '-']).unwrap_or(whole);
        self.take_while(|next| next.is_ascii_digit());
        self.pass_digits(&['.'], false);
        self.pass_digits(&['e', 'E'], true);
        let digits = &whole[..whole.len() - self.0.len()];
        let number: f64 = digits.parse().map_err(|_| Unread::Invalid)?;
        let name = self.take_while(|next| next.is_ascii_alphabetic() || next == '%');
        let (unit, multiple) = Unit::named(&name.to_ascii_lowercase())?;
        Ok(Length::of(unit, number * multiple))
    }

    fn bracket(&mut self, depth: usize) -> Option<Length> {
        let name = self.take_while(|next| next.is_ascii_alphabetic());
        let is_sum = name.eq_ignore_ascii_case("calc") || name.is_empty() && depth > 0;
        if !is_sum || depth > DEEPEST_SUM || !self.passes('(') {
            return None;
        }
        let mut sum = self.product(depth)?;
        loop {
            // A sign that is not set apart belongs to a number.
            let rest = self
                .0
                .strip_prefix(char::is_whitespace)
                .map(str::trim_start);
            let sign = match rest.and_then(|rest| rest.get(..2)) {
                Some("+ ") if self.passes('+') => 1.0,
                Some("- ") if self.passes('-') => -1.0,
                _ => break,
            };
            let term = self.product(depth)?;
            // Browsers differ on whether a number can be added to a length.
            if !sum.is_zero() && !term.is_zero() && sum.is_bare() != term.is_bare() {
                return None;
            }
            sum = sum.plus(term.times(sign));
        }
        self.0 = self.0.trim_start().strip_prefix(')')?;
        Some(sum)
    }

    fn product(&mut self, depth: usize) -> Option<Length> {
        let mut product = self.factor(depth)?;
        loop {
            if self.passes('*') {
                let factor = self.factor(depth)?;
                product = match factor.only_in(Unit::Number) {
                    Some(number) => product.times(number),
                    None => factor.times(product.only_in(Unit::Number)?),
                };
            } else if self.passes('/') {
                product = product.times(self.factor(depth)?.only_in(Unit::Number)?.recip());
            } else {
                return Some(product);
            }
        }
    }

    fn factor(&mut self, depth: usize) -> Option<Length> {
        if self
            .0
            .starts_with(|next: char| next == '(' || next.is_ascii_alphabetic())
        {
            self.bracket(depth + 1)
        } else {
            self.dimension().ok()
        }
    }
}

/// What relative lengths are of, as far as that is known.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Basis {
    pub(super) viewport: Option<Size>,
    pub(super) font_size: Option<f64>,
    pub(super) root_font_size: Option<f64>,
    /// The x-height of the font, in ems.
    pub(super) x_height: Option<f64>,
    /// The size of the page in pixels.
    pub(super) window: Option<Size>,
}

impl Basis {
    pub(super) fn of_viewport(viewport: Option<Size>) -> Self {
        Self {
            viewport,
            ..Self::default()
        }
    }

    /// The length that a text stands for, unless it is not a length or depends on what is not known.
    pub(super) fn length(self, text: &str, axis: Axis) -> Option<f64> {
        self.resolve(Length::read(text).ok()?, axis)
    }

    pub(super) fn resolve(self, length: Length, axis: Axis) -> Option<f64> {
        let mut sum = 0.0;
        for (unit, multiple) in length.terms() {
            sum += match unit {
                Unit::Number | Unit::Pixel => multiple,
                Unit::Percent => multiple * self.whole(axis)? / 100.0,
                Unit::Em => multiple * self.font_size?,
                Unit::Ex => multiple * self.x_height? * self.font_size?,
                Unit::RootEm => multiple * self.root_font_size?,
                Unit::WindowWidth => multiple * self.window?.width,
                Unit::WindowHeight => multiple * self.window?.height,
                Unit::WindowLeast => multiple * self.window?.min_side(),
                Unit::WindowMost => multiple * self.window?.max_side(),
            };
        }
        Some(sum)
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

/// Whether browsers may take a text for a length. An attribute that is none has its default.
pub(super) fn may_be_valid(text: &str) -> bool {
    Length::read(text) != Err(Unread::Invalid)
}

/// A number, or a percentage of one.
pub(super) fn share(text: &str) -> Option<f64> {
    let length = Length::read(text).ok()?;
    let of_hundred = || Some(length.only_in(Unit::Percent)? / 100.0);
    length.only_in(Unit::Number).or_else(of_hundred)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lengths_are_read_as_css_has_them() {
        let basis = Basis {
            font_size: Some(10.0),
            root_font_size: Some(16.0),
            window: Some(Size::new(400.0, 300.0)),
            ..Basis::of_viewport(Some(Size::new(200.0, 50.0)))
        };
        for (text, pixels) in [
            ("-.5e1", -5.0),
            ("3PX", 3.0),
            ("2em", 20.0),
            ("1e1em", 100.0),
            ("2rem", 32.0),
            ("10vmin", 30.0),
            ("calc(50% - 10px)", 90.0),
            ("CALC( 2*(1em + calc(1in / 4)) - -1px )", 69.0),
        ] {
            assert_eq!(basis.length(text, Axis::Across), Some(pixels), "{text}");
        }
    }

    #[test]
    fn what_browsers_drop_is_told_from_what_is_not_known() {
        for text in ["50.", "", "5 px", "1e", "2foo", "1,5", "é"] {
            assert_eq!(Length::read(text), Err(Unread::Invalid), "{text}");
        }
        for text in [
            "2ch",
            "min(1px, 2%)",
            "var(--r)",
            "calc(1px+2px)",
            "calc(1px/0)",
        ] {
            assert_eq!(Length::read(text), Err(Unread::Unknown), "{text}");
        }
    }
}
