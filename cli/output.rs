//! What a command prints, and how it ends.

use std::collections::HashSet;
use std::io::{ErrorKind, IsTerminal, Write};
use std::sync::{LazyLock, Mutex, PoisonError};

use dcgen_compiler::interface::text::printable;
use dcgen_compiler::interface::{Count, Note, NoteKind, Tree};

use crate::bytes::{self, Encoding};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    #[default]
    Success = 0,
    /// No sentence, no form, a failed example, or an error in the grammar.
    Negative = 1,
    /// Bad usage, bad input, or a limit.
    Refused = 2,
}

/// The error is a message for the user.
pub type Outcome<T = ()> = Result<T, String>;

/// Text on its way out. The workers of a batch each fill their own.
#[derive(Default)]
pub struct Output {
    /// For standard output, in UTF-8 but for sentences of bytes.
    pub text: Vec<u8>,
    /// For standard error, each with its newline.
    messages: Vec<String>,
    /// Where in `text` each of the first messages belongs. The others come after it all.
    positions: Vec<usize>,
    omissions: HashSet<String>,
    pub status: Status,
}

/// What has gone to standard error, so that a batch says each thing once.
static SAID: LazyLock<Mutex<HashSet<String>>> = LazyLock::new(Mutex::default);

impl Output {
    /// Adds a line of grammar text, which must not break the line or drive the terminal.
    pub fn line(&mut self, text: &str) {
        self.row(&[text]);
    }

    /// Adds a text with its own line breaks and tabs, and ends its last line.
    fn document(&mut self, text: &str) {
        for piece in text.split_inclusive(['\n', '\t']) {
            let body =
                piece.strip_suffix("\r\n").or(piece.strip_suffix(['\n', '\t'])).unwrap_or(piece);
            self.add(&printable(body));
            self.add(&piece[body.len()..]);
        }
        self.text.extend((!text.ends_with('\n')).then_some(b'\n'));
    }

    /// The same for several texts, with tabs between them.
    #[inline]
    pub fn row(&mut self, texts: &[impl AsRef<str>]) {
        let start = self.text.len();
        for text in texts {
            self.add(&printable(text.as_ref()));
            self.text.push(b'\t');
        }
        self.text.truncate(start.max(self.text.len().saturating_sub(1)));
        self.text.push(b'\n');
    }

    /// A row of sentences.
    #[inline]
    pub fn sentences(&mut self, sentences: &[impl AsRef<str>], encoding: Encoding) {
        if encoding != Encoding::Bytes {
            return self.row(sentences);
        }
        let mut row = Vec::new();
        for sentence in sentences {
            match bytes::from_codes_in_line(sentence.as_ref()) {
                Ok(bytes) => row.push(bytes),
                Err(error) => self.fail(Status::Refused, &error),
            }
        }
        self.text.extend(row.join(&b'\t'));
        self.text.push(b'\n');
    }

    /// Adds a sentence that is all the output. Bytes go out as they are, with nothing after them.
    pub fn only_text(&mut self, text: &str, encoding: Encoding) {
        if encoding != Encoding::Bytes {
            return self.document(text);
        }
        match bytes::from_codes(text) {
            Ok(bytes) => self.text.extend(bytes),
            Err(error) => self.fail(Status::Refused, &error),
        }
    }

    /// Adds each result on a line, above its tree if it has one.
    pub fn with_trees(&mut self, results: &[String], trees: Option<&[Tree]>, encoding: Encoding) {
        for (index, result) in results.iter().enumerate() {
            self.sentences(&[result], encoding);
            if let Some(tree) = trees.and_then(|all| all.get(index)) {
                self.add(&(tree.text() + "\n"));
            }
        }
    }

    /// Adds a count. One that a limit has cut short is not printed, but a batch still gets its line.
    pub fn count(&mut self, count: &Count, line: Line) {
        match count.digits() {
            Some(digits) => self.line(digits),
            None if line.is_in_batch() => self.line(""),
            None => {}
        }
    }

    /// Adds a line of JSON.
    pub fn json(&mut self, json: &str) {
        self.add(json);
        self.add("\n");
    }

    /// An answer that was asked for a count. If a limit stopped that, it has no such field, since a
    /// program that finds the field takes it for a number.
    pub fn json_with_count(&mut self, mut answer: serde_json::Value) {
        if let Some(fields) = answer.as_object_mut() {
            fields.retain(|name, value| name != "count" || !value.is_null());
        }
        self.json(&answer.to_string());
    }

    /// Adds text that is ready for standard output.
    pub fn add(&mut self, text: &str) {
        self.text.extend_from_slice(text.as_bytes());
    }

    /// Adds text that is ready for standard error.
    pub fn report(&mut self, text: String) {
        self.messages.push(text);
    }

    pub fn say(&mut self, kind: &str, message: &str) {
        self.report(format!("{kind}: {}\n", printable(message)));
    }

    pub fn fail(&mut self, status: Status, message: &str) {
        self.say("error", message);
        self.raise(status);
    }

    #[inline]
    pub fn raise(&mut self, status: Status) {
        self.status = self.status.max(status);
    }

    /// Says why results may be missing. Passing a limit is an error, unless it is the number of
    /// results that the user asked for.
    #[inline]
    pub fn notes(&mut self, notes: &[Note], results: &str, line: Line, is_limit_chosen: bool) {
        for Note { text, kind } in notes {
            match kind {
                NoteKind::Layout => {}
                NoteKind::UnusedRule => self.say("note", text),
                NoteKind::ManyResults if is_limit_chosen => {
                    self.say("note", &format!("{line}{text}"))
                }
                NoteKind::ManyResults | NoteKind::Limit => {
                    self.fail(Status::Refused, &format!("{line}{text}"))
                }
                NoteKind::Omission if self.omissions.contains(text) => {}
                NoteKind::Omission => {
                    self.say("warning", &format!("{results} may be missing: {text}"));
                    self.omissions.insert(text.clone());
                }
            }
        }
    }

    pub fn has_messages(&self) -> bool {
        !self.messages.is_empty()
    }

    /// Puts the messages so far after the text so far. So the two streams of a batch interleave in
    /// the same way, however its lines were shared out.
    #[inline]
    pub fn end_answer(&mut self) {
        self.positions.resize(self.messages.len(), self.text.len());
    }

    /// Writes all that is waiting.
    pub fn flush(&mut self) {
        self.end_answer();
        let mut written = 0;
        for (message, position) in self.messages.drain(..).zip(self.positions.drain(..)) {
            let is_repeat = message.starts_with("warning")
                && !SAID.lock().unwrap_or_else(PoisonError::into_inner).insert(message.clone());
            if !is_repeat {
                write_output(&self.text[written..position]);
                written = position;
                write_error(&message);
            }
        }
        write_output(&self.text[written..]);
        self.text.clear();
    }
}

/// If nobody reads it any more, the process ends quietly.
fn write_output(bytes: &[u8]) {
    let mut stdout = std::io::stdout().lock();
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Ok(()) => {}
        Err(error) if error.kind() == ErrorKind::BrokenPipe => std::process::exit(0),
        Err(error) => {
            write_error(&format!("error: cannot write the output: {error}\n"));
            std::process::exit(Status::Refused as i32);
        }
    }
}

/// The line of a batch that an input is on. It prints as the start of a message.
#[derive(Clone, Copy)]
pub struct Line(pub Option<usize>);

impl Line {
    pub fn is_in_batch(self) -> bool {
        self.0.is_some()
    }
}

impl std::fmt::Display for Line {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.map_or(Ok(()), |number| write!(formatter, "line {number}: "))
    }
}

/// With standard error closed there is nobody to tell.
pub fn write_error(text: &str) {
    let _ = std::io::stderr().write_all(text.as_bytes());
}

pub fn wants_colour(stream: impl IsTerminal) -> bool {
    let is_off = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
        || std::env::var_os("TERM").is_some_and(|term| term == "dumb");
    !is_off && stream.is_terminal()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Text,
    Json,
}
