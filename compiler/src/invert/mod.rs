//! Grammar inversion (Section 4 of the paper), as partial evaluation.
//!
//! A category of the inverted grammar is a set of goals and a focus, the piece of form in hand. The
//! paper's `<VP, X^Y, [<NP, X>]>` is the goals `vp(X^Y)` and `np(X)` with the focus `Y`. The goal
//! that holds the focus is unfolded while the others wait; each way of giving the focus a functor is
//! one chain, and one inverted rule. Its waiting goals go to the arguments that their forms depend on.
//!
//! What cannot be settled here stays in the rule as a residual goal, so any grammar can be inverted.
//!
//! Features with few values are compiled away. A goal more specific than the grammar's own terms is
//! replaced by one that subsumes it, which keeps the categories finite.

mod bounds;
mod chains;
mod distribute;
mod restrict;

use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use restrict::Call;

use crate::caveat::{Cause, Caveat};
use crate::grammar::Origin;
use crate::grammar::{ClassId, Grammar, ItemKind, Predicate, RuleId};
use crate::search::{Search, Store, Waiting};
use dcgen_prolog::common::limits::{Limit, Limits};
use dcgen_prolog::term::{Heap, Names, Packed, Roots, Symbol, Terms, Value};

/// How long an inversion goes on once it has left out some chains.
const STEPS_AFTER_SHORTFALL: u64 = 30_000;

dcgen_prolog::index_type! {
    CategoryId
}
dcgen_prolog::index_type! {
    InvertedRuleId
}

/// A set of goals on one piece of form. A constituent of it has one string for each goal.
#[derive(Clone, Debug)]
pub struct Category {
    /// The roots are the focus, the shared variables, and the goals.
    pub terms: Packed,
    /// How many variables it shares with the rule that uses it. Their values are found at run time.
    pub shared: usize,
    pub goals: Vec<Waiting>,
}

impl Category {
    pub fn focus(&self) -> Value {
        self.terms.root(0)
    }

    pub fn goal(&self, index: usize) -> Value {
        self.terms.root(1 + self.shared + index)
    }
}

/// The inverted rules of a category.
#[derive(Clone, Debug, Default)]
pub struct Inversion {
    pub rules: Vec<InvertedRuleId>,
    /// What was left out.
    pub caveats: Vec<Caveat>,
    pub cycles: Vec<Cycle>,
}

/// A chain of rules that comes back to its goal without using up any of the form.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cycle {
    pub predicate: Predicate,
    /// Each rule in order, with the daughter to which it passes the form.
    pub steps: Vec<Origin>,
    /// Whether the goal comes back changed, with no bound in sight.
    pub grows: bool,
}

/// The functors that an inverted rule applies to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Pattern {
    Functor(Symbol),
    /// The keys of a word class.
    Class(ClassId),
    /// Any functor of this arity, as after `Form =.. [Name, X]`.
    Arity(u16),
    /// Any form at all: its residual goals decide.
    Any,
}

/// A part of a string.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Piece {
    Word(Symbol),
    /// The words of the lexical entry that matched the pattern.
    Entry,
    /// A string of the constituent of an argument, or of one that a residual goal generated.
    Child {
        child: u32,
        string: u32,
    },
    /// The string of a residual item.
    Late(u32),
    /// The string of an item that a constituent leaves to its parent. No rule has one.
    Hole(u32),
    /// A source rule begins.
    Open(RuleId),
    Close,
}

/// Some strings, one after the other.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Strings {
    pub pieces: Vec<Piece>,
    pub ends: Vec<u32>,
}

impl Strings {
    #[inline]
    pub fn get(&self, index: usize) -> &[Piece] {
        let start = if index == 0 { 0 } else { self.ends[index - 1] };
        &self.pieces[start as usize..self.ends[index] as usize]
    }

    pub(crate) fn end_string(&mut self) {
        self.ends.push(self.pieces.len() as u32);
    }

    fn without_rules(&self) -> Strings {
        let mut words = Strings::default();
        for index in 0..self.ends.len() {
            words.pieces.extend(
                self.get(index)
                    .iter()
                    .filter(|piece| !matches!(piece, Piece::Open(_) | Piece::Close)),
            );
            words.end_string();
        }
        words
    }
}

/// What an inverted rule expects of an argument of its pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Child {
    pub argument: usize,
    /// It has no goals if the argument only has to have some shape, such as `none`.
    pub category: CategoryId,
    /// Where its first goal is called.
    pub origin: Option<Origin>,
}

#[derive(Clone, Debug)]
pub struct InvertedRule {
    pub category: CategoryId,
    pub pattern: Pattern,
    /// The arity of the pattern; 0 for [`Pattern::Any`].
    pub arity: usize,
    /// In the order of the arguments. An argument that no phrase realises has none.
    pub children: Vec<Child>,
    /// Goals to solve, and words to fill in, at run time.
    pub residual: Vec<Waiting>,
    /// The roots are the focus, the category's shared variables, the pattern's arguments, the
    /// shared variables of each child, and the residual items.
    pub terms: Packed,
    /// Whether the rule is applied once for each entry of its class that has the form's functor.
    pub takes_entry: bool,
    /// Whether it has no residual items, and no two arguments to compare.
    pub always_applies: bool,
    /// The values of the category's shared variables, if they are the same for every form whose
    /// children bind none of theirs. Then the rule needs no unification.
    pub fixed_values: Option<Packed>,
    /// One string for each of the category's goals.
    pub words: Strings,
    /// The same with the beginnings and ends of source rules.
    pub derivation: Strings,
    /// The rules of the outline that were unfolded, outermost first.
    pub chain: Vec<RuleId>,
    /// The phrases whose forms nothing binds.
    pub unconsumed: Vec<Origin>,
    pub view: View,
}

impl InvertedRule {
    /// The first source rule of its chain.
    pub fn origin(&self, grammar: &Grammar) -> Option<Origin> {
        self.chain.first().map(|&rule| Origin { rule: grammar.source_rule(rule), item: usize::MAX })
    }
}

/// An inverted rule as a person wants to see it.
#[derive(Clone, Debug)]
pub struct View {
    /// The roots are the focus, the category's goals, the pattern's arguments, the goals of each
    /// child, the residual items, and the variables that have names. Where the pattern is a class,
    /// the focus is a variable.
    pub terms: Packed,
    /// The root of each named variable, a rule of the outline, and its root in that rule.
    named: Vec<(usize, RuleId, usize)>,
}

impl View {
    /// Gives the user's names to the variables of a loaded copy of `terms`.
    pub fn name_loaded(&self, grammar: &Grammar, heap: &Heap, roots: Roots, names: &mut Names) {
        for &(root, rule, root_in_rule) in &self.named {
            let rule = &grammar.outline.rules[rule];
            let name = rule.variables().find(|&(name, root)| root == root_in_rule && name != "_");
            name.into_iter()
                .for_each(|(name, _)| names.suggest(heap.resolve(roots.get(root)), name));
        }
    }
}

/// The inverted grammar, as far as it has been asked for.
#[derive(Clone, Default)]
pub struct InvertedGrammar {
    categories: Vec<(Arc<Category>, Option<Arc<Inversion>>)>,
    numbers: FxHashMap<(Packed, usize, Vec<ItemKind>), CategoryId>,
    rules: Vec<Arc<InvertedRule>>,
    bounds: bounds::Bounds,
    /// The steps that all inversions so far have taken.
    pub(crate) steps: u64,
}

impl std::ops::Index<InvertedRuleId> for InvertedGrammar {
    type Output = InvertedRule;

    #[inline]
    fn index(&self, id: InvertedRuleId) -> &InvertedRule {
        &self.rules[id.index()]
    }
}

impl std::ops::Index<CategoryId> for InvertedGrammar {
    type Output = Category;

    #[inline]
    fn index(&self, id: CategoryId) -> &Category {
        &self.categories[id.index()].0
    }
}

impl InvertedGrammar {
    /// The category of the start goal, which is the first.
    pub const START: CategoryId = CategoryId(0);

    pub fn new(grammar: &Grammar) -> Self {
        let mut inverted = InvertedGrammar::default();
        let mut heap = Heap::default();
        let (form, goal) = match grammar.starts.first() {
            Some(start) => {
                let roots = heap.load(&start.terms);
                (roots.get(1), (ItemKind::Phrase, roots.get(0)))
            }
            None => (heap.variable(), (ItemKind::Goal, Value::constant(Symbol::FAIL))),
        };
        let goals = vec![Waiting { kind: goal.0, origin: None }];
        inverted.intern(Category { terms: heap.pack(&[form, goal.1]), shared: 0, goals });
        inverted
    }

    pub fn categories(&self) -> impl ExactSizeIterator<Item = CategoryId> + use<> {
        (0..self.categories.len()).map(CategoryId::new)
    }

    pub fn rules(&self) -> impl ExactSizeIterator<Item = (InvertedRuleId, &InvertedRule)> {
        self.rules.iter().enumerate().map(|(index, rule)| (InvertedRuleId::new(index), &**rule))
    }

    /// The categories that the start goal leads to through the rules so far, depth first. The order
    /// does not depend on the order in which they were made.
    pub fn reachable(&self) -> Vec<CategoryId> {
        let (mut order, mut pending) = (Vec::new(), vec![InvertedGrammar::START]);
        let mut seen = vec![false; self.categories.len()];
        while let Some(category) = pending.pop() {
            if !std::mem::replace(&mut seen[category.index()], true) {
                order.push(category);
                let rules = self
                    .inversion(category)
                    .into_iter()
                    .flat_map(|inversion| inversion.rules.iter().rev());
                pending.extend(
                    rules
                        .flat_map(|&rule| self[rule].children.iter().rev())
                        .map(|child| child.category),
                );
            }
        }
        order
    }

    /// The values that a rule gives its category's shared variables.
    pub(crate) fn shared_values(&self, rule: InvertedRuleId) -> &[Value] {
        &self[rule].terms.cells()[1..][..self[self[rule].category].shared]
    }

    /// The arguments of a rule's pattern.
    pub(crate) fn arguments(&self, rule: InvertedRuleId) -> &[Value] {
        &self[rule].terms.cells()[1 + self[self[rule].category].shared..][..self[rule].arity]
    }

    /// A rule's terms for the shared variables of the category that it expects of an argument.
    pub(crate) fn passed(&self, id: InvertedRuleId, argument: usize) -> &[Value] {
        let rule = &self[id];
        let mut cells = &rule.terms.cells()[1 + self[rule.category].shared + rule.arity..];
        for child in &rule.children {
            let (own, rest) = cells.split_at(self[child.category].shared);
            if child.argument == argument {
                return own;
            }
            cells = rest;
        }
        &[]
    }

    /// The category's rules, if it has been inverted.
    pub fn inversion(&self, category: CategoryId) -> Option<&Arc<Inversion>> {
        self.categories[category.index()].1.as_ref()
    }

    /// A category that is a variant of an existing one is that one.
    pub(crate) fn intern(&mut self, category: Category) -> CategoryId {
        let key = (
            category.terms.clone(),
            category.shared,
            category.goals.iter().map(|goal| goal.kind).collect(),
        );
        *self.numbers.entry(key).or_insert_with(|| {
            self.categories.push((Arc::new(category), None));
            CategoryId::new(self.categories.len() - 1)
        })
    }

    /// The steps that all inversions together may take. It follows the size of the grammar, so that
    /// tables never cost much more than the searches that take over where they give up.
    pub(crate) fn allowance(grammar: &Grammar, limits: &Limits) -> u64 {
        (limits.steps / 100).max(500_000) + 3000 * grammar.outline.rules.iter().len() as u64
    }

    /// Expands every chain below a category, unless that has been done.
    /// The store's heap and caveats are left as they are.
    pub fn invert(
        &mut self,
        id: CategoryId,
        grammar: &Grammar,
        store: &mut Store,
        limits: &Limits,
    ) -> Arc<Inversion> {
        if let Some(inversion) = self.inversion(id) {
            return Arc::clone(inversion);
        }
        let (outer_heap, outer_caveats) =
            (std::mem::take(&mut store.heap), std::mem::take(&mut store.caveats));
        store
            .heap
            .allow(limits.steps.min(Self::allowance(grammar, limits).saturating_sub(self.steps)));
        let mut inversion = self.expand_chains(id, grammar, store, limits);
        self.steps += store.heap.steps();
        store.heap = outer_heap;
        inversion.caveats = std::mem::replace(&mut store.caveats, outer_caveats);
        let inversion = Arc::new(inversion);
        self.categories[id.index()].1 = Some(Arc::clone(&inversion));
        inversion
    }

    fn expand_chains(
        &mut self,
        id: CategoryId,
        grammar: &Grammar,
        store: &mut Store,
        limits: &Limits,
    ) -> Inversion {
        let category = Arc::clone(&self.categories[id.index()].0);
        let roots = store.heap.load(&category.terms);
        let goals = category
            .goals
            .iter()
            .enumerate()
            .map(|(index, &goal)| (goal, roots.get(1 + category.shared + index)));
        let mut search = Search::new(grammar, &grammar.outline.rules, goals);
        search.ignores_words = true;
        let context = (0..=category.shared).map(|root| roots.get(root)).collect();
        let mut bounds = std::mem::take(&mut self.bounds);
        let mut chains = chains::Chains { store, context, bounds: &mut bounds, cycles: Vec::new() };
        let mut rules = Vec::new();
        while search.next(&mut chains) {
            // These tables can no longer be whole, so a chart will have to do the work anyway.
            if chains.store.caveats.iter().any(|it| matches!(it.cause, Cause::EndlessSearch(_))) {
                let heap = &mut chains.store.heap;
                heap.restrict(heap.steps() + STEPS_AFTER_SHORTFALL);
            }
            if rules.len() == limits.chains {
                let origin = search
                    .expansions()
                    .next()
                    .map(|(_, rule, _)| Origin { rule, item: usize::MAX });
                chains.store.note(Cause::Limit(Limit::Chains), origin);
                break;
            }
            let mark = chains.store.heap.mark();
            let rule = distribute::complete(self, id, &search, &chains.context, chains.store);
            chains.store.heap.undo(mark);
            // Rules stay, so what they take in memory counts against the steps.
            let cells =
                rule.terms.cells().len() + rule.view.terms.cells().len() + rule.view.named.len();
            chains
                .store
                .heap
                .spend(2 * (cells + rule.derivation.pieces.len() + rule.words.pieces.len()) as u64);
            rules.push(InvertedRuleId::new(self.rules.len()));
            self.rules.push(Arc::new(rule));
        }
        let cycles = chains.cycles;
        self.bounds = bounds;
        Inversion { rules, caveats: Vec::new(), cycles }
    }
}
