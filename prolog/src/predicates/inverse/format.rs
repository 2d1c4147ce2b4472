//! The arguments from which `format/3` made a text.
//!
//! The text is cut into the template's literals, fills and fields. Each field is read as its directive
//! could have written it, and the built-in then says which rows of values give the very text.

use num_bigint::BigInt;

use super::call::{Call, Coverage, Inverted};
use super::choices::{Piece, constants, cuts, one_of, product};
use crate::Env;
use crate::builtins::{self, Outcome, TextType};
use crate::term::{Terms, Value};

/// A directive that takes an argument: `~2f` has the letter `f` and the count 2.
#[derive(Clone, Copy)]
struct Directive {
    letter: char,
    count: Option<u32>,
}

#[derive(Default)]
struct Template {
    pieces: Vec<Piece>,
    /// One for each field.
    directives: Vec<Directive>,
}

impl Template {
    /// `None` if it has a directive that cannot be undone.
    fn read(text: &str) -> Option<Template> {
        let mut template = Template::default();
        let mut rest = text.chars().peekable();
        while let Some(character) = rest.next() {
            if character != '~' {
                template.push_literal(character);
                continue;
            }
            let count = if rest.next_if_eq(&'`').is_some() {
                rest.next().map(u32::from)
            } else {
                let digits = std::iter::from_fn(|| rest.next_if(char::is_ascii_digit));
                String::from_iter(digits).parse().ok()
            };
            match rest.next()? {
                '~' => template.push_literal('~'),
                'n' | 'N' => template.pieces.push(Piece::Fill('\n')),
                't' => template.pieces.push(Piece::Fill(count.map_or(Some(' '), char::from_u32)?)),
                '|' | '+' => template.pieces.push(Piece::Fill(' ')),
                letter if "wpqkascidDIrRefg".contains(letter) => {
                    template.pieces.push(Piece::Field);
                    template.directives.push(Directive { letter, count });
                }
                _ => return None,
            }
        }
        Some(template)
    }

    fn push_literal(&mut self, character: char) {
        match self.pieces.last_mut() {
            Some(Piece::Literal(literal)) => literal.push(character),
            _ => self.pieces.push(Piece::Literal(character.into())),
        }
    }
}

pub(super) fn format(env: &mut Env<'_>, call: Call<'_>) -> Option<Inverted> {
    let &[sink, template, arguments] = call.args else { return None };
    let text = (sink.arity() == 1).then(|| env.text(env.heap.arg(sink, 0)).ok())??;
    let template = Template::read(&env.text(template).ok()?)?;
    let arguments = match env.heap.list_items(arguments) {
        (items, Value::NIL) => items,
        _ => vec![arguments],
    };
    if arguments.len() != template.directives.len() {
        return None;
    }
    let mut rows = Vec::new();
    let mut coverage = Coverage::Exact;
    for fields in cuts(env, &template.pieces, &text) {
        let mut columns = Vec::new();
        let mut least = Coverage::Exact;
        for ((field, &directive), &argument) in
            fields.iter().zip(&template.directives).zip(&arguments)
        {
            if env.heap.is_ground(argument) || directive.letter == 'i' {
                columns.push(vec![argument]);
                continue;
            }
            let values = readings(env, directive, field);
            least = least.max(coverage_of(directive, field, &values));
            columns.push(values);
        }
        if columns.iter().all(|column| !column.is_empty()) {
            coverage = coverage.max(least);
        }
        for row in product(env, &columns) {
            if !rows.contains(&row) && gives_text(env, call, &row) {
                rows.push(row);
            }
        }
    }
    Some(Inverted { outcome: one_of(env, &arguments, &rows), coverage })
}

/// The values that a directive may have written as a text.
fn readings(env: &mut Env<'_>, Directive { letter, count }: Directive, text: &str) -> Vec<Value> {
    match letter {
        'a' => constants(env, text, TextType::Atom),
        's' => [TextType::Codes, TextType::Chars, TextType::String]
            .into_iter()
            .filter_map(|text_type| env.make_text(text, text_type).ok())
            .collect(),
        'c' => Vec::from_iter(text.chars().next().map(|it| env.integer(u32::from(it).into()))),
        'd' | 'D' | 'I' | 'r' | 'R' => {
            let radix = if let 'r' | 'R' = letter { count.unwrap_or(8) } else { 10 };
            let digits = text.replace(['.', ',', '_'], "");
            let is_radix = (2..=36).contains(&radix);
            let value = is_radix.then(|| BigInt::parse_bytes(digits.as_bytes(), radix)).flatten();
            Vec::from_iter(value.and_then(|it| env.read_number(&it.to_string())))
        }
        'e' | 'f' | 'g' => {
            let whole = text.split('.').next().filter(|_| text.contains('.'));
            [Some(text), whole].into_iter().flatten().filter_map(|it| env.read_number(it)).collect()
        }
        _ => {
            let mut values = constants(env, text, TextType::Atom);
            if !text.chars().all(char::is_alphanumeric) {
                let term = read_term(env, text).filter(|it| !values.contains(it));
                values.extend(term);
            }
            values
        }
    }
}

fn coverage_of(directive: Directive, text: &str, readings: &[Value]) -> Coverage {
    let may_be_compound =
        text.contains(['(', '[', '{']) || readings.iter().any(|it| it.arity() > 0);
    match directive.letter {
        // Many numbers are rounded to one text.
        'e' | 'f' | 'g' => Coverage::Partial,
        // Without quotes, `f('a,b')` and `f(a,b)` look the same.
        'w' if may_be_compound => Coverage::Partial,
        _ => Coverage::Exact,
    }
}

fn read_term(env: &mut Env<'_>, text: &str) -> Option<Value> {
    let args = [env.heap.variable(), env.atom(text)];
    let outcome = builtins::find("term_to_atom", 2)?(env, &args);
    (outcome == Ok(Outcome::True)).then(|| env.heap.resolve(args[0])).filter(|it| !it.is_var())
}

fn gives_text(env: &mut Env<'_>, call: Call<'_>, row: &[Value]) -> bool {
    let mark = env.heap.mark();
    let args = [call.args[0], call.args[1], env.heap.list(row, Value::NIL)];
    let outcome = builtins::find("format", 3).map(|format| format(env, &args));
    env.heap.undo(mark);
    outcome == Some(Ok(Outcome::True))
}
