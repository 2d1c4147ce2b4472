//! Runs goals on the clauses that have been loaded so far, and enters what they change in the listing.
//!
//! The machine compiles a predicate once. So it is kept from one goal to the next, until the text
//! adds to a predicate that it has read, or a goal's changes have to be undone.

use std::sync::Arc;

use dcgen_syntax::{
    Clause, Dialect, DoubleQuotes, Shape, Sink, Term, Tree, TreeBuilder, changes_program,
    write_term,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::listing::{Listing, Part, address, owned};
use super::terms::{directive, items, predicate};
use crate::machine::Update;
use crate::term::{Heap, Kind, Packed, Symbols, TermSink, Value, Writer};
use crate::{Database, Env, Halt, Indicator, Machine, ProblemKind, SourceClause};

const STEPS_FOR_GOAL: u64 = 10_000_000;
const STEPS_FOR_PROGRAM: u64 = 50_000_000;
/// What keeping one cell of a term costs, so that the steps bound the memory too.
const STEPS_FOR_CELL: u64 = 4;
/// The most arguments that a call adds to a closure.
const MAX_EXTRA_ARGUMENTS: usize = 9;

/// A call of a predicate of `library/loading.pl`: some ground terms, a list of terms, and a result.
pub(super) struct Query<'a> {
    pub name: &'a str,
    pub given: &'a [Tree],
    pub terms: &'a [Term<'a>],
    /// The clause that the terms are from, at which all that is made will point.
    pub source: &'a SourceClause,
}

#[derive(Default)]
pub(super) struct Run {
    pub has_succeeded: bool,
    /// The list that is the result, unless it is that of the terms.
    pub clauses: Option<Vec<SourceClause>>,
    /// Whether it changed anything, even if that was undone.
    pub has_changed: bool,
    pub trouble: Option<Trouble>,
}

pub(super) struct Trouble {
    /// It fits "this directive …".
    pub reason: String,
    /// Whether SWI-Prolog might have gone on, so that the changes are incomplete.
    pub is_undone: bool,
}

#[derive(Default)]
pub(super) struct Runner {
    pub has_added_clauses: bool,
    /// The predicates that are declared `discontiguous` or `multifile`, and so exist.
    pub announced: FxHashSet<Indicator>,
    machine: Option<Machine>,
    /// It lacks what the machine has asserted.
    database: Option<Database>,
    is_database_behind: bool,
    /// How many parts of the listing the two have between them.
    parts: usize,
    heap: Heap,
    symbols: Symbols,
    steps: u64,
    /// The addresses of clauses, by the machine's numbers.
    asserted: FxHashMap<u32, usize>,
    /// The predicates that are dynamic only because a goal changed them, and their clauses.
    undeclared: FxHashMap<Indicator, Vec<usize>>,
    /// Grammar rules, by their translations in print.
    rules: FxHashMap<String, Tree>,
    has_changing_rules: Option<bool>,
}

impl Runner {
    /// Drops the machine, for a change that it would not see.
    pub fn forget(&mut self) {
        self.steps += self.machine.take().map_or(0, |machine| machine.code_size() as u64);
        self.asserted.clear();
        if std::mem::take(&mut self.is_database_behind) {
            self.database = None;
        }
    }

    pub fn declare(&mut self, predicate: &Indicator) {
        self.undeclared.remove(predicate);
    }

    /// A clause in the text replaces those that were asserted with no declaration.
    pub fn define(&mut self, source: &SourceClause, listing: &mut Listing) {
        if !self.undeclared.is_empty()
            && let Some((name, arity)) = source.clause.term().and_then(predicate)
            && let Some((key, clauses)) = self.undeclared.remove_entry(&(name.to_owned(), arity))
        {
            listing.erased.extend(clauses);
            listing.dynamic.remove(&key);
            self.is_database_behind = true;
            self.forget();
        }
    }

    /// Brings the database up to date, and gives it away until the caller puts it back.
    fn take_database(&mut self, listing: &Listing) -> Database {
        let is_missed = |machine: &Machine| {
            let new = listing.clauses_from(self.parts).filter_map(|it| predicate(it.2.term()?));
            new.filter_map(|(name, arity)| self.symbols.find(Kind::Name, name, arity as u16))
                .any(|symbol| machine.has_read(symbol))
        };
        if self.machine.as_ref().is_some_and(is_missed) {
            self.forget();
        }
        let first = std::mem::replace(&mut self.parts, listing.parts.len());
        let Some(mut database) = self.database.take() else {
            let mut database = listing.database();
            database.libraries.push("$loading".to_owned());
            database.dynamic.extend(self.announced.iter().cloned());
            self.steps += STEPS_FOR_CELL * database.clauses.len() as u64;
            return database;
        };
        database.extend(listing.clauses_from(first).map(owned));
        if self.machine.is_none() {
            (database.dynamic, database.tabled) = (listing.dynamic.clone(), listing.tabled.clone());
            database.dynamic.extend(self.announced.iter().cloned());
        }
        database
    }

    /// Whether some name in the goals is that of a predicate that may, at some depth, change the program.
    pub fn leads_to_change(&mut self, goals: &[Term<'_>], listing: &Listing) -> bool {
        let has_changing_rules = *self.has_changing_rules.get_or_insert_with(|| {
            let mut terms = listing.program.notable_clauses().filter_map(|it| it.2.term());
            terms.any(|term| directive(term).is_none() && changes_program(term))
        });
        if !has_changing_rules || self.steps > STEPS_FOR_PROGRAM {
            return has_changing_rules;
        }
        let database = self.take_database(listing);
        let (mut seen, mut pending) = (FxHashSet::default(), goals.to_vec());
        while let Some(term) = pending.pop_if(|term| !changes_program(*term)) {
            for (name, arity) in term.subterms().filter_map(Term::functor) {
                self.steps += 1;
                if seen.insert((name, arity)) {
                    let mut key = (name.to_owned(), arity);
                    for extra in 0..=MAX_EXTRA_ARGUMENTS {
                        key.1 = arity + extra;
                        let numbers = database.definition(&key).unwrap_or_default().iter();
                        pending.extend(
                            numbers.filter_map(|&it| database.clauses[it as usize].clause.term()),
                        );
                    }
                }
            }
        }
        let is_found = !pending.is_empty();
        self.database = Some(database);
        is_found
    }

    pub fn run(&mut self, query: Query<'_>, listing: &mut Listing) -> Run {
        if self.steps >= STEPS_FOR_PROGRAM {
            let reason = format!("comes after loading has taken its {STEPS_FOR_PROGRAM} steps");
            return Run { trouble: Some(Trouble { reason, is_undone: true }), ..Run::default() };
        }
        let (mut database, program) = (self.take_database(listing), listing.program.clone());
        let mut machine = self.machine.take().unwrap_or_else(|| Machine::new(false));
        self.heap.reset(STEPS_FOR_GOAL);
        let flag = query.source.clause.double_quotes();
        let mut sink = TermSink::new(&mut self.heap, &mut self.symbols).with_flag(flag);
        let mut args: Vec<Value> = query.given.iter().map(|tree| sink.read(tree.root())).collect();
        let terms: Vec<Value> = query.terms.iter().map(|&term| sink.read(term)).collect();
        let env = &mut Env {
            heap: &mut self.heap,
            symbols: &mut self.symbols,
            dialect: program.dialect(),
        };
        let (terms, result) = (env.heap.list(&terms, Value::NIL), env.heap.variable());
        args.extend([terms, result]);
        let (goal, given) = (env.term(query.name, &args), env.heap.pack(&[terms]));

        machine.problems.clear();
        machine.start(env, &database, goal);
        let has_succeeded = machine.next(env, &database);
        let result = has_succeeded.then(|| env.heap.pack(&[result])).filter(|it| *it != given);
        let trouble = trouble(&machine, env);
        let (updates, changed) =
            (machine.take_updates(env, &database), machine.changed_predicates(env));
        let has_changed = !updates.is_empty();
        self.steps += self.heap.steps();
        self.machine = Some(machine);
        if trouble.as_ref().is_some_and(|trouble| trouble.is_undone) {
            self.database = Some(database);
            self.forget();
            return Run { has_succeeded, clauses: None, has_changed, trouble };
        }
        for predicate in changed.into_iter().filter(|(name, _)| name != "$translation") {
            if listing.dynamic.insert(predicate.clone()) {
                self.undeclared.insert(predicate, Vec::new());
            }
        }
        updates.into_iter().for_each(|it| self.enter(it, query.source, listing, &mut database));
        (self.database, self.parts) = (Some(database), listing.parts.len());
        let clauses = result.map(|list| self.tree(&list)).map(|list| {
            items(list.root()).into_iter().map(|it| self.clause(it, query.source)).collect()
        });
        Run { has_succeeded, clauses, has_changed, trouble }
    }

    fn enter(
        &mut self,
        update: Update,
        source: &SourceClause,
        listing: &mut Listing,
        database: &mut Database,
    ) {
        match update {
            Update::Asserted { number, clause, in_front } => {
                let tree = self.tree(&clause);
                let head = tree.root().arg(0);
                if head.functor() == Some(("$translation", 2)) {
                    self.rules.insert(canonical(head.arg(0)), copy(head.arg(1), source));
                    return;
                }
                let made = self.clause(tree.root(), source);
                let key = head.functor().map(|(name, arity)| (name.to_owned(), arity));
                if let Some(clauses) = key.and_then(|key| self.undeclared.get_mut(&key)) {
                    clauses.push(address(&made.clause));
                }
                self.asserted.insert(number, address(&made.clause));
                self.has_added_clauses = true;
                if in_front {
                    listing.front.push(made)
                } else {
                    listing.parts.push(Part::Single(made))
                }
            }
            Update::RetractedOwn(number) => listing.erased.extend(self.asserted.get(&number)),
            Update::Retracted(number) => {
                listing.erased.insert(address(&database.clauses[number as usize].clause));
            }
            Update::Global(name, value) => {
                let (value, name) = (Arc::new(self.tree(&value)), self.symbols.text(name));
                database.globals.insert(name.to_owned(), Arc::clone(&value));
                return drop(listing.globals.insert(name.to_owned(), value));
            }
        }
        self.is_database_behind = true;
    }

    fn tree(&mut self, term: &Packed) -> Tree {
        self.steps += STEPS_FOR_CELL * term.cells().len() as u64;
        Writer::new(&self.symbols, &Dialect::default()).tree(term, term.root(0))
    }

    /// A fact loses its `:- true`, and the translation of a grammar rule becomes that rule again.
    fn clause(&self, mut term: Term<'_>, source: &SourceClause) -> SourceClause {
        let rule = (!self.rules.is_empty()).then(|| self.rules.get(&canonical(term))).flatten();
        if term.functor() == Some((":-", 2))
            && term.arg(1).functor() == Some(("true", 0))
            && !matches!(term.arg(0).functor(), Some(("-->" | ":-" | "?-" | "=>", _)))
        {
            term = term.arg(0);
        }
        let tree = copy(rule.map_or(term, Tree::root), source);
        let own = &source.clause;
        let has_codes = own.has_character_codes() || own.double_quotes() == DoubleQuotes::Codes;
        let clause = Arc::new(Clause::new(tree, DoubleQuotes::String, has_codes));
        SourceClause { clause, ..*source }
    }
}

fn trouble(machine: &Machine, env: &Env<'_>) -> Option<Trouble> {
    let out_of_steps = || format!("takes more than {STEPS_FOR_GOAL} steps");
    let (reason, is_undone) = match machine.problems.first().map(|problem| &problem.kind) {
        Some(ProblemKind::Undefined(symbol)) => {
            let name = format!("{}/{}", env.symbols.text(*symbol), env.symbols.arity(*symbol));
            (format!("calls `{name}`, which dcgen cannot run here"), true)
        }
        Some(ProblemKind::Unsupported(what)) => (format!("uses {what}"), true),
        Some(ProblemKind::Stuck(goal)) => (format!("calls `{goal}` with unbound inputs"), true),
        Some(ProblemKind::Thrown(ball)) => (format!("throws `{ball}`"), false),
        Some(ProblemKind::Halted(Halt::Memory)) => {
            (format!("takes more than {} MB of memory", machine.memory >> 20), true)
        }
        Some(ProblemKind::Halted(_)) => (out_of_steps(), true),
        None if env.heap.is_exhausted() => (out_of_steps(), true),
        None if machine.has_raised => (
            "raises an error, as a change of a predicate that is not `dynamic` does".to_owned(),
            false,
        ),
        None => return None,
    };
    Some(Trouble { reason, is_undone })
}

/// Numbers the variables anew, and names them so that none is taken for a forgotten singleton.
#[derive(Default)]
struct Copier {
    builder: TreeBuilder,
    variables: FxHashMap<u32, u32>,
}

impl Sink for Copier {
    fn leaf(&mut self, leaf: Shape<'_>) {
        let Shape::Var { index, .. } = leaf else { return self.builder.leaf(leaf) };
        let next = self.variables.len() as u32;
        let index = *self.variables.entry(index).or_insert(next);
        self.builder.leaf(Shape::Var { index, name: &format!("_V{}", index + 1) });
    }

    fn compound(&mut self, name: &str, arity: usize) {
        self.builder.compound(name, arity);
    }
}

/// A term of its own, all of whose spans are that of a clause.
fn copy(term: Term<'_>, source: &SourceClause) -> Tree {
    let (mut copier, span) = (Copier::default(), source.clause.term().map(Term::span));
    copier.builder.place(span.unwrap_or_default(), span.unwrap_or_default());
    term.emit(&mut copier);
    copier.builder.finish()
}

/// The same text for terms that are variants.
fn canonical(term: Term<'_>) -> String {
    let mut copier = Copier::default();
    term.emit(&mut copier);
    write_term(copier.builder.finish().root(), &Dialect::default())
}
