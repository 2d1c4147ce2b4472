//! Built-ins in the directions that Prolog lacks: from a result to the inputs that could have given it.
//!
//! An inverse is *exact* if, whenever the goal maps x to y, the inverse of y offers x. It may offer
//! more, since Prolog confirms what is proposed. Conversions take an atom and a string of one text
//! alike, so the type that the built-in does not itself make is offered only if the program or its
//! input has that very constant.

mod call;
mod characters;
mod choices;
mod format;
mod integers;
mod numerals;
mod texts;

pub use call::{Coverage, Inverted, Urgency};
pub(super) use integers::split_into_digits;
pub use numerals::{pad, place_of_numeral};

use self::call::Call;
use crate::Env;
use crate::builtins::{Builtin, Error, Outcome, Result, TextType};
use crate::term::Value;

/// It gives `None`, and binds nothing, if it has nothing to say of a call.
type Function = fn(&mut Env<'_>, Call<'_>) -> Option<Inverted>;

#[derive(Clone, Copy)]
pub struct Inverse {
    function: Function,
    turn: Turn,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Turn {
    /// The built-in would find too little, or raise an error.
    BeforeBuiltin,
    /// Whatever the built-in decides is all that there is.
    IfUndecided,
}

impl Inverse {
    const fn before_builtin(function: Function) -> Inverse {
        Inverse { function, turn: Turn::BeforeBuiltin }
    }

    const fn if_undecided(function: Function) -> Inverse {
        Inverse { function, turn: Turn::IfUndecided }
    }

    /// The inputs that give the goal's result, or `None` if only the built-in itself can say.
    pub fn run(
        self,
        env: &mut Env<'_>,
        goal: Value,
        args: &[Value],
        urgency: Urgency,
    ) -> Option<Inverted> {
        (self.function)(env, Call { goal, args, urgency })
    }

    /// Runs a built-in in whichever direction its arguments allow. A lack of inputs is no error.
    pub fn run_either_way(
        inverse: Option<Inverse>,
        builtin: Builtin,
        env: &mut Env<'_>,
        goal: Value,
        args: &[Value],
        urgency: Urgency,
    ) -> Result<Inverted> {
        let in_turn = |turn, env: &mut Env<'_>| {
            inverse.filter(|it| it.turn == turn)?.run(env, goal, args, urgency)
        };
        if let Some(inverted) = in_turn(Turn::BeforeBuiltin, env) {
            return Ok(inverted);
        }
        match builtin(env, args) {
            Ok(Outcome::Undecided) | Err(Error::Instantiation) => {
                Ok(in_turn(Turn::IfUndecided, env).unwrap_or(Inverted::WAIT))
            }
            result => result.map(Inverted::exact),
        }
    }
}

pub(super) const CHARACTER_TYPE: Inverse = Inverse::before_builtin(characters::of_type);
pub(super) const CASE: Inverse = Inverse::before_builtin(characters::case);
pub(super) const NUMERAL: Inverse = Inverse::before_builtin(numerals::numeral);
pub(super) const ATOM_TEXT: Inverse =
    Inverse::before_builtin(|env, call| texts::constant(env, call, TextType::Atom));
pub(super) const STRING_TEXT: Inverse =
    Inverse::before_builtin(|env, call| texts::constant(env, call, TextType::String));
pub(super) const ATOM_CONCAT: Inverse =
    Inverse::before_builtin(|env, call| texts::concat(env, call, TextType::Atom));
pub(super) const STRING_CONCAT: Inverse =
    Inverse::before_builtin(|env, call| texts::concat(env, call, TextType::String));
pub(super) const JOIN: Inverse = Inverse::before_builtin(texts::join);
pub(super) const FORMAT: Inverse = Inverse::before_builtin(format::format);
pub(super) const LENGTH: Inverse = Inverse::before_builtin(integers::length);
pub(super) const EVALUATION: Inverse = Inverse::if_undecided(integers::evaluation);
pub(super) const RANGE: Inverse = Inverse::if_undecided(integers::range);
/// Two terms that nothing will bind any further can still be told apart.
pub(super) const DIFFERENCE: Inverse = Inverse::if_undecided(|_, call| {
    (call.urgency == Urgency::Now).then_some(Inverted::exact(Outcome::True))
});
