//! The sentences of a form.
//!
//! Several strategies propose sentences, and Prolog confirms them. [`schedule`] says which runs when.

mod collector;
mod probe;
mod schedule;
mod strategy;
mod turns;

use std::sync::Arc;

use dcgen_syntax::{PragmaKind, Program, SyntaxError, Term, read_plain, read_term};
use num_bigint::BigUint;

pub use crate::tables::descent::{Stats, TraceStep};
pub use collector::{Collector, Evidence};
pub use strategy::{Strategy, reason_for_fallback, strategies_for};

use self::schedule::{Collected, Sentences};
use crate::budget;
use crate::caveat::Caveat;
use crate::deduce::{Deduction, Knowledge};
use crate::derivation::Derivation;
use crate::grammar::Grammar;
use crate::search::Store;
use crate::tables::descent::{Derivations, Descent, Reader};
use crate::tables::{Builder, Lookahead, Tables};
use dcgen_prolog::common::limits::{Cancel, Limits};
use dcgen_prolog::common::location::place;
use dcgen_prolog::term::{FormSink, Value};

/// Once forms have brought this many new names, a generator forgets them and the tables it has built.
const MAX_NEW_SYMBOLS: usize = 1 << 20;

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub lookahead: Lookahead,
    pub limits: Limits,
    /// Keep only derivations whose form is a variant of the input.
    pub exact: bool,
    /// Prefer one space at each optional gap of a text.
    pub spaced: bool,
}

/// Generates from one form at a time. Give each thread a clone.
///
/// Read a form, [`generate`](Generator::generate), and then ask for sentences, derivations or their
/// count, and for the [`caveats`](Generator::caveats). Reading the next form discards all that.
#[derive(Clone)]
pub struct Generator {
    grammar: Arc<Grammar>,
    options: Options,
    descent: Descent,
    reader: Reader,
    known: Knowledge,
    /// One for each kind of search.
    deductions: [Deduction; 3],
    /// Those of the current form.
    sentences: Sentences,
    stack: Vec<Value>,
}

impl Generator {
    /// Trains the lookahead on the grammar's examples. The tables are built as forms need them.
    pub fn new(grammar: Arc<Grammar>, options: Options) -> Generator {
        let tables = Tables::new(&grammar, options.lookahead);
        let mut generator = Generator::with_tables(grammar, options, tables);
        generator.train_on_examples();
        generator
    }

    fn with_tables(grammar: Arc<Grammar>, options: Options, tables: Tables) -> Generator {
        Generator {
            descent: Descent::new(&grammar, tables, options.limits, options.exact),
            grammar,
            options,
            reader: Reader::default(),
            known: Knowledge::default(),
            deductions: Default::default(),
            sentences: Sentences::InForest,
            stack: Vec::new(),
        }
    }

    /// The generator of an edited program. It keeps the tables if only words of known classes changed.
    /// New tables are not trained, since that indexes the lexicon and the checks on each key need not.
    pub fn update(&self, program: Program) -> Generator {
        let grammar = Arc::new(self.grammar.update(program, &self.descent.store.symbols));
        let options = self.options();
        let is_reusable = Arc::ptr_eq(&grammar.outline, &self.grammar.outline)
            && !self.descent.store.cancel.is_cancelled()
            && example_forms(&grammar).eq(example_forms(&self.grammar));
        if !is_reusable {
            let tables = Tables::new(&grammar, options.lookahead);
            return Generator::with_tables(grammar, options, tables);
        }
        let mut tables = self.descent.tables.clone();
        tables.forget_words();
        Generator::with_tables(grammar, options, tables)
    }

    pub fn grammar(&self) -> &Arc<Grammar> {
        &self.grammar
    }

    pub fn options(&self) -> Options {
        Options { limits: self.descent.limits, ..self.options.clone() }
    }

    /// The limits on sentences and steps can change at any time.
    pub fn limits_mut(&mut self) -> &mut Limits {
        &mut self.descent.limits
    }

    pub fn cancel(&self) -> &Cancel {
        &self.descent.store.cancel
    }

    /// Once the flag is raised, work ends at once, and the generator is fit only to be dropped.
    pub fn set_cancel(&mut self, cancel: Cancel) {
        self.descent.store.cancel = cancel;
    }

    /// The heap of the current form, and the symbols that the tables and the form use.
    pub fn store(&self) -> &Store {
        &self.descent.store
    }

    pub fn store_mut(&mut self) -> &mut Store {
        &mut self.descent.store
    }

    pub fn tables(&self) -> &Tables {
        &self.descent.tables
    }

    /// The tables, with what it takes to build more of them.
    pub fn tables_mut(&mut self) -> (&mut Tables, Builder<'_>) {
        self.descent.split(&self.grammar)
    }

    /// Discards the last form.
    #[inline]
    fn clear(&mut self) {
        if self.descent.store.symbols.unshared() > MAX_NEW_SYMBOLS {
            self.descent.start_afresh(&self.grammar, self.options.lookahead);
            self.known = Knowledge::default();
        }
        self.descent.store.heap.reset(self.descent.limits.steps);
        self.descent.store.has_untyped_words = false;
        self.stack.clear();
        self.sentences = Sentences::InForest;
    }

    #[inline]
    fn sink(&mut self) -> FormSink<'_> {
        self.clear();
        let Store { heap, symbols, .. } = &mut self.descent.store;
        FormSink {
            heap,
            symbols,
            double_quotes: self.grammar.program.dialect().double_quotes(),
            stack: &mut self.stack,
        }
    }

    /// Reads a form. Its final period is optional.
    #[inline]
    pub fn read_form(&mut self, text: &str) -> Result<Value, SyntaxError> {
        self.clear();
        let (Store { heap, symbols, .. }, dialect) =
            (&mut self.descent.store, self.grammar.program.dialect());
        let mut sink = FormSink {
            heap,
            symbols,
            double_quotes: dialect.double_quotes(),
            stack: &mut self.stack,
        };
        if read_plain(text, dialect, &mut sink)
            && let Some(form) = self.stack.pop()
        {
            return Ok(form);
        }
        Ok(self.load_form(read_term(text, self.grammar.program.dialect())?.root()))
    }

    /// Takes a form that has been read already.
    pub fn load_form(&mut self, form: Term<'_>) -> Value {
        self.build_form(|sink| form.emit(sink))
    }

    /// Takes the form that `emit` sends to a sink.
    pub fn build_form(&mut self, emit: impl FnOnce(&mut FormSink<'_>)) -> Value {
        emit(&mut self.sink());
        self.stack.pop().unwrap_or(Value::NIL)
    }

    /// Finds the derivations of a form on the store's heap, and tells whether it has any.
    #[inline]
    pub fn generate(&mut self, form: Value) -> bool {
        self.find(form, false);
        self.collected().map_or(self.reader.root().is_some(), |found| !found.sentences.is_empty())
    }

    /// With `counts`, the derivations are counted and no sentence is kept.
    #[inline]
    fn find(&mut self, form: Value, counts: bool) {
        // Most forms of most grammars need the tables alone, and are spared the scheduler.
        if self.grammar.is_plain() && !self.grammar.may_leave_form_open() {
            let turn = budget::first_turn(self.store().heap.form_count());
            let end = self.store().heap.steps() + budget::TURNS_OF_FIRST_STRATEGY * turn;
            if self.finishes_by(end, |this| _ = this.generate_by_tables(form))
                && self.is_whole_forest()
            {
                return;
            }
        }
        self.known.forget_input();
        let collector = Collector::new(&self.grammar, form, &self.options(), counts);
        let (sentences, verdict) = self.schedule(collector);
        self.descent.store.caveats = verdict.caveats().to_vec();
        if let Sentences::Collected(found) = &sentences {
            found.sentences.note_limit(&mut self.descent.store);
        }
        self.sentences = sentences;
    }

    #[inline]
    fn collected(&self) -> Option<&Collected> {
        match &self.sentences {
            Sentences::InForest => None,
            Sentences::Collected(found) => Some(found),
        }
    }

    /// The same with the tables alone, on the pure reading of the grammar.
    pub(crate) fn generate_by_tables(&mut self, form: Value) -> bool {
        let root = self.descent.generate(&self.grammar, form);
        self.reader.start(root, form);
        self.sentences = Sentences::InForest;
        root.is_some()
    }

    /// All the sentences of a form at once, in UTF-8 with no control characters, if they are few and
    /// need no unification. It is quicker than [`Generator::generate`], which has the answer otherwise.
    #[inline]
    pub fn spell_directly(&mut self, form: Value) -> Option<impl Iterator<Item = &[u8]>> {
        self.reader.start(None, form);
        self.descent.spell_directly(&self.grammar, form)
    }

    /// The same for its derivations, and the grammar whose rules they have.
    #[inline]
    pub(crate) fn derive_directly(&mut self, form: Value) -> Option<(&Grammar, Derivations<'_>)> {
        self.reader.start(None, form);
        Some((&self.grammar, self.descent.derive_directly(&self.grammar, form)?))
    }

    /// Spends the budget for lookahead on the entries that this form uses.
    pub fn train(&mut self, form: Value) {
        self.descent.train(&self.grammar, form);
    }

    pub fn train_on_examples(&mut self) {
        let grammar = Arc::clone(&self.grammar);
        for form in
            example_forms(&grammar).filter(|_| strategies_for(&grammar)[0] == Strategy::Tables)
        {
            let form = self.load_form(form.root());
            // An example is no reason to wait for a search that may run to its limit.
            self.descent.store.heap.allow(self.descent.limits.steps.min(100_000));
            self.train(form);
        }
        self.descent.store.caveats.clear();
    }

    /// The next sentence that has not come before. At the limit on sentences it stops, with a caveat.
    #[inline]
    pub fn next_sentence(&mut self) -> Option<&str> {
        match &mut self.sentences {
            Sentences::Collected(found) => found.sentences.next(false),
            Sentences::InForest => self.reader.next_sentence(&self.grammar, &mut self.descent),
        }
    }

    /// The remaining sentences.
    pub fn sentences(&mut self) -> Vec<String> {
        std::iter::from_fn(|| self.next_sentence().map(str::to_owned)).collect()
    }

    /// Moves to the next derivation, whether its sentence is new or not, and returns that sentence.
    /// The limit on sentences holds for these too.
    pub fn next_derivation(&mut self) -> Option<&str> {
        match &mut self.sentences {
            Sentences::Collected(found) => found.sentences.next(true),
            Sentences::InForest => self.reader.next_derivation(&self.grammar, &mut self.descent),
        }
    }

    /// The source rules behind the sentence that was returned last.
    pub fn derivation(&self) -> Derivation {
        match self.collected() {
            Some(found) => found.sentences.derivation(),
            None => self.reader.derivation(&self.grammar, &self.descent),
        }
    }

    /// The words of the sentence that was returned last.
    pub fn words(&mut self) -> Vec<String> {
        let (words, store) = (Vec::from_iter(self.derivation().words()), &mut self.descent.store);
        let words = store.without_pushback(&words).unwrap_or(words);
        words.into_iter().map(|word| store.sentence(&self.grammar, &[word])).collect()
    }

    /// What found the sentences of the current form.
    pub fn strategy(&self) -> Strategy {
        self.collected().map_or(Strategy::Tables, |found| found.strategy)
    }

    /// What found the sentences of the current form and why, unless the tables did.
    pub fn fallback(&self) -> Option<String> {
        let found = self.collected().filter(|it| it.strategy != Strategy::Tables)?;
        let grammar = &*self.grammar;
        let obstacle = || {
            let name = grammar.name(grammar.rules[found.obstacle?.rule].predicate);
            let at = place(&grammar.program, found.obstacle?.location(grammar)?);
            Some(format!("the tables do not come to an end in `{name}` at {at}"))
        };
        let reason = reason_for_fallback(grammar).or_else(obstacle);
        Some(format!(
            "{}, since {}",
            found.strategy.describe(),
            reason.as_deref().unwrap_or("the tables take longer")
        ))
    }

    /// A sentence that the pure reading has for the current form, and that Prolog does not.
    pub(crate) fn refuted(&self) -> Option<&(Vec<dcgen_prolog::term::Symbol>, Derivation)> {
        self.collected()?.sentences.refuted.as_ref()
    }

    /// The number of derivations. With [`Options::exact`] they are counted one by one.
    pub fn count(&mut self) -> BigUint {
        if let Some(form) = self.collected().map(|found| found.sentences.form) {
            // A search that counts keeps no sentences, so those that were found are put back.
            let listed = std::mem::replace(&mut self.sentences, Sentences::InForest);
            self.descent.store.heap.allow(self.descent.limits.steps);
            self.find(form, true);
            if let Sentences::Collected(counted) = std::mem::replace(&mut self.sentences, listed) {
                return counted.sentences.count();
            }
        }
        if self.options.exact {
            return std::iter::from_fn(|| self.reader.spell_next(&self.grammar, &mut self.descent))
                .count()
                .into();
        }
        self.reader.root().map_or(BigUint::ZERO, |root| self.descent.count(root))
    }

    /// Whether to record the steps of the tables on the forms to come.
    pub fn record_steps(&mut self, record: bool) {
        self.descent.record_steps(record);
    }

    pub fn trace(&self) -> &[TraceStep] {
        self.descent.trace()
    }

    /// The recorded reductions of the current form, each with whether a sentence came of it.
    pub fn reductions(&self) -> impl Iterator<Item = (TraceStep, bool)> {
        self.descent.reductions(self.reader.root())
    }

    pub fn stats(&self) -> Stats {
        self.descent.stats(self.reader.root())
    }

    /// Why the current form may have more sentences than were found. Clauses with syntax errors are
    /// not among the reasons, since they belong to no rule.
    #[inline]
    pub fn caveats(&self) -> &[Caveat] {
        &self.descent.store.caveats
    }
}

fn example_forms(grammar: &Grammar) -> impl Iterator<Item = &dcgen_syntax::Tree> {
    grammar.program.pragmas().filter_map(|(_, _, pragma)| match &pragma.kind {
        PragmaKind::Example(example) => example.form.as_ref(),
        _ => None,
    })
}
