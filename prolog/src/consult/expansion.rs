//! `term_expansion/2,4` and `goal_expansion/2,4`. The hooks run only on the clauses that they may match.
//!
//! ```text
//! term_expansion(noun(W), (n(W) --> [W])).   noun(dog).
//! term_expansion(noun(W), (n(W) --> [W])).   n(dog) --> [dog].
//! ```

use std::sync::Arc;

use dcgen_syntax::{Clause, FileId, Shape, Sink, Span, Term, Tree, TreeBuilder};

use super::context::{add_indicator, end_list};
use super::modules::{SYSTEM, USER};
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
                let lists = match clause.functor() {
                    Some((":-" | "=>", _)) => 0,
                    Some(("-->", _)) => 2,
                    _ => return false,
                };
                let mut parts = clause.args().last().into_iter().flat_map(Term::subterms);
                parts.any(|it| self.fits(it, 0) || self.fits(it, lists))
            }
        }
    }
}

impl Pass<'_> {
    pub fn add_hook(&mut self, source: &SourceClause, clause: Term<'_>) {
        let Some((head, is_phrase)) = clause_head(clause) else { return };
        let (name, arity) = match head.functor() {
            Some((TERM_HOOK, arity)) if !is_phrase => (TERM_HOOK, arity),
            Some((GOAL_HOOK, arity)) if !is_phrase => (GOAL_HOOK, arity),
            _ => {
                let message = "dcgen runs no expansion that is a grammar rule".to_owned();
                return self.warn_once(locate(source, head.span()), message, None);
            }
        };
        let pattern = head.arg(0).functor().map(|(name, arity)| (name.to_owned(), arity));
        let hook =
            Hook { name, arity, module: head_module(clause, &self.unit.module).into(), pattern };
        if !self.hooks.contains(&hook) {
            self.hooks.push(hook);
        }
    }

    /// The hooks that count in the current module, in the order in which they run.
    fn visible_hooks(&self) -> impl Iterator<Item = &Hook> {
        let own = Some(&*self.unit.module).filter(|&it| it != USER && it != SYSTEM);
        let modules = own.into_iter().chain([USER, SYSTEM]);
        modules.flat_map(|module| self.hooks.iter().filter(move |hook| *hook.module == *module))
    }

    /// For each module that has such hooks, the list of them as `Name/Arity`, with positions first.
    fn hook_list(&self, name: &str) -> Tree {
        let hooks = Vec::from_iter(self.visible_hooks().filter(|hook| hook.name == name));
        let by_module = Vec::from_iter(hooks.chunk_by(|one, other| one.module == other.module));
        let mut builder = TreeBuilder::new();
        for hooks in &by_module {
            let arities =
                [4, 2].into_iter().filter(|&arity| hooks.iter().any(|it| it.arity == arity));
            for arity in arities.clone() {
                add_indicator(&mut builder, self.naming.name(&hooks[0].module, name, arity), arity);
            }
            end_list(&mut builder, arities.count());
        }
        end_list(&mut builder, by_module.len());
        builder.finish()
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
        self.visible_hooks().find(|hook| hook.applies_to(term))?;
        let given = [self.context(source), self.hook_list(TERM_HOOK), self.hook_list(GOAL_HOOK)];
        let query = Query { name: "$expand", given: &given, terms: &[term], source };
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
