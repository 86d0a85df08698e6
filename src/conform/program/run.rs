//! One run of a subject, and what is said when it fails.

use std::io;
use std::path::Path;
use std::time::Duration;

use super::process::Ending;
use super::protocol::{Breach, ReplyReader};
use crate::conform::subject::{Question, Reply};
use crate::error::{Error, ErrorKind};
use crate::text::{counted, shortened, shortest};

/// So many of the last lines of stderr are shown.
const STDERR_LINES: usize = 20;
/// So many characters of a line are shown.
const LINE_SHOWN: usize = 200;

/// A run that has ended, well or badly.
pub struct EndedRun<'a> {
    pub ending: Ending<Breach>,
    /// With the replies that it gave.
    pub reader: ReplyReader<'a>,
    pub stderr: String,
    /// How long it might have taken.
    pub timeout: Duration,
}

/// A run that answered every request.
pub struct Replies {
    pub replies: Vec<Reply>,
    pub stderr: String,
}

pub struct FailedRun {
    pub error: Error,
    /// Whether it ended by itself, so that running it on fewer points may show which is to blame.
    pub may_be_of_one_point: bool,
}

impl EndedRun<'_> {
    pub fn replies(mut self, requests: &[Question]) -> Result<Replies, FailedRun> {
        if matches!(self.ending, Ending::Exited(status) if status.success()) {
            match self.reader.end_line() {
                Err(breach) => self.ending = Ending::Stopped(breach),
                Ok(()) if self.reader.replies.len() == requests.len() => {
                    let (replies, stderr) = (self.reader.replies, self.stderr);
                    return Ok(Replies { replies, stderr });
                }
                Ok(()) => {}
            }
        }
        Err(FailedRun {
            error: with_stderr(self.error(requests), &self.stderr),
            may_be_of_one_point: matches!(self.ending, Ending::Exited(_)),
        })
    }

    fn error(&self, requests: &[Question]) -> Error {
        let answered = self.reader.replies.len();
        let progress = format!(
            "{} to {}",
            counted(answered, "answer"),
            counted(requests.len(), "request")
        );
        match &self.ending {
            Ending::Exited(status) if !status.success() => {
                subject_error(format!("the subject failed ({status}) after {progress}"))
            }
            Ending::Exited(_) => {
                let ignored = (self.reader.last_ignored.iter())
                    .map(|line| format!("the last line without the prefix: {}", excerpt(line)));
                let error = subject_error(format!("the subject gave only {progress}")).with_remedy(
                    "read until the end of the input, and print one line for each line read",
                );
                ignored.fold(error, Error::with_note)
            }
            Ending::TimedOut => {
                let unanswered = requests.get(answered).into_iter().map(|request| format!(
                    "the first request without an answer is {}; if the subject buffers its output, it may have got further",
                    request.describe()
                ));
                let seconds = shortest(self.timeout.as_secs_f64());
                let error = subject_error(format!(
                    "the subject timed out: it is past the limit of {seconds} s, after {progress}"
                ))
                .with_remedy(
                    "it must end at the end of its input; if it is only slow, raise --timeout",
                );
                unanswered.fold(error, Error::with_note)
            }
            Ending::Stopped(breach) => subject_error(&breach.cause)
                .with_note(format!("the line: {}", excerpt(&breach.line)))
                .with_remedy(breach.remedy),
        }
    }
}

/// An error that no request is to blame for.
impl From<Error> for FailedRun {
    fn from(error: Error) -> Self {
        Self {
            error,
            may_be_of_one_point: false,
        }
    }
}

pub fn subject_error(cause: impl Into<String>) -> Error {
    Error::new(ErrorKind::Subject, cause)
}

pub fn cannot_start(executable: &Path, error: &io::Error) -> Error {
    let name = executable.to_string_lossy();
    let remedy = match error.kind() {
        io::ErrorKind::NotFound if name.contains(' ') => {
            "no shell reads the command, so give the program and each argument separately"
        }
        io::ErrorKind::NotFound => "check the name; a program in this folder needs ./ before it",
        _ => "check that the file is a program, and may be executed",
    };
    subject_error(format!("cannot start `{name}`: {error}")).with_remedy(remedy)
}

/// The system failed us while the subject was running.
pub fn cannot_watch(error: io::Error) -> Error {
    subject_error(format!(
        "cannot tell whether the subject has ended: {error}"
    ))
}

pub fn with_stderr(error: Error, stderr: &str) -> Error {
    let lines: Vec<&str> = stderr
        .lines()
        .filter(|line| !line.trim().is_empty())
        .collect();
    let (title, shown) = match lines.len() {
        0 => return error,
        1..=STDERR_LINES => ("its stderr:", &lines[..]),
        count => ("the end of its stderr:", &lines[count - STDERR_LINES..]),
    };
    let quoted = shown.iter().map(|line| format!("| {}", excerpt(line)));
    quoted.fold(error.with_note(title), Error::with_note)
}

fn excerpt(line: &str) -> String {
    shortened(line.trim_end(), LINE_SHOWN)
}
