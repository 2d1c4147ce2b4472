//! What is at a place in a grammar's files, and what could be written there. Editors ask these.

mod candidate;
mod completion;
mod cursor;
mod description;
mod edits;
mod functors;
mod hover;
pub mod names;
mod reference;
mod signature;
mod views;

use std::collections::BTreeSet;
use std::path::MAIN_SEPARATOR;
use std::sync::OnceLock;

use dcgen_syntax::{FileId, Span};

pub use candidate::{Candidate, CandidateKind};
pub use completion::Completions;
pub use cursor::ExampleLine;
pub use description::{Block, Description};
pub use signature::{Signature, Signatures};
pub use views::Document;

use super::{
    Compiled, Completed, Extras, Generated, Loaded, Note, NoteKind, Options, Parsed, Sampled,
    Sampling,
};
use crate::explain::diagnostic::Diagnostic;
use crate::explain::render;
use crate::explain::show::{self, Automaton, Listing};
use crate::generate::Generator;
use crate::grammar::{Grammar, Origin};
use crate::normal::{NormalGrammar, RuleKind};
use dcgen_prolog::common::limits::Cancel;
use dcgen_prolog::common::location::{Label, Location};

const MAX_STEPS_SHOWN: usize = 2000;
const MAX_PAIRS: usize = 100;
const SHARE_FOR_TYPING: u64 = 25;

/// One version of a grammar, with what questions about its places have in common. Threads share it.
pub struct Inspector {
    compiled: Compiled,
    normal: OnceLock<NormalGrammar>,
    inverted: OnceLock<Listing>,
    automaton: OnceLock<Automaton>,
}

impl Inspector {
    pub fn new(compiled: Compiled) -> Inspector {
        let (normal, inverted, automaton) = Default::default();
        Inspector { compiled, normal, inverted, automaton }
    }

    pub fn compiled(&self) -> &Compiled {
        &self.compiled
    }

    pub fn loaded(&self) -> &Loaded {
        self.compiled.loaded()
    }
}

/// What a question is about: one of the grammar's files.
pub struct FileContext<'a> {
    pub inspector: &'a Inspector,
    pub file: FileId,
    /// Raised when the answer is no longer wanted.
    pub cancel: &'a Cancel,
    /// Those of the whole grammar that are known so far.
    pub diagnostics: Vec<&'a Diagnostic>,
}

impl<'a> FileContext<'a> {
    /// For a question of one's own.
    pub fn compiled(&self) -> Compiled {
        let mut compiled = self.inspector.compiled.clone();
        compiled.set_cancel(self.cancel.clone());
        compiled
    }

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

    /// The semantic head of each argument-filling rule that has a choice of daughters, with its flow.
    pub fn heads(&self, span: Span) -> Vec<Label> {
        let rules = self.normal().rules.iter();
        let rules =
            rules.filter(|it| it.kind == RuleKind::ArgumentFilling && !it.flow.sources.is_empty());
        let mut heads = Vec::from_iter(rules.filter_map(|rule| {
            let location =
                Origin { rule: rule.rule, item: rule.flow.target? }.location(self.grammar())?;
            let is_wanted = location.file == self.file && span.touches(location.span.start);
            is_wanted.then(|| Label { location, message: rule.pragma(self.grammar()) })
        }));
        heads.sort_by_key(|it| it.location.span.start);
        heads.dedup_by_key(|it| it.location.span.start);
        heads
    }

    fn grammar(&self) -> &'a std::sync::Arc<Grammar> {
        self.inspector.compiled.grammar()
    }

    /// The generator that all questions share.
    fn model(&self) -> &'a Generator {
        self.inspector.compiled.generator()
    }

    fn diagnostics(&self) -> impl Iterator<Item = &'a Diagnostic> {
        self.diagnostics.iter().copied()
    }

    fn text(&self) -> &'a str {
        self.grammar().program.text(self.file)
    }

    fn place(&self, span: Span) -> Location {
        Location { file: self.file, span }
    }

    /// The items, for as long as the answer is wanted.
    fn while_wanted<I: IntoIterator>(&self, items: I) -> impl Iterator<Item = I::Item> {
        items.into_iter().take_while(|_| !self.cancel.is_cancelled())
    }

    fn normal(&self) -> &'a NormalGrammar {
        self.inspector.normal.get_or_init(|| NormalGrammar::new(self.grammar()))
    }

    fn inverted(&self) -> Option<&'a Listing> {
        self.once(&self.inspector.inverted, || show::inverted(self.compiled().generator_mut()))
    }

    /// From new tables, so that states have the numbers that `dcgen show` gives them.
    fn automaton(&self) -> Option<&'a Automaton> {
        self.once(&self.inspector.automaton, || Automaton::new(self.afresh().generator_mut()))
    }

    fn afresh(&self) -> Compiled {
        self.with_options(self.inspector.compiled.options())
    }

    fn with_options(&self, options: Options) -> Compiled {
        let mut compiled = Compiled::new(self.inspector.loaded().clone(), options);
        compiled.set_cancel(self.cancel.clone());
        compiled
    }

    /// Keeps a result for later questions, unless a cancellation has cut it short.
    fn once<T>(&self, kept: &'a OnceLock<T>, work: impl FnOnce() -> T) -> Option<&'a T> {
        kept.get().or_else(|| {
            let result = work();
            (!self.cancel.is_cancelled()).then(|| kept.get_or_init(|| result))
        })
    }
}
