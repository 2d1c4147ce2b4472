//! Other ways to say what a sentence says, in the same grammar or in another.

use dcgen_syntax::{read_term, write_term};
use indexmap::IndexSet;

use super::answers::{Generated, Paraphrases, Parses};
use super::compiled::Compiled;
use super::loaded::Loaded;
use super::notes;
use super::questions::Request;

impl Compiled {
    /// The sentences of the forms that the `source` grammar has parsed. The request is for
    /// generating, and does not count.
    pub fn paraphrase(
        &mut self,
        source: &Loaded,
        parses: Parses<String>,
        request: &Request,
    ) -> Paraphrases {
        let request = Request { count: false, ..request.clone() };
        let mut answer =
            Paraphrases { notes: parses.notes, failure: parses.failure, ..Paraphrases::default() };
        let mut sentences = IndexSet::new();
        for form in &parses.forms {
            let generated = self.generate_from_other(source, form, &request);
            sentences.extend(generated.sentences.iter().cloned());
            notes::merge(&mut answer.notes, generated.notes.iter().cloned());
            answer.generated.push(generated);
        }
        if request.best > 0 {
            sentences = best_of_all(&answer.generated, request.best);
        }
        answer.sentences = sentences.into_iter().collect();
        answer
    }

    /// The two grammars may have different operators, so the form is written anew.
    fn generate_from_other(&mut self, source: &Loaded, form: &str, request: &Request) -> Generated {
        match read_term(form, source.program().dialect()) {
            Ok(tree) => {
                let form = write_term(tree.root(), self.loaded().program().dialect());
                self.generate(&form, request)
            }
            Err(error) => Generated {
                error: Some(self.malformed(form, &error)),
                ..self.no_sentences(form, request)
            },
        }
    }
}

/// So many of the best sentences of several forms. Among equals, that of the earlier form comes first.
fn best_of_all(answers: &[Generated], wanted: usize) -> IndexSet<String> {
    let scored = answers.iter().flat_map(|it| it.sentences.iter().zip(it.scores.iter().flatten()));
    let mut scored = Vec::from_iter(scored);
    scored.sort_by(|(_, one), (_, other)| other.total_cmp(one));
    let mut best = IndexSet::from_iter(scored.into_iter().map(|(sentence, _)| sentence.clone()));
    best.truncate(wanted);
    best
}

#[doc(hidden)]
impl Request {
    /// The part of a request for paraphrases that applies to parsing the sentence.
    pub fn for_parsing(&self) -> Request {
        Request { tokens: self.tokens, ..Request::default() }
    }
}
