//! Selectors, parsed so that what is not understood stays as a test whose outcome is unknown.

use cssparser::{Parser, Token};

use crate::formats::svg::style::tokens::{DEEPEST_BLOCK, Parsed, invalid};

/// Matching recurses once for each compound, so those before the last few are taken as unknown.
const MOST_COMPOUNDS: usize = 16;

/// Pseudo-classes that every browser accepts, and whose state the file does not tell.
const STATES: [&str; 8] = [
    "hover",
    "active",
    "focus",
    "focus-within",
    "focus-visible",
    "target",
    "link",
    "visited",
];

/// Compounds from the outermost to the subject.
#[derive(Clone, Debug)]
pub(super) struct Selector(pub(super) Vec<Compound>);

#[derive(Clone, Debug)]
pub(super) struct Compound {
    /// How it is related to the compound before it.
    pub(super) combinator: Combinator,
    pub(super) tests: Vec<Test>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Combinator {
    Descendant,
    Child,
    NextSibling,
    LaterSibling,
}

#[derive(Clone, Debug)]
pub(super) enum Test {
    Any,
    Element(String),
    Id(String),
    Class(String),
    Attribute {
        name: String,
        operator: Operator,
        value: String,
    },
    Root,
    /// Its place among its siblings is `step * n + first`, for some n from zero up.
    Nth {
        step: i32,
        first: i32,
        is_from_end: bool,
    },
    Is(Vec<Selector>),
    Where(Vec<Selector>),
    Not(Vec<Selector>),
    /// A state such as `:hover`.
    State,
    /// Anything else. A browser that does not know it drops the whole rule.
    Unknown,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Operator {
    Exists,
    Equals,
    HasWord,
    HasLanguage,
    StartsWith,
    EndsWith,
    Contains,
}

/// Counts of ids, of classes and their like, and of element names.
pub(super) type Specificity = [usize; 3];

impl Selector {
    /// A selector that may match any element.
    pub(super) fn unknown() -> Self {
        Self(vec![Compound {
            combinator: Combinator::Descendant,
            tests: vec![Test::Unknown],
        }])
    }

    fn tests(&self) -> impl Iterator<Item = &Test> {
        self.0.iter().flat_map(|compound| &compound.tests)
    }

    /// The tests on the element that it selects.
    pub(super) fn subject(&self) -> &[Test] {
        self.0.last().map_or(&[], |compound| &compound.tests)
    }

    pub(super) fn specificity(&self) -> Specificity {
        let mut total = [0; 3];
        for test in self.tests() {
            let own = match test {
                Test::Any | Test::Where(_) => [0, 0, 0],
                Test::Id(_) => [1, 0, 0],
                Test::Element(_) => [0, 0, 1],
                Test::Is(list) | Test::Not(list) => {
                    list.iter().map(Self::specificity).max().unwrap_or_default()
                }
                _ => [0, 1, 0],
            };
            for (sum, count) in total.iter_mut().zip(own) {
                *sum += count;
            }
        }
        total
    }

    /// Whether it looks only at the names, ids, classes and states of an element and its ancestors.
    pub(super) fn tests_only_names(&self) -> bool {
        let is_upwards = |compound: &Compound| {
            matches!(
                compound.combinator,
                Combinator::Descendant | Combinator::Child
            )
        };
        self.0.iter().all(is_upwards)
            && self.tests().all(|test| match test {
                Test::Attribute { .. } | Test::Nth { .. } | Test::Unknown => false,
                Test::Is(list) | Test::Where(list) | Test::Not(list) => {
                    list.iter().all(Self::tests_only_names)
                }
                _ => true,
            })
    }

    /// Whether every browser accepts it.
    pub(super) fn is_understood(&self) -> bool {
        self.tests().all(|test| match test {
            Test::Unknown => false,
            Test::Is(list) | Test::Where(list) | Test::Not(list) => {
                list.iter().all(Self::is_understood)
            }
            _ => true,
        })
    }
}

/// Reads a list of selectors that is `depth` blocks deep. Only a nested one may open with a combinator.
pub(super) fn list(input: &mut Parser<'_>, depth: usize) -> Parsed<Vec<Selector>> {
    input.parse_comma_separated(|input| selector(input, depth))
}

fn selector(input: &mut Parser<'_>, depth: usize) -> Parsed<Selector> {
    let mut compounds = Vec::new();
    while !input.is_exhausted() {
        let combinator = input
            .try_parse(combinator)
            .unwrap_or(Combinator::Descendant);
        if compounds.is_empty() && combinator != Combinator::Descendant {
            if depth == 0 {
                return invalid();
            }
            compounds = Selector::unknown().0;
        }
        input.skip_whitespace();
        compounds.push(Compound {
            combinator,
            tests: compound(input, depth)?,
        });
    }
    if compounds.is_empty() {
        return invalid();
    }
    if compounds.len() > MOST_COMPOUNDS {
        compounds.drain(..compounds.len() - MOST_COMPOUNDS);
        compounds[0].tests.push(Test::Unknown);
    }
    Ok(Selector(compounds))
}

fn combinator(input: &mut Parser<'_>) -> Parsed<Combinator> {
    match input.next()? {
        Token::Delim('>') => Ok(Combinator::Child),
        Token::Delim('+') => Ok(Combinator::NextSibling),
        Token::Delim('~') => Ok(Combinator::LaterSibling),
        _ => invalid(),
    }
}

fn compound(input: &mut Parser<'_>, depth: usize) -> Parsed<Vec<Test>> {
    let mut tests = Vec::new();
    loop {
        let before = input.state();
        let may_name_element = tests.iter().all(|test| matches!(test, Test::Unknown));
        let test = match input.next_including_whitespace().cloned() {
            Err(_) | Ok(Token::WhiteSpace(_) | Token::Delim('>' | '+' | '~')) => {
                input.reset(&before);
                return if tests.is_empty() {
                    invalid()
                } else {
                    Ok(tests)
                };
            }
            Ok(Token::Ident(name)) if may_name_element => Test::Element(name.to_string()),
            Ok(Token::Delim('*')) if may_name_element => Test::Any,
            Ok(Token::Delim('|')) => {
                // What came before was the prefix of a namespace.
                tests.clear();
                Test::Unknown
            }
            Ok(Token::Delim('&')) => Test::Unknown,
            Ok(Token::IDHash(id)) => Test::Id(id.to_string()),
            Ok(Token::Delim('.')) => match input.next_including_whitespace()? {
                Token::Ident(class) => Test::Class(class.to_string()),
                _ => return invalid(),
            },
            Ok(Token::SquareBracketBlock) => input
                .parse_nested_block(attribute_test)
                .unwrap_or(Test::Unknown),
            Ok(Token::Colon) => pseudo_class(input, depth)?,
            Ok(_) => return invalid(),
        };
        tests.push(test);
    }
}

fn attribute_test(input: &mut Parser<'_>) -> Parsed<Test> {
    let name = input.expect_ident()?.to_string();
    let operator = match input.next() {
        Err(_) => {
            return Ok(Test::Attribute {
                name,
                operator: Operator::Exists,
                value: String::new(),
            });
        }
        Ok(Token::Delim('=')) => Operator::Equals,
        Ok(Token::IncludeMatch) => Operator::HasWord,
        Ok(Token::DashMatch) => Operator::HasLanguage,
        Ok(Token::PrefixMatch) => Operator::StartsWith,
        Ok(Token::SuffixMatch) => Operator::EndsWith,
        Ok(Token::SubstringMatch) => Operator::Contains,
        Ok(_) => return invalid(),
    };
    let value = input.expect_ident_or_string()?.to_string();
    Ok(Test::Attribute {
        name,
        operator,
        value,
    })
}

fn pseudo_class(input: &mut Parser<'_>, depth: usize) -> Parsed<Test> {
    Ok(match input.next_including_whitespace()?.clone() {
        Token::Ident(name) => match name.to_ascii_lowercase().as_str() {
            "root" => Test::Root,
            "first-child" => Test::Nth {
                step: 0,
                first: 1,
                is_from_end: false,
            },
            "last-child" => Test::Nth {
                step: 0,
                first: 1,
                is_from_end: true,
            },
            name if STATES.contains(&name) => Test::State,
            _ => Test::Unknown,
        },
        Token::Function(name) => {
            let name = name.to_ascii_lowercase();
            input
                .parse_nested_block(|inner| function(&name, inner, depth + 1))
                .unwrap_or(Test::Unknown)
        }
        // A pseudo-element.
        Token::Colon => {
            input.next_including_whitespace()?;
            Test::Unknown
        }
        _ => return invalid(),
    })
}

fn function(name: &str, input: &mut Parser<'_>, depth: usize) -> Parsed<Test> {
    match name {
        _ if depth > DEEPEST_BLOCK => invalid(),
        "is" => list(input, depth).map(Test::Is),
        "where" => list(input, depth).map(Test::Where),
        "not" => list(input, depth).map(Test::Not),
        "nth-child" | "nth-last-child" => {
            let (step, first) = cssparser::parse_nth(input)?;
            Ok(Test::Nth {
                step,
                first,
                is_from_end: name == "nth-last-child",
            })
        }
        _ => invalid(),
    }
}
