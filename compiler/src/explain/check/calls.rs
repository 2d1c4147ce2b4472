//! Calls that lead nowhere, goals that cannot be run, and rules that nothing calls.

use std::cell::{Cell, LazyCell};

use dcgen_syntax::{FileId, Span, write_atom};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget;
use crate::caveat::Cause;
use crate::explain::diagnostic::{Code, Diagnostic, Severity};
use crate::grammar::{Grammar, ItemKind, Origin, Predicate, Rule, RuleId, StartOrigin};
use crate::search::Store;
use dcgen_prolog::common::location::Location;
use dcgen_prolog::common::text::{counted, nearest};
use dcgen_prolog::manual;
use dcgen_prolog::term::{Kind, Symbol};

/// What the reports on undefined calls look up, gathered once for all of them.
struct Known<'a> {
    /// The heads of the clauses that are left out.
    left_out: FxHashSet<&'a str>,
    /// The first category of each name.
    categories: FxHashMap<&'a str, Predicate>,
    wrong_arrows: FxHashMap<Symbol, Diagnostic>,
    built_in_goals: FxHashSet<(String, usize)>,
    lacks_a_file: bool,
    lacks_a_library: bool,
    suggestions: Cell<usize>,
}

impl<'a> Known<'a> {
    fn new(grammar: &'a Grammar) -> Self {
        let mut categories = FxHashMap::default();
        for category in defined(grammar, true) {
            categories.entry(grammar.symbols.text(category.symbol)).or_insert(category);
        }
        let goals = manual::entries(&[]).filter(|it| !it.is_phrase);
        Known {
            left_out: grammar
                .program
                .notable_clauses()
                .filter_map(|it| it.2.broken_head())
                .collect(),
            categories,
            wrong_arrows: super::arrows::by_category(grammar),
            built_in_goals: goals.map(|it| (it.name.clone(), it.arity())).collect(),
            lacks_a_file: crate::lost::lacks_a_file(grammar),
            lacks_a_library: grammar.program.load_problems().iter().any(|it| it.error.is_none()),
            suggestions: Cell::new(0),
        }
    }

    /// Whether the definition of a name may be in text that has a report of its own.
    fn may_be_lost(&self, name: &str) -> bool {
        self.lacks_a_file || self.left_out.contains(name)
    }
}

pub(super) fn check(grammar: &Grammar) -> Vec<Diagnostic> {
    let known = LazyCell::new(|| Known::new(grammar));
    let is_guessed =
        grammar.starts.first().is_some_and(|start| start.origin == StartOrigin::Guessed);
    let mut found = Vec::new();
    let mut meant = Vec::new();
    let mut store = Store::new(grammar);
    for start in grammar.starts.iter().filter(|start| !grammar.rules.defines(start.predicate)) {
        if let StartOrigin::Pragma(location) = start.origin {
            found.extend(undefined(grammar, &known, start.predicate, location));
        }
    }
    for (id, rule) in
        grammar.ordinary_rules().filter(|&(id, rule)| !rule.is_lexical() && !grammar.is_library(id))
    {
        let is_reachable = grammar.analysis.is_reachable(rule.predicate);
        if !is_reachable && (is_guessed || !rule.predicate.is_phrase) {
            continue;
        }
        store.heap.reset(budget::STEPS_OF_CHECK);
        let roots = store.heap.load(&rule.terms);
        for (index, (item, term)) in rule
            .loaded_items(roots)
            .enumerate()
            .filter(|(_, (item, _))| item.kind != ItemKind::Word)
        {
            let Some(location) = (Origin { rule: id, item: index }).location(grammar) else {
                continue;
            };
            for cause in store.obstacles(grammar, item.kind, term) {
                if let Cause::Undefined(predicate) = cause {
                    meant.push(grammar.symbols.text(predicate.symbol).to_owned());
                }
                found.extend(match cause {
                    Cause::Undefined(predicate) if predicate.is_phrase => {
                        undefined(grammar, &known, predicate, location)
                    }
                    _ if is_reachable => unsupported(grammar, &known, &cause, location),
                    _ => None,
                });
            }
        }
    }
    // What a misspelt call was meant to reach is no fault of its own.
    let fixes =
        found.iter().filter(|it| it.code == Code::UndefinedCategory).flat_map(|it| &it.fixes);
    meant.extend(fixes.map(|fix| fix.replacement.clone()));
    if !crate::lost::lacks_a_file(grammar) {
        found.extend(unreachable(grammar, is_guessed, &meant));
    }
    found
}

/// The defined predicates of one kind, with repeats.
fn defined(grammar: &Grammar, is_phrase: bool) -> impl Iterator<Item = Predicate> {
    grammar
        .outline
        .rules
        .iter()
        .map(|(_, rule)| rule.predicate)
        .filter(move |it| it.is_phrase == is_phrase)
}

fn undefined(
    grammar: &Grammar,
    known: &Known<'_>,
    predicate: Predicate,
    location: Location,
) -> Option<Diagnostic> {
    let name = grammar.symbols.text(predicate.symbol);
    let wanted = grammar.describe(predicate);
    let namesake = known.categories.get(name).copied();
    let arity = usize::from(grammar.symbols.arity(predicate.symbol));
    if known.may_be_lost(name) || grammar.predicate(name, arity + 2, false).is_some() {
        return None;
    } else if let Some(arrow) = known.wrong_arrows.get(&predicate.symbol) {
        return Some(arrow.clone());
    } else if known.lacks_a_library && namesake.is_none() {
        let message = format!("`{wanted}` is not in the grammar's files, so dcgen cannot run it");
        let warning = Diagnostic::new(Code::UnsupportedGoal, location, message);
        return Some(
            warning
                .with_label("dcgen leaves this rule out")
                .with_help("define it with `-->` rules"),
        );
    }
    let error = Diagnostic::new(
        Code::UndefinedCategory,
        location,
        format!("there is no rule for `{wanted}`"),
    )
    .with_label("not defined");
    let is_goal = || {
        grammar.predicate(name, arity, false).is_some()
            || known.built_in_goals.contains(&(name.to_owned(), arity))
    };
    Some(match namesake {
        Some(other) => error.with_help(other_arity(grammar, other)),
        None if (name, arity) == ("//", 2) => {
            error.with_help("write the category with its arguments, as in `s(LF)`")
        }
        None if is_goal() => error
            .with_help(format!("`{name}/{arity}` is a Prolog goal, and goes in braces"))
            .with_fix("Put it in braces", location, format!("{{ {} }}", grammar.source(location))),
        None => with_new_rule(grammar, suggest(grammar, known, error, predicate), predicate),
    })
}

fn other_arity(grammar: &Grammar, other: Predicate) -> String {
    format!("there is `{}`, with another number of arguments", grammar.describe(other))
}

/// Offers to take a bare name as a word, and to start a rule for the category.
fn with_new_rule(grammar: &Grammar, mut error: Diagnostic, predicate: Predicate) -> Diagnostic {
    let location = error.primary.location;
    let arity = grammar.symbols.arity(predicate.symbol);
    let name = write_atom(grammar.symbols.text(predicate.symbol));
    if arity == 0 && grammar.source(location) == name {
        error.help.get_or_insert(format!("a word goes in brackets: `[{name}]`"));
        error =
            error.with_fix(format!("Change to the word `[{name}]`"), location, format!("[{name}]"));
    }
    let args = if arity == 0 {
        String::new()
    } else {
        format!("({})", vec!["_"; arity.into()].join(", "))
    };
    let text = grammar.program.text(location.file);
    let end = Span::at(text.len() as u32);
    let gap = if text.ends_with(['\n', '\r']) { "" } else { "\n" };
    let title = format!("Add a rule for `{}`", grammar.describe(predicate));
    error.with_fix(
        title,
        Location { span: end, ..location },
        format!("{gap}{name}{args} --> [{name}].\n"),
    )
}

/// Offers the nearest name of the same arity, or else of any.
fn suggest(
    grammar: &Grammar,
    known: &Known<'_>,
    diagnostic: Diagnostic,
    predicate: Predicate,
) -> Diagnostic {
    if known.suggestions.replace(known.suggestions.get() + 1) >= budget::MAX_SUGGESTIONS {
        return diagnostic;
    }
    let symbols = &grammar.symbols;
    let location = diagnostic.primary.location;
    let name = symbols.text(predicate.symbol);
    let all = || defined(grammar, predicate.is_phrase).map(|other| other.symbol);
    let alike = all().filter(|&other| symbols.arity(other) == symbols.arity(predicate.symbol));
    let near = nearest(name, alike.map(|it| symbols.text(it)))
        .or_else(|| nearest(name, all().map(|it| symbols.text(it))));
    let Some(near) = near else { return diagnostic };
    let diagnostic = diagnostic.with_help(format!("did you mean `{near}`?"));
    match grammar.source(location).find(name) {
        Some(at) => {
            let span = Span::from(at..at + name.len()).shifted(location.span.start);
            diagnostic.with_fix(
                format!("Change to `{near}`"),
                Location { span, ..location },
                write_atom(near),
            )
        }
        None => diagnostic,
    }
}

fn unsupported(
    grammar: &Grammar,
    known: &Known<'_>,
    cause: &Cause,
    location: Location,
) -> Option<Diagnostic> {
    let warn = |message: String, instead: &str| {
        Diagnostic::new(Code::UnsupportedGoal, location, message).with_label(instead)
    };
    Some(match cause {
        Cause::Undefined(predicate)
            if known.may_be_lost(grammar.symbols.text(predicate.symbol)) =>
        {
            return None;
        }
        Cause::Undefined(predicate) => {
            let message = format!(
                "`{}` is neither defined nor built into dcgen; the rule is left out",
                grammar.describe(*predicate)
            );
            let warning = warn(message, "taken to fail");
            let category = Predicate { is_phrase: true, ..*predicate };
            match grammar.rules.defines(category) {
                true => warning.with_help(format!(
                    "`{}` is a category, and goes outside the braces",
                    grammar.describe(category)
                )),
                false => suggest(grammar, known, warning, *predicate),
            }
        }
        Cause::LeftOut(what) => {
            warn(format!("dcgen cannot run {what}; the rule is left out"), "taken to fail")
        }
        _ => return None,
    })
}

/// One report for each category. One that a broken clause or some Prolog names may well be in use.
fn unreachable(grammar: &Grammar, is_guessed: bool, meant: &[String]) -> Vec<Diagnostic> {
    let mut seen = FxHashSet::default();
    let lost: Vec<Predicate> = defined(grammar, true)
        .filter(|&it| !grammar.analysis.is_reachable(it) && seen.insert(it))
        .collect();
    if lost.is_empty() || grammar.starts.iter().any(|start| !grammar.rules.defines(start.predicate))
    {
        return Vec::new();
    }
    let used = used_elsewhere(grammar, &lost, meant);
    let start =
        grammar.starts.first().map(|start| start.text(grammar.writer())).unwrap_or_default();
    let reached = defined(grammar, true).filter(|&it| grammar.analysis.is_reachable(it));
    let reached = FxHashMap::from_iter(reached.map(|it| (grammar.symbols.text(it.symbol), it)));
    let report = |&predicate: &Predicate| {
        let rules: &[RuleId] = grammar.rules.of(predicate);
        let first = rules
            .iter()
            .filter_map(|&id| grammar.locate(id, grammar.rules[id].head_span))
            .min_by_key(|it| (it.file, it.span))?;
        let message = format!(
            "`{}` cannot be reached from the start goal `{start}`",
            grammar.describe(predicate)
        );
        let name = grammar.symbols.text(predicate.symbol);
        let help = match reached.get(name) {
            Some(&other) => other_arity(grammar, other),
            None => "call it from another rule, or name it in a further `%@start` line".to_owned(),
        };
        let warning = Diagnostic::new(Code::UnreachableRule, first, message)
            .with_label(format!("{} that no sentence uses", counted(rules.len(), "rule")))
            .with_help(help);
        Some(warning.with_severity(if is_guessed { Severity::Hint } else { Severity::Warning }))
    };
    lost.iter().filter(|predicate| !used.contains(predicate)).filter_map(report).collect()
}

/// Whether a report of `grammar` calls a rule unreachable that another grammar loads and reaches.
pub fn is_reached_by(other: &Grammar, grammar: &Grammar, report: &Diagnostic) -> bool {
    let Location { file, span } = report.primary.location;
    let is_same = |&it: &FileId| other.program.identity(it) == grammar.program.identity(file);
    // A lexicon on its own has only a guess for a start goal, which shows nothing.
    let is_guessed = other.starts.iter().all(|start| start.origin == StartOrigin::Guessed);
    let reaches = |rule: &RuleId| {
        let own = grammar.rules[*rule].predicate;
        let symbols = &grammar.symbols;
        let symbol =
            other.symbols.find(Kind::Name, symbols.text(own.symbol), symbols.arity(own.symbol));
        symbol.is_some_and(|symbol| other.analysis.is_reachable(Predicate { symbol, ..own }))
    };
    report.code == Code::UnreachableRule
        && other.program.files().skip(is_guessed.into()).any(|it| is_same(&it))
        && grammar.rules_at(file, span.start).iter().any(reaches)
}

/// What Prolog code, a broken clause or one of some names leads to.
fn used_elsewhere(grammar: &Grammar, lost: &[Predicate], meant: &[String]) -> FxHashSet<Predicate> {
    let mut names: FxHashSet<&str> = meant.iter().map(String::as_str).collect();
    let is_code = |rule: &Rule| !rule.is_lexical() || rule.predicate.symbol == Symbol::IF;
    for (_, rule) in
        grammar.ordinary_rules().filter(|(_, it)| !it.predicate.is_phrase && is_code(it))
    {
        names.extend(
            rule.terms.cells()[1..]
                .iter()
                .filter_map(|cell| cell.symbol())
                .map(|symbol| grammar.symbols.text(symbol)),
        );
    }
    for (file, offset, _) in
        grammar.program.notable_clauses().filter(|(.., clause)| clause.loss().is_some())
    {
        let end = grammar.program.document(file).clause_at(offset).map_or(offset, |(.., end)| end);
        let text = grammar.source(Location { file, span: Span::new(offset, end) });
        names
            .extend(text.split(|character: char| !character.is_alphanumeric() && character != '_'));
    }
    let roots = lost
        .iter()
        .copied()
        .filter(|predicate| names.contains(grammar.symbols.text(predicate.symbol)));
    let calls = crate::grammar::Calls::new(
        grammar.outline.rules.iter().map(|(_, rule)| rule),
        &grammar.symbols,
    );
    calls.reachable(roots, |_| Vec::new()).into_iter().collect()
}
