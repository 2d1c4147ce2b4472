//! Type tests, unification, and taking terms apart.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{Env, Error, Outcome, Result, Table};
use crate::term::{Cell, Kind, Symbol, Terms, Value};

pub(super) const TABLE: Table = &[
    ("var", 1, |_, args| Ok(args[0].is_var().into())),
    ("nonvar", 1, |_, args| Ok((!args[0].is_var()).into())),
    ("$nonvar", 1, |_, args| args[0].symbol().map(|_| Outcome::True).ok_or(Error::Instantiation)),
    ("atom", 1, |env, args| is(env, args, &[Kind::Name])),
    ("number", 1, |env, args| is(env, args, &[Kind::Integer, Kind::Float])),
    ("integer", 1, |env, args| is(env, args, &[Kind::Integer])),
    ("rational", 1, |env, args| is(env, args, &[Kind::Integer])),
    ("float", 1, |env, args| is(env, args, &[Kind::Float])),
    ("string", 1, |env, args| is(env, args, &[Kind::String])),
    ("atomic", 1, |_, args| Ok(args[0].is_constant().into())),
    ("compound", 1, |_, args| Ok((args[0].arity() > 0).into())),
    ("callable", 1, |env, args| Ok(env.name(args[0]).is_some().into())),
    ("ground", 1, |env, args| Ok(env.first_variable(args[0])?.is_none().into())),
    ("nonground", 2, |env, args| match env.first_variable(args[0])? {
        Some(variable) => env.unify(args[1], variable),
        None => Ok(Outcome::False),
    }),
    ("\\=", 2, |env, args| Ok((!env.heap.unifiable(args[0], args[1])).into())),
    ("unify_with_occurs_check", 2, |env, args| env.unify(args[0], args[1])),
    ("dif", 2, |env, args| Ok(dif(env, args[0], args[1]))),
    ("?=", 2, |env, args| Ok((dif(env, args[0], args[1]) != Outcome::Undecided).into())),
    ("=@=", 2, |env, args| Ok(are_variants(env, args)?.into())),
    ("\\=@=", 2, |env, args| Ok((!are_variants(env, args)?).into())),
    ("subsumes_term", 2, subsumes_term),
    ("functor", 3, functor),
    ("arg", 3, arg),
    ("$arg", 3, arg),
    ("=..", 2, univ),
    ("compound_name_arity", 3, |env, args| {
        check_compound(env, args[0], env.as_integer(args[2]) == Some(0))?;
        functor(env, args)
    }),
    ("compound_name_arguments", 3, |env, args| {
        check_compound(env, args[0], args[2] == Value::NIL)?;
        let list = env.heap.compound(Symbol::CONS, &args[1..]);
        univ(env, &[args[0], list])
    }),
    ("copy_term", 2, copy_term),
    ("duplicate_term", 2, copy_term),
    ("copy_term_nat", 2, copy_term),
    ("term_variables", 2, |env, args| term_variables(env, &[args[0], args[1], Value::NIL])),
    ("term_variables", 3, term_variables),
    ("numbervars", 3, numbervars),
];

#[inline]
fn is(env: &Env<'_>, args: &[Value], kinds: &[Kind]) -> Result {
    Ok(env.kind(args[0]).is_some_and(|kind| kinds.contains(&kind)).into())
}

impl Env<'_> {
    /// The first occurrence of a variable that passes a test.
    fn find_variable(
        &mut self,
        term: Value,
        mut test: impl FnMut(Value) -> bool,
    ) -> Result<Option<Value>> {
        let mut pending = SmallVec::<[Value; 16]>::from_elem(term, 1);
        while let Some(term) = pending.pop() {
            match term.cell() {
                Cell::Var(_) if test(term) => return Ok(Some(term)),
                Cell::App { arity: 1.., .. } => {
                    self.charge(1 + term.arity() / 8)?;
                    pending.extend(self.heap.args(term).rev());
                }
                _ => {}
            }
        }
        Ok(None)
    }

    fn first_variable(&mut self, term: Value) -> Result<Option<Value>> {
        self.find_variable(term, |_| true)
    }

    pub(super) fn term_variables(&mut self, term: Value) -> Result<Vec<Value>> {
        let (mut seen, mut variables) = (FxHashSet::default(), Vec::new());
        self.find_variable(term, |variable| {
            variables.extend(seen.insert(variable).then_some(variable));
            false
        })?;
        Ok(variables)
    }
}

pub(super) fn dif(env: &mut Env<'_>, left: Value, right: Value) -> Outcome {
    let mark = env.heap.mark();
    let outcome = match env.heap.unify(left, right) {
        false => Outcome::True,
        true if env.heap.has_bound_since(mark) => Outcome::Undecided,
        true => Outcome::False,
    };
    env.heap.undo(mark);
    outcome
}

/// Copies share no variables, so they are variants if each subsumes the other.
fn are_variants(env: &mut Env<'_>, args: &[Value]) -> Result<bool> {
    let mark = env.heap.mark();
    let [left, right] = [args[0], args[1]].map(|term| copy(env, term));
    let holds = subsumes(env, left, right)? && subsumes(env, right, left)?;
    env.heap.undo(mark);
    Ok(holds)
}

fn subsumes(env: &mut Env<'_>, general: Value, specific: Value) -> Result<bool> {
    let (variables, mark) = (env.term_variables(specific)?, env.heap.mark());
    let mut seen = FxHashSet::default();
    let holds = env.heap.unify(general, specific)
        && variables
            .iter()
            .map(|&it| env.heap.resolve(it))
            .all(|it| it.is_var() && seen.insert(it));
    env.heap.undo(mark);
    Ok(holds)
}

fn subsumes_term(env: &mut Env<'_>, args: &[Value]) -> Result {
    Ok(subsumes(env, args[0], args[1])?.into())
}

fn copy(env: &mut Env<'_>, term: Value) -> Value {
    let packed = env.heap.pack(&[term]);
    let root = env.heap.load(&packed).get(0);
    env.heap.resolve(root)
}

fn copy_term(env: &mut Env<'_>, args: &[Value]) -> Result {
    let copy = copy(env, args[0]);
    env.unify(args[1], copy)
}

fn term_variables(env: &mut Env<'_>, args: &[Value]) -> Result {
    let variables = env.term_variables(args[0])?;
    let list = env.heap.list(&variables, args[2]);
    env.unify(args[1], list)
}

fn numbervars(env: &mut Env<'_>, args: &[Value]) -> Result {
    let mut next = env.integer_argument(args[1])?;
    for variable in env.term_variables(args[0])? {
        let number = env.integer(next);
        let name = env.term("$VAR", &[number]);
        env.heap.unify(variable, name);
        next = next.saturating_add(1);
    }
    let end = env.integer(next);
    env.unify(args[2], end)
}

fn check_compound(env: &mut Env<'_>, term: Value, has_no_arguments: bool) -> Result<()> {
    match term {
        _ if term.is_var() && has_no_arguments => {
            Err(Error::Unsupported("a compound with no arguments".into()))
        }
        _ if term.is_constant() => Err(env.type_error("compound", term)),
        _ => Ok(()),
    }
}

fn name_of(env: &mut Env<'_>, term: Value) -> Value {
    match term.symbol() {
        Some(symbol) if term.arity() > 0 => Value::constant(env.symbols.with_arity(symbol, 0)),
        _ => term,
    }
}

fn functor_named(env: &mut Env<'_>, name: Value, arity: usize) -> Result<Symbol> {
    match (name.symbol(), env.kind(name), u16::try_from(arity)) {
        (Some(symbol), Some(_), Ok(0)) => Ok(symbol),
        (_, None, Ok(0)) => Err(env.type_error("atomic", name)),
        (Some(symbol), Some(Kind::Name), Ok(arity)) => Ok(env.symbols.with_arity(symbol, arity)),
        (_, Some(Kind::Name), _) => {
            Err(Error::Unsupported("a term of more than 65535 arguments".into()))
        }
        _ => Err(env.type_error("atom", name)),
    }
}

fn functor(env: &mut Env<'_>, args: &[Value]) -> Result {
    if !args[0].is_var() {
        let (name, arity) = (name_of(env, args[0]), env.count(args[0].arity()));
        return Ok((env.heap.unify(args[1], name) && env.heap.unify(args[2], arity)).into());
    }
    if !args[1].is_constant() {
        return Err(env.type_error("atomic", args[1]));
    }
    let arity = env.natural_argument(args[2])?;
    env.reserve_cells(arity)?;
    let symbol = functor_named(env, args[1], arity)?;
    let term = match arity as u16 {
        0 => args[1],
        arity => Value::app(symbol, arity, env.heap.allocate(arity)),
    };
    env.unify(args[0], term)
}

fn arg(env: &mut Env<'_>, args: &[Value]) -> Result {
    let (term, arity) = (args[1], args[1].arity());
    if arity == 0 {
        return Err(env.type_error("compound", term));
    }
    match env.optional_natural(args[0])? {
        Some(number) if number == 0 || number > arity => Ok(Outcome::False),
        Some(number) => env.unify(args[2], env.heap.arg(term, number - 1)),
        None => {
            let range = [env.integer(1), env.count(arity), args[0]];
            Ok(env.for_each(range, "$arg", args))
        }
    }
}

fn univ(env: &mut Env<'_>, args: &[Value]) -> Result {
    let (term, list) = (args[0], args[1]);
    if !term.is_var() {
        let tail = env.skip_list(list)?.1;
        if !tail.is_var() && tail != Value::NIL {
            return Err(env.type_error("list", tail));
        }
        env.reserve_cells(2 * (1 + term.arity()))?;
        let (name, mut items) = (name_of(env, term), Value::NIL);
        for index in (0..term.arity()).rev() {
            items = env.heap.compound(Symbol::CONS, &[env.heap.arg(term, index), items]);
        }
        let items = env.heap.compound(Symbol::CONS, &[name, items]);
        return env.unify(list, items);
    }
    let (mut items, mut rest) = (SmallVec::<[Value; 8]>::new(), list);
    while rest.symbol() == Some(Symbol::CONS) {
        items.push(env.heap.arg(rest, 0));
        rest = env.heap.arg(rest, 1);
    }
    env.reserve_cells(items.len())?;
    env.check_tail(list, rest)?;
    let Some((&name, args)) = items.split_first() else {
        return Err(env.domain_error("non_empty_list", list));
    };
    let symbol = functor_named(env, name, args.len())?;
    let built = env.heap.compound(symbol, args);
    env.unify(term, built)
}
