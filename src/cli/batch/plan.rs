//! Which files to read, and where each result goes. Nothing is written until the whole plan is sound.

use std::{
    collections::{HashMap, HashSet},
    fs::{self, File},
    io::Read,
    path::{Path, PathBuf},
};

use globset::{GlobSet, GlobSetBuilder};
use walkdir::WalkDir;

use super::job::Command;
use crate::{
    args::Batch,
    failure::{Failure, Result, name},
    files::{identity, is_stream},
    format::Format,
};

pub(super) struct Task {
    pub(super) input: PathBuf,
    pub(super) size: u64,
    /// `-` is stdout. A dry run may have none.
    pub(super) output: Option<PathBuf>,
    /// `None` keeps the input's kind of file.
    pub(super) format: Option<Format>,
    /// If the output exists, a numbered name is taken instead.
    pub(super) is_numbered: bool,
}

pub(super) struct Unreadable {
    pub(super) input: PathBuf,
    pub(super) failure: Failure,
}

/// An input file, and its path below the output folder.
struct Found {
    input: PathBuf,
    below: PathBuf,
    /// It was named on the command line, and not found in a folder.
    is_named: bool,
}

pub(super) fn tasks(
    command: &Command,
    args: &Batch,
) -> Result<Vec<std::result::Result<Task, Unreadable>>> {
    let is_single = matches!(&args.inputs[..], [only] if !only.is_dir());
    let is_folder = |path: &&PathBuf| {
        !is_stream(path)
            && (!is_single
                || path.is_dir()
                || path.to_string_lossy().ends_with(std::path::is_separator))
    };
    let folder = args.output.as_ref().filter(is_folder);
    if args.inputs.iter().any(|input| is_stream(input))
        && (!is_single || folder.is_some() || args.in_place)
    {
        return Err(Failure::new(
            "stdin has to be the only input, and its output a file or stdout",
        ));
    }
    if let Some(path) = folder.filter(|path| {
        !path.is_dir()
            && (path.exists()
                || Format::of_path(path).is_some() && !path.to_string_lossy().ends_with('/'))
    }) {
        return Err(Failure::in_file(
            path,
            "several inputs need a folder to go in, and this names a file",
        )
        .with_hint("end the name with a / if it is meant as a folder"));
    }
    let planner = Planner {
        command,
        args,
        folder: folder.map(PathBuf::as_path),
        is_single,
    };
    let mut seen = HashSet::new();
    let mut tasks = Vec::new();
    for found in planner.find()? {
        match found {
            Ok(found) => tasks.extend(
                Some(planner.task(found)?)
                    .filter(|task| {
                        seen.insert((identity(&task.input), task.output.as_deref().map(identity)))
                    })
                    .map(Ok),
            ),
            Err(unreadable) => tasks.push(Err(unreadable)),
        }
    }
    check(&tasks.iter().flatten().collect::<Vec<_>>(), args)?;
    Ok(tasks)
}

struct Planner<'a> {
    command: &'a Command,
    args: &'a Batch,
    folder: Option<&'a Path>,
    is_single: bool,
}

impl Planner<'_> {
    fn find(&self) -> Result<Vec<std::result::Result<Found, Unreadable>>> {
        let mut globs = GlobSetBuilder::new();
        self.args
            .exclude
            .iter()
            .for_each(|glob| _ = globs.add(glob.clone()));
        let excluded = globs.build().map_err(Failure::new)?;
        let mut found = Vec::new();
        for input in &self.args.inputs {
            let below = PathBuf::from(input.file_name().unwrap_or_default());
            if input.is_dir() {
                found.extend(self.walk(input, &excluded));
            } else if let (Err(error), false) = (fs::metadata(input), is_stream(input)) {
                found.push(Err(Unreadable {
                    input: input.clone(),
                    failure: Failure::in_file(input, format!("cannot read it: {error}")),
                }));
            } else if !excluded.is_match(input) && !excluded.is_match(&below) {
                found.push(Ok(Found {
                    input: input.clone(),
                    below,
                    is_named: true,
                }));
            }
        }
        Ok(found)
    }

    fn walk(&self, root: &Path, excluded: &GlobSet) -> Vec<std::result::Result<Found, Unreadable>> {
        let output = self.folder.map(identity);
        let below = |path: &Path| path.strip_prefix(root).unwrap_or(path).to_owned();
        let is_wanted = |entry: &walkdir::DirEntry| {
            let is_excluded = excluded.is_match(entry.file_name())
                || excluded.is_match(below(entry.path()))
                || excluded.is_match(entry.path());
            let is_output = entry.file_type().is_dir() && Some(identity(entry.path())) == output;
            entry.depth() == 0 || !(is_excluded || is_output)
        };
        let is_input = |path: &Path| {
            let format = Format::of_path(path).filter(|format| {
                (format.is_svg() || format.is_font())
                    && self.args.to.is_none_or(|to| to.suits(*format))
            });
            // macOS leaves the metadata of `a.svg` in `._a.svg` on foreign disks.
            format.is_some()
                && !path
                    .file_name()
                    .is_some_and(|name| name.to_string_lossy().starts_with("._"))
                && fs::metadata(path).map_or(true, |file| file.is_file())
        };
        let found = |entry: std::result::Result<walkdir::DirEntry, walkdir::Error>| match entry {
            Ok(entry) => is_input(entry.path()).then(|| {
                Ok(Found {
                    below: below(entry.path()),
                    input: entry.into_path(),
                    is_named: false,
                })
            }),
            Err(error) => {
                let input = error.path().unwrap_or(root).to_owned();
                Some(Err(Unreadable {
                    failure: Failure::in_file(&input, format!("cannot read it: {error}")),
                    input,
                }))
            }
        };
        WalkDir::new(root)
            .sort_by_file_name()
            .into_iter()
            .filter_entry(is_wanted)
            .filter_map(found)
            .collect()
    }

    fn task(
        &self,
        Found {
            input,
            below,
            is_named,
        }: Found,
    ) -> Result<Task> {
        let args = self.args;
        let size = fs::metadata(&input).map_or(1, |file| file.len());
        let own = if is_named {
            sniff(&input).or(Format::of_path(&input))
        } else {
            Format::of_path(&input)
        };
        let is_font = own.is_some_and(Format::is_font);
        let usual = match own {
            Some(Format::Ttc) if args.fonts.face_index.is_some() => Some(Format::Ttf),
            Some(Format::Woff | Format::Woff2) if is_named => Some(Format::Ttf),
            other => other,
        };
        let format = args.to.or(usual);
        let renamed = |path: &Path| {
            format
                .filter(|_| is_font || args.to.is_some())
                .map_or(path.to_owned(), |format| {
                    path.with_extension(format.extension())
                })
        };
        let may_number =
            is_font && format.is_some_and(Format::is_font) && !args.fonts.overwrite && !args.check;
        let task = |output: Option<PathBuf>, format: Option<Format>, is_numbered: bool| {
            Ok(Task {
                input: input.clone(),
                size,
                output,
                format,
                is_numbered,
            })
        };
        match (&args.output, self.folder) {
            _ if args.in_place => task(Some(input.clone()), None, false),
            (_, Some(folder)) => task(
                Some(folder.join(renamed(&below))),
                format,
                may_number && is_named && self.command.numbers_fonts,
            ),
            (Some(file), None) if self.is_single => {
                task(Some(file.clone()), args.to.or(Format::of_path(file)), false)
            }
            (None, None) if format.is_some_and(Format::is_font) && !is_stream(&input) => {
                task(Some(renamed(&input)), format, may_number)
            }
            (None, None) if args.dry_run => task(None, format, false),
            (None, None) if self.is_single => task(Some("-".into()), args.to, false),
            _ => Err(
                Failure::in_file(&input, "only a single input can go to stdout")
                    .with_hint("give -o FOLDER, --in-place or --dry-run"),
            ),
        }
    }
}

/// The format of a plain file, by its content. A pipe can be read only once, so it is not looked at.
fn sniff(path: &Path) -> Option<Format> {
    let mut start = Vec::new();
    File::open(path.is_file().then_some(path)?)
        .ok()?
        .take(256)
        .read_to_end(&mut start)
        .ok()?;
    Format::of_content(&start)
}

/// Refuses outputs that would replace an input or one another, or that share stdout with something else.
fn check(tasks: &[&Task], args: &Batch) -> Result<()> {
    let inputs: HashSet<PathBuf> = tasks
        .iter()
        .filter(|task| !is_stream(&task.input))
        .map(|task| identity(&task.input))
        .collect();
    let mut outputs = HashMap::new();
    for (task, output) in tasks
        .iter()
        .filter_map(|task| Some((task, task.output.as_ref()?)))
    {
        if is_stream(output) {
            if args.check || args.json && !args.dry_run {
                return Err(Failure::new(format!(
                    "{} needs an output file",
                    if args.check { "--check" } else { "--json" }
                ))
                .with_hint("give -o PATH"));
            }
            continue;
        }
        let place = identity(output);
        if inputs.contains(&place) && !args.in_place && !task.is_numbered {
            return Err(
                Failure::in_file(output, "it is an input, and would be replaced")
                    .with_hint("give --in-place to replace inputs, or another -o"),
            );
        }
        if let Some(other) = outputs.insert(place, &task.input) {
            return Err(Failure::new(format!(
                "{} and {} would both be written to {}",
                name(other),
                name(&task.input),
                name(output)
            )));
        }
    }
    Ok(())
}
