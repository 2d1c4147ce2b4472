//! Start goals.

use dcgen_syntax::{Shape, Term};

use super::Predicate;
use dcgen_prolog::common::location::Location;
use dcgen_prolog::term::{Heap, Packed, Symbols, TermSink, Terms, Value};

/// A goal whose derivations are the sentences, and the place of the logical form in it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Start {
    pub predicate: Predicate,
    /// The roots are the goal and the form.
    pub terms: Packed,
    pub origin: StartOrigin,
    /// Its form is then a variable that the goal does not have.
    pub is_formless: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StartOrigin {
    Pragma(Location),
    /// From `--start` or a setting.
    Given,
    Guessed,
}

impl Start {
    /// The form is `LF`, or the list of `LF1`, `LF2`, …, or else the goal's only named variable, if any.
    pub fn read(
        goal: Term<'_>,
        origin: StartOrigin,
        symbols: &mut Symbols,
    ) -> Result<Start, String> {
        let mut named: Vec<(&str, u32)> = Vec::new();
        for term in goal.subterms() {
            match term.shape() {
                Shape::Var { name, index } if name != "_" && !named.contains(&(name, index)) => {
                    named.push((name, index))
                }
                _ => {}
            }
        }
        let numbered = |&(name, index): &(&str, u32)| {
            Some((name.strip_prefix("LF")?.parse::<u32>().ok()?, index))
        };
        let mut parts: Vec<_> = named.iter().filter_map(numbered).collect();
        parts.sort_unstable();

        let mut heap = Heap::default();
        let mut sink = TermSink::new(&mut heap, symbols);
        let goal = sink.read(goal);
        let variables = sink.variables;
        let variable = |index: u32| variables[index as usize];
        let form = match (named.iter().find(|(name, _)| *name == "LF"), &parts[..], &named[..]) {
            (Some(&(_, index)), ..) | (None, [], &[(_, index)]) => variable(index),
            (None, [_, ..], _) => {
                let items: Vec<Value> = parts.iter().map(|&(_, index)| variable(index)).collect();
                heap.list(&items, Value::NIL)
            }
            _ => heap.variable(),
        };
        let symbol = goal.symbol().ok_or("the start goal must be a category, as in `s(LF)`")?;
        Ok(Start::new(Predicate { symbol, is_phrase: true }, heap.pack(&[goal, form]), origin))
    }

    pub(super) fn new(predicate: Predicate, terms: Packed, origin: StartOrigin) -> Start {
        let is_formless =
            !terms.variables(terms.root(1)).any(|it| terms.contains(terms.root(0), it))
                && terms.root(1).is_var();
        Start { predicate, terms, origin, is_formless }
    }

    /// The goal as a `%@start` line has it.
    pub fn text(&self, mut writer: dcgen_prolog::term::Writer<'_>) -> String {
        let (goal, form) = (self.terms.root(0), self.terms.root(1));
        writer.names.suggest(form, "LF");
        for (index, part) in self.terms.variables(form).enumerate() {
            writer.names.suggest(part, &format!("LF{}", index + 1));
        }
        for variable in self.terms.variables(goal) {
            if self.terms.variables(goal).filter(|&other| other == variable).count() == 1 {
                writer.names.suggest(variable, "_");
            }
        }
        writer.write(&self.terms, goal)
    }
}
