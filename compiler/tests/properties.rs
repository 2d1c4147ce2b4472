//! The engines against brute force and against one another, on seeded random grammars.

mod support;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use dcgen_compiler::internals::baseline::Shdg;
use dcgen_compiler::internals::explain::check;
use dcgen_compiler::internals::explain::show;
use dcgen_compiler::internals::generate::{Generator, Options};
use dcgen_compiler::internals::grammar::Grammar;
use dcgen_compiler::internals::parse::Parser;
use dcgen_compiler::internals::tables::Lookahead;

use dcgen_syntax::{NoFiles, Program};
use support::Enumerator;

const MAX_SIZE: usize = 5;

/// A grammar, and the sentence of each derivation of some of its forms.
type Case = (String, BTreeMap<String, Vec<String>>);

fn case(seed: u64) -> Option<Case> {
    case_of(support::random_grammar, seed)
}

fn case_of(grammar: fn(&mut fastrand::Rng) -> Vec<support::Rule>, seed: u64) -> Option<Case> {
    let rules = grammar(&mut fastrand::Rng::with_seed(seed));
    let mut all = Enumerator::run(&rules, MAX_SIZE)?;
    let forms = all.derivations.iter().filter(|(form, _)| form.size() <= MAX_SIZE);
    let mut forms: Vec<_> = forms
        .map(|(form, _)| (form.to_string(), form.clone()))
        .collect::<BTreeMap<_, _>>()
        .into_iter()
        .collect();
    fastrand::Rng::with_seed(seed).shuffle(&mut forms);
    Some((
        support::source(&rules),
        forms.into_iter().take(8).map(|(text, form)| (text, all.sentences_of(&form))).collect(),
    ))
}

fn generator(source: &str, lookahead: Lookahead) -> Generator {
    Generator::new(
        Arc::new(Grammar::new(Program::single(source))),
        Options { lookahead, ..Options::default() },
    )
}

fn distinct(sentences: &[String]) -> BTreeSet<&String> {
    sentences.iter().collect()
}

#[test]
fn the_tables_give_what_brute_force_gives() {
    let (mut grammars, mut direct) = (0, 0);
    for (seed, (source, forms)) in (0..2600).filter_map(|seed| Some((seed, case(seed)?))) {
        let mut generator = generator(
            &source,
            [Lookahead::Auto, Lookahead::Depth(0), Lookahead::Depth(2)][seed as usize % 3],
        );
        for (text, expected) in &forms {
            let form = generator.read_form(text).unwrap();
            generator.generate(form);
            assert_eq!(generator.count(), expected.len().into(), "{text} in\n{source}");
            let sentences = generator.sentences();
            assert_eq!(distinct(&sentences), distinct(expected), "{text} in\n{source}");
            if let Some(spelled) = generator.spell_directly(form) {
                assert!(spelled.eq(sentences.iter().map(String::as_bytes)), "{text} in\n{source}");
                direct += 1;
            }
        }
        grammars += 1;
    }
    assert!(grammars >= 2000 && direct >= 2000, "{grammars} {direct}");
}

/// The best sentence comes straight from the tables, and the best two from sorting all derivations.
#[test]
fn the_best_sentence_is_the_first_of_the_best_two() {
    let mut choices = 0;
    let kinds = [support::random_grammar, support::random_accumulator];
    for seed in 0..120 {
        let Some((source, forms)) = case_of(kinds[usize::from(seed % 5 == 0)], seed) else {
            continue;
        };
        let mut random = fastrand::Rng::with_seed(seed);
        let weigh = |line: &str| match seed % 3 == 1 && line.contains("-->") {
            true => format!("%@weight {}\n{line}\n", random.u8(1..4)),
            false => format!("{line}\n"),
        };
        let source = String::from_iter(source.lines().map(weigh));
        let lasts = forms.values().filter_map(|all| all.last()).filter(|_| seed % 3 > 0);
        let samples = String::from_iter(lasts.map(|sentence| format!("{sentence}\n")));
        let grammar = dcgen_compiler::Grammar::from_source(&source);
        let generator = grammar.compile_with(dcgen_compiler::Options::default().like(samples));
        for text in forms.keys() {
            let [one, two] = [1, 2].map(|count| {
                let mut request = dcgen_compiler::Request::default();
                request.best = count;
                let answer = generator.generate_with(&grammar.form(text).unwrap(), &request);
                Vec::from_iter(answer.sentences.into_iter().zip(answer.scores.unwrap_or_default()))
            });
            assert_eq!(one.first(), two.first(), "{text} in\n{source}");
            choices += usize::from(two.len() == 2);
        }
    }
    assert!(choices > 25, "{choices}");
}

#[test]
fn accumulators_give_what_brute_force_gives() {
    let mut compared = 0;
    for (source, forms) in (0..400).filter_map(|seed| case_of(support::random_accumulator, seed)) {
        let mut generator = generator(&source, Lookahead::Auto);
        for (text, expected) in &forms {
            let form = generator.read_form(text).unwrap();
            generator.generate(form);
            assert_eq!(distinct(&generator.sentences()), distinct(expected), "{text} in\n{source}");
            assert_eq!(generator.caveats(), [], "{text} in\n{source}");
            compared += 1;
        }
    }
    assert!(compared > 1000, "{compared}");
}

#[test]
fn shdg_agrees_unless_it_says_that_it_cannot() {
    let mut agreed = 0;
    for (source, forms) in (3000..3400).filter_map(case) {
        let mut generator = generator(&source, Lookahead::Auto);
        generator.limits_mut().steps = 20_000;
        let mut shdg = Shdg::new(Arc::clone(generator.grammar()));
        for (text, expected) in &forms {
            let form = generator.read_form(text).unwrap();
            let found = shdg.collect(&mut generator, form, false, false).sentences;
            assert!(distinct(&found).is_subset(&distinct(expected)), "{text} in\n{source}");
            assert!(
                found.len() == distinct(expected).len() || !generator.caveats().is_empty(),
                "{text} in\n{source}"
            );
            agreed += usize::from(generator.caveats().is_empty());
        }
    }
    assert!(agreed > 500, "{agreed}");
}

#[test]
fn a_generated_sentence_parses_to_its_form() {
    let mut round_trips = 0;
    for (source, forms) in (4000..4500).filter_map(case) {
        let generator = generator(&source, Lookahead::Auto);
        let limits = dcgen_prolog::common::limits::Limits { steps: 100_000, ..Default::default() };
        let mut parser = Parser::new(Arc::clone(generator.grammar()), limits, Default::default());
        for (text, sentences) in &forms {
            let _ = parser.parse(&sentences[0]);
            let holds = parser
                .has_form(dcgen_syntax::read_term(text, &Default::default()).unwrap().root())
                .is_some();
            assert!(
                holds || !parser.caveats().is_empty(),
                "{text} from \"{}\" in\n{source}",
                sentences[0]
            );
            round_trips += usize::from(holds);
        }
    }
    assert!(round_trips > 1000, "{round_trips}");
}

/// A goal in the start rule sends every sentence to the forest.
#[test]
fn the_forest_has_the_parses_that_are_found_directly() {
    let mut compared = 0;
    for (source, forms) in (5000..5400).filter_map(case) {
        let limits = dcgen_prolog::common::limits::Limits { steps: 100_000, ..Default::default() };
        let with_goal =
            format!("%@start top(LF)\ntop(X) --> e0(_, no, no, X), {{ ok(sg) }}.\n{source}");
        let mut parsers = [&source, &with_goal].map(|source| {
            Parser::new(Arc::new(Grammar::new(Program::single(source))), limits, Default::default())
        });
        for sentence in forms.values().map(|sentences| &sentences[0]) {
            let [one, other] = parsers.each_mut().map(|parser| {
                let _ = parser.parse(sentence);
                (BTreeSet::from_iter(parser.forms()), parser.count())
            });
            if parsers.iter().all(|parser| parser.caveats().is_empty()) {
                assert_eq!(one, other, "\"{sentence}\" in\n{source}");
                compared += 1;
            }
        }
    }
    assert!(compared > 500, "{compared}");
}

#[test]
fn edits_end_in_the_same_state_as_a_fresh_start() {
    let extra = [
        "np(ann) --> [ann].",
        "vi(X^run(X)) --> [runs].",
        "advp(john) --> [so].",
        "vi(X) --> vp(X).",
        "qm(Y) --> [",
        ":- op(200, xfy, np).",
        "s(john) --> \"x y\".",
    ];
    let mut lines: Vec<&str> = include_str!("../../grammars/paper.dcg").lines().collect();
    let (pool, mut random) = ([&lines[..], &extra].concat(), fastrand::Rng::with_seed(5));
    let mut edited = generator(&lines.join("\n"), Lookahead::Auto);
    for _ in 0..300 {
        match random.bool() && lines.len() > 20 {
            true => _ = lines.remove(random.usize(..lines.len())),
            false => lines.insert(random.usize(..=lines.len()), pool[random.usize(..pool.len())]),
        }
        let text = lines.join("\n");
        edited = edited.update(edited.grammar().program.update(text.clone().into(), &NoFiles));
        let observe = |generator: &mut Generator| {
            let (diagnostics, inverted) =
                (check::quick(generator), show::inverted(generator).text());
            let form = generator.read_form("mod(see(ann, john), today)").unwrap();
            generator.generate(form);
            (generator.sentences(), diagnostics, inverted)
        };
        assert_eq!(observe(&mut edited), observe(&mut generator(&text, Lookahead::Auto)), "{text}");
    }
}

#[test]
fn a_new_word_of_a_known_type_rebuilds_no_state() {
    let text = include_str!("../../grammars/paper.dcg");
    let mut before = generator(text, Lookahead::Auto);
    let states = show::Automaton::new(&mut before).states.len();
    let mut after = before.update(
        before.grammar().program.update(format!("np(ann) --> ['Ann'].\n{text}").into(), &NoFiles),
    );
    assert_eq!(after.tables().states().len(), states);
    let form = after.read_form("see(ann, john)").unwrap();
    after.generate(form);
    assert_eq!(
        (after.sentences(), after.tables().states().len()),
        (vec!["John sees Ann".to_owned()], states)
    );
}
