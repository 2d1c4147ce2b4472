//! The columns of the table of predicates.

use super::inverse::Inverse;

/// The purity of a goal: how far it depends on the place at which Prolog runs it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Nature {
    /// It has the same solutions wherever it runs.
    Logical,
    /// It is logical if its arguments are ground when Prolog runs it.
    Test,
    /// Run backwards, it may accept more than in Prolog's run: `atom_codes(7, "7")`.
    Conversion,
    /// What it does depends on what is bound at its place: a cut, `var/1`, `findall/3`.
    Ordered,
    /// It reads or changes the database or a global variable.
    Effect,
    /// It only prints, and so does nothing.
    Output,
}

/// The sort of an argument, and what the predicate does with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Argument {
    /// It may be taken apart, spelled out, stored or called.
    Unknown,
    /// A number, or a term whose names make no difference.
    Any,
    /// Unified with the goal's other items.
    Item,
    /// A list of items.
    Items,
    /// A list of items in the standard order, so their spelling counts.
    Sorted,
    /// Compared with the goal's other items, which may be of another sort.
    Compared,
    /// A list of such.
    AllCompared,
    /// Its spelling counts.
    Text,
    Texts,
    Code,
    Codes,
    Char,
    Chars,
    Expression,
    /// A part of a control construct: a goal in a goal, and a body in the body of a grammar rule.
    Part,
    /// It is called with so many further arguments.
    Goal(usize),
    /// It is called with one further argument for each argument after it.
    Closure,
    /// It is handed to the closure.
    Passed,
    /// A list whose items are handed to the closure.
    Mapped,
    /// The body of a grammar rule.
    Body,
    /// A list of terminals.
    Words,
    Clause,
    /// `Name/Arity`, or several.
    Indicators,
}

/// The inputs, without which a goal raises an error, or fails whatever they are to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Needs {
    Nothing,
    /// No argument is a variable.
    Bound,
    /// These arguments are ground.
    Ground(&'static [usize]),
    /// The last argument is ground, or all the others are.
    EitherSide,
    /// The character is ground, or its type has an argument that is, as in `xdigit(10)`.
    CharacterOrItsValue,
    /// The term is bound, or the name at the head of the list is.
    TermOrName,
    /// It binds nothing but its result, so what this argument shares with the clause's head is an input.
    InputsOfGoal(usize),
}

/// What is ground after a goal has succeeded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Leaves {
    /// It binds nothing.
    Unchanged,
    Ground,
    /// All arguments but the first, which gets a shape at most.
    GroundButFirst,
    /// All arguments, if one of them was.
    GroundIfOneIs,
    /// All arguments, if each of their variables was either ground or free.
    GroundIfModed,
    /// On the same condition this argument is ground, and no other is bound.
    Result(usize),
    /// Its two arguments are one term.
    Unified,
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feature {
    /// It holds of some terms for their outermost functor alone, and of no variable.
    TypeTest,
    /// It asks whether a term is a variable.
    InstantiationTest,
    Negation,
    /// It only stands for the goal inside it.
    Wrapper,
    /// It gives or replaces the arguments of any term.
    OpensAnyTerm,
    /// Every name in one of its arguments is in another as well, and as often.
    KeepsNames,
    /// It makes numbers that the program need not mention.
    ComputesNumbers,
    /// It gives a term its shape, and leaves the parts as they were.
    Shapes,
    /// Lexicons use the name for predicates of their own, as in `time(noon)`. An analysis that does
    /// not know who defines it does not look for goals in its arguments.
    CommonWord,
}

#[derive(Clone, Copy)]
pub struct Description {
    /// With spaces between them.
    pub(super) names: &'static str,
    pub(super) arguments: &'static [Argument],
    /// The sort of any number of further arguments.
    rest: Option<Argument>,
    pub nature: Nature,
    pub needs: Needs,
    pub leaves: Leaves,
    /// The second argument here is, or has, a part of the term in the first.
    pub containment: Option<(usize, usize)>,
    pub inverse: Option<Inverse>,
    /// The list in this argument may come back unchanged as the last.
    pub(super) kept_list: Option<usize>,
    features: u16,
}

impl Description {
    pub(super) const UNKNOWN: Description = Description::new(Nature::Ordered, "", &[]);

    /// A row with the modes that are usual for its nature.
    pub(super) const fn new(
        nature: Nature,
        names: &'static str,
        arguments: &'static [Argument],
    ) -> Description {
        let needs = match nature {
            Nature::Conversion => Needs::EitherSide,
            _ => Needs::Nothing,
        };
        let leaves = match nature {
            Nature::Logical | Nature::Conversion => Leaves::Ground,
            Nature::Test | Nature::Output => Leaves::Unchanged,
            Nature::Ordered => Leaves::GroundIfModed,
            Nature::Effect => Leaves::Unknown,
        };
        Description {
            names,
            arguments,
            rest: None,
            nature,
            needs,
            leaves,
            containment: None,
            inverse: None,
            kept_list: None,
            features: 0,
        }
    }

    pub(super) const fn and_any_number_of(self, rest: Argument) -> Self {
        Description { rest: Some(rest), ..self }
    }

    pub(super) const fn needs(self, needs: Needs) -> Self {
        Description { needs, ..self }
    }

    pub(super) const fn leaves(self, leaves: Leaves) -> Self {
        Description { leaves, ..self }
    }

    pub(super) const fn contains(self, whole: usize, part: usize) -> Self {
        Description { containment: Some((whole, part)), ..self }
    }

    pub(super) const fn undone(self, inverse: Inverse) -> Self {
        Description { inverse: Some(inverse), ..self }
    }

    pub(super) const fn may_keep(self, list: usize) -> Self {
        Description { kept_list: Some(list), ..self }
    }

    pub(super) const fn with(self, feature: Feature) -> Self {
        Description { features: self.features | 1 << feature as u16, ..self }
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.names.split_whitespace()
    }

    pub(super) fn has_arity(&self, arity: usize) -> bool {
        arity == self.arguments.len() || self.rest.is_some() && arity > self.arguments.len()
    }

    /// Whether the table has a row for the predicate.
    pub fn is_known(&self) -> bool {
        !self.names.is_empty()
    }

    pub fn has(&self, feature: Feature) -> bool {
        self.features & 1 << feature as u16 != 0
    }

    pub fn argument(&self, index: usize) -> Argument {
        self.arguments.get(index).copied().or(self.rest).unwrap_or(Argument::Unknown)
    }

    /// Whether it is `,`, `;`, `->` or the like, which mean the same in a grammar rule.
    pub fn is_control(&self) -> bool {
        self.arguments.contains(&Argument::Part)
    }

    /// With how many further arguments a goal of this arity calls an argument, if it does.
    /// A body gets its two lists.
    pub fn calls(&self, arity: usize, index: usize) -> Option<usize> {
        match self.argument(index) {
            Argument::Part => Some(0),
            Argument::Goal(extra) => Some(extra),
            Argument::Closure => Some(arity - 1 - index),
            Argument::Body => Some(2),
            _ => None,
        }
    }
}
