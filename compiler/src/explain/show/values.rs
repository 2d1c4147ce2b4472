//! The values that the arguments of each rule's head have in one derivation.
//!
//! A derivation names only its rules and words. So it is played again: each rule's head is unified
//! with the call in its mother, and the goals in braces are run last, when all that is bound.

use dcgen_syntax::read_term;

use crate::derivation::{Branch, Derivation};
use crate::grammar::{ELSE, Grammar, ItemKind, RuleId};
use crate::search::{Query, Store};
use dcgen_prolog::term::{Symbol, Symbols, Terms, Value, Writer};

/// Each node has its daughters' forms in its own, so whole terms would take quadratic room.
const MAX_PARTS: usize = 60;

#[derive(Clone, Default)]
pub struct Values {
    pub head: String,
    /// The arguments that do not hold the logical form.
    pub features: Vec<String>,
}

struct Replay<'g> {
    grammar: &'g Grammar,
    store: Store,
    /// For each rule that is open, its items that are still to come, the next one last.
    open: Vec<Vec<(ItemKind, Value)>>,
    /// For each rule, its head, unless that is not as the user wrote it.
    heads: Vec<(RuleId, Option<Value>)>,
    goals: Vec<Value>,
    /// Whether all rules and words have found their places. If not, a goal might lack an input, and
    /// its first solution might be another than that of the derivation.
    is_whole: bool,
}

/// The values for each rule of a derivation of a form, in the order of the rules.
pub fn values(
    derivation: &Derivation,
    form: &str,
    grammar: &Grammar,
    symbols: &Symbols,
) -> Vec<Option<Values>> {
    let mut store = Store::new(grammar);
    store.symbols = symbols.clone();
    store.heap.reset(u64::MAX);
    let mut replay = Replay {
        grammar,
        store,
        open: Vec::new(),
        heads: Vec::new(),
        goals: Vec::new(),
        is_whole: true,
    };
    replay.start(form);
    for &branch in &derivation.branches {
        match branch {
            Branch::Open(rule) => replay.enter(rule),
            Branch::Word(word) => replay.meet(ItemKind::Word, Value::constant(word)),
            Branch::Close => {
                replay.pass_goals();
                replay.is_whole &= replay.open.pop().is_some_and(|rest| rest.is_empty());
            }
        }
    }
    replay.finish()
}

impl Replay<'_> {
    fn start(&mut self, form: &str) {
        let Some(start) = self.grammar.starts.first() else { return };
        let roots = self.store.heap.load(&start.terms);
        if let Ok(tree) = read_term(form, self.grammar.program.dialect()) {
            let form = self.store.load_form(self.grammar, tree.root());
            self.unify(roots.get(1), form);
        }
        self.open.push(vec![(ItemKind::Phrase, roots.get(0))]);
    }

    fn unify(&mut self, one: Value, other: Value) -> bool {
        let mark = self.store.heap.mark();
        let is_unified = self.store.heap.unify(one, other);
        if !is_unified {
            self.store.heap.undo(mark);
        }
        is_unified
    }

    fn enter(&mut self, id: RuleId) {
        let grammar = self.grammar;
        let rule = &self.grammar.rules[id];
        let roots = self.store.heap.load(&rule.terms);
        self.meet(ItemKind::Phrase, roots.get(0));
        // The tree has the daughters of such a rule as its clause has them, and not as its items do.
        if grammar.is_rewritten(id) {
            self.is_whole = false;
            self.heads.push((id, None));
            return self.open.push(Vec::new());
        }
        let is_own = !grammar.is_group(rule.predicate) && !grammar.is_library(id);
        self.heads.push((id, is_own.then(|| roots.get(0))));
        let items = rule.loaded_items(roots).rev().map(|(item, term)| (item.kind, term));
        self.open.push(items.collect());
    }

    fn pass_goals(&mut self) {
        let Some(items) = self.open.last_mut() else { return };
        while let Some((_, goal)) = items.pop_if(|it| it.0 == ItemKind::Goal) {
            let symbol = self.store.heap.resolve(goal).symbol();
            if symbol.is_none_or(|it| self.store.symbols.text(it) != ELSE) {
                self.goals.push(goal);
            }
        }
    }

    /// Unifies a word or a head with the next item of the rule that is open.
    fn meet(&mut self, kind: ItemKind, term: Value) {
        self.pass_goals();
        let Some(items) = self.open.last_mut() else { return };
        // A word that is written out tells nothing, and several may have become one in the tree.
        let is_written = |it: &(ItemKind, Value)| it.0 == ItemKind::Word && it.1.is_constant();
        if kind == ItemKind::Word && items.iter().all(is_written) {
            return items.clear();
        }
        let next = items.pop().filter(|it| it.0 == kind);
        if !next.is_some_and(|(_, item)| self.unify(item, term)) {
            self.is_whole = false;
            self.open.last_mut().into_iter().for_each(Vec::clear);
        }
    }

    fn finish(mut self) -> Vec<Option<Values>> {
        let Replay { grammar, store, heads, goals, is_whole, .. } = &mut self;
        let conjoin = |rest, goal| store.heap.compound(Symbol::AND, &[goal, rest]);
        if let Some(all) = goals.iter().rev().copied().reduce(conjoin).filter(|_| *is_whole) {
            // The goals have succeeded once, and so mostly need few steps. This ends those that now do not.
            store.heap.allow(crate::budget::STEPS_OF_CHECK);
            let (solved, _) =
                store.solve(grammar, all, Query::default(), |solved: &mut Option<_>, store, _| {
                    *solved = Some(write(grammar, store, heads));
                    false
                });
            if let Some(values) = solved {
                return values;
            }
        }
        write(grammar, store, heads)
    }
}

fn write(
    grammar: &Grammar,
    store: &Store,
    heads: &[(RuleId, Option<Value>)],
) -> Vec<Option<Values>> {
    let mut writer = Writer::new(&store.symbols, grammar.program.dialect());
    let values = heads.iter().map(|&(rule, head)| {
        let head = store.heap.resolve(head?);
        let form = grammar.analysis.form_paths(grammar.rules[rule].predicate).first();
        let is_feature = |index: usize| form.is_none_or(|path| path[0].index as usize != index);
        let mut write = |term| writer.write_within(&store.heap, term, MAX_PARTS).0;
        let features = store.heap.args(head).enumerate().filter(|it| is_feature(it.0));
        Some(Values { head: write(head), features: features.map(|it| write(it.1)).collect() })
    });
    values.collect()
}
