//! The likeliest start goal of a grammar that names none, and the likeliest place of the form in it.
//!
//! All goes by the shape of the program. A guess stays the same when anything in it is renamed.

use rustc_hash::FxHashSet;

use super::rule::Spelling;
use super::{Calls, ItemKind, Predicate, Rule, Start, StartOrigin, form_paths, form_places, gaps};
use dcgen_prolog::Indicator;
use dcgen_prolog::predicates::{Argument, describe};
use dcgen_prolog::term::{Heap, Path, Reached, Step, Symbol, Symbols, Terms, Value};

/// Reach is worked out for no more categories than this.
const MAX_CANDIDATES: usize = 200;

/// Where a rule is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Home {
    /// The file that was opened.
    First,
    Loaded,
    Library,
}

pub(super) struct Guesser<'a> {
    pub calls: &'a Calls<'a>,
    pub symbols: &'a Symbols,
    /// What the file that was opened exports.
    pub exports: &'a [Indicator],
    pub home: &'a dyn Fn(&Rule) -> Home,
}

/// A call of a category from Prolog code, through `phrase` or with two more arguments.
#[derive(Clone, Copy)]
struct Use<'a> {
    rule: &'a Rule,
    call: Value,
}

impl Use<'_> {
    /// Whether the caller takes an interest in what an argument comes to.
    fn keeps(self, index: usize) -> bool {
        let Use { rule, call } = self;
        let argument = rule.terms.arg(call, index);
        let mut earlier = rule
            .items()
            .take_while(|&(_, goal)| !rule.terms.subterms(goal).any(|term| term == call));
        let is_input = earlier.any(|(_, goal)| rule.terms.contains(goal, argument));
        let goals = rule.items().map(|(_, goal)| goal).chain([rule.head()]);
        let uses = goals.flat_map(|goal| rule.terms.variables(goal)).filter(|&it| it == argument);
        !argument.is_var() || !is_input && uses.count() > 1
    }
}

impl<'a> Guesser<'a> {
    pub fn guess(&self) -> Option<Start> {
        let (predicate, reachable) = self.start_category()?;
        let mut heap = Heap::default();
        let used = self.uses(predicate).into_iter().next();
        let arity = usize::from(self.symbols.arity(predicate.symbol));
        let args =
            Vec::from_iter((0..arity).map(|it| self.argument(predicate, it, used, &mut heap)));
        let open = Vec::from_iter((0..arity).filter(|&it| args[it].is_var()));
        let kept = open.iter().copied().filter(|&it| used.is_none_or(|used| used.keeps(it)));
        let mut places = Vec::from_iter(kept);
        if places.is_empty() {
            places = open;
        }
        // A caller may only test the grammar, with every argument given.
        if places.is_empty() && arity > 0 {
            let args = Vec::from_iter((0..arity).map(|_| heap.variable()));
            return Some(self.with_form(
                predicate,
                &args,
                &Vec::from_iter(0..arity),
                &reachable,
                &mut heap,
            ));
        }
        Some(self.with_form(predicate, &args, &places, &reachable, &mut heap))
    }

    /// The goal whose form is the weightiest of some arguments, or of the features in them.
    fn with_form(
        &self,
        predicate: Predicate,
        args: &[Value],
        places: &[usize],
        reachable: &[Predicate],
        heap: &mut Heap,
    ) -> Start {
        let goal = heap.compound(predicate.symbol, args);
        let start = |heap: &mut Heap, form| {
            Start::new(predicate, heap.pack(&[goal, form]), StartOrigin::Guessed)
        };
        let mut scored = Vec::new();
        let mut is_flat = true;
        for place in places.iter().flat_map(|&index| self.places(predicate, index)) {
            let mark = heap.mark();
            if let Some(form) = place.open(heap, goal, self.symbols) {
                let candidate = start(heap, form);
                let weights = weights(&candidate, self.calls, reachable, self.symbols);
                is_flat &= weights.iter().all(|&it| it == 1);
                scored.push((weights.iter().sum::<usize>(), candidate));
            }
            heap.undo(mark);
        }
        // The arguments of a text are its fields, where those of a sentence are mostly its features.
        let rules = reachable.iter().flat_map(|&it| self.calls.rules_of(it));
        let spelling = rules.map(|rule| rule.spelling).max().unwrap_or_default();
        let is_text =
            matches!(spelling, Spelling::Blank | Spelling::Characters | Spelling::SpacedCharacters);
        if (is_flat || is_text) && places.len() > 1 {
            let parts = Vec::from_iter(places.iter().map(|&index| args[index]));
            let form = heap.list(&parts, Value::NIL);
            return start(heap, form);
        }
        let best = scored.into_iter().max_by_key(|(score, _)| *score);
        best.map(|(_, start)| start).unwrap_or_else(|| {
            let form = heap.variable();
            start(heap, form)
        })
    }

    /// The category that leads to the most others, and among equals the first. What the file offers to
    /// others or uses itself counts for more. One with no arguments has to do more than hide the form
    /// of another.
    fn start_category(&self) -> Option<(Predicate, Vec<Predicate>)> {
        let calls = self.calls;
        let is_own =
            |it: &Predicate| it.is_phrase && (self.home)(calls.rules_of(*it)[0]) != Home::Library;
        let categories =
            || calls.definitions.iter().map(|(predicate, _)| *predicate).filter(is_own);
        let called: FxHashSet<Predicate> = categories()
            .flat_map(|it| calls.callees(it).filter(move |&callee| callee != it))
            .collect();
        let mut candidates = Vec::from_iter(categories());
        candidates.sort_by_key(|it| called.contains(it) && !self.is_exported(*it));
        candidates.truncate(MAX_CANDIDATES);
        let reaches = candidates
            .into_iter()
            .rev()
            .map(|root| (root, calls.reachable([root], |_| Vec::new())));
        reaches.max_by_key(|(root, reachable)| {
            let is_used = self.uses(*root).iter().any(|it| (self.home)(it.rule) == Home::First);
            // Each sign doubles the count, so a small helper does not win just for being used.
            let reach = reachable.iter().filter(|it| is_own(it)).count()
                << (usize::from(is_used) + 2 * usize::from(self.is_exported(*root)));
            let wraps = |rule: &&Rule| {
                let phrases = || rule.items().filter(|(item, _)| item.kind == ItemKind::Phrase);
                phrases().filter(|(_, phrase)| phrase.arity() > 0).count() == 1
                    || phrases().count() == 1
            };
            let is_more_than_wrapper =
                self.symbols.arity(root.symbol) > 0 || !calls.rules_of(*root).iter().all(wraps);
            (is_more_than_wrapper, reach)
        })
    }

    fn is_exported(&self, category: Predicate) -> bool {
        let name = self.symbols.text(category.symbol);
        let arity = usize::from(self.symbols.arity(category.symbol)) + 2;
        self.exports.iter().any(|it| it.0 == name && it.1 == arity)
    }

    /// The calls of a category in clauses that are no grammar rules, and no part of the category.
    fn uses(&self, category: Predicate) -> Vec<Use<'a>> {
        let symbols = self.symbols;
        let name = symbols.text(category.symbol);
        let arity = usize::from(symbols.arity(category.symbol));
        let call_in = |rule: &Rule, term: Value| {
            let called = (symbols.text(term.symbol()?), term.arity());
            if describe(called.0, called.1).argument(0) == Argument::Body && called.1 > 0 {
                return Some(rule.terms.arg(term, 0))
                    .filter(|it| it.symbol() == Some(category.symbol));
            }
            (called == (name, arity + 2)).then_some(term)
        };
        let is_code =
            |predicate: &Predicate| !predicate.is_phrase && symbols.text(predicate.symbol) != name;
        let definitions = self.calls.definitions.iter().filter(|(predicate, _)| is_code(predicate));
        let clauses = definitions.flat_map(|(_, rules)| rules).copied();
        let found = clauses.filter(|rule| (self.home)(rule) != Home::Library).filter_map(|rule| {
            let mut terms = rule.items().flat_map(|(_, goal)| rule.terms.subterms(goal));
            terms.find_map(|term| call_in(rule, term)).map(|call| Use { rule, call })
        });
        found.collect()
    }

    /// The constant that Prolog code gives an argument, or that says that there is no gap, or a variable.
    fn argument(
        &self,
        category: Predicate,
        index: usize,
        used: Option<Use<'_>>,
        heap: &mut Heap,
    ) -> Value {
        let given = used.map(|Use { rule, call }| (rule, rule.terms.arg(call, index)));
        if let Some((rule, term)) = given.filter(|(rule, term)| rule.terms.is_ground(*term)) {
            let cell = rule.terms.cells().iter().position(|&cell| cell == term).unwrap_or(0);
            let constant = heap.load(&rule.terms).get(cell);
            return heap.resolve(constant);
        }
        gaps::no_gap(self.calls, self.symbols, category, index).unwrap_or_else(|| heap.variable())
    }

    /// An argument, or the values of its features if all rules have a list of `Label:Value` there.
    fn places(&self, category: Predicate, index: usize) -> Vec<Place> {
        let rules = self.calls.rules_of(category);
        let argument = vec![Step { symbol: category.symbol, index: index as u16 }];
        let terms = &rules[0].terms;
        let (items, _) = terms.list_items(terms.arg(rules[0].head(), index));
        let mut cell = argument.clone();
        let mut features = Vec::new();
        for &item in &items {
            let symbol = item.symbol().filter(|&it| matches!(it, Symbol::COLON | Symbol::EQUALS));
            if let Some(symbol) = symbol.filter(|_| terms.arg(item, 0).is_constant()) {
                let step = |symbol, index| Step { symbol, index };
                let side =
                    |index| [&cell[..], &[step(Symbol::CONS, 0), step(symbol, index)]].concat();
                features.push(Place { path: side(1), label: Some((side(0), terms.arg(item, 0))) });
            }
            cell.push(Step { symbol: Symbol::CONS, index: 1 });
        }
        let is_shared = |place: &Place| {
            rules
                .iter()
                .all(|rule| rule.terms.follow(rule.head(), &place.path) != Reached::Mismatch)
        };
        if !features.is_empty() && features.len() == items.len() && features.iter().all(is_shared) {
            return features;
        }
        vec![Place { path: argument, label: None }]
    }
}

/// Where the form may be in a goal.
struct Place {
    path: Path,
    /// A feature keeps its label, as in `sem:LF`.
    label: Option<(Path, Value)>,
}

impl Place {
    fn open(&self, heap: &mut Heap, goal: Value, symbols: &Symbols) -> Option<Value> {
        if let Some((path, label)) = &self.label {
            let place = heap.open_path(goal, path, symbols)?;
            heap.unify(place, *label);
        }
        heap.open_path(goal, &self.path, symbols)
    }
}

/// How much structure each rule puts in a place. Features are flat, and a parse tree is named after
/// its categories, so both count for little.
fn weights(
    start: &Start,
    calls: &Calls<'_>,
    reachable: &[Predicate],
    symbols: &Symbols,
) -> Vec<usize> {
    let paths = form_paths(std::slice::from_ref(start), calls, reachable, symbols);
    let rules = reachable.iter().flat_map(|&predicate| calls.rules_of(predicate));
    let weights = rules.filter_map(|rule| {
        let (_, reached) =
            form_places(&rule.terms, rule.head(), paths.get(&rule.predicate)?).next()?;
        Some(match reached {
            Reached::Term(form)
                if form.symbol().map(|it| symbols.text(it))
                    == Some(symbols.text(rule.predicate.symbol)) =>
            {
                1
            }
            Reached::Term(form) if form.arity() > 0 => 4,
            _ => 1,
        })
    });
    weights.collect()
}
