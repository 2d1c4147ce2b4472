//! Parsing with the same grammar.
//!
//! One tokeniser ([`tokens`]) reads the sentence for two parsers. The Prolog machine's run is what a
//! sentence means, and it is the quicker for most grammars. The [`lr`] parser works on the pure
//! reading: it copes with left recursion and much ambiguity, and finds the cause of a failure.
//! [`schedule`] says which runs when, [`results`] reads out their parses, and [`refusal`] explains
//! why there is none.

mod asking;
mod automaton;
mod backbone;
mod direct;
mod failure;
mod forest;
mod forms;
mod lr;
mod recognise;
mod refusal;
mod results;
mod schedule;
mod spans;
mod tokens;
mod vocabulary;
mod words;

use std::sync::{Arc, OnceLock};

use dcgen_syntax::Terminals;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

pub use asking::Wanted;
pub use failure::NoParse;
pub use tokens::characters;

use lr::Compiled;
use tokens::{Spelling, Tokeniser, Tokens};
use vocabulary::Vocabulary;

use crate::budget::MAX_READINGS;
use crate::caveat::{Cause, Caveat};
use crate::deduce::Knowledge;
use crate::derivation::Derivation;
use crate::grammar::Grammar;
use crate::search::{Query, Store};
use dcgen_prolog::Halt;
use dcgen_prolog::common::limits::{Cancel, Limits};
use dcgen_prolog::term::Symbol;

/// Which parser has the results of the last sentence.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Engine {
    Machine,
    Lr,
}

/// What the machine has found.
#[derive(Clone, Default)]
struct Parses {
    /// The distinct ones, in print.
    forms: IndexSet<String, FxBuildHasher>,
    count: u64,
    /// The readings that have forms.
    readings: Vec<Vec<Symbol>>,
}

/// Parses one sentence at a time. Give each thread a clone.
#[derive(Clone)]
pub struct Parser {
    grammar: Arc<Grammar>,
    limits: Limits,
    store: Store,
    vocabulary: Arc<OnceLock<Vocabulary>>,
    known: Knowledge,
    plan: Arc<OnceLock<schedule::Plan>>,
    lr: lr::Lr,
    /// Whether sentences are split at white space, and nothing else is done to them.
    pub as_split: bool,
    sentence: String,
    tokens: Tokens,
    /// Whether the store may hold a compound terminal of an earlier sentence.
    has_compound_words: bool,
    engine: Engine,
    parses: Parses,
    /// For a printer: why a form that the LR parser proposed is none.
    misprint: Option<NoParse>,
}

impl Parser {
    pub fn new(grammar: Arc<Grammar>, limits: Limits, cancel: Cancel) -> Parser {
        let mut store = Store::new(&grammar);
        store.cancel = cancel;
        store.memory = limits.memory;
        Parser {
            grammar,
            limits,
            store,
            vocabulary: Arc::default(),
            known: Knowledge::default(),
            plan: Arc::default(),
            lr: lr::Lr::default(),
            as_split: false,
            sentence: String::new(),
            tokens: Tokens::default(),
            has_compound_words: false,
            engine: Engine::Machine,
            parses: Parses::default(),
            misprint: None,
        }
    }

    pub fn grammar(&self) -> &Arc<Grammar> {
        &self.grammar
    }

    /// Once the flag is raised, work ends at once, and the parser is fit only to be dropped.
    pub fn set_cancel(&mut self, cancel: Cancel) {
        self.store.cancel = cancel;
    }

    pub fn set_steps(&mut self, steps: u64) {
        self.limits.steps = steps;
    }

    pub fn store(&self) -> &Store {
        &self.store
    }

    /// The states of the LR parser, and whether a limit has cut them short.
    pub fn states(&self) -> (Vec<automaton::StateText>, bool) {
        let backbone = &self.lr.compiled(&self.grammar).backbone;
        automaton::Automaton::describe(&self.grammar, backbone, self.limits.states)
    }

    /// Why the last sentence may have more forms than were found.
    pub fn caveats(&self) -> &[Caveat] {
        &self.store.caveats
    }

    /// Finds the parses of a sentence, which may be ordinary text or a Prolog list of words.
    pub fn parse(&mut self, sentence: &str) -> Result<(), NoParse> {
        if self.has_parse(sentence) {
            return Ok(());
        }
        let may_be_list =
            !self.as_split && !self.grammar.is_text() && !self.store.heap.is_exhausted();
        let Some(words) = may_be_list.then(|| self.unlisted(sentence)).flatten() else {
            return Err(self.why_no_parse(sentence));
        };
        if self.has_parse(&words) {
            return Ok(());
        }
        Err(NoParse { span: (0..sentence.len()).into(), ..self.why_no_parse(&words) })
    }

    /// Finds the parses of a sentence, with no reason for a failure.
    pub fn has_parse(&mut self, sentence: &str) -> bool {
        self.begin_sentence(sentence);
        self.search()
    }

    /// The first derivation of the last sentence, with the library's gaps such as `blanks` as phrases.
    pub fn derivation_with_gaps(&mut self) -> Option<Derivation> {
        let mut first = None;
        self.store.records_gaps = true;
        self.each_derivation(|_, _, derivation| {
            first = Some(derivation.clone());
            false
        });
        self.store.records_gaps = false;
        first
    }

    fn begin_sentence(&mut self, sentence: &str) {
        // The store has one symbol for the term `a-b` and the atom `'a-b'`, so a term that it has
        // kept would take the atom's place. Among terms, such an atom is typed with quotes.
        let may_clash = self.has_compound_words
            && (self.grammar.terminals != Terminals::Terms || sentence.contains('\''));
        if may_clash || self.store.symbols.unshared_bytes() > self.limits.memory / 4 {
            self.store.forget_symbols(&self.grammar);
            self.has_compound_words = false;
        }
        sentence.clone_into(&mut self.sentence);
        self.misprint = None;
    }

    fn vocabulary(&self) -> &Vocabulary {
        self.vocabulary.get_or_init(|| Vocabulary::new(&self.grammar))
    }

    /// The length of the sentence before a final mark that may be mere punctuation. It may not if
    /// the grammar has the mark, and it stands apart like a word or asks a question.
    fn length_without_final_mark(&self) -> Option<usize> {
        if self.grammar.is_text() || self.as_split {
            return None;
        }
        let text = self.sentence.trim_end();
        let rest = text.strip_suffix(['.', '!', '?'])?;
        let mark = &text[rest.len()..];
        let is_meant = mark == "?" || rest.ends_with(char::is_whitespace);
        if is_meant && self.vocabulary().has(&self.grammar, mark) { None } else { Some(rest.len()) }
    }

    /// Makes the tokens of the first `length` bytes of the sentence. Those of characters take much
    /// memory, so they wait until the LR parser needs them.
    fn tokenise(&mut self, spelling: Spelling, length: usize) {
        if !self.grammar.has_characters() {
            self.store.heap.reset(self.limits.steps);
            self.run_tokeniser(spelling, length);
        }
    }

    fn run_tokeniser(&mut self, spelling: Spelling, length: usize) {
        let grammar = &*self.grammar;
        let vocabulary = self.vocabulary.get_or_init(|| Vocabulary::new(grammar));
        let text = &self.sentence[..length];
        Tokeniser { grammar, vocabulary, store: &mut self.store, text, spelling }
            .run(&mut self.tokens);
        self.has_compound_words |= grammar.terminals == Terminals::Terms
            || spelling == Spelling::Guessed && text.contains(['-', '(']);
    }

    /// The terminals of each reading of the current tokens.
    fn readings(&mut self) -> Vec<Vec<Symbol>> {
        if self.grammar.has_characters() {
            return vec![tokens::characters(&self.grammar, &mut self.store, &self.sentence)];
        }
        if let Some(words) = self.tokens.only_reading() {
            return vec![words];
        }
        let readings = self.tokens.readings();
        if readings.len() > MAX_READINGS {
            self.store.note(Cause::ManyReadings, None);
        }
        readings.iter().map(|reading| reading.iter().map(|token| token.word).collect()).collect()
    }

    /// The lists of terminals that some typed words can stand for, nearest first.
    fn readings_of(&mut self, text: &str) -> Vec<Vec<Symbol>> {
        text.clone_into(&mut self.sentence);
        let mut found = IndexSet::<_, FxBuildHasher>::default();
        for &spelling in self.spellings() {
            if !self.grammar.has_characters() {
                self.run_tokeniser(spelling, text.len());
            }
            found.extend(self.readings());
        }
        found.into_iter().collect()
    }

    fn begin_turn(&mut self, engine: Engine) {
        self.engine = engine;
        self.store.heap.reset(self.limits.steps);
        self.store.caveats.clear();
        self.parses.forms.clear();
        self.parses.readings.clear();
        self.parses.count = 0;
    }

    /// Adds Prolog's parses of one reading, and tells why the machine halted if it did.
    fn run_machine(&mut self, words: Vec<Symbol>, halts_on_left_recursion: bool) -> Option<Halt> {
        let grammar = &*self.grammar;
        let limit = self.limits.sentences;
        let query = Query { halts_on_left_recursion, ..Query::default() };
        let forms = &mut self.parses.forms;
        let known = forms.len();
        let (count, halt) = self.store.with_words(grammar, &words, true, |store, words, _| {
            let Some((goal, form)) = store.start_goal(grammar, words) else { return (0, None) };
            store.solve(grammar, goal, query, |count: &mut u64, store, _| {
                // At left recursion, the machine begins again.
                if *count == 0 {
                    forms.truncate(known);
                }
                *count += 1;
                if forms.len() <= limit {
                    forms.insert(store.write_form(grammar, form));
                }
                true
            })
        });
        if count == 0 {
            self.parses.forms.truncate(known);
        } else {
            self.parses.readings.push(words);
        }
        self.parses.count += count;
        halt
    }

    fn run_lr(&mut self, steps: u64) {
        self.begin_turn(Engine::Lr);
        if self.grammar.has_characters() {
            self.run_tokeniser(Spelling::AsTyped, self.sentence.len());
        }
        let whole = self.store.heap.restrict(steps);
        self.lr.parse(&self.grammar, &self.limits, &mut self.store, &self.tokens);
        self.store.heap.end_run(whole);
    }
}
