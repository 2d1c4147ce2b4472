//! The results of many inputs. One takes under a microsecond, so they skip JSON: they follow the
//! reply as one text, which JavaScript cuts up.

use dcgen_compiler::Generator;
use dcgen_compiler::interface::Note;
use serde::Serialize;

use crate::json::{Reply, reply};

#[derive(Default, Serialize)]
pub struct Batch {
    /// All results, in UTF-8.
    #[serde(skip)]
    text: Vec<u8>,
    /// The length of each in UTF-16, and a -1 after those of each input.
    lengths: Vec<i32>,
    caveats: Vec<Caveat>,
    #[serde(skip)]
    inputs: usize,
}

#[derive(Serialize)]
struct Caveat {
    index: usize,
    message: String,
}

impl Batch {
    pub fn push(&mut self, result: &[u8]) {
        let length = match result.is_ascii() {
            true => result.len(),
            false => String::from_utf8_lossy(result).encode_utf16().count(),
        };
        self.text.extend_from_slice(result);
        self.lengths.push(length as i32);
    }

    pub fn end_input(&mut self, notes: &[Note], generator: &Generator) {
        // With no notes, an input has only the grammar's own caveats, which the first one brings.
        if self.inputs == 0 || !notes.is_empty() {
            let messages = generator.caveats(notes).into_iter();
            self.caveats.extend(messages.map(|message| Caveat { index: self.inputs, message }));
        }
        self.lengths.push(-1);
        self.inputs += 1;
    }

    pub fn finish(self) -> Reply {
        Ok([&reply(&self)?[..], b"\n", &self.text].concat())
    }
}
