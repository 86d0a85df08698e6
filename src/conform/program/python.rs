//! A Python interpreter that imports a library once, and then serves any number of runs.
//!
//! A [`Launch`] says how an [`Interpreter`] is started. It runs `driver.py`, which forks a copy of
//! itself for each run. Where it cannot, the runs share one state, and the interpreter is started
//! again whenever a run must be fresh. A suite keeps its [`Interpreters`] from subject to subject.

use std::io;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::process::ExitStatus;
use std::sync::OnceLock;
use std::time::Duration;

use super::process::{Child, Ending, GRACE, command_in};
use super::protocol::{Breach, ReplyReader, request_lines};
use super::run::{EndedRun, cannot_start, cannot_watch, subject_error, with_stderr};
use crate::conform::Description;
use crate::conform::subject::{Question, Reply};
use crate::error::{Error, Result};
use crate::text::shortest;

const DRIVER: &str = include_str!("driver.py");
/// How the driver starts an answer.
const ANSWER: &str = "tensio-answer";
/// How it starts the line that ends its imports or a run, on both stdout and stderr.
const DONE: &str = "tensio-done";
/// How it starts its reply to an exception.
const RAISED: &str = "error: raised";
/// In the order in which they are tried. A virtual environment on Windows has no `python3`.
const USUAL_NAMES: [&str; 2] = match cfg!(windows) {
    true => ["python", "python3"],
    false => ["python3", "python"],
};
/// The exit codes of a stand-in for a Python that is not installed: pyenv's, and that of Windows.
const NOT_INSTALLED: [i32; 2] = [127, 9009];

/// The Python in which tensio itself runs, when it was installed as a wheel.
static HOST: OnceLock<PathBuf> = OnceLock::new();

/// Makes `executable` the default interpreter. Only the first call counts.
pub fn set_host_interpreter(executable: PathBuf) {
    HOST.get_or_init(|| executable);
}

/// How an interpreter is started. Subjects with the same launch can share one.
#[derive(Clone, Debug, PartialEq)]
pub struct Launch {
    executable: Option<PathBuf>,
    folder: Option<PathBuf>,
    imports: Vec<String>,
    /// Empty if the setup is left to each run.
    setup: Vec<String>,
}

impl Launch {
    /// For the expression of `description`, in a suite that also has the subjects `others`.
    ///
    /// Subjects that import the same modules share them, even if their setups differ. No subject
    /// ever sees a module or a setup that it did not ask for.
    pub fn new(description: &Description, others: &[&Description], folder: Option<&Path>) -> Self {
        let shares_only_imports = !description.import.is_empty()
            && others.iter().any(|other| {
                other.import == description.import && other.setup != description.setup
            });
        Self {
            executable: description.interpreter.clone(),
            folder: folder.map(Path::to_owned),
            imports: description.import.clone(),
            setup: if shares_only_imports {
                Vec::new()
            } else {
                description.setup.clone()
            },
        }
    }

    /// Starts the interpreter that was named, or else the [`HOST`], or else one of the [`USUAL_NAMES`].
    fn start(&self, timeout: Duration) -> Result<Session> {
        let named = self
            .executable
            .as_deref()
            .or(HOST.get().map(PathBuf::as_path));
        match self.start_as(named.unwrap_or(USUAL_NAMES[0].as_ref()), timeout) {
            Err(NoStart::Absent(error)) if named.is_none() => {
                (self.start_as(USUAL_NAMES[1].as_ref(), timeout)).map_err(|second| match second {
                    NoStart::Absent(_) => error,
                    NoStart::Failed(error) => error,
                })
            }
            Err(NoStart::Absent(error) | NoStart::Failed(error)) => Err(error),
            Ok(session) => Ok(session),
        }
    }

    fn start_as(&self, executable: &Path, timeout: Duration) -> Result<Session, NoStart> {
        let remedy = "install Python 3, or name it with --interpreter";
        let mut child = (self.spawn(executable)).map_err(|error| {
            NoStart::Absent(cannot_start(executable, &error).with_remedy(remedy))
        })?;
        let ending = read_to_done(&mut child, &mut ReplyReader::new(0, Some(ANSWER)), timeout);
        let error = match ending.map_err(NoStart::Failed)? {
            Ending::Stopped(Ok(word)) => {
                child.stderr_before(DONE);
                return Ok(Session {
                    child,
                    forks: word == "forks",
                    is_fresh: true,
                });
            }
            Ending::Exited(status) if NOT_INSTALLED.map(Some).contains(&status.code()) => {
                let cause = format!("cannot start `{}` ({status})", executable.display());
                let error = subject_error(cause).with_remedy(remedy);
                return Err(NoStart::Absent(with_stderr(error, &child.stop())));
            }
            Ending::Exited(status) => subject_error(format!("Python ended ({status}) before it could be asked"))
                .with_remedy("check --import and --setup, and that --interpreter is the Python that has the library"),
            Ending::TimedOut => subject_error(format!(
                "Python timed out before it could be asked: it is past the limit of {} s",
                shortest(timeout.as_secs_f64())
            ))
            .with_remedy("if --import or --setup is only slow, raise --timeout"),
            Ending::Stopped(Err(breach)) => subject_error(breach.cause).with_remedy(remedy),
        };
        Err(NoStart::Failed(with_stderr(error, &child.stop())))
    }

    fn spawn(&self, executable: &Path) -> io::Result<Child> {
        let mut command = command_in(self.folder.as_deref(), executable)?;
        command
            .args(["-c", DRIVER])
            .args(self.imports.iter().map(|module| format!("import {module}")))
            .args(&self.setup);
        Child::start(command)
    }
}

enum NoStart {
    /// There is no such Python.
    Absent(Error),
    Failed(Error),
}

/// A driver that has done its imports, and waits for a run.
struct Session {
    child: Child,
    forks: bool,
    /// Whether the next run will see no trace of an earlier one.
    is_fresh: bool,
}

/// It is started when it is first needed, and again after it has ended.
pub struct Interpreter {
    launch: Launch,
    session: Option<Session>,
}

impl Interpreter {
    /// Makes sure that the next run starts from the state just after the imports.
    pub fn refresh(&mut self) {
        if self
            .session
            .as_ref()
            .is_some_and(|session| !session.is_fresh)
        {
            self.close();
        }
    }

    /// Evaluates the expression of `description`. A start may take `start_timeout`, besides the run.
    pub fn run(
        &mut self,
        description: &Description,
        requests: &[Question],
        timeout: Duration,
        start_timeout: Duration,
    ) -> Result<EndedRun<'static>> {
        let mut session = match self.session.take() {
            Some(session) => session,
            None => self.launch.start(start_timeout)?,
        };
        let run = serde_json::json!({
            "expression": description.python,
            "setup": description.setup[self.launch.setup.len()..],
            "requests": request_lines(requests),
        });
        session.child.send(format!("{run}\n"));
        let mut reader = ReplyReader::new(requests.len(), Some(ANSWER));
        let (ending, stderr) = match read_to_done(&mut session.child, &mut reader, timeout)? {
            Ending::Stopped(Ok(status)) => {
                let stderr = session.child.stderr_before(DONE);
                session.is_fresh = session.forks;
                self.session = Some(session);
                (Ending::Exited(exit_status(&status)), stderr)
            }
            Ending::Stopped(Err(breach)) => (Ending::Stopped(breach), session.child.stop()),
            Ending::Exited(status) => (Ending::Exited(status), session.child.stop()),
            Ending::TimedOut => (Ending::TimedOut, session.child.stop()),
        };
        Ok(EndedRun {
            ending,
            reader,
            stderr,
            timeout,
        })
    }

    /// Gives the library a moment to clean up, as it would at the end of a script.
    fn close(&mut self) {
        if let Some(Session { mut child, .. }) = self.session.take() {
            child.close_input();
            // Whatever comes of that, dropping the child ends it.
            let _ = child.read(GRACE, |_| ControlFlow::<()>::Continue(()));
        }
    }
}

impl Drop for Interpreter {
    fn drop(&mut self) {
        self.close();
    }
}

/// The interpreters that are still needed.
#[derive(Default)]
pub struct Interpreters(Vec<Interpreter>);

impl Interpreters {
    pub fn get(&mut self, launch: &Launch) -> &mut Interpreter {
        let known = self.0.iter().position(|each| each.launch == *launch);
        let index = known.unwrap_or_else(|| {
            self.0.push(Interpreter {
                launch: launch.clone(),
                session: None,
            });
            self.0.len() - 1
        });
        &mut self.0[index]
    }

    /// Ends the others.
    pub fn keep(&mut self, is_needed: impl Fn(&Launch) -> bool) {
        self.0.retain(|each| is_needed(&each.launch));
    }
}

/// Whether `reply` stands for an exception.
pub fn has_raised(reply: &Reply) -> bool {
    matches!(reply, Reply::Error(text) if text.starts_with(RAISED))
}

/// What to do about an expression that raises at every point, and has written this `traceback`.
pub fn remedy_for(traceback: &str) -> String {
    let undefined = traceback.split_once("NameError: name '");
    match undefined.and_then(|(_, rest)| rest.split_once('\'')) {
        Some((name, _)) => format!(
            "if `{name}` is a module, add --import {name}; the variables are T in K, t in °C, and S"
        ),
        None => {
            "check the expression and its units: T is in K, t in °C, and S as --salinity-unit says"
                .to_owned()
        }
    }
}

/// Reads up to the driver's next [`DONE`], and stops with the word that follows it.
fn read_to_done(
    child: &mut Child,
    reader: &mut ReplyReader<'_>,
    timeout: Duration,
) -> Result<Ending<Result<String, Breach>>> {
    let ending = child.read(timeout, |bytes| {
        for line in bytes.split_inclusive(|byte| *byte == b'\n') {
            if let Err(breach) = reader.feed(line) {
                return ControlFlow::Break(Err(breach));
            }
            if let Some(done) = reader.last_ignored.take_if(|line| line.starts_with(DONE)) {
                return ControlFlow::Break(Ok(done[DONE.len()..].trim().to_owned()));
            }
        }
        ControlFlow::Continue(())
    });
    ending.map_err(cannot_watch)
}

/// The status of a forked copy, from the number that `waitpid` gave the driver.
#[cfg(not(target_family = "wasm"))]
fn exit_status(number: &str) -> ExitStatus {
    #[cfg(unix)]
    use std::os::unix::process::ExitStatusExt;
    #[cfg(windows)]
    use std::os::windows::process::ExitStatusExt;

    ExitStatus::from_raw(number.parse().unwrap_or(1))
}

/// A browser runs no programs.
#[cfg(target_family = "wasm")]
fn exit_status(_number: &str) -> ExitStatus {
    ExitStatus::default()
}
