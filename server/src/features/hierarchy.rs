//! The call hierarchy of categories and predicates.

use dcgen_compiler::interface::names::{self, Name, Occurrence, Role};
use dcgen_compiler::interface::{self};
use dcgen_syntax::{FileId, Span};
use indexmap::IndexMap;
use tower_lsp::lsp_types::*;

use super::navigation::{in_program, name_at};
use crate::project::Context;

fn is_callable(occurrence: &Occurrence<'_>) -> bool {
    matches!(occurrence.name.role, Role::Category | Role::Predicate)
}

/// The calls and the head of the clause at a place.
fn clause_at(context: &Context, file: FileId, offset: u32) -> impl Iterator<Item = Occurrence<'_>> {
    let document = context.project.program.document(file);
    let span = document
        .clause_at(offset)
        .and_then(|(start, it, _)| Some(it.term()?.span().shifted(start)));
    let found = names::in_span(&context.project.program, file, Span::at(offset));
    found.filter(move |it| {
        is_callable(it)
            && span.is_some_and(|span| span.touches(offset) && span.touches(it.span.start))
    })
}

fn heads(context: &Context, name: Name<'_>) -> impl Iterator<Item = interface::Location> {
    in_program(&context.project.program, name, &context.cancel)
        .into_iter()
        .filter(|it| it.1)
        .map(|it| it.0)
}

fn item(context: &Context, name: Name<'_>, head: interface::Location) -> CallHierarchyItem {
    let (is_phrase, Location { uri, range }) =
        (name.role == Role::Category, context.project.location(head));
    CallHierarchyItem {
        name: format!("{}{}{}", name.text, if is_phrase { "//" } else { "/" }, name.arity),
        kind: if is_phrase { SymbolKind::CLASS } else { SymbolKind::FUNCTION },
        uri,
        range,
        selection_range: range,
        tags: None,
        detail: None,
        data: None,
    }
}

pub fn prepare(context: &Context, offset: u32) -> Option<Vec<CallHierarchyItem>> {
    let name = name_at(context, offset).filter(is_callable)?.name;
    Some(vec![item(context, name, heads(context, name).next()?)])
}

/// Each caller stands at its first clause, in each file, that has a call.
pub fn incoming(context: &Context, offset: u32) -> Option<Vec<CallHierarchyIncomingCall>> {
    let places =
        in_program(&context.project.program, name_at(context, offset)?.name, &context.cancel);
    let mut callers = IndexMap::new();
    for (call, _) in context.while_wanted(places).filter(|it| !it.1) {
        if let Some(head) = clause_at(context, call.file, call.span.start).find(|it| it.is_in_head)
        {
            let caller = callers.entry((head.name, call.file)).or_insert_with(|| {
                CallHierarchyIncomingCall {
                    from: item(context, head.name, interface::Location { span: head.span, ..call }),
                    from_ranges: Vec::new(),
                }
            });
            caller.from_ranges.push(context.project.range(call));
        }
    }
    Some(callers.into_values().collect())
}

/// The protocol has ranges only for the calls in the caller's own file.
pub fn outgoing(context: &Context, offset: u32) -> Option<Vec<CallHierarchyOutgoingCall>> {
    let mut callees = IndexMap::<_, Vec<Range>>::new();
    for head in context.while_wanted(heads(context, name_at(context, offset)?.name)) {
        for call in clause_at(context, head.file, head.span.start).filter(|it| !it.is_in_head) {
            let range = (head.file == context.file).then(|| context.range(call.span));
            callees.entry(call.name).or_default().extend(range);
        }
    }
    let calls = context.while_wanted(callees).filter_map(|(name, from_ranges)| {
        Some(CallHierarchyOutgoingCall {
            to: item(context, name, heads(context, name).next()?),
            from_ranges,
        })
    });
    Some(calls.collect())
}
