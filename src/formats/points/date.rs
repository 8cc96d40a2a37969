//! Dates and times in the order of ISO 8601, as days.

use chrono::{FixedOffset, NaiveDate, NaiveTime};

use crate::formats::points::excerpt::excerpt;

const SECONDS_PER_DAY: f64 = 86_400.0;
const DATE_FORMATS: [&str; 3] = ["%Y-%m-%d", "%Y/%m/%d", "%Y.%m.%d"];
const TIME_FORMATS: [&str; 2] = ["%H:%M:%S%.f", "%H:%M"];

pub(super) const NOTE: &str = "dates are read as days since 1970-01-01";

/// The days from the start of 1970 to a month, a date, or a date and a time. With no offset it is UTC.
pub(super) fn days(field: &str) -> Option<f64> {
    let [year @ .., b'-' | b'/' | b'.'] = field.as_bytes().get(..5)? else {
        return None;
    };
    if !year.iter().all(u8::is_ascii_digit) {
        return None;
    }
    let parse = |format: &&str| NaiveDate::parse_and_remainder(field, format).ok();
    let (date, rest) = match DATE_FORMATS.iter().find_map(parse) {
        Some(parsed) => parsed,
        None if field.len() == "1970-01".len() => (format!("{field}-01").parse().ok()?, ""),
        None => return None,
    };
    let midnight = date.and_time(NaiveTime::MIN).and_utc().timestamp() as f64 / SECONDS_PER_DAY;
    if rest.is_empty() {
        return Some(midnight);
    }
    Some(midnight + time_of_day(rest.strip_prefix(['T', ' '])?)?)
}

/// As [`days`], for a date whose time may be in the next field.
pub(super) fn days_with_time(field: &str, next: &str) -> Option<f64> {
    let days = days(field)?;
    match time_of_day(next) {
        Some(time) if !field.contains(':') => Some(days + time),
        _ => Some(days),
    }
}

/// The days from midnight in UTC.
fn time_of_day(text: &str) -> Option<f64> {
    let parse = |format: &&str| NaiveTime::parse_and_remainder(text, format).ok();
    let (time, zone) = TIME_FORMATS.iter().find_map(parse)?;
    let offset = match zone.trim_start() {
        "" | "Z" | "UTC" => 0,
        zone => zone.parse::<FixedOffset>().ok()?.local_minus_utc(),
    };
    let seconds = (time - NaiveTime::MIN).as_seconds_f64() - f64::from(offset);
    Some(seconds / SECONDS_PER_DAY)
}

/// What to do about a date or a time that [`days`] does not read, if the field is one.
pub(super) fn why_unread(field: &str) -> Option<String> {
    let cause = if has_year_last(field) {
        "a date, and only those with the year first are read, as in 2024-02-29"
    } else if time_of_day(field).is_some() {
        "a time, and one is read only after its date, as in 2024-02-29 08:00"
    } else {
        return None;
    };
    Some(format!("{:?} seems to be {cause}", excerpt(field)))
}

/// Whether a field looks like a date whose year comes last, as in `01/02/2024` or `1 Feb 24`.
fn has_year_last(field: &str) -> bool {
    let parts: Vec<&str> = field
        .split(['/', '.', '-', ' ', ','])
        .filter(|part| !part.is_empty())
        .collect();
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let is_day = |part: &str| is_digits(part) && part.len() <= 2;
    let is_month = |part: &str| is_day(part) || part.parse::<chrono::Month>().is_ok();
    let [first, second, year, ..] = parts[..] else {
        return false;
    };
    let has_day_and_month = is_day(first) && is_month(second) || is_month(first) && is_day(second);
    has_day_and_month && is_digits(year) && matches!(year.len(), 2 | 4)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_gives_the_days_since_1970() {
        for (field, expected) in [
            ("1970-01-02", 1.0),
            ("1969/12/31", -1.0),
            ("2024-03", 19_783.0),
            ("2024-02-29T06:00:00Z", 19_782.25),
            ("2024-02-29 06:00", 19_782.25),
            ("2024-02-29T18:00:00.000+12:00", 19_782.25),
        ] {
            assert_eq!(days(field), Some(expected), "{field}");
        }
        for field in [
            "2023-02-29",
            "2024",
            "2024.5",
            "2024-02-29T25:00",
            "1/2/2024",
        ] {
            assert_eq!(days(field), None, "{field}");
        }
    }
}
