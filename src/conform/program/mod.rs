//! A subject that is a command or a Python expression.
//!
//! A [`Program`] writes the requests to a child `process`, and reads its output by the `protocol`.
//! A command is started for each `run`. An expression goes to a `python` interpreter that stays.

mod process;
mod protocol;
mod python;
mod run;

pub use process::stop_and_exit;
pub use python::{Interpreters, Launch, set_host_interpreter};

use std::ops::ControlFlow;
use std::path::Path;
use std::time::{Duration, Instant};

use super::Description;
use super::subject::{Intent, Question, Reply};
use crate::error::{Error, Result};
use process::{Child, command_in};
use protocol::{ReplyReader, request_lines};
use python::Interpreter;
use run::{EndedRun, FailedRun, Replies, cannot_start, cannot_watch, subject_error, with_stderr};

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(60);
/// A hang out of range is only described, and is not worth the whole time-out. A run that explores
/// gets this long, and [`SLOWER`] times as long as the run for the grade took.
const PATIENCE: Duration = Duration::from_secs(5);
const SLOWER: u32 = 4;

pub struct Program<'a> {
    description: &'a Description,
    /// Where it runs, if not here.
    folder: Option<&'a Path>,
    /// For an expression.
    interpreter: Option<&'a mut Interpreter>,
    timeout: Duration,
    /// How long its run for the grade took.
    pace: Duration,
}

impl<'a> Program<'a> {
    pub fn new(
        description: &'a Description,
        folder: Option<&'a Path>,
        interpreter: Option<&'a mut Interpreter>,
    ) -> Self {
        let timeout = (description.timeout).map_or(DEFAULT_TIMEOUT, Duration::from_secs_f64);
        Self {
            description,
            folder,
            interpreter,
            timeout,
            pace: timeout,
        }
    }

    pub fn ask(&mut self, requests: &[Question], purpose: Intent) -> Result<Vec<Reply>> {
        if purpose == Intent::Grading {
            return self.ask_for_grade(requests);
        }
        let patience = PATIENCE.saturating_add(self.pace.saturating_mul(SLOWER));
        let run = self.run(requests, self.timeout.min(patience));
        run.map(|run| run.replies).map_err(|failure| failure.error)
    }

    fn ask_for_grade(&mut self, requests: &[Question]) -> Result<Vec<Reply>> {
        if let Some(interpreter) = &mut self.interpreter {
            interpreter.refresh();
        }
        let started = Instant::now();
        let Replies { replies, stderr } = match self.run(requests, self.timeout) {
            Ok(replies) => replies,
            Err(failure) if failure.may_be_of_one_point => {
                return Err(self.blame_one_point(requests).unwrap_or(failure.error));
            }
            Err(failure) => return Err(failure.error),
        };
        self.pace = started.elapsed();
        if self.interpreter.is_some() && replies.iter().all(python::has_raised) {
            let error = subject_error("the Python expression raises an exception at every point")
                .with_remedy(python::remedy_for(&stderr));
            return Err(with_stderr(error, &stderr));
        }
        Ok(replies)
    }

    fn run(&mut self, requests: &[Question], timeout: Duration) -> Result<Replies, FailedRun> {
        let run = match &mut self.interpreter {
            Some(interpreter) => {
                interpreter.run(self.description, requests, timeout, self.timeout)?
            }
            None => self.run_command(requests, timeout)?,
        };
        run.replies(requests)
    }

    fn run_command(&self, requests: &[Question], timeout: Duration) -> Result<EndedRun<'a>> {
        let executable = Path::new(&self.description.command[0]);
        let child = command_in(self.folder, executable).and_then(|mut command| {
            command.args(&self.description.command[1..]);
            Child::start(command)
        });
        let mut child = child.map_err(|error| cannot_start(executable, &error))?;
        child.send(request_lines(requests));
        child.close_input();
        let mut reader =
            ReplyReader::new(requests.len(), self.description.answer_prefix.as_deref());
        let ending = child.read(timeout, |bytes| match reader.feed(bytes) {
            Ok(()) => ControlFlow::Continue(()),
            Err(breach) => ControlFlow::Break(breach),
        });
        Ok(EndedRun {
            ending: ending.map_err(cannot_watch)?,
            reader,
            stderr: child.stop(),
            timeout,
        })
    }

    /// Names a request on which the subject fails though it answers others, by bisection. Its last
    /// answer is no guide, since an abort loses what was still in its buffer.
    fn blame_one_point(&mut self, requests: &[Question]) -> Option<Error> {
        let deadline = Instant::now() + self.timeout;
        let last = requests.len().checked_sub(1)?;
        let answers_some = [last / 2, 0, last]
            .into_iter()
            .any(|index| matches!(self.trial(&requests[index..=index], deadline), Some(Ok(()))));
        if !answers_some {
            return None;
        }
        let mut suspects = requests;
        while suspects.len() > 1 {
            let (first, second) = suspects.split_at(suspects.len() / 2);
            suspects = if self.trial(first, deadline)?.is_err() {
                first
            } else {
                second
            };
        }
        let (request, alone) = (suspects.first()?, self.trial(suspects, deadline)?.err()?);
        let cause = format!(
            "the subject aborts at {}, which is in range",
            request.describe()
        );
        Some(subject_error(cause).with_note(format!("given the line `{request}` alone, {alone}")))
    }

    /// Whether the subject answers `requests` or aborts. `None` if the run shows neither.
    fn trial(&mut self, requests: &[Question], deadline: Instant) -> Option<Result<()>> {
        match self.run(requests, deadline.checked_duration_since(Instant::now())?) {
            Ok(_) => Some(Ok(())),
            Err(failure) => failure.may_be_of_one_point.then_some(Err(failure.error)),
        }
    }
}
