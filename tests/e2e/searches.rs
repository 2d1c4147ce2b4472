//! The searches beside the tables. SWI-Prolog judges the same grammars in CI.

use crate::{Run, assert_has, dcgen, on_grammar};

fn path(name: &str) -> String {
    format!("tests/judged/searches/{name}.dcg")
}

fn generate(name: &str, form: &str, flags: &[&str]) -> Run {
    dcgen(&[&["generate", &path(name), form], flags].concat())
}

#[test]
fn a_numeral_gets_the_zeros_and_the_radix_that_its_rule_needs() {
    for (name, form, text) in
        [("two-digit-strings", "7", "07h\n"), ("radix", "mode(493)", "755;\n")]
    {
        let run = generate(name, form, &[]);
        assert_eq!((run.out.as_str(), run.err.as_str()), (text, ""));
    }
}

#[test]
fn a_rule_with_too_many_values_does_not_keep_the_others_from_their_turn() {
    let run = generate("wide-escape", "k", &["--max-steps=600000"]);
    assert_eq!((run.status, run.out.lines().next()), (0, Some("k")));
}

#[test]
fn needed_gaps_are_repaired_one_by_one() {
    let form = "[ab, cd, ef, gh, ij, kl, mn, op, qr, st, uv, wx, yz]";
    let run = generate("many-gaps", form, &["--limit=1", "--max-steps=600000"]);
    assert_eq!(run.out, "ab cd ef gh ij kl mn op qr st uv wx yz\n");
}

#[test]
fn a_condition_may_push_a_character_back() {
    assert_eq!(generate("pushback-in-condition", "long", &[]).out, "xy\n");
}

#[test]
fn a_filter_that_may_lose_names_does_not_have_the_last_word() {
    assert_eq!(
        generate("joined-accumulator", "idns", &["--max-steps=600000"]).out,
        "north south\n"
    );
}

#[test]
fn a_whole_form_is_never_printed_as_one_word() {
    assert_eq!(generate("any-word", "leg(oslo, rome)", &[]).out, "oslo to rome\n");
}

#[test]
fn a_stated_inverse_proposes_inputs_and_parsing_judges_them() {
    assert_eq!(generate("stated-inverse", "123456789", &[]).out, "#887449480\n");
    let source = std::fs::read_to_string(path("stated-inverse")).unwrap();
    let wrong = source.replace("666666671", "5");
    assert_eq!(on_grammar(wrong, "generate", &["123456789", "--max-steps=600000"]).out, "");
}

#[test]
fn a_goal_that_cannot_be_undone_is_named_by_check_and_by_generate() {
    let source = std::fs::read_to_string(path("stated-inverse")).unwrap();
    let without = source.replace("%@inverse", "% inverse");
    let checked = on_grammar(&without, "check", &["--max-steps=600000"]);
    assert_has(&checked.out, "not-invertible");
    assert_has(&checked.out, "%@inverse reveal(Shown, Id) :- undo(Shown, Id)");
    let run = on_grammar(&without, "generate", &["123456789", "--max-steps=600000"]);
    assert_has(&run.err, "g.dcg:8:22");
}

#[test]
fn dcgen_is_not_behind_prolog_where_a_goal_hides_the_words() {
    let grammar = "%@start s(LF)\ns(X) --> call(through(pet(X))).
through(Body, Before, After) :- phrase(Body, Before, After).\npet(cat) --> [puss].";
    assert_eq!(on_grammar(grammar, "generate", &["cat"]).out, "puss\n");
}

#[test]
fn a_goal_that_never_ends_is_not_said_to_fail() {
    let grammar = "%@start s(LF)\ns(N) --> [N], { down(N) }.\ndown(N) :- M is N - 1, down(M).";
    let run = on_grammar(grammar, "generate", &["3", "--max-steps=300000"]);
    assert_eq!(run.status, 2);
    assert_has(&run.err, "--max-steps");
}

#[test]
fn sample_finds_the_characters_that_a_range_allows() {
    let grammar = "%@start s\n%@terminals codes\ns --> [C], { C > 0'w, C < 0'z }.";
    let run = on_grammar(grammar, "sample", &[]);
    assert_eq!((run.out.as_str(), run.err.as_str()), ("x\ny\n", ""));
}
