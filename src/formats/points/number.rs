//! Numbers as people and spreadsheets write them.

use crate::formats::points::settings::DecimalMark;

/// Characters that only ever set thousands apart.
const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// What typesetting puts for a minus sign.
const DASHES: [char; 2] = ['\u{2212}', '\u{2013}'];

/// The value of a field, if it is a finite number under a decimal mark.
pub(super) fn parse(field: &str, mark: DecimalMark) -> Option<f64> {
    let (decimal, thousands) = match mark {
        DecimalMark::Point => ('.', ','),
        DecimalMark::Comma => (',', '.'),
    };
    // Nearly every field is a plain number.
    if !field.contains(thousands)
        && let Ok(value) = field.parse::<f64>()
    {
        return value.is_finite().then_some(value);
    }
    let field = field.replace(DASHES, "-");
    let (whole, rest) = field.split_at(field.find([decimal, 'e', 'E']).unwrap_or(field.len()));
    let groups: Vec<&str> = whole
        .split(|character| character == thousands || SPACERS.contains(&character))
        .collect();
    if rest.contains(thousands) || groups.len() > 1 && !are_thousands(&groups) {
        return None;
    }
    let value: f64 = (groups.concat() + &rest.replace(decimal, "."))
        .parse()
        .ok()?;
    value.is_finite().then_some(value)
}

fn are_thousands(groups: &[&str]) -> bool {
    let lead = groups[0].trim_start_matches(['+', '-']);
    (1..=3).contains(&lead.len())
        && !lead.starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3)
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thousands_come_in_threes() {
        assert_eq!(parse("−1.234,5", DecimalMark::Comma), Some(-1234.5));
        assert_eq!(parse("1,23", DecimalMark::Point), None);
        assert_eq!(evidence("0,123"), Some(DecimalMark::Comma));
        assert_eq!(evidence("1,234"), None);
    }
}
