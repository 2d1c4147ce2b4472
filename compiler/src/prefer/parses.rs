//! The forms of a sentence, likeliest first.
//!
//! The features that choose among paraphrases say nothing of which form is meant. So a parse counts as
//! the product of its rules' [weights](Model::weight), as in a probabilistic grammar.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::features::{SourceOrder, by_clauses};
use super::model::{Model, Score, from_score, to_score};
use crate::derivation::{Branch, Derivation};
use crate::parse::Parser;

/// A form with its best derivation, whose words are symbols of the parser's store.
pub struct Parse {
    pub form: String,
    pub derivation: Derivation,
    score: Score,
}

impl Parse {
    pub fn score(&self) -> f64 {
        from_score(self.score)
    }
}

/// As [`likeliest`] but with no derivations, for a sentence whose parses are too many to list. For any
/// other there are none.
pub fn likeliest_in_forest(model: &Model, parser: &mut Parser, wanted: usize) -> Vec<Parse> {
    let grammar = &*parser.grammar().clone();
    let forms = parser.cheapest_forms(wanted, |rule| -to_score(model.weight(grammar, rule).ln()));
    let parse = |(form, cost): (String, Score)| Parse {
        form,
        derivation: Derivation::default(),
        score: -cost,
    };
    forms.into_iter().map(parse).collect()
}

/// So many forms of the sentence that was parsed last. The parser's caveats say if the steps ran out
/// before all parses were compared.
pub fn likeliest(model: &Model, parser: &mut Parser, wanted: usize) -> Vec<Parse> {
    let grammar = &*parser.grammar().clone();
    let order = |one: &Parse, other: &Parse| {
        let order = |rule| SourceOrder::of(grammar, rule);
        let by_rules =
            || one.derivation.rules().map(order).cmp(other.derivation.rules().map(order));
        other.score.cmp(&one.score).then_with(by_rules)
    };
    let mut best: IndexMap<String, Parse, FxBuildHasher> = IndexMap::default();
    parser.derivations(true, |store, form, derivation| {
        let branches = by_clauses(grammar, derivation);
        let mut score = model.given(grammar, &store.symbols, &branches);
        for branch in &branches {
            if let &Branch::Open(rule) = branch {
                score += to_score((model.weight(grammar, rule) / grammar.weight(rule)).ln());
            }
        }
        let is_full = best.len() >= wanted;
        if is_full && best.last().is_some_and(|(_, worst)| score < worst.score) {
            return true;
        }
        let form = store.write_form(grammar, form);
        let parse = Parse { form: form.clone(), derivation: derivation.clone(), score };
        if best.get(&form).is_none_or(|known| order(&parse, known).is_lt()) {
            best.shift_remove(&form);
            let place = best.partition_point(|_, known| order(known, &parse).is_le());
            best.shift_insert(place, form, parse);
            best.truncate(wanted);
        }
        true
    });
    best.into_values().collect()
}
