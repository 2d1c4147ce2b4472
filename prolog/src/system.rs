//! What SWI-Prolog declares of its own predicates.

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
    match (name, arity, argument) {
        ("," | ";" | "|" | "->" | "*->" | "forall" | "foreach" | "call_cleanup", 2, _)
        | ("\\+" | "not" | "once" | "ignore" | "time" | "initialization", 1, _)
        | ("setup_call_cleanup", 3, _)
        | ("catch", 3, 0 | 2)
        | ("findall" | "bagof" | "setof" | "aggregate_all" | "aggregate", 3, 1)
        | ("findall", 4, 1)
        | ("aggregate_all" | "aggregate" | "findnsols", 4, 2)
        | ("^" | "freeze" | "when" | "limit" | "offset" | "order_by" | "with_output_to", 2, 1)
        | ("distinct", 1, 0)
        | ("distinct", 2, 1)
        | ("call_nth" | "initialization", 2, 0) => Role::Goal(0),
        ("call" | "maplist" | "foldl" | "scanl", 1.., 0) => Role::Goal(arity - 1),
        ("include" | "exclude", 3, 0) | ("partition", 4, 0) => Role::Goal(1),
        ("convlist" | "map_list_to_pairs" | "max_member" | "min_member" | "map_assoc", 3, 0)
        | ("partition", 6, 0) => Role::Goal(2),
        ("predsort", 3, 0) | ("sequence", 4 | 5, 0) | ("sequence", 7, 1) => Role::Goal(3),
        ("phrase", 2 | 3, 0)
        | ("call_dcg", 3, 0)
        | ("optional", 4, 0 | 1)
        | ("sequence", 5, 1)
        | ("sequence", 7, 0 | 2 | 3)
        | ("foreach", 4 | 5, 1 | 2) => Role::Body,
        ("foreach", 4 | 5, 0) => Role::Goal(0),
        ("assert" | "asserta" | "assertz" | "retract" | "retractall" | "clause", 1 | 2, 0) => {
            Role::Clause
        }
        ("dynamic" | "abolish" | "current_predicate", 1, 0) => Role::Indicators,
        _ => Role::Data,
    }
}
