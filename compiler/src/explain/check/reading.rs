//! What went wrong before there were any rules: syntax, pragmas, loading, and the start goal.

use dcgen_syntax::{FileId, LoadError, LoadProblem, PRAGMA_WORDS, PragmaKind, Span, SyntaxError};
use rustc_hash::FxHashSet;

use crate::explain::diagnostic::{Code, Diagnostic, Severity};
use crate::grammar::{Grammar, Predicate, Rule, StartOrigin};
use dcgen_prolog::common::location::Location;
use dcgen_prolog::common::text::nearest;
use dcgen_prolog::is_provided;

pub(super) fn check(grammar: &Grammar) -> Vec<Diagnostic> {
    let mut found = lost_clauses(grammar);
    found.extend(unobeyed(grammar));
    found.extend(missing_libraries(grammar));
    for (file, offset, pragma) in grammar.program.pragmas() {
        let at = |span: Span| Location { file, span: span.shifted(offset) };
        match &pragma.kind {
            PragmaKind::Malformed(error) => found.push(syntax_error(grammar, file, offset, error)),
            PragmaKind::Unknown { word, span } => {
                found.push(unknown("pragma", word, at(*span), PRAGMA_WORDS))
            }
            PragmaKind::Allow(codes) | PragmaKind::AllowFile(codes) => {
                let strange = codes.iter().filter(|(code, _)| Code::from_name(code).is_none());
                found.extend(strange.map(|(code, span)| {
                    unknown("diagnostic", code, at(*span), Code::ALL.iter().map(|it| it.name()))
                }));
            }
            _ => {}
        }
    }
    found.extend(
        grammar
            .bad_starts
            .iter()
            .map(|(location, message)| Diagnostic::new(Code::SyntaxError, *location, message)),
    );
    found.extend(unread_samples(grammar));
    found.extend(guessed_start(grammar));
    found
}

/// The `%@like` lines whose files cannot be read.
pub(super) fn unread_samples(grammar: &Grammar) -> impl Iterator<Item = Diagnostic> {
    grammar.program.samples().iter().filter_map(|sample| {
        let reason = grammar.setting_names().load_error(sample.text.as_ref().err()?);
        let location = Location { file: sample.file, span: sample.span };
        let message = format!("cannot read the samples `{}`: {reason}", sample.name);
        Some(Diagnostic::new(Code::MissingFile, location, message))
    })
}

pub(super) fn missing_libraries(grammar: &Grammar) -> Vec<Diagnostic> {
    let problems = grammar.program.load_problems().iter().filter(|it| it.error.is_none());
    let report = |problem: &LoadProblem| {
        let message = format!(
            "dcgen cannot find the library `{}`; install SWI-Prolog or the pack that has it, or name \
             its folder with --library (in an editor, the setting dcgen.libraries)",
            problem.name
        );
        let location = Location { file: problem.file, span: problem.span };
        Diagnostic::new(Code::MissingLibrary, location, message)
            .with_label("its operators and predicates are not available")
    };
    problems.map(report).collect()
}

/// Whether the grammar shows a lack that a library may have been meant to fill.
pub(super) fn lacks_something(grammar: &Grammar) -> bool {
    let is_undefined = |callee: Predicate| {
        let arity = usize::from(grammar.symbols.arity(callee.symbol));
        let arity = if callee.is_phrase { arity + 2 } else { arity };
        !grammar.rules.defines(callee)
            && !is_provided(grammar.symbols.text(callee.symbol), arity, grammar.program.libraries())
    };
    let rules = grammar.ordinary_rules().map(|(_, rule)| rule);
    let items =
        rules.filter(|it| grammar.analysis.is_reachable(it.predicate)).flat_map(Rule::items);
    let callees = items.filter_map(|(item, term)| item.kind.predicate(term));
    callees.chain(grammar.starts.iter().map(|start| start.predicate)).any(is_undefined)
        || crate::lost::clauses(grammar).next().is_some()
}

pub(super) fn lost_clauses(grammar: &Grammar) -> Vec<Diagnostic> {
    let program = &grammar.program;
    let names = grammar.setting_names();
    let broken = crate::lost::clauses(grammar).filter_map(|(file, offset, clause)| {
        let Some(reason) = clause.unsupported() else {
            return clause.error().map(|error| syntax_error(grammar, file, offset, error));
        };
        let location = Location { file, span: reason.span.shifted(offset) };
        let error = Diagnostic::new(Code::UnsupportedGoal, location, &reason.message);
        Some(error.with_severity(Severity::Error).with_label("the clause is left out"))
    });
    let unloaded = program.load_problems().iter().filter_map(|problem| {
        let error = problem.error.as_ref()?;
        let code = if matches!(error, LoadError::TooLarge(_)) {
            Code::LimitExceeded
        } else {
            Code::MissingFile
        };
        let location = Location { file: problem.file, span: problem.span };
        Some(Diagnostic::new(
            code,
            location,
            format!("cannot load `{}`: {}", problem.name, names.load_error(error)),
        ))
    });
    broken.chain(unloaded).collect()
}

/// What loading did not do as the program says, unless it concerns a predicate that no rule reaches.
pub(super) fn unobeyed(grammar: &Grammar) -> Vec<Diagnostic> {
    let names = std::cell::LazyCell::new(|| {
        let rules = grammar.outline.rules.iter().map(|(_, rule)| rule);
        let reachable = rules.filter(|rule| grammar.analysis.is_reachable(rule.predicate));
        let symbols = reachable.flat_map(|rule| rule.terms.cells()).filter_map(|it| it.symbol());
        FxHashSet::from_iter(symbols.map(|symbol| grammar.symbols.text(symbol)))
    });
    let problems = grammar.consulted.problems.iter();
    let relevant = problems.filter(|it| it.subject.as_deref().is_none_or(|it| names.contains(it)));
    relevant.map(|it| Diagnostic::new(Code::UnsupportedGoal, it.location, &it.message)).collect()
}

pub(super) fn syntax_error(
    grammar: &Grammar,
    file: FileId,
    offset: u32,
    error: &SyntaxError,
) -> Diagnostic {
    let at = |span: Span| Location { file, span: span.shifted(offset) };
    let code = if error.is_limit { Code::LimitExceeded } else { Code::SyntaxError };
    let setting =
        Some(grammar.setting_names().nesting).filter(|it| error.is_limit && !it.is_empty());
    let diagnostic = Diagnostic {
        help: setting.map(|it| format!("raise it with {it}")).or(error.help.clone()),
        ..Diagnostic::new(code, at(error.span), &error.message)
    };
    let Some((span, text)) = &error.fix else { return diagnostic };
    let title = match text.as_str() {
        "" => "Remove it".to_owned(),
        "." => "Add the missing period".to_owned(),
        _ if span.start == span.end => format!("Insert `{text}`"),
        _ => format!("Replace with `{text}`"),
    };
    diagnostic.with_fix(title, at(*span), text)
}

fn unknown<'a>(
    what: &str,
    word: &str,
    location: Location,
    known: impl IntoIterator<Item = &'a str>,
) -> Diagnostic {
    let warning =
        Diagnostic::new(Code::UnknownPragma, location, format!("there is no {what} `{word}`"));
    match nearest(word, known) {
        Some(near) => warning.with_help(format!("did you mean `{near}`?")).with_fix(
            format!("Change to `{near}`"),
            location,
            near,
        ),
        None => warning.with_help("for an ordinary comment, put a space after `%@`"),
    }
}

fn guessed_start(grammar: &Grammar) -> Option<Diagnostic> {
    let start = grammar.starts.first().filter(|start| start.origin == StartOrigin::Guessed)?;
    let goal = start.text(grammar.writer());
    let first = grammar.source_rule(*grammar.outline.rules.of(start.predicate).first()?);
    let head = grammar.locate(first, grammar.rules[first].head_span)?;
    let before = Location { span: Span::at(grammar.location(first)?.span.start), ..head };
    let info = Diagnostic::new(
        Code::GuessedStart,
        head,
        format!("no start goal is named, so dcgen takes `{goal}`"),
    );
    let help = format!("to say so, or to name another, add the line `%@start {goal}`");
    Some(info.with_help(help).with_fix(
        format!("Declare the start goal `{goal}`"),
        before,
        format!("%@start {goal}\n"),
    ))
}
