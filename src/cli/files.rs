//! Reading and writing, so that a failure never leaves half a file or harms an existing one.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Component, Path, PathBuf};

use bezfit::Limit;
use bezfit::job::Format;
use tempfile::TempPath;

use crate::cli::failure::{Failure, Result};

pub(crate) fn is_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// The format that a file's name stands for.
pub(crate) fn format_of(path: &Path) -> Option<Format> {
    Format::of_extension(path.extension()?.to_str()?)
}

/// A file's bytes, or stdin's for `-`.
pub(crate) fn read(path: &Path) -> Result<Vec<u8>> {
    let most = Limit::FileBytes.most();
    let mut bytes = Vec::new();
    let outcome = if is_stream(path) {
        io::stdin().lock().take(most + 1).read_to_end(&mut bytes)
    } else {
        File::open(path).and_then(|file| {
            bytes.reserve(file.metadata()?.len().min(most) as usize + 1);
            file.take(most + 1).read_to_end(&mut bytes)
        })
    };
    match outcome {
        Ok(size) if size as u64 > most => Err(Failure::in_file(
            path,
            bezfit::Error::from(Limit::FileBytes),
        )),
        Ok(0) => Err(Failure::in_file(path, "the file is empty")),
        Ok(_) => Ok(bytes),
        Err(_) if path.is_dir() => Err(Failure::in_file(path, "it is a folder, and not a file")),
        Err(error) => Err(Failure::in_file(path, format!("cannot read it: {error}"))),
    }
}

/// Whether a plain file exists with exactly these bytes.
pub(crate) fn holds(path: &Path, bytes: &[u8]) -> bool {
    fs::metadata(path).is_ok_and(|file| file.is_file() && file.len() == bytes.len() as u64)
        && fs::read(path).is_ok_and(|old| old == bytes)
}

/// Writes to stdout. A reader that has gone away is no error.
pub(crate) fn print(bytes: &[u8]) -> Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::new(format!("cannot write to stdout: {error}")))
        }
        _ => Ok(()),
    }
}

/// Writes a file whole or not at all, or stdout for `-`. A file that would not change is not touched.
pub(crate) fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    if is_stream(path) {
        return print(bytes);
    }
    if holds(path, bytes) {
        return Ok(());
    }
    write_together(&[(path, bytes)])
}

/// Writes some files, and replaces none until all of them are written. They are then replaced in order.
pub(crate) fn write_together(files: &[(&Path, &[u8])]) -> Result<()> {
    let failure = |path, error| Failure::in_file(path, format!("cannot write it: {error}"));
    let mut drafts = Vec::new();
    let mut others = Vec::new();
    for &(path, bytes) in files {
        match draft(path, bytes).map_err(|error| failure(path, error))? {
            Some(draft) => drafts.push((path, draft)),
            None => others.push((path, bytes)),
        }
    }
    // One file may be in the place of a folder that another needs.
    if let Some((path, _)) = drafts.iter().find(|(path, _)| path.is_dir()) {
        return Err(failure(path, io::ErrorKind::IsADirectory.into()));
    }
    for (path, bytes) in others {
        fs::write(path, bytes).map_err(|error| failure(path, error))?;
    }
    for (path, Draft { file, target }) in drafts {
        file.persist(target)
            .map_err(|failed| failure(path, failed.error))?;
    }
    Ok(())
}

/// A new file, beside the one that it is to replace.
struct Draft {
    file: TempPath,
    target: PathBuf,
}

/// What is no plain file, such as a device, gets no draft.
fn draft(path: &Path, bytes: &[u8]) -> io::Result<Option<Draft>> {
    let old = match fs::metadata(path) {
        Ok(old) if !old.is_file() => return Ok(None),
        Ok(old) => Some(old),
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    // Following every link of a path takes longer than writing a small file.
    let is_plain = !path.is_symlink() && path.parent().is_some_and(Path::is_dir);
    let target = if is_plain {
        path.to_owned()
    } else {
        identity(path)
    };
    let folder = target.parent().unwrap_or(Path::new("."));
    if !is_plain {
        fs::create_dir_all(folder)?;
    }
    // Opening it by hand gives the file the permissions that any new file gets.
    let mut draft = tempfile::Builder::new()
        .prefix(".bezfit-")
        .suffix(".tmp")
        .make_in(folder, |path| File::create_new(path))?;
    draft.as_file_mut().write_all(bytes)?;
    if let Some(old) = old {
        draft.as_file().set_permissions(old.permissions())?;
        draft.as_file().sync_data()?;
    }
    Ok(Some(Draft {
        file: draft.into_temp_path(),
        target,
    }))
}

/// One spelling for a path, with links followed, also to what does not exist yet.
pub(crate) fn identity(path: &Path) -> PathBuf {
    /// Linux takes more links than this in one path for a loop.
    const MOST_LINKS: usize = 40;
    let mut links_left = MOST_LINKS;
    follow(path, &mut links_left)
}

fn follow(path: &Path, links_left: &mut usize) -> PathBuf {
    if let Ok(canonical) = fs::canonicalize(path) {
        return canonical;
    }
    let mut parts = path.components();
    let Some(last) = parts.next_back() else {
        return std::env::current_dir().unwrap_or_default();
    };
    let mut folder = follow(parts.as_path(), links_left);
    if last == Component::ParentDir {
        folder.pop();
        return folder;
    }
    let place = folder.join(last);
    match fs::read_link(&place) {
        Ok(target) if *links_left > 0 => {
            *links_left -= 1;
            follow(&folder.join(target), links_left)
        }
        _ => place,
    }
}

/// The deepest folder that holds all of some files and folders, as they are spelt.
pub(crate) fn common_folder(paths: &[PathBuf]) -> PathBuf {
    let mut common = paths.first().cloned().unwrap_or_default();
    while !(common.is_dir() && paths.iter().all(|path| path.starts_with(&common))) {
        if !common.pop() {
            return PathBuf::new();
        }
    }
    common
}

/// Refuses to write `output` if it is one of the `others`, which the run reads or writes.
pub(crate) fn keep_apart<'a>(
    output: &Path,
    others: impl IntoIterator<Item = &'a Path>,
) -> Result<()> {
    let place = identity(output);
    if !is_stream(output) && others.into_iter().any(|other| identity(other) == place) {
        return Err(replaces_another(output));
    }
    Ok(())
}

pub(crate) fn replaces_another(output: &Path) -> Failure {
    Failure::in_file(output, "writing it would replace another file of this run")
        .with_hint("choose another name")
}

/// Refuses to write a second thing to stdout.
pub(crate) fn keep_off_stdout(output: &Path, is_taken: bool) -> Result<()> {
    if is_taken && is_stream(output) {
        return Err(Failure::new("two outputs cannot both go to stdout")
            .with_hint("give one of them a file"));
    }
    Ok(())
}
