//! What a search has left out, in words.

use serde::Serialize;

use crate::caveat::Caveat;
use dcgen_prolog::common::limits::Limit;

/// A caveat with its message. JSON has the message alone.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(transparent)]
pub struct Note {
    pub text: String,
    #[serde(skip)]
    pub kind: NoteKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoteKind {
    /// Only other layouts of the same texts are left out. It goes into JSON, and warns nobody.
    Layout,
    /// Some rule or derivation is left out.
    Omission,
    /// A cover has no pair for some rule.
    UnusedRule,
    /// The limit on the number of results.
    ManyResults,
    /// Any other limit.
    Limit,
}

impl Note {
    pub(super) fn new(caveat: &Caveat, text: String) -> Note {
        let kind = match caveat.limit() {
            None if caveat.is_note() => NoteKind::Layout,
            None => NoteKind::Omission,
            Some(Limit::Sentences) => NoteKind::ManyResults,
            Some(_) => NoteKind::Limit,
        };
        Note { text, kind }
    }

    pub fn is_limit(&self) -> bool {
        matches!(self.kind, NoteKind::ManyResults | NoteKind::Limit)
    }

    /// Whether it says that results may be missing.
    pub fn is_warning(&self) -> bool {
        self.kind != NoteKind::Layout
    }
}

/// The messages of the notes that say that results may be missing.
pub fn warnings(notes: &[Note]) -> impl Iterator<Item = String> {
    notes.iter().filter(|note| note.is_warning()).map(|note| note.text.clone())
}

/// Adds the notes of a further search for the same answer, each once.
pub(super) fn merge(notes: &mut Vec<Note>, more: impl IntoIterator<Item = Note>) {
    for note in more {
        if !notes.contains(&note) {
            notes.push(note);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::caveat::Cause;

    #[test]
    fn a_note_on_layout_is_in_json_and_is_no_warning() {
        let note = |cause, text: &str| Note::new(&Caveat { cause, origin: None }, text.to_owned());
        let notes = [note(Cause::Layout, "spaces"), note(Cause::UnboundWord, "a word")];
        assert_eq!(serde_json::json!(notes), serde_json::json!(["spaces", "a word"]));
        assert_eq!(Vec::from_iter(warnings(&notes)), ["a word"]);
        assert!(!notes[0].is_limit());
    }
}
