//! Bounds on size and work, far above what real files need.

use std::fmt;

/// A bound on what one input may ask for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// Bytes in a file, before or after decompression.
    FileBytes,
    /// Depth of elements, counted through `use` and other references.
    Nesting,
    /// Nodes in an XML document.
    Nodes,
    /// Bytes that XML entities expand to.
    EntityBytes,
    /// Comparisons of names that looking up XML entities and namespaces would take.
    Lookups,
    /// Elements drawn, with each instance counted.
    Instances,
    /// Bytes of attributes and styles, with each instance counted.
    InstanceBytes,
    /// Steps to match style rules to elements.
    StyleMatches,
    /// Charstring bytes run for each byte of a font's outline table.
    CharstringWork,
    /// Segments in an SVG file.
    Segments,
    /// Samples taken of one contour, or of all those in an SVG file.
    Samples,
    /// The largest coordinate, in tolerances.
    Range,
    /// Pixels in an image.
    Pixels,
}

impl Limit {
    /// The greatest value allowed.
    pub const fn most(self) -> u64 {
        match self {
            Self::FileBytes | Self::InstanceBytes => 128 << 20,
            Self::Nesting => 256,
            Self::Nodes | Self::Instances => 1_000_000,
            Self::EntityBytes => 16 << 20,
            Self::Lookups => 300_000_000,
            Self::StyleMatches => 100_000_000,
            Self::CharstringWork => 200,
            Self::Segments => 2_000_000,
            Self::Samples => 6_000_000,
            Self::Range => 10_000_000_000,
            Self::Pixels => 64_000_000,
        }
    }

    /// Fails if `amount` is over the limit, or is not a number.
    pub(crate) fn check(self, amount: f64) -> Result<(), Self> {
        if amount <= self.most() as f64 {
            Ok(())
        } else {
            Err(self)
        }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let most = self.most();
        match self {
            Self::FileBytes => write!(f, "{} MiB in a file, also after decompression", most >> 20),
            Self::Nesting => write!(f, "{most} levels of nesting"),
            Self::Nodes => write!(f, "{most} XML nodes"),
            Self::EntityBytes => write!(f, "{} MiB of entity expansion", most >> 20),
            Self::Lookups => write!(
                f,
                "{most} comparisons to look up XML entities and namespaces"
            ),
            Self::Instances => write!(f, "{most} instances of elements, counted through `use`"),
            Self::InstanceBytes => write!(
                f,
                "{} MiB of attributes and styles, counted through `use`",
                most >> 20
            ),
            Self::StyleMatches => write!(f, "{most} steps to match style rules to elements"),
            Self::CharstringWork => write!(f, "{most} charstring bytes run for each byte stored"),
            Self::Segments => write!(f, "{most} segments"),
            Self::Pixels => write!(f, "{most} pixels in an image; scale it down first"),
            Self::Samples => write!(f, "{most} samples; try a larger tolerance"),
            Self::Range => write!(
                f,
                "{most} tolerances in a coordinate; try a larger tolerance"
            ),
        }
    }
}
