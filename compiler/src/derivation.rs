//! Derivations, whichever way they were found.

use crate::grammar::{Grammar, RuleId, is_rounds};
use dcgen_prolog::term::Symbol;

/// A derivation in terms of the source rules: its rules and words in the order of a walk.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Derivation {
    pub branches: Vec<Branch>,
    /// Whether the rounds of its accumulators are inside one another, as the source has them.
    pub is_as_written: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Branch {
    /// A rule begins. Its words and daughters follow, up to the matching `Close`.
    Open(RuleId),
    /// A symbol of the generator's store.
    Word(Symbol),
    Close,
}

impl Derivation {
    pub fn new(branches: Vec<Branch>) -> Self {
        Derivation { branches, is_as_written: false }
    }

    pub fn words(&self) -> impl Iterator<Item = Symbol> {
        self.branches.iter().filter_map(|branch| match *branch {
            Branch::Word(word) => Some(word),
            _ => None,
        })
    }

    /// With the rounds of each accumulator inside one another, as the source has them.
    pub fn as_written(&self, grammar: &Grammar) -> Derivation {
        let is_round = |branch: Option<&Branch>| match branch {
            Some(&Branch::Open(rule)) => is_rounds(grammar.rules[rule].predicate, &grammar.symbols),
            _ => false,
        };
        if self.is_as_written || !self.branches.iter().any(|branch| is_round(Some(branch))) {
            return Derivation { is_as_written: true, ..self.clone() };
        }
        // For each rule that is open, the branches that its end stands for.
        let (mut written, mut ends) = (Vec::new(), Vec::<Vec<Branch>>::new());
        let mut rest = &self.branches[..];
        while let Some((&branch, after)) = rest.split_first() {
            rest = after;
            match branch {
                Branch::Word(_) => written.push(branch),
                Branch::Close => written.extend(ends.pop().unwrap_or_default()),
                Branch::Open(_) => {
                    // The last rule comes first, then the rounds backwards, and then the rule for none.
                    let count = (0..).take_while(|&index| is_round(rest.get(index))).count();
                    ends.push(vec![Branch::Close; count.max(1)]);
                    let opens = std::iter::once(&branch).chain(&rest[..count]).take(count);
                    ends.extend(opens.map(|&open| vec![open]));
                    written.extend((count == 0).then_some(branch));
                    rest = &rest[count..];
                }
            }
        }
        Derivation { branches: written, is_as_written: true }
    }

    pub fn rules(&self) -> impl Iterator<Item = RuleId> {
        self.branches.iter().filter_map(|branch| match *branch {
            Branch::Open(rule) => Some(rule),
            _ => None,
        })
    }
}
