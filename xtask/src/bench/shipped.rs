//! What a web team would ship of a tool's drawings: their bytes after svgo, and then after gzip.

use std::{fs, io::Write, path::Path, process::Command};

use anyhow::{Result, ensure};
use flate2::{Compression, write::GzEncoder};

use super::tools::Tool;

#[derive(Default)]
pub(super) struct Size {
    pub(super) minified: usize,
    /// Each file is packed by itself, as a server does.
    pub(super) gzipped: usize,
}

pub(super) fn size(tool: &Tool) -> Result<Size> {
    if tool.name == "svgo" {
        return size_of_folder(&tool.output);
    }
    let minified = tempfile::tempdir()?;
    let svgo = Command::new("svgo")
        .args(["-q", "-f"])
        .arg(&tool.output)
        .arg("-o")
        .arg(minified.path())
        .output()?;
    ensure!(svgo.status.success(), "svgo failed");
    size_of_folder(minified.path())
}

fn size_of_folder(folder: &Path) -> Result<Size> {
    let mut size = Size::default();
    for entry in fs::read_dir(folder)? {
        let bytes = fs::read(entry?.path())?;
        let mut packer = GzEncoder::new(Vec::new(), Compression::best());
        packer.write_all(&bytes)?;
        size.minified += bytes.len();
        size.gzipped += packer.finish()?.len();
    }
    ensure!(size.minified > 0, "nothing was written");
    Ok(size)
}
