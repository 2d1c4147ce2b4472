//! The part of a form at which a chart with no sentence came to nothing.

use rustc_hash::FxHashMap;

use super::calls::Cells;
use super::{Chart, Way};
use crate::grammar::{Grammar, Predicate, is_rounds};
use crate::search::Store;
use dcgen_prolog::term::{Terms, Value};

pub enum Gap {
    /// Every category that was asked for this part failed. This was the first.
    NoPhrase(Value, Predicate),
    /// No answer has the names of these parts. There is at least one.
    Unbrought(Vec<Value>),
    /// No answer has this part as it is.
    Uncombined(Value),
}

impl Chart {
    /// `parts` are those of the form that the chart was last filled for, each after its own.
    pub fn gap(
        &mut self,
        grammar: &Grammar,
        store: &mut Store,
        way: Way,
        parts: &[Value],
    ) -> Option<Gap> {
        if way == Way::Forward {
            return self.selection.as_mut()?.gap(store, parts);
        }
        let mut asked: FxHashMap<Value, (Predicate, bool)> = FxHashMap::default();
        let is_own = |it: Predicate| {
            let first = grammar.rules.of(it).first();
            it.is_phrase
                && first.is_some_and(|&rule| !grammar.is_library(rule))
                && !grammar.is_group(it)
        };
        let mut tables: Vec<_> =
            self.tables.iter().filter(|table| is_own(table.predicate)).collect();
        tables.sort_by_key(|table| is_rounds(table.predicate, &grammar.symbols));
        for table in tables {
            let key = Cells(&self.cells[table.key.0 as usize..table.key.1 as usize]);
            for part in key.subterms(key.0[0]).skip(1) {
                asked.entry(part).or_insert((table.predicate, false)).1 |=
                    !table.answers.is_empty();
            }
        }
        parts.iter().find_map(|part| match asked.get(part)? {
            &(category, false) => Some(Gap::NoPhrase(*part, category)),
            _ => None,
        })
    }
}
