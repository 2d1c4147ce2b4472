//! The sentences of a form one by one, for the libraries' iterators.

use dcgen_syntax::SyntaxError;

use super::compiled::Compiled;
use super::notes::Note;
use crate::generate::reason_for_detour;
use dcgen_prolog::term::{FormSink, Value};

impl Compiled {
    /// Does the inversion now, so that clones need not each do it.
    pub(crate) fn invert(&mut self) {
        if reason_for_detour(self.grammar()).is_none() {
            let (tables, mut builder) = self.generator_mut().tables_mut();
            tables.invert_all(&mut builder);
        }
    }

    /// Takes the form that `emit` sends, and returns the sentences that are there at once.
    /// [`Compiled::next_sentence`] has the rest.
    pub(crate) fn begin(&mut self, emit: impl FnOnce(&mut FormSink<'_>)) -> Vec<String> {
        let form = self.generator_mut().build_form(emit);
        self.first_sentences(form)
    }

    pub(crate) fn begin_from_text(&mut self, form: &str) -> Result<Vec<String>, SyntaxError> {
        let form = self.generator_mut().read_form(form)?;
        Ok(self.first_sentences(form))
    }

    fn first_sentences(&mut self, form: Value) -> Vec<String> {
        let generator = self.generator_mut();
        generator.record_steps(false);
        if let Some(sentences) = generator.spell_directly(form) {
            return sentences.map(|it| String::from_utf8_lossy(it).into_owned()).collect();
        }
        generator.generate(form);
        Vec::new()
    }

    pub(crate) fn next_sentence(&mut self) -> Option<String> {
        self.generator_mut().next_sentence().map(str::to_owned)
    }

    pub(crate) fn notes_so_far(&self) -> impl Iterator<Item = Note> {
        let caveats = self.generator().caveats().iter();
        caveats.map(|it| Note::new(it, it.describe(self.grammar(), &self.limits())))
    }
}
