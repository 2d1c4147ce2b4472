//! The questions of the command line, as an editor asks them.

use std::collections::BTreeSet;
use std::path::MAIN_SEPARATOR;

use super::FileContext;
use crate::explain::render;
use crate::interface::{
    BadSetting, Compiled, Completion, Generated, Note, NoteKind, Paraphrases, Parses, Request,
    Samples, Sampling, Shown, Stage, notes,
};

const MAX_STEPS_SHOWN: usize = 2000;
const MAX_PAIRS: usize = 100;
const SHARE_FOR_TYPING: u64 = 25;

impl FileContext<'_> {
    pub fn generate(&self, form: &str, request: &Request) -> Generated {
        let answer = self.compiled().generate(form, request);
        Generated { notes: self.for_this_file(answer.notes), ..answer }
    }

    pub fn generate_from_json(&self, json: &str, request: &Request) -> Generated {
        let answer = self.compiled().generate_from_json(json, request);
        Generated { notes: self.for_this_file(answer.notes), ..answer }
    }

    pub fn parse(&self, sentence: &str, request: &Request) -> Parses<String> {
        let answer = self.compiled().parse(sentence, request);
        Parses { notes: self.for_this_file(answer.notes), ..answer }
    }

    pub fn paraphrase(&self, sentence: &str, request: &Request) -> Paraphrases {
        self.translate(sentence, self, request)
    }

    /// The same with the sentences of another grammar.
    pub fn translate(&self, sentence: &str, target: &Self, request: &Request) -> Paraphrases {
        let parses = self.compiled().parse(sentence, &request.for_parsing());
        let answer = target.compiled().paraphrase(self.inspector.loaded(), parses, request);
        let mut notes = self.for_this_file(answer.notes);
        notes::merge(&mut notes, target.for_this_file(Vec::new()));
        Paraphrases { notes, ..answer }
    }

    /// From new tables, so that states have the numbers that `dcgen show` gives them.
    pub fn show(&self, stage: Stage) -> Shown {
        let answer = self.afresh().show(stage);
        Shown { notes: self.for_this_file(answer.notes), ..answer }
    }

    /// The first steps of a generation, with the states that they pass in the JSON of `dcgen show`.
    pub fn steps(&self, form: &str) -> (Generated, Vec<serde_json::Value>) {
        let request = Request { steps: true, why_not: true, ..Request::default() };
        let mut answer = self.afresh().generate(form, &request);
        let steps = answer.steps.get_or_insert_default();
        if steps.len() > MAX_STEPS_SHOWN {
            let text = format!("these are the first {MAX_STEPS_SHOWN} of {} steps", steps.len());
            answer.notes.push(Note { text, kind: NoteKind::ManyResults });
            steps.truncate(MAX_STEPS_SHOWN);
        }
        let numbers =
            BTreeSet::from_iter(steps.iter().flat_map(|it| it.to.into_iter().chain([it.state])));
        let automaton = (!numbers.is_empty()).then(|| self.automaton()).flatten();
        let states =
            numbers.iter().filter_map(|number| Some(automaton?.states.get(number - 1)?.json()));
        (Generated { notes: self.for_this_file(answer.notes), ..answer }, states.collect())
    }

    pub fn sample(
        &self,
        wanted: &Sampling,
        request: &Request,
    ) -> Result<Samples<String>, BadSetting> {
        // An editor fills holes at each key, but all else is asked for once.
        let is_drawn = wanted.cover || wanted.random_seed().is_some();
        let is_typed = !request.count && wanted.limit.is_none() && !is_drawn;
        let mut compiled = if is_typed { self.for_typing() } else { self.compiled() };
        let answer = compiled.sample(wanted, request)?;
        Ok(Samples { notes: self.for_this_file(answer.notes), ..answer })
    }

    pub fn complete_sentence(&self, prefix: &str, request: &Request) -> Completion {
        let answer = self.for_typing().complete(prefix, request);
        Completion { notes: self.for_this_file(answer.notes), ..answer }
    }

    /// The words alone, for a list of candidates.
    pub fn next_words(&self, prefix: &str) -> Vec<String> {
        self.for_typing().next_words(prefix, &Request::default()).words
    }

    /// For questions that come with each key, and so get a share of the limits.
    pub(super) fn for_typing(&self) -> Compiled {
        let mut options = self.inspector.compiled.options();
        options.limits.sentences = options.limits.sentences.min(MAX_PAIRS);
        options.limits.steps /= SHARE_FOR_TYPING;
        self.with_options(options)
    }

    /// Notes after the first clauses that are left out, and without the file's own folder.
    /// Editors draw every note as a warning, so those that are none are dropped.
    fn for_this_file(&self, notes: Vec<Note>) -> Vec<Note> {
        let (program, lost) = (&self.grammar().program, self.inspector.loaded().lost_clauses());
        let lost = lost.iter().take(3).map(|it| Note {
            text: format!("a clause is left out: {}", render::short(program, it)),
            kind: NoteKind::Omission,
        });
        let folder = program.path(self.file).parent().filter(|it| it.parent().is_some());
        let folder = folder.map_or("\0".into(), |it| format!("{}{MAIN_SEPARATOR}", it.display()));
        let notes = notes.into_iter().filter(Note::is_warning);
        lost.chain(notes).map(|it| Note { text: it.text.replace(&folder, ""), ..it }).collect()
    }
}
