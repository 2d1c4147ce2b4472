//! dcgen against SWI-Prolog, on seeded random grammars and all sentences up to a length.

#[path = "support/programs.rs"]
mod programs;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::process::Command;
use std::sync::Arc;

use dcgen_compiler::internals::explain::check;
use dcgen_compiler::internals::generate::{Generator, Options};
use dcgen_compiler::internals::grammar::Grammar;
use dcgen_compiler::internals::parse::{Parser, Wanted};
use dcgen_prolog::common::limits::Limits;
use dcgen_syntax::Program;
use fastrand::Rng;

const WORDS: [&str; 3] = ["a", "b", "c"];
const MAX_LENGTH: usize = 4;
const FORMS_FOR_GRAMMAR: usize = 4;

/// The forms of each sentence that has any, without spaces.
type Language = BTreeMap<String, BTreeSet<String>>;

/// How many questions were asked of a grammar, and how many answers lacked something, with a caveat.
#[derive(Default)]
struct Tally {
    asked: usize,
    short: usize,
}

impl Tally {
    fn add(&mut self, is_whole: bool) {
        self.asked += 1;
        self.short += usize::from(!is_whole);
    }
}

/// The language of each grammar on which Prolog ends, with no error and only ground forms.
fn languages(name: &str, sources: &[String]) -> BTreeMap<usize, Language> {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::create_dir_all(&folder).unwrap();
    for (number, source) in sources.iter().enumerate() {
        std::fs::write(folder.join(format!("{number}.pl")), source).unwrap();
    }
    let output = Command::new("swipl")
        .arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/support/languages.pl"))
        .args(["--".to_owned(), sources.len().to_string(), MAX_LENGTH.to_string()])
        .current_dir(folder)
        .output()
        .unwrap();
    let mut languages = BTreeMap::<usize, Language>::new();
    for line in String::from_utf8(output.stdout).unwrap().lines() {
        let mut fields = line.split('\t');
        let language = languages.entry(fields.next().unwrap().parse().unwrap()).or_default();
        if let Some((sentence, form)) = fields.next().zip(fields.next()) {
            language.entry(sentence.to_owned()).or_default().insert(form.replace(' ', ""));
        }
    }
    languages
}

fn all_sentences() -> Vec<String> {
    let (mut all, mut last) = (vec![String::new()], vec![String::new()]);
    for _ in 0..MAX_LENGTH {
        let longer = last.iter().flat_map(|it| WORDS.map(|word| format!("{it} {word}")));
        last = longer.map(|it| it.trim_start().to_owned()).collect();
        all.extend(last.iter().cloned());
    }
    all
}

fn compare(source: &str, language: &Language, random: &mut Rng) -> Result<Tally, String> {
    let grammar = Arc::new(Grammar::new(Program::single(source)));
    let limits = Limits { steps: 400_000, sentences: 60, ..Limits::default() };
    let mut parser = Parser::new(Arc::clone(&grammar), Limits::default(), Default::default());
    let refused = random.choose_multiple(all_sentences(), 6);
    for sentence in language.keys().chain(&refused) {
        parser.has_parse(sentence);
        let forms = BTreeSet::from_iter(parser.forms().iter().map(|it| it.replace(' ', "")));
        if forms != language.get(sentence).cloned().unwrap_or_default() {
            return Err(format!("\"{sentence}\" parses as {forms:?}"));
        }
    }
    let mut generator = Generator::new(grammar, Options { limits, ..Options::default() });
    let (forms, mut counts) = (BTreeSet::from_iter(language.values().flatten()), Tally::default());
    for text in random.choose_multiple(forms, FORMS_FOR_GRAMMAR) {
        let form = generator.read_form(text).unwrap();
        generator.generate(form);
        let all = generator.sentences();
        let found =
            BTreeSet::from_iter(all.iter().filter(|it| it.split(' ').count() <= MAX_LENGTH));
        let expected =
            BTreeSet::from_iter(language.iter().filter(|it| it.1.contains(text)).map(|it| it.0));
        let is_sure = generator.caveats().iter().all(|it| it.is_note());
        if !found.is_subset(&expected) || is_sure && found != expected {
            return Err(format!("{text} gives {found:?}, and Prolog has {expected:?}"));
        }
        counts.add(found == expected);
    }
    Ok(counts)
}

/// Holes, lengths and next words are what filtering the language gives, and no rule in use is called dead.
fn compare_answers(source: &str, language: &Language, random: &mut Rng) -> Result<Tally, String> {
    let grammar = Arc::new(Grammar::new(Program::single(source)));
    let limits = Limits { steps: 300_000, ..Limits::default() };
    let mut parser = Parser::new(Arc::clone(&grammar), limits, Default::default());
    let pairs = || {
        language.iter().flat_map(|(sentence, forms)| {
            forms.iter().map(move |it| (sentence.clone(), it.clone()))
        })
    };
    let (word, mut counts) = (WORDS[random.usize(..3)], Tally::default());
    let ending = format!("... {word}");
    let outer = dcgen_syntax::read_term("f(_)", &Default::default()).unwrap();
    for (sentence, form) in
        [(None, None), (Some(ending.as_str()), None), (None, Some(outer.root()))]
    {
        let mut found = BTreeSet::new();
        let wanted = Wanted { form, sentence, lengths: 0..=MAX_LENGTH, seed: None, drawing: None };
        parser.fill(wanted, &mut |it| {
            (found.insert((it.sentence, it.form.replace(' ', ""))), true).1
        });
        let fits = |it: &(String, String)| {
            (sentence.is_none() || it.0.ends_with(word))
                && (form.is_none() || it.1.starts_with("f("))
        };
        let expected = BTreeSet::from_iter(pairs().filter(fits));
        if !found.is_subset(&expected) || parser.caveats().is_empty() && found != expected {
            return Err(format!(
                "{sentence:?} {} differs in {:?}",
                form.is_some(),
                &found ^ &expected
            ));
        }
        counts.add(found == expected);
    }
    let next = BTreeSet::from_iter(parser.next_words(word));
    let mut seen = language.keys().filter_map(|it| it.strip_prefix(word)?.split(' ').nth(1));
    if let Some(missing) =
        seen.find(|it| !next.contains(*it)).filter(|_| parser.caveats().is_empty())
    {
        return Err(format!("{missing} can follow {word}"));
    }
    let dead =
        Vec::from_iter(check::dead_rules(&grammar).into_iter().map(|it| it.primary.location));
    for sentence in language.keys().filter(|_| !dead.is_empty()) {
        let mut is_used = false;
        parser.has_parse(sentence);
        parser.each_derivation(|_, _, derivation| {
            let mut rules = derivation.rules().filter_map(|it| grammar.location(it));
            is_used |= rules.any(|rule| {
                dead.iter().any(|it| rule.span.range().contains(&(it.span.start as usize)))
            });
            true
        });
        if is_used {
            return Err(format!("\"{sentence}\" uses a dead rule"));
        }
    }
    Ok(counts)
}

type Comparison = fn(&str, &Language, &mut Rng) -> Result<Tally, String>;

/// `short` has the seeds of just those grammars on which some answer lacks something, and says so.
fn hold(
    name: &str,
    count: u64,
    program: fn(&mut Rng) -> String,
    compare: Comparison,
    short: &[usize],
) {
    let sources = Vec::from_iter((0..count).map(|seed| program(&mut Rng::with_seed(seed))));
    let languages = languages(name, &sources);
    let mut faults = Vec::new();
    let mut asked = 0;
    let mut found_short = Vec::new();
    for (&number, language) in &languages {
        match compare(&sources[number], language, &mut Rng::with_seed(number as u64)) {
            Ok(tally) => {
                asked += tally.asked;
                found_short.extend((tally.short > 0).then_some(number));
            }
            Err(fault) => faults.push(format!("seed {number}: {fault}\n{}", sources[number])),
        }
    }
    assert!(
        faults.is_empty(),
        "{} faults\n{}",
        faults.len(),
        faults[..faults.len().min(8)].join("\n")
    );
    assert!(languages.len() > sources.len() / 2 && asked > sources.len() / 2);
    assert_eq!(found_short, short, "{name}");
}

#[test]
#[ignore = "needs swipl"]
fn cuts_conditions_negation_and_helpers_mean_what_they_do_in_prolog() {
    let short = [
        122, 242, 404, 414, 424, 493, 516, 548, 697, 802, 809, 815, 924, 983, 987, 1016, 1096,
        1143, 1166, 1221, 1271, 1388, 1402, 1441, 1463, 1464, 1478, 1497, 1528, 1601, 1770, 1780,
        1835, 1859, 1863, 1961, 1972, 1983, 2088, 2187, 2203, 2290, 2294, 2366, 2377, 2393, 2436,
        2489, 2524, 2529, 2544, 2551, 2553, 2606, 2685, 2715, 2793, 2820, 2836, 2890,
    ];
    hold("control", 3000, programs::with_control, compare, &short);
}

#[test]
#[ignore = "needs swipl"]
fn computed_forms_have_the_sentences_that_prolog_parses() {
    hold("computed", 500, programs::with_computed_forms, compare, &[]);
}

#[test]
#[ignore = "needs swipl"]
fn lists_in_the_lexicon_give_the_sentences_that_prolog_parses() {
    hold("lexicalist", 500, programs::with_lists_in_the_lexicon, compare, &[]);
}

#[test]
#[ignore = "needs swipl"]
fn questions_have_the_answers_that_filtering_gives() {
    hold("asking", 600, programs::with_control, compare_answers, &[]);
}

#[test]
#[ignore = "needs swipl"]
fn questions_about_lexicalist_grammars_have_them_too() {
    hold("asking-lists", 100, programs::with_lists_in_the_lexicon, compare_answers, &[]);
}
