//! What a grammar's terminals are likeliest to be.

use dcgen_syntax::{Clause, DoubleQuotes, Shape, Term, Terminals};

use super::rule::Spelling;
use super::sorts::{Sign, Sorts};

/// Whether terminals are printed with nothing between them.
pub fn is_unspaced(terminals: Terminals) -> bool {
    matches!(terminals, Terminals::Pieces | Terminals::Chars | Terminals::Codes)
}

pub(super) fn spelling_of(word: Term<'_>, clause: &Clause) -> Spelling {
    match word.shape() {
        Shape::Atom(text) | Shape::Str(text) if text.chars().nth(1).is_some() => {
            if text.trim_matches(' ') == text { Spelling::Words } else { Spelling::Pieces }
        }
        Shape::Atom(text) if text.trim().is_empty() && !text.is_empty() => Spelling::Blank,
        Shape::Compound("-", 2) => Spelling::Words,
        Shape::Compound(..) => Spelling::Terms,
        Shape::Int(_) if clause.has_character_codes() => Spelling::Characters,
        _ => Spelling::Either,
    }
}

/// Goes by the terminals that the rules spell out, and then by what goals do with the others.
pub(super) fn guess(
    strongest: Spelling,
    flag: DoubleQuotes,
    sorts: impl FnOnce() -> Sorts,
) -> Terminals {
    let literal = if flag == DoubleQuotes::Chars { Terminals::Chars } else { Terminals::Codes };
    let sorts = match strongest {
        Spelling::SpacedCharacters => return literal,
        Spelling::Terms => return Terminals::Terms,
        Spelling::Pieces => return Terminals::Pieces,
        Spelling::Words => return Terminals::Words,
        Spelling::Characters | Spelling::Blank | Spelling::Either => sorts(),
    };
    let has = |sign| sorts.has(Sorts::TERMINAL, sign);
    match strongest {
        _ if has(Sign::Name) && !has(Sign::Code) && !has(Sign::Char) => Terminals::Words,
        Spelling::Characters => literal,
        _ if sorts.has_literal_items() => literal,
        _ if has(Sign::Code) => Terminals::Codes,
        Spelling::Blank => Terminals::Chars,
        _ if has(Sign::Char) => Terminals::Chars,
        _ => Terminals::Words,
    }
}
