//! How far a long batch has come.

use std::io::IsTerminal;
use std::time::{Duration, Instant};

use crate::output::{Output, write_error};

/// A count of lines on a terminal's standard error, once a batch has taken a while.
pub struct Progress {
    next: Option<Instant>,
    is_shown: bool,
}

impl Progress {
    pub fn new() -> Progress {
        Progress::shown_if(!std::io::stdout().is_terminal())
    }

    pub fn shown_if(is_screen_free: bool) -> Progress {
        let is_wanted = is_screen_free && std::io::stderr().is_terminal();
        Progress {
            next: is_wanted.then(|| Instant::now() + Duration::from_millis(500)),
            is_shown: false,
        }
    }

    /// Writes the answers that begin at a line.
    pub fn flush(&mut self, output: &mut Output, line: usize) {
        self.flush_at(output, format_args!("line {line}"));
    }

    /// The same for any other place in the work.
    pub fn flush_at(&mut self, output: &mut Output, place: std::fmt::Arguments<'_>) {
        let is_due = self.next.is_some_and(|next| next <= Instant::now());
        if is_due || output.has_messages() {
            self.erase();
        }
        output.flush();
        if is_due {
            write_error(&format!("at {place}…"));
            (self.next, self.is_shown) = (Some(Instant::now() + Duration::from_millis(100)), true);
        }
    }

    fn erase(&mut self) {
        if std::mem::take(&mut self.is_shown) {
            write_error("\r\x1b[K");
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.erase();
    }
}
