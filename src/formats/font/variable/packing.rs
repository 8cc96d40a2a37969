//! Point numbers and deltas in the packed form of a tuple variation store.
//!
//! <https://learn.microsoft.com/typography/opentype/spec/otvarcommonformats#packed-point-numbers>

const POINTS_ARE_WORDS: u8 = 0x80;
const LONGEST_POINT_RUN: usize = 128;
/// Set in a count of points that takes two bytes.
const LONG_COUNT: u16 = 0x8000;
/// In place of a list of points, this stands for all of them.
const ALL_POINTS: u8 = 0;
const DELTAS_ARE_ZERO: u8 = 0x80;
const DELTAS_ARE_WORDS: u8 = 0x40;
const LONGEST_DELTA_RUN: usize = 64;

pub(super) type Delta = [i16; 2];
/// One region's delta for each point, or `None` where it is left out.
pub(super) type DeltaRow = Vec<Option<Delta>>;

/// The data of a glyph's tuples.
#[derive(Clone, Debug, Default)]
pub(super) struct Packed {
    /// The points of the tuples that name none of their own. It is empty if all do.
    pub(super) shared_points: Vec<u8>,
    pub(super) tuples: Vec<PackedTuple>,
}

#[derive(Clone, Debug)]
pub(super) struct PackedTuple {
    pub(super) has_own_points: bool,
    pub(super) bytes: Vec<u8>,
}

impl Packed {
    pub(super) fn len(&self) -> usize {
        self.shared_points.len()
            + self
                .tuples
                .iter()
                .map(|tuple| tuple.bytes.len())
                .sum::<usize>()
    }
}

/// Packs rows exactly as they are. A file has no place for a row with no delta at all.
pub(super) fn pack(rows: &[DeltaRow]) -> Packed {
    let lists: Vec<Vec<u8>> = rows.iter().map(|row| points(row)).collect();
    let saving =
        |list: &&Vec<u8>| list.len() * (lists.iter().filter(|other| other == list).count() - 1);
    let best_to_share = lists
        .iter()
        .max_by_key(saving)
        .filter(|list| saving(list) > 0);
    let shared_points = best_to_share.cloned().unwrap_or_default();
    let mut tuples = Vec::new();
    for (row, list) in rows.iter().zip(lists) {
        let has_own_points = list != shared_points;
        let mut bytes = if has_own_points { list } else { Vec::new() };
        for axis in 0..2 {
            let values: Vec<i16> = row.iter().flatten().map(|delta| delta[axis]).collect();
            add_deltas(&values, &mut bytes);
        }
        tuples.push(PackedTuple {
            has_own_points,
            bytes,
        });
    }
    Packed {
        shared_points,
        tuples,
    }
}

fn points(row: &[Option<Delta>]) -> Vec<u8> {
    if row.iter().all(Option::is_some) {
        return vec![ALL_POINTS];
    }
    let mut steps = Vec::new();
    let mut last = 0;
    for (index, delta) in row.iter().enumerate() {
        if delta.is_some() {
            steps.push((index - last) as u16);
            last = index;
        }
    }
    let mut bytes = match i8::try_from(steps.len()) {
        Ok(count) => vec![count as u8],
        Err(_) => (LONG_COUNT | steps.len() as u16).to_be_bytes().to_vec(),
    };
    let is_word = |step: &u16| *step > u16::from(u8::MAX);
    for run in steps
        .chunk_by(|a, b| is_word(a) == is_word(b))
        .flat_map(|run| run.chunks(LONGEST_POINT_RUN))
    {
        let control = (run.len() - 1) as u8;
        if is_word(&run[0]) {
            bytes.push(control | POINTS_ARE_WORDS);
            bytes.extend(run.iter().flat_map(|step| step.to_be_bytes()));
        } else {
            bytes.push(control);
            bytes.extend(run.iter().map(|&step| step as u8));
        }
    }
    bytes
}

pub(in crate::formats::font) fn add_deltas(mut values: &[i16], bytes: &mut Vec<u8>) {
    let is_byte = |value: i16| i8::try_from(value).is_ok();
    while let Some(&first) = values.first() {
        // Ending a run and starting it again costs two bytes. So a run goes on through one value that
        // has a shorter form, but not through two.
        let ends_run = |index: usize| {
            let value = values[index];
            let next = values.get(index + 1).copied().unwrap_or(0);
            match first {
                0 => value != 0,
                _ if is_byte(first) => !is_byte(value) || value == 0 && next == 0,
                _ => value == 0 || is_byte(value) && is_byte(next),
            }
        };
        let most = values.len().min(LONGEST_DELTA_RUN);
        let (run, rest) = values.split_at((1..most).find(|&index| ends_run(index)).unwrap_or(most));
        let control = (run.len() - 1) as u8;
        if first == 0 {
            bytes.push(control | DELTAS_ARE_ZERO);
        } else if is_byte(first) {
            bytes.push(control);
            bytes.extend(run.iter().map(|&value| value as u8));
        } else {
            bytes.push(control | DELTAS_ARE_WORDS);
            bytes.extend(run.iter().flat_map(|value| value.to_be_bytes()));
        }
        values = rest;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn deltas_come_in_runs_of_bytes_zeros_and_words() {
        let mut bytes = Vec::new();
        add_deltas(&[10, -105, 0, -58, 0, 0, 0, 4130, -1228], &mut bytes);
        assert_eq!(
            bytes,
            [
                0x03, 0x0a, 0x97, 0x00, 0xc6, 0x82, 0x41, 0x10, 0x22, 0xfb, 0x34
            ]
        );
    }

    #[test]
    fn a_long_step_between_points_takes_a_word() {
        let mut row = vec![None; 400];
        for index in [2, 5, 305] {
            row[index] = Some([1, 1]);
        }
        assert_eq!(points(&row), [3, 0x01, 2, 3, 0x80, 0x01, 0x2c]);
    }
}
