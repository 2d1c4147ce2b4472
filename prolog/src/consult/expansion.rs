//! `term_expansion/2` and `goal_expansion/2`. The hooks run only on the clauses that they may match.
//!
//! ```text
//! term_expansion(noun(W), (n(W) --> [W])).   noun(dog).
//! term_expansion(noun(W), (n(W) --> [W])).   n(dog) --> [dog].
//! ```

use std::sync::Arc;

use dcgen_syntax::{Clause, FileId, Shape, Sink, Span, Term, TreeBuilder};

use super::modules::USER;
use super::pass::{Hook, Pass};
use super::runner::Query;
use super::terms::{GOAL_HOOK, TERM_HOOK, head_module, locate};
use crate::{SourceClause, clause_head};

impl Hook {
    fn fits(&self, term: Term<'_>, extra: usize) -> bool {
        self.pattern.as_ref().is_none_or(|(name, arity)| {
            term.functor().is_some_and(|own| (own.0, own.1 + extra) == (name, *arity))
        })
    }

    fn applies_to(&self, clause: Term<'_>) -> bool {
        match self.name {
            TERM_HOOK => self.fits(clause, 0),
            _ => {
                matches!(clause.functor(), Some((":-" | "=>" | "-->", _)))
                    && clause
                        .args()
                        .last()
                        .is_some_and(|it| it.subterms().any(|it| self.fits(it, 0)))
            }
        }
    }
}

/// The categories that a grammar rule calls.
fn categories(clause: Term<'_>) -> Vec<Term<'_>> {
    let mut pending = Vec::from_iter((clause.functor() == Some(("-->", 2))).then(|| clause.arg(1)));
    let mut found = Vec::new();
    while let Some(item) = pending.pop() {
        match item.functor() {
            Some(("," | ";" | "|" | "->" | "*->", 2) | ("\\+", 1)) => pending.extend(item.args()),
            _ => found.push(item),
        }
    }
    found
}

impl Pass<'_> {
    pub fn add_hook(&mut self, source: &SourceClause, clause: Term<'_>) {
        let Some((head, is_phrase)) = clause_head(clause) else { return };
        let name = match head.functor() {
            Some((TERM_HOOK, 2)) if !is_phrase => TERM_HOOK,
            Some((GOAL_HOOK, 2)) if !is_phrase => GOAL_HOOK,
            _ => {
                let message = "dcgen runs only the expansions of two arguments".to_owned();
                return self.warn_once(locate(source, head.span()), message, None);
            }
        };
        let pattern = head.arg(0).functor().map(|(name, arity)| (name.to_owned(), arity));
        let hook = Hook { name, module: head_module(clause, &self.unit.module).into(), pattern };
        if !self.hooks.contains(&hook) {
            self.hooks.push(hook);
        }
    }

    /// The hooks that count in the current module, in the order in which they run.
    fn visible_hooks(&self) -> impl Iterator<Item = &Hook> {
        let own = Some(&*self.unit.module).filter(|&it| it != USER && it != "system");
        let modules = own.into_iter().chain([USER, "system"]);
        modules.flat_map(|module| self.hooks.iter().filter(move |hook| *hook.module == *module))
    }

    /// Loads what the hooks make of a clause or a directive.
    pub fn expand(&mut self, source: SourceClause) {
        let Some(term) = source.clause.term() else { return };
        let Some(clauses) = self.expansion(&source, term) else { return self.load(source) };
        clauses.into_iter().for_each(|clause| self.load(clause));
    }

    /// A hook can collect terms, and give their clauses at the end.
    pub fn expand_end_of_file(&mut self, file: FileId) {
        if self.hooks.is_empty() {
            return;
        }
        let mut clauses = self.program.document(file).clauses().rev();
        let last = clauses.find_map(|(offset, clause)| Some((offset, clause.term()?.span())));
        let ((offset, span), mut builder) =
            (last.unwrap_or((0, Span::default())), TreeBuilder::new());
        builder.place(span, span);
        builder.leaf(Shape::Atom("end_of_file"));
        let clause = Arc::new(Clause::new(builder.finish(), Default::default(), false));
        let source = SourceClause { file, offset, clause };
        let made = source.clause.term().and_then(|term| self.expansion(&source, term));
        let is_end = |it: &SourceClause| {
            it.clause.term().and_then(Term::functor) == Some(("end_of_file", 0))
        };
        made.into_iter().flatten().take_while(|it| !is_end(it)).for_each(|it| self.load(it));
    }

    /// There is none if the term stays as it is.
    fn expansion(&mut self, source: &SourceClause, term: Term<'_>) -> Option<Vec<SourceClause>> {
        let is_for_category = |hook: &Hook| hook.name == GOAL_HOOK && hook.pattern.is_some();
        let missed = (self.visible_hooks().filter(|hook| is_for_category(hook)))
            .find_map(|hook| categories(term).into_iter().find(|&it| hook.fits(it, 2)));
        if let Some((category, (name, arity))) = missed.and_then(|it| Some((it, it.functor()?))) {
            let message =
                format!("dcgen does not apply `{GOAL_HOOK}/2` to the category `{name}//{arity}`");
            self.warn_once(locate(source, category.span()), message, Some(name));
        }
        self.visible_hooks().find(|hook| hook.applies_to(term))?;
        let atoms = [TERM_HOOK, GOAL_HOOK].map(|name| {
            let hooks = self.visible_hooks().filter(|hook| hook.name == name);
            let mut names = Vec::from_iter(hooks.map(|it| self.naming.name(&it.module, name, 2)));
            names.dedup();
            names
        });
        let query = Query { name: "$expand", atoms: &atoms, terms: &[term], source };
        let run = self.runner.run(query, &mut self.listing);
        let Some(trouble) = run.trouble else { return run.clauses };
        let message = format!(
            "this clause is loaded as it is written, since its expansion {}",
            trouble.reason
        );
        self.warn_once(locate(source, term.span()), message, None);
        None
    }
}
