//! The public library, as a program would use it.

use dcgen_compiler::{
    Count, Form, Grammar, Options, Request, Sampling, Stage, View, explain, format_source,
};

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

fn request(change: impl FnOnce(&mut Request)) -> Request {
    let mut request = Request::default();
    change(&mut request);
    request
}

fn exactly(count: u32) -> Option<Count> {
    Some(Count::Exact(count.to_string()))
}

#[test]
fn a_request_asks_for_counts_ordinary_text_or_bare_tokens() {
    let grammar = Grammar::from_source(PETS);
    let generator = grammar.compile();
    let form = grammar.form("do(hoot, one(owl))").unwrap();
    let counting = request(|it| it.count = true);
    assert_eq!(generator.generate_with(&form, &counting).count, exactly(2));
    assert_eq!(generator.parse_with("the owl calls", &counting).count, exactly(1));
    let texts = generator.generate_with(&form, &request(|it| it.text = true)).sentences;
    assert_eq!(texts, ["The owl hoots", "The owl calls"]);
    assert_eq!(generator.parse_with("The owl calls.", &request(|it| it.tokens = true)).forms, []);
    assert_eq!(generator.parse("The owl calls.").forms, [form]);
    assert!(generator.complete("the owl calls").may_end);
    assert!(!generator.complete("the owl").may_end);
}

#[test]
fn trees_and_paraphrases_can_keep_their_caveats() {
    let grammar = Grammar::from_source(PETS);
    let generator = grammar.compile_with(Options::default().limit(1));
    let form = grammar.form("do(hoot, one(owl))").unwrap();
    let generated = generator.generate_with(&form, &request(|it| it.trees = true));
    assert_eq!(generated.trees.unwrap().len(), 1);
    assert!(generated.caveats[0].contains("limit of 1 sentence"));
    let paraphrases = generator.paraphrase_with("the owl calls", &generator, &Request::default());
    assert_eq!(paraphrases.sentences, ["the owl hoots"]);
    assert_eq!(paraphrases.caveats, generated.caveats);

    let dutch = Grammar::from_source("s(do(hoot, one(owl))) --> [de, uil, roept].").compile();
    let translations = generator.paraphrase_with("the owl calls", &dutch, &Request::default());
    assert_eq!(translations.sentences, ["de uil roept"]);
    assert!(translations.caveats.is_empty());
}

#[test]
fn samples_are_the_smallest_or_random_or_counted() {
    let generator = Grammar::from_source(PETS).compile();
    let sentences = |wanted: &Sampling| {
        let pairs = generator.sample_with(wanted, &Request::default()).unwrap().pairs;
        Vec::from_iter(pairs.into_iter().map(|(_, sentence)| sentence))
    };
    let mut wanted = Sampling::default();
    assert_eq!(sentences(&wanted).len(), 3);
    wanted.rule = Some("6".to_owned());
    assert_eq!(sentences(&wanted), ["the owl calls"]);

    let mut random = Sampling::default();
    random.seed = Some(7);
    random.limit = Some(2);
    assert_eq!(sentences(&random).len(), 2);
    assert_eq!(sentences(&random), sentences(&random));

    let counting = request(|it| it.count = true);
    assert!(generator.sample_with(&Sampling::default(), &counting).is_err());
    let mut short = Sampling::default();
    short.max_length = Some(3);
    assert_eq!(generator.sample_with(&short, &counting).unwrap().count, exactly(3));
}

#[test]
fn overrides_add_up_and_a_bad_one_is_named() {
    let grammar = Grammar::from_source(
        "s(x) --> [x].\nt([A, B]) --> w(A), w(B).\nw(a) --> [a].\nw(b) --> [b].",
    );
    let grammar = grammar.with_terminals("pieces").unwrap().with_unordered("[]").unwrap();
    let grammar = grammar.with_start("t(LF)").unwrap().with_direction("parse").unwrap();
    let mut sentences = Vec::from_iter(grammar.compile().generate_from_text("[a, b]").unwrap());
    sentences.sort();
    assert_eq!(sentences, ["ab", "ba"]);
    let error = grammar.with_direction("up").err().unwrap();
    assert_eq!(error.to_string(), "`direction`: write `parse` or `generate`");
}

#[test]
fn a_grammar_is_shown_and_laid_out() {
    let generator = Grammar::from_source(PETS).compile();
    let states = generator.show(Stage::States);
    assert!(states.dot.unwrap().starts_with("digraph"));
    generator.generate_from_text("do(hoot, many(owl))").unwrap();
    assert_eq!(generator.show(Stage::States).text, states.text);
    assert_eq!(format_source("n(dog)-->[dog]."), "n(dog) --> [dog].\n");
}

#[test]
fn examples_are_run_and_a_failure_is_explained() {
    let source = format!("%@example \"the owls hoot\"\n%@reject do(hoot, many(owl))\n{PETS}");
    let report = Grammar::from_source(&source).compile().test();
    let [failure] = &report.failures[..] else { panic!("{report:?}") };
    assert_eq!((report.passed, failure.place.line), (1, 2));
    assert_eq!(Vec::from_iter(report.unused_rules.iter().map(|it| it.line)), [5, 7, 8]);
    assert!(explain(failure.code).unwrap().starts_with("failed-example ("));
    assert!(explain("dead-rules").unwrap_err().to_string().ends_with("did you mean `dead-rule`?"));
}
