//! Offers several inputs as one goal, and finds the ways to cut a text.

use crate::Env;
use crate::builtins::{Outcome, Text, TextType};
use crate::term::{Kind, Symbol, Value};

/// One solution for each row of values that the terms unify with.
pub(super) fn one_of(env: &mut Env<'_>, terms: &[Value], rows: &[Vec<Value>]) -> Outcome {
    let terms = env.heap.list(terms, Value::NIL);
    let mut fitting = Vec::new();
    for row in rows {
        let row = env.heap.list(row, Value::NIL);
        if env.heap.unifiable(terms, row) {
            fitting.push(row);
        }
    }
    if let [only] = fitting[..] {
        return env.heap.unify(terms, only).into();
    }
    let equations = fitting.into_iter().map(|row| env.heap.compound(Symbol::EQUALS, &[terms, row]));
    let equations = Vec::from_iter(equations);
    any_of(env, &equations)
}

/// The disjunction of some goals.
pub(super) fn any_of(env: &mut Env<'_>, goals: &[Value]) -> Outcome {
    let goals = goals.iter().rev().copied();
    let choice = goals.reduce(|rest, goal| env.heap.compound(Symbol::OR, &[goal, rest]));
    choice.map_or(Outcome::False, Outcome::Becomes)
}

/// The constants that a conversion reads as this text. The first has the type that it makes.
pub(super) fn constants(env: &mut Env<'_>, text: &str, made: TextType) -> Vec<Value> {
    let (own, other) = match made {
        TextType::String => (Kind::String, Kind::Name),
        _ => (Kind::Name, Kind::String),
    };
    let own = Value::constant(env.symbols.intern(own, text, 0));
    let number = env.read_number(text).filter(|&it| env.text(it).is_ok_and(|print| print == text));
    let other = env.symbols.find(other, text, 0).map(Value::constant);
    [Some(own), number, other].into_iter().flatten().collect()
}

/// A stretch of a text.
pub(super) enum Piece {
    Literal(Text),
    /// This character, any number of times.
    Fill(char),
    /// Any text.
    Field,
}

/// The texts of the fields, for each way to cut a text into pieces. It stops if the steps run out.
pub(super) fn cuts<'t>(env: &mut Env<'_>, pieces: &[Piece], text: &'t str) -> Vec<Vec<&'t str>> {
    let mut found = Vec::new();
    let mut pending = vec![(pieces, Vec::new(), text)];
    while let Some((pieces, fields, rest)) = pending.pop() {
        if !env.heap.spend(1) {
            break;
        }
        let Some((piece, later)) = pieces.split_first() else {
            if rest.is_empty() {
                found.push(fields);
            }
            continue;
        };
        let longest = match piece {
            Piece::Literal(literal) => {
                pending.extend(rest.strip_prefix(&**literal).map(|after| (later, fields, after)));
                continue;
            }
            Piece::Fill(fill) => rest.len() - rest.trim_start_matches(*fill).len(),
            Piece::Field => rest.len(),
        };
        for (own, after) in (0..=longest).rev().filter_map(|at| rest.split_at_checked(at)) {
            let can_go_on = match later.first() {
                Some(Piece::Literal(literal)) => after.starts_with(&**literal),
                Some(_) => true,
                None => after.is_empty(),
            };
            if can_go_on {
                let field = matches!(piece, Piece::Field).then_some(own);
                pending.push((later, fields.iter().copied().chain(field).collect(), after));
            }
        }
    }
    found
}

/// Each row with one value from each column. It stops if the steps run out.
pub(super) fn product(env: &mut Env<'_>, columns: &[Vec<Value>]) -> Vec<Vec<Value>> {
    let mut rows = vec![Vec::new()];
    for column in columns {
        if !env.heap.spend((rows.len() * column.len()) as u64) {
            return Vec::new();
        }
        let longer = rows.iter().flat_map(|row| column.iter().map(|&it| [row, &[it][..]].concat()));
        rows = longer.collect();
    }
    rows
}
