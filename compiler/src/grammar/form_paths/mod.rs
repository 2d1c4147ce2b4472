//! Where each category carries its logical form, found by following variables from the start goal.
//!
//! Features are ignored, so the answer is a guess. It decides how fast generation is and how rules
//! are described, and never what is generated.

mod type_raising;

use rustc_hash::FxHashMap;

use super::{Calls, ItemKind, Predicate, Rule, Start};
use dcgen_prolog::term::{Heap, Kind, Packed, Path, Reached, Step, Symbol, Symbols, Terms, Value};

const MAX_PATHS: usize = 24;
const MAX_PATH_LENGTH: usize = 48;

pub type FormPaths = FxHashMap<Predicate, Vec<Path>>;

/// The places, likeliest first, where some rule of a category puts a functor of the form.
pub fn form_paths(
    starts: &[Start],
    calls: &Calls<'_>,
    reachable: &[Predicate],
    symbols: &Symbols,
) -> FormPaths {
    arrivals_and_paths(starts, calls, reachable, symbols).1
}

/// The same after all the places at which each category is handed a piece of form.
pub(super) fn arrivals_and_paths(
    starts: &[Start],
    calls: &Calls<'_>,
    reachable: &[Predicate],
    symbols: &Symbols,
) -> (FormPaths, FormPaths) {
    let mut heap = Heap::default();
    let rules = reachable.iter().flat_map(|&predicate| calls.rules_of(predicate));
    let rules: Vec<_> =
        rules.filter_map(|rule| Solved::new(rule, calls, symbols, &mut heap)).collect();
    let mut flow = Flow::default();
    for start in starts {
        let (goal, form) = (start.terms.root(0), start.terms.root(1));
        for variable in start.terms.variables(form) {
            for path in occurrences(&start.terms, goal, variable) {
                add(&mut flow.carried, start.predicate, path);
            }
        }
    }
    for use_exports in [false, true] {
        // A rule has nothing new to pass on until it has been told something new.
        let mut known = vec![usize::MAX; rules.len()];
        while rules.iter().zip(&mut known).fold(false, |grew, (rule, known)| {
            let is_news = std::mem::replace(known, flow.known_to(rule)) != *known;
            is_news && flow.spread(rule, use_exports) || grew
        }) {}
    }
    let mut realised = FormPaths::default();
    while rules.iter().rev().fold(false, |grew, rule| flow.realise(rule, &mut realised) | grew) {}
    type_raising::realise(&rules, starts, &flow.carried, &mut realised);
    let arrivals = flow.carried.clone();
    for (predicate, paths) in &mut flow.carried {
        paths.retain(|path| has(&realised, *predicate, path));
    }
    (arrivals, flow.carried)
}

/// What a goal has at those of its form paths that no other one continues: the places of its forms.
pub fn form_places<'p>(
    terms: &impl Terms,
    goal: Value,
    paths: &'p [Path],
) -> impl Iterator<Item = (&'p Path, Reached<'p>)> {
    paths.iter().map(move |path| (path, terms.follow(goal, path))).filter(
        move |&(path, reached)| {
            let goes_on = |longer: &Path| {
                longer.len() > path.len()
                    && longer.starts_with(path)
                    && terms.follow(goal, longer) != Reached::Mismatch
            };
            match reached {
                Reached::Term(_) => !paths.iter().any(goes_on),
                Reached::Variable(..) => true,
                Reached::Mismatch => false,
            }
        },
    )
}

/// The paths at which a term has a part, last argument first.
pub fn occurrences(terms: &impl Terms, whole: Value, part: Value) -> Vec<Path> {
    places(terms, whole, |term| terms.identical(term, part))
        .into_iter()
        .map(|(path, _)| path)
        .collect()
}

/// The outermost proper subterms that pass a test, last argument first.
fn places(terms: &impl Terms, whole: Value, wanted: impl Fn(Value) -> bool) -> Vec<(Path, Value)> {
    let (mut found, mut path) = (Vec::new(), Path::new());
    let mut pending = vec![(terms.resolve(whole), 0, None)];
    while let Some((term, depth, step)) = pending.pop() {
        path.truncate(depth);
        path.extend(step);
        if step.is_some() && wanted(term) {
            found.push((path.clone(), term));
        } else if let (Some(symbol), true) = (term.symbol(), path.len() < MAX_PATH_LENGTH) {
            let step = |index| Some(Step { symbol, index: index as u16 });
            pending.extend(
                terms.args(term).enumerate().map(|(index, arg)| (arg, path.len(), step(index))),
            );
        }
    }
    found
}

/// Tells whether the path is new.
pub(super) fn add(paths: &mut FormPaths, predicate: Predicate, path: Path) -> bool {
    let paths = paths.entry(predicate).or_default();
    let is_new = paths.len() < MAX_PATHS && path.len() <= MAX_PATH_LENGTH && !paths.contains(&path);
    if is_new {
        paths.push(path);
    }
    is_new
}

pub(super) fn has(paths: &FormPaths, predicate: Predicate, path: &Path) -> bool {
    paths_of(paths, predicate).contains(path)
}

pub(super) fn paths_of(paths: &FormPaths, predicate: Predicate) -> &[Path] {
    paths.get(&predicate).map_or(&[], Vec::as_slice)
}

/// A rule with its `=` goals solved.
pub(super) struct Solved {
    pub predicate: Predicate,
    pub terms: Packed,
    pub daughters: Vec<(Predicate, Value)>,
    /// The words, and the built-in goals that can compute one of their arguments from the others.
    sinks: Vec<Value>,
}

impl Solved {
    fn new(rule: &Rule, calls: &Calls<'_>, symbols: &Symbols, heap: &mut Heap) -> Option<Solved> {
        heap.reset(1 << 20);
        let roots = heap.load(&rule.terms);
        let (mut terms, mut kinds) = (vec![roots.get(0)], Vec::new());
        for (item, term) in rule.loaded_items(roots) {
            let term = heap.resolve(term);
            if item.kind != ItemKind::Goal || term.symbol() != Some(Symbol::EQUALS) {
                terms.push(term);
                kinds.push(item.kind);
            } else if !heap.unify(heap.arg(term, 0), heap.arg(term, 1)) {
                return None;
            }
        }
        for term in &mut terms[1..] {
            *term = direct_call(heap, symbols, *term).unwrap_or(*term);
        }
        let terms = heap.pack(&terms);
        let (mut daughters, mut sinks) = (Vec::new(), Vec::new());
        for (index, kind) in kinds.into_iter().enumerate() {
            let term = terms.root(1 + index);
            match kind.predicate(term) {
                // An accumulator hides that it makes one argument from another, as in `reverse/2`.
                Some(it) if !it.is_phrase && starts_accumulator(calls, it) => sinks.push(term),
                Some(predicate) if !calls.rules_of(predicate).is_empty() => {
                    daughters.push((predicate, term))
                }
                Some(test) if is_comparison(symbols.text(test.symbol)) => {}
                _ => sinks.push(term),
            }
        }
        Some(Solved { predicate: rule.predicate, terms, daughters, sinks })
    }
}

/// Whether a predicate hands `[]` to one that piles terms on that argument as it recurses.
fn starts_accumulator(calls: &Calls<'_>, predicate: Predicate) -> bool {
    fn goals(rule: &Rule) -> impl Iterator<Item = (Predicate, Value)> {
        rule.items().filter_map(|(item, goal)| Some((item.kind.predicate(goal)?, goal)))
    }
    let piles = |rule: &Rule, index: usize| {
        let (terms, before) = (&rule.terms, rule.terms.arg(rule.head(), index));
        let mut afters =
            goals(rule).filter(|it| it.0 == rule.predicate).map(|it| terms.arg(it.1, index));
        before.is_var() && afters.any(|after| !after.is_var() && terms.contains(after, before))
    };
    let &[rule] = calls.rules_of(predicate) else { return false };
    goals(rule).any(|(callee, goal)| {
        let mut empty = rule.terms.args(goal).enumerate().filter(|it| it.1 == Value::NIL);
        empty.any(|(index, _)| calls.rules_of(callee).iter().any(|rule| piles(rule, index)))
    })
}

fn is_comparison(name: &str) -> bool {
    matches!(
        name,
        "\\="
            | "=="
            | "\\=="
            | "dif"
            | "\\+"
            | super::nature::ELSE
            | "<"
            | ">"
            | "=<"
            | ">="
            | "=\\="
            | "@<"
            | "@>"
    )
}

#[derive(Default)]
struct Flow {
    /// The places that hold a piece of the form.
    carried: FormPaths,
    /// The places through which a category tells its mother of a piece, as `X` in `X^sleep(X)`.
    exported: FormPaths,
}

impl Flow {
    fn known_to(&self, rule: &Solved) -> usize {
        let exports =
            rule.daughters.iter().map(|&(daughter, _)| paths_of(&self.exported, daughter).len());
        paths_of(&self.carried, rule.predicate).len() + exports.sum::<usize>()
    }

    /// Passes what is known on through one rule, and tells whether anything was new.
    fn spread(&mut self, rule: &Solved, use_exports: bool) -> bool {
        let (terms, head) = (&rule.terms, rule.terms.root(0));
        let mut pieces: Vec<(Value, Path)> = Vec::new();
        let mut forms: Vec<(Path, Value)> = Vec::new();
        for (path, reached) in form_places(terms, head, paths_of(&self.carried, rule.predicate)) {
            match reached {
                Reached::Variable(variable, rest) => pieces.push((variable, rest.to_vec())),
                Reached::Term(form) => {
                    pieces.extend(terms.variables(form).map(|variable| (variable, Path::new())));
                    forms.push((path.clone(), form));
                }
                Reached::Mismatch => {}
            }
        }
        for &(predicate, goal) in rule.daughters.iter().filter(|_| use_exports) {
            for path in paths_of(&self.exported, predicate) {
                if let Reached::Variable(variable, rest) = terms.follow(goal, path) {
                    pieces.push((variable, rest.to_vec()));
                }
            }
        }
        for &sink in rule.sinks.iter().chain(rule.sinks.iter().rev()) {
            if pieces
                .iter()
                .any(|(variable, rest)| rest.is_empty() && terms.contains(sink, *variable))
            {
                pieces.extend(terms.variables(sink).map(|variable| (variable, Path::new())));
            }
        }

        let is_in_form = |term: Value| {
            let has_it = |&(_, form): &(Path, Value)| {
                terms.subterms(form).any(|sub| terms.identical(sub, term))
            };
            term.arity() > 0 && forms.iter().any(has_it)
        };
        let paths_in = |goal| {
            let mut paths = Vec::new();
            for (path, term) in places(terms, goal, |term| term.is_var() || is_in_form(term)) {
                let rests = pieces.iter().filter(|(variable, _)| *variable == term);
                paths.extend(rests.map(|(_, rest)| [&path[..], rest].concat()));
                paths.extend((!term.is_var()).then_some(path));
            }
            paths
        };
        let mut grew = false;
        for &(predicate, goal) in &rule.daughters {
            for path in paths_in(goal) {
                grew |= add(&mut self.carried, predicate, path);
            }
        }
        for path in paths_in(head).into_iter().filter(|_| use_exports) {
            if !forms.iter().any(|(form_path, _)| path.starts_with(form_path)) {
                grew |= add(&mut self.exported, rule.predicate, path);
            }
        }
        grew
    }

    /// Marks the head's places where the rule, or a daughter, gives the piece a functor.
    fn realise(&self, rule: &Solved, realised: &mut FormPaths) -> bool {
        let (terms, mut grew) = (&rule.terms, false);
        let own_paths = paths_of(&self.carried, rule.predicate);
        for (path, reached) in form_places(terms, terms.root(0), own_paths) {
            let is_realised = match reached {
                _ if has(realised, rule.predicate, path) => false,
                Reached::Variable(variable, rest) => {
                    let realises = |&(predicate, goal): &(Predicate, Value)| {
                        let paths = occurrences(terms, goal, variable);
                        paths
                            .into_iter()
                            .any(|path| has(realised, predicate, &[&path[..], rest].concat()))
                    };
                    rest.is_empty() && rule.sinks.iter().any(|&sink| terms.contains(sink, variable))
                        || rule.daughters.iter().any(realises)
                }
                _ => true,
            };
            grew |= is_realised && add(realised, rule.predicate, path.clone());
        }
        grew
    }
}

/// `p(A, B)` for `call(p(A), B)`.
pub fn direct_call(heap: &mut Heap, symbols: &Symbols, term: Value) -> Option<Value> {
    let is_call = term.arity() > 1 && symbols.text(term.symbol()?) == "call";
    let closure = is_call.then(|| heap.arg(term, 0))?;
    let args: Vec<Value> = heap.args(closure).chain(heap.args(term).skip(1)).collect();
    let symbol = symbols.find(Kind::Name, symbols.text(closure.symbol()?), args.len() as u16)?;
    Some(heap.compound(symbol, &args))
}
