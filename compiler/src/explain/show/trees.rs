//! Derivations as trees.

use std::path::Path;

use serde::Serialize;

use crate::derivation::{Branch, Derivation};
use crate::explain::place::Place;
use crate::grammar::Grammar;
use dcgen_prolog::common::text::printable;
use dcgen_prolog::term::Symbols;

/// Deeper levels of a tree are drawn at this one.
const MAX_DEPTH: usize = 60;

/// A derivation, as a tree of the grammar's rules and words.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Tree {
    /// A rule's head as it is written, or a word.
    pub label: String,
    /// That head with the values that its variables have in this derivation. A word has none. Of a
    /// built-in library's rules, which have no label, only those that the grammar calls have them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub values: Option<String>,
    /// The values of the arguments that do not hold the logical form.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub features: Vec<String>,
    /// Where the rule is. A word has no place.
    #[serde(flatten, serialize_with = "as_location_or_word")]
    pub place: Option<Place>,
    /// From left to right.
    pub children: Vec<Tree>,
}

fn as_location_or_word<S: serde::Serializer>(
    place: &Option<Place>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    match place {
        Some(place) => serializer.collect_map([("location", place)]),
        None => serializer.collect_map([("word", true)]),
    }
}

#[doc(hidden)]
impl Tree {
    pub fn new(derivation: &Derivation, form: &str, grammar: &Grammar, symbols: &Symbols) -> Tree {
        let mut open = vec![Tree::default()];
        let mut skipped = 0;
        let mut all_values = super::values::values(derivation, form, grammar, symbols).into_iter();
        for branch in derivation.as_written(grammar).branches {
            let finished = match branch {
                Branch::Open(_) if open.len() > MAX_DEPTH => {
                    skipped += 1;
                    all_values.next();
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
                    let place = location.map(|it| Place::new(&grammar.program, it));
                    let (values, features) =
                        all_values.next().flatten().map(|it| (it.head, it.features)).unzip();
                    let features = features.unwrap_or_default();
                    open.push(Tree {
                        label: head.join(" "),
                        values,
                        features,
                        place,
                        children: Vec::new(),
                    });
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
        let grammar = std::sync::Arc::clone(parser.grammar());
        let mut found = Vec::new();
        parser.derivations(true, |store, form, derivation| {
            if found.len() == most {
                store.note(
                    crate::caveat::Cause::Limit(dcgen_prolog::common::limits::Limit::Sentences),
                    None,
                );
                return false;
            }
            let form = store.write_form(&grammar, form);
            let tree = Tree::new(derivation, &form, &grammar, &store.symbols);
            found.push((form, tree));
            true
        });
        found
    }

    /// The tree drawn with lines, a node to a row.
    pub fn text(&self) -> String {
        let mut text = String::new();
        self.draw(("", ""), &mut text);
        text
    }

    fn draw(&self, (own_indent, indent): (&str, &str), text: &mut String) {
        let label = printable(&self.label);
        *text += &match &self.place {
            Some(Place { file, line, .. }) => {
                let file = Path::new(file).file_name().unwrap_or_default().to_string_lossy();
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
            child.draw((&format!("{indent}{own}"), &format!("{indent}{below}")), text);
        }
    }
}
