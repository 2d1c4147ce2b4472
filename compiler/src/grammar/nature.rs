//! How far a goal depends on the place at which Prolog runs it.
//!
//! The searches run goals in any order, on a pure reading of the grammar. What they may conclude
//! from a goal, and whether Prolog has to confirm their sentences, follows from its nature.

use dcgen_prolog::predicates::{Argument, Feature, describe};
pub use dcgen_prolog::predicates::{ELSE, Nature};
use dcgen_prolog::term::{Kind, Symbol, Symbols, Terms, Value};

/// The functor of a word that a rule pushes back. It cancels the word after it.
pub const UNREAD: &str = "$unread";

/// A set of natures: those of all the goals that something leads to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Natures(u8);

impl Natures {
    pub fn has(self, nature: Nature) -> bool {
        self.0 & 1 << nature as u8 != 0
    }

    /// Whether it holds on fewer bindings if it holds on more.
    pub fn is_monotone(self) -> bool {
        ![Nature::Test, Nature::Ordered, Nature::Effect].iter().any(|&it| self.has(it))
    }

    /// Whether the pure reading may have derivations that Prolog's run lacks, its tests aside.
    pub fn is_impure(self) -> bool {
        [Nature::Conversion, Nature::Ordered, Nature::Effect].iter().any(|&it| self.has(it))
    }
}

impl From<Nature> for Natures {
    fn from(nature: Nature) -> Self {
        Natures(1 << nature as u8)
    }
}

impl std::ops::BitOr for Natures {
    type Output = Natures;

    fn bitor(self, other: Natures) -> Natures {
        Natures(self.0 | other.0)
    }
}

/// Whether a goal holds of some terms for their outermost functor alone, and of no variable.
pub fn is_type_test(name: &str, arity: usize) -> bool {
    describe(name, arity).has(Feature::TypeTest)
}

pub fn is_negation(name: &str, arity: usize) -> bool {
    describe(name, arity).has(Feature::Negation)
}

/// The functors that a goal calls: its own, and those of the goals and closures inside it.
/// A variable goal has none. A category that `phrase` calls counts with its two lists.
pub fn called(terms: &impl Terms, symbols: &Symbols, goal: Value) -> Vec<Option<(Symbol, usize)>> {
    let (mut found, mut pending) = (Vec::new(), vec![(terms.resolve(goal), 0)]);
    while let Some((goal, extra)) = pending.pop() {
        let Some(symbol) = goal.symbol().filter(|&it| symbols.kind(it) == Kind::Name) else {
            found.extend(goal.is_var().then_some(None));
            continue;
        };
        let (name, arity) = (symbols.text(symbol), goal.arity());
        let argument = |index| terms.arg(goal, index);
        // The notation of grammar rules, and a lambda, take further arguments in ways of their own.
        match (name, arity, extra) {
            ("[|]" | "!", _, 2) => continue,
            ("{}", 1, 2) => {
                pending.push((argument(0), 0));
                continue;
            }
            (">>", 2, _) => {
                pending.push((argument(1), 0));
                found.extend((extra == 0).then_some(Some((symbol, arity))));
                continue;
            }
            _ => {}
        }
        // A control construct hands the further arguments on to its parts.
        let is_control = describe(name, arity).is_control();
        let full_arity = if is_control { arity } else { arity + extra };
        let description = describe(name, full_arity);
        for index in (0..arity).filter(|_| !description.has(Feature::CommonWord)) {
            let further = match description.argument(index) {
                Argument::Part if is_control => Some(extra),
                Argument::Part => None,
                _ => description.calls(full_arity, index),
            };
            pending.extend(further.map(|further| (argument(index), further)));
        }
        if !(description.has(Feature::Wrapper) || is_control && extra > 0) {
            found.push(Some((symbol, arity + extra)));
        }
    }
    found
}
