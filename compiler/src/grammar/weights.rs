//! The `%@weight` lines, by rule.

use dcgen_syntax::PragmaKind;
use rustc_hash::FxHashMap;

use super::{Grammar, RuleId, draft::Place};

/// By the place where a clause starts, with its comments.
pub(super) type Weights = FxHashMap<Place, f64>;

impl Grammar {
    /// The weight that the author gave to the clause of a rule, an entry or a fact. It is positive and
    /// finite, and 1 if there is none. The rules of a `;` group inside a clause have 1, so that the
    /// clause's weight counts once in a derivation.
    ///
    /// For a weight that also follows the samples, call [`Model::weight`](crate::prefer::Model::weight)
    /// on the model that `Compiled::model` gives.
    pub fn weight(&self, rule: RuleId) -> f64 {
        let weight = self.places[rule.index()].and_then(|place| self.weights().get(&place));
        weight.copied().filter(|_| !self.is_group(self.rules[rule].predicate)).unwrap_or(1.0)
    }

    /// Whether any clause has a `%@weight` line.
    pub fn has_weights(&self) -> bool {
        !self.weights().is_empty()
    }

    fn weights(&self) -> &Weights {
        self.weights.get_or_init(|| {
            let weights = self.program.pragmas().filter_map(|(file, offset, pragma)| {
                let PragmaKind::Weight(weight) = pragma.kind else { return None };
                let (start, ..) = self.program.document(file).clause_at(offset)?;
                Some(((file, start), weight.0))
            });
            weights.collect()
        })
    }
}
