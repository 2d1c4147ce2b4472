//! What Prolog's own predicates do with the names in their arguments.

use dcgen_prolog::predicates::{Argument, Description, Feature, Nature, describe};

use super::classes::Functor;

/// The description of a predicate, if it says where each name goes. Any other predicate is taken to
/// do anything with its arguments, which costs a refusal and never a wrong edit.
pub fn of((name, arity): Functor<'_>) -> Option<&'static Description> {
    let description = describe(name, arity);
    let is_followed = |index| {
        !matches!(
            description.argument(index),
            Argument::Unknown | Argument::Clause | Argument::Closure | Argument::Goal(1..)
        )
    };
    (description.is_known() && (0..arity).all(is_followed)).then_some(description)
}

/// Whether a predicate calls a goal, or is a truth value. Some Prolog takes such a call for its own,
/// in a grammar rule too.
pub fn is_control((name, arity): Functor<'_>) -> bool {
    let description = describe(name, arity);
    let is_truth_value = arity == 0 && description.nature == Nature::Logical;
    let calls_a_goal = (0..arity).any(|index| description.calls(arity, index).is_some());
    is_truth_value || calls_a_goal && !description.has(Feature::CommonWord)
}

/// Whether arithmetic may give a functor a value.
pub fn may_be_evaluable((name, arity): Functor<'_>) -> bool {
    const CONSTANTS: &str = "pi e inf infinite nan epsilon max_integer min_integer random \
        random_float cputime realtime max_tagged_integer min_tagged_integer";
    arity > 0 || CONSTANTS.split(' ').any(|it| it == name)
}
