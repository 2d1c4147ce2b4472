//! Streams the lines of a file through workers, and their output back in order.

use std::borrow::Cow;
use std::io::{ErrorKind, IsTerminal, Read};
use std::path::Path;
use std::sync::mpsc::sync_channel;
use std::time::{Duration, Instant};

use crate::output::{Line, Outcome, Output, write_error};

const CHUNK_BYTES: usize = 32 << 10;

/// Whole lines.
pub struct Chunk {
    bytes: Vec<u8>,
    first_line: usize,
}

pub struct Input {
    reader: Box<dyn Read + Send>,
    name: String,
    /// The start of a line whose end has not come yet.
    rest: Vec<u8>,
    next_line: usize,
    max_line: usize,
    /// Whether the last chunk ended in a CR, whose LF may be still to come.
    is_after_return: bool,
}

impl Input {
    /// `-` is standard input.
    pub fn open(path: &Path, max_line: usize) -> Outcome<Input> {
        let is_stdin = path == Path::new("-");
        let name = if is_stdin { "standard input".to_owned() } else { path.display().to_string() };
        let failed = |error| format!("cannot read {name}: {error}");
        let mut reader: Box<dyn Read + Send> = if is_stdin {
            Box::new(std::io::stdin())
        } else {
            Box::new(std::fs::File::open(path).map_err(failed)?)
        };
        let mut start = vec![0; 4];
        let length = reader.read(&mut start).map_err(failed)?;
        start.truncate(length);
        let encoding = dcgen_syntax::utf16_encoding(&start);
        let mut reader: Box<dyn Read + Send> = Box::new(std::io::Cursor::new(start).chain(reader));
        if encoding.is_some() {
            reader = Box::new(
                encoding_rs_io::DecodeReaderBytesBuilder::new()
                    .encoding(encoding)
                    .strip_bom(true)
                    .build(reader),
            );
        }
        Ok(Input { reader, name, rest: Vec::new(), next_line: 1, max_line, is_after_return: false })
    }

    /// The lines that have arrived, waiting only if there are none.
    pub fn next_chunk(&mut self) -> Outcome<Option<Chunk>> {
        let mut bytes = std::mem::take(&mut self.rest);
        loop {
            let known = bytes.len();
            bytes.resize(known + CHUNK_BYTES, 0);
            let result = self.reader.read(&mut bytes[known..]);
            bytes.truncate(known + result.as_ref().map_or(0, |&count| count));
            match result {
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                Err(error) => return Err(format!("cannot read {}: {error}", self.name)),
                Ok(0) if bytes.is_empty() => return Ok(None),
                Ok(0) => break,
                Ok(_) if memchr::memchr(0, &bytes[known..]).is_some() => {
                    return Err(format!("cannot read {}: it is binary, not text", self.name));
                }
                Ok(_) => {}
            }
            if let Some(end) = memchr::memrchr2(b'\n', b'\r', &bytes[known..]) {
                self.rest = bytes.split_off(known + end + 1);
                break;
            } else if bytes.len() > self.max_line {
                let Input { name, next_line, max_line, .. } = self;
                return Err(format!(
                    "line {next_line} of {name} passes the limit of {max_line} bytes; raise it with --max-file-size"
                ));
            }
        }
        if std::mem::replace(&mut self.is_after_return, bytes.ends_with(b"\r"))
            && bytes.starts_with(b"\n")
        {
            bytes.remove(0);
        }
        let lone_returns = memchr::memchr_iter(b'\r', &bytes)
            .filter(|&at| bytes.get(at + 1) != Some(&b'\n'))
            .count();
        let first_line = self.next_line;
        self.next_line += memchr::memchr_iter(b'\n', &bytes).count() + lone_returns;
        Ok(Some(Chunk { bytes, first_line }))
    }
}

impl Chunk {
    /// The lines with their numbers, but for blank ones and `%` comments.
    pub fn lines(&self) -> impl Iterator<Item = (usize, Cow<'_, str>)> {
        self.all_lines().filter(|(_, line)| !is_idle(line))
    }

    fn all_lines(&self) -> impl Iterator<Item = (usize, Cow<'_, str>)> {
        let (bytes, whole) = (&self.bytes[..], std::str::from_utf8(&self.bytes).ok());
        let mut start = 0;
        let lines = std::iter::from_fn(move || {
            let rest = bytes.get(start..).filter(|rest| !rest.is_empty())?;
            let range = start..start + memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len());
            start = range.end + if bytes[range.end..].starts_with(b"\r\n") { 2 } else { 1 };
            Some(match whole {
                Some(text) => Cow::Borrowed(text[range].trim_start_matches('\u{FEFF}')),
                None => dcgen_syntax::decode_line(&bytes[range]),
            })
        });
        (self.first_line..).zip(lines)
    }
}

fn is_idle(line: &str) -> bool {
    matches!(line.trim_ascii_start().as_bytes(), [] | [b'%', ..])
}

pub trait Worker: Clone + Send {
    /// For the line of a batch, it adds exactly one line of output.
    fn answer(&mut self, line: Line, text: &str, output: &mut Output);

    /// The answer to a blank line or a comment, if it is to be JSON.
    fn empty_result(&self, text: &str) -> Option<String>;
}

fn work(worker: &mut impl Worker, chunk: &Chunk, every_line: bool, output: &mut Output) {
    for (number, line) in chunk.all_lines() {
        if !is_idle(&line) {
            worker.answer(Line(Some(number)), &line, output);
        } else if every_line {
            output.add(&worker.empty_result(&line).unwrap_or_default());
            output.add("\n");
        }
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
    let Some(path) = &flags.batch else {
        worker.answer(Line(None), single.unwrap_or_default(), output);
        return Ok(vec![worker]);
    };
    let (mut input, mut progress) = (Input::open(path, max_line)?, Progress::new());
    let (jobs, every_line) = (usize::from(flags.jobs), flags.every_line);
    if jobs <= 1 {
        while let Some(chunk) = input.next_chunk()? {
            work(&mut worker, &chunk, every_line, output);
            progress.flush(output, chunk.first_line);
        }
        return Ok(vec![worker]);
    }
    std::thread::scope(|scope| {
        let (mut senders, mut receivers, mut threads) = (Vec::new(), Vec::new(), Vec::new());
        for mut worker in vec![worker; jobs] {
            let ((send_chunk, chunks), (send_output, outputs)) =
                (sync_channel::<Chunk>(4), sync_channel(4));
            senders.push(send_chunk);
            receivers.push(outputs);
            threads.push(scope.spawn(move || {
                for chunk in chunks {
                    let mut output = Output::default();
                    output.text.reserve(4 * CHUNK_BYTES);
                    work(&mut worker, &chunk, every_line, &mut output);
                    let _ = send_output.send((output, chunk.first_line));
                }
                worker
            }));
        }
        // The chunks go to the workers in turn, so their outputs come back in turn.
        let reader = scope.spawn(move || {
            for sender in senders.iter().cycle() {
                if input.next_chunk()?.is_none_or(|chunk| sender.send(chunk).is_err()) {
                    break;
                }
            }
            Ok(())
        });
        for (mut part, line) in receivers.iter().cycle().map_while(|receiver| receiver.recv().ok())
        {
            progress.flush(&mut part, line);
            output.raise(part.status);
        }
        drop(receivers);
        let workers: Result<Vec<W>, _> = threads.into_iter().map(|thread| thread.join()).collect();
        match (reader.join(), workers) {
            (Ok(read), Ok(workers)) => read.map(|()| workers),
            _ => Err("a worker thread failed".to_owned()),
        }
    })
}

/// A count of lines on a terminal's standard error, once a batch has taken a while.
struct Progress {
    next: Option<Instant>,
    is_shown: bool,
}

impl Progress {
    fn new() -> Progress {
        let is_wanted = std::io::stderr().is_terminal() && !std::io::stdout().is_terminal();
        Progress {
            next: is_wanted.then(|| Instant::now() + Duration::from_millis(500)),
            is_shown: false,
        }
    }

    fn flush(&mut self, output: &mut Output, line: usize) {
        let is_due = self.next.is_some_and(|next| next <= Instant::now());
        if is_due || output.has_messages() {
            self.erase();
        }
        output.flush();
        if is_due {
            write_error(&format!("at line {line}…"));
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
