//! Resolution in which the order of goals is free.
//!
//! A [`Search`] keeps an agenda of goals, runs each built-in as soon as its inputs are bound, and
//! asks a [`Selector`] which goal to expand when none can run. The inversion and the solver of `{}`
//! goals are two selectors. The machine does not recurse, and every step is counted on the heap.

mod agenda;
mod confirm;
mod control;
mod exact;
mod goals;
mod machine_calls;
mod solver;
mod stated_inverses;
mod step;
mod strings;
mod template;

use dcgen_syntax::{Term, Terminals};
use rustc_hash::FxHashMap;

pub use agenda::{Pick, Reply, Role, Room, Search, Selector, TaskId, Waiting};
pub use confirm::{Confirmation, Demands, is_variant};
pub use exact::is_exact;
pub use goals::CallSite;
pub use machine_calls::Query;
pub use solver::{Solver, TableCaller, forms, own_form};
pub use step::Step;
pub use strings::Event;
pub use template::{States, Template, Unknowns};

use crate::caveat::{Cause, Caveat};
use crate::grammar::Origin;
use crate::grammar::{ELSE, Grammar, Predicate, RuleId, UNREAD};
use dcgen_prolog::Machine;
use dcgen_prolog::common::limits::{Cancel, DEFAULT_MEMORY, Limit};
use dcgen_prolog::term::{
    Cell, FormSink, Heap, Kind, Names, Packed, Symbol, Symbols, Terms, Value, Writer,
};

/// What searches work on.
#[derive(Clone)]
pub struct Store {
    pub heap: Heap,
    pub symbols: Symbols,
    /// Why solutions may be missing, each once.
    pub caveats: Vec<Caveat>,
    pub cancel: Cancel,
    /// The most bytes that the work on one input may take.
    pub memory: usize,
    /// One that records derivations, and one that does not.
    machines: [Option<Box<Machine>>; 2],
    callees: FxHashMap<Symbol, goals::Callee>,
    /// The compound terminals that [`Store::word`] has made atoms of.
    compound_words: FxHashMap<Symbol, Packed>,
    /// Whether any of them has been one that cannot be typed.
    pub has_untyped_words: bool,
    /// Whether [`Store::recorded`] keeps a library's phrases without arguments, and not just their words.
    pub records_gaps: bool,
    stated_inverses: Option<std::sync::Arc<[Packed]>>,
    /// Room for the names in a form.
    names: Names,
}

impl Store {
    pub fn new(grammar: &Grammar) -> Self {
        Store {
            heap: Heap::default(),
            symbols: grammar.symbols.clone(),
            caveats: Vec::new(),
            cancel: Cancel::default(),
            memory: DEFAULT_MEMORY,
            machines: [None, None],
            callees: FxHashMap::default(),
            compound_words: FxHashMap::default(),
            has_untyped_words: false,
            records_gaps: false,
            stated_inverses: None,
            names: Names::default(),
        }
    }

    /// Forgets the symbols that inputs have brought, and all that refers to them.
    pub fn forget_symbols(&mut self, grammar: &Grammar) {
        *self = Store { cancel: self.cancel.clone(), memory: self.memory, ..Store::new(grammar) };
    }

    pub fn note(&mut self, cause: Cause, origin: Option<Origin>) {
        let caveat = Caveat { cause, origin };
        // Goals differ in their print, and one of them says enough about a rule.
        let repeats = |known: &Caveat| match (&known.cause, &caveat.cause) {
            (Cause::Stuck(_), Cause::Stuck(_))
            | (Cause::PartialInverse(_), Cause::PartialInverse(_)) => known.origin == origin,
            _ => *known == caveat,
        };
        // A grammar may have thousands of undefined categories, and each look at them is work.
        self.heap.spend(self.caveats.len() as u64 / crate::budget::MASSES_FOR_STEP);
        if !self.caveats.iter().any(repeats) {
            self.caveats.push(caveat);
        }
    }

    /// Ends the work if it holds more bytes than the limit.
    #[inline]
    pub fn check_memory(&mut self, bytes: usize, origin: Option<Origin>) {
        if bytes > self.memory {
            self.note(Cause::Limit(Limit::Memory), origin);
            self.heap.exhaust();
        }
    }

    /// Says why the steps have run out, unless that has been said.
    #[cold]
    pub fn note_exhaustion(&mut self, origin: Option<Origin>) {
        let is_told =
            |caveat: &Caveat| matches!(caveat.limit(), Some(Limit::Steps | Limit::Memory));
        if self.cancel.is_cancelled() {
            self.note(Cause::Cancelled, None);
        } else if !self.caveats.iter().any(is_told) {
            self.note(Cause::Limit(Limit::Steps), origin);
        }
    }

    /// What to say of a category with no rules. A dynamic one just fails.
    pub fn undefined_category(&self, grammar: &Grammar, category: Predicate) -> Option<Cause> {
        let name = self.symbols.text(category.symbol);
        let arity = usize::from(self.symbols.arity(category.symbol)) + 2;
        (!grammar.consulted.is_dynamic(name, arity)).then(|| self.undefined(grammar, category))
    }

    /// The cells and characters of a term, which is about the length of its text.
    pub fn size_of(&self, term: Value) -> usize {
        let mut size = 0;
        let mut pending = vec![self.heap.resolve(term)];
        while let Some(part) = pending.pop() {
            let name = part.symbol().filter(|_| part.is_constant());
            size += 1 + name.map_or(0, |name| self.symbols.text(name).len());
            pending.extend(self.heap.args(part));
        }
        size
    }

    pub fn is_number(&self, symbol: Symbol) -> bool {
        matches!(self.symbols.kind(symbol), Kind::Integer | Kind::Float)
    }

    /// The word that a resolved terminal pushes back, if it stands for that.
    pub fn pushed_back(&self, terminal: Value) -> Option<Value> {
        let is_mark = terminal.arity() == 1 && self.symbols.text(terminal.symbol()?) == UNREAD;
        is_mark.then(|| self.heap.arg(terminal, 0))
    }

    /// Whether a ground term can be a terminal. A text has characters alone. Among words, a compound
    /// cannot be typed unless it has a hyphen, or some rule has its like as a word.
    #[inline]
    pub fn is_possible_word(&self, grammar: &Grammar, term: Value) -> bool {
        let term = self.heap.resolve(term);
        let Some(symbol) = term.symbol() else { return false };
        if term.is_constant() {
            let is_code = grammar.has_characters() && self.symbols.kind(symbol) == Kind::Integer;
            return !is_code
                || self
                    .symbols
                    .as_character(symbol)
                    .is_some_and(|it| u32::from(it) <= grammar.highest_code());
        }
        can_type(grammar, symbol)
    }

    /// Whether some of these words are compounds that cannot be typed.
    pub fn has_impossible_word(&self, grammar: &Grammar, words: &[Symbol]) -> bool {
        self.has_untyped_words
            && words.iter().any(|word| {
                let functor = self.compound_words.get(word).and_then(|term| term.root(0).symbol());
                functor.is_some_and(|functor| !can_type(grammar, functor))
            })
    }

    /// A terminal as one symbol: a lexical entry's words, or a compound term's print.
    pub fn word(
        &mut self,
        grammar: &Grammar,
        term: Value,
        origin: Option<Origin>,
    ) -> Option<Symbol> {
        let term = self.heap.resolve(term);
        match term.cell() {
            Cell::App { arity: 0, symbol, .. } => symbol
                .as_entry()
                .map_or(Some(symbol), |rule| grammar.rules[RuleId::new(rule)].phrase),
            _ if self.heap.is_ground(term) => {
                let text = self.write(grammar, term).replace(", ", ",");
                let word = self.symbols.atom(&text);
                self.has_untyped_words |= !self.is_possible_word(grammar, term);
                self.compound_words.insert(word, self.heap.pack(&[term]));
                Some(word)
            }
            _ => {
                self.note(Cause::UnboundWord, origin);
                None
            }
        }
    }

    /// The terminal that a word of the current input stands for.
    #[inline]
    pub fn terminal(&mut self, word: Symbol) -> Value {
        match (!self.compound_words.is_empty()).then(|| self.compound_words.get(&word)).flatten() {
            Some(term) => {
                let roots = self.heap.load(term);
                self.heap.resolve(roots.get(0))
            }
            None => Value::constant(word),
        }
    }

    /// Terminals as a sentence.
    pub fn sentence(&self, grammar: &Grammar, words: &[Symbol]) -> String {
        let as_term = |word: &Symbol| match self.compound_words.contains_key(word) {
            true => self.symbols.text(*word).to_owned(),
            false => self.write(grammar, Value::constant(*word)),
        };
        match grammar.terminals {
            Terminals::Terms => Vec::from_iter(words.iter().map(as_term)).join(" "),
            Terminals::Pieces => words.iter().map(|&word| self.symbols.text(word)).collect(),
            _ => self.symbols.sentence(words.iter().copied(), grammar.is_text()),
        }
    }

    /// Takes a form that has been read as an input, whose variables are constants.
    pub fn load_form(&mut self, grammar: &Grammar, form: Term<'_>) -> Value {
        let (double_quotes, mut stack) = (grammar.program.dialect().double_quotes(), Vec::new());
        let Store { heap, symbols, .. } = self;
        form.emit(&mut FormSink { heap, symbols, double_quotes, stack: &mut stack });
        stack.pop().unwrap_or(Value::NIL)
    }

    /// A form in print. One that shares its parts may be too large, and then the steps run out.
    pub fn write_form(&mut self, grammar: &Grammar, form: Value) -> String {
        if grammar.is_formless() {
            return "true".to_owned();
        }
        let most = self.memory / 64;
        let (dialect, names) = (grammar.program.dialect(), std::mem::take(&mut self.names));
        let mut writer = Writer { symbols: &self.symbols, dialect, names };
        let (text, size) = writer.write_within(&self.heap, form, most);
        self.names = writer.names.emptied();
        if size == most {
            self.note(Cause::Limit(Limit::Memory), None);
            self.heap.exhaust();
            return "_".to_owned();
        }
        self.heap.spend(size as u64 / 4);
        text
    }

    /// A goal in print, as the user wrote it.
    pub fn write_goal(&self, grammar: &Grammar, goal: Value) -> String {
        let goal = self.heap.resolve(goal);
        match goal.symbol().map(|symbol| self.symbols.text(symbol)) {
            Some(ELSE) => format!("\\+ {}", self.write(grammar, self.heap.arg(goal, 0))),
            _ => self.write(grammar, goal),
        }
    }

    /// A term of the heap in print.
    pub fn write(&self, grammar: &Grammar, term: Value) -> String {
        Writer::new(&self.symbols, grammar.program.dialect()).write(&self.heap, term)
    }
}

/// Whether a sentence can have a compound with this functor as one word.
fn can_type(grammar: &Grammar, functor: Symbol) -> bool {
    grammar.terminals == Terminals::Terms
        || functor == Symbol::MINUS
        || grammar.has_compound_word(functor)
}
