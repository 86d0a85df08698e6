//! Files that are replaced all together, or not at all.
//!
//! [`Staged`] writes each new file under a temporary name beside its target, and then renames them
//! all. Neither Ctrl-C nor another run into the same folder can come between those renames.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Component, Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::error::{Error, Result};
use crate::progress::{Counting, Progress, UNWATCHED};

/// The temporary files of this process that have not yet been renamed or removed.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Gives the files in a folder that belong to the report which is there now.
pub type EarlierFiles = fn(&Path) -> Vec<PathBuf>;

/// New files, written beside the old ones. Dropped without `commit`, it changes nothing.
pub struct Staged<'a> {
    files: Vec<StagedFile>,
    /// The folder of a report that these files replace.
    replaced: Option<(PathBuf, EarlierFiles)>,
    inputs: Vec<FileIdentity>,
    /// Hears how many bytes of each file have been written.
    progress: Progress<'a>,
}

struct StagedFile {
    temporary: Temporary,
    target: PathBuf,
}

impl<'a> Staged<'a> {
    /// One that refuses to replace any of `inputs`. Those that are no files are ignored.
    pub fn protecting(inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        let inputs = inputs.into_iter().filter_map(|input| match input.as_ref() {
            path if path == "-" => identity(Path::new("/dev/stdin")),
            path => identity(path),
        });
        Self {
            inputs: inputs.collect(),
            files: Vec::new(),
            replaced: None,
            progress: UNWATCHED,
        }
    }

    pub fn with_progress(self, progress: Progress<'a>) -> Self {
        Self { progress, ..self }
    }

    pub fn write_bytes(&mut self, path: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
        self.write(path, |out| out.write_all(bytes.as_ref()))
    }

    pub fn write(
        &mut self,
        path: &Path,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        self.check(path)?;
        let file = stage(path, self.progress, content)
            .map_err(|error| Error::io("write", path.display(), &error))?;
        self.files.push(StagedFile {
            temporary: file,
            target: path.to_owned(),
        });
        Ok(())
    }

    /// Makes `commit` remove those files of an earlier report in `folder` that the new one lacks.
    pub fn replace_report_in(&mut self, folder: &Path, earlier: EarlierFiles) {
        self.replaced = Some((folder.to_owned(), earlier));
    }

    /// Renames every file into place, which needs no further space on the disk.
    pub fn commit(self) -> Result<()> {
        let _other_runs_wait = self.replaced.as_ref().and_then(|(folder, _)| lock(folder));
        let _interrupts_wait = unfinished();
        let outdated = self.outdated();
        for StagedFile { temporary, target } in &self.files {
            fs::rename(&temporary.0, target)
                .map_err(|error| Error::io("write", target.display(), &error))?;
        }
        for path in outdated {
            // The new report is whole, whether or not an old plot can be removed.
            let _ = fs::remove_file(path);
        }
        Ok(())
    }

    /// The files of the earlier report that are neither written again nor inputs.
    fn outdated(&self) -> Vec<PathBuf> {
        let Some((folder, earlier)) = &self.replaced else {
            return Vec::new();
        };
        let mut paths = earlier(folder);
        paths.retain(|path| self.check(path).is_ok());
        paths
    }

    /// Finds what is in the way now, and not when half of the files have been renamed.
    pub fn check(&self, path: &Path) -> Result<()> {
        let target = resolved(path);
        let fault = if target.is_dir() {
            let error = io::ErrorKind::IsADirectory.into();
            return Err(Error::io("write", path.display(), &error));
        } else if identity(&target).is_some_and(|file| self.inputs.contains(&file)) {
            "is an input of this command and would be overwritten"
        } else if target.exists() && !target.is_file() {
            "is not a regular file, and would be replaced by one"
        } else if self
            .files
            .iter()
            .any(|other| resolved(&other.target) == target)
        {
            "would be written twice"
        } else {
            return Ok(());
        };
        Err(Error::usage(format!("`{}` {fault}", path.display()))
            .with_remedy("choose another name or folder"))
    }
}

/// Writes `content` in large pieces, and finds any error that the last piece meets.
pub fn buffered(
    out: &mut dyn Write,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, out);
    content(&mut out).and_then(|()| out.flush())
}

/// Where `path` will lead once its folders have been made.
fn resolved(path: &Path) -> PathBuf {
    let mut place = fs::canonicalize(".").unwrap_or_default();
    for component in path.components() {
        match component {
            Component::ParentDir => drop(place.pop()),
            Component::CurDir => {}
            other => place.push(other),
        }
        place = fs::canonicalize(&place).unwrap_or(place);
    }
    place
}

/// What is the same for every name of one file.
#[cfg(unix)]
type FileIdentity = (u64, u64);
#[cfg(not(unix))]
type FileIdentity = PathBuf;

#[cfg(unix)]
fn identity(path: &Path) -> Option<FileIdentity> {
    use std::os::unix::fs::MetadataExt;
    let metadata = fs::metadata(path).ok()?;
    Some((metadata.dev(), metadata.ino()))
}

#[cfg(not(unix))]
fn identity(path: &Path) -> Option<FileIdentity> {
    fs::canonicalize(path).ok()
}

fn stage(
    path: &Path,
    progress: Progress<'_>,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<Temporary> {
    let folder = path
        .parent()
        .filter(|folder| *folder != Path::new(""))
        .unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    let (mut file, temporary) = Temporary::create_in(folder)?;
    buffered(&mut Counting::new(&mut file, progress), content)?;
    Ok(temporary)
}

/// Holds `folder` until the result is dropped. Windows and some network drives cannot.
fn lock(folder: &Path) -> Option<fs::File> {
    let handle = fs::File::open(folder).ok()?;
    handle.lock().ok().map(|()| handle)
}

/// A file that is removed when this is dropped, or when the process is interrupted.
struct Temporary(PathBuf);

impl Temporary {
    fn create_in(folder: &Path) -> io::Result<(fs::File, Self)> {
        let mut unfinished = unfinished();
        // Made by `create_new`, so that it has the permissions of an ordinary new file.
        let file = tempfile::Builder::new()
            .prefix(".tensio-")
            .make_in(folder, |path| fs::File::create_new(path))?;
        let (file, path) = file.keep()?;
        unfinished.push(path.clone());
        Ok((file, Self(path)))
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        let mut unfinished = unfinished();
        // After a rename there is nothing left to remove.
        let _ = fs::remove_file(&self.0);
        unfinished.retain(|path| *path != self.0);
    }
}

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes every temporary file, and lets no other be made or renamed while `exit` runs.
pub fn discard_unfinished(exit: impl FnOnce()) {
    let unfinished = unfinished();
    for path in unfinished.iter() {
        let _ = fs::remove_file(path);
    }
    exit();
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_name_of_an_input_is_written_and_no_path_twice() {
        let folder = tempfile::tempdir().unwrap();
        let at = |name: &str| folder.path().join(name);
        fs::write(at("data"), "kept").unwrap();
        let mut names = vec!["data", "./data", "new/../data"];
        #[cfg(unix)]
        {
            fs::hard_link(at("data"), at("hard")).unwrap();
            std::os::unix::fs::symlink(at("data"), at("soft")).unwrap();
            names.extend(["hard", "soft"]);
        }
        let mut staged = Staged::protecting([at("data"), at("absent")]);
        let mut write = |name: &str| staged.write(&at(name), |out| out.write_all(b"new"));
        for name in names {
            assert!(
                write(name).unwrap_err().cause().contains("an input"),
                "{name}"
            );
        }
        write("out/a").unwrap();
        assert!(write("out/../out/a").unwrap_err().cause().contains("twice"));
        staged.commit().unwrap();
        assert_eq!(fs::read(at("data")).unwrap(), b"kept");
        assert_eq!(fs::read(at("out/a")).unwrap(), b"new");
    }
}
