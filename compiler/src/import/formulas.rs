//! Single formulas in NLTK's notation, to and from the forms of an imported grammar.
//!
//! ```text
//! all x.(dog(x) -> bark(x))     all(X1, implies(dog(X1), bark(X1)))
//! ```

use chumsky::Parser;
use dcgen_syntax::{Shape, Sink, Term, Tree, TreeBuilder};
use rustc_hash::{FxHashMap, FxHashSet};

use super::meaning::referents;
use super::names::{self, LOGICAL};
use super::notation::{Formula, IMPLIES, LAMBDA, MERGE, address};
use super::read_logic::{MAX_FORMULA_BYTES, formula};
use super::reading::describe;
use dcgen_prolog::common::text::line_and_column;

const CONNECTIVES: [(&str, &str); 6] =
    [("and", "&"), ("or", "|"), (IMPLIES, "->"), ("iff", "<->"), ("=", "="), (MERGE, "+")];

/// The error names the cause and the column.
pub fn read(text: &str) -> Result<Tree, String> {
    if text.len() > MAX_FORMULA_BYTES {
        return Err(format!("the formula passes the limit of {MAX_FORMULA_BYTES} bytes"));
    }
    stacker::grow(super::STACK_BYTES, || {
        let read = formula().parse(text).into_result().map_err(|errors| {
            let (place, message) = describe(text, &errors[0], "the end");
            format!("column {}: {message}", line_and_column(text, place.start as u32).1)
        })?;
        let mut reader = Reader::default();
        reader.formula(&read);
        Ok(reader.builder.finish())
    })
}

#[derive(Default)]
struct Reader<'a> {
    builder: TreeBuilder,
    /// The names as they stand at their binders, innermost last.
    scope: Vec<&'a str>,
    /// The variables by the address of their binder, or by their name if they are free.
    numbers: FxHashMap<(usize, &'a str), u32>,
}

impl<'a> Reader<'a> {
    fn variable(&mut self, name: &'a str, binder: usize) {
        let next = self.numbers.len() as u32;
        let index = *self.numbers.entry((binder, name)).or_insert(next);
        self.builder.leaf(Shape::Var { index, name: &format!("X{}", index + 1) });
    }

    fn declare(&mut self, name: &'a str) {
        self.scope.push(name);
        self.variable(name, address(name));
    }

    fn end_list(&mut self, length: usize) {
        self.builder.leaf(Shape::Nil);
        (0..length).for_each(|_| self.builder.compound("[|]", 2));
    }

    fn formula(&mut self, formula: &Formula<'a>) {
        let outer = self.scope.len();
        match formula {
            Formula::Name(_) => self.application(formula, &[]),
            Formula::Application(function, arguments) => self.application(function, arguments),
            Formula::Binder(binder, name, scope) => {
                self.declare(name);
                self.formula(scope);
                self.builder.compound(binder, 2);
            }
            Formula::Box(referents, conditions) => {
                referents.iter().for_each(|name| self.declare(name));
                self.end_list(referents.len());
                conditions.iter().for_each(|it| self.formula(it));
                self.end_list(conditions.len());
                self.builder.compound("drs", 2);
            }
            Formula::Connective(functor, parts) => {
                for (index, part) in parts.iter().enumerate() {
                    if *functor == MERGE || *functor == IMPLIES && index == 1 {
                        referents(&parts[1 - index], &mut |name| self.scope.push(name));
                    }
                    self.formula(part);
                    self.scope.truncate(outer);
                }
                self.builder.compound(functor, parts.len());
            }
        }
        self.scope.truncate(outer);
    }

    fn application(&mut self, function: &Formula<'a>, arguments: &[Formula<'a>]) {
        match *function {
            Formula::Name(name)
                if let Some(&binder) = self.scope.iter().rfind(|it| **it == name) =>
            {
                self.variable(binder, address(binder));
            }
            Formula::Name(name) if function.is_variable() => self.variable(name, 0),
            Formula::Name(name) if arguments.is_empty() => {
                self.builder.leaf(Shape::Atom(&names::constant(name)))
            }
            Formula::Name(name) => {
                arguments.iter().for_each(|it| self.formula(it));
                return self.builder.compound(&names::constant(name), arguments.len());
            }
            _ => self.formula(function),
        }
        for argument in arguments {
            self.formula(argument);
            self.builder.compound("app", 2);
        }
    }
}

/// The error names a part that is no formula.
pub fn write(form: Term<'_>) -> Result<String, String> {
    let (mut writer, mut bound, mut functions) =
        (Writer::default(), Vec::new(), FxHashSet::default());
    let index = |term: Term<'_>| {
        if let Shape::Var { name, index } = term.shape() {
            Some((name.to_owned(), index))
        } else {
            None
        }
    };
    let constants = FxHashSet::from_iter(form.subterms().filter_map(|it| Some(it.functor()?.0)));
    for term in form.subterms() {
        match term.functor() {
            Some(("app", 2)) => functions.extend(index(term.arg(0))),
            Some(("drs", 2)) => bound.extend(term.arg(0).subterms().filter_map(index)),
            _ if binder(term).is_some() => bound.extend(index(term.arg(0))),
            _ => {}
        }
    }
    let names = |letters: &'static str| {
        let number = |round: usize| if round == 0 { String::new() } else { round.to_string() };
        let all = (0..)
            .flat_map(move |round| letters.chars().map(move |it| format!("{it}{}", number(round))));
        all.filter(|name| !constants.contains(name.as_str()))
    };
    let (mut individuals, mut predicates) = (names("xyz"), names("PQR"));
    for variable in bound {
        let names = if functions.contains(&variable) { &mut predicates } else { &mut individuals };
        writer.names.entry(variable).or_insert_with(|| names.next().unwrap_or_default());
    }
    writer.formula(form).map(|()| writer.text)
}

/// How the binder of a term is written.
fn binder(term: Term<'_>) -> Option<&'static str> {
    let (name, 2) = term.functor()? else { return None };
    let all = [(LAMBDA, "\\"), ("all", "all "), ("exists", "exists "), ("iota", "iota ")];
    let is_variable = matches!(term.arg(0).shape(), Shape::Var { .. });
    all.into_iter().find(|it| it.0 == name && is_variable).map(|it| it.1)
}

#[derive(Default)]
struct Writer {
    text: String,
    names: FxHashMap<(String, u32), String>,
}

impl Writer {
    fn formula(&mut self, term: Term<'_>) -> Result<(), String> {
        stacker::maybe_grow(64 << 10, 1 << 20, || self.formula_here(term))
    }

    fn formula_here(&mut self, mut term: Term<'_>) -> Result<(), String> {
        let connective = |name| CONNECTIVES.iter().find(|it| it.0 == name).map(|it| it.1);
        match term.shape() {
            _ if let Some(sign) = binder(term) => {
                self.text += sign;
                while binder(term) == Some(sign) {
                    self.formula(term.arg(0))?;
                    term = term.arg(1);
                    self.text += if binder(term) == Some(sign) { " " } else { "." };
                }
                self.operand(term, sign == "\\")?;
            }
            Shape::Var { name, index } => match self.names.get(&(name.to_owned(), index)) {
                Some(own) => self.text += own,
                None if name == "_" => self.text += &format!("?v{index}"),
                None => self.text += &format!("?{}", name.to_lowercase()),
            },
            Shape::Compound("not", 1) => {
                self.text += "-";
                self.operand(term.arg(0), true)?;
            }
            Shape::Compound(name, 2) if let Some(sign) = connective(name) => {
                let mut operands = vec![term.arg(1), term.arg(0)];
                // A chain groups to the left.
                while let Some(left) =
                    operands.pop_if(|it| "&|".contains(sign) && it.functor() == term.functor())
                {
                    operands.extend([left.arg(1), left.arg(0)]);
                }
                for (index, operand) in operands.into_iter().rev().enumerate() {
                    self.text += &if index == 0 { "(".to_owned() } else { format!(" {sign} ") };
                    self.enclosed(operand, sign == "=" && index == 0 && binder(operand).is_some())?;
                }
                self.text += ")";
            }
            Shape::Compound("drs", 2) => {
                self.all("([", items(term.arg(0))?, ",", "],")?;
                self.all("[", items(term.arg(1))?, ", ", "])")?;
            }
            Shape::Compound("app", 2) => {
                let mut arguments = Vec::new();
                while term.functor() == Some(("app", 2)) {
                    arguments.insert(0, term.arg(1));
                    term = term.arg(0);
                }
                self.enclosed(term, term.args().len() > 0)?;
                self.all("(", arguments, ",", ")")?;
            }
            Shape::Atom(name) | Shape::Compound(name, _) if is_word(name) => {
                let is_escaped = LOGICAL.contains(&name.trim_end_matches('_'));
                self.text += name.strip_suffix('_').filter(|_| is_escaped).unwrap_or(name);
                if term.args().len() > 0 {
                    self.all("(", term.args().collect(), ",", ")")?;
                }
            }
            Shape::Int(value @ 0..) => self.text += &value.to_string(),
            _ => return Err(no_formula(term)),
        }
        Ok(())
    }

    /// What follows a prefix. After a tight one, an application has to start with a name.
    fn operand(&mut self, term: Term<'_>, is_tight: bool) -> Result<(), String> {
        let mut function = term;
        while function.functor() == Some(("app", 2)) {
            function = function.arg(0);
        }
        self.enclosed(
            term,
            is_tight && term.functor() == Some(("app", 2)) && function.args().len() > 0,
        )
    }

    fn enclosed(&mut self, term: Term<'_>, is_enclosed: bool) -> Result<(), String> {
        if is_enclosed { self.all("(", vec![term], "", ")") } else { self.formula(term) }
    }

    fn all(
        &mut self,
        open: &str,
        terms: Vec<Term<'_>>,
        comma: &str,
        close: &str,
    ) -> Result<(), String> {
        self.text += open;
        for (index, term) in terms.into_iter().enumerate() {
            self.text += if index > 0 { comma } else { "" };
            self.formula(term)?;
        }
        self.text += close;
        Ok(())
    }
}

fn is_word(name: &str) -> bool {
    !name.is_empty()
        && !name.contains(|it: char| it.is_whitespace() || r"\.(),-!&^|=+[]<>".contains(it))
}

fn items(whole: Term<'_>) -> Result<Vec<Term<'_>>, String> {
    let (mut items, mut rest) = (Vec::new(), whole);
    while rest.functor() == Some(("[|]", 2)) {
        items.push(rest.arg(0));
        rest = rest.arg(1);
    }
    if rest.shape() == Shape::Nil { Ok(items) } else { Err(no_formula(whole)) }
}

fn no_formula(term: Term<'_>) -> String {
    let text = dcgen_syntax::write_term(term, &Default::default());
    format!(
        "NLTK's notation has no formula for `{}`",
        dcgen_prolog::common::text::shorten(&text, 60)
    )
}
