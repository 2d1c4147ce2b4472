//! Which names are built in, found by trying them.

use dcgen_compiler::Form;
use dcgen_syntax::write_atom;

/// Whether a grammar's own clauses decide what a goal does, and not a built-in.
pub fn can_define(name: &str, arity: usize, is_phrase: bool) -> bool {
    let arguments =
        if arity == 0 { String::new() } else { format!("({})", vec!["_"; arity].join(", ")) };
    let goal = format!("{}{arguments}", write_atom(name));
    let succeeds = |body: &str| {
        let rules = match is_phrase {
            true => format!("'a trial'(a) --> ({goal}), [a].\n({goal}) --> {{ {body} }}."),
            false => format!("'a trial'(a) --> {{ {goal} }}, [a].\n({goal}) :- {body}."),
        };
        let grammar =
            dcgen_compiler::Grammar::from_source(&format!("%@start 'a trial'(LF)\n{rules}"));
        grammar.compile().generate(&Form::atom("a")).next().is_some()
    };
    succeeds("a = a") && !succeeds("a = b")
}
