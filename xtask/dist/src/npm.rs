//! What Node builds: the two npm packages and the playground.

use std::env::consts::EXE_SUFFIX;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde_json::{Value, json};
use xshell::cmd;

use crate::project::{CARGO, PROFILE, Project};
use crate::wasm;

const NPM: &str = if cfg!(windows) { "npm.cmd" } else { "npm" };
const VERSION: &str = env!("CARGO_PKG_VERSION");
const TSC: &str = "bindings/node_modules/typescript/bin/tsc";

pub(crate) fn install_tools(project: &Project) -> Result<()> {
    project.require(NPM, "Node 20.19 or later, with npm")?;
    let _there = project.shell.push_dir("bindings");
    cmd!(
        project.shell,
        "{NPM} ci --ignore-scripts --no-audit --no-fund"
    )
    .run()?;
    Ok(())
}

pub(crate) fn build_playground(project: &Project) -> Result<()> {
    let page = project.dist.join("playground.html");
    cmd!(project.shell, "node bindings/playground/build.js {page}").run()?;
    Ok(())
}

/// Packs `bezfit`, and the package with this platform's command.
pub(crate) fn pack(project: &Project) -> Result<()> {
    let Project { shell, dist, .. } = project;
    let platform = cmd!(shell, "node --print").arg("`${process.platform}-${process.arch}`");
    let platform = platform.read()?;
    for folder in [
        stage(project, &platform)?,
        stage_command(project, &platform)?,
    ] {
        let _there = shell.push_dir(folder);
        cmd!(shell, "{NPM} pack --silent --pack-destination {dist}")
            .ignore_stdout()
            .run()?;
    }
    Ok(())
}

fn stage(project: &Project, platform: &str) -> Result<PathBuf> {
    let shell = &project.shell;
    let mut manifest: Value = serde_json::from_str(&shell.read_file("bindings/js/package.json")?)?;
    manifest["version"] = VERSION.into();
    // npm never fetches an optional peer, so it cannot install a stranger's package of this name.
    let command = command_package(platform);
    manifest["peerDependencies"][&command] = VERSION.into();
    manifest["peerDependenciesMeta"][&command] = json!({ "optional": true });

    let folder = new_package(project, "bezfit", &manifest)?;
    shell.copy_file("docs/packages.md", folder.join("README.md"))?;
    copy_files(project, "bindings/js/bin", &folder.join("bin"))?;
    copy_files(project, wasm::FOLDER, &folder.join("wasm"))?;
    let library = folder.join("lib");
    copy_files(project, "bindings/js/lib", &library)?;
    cmd!(shell, "node {TSC} --project bindings/js --outDir {library}").run()?;
    Ok(folder)
}

fn stage_command(project: &Project, platform: &str) -> Result<PathBuf> {
    let shell = &project.shell;
    // With the wheel's crate selected too, the features are the same, and both share one library.
    cmd!(shell, "{CARGO} build --locked --profile {PROFILE}")
        .args(["--package", "bezfit", "--package", "bezfit-python"])
        .args(["--bin", "bezfit"])
        .run()?;

    let (os, cpu) = platform.split_once('-').context("Node names no platform")?;
    let name = command_package(platform);
    let manifest = json!({
        "name": name,
        "version": VERSION,
        "description": format!("The bezfit command for {platform}"),
        "license": env!("CARGO_PKG_LICENSE"),
        "os": [os],
        "cpu": [cpu],
        "preferUnplugged": true,
    });
    let folder = new_package(project, &name, &manifest)?;
    let program = format!("bezfit{EXE_SUFFIX}");
    shell.copy_file(project.target.join(PROFILE).join(program), &folder)?;
    Ok(folder)
}

fn command_package(platform: &str) -> String {
    format!("bezfit-{platform}")
}

/// A folder with only a manifest and the licences.
fn new_package(project: &Project, name: &str, manifest: &Value) -> Result<PathBuf> {
    let shell = &project.shell;
    let folder = project.work.join("npm").join(name);
    shell.remove_path(&folder)?;
    shell.write_file(folder.join("package.json"), format!("{manifest:#}\n"))?;
    for licence in ["LICENSE-APACHE", "LICENSE-MIT"] {
        shell.copy_file(licence, &folder)?;
    }
    Ok(folder)
}

fn copy_files(project: &Project, from: &str, to: &Path) -> Result<()> {
    project.shell.create_dir(to)?;
    for file in project.shell.read_dir(from)? {
        project.shell.copy_file(file, to)?;
    }
    Ok(())
}
