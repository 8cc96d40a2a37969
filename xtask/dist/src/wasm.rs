//! The WebAssembly module and its glue, which the npm package and the playground share.

use anyhow::Result;
use wasm_bindgen_cli_support::Bindgen;
use xshell::cmd;

use crate::project::{CARGO, PROFILE, Project};
use crate::sysroot::{self, TARGET};

/// The JavaScript source imports the glue from here.
pub(crate) const FOLDER: &str = "bindings/js/wasm";

/// The linker's default of 1 MiB is too little for elements that are nested up to the limit.
const STACK_BYTES: usize = 8 << 20;

pub(crate) fn build(project: &Project) -> Result<()> {
    let shell = &project.shell;
    let mut flags = vec![
        "-Ctarget-feature=+simd128".to_owned(),
        format!("-Clink-arg=-zstack-size={STACK_BYTES}"),
    ];
    if let Some(sysroot) = sysroot::provide(project)? {
        flags.push(format!("--sysroot={}", sysroot.display()));
    }
    cmd!(shell, "{CARGO} build --locked --package bezfit-js")
        .args(["--profile", PROFILE, "--target", TARGET])
        .env("CARGO_ENCODED_RUSTFLAGS", flags.join("\x1f"))
        .run()?;

    let built = project.target.join(TARGET).join(PROFILE);
    shell.remove_path(FOLDER)?;
    Bindgen::new()
        .input_path(built.join("bezfit_js.wasm"))
        .out_name("bezfit")
        .web(true)?
        .typescript(true)
        .remove_name_section(true)
        .omit_default_module_path(true)
        .reset_state_function(true)
        .generate(shell.current_dir().join(FOLDER))
}
