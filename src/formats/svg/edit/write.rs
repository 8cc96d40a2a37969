//! Path data in as few bytes as its numbers allow.
//!
//! Coordinates become whole multiples of a very fine step first. Differences and reflections of those
//! are exact, so relative steps cannot drift and `S` and `T` reflect the point as it was written.

use kurbo::Point;

use crate::formats::svg::data::{Arc, Command, Subpath};
use crate::geometry::decimal::Decimals;

type Exact = [i64; 2];

/// The data for `subpaths`, with no more digits than `finest` has.
pub(super) fn write(subpaths: &[&Subpath], finest: Decimals) -> String {
    let mut writer = Writer {
        text: Vec::new(),
        finest,
        scale: finest.scale(),
        at: [0; 2],
        implied: 0,
        mirror: None,
        has_point: false,
    };
    subpaths.iter().for_each(|subpath| writer.subpath(subpath));
    writer.text.into_iter().map(char::from).collect()
}

struct Writer {
    text: Vec<u8>,
    finest: Decimals,
    scale: f64,
    at: Exact,
    /// The command that more numbers would repeat.
    implied: u8,
    /// The command whose next control point is a reflection, and that point.
    mirror: Option<(u8, Exact)>,
    /// The last number has a decimal point, so another point starts a new number.
    has_point: bool,
}

impl Writer {
    fn exact(&self, point: Point) -> Exact {
        // Half of the range leaves room for differences and reflections.
        [point.x, point.y]
            .map(|value| ((value * self.scale).round() as i64).clamp(i64::MIN / 4, i64::MAX / 4))
    }

    fn subpath(&mut self, subpath: &Subpath) {
        let start = self.exact(subpath.start);
        self.command(b'M', None, &[start]);
        self.mirror = None;
        let closes = |last: &Command| {
            subpath.is_closed
                && subpath.commands.len() > 1
                && matches!(*last, Command::Line(end) if self.exact(end) == start)
        };
        let count =
            subpath.commands.len() - usize::from(subpath.commands.last().is_some_and(closes));
        subpath.commands[..count]
            .iter()
            .for_each(|&command| self.segment(command));
        if subpath.is_closed {
            self.text.push(b'z');
            (self.at, self.implied) = (start, 0);
        }
    }

    fn segment(&mut self, command: Command) {
        let (end, mirror) = (self.exact(command.end()), self.mirror.take());
        let reflect = |control: Exact| [0, 1].map(|axis| 2 * end[axis] - control[axis]);
        match command {
            Command::Line(_) if end[1] == self.at[1] => self.command(b'H', None, &[end]),
            Command::Line(_) if end[0] == self.at[0] => self.command(b'V', None, &[end]),
            Command::Line(_) => self.command(b'L', None, &[end]),
            Command::Arc(arc, _) => self.command(b'A', Some(arc), &[end]),
            Command::Quad(control, _) => {
                let control = self.exact(control);
                let is_implied = mirror == Some((b'T', control));
                self.command(
                    if is_implied { b'T' } else { b'Q' },
                    None,
                    &[control, end][usize::from(is_implied)..],
                );
                self.mirror = Some((b'T', reflect(control)));
            }
            Command::Cubic(first, second, _) => {
                let (first, second) = (self.exact(first), self.exact(second));
                let is_implied = mirror
                    .filter(|mirror| mirror.0 == b'S')
                    .map_or(self.at, |mirror| mirror.1)
                    == first;
                self.command(
                    if is_implied { b'S' } else { b'C' },
                    None,
                    &[first, second, end][usize::from(is_implied)..],
                );
                self.mirror = Some((b'S', reflect(second)));
            }
        }
    }

    /// Writes a command in whichever of its absolute and relative forms is shorter.
    fn command(&mut self, letter: u8, arc: Option<Arc>, points: &[Exact]) {
        let (start, implied, has_point) = (self.text.len(), self.implied, self.has_point);
        let mut lengths = [0; 2];
        for (attempt, is_relative) in [false, true, false].into_iter().enumerate() {
            if attempt == 2 && lengths[1] <= lengths[0] && start > 0 {
                break;
            }
            self.text.truncate(start);
            (self.implied, self.has_point) = (implied, has_point);
            self.form(
                if is_relative {
                    letter.to_ascii_lowercase()
                } else {
                    letter
                },
                arc,
                points,
            );
            lengths[attempt % 2] = self.text.len();
        }
        self.at = points[points.len() - 1];
    }

    fn form(&mut self, letter: u8, arc: Option<Arc>, points: &[Exact]) {
        if letter != self.implied {
            self.text.push(letter);
        }
        self.implied = match letter {
            b'M' => b'L',
            b'm' => b'l',
            letter => letter,
        };
        if let Some(arc) = arc {
            // Half an ellipse moves by the square root of any change in its radii, so they keep every digit.
            let flags = [arc.is_large, arc.sweeps].map(|flag| f64::from(u8::from(flag)));
            [arc.radii.x, arc.radii.y, arc.degrees, flags[0], flags[1]]
                .into_iter()
                .for_each(|value| self.token(value.to_string().as_bytes()));
        }
        let origin = if letter.is_ascii_lowercase() {
            self.at
        } else {
            [0; 2]
        };
        let axes = match letter.to_ascii_uppercase() {
            b'H' => 0..1,
            b'V' => 1..2,
            _ => 0..2,
        };
        for point in points {
            axes.clone()
                .for_each(|axis| self.number(point[axis] - origin[axis]));
        }
    }

    fn number(&mut self, steps: i64) {
        let (mut rest, mut decimals) = (
            steps.unsigned_abs(),
            if steps == 0 { 0 } else { self.finest.digits() },
        );
        while decimals > 0 && rest % 10 == 0 {
            (rest, decimals) = (rest / 10, decimals - 1);
        }
        let mut buffer = [b'0'; 256];
        let mut start = buffer.len();
        let mut push = |byte: u8| {
            start -= 1;
            buffer[start] = byte;
        };
        for place in 1.. {
            push(b'0' + (rest % 10) as u8);
            rest /= 10;
            if place == decimals {
                push(b'.');
            }
            if rest == 0 && place >= decimals {
                break;
            }
        }
        if steps < 0 {
            push(b'-');
        }
        self.token(&buffer[start..]);
    }

    /// Writes a number, after a space unless its first character already ends the one before.
    fn token(&mut self, number: &[u8]) {
        let follows_number = self.text.last().is_some_and(u8::is_ascii_digit);
        if follows_number && number[0] != b'-' && !(number[0] == b'.' && self.has_point) {
            self.text.push(b' ');
        }
        self.text.extend(number);
        self.has_point = number.contains(&b'.');
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rewritten(data: &str) -> String {
        write(
            &crate::formats::svg::data::parse(data)
                .0
                .iter()
                .collect::<Vec<_>>(),
            Decimals::at_most(1e-6),
        )
    }

    #[test]
    fn picks_the_shortest_form() {
        assert_eq!(
            rewritten("M 100 100 L 101 100 L 101 5 L 100 100 Z"),
            "M100 100h1V5z"
        );
        assert_eq!(
            rewritten("M0.5 0.25 L -0.05 0.75 L 10 20"),
            "M.5.25l-.55.5L10 20"
        );
        assert_eq!(
            rewritten("M0 0C1 2 3 4 5 5C7 6 9 9 20 9"),
            "M0 0c1 2 3 4 5 5s4 4 15 4"
        );
        assert_eq!(rewritten("M0 0Q1 2 3 3Q5 4 9 9"), "M0 0q1 2 3 3t6 6");
    }

    #[test]
    fn keeps_dots_and_spaces_arc_flags() {
        assert_eq!(rewritten("M4 4h0M8 4z"), "M4 4h0m4 0z");
        assert_eq!(rewritten("M0 0a5 5 0 01.5 2"), "M0 0a5 5 0 0 1 .5 2");
    }
}
