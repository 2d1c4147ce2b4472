//! Built-ins in the directions that Prolog lacks: from a result to the inputs that could have given it.

use super::Step;
use dcgen_prolog::Env;
use dcgen_prolog::builtins::{Solved, TextType};
use dcgen_prolog::term::{Kind, Symbol, Terms, Value};

/// One solution for each row of values.
fn one_of(env: &mut Env<'_>, terms: &[Value], rows: &[Vec<Value>]) -> Step {
    let terms = env.heap.list(terms, Value::NIL);
    let mut equations = Vec::new();
    for row in rows {
        let row = env.heap.list(row, Value::NIL);
        equations.extend(env.heap.unifiable(terms, row).then_some(row));
    }
    if let [only] = equations[..] {
        return env.heap.unify(terms, only).into();
    }
    let choice = equations.into_iter().rev().fold(None, |rest, row| {
        let equation = env.heap.compound(Symbol::EQUALS, &[terms, row]);
        Some(rest.map_or(equation, |rest| env.heap.compound(Symbol::OR, &[equation, rest])))
    });
    choice.map_or(Step::False, Step::Becomes)
}

/// The constants that a conversion reads as this text.
fn spellings(env: &mut Env<'_>, text: &str) -> Vec<Value> {
    let number = env.read_number(text).filter(|&it| env.text(it).is_ok_and(|own| own == text));
    let string = env.symbols.find(Kind::String, text, 0).map(Value::constant);
    [Some(env.atom(text)), number, string].into_iter().flatten().collect()
}

/// A conversion whose result is known, where the built-in would raise an error or find too little.
pub(super) fn convert(
    env: &mut Env<'_>,
    goal: Value,
    args: &[Value],
    is_final: bool,
) -> Option<Step> {
    let name = smallvec::SmallVec::<[u8; 24]>::from_slice(env.name(goal)?.as_bytes());
    match (&name[..], args) {
        (b"char_type" | b"code_type", &[character, class]) if character.is_var() => {
            let is_digit = matches!(env.name(class), Some("digit" | "xdigit"));
            let is_known = class.arity() == 1 && env.heap.is_ground(class);
            if is_known && !is_digit {
                return None;
            } else if !is_final && !is_known {
                return Some(Step::Wait);
            }
            let (members, as_atom) = (env.members_of_type(class).ok()?, &name[..] == b"char_type");
            let rows = Vec::from_iter(
                members
                    .into_iter()
                    .map(|it| vec![Value::constant(env.symbols.character(it, as_atom))]),
            );
            // The type is tested again, since it may have an argument to bind.
            Some(match one_of(env, &[character], &rows) {
                Step::Becomes(choice) => {
                    Step::Becomes(env.heap.compound(Symbol::AND, &[choice, goal]))
                }
                step => step,
            })
        }
        (b"number_codes" | b"number_chars", &[number, list]) if !env.heap.is_ground(list) => {
            let (items, Value::NIL) = env.heap.list_items(list) else { return None };
            let length = number.symbol().and_then(|_| env.text(number).ok())?.len();
            let zeros = items.len().checked_sub(length).filter(|&it| it > 0)?;
            Some(pad(env, goal, zeros).into())
        }
        (b"atom_codes" | b"atom_chars" | b"atom_string", &[input, output]) if input.is_var() => {
            let text = env.text(output).ok()?;
            // Digits may have been a number, and another goal is to say which.
            (env.read_number(&text).is_some() && !is_final).then_some(Step::Wait)
        }
        (
            b"upcase_atom" | b"downcase_atom" | b"string_upper" | b"string_lower",
            &[input, output],
        ) if input.is_var() && is_final && output.is_constant() => {
            let same = env.heap.compound(Symbol::EQUALS, &[input, output]);
            Some(Step::Becomes(env.heap.compound(Symbol::AND, &[same, goal])))
        }
        (b"atom_concat", &[left, right, whole]) => split(env, &[left, right], "", whole),
        (b"atomic_list_concat", &[list, whole]) => split_list(env, list, "", whole),
        (b"atomic_list_concat", &[list, separator, whole]) => {
            let separator = env.text(separator).ok()?;
            split_list(env, list, &separator, whole)
        }
        _ => None,
    }
}

/// Gives the list of `number_codes/2` or `number_chars/2` the number's text with leading zeros.
pub fn pad(env: &mut Env<'_>, goal: Value, zeros: usize) -> bool {
    let (number, list) = (env.heap.arg(goal, 0), env.heap.arg(goal, 1));
    let items =
        if env.name(goal) == Some("number_codes") { TextType::Codes } else { TextType::Chars };
    let Some(text) = env.as_number(number).ok().flatten().and_then(|_| env.text(number).ok())
    else {
        return false;
    };
    let (sign, digits) = text.split_at(usize::from(text.starts_with('-')));
    let padded = env.make_text(&format!("{sign}{}{digits}", "0".repeat(zeros)), items);
    padded.is_ok_and(|padded| env.heap.unify(list, padded))
}

fn split_list(env: &mut Env<'_>, list: Value, separator: &str, whole: Value) -> Option<Step> {
    let (mut parts, tail) = env.heap.list_items(list);
    if tail.is_var() && !separator.is_empty() && whole.is_constant() {
        let missing = env.text(whole).ok()?.split(separator).count().saturating_sub(parts.len());
        let more = Vec::from_iter((0..missing).map(|_| env.heap.variable()));
        let rest = env.heap.list(&more, Value::NIL);
        env.heap.unify(tail, rest);
        parts.extend(more);
    } else if tail != Value::NIL {
        return None;
    }
    split(env, &parts, separator, whole)
}

/// All ways to cut a text into parts of any type, some of which are known.
fn split(env: &mut Env<'_>, parts: &[Value], separator: &str, whole: Value) -> Option<Step> {
    parts.iter().any(|part| part.is_var()).then_some(())?;
    let text = whole.is_constant().then(|| env.text(whole).ok())??;
    let (mut rows, mut pending) = (Vec::new(), vec![(Vec::new(), &text[..])]);
    while let Some((row, rest)) =
        pending.pop().filter(|_| env.heap.spend(1 + parts.len() as u64 / 4))
    {
        let (part, is_last) = (parts[row.len()], row.len() + 1 == parts.len());
        let known = if part.is_var() { None } else { Some(env.text(part).ok()?) };
        for (own, after) in (0..=rest.len()).rev().filter_map(|at| rest.split_at_checked(at)) {
            let after = if is_last {
                after.is_empty().then_some("")
            } else {
                after.strip_prefix(separator)
            };
            let Some(after) = after.filter(|_| known.as_ref().is_none_or(|it| it == own)) else {
                continue;
            };
            let values = if part.is_var() { spellings(env, own) } else { vec![part] };
            let longer = values.into_iter().map(|value| [&row[..], &[value]].concat());
            match is_last {
                true => rows.extend(longer),
                false => pending.extend(longer.rev().map(|row| (row, after))),
            }
        }
    }
    Some(one_of(env, parts, &rows))
}

/// `format/3` to a text that is known, as the concatenation that it is.
pub(super) fn format(env: &mut Env<'_>, goal: Value) -> Option<Value> {
    (goal.arity() == 3 && env.name(goal) == Some("format")).then_some(())?;
    let [sink, pattern, args] = [0, 1, 2].map(|index| env.heap.arg(goal, index));
    let text = (sink.arity() == 1).then(|| env.text(env.heap.arg(sink, 0)).ok())??;
    let (args, tail) = env.heap.list_items(args);
    let (mut args, pattern) =
        (args.into_iter().chain((tail != Value::NIL).then_some(tail)), env.text(pattern).ok()?);
    let (mut parts, mut tests, mut pieces) = (Vec::new(), Vec::new(), pattern.split('~'));
    parts.push(env.atom(pieces.next()?));
    for piece in pieces {
        let (directive, rest) = piece.split_at_checked(1)?;
        let part = match directive {
            "w" | "a" | "d" | "p" | "q" => args.next()?,
            "n" => env.atom("\n"),
            _ => return None,
        };
        tests.extend((directive == "d").then(|| env.term("integer", &[part])));
        parts.extend([part, env.atom(rest)]);
    }
    let args = [env.heap.list(&parts, Value::NIL), env.atom(&text)];
    let joined = env.term("atomic_list_concat", &args);
    Some(tests.into_iter().fold(joined, |all, test| env.heap.compound(Symbol::AND, &[all, test])))
}

/// A goal that its built-in could not decide.
pub(super) fn complete(env: &mut Env<'_>, goal: Value, args: &[Value], is_final: bool) -> Step {
    match (env.name(goal).unwrap_or_default(), args) {
        // A bare variable may stand for an expression.
        ("is", &[result, expression])
            if env.as_integer(result).is_some() && !expression.is_var() =>
        {
            match env.solve(result, expression) {
                Ok(Solved::Once(unknown, value)) => env.heap.unify(unknown, value).into(),
                Ok(Solved::Unknown) if is_divisible(env, result, expression) != Some(false) => {
                    Step::Wait
                }
                _ => Step::False,
            }
        }
        ("dif", _) if is_final => Step::True,
        ("in", &[value, range])
            if is_final && range.arity() == 2 && env.name(range) == Some("..") =>
        {
            let [low, high] = [0, 1].map(|index| env.heap.arg(range, index));
            match env.as_integer(low).and(env.as_integer(high)) {
                Some(_) => Step::Becomes(env.term("between", &[low, high, value])),
                None => Step::Wait,
            }
        }
        _ => Step::Wait,
    }
}

/// Whether the common divisor of the unknowns' factors divides what they have to add up to, if the
/// expression is linear. With it, digits are found one by one from the right.
fn is_divisible(env: &Env<'_>, result: Value, expression: Value) -> Option<bool> {
    let (mut rest, mut divisor) = (env.as_integer(result)?, 0i64);
    let mut pending = vec![(expression, 1i64)];
    while let Some((term, factor)) = pending.pop() {
        let arg = |index| env.heap.arg(term, index);
        match term.symbol() {
            None => divisor = num_integer::gcd(divisor, factor.checked_abs()?),
            Some(Symbol::PLUS) => pending.extend([(arg(0), factor), (arg(1), factor)]),
            Some(Symbol::MINUS) => {
                pending.extend([(arg(0), factor), (arg(1), factor.checked_neg()?)])
            }
            Some(Symbol::TIMES) => {
                let (known, other) = [(0, 1), (1, 0)]
                    .iter()
                    .find_map(|it| Some((env.as_integer(arg(it.0))?, arg(it.1))))?;
                pending.push((other, factor.checked_mul(known)?));
            }
            Some(_) => rest = rest.checked_sub(factor.checked_mul(env.as_integer(term)?)?)?,
        }
    }
    Some(rest.checked_rem(divisor)? == 0)
}
