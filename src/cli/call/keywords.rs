//! A call's keywords, spelt as a command line and parsed as one.

use clap::{Arg, ArgAction, ArgMatches, Command, CommandFactory, FromArgMatches};
use serde_json::{Map, Value};

use crate::cli::call::reply::Refusal;
use crate::cli::commands::Cli;

/// These flags are about files and the console, which a call has none of.
const COMMAND_LINE_ONLY: [&str; 10] = [
    "check",
    "dry-run",
    "exclude",
    "help",
    "in-place",
    "json",
    "output",
    "overwrite",
    "quiet",
    "verbose",
];

/// The options of a call, under the names of their flags. Those that are null are left out.
pub(super) struct Keywords(Vec<Keyword>);

struct Keyword {
    /// As the caller spelt it.
    name: String,
    flag: String,
    value: Value,
}

impl Keywords {
    /// Reads a JSON object, whose keys may be in snake case or in camel case.
    pub(super) fn from_json(json: &str) -> Result<Self, Refusal> {
        let object: Map<String, Value> = serde_json::from_str(json)
            .map_err(|_| Refusal::misuse("the options must be an object"))?;
        let mut keywords = Vec::new();
        for (name, value) in object {
            if !value.is_null() {
                let flag = flag_of(&name);
                keywords.push(Keyword { name, flag, value });
            }
        }
        Ok(Self(keywords))
    }

    /// Takes out an option that the command line has no flag for, or has a file for.
    pub(super) fn take(&mut self, flag: &str) -> Option<Value> {
        let index = self.0.iter().position(|keyword| keyword.flag == flag)?;
        Some(self.0.remove(index).value)
    }

    pub(super) fn take_switch(&mut self, flag: &str) -> Result<bool, Refusal> {
        match self.take(flag) {
            None => Ok(false),
            Some(Value::Bool(is_on)) => Ok(is_on),
            Some(_) => Err(Refusal::misuse(format!("{flag} must be true or false"))),
        }
    }

    pub(super) fn take_text(&mut self, flag: &str) -> Result<Option<String>, Refusal> {
        match self.take(flag) {
            None => Ok(None),
            Some(Value::String(text)) => Ok(Some(text)),
            Some(_) => Err(Refusal::misuse(format!("{flag} must be a string"))),
        }
    }

    /// Makes one flag another spelling of a second.
    pub(super) fn rename(&mut self, from: &str, to: &str) {
        for keyword in &mut self.0 {
            if keyword.flag == from {
                keyword.flag = to.to_owned();
            }
        }
    }

    /// Parses the options as those of `command`, after the arguments in `files`, which are never opened.
    pub(super) fn parse(self, command: &str, files: &[&str]) -> Result<Cli, Refusal> {
        Cli::from_arg_matches(&self.matches(command, files)?).map_err(refusal)
    }

    fn matches(self, command: &str, files: &[&str]) -> Result<ArgMatches, Refusal> {
        let mut parser = Cli::command();
        parser.build();
        let grammar = parser
            .find_subcommand(command)
            .ok_or_else(|| Refusal::misuse(format!("there is no command {command:?}")))?;

        let mut words = vec!["bezfit".to_owned(), command.to_owned()];
        words.extend(files.iter().map(ToString::to_string));
        for keyword in &self.0 {
            words.extend(keyword.words(keyword.argument(grammar)?)?);
        }

        parser.try_get_matches_from(words).map_err(refusal)
    }
}

impl Keyword {
    fn argument<'a>(&self, grammar: &'a Command) -> Result<&'a Arg, Refusal> {
        let is_named = |argument: &&Arg| {
            let aliases = argument.get_all_aliases().unwrap_or_default();
            argument.get_long() == Some(&self.flag) || aliases.contains(&self.flag.as_str())
        };
        match grammar.get_arguments().find(is_named) {
            Some(argument) if !COMMAND_LINE_ONLY.contains(&self.flag.as_str()) => Ok(argument),
            _ => Err(Refusal::misuse(format!(
                "{} has no option {:?}",
                grammar.get_name(),
                self.name
            ))),
        }
    }

    /// A value is joined to its flag, so that none can pass for a flag itself.
    fn words(&self, argument: &Arg) -> Result<Vec<String>, Refusal> {
        let flag = format!("--{}", self.flag);
        let may_go_bare = argument
            .get_num_args()
            .is_some_and(|count| count.min_values() == 0);
        let texts = match &self.value {
            Value::Bool(true) if may_go_bare => return Ok(vec![flag]),
            Value::Bool(false) if may_go_bare => return Ok(Vec::new()),
            _ if !argument.get_action().takes_values() => {
                return Err(self.misuse("must be true or false"));
            }
            // To the command, no list at all would mean its default, such as every glyph.
            Value::Array(items) if items.is_empty() => return Err(self.misuse("cannot be empty")),
            Value::Array(items) => items.iter().map(|item| self.text(item)).collect(),
            value => self.text(value).map(|text| vec![text]),
        }?;
        Ok(match argument.get_action() {
            ArgAction::Append => texts.iter().map(|text| format!("{flag}={text}")).collect(),
            _ => vec![format!("{flag}={}", texts.join(","))],
        })
    }

    fn text(&self, value: &Value) -> Result<String, Refusal> {
        match value {
            Value::String(text) => Ok(text.clone()),
            Value::Number(number) => Ok(number.to_string()),
            _ => Err(self.misuse("must be a string or a number")),
        }
    }

    fn misuse(&self, cause: &str) -> Refusal {
        Refusal::misuse(format!("{} {cause}", self.name))
    }
}

fn flag_of(name: &str) -> String {
    let mut flag = String::new();
    for character in name.chars() {
        if character == '_' || character.is_ascii_uppercase() {
            flag.push('-');
        }
        if character != '_' {
            flag.push(character.to_ascii_lowercase());
        }
    }
    flag
}

/// The first paragraph of the parser's message. The rest shows how to use the command line.
fn refusal(error: clap::Error) -> Refusal {
    let text = error.to_string();
    let lines: Vec<&str> = text
        .trim_start_matches("error: ")
        .lines()
        .take_while(|line| !line.is_empty())
        .map(str::trim)
        .collect();
    Refusal::new(lines.join(" "))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parsed(command: &str, json: &str) -> Result<ArgMatches, Refusal> {
        let mut matches = Keywords::from_json(json)?.matches(command, &["-"])?;
        Ok(matches.remove_subcommand().unwrap().1)
    }

    fn message(command: &str, json: &str) -> String {
        parsed(command, json).err().unwrap().message
    }

    #[test]
    fn both_cases_name_the_same_flag() {
        for json in [r#"{"corner_angle": 30}"#, r#"{"cornerAngle": 30}"#] {
            let line = parsed("simplify", json).unwrap();
            assert_eq!(line.get_one("corner_angle"), Some(&30.0));
        }
    }

    #[test]
    fn a_value_never_passes_for_a_flag() {
        let line = parsed("convert", r#"{"text": "--strict", "force": false}"#).unwrap();
        assert_eq!(line.get_one::<String>("text").unwrap(), "--strict");
        assert!(!line.get_flag("strict") && !line.get_flag("force"));
    }

    #[test]
    fn a_list_is_spelt_as_its_flag_expects() {
        let line = parsed("fit", r#"{"knots": [1, 5, 9], "columns": ["t", 3]}"#).unwrap();
        assert_eq!(line.get_raw("knots").unwrap().count(), 3);
        assert_eq!(line.get_one::<String>("columns").unwrap(), "t,3");
    }

    #[test]
    fn a_wrong_keyword_is_named() {
        for (json, expected) in [
            (r#"{"inPlace": true}"#, "simplify has no option \"inPlace\""),
            (r#"{"force": "yes"}"#, "force must be true or false"),
            (r#"{"effort": true}"#, "effort must be a string or a number"),
            (r#"{"glyphs": []}"#, "glyphs cannot be empty"),
        ] {
            assert_eq!(message("simplify", json), expected);
        }
        assert!(message("simplify", r#"{"effort": "x"}"#).ends_with("fast, default, best]"));
    }
}
