//! How each tool is run.

use std::{
    ffi::OsString,
    fs,
    path::{Path, PathBuf},
};

use anyhow::Result;
use bezfit::Tolerance;
use read_fonts::{FontRef, TableProvider};

/// Staged files. They are in `folder/in`, and each tool writes to a folder beside that.
pub(super) struct Staged {
    pub(super) folder: PathBuf,
    pub(super) files: Vec<PathBuf>,
    pub(super) tolerance: Tolerance,
    /// Otherwise bezfit refits with no flag, and so also holds small shapes to their widths.
    pub(super) is_tolerance_asked: bool,
}

pub(super) struct Tool {
    pub(super) name: &'static str,
    pub(super) output: PathBuf,
    /// Command lines, to be run one after another.
    pub(super) commands: Vec<Vec<OsString>>,
}

macro_rules! line {
    ($($word:expr),*) => { vec![$(OsString::from($word)),*] };
}

impl Staged {
    pub(super) fn tool(
        &self,
        name: &'static str,
        commands: impl FnOnce(&Path) -> Vec<Vec<OsString>>,
    ) -> Tool {
        let output = self.folder.join(name.replace(' ', ""));
        Tool {
            name,
            commands: commands(&output),
            output,
        }
    }
}

/// Where a tool's result for a staged file goes.
pub(super) fn result(file: &Path, output: &Path) -> PathBuf {
    let is_svg = file.extension().is_some_and(|extension| extension == "svg");
    output
        .join(file.file_name().unwrap_or_default())
        .with_extension(if is_svg { "svg" } else { "ttf" })
}

const EFFORTS: [(&str, &str); 2] = [("bezfit", "default"), ("bezfit --effort fast", "fast")];

pub(super) fn for_svg(staged: &Staged, bezfit: &Path) -> Result<Vec<Tool>> {
    let input = staged.folder.join("in");
    let tolerance = staged.tolerance.to_string();
    let xtask = std::env::current_exe()?;
    let ours = |(name, effort): (&'static str, &str)| {
        staged.tool(name, |out| {
            let mut command = line![bezfit, "simplify", &input, "--effort", effort, "-o", out];
            if staged.is_tolerance_asked {
                command.extend(line!["-t", &tolerance]);
            }
            vec![command]
        })
    };
    // Inkscape's threshold is a preference and is relative to each path, so it runs at its default. It grows
    // when the command is repeated within half a second, so each file needs a process of its own.
    let inkscape = |out: &Path| {
        let actions = "select-by-element:path;path-simplify";
        let command = |file: &PathBuf| {
            line![
                "inkscape",
                file,
                "--actions",
                actions,
                "--export-plain-svg",
                "-o",
                result(file, out)
            ]
        };
        staged.files.iter().map(command).collect()
    };
    let peers = [
        staged.tool("svgo", |out| {
            vec![line!["svgo", "-q", "-f", &input, "-o", out]]
        }),
        staged.tool("kurbo", |out| {
            vec![line![&xtask, "kurbo", &input, out, &tolerance]]
        }),
        staged.tool("Inkscape", inkscape),
    ];
    Ok(EFFORTS.into_iter().map(ours).chain(peers).collect())
}

/// Each font gets a process of its own, as in a build. Of a collection, the first face is taken.
pub(super) fn for_fonts(staged: &Staged, bezfit: &Path) -> Result<Vec<Tool>> {
    let units = |file: &PathBuf| -> Result<String> {
        let em = FontRef::from_index(&fs::read(file)?, 0)?
            .head()?
            .units_per_em();
        Ok(staged.tolerance.resolve(em.into()).to_string())
    };
    let units = staged.files.iter().map(units).collect::<Result<Vec<_>>>()?;
    let each = |name, command: &dyn Fn(&Path, &str, PathBuf) -> Vec<OsString>| {
        staged.tool(name, |out| {
            staged
                .files
                .iter()
                .zip(&units)
                .map(|(file, units)| command(file, units, result(file, out)))
                .collect()
        })
    };
    let convert = |file: &Path, units: &str, to: PathBuf| {
        line![
            bezfit,
            "convert",
            file,
            "-e",
            units,
            "--face-index",
            "0",
            "-o",
            to
        ]
    };
    let ours = |(name, effort): (&'static str, &str)| {
        each(name, &|file, units, to| {
            [convert(file, units, to), line!["--effort", effort]].concat()
        })
    };
    let hinted = each("bezfit --hints", &|file, units, to| {
        [convert(file, units, to), line!["--hints"]].concat()
    });
    // It hints a TrueType font, which is made as the manual says.
    let ttfautohint = staged.tool("ttfautohint", |out| {
        let both = |(file, units): (&PathBuf, &String)| {
            let unhinted = result(file, out).with_extension("unhinted.ttf");
            [
                [
                    convert(file, units, unhinted.clone()),
                    line!["--keep-points"],
                ]
                .concat(),
                line!["ttfautohint", unhinted, result(file, out)],
            ]
        };
        staged.files.iter().zip(&units).flat_map(both).collect()
    });
    let otf2ttf = each("otf2ttf", &|file, units, to| {
        let face = if file.extension().is_some_and(|extension| extension == "otf") {
            line![]
        } else {
            line!["--face-index", "0"]
        };
        [line!["otf2ttf", file, "-e", units, "-o", to], face].concat()
    });
    // FontForge has no tolerance to set.
    let script = "Open($1); if ($iscid) CIDFlatten(); endif; Generate($2)";
    let fontforge = each("FontForge", &|file, _, to| {
        line!["fontforge", "-quiet", "-lang=ff", "-c", script, file, to]
    });
    Ok(EFFORTS
        .into_iter()
        .map(ours)
        .chain([hinted, otf2ttf, fontforge, ttfautohint])
        .collect())
}
