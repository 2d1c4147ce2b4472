//! What SWI-Prolog declares of its own predicates.

use crate::predicates::{Argument, describe};

/// Whether it refuses a program's clauses for a built-in. Those of threads are left out.
pub(super) fn is_protected(name: &str, arity: usize) -> bool {
    let arities = match name {
        "!" | "true" | "fail" | "false" | "repeat" => 0..=0,
        "halt" | "nl" | "flush_output" | "at_end_of_stream" => 0..=1,
        "\\+" | "once" | "throw" | "var" | "nonvar" | "atom" | "atomic" | "number" | "integer"
        | "float" | "compound" | "callable" | "ground" | "acyclic_term" | "asserta" | "assertz"
        | "retract" | "retractall" | "abolish" | "current_predicate" | "dynamic"
        | "discontiguous" | "multifile" | "initialization" | "set_input" | "set_output"
        | "current_input" | "current_output" => 1..=1,
        "read" | "write" | "writeq" | "write_canonical" | "close" | "get_byte" | "get_char"
        | "get_code" | "peek_byte" | "peek_char" | "peek_code" | "put_byte" | "put_char"
        | "put_code" => 1..=2,
        "call" => 1..=8,
        ","
        | ";"
        | "->"
        | "="
        | "\\="
        | "=="
        | "\\=="
        | "@<"
        | "@>"
        | "@=<"
        | "@>="
        | "<"
        | ">"
        | "=<"
        | ">="
        | "=:="
        | "=\\="
        | "=.."
        | "is"
        | "length"
        | "sort"
        | "keysort"
        | "clause"
        | "copy_term"
        | "term_variables"
        | "subsumes_term"
        | "unify_with_occurs_check"
        | "atom_length"
        | "atom_chars"
        | "atom_codes"
        | "char_code"
        | "number_chars"
        | "number_codes"
        | "predicate_property"
        | "set_prolog_flag"
        | "current_prolog_flag"
        | "char_conversion"
        | "current_char_conversion"
        | "stream_property"
        | "set_stream_position" => 2..=2,
        "phrase" | "read_term" | "write_term" => 2..=3,
        "arg" | "functor" | "compare" | "catch" | "findall" | "bagof" | "setof" | "numbervars"
        | "atom_concat" | "op" | "current_op" => 3..=3,
        "open" => 3..=4,
        "sub_atom" => 5..=5,
        _ => return false,
    };
    arities.contains(&arity)
}

/// What a predicate does with an argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Data,
    /// It is called with so many further arguments.
    Goal(usize),
    /// The body of a grammar rule.
    Body,
    Clause,
    /// `Name/Arity`, or several.
    Indicators,
}

/// The role of an argument of a built-in or library predicate. A category counts with its lists.
pub(super) fn role(name: &str, arity: usize, argument: usize) -> Role {
    let description = describe(name, arity);
    match description.argument(argument) {
        Argument::Body => Role::Body,
        Argument::Clause => Role::Clause,
        Argument::Indicators => Role::Indicators,
        _ => description.calls(arity, argument).map_or(Role::Data, Role::Goal),
    }
}
