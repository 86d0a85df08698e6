//! A child process with its pipes, which leaves nothing behind.
//!
//! Each [`Child`] leads a process group, or a job on Windows, and the whole group is ended when the
//! `Child` is dropped. Only the leader is ever waited for. The group's own `try_wait` loses the
//! leader's status when we are the reaper of orphans, as in a container, and on Windows it can make
//! a later `wait` block for ever.

use std::collections::BTreeMap;
use std::io::{self, Read, Write};
use std::ops::ControlFlow;
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, SyncSender, channel, sync_channel};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use process_wrap::std::{ChildWrapper, CommandWrap};

/// How much of the end of stderr is kept.
const STDERR_KEPT: usize = 4096;
/// How long to wait for output that is still on its way.
pub const GRACE: Duration = Duration::from_millis(500);
/// How often a silent child is checked for having ended.
const POLL: Duration = Duration::from_millis(10);
/// The same once its pipes are closed, when its end is near.
const QUICK_POLL: Duration = Duration::from_micros(500);

type Groups = BTreeMap<u32, Box<dyn ChildWrapper>>;

/// Every running child by its id, where the handler of Ctrl-C can reach it.
static RUNNING: Mutex<Groups> = Mutex::new(BTreeMap::new());

pub struct Child {
    id: u32,
    input: Option<Sender<String>>,
    output: Receiver<ProcessOutput>,
    /// The end of what it has written to stderr.
    stderr: Vec<u8>,
}

/// Why the reading of a child's output ended.
pub enum Ending<B> {
    Exited(ExitStatus),
    TimedOut,
    /// The reader wanted no more.
    Stopped(B),
}

enum ProcessOutput {
    Stdout(Vec<u8>),
    Stderr(Vec<u8>),
}

/// Ends every running subject with all its children, and then this process.
pub fn stop_and_exit(code: i32) -> ! {
    // The lock is held to the end, so that no other subject starts meanwhile.
    let mut running = running();
    for group in running.values_mut() {
        end_group(group.as_mut());
    }
    std::process::exit(code)
}

impl Child {
    /// Each pipe has a thread, since a full one would block the others. None is ever joined: a
    /// process that has left the group could hold its pipe open for good.
    pub fn start(mut command: Command) -> io::Result<Self> {
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        let mut command = CommandWrap::from(command);
        #[cfg(unix)]
        command.wrap(process_wrap::std::ProcessGroup::leader());
        #[cfg(windows)]
        command.wrap(process_wrap::std::JobObject);

        let mut running = running();
        let mut group = command.spawn()?;
        let (sender, output) = sync_channel(16);
        forward(group.stdout().take(), ProcessOutput::Stdout, sender.clone());
        forward(group.stderr().take(), ProcessOutput::Stderr, sender);
        let child = Self {
            id: group.id(),
            input: group.stdin().take().map(feed),
            output,
            stderr: Vec::new(),
        };
        running.insert(child.id, group);
        Ok(child)
    }

    pub fn send(&self, text: String) {
        if let Some(input) = &self.input {
            // A subject that stops reading is found out by its missing answers.
            let _ = input.send(text);
        }
    }

    pub fn close_input(&mut self) {
        self.input = None;
    }

    /// Gives its stdout to `reader` as it comes.
    pub fn read<B>(
        &mut self,
        timeout: Duration,
        mut reader: impl FnMut(&[u8]) -> ControlFlow<B>,
    ) -> io::Result<Ending<B>> {
        let started = Instant::now();
        let mut exited: Option<(ExitStatus, Instant)> = None;
        while started.elapsed() <= timeout {
            let received = self.output.recv_timeout(POLL);
            match &received {
                Ok(ProcessOutput::Stdout(bytes)) => {
                    if let ControlFlow::Break(reason) = reader(bytes) {
                        return Ok(Ending::Stopped(reason));
                    }
                }
                Ok(ProcessOutput::Stderr(bytes)) => self.keep_stderr(bytes),
                Err(_) => {}
            }
            if exited.is_none() {
                exited = self.exit_status()?.map(|status| (status, Instant::now()));
            }
            let is_closed = matches!(received, Err(RecvTimeoutError::Disconnected));
            match exited {
                Some((status, _)) if is_closed => return Ok(Ending::Exited(status)),
                // Something that it left running holds the pipes. Ending that closes them.
                Some((status, when)) if when.elapsed() > GRACE => {
                    self.end();
                    if received.is_err() && when.elapsed() > 2 * GRACE {
                        return Ok(Ending::Exited(status));
                    }
                }
                None if is_closed => thread::sleep(QUICK_POLL),
                _ => {}
            }
        }
        Ok(Ending::TimedOut)
    }

    /// Ends it, and gives the end of its stderr.
    pub fn stop(mut self) -> String {
        self.end();
        let deadline = Instant::now() + GRACE;
        while self.receive_stderr(deadline) {}
        String::from_utf8_lossy(&self.stderr).into_owned()
    }

    /// Takes the end of what it has written to stderr before `mark`, and leaves it running.
    pub fn stderr_before(&mut self, mark: &str) -> String {
        let deadline = Instant::now() + GRACE;
        while !String::from_utf8_lossy(&self.stderr).contains(mark) && self.receive_stderr(deadline)
        {
        }
        let stderr = std::mem::take(&mut self.stderr);
        String::from_utf8_lossy(&stderr).replace(mark, "")
    }

    /// Whether more may come before `deadline`.
    fn receive_stderr(&mut self, deadline: Instant) -> bool {
        let left = deadline.checked_duration_since(Instant::now());
        let piece = left.and_then(|left| self.output.recv_timeout(left).ok());
        if let Some(ProcessOutput::Stderr(bytes)) = &piece {
            self.keep_stderr(bytes);
        }
        piece.is_some()
    }

    fn keep_stderr(&mut self, bytes: &[u8]) {
        self.stderr.extend(bytes);
        (self.stderr).drain(..self.stderr.len().saturating_sub(STDERR_KEPT));
    }

    fn exit_status(&self) -> io::Result<Option<ExitStatus>> {
        match running().get_mut(&self.id) {
            Some(group) => group.inner_mut().try_wait(),
            None => Ok(None),
        }
    }

    fn end(&self) {
        if let Some(mut group) = running().remove(&self.id) {
            end_group(group.as_mut());
        }
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        self.end();
    }
}

fn running() -> MutexGuard<'static, Groups> {
    RUNNING.lock().unwrap_or_else(PoisonError::into_inner)
}

fn end_group(group: &mut dyn ChildWrapper) {
    // These fail only when nothing is left to stop. The leader may have left its own group.
    let _ = group.start_kill();
    let _ = group.inner_mut().kill();
}

/// Writes each text that is sent, and closes the pipe when the sender is dropped.
fn feed(mut pipe: impl Write + Send + 'static) -> Sender<String> {
    let (sender, texts) = channel::<String>();
    thread::spawn(move || (texts.iter()).try_for_each(|text| pipe.write_all(text.as_bytes())));
    sender
}

fn forward(
    pipe: Option<impl Read + Send + 'static>,
    label: fn(Vec<u8>) -> ProcessOutput,
    sender: SyncSender<ProcessOutput>,
) {
    let Some(mut pipe) = pipe else { return };
    thread::spawn(move || {
        let mut buffer = vec![0; 1 << 16];
        loop {
            match pipe.read(&mut buffer) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Ok(length @ 1..) if sender.send(label(buffer[..length].to_vec())).is_ok() => {}
                _ => return,
            }
        }
    });
}

pub fn command_in(folder: Option<&Path>, executable: &Path) -> io::Result<Command> {
    let Some(folder) = folder else {
        return Ok(Command::new(executable));
    };
    // Systems differ on whether a relative path starts from the old folder or the new.
    let mut command = match executable.components().count() {
        0 | 1 => Command::new(executable),
        _ => Command::new(std::path::absolute(folder.join(executable))?),
    };
    command.current_dir(folder);
    Ok(command)
}
