//! From terms to their text, and back.

use super::number::float_text;
use super::{Env, Result};
use crate::term::{Kind, Symbol, Terms, Value};

/// A short one needs no allocation.
pub type Text = smallstr::SmallString<[u8; 32]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextType {
    Atom,
    String,
    Codes,
    Chars,
}

impl Env<'_> {
    /// The text of a resolved atom, string, number, or list of codes or characters. `[]` is empty.
    pub fn text(&mut self, term: Value) -> Result<Text> {
        match self.atomic_text(term)? {
            Some(text) => Ok(text),
            None if matches!(term.symbol(), Some(Symbol::CONS | Symbol::NIL)) => {
                self.list_text(term)
            }
            None => Err(self.type_error("text", term)),
        }
    }

    /// The text of an atom, a string or a number.
    #[inline]
    pub(super) fn atomic_text(&mut self, term: Value) -> Result<Option<Text>> {
        let Some(symbol) = term.symbol() else { return Ok(None) };
        Ok(match self.kind(term) {
            Some(Kind::Name | Kind::String | Kind::Integer) => {
                self.reserve(self.symbols.text(symbol).len())?;
                Some(self.symbols.text(symbol).into())
            }
            Some(Kind::Float) => self.as_number(term)?.map(|it| float_text(it.to_float()).into()),
            _ => None,
        })
    }

    /// The same, with the type that the error names.
    pub(super) fn atomic_argument(&mut self, term: Value, expected: &str) -> Result<Text> {
        self.atomic_text(term)?.ok_or_else(|| self.type_error(expected, term))
    }

    /// The text of a string, or of a list that has only codes or only characters.
    pub(super) fn list_text(&mut self, list: Value) -> Result<Text> {
        if self.kind(list) == Some(Kind::String) {
            return self.atomic_argument(list, "list");
        }
        let (mut text, mut rest, mut kind) = (Text::new(), list, None);
        while rest.symbol() == Some(Symbol::CONS) {
            let item = self.heap.arg(rest, 0);
            let character = item.symbol().and_then(|it| self.symbols.as_character(it));
            let is_alike = self.kind(item) == *kind.get_or_insert(self.kind(item));
            let Some(character) = character.filter(|_| is_alike) else {
                self.charge(text.len() / 4)?;
                let has_chars = kind == Some(Some(Kind::Name)) && !text.is_empty();
                return Err(
                    self.type_error(if has_chars { "character" } else { "character_code" }, item)
                );
            };
            text.push(character);
            rest = self.heap.arg(rest, 1);
        }
        self.charge(text.len() / 4)?;
        self.check_tail(list, rest)?;
        Ok(text)
    }

    /// A text as a term.
    pub fn make_text(&mut self, text: &str, wanted: TextType) -> Result<Value> {
        if let TextType::Atom | TextType::String = wanted {
            self.reserve(text.len())?;
            let kind = if wanted == TextType::Atom { Kind::Name } else { Kind::String };
            return Ok(Value::constant(self.symbols.intern(kind, text, 0)));
        }
        self.reserve_cells(2 * text.len())?;
        Ok(text.chars().rfold(Value::NIL, |rest, character| {
            let item = self.symbols.character(character, wanted == TextType::Chars);
            self.heap.compound(Symbol::CONS, &[Value::constant(item), rest])
        }))
    }

    pub(super) fn unify_text(&mut self, term: Value, text: &str, wanted: TextType) -> Result {
        let made = self.make_text(text, wanted)?;
        self.unify(term, made)
    }

    /// An atomic term of any type will do if it has the text.
    pub(super) fn match_text(&mut self, term: Value, text: &str, wanted: TextType) -> Result {
        match self.atomic_text(term)? {
            Some(given) => Ok((given == text).into()),
            None => self.unify_text(term, text, wanted),
        }
    }

    /// The character of a code, or of an atom or a string of length 1.
    #[inline]
    pub(super) fn character_of(&self, term: Value) -> Option<char> {
        let symbol = term.symbol()?;
        self.symbols.as_character(symbol).or_else(|| {
            let mut characters = self.symbols.text(symbol).chars();
            let is_string = self.symbols.kind(symbol) == Kind::String;
            characters.next().filter(|_| is_string && characters.next().is_none())
        })
    }

    #[inline]
    pub(super) fn character(&mut self, character: char, as_atom: bool) -> Value {
        Value::constant(self.symbols.character(character, as_atom))
    }
}
