//! Two folders compared, and the names that a page gives to a folder's files.

use crate::support::sandbox::{Run, Sandbox};
use crate::support::{json, pictures, text};

fn line_at(height: u32) -> String {
    pictures::svg(&format!(r#"<path d="M0 {height}H50"/>"#))
}

#[test]
fn compare_pairs_the_files_of_two_folders() {
    let sandbox = Sandbox::new();
    for (name, height) in [("a/x", 0), ("a/deep/y", 0), ("b/x", 0), ("b/deep/y", 3)] {
        sandbox.write(&format!("{name}.svg"), line_at(height));
    }
    sandbox.write("a/Pebble.otf", sandbox.read("Pebble.otf"));
    sandbox.run("convert Pebble.otf -o b/Pebble.ttf").exits(0);

    let run = sandbox
        .run("compare a b -t 4")
        .exits(0)
        .says("3 files compared");
    assert!(text(&run.stdout).contains("y.svg: distance at most 3"));
    let run = sandbox
        .run("compare a b -t 2 --json")
        .exits(1)
        .says("1 beyond");
    let files = &json(&run.stdout)["files"];
    assert_eq!([0, 1, 2].map(|index| &files[index]["over"]), [0, 1, 0]);
    assert!(
        files[0]["counterpart"]
            .as_str()
            .unwrap()
            .ends_with("Pebble.ttf")
    );

    sandbox.write("b/extra.svg", line_at(0));
    sandbox
        .run("compare a b")
        .exits(0)
        .says("extra.svg: it stands for no file");
    sandbox.run("compare a b --strict").exits(2);
    sandbox
        .run("compare b a")
        .exits(2)
        .says("no file in a has its name")
        .says("1 failed");
    sandbox
        .run("compare a b/x.svg")
        .exits(2)
        .says("two folders");
}

#[test]
fn a_page_names_files_below_their_folder() {
    let sandbox = Sandbox::new();
    sandbox.write("long-prefix/x.svg", line_at(0));
    sandbox.write("long-prefix/deep/y.svg", line_at(0));
    let folder = sandbox.path("long-prefix");
    for (arguments, copies) in [("simplify --dry-run", 1), ("compare", 2)] {
        let mut command = sandbox.command(&format!("{arguments} --html page.html"));
        Run::from(command.args(vec![&folder; copies]).output().unwrap()).exits(0);
        let page = sandbox.read("page.html");
        assert!(text(&page).contains("\"x.svg\"") && text(&page).contains("y.svg\""));
        assert!(!text(&page).contains("long-prefix"));
    }
}
