//! The tree of a pair, with the stretch of the sentence that each node covers.

use serde_json::{Value, json};

use super::answers::Pair;
use super::compiled::Compiled;
use super::questions::Request;
use crate::explain::show::Tree;

impl Compiled {
    /// The tree of the first parse of a pair's sentence that has its form. If a pattern has filled in
    /// more of the form than any parse has, it is that of the first parse.
    pub fn tree_of(&mut self, pair: &Pair) -> Option<Tree> {
        let grammar = std::sync::Arc::clone(self.grammar());
        let parser = self.parser_for(&Request::default());
        parser.parse(&pair.sentence).ok()?;
        let mut tree = None;
        parser.derivations(false, |store, form, derivation| {
            let form = store.write_form(&grammar, form);
            let has_form = form == pair.form;
            if has_form || tree.is_none() {
                tree = Some(Tree::new(derivation, &form, &grammar, &store.symbols));
            }
            !has_form
        });
        tree
    }
}

/// The JSON of a tree, in which each node has the `start` and `end` of its text, in characters.
pub fn with_offsets(tree: &Tree, sentence: &str) -> Value {
    let mut json = json!(tree);
    add_offsets(tree, &mut json, &folded(sentence), &mut 0);
    json
}

/// In lower case, since ordinary text has capitals that the words lack. The length stays the same.
fn folded(text: &str) -> Vec<char> {
    text.chars().map(|it| it.to_lowercase().next().unwrap_or(it)).collect()
}

/// Moves `end` past the node's words, and returns where they start if it has any.
fn add_offsets(tree: &Tree, json: &mut Value, text: &[char], end: &mut usize) -> Option<usize> {
    let mut start = None;
    if tree.place.is_none() && tree.children.is_empty() && !tree.label.is_empty() {
        let word = folded(&tree.label);
        start = (*end..text.len()).find(|&at| text[at..].starts_with(&word));
        *end = start.map_or(*end, |start| start + word.len());
    }
    for (index, child) in tree.children.iter().enumerate() {
        start = start.or(add_offsets(child, &mut json["children"][index], text, end));
    }
    json["start"] = start.unwrap_or(*end).into();
    json["end"] = (*end).into();
    start
}
