//! The forms of a sentence, and the words that can come next.

use serde_json::{Value, json};

use super::compiled::{Compiled, Note, count_json, notes_json};
use super::generating::{Extras, Trees};
use crate::explain::render::Places;
use crate::explain::show::Tree;
use crate::parse::NoParse;

#[derive(Clone, Debug, Default)]
pub struct Parsed<'a> {
    pub sentence: &'a str,
    /// With trees there is one for each, so that forms may repeat.
    pub forms: Vec<String>,
    pub count: Option<String>,
    pub trees: Option<Vec<Tree>>,
    pub notes: Vec<Note>,
    pub failure: Option<NoParse>,
}

impl Parsed<'_> {
    /// Why there is no form, and why some may be missing.
    pub fn remarks(&self) -> Vec<String> {
        let reason = self.failure.iter().map(|it| format!("no form: {}", it.message));
        reason.chain(self.notes.iter().map(|it| it.text.clone())).collect()
    }

    pub fn json(&self, places: Places<'_>) -> Value {
        let (key, found) = match &self.count {
            Some(count) => ("count", count_json(count)),
            None => ("forms", json!(self.forms)),
        };
        let mut json =
            json!({ "sentence": self.sentence, key: found, "notes": notes_json(&self.notes) });
        if let Some(trees) = &self.trees {
            json["trees"] = trees.iter().map(|tree| tree.json(places)).collect();
        }
        self.failure.iter().for_each(|failure| json["error"] = json!(failure.message));
        json
    }
}

#[derive(Clone, Debug, Default)]
pub struct Completed<'a> {
    pub words: &'a str,
    /// Each leads to some whole sentence.
    pub next: Vec<String>,
    pub notes: Vec<Note>,
    /// Why there is no next word, if that is certain.
    pub reason: Option<&'static str>,
}

impl Completed<'_> {
    pub fn json(&self) -> Value {
        let mut json =
            json!({ "words": self.words, "next": self.next, "notes": notes_json(&self.notes) });
        self.reason.iter().for_each(|reason| json["reason"] = json!(reason));
        json
    }
}

impl Compiled {
    /// Of the extras, the count and the trees apply.
    #[inline]
    pub fn parse<'a>(&mut self, sentence: &'a str, extras: Extras) -> Parsed<'a> {
        let (limit, parser) = (self.limits().sentences, self.parser());
        let mut answer =
            Parsed { sentence, failure: parser.parse(sentence).err(), ..Parsed::default() };
        match extras.trees {
            _ if extras.count => answer.count = Some(parser.count().to_string()),
            Trees::None => answer.forms = parser.forms(),
            _ if answer.failure.is_some() => answer.trees = Some(Vec::new()),
            Trees::All | Trees::First(_) => {
                let (forms, trees) = Tree::of_parses(parser, limit).into_iter().unzip();
                (answer.forms, answer.trees) = (forms, Some(trees));
            }
        }
        answer.notes = self.parser_notes();
        answer
    }

    pub fn complete<'a>(&mut self, words: &'a str) -> Completed<'a> {
        let (next, notes) = (self.parser().next_words(words), self.parser_notes());
        let reason =
            (next.is_empty() && notes.is_empty()).then(|| match self.parser().has_parse(words) {
                true => "the sentence is whole",
                false => "no sentence begins like this",
            });
        Completed { words, next, notes, reason }
    }
}
