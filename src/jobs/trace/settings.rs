//! What a trace is to be like.

use crate::base::error::{Error, Result};
use crate::edges::drawing::Layering;
use crate::edges::inks::Colouring;
use crate::edges::palette::MOST_COLOURS;
use crate::edges::raster::premultiplied;

/// Settings for tracing an image. Start from [`Settings::default`] and chain the setters.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Settings {
    pub(super) layering: Layering,
    pub(super) levels: bool,
}

impl Settings {
    /// Paints with at most so many of the image's colours, from 1 to 64. A background counts, and
    /// transparency does not. The default is all that it has. This replaces a palette.
    pub fn with_colors(mut self, count: usize) -> Result<Self> {
        check_count(count)?;
        self.layering.colouring = Colouring::AtMost(count);
        Ok(self)
    }

    /// Paints each of the image's colours as the nearest of these, which are written as in CSS, such as
    /// `#e63946` or `white`. This replaces a number of colours.
    pub fn with_palette(mut self, colors: &[&str]) -> Result<Self> {
        check_count(colors.len())?;
        let pixel = |text: &&str| {
            let colour = color::parse_color(text.trim()).map_err(|_| {
                Error::Argument(format!(
                    "{text:?} is not a colour; give one such as #e63946 or white"
                ))
            })?;
            Ok(premultiplied(
                colour
                    .to_alpha_color::<color::Srgb>()
                    .to_rgba8()
                    .to_u8_array(),
            ))
        };
        self.layering.colouring =
            Colouring::Given(colors.iter().map(pixel).collect::<Result<_>>()?);
        Ok(self)
    }

    #[cfg(feature = "call")]
    pub(crate) fn take_colours_of(&mut self, other: Self) {
        self.layering.colouring = other.layering.colouring;
    }

    /// Whether to paint an opaque background. Without it, the holes that showed it are open. The default is to.
    #[must_use]
    pub fn with_background(mut self, background: bool) -> Self {
        self.layering.drops_background = !background;
        self
    }

    /// Whether shapes share their borders exactly, and none overlaps another. The default is to stack
    /// them, so that no seam shows.
    #[must_use]
    pub fn with_cutout(mut self, cutout: bool) -> Self {
        self.layering.is_cutout = cutout;
        self
    }

    /// Whether to turn a crooked drawing upright by its own lines. The default is not to.
    #[must_use]
    pub fn with_level(self, levels: bool) -> Self {
        Self { levels, ..self }
    }
}

fn check_count(count: usize) -> Result<()> {
    if (1..=MOST_COLOURS).contains(&count) {
        return Ok(());
    }
    Err(Error::Argument(format!(
        "a palette must have from 1 to {MOST_COLOURS} colours, not {count}"
    )))
}
