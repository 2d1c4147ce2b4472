//! Pairs of a form and a sentence.
//!
//! The [`Sampler`] runs the rules from the top, and soon has some small pairs. The [`Inquirer`] finds
//! all pairs that fit a pattern, and next words, by deduction. `random` draws pairs by chance.

mod costs;
mod forms;
mod listing;
mod next_words;
mod questions;
pub(crate) mod random;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

pub use questions::{Drawing, Inquirer, Question};

use costs::Costs;

use crate::budget;
use crate::caveat::Caveat;
use crate::grammar::{Entry, Grammar, ItemKind, RuleId};
use crate::search::{Event, Pick, Role, Search, Selector, Solver, Store, TaskId, Waiting};
use dcgen_prolog::common::limits::Cancel;
use dcgen_prolog::term::{Heap, Symbol, Terms, Value};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Sample {
    pub form: String,
    pub sentence: String,
    /// The terminals as a Prolog list, if the sampler found them and the grammar is not pure.
    pub(crate) words: String,
}

impl Sample {
    fn new(grammar: &Grammar, store: &mut Store, form: String, words: &[Symbol]) -> Sample {
        Sample { form, sentence: store.sentence(grammar, words), words: String::new() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// By the number of rules.
    Smallest,
    /// The same with one word of each class, which shows the structures.
    SmallestStructures,
}

#[derive(Clone, Copy, Debug)]
pub struct Request {
    pub order: Order,
    pub count: usize,
    /// Only derivations that use this rule.
    pub through: Option<RuleId>,
    pub steps: u64,
}

pub struct Sampler<'g> {
    grammar: &'g Grammar,
    store: Store,
    costs: Costs,
}

impl<'g> Sampler<'g> {
    pub fn new(grammar: &'g Grammar, cancel: Cancel) -> Self {
        let mut store = Store::new(grammar);
        store.cancel = cancel;
        Sampler { grammar, store, costs: Costs::new(grammar) }
    }

    /// The smallest sample that uses a rule, if a short search finds one.
    pub fn smallest_through(&mut self, rule: RuleId) -> Option<Sample> {
        self.sample(Request {
            order: Order::SmallestStructures,
            count: 1,
            through: Some(rule),
            steps: budget::STEPS_OF_LONG_TRIAL,
        })
        .pop()
    }

    /// What the last request has cost.
    pub fn steps(&self) -> u64 {
        self.store.heap.steps()
    }

    /// Why the last request may have missed samples.
    pub fn caveats(&self) -> &[Caveat] {
        &self.store.caveats
    }

    /// Distinct samples, as many as asked for unless the grammar or the steps run out.
    pub fn sample(&mut self, request: Request) -> Vec<Sample> {
        self.store.caveats.clear();
        self.store.heap.reset(request.steps);
        let target = request.through.map(|rule| self.grammar.outline_rule(rule));
        self.costs.aim_at(target);
        let start = self.grammar.starts.first().map(|start| start.predicate);
        let Some(fewest) = start.and_then(|start| self.costs.least(&[start], target.is_some()))
        else {
            return Vec::new();
        };
        let mut found = Found::default();
        for rules in fewest.. {
            let has_larger = self.search(&request, rules, &mut found);
            if !has_larger || found.len() >= request.count || self.store.heap.is_exhausted() {
                break;
            }
        }
        found.into_iter().take(request.count).collect()
    }

    /// Adds the samples with this many rules. Tells whether more rules would allow more.
    fn search(&mut self, request: &Request, rules: usize, found: &mut Found) -> bool {
        let grammar = self.grammar;
        let mark = self.store.heap.mark();
        let roots = self.store.heap.load(&grammar.starts[0].terms);
        let goal = (Waiting { kind: ItemKind::Phrase, origin: None }, roots.get(0));
        let mut search = Search::new(grammar, &grammar.outline.rules, [goal]);
        let mut selector = Bounded {
            solver: Solver { repeats: 2, ..Solver::new(&mut self.store) },
            costs: &self.costs,
            entry: request.through.and_then(|rule| grammar.entry(rule)),
            order: request.order,
            rules,
            was_bounded: false,
        };
        while found.len() < request.count && search.next(&mut selector) {
            found.extend(read_samples(&search, selector.solver.host, roots.get(1), request.count));
        }
        let was_bounded = selector.was_bounded;
        self.store.heap.undo(mark);
        was_bounded
    }
}

type Found = IndexSet<Sample, FxBuildHasher>;

/// The tasks at the ends of a search's tree, from left to right.
fn leaves(search: &Search<'_>) -> Vec<TaskId> {
    let mut leaves = Vec::new();
    search.walk(TaskId(0), |event| {
        if let Event::Leaf(leaf) = event {
            leaves.push(leaf);
        }
    });
    leaves
}

fn read_samples(search: &Search<'_>, store: &mut Store, form: Value, most: usize) -> Vec<Sample> {
    let grammar = search.grammar;
    let terms = leaves(search).into_iter().map(|id| search.task(id)).flat_map(|leaf| {
        let entry = store.heap.resolve(leaf.term).symbol().and_then(|it| it.as_entry());
        let own =
            entry.map(|it| Vec::from_iter(grammar.rules[RuleId::new(it)].items().map(|it| it.1)));
        own.unwrap_or_else(|| vec![leaf.term]).into_iter().map(|term| (term, leaf.origin))
    });
    let words =
        Vec::from_iter(terms).into_iter().map(|(term, origin)| store.word(grammar, term, origin));
    let Some(mut words) = words.collect::<Option<Vec<_>>>() else { return Vec::new() };
    let mut forms = vec![store.write_form(grammar, form)];
    let mut list = String::new();
    if !grammar.meaning().is_pure {
        let Some(kept) = store.without_pushback(&words) else { return Vec::new() };
        words = kept;
        let terminals = Vec::from_iter(words.iter().map(|&word| store.terminal(word)));
        let terminals = store.heap.list(&terminals, Value::NIL);
        list = store.write(grammar, terminals);
        if grammar.is_printer() {
            forms.retain(|_| store.prints(grammar, form, |own| own == words));
        } else {
            forms = store.forms_of(grammar, &words, most, None);
        }
    }
    let sentence = store.sentence(grammar, &words);
    store.heap.spend(sentence.len() as u64 / 4);
    forms
        .into_iter()
        .map(|form| Sample { form, sentence: sentence.clone(), words: list.clone() })
        .collect()
}

/// A few values for a variable that nothing but a test of its type says anything about.
fn witnesses(search: &Search<'_>, store: &mut Store) -> Option<Pick> {
    let Store { heap, symbols, .. } = store;
    let goals: Vec<Value> =
        search.agenda().map(|task| heap.resolve(search.task(task).term)).collect();
    goals.iter().filter(|goal| goal.arity() == 1 && heap.arg(**goal, 0).is_var()).find_map(
        |&goal| {
            let values = match symbols.text(goal.symbol()?) {
                "number" | "integer" => [1, 2, 3].map(|it| symbols.integer(it)),
                "float" => [0.5, 1.5, 2.5].map(|it| symbols.float(it)),
                "atom" | "atomic" => ["a", "b", "c"].map(|it| symbols.atom(it)),
                _ => return None,
            };
            Some(Pick::Cases {
                variable: heap.arg(goal, 0),
                values: values.map(Value::constant).into(),
            })
        },
    )
}

fn has_all_words(search: &Search<'_>, heap: &Heap) -> bool {
    let mut leaves = leaves(search).into_iter().map(|id| search.task(id));
    leaves.all(|leaf| leaf.kind == ItemKind::Word && heap.is_ground(leaf.term))
}

/// Expands phrases from left to right while the derivation can still end within the bound.
struct Bounded<'a> {
    solver: Solver<'a>,
    costs: &'a Costs,
    /// The entry that the last word of its class has to be.
    entry: Option<Entry>,
    order: Order,
    rules: usize,
    was_bounded: bool,
}

impl Selector for Bounded<'_> {
    fn store(&mut self) -> &mut Store {
        self.solver.host
    }

    fn pick(&mut self, search: &mut Search<'_>) -> Pick {
        let heap = &mut self.solver.host.heap;
        let mut used = 0;
        let mut has_target = self.costs.target.is_none();
        for (task, rule, _) in search.expansions() {
            used += usize::from(search.task(task).kind == ItemKind::Phrase);
            has_target |= Some(rule) == self.costs.target;
        }
        heap.spend((used / 4).max(search.size() / 6) as u64);
        let roles: Vec<_> = search.agenda().map(|task| (task, search.role(heap, task))).collect();
        let roles = roles.iter().copied();
        let defined = roles.clone().filter_map(|(task, role)| match role {
            Role::Defined(predicate) => Some((task, predicate)),
            _ => None,
        });
        let is_open =
            roles.clone().any(|(_, role)| matches!(role, Role::Other | Role::Disjunction));
        let predicates: Vec<_> = defined.clone().map(|(_, predicate)| predicate).collect();
        let needs_target = !has_target && !is_open;
        match self.costs.least(&predicates, needs_target) {
            Some(least) if used + least <= self.rules => {}
            least => {
                self.was_bounded |= least.is_some();
                return Pick::Fail;
            }
        }
        if let Some((task, predicate)) = defined.clone().find(|(_, predicate)| predicate.is_phrase)
        {
            let rules = search.rules.candidates(predicate, heap, search.task(task).term).to_vec();
            return Pick::Rules { task, rules };
        }
        if used < self.rules && !is_open {
            return Pick::Fail;
        }
        // Prolog finds the form from the words, so the goals that compute it need not be solved here.
        let is_parser = !search.grammar.meaning().is_pure && !search.grammar.is_printer();
        if is_parser && has_all_words(search, heap) {
            return Pick::Done;
        }
        let lookups: Vec<_> = roles.filter(|(_, role)| matches!(role, Role::Lookup(_))).collect();
        match lookups.first() {
            Some(&(task, Role::Lookup(class)))
                if heap.arg(heap.resolve(search.task(task).term), 0).is_var() =>
            {
                let entries = search.grammar.lexicon.of_class(class);
                let alike = lookups.iter().filter(|(_, role)| *role == Role::Lookup(class)).count();
                let entry = match self.entry {
                    Some(entry) if entry.class == class && alike == 1 => entry,
                    // Different words in one sentence are easier to read.
                    _ if self.order == Order::SmallestStructures
                        && search.agenda().count() == lookups.len() =>
                    {
                        entries[(alike - 1) % entries.len()]
                    }
                    _ => return Pick::Expand { task, weight: 1 },
                };
                Pick::Entry { task, entry }
            }
            _ => match self.solver.pick(search) {
                Pick::Force(task) if !search.enumerates(self.solver.host, task) => {
                    witnesses(search, self.solver.host).unwrap_or(Pick::Force(task))
                }
                pick => pick,
            },
        }
    }
}
