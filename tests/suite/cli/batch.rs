//! Folders, checks and reports.

use std::time::SystemTime;

use serde_json::json;

use crate::support::{self, pictures, sandbox::Sandbox, shapes::dense};

#[test]
fn a_folder_is_mirrored_and_other_files_are_skipped() {
    let sandbox = Sandbox::new();
    sandbox.write("in/notes.txt", "text");
    sandbox.write("in/fonts/Pebble.otf", sandbox.read("Pebble.otf"));
    sandbox
        .run("simplify in -t 1 -o out")
        .exits(0)
        .says("3 files");
    assert_eq!(
        sandbox.list("out"),
        ["deep/key.svg", "fonts/Pebble.ttf", "gear.svg"]
    );
    sandbox
        .run("simplify in -o few --exclude deep --exclude *.otf")
        .exits(0);
    sandbox
        .run("simplify in -o few --exclude deep/ --exclude fonts/")
        .exits(0);
    assert_eq!(sandbox.list("few"), ["gear.svg"]);
}

#[test]
fn an_output_folder_inside_the_input_is_not_read_again() {
    let sandbox = Sandbox::new();
    for _ in 0..2 {
        sandbox
            .run("simplify in -o in/out")
            .exits(0)
            .says("2 files");
    }
    assert_eq!(sandbox.list("in/out"), ["deep/key.svg", "gear.svg"]);
}

#[test]
fn one_bad_file_does_not_stop_the_rest() {
    let sandbox = Sandbox::new();
    sandbox.write("in/bad.svg", "<svg><g></svg>");
    sandbox
        .run("simplify in absent.svg -o out")
        .exits(2)
        .says("bad.svg: not well-formed")
        .says("absent.svg: cannot read")
        .says("2 failed");
    assert_eq!(sandbox.list("out"), ["deep/key.svg", "gear.svg"]);
}

#[test]
fn check_and_dry_run_write_nothing() {
    let sandbox = Sandbox::new();
    sandbox
        .run("simplify in -t 1 -o out --dry-run")
        .exits(0)
        .says("2 files");
    sandbox
        .run("simplify in -t 1 -o out --check")
        .exits(1)
        .says("gear.svg is missing");
    assert!(!sandbox.path("out").exists());
    sandbox.run("simplify in -t 1 -o out").exits(0);
    sandbox.run("simplify in -t 1 -o out --check").exits(0);
    let written = sandbox.read("out/gear.svg");
    sandbox
        .run("simplify in -t 0.3 -o out --check")
        .exits(1)
        .says("gear.svg is out of date");
    assert_eq!(sandbox.read("out/gear.svg"), written);
}

#[test]
fn an_output_that_would_not_change_is_not_touched() {
    let sandbox = Sandbox::new();
    sandbox.run("simplify in -o out").exits(0);
    std::fs::File::options()
        .write(true)
        .open(sandbox.path("out/gear.svg"))
        .unwrap()
        .set_modified(SystemTime::UNIX_EPOCH)
        .unwrap();
    sandbox.run("simplify in -o out").exits(0);
    assert_eq!(
        sandbox
            .path("out/gear.svg")
            .metadata()
            .unwrap()
            .modified()
            .unwrap(),
        SystemTime::UNIX_EPOCH
    );
}

#[test]
fn any_number_of_threads_gives_the_same_bytes() {
    let sandbox = Sandbox::new();
    for arguments in [
        "simplify in/deep/key.svg -t 1",
        "convert Pebble.otf -o -",
        "simplify Pebble.otf -t 2 -o -",
    ] {
        let [one, many] = [1, 5].map(|jobs| {
            sandbox
                .run(&format!("{arguments} -j {jobs}"))
                .exits(0)
                .stdout
        });
        assert!(one == many && !one.is_empty());
    }
}

#[test]
fn the_report_has_each_file_with_its_figures_reasons_and_errors() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "a.svg",
        pictures::svg(r#"<path d="M0 0L5 0L9 0V9z"/><path id="d" stroke="red" stroke-dasharray="2" d="M0 20h5h5"/>"#),
    );
    sandbox.write("b.svg", "");
    let run = sandbox
        .run("simplify a.svg b.svg -o out --json")
        .exits(2)
        .says("1 path left alone, because its dashes");
    let mut report = support::json(&run.stdout);
    assert!(report["files"][0]["bound"].take().as_f64().unwrap() < 1e-6);
    let skipped = json!([{ "name": "path #d at 1:133", "reason": "dashes", "message": "its dashes depend on its length" }]);
    let done = json!({
        "input": "a.svg", "status": "written", "output": std::path::Path::new("out").join("a.svg"), "unit": "segments", "before": 6, "after": 5,
        "bytes_before": sandbox.read("a.svg").len(), "bytes_after": sandbox.read("out/a.svg").len(), "tolerance": 0.1, "bound": null,
        "suggested_tolerance": null, "joined": null, "suggests_join": false,
        "skipped": skipped, "notes": [], "warnings": [], "coded_warnings": [], "errors": [],
    });
    let failed = json!({ "input": "b.svg", "status": "failed", "warnings": [], "coded_warnings": [], "errors": ["b.svg: the file is empty"] });
    assert_eq!(
        report,
        json!({ "version": 1, "command": "simplify", "files": [done, failed] })
    );
}

#[test]
fn verbose_names_each_path_and_force_rewrites_it() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "a.svg",
        pictures::svg(&format!(
            r#"<path id="d" stroke="red" stroke-dasharray="2" d="{}"/>"#,
            dense("M0 0H90")
        )),
    );
    assert_eq!(
        sandbox.run("simplify a.svg -v").says("path #d at").stdout,
        sandbox.read("a.svg")
    );
    sandbox.run("simplify a.svg --force").says("-> 1 segments");
}

#[test]
fn strict_makes_a_warning_a_failure() {
    let sandbox = Sandbox::new();
    sandbox
        .run("convert Pebble.otf -t 0.05 -o loose.ttf")
        .exits(0)
        .says("warning: ");
    sandbox
        .run("convert Pebble.otf -t 0.05 -o strict.ttf --strict")
        .exits(2)
        .says("cannot hold the tolerance");
    assert!(sandbox.path("loose.ttf").exists() && !sandbox.path("strict.ttf").exists());
}
