//! Rules by predicate, with indexes that are built when a goal first needs them.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use dcgen_syntax::Shelf;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Analysis, Predicate, Rule, RuleId};
use dcgen_prolog::term::{Path, Reached, Step, Symbol, Terms, Value};

#[derive(Debug, Default)]
pub struct RuleSet {
    pub(super) shelf: Shelf<Rule>,
    slots: Vec<u32>,
    analysis: Arc<Analysis>,
    defined: FxHashSet<Predicate>,
    definitions: OnceLock<FxHashMap<Predicate, Definition>>,
}

#[derive(Debug, Default)]
struct Definition {
    rules: Vec<RuleId>,
    indexes: Vec<(Path, OnceLock<Index>)>,
}

/// The rules of a predicate by the functor at one place in their heads.
#[derive(Debug, Default)]
struct Index {
    by_symbol: FxHashMap<Symbol, smallvec::SmallVec<[RuleId; 4]>>,
    with_variable: Vec<RuleId>,
}

impl std::ops::Index<RuleId> for RuleSet {
    type Output = Rule;

    #[inline]
    fn index(&self, id: RuleId) -> &Rule {
        &self.shelf[self.slots[id.index()]]
    }
}

impl RuleSet {
    /// Up to this many rules are tried one by one.
    pub const FEW: usize = 8;

    pub(super) fn new(shelf: Shelf<Rule>, slots: Vec<u32>, analysis: &Arc<Analysis>) -> Self {
        let defined = slots.iter().map(|&slot| shelf[slot].predicate).collect();
        RuleSet {
            shelf,
            slots,
            analysis: Arc::clone(analysis),
            defined,
            definitions: OnceLock::new(),
        }
    }

    /// Other rules of the same shelf for the same predicates. This visits none of them.
    pub(super) fn with_rules(&self, slots: Vec<u32>) -> Self {
        RuleSet {
            slots,
            defined: self.defined.clone(),
            ..RuleSet::new(self.shelf.clone(), Vec::new(), &self.analysis)
        }
    }

    fn definition(&self, predicate: Predicate) -> Option<&Definition> {
        self.definitions.get_or_init(|| self.define_all()).get(&predicate)
    }

    fn define_all(&self) -> FxHashMap<Predicate, Definition> {
        let mut definitions: FxHashMap<Predicate, Definition> = FxHashMap::default();
        for (id, rule) in self.iter() {
            definitions.entry(rule.predicate).or_default().rules.push(id);
        }
        for (predicate, definition) in
            definitions.iter_mut().filter(|it| it.1.rules.len() > RuleSet::FEW)
        {
            let arity = self[definition.rules[0]].head().arity() as u16;
            let arguments = (0..arity).map(|index| vec![Step { symbol: predicate.symbol, index }]);
            let inner = self.analysis.form_paths(*predicate).iter().filter(|path| path.len() > 1);
            let paths = inner.cloned().chain(arguments);
            definition.indexes = paths.map(|path| (path, OnceLock::new())).collect();
        }
        definitions
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = (RuleId, &Rule)> + Clone {
        self.slots.iter().enumerate().map(|(index, &slot)| (RuleId::new(index), &self.shelf[slot]))
    }

    pub fn defines(&self, predicate: Predicate) -> bool {
        self.defined.contains(&predicate)
    }

    pub fn of(&self, predicate: Predicate) -> &[RuleId] {
        self.definition(predicate).map_or(&[], |definition| &definition.rules)
    }

    /// Some of a predicate's rules, in order, among them all whose heads unify with the goal.
    pub fn candidates(
        &self,
        predicate: Predicate,
        terms: &impl Terms,
        goal: Value,
    ) -> Cow<'_, [RuleId]> {
        let Some(definition) = self.definition(predicate) else { return Cow::Borrowed(&[]) };
        let mut best: [&[RuleId]; 2] = [&definition.rules, &[]];
        for (path, index) in &definition.indexes {
            let Reached::Term(key) = terms.follow(goal, path) else { continue };
            let index = index.get_or_init(|| self.index_at(path, &definition.rules));
            let exact = key.symbol().and_then(|symbol| index.by_symbol.get(&symbol));
            let found = [exact.map_or(&[][..], |rules| rules), &index.with_variable];
            if found[0].len() + found[1].len() < best[0].len() + best[1].len() {
                best = found;
            }
            if best[0].len() + best[1].len() <= RuleSet::FEW {
                break;
            }
        }
        match best {
            [rules, []] | [[], rules] => Cow::Borrowed(rules),
            both => {
                let mut rules = both.concat();
                rules.sort_unstable();
                Cow::Owned(rules)
            }
        }
    }

    fn index_at(&self, path: &[Step], rules: &[RuleId]) -> Index {
        let mut index = Index::default();
        for &id in rules {
            match self[id].terms.follow(self[id].head(), path) {
                Reached::Term(key) => {
                    key.symbol()
                        .into_iter()
                        .for_each(|key| index.by_symbol.entry(key).or_default().push(id));
                }
                Reached::Variable(..) => index.with_variable.push(id),
                Reached::Mismatch => {}
            }
        }
        index
    }
}
