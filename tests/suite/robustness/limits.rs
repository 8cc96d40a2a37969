//! Input past a limit is refused by the limit's name, in little memory.

use std::{io::Write, process::Command};

use bezfit::{Limit, kurbo::BezPath};

use crate::support::{
    otf::{Font, Glyph},
    pictures::svg,
    sandbox::{Run, Sandbox},
};

#[track_caller]
fn assert_refused(input: impl AsRef<[u8]>, arguments: &[&str], limit: Limit) {
    let sandbox = Sandbox::new();
    sandbox.write("input", input);
    for arguments in arguments {
        let arguments = format!("{arguments} input -j 2");
        let mut command = sandbox.command(&arguments);
        if cfg!(target_os = "linux") {
            command = Command::new("sh");
            command.args([
                "-c",
                &format!("ulimit -v 2097152; exec \"$0\" {arguments}"),
                env!("CARGO_BIN_EXE_bezfit"),
            ]);
        }
        Run::from(command.current_dir(sandbox.path("")).output().unwrap())
            .exits(2)
            .says("input")
            .says(&limit.to_string());
    }
}

const SVG_JOBS: [&str; 3] = ["simplify", "convert -o a.swf", "compare input"];

#[test]
fn a_gzip_bomb() {
    let mut member = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    member.write_all(&vec![b' '; 1 << 20]).unwrap();
    assert_refused(
        member.finish().unwrap().repeat(3000),
        &["simplify"],
        Limit::FileBytes,
    );
}

#[test]
fn a_vast_arc_in_a_file_that_is_read_twice() {
    for radii in ["7 7e64", "1e-4 1e60"] {
        let body = format!(r#"<svg><path d="M0 0H9A{radii} 0 0 1 99 50z"/></svg>"#);
        assert_refused(svg(&body), &["simplify"], Limit::Range);
    }
}

#[test]
fn deep_nesting_in_the_file_or_through_use() {
    assert_refused(
        svg(&("<g>".repeat(100_000) + &"</g>".repeat(100_000))),
        &SVG_JOBS,
        Limit::Nesting,
    );
    let link = |i: u32| format!(r##"<use id="u{i}" href="#u{}"/>"##, i + 1);
    assert_refused(
        svg(&(0..5000).map(link).collect::<String>()),
        &SVG_JOBS,
        Limit::Nesting,
    );
}

#[test]
fn many_entities_or_namespaces_to_look_up() {
    let entities: String = (0..10_000).map(|i| format!("<!ENTITY e{i} 'a'>")).collect();
    let entities = format!(
        "<!DOCTYPE svg [{entities}]>{}",
        svg(&"&e9999;".repeat(100_000))
    );
    let prefixes: String = (0..20_000).map(|i| format!(" xmlns:p{i}='{i}'")).collect();
    let namespaces = svg(&format!(
        "<g{prefixes}>{}</g>",
        "<g xmlns:q='q'/>".repeat(20_000)
    ));
    for input in [entities, namespaces] {
        assert_refused(&input, &SVG_JOBS, Limit::Lookups);
    }
}

#[test]
fn many_instances_of_an_element_that_is_slow_to_read() {
    let slow = [
        format!(r#"<g id="a" class="{}"/>"#, "c".repeat(100_000)),
        format!(r#"<g id="a">{}</g>"#, "<!---->".repeat(100_000)),
        format!(
            r##"<g id="a" fill="url(#b)"><path d="M0 0h1"/></g><pattern id="b" x="{}"/>"##,
            "0".repeat(100_000)
        ),
    ];
    for element in slow {
        assert_refused(
            svg(&(element + &r##"<use href="#a"/>"##.repeat(2000))),
            &["simplify"],
            Limit::InstanceBytes,
        );
    }
}

#[test]
fn selectors_that_backtrack_in_a_deep_tree() {
    let tree = "<g>".repeat(250) + &"<g/>".repeat(1000) + &"</g>".repeat(250);
    assert_refused(
        svg(&format!(
            "<style>{}</style>{tree}",
            "a g g{fill:red}".repeat(100)
        )),
        &["simplify"],
        Limit::StyleMatches,
    );
}

#[test]
fn selectors_that_search_a_long_list_of_classes() {
    let elements = format!(r#"<g class="{}"/>"#, "a".repeat(100_000)).repeat(5);
    let sheet = "[class~=b]{fill:red}".repeat(1000);
    assert_refused(
        svg(&format!("<style>{sheet}</style>{elements}")),
        &["simplify"],
        Limit::StyleMatches,
    );
}

#[test]
fn too_many_nodes() {
    assert_refused(svg(&"<g/>".repeat(1_000_001)), &["simplify"], Limit::Nodes);
}

#[test]
fn entities_that_are_nested_or_repeated() {
    let level = |i: u32| format!("<!ENTITY e{i} '{}'>", format!("&e{};", i - 1).repeat(10));
    let nested = format!(
        "<!DOCTYPE svg [<!ENTITY e0 'ha'>{}]>{}",
        (1..10).map(level).collect::<String>(),
        svg("&e9;")
    );
    let repeated = format!(
        "<!DOCTYPE svg [<!ENTITY e '{}'>]>{}",
        "a".repeat(100_000),
        svg(&"&e;".repeat(100_000))
    );
    for input in [nested, repeated] {
        assert_refused(&input, &SVG_JOBS, Limit::EntityBytes);
    }
}

#[test]
fn instances_that_multiply() {
    let level = |i: u32| {
        format!(
            r#"<g id="g{i}">{}</g>"#,
            format!(r##"<use href="#g{}"/>"##, i - 1).repeat(10)
        )
    };
    assert_refused(
        svg(&format!(
            r#"<path id="g0" d="M0 0H9V9z"/>{}"#,
            (1..12).map(level).collect::<String>()
        )),
        &SVG_JOBS,
        Limit::Instances,
    );
}

#[test]
fn a_long_path_with_many_instances_is_not_flattened() {
    let body = format!(
        r#"<path id="p" d="M0 0{}"/>{}"#,
        "h9v9h-8v-8".repeat(5000),
        r##"<use href="#p"/>"##.repeat(50_000)
    );
    assert_refused(svg(&body), &["convert -o a.json"], Limit::Segments);
    let level = |i: u32| {
        format!(
            r#"<marker id="m{i}"><path marker-mid="url(#m{})" d="M0 0{}"/></marker>"#,
            i + 1,
            "h9v9".repeat(50)
        )
    };
    let markers =
        (0..6).map(level).collect::<String>() + r#"<path marker-mid="url(#m0)" d="M0 0h9v9"/>"#;
    assert_refused(svg(&markers), &["convert -o a.json"], Limit::Instances);
}

#[test]
fn many_rules_on_many_elements() {
    assert_refused(
        svg(&format!(
            "<style>{}</style>{}",
            "g{fill:red}".repeat(20_000),
            "<g/>".repeat(20_000)
        )),
        &SVG_JOBS,
        Limit::StyleMatches,
    );
}

#[test]
fn huge_coordinates_and_tiny_tolerances() {
    let curve = |size: &str, count: usize| {
        svg(&format!(
            r#"<path d="M0 0{}"/>"#,
            format!("C0 {size} {size} {size} 9 0").repeat(count)
        ))
    };
    assert_refused(curve("1e30", 2), &SVG_JOBS[..2], Limit::Range);
    assert_refused(
        curve("90", 2),
        &["simplify -t 1e-12", "convert -t 1e-12"],
        Limit::Range,
    );
    assert_refused(curve("5e8", 200), &SVG_JOBS[..2], Limit::Samples);
    assert_refused("0,0\n1,1\n1e30,0", &["fit -t 1"], Limit::Range);
}

#[test]
fn charstrings_that_call_and_call() {
    // Each subroutine calls the next twelve times. The numbers 32 to 36 stand for the first five.
    let call = |next: u8| [[32 + next, 29].repeat(12), vec![11]].concat();
    let glyph = |_| Glyph {
        program: Some(vec![32, 29, 14]),
        ..Glyph::new("", BezPath::new())
    };
    let font = Font {
        subroutines: (1..5).map(call).chain([vec![11]]).collect(),
        ..Font::new((0..5000).map(glyph))
    };
    assert_refused(font.build(), &["convert -o a.ttf"], Limit::CharstringWork);
}
