//! What is at a place in a grammar's files, and what could be written there. Editors ask these.

mod candidate;
mod completion;
mod coverage;
mod cursor;
mod description;
mod edits;
mod functors;
mod hover;
pub mod names;
mod questions;
mod ranking;
mod reaching;
mod reference;
mod signature;
mod views;

use std::sync::OnceLock;

use dcgen_syntax::{FileId, Span};

pub use candidate::{Candidate, CandidateKind};
pub use completion::Completions;
pub use coverage::{Covering, UnusedClauses};
pub use cursor::ExampleLine;
pub use description::{Block, Description};
pub use ranking::Ranked;
pub use signature::{Signature, Signatures};
pub use views::Document;

use super::{Compiled, Loaded, Options};
use crate::explain::check;
use crate::explain::diagnostic::Diagnostic;
use crate::explain::examples::{self, Outcome};
use crate::explain::show::{self, Automaton, Listing};
use crate::generate::Generator;
use crate::grammar::{Grammar, Origin};
use crate::normal::{NormalGrammar, RuleKind};
use dcgen_prolog::common::limits::Cancel;
use dcgen_prolog::common::location::{Label, Location};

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

impl Compiled {
    /// Runs the examples as `check` does. Gives the outcome of each, and the diagnostics for those.
    pub fn judge_examples(&mut self) -> (Vec<Outcome>, Vec<Diagnostic>) {
        let outcomes = examples::judge(self.generator_mut(), |_| true, false);
        let failures = check::failed_examples(self.grammar(), &outcomes);
        (outcomes, failures)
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
