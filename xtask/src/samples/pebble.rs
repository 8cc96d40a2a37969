//! Pebble: a round lower-case alphabet, drawn with one pen.

use anyhow::Result;
use bezfit::kurbo::{self, BezPath, PathEl, Point, Shape, Stroke, StrokeOpts};

use super::otf::{self, Font, Glyph, Hints};

const PEN: f64 = 84.0;
const BEARING: f64 = 52.0;
/// The zones of the baseline, the x-height and the ascenders, and that of the descenders.
const BLUE_VALUES: [f64; 6] = [-10.0, 0.0, 500.0, 510.0, 742.0, 750.0];
const OTHER_BLUES: [f64; 2] = [-240.0, -232.0];
const BOWL: &str = "M0 250C0 372 86 468 204 468S408 372 408 250 322 32 204 32 0 128 0 250z";
const ARCH: &str = "M0 290C0 400 74 468 172 468S340 404 340 290V42";

/// Each letter's centre line, in parts. The baseline is at 0 and the x-height at 500.
const LETTERS: [(char, &[&str]); 26] = [
    ('a', &[BOWL, "M408 458V42"]),
    ('b', &[BOWL, "M0 700V42"]),
    (
        'c',
        &["M356 402C320 444 268 468 208 468 88 468 0 372 0 250S88 32 208 32C268 32 320 56 356 98"],
    ),
    ('d', &[BOWL, "M408 700V42"]),
    (
        'e',
        &[
            "M392 262C392 380 312 468 200 468 86 468 0 372 0 250S88 32 208 32C264 32 314 50 350 84",
            "M8 262H392",
        ],
    ),
    (
        'f',
        &[
            "M80 42V570C80 660 130 708 208 708 228 708 246 704 262 698",
            "M0 458H226",
        ],
    ),
    (
        'g',
        &[
            BOWL,
            "M408 458V20C408-116 324-198 204-198 144-198 90-178 52-142",
        ],
    ),
    ('h', &[ARCH, "M0 700V42"]),
    ('i', &["M0 458V42", "M0 650v14"]),
    ('j', &["M130 458V-70C130-156 84-198 0-198", "M130 650v14"]),
    ('k', &["M0 700V42", "M290 458L10 210", "M120 300L310 42"]),
    ('l', &["M0 700V150C0 76 34 38 100 38"]),
    (
        'm',
        &[
            "M0 458V42",
            "M0 310C0 406 62 468 144 468S284 410 284 310V42",
            "M284 310C284 406 346 468 428 468S568 410 568 310V42",
        ],
    ),
    ('n', &[ARCH, "M0 458V42"]),
    ('o', &[BOWL]),
    ('p', &[BOWL, "M0 458V-190"]),
    ('q', &[BOWL, "M408 458V-190"]),
    ('r', &["M0 458V42", "M0 280C0 396 78 468 196 464"]),
    (
        's',
        &[
            "M280 416C248 450 204 468 154 468 76 468 20 426 20 364 20 224 296 290 296 140 296 74 234 32 152 32 92 32 36 56 0 98",
        ],
    ),
    (
        't',
        &[
            "M80 610V160C80 78 124 34 194 34 214 34 232 38 248 46",
            "M0 458H230",
        ],
    ),
    (
        'u',
        &[
            "M0 458V210C0 96 70 32 168 32S340 100 340 210",
            "M340 458V42",
        ],
    ),
    ('v', &["M0 458L180 42", "M180 42L360 458"]),
    (
        'w',
        &[
            "M0 458L140 42",
            "M140 42L290 440",
            "M290 440L440 42",
            "M440 42L580 458",
        ],
    ),
    ('x', &["M0 458L330 42", "M0 42L330 458"]),
    (
        'y',
        &["M0 458L186 42", "M366 458L132-110C108-168 76-196 20-196"],
    ),
    ('z', &["M10 458H320", "M320 458L0 42", "M0 42H330"]),
];

pub(super) fn font() -> Result<Vec<u8>> {
    let space = Glyph {
        character: Some(' '),
        advance: 260,
        ..Glyph::new("space", BezPath::new())
    };
    let letters = LETTERS
        .iter()
        .map(|&(letter, parts)| glyph(letter, parts))
        .collect::<Result<Vec<_>>>()?;
    let mut font = Font {
        family: "Pebble".into(),
        privates: vec![vec![
            otf::zones(&[6], &[&BLUE_VALUES]),
            otf::zones(&[7], &[&OTHER_BLUES]),
        ]],
        ..Font::new([space].into_iter().chain(letters))
    };
    let id = |letter: u8| i32::from(letter - b'a') + 2;
    font.tables
        .insert(b"GPOS", otf::kerning([id(b'f'), id(b'o')], -30));
    Ok(font.build())
}

fn glyph(letter: char, parts: &[&str]) -> Result<Glyph> {
    let skeleton = BezPath::from_svg(&parts.concat())?;
    let mut ink = kurbo::stroke(
        skeleton.iter(),
        &Stroke::new(PEN),
        &StrokeOpts::default(),
        0.4,
    );
    if ink.area() < 0.0 {
        ink = ink.reverse_subpaths();
    }
    let bounds = ink.bounding_box();
    let place = |point: Point| Point::new(point.x - bounds.x0 + BEARING, point.y).round();
    let placed = ink.iter().map(|element| match element {
        PathEl::MoveTo(to) => PathEl::MoveTo(place(to)),
        PathEl::LineTo(to) => PathEl::LineTo(place(to)),
        PathEl::QuadTo(by, to) => PathEl::QuadTo(place(by), place(to)),
        PathEl::CurveTo(first, second, to) => {
            PathEl::CurveTo(place(first), place(second), place(to))
        }
        PathEl::ClosePath => PathEl::ClosePath,
    });
    let advance = (bounds.width() + 2.0 * BEARING).round() as u16;
    Ok(Glyph {
        advance,
        hints: hints(&skeleton),
        ..Glyph::new(&letter.to_string(), placed.collect())
    })
}

/// A stem wherever the pen runs level, and then a ghost stem at each end of a stroke that is in a zone.
/// Of stems that overlap, the first is kept.
fn hints(skeleton: &BezPath) -> Hints {
    let curves = || skeleton.segments().map(|segment| segment.to_cubic());
    let ends = || curves().flat_map(|curve| [[curve.p0, curve.p1], [curve.p3, curve.p2]]);
    let level = ends().filter(|[end, handle]| (end.y - handle.y).abs() < 1e-9);
    let pairs = level.map(|[end, _]| [end.y - PEN / 2.0, end.y + PEN / 2.0]);
    let ghosts = ends().filter_map(|[end, _]| {
        let [bottom, top] = [end.y - PEN / 2.0, end.y + PEN / 2.0];
        if bottom == BLUE_VALUES[1] || bottom == OTHER_BLUES[1] {
            return Some([bottom + 21.0, bottom]);
        }
        BLUE_VALUES[2..].contains(&top).then_some([top, top - 20.0])
    });
    let span = |[a, b]: [f64; 2]| [a.min(b), a.max(b)];
    let mut stems: Vec<[f64; 2]> = Vec::new();
    for stem in pairs.chain(ghosts) {
        let [low, high] = span(stem);
        if stems
            .iter()
            .all(|&other| span(other)[1] < low || high < span(other)[0])
        {
            stems.push(stem);
        }
    }
    stems.sort_by(|a, b| a[0].total_cmp(&b[0]));
    Hints {
        stems,
        ..Hints::default()
    }
}
