//! The constants that have a text, and the parts that were joined to make it.

use super::call::{Call, Inverted};
use super::choices::{Piece, any_of, constants, cuts, one_of, product};
use crate::Env;
use crate::builtins::{Outcome, TextType};
use crate::term::{Symbol, Terms, Value};

/// `atom_codes/2` and the like, whose input may have been a constant of any type.
pub(super) fn constant(env: &mut Env<'_>, call: Call<'_>, made: TextType) -> Option<Inverted> {
    let &[input, output] = call.args else { return None };
    if !input.is_var() || output.is_var() {
        return None;
    }
    let text = env.text(output).ok()?;
    let rows = Vec::from_iter(constants(env, &text, made).into_iter().map(|it| vec![it]));
    Some(Inverted::exact(one_of(env, &[input], &rows)))
}

/// `atom_concat/3` and `string_concat/3`.
pub(super) fn concat(env: &mut Env<'_>, call: Call<'_>, made: TextType) -> Option<Inverted> {
    let (&whole, parts) = call.args.split_last()?;
    let text = whole.is_constant().then(|| env.text(whole).ok())??;
    split(env, parts, "", &text, made).map(Inverted::exact)
}

/// `atomic_list_concat/2,3`.
pub(super) fn join(env: &mut Env<'_>, call: Call<'_>) -> Option<Inverted> {
    let (list, whole) = (call.args[0], *call.args.last()?);
    let separator = match call.args {
        &[_, separator, _] => env.text(separator).ok()?,
        _ => "".into(),
    };
    let text = whole.is_constant().then(|| env.text(whole).ok())??;
    let (parts, tail) = env.heap.list_items(list);
    if tail == Value::NIL {
        return split(env, &parts, &separator, &text, TextType::Atom).map(Inverted::exact);
    }
    if !tail.is_var() {
        return None;
    }
    // With no separator, there can be any number of empty parts.
    if separator.is_empty() {
        return Some(Inverted::WAIT);
    }
    Some(Inverted::exact(first_part(env, list, &separator, &text)))
}

/// Chooses the first part of an open list, and leaves the others to a goal of their own. A part may
/// hold the separator, so n separators give 2^n lists, of which other goals can then refuse most early.
fn first_part(env: &mut Env<'_>, list: Value, separator: &str, text: &str) -> Outcome {
    let mut branches = Vec::new();
    if text.is_empty() && list.is_var() {
        branches.push(env.heap.compound(Symbol::EQUALS, &[list, Value::NIL]));
    }
    let pieces = [Piece::Field, Piece::Literal(separator.into()), Piece::Field];
    let mut ways = cuts(env, &pieces, text);
    ways.push(vec![text]);
    for way in ways {
        // After a separator there is a part, even if it is empty.
        let [next, more] = [env.heap.variable(), env.heap.variable()];
        let others = if way.len() == 1 { Value::NIL } else { env.heap.list(&[next], more) };
        for part in constants(env, way[0], TextType::Atom) {
            let parts = env.heap.list(&[part], others);
            if !env.heap.unifiable(list, parts) {
                continue;
            }
            let mut branch = env.heap.compound(Symbol::EQUALS, &[list, parts]);
            if let Some(rest) = way.get(1) {
                let args = [others, env.atom(separator), env.atom(rest)];
                let goal = env.term("atomic_list_concat", &args);
                branch = env.heap.compound(Symbol::AND, &[branch, goal]);
            }
            branches.push(branch);
        }
    }
    any_of(env, &branches)
}

/// All ways to cut a text into so many parts, some of which are known.
fn split(
    env: &mut Env<'_>,
    parts: &[Value],
    separator: &str,
    text: &str,
    made: TextType,
) -> Option<Outcome> {
    let unknown = Vec::from_iter(parts.iter().copied().filter(|part| part.is_var()));
    if unknown.is_empty() {
        return None;
    }
    let mut pieces = Vec::new();
    for (index, &part) in parts.iter().enumerate() {
        if index > 0 && !separator.is_empty() {
            pieces.push(Piece::Literal(separator.into()));
        }
        pieces.push(if part.is_var() {
            Piece::Field
        } else {
            Piece::Literal(env.text(part).ok()?)
        });
    }
    let mut rows = Vec::new();
    for fields in cuts(env, &pieces, text) {
        let columns = Vec::from_iter(fields.iter().map(|field| constants(env, field, made)));
        rows.extend(product(env, &columns));
    }
    Some(one_of(env, &unknown, &rows))
}
