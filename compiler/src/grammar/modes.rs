//! What is bound at each place of Prolog's run, found by abstract interpretation.
//!
//! ```text
//! n(N) --> [W], { noun(W, S), \+ mass(S), N =.. [S, _] }.
//! ```
//!
//! Parsing calls `n` with `N` free. `W` is ground after the word, and `S` after `noun/2` if all its
//! facts are ground. So the negation means the same whenever `S` is ground, in any order of goals.

use dcgen_syntax::Direction;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{ItemKind, Outline, Predicate, Rule, RuleId, Start};
use dcgen_prolog::predicates::{Leaves, describe};
use dcgen_prolog::term::{Cell, Heap, Packed, Symbol, Symbols, Terms, Value};

/// Below this depth a pattern says nothing, and neither do a predicate's patterns past this number.
/// That keeps them finite.
const MAX_DEPTH: usize = 8;
const MAX_PATTERNS: usize = 24;

dcgen_prolog::index_type! {
    /// A predicate with a pattern for each argument.
    ModeId
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum State {
    /// Certainly an unbound variable that nothing else shares.
    Free,
    Ground,
    Unknown,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Pattern {
    Leaf(State),
    /// It has a free variable inside.
    Compound(Symbol, Vec<Pattern>),
}

impl Pattern {
    /// A term with new variables where this is free.
    pub fn as_called(&self, heap: &mut Heap, term: Value) -> Value {
        match self {
            Pattern::Leaf(State::Free) => heap.variable(),
            Pattern::Compound(symbol, parts) if term.symbol() == Some(*symbol) => {
                let args = parts
                    .iter()
                    .enumerate()
                    .map(|(index, part)| part.as_called(heap, heap.arg(term, index)));
                let args: Vec<Value> = args.collect();
                heap.compound(*symbol, &args)
            }
            _ => term,
        }
    }

    /// Whether a term is ground wherever this is not free.
    pub fn has_inputs(&self, heap: &Heap, term: Value) -> bool {
        match self {
            Pattern::Leaf(state) => *state == State::Free || heap.is_ground(term),
            Pattern::Compound(symbol, parts) => {
                term.symbol() == Some(*symbol)
                    && parts.iter().zip(heap.args(term)).all(|(it, arg)| it.has_inputs(heap, arg))
            }
        }
    }
}

/// How one rule runs in one mode.
#[derive(Clone, Debug, Default)]
pub struct Run {
    /// By the cell of a variable: the first item before which it is not free, and is ground.
    times: Vec<(u32, u32)>,
    /// The modes in which each item may call something.
    pub callees: Vec<SmallVec<[ModeId; 1]>>,
}

impl Run {
    /// The state of a variable of the rule just before an item.
    #[inline]
    pub fn state(&self, variable: Value, item: usize) -> State {
        match (variable.cell(), item as u32) {
            (Cell::Var(cell), now) if now < self.times[cell as usize].0 => State::Free,
            (Cell::Var(cell), now) if now < self.times[cell as usize].1 => State::Unknown,
            _ => State::Ground,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Modes {
    /// With the arguments that every solution leaves ground.
    modes: IndexMap<(Predicate, Vec<Pattern>), Vec<bool>, FxBuildHasher>,
    /// Of the rules of the outline that have a body to speak of, in the modes that the start goal leads to.
    runs: FxHashMap<RuleId, Vec<(ModeId, Run)>>,
    reached: Vec<ModeId>,
}

impl Modes {
    /// The mode of the start goal.
    pub const START: ModeId = ModeId(0);

    pub fn new(outline: &Outline, symbols: &Symbols, start: &Start, direction: Direction) -> Modes {
        let mut closures: Vec<Symbol> = outline.mentioned.iter().copied().collect();
        closures.sort_unstable();
        let (modes, counts) = Default::default();
        let mut analysis = Analysis { outline, symbols, direction, closures, modes, counts };
        let mut first = Walk::new(&start.terms);
        if direction == Direction::Generate {
            first.raise(start.terms.root(1), State::Ground);
        }
        analysis.mode(start.predicate, first.patterns(start.terms.root(0)));
        // All solutions are taken to be ground until a rule shows otherwise.
        while analysis.round() {}
        analysis.modes
    }

    pub fn predicate(&self, mode: ModeId) -> Predicate {
        self.key(mode).0
    }

    pub fn patterns(&self, mode: ModeId) -> &[Pattern] {
        &self.key(mode).1
    }

    fn key(&self, mode: ModeId) -> &(Predicate, Vec<Pattern>) {
        self.modes.get_index(mode.index()).expect("a mode of this analysis").0
    }

    /// The modes that the start goal leads to.
    pub fn reached(&self) -> &[ModeId] {
        &self.reached
    }

    pub fn runs(&self, rule: RuleId) -> &[(ModeId, Run)] {
        self.runs.get(&rule).map_or(&[], Vec::as_slice)
    }

    pub fn run(&self, rule: RuleId, mode: ModeId) -> Option<&Run> {
        self.runs(rule).iter().find(|(other, _)| *other == mode).map(|(_, run)| run)
    }

    /// What holds of a rule's variable before an item, in all modes.
    pub fn state(&self, rule: RuleId, variable: Value, item: usize) -> State {
        let states = self.runs(rule).iter().map(|(_, run)| run.state(variable, item));
        states
            .reduce(|one, other| if one == other { one } else { State::Unknown })
            .unwrap_or(State::Unknown)
    }
}

struct Analysis<'a> {
    outline: &'a Outline,
    symbols: &'a Symbols,
    direction: Direction,
    /// What a variable goal can be bound to.
    closures: Vec<Symbol>,
    modes: Modes,
    counts: FxHashMap<Predicate, usize>,
}

impl Analysis<'_> {
    fn mode(&mut self, predicate: Predicate, patterns: Vec<Pattern>) -> ModeId {
        let (mut key, modes) = ((predicate, patterns), &mut self.modes.modes);
        if let Some(known) = modes.get_index_of(&key) {
            return ModeId::new(known);
        }
        let count = self.counts.entry(predicate).or_default();
        *count += 1;
        if *count > MAX_PATTERNS {
            key.1.fill(Pattern::Leaf(State::Unknown));
        }
        let grounds = vec![true; key.1.len()];
        let entry = modes.entry(key);
        let id = ModeId::new(entry.index());
        entry.or_insert(grounds);
        id
    }

    /// Runs each mode that is reached, and tells whether any turned out to leave less ground.
    fn round(&mut self) -> bool {
        let (mut reached, mut next, mut changed) = (vec![Modes::START], 0, false);
        let mut seen = FxHashSet::from_iter([Modes::START]);
        self.modes.runs.clear();
        while let Some(&mode) = reached.get(next) {
            next += 1;
            let mut silhouettes = FxHashSet::default();
            for &id in self.outline.rules.of(self.modes.predicate(mode)) {
                let rule = &self.outline.rules[id];
                if rule.is_lexical() && !silhouettes.insert(rule.silhouette) {
                    continue;
                }
                let (run, grounds) = self.run(rule, mode);
                for (all, own) in self.modes.modes[mode.index()].iter_mut().zip(grounds) {
                    changed |= std::mem::replace(all, *all && own) && !own;
                }
                reached.extend(run.callees.iter().flatten().filter(|&&it| seen.insert(it)));
                if !rule.is_lexical() {
                    self.modes.runs.entry(id).or_default().push((mode, run));
                }
            }
        }
        self.modes.reached = reached;
        changed
    }

    fn run(&mut self, rule: &Rule, mode: ModeId) -> (Run, Vec<bool>) {
        let (terms, mut walk) = (&rule.terms, Walk::new(&rule.terms));
        let mut callees = Vec::new();
        let mut pairs: Vec<_> = terms.args(rule.head()).zip(self.modes.patterns(mode)).collect();
        while let Some((term, pattern)) = pairs.pop() {
            match pattern {
                Pattern::Leaf(state) => walk.raise(term, *state),
                Pattern::Compound(_, parts) if !term.is_var() => {
                    pairs.extend(terms.args(term).zip(parts))
                }
                Pattern::Compound(..) => walk.raise(term, State::Unknown),
            }
        }
        for (item, term) in rule.items() {
            let calls = self.callees(&walk, item.kind, term);
            walk.now += 1;
            match item.kind {
                ItemKind::Word if self.direction == Direction::Parse => {
                    walk.raise(term, State::Ground)
                }
                ItemKind::Word => {}
                _ if calls.is_empty() => self.built_in(&mut walk, term),
                _ => {
                    let is_ground = |from_end: usize| {
                        let mut grounds = calls.iter().map(|mode| &self.modes.modes[mode.index()]);
                        grounds.all(|it| it.iter().rev().nth(from_end) != Some(&false))
                    };
                    let is_direct =
                        item.kind.predicate(term).is_some_and(|it| self.outline.rules.defines(it));
                    let own = terms.args(term).skip(usize::from(!is_direct));
                    walk.raise(term, State::Unknown);
                    for (from_end, arg) in own.rev().enumerate() {
                        walk.raise(
                            arg,
                            if is_ground(from_end) { State::Ground } else { State::Unknown },
                        );
                    }
                }
            }
            walk.follow_equations();
            callees.push(calls);
        }
        let grounds = terms.args(rule.head()).map(|arg| walk.is(arg, State::Ground)).collect();
        (Run { times: walk.run.times, callees }, grounds)
    }

    fn callees(&mut self, walk: &Walk<'_>, kind: ItemKind, goal: Value) -> SmallVec<[ModeId; 1]> {
        let (symbols, rules) = (self.symbols, &self.outline.rules);
        if let Some(predicate) = kind.predicate(goal).filter(|&it| rules.defines(it)) {
            return smallvec::smallvec![self.mode(predicate, walk.patterns(goal))];
        }
        let (closure, extra) = match goal.symbol().map(|it| symbols.text(it)) {
            None if kind != ItemKind::Word => (goal, Vec::new()),
            Some("call") if kind != ItemKind::Word && goal.arity() > 0 => {
                (walk.terms.arg(goal, 0), walk.patterns(goal).split_off(1))
            }
            _ => return SmallVec::new(),
        };
        let names = closure.symbol().map_or_else(|| self.closures.clone(), |it| vec![it]);
        let inside = if walk.is(closure, State::Ground) { State::Ground } else { State::Unknown };
        let call = |name: Symbol| {
            let arity = symbols.arity(name).checked_add(extra.len() as u16)?;
            let symbol = symbols.find(symbols.kind(name), symbols.text(name), arity)?;
            let predicate =
                kind.predicate(Value::constant(symbol)).filter(|&it| rules.defines(it))?;
            let mut own = walk.patterns(closure);
            own.resize(symbols.arity(name).into(), Pattern::Leaf(inside));
            Some(self.mode(predicate, [own, extra.clone()].concat()))
        };
        names.into_iter().filter_map(call).collect()
    }

    fn built_in(&self, walk: &mut Walk<'_>, goal: Value) {
        let (terms, arity) = (walk.terms, goal.arity());
        let Some(symbol) = goal.symbol() else { return walk.raise(goal, State::Unknown) };
        let args: Vec<Value> = terms.args(goal).collect();
        let ground_if = |holds| if holds { State::Ground } else { State::Unknown };
        let is_ground = |term| walk.is(term, State::Ground);
        let is_known = |term| terms.variables(term).all(|it| walk.state(it) != State::Unknown);
        if let Some(class) = symbol.as_class() {
            let (key, words) = args.split_at(1 + self.outline.classes[class].arity());
            let state = ground_if(is_ground(key[0]) || key[1..].iter().all(|&it| is_ground(it)));
            key.iter().for_each(|&it| walk.raise(it, state));
            return words.iter().for_each(|&it| walk.raise(it, State::Ground));
        }
        let (changed, state) = match describe(self.symbols.text(symbol), arity).leaves {
            Leaves::Unchanged => return,
            Leaves::Unified => return walk.equate(args[0], args[1]),
            Leaves::Ground => (goal, State::Ground),
            Leaves::GroundButFirst => {
                args[1..].iter().for_each(|&it| walk.raise(it, State::Ground));
                (args[0], State::Unknown)
            }
            Leaves::GroundIfOneIs => (goal, ground_if(args.iter().any(|&it| is_ground(it)))),
            Leaves::GroundIfModed => (goal, ground_if(is_known(goal))),
            Leaves::Result(index) => (args[index], ground_if(is_known(goal))),
            Leaves::Unknown => (goal, State::Unknown),
        };
        walk.raise(changed, state);
    }
}

/// The states of a rule's variables, item by item.
struct Walk<'a> {
    terms: &'a Packed,
    run: Run,
    now: u32,
    /// A variable that was free, and the term that it was bound to.
    equations: Vec<(Value, Value)>,
}

impl<'a> Walk<'a> {
    fn new(terms: &'a Packed) -> Self {
        let run =
            Run { times: vec![(u32::MAX, u32::MAX); terms.cells().len()], callees: Vec::new() };
        Walk { terms, run, now: 0, equations: Vec::new() }
    }

    fn state(&self, variable: Value) -> State {
        self.run.state(variable, self.now as usize)
    }

    fn is(&self, term: Value, state: State) -> bool {
        self.terms.variables(term).all(|it| self.state(it) == state)
    }

    /// The variables of a term, and those that they were bound to, are in this state at least.
    fn raise(&mut self, term: Value, state: State) {
        let mut pending: SmallVec<[Value; 8]> = self.terms.variables(term).collect();
        while let Some(variable) = pending.pop().filter(|_| state != State::Free)
            && let Cell::Var(cell) = variable.cell()
        {
            let times = &mut self.run.times[cell as usize];
            times.0 = times.0.min(self.now);
            times.1 = times.1.min(if state == State::Ground { self.now } else { u32::MAX });
            let bound = self.equations.iter().filter(|(own, _)| *own == variable);
            let inner = bound.flat_map(|&(_, term)| self.terms.variables(term));
            pending.extend(inner.filter(|&it| ![state, State::Ground].contains(&self.state(it))));
        }
    }

    fn equate(&mut self, left: Value, right: Value) {
        let sides = [(left, right), (right, left)];
        if let Some(&(_, other)) = sides.iter().find(|(own, _)| self.is(*own, State::Ground)) {
            self.raise(other, State::Ground);
        } else if let Some(&(own, other)) =
            sides.iter().find(|(own, _)| self.state(*own) == State::Free)
        {
            self.raise(own, State::Unknown);
            self.equations.push((own, other));
        } else {
            self.raise(left, State::Unknown);
            self.raise(right, State::Unknown);
        }
    }

    fn follow_equations(&mut self) {
        for index in (0..self.equations.len()).rev() {
            let (variable, term) = self.equations[index];
            if self.is(term, State::Ground) {
                self.raise(variable, State::Ground);
            }
        }
    }

    /// The patterns of a goal's arguments. A variable that it has twice, in any guise, is not free.
    fn patterns(&self, goal: Value) -> Vec<Pattern> {
        let mut counts: FxHashMap<Value, usize> = FxHashMap::default();
        let bound = self.equations.iter().filter(|(own, _)| self.terms.contains(goal, *own));
        for term in bound.map(|&(_, term)| term).chain([goal]) {
            self.terms.variables(term).for_each(|it| *counts.entry(it).or_default() += 1);
        }
        self.terms.args(goal).map(|arg| self.pattern(arg, &counts, 0)).collect()
    }

    fn pattern(&self, term: Value, counts: &FxHashMap<Value, usize>, depth: usize) -> Pattern {
        let is_free = |it: Value| self.state(it) == State::Free && counts[&it] == 1;
        match term.symbol() {
            _ if self.is(term, State::Ground) => Pattern::Leaf(State::Ground),
            None if is_free(term) => Pattern::Leaf(State::Free),
            Some(symbol) if depth < MAX_DEPTH && self.terms.variables(term).any(is_free) => {
                let parts = self.terms.args(term).map(|arg| self.pattern(arg, counts, depth + 1));
                Pattern::Compound(symbol, parts.collect())
            }
            _ => Pattern::Leaf(State::Unknown),
        }
    }
}
