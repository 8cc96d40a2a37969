//! Where things are, and the programs that have to be there already.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde_json::Value;
use xshell::{Shell, cmd};

pub(crate) const CARGO: &str = env!("CARGO");
/// The Cargo profile of all that goes into a package.
pub(crate) const PROFILE: &str = "shipped";

pub(crate) struct Project {
    /// It starts in the root of the repository.
    pub(crate) shell: Shell,
    /// Cargo's target folder.
    pub(crate) target: PathBuf,
    /// The folder of the results.
    pub(crate) dist: PathBuf,
    /// The folder of the tools that were fetched, and of packages before they are packed.
    pub(crate) work: PathBuf,
}

impl Project {
    pub(crate) fn open() -> Result<Self> {
        let shell = Shell::new()?;
        let metadata = cmd!(shell, "{CARGO} metadata --no-deps --format-version 1").read()?;
        let metadata: Value = serde_json::from_str(&metadata)?;
        let folder = |field: &str| {
            let path = metadata[field].as_str().map(Path::new);
            path.with_context(|| format!("cargo names no {field}"))
        };
        let target = folder("target_directory")?;
        shell.change_dir(folder("workspace_root")?);
        // A relative one would mean another folder from here on.
        shell.set_var("CARGO_TARGET_DIR", target);
        Ok(Self {
            shell,
            target: target.to_owned(),
            dist: target.join("dist"),
            work: target.join("dist-work"),
        })
    }

    /// Fails with what to install, unless `program` runs.
    pub(crate) fn require(&self, program: &str, need: &str) -> Result<()> {
        let version = cmd!(self.shell, "{program} --version").read();
        version.map(drop).with_context(|| format!("install {need}"))
    }
}
