//! What only the compiler knows of a name, found by trying it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use dcgen_compiler::Form;
use dcgen_compiler::paper::grammar::{Grammar, StartOrigin};
use dcgen_syntax::{FileId, LoadError, Loader, write_atom};

use super::NewName;
use super::flow::Site;
use super::plan::Plan;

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

/// A guess at the start goal goes by names too.
pub fn keeps_start(plan: &Plan<'_>, sites: &[Site], new: &NewName) -> Result<(), String> {
    for member in plan.members {
        let (before, edited) = (&member.grammar, Edited { plan, sites, new });
        let Some(start) = before.starts.first().filter(|it| it.origin == StartOrigin::Guessed)
        else {
            continue;
        };
        let root = before.program.path(FileId::default());
        let text = edited.read(root).map_err(|error| error.to_string())?;
        let after = Grammar::new(before.program.update(text, &edited));
        if start_rule(before) != start_rule(&after) {
            let (file, goal) =
                (root.file_name().unwrap_or_default().display(), start.text(before.writer()));
            return Err(format!(
                "dcgen would guess another start goal for {file}: first add the line `%@start {goal}`"
            ));
        }
    }
    Ok(())
}

/// The start goal without its names: the number of its first clause, and where its variables are.
fn start_rule(grammar: &Grammar) -> Option<(usize, String)> {
    let start = grammar.starts.first()?;
    let places =
        grammar.rules.of(start.predicate).iter().filter_map(|&rule| grammar.location(rule));
    let first = places.map(|it| (it.file, it.span.start)).min()?;
    let earlier = grammar.program.clauses().take_while(|&(file, at, _)| (file, at) <= first);
    let goal = start.text(grammar.writer());
    let variables = dcgen_syntax::tokens(&goal).filter(|it| it.0 == dcgen_syntax::Token::Variable);
    Some((earlier.count(), variables.map(|(_, span)| &goal[span.range()]).collect()))
}

/// The files as they will be.
struct Edited<'a> {
    plan: &'a Plan<'a>,
    sites: &'a [Site],
    new: &'a NewName,
}

impl Loader for Edited<'_> {
    fn read(&self, path: &Path) -> Result<Arc<String>, LoadError> {
        let identity = self.identify(path);
        let is_here =
            |site: &&Site| self.plan.program(**site).identity(site.location.file) == identity;
        let Some(&first) = self.sites.iter().find(is_here) else {
            return self.plan.context.inputs.read(path);
        };
        let (old, mut text, mut done) =
            (self.plan.program(first).text(first.location.file), String::new(), 0);
        for span in self.sites.iter().filter(is_here).map(|site| site.location.span) {
            text.extend([&old[done..span.start as usize], &self.new.written]);
            done = span.end as usize;
        }
        Ok(Arc::new(text + &old[done..]))
    }

    fn identify(&self, path: &Path) -> PathBuf {
        self.plan.context.inputs.identify(path)
    }
}
