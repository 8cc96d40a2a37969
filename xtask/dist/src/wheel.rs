//! The Python package.

use anyhow::{Context, Result};
use xshell::cmd;

use crate::project::Project;

const MATURIN: &str = "maturin==1.16.0";
const PYTHON: &str = if cfg!(windows) { "python" } else { "python3" };
const PROGRAMS: &str = if cfg!(windows) { "Scripts" } else { "bin" };

pub(crate) fn build(project: &Project) -> Result<()> {
    let Project { shell, dist, .. } = project;
    project.require(PYTHON, "Python 3.11 or later, which the wheel needs")?;
    let environment = project.work.join("python");
    let programs = environment.join(PROGRAMS);
    cmd!(shell, "{PYTHON} -m venv {environment}")
        .run()
        .context("install Python's venv module, which is python3-venv on Debian")?;
    cmd!(shell, "{programs}/python -m pip install {MATURIN}")
        .args(["--quiet", "--disable-pip-version-check"])
        .run()?;

    let _there = shell.push_dir("bindings/python");
    cmd!(shell, "{programs}/maturin build --locked --out {dist}").run()?;
    Ok(())
}
