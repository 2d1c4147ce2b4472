//! The questions of the command line, as an editor asks them.

use std::collections::BTreeSet;
use std::path::MAIN_SEPARATOR;

use super::FileContext;
use crate::explain::render;
use crate::interface::{
    Compiled, Completed, Extras, Generated, Note, NoteKind, Parsed, Sampled, Sampling,
};

const MAX_STEPS_SHOWN: usize = 2000;
const MAX_PAIRS: usize = 100;
const SHARE_FOR_TYPING: u64 = 25;

impl FileContext<'_> {
    pub fn generate(&self, form: &str, extras: Extras) -> Generated {
        let answer = self.compiled().generate(form, extras);
        Generated { notes: self.for_this_file(answer.notes), ..answer }
    }

    pub fn parse<'s>(&self, sentence: &'s str, extras: Extras) -> Parsed<'s> {
        let answer = self.compiled().parse(sentence, extras);
        Parsed { notes: self.for_this_file(answer.notes), ..answer }
    }

    /// The first steps of a generation, with the states that they pass in the JSON of `dcgen show`.
    pub fn steps(&self, form: &str) -> (Generated, Vec<serde_json::Value>) {
        let mut answer = self
            .afresh()
            .generate(form, Extras { steps: true, why_not: true, ..Extras::default() });
        let (steps, mut notes) = (answer.steps.get_or_insert_default(), answer.notes);
        if steps.len() > MAX_STEPS_SHOWN {
            let text = format!("these are the first {MAX_STEPS_SHOWN} of {} steps", steps.len());
            notes.push(Note { text, kind: NoteKind::ManyResults });
            steps.truncate(MAX_STEPS_SHOWN);
        }
        let numbers =
            BTreeSet::from_iter(steps.iter().flat_map(|it| it.to.into_iter().chain([it.state])));
        let automaton = (!numbers.is_empty()).then(|| self.automaton()).flatten();
        let states =
            numbers.iter().filter_map(|number| Some(automaton?.states.get(number - 1)?.json()));
        (Generated { notes: self.for_this_file(notes), ..answer }, states.collect())
    }

    /// The first pairs that fit. The error is about the form.
    pub fn sample(&self, wanted: &Sampling<'_>) -> Result<Sampled, String> {
        let found = self.for_typing().sample(wanted)?;
        Ok(Sampled { notes: self.for_this_file(found.notes), ..found })
    }

    pub fn next_words<'s>(&self, words: &'s str) -> Completed<'s> {
        let answer = self.for_typing().complete(words);
        Completed { notes: self.for_this_file(answer.notes), ..answer }
    }

    /// For questions that come with each key, and so get a share of the limits.
    fn for_typing(&self) -> Compiled {
        let mut options = self.inspector.compiled.options();
        options.limits.sentences = options.limits.sentences.min(MAX_PAIRS);
        options.limits.steps /= SHARE_FOR_TYPING;
        self.with_options(options)
    }

    /// Notes after the first clauses that are left out, and without the file's own folder.
    fn for_this_file(&self, notes: Vec<Note>) -> Vec<Note> {
        let (program, lost) = (&self.grammar().program, self.inspector.loaded().lost_clauses());
        let lost = lost.iter().take(3).map(|it| Note {
            text: format!("a clause is left out: {}", render::short(program, it)),
            kind: NoteKind::Omission,
        });
        let folder = program.path(self.file).parent().filter(|it| it.parent().is_some());
        let folder = folder.map_or("\0".into(), |it| format!("{}{MAIN_SEPARATOR}", it.display()));
        lost.chain(notes).map(|it| Note { text: it.text.replace(&folder, ""), ..it }).collect()
    }
}
