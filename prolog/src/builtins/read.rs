//! Terms to and from text, with the program's operators.

use dcgen_syntax::{Operator, Shape, Token, read_term, tokens};

use super::write::Style;
use super::{Env, Result, Table, TextType};
use crate::term::{TermSink, Value};

pub(super) const TABLE: Table = &[
    ("term_to_atom", 2, |env, args| convert(env, args, TextType::Atom)),
    ("term_string", 2, |env, args| convert(env, args, TextType::String)),
    ("atom_to_term", 3, |env, args| {
        let (term, bindings) = read(env, args[0])?;
        let bindings = env.heap.list(&bindings, Value::NIL);
        Ok((env.heap.unify(args[1], term) && env.heap.unify(args[2], bindings)).into())
    }),
    ("current_op", 3, current_op),
];

fn convert(env: &mut Env<'_>, args: &[Value], wanted: TextType) -> Result {
    if args[1].is_var() {
        let text = env.written(args[0], Style { quoted: true, ..Style::default() })?;
        return env.unify_text(args[1], &text, wanted);
    }
    let (term, _) = read(env, args[1])?;
    env.unify(args[0], term)
}

/// The first term of a text, and `Name = Variable` for each of its named variables.
fn read(env: &mut Env<'_>, source: Value) -> Result<(Value, Vec<Value>)> {
    let text = env.text(source)?;
    env.reserve_cells(4 * text.len())?;
    if tokens(&text).all(|(token, _)| token == Token::Comment) {
        return Ok((env.atom("end_of_file"), Vec::new()));
    }
    let period = tokens(&text).find(|(token, _)| *token == Token::End);
    let text = &text[..period.map_or(text.len(), |(_, span)| span.end as usize)];
    let tree = read_term(text, env.dialect);
    let tree = tree.map_err(|error| env.error("syntax_error", &[&error.message], &[]))?;
    let mut sink = TermSink::new(env.heap, env.symbols).with_flag(env.dialect.double_quotes());
    let (term, variables) = (sink.read(tree.root()), sink.variables);
    let mut names = vec!["_"; variables.len()];
    for part in tree.root().subterms() {
        if let Shape::Var { name, index } = part.shape() {
            names[index as usize] = name;
        }
    }
    let named = names.into_iter().zip(variables).filter(|it| it.0 != "_");
    let bindings = named.map(|(name, variable)| {
        let name = env.atom(name);
        env.equals(name, variable)
    });
    Ok((term, bindings.collect()))
}

fn current_op(env: &mut Env<'_>, args: &[Value]) -> Result {
    if !args[0].is_var() && !matches!(env.as_integer(args[0]), Some(0..=1200)) {
        env.integer_argument(args[0])?;
        return Err(env.domain_error("operator_priority", args[0]));
    }
    let is_specifier =
        |name: &str| matches!(name, "fx" | "fy" | "xf" | "yf" | "xfx" | "xfy" | "yfx");
    if !args[1].is_var() && !is_specifier(env.atom_argument(args[1])?) {
        return Err(env.domain_error("operator_specifier", args[1]));
    }
    let mut names: Vec<String> = match args[2] {
        any if any.is_var() => env.dialect.operator_names().map(str::to_owned).collect(),
        name => vec![env.atom_argument(name)?.to_owned()],
    };
    names.sort_unstable();
    let mut found = Vec::new();
    for name in names {
        let uses = env.dialect.uses(&name);
        for (operator, has_left, has_right) in
            [(uses.prefix, false, true), (uses.infix, true, true), (uses.postfix, true, false)]
        {
            let Some(Operator { priority, left, right }) = operator else { continue };
            let letter = |is_there: bool, operand| match is_there {
                true if operand == priority => "y",
                true => "x",
                false => "",
            };
            let kind = format!("{}f{}", letter(has_left, left), letter(has_right, right));
            let parts = [env.integer(priority.into()), env.atom(&kind), env.atom(&name)];
            found.push(env.term("op", &parts));
        }
    }
    let wanted = env.term("op", args);
    env.one_of(wanted, &found)
}
