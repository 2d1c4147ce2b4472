//! Word classes (Section 5 of the paper): lexical entries that differ only in their words and in one
//! functor of their meaning, the key, are one rule to the inversion and one entry to the tables.
//!
//! The rule of a class has a variable in place of the key, and one item, which looks the key up:
//!
//! ```text
//! vt(X^Y^Key) --> Class(Key, X, Y).
//! ```
//!
//! That item means exactly what the entries mean, so a poor choice of key costs only speed.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Analysis, Item, ItemKind, Rule, RuleId, form_places};
use dcgen_prolog::term::{Cell, Heap, Packed, Reached, Symbol, Symbols, Value, WIDE};

dcgen_prolog::index_type! {
    ClassId
}

/// A lexical entry that belongs to a class.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entry {
    pub rule: RuleId,
    pub class: ClassId,
    pub key: Symbol,
    /// All its words, as one.
    pub phrase: Symbol,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Class {
    /// The cells of any of its entries, with the key and the words blanked out.
    skeleton: Packed,
    is_phrase: bool,
    key_cell: usize,
    /// The cells of a fact that hold words. They are the last arguments of the class's goal.
    pub word_cells: SmallVec<[usize; 2]>,
}

impl Class {
    /// The arity of its keys.
    pub fn arity(&self) -> usize {
        self.skeleton.root(self.key_cell).arity()
    }

    /// The functors that all its entries share.
    pub(super) fn symbols(&self) -> impl Iterator<Item = Symbol> {
        self.skeleton.cells().iter().filter_map(|cell| cell.symbol())
    }

    /// An order of classes that does not depend on the order of their entries.
    pub(super) fn sort_key<'a>(&self, symbols: &'a Symbols) -> impl Ord + use<'a> {
        let describe = |&cell: &Value| match cell.cell() {
            Cell::Var(index) => ("", index as usize, false),
            _ => (cell.symbol().map_or("", |symbol| symbols.text(symbol)), cell.arity(), true),
        };
        let cells: Vec<_> = self.skeleton.cells().iter().map(describe).collect();
        (cells, self.is_phrase, self.key_cell)
    }

    /// The one rule that stands for all the entries, given one of them.
    pub(super) fn rule(&self, id: ClassId, example: &Rule) -> Rule {
        let mut heap = Heap::default();
        let mut cells = self.skeleton.cells().to_vec();
        let key = Value::variable(self.key_cell as u32);
        let key_args = match cells[self.key_cell].cell() {
            Cell::App { arity, args, .. } => args as usize..args as usize + arity as usize,
            _ => 0..0,
        };
        for (index, cell) in cells.iter_mut().enumerate() {
            match cell.symbol() {
                Some(KEY) => *cell = key,
                Some(WORD) => *cell = Value::variable(index as u32),
                _ => {}
            }
        }
        let roots = heap.load_cells(&cells);
        let cells =
            std::iter::once(self.key_cell).chain(key_args).chain(self.word_cells.iter().copied());
        let args: Vec<Value> = cells.map(|cell| roots.get(cell)).collect();
        let mut terms = vec![roots.get(0), heap.compound(Symbol::class(id.index()), &args)];
        let kind = if self.is_phrase { ItemKind::Phrase } else { ItemKind::Goal };
        let body = smallvec::smallvec![Item { kind, span: example.head_span }];
        terms.extend(example.variable_roots().map(|root| roots.get(root)));
        Rule { terms: heap.pack(&terms), body, phrase: None, ..example.clone() }
    }
}

/// Blanks in a skeleton.
const KEY: Symbol = Symbol::BLANKS[0];
const WORD: Symbol = Symbol::BLANKS[1];

#[derive(Clone, Copy, Debug)]
pub(super) struct Classified {
    pub class: ClassId,
    pub key: Symbol,
    pub phrase: Symbol,
}

/// Sorts entries into classes.
#[derive(Clone, Default)]
pub(super) struct Classifier {
    pub classes: Vec<Class>,
    numbers: FxHashMap<Class, ClassId>,
}

impl Classifier {
    /// The class and the key of a lexical entry that has a functor where its form is.
    pub fn classify(
        &mut self,
        rule: &Rule,
        analysis: &Analysis,
        symbols: &Symbols,
    ) -> Option<(ClassId, Symbol)> {
        rule.phrase?;
        let cells = rule.terms.cells();
        let key_cell = key_cell(rule, analysis, symbols)?;
        let key = cells[key_cell];
        let mut word_cells = SmallVec::new();
        if let (false, Cell::App { arity, args, .. }) =
            (rule.predicate.is_phrase, rule.head().cell())
        {
            let arguments = (0..usize::from(arity))
                .filter(|&index| analysis.is_word_argument(rule.predicate, index));
            let cells_of_words = arguments.map(|index| args as usize + index);
            word_cells.extend(
                cells_of_words.filter(|&cell| cell != key_cell && cells[cell].is_constant()),
            );
        }
        (1 + key.arity() + word_cells.len() < WIDE.into()).then_some(())?;
        let blank = |(index, &cell): (usize, &Value)| match cell.cell() {
            _ if (1..=rule.body.len()).contains(&index) || word_cells.contains(&index) => {
                Value::constant(WORD)
            }
            Cell::App { arity, args, .. } if cell == key => Value::app(KEY, arity, args),
            _ => cell,
        };
        let skeleton = Packed::from_cells(cells.iter().enumerate().map(blank).collect());
        let class = Class { skeleton, is_phrase: rule.predicate.is_phrase, key_cell, word_cells };
        let id = *self.numbers.entry(class).or_insert_with_key(|class| {
            self.classes.push(class.clone());
            ClassId::new(self.classes.len() - 1)
        });
        Some((id, key.symbol()?))
    }
}

/// The cell of the functor in which an entry is likeliest to differ from its fellows: the one that
/// is spelled most like the word, or else the innermost of nested wrappers such as `n(n(owl))`.
fn key_cell(rule: &Rule, analysis: &Analysis, symbols: &Symbols) -> Option<usize> {
    let terms = &rule.terms;
    let mut places = form_places(terms, rule.head(), analysis.form_paths(rule.predicate));
    let (path, _) = places.find(|(_, reached)| matches!(reached, Reached::Term(_)))?;
    let arguments = |cell: usize| match terms.root(cell).cell() {
        Cell::App { arity, args, .. } => args as usize..args as usize + usize::from(arity),
        _ => 0..0,
    };
    let mut cell =
        path.iter().fold(0, |cell, step| arguments(cell).start + usize::from(step.index));
    while terms.root(cell).arity() == 1 && !terms.root(arguments(cell).start).is_var() {
        cell = arguments(cell).start;
    }
    if arguments(cell).all(|argument| terms.root(argument).is_var()) {
        return Some(cell);
    }
    let word = symbols.text(rule.phrase?);
    let likeness = |cell: usize| {
        let name = terms.root(cell).symbol().map_or("", |symbol| symbols.text(symbol));
        let shared =
            name.bytes().zip(word.bytes()).take_while(|(a, b)| a.eq_ignore_ascii_case(b)).count();
        if shared >= name.len().min(3) { shared } else { 0 }
    };
    let (mut best, mut pending) =
        ((likeness(cell), cell), SmallVec::<[usize; 8]>::from_iter(arguments(cell)));
    while let Some(inner) = pending.pop() {
        best = if likeness(inner) > best.0 { (likeness(inner), inner) } else { best };
        pending.extend(arguments(inner));
    }
    Some(best.1)
}

/// The entries of all classes. They are indexed when that is first needed, which the checks on
/// each key in an editor do not.
#[derive(Debug)]
pub struct Lexicon {
    /// In the order of their rules, and with the classifier's numbers for their classes.
    entries: Vec<Classified>,
    first_rule: RuleId,
    /// The first entry of each class.
    firsts: Vec<usize>,
    index: OnceLock<Index>,
}

#[derive(Debug)]
struct Index {
    /// Sorted by key, then in source order.
    entries: Vec<Entry>,
    /// Where the entries of each symbol start.
    starts: Vec<u32>,
    by_class: Vec<Vec<Entry>>,
}

impl Lexicon {
    pub(super) fn new(entries: Vec<Classified>, first_rule: RuleId, firsts: Vec<usize>) -> Self {
        Lexicon { entries, first_rule, firsts, index: OnceLock::new() }
    }

    fn entry(&self, index: usize, class: ClassId) -> Entry {
        let Classified { key, phrase, .. } = self.entries[index];
        Entry { rule: RuleId::new(self.first_rule.index() + index), class, key, phrase }
    }

    #[inline]
    fn index(&self) -> &Index {
        self.index.get_or_init(|| self.build_index())
    }

    fn build_index(&self) -> Index {
        let classes = self.firsts.iter().enumerate();
        let classes: FxHashMap<_, _> = classes
            .map(|(class, &first)| (self.entries[first].class, ClassId::new(class)))
            .collect();
        let in_source_order: Vec<Entry> = self
            .entries
            .iter()
            .enumerate()
            .map(|(index, it)| self.entry(index, classes[&it.class]))
            .collect();
        let mut starts =
            vec![0u32; self.entries.iter().map(|it| it.key.index() + 3).max().unwrap_or(0)];
        let mut by_class = vec![Vec::new(); classes.len()];
        for entry in &in_source_order {
            starts[entry.key.index() + 2] += 1;
            by_class[entry.class.index()].push(*entry);
        }
        for index in 1..starts.len() {
            starts[index] += starts[index - 1];
        }
        let mut entries = in_source_order.clone();
        for entry in in_source_order {
            let place = &mut starts[entry.key.index() + 1];
            entries[*place as usize] = entry;
            *place += 1;
        }
        Index { entries, starts, by_class }
    }

    #[inline]
    pub fn with_key(&self, key: Symbol) -> &[Entry] {
        let Index { entries, starts, .. } = self.index();
        match starts.get(key.index()..key.index() + 2) {
            Some(&[start, end]) => &entries[start as usize..end as usize],
            _ => &[],
        }
    }

    pub fn first_of(&self, class: ClassId) -> Entry {
        self.entry(self.firsts[class.index()], class)
    }

    /// Never empty.
    pub fn of_class(&self, class: ClassId) -> &[Entry] {
        &self.index().by_class[class.index()]
    }

    /// The entries of each key.
    pub fn by_key(&self) -> impl Iterator<Item = &[Entry]> {
        self.index().entries.chunk_by(|a, b| a.key == b.key)
    }
}
