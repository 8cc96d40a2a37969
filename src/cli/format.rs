//! Output formats, and how they are told from names and content.

use std::path::Path;

use bezfit::{CurveFormat, FileKind, font::Container};
use clap::ValueEnum;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    Ttf,
    Ttc,
    Woff,
    Woff2,
    Svg,
    Svgz,
    Swf,
    Json,
}

impl Format {
    /// The format that a file's extension stands for. CFF's extensions give their TrueType counterparts.
    pub(crate) fn of_path(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "otf" => Some(Self::Ttf),
            "otc" => Some(Self::Ttc),
            extension => Self::from_str(extension, false).ok(),
        }
    }

    /// The format that keeps an input's kind of file.
    pub(crate) fn of_content(bytes: &[u8]) -> Option<Self> {
        match (FileKind::of(bytes)?, bytes) {
            (FileKind::Svg, [0x1f, 0x8b, ..]) => Some(Self::Svgz),
            (FileKind::Svg, _) => Some(Self::Svg),
            (FileKind::Font, [b't', b't', ..]) => Some(Self::Ttc),
            (FileKind::Font, [b'w', _, _, b'F', ..]) => Some(Self::Woff),
            (FileKind::Font, [b'w', ..]) => Some(Self::Woff2),
            (FileKind::Font, _) => Some(Self::Ttf),
            _ => None,
        }
    }

    pub(crate) fn extension(self) -> String {
        self.to_possible_value()
            .map(|value| value.get_name().to_owned())
            .unwrap_or_default()
    }

    pub(crate) fn container(self) -> Option<Container> {
        match self {
            Self::Ttf => Some(Container::Single),
            Self::Ttc => Some(Container::Collection),
            Self::Woff => Some(Container::Woff),
            Self::Woff2 => Some(Container::Woff2),
            _ => None,
        }
    }

    pub(crate) fn curves(self) -> Option<CurveFormat> {
        match self {
            Self::Svg | Self::Svgz => Some(CurveFormat::Svg),
            Self::Json => Some(CurveFormat::Json),
            _ => None,
        }
    }

    pub(crate) fn is_font(self) -> bool {
        self.container().is_some()
    }

    pub(crate) fn is_svg(self) -> bool {
        matches!(self, Self::Svg | Self::Svgz)
    }

    /// Whether an input of the format `input` can be written as this one.
    pub(crate) fn suits(self, input: Self) -> bool {
        if input.is_font() {
            self != Self::Swf
        } else {
            !self.is_font()
        }
    }
}
