//! Rust's standard library for WebAssembly.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use xshell::{Shell, cmd};

use crate::project::{CARGO, Project};

pub(crate) const TARGET: &str = "wasm32-unknown-unknown";

/// Sees that there is a library, and gives its sysroot unless that is the toolchain's own.
pub(crate) fn provide(project: &Project) -> Result<Option<PathBuf>> {
    let shell = &project.shell;
    let installed = cmd!(shell, "rustc --print target-libdir --target {TARGET}").read()?;
    if shell.path_exists(installed) {
        return Ok(None);
    }
    let version = cmd!(shell, "rustc --version").read()?;
    let version = version.split(' ').nth(1).context("rustc has no version")?;
    let sysroot = project.work.join(format!("sysroot-{version}"));
    if !sysroot.exists() {
        if cmd!(shell, "rustup target add {TARGET}").run().is_ok() {
            return Ok(None);
        }
        let need = format!("Rust's target {TARGET}, or else micromamba, to build it from source");
        project.require("micromamba", &need)?;
        build(project, version, &sysroot)?;
    }
    Ok(Some(sysroot))
}

/// Builds the library from conda-forge's copy of its source, for where rustup has no mirror.
fn build(project: &Project, version: &str, sysroot: &Path) -> Result<()> {
    let shell = &project.shell;
    let scratch = project.work.join("sysroot-scratch");
    shell.remove_path(&scratch)?;
    let source = scratch.join("source");
    cmd!(shell, "micromamba create --quiet --yes --prefix {source}")
        .args(["--channel", "conda-forge", &format!("rust-src={version}")])
        .run()?;

    let manifest = source.join("lib/rustlib/src/rust/library/sysroot/Cargo.toml");
    let built = scratch.join("target");
    // The library uses unstable features, and says which of its own items are stable.
    let flags = "-Z force-unstable-if-unmarked -C embed-bitcode=yes -A warnings";
    cmd!(shell, "{CARGO} build --quiet --locked --release")
        .args(["--target", TARGET, "--features", "compiler-builtins-mem"])
        .args(["--package", "std", "--package", "panic_abort"])
        .arg("--manifest-path")
        .arg(manifest)
        .env("CARGO_TARGET_DIR", &built)
        .env("RUSTC_BOOTSTRAP", "1")
        .env("RUSTFLAGS", flags)
        .run()?;

    // It gets its name last, so that a run which is cut short leaves no half of one.
    let draft = scratch.join("sysroot");
    let libraries = draft.join("lib/rustlib").join(TARGET).join("lib");
    copy_libraries(shell, &built.join(TARGET).join("release/deps"), &libraries)?;
    std::fs::rename(draft, sysroot)?;
    Ok(shell.remove_path(scratch)?)
}

fn copy_libraries(shell: &Shell, from: &Path, to: &Path) -> Result<()> {
    shell.create_dir(to)?;
    for file in shell.read_dir(from)? {
        let extension = file.extension().unwrap_or_default();
        if extension == "rlib" || extension == "rmeta" {
            shell.copy_file(file, to)?;
        }
    }
    Ok(())
}
