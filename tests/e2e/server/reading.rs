//! Hovers, steps and trees can be read without the paper.

use serde_json::{Value, json};

use crate::editor::{Editor, each, editor, editor_with};
use crate::{assert_has, on_grammar};

const PAPER: &str = include_str!("../../../grammars/paper.dcg");
const TUTORIAL: &str = include_str!("../../../grammars/tutorial.dcg");

#[test]
fn a_rule_opens_with_a_sample_names_its_daughters_and_links_its_states() {
    let capabilities = json!({ "textDocument": { "hover": { "contentFormat": ["markdown"] } } });
    let params =
        json!({ "capabilities": capabilities, "initializationOptions": { "commandLinks": true } });
    let hover = editor_with(PAPER, params).hover("\n$0s(Y) -->");
    assert!(hover.starts_with("Sample: \"John sleeps\" from sleep(john)"), "{hover}");
    assert_has(&hover, "<s(see(X, Y))> --> <np(Y)> \"sees\" <np(X)>");
    assert_has(&hover, "<s(mod(Y, Z))> --> <np(X)> <vp(X^Y)> <advp(Z)>");
    assert_has(&hover, "States: [2](command:dcgen.show?");
    assert!(!hover.contains('#'), "{hover}");
}

/// Each line of the states that passes a test, with its hover.
fn hovers(editor: &mut Editor, is_wanted: impl Fn(&str) -> bool) -> Vec<(String, String)> {
    let view = editor.command("dcgen.show", json!({ "view": "states" }));
    let lines = view["text"].as_str().unwrap().lines().enumerate().filter(|it| is_wanted(it.1));
    let hovers = lines.map(|(number, line)| {
        let place = json!({ "textDocument": { "uri": view["uri"] }, "position": { "line": number, "character": 0 } });
        let hover = editor.client.request("textDocument/hover", place);
        (line.to_owned(), hover["result"]["contents"]["value"].as_str().unwrap().to_owned())
    });
    hovers.collect()
}

#[test]
fn each_state_has_a_form_that_reaches_it_and_its_rules() {
    for grammar in [PAPER, TUTORIAL] {
        let mut editor = editor(grammar);
        let states = hovers(&mut editor, |line| line.starts_with("State"));
        assert!(states.len() > 10);
        for (number, (heading, hover)) in (1..).zip(states) {
            let (_, rest) =
                hover.split_once(" is reached by ").unwrap_or_else(|| panic!("{hover}"));
            let form = rest.split_once(", which gives").unwrap().0;
            let steps = editor.command("dcgen.steps", json!({ "form": form }));
            assert!(each(&steps["states"], "/number").contains(&&json!(number)), "{heading}");
            assert!(number == 1 || hover.contains("From these rules"), "{hover}");
        }
    }
}

#[test]
fn a_class_of_words_shows_its_members() {
    let mut editor = editor(PAPER);
    let found = hovers(&mut editor, |line| line.contains("john"));
    assert_has(&found[0].1, "Here john stands for john, mary, paris.");
    assert_eq!(found[1].0, "  <np(john)> => •   % for john, mary, paris");
    let steps = editor.command("dcgen.steps", json!({ "form": "sleep(mary)" }));
    for step in [1, 2] {
        let item = &steps["steps"][step]["items"][0];
        assert_eq!(
            (&item["text"], &item["members"]),
            (&json!("<np(mary)> => •"), &json!("john, mary, paris"))
        );
    }
}

fn values(tree: &Value) -> Vec<&str> {
    let below = tree["children"].as_array().unwrap().iter().flat_map(values);
    tree["values"].as_str().into_iter().chain(below).collect()
}

/// The values in the first tree that a command gives.
fn values_of(grammar: &str, command: &str, input: &str) -> Vec<String> {
    let out = on_grammar(grammar, command, &[input, "--tree", "--format", "json"]).out;
    let answer: Value = serde_json::from_str(&out).unwrap();
    values(&answer["trees"][0]).into_iter().map(str::to_owned).collect()
}

#[test]
fn accumulators_and_calls_of_libraries_have_values() {
    let sums = r#"%@start e(LF)
:- use_module(library(dcg/basics)).
e(E) --> t(Size, T), rest(Size, T, E).
rest(Size, A, E) --> "+", blanks, t(Size, T), rest(Size, A+T, E).
rest(_, E, E) --> [].
t(Size, N) --> integer(N), { N < 10 -> Size = small ; Size = large }.
"#;
    let generated = [
        "e(10+22)",
        "t(large, 10)",
        "integer(10)",
        "rest(large, 10, 10+22)",
        "blanks",
        "t(large, 22)",
        "integer(22)",
        "rest(large, 10+22, 10+22)",
    ];
    assert_eq!(values_of(sums, "generate", "10+22"), generated);
    // A parse has no nodes for the library's rules.
    let own = generated.into_iter().filter(|it| !it.starts_with(['i', 'b']));
    assert_eq!(values_of(sums, "parse", "10+ 22"), Vec::from_iter(own));
    let long = values_of(sums, "parse", &["1"; 40].join("+"));
    assert_eq!(long[..3], ["e(…)", "t(small, 1)", "rest(small, 1, …)"]);
}

#[test]
fn the_values_are_those_of_the_alternative_that_was_taken() {
    let grammar = "%@start s(LF)
s(X) --> det(N), ( [big] ; [] ), n(N, X).
det(N) --> { N = sg }, [this] ; { N = pl }, [these].
n(_, sheep) --> [sheep].
";
    for (sentence, number) in [("this big sheep", "sg"), ("these sheep", "pl")] {
        let expected =
            ["s(sheep)".to_owned(), format!("det({number})"), format!("n({number}, sheep)")];
        assert_eq!(values_of(grammar, "parse", sentence), expected);
    }
}

#[test]
fn a_tree_has_the_values_of_its_derivation() {
    let facts = "%@start s(LF)
s(S) --> n(N, X), v(N, X^S).
n(N, X) --> [the, W], { noun(W, N, X) }.
v(pl, X^graze(X)) --> [graze, on].
noun(sheep, sg, ewe).
noun(sheep, pl, flock).
noun(sheep, pl, ewe).
";
    for (grammar, form, sentence, expected) in [
        (
            TUTORIAL,
            "sleep(many(cat))",
            "the cats sleep",
            &[
                "s(sleep(many(cat)))",
                "np(pl, many(cat))",
                "noun(pl, cat)",
                "vp(pl, many(cat)^sleep(many(cat)))",
                "verb(intransitive, pl, many(cat)^sleep(many(cat)))",
            ][..],
        ),
        (
            facts,
            "graze(ewe)",
            "the sheep graze on",
            &["s(graze(ewe))", "n(pl, ewe)", "v(pl, ewe^graze(ewe))"],
        ),
        (
            "%@start s(LF)\ns(X) --> n(_, X).\nn(N, X) --> [W], { noun(W, N, X) }.\nnoun(fish, sg, one).\nnoun(fish, pl, many).",
            "many",
            "fish",
            &["s(many)", "n(pl, many)"],
        ),
    ] {
        for (command, input) in [("generate", form), ("parse", sentence)] {
            let out = on_grammar(grammar, command, &[input, "--tree", "--format", "json"]).out;
            let answer: Value = serde_json::from_str(&out).unwrap();
            let tree = answer["trees"].as_array().unwrap().last().unwrap();
            assert_eq!(values(tree), expected, "{command} {input}");
            assert_eq!(tree["children"][0]["features"], json!(["pl"]));
        }
    }
    assert_has(
        &on_grammar(TUTORIAL, "generate", &["sleep(many(cat))", "--tree"]).out,
        "np(pl, many(N))  (",
    );
}
