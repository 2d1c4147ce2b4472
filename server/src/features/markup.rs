//! The text of a hover, in Markdown or plain. Grammar text in it stays text.

use dcgen_compiler::common::text::{printable, shorten};
use tower_lsp::lsp_types::*;

use super::views::View;
use crate::project::Context;

const MAX_LINE: usize = 160;

pub struct Markup<'a> {
    context: &'a Context,
    paragraphs: Vec<String>,
}

impl<'a> Markup<'a> {
    pub fn new(context: &'a Context) -> Self {
        Markup { context, paragraphs: Vec::new() }
    }

    /// A paragraph, which is never cut short.
    pub fn text(&mut self, text: &str) {
        let mut escaped = String::new();
        for character in printable(text).chars() {
            escaped.extend(
                (self.context.project.abilities.markdown && "\\`*_[]<>#|~&$".contains(character))
                    .then_some('\\'),
            );
            escaped.push(character);
        }
        self.paragraphs.push(escaped);
    }

    /// The first few of some lines of code, and how many more there are.
    pub fn code(&mut self, lines: impl IntoIterator<Item = String>, most: usize) {
        let mut lines = lines.into_iter();
        let mut shown: Vec<String> = lines
            .by_ref()
            .take(most)
            .map(|line| printable(&shorten(&line, MAX_LINE)).into_owned())
            .collect();
        shown.extend(
            Some(lines.count()).filter(|&more| more > 0).map(|more| format!("% and {more} more")),
        );
        let text = shown.join("\n");
        let longest_run = text.split(|it| it != '`').map(str::len).max().unwrap_or(0);
        let fence = "`".repeat(3.max(longest_run + 1));
        match self.context.project.abilities.markdown {
            _ if shown.is_empty() => {}
            true => self.paragraphs.push(format!("{fence}dcg\n{text}\n{fence}")),
            false => self.paragraphs.push(text),
        }
    }

    /// Links to the read-only documents, for a client that can follow them.
    pub fn links(&mut self) {
        let abilities = self.context.project.abilities;
        let link = |title: &str, view: View| {
            let argument = serde_json::json!([{ "uri": self.context.project.uri(self.context.file), "view": view.name() }]).to_string();
            format!(
                "[{title}](command:dcgen.show?{})",
                argument.bytes().map(|byte| format!("%{byte:02X}")).collect::<String>()
            )
        };
        if abilities.markdown && abilities.command_links {
            self.paragraphs.push(format!(
                "{} · {}",
                link("Inverted grammar", View::Inverted),
                link("States", View::States)
            ));
        }
    }

    pub fn finish(self, range: Option<Range>) -> Hover {
        let kind = if self.context.project.abilities.markdown {
            MarkupKind::Markdown
        } else {
            MarkupKind::PlainText
        };
        Hover {
            contents: HoverContents::Markup(MarkupContent {
                kind,
                value: self.paragraphs.join("\n\n"),
            }),
            range,
        }
    }
}
