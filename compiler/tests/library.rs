//! The public library, as a program would use it.

use dcgen_compiler::{Form, Grammar, View};

const PETS: &str = "%@start s(LF)
s(do(V, X)) --> [the], n(Num, X), v(Num, V).
n(sg, one(owl)) --> [owl].
n(pl, many(owl)) --> [owls].
v(sg, hoot) --> [hoots].
v(sg, hoot) --> [calls].
v(pl, hoot) --> [hoot].
";

#[test]
fn a_parsed_form_can_be_taken_apart_and_generated_from() {
    let generator = Grammar::from_source(PETS).compile();
    let parses = generator.parse("The owls hoot.");
    let [form] = &parses.forms[..] else { panic!("{parses:?}") };
    let owls = Form::compound("many", [Form::atom("owl")]);
    assert_eq!(form.view(), View::Compound("do", vec![Form::atom("hoot"), owls]));
    assert_eq!(Vec::from_iter(generator.generate(form)), ["the owls hoot"]);
    assert_eq!(generator.paraphrase("the owl calls"), ["the owl hoots", "the owl calls"]);
    assert_eq!(generator.complete("the owls").words, ["hoot"]);
    assert_eq!(generator.parse("the owl").failure.unwrap().bytes, 7..7);
    let pairs = generator.sample(None, Some("the owls _"), 0..=9).unwrap().pairs;
    assert_eq!(pairs, [(form.clone(), "the owls hoot".to_owned())]);
    let list = Form::list([Form::integer(1), Form::string("a")]);
    assert_eq!(list.view(), View::List(vec![Form::integer(1), Form::string("a")]));
}

#[test]
fn trees_reasons_and_diagnostics_are_data() {
    let grammar = Grammar::from_source(&format!("{PETS}v(sg, nap) --> nap."));
    let generator = grammar.compile();
    let (_, tree) = generator.trees(&grammar.form("do(hoot, many(owl))").unwrap()).remove(0);
    assert_eq!(
        Vec::from_iter(tree.children.iter().map(|it| &it.label)),
        ["the", "n(pl, many(owl))", "v(pl, hoot)"]
    );
    assert_eq!(tree.children[1].place.as_ref().unwrap().line, 4);
    assert_eq!(
        generator.why_not(&grammar.form("do(hoot, one(elk))").unwrap()).unwrap().part,
        "elk"
    );
    let errors =
        Vec::from_iter(grammar.diagnostics().into_iter().filter(|it| it.severity == "error"));
    assert_eq!(
        Vec::from_iter(errors.iter().map(|it| (it.code, it.place.line, it.place.column))),
        [("undefined-category", 8, 16)]
    );
    assert!(generator.generate_from_text("do(hoot").is_err());
}
