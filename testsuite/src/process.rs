//! Child processes with deadlines, so that a test that fails cannot hang.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, Command, ExitStatus, Output, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

/// The time for what takes a moment, such as a case or a rebuild. It allows for a very busy machine.
pub const SHORT: Duration = Duration::from_secs(60);
/// The time for anything else, such as pdflatex on a book.
pub const LONG: Duration = Duration::from_secs(600);

/// A process has not ended by its deadline.
#[derive(Debug)]
pub struct TimedOut;

/// A child with pipes for its three streams. Dropping it kills it, and whatever it has started.
pub struct Process {
    child: Child,
    deadline: Instant,
}

impl Process {
    /// Starts `command`. All waits for it end within `limit` from now.
    pub fn start(command: &mut Command, limit: Duration) -> Self {
        let child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap_or_else(|error| panic!("cannot run {:?}: {error}", command.get_program()));
        Self {
            child,
            deadline: Instant::now() + limit,
        }
    }

    /// Its standard input. A write blocks if the pipe is full, so this is only for short messages.
    pub fn stdin(&mut self) -> ChildStdin {
        self.child.stdin.take().unwrap()
    }

    /// The lines of its standard output, as they come.
    pub fn stdout(&mut self) -> Lines {
        Lines::new(self.child.stdout.take().unwrap(), self.deadline)
    }

    /// The lines of its standard error, as they come.
    pub fn stderr(&mut self) -> Lines {
        Lines::new(self.child.stderr.take().unwrap(), self.deadline)
    }

    /// Stops reading its standard output, as `head` does.
    pub fn close_stdout(&mut self) {
        self.child.stdout = None;
    }

    /// Whether it has yet to end.
    pub fn is_running(&mut self) -> bool {
        self.child.try_wait().unwrap().is_none()
    }

    /// Waits for it to end.
    pub fn wait(&mut self) -> Result<ExitStatus, TimedOut> {
        // The standard library cannot wait with a timeout. Most waits are very short.
        let mut pause = Duration::from_micros(50);
        while Instant::now() < self.deadline {
            if let Some(status) = self.child.try_wait().unwrap() {
                return Ok(status);
            }
            thread::sleep(pause);
            pause = Duration::min(2 * pause, Duration::from_millis(50));
        }
        Err(TimedOut)
    }

    /// Gives it `input`, and collects all that it writes until it ends.
    pub fn finish(mut self, input: &[u8]) -> Result<Output, TimedOut> {
        // A command may rightly end without reading its input.
        let (mut stdin, input) = (self.stdin(), input.to_vec());
        thread::spawn(move || stdin.write_all(&input).ok());

        let stdout = read_in_background(self.child.stdout.take().unwrap());
        let stderr = read_in_background(self.child.stderr.take().unwrap());
        let receive = |stream: Receiver<Vec<u8>>| {
            let result = stream.recv_timeout(time_until(self.deadline));
            result.map_err(|_| TimedOut)
        };

        Ok(Output {
            stdout: receive(stdout)?,
            stderr: receive(stderr)?,
            status: self.wait()?,
        })
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        if let Ok(None) = self.child.try_wait() {
            // A process group would be simpler, but Ctrl-C in the terminal would then not reach it.
            let others = descendants(&self.child.id().to_string());
            if !others.is_empty() {
                _ = Command::new("kill").arg("-KILL").args(others).output();
            }

            _ = self.child.kill();
            _ = self.child.wait();
        }
    }
}

/// The ids of the processes that `parent` has started, directly or not. Without `pgrep`, none.
fn descendants(parent: &str) -> Vec<String> {
    let Ok(children) = Command::new("pgrep").args(["-P", parent]).output() else {
        return Vec::new();
    };

    let mut all = Vec::new();
    for child in String::from_utf8_lossy(&children.stdout).split_whitespace() {
        all.push(child.to_owned());
        all.extend(descendants(child));
    }
    all
}

fn time_until(deadline: Instant) -> Duration {
    deadline.saturating_duration_since(Instant::now())
}

fn read_in_background(mut stream: impl Read + Send + 'static) -> Receiver<Vec<u8>> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        let mut bytes = Vec::new();
        stream.read_to_end(&mut bytes).unwrap();
        _ = sender.send(bytes);
    });
    receiver
}

/// The lines that a [`Process`] writes. Asking for one that does not come by the deadline panics.
pub struct Lines {
    receiver: Receiver<String>,
    deadline: Instant,
}

impl Lines {
    fn new(stream: impl Read + Send + 'static, deadline: Instant) -> Self {
        let (sender, receiver) = mpsc::channel();
        thread::spawn(move || {
            let mut lines = BufReader::new(stream).lines().map_while(Result::ok);
            lines.try_for_each(|line| sender.send(line))
        });
        Self { receiver, deadline }
    }
}

impl Iterator for Lines {
    type Item = String;

    fn next(&mut self) -> Option<String> {
        let line = self.receiver.recv_timeout(time_until(self.deadline));

        // This also stops a process that keeps writing, but never the line that is awaited.
        assert!(
            Instant::now() < self.deadline,
            "the awaited line has not come in time"
        );
        line.ok()
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    fn shell(script: &str, limit: Duration) -> Process {
        Process::start(Command::new("sh").args(["-c", script]), limit)
    }

    #[test]
    fn a_process_that_does_not_end_times_out() {
        let process = shell("sleep 100; true", Duration::from_millis(200));
        assert!(process.finish(b"").is_err());
    }

    #[test]
    #[should_panic = "has not come in time"]
    fn so_does_a_wait_for_a_line() {
        shell("exec sleep 100", Duration::from_millis(200))
            .stdout()
            .next();
    }
}
