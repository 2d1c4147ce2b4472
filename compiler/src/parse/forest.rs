//! Unifies the constituents of the backbone, bottom-up, into a packed forest.
//!
//! Every parse has its own form, so nothing would pack if forms counted. A constituent therefore
//! shows its mother a *hidden* variable in place of its form. That loses nothing unless a rule
//! looks into the form; if one does, the category is marked, and the forest is built again.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::Compiled;
use super::backbone::{Backbone, Label, LabelId, Production};
use super::recognise::{Completion, Source};
use super::words::{Lattice, Meaning};
use crate::caveat::Cause;
use crate::grammar::Origin;
use crate::grammar::{Predicate, RuleId, form_places};
use crate::search::{Search, Solver, Store, Waiting};
use dcgen_prolog::term::{Packed, Reached, Roots, Symbol, Terms, Value};

/// How often the labels of a cycle are made from one another on one stretch of words.
const MAX_ROUNDS: usize = 8;
/// A step of the solver on a goal that grows takes as long as so many of the machine.
const SLOWNESS_OF_SOLVER: u64 = 32;

/// A label on a stretch of words, with its features.
#[derive(Clone)]
pub(super) struct Constituent {
    end: u32,
    /// The roots are its term, the list of the goals that it leaves to its mother, and its hidden
    /// variables.
    terms: Packed,
    waiting: Vec<Waiting>,
    /// The category whose form each hidden variable is.
    hidden: SmallVec<[Symbol; 2]>,
    pub derivations: SmallVec<[Derivation; 1]>,
}

#[derive(Clone, PartialEq)]
pub(super) struct Derivation {
    /// The roots are the term and the waiting goals of the mother, forms and all, and then the same
    /// two of each child.
    pub terms: Packed,
    pub children: SmallVec<[u32; 4]>,
    pub rule: Option<RuleId>,
}

#[derive(Clone, Default)]
pub(super) struct Forest {
    pub constituents: Vec<Constituent>,
    /// The constituents by their start and their label, shortest first.
    by_start: FxHashMap<(u32, LabelId), SmallVec<[u32; 4]>>,
    /// The start of the longest constituent with an end and a label.
    earliest_start: FxHashMap<(u32, LabelId), u32>,
    pub root: Option<u32>,
    /// The longest constituent that failed although its daughters were there.
    pub clash: Option<Clash>,
}

#[derive(Clone)]
pub(super) struct Clash {
    pub completion: Completion,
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
    /// The first constituent of the current stretch and rank.
    first_of_group: u32,
    is_cyclic: bool,
    has_grown: bool,
    bytes: usize,
}

/// A production part of the way through its daughters.
struct Attempt {
    completion: Completion,
    rule: Option<RuleId>,
    head: Value,
    children: SmallVec<[u32; 4]>,
    /// The term and the waiting goals of each child.
    terms: SmallVec<[Value; 8]>,
    goals: Vec<(Waiting, Value)>,
    hidden: SmallVec<[(Value, Symbol); 4]>,
}

impl Forest {
    /// The stretches of words that some category covers.
    pub fn phrases(&self, backbone: &Backbone) -> impl Iterator<Item = std::ops::Range<usize>> {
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
        inspected: &FxHashSet<Symbol>,
        store: &mut Store,
    ) -> Inspection {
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
            is_cyclic: false,
            has_grown: false,
            bytes: 0,
        };
        for group in chart.chunk_by(|one, other| group_of(one) == group_of(other)) {
            if group[0].mother != Backbone::TOP || group[0].end == length {
                builder.group(group, lattice)?;
            }
        }
        self.root = self.by_start.get(&(0, Backbone::TOP)).and_then(|tops| tops.first().copied());
        Ok(())
    }
}

impl Builder<'_> {
    fn group(&mut self, group: &[Completion], lattice: &Lattice) -> Inspection {
        let backbone = &self.compiled.backbone;
        self.first_of_group = self.forest.constituents.len() as u32;
        self.is_cyclic = backbone.is_cyclic[backbone.ranks[group[0].mother.index()]];
        for round in 1.. {
            self.has_grown = false;
            for &completion in group {
                let mark = self.store.heap.mark();
                let result = self.complete(completion, lattice);
                self.store.heap.undo(mark);
                result?;
            }
            if !self.is_cyclic || !self.has_grown || self.store.heap.is_exhausted() {
                break;
            } else if round == MAX_ROUNDS {
                let rule =
                    self.forest.constituents.last().and_then(|last| last.derivations[0].rule);
                self.note_cycle(group[0].mother, rule);
                break;
            }
        }
        Ok(())
    }

    fn note_cycle(&mut self, label: LabelId, rule: Option<RuleId>) {
        if let Label::Category(symbol) = self.compiled.backbone.labels[label.index()] {
            let origin = rule.map(|rule| Origin { rule, item: usize::MAX });
            self.store.note(Cause::Regress(Predicate { symbol, is_phrase: true }), origin);
        }
    }

    fn complete(&mut self, completion: Completion, lattice: &Lattice) -> Inspection {
        let (children, terms, goals, hidden) = Default::default();
        let mut attempt =
            Attempt { completion, rule: None, head: Value::NIL, children, terms, goals, hidden };
        let production = match completion.source {
            Source::Production(id) => &self.compiled.backbone.productions[id.index()],
            Source::Word(edge) => {
                match lattice.edges[edge as usize].meaning {
                    Meaning::Literal => {}
                    Meaning::Constant(word) => attempt.head = Value::constant(word),
                    Meaning::Entry(rule) => {
                        (attempt.rule, attempt.head) = (
                            Some(rule),
                            self.store.heap.load(&self.compiled.grammar.rules[rule].terms).get(0),
                        );
                    }
                }
                self.add(&attempt, &[]);
                return Ok(());
            }
        };
        let roots = self.store.heap.load(&production.terms);
        (attempt.rule, attempt.head) = (production.rule, roots.get(0));
        let first_goal = 1 + production.daughters.len();
        attempt.goals.extend(
            production
                .goals
                .iter()
                .enumerate()
                .map(|(index, &goal)| (goal, roots.get(first_goal + index))),
        );
        self.join(&mut attempt, production, roots, completion.start)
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
        let end_of = |&child: &u32| self.forest.constituents[child as usize].end;
        let fitting =
            found[found.partition_point(|child| end_of(child) < earliest_end)..].iter().copied();
        for child in fitting.collect::<SmallVec<[u32; 8]>>() {
            let (constituent, store) =
                (&self.forest.constituents[child as usize], &mut *self.store);
            let (mark, synthesised, next) =
                (store.heap.mark(), store.heap.load(&constituent.terms), constituent.end);
            let own = roots.get(1 + index);
            if store.heap.spend(1)
                && (is_literal || unify_daughter(store, own, synthesised.get(0), daughter.is_call))
            {
                let lengths = (attempt.goals.len(), attempt.hidden.len());
                attempt.goals.extend(
                    constituent
                        .waiting
                        .iter()
                        .copied()
                        .zip(store.heap.list_items(synthesised.get(1)).0),
                );
                attempt.hidden.extend(
                    constituent
                        .hidden
                        .iter()
                        .enumerate()
                        .map(|(index, &owner)| (synthesised.get(2 + index), owner)),
                );
                attempt.children.push(child);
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
                self.forest.clash = Some(Clash { completion: attempt.completion, daughter });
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
            repeats: 4,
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
            self.forest.clash = Some(Clash { completion: attempt.completion, daughter: None });
        }
        Ok(())
    }

    /// The head as its mother sees it, and the hidden variables in it.
    fn hide_form(&mut self, attempt: &Attempt) -> (Value, SmallVec<[(Value, Symbol); 2]>) {
        let (heap, mut hidden) = (&mut self.store.heap, SmallVec::<[(Value, Symbol); 2]>::new());
        let mut shown = heap.resolve(attempt.head);
        match self.compiled.backbone.labels[attempt.completion.mother.index()] {
            Label::Top => shown = Value::NIL,
            Label::Category(symbol) if !self.inspected.contains(&symbol) => {
                let paths = self
                    .compiled
                    .grammar
                    .analysis
                    .form_paths(Predicate { symbol, is_phrase: true });
                let form = form_places(heap, shown, paths).next();
                if let Some((path, Reached::Term(form))) = form
                    && form.is_open_compound()
                {
                    hidden.push((heap.variable(), symbol));
                    shown = heap.replace_at(shown, path, hidden[0].0);
                }
            }
            _ => {}
        }
        for variable in heap.variables(shown).filter(|_| !attempt.hidden.is_empty()) {
            let owner = attempt.hidden.iter().find(|&&(other, _)| heap.resolve(other) == variable);
            let is_new = hidden.iter().all(|&(known, _): &(Value, Symbol)| known != variable);
            hidden.extend(owner.filter(|_| is_new).map(|&(_, owner)| (variable, owner)));
        }
        (shown, hidden)
    }

    fn add(&mut self, attempt: &Attempt, left: &[(Waiting, Value)]) {
        let (shown, hidden) = self.hide_form(attempt);
        let (heap, Completion { start, end, mother: label, .. }) =
            (&mut self.store.heap, attempt.completion);
        let goals = heap.list(&left.iter().map(|&(_, goal)| goal).collect::<Vec<_>>(), Value::NIL);
        let terms = heap.pack(
            &[shown, goals]
                .into_iter()
                .chain(hidden.iter().map(|it| it.0))
                .collect::<SmallVec<[Value; 4]>>(),
        );
        let whole = heap.pack(
            &[attempt.head, goals]
                .into_iter()
                .chain(attempt.terms.iter().copied())
                .collect::<SmallVec<[Value; 12]>>(),
        );
        let derivation =
            Derivation { terms: whole, children: attempt.children.clone(), rule: attempt.rule };
        let hidden = hidden.iter().map(|it| it.1).collect();
        self.bytes += size_of::<Derivation>() + size_of_val(derivation.terms.cells());
        self.store.check_memory(self.bytes, None);

        let (forest, heap) = (&mut *self.forest, &mut self.store.heap);
        let fellows = forest.by_start.entry((start, label)).or_default();
        let of_group = fellows.iter().rev().take_while(|&&id| id >= self.first_of_group);
        heap.spend(32 + of_group.clone().count() as u64 / 4);
        let is_same = |it: &Constituent| it.terms == terms && it.hidden == hidden;
        let Some(&same) = of_group.clone().find(|&&id| is_same(&forest.constituents[id as usize]))
        else {
            self.bytes += size_of::<Constituent>() + size_of_val(terms.cells());
            forest.earliest_start.insert((end, label), start);
            fellows.push(forest.constituents.len() as u32);
            let waiting = left.iter().map(|&(goal, _)| goal).collect();
            forest.constituents.push(Constituent {
                end,
                terms,
                waiting,
                hidden,
                derivations: smallvec::smallvec![derivation],
            });
            self.has_grown = true;
            return;
        };
        // Each round of a cycle finds the derivations of the round before again.
        let is_known =
            self.is_cyclic && forest.constituents[same as usize].derivations.contains(&derivation);
        if self.is_cyclic && self.leads_to(&derivation, same) {
            self.note_cycle(label, attempt.rule);
        } else if !is_known {
            self.forest.constituents[same as usize].derivations.push(derivation);
        }
    }

    /// Whether a derivation has a constituent of the current group among its parts.
    fn leads_to(&self, derivation: &Derivation, constituent: u32) -> bool {
        let (mut pending, mut seen) = (derivation.children.to_vec(), FxHashSet::default());
        while let Some(child) = pending.pop() {
            if child >= self.first_of_group && seen.insert(child) {
                pending.extend(
                    self.forest.constituents[child as usize]
                        .derivations
                        .iter()
                        .flat_map(|it| &it.children),
                );
            }
        }
        seen.contains(&constituent)
    }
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
