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

#[test]
fn a_cut_after_a_change_of_state_rules_nothing_out_beforehand() {
    let run = generate("state-in-guard", "marks(second, again)", &[]);
    assert_eq!((run.out.as_str(), run.err.as_str()), ("a\n", ""));
}

#[test]
fn a_sum_of_digits_is_split_before_its_digits_are_tried() {
    let run = generate("hex-pairs", "rgb(192, 255, 238)", &["--limit=1", "--max-steps=600000"]);
    assert_eq!(run.out.to_lowercase(), "#c0ffee\n");
}

#[test]
fn a_name_in_lower_case_may_come_from_capitals() {
    assert_eq!(generate("capitals", "tag(note)", &["--max-steps=600000"]).out, "NOTE:\n");
}

#[test]
fn a_number_that_a_goal_prints_has_no_note_on_layout() {
    let run = generate("printed-number", "width(2)", &["--format=json"]);
    assert_has(&run.out, r#""sentences":["twelve"],"notes":[]"#);
}

/// One category for all phrases, a list of complements, and a verb that has moved to the front.
const VERB_FIRST: &str = "
%@start x(question/LF, none)
x(question/ask(F), none) --> x(v(Subject, List)/V, none), x(clause/F, v(Subject, List)/V).
x(clause/F, Gap) --> x(np/S, none), x(vp(S, [])/F, Gap).
x(vp(S, List)/F, Gap) --> x(Complement, none), x(vp(S, [Complement|List])/F, Gap).
x(vp(S, List)/F, Gap) --> x(v(S, List)/F, Gap).
x(v(S, List)/F, v(S, List)/F) --> [].
x(np/with(A, B), none) --> x(np/A, none), [with], x(np/B, none).
x(np/Name, none) --> [Name], { member(Name, [ann, bob, cy]) }.
x(v(S, List)/F, none) --> { verb(Word, F, S, List) }, [Word].
verb(naps, nap(S), S, []).
verb(gives, give(S, What, Whom), S, [np/What, np/Whom]).
";

#[test]
fn a_verb_that_has_moved_bounds_the_list_of_complements_at_its_gap() {
    for (form, sentence) in [
        ("ask(nap(ann))", "naps ann\n"),
        ("ask(give(ann, with(cy, ann), bob))", "gives ann bob cy with ann\n"),
    ] {
        let run = on_grammar(VERB_FIRST, "generate", &[form, "--max-steps=600000"]);
        assert_eq!((run.out.as_str(), run.err.as_str()), (sentence, ""));
    }
}

/// The form spells out the words, and a list of names so far only rules some sentences out.
const NAMES_SO_FAR: &str = "
%@start text(LF, []/_)
text(one(A), In/Out) --> item(A, In/Out).
text(more(A, B), In/Out) --> item(A, In/Mid), close(In/Mid/Next), text(B, Next/Out).
item(new, In/[name(_)|In]) --> [someone].
item(old, In/In) --> [they], known(In).
known([name(_)|_]) --> [], !.
known([_|Rest]) --> known(Rest).
close(In/Mid/Out) --> { append(Own, In, Mid), findall(N, member(N, Own), Kept), append([Kept, In], Out) }, !.
";

#[test]
fn checks_that_cannot_run_backwards_are_left_to_the_parse() {
    let run = on_grammar(NAMES_SO_FAR, "generate", &["more(new, more(old, one(old)))"]);
    assert_eq!((run.out.as_str(), run.err.as_str()), ("someone they they\n", ""));
    let run = on_grammar(NAMES_SO_FAR, "generate", &["more(old, one(new))"]);
    assert_eq!((run.status, run.out.as_str()), (1, ""));
    assert!(!run.err.contains("may be missing"), "{}", run.err);
}

#[test]
fn a_sorted_list_is_tried_as_it_stands_and_the_other_orders_are_owned_up_to() {
    let run = generate("sorted-names", "tags([alpha, omega])", &["--max-steps=400000"]);
    assert_eq!(run.out.lines().next(), Some("#alpha#omega"));
    assert_has(&run.err, "may be missing");
}

#[test]
fn shifted_digits_are_found_from_the_right() {
    let run = generate("shifted-digits", "code(128512, 48)", &["--max-steps=400000"]);
    assert_eq!(run.out.lines().map(str::to_lowercase).next().as_deref(), Some("u0001f600"));
}

#[test]
fn a_quoted_text_may_hold_whole_paragraphs() {
    let grammar =
        "s(N) --> [length], { notice(T), atom_length(T, N) }.\nnotice('One.\n\nTwo.\n').\n";
    let run = on_grammar(grammar, "parse", &["length"]);
    assert_eq!((run.out.as_str(), run.err.lines().find(|it| it.contains("error"))), ("11\n", None));
}

#[test]
fn a_number_that_only_leading_zeros_get_past_a_cut_is_owned_up_to() {
    let grammar = r#"
        %@start s(LF)
        :- use_module(library(dcg/basics)).
        s(special) --> "11", !.
        s(plain(N)) --> integer(N).
    "#;
    let run = on_grammar(grammar, "generate", &["plain(110)", "--max-steps=400000"]);
    assert_has(&run.err, "sentences may be missing");
}

#[test]
fn a_cycle_through_several_rules_gives_one_warning_at_its_brackets() {
    let grammar = r#"%@start sum(LF)
        sum(A + B) --> product(A), "+", sum(B).
        sum(A) --> product(A).
        product(A * B) --> factor(A), "*", product(B).
        product(A) --> factor(A).
        factor(x) --> "x".
        factor(A) --> "(", sum(A), ")".
    "#;
    let run = on_grammar(grammar, "generate", &["(x + x) * x"]);
    assert_eq!((run.out.as_str(), run.err.lines().count()), ("(x+x)*x\n", 1));
    assert_has(&run.err, "g.dcg:7:");
}

#[test]
fn a_missing_line_break_is_among_the_expected_characters() {
    let run = dcgen(&["parse", "grammars/settings.dcg", "port = 80"]);
    assert_has(&run.err, "expected `0`…`9` or a line break");
}

#[test]
fn a_goal_that_is_still_waiting_binds_its_word_later() {
    for (form, text) in
        [("many(cat)", "cats\n"), ("frozen(dog)", "dogs\n"), ("idle(owl)", "owls\n")]
    {
        let run = generate("pending-goal", form, &[]);
        assert_eq!((run.out.as_str(), run.err.as_str()), (text, ""));
    }
}

#[test]
fn a_conversion_run_backwards_offers_each_type_of_text_that_it_reads() {
    assert_eq!(generate("any-text", "release(tool, '1.x')", &[]).out, "tool 1.x\n");
    assert_eq!(generate("codes-among-characters", "move(up, 3)", &[]).out, "up 3\n");
    assert_eq!(generate("codes-among-characters", "move(up, 0)", &["--max-steps=400000"]).out, "");
}

#[test]
fn a_module_may_declare_an_operator_for_all() {
    let folder = tempfile::tempdir().unwrap();
    let grammar = folder.path().join("g.dcg");
    std::fs::write(
        folder.path().join("ops.pl"),
        ":- module(ops, []).\n:- op(700, xfx, user:(@)).\n",
    )
    .unwrap();
    std::fs::write(&grammar, "%@start s(LF)\n:- use_module(ops).\ns(a @ b) --> [at].\n").unwrap();
    assert_eq!(dcgen(&["generate", grammar.to_str().unwrap(), "@(a, b)"]).out, "at\n");
}

#[test]
fn other_wordings_take_turns_with_more_white_space() {
    let form = "[ab-1, cd-1, ef-1, gh-1, ij-1, kl-1]";
    let run = generate("wildcards", form, &["--limit=1", "--max-steps=600000"]);
    assert_eq!(run.out, "ab,cd,ef,gh,ij,kl\n");
}
