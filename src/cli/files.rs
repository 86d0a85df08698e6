//! Files that are replaced all together, or not at all.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::base::error::{Error, Result};

/// New files, written beside the old ones. Dropped without `commit`, it changes nothing.
#[derive(Default)]
pub struct Staged(Vec<(NamedTempFile, PathBuf)>);

impl Staged {
    pub fn write(
        &mut self,
        path: &Path,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        let file =
            stage(path, content).map_err(|error| Error::io("write", path.display(), &error))?;
        self.0.push((file, path.to_owned()));
        Ok(())
    }

    /// Renames every file into place, which needs no further space on the disk.
    pub fn commit(self) -> Result<()> {
        for (file, path) in self.0 {
            file.persist(&path)
                .map_err(|failed| Error::io("write", path.display(), &failed.error))?;
        }
        Ok(())
    }
}

fn stage(
    path: &Path,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<NamedTempFile> {
    // Found now, and not when half of the files have been renamed.
    if path.is_dir() {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    let folder = path
        .parent()
        .filter(|folder| *folder != Path::new(""))
        .unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    // Made by `create_new`, so that it has the permissions of an ordinary new file.
    let file = tempfile::Builder::new()
        .prefix(".tensio-")
        .make_in(folder, |path| fs::File::create_new(path))?;
    let mut out = BufWriter::with_capacity(1 << 16, file.as_file());
    content(&mut out)?;
    out.flush()?;
    drop(out);
    Ok(file)
}
