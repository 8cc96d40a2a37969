//! Curves that somebody drew lose the nodes that they can spare, and keep the rest exactly.

use bezfit::kurbo::{CubicBez, ParamCurve, PathSeg};
use bezfit::{Options, svg};

use crate::support::pictures::first_data;
use crate::support::{oracle, shapes};

/// The path data that a drawing of 100 units gets with no options.
fn simplified(data: &str) -> String {
    let file = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 100 100"><path d="{data}"/></svg>"#
    );
    let output = svg::simplify(file.as_bytes(), &Options::default()).unwrap();
    first_data(&output.bytes).to_owned()
}

#[test]
fn a_cubic_that_was_cut_in_three_is_one_again() {
    let curve = CubicBez::new((10.0, 80.0), (20.0, 20.0), (70.0, 10.0), (90.0, 40.0));
    let mut data = String::from("M10 80");
    for range in [0.0..0.3, 0.3..0.7, 0.7..1.0] {
        let CubicBez { p1, p2, p3, .. } = curve.subsegment(range);
        data += &format!(
            "C{:.3} {:.3} {:.3} {:.3} {:.3} {:.3}",
            p1.x, p1.y, p2.x, p2.y, p3.x, p3.y
        );
    }
    let result = shapes::contour(&simplified(&(data + "V80Z")));
    assert_eq!(result.segments().len(), 3);
    assert!(
        result
            .segments()
            .iter()
            .any(|segment| segment.eval(0.5).distance(curve.eval(0.5)) < 0.5)
    );
}

#[test]
fn curves_that_cannot_merge_stay_as_they_were() {
    let data = "M10 50C10 10 40 10 40 50C40 90 70 90 70 50C70 20 90 20 90 50Z";
    assert_eq!(simplified(data), data);
}

#[test]
fn a_slight_kink_is_smoothed_and_a_corner_is_not() {
    let result = shapes::contour(&simplified(
        "M 10 50 C 10 10 40 10 40 48 C 40.1 49.5 70 90 70 50 C 80 20 90 20 90 50 Z",
    ));
    let turn = |node: usize| {
        let [before, after] = [node - 1, node].map(|index| result.segments()[index].to_cubic());
        ((before.p3 - before.p2).atan2() - (after.p1 - after.p0).atan2())
            .abs()
            .to_degrees()
    };
    assert!(turn(1) < 1.0 && turn(2) > 15.0, "{} {}", turn(1), turn(2));
}

#[test]
fn a_straight_cubic_becomes_a_line() {
    let result = shapes::contour(&simplified(
        "M10 10C30 10 60 10 90 10C95 40 70 80 50 90C20 80 5 40 10 10Z",
    ));
    let is_line = |segment: &&PathSeg| matches!(segment, PathSeg::Line(_));
    assert_eq!(result.segments().iter().filter(is_line).count(), 1);
    assert_eq!(result.segments().len(), 3);
}

#[test]
fn the_quarters_of_an_ellipse_are_not_made_an_egg() {
    let data = "M10 50C10 38.954 27.909 30 50 30S90 38.954 90 50 72.091 70 50 70 10 61.046 10 50Z";
    assert_eq!(simplified(data), data);
}

#[test]
fn a_small_printed_ellipse_is_not_made_an_egg() {
    let data = "M7.023457 10.765431C7.023457 9.633247 8.411374 8.715431 10.123457 8.715431\
        C11.83554 8.715431 13.223457 9.633247 13.223457 10.765431\
        C13.223457 11.897615 11.83554 12.815431 10.123457 12.815431\
        C8.411374 12.815431 7.023457 11.897615 7.023457 10.765431Z";
    let result = shapes::contour(&simplified(data));
    assert_eq!(result.segments().len(), 4);
    assert!(oracle::distance(&shapes::contour(data), &result, 0.001) < 0.002);
}

#[test]
fn a_printed_letter_with_no_node_to_spare_loses_only_digits() {
    let letter = "M 10.171875 10.390625 L 11.078125 10.390625 L 11.078125 15.828125 \
        L 13.953125 15.828125 L 13.953125 16.609375 L 10.171875 16.609375 Z";
    let short = "M10.1719 10.3906h.9062v5.4375h2.875v.7813h-3.7812z";
    assert_eq!(simplified(letter), short);
    assert_eq!(simplified(short), short);

    let leaf = "M10.171875 10.390625Q12.171875 10.390625 12.171875 12.390625Q10.171875 12.390625 10.171875 10.390625Z";
    assert_eq!(simplified(leaf), "M10.1719 10.3906q2 0 2 2-2 0-2-2z");

    // The same digits on a large part are left as they are.
    let frame = "M 10.171875 10.390625 L 90.078125 10.390625 L 90.078125 85.828125 Z";
    assert_eq!(simplified(frame), frame);
}

/// An I with bracketed serifs, whose stem has its sides at these two values of x.
fn printed_serif_letter(random: &mut fastrand::Rng) -> (String, [f64; 2]) {
    let mut between = |least: f64, most: f64| least + (most - least) * random.f64();
    let (left, top) = (between(10.0, 11.0), between(10.0, 11.0));
    let (right, foot) = (left + between(0.07, 0.11), top + between(0.5, 0.7));
    let (reach, tip, bracket) = (
        between(0.06, 0.1),
        between(0.015, 0.03),
        between(0.08, 0.14),
    );
    let mut data = format!("M{:.9} {top:.9}", right + reach);
    for (x, out, from, to) in [(right, reach, top, foot), (left, -reach, foot, top)] {
        let down = (to - from).signum();
        let [tips, brackets] = [tip, bracket].map(|depth| [from + down * depth, to - down * depth]);
        let (end, near) = (x + out, x + 0.2 * out);
        data += &format!(
            "V{0:.9}C{near:.9} {0:.9} {x:.9} {1:.9} {x:.9} {2:.9}V{3:.9}C{x:.9} {4:.9} {near:.9} {5:.9} {end:.9} {5:.9}V{to:.9}H{6:.9}",
            tips[0],
            tips[0].midpoint(brackets[0]),
            brackets[0],
            brackets[1],
            tips[1].midpoint(brackets[1]),
            tips[1],
            left + right - end,
        );
    }
    (data + "Z", [left, right])
}

#[test]
fn the_stems_of_printed_letters_stay_upright_lines() {
    let mut random = fastrand::Rng::with_seed(7);
    for _ in 0..60 {
        let (data, sides) = printed_serif_letter(&mut random);
        let result = shapes::contour(&simplified(&data));
        for side in sides {
            let is_side = |segment: &PathSeg| match segment {
                PathSeg::Line(line) => {
                    (line.p0.x - line.p1.x).abs() < 1e-9 && (line.p0.x - side).abs() < 0.005
                }
                _ => false,
            };
            assert!(result.segments().iter().any(is_side), "{data}");
        }
    }
}

#[test]
fn a_last_move_goes_only_if_it_leads_nowhere() {
    let ring = "M10 10 30 10 50 10 50 40Z";
    assert_eq!(simplified(&format!("{ring}M10 10")), "M10 10h40v30z");
    assert_eq!(simplified(&format!("{ring}M70 70")), "M10 10h40v30zm60 60");
}

#[test]
fn the_counter_of_a_printed_letter_spares_a_node() {
    let data = "M11.812345 10.013579C11.812345 10.712345 11.412345 11.153579 10.812345 11.153579\
        C10.212345 11.153579 9.912345 10.653579 9.912345 10.213579\
        C9.912345 9.513579 10.412345 8.913579 10.992345 8.913579\
        C11.512345 8.913579 11.812345 9.413579 11.812345 10.013579Z";
    // The move and the close are no segments.
    assert!(svgtypes::PathParser::from(simplified(data).as_str()).count() - 2 < 4);
}
