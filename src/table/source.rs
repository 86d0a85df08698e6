//! The only part of reading that touches the file system: from a path to a name and bytes.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use crate::decode::decode;
use crate::error::{Error, Result};
use crate::paths::report_name;

const MAX_BYTES: u64 = 1 << 30;

/// A file that rows came from.
#[derive(Clone, Debug, Default)]
pub struct Origin {
    /// The name to show: never an absolute path.
    pub name: String,
    /// Where it was read, so that no output replaces it. `-` is standard input.
    pub path: Option<PathBuf>,
    /// The SHA-256 of its bytes, in hexadecimal.
    pub sha256: Option<String>,
}

/// A file that is to be read.
#[derive(Clone, Debug)]
pub struct Source {
    /// As the user gave it, or as a folder that they gave holds it.
    pub given: String,
    /// Where it is opened. `-` is standard input.
    pub path: String,
    /// Whether it was only found in a folder, and so may be no data file at all.
    pub is_in_folder: bool,
}

impl Source {
    pub fn named(path: &str) -> Self {
        Self {
            given: path.to_owned(),
            path: path.to_owned(),
            is_in_folder: false,
        }
    }

    /// What an error calls it.
    pub fn label(&self) -> &str {
        if self.path == "-" {
            "standard input"
        } else {
            &self.path
        }
    }

    /// What a report calls it.
    pub fn name(&self) -> String {
        report_name(Path::new(if self.path == "-" {
            self.label()
        } else {
            &self.given
        }))
    }

    pub fn read(&self) -> Result<Vec<u8>> {
        let failure = |error: io::Error| Error::io("read", self.label(), &error);
        let (input, size): (Box<dyn Read>, u64) = match self.path.as_str() {
            "-" => (Box::new(io::stdin()), 0),
            path => {
                let file = File::open(path).map_err(failure)?;
                let size = file.metadata().map_err(failure)?.len();
                (Box::new(file), size)
            }
        };
        let mut bytes = Vec::new();
        if size <= MAX_BYTES {
            bytes.reserve_exact(size as usize + 1);
            (input.take(MAX_BYTES + 1).read_to_end(&mut bytes)).map_err(failure)?;
        }
        if size.max(bytes.len() as u64) > MAX_BYTES {
            return Err(
                Error::limit("the file is past the limit of 1 GiB for a data file")
                    .in_file(self.label())
                    .with_remedy("split it, or remove the columns that are not needed"),
            );
        }
        Ok(bytes)
    }

    /// What a report cites, once it has been read as `bytes`.
    pub fn origin(&self, bytes: &[u8]) -> Origin {
        let digest = Sha256::digest(bytes);
        Origin {
            name: self.name(),
            path: Some(self.path.clone().into()),
            sha256: Some(digest.iter().map(|byte| format!("{byte:02x}")).collect()),
        }
    }

    /// Itself; or, if it is a folder, every file in it and in its folders, in name order. Hidden files
    /// and a spreadsheet's lock files are passed over, and so are links to folders.
    pub fn files(self) -> Result<Vec<Self>> {
        if self.path == "-" || !Path::new(&self.path).is_dir() {
            return Ok(vec![self]);
        }
        let entries = fs::read_dir(&self.path).and_then(Iterator::collect);
        let mut entries: Vec<fs::DirEntry> =
            entries.map_err(|error| Error::io("read", &self.path, &error))?;
        entries.sort_by_key(fs::DirEntry::file_name);
        let folder = self
            .given
            .trim_end_matches(['/', std::path::MAIN_SEPARATOR]);
        let mut files = Vec::new();
        for entry in entries {
            let (name, path) = (
                entry.file_name().to_string_lossy().into_owned(),
                entry.path(),
            );
            // A broken link counts, so that reading it fails and says so.
            let is_plain = path.is_file() || !path.exists() || path.is_dir() && !path.is_symlink();
            if is_plain && !name.starts_with('.') && !name.starts_with("~$") {
                let inner = Self {
                    given: format!("{folder}/{name}"),
                    path: path.to_string_lossy().into_owned(),
                    is_in_folder: true,
                };
                files.extend(inner.files()?);
            }
        }
        Ok(files)
    }
}

/// Reads a file in any encoding, whatever it holds.
pub fn read_verbatim(path: &str) -> Result<String> {
    Ok(decode(&Source::named(path).read()?).into_owned())
}

pub fn no_data_in_folder(folder: &str) -> Error {
    Error::data("this folder holds no data file")
        .in_file(folder)
        .with_remedy("name a file to see why it is not read")
}
