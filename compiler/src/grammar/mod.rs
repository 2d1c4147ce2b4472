//! A program's clauses as a grammar: flat rules, start goals, and word classes.
//!
//! An update that leaves the classes and the phrasal rules alone keeps the tables.

mod accumulators;
mod analysis;
mod build;
mod calls;
mod direction;
mod draft;
mod form_paths;
mod gaps;
mod guess;
mod lexicon;
mod lists;
mod lower;
mod meaning;
mod modes;
mod nature;
mod numbering;
mod outline;
mod rule;
mod rule_set;
mod settings;

mod sorts;
mod start;
mod supplement;
mod terminals;
mod traits;
mod weights;

use std::sync::Arc;

use dcgen_syntax::{FileId, Program, Span, Terminals};

pub(crate) use accumulators::is_rounds;
pub use analysis::Analysis;
pub use calls::{Calls, Recursion};
pub use form_paths::{direct_call, form_paths, form_places, occurrences};
pub use lexicon::{Class, ClassId, Entry, Lexicon};
pub use modes::{ModeId, Modes, Pattern, Run, State};
pub use nature::{ELSE, Nature, UNREAD, called, is_negation, is_type_test};
pub use outline::Outline;
pub use rule::{Guard, GuardKind, Item, ItemKind, Origin, Predicate, Rule, RuleId};
pub use rule_set::RuleSet;
pub use settings::{BadSetting, Settings};
pub use sorts::{Sorts, edge};
pub use start::{Start, StartOrigin};
pub use terminals::is_unspaced;

use dcgen_prolog::Consulted;
use dcgen_prolog::common::location::Location;
use dcgen_prolog::term::{Heap, Reached, Symbol, Symbols, Terms, Value, Writer};

/// Everything that is known of a grammar before it is inverted. It never changes.
pub struct Grammar {
    pub program: Program,
    /// The clauses as they stand when the program has been loaded.
    pub consulted: Consulted,
    /// Clone these to add symbols of your own.
    pub symbols: Symbols,
    /// All rules and clauses: first those of no word class, in source order and followed by the
    /// library's, then the entries of the classes.
    pub rules: RuleSet,
    /// The same with one rule for each class. Its size does not follow the lexicon's.
    pub outline: Arc<Outline>,
    pub lexicon: Lexicon,
    pub analysis: Arc<Analysis>,
    /// The first is the one to generate from. There is none if there are no grammar rules.
    pub starts: Vec<Start>,
    /// The `%@start` lines that name no goal, and why.
    pub bad_starts: Vec<(Location, String)>,
    /// Never `Bytes`: those are `Codes` here, with a lower [`Grammar::highest_code`].
    pub terminals: Terminals,
    has_bytes: bool,
    pub are_terminals_guessed: bool,
    /// The functors whose terms have no order. That of a list stands for lists.
    pub unordered: Vec<Symbol>,
    of_clauses: meaning::OfClauses,
    /// Where the clause of each rule starts. The library's rules have no place.
    places: Vec<Option<draft::Place>>,
    weights: std::sync::OnceLock<weights::Weights>,
    memory: build::Memory,
}

impl Origin {
    pub fn location(self, grammar: &Grammar) -> Option<Location> {
        let rule = &grammar.rules[self.rule];
        grammar.locate(self.rule, rule.body.get(self.item).map_or(rule.head_span, |item| item.span))
    }
}

impl Grammar {
    /// Whether the terminals are declared to be bytes.
    pub fn has_bytes(&self) -> bool {
        self.has_bytes
    }

    /// The highest code that a character of a sentence can have.
    pub fn highest_code(&self) -> u32 {
        if self.has_bytes { u8::MAX.into() } else { char::MAX.into() }
    }

    /// A span of a rule's clause as a place in a file.
    pub fn locate(&self, rule: RuleId, span: Span) -> Option<Location> {
        let (file, offset) = self.places[rule.index()]?;
        Some(Location { file, span: span.shifted(offset) })
    }

    /// The whole clause of a rule, without the comments before it.
    pub fn location(&self, rule: RuleId) -> Option<Location> {
        self.locate(rule, self.rules[rule].clause.term()?.span())
    }

    /// The rule itself for a rule of the outline, or the first entry for a class's rule.
    pub fn source_rule(&self, outline_rule: RuleId) -> RuleId {
        self.outline
            .class_of(outline_rule)
            .map_or(outline_rule, |class| self.lexicon.first_of(class).rule)
    }

    /// The rules of the clause that a byte of a file belongs to, or whose comments it is in.
    pub fn rules_at(&self, file: FileId, offset: u32) -> Vec<RuleId> {
        let place = self.program.document(file).clause_at(offset).map(|(start, ..)| (file, start));
        let places =
            self.places.iter().enumerate().filter(|&(_, other)| place.is_some() && *other == place);
        places.map(|(index, _)| RuleId::new(index)).collect()
    }

    /// The rules that belong to no class. They have the same ids in the outline.
    pub fn ordinary_rules(&self) -> impl Iterator<Item = (RuleId, &Rule)> + Clone {
        self.rules.iter().take(self.outline.rules.iter().len() - self.outline.classes.len())
    }

    /// The entry that a rule is, if it belongs to a class.
    pub fn entry(&self, rule: RuleId) -> Option<Entry> {
        let mut keys = self.rules[rule].data().flat_map(|symbol| self.lexicon.with_key(symbol));
        keys.find(|entry| entry.rule == rule).copied()
    }

    /// The rule of the outline that stands for a rule.
    pub fn outline_rule(&self, rule: RuleId) -> RuleId {
        let first_class = self.outline.rules.iter().len() - self.outline.classes.len();
        self.entry(rule).map_or(rule, |entry| RuleId::new(first_class + entry.class.index()))
    }

    /// The functor of the form that a rule's head has, if it has one.
    pub fn introduced_functor(&self, rule: &Rule) -> Option<Symbol> {
        let mut places =
            form_places(&rule.terms, rule.head(), self.analysis.form_paths(rule.predicate));
        places.find_map(|(_, reached)| match reached {
            Reached::Term(form) => form.symbol(),
            _ => None,
        })
    }

    /// The rules whose heads have this functor as their form.
    pub fn introducers(&self, functor: Symbol) -> Vec<RuleId> {
        let ordinary = self
            .ordinary_rules()
            .filter(|(_, rule)| self.introduced_functor(rule) == Some(functor));
        self.lexicon
            .with_key(functor)
            .iter()
            .map(|entry| entry.rule)
            .chain(ordinary.map(|(id, _)| id))
            .collect()
    }

    /// The text at a place.
    pub fn source(&self, location: Location) -> &str {
        &self.program.text(location.file)[location.span.range()]
    }

    /// Whether a rule stands for one of an accumulator, and so has other daughters than its clause.
    pub fn is_rewritten(&self, rule: RuleId) -> bool {
        accumulators::is_rewritten(&self.rules[rule], &self.symbols)
    }

    /// Whether a predicate stands for a `;` group of some clause.
    pub fn is_group(&self, predicate: Predicate) -> bool {
        self.symbols.text(predicate.symbol).starts_with(lower::GROUP)
            && self.rules.defines(predicate)
    }

    pub fn is_library(&self, rule: RuleId) -> bool {
        self.places[rule.index()].is_none()
    }

    /// Unifies the item of a class's rule with one of the class's entries.
    pub(crate) fn look_up(&self, heap: &mut Heap, entry: Entry, goal: Value) -> bool {
        let class = &self.outline.classes[entry.class.index()];
        let key_args: Vec<Value> = heap.args(goal).skip(1).take(class.arity()).collect();
        let key = heap.compound(entry.key, &key_args);
        let cells = self.rules[entry.rule].terms.cells();
        let words = class
            .word_cells
            .iter()
            .enumerate()
            .map(|(index, &cell)| (1 + key_args.len() + index, cells[cell]));
        std::iter::once((0, key))
            .chain(words)
            .all(|(index, value)| heap.unify(heap.arg(goal, index), value))
    }

    pub fn writer(&self) -> Writer<'_> {
        Writer::new(&self.symbols, self.program.dialect())
    }

    /// The name that people know a predicate by. The library calls its own with a `$` before them.
    pub fn name(&self, predicate: Predicate) -> &str {
        let (name, rules) = (self.symbols.text(predicate.symbol), &self.outline.rules);
        let is_library = |_: &&str| {
            rules.of(predicate).first().is_some_and(|&rule| self.is_library(self.source_rule(rule)))
        };
        if self.is_group(predicate) {
            let rule = &rules[rules.of(predicate)[0]];
            let head = rule.clause.term().and_then(dcgen_prolog::clause_head);
            return head.and_then(|(head, _)| head.functor()).map_or(name, |it| it.0);
        }
        Some(name.trim_start_matches('$'))
            .filter(is_library)
            .unwrap_or(name.trim_start_matches(accumulators::ROUNDS))
    }

    /// A predicate as Prolog programmers name it: `np//1` or `noun/1`.
    pub fn describe(&self, predicate: Predicate) -> String {
        let first = self
            .outline
            .rules
            .of(predicate)
            .first()
            .filter(|_| is_rounds(predicate, &self.symbols));
        let clause = first.and_then(|&rule| self.rules[rule].clause.term());
        if let Some((name, arity)) = clause.and_then(|clause| clause.args().next()?.functor()) {
            return format!("{name}//{arity}");
        }
        let slashes = if predicate.is_phrase { "//" } else { "/" };
        format!("{}{slashes}{}", self.name(predicate), self.symbols.arity(predicate.symbol))
    }
}
