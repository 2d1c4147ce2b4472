//! Work runs on a thread of its own, so that Python's lock is free and Ctrl-C is heard.

use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::time::Duration;

use dcgen_compiler::interface::Cancel;
use pyo3::prelude::*;

/// How often the waiting thread looks for Ctrl-C.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);
/// Room for the recursion on deep forms.
const STACK_BYTES: usize = 8 << 20;

/// Does the work, until a signal handler raises an exception.
pub fn interruptibly<T: Send>(
    python: Python<'_>,
    cancel: &Cancel,
    work: impl FnOnce() -> T + Send,
) -> PyResult<T> {
    let mut result = None;
    let keep = |_: Python<'_>, sent| {
        result = Some(sent);
        Ok(())
    };
    in_parts(python, cancel, |sender| _ = sender.send(work()), keep)?;
    result.ok_or_else(|| crate::error("the work has failed"))
}

/// The same for work that sends its result in parts. `take` gets each part with Python's lock, while
/// the work goes on with the next.
pub fn in_parts<T: Send>(
    python: Python<'_>,
    cancel: &Cancel,
    work: impl FnOnce(Sender<T>) + Send,
    mut take: impl FnMut(Python<'_>, T) -> PyResult<()> + Send,
) -> PyResult<()> {
    python.detach(|| {
        std::thread::scope(|scope| {
            let (sender, receiver) = channel();
            let builder = std::thread::Builder::new().stack_size(STACK_BYTES);
            let thread = builder.spawn_scoped(scope, move || work(sender))?;
            loop {
                let first = match receiver.recv_timeout(SIGNAL_INTERVAL) {
                    Ok(part) => Some(part),
                    Err(RecvTimeoutError::Timeout) => None,
                    Err(RecvTimeoutError::Disconnected) => break,
                };
                // The lock may be slow to get, so all that has come meanwhile is taken with it.
                let taken = Python::attach(|python| {
                    python.check_signals()?;
                    for part in first.into_iter().chain(receiver.try_iter()) {
                        take(python, part)?;
                        python.check_signals()?;
                    }
                    Ok::<(), PyErr>(())
                });
                taken.inspect_err(|_| cancel.cancel())?;
            }
            thread.join().map_err(|_| crate::error("the work has failed"))
        })
    })
}
