//! `library(dcgen/english)`, and the grammars that are built on it. The expected words are model-labelled.

use std::path::Path;

use crate::editor::editor;
use crate::{assert_has, batch_on_grammar, dcgen, dcgen_with_input, on_grammar};

const LOAD: &str = ":- use_module(library(dcgen/english)).\n";

const WORDS: &str = "
%@start word(LF)
word(noun(Lemma, Form)) --> [Word], { noun_form(Lemma, Form, Word) }.
word(verb(Lemma, Form)) --> [Word], { verb_form(Lemma, Form, Word) }.
word(adjective(Lemma, Form)) --> [Word], { adjective_form(Lemma, Form, Word) }.
word(a(Word)) --> [Article, Word], { indefinite(Word, Article) }.
";

const CLAUSES: &str = "
%@start english_sentence(LF)
english:noun(owl). english:noun(mouse). english:noun(barn). english:noun(water).
english:verb(see). english:verb(sleep). english:verb(give). english:verb(want). english:verb(stop).
english:adjective(old). english:adjective(useful). english:adverb(often). english:name('Ann').
";

/// Each form has just its text, and each text has its form among others.
#[track_caller]
fn assert_both_ways(grammar: &str, flags: &[&str], pairs: &[(impl AsRef<str>, impl AsRef<str>)]) {
    let grammar = format!("{LOAD}{grammar}");
    let forms: Vec<&str> = pairs.iter().map(|(form, _)| form.as_ref()).collect();
    let texts: Vec<&str> = pairs.iter().map(|(_, text)| text.as_ref()).collect();
    let flags = [&["--batch", "-"], flags].concat();
    let generated = batch_on_grammar(&grammar, "generate", &flags, &forms.join("\n"));
    assert_eq!(generated.err, "");
    assert_eq!(Vec::from_iter(generated.out.lines()), texts);
    let parsed = batch_on_grammar(&grammar, "parse", &["--batch", "-"], &texts.join("\n"));
    assert_eq!((parsed.err.as_str(), parsed.out.lines().count()), ("", forms.len()));
    for (form, found) in forms.iter().zip(parsed.out.lines()) {
        assert!(found.split('\t').any(|it| it == *form), "{form} is not among {found}");
    }
}

/// Pairs from entries such as `child children`, with commas between them.
fn inflections(class: &str, form: &str, entries: &str) -> Vec<(String, String)> {
    let pair = |entry: &str| {
        let (lemma, word) = entry.trim().split_once(' ').unwrap();
        (format!("{class}({lemma}, {form})"), word.to_owned())
    };
    entries.split(',').map(pair).collect()
}

#[test]
fn words_are_inflected_and_traced_to_their_lemmas() {
    let plurals = "owl owls, box boxes, city cities, day days, knife knives, roof roofs, hero heroes, \
        piano pianos, child children, fireman firemen, human humans, crisis crises, sheep sheep, \
        stomach stomachs, news news, advice advice, illness illnesses, wug wugs, \
        'sister-in-law' sisters-in-law";
    let pasts = "walk walked, hope hoped, hop hopped, cry cried, play played, go went, be was, \
        panic panicked, prefer preferred, offer offered, visit visited, quiz quizzed, fix fixed, \
        overtake overtook, behave behaved, glorp glorped";
    let gerunds = "stop stopping, make making, see seeing, die dying, begin beginning, be being";
    let pairs = [
        inflections("noun", "pl", plurals),
        inflections("noun", "sg", "child child"),
        inflections("verb", "past", pasts),
        inflections("verb", "gerund", gerunds),
        inflections("verb", "third", "go goes, have has, try tries, watch watches, woo woos"),
        inflections("verb", "participle", "write written, undo undone, stop stopped"),
        inflections("adjective", "comparative", "big bigger, happy happier, good better"),
        inflections("adjective", "superlative", "large largest, simple simplest, bad worst"),
    ];
    assert_both_ways(WORDS, &[], &pairs.concat());
}

#[test]
fn the_likelier_lemma_comes_first() {
    let grammar =
        format!("{LOAD}%@start s(LF)\ns(Lemma) --> [Word], {{ noun_form(Lemma, pl, Word) }}.");
    let parsed = batch_on_grammar(grammar, "parse", &["--batch", "-"], "boxes\ncities\nchildren");
    let first = parsed.out.lines().map(|line| line.split('\t').next().unwrap());
    assert_eq!(Vec::from_iter(first), ["box", "city", "child"]);
}

#[test]
fn the_article_follows_the_sound() {
    let with_an =
        "owl hour honest heir umbrella unimportant onerous 8 11 18 80 11000 'FBI' 'MP3' 'x-ray'";
    let with_a =
        "house unique university user 'European' one 'one-off' 1 110 180 'UFO' 'NATO' 'U-turn'";
    let pairs = [("an", with_an), ("a", with_a)].map(|(article, words)| {
        let pair =
            |word: &str| (format!("a({word})"), format!("{article} {}", word.trim_matches('\'')));
        Vec::from_iter(words.split(' ').map(pair))
    });
    assert_both_ways(WORDS, &[], &pairs.concat());
}

#[test]
fn numbers_are_spelled_and_read() {
    let grammar = "%@start s(LF)\ns(count(N)) --> cardinal(N).\ns(place(N)) --> ordinal(N).";
    let pairs = [
        ("count(0)", "zero"),
        ("count(-13)", "minus thirteen"),
        ("count(142)", "one hundred and forty-two"),
        ("count(1001)", "one thousand and one"),
        ("count(2000300)", "two million three hundred"),
        ("count(999000000015000)", "nine hundred and ninety-nine trillion fifteen thousand"),
        ("place(12)", "twelfth"),
        ("place(90)", "ninetieth"),
        ("place(200)", "two hundredth"),
        ("place(121000)", "one hundred and twenty-one thousandth"),
    ];
    assert_both_ways(grammar, &[], &pairs);
    let wrong = "one thousand one million\ntwelve hundred\none hundred one\nfirst hundred";
    let parsed = batch_on_grammar(format!("{LOAD}{grammar}"), "parse", &["--batch", "-"], wrong);
    assert_eq!(parsed.out, "\n\n\n\n");
}

/// The rows of the manual's tables of forms: the forms of each, and their texts.
fn rows_of_the_manual() -> Vec<(String, String)> {
    let page = std::fs::read_to_string("docs/english.md").unwrap();
    let mut pairs = Vec::new();
    for table in page.split("| Form | Text |\n|---|---|\n").skip(1) {
        for row in table.lines().take_while(|line| line.starts_with('|')) {
            let (forms, texts) = row.trim_matches(['|', ' ']).split_once(" | ").unwrap();
            let forms: Vec<&str> = forms.trim_matches('`').split("`, `").collect();
            let texts = texts.splitn(forms.len(), ", ");
            pairs.extend(forms.into_iter().zip(texts).map(|(form, text)| {
                if text.ends_with(['.', '?']) {
                    (form.to_owned(), text.to_owned())
                } else {
                    (format!("s(i, [see, {form}])"), format!("I see {text}."))
                }
            }));
        }
    }
    pairs
}

#[test]
fn the_forms_of_the_manual_give_its_texts_and_back() {
    let pairs = rows_of_the_manual();
    assert!(pairs.len() > 40);
    assert_both_ways(CLAUSES, &["--text"], &pairs);
}

#[test]
fn clauses_come_from_the_tables() {
    let forms = Vec::from_iter(rows_of_the_manual().into_iter().map(|(form, _)| form));
    let flags = ["--batch", "-", "--stats"];
    let run = batch_on_grammar(format!("{LOAD}{CLAUSES}"), "generate", &flags, &forms.join("\n"));
    assert_has(&run.err, "reductions tried");
    assert!(!run.err.contains("found by"), "{}", run.err);
}

#[test]
fn what_does_not_agree_is_no_sentence() {
    let wrong = [
        "the owls sleeps .",
        "me sleep .",
        "I see she .",
        "a owl sleeps .",
        "an useful owl sleeps .",
        "Ann and the owl sleeps .",
        "I see the owl that sleep .",
        "I see 1 owls .",
        "does they sleep ?",
        "she does not be old .",
        "there is 3 owls .",
    ];
    let grammar = format!("{LOAD}{CLAUSES}");
    let parsed = batch_on_grammar(grammar, "parse", &["--batch", "-"], &wrong.join("\n"));
    assert_eq!(parsed.out, "\n".repeat(wrong.len()));
}

#[test]
fn an_entry_overrules_the_library() {
    let entries = "
        english:noun(person, [pl = persons]).
        english:noun(herb, [article = an]).
        english:verb(dream, [past = dreamt]).
        english:adjective(fun, [comparative = funner]).
        english:preposition(on_top_of).\n";
    let clauses = [
        ("s(pl(person), [past(dream), on_top_of(a(herb))])", "persons dreamt on top of an herb ."),
        ("s(a([more(fun), person]), [dream])", "a funner person dreams ."),
    ];
    assert_both_ways(&format!("%@start english_sentence(LF)\n{entries}"), &[], &clauses);
    let words = [("noun(person, pl)", "persons"), ("a(herb)", "an herb")];
    assert_both_ways(&format!("{WORDS}{entries}"), &[], &words);
}

#[test]
fn a_class_can_be_open() {
    let entries = "
        english:noun(Noun) :- animal(Noun).
        english:name(_).
        animal(ibex). animal(wolf).";
    let pairs =
        [("s(name('Zed'), [see, and([a(ibex), pl(wolf)])])", "Zed sees an ibex and wolves .")];
    let grammar = format!("{CLAUSES}{entries}");
    assert_both_ways(&grammar, &[], &pairs);
    assert_eq!(on_grammar(format!("{LOAD}{grammar}"), "generate", &["s(a(yak), [see])"]).status, 1);

    let all = "%@start english_sentence(LF)\n%@direction generate\n\
        english:noun(_). english:verb(_). english:adjective(_). english:adverb(_).";
    let form = "s(a([most(awkward), wug]), [past(blick), she, slowly])";
    let run = on_grammar(format!("{LOAD}{all}"), "generate", &[form]);
    assert_eq!((&*run.out, &*run.err), ("a most awkward wug blicked her slowly .\n", ""));
}

#[test]
fn a_wrong_entry_is_reported() {
    for (entry, cause) in [("nuon(owl)", "entry_of("), ("noun(ox, [plural = oxes])", "form_among(")]
    {
        let run = on_grammar(
            format!("{LOAD}english:{entry}.\n%@start s(LF)\ns(a) --> [a]."),
            "check",
            &["--format=short"],
        );
        assert_has(&run.out, "g.dcg:2:1: warning");
        assert_has(&run.out, cause);
    }
}

#[test]
fn check_finds_nothing() {
    let folder = Path::new("syntax/library/dcgen");
    let parts = std::fs::read_dir(folder.join("english")).unwrap().map(|it| it.unwrap().path());
    let grammars = ["grammars/report.dcg", "grammars/restaurants.dcg"].map(Into::into);
    for file in parts.chain([folder.join("english.pl")]).chain(grammars) {
        let run = dcgen(&["check", "--format=short", file.to_str().unwrap()]);
        assert_eq!((run.status, run.out.as_str()), (0, ""));
    }
    // By its path it is a grammar's own file, of which every rule is checked.
    let path = std::path::absolute(folder.join("english")).unwrap();
    let by_path = format!(":- use_module({:?}).\n", path.to_str().unwrap());
    for grammar in [format!("{by_path}{CLAUSES}"), format!("{LOAD}{WORDS}")] {
        assert_eq!(on_grammar(grammar, "check", &["--format=short"]).out, "");
    }
}

#[test]
#[cfg(unix)]
fn hover_and_definition_lead_into_the_library() {
    let mut editor = editor(&format!(
        "{LOAD}%@start s(LF)\ns(X) --> english_np(X, subject, _), [W], {{ verb_form(go, past, W) }}."
    ));
    assert_has(&editor.hover("english_$0np"), "A noun phrase in a case");
    assert_has(&editor.hover("verb_$0form"), "participle or gerund");
    for (marked, head) in [("english_$0np", "english_np("), ("verb_$0form", "verb_form(")] {
        let place = editor.ask("definition", marked)[0].take();
        let path = place["uri"].as_str().unwrap().strip_prefix("file://").unwrap();
        let text = std::fs::read_to_string(path).unwrap();
        let line = place["range"]["start"]["line"].as_u64().unwrap() as usize;
        assert!(text.lines().nth(line).unwrap().starts_with(head), "{place}");
    }
    assert!(editor.ask("rename", "english_$0np")["message"].is_string());
}

#[test]
fn a_restaurant_is_described_with_exactly_its_facts() {
    let grammar = "grammars/restaurants.dcg";
    let venue = r#"{"name": "The Old Oak", "eatType": "pub", "food": "Italian", "priceRange": "£20-25",
        "customer rating": "average", "area": "riverside", "familyFriendly": "no", "near": "Isle of Dogs"}"#;
    let form = "json([name = 'The Old Oak', eatType = pub, food = 'Italian', priceRange = '£20-25', \
        'customer rating' = average, area = riverside, familyFriendly = no, near = 'Isle of Dogs'])\n";
    let texts =
        dcgen(&["generate", grammar, "--input=json", venue, "--text", "--best", "--limit=20"]).out;
    let parsed = dcgen_with_input(&["parse", grammar, "--batch", "-"], texts.as_bytes());
    assert_eq!(parsed.out, form.repeat(20));
}

#[test]
fn a_word_without_an_entry_is_named() {
    let record = r#"{"team": "Ajax", "match": "windy", "goals": 2}"#;
    let run = crate::dcgen(&["generate", "grammars/report.dcg", "--input=json", record]);
    assert_eq!(run.status, 1);
    crate::assert_has(&run.err, "`english:adjective(windy).`");
}
