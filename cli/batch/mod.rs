//! Streams the lines of a file through workers, and their output back in order.
//!
//! Each thread does the same: it takes the next share of lines, answers them, and writes what is
//! due. No thread only reads or only writes, so none has to be woken for each share, and `--jobs N`
//! keeps exactly N cores busy.

mod input;
mod ordered;
mod progress;

use std::borrow::Cow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

pub use input::Input;
pub use progress::Progress;

use input::{CHUNK_BYTES, Chunk, is_idle};
use ordered::{Finished, Ordered};

use crate::bytes::Encoding;
use crate::output::{Line, Outcome, Output, Status};

/// About how long a share should take: long enough that taking it and writing it cost little, and
/// short enough that a few slow lines are spread over the threads.
const SHARE_TIME: Duration = Duration::from_millis(2);

/// That of a main thread, so that an input which one job can answer is not too deep for several.
const STACK_BYTES: usize = 8 << 20;

pub trait Worker: Clone + Send {
    /// For the line of a batch, it adds exactly one line of output.
    fn answer(&mut self, line: Line, text: &str, output: &mut Output);

    /// The answer to a blank line or a comment, if it is to be JSON.
    fn empty_result(&self, text: &str) -> Option<String>;

    /// How its inputs are read.
    fn encoding(&self) -> Encoding {
        Encoding::Text
    }
}

/// Answers the one input, or the batch. Returns the workers, for their statistics.
pub fn run<W: Worker>(
    single: Option<&str>,
    flags: &Batch,
    max_line: usize,
    mut worker: W,
    output: &mut Output,
) -> Outcome<Vec<W>> {
    let encoding = worker.encoding();
    let Some(path) = &flags.batch else {
        worker.answer(Line(None), &encoding.argument(single.unwrap_or_default()), output);
        return Ok(vec![worker]);
    };
    let input = Input::open_as(path, max_line, encoding)?;
    let job = Job {
        shares: Mutex::new(Shares { input: Ok(Some(input)), rest: None, taken: 0 }),
        answers: Ordered::new(),
        every_line: flags.every_line,
    };
    let results = job.run(worker, flags.jobs.into())?;
    let mut workers = Vec::new();
    for result in results {
        let (worker, status) = result.ok_or("a worker thread failed")?;
        output.raise(status);
        workers.push(worker);
    }
    job.shares.into_inner().unwrap_or_else(PoisonError::into_inner).input?;
    Ok(workers)
}

/// What the threads of a batch have in common.
struct Job {
    shares: Mutex<Shares>,
    answers: Ordered,
    every_line: bool,
}

impl Job {
    /// Runs on so many threads, this one among them. One that has panicked gives no result.
    fn run<W: Worker>(&self, worker: W, threads: usize) -> Outcome<Vec<Option<(W, Status)>>> {
        let work = |worker| {
            let result = catch_unwind(AssertUnwindSafe(|| self.work(worker)));
            result.inspect_err(|_| self.answers.abandon()).ok()
        };
        std::thread::scope(|scope| {
            let mut others = Vec::new();
            for _ in 1..threads {
                let worker = worker.clone();
                let builder = std::thread::Builder::new().stack_size(STACK_BYTES);
                let thread = builder.spawn_scoped(scope, move || work(worker));
                others.push(thread.map_err(|error| format!("cannot start a thread: {error}"))?);
            }
            let mut results = vec![work(worker)];
            results.extend(others.into_iter().map(|thread| thread.join().ok().flatten()));
            Ok(results)
        })
    }

    /// Answers shares until there are no more. Returns the worst status of their lines.
    fn work<W: Worker>(&self, mut worker: W) -> (W, Status) {
        let mut output = Output::default();
        let mut status = Status::Success;
        // In bytes. The first share is one line, since nothing is known yet about their cost.
        let mut size = 0;
        while let Some((number, chunk)) = self.take(size) {
            let start = Instant::now();
            self.answer(&mut worker, &chunk, &mut output);
            let is_quick = start.elapsed() < SHARE_TIME;
            size = if is_quick { (2 * size + 1).min(2 * CHUNK_BYTES) } else { size / 2 };
            status = status.max(output.status);
            match self.answers.deliver(Finished { number, first_line: chunk.first_line, output }) {
                Some(empty) => output = empty,
                None => break,
            }
        }
        (worker, status)
    }

    fn take(&self, size: usize) -> Option<(usize, Chunk)> {
        self.shares.lock().unwrap_or_else(PoisonError::into_inner).take(size)
    }

    fn answer(&self, worker: &mut impl Worker, chunk: &Chunk, output: &mut Output) {
        for (number, line) in chunk.all_lines() {
            if !is_idle(&line) {
                // Only a line that had to be recoded is a copy.
                if chunk.encoding == Encoding::Utf8 && matches!(line, Cow::Owned(_)) {
                    let guess = "it is not UTF-8, and is read as Windows-1252";
                    output.say("warning", &format!("line {number}: {guess}"));
                }
                worker.answer(Line(Some(number)), &line, output);
                output.end_answer();
            } else if self.every_line {
                output.add(&worker.empty_result(&line).unwrap_or_default());
                output.add("\n");
            }
        }
    }
}

/// The lines that no thread has taken yet.
struct Shares {
    /// There is none after its end. After an error, there is the error.
    input: Outcome<Option<Input>>,
    /// Lines that have been read already.
    rest: Option<Chunk>,
    taken: usize,
}

impl Shares {
    /// At least one line, and about so many bytes if they have arrived, with the share's number.
    fn take(&mut self, size: usize) -> Option<(usize, Chunk)> {
        let mut chunk = self.rest.take().or_else(|| self.read())?;
        self.rest = chunk.split_off(size);
        self.taken += 1;
        Some((self.taken - 1, chunk))
    }

    fn read(&mut self) -> Option<Chunk> {
        let Ok(Some(input)) = &mut self.input else { return None };
        match input.next_chunk() {
            Ok(Some(chunk)) => return Some(chunk),
            // A terminal would wait again if it were read after its end.
            Ok(None) => self.input = Ok(None),
            Err(error) => self.input = Err(error),
        }
        None
    }
}

/// The flags of a command that takes one input or a file of them.
#[derive(clap::Args)]
pub struct Batch {
    /// Read one input a line from this file (- is standard input), and print one line for each
    #[arg(long, value_name = "FILE")]
    pub batch: Option<std::path::PathBuf>,
    /// Threads for a batch; the order of lines is kept
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..=256))]
    pub jobs: u16,
    /// In a batch, answer blank and comment lines too, with an empty result
    #[arg(long)]
    pub every_line: bool,
}
