//! Cuts and tests because of which Prolog's two directions disagree.
//!
//! A sampled pair is run in the other direction too. If that ends without giving the pair, each
//! phrase of its derivation is run alone, innermost first, and the first that fails is to blame.

use dcgen_syntax::Direction;
use rustc_hash::FxHashSet;

use crate::budget::{STEPS_OF_CHECK, STEPS_OF_TRIAL, WITNESSES};
use crate::explain::diagnostic::{Code, Diagnostic};
use crate::grammar::{Grammar, RuleId};
use crate::sample::Sample;
use crate::search::{Query, Store};
use dcgen_prolog::common::limits::Cancel;
use dcgen_prolog::common::location::Location;
use dcgen_prolog::common::text::{printable, shorten};
use dcgen_prolog::term::{Packed, Symbol, TermSink, Terms, Value};
use dcgen_prolog::{Event, Machine};

/// A solution of the start goal.
struct Pair {
    form: String,
    sentence: String,
    /// The roots are the goal, and then the call of each rule in `rules`.
    terms: Packed,
    /// Each after those of its daughters.
    rules: Vec<RuleId>,
}

pub(super) fn check(grammar: &Grammar, samples: &[Sample], cancel: &Cancel) -> Vec<Diagnostic> {
    let mut store = Store::new(grammar);
    let mut blamed = FxHashSet::default();
    let mut found = Vec::new();
    let own = grammar.meaning().direction;
    let mut steps = 0;
    for sample in samples {
        if grammar.meaning().is_pure || steps > STEPS_OF_CHECK || cancel.is_cancelled() {
            break;
        }
        for (giving, other) in [(own, opposite(own)), (opposite(own), own)] {
            store.heap.reset(STEPS_OF_TRIAL);
            let pairs = pairs(grammar, &mut store, sample, giving);
            steps += store.heap.steps();
            for pair in pairs {
                let location = culprit(grammar, &mut store, &pair, other);
                steps += store.heap.steps();
                found.extend(
                    location.filter(|&it| blamed.insert(it)).map(|it| report(it, &pair, giving)),
                );
            }
        }
    }
    found
}

fn opposite(direction: Direction) -> Direction {
    if direction == Direction::Parse { Direction::Generate } else { Direction::Parse }
}

/// The first few pairs that Prolog gives from a sample's words or from its form.
fn pairs(grammar: &Grammar, store: &mut Store, sample: &Sample, direction: Direction) -> Vec<Pair> {
    let list = store.heap.variable();
    let Some((goal, form)) = store.start_goal(grammar, list) else { return Vec::new() };
    let (known, text) =
        if direction == Direction::Parse { (list, &sample.words) } else { (form, &sample.form) };
    let Ok(tree) = dcgen_syntax::read_term(text, grammar.program.dialect()) else {
        return Vec::new();
    };
    let given = TermSink::new(&mut store.heap, &mut store.symbols).read(tree.root());
    store.heap.unify(known, given);
    let add = |pairs: &mut Vec<Pair>, store: &mut Store, machine: &Machine| {
        let mut open = Vec::new();
        let mut calls = vec![goal];
        let mut rules = Vec::new();
        for &event in machine.events() {
            match event {
                Event::Open(clause, call) => open.push((clause, call)),
                Event::Close(_) => {
                    let (clause, call) = open.pop().unwrap_or((u32::MAX, goal));
                    let rule = grammar.rules_of_clause(clause).last();
                    calls.extend(rule.map(|_| call));
                    rules.extend(rule);
                }
            }
        }
        let words = store.recorded(grammar, machine, list).map(|it| Vec::from_iter(it.words()));
        pairs.extend(words.map(|words| Pair {
            form: store.write_form(grammar, form),
            sentence: store.sentence(grammar, &words),
            terms: store.heap.pack(&calls),
            rules,
        }));
        pairs.len() < WITNESSES
    };
    store.solve(grammar, goal, Query { records: true, ..Query::default() }, add).0
}

/// Whether Prolog, run in a direction, ends without a solution that is this call.
fn lacks(grammar: &Grammar, store: &mut Store, call: Value, direction: Direction) -> bool {
    let call = store.heap.resolve(call);
    let modes = grammar.modes(direction);
    let args: Vec<Value> = store.heap.args(call).collect();
    let Some((own, &[start, end])) = args.split_last_chunk() else { return false };
    let category =
        call.symbol().and_then(|it| grammar.predicate(store.symbols.text(it), own.len(), true));
    let modes_of_category =
        modes.reached().iter().filter(|&&it| Some(modes.predicate(it)) == category);
    let mut verdicts = modes_of_category.map(|&mode| {
        store.heap.allow(STEPS_OF_TRIAL);
        store.caveats.clear();
        let heap = &mut store.heap;
        let mut args = Vec::from_iter(
            own.iter().zip(modes.patterns(mode)).map(|(&arg, it)| it.as_called(heap, arg)),
        );
        args.extend([
            if direction == Direction::Parse { start } else { heap.variable() },
            heap.variable(),
        ]);
        let goal = heap.compound(call.symbol().unwrap_or(Symbol::NIL), &args);
        let wanted = heap.compound(Symbol::EQUALS, &[goal, call]);
        let ends = heap.compound(Symbol::EQUALS, &[args[args.len() - 1], end]);
        let checked = [goal, ends]
            .into_iter()
            .rfold(wanted, |rest, it| heap.compound(Symbol::AND, &[it, rest]));
        !store.has_solution(grammar, checked)
            && store.caveats.is_empty()
            && !store.heap.is_exhausted()
    });
    verdicts.next().is_some_and(|first| first && verdicts.all(|it| it))
}

fn culprit(
    grammar: &Grammar,
    store: &mut Store,
    pair: &Pair,
    direction: Direction,
) -> Option<Location> {
    let calls = store.heap.load(&pair.terms);
    lacks(grammar, store, calls.get(0), direction).then_some(())?;
    let first = (0..pair.rules.len())
        .find(|&index| lacks(grammar, store, calls.get(1 + index), direction))?;
    // A cut in a daughter's rule can also lose what the mother needs.
    let mut rules = pair.rules[..=first].iter().rev().chain(&pair.rules[first..]);
    rules.find_map(|&rule| grammar.control_of(rule))
}

fn report(location: Location, pair: &Pair, giving: Direction) -> Diagnostic {
    let form = shorten(&pair.form, 60);
    let sentence = printable(&shorten(&pair.sentence, 60)).into_owned();
    let message = match giving {
        Direction::Parse => {
            format!("Prolog parses \"{sentence}\" as `{form}`, but does not generate it from that")
        }
        Direction::Generate => {
            format!("Prolog generates \"{sentence}\" from `{form}`, but does not parse it as that")
        }
    };
    Diagnostic::new(Code::OneWay, location, message)
        .with_label("this depends on what is bound when it runs")
}
