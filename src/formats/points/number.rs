//! Numbers as people and spreadsheets write them.

use crate::formats::points::settings::DecimalMark;

/// Characters that only ever set thousands apart.
const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// The value of a field, if it is a finite number under a decimal mark.
pub(super) fn parse(field: &str, mark: DecimalMark) -> Option<f64> {
    let (decimal, thousands) = if mark == DecimalMark::Point {
        ('.', ',')
    } else {
        (',', '.')
    };
    if let Some(value) = field
        .parse::<f64>()
        .ok()
        .filter(|_| !field.contains(thousands))
    {
        return value.is_finite().then_some(value);
    }
    let field = field.replace(['\u{2212}', '\u{2013}'], "-");
    let (whole, rest) = field.split_at(field.find([decimal, 'e', 'E']).unwrap_or(field.len()));
    let groups: Vec<&str> = whole
        .split(|c| c == thousands || SPACERS.contains(&c))
        .collect();
    let lead = groups[0].trim_start_matches(['+', '-']);
    let is_grouped = (1..=3).contains(&lead.len())
        && !lead.starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3);
    let value: f64 = (groups.concat() + &rest.replace(decimal, "."))
        .parse()
        .ok()?;
    (value.is_finite() && !rest.contains(thousands) && (groups.len() == 1 || is_grouped))
        .then_some(value)
}

pub(super) fn is_number(field: &str) -> bool {
    parse(field, DecimalMark::Point)
        .or_else(|| parse(field, DecimalMark::Comma))
        .is_some()
}

/// The decimal mark that a field shows, if it is a number under only one of them.
pub(super) fn evidence(field: &str) -> Option<DecimalMark> {
    match (
        parse(field, DecimalMark::Point),
        parse(field, DecimalMark::Comma),
    ) {
        (Some(_), None) => Some(DecimalMark::Point),
        (None, Some(_)) => Some(DecimalMark::Comma),
        _ => None,
    }
}
