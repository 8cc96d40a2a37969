//! `bezfit trace`.

use crate::support::{json, sample, sandbox::Sandbox, text};

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("in/a.png", sample("badge.png"));
    sandbox.write("in/deep/b.PNG", sample("badge.png"));
    sandbox
}

#[test]
fn one_image_goes_to_stdout_and_its_findings_to_stderr() {
    let sandbox = sandbox();
    let run = sandbox
        .run("trace in/a.png")
        .exits(0)
        .says("5 colours (#ffffff #1d3557")
        .says("noise of 0.0");
    assert!(text(&run.stdout).starts_with("<svg"));
    assert_eq!(
        sandbox.pipe(&sample("badge.png"), "trace - -j 1").stdout,
        run.stdout
    );
}

#[test]
fn a_folder_gives_an_svg_file_for_each_image_and_can_be_checked() {
    let sandbox = sandbox();
    sandbox
        .run("trace in -o out --check")
        .exits(1)
        .says("is missing");
    sandbox.write("in/cut.png", &sample("badge.png")[..900]);
    sandbox
        .run("trace in -o out")
        .exits(2)
        .says("cut.png: the PNG image is damaged or cut off")
        .says("1 failed");
    assert_eq!(sandbox.list("out"), ["a.svg", "deep/b.svg"]);
    sandbox
        .run("trace in -o out --check --exclude cut.png")
        .exits(0);
    sandbox
        .run("trace in -o out --check --exclude cut.png --cutout")
        .exits(1)
        .says("out of date");
}

#[test]
fn the_report_has_the_findings_and_the_page_has_the_image() {
    let sandbox = sandbox();
    let run = sandbox.run("trace in/a.png -o a.svg --json --html a.html --no-background --palette white,rgb(0,0,0) -t 0.3").exits(0);
    let report = json(&run.stdout);
    let file = &report["files"][0];
    assert_eq!(
        (&report["command"], &file["tolerance"]),
        (&"trace".into(), &0.3.into())
    );
    assert_eq!(
        (&file["palette"], &file["background"]),
        (&["#000000"].as_slice().into(), &"#ffffff".into())
    );
    assert!(file["noise"].as_f64().unwrap() < 0.1 && file["angle"].is_null());
    assert!(text(&sandbox.read("a.html")).contains("data:image/png;base64,"));
}

#[test]
fn mistakes_are_explained_and_nothing_is_written() {
    let sandbox = sandbox();
    sandbox.write("in/a.jpg", sample("badge.png"));
    let before = sandbox.list("");
    for (arguments, words) in [
        ("simplify in/a.png", "use bezfit trace"),
        ("trace in/gear.svg", "use bezfit simplify"),
        ("trace in/a.png -o a.pdf", "trace cannot write pdf"),
        ("trace in/a.png a.svg", "give -o a.svg"),
        ("trace in/a.png --in-place", "unexpected argument"),
        ("trace in/a.png --colors 0", "from 1 to 64"),
        (
            "trace in/a.png --palette red,blu",
            "\"blu\" is not a colour",
        ),
        (
            "trace in/a.png --colors 2 --palette red",
            "cannot be used with",
        ),
        ("trace in -o out", "would both be written"),
    ] {
        sandbox.run(arguments).exits(2).says(words);
    }
    assert_eq!(sandbox.list(""), before);
}
