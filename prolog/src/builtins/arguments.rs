//! Reads arguments, and makes the errors for those of the wrong type.

use super::{Env, Error, Result};
use crate::term::{Kind, Symbol, Terms, Value};

impl Env<'_> {
    /// The error whose arguments are some atoms and then some terms.
    #[cold]
    pub(super) fn error(&mut self, name: &str, atoms: &[&str], terms: &[Value]) -> Error {
        let mut args: Vec<Value> = atoms.iter().map(|atom| self.atom(atom)).collect();
        args.extend(terms);
        Error::Raised(self.term(name, &args))
    }

    /// A type error, or an instantiation error if the culprit is unbound.
    pub fn type_error(&mut self, expected: &str, culprit: Value) -> Error {
        if culprit.is_var() {
            return Error::Instantiation;
        }
        self.error("type_error", &[expected], &[culprit])
    }

    pub(super) fn domain_error(&mut self, expected: &str, culprit: Value) -> Error {
        self.error("domain_error", &[expected], &[culprit])
    }

    /// The kind of a constant.
    #[inline]
    pub(super) fn kind(&self, term: Value) -> Option<Kind> {
        term.symbol().filter(|_| term.is_constant()).map(|it| self.symbols.kind(it))
    }

    pub(super) fn atom_argument(&mut self, term: Value) -> Result<&str> {
        if self.kind(term) != Some(Kind::Name) {
            return Err(self.type_error("atom", term));
        }
        Ok(self.name(term).unwrap_or_default())
    }

    /// An integer that counts something, so that one beyond 64 bits is as good as the nearest within.
    pub(super) fn integer_argument(&mut self, term: Value) -> Result<i64> {
        match (self.as_integer(term), term.symbol()) {
            (Some(value), _) => Ok(value),
            (_, Some(big)) if self.symbols.kind(big) == Kind::Integer => {
                Ok(if self.symbols.text(big).starts_with('-') { i64::MIN } else { i64::MAX })
            }
            _ => Err(self.type_error("integer", term)),
        }
    }

    pub(super) fn natural_argument(&mut self, term: Value) -> Result<usize> {
        match self.integer_argument(term)? {
            ..0 => Err(self.domain_error("not_less_than_zero", term)),
            value => Ok(usize::try_from(value).unwrap_or(usize::MAX)),
        }
    }

    pub(super) fn optional_natural(&mut self, term: Value) -> Result<Option<usize>> {
        if term.is_var() { Ok(None) } else { self.natural_argument(term).map(Some) }
    }

    pub(super) fn count(&mut self, count: usize) -> Value {
        self.integer(count as i64)
    }

    /// The length of a list, and what it ends in.
    pub(super) fn skip_list(&mut self, mut list: Value) -> Result<(usize, Value)> {
        let mut length = 0;
        while list.symbol() == Some(Symbol::CONS) {
            (length, list) = (length + 1, self.heap.arg(list, 1));
        }
        self.charge(length / 8)?;
        Ok((length, list))
    }

    pub(super) fn list_argument(&mut self, list: Value) -> Result<Vec<Value>> {
        let (items, tail) = self.heap.list_items(list);
        self.charge(items.len() / 4)?;
        self.check_tail(list, tail)?;
        Ok(items)
    }

    pub(super) fn check_tail(&mut self, list: Value, tail: Value) -> Result<()> {
        match tail {
            Value::NIL => Ok(()),
            _ if tail.is_var() => Err(Error::Instantiation),
            _ => Err(self.type_error("list", list)),
        }
    }

    pub(super) fn unify_list(&mut self, list: Value, items: &[Value]) -> Result {
        self.reserve_cells(2 * items.len())?;
        let items = self.heap.list(items, Value::NIL);
        self.unify(list, items)
    }
}
