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

/// The texts are those that NLTK prints.
#[test]
fn formulas_in_nltks_notation_read_and_print() {
    for (formula, form) in [
        ("all x.(dog(x) -> bark(x))", "all(X1, implies(dog(X1), bark(X1)))"),
        (r"\P x.P(x,rex)", "lam(X1, lam(X2, app(app(X1, X2), rex)))"),
        ("(a & -(b = c) & (d | e))", "and(and(a, not(b = c)), or(d, e))"),
        (
            "(([x],[dog(x)]) -> ([],[nap(x), app(x)]))",
            "implies(drs([X1], [dog(X1)]), drs([], [nap(X1), app_(X1)]))",
        ),
        ("exists y.see(x,y)", "exists(X1, see(x, X1))"),
    ] {
        let read = Form::from_nltk(formula).unwrap();
        assert_eq!((read.to_string().as_str(), read.to_nltk().unwrap().as_str()), (form, formula));
    }
    let twice = Form::from_nltk("all x.p(x) & all x.q(x)").unwrap();
    assert_eq!(twice.to_string(), "and(all(X1, p(X1)), all(X2, q(X2)))");
    assert!(Form::from_nltk("p(a").unwrap_err().to_string().starts_with("column 4"));
    assert!(Form::list([]).to_nltk().unwrap_err().to_string().contains("no formula for `[]`"));
}
