//! Rules that no sentence can use, because an argument has a functor that never fits.
//!
//! ```text
//! s --> np(N), vi(N).    np(sg) --> [ann].    vi(sng) --> [sleeps].
//! ```
//!
//! For each argument, one pass from the words up finds the functors that phrases can *have* there, and
//! one from the start down those that their callers can *take*. Both sets can only be too large, so a
//! rule outside them is dead for certain.

use std::collections::BTreeSet;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::explain::diagnostic::{Code, Diagnostic};
use crate::grammar::{Grammar, ItemKind, Nature, Origin, Predicate, Rule, RuleId, called};
use dcgen_prolog::common::location::{Label, Location};
use dcgen_prolog::common::text::{alternatives, counted, nearest};
use dcgen_prolog::term::{Symbol, Terms, Value};

/// `None` stands for any functor.
type Values = Option<BTreeSet<Symbol>>;

#[derive(Default)]
struct Arguments(FxHashMap<(Predicate, usize), Values>);

impl Arguments {
    fn get(&self, predicate: Predicate, index: usize) -> Values {
        self.0.get(&(predicate, index)).cloned().unwrap_or(Some(BTreeSet::new()))
    }

    /// Tells whether there was anything new.
    fn add(&mut self, predicate: Predicate, index: usize, values: Values) -> bool {
        let slot = self.0.entry((predicate, index)).or_insert(Some(BTreeSet::new()));
        let Some(known) = slot else { return false };
        let before = known.len();
        known.extend(values.iter().flatten());
        if values.is_none() || known.len() > crate::budget::MAX_VALUES_OF_FEATURE {
            return slot.take().is_some();
        }
        known.len() > before
    }

    /// The first argument of a goal that does not fit. One that nothing could fit has its cause elsewhere.
    fn misfit(
        &self,
        rule: &Rule,
        item: Option<usize>,
        predicate: Predicate,
        goal: Value,
    ) -> Option<Fault> {
        rule.terms.args(goal).enumerate().find_map(|(index, arg)| {
            let value = arg.symbol()?;
            let fitting = self.0.get(&(predicate, index))?.as_ref()?;
            let is_misfit = !fitting.is_empty() && !fitting.contains(&value);
            is_misfit.then(|| Fault { item, predicate, index, value, fitting: fitting.clone() })
        })
    }
}

fn meet(one: Values, other: Values) -> Values {
    match (one, other) {
        (Some(one), Some(other)) => Some(&one & &other),
        (one, other) => one.or(other),
    }
}

struct Flow<'g> {
    grammar: &'g Grammar,
    have: Arguments,
    take: Arguments,
}

/// The items of a rule that call a predicate whose clauses are all known.
fn calls<'a>(
    grammar: &'a Grammar,
    rule: &'a Rule,
) -> impl Iterator<Item = (usize, Predicate, Value)> {
    rule.items().enumerate().filter_map(|(index, (item, goal))| {
        let callee = item.kind.predicate(goal).filter(|&it| grammar.outline.rules.defines(it))?;
        let name = grammar.symbols.text(callee.symbol);
        let arity = goal.arity() + 2 * usize::from(callee.is_phrase);
        (!grammar.consulted.is_dynamic(name, arity)).then_some((index, callee, goal))
    })
}

/// The names that may be called in some other way than as an item. `None` stands for all.
fn called_indirectly<'g>(
    grammar: &'g Grammar,
    rules: &[(RuleId, &Rule)],
) -> Option<FxHashSet<&'g str>> {
    let mut names = FxHashSet::default();
    let mut has_variable = false;
    let mut builds_names = false;
    for (_, rule) in rules {
        let direct = Vec::from_iter(calls(grammar, rule).map(|it| it.0));
        for (_, (item, goal)) in
            rule.items().enumerate().filter(|(index, _)| !direct.contains(index))
        {
            if item.kind == ItemKind::Word
                || goal.symbol().is_some_and(|it| it.as_class().is_some())
            {
                continue;
            }
            let name = goal.symbol().map_or("", |it| grammar.symbols.text(it));
            let callees = called(&rule.terms, &grammar.symbols, goal);
            builds_names |= Nature::of(name, goal.arity()) == Nature::Conversion;
            has_variable |= item.kind == ItemKind::Phrase
                || callees.contains(&None)
                || Nature::of(name, goal.arity()) == Nature::Ordered;
            names.extend(callees.into_iter().flatten().map(|it| grammar.symbols.text(it.0)));
        }
    }
    if has_variable {
        let data = grammar.rules.iter().flat_map(|(_, rule)| rule.data());
        names.extend(data.filter(|it| it.as_class().is_none()).map(|it| grammar.symbols.text(it)));
    }
    (!(has_variable && builds_names)).then_some(names)
}

impl<'g> Flow<'g> {
    fn new(grammar: &'g Grammar, rules: &[(RuleId, &Rule)]) -> Option<Flow<'g>> {
        let indirect = called_indirectly(grammar, rules)?;
        let mut flow = Flow { grammar, have: Arguments::default(), take: Arguments::default() };
        let (callers, leaves): (Vec<&Rule>, Vec<&Rule>) =
            rules.iter().map(|it| it.1).partition(|it| calls(grammar, it).next().is_some());
        leaves.iter().for_each(|rule| _ = flow.pass_up(rule));
        while callers.iter().rev().filter(|rule| flow.pass_up(rule)).count() > 0 {}
        for start in &grammar.starts {
            for (index, arg) in start.terms.args(start.terms.root(0)).enumerate() {
                flow.take.add(start.predicate, index, arg.symbol().map(|it| [it].into()));
            }
        }
        for (_, rule) in
            rules.iter().filter(|it| indirect.contains(grammar.symbols.text(it.1.predicate.symbol)))
        {
            (0..rule.head().arity())
                .for_each(|index| _ = flow.take.add(rule.predicate, index, None));
        }
        while callers.iter().filter(|rule| flow.pass_down(rule)).count() > 0 {}
        Some(flow)
    }

    /// What the calls of a rule allow a term to be, apart from one of them.
    fn values(&self, rule: &Rule, term: Value, except: usize) -> Values {
        if let Some(symbol) = term.symbol() {
            return Some([symbol].into());
        }
        let others = calls(self.grammar, rule).filter(|it| it.0 != except);
        let uses = others.flat_map(|(_, callee, goal)| {
            rule.terms
                .args(goal)
                .enumerate()
                .filter(|it| it.1 == term)
                .map(move |it| (callee, it.0))
        });
        uses.map(|(callee, index)| self.have.get(callee, index)).fold(None, meet)
    }

    fn pass_up(&mut self, rule: &Rule) -> bool {
        let values = Vec::from_iter(
            rule.terms.args(rule.head()).map(|arg| self.values(rule, arg, usize::MAX)),
        );
        values.into_iter().enumerate().fold(false, |is_new, (index, values)| {
            self.have.add(rule.predicate, index, values) | is_new
        })
    }

    fn pass_down(&mut self, rule: &Rule) -> bool {
        let mut is_new = false;
        for (item, callee, goal) in calls(self.grammar, rule) {
            // A call that never fits is reported itself, and says nothing of the rules below it.
            let is_dead =
                callee.is_phrase && self.have.misfit(rule, Some(item), callee, goal).is_some();
            for (index, arg) in rule.terms.args(goal).enumerate() {
                let above = rule
                    .terms
                    .args(rule.head())
                    .enumerate()
                    .filter(|it| arg.is_var() && it.1 == arg);
                let values = above
                    .map(|it| self.take.get(rule.predicate, it.0))
                    .fold(self.values(rule, arg, item), meet);
                is_new |= self.take.add(callee, index, values.filter(|_| !is_dead));
            }
        }
        is_new
    }

    fn fault(&self, rule: &Rule) -> Option<Fault> {
        let mut body = calls(self.grammar, rule).filter(|it| it.1.is_phrase);
        self.take.misfit(rule, None, rule.predicate, rule.head()).or_else(|| {
            body.find_map(|(item, callee, goal)| self.have.misfit(rule, Some(item), callee, goal))
        })
    }
}

#[derive(PartialEq, Eq, Hash)]
struct Fault {
    /// The call that has the argument, or else it is the head's.
    item: Option<usize>,
    predicate: Predicate,
    index: usize,
    value: Symbol,
    fitting: BTreeSet<Symbol>,
}

fn reachable_rules(grammar: &Grammar) -> Vec<(RuleId, &Rule)> {
    let rules = grammar.outline.rules.iter();
    rules.filter(|(_, it)| grammar.analysis.is_reachable(it.predicate)).collect()
}

/// For each argument of a predicate, the functors that its rules have there and those that its
/// calls take. Where there may be any, the list has those that are written there.
pub fn argument_values(grammar: &Grammar, predicate: Predicate) -> Vec<[Vec<Symbol>; 2]> {
    let flow = Flow::new(grammar, &reachable_rules(grammar));
    let rules = || grammar.outline.rules.iter().map(|it| it.1);
    let values = |index: usize| {
        let written = |rule: &Rule, goal| rule.terms.arg(goal, index).symbol();
        let heads =
            rules().filter(|it| it.predicate == predicate).filter_map(|it| written(it, it.head()));
        let calls = rules().flat_map(|rule| {
            let own = rule.items().filter(|it| it.0.kind.predicate(it.1) == Some(predicate));
            own.filter_map(move |(_, goal)| written(rule, goal))
        });
        let mut have = BTreeSet::from_iter(heads);
        let mut take = BTreeSet::from_iter(calls);
        if let Some(flow) = &flow {
            have.extend(flow.have.get(predicate, index).into_iter().flatten());
            take.extend(flow.take.get(predicate, index).into_iter().flatten());
        }
        [have, take].map(Vec::from_iter)
    };
    (0..grammar.symbols.arity(predicate.symbol).into()).map(values).collect()
}

pub fn check(grammar: &Grammar) -> Vec<Diagnostic> {
    let rules = reachable_rules(grammar);
    let is_whole = super::lost_clauses(grammar).is_empty();
    let Some(flow) = is_whole.then(|| Flow::new(grammar, &rules)).flatten() else {
        return Vec::new();
    };
    let mut faults: IndexMap<Fault, (RuleId, usize)> = IndexMap::new();
    for &(id, rule) in rules.iter().filter(|(_, it)| it.predicate.is_phrase || it.is_lexical()) {
        let source = grammar.source_rule(id);
        // The other alternatives of its clause may be in use.
        let is_alone = || {
            rule.is_lexical()
                || grammar.outline.class_of(id).is_some()
                || grammar.with_alternatives([source].into_iter()).len() == 1
        };
        if let Some(fault) = flow
            .fault(rule)
            .filter(|_| !grammar.is_library(source) && !grammar.is_rewritten(source) && is_alone())
        {
            let count = grammar
                .outline
                .class_of(id)
                .map_or(1, |class| grammar.lexicon.of_class(class).len());
            faults.entry(fault).or_insert((source, 0)).1 += count;
        }
    }
    faults.iter().filter_map(|(fault, &(rule, count))| report(&flow, fault, rule, count)).collect()
}

fn report(flow: &Flow<'_>, fault: &Fault, rule: RuleId, count: usize) -> Option<Diagnostic> {
    let grammar = flow.grammar;
    let symbols = &grammar.symbols;
    let name = grammar.describe(fault.predicate);
    let goal = match fault.item {
        Some(item) => Origin { rule, item }.location(grammar)?,
        None => grammar.locate(rule, grammar.rules[rule].head_span)?,
    };
    let span = fault
        .item
        .map_or(grammar.rules[rule].head_span, |item| grammar.rules[rule].body[item].span);
    let written = grammar.rules[rule].clause.term()?.subterms().find(|it| it.span() == span);
    let argument = written
        .and_then(|it| it.args().nth(fault.index))
        .and_then(|it| grammar.locate(rule, it.span()));
    let show = |symbol: Symbol| match symbols.arity(symbol) {
        0 => format!("`{}`", symbols.text(symbol)),
        _ => format!("`{}`", symbols.describe(symbol)),
    };
    let value = show(fault.value);
    let fitting = alternatives(fault.fitting.iter().copied().map(show));
    let rules = if count == 1 {
        "this rule".to_owned()
    } else {
        format!("this and {} like it", counted(count - 1, "rule"))
    };
    let others = if fault.item.is_some() { "its rules have" } else { "its calls take" };
    let message = format!(
        "no sentence can use {rules}: argument {} of `{name}` is {value}, and {others} only {fitting}",
        fault.index + 1
    );
    let mut report =
        Diagnostic::new(Code::DeadRule, argument.unwrap_or(goal), message).with_label("never fits");
    let (own, allowed) =
        if fault.item.is_some() { (&flow.take, &flow.have) } else { (&flow.have, &flow.take) };
    // The slip may as well be in a value that nothing on this side matches.
    let matched = own.get(fault.predicate, fault.index).unwrap_or_default();
    report.related.extend(fault.fitting.difference(&matched).take(2).filter_map(|&value| {
        let (id, _) = grammar
            .outline
            .rules
            .iter()
            .find(|(_, it)| it.terms.args(it.head()).any(|it| it.symbol() == Some(value)))?;
        let source = grammar.source_rule(id);
        let location =
            grammar.locate(source, grammar.rules[source].head_span).filter(|_| source != rule)?;
        Some(Label { location, message: format!("{} comes from here", show(value)) })
    }));
    let fits = |&index: &usize| {
        allowed.get(fault.predicate, index).is_some_and(|it| it.contains(&fault.value))
    };
    if let Some(other) = (0..symbols.arity(fault.predicate.symbol).into()).find(fits) {
        return Some(
            report.with_help(format!("it would fit argument {}: are they swapped?", other + 1)),
        );
    } else if fault.fitting.iter().all(|&it| symbols.text(it) == "^") {
        return Some(report.with_help("is a parameter missing, as in `X^sleep(X)`?"));
    }
    let alike = fault
        .fitting
        .iter()
        .filter(|&&it| symbols.arity(it) == 0 && symbols.arity(fault.value) == 0);
    let near: Option<(&str, Location)> =
        nearest(symbols.text(fault.value), alike.map(|&it| symbols.text(it))).zip(argument);
    Some(match near {
        Some((near, place)) => report.with_help(format!("did you mean `{near}`?")).with_fix(
            format!("Change to `{near}`"),
            place,
            dcgen_syntax::write_atom(near),
        ),
        None => report,
    })
}
