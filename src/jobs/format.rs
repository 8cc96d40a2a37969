//! The formats of files, and how they are told from names and content.

#[cfg(feature = "job")]
use crate::formats::{flat::CurveFormat, font::settings::Container};

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];

/// The kinds of file that outlines are read from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileKind {
    /// SVG, plain or compressed.
    Svg,
    /// A font or a collection, plain or as WOFF or WOFF2.
    Font,
    /// JSON.
    Json,
}

impl FileKind {
    /// Tells the kind from the first few hundred bytes of a file.
    pub fn of(bytes: &[u8]) -> Option<Self> {
        if let Some(b"\0\x01\0\0" | b"OTTO" | b"true" | b"ttcf" | b"wOFF" | b"wOF2") =
            bytes.get(..4)
        {
            return Some(Self::Font);
        }
        if is_gzip(bytes) {
            return Some(Self::Svg);
        }
        // Text may start with a byte order mark, and in UTF-16 every other byte of it is zero.
        let is_padding = |byte: u8| {
            byte.is_ascii_whitespace() || matches!(byte, 0 | 0xef | 0xbb | 0xbf | 0xfe | 0xff)
        };
        match bytes.iter().find(|&&byte| !is_padding(byte))? {
            b'<' => Some(Self::Svg),
            b'{' | b'[' => Some(Self::Json),
            _ => None,
        }
    }
}

pub(super) fn is_gzip(bytes: &[u8]) -> bool {
    bytes.starts_with(&GZIP_MAGIC)
}

/// A format that a job can write.
#[cfg(feature = "job")]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A TrueType font.
    Ttf,
    /// A font with the CFF outlines that refitting gives. A conversion is TrueType, under any name.
    Otf,
    /// A collection of TrueType fonts.
    Ttc,
    /// A TrueType font in WOFF.
    Woff,
    /// A TrueType font in WOFF2.
    Woff2,
    /// SVG.
    Svg,
    /// SVG compressed with gzip.
    Svgz,
    /// An SWF movie of one frame.
    Swf,
    /// Curves as JSON.
    Json,
}

#[cfg(feature = "job")]
impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::Ttf,
        Self::Otf,
        Self::Ttc,
        Self::Woff,
        Self::Woff2,
        Self::Svg,
        Self::Svgz,
        Self::Swf,
        Self::Json,
    ];

    /// The format that a file name's extension stands for, in either case. `otc` gives
    /// [`Self::Ttc`].
    pub fn of_extension(extension: &str) -> Option<Self> {
        match extension.to_ascii_lowercase().as_str() {
            "otc" => Some(Self::Ttc),
            other => Self::ALL
                .iter()
                .copied()
                .find(|format| format.extension() == other),
        }
    }

    /// The format that keeps the kind of an SVG file or a font, from its first few hundred bytes.
    /// Any plain font gives [`Self::Ttf`].
    pub fn of_content(bytes: &[u8]) -> Option<Self> {
        match FileKind::of(bytes)? {
            FileKind::Svg if is_gzip(bytes) => Some(Self::Svgz),
            FileKind::Svg => Some(Self::Svg),
            FileKind::Font => Some(match Container::of(bytes) {
                Container::Single => Self::Ttf,
                Container::Collection => Self::Ttc,
                Container::Woff => Self::Woff,
                Container::Woff2 => Self::Woff2,
            }),
            FileKind::Json => None,
        }
    }

    /// The usual extension, with no dot. It is also the format's name.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Ttf => "ttf",
            Self::Otf => "otf",
            Self::Ttc => "ttc",
            Self::Woff => "woff",
            Self::Woff2 => "woff2",
            Self::Svg => "svg",
            Self::Svgz => "svgz",
            Self::Swf => "swf",
            Self::Json => "json",
        }
    }

    /// Whether this is a format for fonts.
    pub fn is_font(self) -> bool {
        self.container().is_some()
    }

    /// Whether this is SVG, plain or compressed.
    pub fn is_svg(self) -> bool {
        matches!(self, Self::Svg | Self::Svgz)
    }

    /// Whether an input of the format `input` can be written as this one.
    pub fn suits(self, input: Self) -> bool {
        if input.is_font() {
            self != Self::Swf
        } else {
            !self.is_font()
        }
    }

    pub(super) fn container(self) -> Option<Container> {
        match self {
            Self::Ttf | Self::Otf => Some(Container::Single),
            Self::Ttc => Some(Container::Collection),
            Self::Woff => Some(Container::Woff),
            Self::Woff2 => Some(Container::Woff2),
            _ => None,
        }
    }

    pub(super) fn curves(self) -> Option<CurveFormat> {
        match self {
            Self::Svg | Self::Svgz => Some(CurveFormat::Svg),
            Self::Json => Some(CurveFormat::Json),
            _ => None,
        }
    }
}
