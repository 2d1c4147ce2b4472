//! Document symbols, workspace symbols and folding.

use dcgen_compiler::interface;
use dcgen_compiler::interface::Cancel;
use dcgen_compiler::interface::text::counted;
use dcgen_syntax::{FileId, Span, Token, tokens};
use tower_lsp::lsp_types::*;

use crate::index::Member;
use crate::inputs::Inputs;
use crate::project::Reading;
use crate::sources::Sources;

const MAX_SYMBOLS: usize = 5000;
const MAX_WORDS: usize = 200;

/// Clauses of one predicate that follow one another.
struct Run<'a> {
    key: (&'a str, usize, bool),
    name_span: Span,
    clauses: Vec<Span>,
}

impl Run<'_> {
    fn name(&self) -> String {
        let (name, arity, is_phrase) = self.key;
        format!("{name}{}{arity}", if is_phrase { "//" } else { "/" })
    }

    fn kind(&self) -> SymbolKind {
        if self.key.2 { SymbolKind::CLASS } else { SymbolKind::FUNCTION }
    }

    fn span(&self) -> Span {
        self.clauses[0].cover(self.clauses[self.clauses.len() - 1])
    }
}

fn runs<'a>(sources: &'a Sources, file: FileId, cancel: &Cancel) -> Vec<Run<'a>> {
    let mut runs: Vec<Run<'_>> = Vec::new();
    for (offset, term) in sources
        .program
        .document(file)
        .clauses()
        .take_while(|_| !cancel.is_cancelled())
        .filter_map(|(offset, clause)| Some((offset, clause.written()?)))
    {
        let head = match term.functor() {
            Some(("-->" | ":-" | "=>", 2)) => term.arg(0),
            Some((":-" | "?-", 1)) => continue,
            _ => term,
        };
        let head = if head.functor() == Some((",", 2)) { head.arg(0) } else { head };
        let Some((name, arity)) = head.functor() else { continue };
        let (key, span) =
            ((name, arity, term.functor() == Some(("-->", 2))), term.span().shifted(offset));
        match runs.last_mut() {
            Some(run) if run.key == key => run.clauses.push(span),
            _ => runs.push(Run {
                key,
                name_span: head.name_span().shifted(offset),
                clauses: vec![span],
            }),
        }
    }
    runs.truncate(MAX_SYMBOLS);
    runs
}

#[expect(deprecated, reason = "the protocol's structs still have the field")]
fn information(
    sources: &Sources,
    name: String,
    kind: SymbolKind,
    place: interface::Location,
) -> SymbolInformation {
    SymbolInformation {
        name,
        kind,
        location: sources.location(place),
        tags: None,
        deprecated: None,
        container_name: None,
    }
}

#[expect(deprecated, reason = "the protocol's structs still have the field")]
pub fn document_symbols(reading: &Reading) -> DocumentSymbolResponse {
    let runs = reading.while_wanted(runs(&reading.sources, reading.file, &reading.cancel));
    if !reading.sources.abilities.symbol_trees {
        return DocumentSymbolResponse::Flat(
            runs.map(|run| {
                information(&reading.sources, run.name(), run.kind(), reading.place(run.span()))
            })
            .collect(),
        );
    }
    let symbols = runs.map(|run| DocumentSymbol {
        name: run.name(),
        detail: Some(counted(run.clauses.len(), "rule")),
        kind: run.kind(),
        range: reading.range(run.span()),
        selection_range: reading.range(run.name_span),
        tags: None,
        deprecated: None,
        children: None,
    });
    DocumentSymbolResponse::Nested(symbols.collect())
}

/// The symbols of all grammars of the workspace, open or not. Those of a shared file come once.
pub fn workspace_symbols(inputs: &Inputs, query: &str, cancel: &Cancel) -> Vec<SymbolInformation> {
    let (graph, mut seen) = (inputs.scan(cancel), rustc_hash::FxHashSet::default());
    let roots = graph.roots(inputs).into_iter().take_while(|_| !cancel.is_cancelled());
    let members = roots.filter_map(|root| inputs.member(root).ok());
    let found = members
        .filter(|it| it.grammar.start_goals().next().is_some())
        .flat_map(|it| symbols_of(&it, query, cancel));
    found
        .filter(|it| {
            seen.insert((it.name.clone(), it.container_name.clone(), it.location.uri.clone()))
        })
        .collect()
}

/// The categories and predicates, and, once there is a query, the words and their meanings.
fn symbols_of(member: &Member, query: &str, cancel: &Cancel) -> Vec<SymbolInformation> {
    let (Member { sources, grammar }, query, mut found) =
        (member, query.to_lowercase(), Vec::new());
    let matches = |name: &str| name.to_lowercase().contains(&query);
    let mut seen = rustc_hash::FxHashSet::default();
    for file in grammar.program().files() {
        let runs = runs(sources, file, cancel)
            .into_iter()
            .filter(|run| matches(&run.name()) && seen.insert(run.key));
        found.extend(runs.map(|run| {
            information(
                sources,
                run.name(),
                run.kind(),
                interface::Location { file, span: run.name_span },
            )
        }));
    }
    let is_wanted = |name: &str| !query.is_empty() && matches(name);
    let meanings = grammar.meanings(is_wanted).map(|it| (it, SymbolKind::CONSTANT)).take(MAX_WORDS);
    let words = grammar.words(is_wanted).map(|it| (it, SymbolKind::STRING)).take(MAX_WORDS);
    found.extend(meanings.chain(words).take_while(|_| !cancel.is_cancelled()).map(|(it, kind)| {
        SymbolInformation {
            container_name: it.owner,
            ..information(sources, it.name, kind, it.location)
        }
    }));
    found
}

/// Runs of clauses, single clauses, and comments, where they take more than a line.
pub fn folds(reading: &Reading) -> Vec<FoldingRange> {
    let fold = |span: Span, kind| {
        let range = reading.range(span);
        FoldingRange {
            start_line: range.start.line,
            end_line: range.end.line,
            kind,
            ..Default::default()
        }
    };
    let mut folds = Vec::new();
    for run in reading.while_wanted(runs(&reading.sources, reading.file, &reading.cancel)) {
        let long_clauses = reading
            .while_wanted(&run.clauses)
            .skip(1)
            .filter(|span| reading.text()[span.range()].contains(['\n', '\r']));
        folds
            .extend(std::iter::once(&run.span()).chain(long_clauses).map(|&span| fold(span, None)));
    }
    let mut comments: Vec<FoldingRange> = Vec::new();
    for (_, span) in
        reading.while_wanted(tokens(reading.text())).filter(|(token, _)| *token == Token::Comment)
    {
        let next = fold(span, Some(FoldingRangeKind::Comment));
        match comments.last_mut() {
            _ if reading.range(span).start.character > 0 => {}
            Some(last) if last.end_line + 1 == next.start_line => last.end_line = next.end_line,
            _ => comments.push(next),
        }
    }
    folds.into_iter().chain(comments).filter(|fold| fold.start_line < fold.end_line).collect()
}
