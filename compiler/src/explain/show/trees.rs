//! Derivations as trees.

use dcgen_syntax::Program;
use serde_json::{Value, json};

use crate::derivation::{Branch, Derivation};
use crate::grammar::Grammar;
use dcgen_prolog::common::location::Location;
use dcgen_prolog::common::text::printable;
use dcgen_prolog::term::Symbols;

/// Deeper levels of a tree are drawn at this one.
const MAX_DEPTH: usize = 60;

/// A derivation as a tree of source rules.
#[derive(Clone, Debug, Default)]
pub struct Tree {
    /// A rule's head as it is written, or a word.
    pub label: String,
    /// A word has none.
    pub location: Option<Location>,
    pub children: Vec<Tree>,
}

impl Tree {
    pub fn new(derivation: &Derivation, grammar: &Grammar, symbols: &Symbols) -> Tree {
        let (mut open, mut skipped) = (vec![Tree::default()], 0);
        for &branch in &derivation.as_written(grammar).branches {
            let finished = match branch {
                Branch::Open(_) if open.len() > MAX_DEPTH => {
                    skipped += 1;
                    continue;
                }
                Branch::Close if skipped > 0 => {
                    skipped -= 1;
                    continue;
                }
                Branch::Open(rule) => {
                    let location = grammar.locate(rule, grammar.rules[rule].head_span);
                    let head: Vec<&str> = location
                        .iter()
                        .flat_map(|&it| grammar.source(it).split_whitespace())
                        .collect();
                    open.push(Tree { label: head.join(" "), location, children: Vec::new() });
                    continue;
                }
                Branch::Close => open.pop().unwrap_or_default(),
                Branch::Word(word) => {
                    Tree { label: symbols.sentence([word], grammar.is_text()), ..Tree::default() }
                }
            };
            if let Some(parent) = open.last_mut() {
                parent.children.push(finished);
            }
        }
        open.pop().and_then(|mut top| top.children.pop()).unwrap_or_default()
    }

    /// The form and the tree of each of the first parses of a parser's last sentence.
    pub fn of_parses(parser: &mut crate::parse::Parser, most: usize) -> Vec<(String, Tree)> {
        let (grammar, mut found) = (std::sync::Arc::clone(parser.grammar()), Vec::new());
        parser.derivations(true, |store, form, derivation| {
            if found.len() == most {
                store.note(
                    crate::caveat::Cause::Limit(dcgen_prolog::common::limits::Limit::Sentences),
                    None,
                );
                return false;
            }
            found.push((
                store.write_form(&grammar, form),
                Tree::new(derivation, &grammar, &store.symbols),
            ));
            true
        });
        found
    }

    pub fn json(&self, place: &dyn Fn(Location) -> Value) -> Value {
        let children: Value = self.children.iter().map(|child| child.json(place)).collect();
        match self.location {
            Some(location) => {
                json!({ "label": self.label, "location": place(location), "children": children })
            }
            None => json!({ "label": self.label, "word": true, "children": children }),
        }
    }

    pub fn text(&self, program: &Program) -> String {
        let mut text = String::new();
        self.draw(program, ("", ""), &mut text);
        text
    }

    fn draw(&self, program: &Program, (own_indent, indent): (&str, &str), text: &mut String) {
        let label = printable(&self.label);
        *text += &match self.location {
            Some(location) => {
                let (line, _) = dcgen_prolog::common::text::line_and_column(
                    program.text(location.file),
                    location.span.start,
                );
                let file =
                    program.path(location.file).file_name().unwrap_or_default().to_string_lossy();
                format!("{own_indent}{label}  ({}:{line})\n", printable(&file))
            }
            None => format!("{own_indent}\"{label}\"\n"),
        };
        for (index, child) in self.children.iter().enumerate() {
            let (own, below) = if index + 1 == self.children.len() {
                ("└─ ", "   ")
            } else {
                ("├─ ", "│  ")
            };
            child.draw(program, (&format!("{indent}{own}"), &format!("{indent}{below}")), text);
        }
    }
}
