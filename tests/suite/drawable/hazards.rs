//! What is left alone in a drawable, and why.

use bezfit::{Outlines, Output, Reason, WarningKind, drawable};

use crate::support::{
    drawables::{NAMESPACES, disc, polygon, split, vector},
    shapes::{contour, traced},
    text, within,
};

fn simplify(file: &str) -> Output {
    drawable::simplify(file.as_bytes(), &within(0.1)).unwrap()
}

/// Why the one path of a file is left alone. Otherwise it has to be refitted.
#[track_caller]
fn reason(file: &str) -> Option<Reason> {
    let output = simplify(file);
    let reason = output.report.skipped.first().map(|path| path.reason);
    assert_eq!(
        reason.is_some(),
        output.bytes == file.as_bytes(),
        "{reason:?}"
    );
    reason
}

fn in_group(attributes: &str) -> String {
    vector(&format!(
        "<group {attributes}><group>{}</group></group>",
        disc("")
    ))
}

#[test]
fn what_a_path_says_of_itself() {
    let stroke = r##"android:strokeColor="#000" android:strokeWidth="@dimen/line""##;
    let round = r#"android:strokeLineCap="round" android:strokeLineJoin="round""#;
    let cases = [
        (r#"android:trimPathEnd="0.5""#, Some(Reason::Trimmed)),
        (
            r#"android:trimPathStart="@fraction/start""#,
            Some(Reason::Trimmed),
        ),
        (r#"style="@style/Tick""#, Some(Reason::Trimmed)),
        (
            r#"android:trimPathStart="0" android:trimPathEnd="1.0""#,
            None,
        ),
        (r#"android:name="face""#, Some(Reason::Named)),
        (stroke, Some(Reason::Stroke)),
        (&format!("{stroke} {round}"), None),
        (&stroke.replace("#000", "#00000000"), None),
    ];
    for (attributes, expected) in cases {
        assert_eq!(reason(&vector(&disc(attributes))), expected, "{attributes}");
    }
    let clip = format!(
        r#"<clip-path android:name="mask" android:pathData="{}"/>"#,
        polygon()
    );
    assert_eq!(reason(&vector(&clip)), Some(Reason::Named));
}

#[test]
fn what_its_groups_say() {
    let cases = [
        (r#"android:name="wheel""#, Some(Reason::NamedGroup)),
        (
            r#"android:scaleX="@dimen/zoom""#,
            Some(Reason::UnknownScale),
        ),
        (r#"android:scaleY="?attr/zoom""#, Some(Reason::UnknownScale)),
        (r#"android:translateX="@dimen/shift""#, None),
        (r#"android:rotation="@integer/turn""#, None),
    ];
    for (attributes, expected) in cases {
        assert_eq!(reason(&in_group(attributes)), expected, "{attributes}");
    }
}

#[test]
fn an_unknown_turn_is_taken_at_its_worst() {
    let circle = contour("M10 50A40 40 0 0 1 90 50A40 40 0 0 1 10 50z");
    let shaky = traced(&circle, 1.0, 0.1, &mut fastrand::Rng::with_seed(1));
    let shaky = shaky.to_path().to_svg();
    // Unturned, the two stretches are across each other. A quarter turn puts them in line.
    let groups = |turn: &str| {
        vector(&format!(
            r#"<group android:scaleX="8"><group android:rotation="{turn}" android:scaleY="8">{}</group></group>"#,
            disc("").replace(&polygon(), &shaky)
        ))
    };
    let refitted = |turn: &str| {
        let output = drawable::simplify(groups(turn).as_bytes(), &within(2.0)).unwrap();
        split(text(&output.bytes)).0[0].to_owned()
    };
    let distance_when_turned = |data: String| {
        let turned = groups("90");
        let files = [turned.replace(&shaky, &data), turned];
        let [after, before] = files.map(|file| Outlines::read(file.as_bytes()).unwrap());
        before.compare(after).unwrap().distance()
    };
    assert!(distance_when_turned(refitted("0")) > 2.0);
    assert_ne!(refitted("@integer/turn"), shaky);
    assert!(distance_when_turned(refitted("@integer/turn")) < 2.0);
}

#[test]
fn data_that_is_not_there_or_not_sound() {
    let path = |data: &str| vector(&format!(r#"<path android:pathData="{data}"/>"#));
    assert_eq!(reason(&path("@string/heart")), Some(Reason::Reference));
    assert!(simplify(&path("@string/heart")).report.warnings.is_empty());
    for (end, expected) in [
        ("M1 1a5 5 0 019 0", Reason::Misread),
        ("M1 1L5", Reason::BrokenData),
    ] {
        let file = path(&(polygon() + end));
        assert_eq!(reason(&file), Some(expected));
        assert_eq!(
            simplify(&file).report.coded_warnings[0].kind,
            WarningKind::BrokenData
        );
    }
    let entity = format!(r#"<!DOCTYPE vector [<!ENTITY ring "{}">]>"#, polygon());
    assert_eq!(reason(&(entity + &path("&ring;"))), Some(Reason::Entity));
}

#[test]
fn a_path_with_no_bound_is_told_of_once_though_it_has_moved_in_the_file() {
    let before = vector(&(disc("") + r#"<path android:pathData="@string/heart"/>"#));
    let after = simplify(&before).bytes;
    let [before, after] = [before.as_bytes(), &after].map(|file| Outlines::read(file).unwrap());
    assert_eq!(before.compare(after).unwrap().warnings.len(), 1);
}

#[test]
fn an_animated_vector_that_holds_its_drawable_tells_what_moves() {
    let file = |target: &str, animation: &str| {
        let body = format!(
            r#"<group android:name="wheel">{}</group>"#,
            disc(r#"android:name="face""#)
        );
        format!(
            r#"<animated-vector {NAMESPACES}><aapt:attr name="android:drawable">{}</aapt:attr>
               <target android:name="{target}" {animation}</target></animated-vector>"#,
            vector(&body)
        )
    };
    let cases = [
        ("face", "fillColor", None),
        ("face", "pathData", Some(Reason::Animated)),
        ("face", "trimPathEnd", Some(Reason::Trimmed)),
        ("wheel", "rotation", None),
        ("wheel", "scaleY", Some(Reason::UnknownScale)),
        ("other", "pathData", None),
    ];
    for (target, property, expected) in cases {
        let animation = format!(
            r#"><aapt:attr name="android:animation"><set><objectAnimator android:propertyName="{property}"/></set></aapt:attr>"#
        );
        assert_eq!(
            reason(&file(target, &animation)),
            expected,
            "{target} {property}"
        );
    }
    let elsewhere = r#"android:animation="@animator/smile">"#;
    assert_eq!(reason(&file("face", elsewhere)), Some(Reason::Named));
}

#[test]
fn force_and_skip_choose_otherwise() {
    let file = vector(
        &(disc(r#"android:name="a""#) + &disc(r#"android:name="b""#).replace("M ", "M 1,1M ")),
    );
    let options = within(0.1).with_force(true);
    let forced = drawable::simplify(file.as_bytes(), &options)
        .unwrap()
        .report;
    assert!(forced.after < 10 && forced.warnings.is_empty());

    let options = options.with_skip(r#"[android\:name="b"]"#);
    let skipped = drawable::simplify(file.as_bytes(), &options)
        .unwrap()
        .report
        .skipped;
    assert_eq!(skipped.len(), 1);
    assert!(skipped[0].reason == Reason::Chosen && skipped[0].name.starts_with("path #b at 1:"));

    let scaled = in_group(r#"android:name="wheel""#);
    let report = drawable::simplify(scaled.as_bytes(), &within(0.1).with_force(true))
        .unwrap()
        .report;
    assert_eq!(report.coded_warnings[0].kind, WarningKind::Unbounded);
}

#[test]
fn a_border_with_a_path_that_is_left_alone_stays() {
    let ring = |attributes: &str| {
        let frame = format!(
            r#"<path {attributes} android:pathData="M0 0H100V100H0z{}"/>"#,
            polygon()
        );
        simplify(&vector(&(frame + &disc(""))))
    };
    let shared = ring("");
    let (data, _) = split(text(&shared.bytes));
    assert!(
        data[1].len() < 200 && data[0].ends_with(data[1]),
        "{data:?}"
    );
    let held = ring(r#"android:name="frame""#).report;
    assert_eq!(held.after, held.before);
}
