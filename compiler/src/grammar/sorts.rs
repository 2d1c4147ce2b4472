//! Which places of a grammar hold the same sort of term: type inference by unification.
//!
//! ```text
//! n(F) --> [W], { noun(W, S), F = the(S) }.
//! ```
//!
//! The first argument of `noun/2` has the sort of the terminals, and the second that of the argument
//! of `the/1`, which is a part of the form. Each call of a list predicate is typed on its own.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{ItemKind, Predicate, Rule, Start};
use dcgen_prolog::predicates::{Argument, Description, Feature, describe};
use dcgen_prolog::term::{Kind, Packed, Symbol, Symbols, Terms, Value};

dcgen_prolog::index_type! {
    SortId
}

/// What has been seen of a sort's terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    /// An atom of several characters.
    Name,
    /// A string.
    Text,
    Code,
    Char,
}

/// A functor and an argument of it, or a label such as `sem` in `sem:S`.
type Edge = (Symbol, usize);

#[derive(Default)]
struct Sort {
    parts: FxHashMap<Edge, SortId>,
    /// The sorts that goals such as `=..` put inside its terms.
    built_from: Vec<SortId>,
    signs: u8,
}

pub struct Sorts {
    parents: Vec<SortId>,
    sorts: Vec<Sort>,
    arguments: FxHashMap<(Predicate, usize), SortId>,
    in_form: FxHashSet<SortId>,
    /// Those of the variables that stand as items of rules.
    bodies: Vec<SortId>,
}

/// The way from a compound term to an argument. A label is no part of what it labels.
pub fn edge(terms: &impl Terms, symbols: &Symbols, term: Value, index: usize) -> Option<Edge> {
    let (symbol, first) = (term.symbol()?, terms.arg(term, 0));
    let is_pair = matches!(symbol, Symbol::COLON | Symbol::EQUALS);
    match first
        .symbol()
        .filter(|&it| is_pair && first.is_constant() && symbols.kind(it) == Kind::Name)
    {
        Some(label) => (index == 1).then_some((label, usize::MAX)),
        None => Some((symbol, index)),
    }
}

impl Sorts {
    pub const TERMINAL: SortId = SortId(0);

    /// The rules are to be without those of the library's predicates.
    pub fn new(rules: &[&Rule], start: Option<&Start>, symbols: &Symbols) -> Sorts {
        let (parents, sorts, arguments, in_form, bodies) = Default::default();
        let mut all = Sorts { parents, sorts, arguments, in_form, bodies };
        let (terminal, form) = (all.fresh(), all.fresh());
        let defined = rules.iter().map(|rule| rule.predicate).collect();
        for rule in rules {
            let mut typing = Typing::new(&mut all, &rule.terms, symbols, &defined);
            typing.call(rule.predicate, rule.head(), &[]);
            for (item, term) in rule.items() {
                match item.kind {
                    // A string literal has become words of the kind that was last guessed.
                    ItemKind::Word if term.is_constant() => {}
                    ItemKind::Word => typing.assign(term, terminal),
                    kind => typing.goal(term, kind == ItemKind::Phrase, &[]),
                }
            }
        }
        if let Some(start) = start {
            let mut typing = Typing::new(&mut all, &start.terms, symbols, &defined);
            typing.call(start.predicate, start.terms.root(0), &[]);
            typing.assign(start.terms.root(1), form);
        }
        let mut pending = vec![form];
        while let Some(sort) = pending.pop().map(|it| all.find(it)) {
            if all.in_form.insert(sort) {
                let Sort { parts, built_from, .. } = &all.sorts[sort.index()];
                pending.extend(parts.values().chain(built_from));
            }
        }
        all
    }

    fn fresh(&mut self) -> SortId {
        self.sorts.push(Sort::default());
        self.parents.push(SortId::new(self.parents.len()));
        SortId::new(self.parents.len() - 1)
    }

    fn find(&self, mut sort: SortId) -> SortId {
        while self.parents[sort.index()] != sort {
            sort = self.parents[sort.index()];
        }
        sort
    }

    fn merge(&mut self, one: SortId, other: SortId) {
        let mut pending = vec![(one, other)];
        while let Some((one, other)) = pending.pop() {
            let roots = [self.find(one), self.find(other)];
            let (kept, lost) = (roots[0].min(roots[1]), roots[0].max(roots[1]));
            [one, other, lost].iter().for_each(|it| self.parents[it.index()] = kept);
            if kept == lost {
                continue;
            }
            let (lost, kept) =
                (std::mem::take(&mut self.sorts[lost.index()]), &mut self.sorts[kept.index()]);
            kept.signs |= lost.signs;
            kept.built_from.extend(lost.built_from);
            pending.extend(
                lost.parts
                    .into_iter()
                    .map(|(edge, part)| (*kept.parts.entry(edge).or_insert(part), part)),
            );
        }
    }

    fn sort_mut(&mut self, sort: SortId) -> &mut Sort {
        let root = self.find(sort);
        &mut self.sorts[root.index()]
    }

    fn open(&mut self, sort: SortId, edge: Edge) -> SortId {
        self.part(sort, edge).unwrap_or_else(|| {
            let part = self.fresh();
            self.sort_mut(sort).parts.insert(edge, part);
            part
        })
    }

    /// Makes a sort one of lists, and returns that of their items.
    fn items(&mut self, list: SortId) -> SortId {
        let tail = self.open(list, (Symbol::CONS, 1));
        self.merge(list, tail);
        self.open(list, (Symbol::CONS, 0))
    }

    pub fn part(&self, sort: SortId, edge: Edge) -> Option<SortId> {
        self.sorts[self.find(sort).index()].parts.get(&edge).map(|&it| self.find(it))
    }

    pub fn argument(&self, predicate: Predicate, index: usize) -> Option<SortId> {
        self.arguments.get(&(predicate, index)).map(|&it| self.find(it))
    }

    /// Whether the form, or a part of it, has this sort.
    pub fn is_in_form(&self, sort: SortId) -> bool {
        self.in_form.contains(&self.find(sort))
    }

    /// Whether a sort's terms can have a part of the form inside them.
    pub fn holds_form(&self, sort: SortId) -> bool {
        let mut seen = FxHashSet::default();
        let mut pending = vec![sort];
        while let Some(sort) = pending.pop().map(|it| self.find(it)) {
            if self.in_form.contains(&sort) {
                return true;
            } else if seen.insert(sort) {
                pending.extend(self.sorts[sort.index()].parts.values());
            }
        }
        false
    }

    /// Whether a string is handed to a rule that has a variable as an item.
    pub fn has_literal_items(&self) -> bool {
        self.bodies.iter().any(|&body| self.has(body, Sign::Text))
    }

    pub fn has(&self, sort: SortId, sign: Sign) -> bool {
        self.sorts[self.find(sort).index()].signs & 1 << sign as u8 != 0
    }
}

/// Types one rule.
struct Typing<'a> {
    all: &'a mut Sorts,
    terms: &'a Packed,
    symbols: &'a Symbols,
    defined: &'a FxHashSet<Predicate>,
    variables: FxHashMap<Value, SortId>,
}

impl<'a> Typing<'a> {
    fn new(
        all: &'a mut Sorts,
        terms: &'a Packed,
        symbols: &'a Symbols,
        defined: &'a FxHashSet<Predicate>,
    ) -> Self {
        Typing { all, terms, symbols, defined, variables: FxHashMap::default() }
    }

    fn sign(&mut self, sort: SortId, sign: Sign) {
        self.all.sort_mut(sort).signs |= 1 << sign as u8;
    }

    fn sort_of(&mut self, term: Value) -> SortId {
        let sort = self.all.fresh();
        self.assign(term, sort);
        sort
    }

    fn assign(&mut self, term: Value, sort: SortId) {
        let mut pending = vec![(term, sort)];
        while let Some((term, sort)) = pending.pop() {
            let Some(symbol) = term.symbol() else {
                let known = *self.variables.entry(term).or_insert(sort);
                self.all.merge(known, sort);
                continue;
            };
            // Nothing but the codes of a text are taken apart into bits.
            if term.arity() == 2 && matches!(self.symbols.text(symbol), "/\\" | ">>") {
                let bits = self.all.open(sort, (symbol, 0));
                self.sign(bits, Sign::Code);
            }
            let is_long = term.is_constant() && self.symbols.text(symbol).chars().nth(1).is_some();
            match self.symbols.kind(symbol) {
                Kind::String => self.sign(sort, Sign::Text),
                Kind::Name if is_long => self.sign(sort, Sign::Name),
                _ if symbol == Symbol::CONS => drop(self.all.items(sort)),
                _ => {}
            }
            for (index, arg) in self.terms.args(term).enumerate() {
                let edge = edge(self.terms, self.symbols, term, index);
                pending.extend(edge.map(|edge| (arg, self.all.open(sort, edge))));
            }
        }
    }

    fn call(&mut self, predicate: Predicate, goal: Value, extra: &[SortId]) {
        let own: Vec<SortId> = self.terms.args(goal).map(|arg| self.sort_of(arg)).collect();
        for (index, &sort) in own.iter().chain(extra).enumerate() {
            let known = *self.all.arguments.entry((predicate, index)).or_insert(sort);
            self.all.merge(known, sort);
        }
    }

    /// A phrase or a goal, with further arguments of these sorts.
    fn goal(&mut self, goal: Value, is_phrase: bool, extra: &[SortId]) {
        let Some(symbol) = goal.symbol() else {
            let body = self.sort_of(goal);
            if is_phrase && extra.is_empty() {
                let items = self.all.items(body);
                self.all.merge(items, Sorts::TERMINAL);
                self.all.bodies.push(body);
            }
            return;
        };
        let (name, arity) = (self.symbols.text(symbol), goal.arity() + extra.len());
        let called = self
            .symbols
            .find(Kind::Name, name, arity as u16)
            .map(|symbol| Predicate { symbol, is_phrase });
        if let Some(predicate) = called.filter(|it| self.defined.contains(it)) {
            return self.call(predicate, goal, extra);
        }
        let args: Vec<Value> = self.terms.args(goal).collect();
        let mut sorts: Vec<SortId> = args.iter().map(|&arg| self.sort_of(arg)).collect();
        sorts.extend(extra);
        // The item of a word class's rule: the key, its arguments, and words.
        if symbol.as_class().is_some() {
            return self.all.sort_mut(sorts[0]).built_from.extend(&sorts[1..]);
        }
        if let ("=..", &[_, list]) = (name, &args[..]) {
            let (items, tail) = self.terms.list_items(list);
            let parts: Vec<SortId> =
                items.into_iter().chain([tail]).map(|it| self.sort_of(it)).collect();
            return self.all.sort_mut(sorts[0]).built_from.extend(parts);
        }
        let description = describe(name, arity);
        if !description.has(Feature::CommonWord) {
            stacker::maybe_grow(64 << 10, 1 << 20, || {
                self.inner_goals(description, &args, &sorts, is_phrase)
            });
        }
        self.apply(description, &sorts);
    }

    fn inner_goals(
        &mut self,
        description: &Description,
        args: &[Value],
        sorts: &[SortId],
        is_phrase: bool,
    ) {
        for (index, &inner) in args.iter().enumerate() {
            let later = &sorts[index + 1..];
            match (description.argument(index), description.argument(index + 1)) {
                (Argument::Part, _) => self.goal(inner, is_phrase, &[]),
                (Argument::Goal(0), _) => self.goal(inner, false, &[]),
                (Argument::Closure, Argument::Passed) => self.goal(inner, is_phrase, later),
                (Argument::Closure, Argument::Mapped) => {
                    let items = Vec::from_iter(later.iter().map(|&list| self.all.items(list)));
                    self.goal(inner, false, &items);
                }
                _ => {}
            }
        }
    }

    fn apply(&mut self, description: &Description, sorts: &[SortId]) {
        if let Some((whole, part)) = description.containment {
            self.all.sort_mut(sorts[whole]).built_from.push(sorts[part]);
        }
        let shared = self.all.fresh();
        for (index, &sort) in sorts.iter().enumerate() {
            let argument = description.argument(index);
            let is_list = matches!(
                argument,
                Argument::Items | Argument::Sorted | Argument::Codes | Argument::Chars
            );
            let sort = if is_list { self.all.items(sort) } else { sort };
            match argument {
                Argument::Item | Argument::Items | Argument::Sorted => self.all.merge(shared, sort),
                Argument::Code | Argument::Codes => self.sign(sort, Sign::Code),
                Argument::Char | Argument::Chars => self.sign(sort, Sign::Char),
                _ => {}
            }
        }
    }
}
