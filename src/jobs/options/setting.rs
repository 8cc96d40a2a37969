//! One option of a command: how it is spelt, what it takes, and what it does.

use std::fmt::Display;
use std::num::{IntErrorKind, ParseIntError};
use std::str::FromStr;
use std::sync::Arc;

/// A type that holds options, and lists them.
pub(crate) trait CommandOptions: Default + 'static {
    fn settings() -> Vec<Setting<Self>>;
}

/// Takes in the text of one value, or says what is wrong with it.
pub(crate) type Setter<T> = Arc<dyn Fn(&mut T, &str) -> Result<(), String> + Send + Sync>;

pub(crate) struct Setting<T> {
    pub(crate) spelling: Spelling,
    pub(crate) set: Setter<T>,
}

/// All of a setting but its effect.
#[derive(Default)]
#[cfg_attr(
    not(feature = "cli"),
    allow(dead_code, reason = "only the command has help")
)]
pub(crate) struct Spelling {
    /// With hyphens between its words.
    pub(crate) name: &'static str,
    /// The help shows the first of these.
    pub(crate) aliases: &'static [&'static str],
    pub(crate) letter: Option<char>,
    pub(crate) takes: Takes,
    /// What the help calls its value.
    pub(crate) placeholder: &'static str,
    pub(crate) help: &'static str,
    pub(crate) heading: Option<&'static str>,
    /// The settings that cannot be given with it.
    pub(crate) excludes: &'static [&'static str],
}

#[derive(Default, PartialEq)]
pub(crate) enum Takes {
    /// It is a switch.
    #[default]
    Nothing,
    Value,
    OneOf(Vec<Word>),
    /// One value each time that it is given.
    Repeats,
    /// Values that are set apart by commas.
    List,
}

/// One of the values that a setting takes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Word {
    pub(crate) name: &'static str,
    pub(crate) alias: Option<&'static str>,
    /// It may be empty.
    pub(crate) help: &'static str,
}

impl Word {
    pub(super) fn new(name: &'static str, help: &'static str) -> Self {
        Self {
            name,
            alias: None,
            help,
        }
    }

    pub(crate) fn is(self, text: &str) -> bool {
        self.name == text || self.alias == Some(text)
    }
}

impl<T: 'static> Setting<T> {
    pub(super) fn switch(name: &'static str, turn_on: fn(&mut T)) -> Self {
        Self {
            spelling: Spelling {
                name,
                ..Spelling::default()
            },
            set: Arc::new(move |options, _| {
                turn_on(options);
                Ok(())
            }),
        }
    }

    /// A setting whose text `parse` reads, and whose value `store` keeps.
    pub(super) fn value<V: 'static, E: Display + 'static>(
        name: &'static str,
        placeholder: &'static str,
        parse: fn(&str) -> Result<V, E>,
        store: fn(&mut T, V),
    ) -> Self {
        Self {
            spelling: Spelling {
                name,
                placeholder,
                takes: Takes::Value,
                ..Spelling::default()
            },
            set: Arc::new(move |options, text| {
                store(options, parse(text).map_err(|error| error.to_string())?);
                Ok(())
            }),
        }
    }

    /// A setting that takes one of some words, each of which stands for a value.
    pub(super) fn one_of<V: Copy + Send + Sync + 'static>(
        name: &'static str,
        placeholder: &'static str,
        choices: Vec<(Word, V)>,
        store: fn(&mut T, V),
    ) -> Self {
        let words = choices.iter().map(|&(word, _)| word).collect();
        Self {
            spelling: Spelling {
                name,
                placeholder,
                takes: Takes::OneOf(words),
                ..Spelling::default()
            },
            set: Arc::new(move |options, text| {
                let chosen = choices.iter().find(|(word, _)| word.is(text));
                store(
                    options,
                    chosen.ok_or("it is not one of the possible values")?.1,
                );
                Ok(())
            }),
        }
    }

    /// The same setting, for a type that has these options as a part.
    pub(super) fn within<U: 'static>(self, part: fn(&mut U) -> &mut T) -> Setting<U> {
        Setting {
            spelling: self.spelling,
            set: Arc::new(move |whole, text| (self.set)(part(whole), text)),
        }
    }

    pub(super) fn help(mut self, help: &'static str) -> Self {
        self.spelling.help = help;
        self
    }

    pub(super) fn heading(mut self, heading: &'static str) -> Self {
        self.spelling.heading = Some(heading);
        self
    }

    pub(super) fn letter(mut self, letter: char) -> Self {
        self.spelling.letter = Some(letter);
        self
    }

    pub(super) fn aliases(mut self, aliases: &'static [&'static str]) -> Self {
        self.spelling.aliases = aliases;
        self
    }

    pub(super) fn excludes(mut self, names: &'static [&'static str]) -> Self {
        self.spelling.excludes = names;
        self
    }

    pub(super) fn takes(mut self, takes: Takes) -> Self {
        self.spelling.takes = takes;
        self
    }
}

/// Parses one of the `NonZero` types.
pub(super) fn count<T: FromStr<Err = ParseIntError>>(text: &str) -> Result<T, String> {
    text.parse()
        .map_err(|error: ParseIntError| match error.kind() {
            IntErrorKind::PosOverflow => error.to_string(),
            _ => "it must be a whole number, from 1 up".to_owned(),
        })
}

/// Changes a value by one of its setters, which take it whole.
pub(super) fn update<T: Default>(value: &mut T, change: impl FnOnce(T) -> T) {
    *value = change(std::mem::take(value));
}
