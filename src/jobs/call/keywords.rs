//! A call's keywords, and how they fill a command's options.

use serde_json::{Map, Value};

use crate::jobs::call::reply::Refusal;
use crate::jobs::options::setting::{CommandOptions, Setting, Spelling, Takes};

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

    /// Takes out the keywords that a type of options has, and fills one with them.
    pub(super) fn take_options<T: CommandOptions>(&mut self) -> Result<T, Refusal> {
        let mut options = T::default();
        let settings = T::settings();
        let mut given: Vec<&Spelling> = Vec::new();
        for setting in &settings {
            let spelling = &setting.spelling;
            let is_named = |keyword: &mut Keyword| {
                keyword.flag == spelling.name || spelling.aliases.contains(&keyword.flag.as_str())
            };
            for keyword in self.0.extract_if(.., is_named) {
                keyword.fill(setting, &mut options)?;
                if let Some(other) = given.iter().find(|other| clash(other, spelling)) {
                    let [first, second] = [other, spelling].map(usage);
                    return Err(Refusal::new(format!(
                        "the argument '{first}' cannot be used with '{second}'"
                    )));
                }
                given.push(spelling);
            }
        }
        Ok(options)
    }

    /// As [`Self::take_options`], for the last of the keywords of `command`.
    pub(super) fn into_options<T: CommandOptions>(mut self, command: &str) -> Result<T, Refusal> {
        let options = self.take_options()?;
        match self.0.first() {
            Some(Keyword { name, .. }) => {
                Err(Refusal::misuse(format!("{command} has no option {name:?}")))
            }
            None => Ok(options),
        }
    }
}

impl Keyword {
    fn fill<T>(&self, setting: &Setting<T>, options: &mut T) -> Result<(), Refusal> {
        let spelling = &setting.spelling;
        for text in self.texts(&spelling.takes)? {
            (setting.set)(options, &text).map_err(|cause| {
                let invalid = format!("invalid value '{text}' for '{}'", usage(spelling));
                let Takes::OneOf(words) = &spelling.takes else {
                    return Refusal::new(format!("{invalid}: {cause}"));
                };
                let names: Vec<&str> = words.iter().map(|word| word.name).collect();
                Refusal::new(format!("{invalid} [possible values: {}]", names.join(", ")))
            })?;
        }
        Ok(())
    }

    /// The text of each value. A switch that is on has one, which is empty.
    fn texts(&self, takes: &Takes) -> Result<Vec<String>, Refusal> {
        let texts = match &self.value {
            Value::Bool(is_on) if *takes == Takes::Nothing => {
                return Ok(vec![String::new(); usize::from(*is_on)]);
            }
            _ if *takes == Takes::Nothing => return Err(self.misuse("must be true or false")),
            // No list at all would mean the default, such as every glyph.
            Value::Array(items) if items.is_empty() => return Err(self.misuse("cannot be empty")),
            Value::Array(items) => items.iter().map(|item| self.text(item)).collect(),
            value => self.text(value).map(|text| vec![text]),
        }?;
        Ok(match takes {
            Takes::Repeats => texts,
            Takes::List => texts.join(",").split(',').map(str::to_owned).collect(),
            _ => vec![texts.join(",")],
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

/// A setting as messages name it, which is as the manual does.
fn usage(spelling: &Spelling) -> String {
    match spelling.takes {
        Takes::Nothing => format!("--{}", spelling.name),
        _ => format!("--{} <{}>", spelling.name, spelling.placeholder),
    }
}

/// Whether two settings cannot be given together. One that takes a single value cannot be given twice.
fn clash(first: &Spelling, second: &Spelling) -> bool {
    let is_repeated =
        first.name == second.name && !matches!(first.takes, Takes::Repeats | Takes::List);
    is_repeated || first.excludes.contains(&second.name) || second.excludes.contains(&first.name)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::points::settings::Goal;
    use crate::jobs::options::fit::FitOptions;
    use crate::jobs::options::redraw::SimplifyOptions;

    fn filled<T: CommandOptions>(json: &str) -> Result<T, Refusal> {
        Keywords::from_json(json)?.into_options("simplify")
    }

    #[test]
    fn both_cases_name_the_same_option() {
        for json in [
            r#"{"corner_angle": 30}"#,
            r#"{"cornerAngle": 30, "force": false}"#,
        ] {
            let SimplifyOptions(redraw) = filled(json).unwrap();
            assert_eq!(redraw.options.corner_angle, Some(30.0));
            assert!(!redraw.options.force);
        }
    }

    #[test]
    fn a_list_is_an_array_or_has_commas() {
        for json in [r#"{"knots": [1, 5, 9]}"#, r#"{"knots": "1,5,9"}"#] {
            let options: FitOptions = filled(json).unwrap();
            assert_eq!(options.settings.goal, Goal::Knots(vec![0, 4, 8]));
        }
    }

    #[test]
    fn a_wrong_keyword_is_named() {
        for (json, expected) in [
            (r#"{"inPlace": true}"#, "simplify has no option \"inPlace\""),
            (r#"{"force": "yes"}"#, "force must be true or false"),
            (r#"{"effort": true}"#, "effort must be a string or a number"),
            (r#"{"glyphs": []}"#, "glyphs cannot be empty"),
            (
                r#"{"effort": "x"}"#,
                "invalid value 'x' for '--effort <EFFORT>' [possible values: fast, default, best]",
            ),
            (
                r#"{"glyphs": "A", "text": "A"}"#,
                "the argument '--glyphs <NAMES>' cannot be used with '--text <TEXT>'",
            ),
        ] {
            assert_eq!(
                filled::<SimplifyOptions>(json).unwrap_err().message,
                expected
            );
        }
    }
}
