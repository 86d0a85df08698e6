//! The small text files that define things: models, suites and reference data.

use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::path::Path;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::Spanned;

use crate::decode::decode;
use crate::error::{Error, Result};
use crate::text::suggest;

/// The newest version of the model and suite formats.
pub const FORMAT: i64 = 1;
/// A larger file is a data file that was named by mistake.
const MAX_BYTES: usize = 1 << 20;

/// The text of a file, and the name under which its mistakes are reported.
#[derive(Clone, Debug)]
pub struct Definition {
    pub name: String,
    pub text: String,
}

impl Definition {
    pub fn new(name: impl Into<String>, text: &str) -> Result<Self> {
        let name = name.into();
        check_size(text.len(), &name)?;
        let text = text.trim_start_matches('\u{feff}');
        // A no-break space comes with text that was pasted from a web page.
        let text = text
            .replace("\r\n", "\n")
            .replace('\r', "\n")
            .replace('\u{a0}', " ");
        Ok(Self { name, text })
    }

    /// Reads a file in any common encoding. The path `-` is standard input.
    pub fn read(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let mut bytes = Vec::new();
        let source: io::Result<Box<dyn Read>> = match name.as_str() {
            "-" => Ok(Box::new(io::stdin())),
            _ => File::open(path).map(|file| Box::new(file) as _),
        };
        source
            .and_then(|source| source.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes))
            .map_err(|error| Error::io("read", &name, &error))?;
        check_size(bytes.len(), &name)?;
        Self::new(name, &decode(&bytes))
    }

    /// Reads the text as TOML. An unknown key is an error that suggests the nearest one.
    pub fn parse<T: DeserializeOwned>(&self) -> Result<T> {
        #[derive(Deserialize)]
        struct Versioned {
            format: Option<Spanned<i64>>,
        }
        // The version comes first: a newer file has keys that would only mislead.
        let Versioned { format } = toml::from_str(&self.text).map_err(|e| self.explain(&e))?;
        if let Some(format) = format.filter(|format| *format.get_ref() != FORMAT) {
            return Err(self.mistake(
                format.span(),
                format!(
                    "format {} is not one that this version reads",
                    format.get_ref()
                ),
                format!("write `format = {FORMAT}`, or upgrade tensio"),
            ));
        }
        toml::from_str(&self.text).map_err(|error| self.explain(&error))
    }

    /// An error that points at the bytes `span`.
    pub fn mistake(
        &self,
        span: Range<usize>,
        cause: impl Into<String>,
        remedy: impl Into<String>,
    ) -> Error {
        self.locate(Error::definition(cause).with_remedy(remedy), span)
    }

    /// Points an error at the bytes `span`.
    pub fn locate(&self, error: Error, span: Range<usize>) -> Error {
        error.at_span(&self.text, span).in_file(&self.name)
    }

    /// The line, from 1, on which the byte `offset` stands.
    pub fn line_of(&self, offset: usize) -> usize {
        self.text
            .bytes()
            .take(offset)
            .filter(|b| *b == b'\n')
            .count()
            + 1
    }

    /// One of the TOML reader's errors, in our words and with a remedy.
    fn explain(&self, error: &toml::de::Error) -> Error {
        let (message, span) = (error.message().trim(), error.span().unwrap_or(0..0));
        // A value that one of our own parsers refused comes with its remedy.
        if let Some((cause, remedy)) = message.split_once("\n  help: ") {
            return self.mistake(span, cause, remedy);
        }
        let quoted: Vec<&str> = message.split('`').skip(1).step_by(2).collect();
        match quoted[..] {
            [word, ref known @ ..] if message.starts_with("unknown ") => {
                let is_key = message.starts_with("unknown field");
                let what = if is_key { "key" } else { "value" };
                let remedy = suggest(word, known.iter().copied());
                self.mistake(span, format!("unknown {what} `{word}`"), remedy)
            }
            [key] if message.starts_with("missing field") => self.mistake(
                span,
                format!("the key `{key}` is missing"),
                format!("add `{key} = …`; a top-level key must come before the first [section]"),
            ),
            _ if message.contains("duplicate") => self.mistake(span, message, "keep only one"),
            _ => self.mistake(
                span,
                message.replace("f64", "a number"),
                "this is TOML: text and temperatures take straight quotes, as in \"25 C\", and \
                 numbers take none, as in 0.5",
            ),
        }
    }
}

fn check_size(bytes: usize, name: &str) -> Result<()> {
    if bytes > MAX_BYTES {
        return Err(
            Error::limit("the file is past the limit of 1 MiB for a model or suite file")
                .in_file(name)
                .with_remedy("check that this is the right file, and not a data file"),
        );
    }
    Ok(())
}
