//! The lines of a file, a chunk at a time, in whatever encoding it was saved.

use std::borrow::Cow;
use std::io::{ErrorKind, Read};
use std::path::Path;

use crate::bytes::{self, Encoding};
use crate::output::Outcome;

/// As much as is read at once. A chunk and its answers then stay in the processor's cache.
pub const CHUNK_BYTES: usize = 32 << 10;

/// Whole lines.
pub struct Chunk {
    bytes: Vec<u8>,
    pub first_line: usize,
    pub encoding: Encoding,
}

pub struct Input {
    reader: Box<dyn Read + Send>,
    name: String,
    /// The start of a line whose end has not come yet.
    rest: Vec<u8>,
    next_line: usize,
    max_line: usize,
    encoding: Encoding,
    /// Whether the last chunk ended in a CR, whose LF may be still to come.
    is_after_return: bool,
}

impl Input {
    /// Opens a text. `-` is standard input.
    pub fn open(path: &Path, max_line: usize) -> Outcome<Input> {
        Input::open_as(path, max_line, Encoding::Text)
    }

    pub fn open_as(path: &Path, max_line: usize, encoding: Encoding) -> Outcome<Input> {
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
        let utf16 = dcgen_syntax::utf16_encoding(&start);
        let mut reader: Box<dyn Read + Send> = Box::new(std::io::Cursor::new(start).chain(reader));
        if utf16.is_some() && encoding != Encoding::Bytes {
            reader = Box::new(
                encoding_rs_io::DecodeReaderBytesBuilder::new()
                    .encoding(utf16)
                    .strip_bom(true)
                    .build(reader),
            );
        }
        Ok(Input {
            reader,
            name,
            rest: Vec::new(),
            next_line: 1,
            max_line,
            encoding,
            is_after_return: false,
        })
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
                Ok(_) if self.encoding == Encoding::Bytes => {}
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
        let first_line = self.next_line;
        self.next_line += count_line_ends(&bytes);
        Ok(Some(Chunk { bytes, first_line, encoding: self.encoding }))
    }
}

fn count_line_ends(bytes: &[u8]) -> usize {
    let is_alone = |&at: &usize| bytes.get(at + 1) != Some(&b'\n');
    let lone_returns = memchr::memchr_iter(b'\r', bytes).filter(is_alone).count();
    memchr::memchr_iter(b'\n', bytes).count() + lone_returns
}

/// Where the line that has the byte `at` ends, and where the next one starts.
#[inline]
fn line_end(bytes: &[u8], at: usize) -> (usize, usize) {
    let end = memchr::memchr2(b'\n', b'\r', &bytes[at..]).map_or(bytes.len(), |found| at + found);
    (end, end + if bytes[end..].starts_with(b"\r\n") { 2 } else { 1 })
}

impl Chunk {
    /// Keeps the lines that start within so many bytes, and returns the others if there are any.
    pub fn split_off(&mut self, size: usize) -> Option<Chunk> {
        if size >= self.bytes.len() {
            return None;
        }
        let (_, next) = line_end(&self.bytes, size);
        let bytes = (next < self.bytes.len()).then(|| self.bytes.split_off(next))?;
        let first_line = self.first_line + count_line_ends(&self.bytes);
        Some(Chunk { bytes, first_line, encoding: self.encoding })
    }

    /// The lines with their numbers, but for blank ones and `%` comments.
    pub fn lines(&self) -> impl Iterator<Item = (usize, Cow<'_, str>)> {
        self.all_lines().filter(|(_, line)| !is_idle(line))
    }

    pub fn all_lines(&self) -> impl Iterator<Item = (usize, Cow<'_, str>)> {
        let bytes = &self.bytes[..];
        // Checking a whole chunk for UTF-8 is much quicker than checking each line.
        let whole = std::str::from_utf8(bytes).ok();
        let mut start = 0;
        let lines = std::iter::from_fn(move || {
            if start >= bytes.len() {
                return None;
            }
            let (end, next) = line_end(bytes, start);
            let range = start..end;
            start = next;
            Some(match (self.encoding, whole) {
                (Encoding::Bytes, _) => Cow::Owned(bytes::to_codes(&bytes[range])),
                (_, Some(text)) => Cow::Borrowed(text[range].trim_start_matches('\u{FEFF}')),
                (_, None) => dcgen_syntax::decode_line(&bytes[range]),
            })
        });
        (self.first_line..).zip(lines)
    }
}

/// Whether a line is blank or a comment.
pub fn is_idle(line: &str) -> bool {
    matches!(line.trim_ascii_start().as_bytes(), [] | [b'%', ..])
}
