//! The editors list the best sentence first, say why, and can be told to prefer another.

use serde_json::{Value, json};

use crate::editor::{Editor, URI, each, editor};
use crate::{assert_has, on_grammar};

const TRIP: &str = "%@start trip(LF)
trip(trip(A, B)) --> [from], city(A), [to], city(B).
trip(trip(A, B)) --> [to], city(B), [from], city(A).
city(muc) --> ['München'].
city(muc) --> ['Munich'].
city(bgo) --> ['Bergen'].
";
const FORM: &str = "trip(muc, bgo)";

fn weighted() -> String {
    TRIP.replace("city(muc) --> ['Munich']", "%@weight 3\ncity(muc) --> ['Munich']")
}

fn ranked(editor: &mut Editor, form: &str) -> Value {
    editor.command("dcgen.generate", json!({ "form": form, "ranked": true }))
}

#[test]
fn all_sentences_come_in_the_order_of_the_command_line_with_their_trees() {
    let taught = format!("{TRIP}%@example \"to Bergen from Munich\" {FORM}\n");
    for grammar in [TRIP.to_owned(), weighted(), taught] {
        let best = on_grammar(&grammar, "generate", &[FORM, "--best", "--limit", "9"]).out;
        let answer = ranked(&mut editor(&grammar), FORM);
        assert_eq!(answer["sentences"], json!(Vec::from_iter(best.lines())));
        let first_words = best.lines().map(|line| line.split(' ').next().unwrap());
        assert_eq!(each(&answer["trees"], "/children/0/label"), Vec::from_iter(first_words));
        assert_eq!([&answer["scores"], &answer["reasons"]].map(|it| each(it, "").len()), [4, 4]);
    }
}

#[test]
fn the_order_changes_unasked_only_for_a_grammar_with_weights_or_samples() {
    let taught = format!("{TRIP}%@example \"to Bergen from Munich\" {FORM}\n");
    let listed = on_grammar(&taught, "generate", &[FORM]).out;
    assert_eq!(editor(&taught).generate(FORM)["sentences"], json!(Vec::from_iter(listed.lines())));
    assert_eq!(editor(&weighted()).generate(FORM)["sentences"][0], "from Munich to Bergen");
}

#[test]
fn a_ranked_list_still_says_what_is_missing() {
    let mut editor = editor(&weighted());
    let answer = editor.command("dcgen.generate", json!({ "form": FORM, "limit": 2 }));
    assert_eq!(answer["sentences"], json!(["from Munich to Bergen", "to Bergen from Munich"]));
    assert_has(&answer["notes"].to_string(), "dcgen.limit");
    assert_eq!(ranked(&mut editor, "trip(muc, rom)")["whyNot"]["part"], "rom");
}

#[test]
fn a_reason_names_the_weight_the_samples_or_the_earlier_rule() {
    let reasons = ranked(&mut editor(&weighted()), FORM)["reasons"].take();
    assert_has(
        reasons[1].as_str().unwrap(),
        "\"from Munich to Bergen\" beats \"to Bergen from Munich\": they score the same, and \
         `trip(trip(A, B)) --> [from], city(A), [to], city(B)` comes before `trip(trip(A, B)) --> [to]",
    );
    assert_eq!(
        reasons[2],
        "\"from Munich to Bergen\" beats \"from München to Bergen\": \
         `city(muc) --> ['Munich']` has the weight 3."
    );
    for (rules, reason) in [
        (
            "s(M) --> [W], { n(W, M) }.\nn(auto, a).\n%@weight 2.5\nn(car, a).",
            "\"car\" beats \"auto\": the fact for \"car\" has the weight 2.5.",
        ),
        ("%@weight 0.1\ns(a) --> [x].\ns(a) --> [y].", "`s(a) --> [x]` has the weight 0.1."),
        ("s(a) --> [x] ; [y].", "it takes an earlier alternative of `s(a) --> [x] ; [y]`."),
        (
            "%@example \"y\" a\ns(a) --> [x].\ns(a) --> [y].",
            "\"y\" beats \"x\": the examples and samples favour `s(a) --> [y]` and \"y\"",
        ),
    ] {
        let answer = ranked(&mut editor(&format!("%@start s(LF)\n{rules}")), "a");
        assert_has(answer["reasons"][0].as_str().unwrap(), reason);
    }
    let mut vague = editor("%@start s(LF)\n%@weight 9\ns(f(_)) --> [x].\ns(f(a)) --> [y].");
    assert_eq!(
        ranked(&mut vague, "f(a)")["reasons"][0],
        "\"y\" beats \"x\": the other leaves a part of the form unsaid."
    );
}

#[test]
fn an_example_shows_the_best_first_on_hover_and_in_its_lens() {
    let examples = format!("%@example {FORM}\n%@example \"via Munich\" {FORM}\n");
    let mut editor = editor(&(weighted() + &examples));
    let hover = editor.hover("%@example $0trip");
    assert_has(&hover, "dcg\nfrom Munich to Bergen\nto Bergen from Munich\nfrom München");
    assert_has(&hover, "\"from Munich to Bergen\" beats \"to Bergen from Munich\": they score");
    assert_has(&editor.lenses()[1], "✗ generates \"from Munich to Bergen\", \"to Bergen from Mun");
    let hostile = "%@start s(LF)\n%@example a\ns(a) --> [b].\ns(a) --> ['[x](y)'].";
    let hover = self::editor(hostile).hover("%@example $0a");
    assert_has(&hover, r#""b" beats "\[x\](y)": they score the same, and `s(a) --> [b]` comes"#);
    let run = editor.command("dcgen.examples", json!({}));
    assert_eq!(run["examples"][1]["sentences"][0], "from Munich to Bergen");
}

#[test]
fn a_preferred_sentence_comes_first_whichever_was_preferred_before() {
    // An example that fails teaches nothing, and so is no rival.
    let mut editor = editor(&format!("{}%@example \"via Munich\" {FORM}\n", weighted()));
    let argument = json!({ "form": "trip(muc,bgo)", "sentence": "to Bergen from München" });
    let edit = editor.command("dcgen.prefer", argument)["edit"].take();
    assert_eq!(editor.apply(&edit), "\n%@example \"to Bergen from München\" trip(muc, bgo)");
    assert_eq!(ranked(&mut editor, FORM)["sentences"][0], "to Bergen from München");
    for sentence in ["from München to Bergen", "to Bergen from Munich", "to Bergen from München"]
    {
        let title = format!("Prefer this sentence: \"{sentence}\"");
        let action = editor.action("%@example$0", &title);
        editor.apply(&action["edit"]);
        assert_eq!(ranked(&mut editor, FORM)["sentences"][0], sentence);
        assert!(!each(&editor.ask("codeAction", "%@example$0"), "/title").contains(&&json!(title)));
    }
    let wrong = json!({ "uri": URI, "form": FORM, "sentence": "from Bergen to Munich" });
    let params = json!({ "command": "dcgen.prefer", "arguments": [wrong] });
    let refusal = editor.client.request("workspace/executeCommand", params);
    assert_has(&refusal["error"]["message"].to_string(), "is no sentence of");
}

#[test]
fn a_bad_weight_and_unreadable_samples_are_marked_where_they_stand() {
    let text = "%@start s(LF)\n%@like none.txt\n%@weight -2\ns(a) --> [a] ; [b].\n";
    let mut editor = editor(text);
    let is_whole =
        |it: &Value| it["params"]["diagnostics"].as_array().is_some_and(|it| it.len() > 1);
    let found = editor.client.wait_for(is_whole)["params"]["diagnostics"].take();
    let marked = ["none.txt", "-2"].map(|part| {
        let start = text.find(part).unwrap();
        json!({ "start": editor.position(start), "end": editor.position(start + part.len()) })
    });
    assert_eq!(each(&found, "/range"), marked.each_ref());
    assert_eq!(each(&found, "/severity"), [1, 1]);
    assert_eq!(editor.generate("a")["sentences"], json!(["a", "b"]));
}
