//! The sentences of many forms.
//!
//! A form takes under a microsecond, so what is done beside that counts. One worker serves the whole
//! batch and spells into one buffer, and Python's lists are built while it goes on.

use std::collections::HashSet;
use std::sync::mpsc::Sender;

use dcgen_compiler::interface::{Cancel, Compiled};
use dcgen_compiler::{Generator, Grammar};
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::forms::Input;
use crate::threads::in_parts;

/// About a millisecond's work, which is long beside the waking of Python's thread.
const FORMS_IN_PART: usize = 1024;

/// Each distinct caveat, with the index of the first form that has it.
pub type Caveats = Vec<(usize, String)>;

/// The sentences of some consecutive forms.
#[derive(Default)]
struct Part {
    /// All of them, in UTF-8.
    text: Vec<u8>,
    /// Where each ends in the text.
    ends: Vec<usize>,
    /// How many each form has.
    counts: Vec<usize>,
}

/// A list of sentences for each form. `as_text` is the generator's grammar, if ordinary text is wanted.
pub fn generate<'py>(
    python: Python<'py>,
    generator: &Generator,
    forms: &[Input],
    as_text: Option<&Grammar>,
) -> PyResult<(Bound<'py, PyList>, Caveats)> {
    let cancel = Cancel::default();
    let generator = generator.with_cancel(cancel.clone());
    let lists = PyList::empty(python).unbind();
    let mut outcome = Ok(Caveats::new());
    in_parts(
        python,
        &cancel,
        |sender| outcome = generator.ask(|it| spell_all(&generator, it, forms, as_text, &sender)),
        |python, part: Part| part.append_to(lists.bind(python)),
    )?;
    Ok((lists.into_bound(python), outcome.map_err(crate::error)?))
}

fn spell_all(
    generator: &Generator,
    worker: &mut Compiled,
    forms: &[Input],
    as_text: Option<&Grammar>,
    sender: &Sender<Part>,
) -> Result<Caveats, String> {
    let mut caveats = Caveats::new();
    let mut seen = HashSet::new();
    let mut part = Part::default();
    for (index, form) in forms.iter().enumerate() {
        if worker.is_cancelled() {
            break;
        }
        let earlier = part.ends.len();
        let spelled = match as_text {
            None => each_sentence(worker, form, |sentence| part.push(sentence)),
            Some(grammar) => texts(worker, form, grammar)
                .map(|texts| texts.iter().for_each(|text| part.push(text.as_bytes()))),
        };
        spelled.map_err(|error| format!("form {index}: {error}"))?;
        part.counts.push(part.ends.len() - earlier);
        let notes = worker.generator_notes();
        // With no notes, a form has only the grammar's own caveats, which the first form brings.
        if index == 0 || !notes.is_empty() {
            let new = generator.caveats(&notes).into_iter().filter(|it| seen.insert(it.clone()));
            caveats.extend(new.map(|caveat| (index, caveat)));
        }
        if part.counts.len() == FORMS_IN_PART {
            _ = sender.send(part.take());
        }
    }
    _ = sender.send(part);
    Ok(caveats)
}

fn each_sentence(
    worker: &mut Compiled,
    form: &Input,
    mut visit: impl FnMut(&[u8]),
) -> Result<(), dcgen_compiler::Error> {
    match form {
        Input::Text(text) => worker.begin_from_text(text, &mut visit)?,
        Input::Built(form) => worker.begin(form, &mut visit),
    }
    while let Some(sentence) = worker.next_sentence() {
        visit(sentence.as_bytes());
    }
    Ok(())
}

fn texts(
    worker: &mut Compiled,
    form: &Input,
    grammar: &Grammar,
) -> Result<Vec<String>, dcgen_compiler::Error> {
    let mut sentences = Vec::new();
    each_sentence(worker, form, |it| sentences.push(String::from_utf8_lossy(it).into_owned()))?;
    worker.loaded().make_text(&form.write(grammar), &mut sentences);
    Ok(sentences)
}

impl Part {
    fn push(&mut self, sentence: &[u8]) {
        self.text.extend_from_slice(sentence);
        self.ends.push(self.text.len());
    }

    /// Leaves an empty part with as much room, since the next is likely to be as large.
    fn take(&mut self) -> Part {
        let empty = Part {
            text: Vec::with_capacity(self.text.capacity()),
            ends: Vec::with_capacity(self.ends.capacity()),
            counts: Vec::with_capacity(FORMS_IN_PART),
        };
        std::mem::replace(self, empty)
    }

    fn append_to(self, lists: &Bound<'_, PyList>) -> PyResult<()> {
        let text = std::str::from_utf8(&self.text).map_err(crate::error)?;
        let mut start = 0;
        let mut sentences = self.ends.iter().map(|&end| {
            let sentence = &text[start..end];
            start = end;
            sentence
        });
        for count in self.counts {
            lists.append(PyList::new(lists.py(), sentences.by_ref().take(count))?)?;
        }
        Ok(())
    }
}
