//! Unifies the constituents of the backbone, bottom-up, into a packed forest.
//!
//! Every parse has its own form, so nothing would pack if forms counted. A constituent therefore
//! shows its mother a *hidden* variable in place of its form. That loses nothing unless a rule
//! looks into the form; if one does, the category is marked, and the forest is built again.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::Compiled;
use super::backbone::{Backbone, Label, LabelId, Production, Variant};
use super::recognise::{Completion, Source};
use super::words::{Lattice, Meaning};
use crate::budget::{MAX_CYCLE_ROUNDS, SLOWNESS_OF_SOLVER, SOLVER_REPEATS};
use crate::caveat::Cause;
use crate::forest::{self, NodeId};
use crate::grammar::{Origin, Predicate, RuleId, form_places};
use crate::search::{Search, Solver, Store, Waiting};
use dcgen_prolog::term::{Heap, Packed, Reached, Roots, Symbol, Terms, Value};

/// A label on a stretch of words, with its features.
#[derive(Clone)]
struct Constituent {
    end: u32,
    /// The roots are its term, the list of the goals that it leaves to its mother, and its hidden
    /// variables.
    terms: Packed,
    waiting: Vec<Waiting>,
    /// The category whose form each hidden variable is.
    hidden: SmallVec<[Symbol; 2]>,
    /// Its first node, which it goes by in the forest, and its last.
    first: NodeId,
    last: NodeId,
}

/// The label of a node.
#[derive(Clone)]
pub(super) struct Derivation {
    /// The roots are the term and the waiting goals of the mother, forms and all, and then the same
    /// two of each child.
    pub terms: Packed,
    pub rule: Option<RuleId>,
}

#[derive(Clone, Default)]
pub(super) struct Forest {
    pub nodes: forest::Forest<Derivation>,
    constituents: Vec<Constituent>,
    /// The constituents by their start and their label, shortest first.
    by_start: FxHashMap<(u32, LabelId), SmallVec<[u32; 4]>>,
    /// The start of the longest constituent with an end and a label.
    earliest_start: FxHashMap<(u32, LabelId), u32>,
    pub root: Option<NodeId>,
    /// The longest constituent that failed although its daughters were there.
    pub clash: Option<Clash>,
}

#[derive(Clone)]
pub(super) struct Clash {
    pub completion: Completion,
    pub rule: Option<RuleId>,
    /// Unless a goal failed: a daughter's stretch of words, and terms whose roots are what the rule
    /// wants of it and what it is.
    pub daughter: Option<(u32, u32, Packed)>,
}

/// The category whose hidden form a rule has looked into.
type Inspection = Result<(), Symbol>;

struct Builder<'a> {
    forest: &'a mut Forest,
    compiled: &'a Compiled,
    inspected: &'a FxHashSet<Symbol>,
    store: &'a mut Store,
    /// The first node of the current group: the completions of one stretch and one rank.
    first_of_group: usize,
    /// The nodes that the current rule has not met in an earlier round of a cycle. It takes no later
    /// one, and at least one of these unless the round is the first. So nothing is derived twice.
    unmet: Range<usize>,
    bytes: usize,
}

/// A production part of the way through its daughters.
struct Attempt {
    completion: Completion,
    rule: Option<RuleId>,
    head: Value,
    children: SmallVec<[NodeId; 4]>,
    /// The term and the waiting goals of each child.
    terms: SmallVec<[Value; 8]>,
    goals: Vec<(Waiting, Value)>,
    hidden: SmallVec<[(Value, Symbol); 4]>,
}

impl Attempt {
    fn new(completion: Completion, rule: Option<RuleId>, head: Value) -> Attempt {
        Attempt {
            completion,
            rule,
            head,
            children: SmallVec::new(),
            terms: SmallVec::new(),
            goals: Vec::new(),
            hidden: SmallVec::new(),
        }
    }
}

impl Forest {
    /// The stretches of words that some category covers.
    pub fn phrases(&self, backbone: &Backbone) -> impl Iterator<Item = Range<usize>> {
        let is_category =
            |label: LabelId| matches!(backbone.labels[label.index()], Label::Category(_));
        self.by_start.iter().filter(move |((_, label), _)| is_category(*label)).flat_map(
            move |(&(start, _), all)| {
                all.iter()
                    .map(move |&it| start as usize..self.constituents[it as usize].end as usize)
            },
        )
    }

    pub fn build(
        &mut self,
        compiled: &Compiled,
        lattice: &Lattice,
        chart: &[Completion],
        store: &mut Store,
    ) {
        // What is packed decides the order of the forms, so each sentence finds this out for itself.
        let mut inspected = FxHashSet::default();
        let caveats = store.caveats.len();
        while let Err(category) = self.try_build(compiled, lattice, chart, &inspected, store) {
            inspected.insert(category);
            store.caveats.truncate(caveats);
        }
    }

    fn try_build(
        &mut self,
        compiled: &Compiled,
        lattice: &Lattice,
        chart: &[Completion],
        inspected: &FxHashSet<Symbol>,
        store: &mut Store,
    ) -> Inspection {
        self.nodes.clear();
        self.constituents.clear();
        self.by_start.clear();
        self.earliest_start.clear();
        (self.root, self.clash) = (None, None);
        let (backbone, length) = (&compiled.backbone, lattice.pieces.len() as u32);
        let group_of = |it: &Completion| (it.start, it.end, backbone.ranks[it.mother.index()]);
        let mut builder = Builder {
            forest: self,
            compiled,
            inspected,
            store,
            first_of_group: 0,
            unmet: 0..0,
            bytes: 0,
        };
        for group in chart.chunk_by(|one, other| group_of(one) == group_of(other)) {
            if group[0].mother != Backbone::TOP || group[0].end == length {
                builder.group(group, lattice)?;
            }
        }
        let top = self.by_start.get(&(0, Backbone::TOP)).and_then(|tops| tops.first());
        self.root = top.map(|&top| self.constituents[top as usize].first);
        Ok(())
    }
}

impl Builder<'_> {
    /// Makes the constituents of a group. Where its labels can be made from one another, that takes
    /// rounds until no constituent is new.
    fn group(&mut self, group: &[Completion], lattice: &Lattice) -> Inspection {
        let backbone = &self.compiled.backbone;
        let is_cyclic = backbone.is_cyclic[backbone.ranks[group[0].mother.index()]];
        self.first_of_group = self.forest.nodes.node_count();
        let mut rules = SmallVec::<[_; 8]>::new();
        for &completion in group {
            match completion.source {
                Source::Word(edge) => {
                    self.add_word(completion, lattice.edges[edge as usize].meaning)
                }
                Source::Production(id) => {
                    let production = &backbone.productions[id.index()];
                    rules.extend(production.variants.iter().map(|it| (completion, production, it)));
                }
            }
        }
        let mut met: SmallVec<[Option<usize>; 8]> = smallvec::smallvec![None; rules.len()];
        for _ in 0..MAX_CYCLE_ROUNDS {
            let known = self.forest.constituents.len();
            for (&(completion, production, variant), met) in rules.iter().zip(&mut met) {
                let count = self.forest.nodes.node_count();
                let earlier = met.replace(count);
                self.unmet = earlier.unwrap_or(0)..count;
                if earlier.is_none() || !self.unmet.is_empty() && !production.daughters.is_empty() {
                    self.apply(completion, production, variant)?;
                }
            }
            let has_grown = self.forest.constituents.len() > known;
            if !is_cyclic || !has_grown || self.store.heap.is_exhausted() {
                return Ok(());
            }
        }
        let last = self.forest.constituents.last();
        self.note_cycle(group[0].mother, last.and_then(|it| self.forest.nodes[it.first].rule));
        Ok(())
    }

    fn note_cycle(&mut self, label: LabelId, rule: Option<RuleId>) {
        let category = match (self.compiled.backbone.labels[label.index()], rule) {
            (Label::Category(symbol), _) => Predicate { symbol, is_phrase: true },
            (_, Some(rule)) => self.compiled.grammar.rules[rule].predicate,
            (_, None) => return,
        };
        let origin = rule.map(|rule| Origin { rule, item: usize::MAX });
        self.store.note(Cause::Regress(category), origin);
    }

    fn add_word(&mut self, completion: Completion, meaning: Meaning) {
        let mark = self.store.heap.mark();
        let (rule, head) = match meaning {
            Meaning::Literal => (None, Value::NIL),
            Meaning::Constant(word) => (None, self.store.terminal(word)),
            Meaning::Entry(rule) => {
                (Some(rule), self.store.heap.load(&self.compiled.grammar.rules[rule].terms).get(0))
            }
        };
        self.add(&Attempt::new(completion, rule, head), &[]);
        self.store.heap.undo(mark);
    }

    fn apply(
        &mut self,
        completion: Completion,
        production: &Production,
        variant: &Variant,
    ) -> Inspection {
        let mark = self.store.heap.mark();
        let roots = self.store.heap.load(&variant.terms);
        let mut attempt = Attempt::new(completion, variant.rule, roots.get(0));
        let goals = (1 + production.daughters.len()..).map(|root| roots.get(root));
        attempt.goals.extend(variant.goals.iter().copied().zip(goals));
        let result = self.join(&mut attempt, production, roots, completion.start);
        self.store.heap.undo(mark);
        result
    }

    /// Tries each constituent from a position as the next daughter.
    fn join(
        &mut self,
        attempt: &mut Attempt,
        production: &Production,
        roots: Roots,
        position: u32,
    ) -> Inspection {
        let (index, end) = (attempt.children.len(), attempt.completion.end);
        let Some(daughter) = production.daughters.get(index) else { return self.solve(attempt) };
        let is_literal =
            matches!(self.compiled.backbone.labels[daughter.label.index()], Label::Word(_));
        let earliest_end = match &production.daughters[index + 1..] {
            [] => end,
            [last] => {
                self.forest.earliest_start.get(&(end, last.label)).copied().unwrap_or(u32::MAX)
            }
            _ => position,
        };
        let found =
            self.forest.by_start.get(&(position, daughter.label)).map_or(&[][..], |found| found);
        let get = |&child: &u32| &self.forest.constituents[child as usize];
        let has_unmet = attempt.children.iter().any(|it| self.unmet.contains(&it.index()));
        let is_last = index + 1 == production.daughters.len();
        let allowed = if is_last && !has_unmet { self.unmet.start } else { 0 }..self.unmet.end;
        let fitting = found[found.partition_point(|it| get(it).end < earliest_end)..].iter();
        let fitting = fitting.filter(|it| allowed.contains(&get(it).first.index()));
        for child in fitting.copied().collect::<SmallVec<[u32; 8]>>() {
            let constituent = &self.forest.constituents[child as usize];
            let own = roots.get(1 + index);
            let is_hopeless =
                !daughter.is_call && clashes(&self.store.heap, own, &constituent.terms);
            if is_hopeless && !self.is_longest_clash(attempt.completion) {
                self.store.heap.spend(1);
                continue;
            }
            let store = &mut *self.store;
            let mark = store.heap.mark();
            let synthesised = store.heap.load(&constituent.terms);
            let next = constituent.end;
            if store.heap.spend(1)
                && (is_literal || unify_daughter(store, own, synthesised.get(0), daughter.is_call))
            {
                let lengths = (attempt.goals.len(), attempt.hidden.len());
                let goals = store.heap.list_items(synthesised.get(1)).0;
                attempt.goals.extend(constituent.waiting.iter().copied().zip(goals));
                let variables = (2..).map(|root| synthesised.get(root));
                attempt.hidden.extend(variables.zip(constituent.hidden.iter().copied()));
                attempt.children.push(constituent.first);
                attempt.terms.extend([synthesised.get(0), synthesised.get(1)]);
                stacker::maybe_grow(64 << 10, 1 << 20, || {
                    self.join(attempt, production, roots, next)
                })?;
                attempt.children.pop();
                attempt.terms.truncate(2 * index);
                attempt.goals.truncate(lengths.0);
                attempt.hidden.truncate(lengths.1);
            } else if self.is_longest_clash(attempt.completion) {
                let heap = &mut self.store.heap;
                heap.undo(mark);
                let synthesised = heap.load(&self.forest.constituents[child as usize].terms).get(0);
                let daughter = Some((position, next, heap.pack(&[own, synthesised])));
                self.forest.clash =
                    Some(Clash { completion: attempt.completion, rule: attempt.rule, daughter });
            }
            self.store.heap.undo(mark);
        }
        Ok(())
    }

    fn is_longest_clash(&self, completion: Completion) -> bool {
        let length = |it: Completion| it.end - it.start;
        self.forest.clash.as_ref().is_none_or(|known| length(known.completion) < length(completion))
    }

    fn solve(&mut self, attempt: &Attempt) -> Inspection {
        let heap = &self.store.heap;
        for (index, &(variable, owner)) in attempt.hidden.iter().enumerate() {
            let variable = heap.resolve(variable);
            let is_compared =
                attempt.hidden[..index].iter().any(|&(other, _)| heap.resolve(other) == variable);
            if !variable.is_var()
                || is_compared
                || attempt.goals.iter().any(|&(_, goal)| heap.contains(goal, variable))
            {
                return Err(owner);
            }
        }
        if attempt.goals.is_empty() {
            self.add(attempt, &[]);
            return Ok(());
        }
        let (grammar, mark, mut is_solved) = (&*self.compiled.grammar, heap.mark(), false);
        let open =
            Vec::from_iter((attempt.completion.mother != Backbone::TOP).then_some(attempt.head));
        let mut search = Search::new(grammar, &grammar.rules, attempt.goals.iter().copied());
        let whole = self.store.heap.restrict_to_run(SLOWNESS_OF_SOLVER);
        while search.next(&mut Solver {
            open: open[..].into(),
            repeats: SOLVER_REPEATS,
            ..Solver::new(&mut *self.store)
        }) {
            let left = search.agenda().map(|task| search.task(task));
            let left: Vec<_> = left
                .map(|task| (Waiting { kind: task.kind, origin: task.origin }, task.term))
                .collect();
            let solved = self.store.heap.mark();
            self.add(attempt, &left);
            self.store.heap.undo(solved);
            is_solved = true;
        }
        self.store.heap.undo(mark);
        self.store.heap.end_run(whole);
        if !is_solved && self.is_longest_clash(attempt.completion) {
            self.forest.clash =
                Some(Clash { completion: attempt.completion, rule: attempt.rule, daughter: None });
        }
        Ok(())
    }

    /// The head as its mother sees it, and the hidden variables in it.
    fn hide_form(&mut self, attempt: &Attempt) -> (Value, SmallVec<[(Value, Symbol); 2]>) {
        let grammar = &self.compiled.grammar;
        let heap = &mut self.store.heap;
        let mut hidden = SmallVec::<[(Value, Symbol); 2]>::new();
        let mut hide = |heap: &mut Heap, head: Value, symbol: Symbol| {
            let paths = grammar.analysis.form_paths(Predicate { symbol, is_phrase: true });
            let form = form_places(heap, head, paths).next();
            let Some((path, Reached::Term(form))) = form else { return head };
            if !form.is_open_compound() || self.inspected.contains(&symbol) {
                return head;
            }
            let variable = heap.variable();
            hidden.push((variable, symbol));
            heap.replace_at(head, path, variable)
        };
        let whole = heap.resolve(attempt.head);
        let shown = match self.compiled.backbone.labels[attempt.completion.mother.index()] {
            Label::Top => Value::NIL,
            Label::Category(symbol) => hide(heap, whole, symbol),
            Label::Prefix(rule, _) => {
                let (head, rest) = (heap.arg(whole, 0), heap.arg(whole, 1));
                let head = hide(heap, head, grammar.rules[rule].predicate.symbol);
                heap.compound(Symbol::MINUS, &[head, rest])
            }
            _ => whole,
        };
        for variable in heap.variables(shown).filter(|_| !attempt.hidden.is_empty()) {
            let owner = attempt.hidden.iter().find(|&&(other, _)| heap.resolve(other) == variable);
            let is_new = hidden.iter().all(|&(known, _): &(Value, Symbol)| known != variable);
            hidden.extend(owner.filter(|_| is_new).map(|&(_, owner)| (variable, owner)));
        }
        (shown, hidden)
    }

    /// Adds a node, and packs it into the constituent that looks the same to a mother, if there is one.
    fn add(&mut self, attempt: &Attempt, left: &[(Waiting, Value)]) {
        let (shown, hidden) = self.hide_form(attempt);
        let Completion { start, end, mother: label, .. } = attempt.completion;
        let heap = &mut self.store.heap;
        let goals = heap.list(&Vec::from_iter(left.iter().map(|&(_, goal)| goal)), Value::NIL);
        let roots = [shown, goals].into_iter().chain(hidden.iter().map(|it| it.0));
        let terms = heap.pack(&SmallVec::<[Value; 4]>::from_iter(roots));
        let roots = [attempt.head, goals].into_iter().chain(attempt.terms.iter().copied());
        let whole = heap.pack(&SmallVec::<[Value; 12]>::from_iter(roots));
        let hidden = hidden.iter().map(|it| it.1).collect();
        self.bytes += whole.bytes();
        self.store.check_memory(self.bytes + self.forest.nodes.bytes(), None);

        let Forest { nodes, constituents, by_start, earliest_start, .. } = &mut *self.forest;
        let fellows = by_start.entry((start, label)).or_default();
        let of_group = fellows.iter().rev().map(|&it| it as usize);
        let mut of_group =
            of_group.take_while(|&it| constituents[it].first.index() >= self.first_of_group);
        self.store.heap.spend(32 + of_group.clone().count() as u64 / 4);
        let same = of_group
            .find(|&it| constituents[it].terms == terms && constituents[it].hidden == hidden);
        let is_own_part = |it: usize| {
            is_among_parts(nodes, constituents[it].first, &attempt.children, self.first_of_group)
        };
        if same.is_some_and(is_own_part) {
            return self.note_cycle(label, attempt.rule);
        }
        let node = nodes.add(Derivation { terms: whole, rule: attempt.rule }, &attempt.children);
        if let Some(same) = same {
            return nodes.pack(std::mem::replace(&mut constituents[same].last, node), node);
        }
        self.bytes += size_of::<Constituent>() + size_of_val(terms.cells());
        earliest_start.insert((end, label), start);
        fellows.push(constituents.len() as u32);
        let waiting = left.iter().map(|&(goal, _)| goal).collect();
        constituents.push(Constituent { end, terms, waiting, hidden, first: node, last: node });
    }
}

/// Whether a constituent of the current group is one of some children, or a part of one.
fn is_among_parts(
    nodes: &forest::Forest<Derivation>,
    constituent: NodeId,
    children: &[NodeId],
    first_of_group: usize,
) -> bool {
    let mut pending = SmallVec::<[NodeId; 8]>::from_slice(children);
    let mut seen = FxHashSet::default();
    while let Some(child) = pending.pop() {
        if child.index() >= first_of_group && seen.insert(child) {
            pending.extend(nodes.alternatives(child).flat_map(|node| nodes.daughters(node)));
        }
    }
    seen.contains(&constituent)
}

/// Whether a daughter and a constituent have different functors in some argument. Most pairs do, and
/// this finds it out without copying the constituent to the heap.
fn clashes(heap: &Heap, daughter: Value, constituent: &Packed) -> bool {
    let mut pairs = constituent.args(constituent.root(0)).zip(heap.args(heap.resolve(daughter)));
    pairs.any(|(found, wanted)| {
        found.symbol().zip(heap.resolve(wanted).symbol()).is_some_and(|(one, other)| one != other)
    })
}

/// For `call(G, A, B)`, the phrase's last arguments are `A` and `B`, and the rest of it is `G`.
fn unify_daughter(store: &mut Store, own: Value, phrase: Value, is_call: bool) -> bool {
    let heap = &mut store.heap;
    if !is_call {
        return heap.unify(own, phrase);
    }
    let (own, phrase) = (heap.resolve(own), heap.resolve(phrase));
    let (Some(name), Some(kept)) = (phrase.symbol(), (phrase.arity() + 1).checked_sub(own.arity()))
    else {
        return false;
    };
    let args: Vec<Value> = heap.args(phrase).collect();
    let closure = heap.compound(store.symbols.with_arity(name, kept as u16), &args[..kept]);
    std::iter::once(closure)
        .chain(args[kept..].iter().copied())
        .enumerate()
        .all(|(index, arg)| heap.unify(heap.arg(own, index), arg))
}
