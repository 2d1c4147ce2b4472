//! The rows: purity, names, the sorts of the arguments, and then whatever is unusual for that purity.

use super::description::Argument::{self, *};
use super::description::Feature::*;
use super::description::{Description, Leaves, Nature, Needs};
use super::inverse;

pub(super) const ELSE: &str = "$else";

type Sorts = &'static [Argument];

const fn logical(names: &'static str, sorts: Sorts) -> Description {
    Description::new(Nature::Logical, names, sorts)
}

const fn test(names: &'static str, sorts: Sorts) -> Description {
    Description::new(Nature::Test, names, sorts)
}

const fn conversion(names: &'static str, sorts: Sorts) -> Description {
    Description::new(Nature::Conversion, names, sorts)
}

const fn ordered(names: &'static str, sorts: Sorts) -> Description {
    Description::new(Nature::Ordered, names, sorts)
}

const fn effect(names: &'static str, sorts: Sorts) -> Description {
    Description::new(Nature::Effect, names, sorts)
}

const fn output(names: &'static str, sorts: Sorts) -> Description {
    Description::new(Nature::Output, names, sorts)
}

const FIRST: Needs = Needs::Ground(&[0]);

pub(super) const ROWS: &[Description] = &[
    // Control
    logical("true otherwise fail false", &[]),
    ordered("! halt", &[]),
    ordered("halt", &[Any]),
    logical(", ; |", &[Part, Part]).leaves(Leaves::Unknown),
    ordered("-> *->", &[Part, Part]),
    test("\\+", &[Part]).with(Negation),
    test("not $else", &[Goal(0)]).with(Negation),
    ordered(": ^", &[Text, Part]).with(Wrapper),
    ordered("call", &[Closure])
        .and_any_number_of(Passed)
        .leaves(Leaves::Unknown)
        .with(Wrapper)
        .with(KeepsNames),
    ordered("once ignore initialization", &[Goal(0)]),
    ordered("initialization call_nth", &[Goal(0), Unknown]),
    ordered("time distinct", &[Goal(0)]).with(CommonWord),
    ordered("catch", &[Goal(0), Unknown, Goal(0)]),
    ordered("call_cleanup foreach", &[Goal(0), Goal(0)]),
    ordered("setup_call_cleanup", &[Goal(0), Goal(0), Goal(0)]),
    ordered("freeze when", &[Unknown, Goal(0)]).leaves(Leaves::Unknown),
    ordered("order_by with_output_to", &[Unknown, Goal(0)]),
    ordered("limit offset distinct", &[Unknown, Goal(0)]).with(CommonWord),
    ordered("phrase", &[Body, Words]),
    ordered("phrase call_dcg", &[Body, Words, Words]),
    // All solutions
    ordered("forall", &[Goal(0), Goal(0)]).needs(Needs::InputsOfGoal(0)).leaves(Leaves::Unchanged),
    ordered("findall", &[Item, Goal(0), Items])
        .needs(Needs::InputsOfGoal(1))
        .leaves(Leaves::Result(2)),
    ordered("findall", &[Item, Goal(0), Items, Items]).needs(Needs::InputsOfGoal(1)),
    ordered("bagof", &[Item, Goal(0), Items]).leaves(Leaves::Unknown),
    ordered("setof", &[Item, Goal(0), Sorted]).leaves(Leaves::Unknown),
    ordered("aggregate_all", &[Unknown, Goal(0), Unknown])
        .needs(Needs::InputsOfGoal(1))
        .leaves(Leaves::Result(2)),
    ordered("aggregate_all findnsols", &[Unknown, Unknown, Goal(0), Unknown]),
    ordered("aggregate", &[Unknown, Goal(0), Unknown]).with(CommonWord),
    ordered("aggregate", &[Unknown, Unknown, Goal(0), Unknown]).with(CommonWord),
    // Closures over lists
    ordered("maplist", &[Closure, Mapped]).and_any_number_of(Mapped),
    ordered("foldl scanl", &[Closure, Unknown]).and_any_number_of(Unknown),
    ordered("include exclude", &[Goal(1), Items, Items]).may_keep(1),
    ordered("partition", &[Goal(1), Items, Items, Items]),
    ordered("partition", &[Goal(2), Unknown, Unknown, Unknown, Unknown, Unknown]),
    ordered("convlist map_list_to_pairs map_assoc", &[Goal(2), Unknown, Unknown]),
    ordered("max_member min_member", &[Goal(2), Unknown, Unknown]),
    ordered("predsort", &[Goal(3), Unknown, Unknown]).may_keep(1),
    // Categories of the libraries
    ordered("integer number float digit", &[Any, Words, Words]),
    ordered("sequence", &[Goal(3), Unknown, Words, Words]).with(CommonWord),
    ordered("sequence", &[Goal(3), Body, Unknown, Words, Words]).with(CommonWord),
    ordered("sequence", &[Body, Goal(3), Body, Body, Unknown, Words, Words]).with(CommonWord),
    ordered("optional", &[Body, Body, Words, Words]).with(CommonWord),
    ordered("foreach", &[Goal(0), Body, Words, Words]).with(CommonWord),
    ordered("foreach", &[Goal(0), Body, Body, Words, Words]).with(CommonWord),
    // Types
    test("atom atomic number integer float string", &[Any])
        .needs(Needs::Bound)
        .leaves(Leaves::Ground)
        .with(TypeTest),
    test("compound callable", &[Any]).needs(Needs::Bound).with(TypeTest),
    ordered("var nonvar", &[Any]).leaves(Leaves::Unchanged).with(InstantiationTest),
    ordered("ground", &[Any]).with(InstantiationTest),
    ordered("is_list", &[Any]).needs(Needs::Bound),
    // Unification and comparison
    logical("=", &[Item, Item]).leaves(Leaves::Unified).with(KeepsNames),
    logical("unify_with_occurs_check", &[Item, Item]).leaves(Leaves::Unified),
    logical("dif", &[Compared, Compared]).leaves(Leaves::Unknown).undone(inverse::DIFFERENCE),
    test("\\=", &[Compared, Compared]).needs(Needs::Bound).with(Negation),
    test("==", &[Item, Item]).needs(Needs::Bound),
    test("\\==", &[Compared, Compared]),
    ordered("=@= \\=@=", &[Compared, Compared]),
    ordered("@< @> @=< @>=", &[Text, Text]),
    ordered("compare", &[Text, Text, Text]),
    // The parts of terms
    ordered("copy_term", &[Item, Item]).leaves(Leaves::GroundIfOneIs).with(KeepsNames),
    logical("=..", &[Unknown, Unknown])
        .needs(Needs::TermOrName)
        .leaves(Leaves::GroundIfOneIs)
        .with(OpensAnyTerm)
        .with(KeepsNames),
    logical("functor", &[Unknown, Unknown, Any])
        .leaves(Leaves::GroundButFirst)
        .contains(0, 1)
        .with(Shapes),
    logical("arg", &[Any, Unknown, Unknown])
        .leaves(Leaves::GroundIfModed)
        .contains(1, 2)
        .with(Shapes)
        .with(OpensAnyTerm),
    ordered("sub_term", &[Unknown, Unknown]).with(OpensAnyTerm),
    ordered("compound_name_arguments setarg nb_setarg numbervars", &[Unknown, Unknown, Unknown])
        .with(OpensAnyTerm),
    ordered("mapargs mapsubterms", &[Goal(2), Unknown, Unknown]).with(OpensAnyTerm),
    ordered("foldsubterms", &[Goal(3), Unknown, Unknown, Unknown]).with(OpensAnyTerm),
    // Arithmetic
    logical("is", &[Expression, Expression])
        .needs(Needs::Ground(&[1]))
        .undone(inverse::EVALUATION)
        .with(ComputesNumbers),
    logical("< > =< >= =:= =\\=", &[Expression, Expression]).needs(Needs::Ground(&[0, 1])),
    logical("succ", &[Any, Any]).with(ComputesNumbers),
    logical("plus", &[Any, Any, Any]).with(ComputesNumbers),
    logical("between $between", &[Any, Any, Any]),
    logical("#=", &[Unknown, Unknown]).leaves(Leaves::Unknown).with(ComputesNumbers),
    logical("#\\= #< #> #=< #>= ins", &[Unknown, Unknown]).leaves(Leaves::Unknown),
    logical("in", &[Unknown, Unknown]).leaves(Leaves::Unknown).undone(inverse::RANGE),
    ordered("#<==> #==> #<== #\\/ #/\\ #\\", &[Unknown, Unknown]).leaves(Leaves::Unknown),
    ordered("#\\", &[Unknown]).leaves(Leaves::Unknown),
    // Lists
    logical("length", &[Any, Any])
        .leaves(Leaves::GroundButFirst)
        .undone(inverse::LENGTH)
        .with(Shapes)
        .with(ComputesNumbers),
    ordered("member memberchk", &[Item, Items]),
    ordered("last", &[Items, Item]),
    ordered("reverse permutation subset", &[Items, Items]),
    ordered("list_to_set", &[Items, Items]).may_keep(0),
    ordered("same_length", &[AllCompared, AllCompared]),
    ordered("append", &[Unknown, Unknown]).contains(1, 0),
    ordered("flatten", &[Unknown, Unknown]).contains(1, 0).may_keep(0),
    ordered("append $$append subtract union intersection", &[Items, Items, Items]),
    ordered("ord_union", &[Sorted, Sorted, Sorted]),
    ordered("select selectchk", &[Item, Items, Items]),
    ordered("delete", &[Items, Item, Items]).may_keep(0),
    ordered("nth0 nth1", &[Any, Items, Item]),
    ordered("nextto", &[Item, Item, Items]),
    ordered("sort", &[Sorted, Sorted]).needs(FIRST).may_keep(0),
    ordered("keysort list_to_ord_set", &[Unknown, Unknown]).may_keep(0),
    ordered("msort", &[Sorted, Sorted]).needs(FIRST).with(KeepsNames).may_keep(0),
    ordered("sort", &[Any, Text, Sorted, Sorted]).needs(Needs::Ground(&[2])).may_keep(2),
    ordered("sum_list sumlist", &[Any, Any]).with(ComputesNumbers),
    ordered("max_list min_list", &[Any, Any]),
    ordered("numlist", &[Any, Any, Any]),
    // Text
    conversion("atom_codes", &[Text, Codes]).undone(inverse::ATOM_TEXT),
    conversion("atom_chars", &[Text, Chars]).undone(inverse::ATOM_TEXT),
    conversion("atom_string", &[Text, Text]).undone(inverse::ATOM_TEXT),
    conversion("string_codes", &[Text, Codes]).undone(inverse::STRING_TEXT),
    conversion("string_chars", &[Text, Chars]).undone(inverse::STRING_TEXT),
    conversion("string_to_atom", &[Text, Text]).undone(inverse::STRING_TEXT),
    conversion("text_to_string", &[Text, Text]),
    conversion("term_to_atom", &[Text, Text]).with(OpensAnyTerm),
    ordered("term_string", &[Unknown, Text]).with(OpensAnyTerm),
    conversion("number_codes", &[Any, Codes]).undone(inverse::NUMERAL),
    conversion("number_chars", &[Any, Chars]).undone(inverse::NUMERAL),
    conversion("name", &[Text, Codes]).undone(inverse::NUMERAL),
    conversion("atom_number", &[Text, Any]).undone(inverse::NUMERAL),
    conversion("number_string", &[Any, Text]).undone(inverse::NUMERAL),
    conversion("char_code", &[Char, Code]),
    conversion("char_type", &[Char, Text])
        .needs(Needs::CharacterOrItsValue)
        .undone(inverse::CHARACTER_TYPE),
    conversion("code_type", &[Code, Text])
        .needs(Needs::CharacterOrItsValue)
        .undone(inverse::CHARACTER_TYPE),
    ordered(
        "is_alnum is_alpha is_ascii is_cntrl is_csym is_csymf is_digit is_endfile is_endline \
         is_graph is_lower is_newline is_newpage is_paren is_period is_print is_punct is_quote \
         is_space is_upper is_white",
        &[Code],
    ),
    conversion("unicode_property", &[Code, Text]).needs(FIRST),
    conversion("unicode_nfc unicode_nfd unicode_nfkc unicode_nfkd", &[Text, Text]).needs(FIRST),
    conversion("atom_length string_length", &[Text, Any]).needs(FIRST),
    conversion("upcase_atom downcase_atom", &[Text, Text]).needs(FIRST).undone(inverse::CASE),
    conversion("string_upper string_lower", &[Text, Text]).undone(inverse::CASE),
    conversion("atom_concat", &[Text, Text, Text]).undone(inverse::ATOM_CONCAT),
    conversion("string_concat", &[Text, Text, Text]).undone(inverse::STRING_CONCAT),
    conversion("text_concat", &[Text, Text, Text]),
    conversion("string_code", &[Any, Text, Any]),
    conversion("atomic_list_concat", &[Texts, Text]).undone(inverse::JOIN),
    conversion("atomic_list_concat", &[Texts, Text, Text]).undone(inverse::JOIN),
    conversion("split_string", &[Text, Text, Text, Texts]),
    conversion("sub_atom", &[Text, Any, Any, Any, Text]).needs(FIRST),
    conversion("sub_string", &[Text, Any, Any, Any, Text]),
    ordered("format", &[Text, Text, Text]).needs(Needs::Ground(&[2])).undone(inverse::FORMAT),
    // The database and global variables
    effect("assert asserta assertz retract retractall", &[Clause]),
    effect("clause", &[Clause, Unknown]),
    ordered("assert asserta assertz", &[Clause, Unknown]),
    effect("abolish", &[Indicators]),
    effect("abolish gensym b_setval b_getval nb_setval nb_getval nb_current", &[Unknown, Unknown]),
    effect("reset_gensym", &[]),
    effect("reset_gensym", &[Unknown]),
    effect("flag", &[Unknown, Unknown, Unknown]),
    ordered("dynamic current_predicate", &[Indicators]),
    // Output
    output("nl flush_output trace notrace", &[]),
    output("write writeln writeq print portray_clause tab", &[Any]),
    output("format", &[Any, Any]),
    output(
        "nl flush_output trace notrace write_canonical put put_char put_code format",
        &[Unknown],
    ),
    output(
        "write writeln print writeq write_canonical tab put put_char put_code portray_clause \
         write_term print_message debug",
        &[Unknown, Unknown],
    ),
    output("write_term print_message debug", &[Unknown, Unknown, Unknown]),
    // Directives
    ordered("consult ensure_loaded include use_module reexport encoding style_check", &[Text]),
    ordered("discontiguous multifile table", &[Text]),
    ordered("[|] module use_module reexport load_files set_prolog_flag", &[Text, Text]),
    ordered("op", &[Any, Text, Text]),
];
