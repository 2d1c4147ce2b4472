//! A category and a predicate with two more arguments are one thing to Prolog. This gives each the
//! other's rules, where it is called in the other's way.
//!
//! ```text
//! n(dog, [big|S0], S) :- kind(S0, S).
//! n(dog) --> [big], kind.
//! ```

use super::{Guard, GuardKind, Item, ItemKind, Rule};
use dcgen_prolog::term::{Heap, Symbol, Symbols, Terms, Value};

const COMMIT: (Guard, Option<Value>) = (Guard { kind: GuardKind::Commit, at: 0, root: None }, None);

/// The goal with other arguments.
fn with_args(heap: &mut Heap, symbols: &mut Symbols, goal: Value, args: &[Value]) -> Value {
    let functor = symbols.with_arity(goal.symbol().unwrap_or(Symbol::NIL), args.len() as u16);
    heap.compound(functor, args)
}

/// A grammar rule as a clause.
pub(super) fn as_clause(rule: &Rule, symbols: &mut Symbols) -> Rule {
    let heap = &mut Heap::default();
    let (roots, start) = (heap.load(&rule.terms), heap.variable());
    let (mut here, mut items) = (start, Vec::new());
    for (item, term) in rule.loaded_items(roots) {
        let (term, next) = (heap.resolve(term), heap.variable());
        let goal = match item.kind {
            ItemKind::Goal => {
                items.push((item, term));
                continue;
            }
            ItemKind::Word => {
                let list = heap.list(&[term], next);
                heap.compound(Symbol::EQUALS, &[here, list])
            }
            ItemKind::Phrase if term.is_var() => {
                let phrase = Value::constant(symbols.atom("phrase"));
                with_args(heap, symbols, phrase, &[term, here, next])
            }
            ItemKind::Phrase => {
                let args: Vec<Value> = heap.args(term).chain([here, next]).collect();
                with_args(heap, symbols, term, &args)
            }
        };
        items.push((Item { kind: ItemKind::Goal, ..item }, goal));
        here = next;
    }
    let head = heap.resolve(roots.get(0));
    let args: Vec<Value> = heap.args(head).chain([start, here]).collect();
    let head = with_args(heap, symbols, head, &args);
    rule.variant(heap, roots, (head, false), &items, &[COMMIT][..rule.guards.len().min(1)])
}

/// A clause of at least two arguments as a grammar rule.
pub(super) fn as_rule(clause: &Rule, symbols: &mut Symbols) -> Rule {
    let heap = &mut Heap::default();
    let roots = heap.load(&clause.terms);
    let whole = heap.resolve(roots.get(0));
    let mut args: Vec<Value> = heap.args(whole).collect();
    let lists = args.split_off(args.len() - 2);
    let head = with_args(heap, symbols, whole, &args);
    let mut thread =
        Thread { heap, symbols, here: lists[0], passed: Vec::new(), items: Vec::new() };
    thread.read_words(Item { kind: ItemKind::Word, span: clause.head_span });
    clause.loaded_items(roots).for_each(|(item, goal)| thread.follow(item, goal));
    let Thread { here, passed, mut items, .. } = thread;
    let mut others = items.iter().map(|it| it.1).chain([head]);
    let is_threaded = heap.identical(here, lists[1])
        && !others.any(|term| passed.iter().chain([&here]).any(|&list| heap.contains(term, list)));
    if !is_threaded {
        // It reads whatever words its clause takes from a list.
        let (words, span) = (heap.variable(), clause.head_span);
        let (append, all) =
            (Value::constant(symbols.atom("$$append")), [words, lists[1], lists[0]]);
        let joined = (Item { kind: ItemKind::Goal, span }, with_args(heap, symbols, append, &all));
        let read = (Item { kind: ItemKind::Phrase, span }, words);
        items = clause.loaded_items(roots).chain([joined, read]).collect();
    }
    let is_pure = is_threaded && here.is_var() && clause.guards.is_empty();
    clause.variant(heap, roots, (head, true), &items, &[COMMIT][..usize::from(!is_pure)])
}

/// Follows the list of words through a clause.
struct Thread<'a> {
    heap: &'a mut Heap,
    symbols: &'a mut Symbols,
    here: Value,
    /// The variables for the earlier parts of the list.
    passed: Vec<Value>,
    items: Vec<(Item, Value)>,
}

impl Thread<'_> {
    fn read_words(&mut self, item: Item) {
        let (words, rest) = self.heap.list_items(self.here);
        self.items
            .extend(words.into_iter().map(|word| (Item { kind: ItemKind::Word, ..item }, word)));
        self.here = rest;
    }

    fn follow(&mut self, item: Item, goal: Value) {
        let (goal, here) = (self.heap.resolve(goal), self.here);
        let args: Vec<Value> = self.heap.args(goal).collect();
        let name = goal.symbol().filter(|_| here.is_var()).map_or("", |it| self.symbols.text(it));
        let phrase = Item { kind: ItemKind::Phrase, ..item };
        self.here = match (name, &args[..]) {
            ("=", &[list, rest] | &[rest, list]) if list == here => rest,
            ("C" | "connects", &[list, word, rest]) if list == here => {
                self.heap.list(&[word], rest)
            }
            ("append", &[words, rest, list]) | ("phrase", &[words, list, rest]) if list == here => {
                self.items.push((phrase, words));
                rest
            }
            (name, &[ref own @ .., list, rest])
                if list == here && name.starts_with(char::is_alphabetic) =>
            {
                self.items.push((phrase, with_args(self.heap, self.symbols, goal, own)));
                rest
            }
            _ => return self.items.push((item, goal)),
        };
        self.passed.push(here);
        self.read_words(item);
    }
}
