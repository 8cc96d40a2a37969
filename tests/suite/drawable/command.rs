//! Drawables on the command line, and through the packages' call.

use bezfit::call::{Input, call};

use crate::support::{
    drawables::{NAMESPACES, disc, vector},
    json,
    sandbox::Sandbox,
    text,
};

/// A `res` folder with two drawables among other XML.
fn resources() -> Sandbox {
    let sandbox = Sandbox::new();
    let licence = format!("<!--{}-->\n", " Licensed to all.".repeat(60));
    sandbox.write("res/drawable/disc.xml", licence + &vector(&disc("")));
    sandbox.write(
        "res/drawable-night/tick.xml",
        vector(&disc(r#"android:trimPathEnd=".5""#)),
    );
    sandbox.write(
        "res/drawable/button.xml",
        format!("<selector {NAMESPACES}><!-- <vector/> --></selector>"),
    );
    sandbox.write(
        "res/drawable/spin.xml",
        format!(r#"<animated-vector {NAMESPACES} android:drawable="@drawable/disc"/>"#),
    );
    sandbox.write(
        "res/values/strings.xml",
        "<resources><string>unclosed</resources>",
    );
    sandbox.write("res/xml/force.xml", "<vector><x>1</x></vector>");
    sandbox.write("res/raw/empty.xml", "");
    sandbox
}

#[test]
fn a_folder_gives_its_drawables_and_no_other_xml() {
    let sandbox = resources();
    let run = sandbox
        .run("simplify res -o out --json --strict --html page.html")
        .exits(0);
    let run = run
        .says("2 files: 2 drawables; ")
        .says("2 -> 1 paths over 800 characters");
    let run = run.says("1 path left alone, because it may be trimmed");
    assert_eq!(
        sandbox.list("out"),
        ["drawable/disc.xml", "drawable-night/tick.xml"]
    );
    let files = &json(&run.stdout)["files"];
    assert_eq!(
        files[0]["long_paths"],
        serde_json::json!({ "before": 1, "after": 0 })
    );
    assert_eq!(files[1]["skipped"][0]["reason"], "trimmed");
    assert!(text(&sandbox.read("page.html")).contains("rgba(204,51,51,1)"));

    sandbox.run("simplify res -o out --check").exits(0);
    sandbox
        .run("compare res out -t 0.1%")
        .exits(0)
        .says("2 files compared");
    sandbox.run("compare res out -t 0.0001").exits(1);
    sandbox.run("simplify res --in-place").exits(0);
    assert_eq!(
        sandbox.read("res/drawable/disc.xml"),
        sandbox.read("out/drawable/disc.xml")
    );
}

#[test]
fn one_drawable_goes_where_an_svg_file_would() {
    let sandbox = resources();
    let input = sandbox.read("res/drawable/disc.xml");
    let printed = sandbox
        .run("simplify res/drawable/disc.xml")
        .exits(0)
        .stdout;
    assert!(printed.len() + 1000 < input.len());
    assert_eq!(sandbox.pipe(&input, "simplify -").exits(0).stdout, printed);
    for (output, written) in [("a.xml", "a.xml"), ("folder/", "folder/disc.xml")] {
        let run = sandbox
            .run(&format!("simplify res/drawable/disc.xml -o {output}"))
            .exits(0);
        assert!(!run.stderr.contains("note:"));
        assert_eq!(sandbox.read(written), printed);
    }
    let quadratic = sandbox.run("convert a.xml").exits(0).stdout;
    assert!(
        text(&quadratic)
            .rsplit("pathData")
            .next()
            .unwrap()
            .contains(['q', 'Q'])
    );

    let input = Input {
        name: "disc".into(),
        bytes: input,
    };
    assert_eq!(call("simplify", &[input], "{}").unwrap().data, printed);
}

#[test]
fn what_cannot_be_done_with_one_is_said() {
    let sandbox = resources();
    let mistakes = [
        (
            "simplify res/drawable/disc.xml -o a.svg",
            "an Android drawable cannot be written as svg",
        ),
        (
            "simplify res/drawable/spin.xml",
            "an animation of a drawable in another file",
        ),
        ("fit res/drawable/disc.xml", "it is an Android drawable"),
        (
            "compare res/drawable/disc.xml Pebble.otf",
            "cannot be compared with a font",
        ),
    ];
    for (arguments, cause) in mistakes {
        sandbox.run(arguments).exits(2).says(cause);
    }
    sandbox.write(
        "res/drawable/cut.xml",
        vector(&disc("")).replace("</vector>", ""),
    );
    sandbox
        .run("simplify res -o out")
        .exits(2)
        .says("cut.xml: not well-formed XML");
    assert_eq!(sandbox.list("out").len(), 2);
}

#[test]
fn svg_under_the_name_of_a_drawable_gets_a_note() {
    let sandbox = Sandbox::new();
    let run = sandbox
        .run("simplify in/gear.svg -o a.xml --strict")
        .exits(0);
    run.says("a.xml is SVG, and no Android drawable");
    assert!(text(&sandbox.read("a.xml")).contains("<svg"));
}

#[test]
fn join_says_that_it_does_not_apply() {
    let sandbox = resources();
    sandbox
        .run("simplify res/drawable/disc.xml --join --strict -o joined.xml")
        .exits(0)
        .says("--join is for SVG files");
    sandbox
        .run("simplify res/drawable/disc.xml -o plain.xml")
        .exits(0);
    assert_eq!(sandbox.read("joined.xml"), sandbox.read("plain.xml"));
}
