//! Prints each clause of a file in a notation with no operators, for `agree.pl`.

use dcgen_syntax::{Dialect, Disk, FileId, Program, Shape};

fn main() {
    let path = std::env::args().nth(1).expect("the path of a Prolog file");
    let program = Program::load(path.as_ref(), &Disk::default(), Dialect::default())
        .expect("a readable file");
    let codes = |text: &str| format!("{:?}", text.chars().map(u32::from).collect::<Vec<_>>());
    for (_, clause) in program.document(FileId(0)).clauses() {
        let Some(term) = clause.term() else { continue };
        let parts = term.subterms().map(|part| match part.shape() {
            Shape::Var { index, .. } => format!("v({index})"),
            Shape::Atom(name) => format!("a({})", codes(name)),
            Shape::Compound(name, arity) => format!("c({}, {arity})", codes(name)),
            Shape::Str(text) => format!("s({})", codes(text)),
            Shape::Int(value) => value.to_string(),
            Shape::BigInt(digits) => digits.to_owned(),
            Shape::Float(_) => "float".to_owned(),
            Shape::Nil => "nil".to_owned(),
        });
        println!("[{}].", parts.collect::<Vec<_>>().join(", "));
    }
}
