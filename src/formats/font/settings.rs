//! The settings that only fonts have.

/// The kind of file that a font is written as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Container {
    /// A plain font, `.ttf`.
    Single,
    /// A collection, `.ttc`.
    Collection,
    /// WOFF.
    Woff,
    /// WOFF2.
    Woff2,
}

impl Container {
    /// The container that a font file is in.
    pub(crate) fn of(file: &[u8]) -> Self {
        match file.get(..4) {
            Some(b"ttcf") => Self::Collection,
            Some(b"wOFF") => Self::Woff,
            Some(b"wOF2") => Self::Woff2,
            _ => Self::Single,
        }
    }
}

/// The version of the `post` table.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum PostFormat {
    /// Version 2, with the glyphs' names, if the font has names and they fit.
    #[default]
    Names,
    /// Version 3, with no names.
    NoNames,
}

/// The kind of outlines that a refitted font gets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum OutlineFormat {
    /// Quadratics in a `glyf` table.
    #[default]
    TrueType,
    /// Cubics in a `CFF ` table, with points at their extremes.
    Cff,
}

/// How to write a font. Start from [`Settings::default`] and chain the setters.
#[derive(Clone, Copy, Debug, Default)]
pub struct Settings {
    pub(crate) container: Option<Container>,
    pub(crate) face_index: Option<u32>,
    pub(crate) post_format: PostFormat,
    pub(crate) keep_direction: bool,
    pub(crate) keep_points: bool,
    pub(crate) no_components: bool,
    pub(crate) hints: bool,
    pub(crate) outline_format: OutlineFormat,
}

impl Settings {
    /// The default is a collection for a whole collection, and otherwise a plain font.
    #[must_use]
    pub fn with_container(self, container: Container) -> Self {
        Self {
            container: Some(container),
            ..self
        }
    }

    /// Takes one face of a collection, counted from 0. The default is all of them.
    #[must_use]
    pub fn with_face_index(self, index: u32) -> Self {
        Self {
            face_index: Some(index),
            ..self
        }
    }

    /// The default is [`PostFormat::Names`].
    #[must_use]
    pub fn with_post_format(self, post_format: PostFormat) -> Self {
        Self {
            post_format,
            ..self
        }
    }

    /// Whether contours keep their direction. The default is to reverse them between CFF and TrueType,
    /// which wind opposite ways.
    #[must_use]
    pub fn with_keep_direction(self, keep_direction: bool) -> Self {
        Self {
            keep_direction,
            ..self
        }
    }

    /// Whether a CFF glyph that is other glyphs, moved, becomes a composite. The default is that it does.
    #[must_use]
    pub fn with_components(self, components: bool) -> Self {
        Self {
            no_components: !components,
            ..self
        }
    }

    /// The outlines that [`simplify`](crate::font::simplify) writes. The default is
    /// [`OutlineFormat::TrueType`], which is all that [`convert`](crate::font::convert) writes.
    #[must_use]
    pub fn with_outline_format(self, outline_format: OutlineFormat) -> Self {
        Self {
            outline_format,
            ..self
        }
    }

    /// Whether the hints of a CFF font become TrueType instructions, so that small text looks as it did.
    /// The default is to leave them out. Outlines that are written as CFF never get hints.
    #[must_use]
    pub fn with_hints(self, hints: bool) -> Self {
        Self { hints, ..self }
    }

    /// A hinter that runs afterwards does better on whole glyphs than on their components.
    pub(crate) fn makes_composites(&self) -> bool {
        !self.no_components && !self.keep_points
    }

    /// Whether every on-curve point of the source stays explicit and every glyph is stored in full, for
    /// hinting afterwards. The default is to leave out the points that are not needed.
    #[must_use]
    pub fn with_keep_points(self, keep_points: bool) -> Self {
        Self {
            keep_points,
            ..self
        }
    }
}
