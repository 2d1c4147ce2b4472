//! The sentences of a form one by one, for the libraries' iterators and batches.

use super::compiled::Compiled;
use super::error::Error;
use super::form::Form;
use super::notes::Note;
use crate::generate::reason_for_fallback;
use dcgen_prolog::term::Value;

impl Compiled {
    /// Does the inversion now, so that clones need not each do it.
    pub(crate) fn invert(&mut self) {
        if reason_for_fallback(self.grammar()).is_none() {
            let (tables, mut builder) = self.generator_mut().tables_mut();
            tables.invert_all(&mut builder);
        }
    }

    /// Begins on a form, and passes the sentences that are there at once, in UTF-8.
    /// [`Compiled::next_sentence`] has the rest.
    pub fn begin(&mut self, form: &Form, visit: impl FnMut(&[u8])) {
        let form = self.generator_mut().build_form(|sink| form.emit(sink));
        self.first_sentences(form, visit);
    }

    /// The same for a form in Prolog's syntax.
    #[inline]
    pub fn begin_from_text(&mut self, text: &str, visit: impl FnMut(&[u8])) -> Result<(), Error> {
        let form = self.generator_mut().read_form(text).map_err(|it| Error::in_form(text, &it))?;
        self.first_sentences(form, visit);
        Ok(())
    }

    #[inline]
    fn first_sentences(&mut self, form: Value, visit: impl FnMut(&[u8])) {
        let generator = self.generator_mut();
        generator.record_steps(false);
        if let Some(sentences) = generator.spell_directly(form) {
            return sentences.for_each(visit);
        }
        generator.generate(form);
    }

    #[inline]
    pub fn next_sentence(&mut self) -> Option<&str> {
        self.generator_mut().next_sentence()
    }

    pub(crate) fn notes_so_far(&self) -> impl Iterator<Item = Note> {
        let caveats = self.generator().caveats().iter();
        caveats.map(|it| Note::new(it, it.describe(self.grammar(), &self.limits())))
    }
}
