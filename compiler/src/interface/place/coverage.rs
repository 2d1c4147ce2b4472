//! The rules that the examples leave unused, and examples that would use them.

use dcgen_syntax::read_term;
use indexmap::IndexSet;

use super::FileContext;
use crate::explain::diagnostic::Fix;
use crate::explain::examples::{self, Outcome};
use crate::grammar::{Grammar, RuleId};
use crate::interface::{Compiled, Pair, Sampling};
use crate::sample::Sampler;
use crate::sample::random::Reception;
use dcgen_prolog::common::location::Location;

/// One random sentence can fill a page, and the shortest of so many seldom fills a line.
const DRAWS: usize = 32;

/// A clause that no example uses. Entries of one category that follow one another are one of these,
/// so that a lexicon gets no mark on each line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnusedClauses {
    pub first: Location,
    /// From the first to the last.
    pub all: Location,
    pub count: usize,
    /// Whether some of the clause's alternatives are used.
    pub is_partly_used: bool,
}

pub struct Covering {
    /// It writes the new examples, if there are any.
    pub fix: Option<Fix>,
    pub pairs: Vec<Pair>,
    /// What will still be unused after that.
    pub left: Vec<UnusedClauses>,
}

impl Compiled {
    /// In the order of their places.
    pub fn unused_clauses(&self, outcomes: &[Outcome]) -> Vec<UnusedClauses> {
        let unused = IndexSet::from_iter(examples::unused_rules(self.grammar(), outcomes));
        by_clauses(self.grammar(), &unused)
    }

    /// The rules that `dcgen test` counts for an example of a sentence, if that would hold.
    pub(super) fn rules_of_example(&mut self, form: &str, sentence: &str) -> Option<Vec<RuleId>> {
        let form = read_term(form, self.grammar().program.dialect()).ok()?;
        let form = (!self.grammar().is_formless()).then_some(&form);
        self.parser().parse(sentence).ok()?;
        examples::rules_of_parse(self.parser(), form)
    }

    /// The shortest of some random pairs that use a rule.
    fn draw_through(&mut self, rule: RuleId) -> Option<Pair> {
        let mut pairs = Vec::new();
        self.draw_from_rules(&Sampling::default(), None, &[rule], &mut |drawn| {
            pairs.push(Pair { form: drawn.form, sentence: drawn.sentence });
            if pairs.len() < DRAWS { Reception::New } else { Reception::Last }
        });
        pairs.into_iter().min_by_key(|pair| pair.sentence.len())
    }
}

fn by_clauses(grammar: &Grammar, unused: &IndexSet<RuleId>) -> Vec<UnusedClauses> {
    let places = unused.iter().filter_map(|&rule| Some((grammar.location(rule)?, rule)));
    let mut places = Vec::from_iter(places);
    places.sort_by_key(|(location, _)| (location.file, location.span));
    places.dedup_by_key(|(location, _)| *location);
    let mut found: Vec<UnusedClauses> = Vec::new();
    // The category of the last clause, and the offset of the next, if that was an entry.
    let mut last_entry = None;
    for (location, id) in places {
        let rule = &grammar.rules[id];
        let alternatives = grammar.with_alternatives([id].into_iter());
        let is_used = |it: &RuleId| grammar.rules[*it].predicate.is_phrase && !unused.contains(it);
        let is_partly_used = alternatives.iter().any(is_used);
        let document = grammar.program.document(location.file);
        let Some((start, _, end)) = document.clause_at(location.span.start) else { continue };
        let is_entry = rule.is_lexical() && !is_partly_used;
        let follows = last_entry == Some((rule.predicate, location.file, start));
        match found.last_mut() {
            Some(run) if is_entry && follows => {
                run.all.span = run.all.span.cover(location.span);
                run.count += 1;
            }
            _ => found.push(UnusedClauses {
                first: location,
                all: location,
                count: 1,
                is_partly_used,
            }),
        }
        last_entry = is_entry.then_some((rule.predicate, location.file, end));
    }
    found
}

impl FileContext<'_> {
    /// Examples for the rules that have none, up to the limit on sentences. Each is the smallest that
    /// was found for its rule, since someone has to read it.
    pub fn cover(&self) -> Covering {
        let grammar = self.grammar();
        let mut compiled = self.compiled();
        let (outcomes, _) = compiled.judge_examples();
        let mut unused = IndexSet::from_iter(examples::unused_rules(grammar, &outcomes));
        let mut sampler = Sampler::new(grammar, self.cancel.clone());
        let mut pairs = Vec::new();
        for rule in self.while_wanted(unused.clone()) {
            if pairs.len() == compiled.limits().sentences {
                break;
            }
            if !unused.contains(&rule) {
                continue;
            }
            let smallest = sampler.smallest_through(rule);
            let smallest = smallest.map(|it| Pair { form: it.form, sentence: it.sentence });
            let Some(pair) = smallest.or_else(|| compiled.draw_through(rule)) else { continue };
            let used = compiled.rules_of_example(&pair.form, &pair.sentence).unwrap_or_default();
            let before = unused.len();
            for rule in used {
                unused.swap_remove(&rule);
            }
            if unused.len() < before {
                pairs.push(pair);
            }
        }
        let fix = (!pairs.is_empty())
            .then(|| self.new_examples("Add examples for the unused rules".to_owned(), &pairs));
        Covering { fix, pairs, left: by_clauses(grammar, &unused) }
    }
}
