//! Which character each icon is.

use std::collections::{BTreeMap, HashSet};

use serde_json::{Map, Value};

use crate::base::error::{Error, Result};

/// The code point of each name that has ever had one.
///
/// A name keeps its entry when its icon is removed, so that its code point is not given to another.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CodePoints(BTreeMap<String, char>);

impl CodePoints {
    /// Reads a JSON object from names to numbers, as fantasticon writes it.
    pub fn from_json(input: &[u8]) -> Result<Self> {
        let entries: Map<String, Value> = serde_json::from_slice(input).map_err(|error| {
            Error::Malformed(format!(
                "not a JSON object from names to code points: {error}"
            ))
        })?;
        let mut codes = BTreeMap::new();
        for (name, value) in entries {
            let number = value.as_u64().and_then(|number| u32::try_from(number).ok());
            // A character map ends with U+FFFF, which therefore cannot have a glyph.
            let Some(code) = number
                .and_then(char::from_u32)
                .filter(|&code| code != '\0' && code != '\u{ffff}')
            else {
                return Err(Error::Malformed(format!(
                    "the code point of {name:?} must be the number of a character, not {value}"
                )));
            };
            codes.insert(name, code);
        }
        Ok(Self(codes))
    }

    /// The same object, in the order of the code points, so that a new name is one new line at its end.
    pub fn to_json(&self) -> String {
        let mut entries: Vec<_> = self.0.iter().collect();
        entries.sort_by_key(|&(_, code)| code);
        let object: Value = entries
            .into_iter()
            .map(|(name, &code)| (name.as_str(), u32::from(code)))
            .collect();
        format!("{object:#}\n")
    }

    /// The character that stands for a name.
    pub fn get(&self, name: &str) -> Option<char> {
        self.0.get(name).copied()
    }

    /// The code point of each name. Those that have none get the lowest free ones for private use.
    pub(super) fn assign<'a>(&mut self, names: impl Iterator<Item = &'a str>) -> Result<Vec<char>> {
        let taken: HashSet<char> = self.0.values().copied().collect();
        let private = ('\u{e000}'..='\u{f8ff}')
            .chain('\u{f0000}'..='\u{ffffd}')
            .chain('\u{100000}'..='\u{10fffd}');
        let mut free = private.filter(|code| !taken.contains(code));
        let mut codes = Vec::new();
        for name in names {
            let Some(code) = self.get(name).or_else(|| free.next()) else {
                return Err(Error::Unsupported(format!(
                    "no code point for private use is left for {name:?}"
                )));
            };
            self.0.insert(name.to_owned(), code);
            codes.push(code);
        }
        Ok(codes)
    }
}
