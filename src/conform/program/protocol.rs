//! Requests as a program reads them, and its output, read as replies.

use crate::conform::subject::{Question, Reply};
use crate::table::plain_number;

const MAX_LINE: usize = 4096;
/// For output that holds no answers, which nothing else would bound.
const MAX_IGNORED: usize = 64 << 20;

/// How the output breaks the protocol.
#[derive(Debug)]
pub struct Breach {
    pub cause: String,
    pub line: String,
    pub remedy: &'static str,
}

/// Takes the output in pieces of any size.
pub struct ReplyReader<'a> {
    prefix: Option<&'a str>,
    requests: usize,
    pub replies: Vec<Reply>,
    /// The last line that was passed over for want of the prefix.
    pub last_ignored: Option<String>,
    unfinished: Vec<u8>,
    lines: usize,
    ignored_bytes: usize,
}

impl<'a> ReplyReader<'a> {
    pub fn new(requests: usize, prefix: Option<&'a str>) -> Self {
        Self {
            prefix,
            requests,
            replies: Vec::with_capacity(requests),
            last_ignored: None,
            unfinished: Vec::new(),
            lines: 0,
            ignored_bytes: 0,
        }
    }

    pub fn feed(&mut self, bytes: &[u8]) -> Result<(), Breach> {
        for piece in bytes.split_inclusive(|byte| *byte == b'\n') {
            let content = piece.strip_suffix(b"\n");
            self.unfinished.extend(content.unwrap_or(piece));
            let carriage_return = usize::from(self.unfinished.ends_with(b"\r"));
            if self.unfinished.len() - carriage_return > MAX_LINE {
                return Err(self.breach(
                    "is past the limit of 4 KiB for a line",
                    "end each answer with a newline",
                ));
            }
            if content.is_some() {
                self.end_line()?;
            }
        }
        Ok(())
    }

    /// Also for the end of the output, where the last line may lack its newline.
    pub fn end_line(&mut self) -> Result<(), Breach> {
        let line = String::from_utf8_lossy(&self.unfinished);
        let line = line.trim_start_matches('\u{feff}').trim();
        let answer = match self.prefix {
            Some(prefix) => line.strip_prefix(prefix.trim()).map(str::trim),
            None => Some(line).filter(|line| !line.is_empty()),
        };
        match answer.map(reply) {
            None => {
                self.ignored_bytes += self.unfinished.len() + 64;
                if self.ignored_bytes > MAX_IGNORED {
                    return Err(self.breach(
                        "is past the limit of 64 MiB, or a million lines, without an answer",
                        "print less, or print it to stderr",
                    ));
                }
                if !line.is_empty() {
                    self.last_ignored = Some(line.to_owned());
                }
            }
            Some(None) => {
                return Err(self.breach(
                    "is neither a number nor a refusal",
                    "print σ alone on each line, and all else to stderr; or start each answer \
                     with some text, and give it to --answer-prefix",
                ));
            }
            Some(Some(_)) if self.replies.len() == self.requests => {
                return Err(self.breach(
                    &format!(
                        "is past the limit: more answers than the {} requests",
                        self.requests
                    ),
                    "print one line for each line read, and stop at the end of the input",
                ));
            }
            Some(Some(reply)) => self.replies.push(reply),
        }
        self.lines += 1;
        self.unfinished.clear();
        Ok(())
    }

    fn breach(&self, what: &str, remedy: &'static str) -> Breach {
        Breach {
            cause: format!("line {} of the subject's output {what}", self.lines + 1),
            line: String::from_utf8_lossy(&self.unfinished).into_owned(),
            remedy,
        }
    }
}

pub fn request_lines(requests: &[Question]) -> String {
    requests
        .iter()
        .map(|request| format!("{request}\n"))
        .collect()
}

fn reply(text: &str) -> Option<Reply> {
    if let Some(value) = plain_number(text).or_else(|| with_bare_exponent(text)) {
        return Some(Reply::Value(value));
    }
    let lower = text.to_lowercase();
    let word = lower.trim_start_matches(['+', '-']);
    let names = [
        "nan", "nanq", "nans", "qnan", "snan", "inf", "infinity", "∞",
    ];
    let not_a_number = names.contains(&word)
        || ["nan(", "1.#"].iter().any(|start| word.starts_with(start))
        || (!word.is_empty() && word.bytes().all(|byte| byte == b'*'))
        || word.parse::<f64>().is_ok_and(f64::is_infinite);
    match lower.strip_prefix("error") {
        Some(rest) if !rest.starts_with(char::is_alphabetic) => Some(Reply::Error(text.to_owned())),
        _ => not_a_number.then_some(Reply::NotANumber),
    }
}

/// Fortran drops the `E` from an exponent of three digits: `0.12-100`.
fn with_bare_exponent(text: &str) -> Option<f64> {
    let (mantissa, exponent) = text.split_at_checked(text.len().checked_sub(4)?)?;
    (mantissa.contains('.') && exponent.starts_with(['+', '-']))
        .then(|| plain_number(&format!("{mantissa}e{exponent}")))?
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_numbers_as_languages_print_them() {
        for text in [
            "71.9",
            "+7.19E+01",
            "7.19D+01",
            "0.719d2",
            "71,9",
            "7.19+001",
        ] {
            assert_eq!(reply(text), Some(Reply::Value(71.9)), "{text}");
        }
    }

    #[test]
    fn tells_refusals_from_chatter() {
        for text in [
            "NaN",
            "-nan(ind)",
            "+Infinity",
            "1.#QNAN",
            "-1.#IND",
            "*****",
            "1e999",
        ] {
            assert_eq!(reply(text), Some(Reply::NotANumber), "{text}");
        }
        assert!(matches!(reply("ERROR: too hot"), Some(Reply::Error(_))));
        for text in [
            "** steam **",
            "# v2",
            "info",
            "errors: 0",
            "298.15 71.9",
            "71.9 mN/m",
            "-",
            "",
        ] {
            assert_eq!(reply(text), None, "{text}");
        }
    }

    #[test]
    fn pieces_may_end_anywhere() {
        let mut reader = ReplyReader::new(2, Some("σ ="));
        for byte in "\u{feff}banner\r\n  σ = 1.5 \r\n\r\nσ =2".bytes() {
            reader.feed(&[byte]).unwrap();
        }
        reader.end_line().unwrap();
        assert_eq!(reader.replies, [Reply::Value(1.5), Reply::Value(2.0)]);
    }
}
