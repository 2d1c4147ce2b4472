//! Rules by predicate, with indexes that are built when a goal first needs them.

use std::borrow::Cow;
use std::sync::OnceLock;

use dcgen_syntax::Shelf;
use rustc_hash::FxHashMap;

use super::{Analysis, Predicate, Rule, RuleId};
use crate::term::{Path, Reached, Step, Symbol, Terms, Value};

/// Up to this many rules are tried one by one.
const FEW: usize = 8;

#[derive(Debug, Default)]
pub struct RuleSet {
    pub(super) shelf: Shelf<Rule>,
    slots: Vec<u32>,
    definitions: FxHashMap<Predicate, Definition>,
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
    /// The rules' predicates come apart from them, which spares a visit to each entry of a lexicon.
    pub(super) fn new(
        shelf: Shelf<Rule>,
        slots: Vec<u32>,
        predicates: impl Iterator<Item = Predicate>,
        analysis: &Analysis,
    ) -> Self {
        let mut definitions: FxHashMap<Predicate, Definition> = FxHashMap::default();
        let mut predicates = predicates.zip(0..).peekable();
        while let Some((predicate, id)) = predicates.next() {
            let rules = &mut definitions.entry(predicate).or_default().rules;
            rules.push(RuleId(id));
            while let Some((_, id)) = predicates.next_if(|next| next.0 == predicate) {
                rules.push(RuleId(id));
            }
        }
        for (predicate, definition) in &mut definitions {
            if definition.rules.len() > FEW {
                let arity = shelf[slots[definition.rules[0].index()]].head().arity() as u16;
                let arguments =
                    (0..arity).map(|index| vec![Step { symbol: predicate.symbol, index }]);
                let inner = analysis.form_paths(*predicate).iter().filter(|path| path.len() > 1);
                let paths = inner.cloned().chain(arguments);
                definition.indexes = paths.map(|path| (path, OnceLock::new())).collect();
            }
        }
        RuleSet { shelf, slots, definitions }
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = (RuleId, &Rule)> + Clone {
        self.slots.iter().enumerate().map(|(index, &slot)| (RuleId::new(index), &self.shelf[slot]))
    }

    pub fn defines(&self, predicate: Predicate) -> bool {
        self.definitions.contains_key(&predicate)
    }

    pub fn of(&self, predicate: Predicate) -> &[RuleId] {
        self.definitions.get(&predicate).map_or(&[], |definition| &definition.rules)
    }

    /// Some of a predicate's rules, in order, among them all whose heads unify with the goal.
    pub fn candidates(
        &self,
        predicate: Predicate,
        terms: &impl Terms,
        goal: Value,
    ) -> Cow<'_, [RuleId]> {
        let Some(definition) = self.definitions.get(&predicate) else { return Cow::Borrowed(&[]) };
        let mut best: [&[RuleId]; 2] = [&definition.rules, &[]];
        for (path, index) in &definition.indexes {
            let Reached::Term(key) = terms.follow(goal, path) else { continue };
            let index = index.get_or_init(|| self.index_at(path, &definition.rules));
            let exact = key.symbol().and_then(|symbol| index.by_symbol.get(&symbol));
            let found = [exact.map_or(&[][..], |rules| rules), &index.with_variable];
            if found[0].len() + found[1].len() < best[0].len() + best[1].len() {
                best = found;
            }
            if best[0].len() + best[1].len() <= FEW {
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
