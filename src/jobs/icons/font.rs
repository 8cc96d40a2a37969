//! Icons, gathered into a font.

use std::collections::HashMap;

use crate::base::effort::Effort;
use crate::base::error::{Error, Result};
use crate::formats::font::fresh::{self, Character, Measures};
use crate::formats::font::settings::Container;
use crate::jobs::icons::class::class_suffix;
use crate::jobs::icons::code_points::CodePoints;
use crate::jobs::icons::family::Family;
use crate::jobs::icons::icon::Icon;

/// Icons with their code points. The order in which they were given does not matter.
#[derive(Clone, Debug)]
pub struct IconFont {
    pub(super) family: Family,
    /// In the order of their code points.
    pub(super) icons: Vec<(char, Icon)>,
    code_points: CodePoints,
}

impl IconFont {
    /// Gathers icons that were drawn for one family. Names that `code_points` lacks get new ones.
    pub fn new(mut icons: Vec<Icon>, mut code_points: CodePoints) -> Result<Self> {
        let Some(family) = icons.first().map(|icon| icon.family.clone()) else {
            return Err(Error::Argument("a font needs at least one icon".into()));
        };
        if icons.iter().any(|icon| icon.family != family) {
            return Err(Error::Argument(
                "the icons of a font must all be drawn for the same family".into(),
            ));
        }
        icons.sort_by(|a, b| a.name.cmp(&b.name));
        let mut classes = HashMap::new();
        for icon in &icons {
            if let Some(other) = classes.insert(class_suffix(&icon.name), &icon.name) {
                return Err(Error::Argument(format!(
                    "the icons {other:?} and {:?} would share a name",
                    icon.name
                )));
            }
        }

        let codes = code_points.assign(icons.iter().map(|icon| icon.name.as_str()))?;
        let mut icons: Vec<(char, Icon)> = codes.into_iter().zip(icons).collect();
        icons.sort_by_key(|&(code, _)| code);
        if let Some([(code, first), (_, second)]) =
            icons.windows(2).find(|pair| pair[0].0 == pair[1].0)
        {
            return Err(Error::Argument(format!(
                "the icons {:?} and {:?} both have the code point {}",
                first.name,
                second.name,
                u32::from(*code)
            )));
        }
        Ok(Self {
            family,
            icons,
            code_points,
        })
    }

    /// The code points that were given, and those of the new icons. Keep them for the next build.
    pub fn code_points(&self) -> &CodePoints {
        &self.code_points
    }

    /// The font file. [`Effort::Fast`] compresses WOFF2 less.
    pub fn write(&self, container: Container, effort: Effort) -> Result<Vec<u8>> {
        let measures = Measures {
            family: &self.family.name,
            units_per_em: self.family.units_per_em,
            descent: self.family.descent,
        };
        let characters: Vec<Character<'_>> = self
            .icons
            .iter()
            .map(|(code, icon)| Character {
                code: *code,
                name: &icon.name,
                advance: icon.advance,
                splines: &icon.splines,
            })
            .collect();
        fresh::write(&measures, &characters, container, effort)
    }
}
