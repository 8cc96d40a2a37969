//! Nothing is lost, and nothing from a file acts on the terminal.

use crate::support::{
    pictures,
    sandbox::{Run, Sandbox},
};

#[test]
fn an_input_is_replaced_only_in_place() {
    let sandbox = Sandbox::new();
    let original = sandbox.read("in/gear.svg");
    for arguments in [
        "simplify in/gear.svg -o in/deep/../gear.svg",
        "simplify in -o in",
        "simplify in/gear.svg -o a.svg --html in/gear.svg",
    ] {
        sandbox.run(arguments).exits(2).says("replace");
    }
    sandbox
        .run("fit stroke.csv -o stroke.csv")
        .exits(2)
        .says("replace");
    assert_eq!(sandbox.read("in/gear.svg"), original);
    sandbox.run("simplify in --in-place -t 1").exits(0);
    assert!(sandbox.read("in/gear.svg").len() < original.len());
    assert_eq!(sandbox.list("in"), ["deep/key.svg", "gear.svg"]);
}

#[test]
fn one_face_may_not_replace_its_collection() {
    Sandbox::new()
        .run("convert Pebble.otf --in-place --face-index 0")
        .exits(2)
        .says("--face-index");
}

#[test]
fn two_outputs_may_not_share_stdout() {
    let sandbox = Sandbox::new();
    for arguments in [
        "simplify in/gear.svg --html -",
        "simplify in/gear.svg -o a.svg --json --html -",
        "fit stroke.csv --plot -",
        "compare in/gear.svg in/gear.svg --html -",
    ] {
        assert!(
            sandbox
                .run(arguments)
                .exits(2)
                .says("stdout")
                .stdout
                .is_empty()
        );
    }
}

#[test]
fn two_inputs_may_not_write_one_output() {
    let sandbox = Sandbox::new();
    sandbox.write("other/gear.svg", sandbox.read("in/gear.svg"));
    sandbox
        .run("simplify in other -o out")
        .exits(2)
        .says("would both be written");
    assert!(!sandbox.path("out").exists());
}

#[test]
fn a_failure_keeps_the_old_output() {
    let sandbox = Sandbox::new();
    sandbox.write("cut.otf", &sandbox.read("Pebble.otf")[..900]);
    sandbox.write("out/a.ttf", "old");
    sandbox
        .run("convert cut.otf -o out/a.ttf")
        .exits(2)
        .says("error: cut.otf: ");
    assert_eq!(
        (sandbox.read("out/a.ttf"), sandbox.list("out").len()),
        (b"old".to_vec(), 1)
    );
}

#[cfg(unix)]
#[test]
fn a_full_disk_or_a_kill_in_the_middle_of_writing_keeps_the_old_file() {
    // Past the limit on a file's size, a write fails if the signal is ignored, and kills the process if not.
    for (trap, code) in [("trap '' XFSZ;", Some(2)), ("", None)] {
        let sandbox = Sandbox::new();
        sandbox.write("out/a.ttf", "old");
        let script =
            format!("{trap} ulimit -c 0; ulimit -f 1; exec \"$0\" convert Pebble.otf -o out/a.ttf");
        let mut shell = std::process::Command::new("sh");
        let run = Run::from(
            shell
                .args(["-c", &script, env!("CARGO_BIN_EXE_bezfit")])
                .current_dir(sandbox.path(""))
                .output()
                .unwrap(),
        );
        assert_eq!(
            (run.code, sandbox.read("out/a.ttf")),
            (code, b"old".to_vec())
        );
        assert!(
            code.is_none()
                || run.stderr.contains("a.ttf: cannot write") && sandbox.list("out").len() == 1
        );
    }
}

#[cfg(unix)]
#[test]
fn in_place_keeps_links_and_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let sandbox = Sandbox::new();
    std::fs::set_permissions(
        sandbox.path("in/gear.svg"),
        PermissionsExt::from_mode(0o640),
    )
    .unwrap();
    symlink("in/gear.svg", sandbox.path("link.svg")).unwrap();
    let size = sandbox.read("in/gear.svg").len();
    sandbox.run("simplify link.svg --in-place").exits(0);
    assert!(sandbox.path("link.svg").is_symlink() && sandbox.read("in/gear.svg").len() < size);
    assert_eq!(
        sandbox
            .path("in/gear.svg")
            .metadata()
            .unwrap()
            .permissions()
            .mode()
            & 0o777,
        0o640
    );
}

#[test]
fn a_closed_pipe_is_a_quiet_end() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let sandbox = Sandbox::new();
    assert_eq!(
        Run::from(
            sandbox
                .command("simplify in/gear.svg -q")
                .stdout(writer)
                .output()
                .unwrap()
        )
        .exits(0)
        .stderr,
        ""
    );
}

#[test]
fn logs_get_no_escape_codes() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "a.svg",
        pictures::svg("<path id='&#x9b;31m' d='M0 0 oops'/>"),
    );
    let stderr = |variables: &[(&str, &str)]| {
        Run::from(
            sandbox
                .command("simplify a.svg")
                .env_remove("NO_COLOR")
                .envs(variables.iter().copied())
                .output()
                .unwrap(),
        )
        .says("warning: ")
        .stderr
    };
    let is_plain = |text: String| text.chars().all(|c| c == '\n' || !c.is_control());
    assert!(
        is_plain(stderr(&[])) && is_plain(stderr(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]))
    );
    assert!(!is_plain(stderr(&[("CLICOLOR_FORCE", "1")])));
}
