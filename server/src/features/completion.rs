//! Completion.

use dcgen_compiler::interface::{Candidate, CandidateKind};
use tower_lsp::lsp_types::*;

use crate::project::Context;

pub fn complete(context: &Context, offset: u32) -> Option<CompletionResponse> {
    let found = context.in_file().completions(offset)?;
    let (range, snippets) = (context.range(found.span), context.project.abilities.snippets);
    let items = found.candidates.into_iter().map(|it| item(it, range, snippets)).collect();
    Some(CompletionResponse::List(CompletionList { is_incomplete: true, items }))
}

fn item(Candidate { name, args, kind }: Candidate, range: Range, snippets: bool) -> CompletionItem {
    let call = |name: &str, args: &[String]| {
        if args.is_empty() { name.to_owned() } else { format!("{name}({})", args.join(", ")) }
    };
    let escape = |text: &str| text.replace('\\', "\\\\").replace('$', "\\$").replace('}', "\\}");
    let stops: Vec<String> = args
        .iter()
        .enumerate()
        .map(|(index, arg)| format!("${{{}:{}}}", index + 1, escape(arg)))
        .collect();
    CompletionItem {
        label: call(&name, &args),
        kind: Some(match kind {
            CandidateKind::Keyword => CompletionItemKind::KEYWORD,
            CandidateKind::Constant => CompletionItemKind::CONSTANT,
            CandidateKind::Variable => CompletionItemKind::VARIABLE,
            CandidateKind::Word => CompletionItemKind::TEXT,
            CandidateKind::Category => CompletionItemKind::CLASS,
            CandidateKind::Predicate => CompletionItemKind::FUNCTION,
            CandidateKind::Functor => CompletionItemKind::ENUM_MEMBER,
        }),
        text_edit: Some(
            TextEdit::new(
                range,
                if snippets { call(&escape(&name), &stops) } else { call(&name, &args) },
            )
            .into(),
        ),
        insert_text_format: snippets.then_some(InsertTextFormat::SNIPPET),
        filter_text: Some(name.trim_start_matches('\'').to_owned()),
        ..Default::default()
    }
}
