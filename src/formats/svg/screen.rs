//! Refusing XML that would cost the parser too much, from a look at its text.
//!
//! The parser limits only nested entity references. It also looks up entities and namespaces one by one,
//! and copies all the namespaces in scope for each element that declares another.

use foldhash::{HashMap, HashSet};

use crate::base::limits::Limit;

/// The parser follows references this deep.
const DEPTH: usize = 10;

/// Upper bounds on what some text holds.
#[derive(Clone, Copy, Default)]
struct Tally {
    bytes: f64,
    references: f64,
    /// Elements and attributes.
    names: f64,
    /// Declarations of namespaces.
    bindings: f64,
}

impl Tally {
    fn of(text: &str) -> Self {
        let count = |byte: u8| text.bytes().filter(|&other| other == byte).count() as f64;
        let (references, names) = (count(b'&'), count(b'<') + count(b'='));
        Self {
            bytes: text.len() as f64,
            references,
            names,
            bindings: text.matches("xmlns").count() as f64,
        }
    }

    fn combine(self, other: Self, by: fn(f64, f64) -> f64) -> Self {
        Self {
            bytes: by(self.bytes, other.bytes),
            references: by(self.references, other.references),
            names: by(self.names, other.names),
            bindings: by(self.bindings, other.bindings),
        }
    }

    fn plus(self, other: Self) -> Self {
        self.combine(other, |a, b| a + b)
    }
}

pub(super) fn screen(text: &str) -> Result<(), Limit> {
    let (own, entities) = (Tally::of(text), entities(text));
    let declared = entities.len() as f64;
    Limit::Lookups.check(declared * declared.max(own.references))?;
    let expansion = expansion(text, &entities)?;
    Limit::EntityBytes.check(expansion.bytes)?;
    let (all, prefixes) = (own.plus(expansion), prefixes(text) as f64);
    Limit::Lookups
        .check(declared * all.references + prefixes * (all.names + prefixes * all.bindings))
}

/// The number of different namespace prefixes, counted until that alone is past the limit.
fn prefixes(text: &str) -> usize {
    let mut seen = HashSet::default();
    for (prefix, _) in text
        .split("xmlns:")
        .skip(1)
        .filter_map(|rest| rest.split_once('='))
    {
        if seen.insert(prefix) && Limit::Lookups.check((seen.len() as f64).powi(3)).is_err() {
            break;
        }
    }
    seen.len()
}

/// The name and value of each entity that is declared.
fn entities(text: &str) -> Vec<(&str, &str)> {
    const OPENING: &str = "<!ENTITY";
    let starts = text
        .match_indices(OPENING)
        .map(|(offset, _)| offset + OPENING.len());
    let declarations = starts
        .zip(text.split(OPENING).skip(1))
        .filter_map(|(start, rest)| {
            let quote = rest.find(['"', '\''])?;
            let value = text[start + quote + 1..]
                .split(char::from(rest.as_bytes()[quote]))
                .next()?;
            Some((
                rest[..quote].split_whitespace().find(|&word| word != "%")?,
                value,
            ))
        });
    declarations.collect()
}

/// What the references in `text` bring in.
fn expansion(text: &str, entities: &[(&str, &str)]) -> Result<Tally, Limit> {
    let brought = |text: &str, tallies: &HashMap<&str, Tally>| {
        let names = text
            .split('&')
            .skip(1)
            .filter_map(|rest| Some(rest.split_once(';')?.0));
        names
            .filter_map(|name| tallies.get(name).copied())
            .fold(Tally::default(), Tally::plus)
    };
    Limit::EntityBytes.check(entities.iter().map(|(_, value)| value.len() as f64).sum())?;
    let mut tallies: HashMap<&str, Tally> = HashMap::default();
    for &(name, value) in std::iter::repeat_n(entities, DEPTH).flatten() {
        let tally = Tally::of(value).plus(brought(value, &tallies));
        Limit::EntityBytes.check(tally.bytes)?;
        tallies
            .entry(name)
            .and_modify(|known| *known = known.combine(tally, f64::max))
            .or_insert(tally);
    }
    Ok(if entities.is_empty() {
        Tally::default()
    } else {
        brought(text, &tallies)
    })
}
