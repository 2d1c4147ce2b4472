//! Hover, in Markdown or plain. Grammar text in it stays text.

use dcgen_compiler::interface::text::printable;
use dcgen_compiler::interface::{Block, Description, Document};
use tower_lsp::lsp_types::*;

use crate::project::Context;

pub fn in_grammar(context: &Context, offset: u32) -> Option<Hover> {
    Some(lay_out(context, context.in_file().describe(offset)?))
}

pub fn in_view(context: &Context, view: Document, position: Position) -> Option<Hover> {
    Some(lay_out(context, context.in_file().describe_line(view, position.line as usize)?))
}

fn lay_out(context: &Context, description: Description) -> Hover {
    let abilities = context.project.abilities;
    let has_links = abilities.markdown && abilities.command_links;
    let paragraphs = description.blocks.iter().filter_map(|block| match block {
        Block::Text(text) if abilities.markdown => Some(escaped(&printable(text))),
        Block::Message(text) if abilities.markdown => Some(with_code_spans(&printable(text))),
        Block::Text(text) | Block::Message(text) => Some(printable(text).into_owned()),
        Block::Code(lines) => {
            let text = Vec::from_iter(lines.iter().map(|line| printable(line))).join("\n");
            Some(if abilities.markdown { fenced(&text) } else { text })
        }
        Block::States { numbers, more } => {
            let state = |&number: &usize| match has_links {
                true => link(context, &number.to_string(), Document::States, Some(number)),
                false => number.to_string(),
            };
            let rest = (*more > 0).then(|| format!("and {more} more"));
            Some(format!(
                "States: {}",
                Vec::from_iter(numbers.iter().map(state).chain(rest)).join(", ")
            ))
        }
        Block::Links => has_links.then(|| {
            let inverted = link(context, "Inverted grammar", Document::Inverted, None);
            format!("{inverted} · {}", link(context, "All states", Document::States, None))
        }),
    });
    let kind = if abilities.markdown { MarkupKind::Markdown } else { MarkupKind::PlainText };
    let value = Vec::from_iter(paragraphs).join("\n\n");
    Hover {
        contents: HoverContents::Markup(MarkupContent { kind, value }),
        range: description.span.map(|span| context.range(span)),
    }
}

fn escaped(text: &str) -> String {
    let escape = |it: char| "\\`*_[]<>#|~&$".contains(it).then_some('\\').into_iter().chain([it]);
    text.chars().flat_map(escape).collect()
}

/// Neovim shows the backslashes of escapes, and a term in a code span needs none.
fn with_code_spans(message: &str) -> String {
    let parts = Vec::from_iter(message.split('`'));
    // The grammar's own back quotes leave it open where a term ends.
    if parts.len() % 2 == 0 || message.contains("``") {
        return escaped(message);
    }
    let part = |(index, text): (usize, &str)| {
        if index % 2 == 1 { format!("`{text}`") } else { escaped(text) }
    };
    parts.into_iter().enumerate().map(part).collect()
}

fn fenced(code: &str) -> String {
    let longest_run = code.split(|it| it != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(3.max(longest_run + 1));
    format!("{fence}dcg\n{code}\n{fence}")
}

/// The client opens the view, at the state if there is one.
fn link(context: &Context, title: &str, view: Document, state: Option<usize>) -> String {
    let uri = context.project.uri(context.file);
    let argument =
        serde_json::json!([{ "uri": uri, "view": view.name(), "state": state }]).to_string();
    let encoded: String = argument.bytes().map(|byte| format!("%{byte:02X}")).collect();
    format!("[{title}](command:dcgen.show?{encoded})")
}
