//! A grammar with each word class as one rule.

use dcgen_syntax::Direction;
use rustc_hash::{FxHashMap, FxHashSet};

use super::meaning::OfOutline;
use super::{Class, ClassId, Predicate, Rule, RuleId, RuleSet};
use dcgen_prolog::term::Symbol;

/// The rules that the inversion sees.
#[derive(Debug, Default)]
pub struct Outline {
    /// The rules that belong to no class, under the ids that they have in the grammar, and then
    /// one rule for each class.
    pub rules: RuleSet,
    pub classes: Vec<Class>,
    /// The functors and constants in the arguments of the reachable ones and the start goals. None of them is a key.
    pub(crate) mentioned: FxHashSet<Symbol>,
    depths: FxHashMap<Predicate, usize>,
    /// The direction that a pragma or a flag names.
    pub(super) direction: Option<Direction>,
    pub(super) derived: OfOutline,
}

impl Outline {
    pub(super) fn new(rules: RuleSet, classes: Vec<Class>, mentioned: FxHashSet<Symbol>) -> Self {
        let mut depths = FxHashMap::default();
        for (_, rule) in rules.iter() {
            let depth = rule.terms.depth();
            let called = rule.items().filter_map(|(item, term)| item.kind.predicate(term));
            for predicate in called.chain([rule.predicate]) {
                let deepest = depths.entry(predicate).or_default();
                *deepest = depth.max(*deepest);
            }
        }
        Outline { rules, classes, mentioned, depths, ..Outline::default() }
    }

    /// The depth of the deepest rule that defines or calls a predicate.
    pub(crate) fn depth(&self, predicate: Predicate) -> usize {
        self.depths.get(&predicate).copied().unwrap_or(0)
    }

    /// The class that a rule of the outline stands for, if any.
    pub fn class_of(&self, rule: RuleId) -> Option<ClassId> {
        let first = self.rules.iter().len() - self.classes.len();
        rule.index().checked_sub(first).map(ClassId::new)
    }

    /// Whether tables for the one are tables for the other.
    pub fn is_same(&self, other: &Outline) -> bool {
        let (own, others) = (self.rules.iter(), other.rules.iter());
        let same = |((_, a), (_, b)): ((_, &Rule), (_, &Rule))| {
            a.terms == b.terms
                && a.predicate == b.predicate
                && a.guards == b.guards
                && a.body.iter().map(|item| item.kind).eq(b.body.iter().map(|item| item.kind))
        };
        self.classes == other.classes
            && self.direction == other.direction
            && self.mentioned == other.mentioned
            && own.len() == others.len()
            && own.zip(others).all(same)
    }
}
