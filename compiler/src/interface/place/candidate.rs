//! What can be offered for a place.

use dcgen_syntax::{write_atom, write_string};

use dcgen_prolog::term::{Kind, Symbol, Symbols};

pub(super) const MAX_ITEMS: usize = 200;

#[derive(Clone, Debug)]
pub struct Candidate {
    pub name: String,
    /// What stands for each argument until it is filled in.
    pub args: Vec<String>,
    pub kind: CandidateKind,
    pub detail: Option<&'static str>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CandidateKind {
    Keyword,
    Constant,
    Variable,
    Word,
    Category,
    Predicate,
    Functor,
    /// A category that is called and has no rule, as the head of one.
    NewRule,
    File,
}

impl Candidate {
    pub(super) fn plain(name: impl Into<String>, kind: CandidateKind) -> Candidate {
        Candidate { name: name.into(), args: Vec::new(), kind, detail: None }
    }

    /// A constant, or a functor with a `_` for each argument.
    pub(super) fn of(symbol: Symbol, symbols: &Symbols, kind: CandidateKind) -> Candidate {
        let name = match symbols.kind(symbol) {
            Kind::Name => write_atom(symbols.text(symbol)).into_owned(),
            Kind::String => write_string(symbols.text(symbol)),
            _ => symbols.text(symbol).to_owned(),
        };
        Candidate {
            args: vec!["_".to_owned(); symbols.arity(symbol).into()],
            ..Candidate::plain(name, kind)
        }
    }
}
