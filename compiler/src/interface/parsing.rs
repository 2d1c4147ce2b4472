//! The forms of a sentence, and the words that can come next.

use super::answers::{Completion, Count, NoParse, Parses};
use super::compiled::Compiled;
use super::notes::{self, Note, warnings};
use super::questions::Request;
use crate::explain::place::Place;
use crate::explain::show::Tree;

#[doc(hidden)]
impl<F> Parses<F> {
    /// Why there is no form, and why some may be missing.
    pub fn remarks(&self) -> Vec<String> {
        let reason = self.failure.iter().map(|it| format!("no form: {}", it.message));
        reason.chain(warnings(&self.notes)).collect()
    }
}

impl Compiled {
    /// The forms of a sentence, written with the grammar's operators.
    #[inline]
    pub fn parse(&mut self, sentence: &str, request: &Request) -> Parses<String> {
        if request.best > 0 && !request.count {
            return self.parse_best(sentence, request);
        }
        let limit = self.limits().sentences;
        let mut answer = Parses { sentence: sentence.to_owned(), ..Parses::default() };
        let parser = self.parser_for(request);
        let failure = parser.parse(sentence).err();
        let mut count = None;
        if request.count {
            count = Some(parser.count());
        } else if !request.trees {
            answer.forms = parser.forms();
        } else if failure.is_some() {
            answer.trees = Some(Vec::new());
        } else {
            let (forms, trees) = Tree::of_parses(parser, limit).into_iter().unzip();
            answer.forms = forms;
            answer.trees = Some(trees);
        }
        answer.notes = self.parser_notes();
        answer.count = count.map(|count| Count::new(count, &answer.notes));
        answer.failure = failure.map(|failure| NoParse {
            message: failure.message,
            bytes: failure.span.range(),
            place: failure.location.map(|it| Place::new(self.loaded().program(), it)),
        });
        answer
    }

    /// The words that can follow a prefix, and whether the sentence may end there.
    pub fn complete(&mut self, prefix: &str, request: &Request) -> Completion {
        let mut answer = self.next_words(prefix, request);
        if !answer.words.is_empty() {
            self.try_ending(&mut answer);
        }
        answer
    }

    /// The same, but it spares the parse that tells `may_end` unless there is no next word.
    pub fn next_words(&mut self, prefix: &str, request: &Request) -> Completion {
        let words = self.parser_for(request).next_words(prefix);
        let notes = self.parser_notes();
        let mut answer =
            Completion { prefix: prefix.to_owned(), words, notes, ..Completion::default() };
        if answer.words.is_empty() {
            self.try_ending(&mut answer);
            if !answer.notes.iter().any(Note::is_warning) {
                answer.reason = Some(if answer.may_end {
                    "the sentence is whole"
                } else {
                    "no sentence begins like this"
                });
            }
        }
        answer
    }

    fn try_ending(&mut self, answer: &mut Completion) {
        answer.may_end = self.parser().has_parse(&answer.prefix);
        // One parse settles a yes. A no holds only if the search has left nothing out.
        if !answer.may_end {
            notes::merge(&mut answer.notes, self.parser_notes());
        }
    }
}
