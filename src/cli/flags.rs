//! The settings of a command's options as flags.

use clap::builder::{PossibleValue, PossibleValuesParser};
use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};

use crate::jobs::options::setting::{CommandOptions, Setting, Takes, Word};

/// Options that were filled from the command line.
#[derive(Debug)]
pub(crate) struct Flags<T>(pub(crate) T);

impl<T: CommandOptions> Args for Flags<T> {
    fn augment_args(command: Command) -> Command {
        command.args(T::settings().into_iter().map(flag))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<T: CommandOptions> FromArgMatches for Flags<T> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut flags = Self(T::default());
        flags.update_from_arg_matches(matches)?;
        Ok(flags)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        for Setting { spelling, set } in T::settings() {
            let texts: Vec<&str> = match spelling.takes {
                Takes::Nothing => vec![""; usize::from(matches.get_flag(spelling.name))],
                _ => matches
                    .get_many(spelling.name)
                    .unwrap_or_default()
                    .map(String::as_str)
                    .collect(),
            };
            for text in texts {
                set(&mut self.0, text)
                    .map_err(|cause| clap::Error::raw(ErrorKind::InvalidValue, cause))?;
            }
        }
        Ok(())
    }
}

fn flag<T: CommandOptions>(Setting { spelling, set }: Setting<T>) -> Arg {
    let flag = Arg::new(spelling.name)
        .long(spelling.name)
        .short(spelling.letter)
        .visible_aliases(spelling.aliases.iter().take(1))
        .aliases(spelling.aliases.iter().skip(1))
        .conflicts_with_all(spelling.excludes)
        .help(spelling.help)
        .help_heading(spelling.heading);
    if spelling.takes == Takes::Nothing {
        return flag.action(ArgAction::SetTrue);
    }
    // Each value is tried at once, so that the parser can name the flag in its message.
    let checked = move |text: &str| set(&mut T::default(), text).map(|()| text.to_owned());
    let flag = flag
        .value_name(spelling.placeholder)
        .allow_negative_numbers(true)
        .value_parser(checked);
    match spelling.takes {
        Takes::OneOf(words) => {
            flag.value_parser(PossibleValuesParser::new(words.into_iter().map(possible)))
        }
        Takes::Repeats => flag.action(ArgAction::Append),
        Takes::List => flag.action(ArgAction::Append).value_delimiter(','),
        Takes::Nothing | Takes::Value => flag,
    }
}

fn possible(word: Word) -> PossibleValue {
    let value = PossibleValue::new(word.name).aliases(word.alias);
    if word.help.is_empty() {
        value
    } else {
        value.help(word.help)
    }
}
