//! What Prolog's own predicates do with their arguments. One that is missing here is taken to do
//! anything with them, so a gap costs a refusal and never a wrong edit.

use super::classes::Functor;

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    /// A number, or a term whose names make no difference.
    Any,
    /// Unified with the goal's other items.
    Item,
    /// A list of such.
    Items,
    /// Its spelling counts.
    Text,
    Texts,
    Expression,
    Goal,
    /// The body of a grammar rule.
    Phrase,
    Words,
}

use Mode::*;

/// Names with spaces between them. A category has its two lists of words as arguments.
const TABLE: &[(&str, &[Mode])] = &[
    ("! true fail false otherwise nl halt", &[]),
    ("var nonvar atom atomic number integer float string compound callable is_list ground", &[Any]),
    ("write writeln writeq print portray_clause tab halt", &[Any]),
    ("format succ sum_list sumlist max_list min_list length", &[Any, Any]),
    ("between plus numlist", &[Any, Any, Any]),
    ("= \\= == \\== =@= \\=@= dif copy_term unify_with_occurs_check", &[Item, Item]),
    ("is < > =< >= =:= =\\=", &[Expression, Expression]),
    ("member memberchk", &[Item, Items]),
    ("last", &[Items, Item]),
    ("reverse permutation list_to_set subset same_length", &[Items, Items]),
    ("append subtract union intersection", &[Items, Items, Items]),
    ("select selectchk", &[Item, Items, Items]),
    ("delete", &[Items, Item, Items]),
    ("nth0 nth1", &[Any, Items, Item]),
    ("nextto", &[Item, Item, Items]),
    (", ; | -> *-> forall", &[Goal, Goal]),
    ("\\+ not once ignore time", &[Goal]),
    (": ^", &[Text, Goal]),
    ("findall bagof", &[Item, Goal, Items]),
    ("phrase", &[Phrase, Words]),
    ("phrase", &[Phrase, Words, Words]),
    ("@< @> @=< @>= atom_string upcase_atom downcase_atom char_type code_type", &[Text, Text]),
    ("term_to_atom string_lower string_upper string_to_atom", &[Text, Text]),
    ("atom_length string_length atom_number char_code", &[Text, Any]),
    ("number_string", &[Any, Text]),
    ("number_codes number_chars", &[Any, Texts]),
    ("atom_codes atom_chars string_codes string_chars name", &[Text, Texts]),
    ("atom_concat string_concat compare format", &[Text, Text, Text]),
    ("sub_atom sub_string", &[Text, Any, Any, Any, Text]),
    ("atomic_list_concat", &[Texts, Text]),
    ("atomic_list_concat", &[Texts, Text, Text]),
    ("sort msort", &[Texts, Texts]),
    ("integer number float digit", &[Any, Words, Words]),
    ("consult ensure_loaded include use_module reexport encoding style_check", &[Text]),
    ("dynamic discontiguous multifile table", &[Text]),
    ("[|] module use_module reexport load_files set_prolog_flag", &[Text, Text]),
    ("op", &[Any, Text, Text]),
];

pub fn of((name, arity): Functor<'_>) -> Option<&'static [Mode]> {
    let mut rows = TABLE.iter().filter(|(_, modes)| modes.len() == arity);
    rows.find(|(names, _)| names.split(' ').any(|it| it == name)).map(|&(_, modes)| modes)
}

/// Whether arithmetic may give a functor a value.
pub fn may_be_evaluable((name, arity): Functor<'_>) -> bool {
    const CONSTANTS: &str = "pi e inf infinite nan epsilon max_integer min_integer random \
        random_float cputime realtime max_tagged_integer min_tagged_integer";
    arity > 0 || CONSTANTS.split(' ').any(|it| it == name)
}
