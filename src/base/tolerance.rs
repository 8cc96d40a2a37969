//! How far an outline may move.

use std::fmt;
use std::str::FromStr;

use crate::base::error::{Error, Result};

/// The greatest Fréchet distance allowed between a source and what is written for it.
///
/// It is always finite and positive. The default is 0.1 %.
///
/// ```
/// use bezfit::Tolerance;
///
/// assert_eq!("0.5".parse::<Tolerance>()?.resolve(200.0), 0.5);
/// assert_eq!("1%".parse::<Tolerance>()?.resolve(200.0), 2.0);
/// assert!(Tolerance::absolute(0.0).is_err());
/// # Ok::<(), bezfit::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tolerance {
    value: f64,
    is_percent: bool,
    is_auto: bool,
}

impl Tolerance {
    /// A distance in the root `viewBox`'s units, in font units or in data units.
    pub fn absolute(distance: f64) -> Result<Self> {
        Self::new(distance, false)
    }

    /// A percentage of the drawing's larger side, or of the em.
    pub fn percent(percent: f64) -> Result<Self> {
        Self::new(percent, true)
    }

    /// A tolerance that a refit picks from the noise of each drawing: about two pixels for a staircase or
    /// a trace. For anything else it is as if none were given. It is written `auto`.
    pub fn auto() -> Self {
        Self {
            is_auto: true,
            ..Self::default()
        }
    }

    pub(crate) fn is_auto(self) -> bool {
        self.is_auto
    }

    /// The distance that this stands for in a drawing whose larger side is `side`.
    ///
    /// A drawing with no extent counts as one unit across.
    pub fn resolve(self, side: f64) -> f64 {
        match self.is_percent {
            true if side.is_normal() => self.value * side.abs() / 100.0,
            true => self.value / 100.0,
            false => self.value,
        }
    }

    fn new(value: f64, is_percent: bool) -> Result<Self> {
        // Squares of distances have to stay inside the range of an f64.
        if (1e-100..=1e100).contains(&value) {
            Ok(Self {
                value,
                is_percent,
                is_auto: false,
            })
        } else {
            Err(Error::Argument(format!(
                "a tolerance must be a positive number, from 1e-100 to 1e100, not {value:?}"
            )))
        }
    }
}

impl Default for Tolerance {
    fn default() -> Self {
        Self {
            value: 0.1,
            is_percent: true,
            is_auto: false,
        }
    }
}

impl FromStr for Tolerance {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text.trim() == "auto" {
            return Ok(Self::auto());
        }
        let percent = text.trim().strip_suffix('%');
        let value = percent.unwrap_or(text).trim().parse().map_err(|_| {
            Error::Argument(format!(
                "{text:?} is not a tolerance; give a distance such as 0.5, a share such as 0.1%, or auto"
            ))
        })?;
        Self::new(value, percent.is_some())
    }
}

impl fmt::Display for Tolerance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_auto {
            return f.write_str("auto");
        }
        write!(
            f,
            "{}{}",
            self.value,
            if self.is_percent { "%" } else { "" }
        )
    }
}
