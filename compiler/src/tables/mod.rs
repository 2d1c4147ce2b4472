//! LR compilation for generation (Section 5 of the paper).
//!
//! A state is a set of inverted rules with a dot before one argument. *Descend* leads from the
//! categories that a state expects, and the type of a form, to the state for that form's first
//! argument. *Goto* moves the dot on. A state with the dot at the end lists its *reductions*.
//!
//! Two departures from the paper. Goto looks at the categories that an argument turned out to have
//! rather than at its functor, which rules out more. And an entry is built when a form first needs
//! it, so that start-up does not wait for the whole automaton; [`Tables::complete`] builds the rest.

mod complete;
mod lookahead;
mod types;

use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use complete::DescendEntry;
pub use lookahead::{Lookahead, Position, Seen};
pub use types::{FormType, TypeId};

use crate::caveat::{Cause, Caveat};
use crate::grammar::{ClassId, Grammar};
use crate::invert::{CategoryId, Inversion, InvertedGrammar, InvertedRuleId, Pattern};
use crate::limits::{Limit, Limits};
use crate::search::Store;
use crate::term::{Heap, Symbol, Terms, Value};

crate::index_type! {
    StateId
}
crate::index_type! {
    /// A set of categories: those that a state expects, or those that a form was found to have.
    SetId
}

/// What building an entry takes.
pub struct Builder<'a> {
    pub grammar: &'a Grammar,
    pub store: &'a mut Store,
    pub limits: &'a Limits,
}

#[derive(Clone, Debug)]
pub struct State {
    /// By category, and then in the order of their chains.
    pub items: Arc<[InvertedRuleId]>,
    pub action: Action,
    /// `None` where no item goes on.
    pub gotos: Vec<(SetId, Option<StateId>)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// Generate this argument as any of these categories.
    Descend { argument: u16, expects: SetId },
    /// Apply these reductions. If all succeed, the form has these categories.
    Reduce { first: u32, end: u32, yields: SetId },
}

/// An inverted rule, laid out for the generator's inner loop.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reduction {
    pub rule: InvertedRuleId,
    pub category: CategoryId,
    /// The class whose entries it is applied with.
    pub entries: Option<ClassId>,
    pub children: (u32, u32),
}

/// An entry of the descend table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Descent {
    NotBuilt,
    Error,
    State(StateId),
    /// Look further into the form.
    Test(u32),
}

/// A row of the descend table: the entries for one set of categories, or for one lookahead test.
#[derive(Clone, Debug, Default)]
struct Row(Vec<Descent>);

impl Row {
    #[inline]
    fn get(&self, form_type: TypeId) -> Descent {
        self.0.get(form_type.index()).copied().unwrap_or(Descent::NotBuilt)
    }

    fn set(&mut self, form_type: TypeId, descent: Descent) {
        self.0.resize(self.0.len().max(form_type.index() + 1), Descent::NotBuilt);
        self.0[form_type.index()] = descent;
    }
}

#[derive(Clone, Debug)]
struct Set {
    categories: Arc<[CategoryId]>,
    descend: Row,
    /// What the inversions of its categories left out.
    caveats: Vec<Caveat>,
}

/// The place of an entry in the descend table.
#[derive(Clone, Copy)]
enum Slot {
    Set(SetId, TypeId),
    Test(u32, TypeId),
}

#[derive(Clone)]
pub struct Tables {
    pub inverted: InvertedGrammar,
    lookahead: Lookahead,
    types: types::Types,
    sets: Vec<Set>,
    set_numbers: FxHashMap<Arc<[CategoryId]>, SetId>,
    states: Vec<State>,
    state_numbers: FxHashMap<(Arc<[InvertedRuleId]>, Option<u16>), StateId>,
    tests: Vec<lookahead::Test>,
    reductions: Vec<Reduction>,
    /// The argument and the category of each child of each reduction.
    children: Vec<(u32, CategoryId)>,
    rules_by_type: FxHashMap<(CategoryId, TypeId), Arc<[InvertedRuleId]>>,
}

impl std::ops::Index<StateId> for Tables {
    type Output = State;

    #[inline]
    fn index(&self, id: StateId) -> &State {
        &self.states[id.index()]
    }
}

impl Tables {
    /// The state of the paper's dummy item. It has no inverted rule, and expects the start goal.
    pub const FIRST: StateId = StateId(0);
    pub const NOTHING: SetId = SetId(0);
    pub const START: SetId = SetId(1);

    pub fn new(grammar: &Grammar, lookahead: Lookahead) -> Self {
        let (types, sets, set_numbers, state_numbers, tests, reductions, children, rules_by_type) =
            Default::default();
        let action = Action::Descend { argument: 0, expects: Tables::START };
        let states = vec![State { items: Arc::new([]), action, gotos: Vec::new() }];
        let inverted = InvertedGrammar::new(grammar);
        let mut tables = Tables {
            inverted,
            lookahead,
            types,
            sets,
            set_numbers,
            states,
            state_numbers,
            tests,
            reductions,
            children,
            rules_by_type,
        };
        tables.set(&[]);
        tables.set(&[InvertedGrammar::START]);
        tables
    }

    /// Makes the tables fit a grammar with the same outline and other words.
    pub(crate) fn forget_words(&mut self) {
        self.types.forget_symbols();
    }

    pub fn states(&self) -> impl ExactSizeIterator<Item = (StateId, &State)> {
        self.states.iter().enumerate().map(|(index, state)| (StateId::new(index), state))
    }

    pub fn categories(&self, set: SetId) -> &[CategoryId] {
        &self.sets[set.index()].categories
    }

    pub fn form_type(&self, id: TypeId) -> &FormType {
        self.types.get(id)
    }

    /// The entries of the descend, goto and reduce tables that have been built.
    pub fn entry_count(&self) -> usize {
        let rows =
            self.sets.iter().map(|set| &set.descend).chain(self.tests.iter().map(|test| &test.row));
        let descents = rows
            .flat_map(|row| &row.0)
            .filter(|it| matches!(it, Descent::State(_) | Descent::Test(_)));
        let gotos =
            self.states.iter().flat_map(|state| &state.gotos).filter(|(_, to)| to.is_some());
        descents.count() + gotos.count() + self.reductions.len()
    }

    #[inline]
    pub(crate) fn caveats(&self, set: SetId) -> &[Caveat] {
        &self.sets[set.index()].caveats
    }

    #[inline]
    pub(crate) fn reduction(&self, index: u32) -> Reduction {
        self.reductions[index as usize]
    }

    #[inline]
    pub(crate) fn children(&self, reduction: &Reduction) -> &[(u32, CategoryId)] {
        &self.children[reduction.children.0 as usize..reduction.children.1 as usize]
    }

    /// The id of a sorted list of categories.
    pub(crate) fn set(&mut self, categories: &[CategoryId]) -> SetId {
        if let Some(&id) = self.set_numbers.get(categories) {
            return id;
        }
        let (id, categories) = (SetId::new(self.sets.len()), Arc::<[CategoryId]>::from(categories));
        self.set_numbers.insert(Arc::clone(&categories), id);
        self.sets.push(Set { categories, descend: Row::default(), caveats: Vec::new() });
        id
    }

    /// The descend table: the state for a form that is expected to have one of these categories.
    #[inline]
    pub(crate) fn descend(
        &mut self,
        expects: SetId,
        form: Value,
        builder: &mut Builder<'_>,
    ) -> Option<StateId> {
        match self.look_up(expects, form, &builder.store.heap).1 {
            Descent::State(state) => Some(state),
            Descent::Error => None,
            _ => self.build_descent(expects, form, builder),
        }
    }

    /// Follows the built entries as far as they go.
    #[inline(always)]
    fn look_up(&self, expects: SetId, form: Value, heap: &Heap) -> (Slot, Descent) {
        let form_type = self.types.known(form);
        let (mut slot, mut descent) =
            (Slot::Set(expects, form_type), self.sets[expects.index()].descend.get(form_type));
        while let Descent::Test(number) = descent {
            let test = &self.tests[number as usize];
            let form_type = self.types.known(test.position.of(form, heap));
            (slot, descent) = (Slot::Test(number, form_type), test.row.get(form_type));
        }
        (slot, descent)
    }

    /// Building an entry can change a symbol's type, so each round starts from the top.
    #[cold]
    fn build_descent(
        &mut self,
        expects: SetId,
        form: Value,
        builder: &mut Builder<'_>,
    ) -> Option<StateId> {
        loop {
            match self.look_up(expects, form, &builder.store.heap) {
                (_, Descent::State(state)) => return Some(state),
                (_, Descent::Error) => return None,
                (Slot::Set(_, TypeId::UNKNOWN), _) => self.types.learn(form, builder.grammar),
                (Slot::Test(number, TypeId::UNKNOWN), _) => {
                    let part = self.tests[number as usize].position.of(form, &builder.store.heap);
                    self.types.learn(part, builder.grammar);
                }
                (slot, _) => drop(self.build(slot, builder)?),
            }
        }
    }

    /// Builds one entry of the descend table, unless the limit on states forbids it.
    fn build(&mut self, slot: Slot, builder: &mut Builder<'_>) -> Option<Descent> {
        let (items, seen) = self.items_at(slot, builder);
        let descent = match self.next_test(&items, &seen, builder) {
            _ if items.is_empty() => Descent::Error,
            Some(position) => self.add_test(position, items, seen),
            None => Descent::State(self.state(items, 0, builder)?),
        };
        self.fill(slot, descent);
        Some(descent)
    }

    fn fill(&mut self, slot: Slot, descent: Descent) {
        match slot {
            Slot::Set(set, form_type) => self.sets[set.index()].descend.set(form_type, descent),
            Slot::Test(number, form_type) => {
                self.tests[number as usize].row.set(form_type, descent)
            }
        }
    }

    /// The rules that are possible at an entry, and what has been seen of the form there.
    fn items_at(&mut self, slot: Slot, builder: &mut Builder<'_>) -> (Vec<InvertedRuleId>, Seen) {
        match slot {
            Slot::Set(set, form_type) => {
                let mut items = Vec::new();
                for &category in Arc::clone(&self.sets[set.index()].categories).iter() {
                    items.extend_from_slice(&self.rules_for(category, form_type, builder));
                    for caveat in &self.inversion(category, builder).caveats {
                        let caveats = &mut self.sets[set.index()].caveats;
                        caveats.extend((!caveats.contains(caveat)).then(|| caveat.clone()));
                    }
                }
                (items, Seen::root(form_type))
            }
            Slot::Test(number, form_type) => {
                let test = &self.tests[number as usize];
                let (items, seen) =
                    (test.items.clone(), test.seen.with(test.position.clone(), form_type));
                (self.admitted(&items, &seen, builder), seen)
            }
        }
    }

    /// The inverted rules of a category, made now if need be.
    pub fn inversion(&mut self, category: CategoryId, builder: &mut Builder<'_>) -> Arc<Inversion> {
        if let Some(inversion) = self.inverted.inversion(category) {
            return Arc::clone(inversion);
        }
        let inversion =
            self.inverted.invert(category, builder.grammar, builder.store, builder.limits);
        for &rule in &inversion.rules {
            if let Pattern::Functor(functor) = self.inverted[rule].pattern {
                self.types.single_out(functor, builder.grammar);
            }
        }
        inversion
    }

    fn rules_for(
        &mut self,
        category: CategoryId,
        form_type: TypeId,
        builder: &mut Builder<'_>,
    ) -> Arc<[InvertedRuleId]> {
        if let Some(rules) = self.rules_by_type.get(&(category, form_type)) {
            return Arc::clone(rules);
        }
        let inversion = self.inversion(category, builder);
        let matches =
            |rule: &InvertedRuleId| self.types.get(form_type).matches(self.inverted[*rule].pattern);
        let rules: Arc<[InvertedRuleId]> =
            inversion.rules.iter().copied().filter(matches).collect();
        self.rules_by_type.insert((category, form_type), Arc::clone(&rules));
        rules
    }

    /// The goto table: the state after the argument at the dot was found to have these categories.
    #[inline]
    pub(crate) fn goto(
        &mut self,
        from: StateId,
        found: SetId,
        builder: &mut Builder<'_>,
    ) -> Option<StateId> {
        match self[from].gotos.iter().find(|&&(set, _)| set == found) {
            Some(&(_, to)) => to,
            None => self.build_goto(from, found, builder),
        }
    }

    #[cold]
    fn build_goto(
        &mut self,
        from: StateId,
        found: SetId,
        builder: &mut Builder<'_>,
    ) -> Option<StateId> {
        let Action::Descend { argument, .. } = self[from].action else { return None };
        let goes_on = |&item: &InvertedRuleId| {
            self.category_at(item, argument.into())
                .is_none_or(|category| self.categories(found).binary_search(&category).is_ok())
        };
        let items: Vec<InvertedRuleId> = self[from].items.iter().copied().filter(goes_on).collect();
        let to = if items.is_empty() {
            None
        } else {
            Some(self.state(items, usize::from(argument) + 1, builder)?)
        };
        self.states[from.index()].gotos.push((found, to));
        to
    }

    /// The category that a rule expects of an argument.
    pub fn category_at(&self, rule: InvertedRuleId, argument: usize) -> Option<CategoryId> {
        let children = &self.inverted[rule].children;
        children
            .binary_search_by_key(&argument, |child| child.argument)
            .ok()
            .map(|index| children[index].category)
    }

    fn expected(&self, items: &[InvertedRuleId], argument: usize) -> Vec<CategoryId> {
        let mut categories: Vec<_> =
            items.iter().filter_map(|&item| self.category_at(item, argument)).collect();
        categories.sort_unstable();
        categories.dedup();
        categories
    }

    /// The state of these items with the dot at the next argument that any of them realises.
    fn state(
        &mut self,
        items: Vec<InvertedRuleId>,
        from_argument: usize,
        builder: &mut Builder<'_>,
    ) -> Option<StateId> {
        let next_child = |&item: &InvertedRuleId| {
            let children = &self.inverted[item].children;
            children.get(children.partition_point(|child| child.argument < from_argument))
        };
        let dot = items.iter().filter_map(next_child).map(|child| child.argument as u16).min();
        let key = (Arc::<[InvertedRuleId]>::from(items), dot);
        if let Some(&id) = self.state_numbers.get(&key) {
            return Some(id);
        }
        if self.states.len() >= builder.limits.states {
            let origin = self.inverted[key.0[0]].origin(builder.grammar);
            builder.store.note(Cause::Limit(Limit::States), origin);
            return None;
        }
        let action = match dot {
            Some(argument) => Action::Descend {
                argument,
                expects: self.set(&self.expected(&key.0, argument.into())),
            },
            None => self.add_reductions(&key.0),
        };
        let id = StateId::new(self.states.len());
        self.states.push(State { items: Arc::clone(&key.0), action, gotos: Vec::new() });
        self.state_numbers.insert(key, id);
        Some(id)
    }

    fn add_reductions(&mut self, items: &[InvertedRuleId]) -> Action {
        let (first, mut categories) = (self.reductions.len() as u32, Vec::new());
        for &id in items {
            let (rule, start) = (&self.inverted[id], self.children.len() as u32);
            self.children
                .extend(rule.children.iter().map(|child| (child.argument as u32, child.category)));
            let entries = match rule.pattern {
                Pattern::Class(class) if rule.takes_entry => Some(class),
                _ => None,
            };
            let children = (start, self.children.len() as u32);
            self.reductions.push(Reduction {
                rule: id,
                category: rule.category,
                entries,
                children,
            });
            categories.push(rule.category);
        }
        categories.dedup();
        Action::Reduce { first, end: self.reductions.len() as u32, yields: self.set(&categories) }
    }
}

impl Position {
    /// The part of a form at this position.
    #[inline]
    fn of(&self, form: Value, heap: &Heap) -> Value {
        self.0.iter().fold(form, |part, &index| heap.arg(part, index.into()))
    }
}

/// The functor of a form, which has no variables.
#[inline]
pub(crate) fn functor(form: Value) -> Symbol {
    form.symbol().unwrap_or(Symbol::NIL)
}
