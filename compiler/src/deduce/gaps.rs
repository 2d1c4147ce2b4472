//! The part of a form at which a deduction with no sentence came to nothing.

use rustc_hash::FxHashMap;

use super::chart::{Deduction, Status};
use super::filter::Gap;
use super::restrictor::Cells;
use crate::grammar::{Grammar, Predicate, is_rounds};
use crate::search::Store;
use dcgen_prolog::term::{Terms, Value};

impl Deduction {
    /// `parts` are those of the task's form, each after its own.
    pub fn gap(&mut self, grammar: &Grammar, store: &mut Store, parts: &[Value]) -> Option<Gap> {
        if let Some(filter) = &mut self.filter {
            return filter.gap(store, parts);
        }
        let mut asked: FxHashMap<Value, (Predicate, bool)> = FxHashMap::default();
        let is_own = |it: Predicate| {
            let first = grammar.rules.of(it).first();
            it.is_phrase
                && first.is_some_and(|&rule| !grammar.is_library(rule))
                && !grammar.is_group(it)
        };
        let mut tables: Vec<_> = self
            .tables
            .iter()
            .filter(|table| {
                is_own(table.call.predicate) && !matches!(table.status, Status::Held(_))
            })
            .collect();
        tables.sort_by_key(|table| is_rounds(table.call.predicate, &grammar.symbols));
        for table in tables {
            let key = Cells(table.key.of(&self.cells));
            for part in key.subterms(key.0[0]).skip(1) {
                asked.entry(part).or_insert((table.call.predicate, false)).1 |=
                    !table.answers.is_empty();
            }
        }
        parts.iter().find_map(|part| match asked.get(part)? {
            &(category, false) => Some(Gap::NoPhrase(*part, category)),
            _ => None,
        })
    }
}
