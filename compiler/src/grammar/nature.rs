//! How far a goal depends on the place at which Prolog runs it.
//!
//! The proposers run goals in any order, on a pure reading of the grammar. What they may conclude
//! from a goal, and whether Prolog has to confirm their sentences, follows from its nature.

use dcgen_prolog::term::{Kind, Symbol, Symbols, Terms, Value};

/// The functor of the negated condition that guards an else-branch.
pub const ELSE: &str = "$else";
/// The functor of a word that a rule pushes back. It cancels the word after it.
pub const UNREAD: &str = "$unread";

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

/// A set of natures: those of all the goals that something leads to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Natures(u8);

impl Natures {
    pub fn has(self, nature: Nature) -> bool {
        self.0 & 1 << nature as u8 != 0
    }

    /// Whether it holds on fewer bindings if it holds on more.
    pub fn is_monotone(self) -> bool {
        ![Nature::Test, Nature::Ordered, Nature::Effect].iter().any(|&it| self.has(it))
    }

    /// Whether the pure reading may have derivations that Prolog's run lacks, its tests aside.
    pub fn is_impure(self) -> bool {
        [Nature::Conversion, Nature::Ordered, Nature::Effect].iter().any(|&it| self.has(it))
    }
}

impl From<Nature> for Natures {
    fn from(nature: Nature) -> Self {
        Natures(1 << nature as u8)
    }
}

impl std::ops::BitOr for Natures {
    type Output = Natures;

    fn bitor(self, other: Natures) -> Natures {
        Natures(self.0 | other.0)
    }
}

impl Nature {
    /// Of a goal that the grammar has no rules for.
    pub fn of(name: &str, arity: usize) -> Nature {
        match (name, arity) {
            ("true" | "otherwise" | "fail" | "false", 0)
            | ("," | ";" | "|" | "=" | "unify_with_occurs_check" | "dif" | "=.." | "length", 2)
            | ("is" | "<" | ">" | "=<" | ">=" | "=:=" | "=\\=" | "succ", 2)
            | ("#=" | "#\\=" | "#<" | "#>" | "#=<" | "#>=" | "in" | "ins", 2)
            | ("functor" | "arg" | "plus" | "between" | "$between", 3) => Nature::Logical,
            _ if is_type_test(name, arity) || is_negation(name, arity) => Nature::Test,
            ("==" | "\\==", 2) => Nature::Test,
            (
                "atom_codes" | "atom_chars" | "atom_string" | "atom_number" | "char_code" | "name",
                2,
            )
            | ("number_codes" | "number_chars" | "number_string" | "term_to_atom", 2)
            | ("string_codes" | "string_chars" | "string_to_atom" | "text_to_string", 2)
            | ("atom_length" | "string_length" | "char_type" | "code_type", 2)
            | ("upcase_atom" | "downcase_atom" | "string_upper" | "string_lower", 2)
            | ("atom_concat" | "string_concat" | "text_concat" | "string_code", 3)
            | ("atomic_list_concat", 2 | 3)
            | ("split_string", 4)
            | ("sub_atom" | "sub_string", 5) => Nature::Conversion,
            ("assert" | "asserta" | "assertz" | "retract" | "retractall" | "abolish", 1)
            | ("b_setval" | "b_getval" | "nb_setval" | "nb_getval" | "nb_current", 2)
            | ("gensym" | "clause" | "abolish", 2)
            | ("reset_gensym", 0 | 1)
            | ("flag", 3) => Nature::Effect,
            ("write" | "writeln" | "print" | "writeq" | "write_canonical" | "tab", 1 | 2)
            | ("put" | "put_char" | "put_code" | "portray_clause" | "format", 1 | 2)
            | ("nl" | "flush_output" | "trace" | "notrace", 0 | 1)
            | ("write_term" | "print_message" | "debug", 2 | 3) => Nature::Output,
            _ => Nature::Ordered,
        }
    }
}

/// Whether a goal holds of some terms for their outermost functor alone, and of no variable.
pub fn is_type_test(name: &str, arity: usize) -> bool {
    arity == 1
        && matches!(
            name,
            "atom" | "atomic" | "number" | "integer" | "float" | "string" | "compound" | "callable"
        )
}

pub fn is_negation(name: &str, arity: usize) -> bool {
    matches!((name, arity), ("\\+" | "not" | ELSE, 1) | ("\\=", 2))
}

/// The functors that a goal calls: its own, and those of the goals and closures inside it.
/// A variable goal has none. A category that `phrase` calls counts with its two lists.
pub fn called(terms: &impl Terms, symbols: &Symbols, goal: Value) -> Vec<Option<(Symbol, usize)>> {
    let (mut found, mut pending) = (Vec::new(), vec![(terms.resolve(goal), 0)]);
    while let Some((goal, extra)) = pending.pop() {
        let Some(symbol) = goal.symbol().filter(|&it| symbols.kind(it) == Kind::Name) else {
            found.extend(goal.is_var().then_some(None));
            continue;
        };
        let (name, arity) = (symbols.text(symbol), goal.arity());
        let inner: &[(usize, usize)] = match (name, arity, extra) {
            ("," | ";" | "|" | "->" | "*->", 2, _) => &[(0, extra), (1, extra)],
            ("\\+", 1, _) => &[(0, extra)],
            (":" | "^", 2, _) => &[(1, extra)],
            (">>", 2, _) => &[(1, 0)],
            ("{}", 1, 2) | ("not" | ELSE | "once" | "ignore", 1, 0) => &[(0, 0)],
            ("[|]" | "!", _, 2) => continue,
            ("call", 1.., _) => &[(0, arity - 1 + extra)],
            ("phrase", 2 | 3, 0) => &[(0, 2)],
            ("forall", 2, 0) => &[(0, 0), (1, 0)],
            ("catch", 3, 0) => &[(0, 0), (2, 0)],
            ("findall" | "bagof" | "setof" | "aggregate_all", 3 | 4, 0)
            | ("when" | "freeze" | "limit", 2, 0) => &[(1, 0)],
            ("maplist" | "foldl", 2.., 0) => &[(0, arity - 1)],
            ("include" | "exclude" | "partition", 3 | 4, 0) => &[(0, 1)],
            _ => &[],
        };
        pending.extend(inner.iter().map(|&(index, extra)| (terms.arg(goal, index), extra)));
        let is_wrapper =
            matches!(name, "call" | ":" | "{}" | "^") || !inner.is_empty() && extra > 0;
        found.extend((!is_wrapper).then_some(Some((symbol, arity + extra))));
    }
    found
}
