//! Chooses the uses of a name that are to change, or finds why none may.

use std::sync::Arc;

use dcgen_compiler::interface::Location;
use dcgen_syntax::{PragmaKind, Span};

use super::flow::{Fate, Site};
use super::uses::{self, Use};
use super::{NewName, built_in, in_use, modes};
use crate::index::Member;
use crate::project::Context;
use dcgen_compiler::interface::names::{self, Name, Occurrence, Role};

/// The numbers of the two names in a [`Use`].
const OLD: usize = 0;
const NEW: usize = 1;

pub struct Plan<'a> {
    pub context: &'a Context,
    pub members: &'a [Arc<Member>],
    pub occurrence: &'a Occurrence<'a>,
    pub new: Option<&'a NewName>,
}

impl Plan<'_> {
    /// What is to change in these grammars, file by file and in order.
    pub fn sites(&self) -> Result<Vec<Site>, String> {
        let Occurrence { name, span, .. } = *self.occurrence;
        let names: Vec<&str> =
            [name.text].into_iter().chain(self.new.map(|it| &*it.text)).collect();
        let uses = uses::find(self.members, &names, &self.context.cancel);
        let cursor = Site { member: 0, location: self.context.place(span) };
        let own = uses.all.iter().find(|it| it.site == cursor);
        let mut sites = match (own, name.role) {
            (Some(own), _) => match own.callees[..] {
                [] => self.functor(&uses.all, own, &names)?,
                [arity, ..] => self.predicate(&uses.all, arity, &names)?,
            },
            (None, Role::Category) => self.predicate(&uses.all, name.arity + 2, &names)?,
            (None, Role::Predicate) => self.predicate(&uses.all, name.arity, &names)?,
            (None, _) => {
                return Err(format!("dcgen cannot tell what `{}` stands for here", name.text));
            }
        };
        if let Some(site) = uses.blind_call {
            let place = self.describe(site);
            return Err(format!(
                "{place} makes its goals as it runs, and dcgen cannot tell what they need"
            ));
        }
        names.iter().try_for_each(|name| self.check_all_is_read(name))?;
        self.check_operators(&uses.all, &sites)?;
        let key =
            |site: &Site| (self.program(*site).identity(site.location.file), site.location.span);
        sites.sort_by_key(key);
        sites.dedup_by_key(|site| key(site));
        Ok(sites)
    }

    pub fn program(&self, site: Site) -> &dcgen_syntax::Program {
        &self.members[site.member].sources.program
    }

    /// "line 3 of words.dcg".
    fn describe(&self, site: Site) -> String {
        let line = self.members[site.member].sources.range(site.location).start.line + 1;
        let path = self.program(site).path(site.location.file);
        format!("line {line} of {}", path.file_name().unwrap_or_default().display())
    }

    fn predicate(&self, uses: &[Use], arity: usize, names: &[&str]) -> Result<Vec<Site>, String> {
        let old = names[OLD];
        let may_call = |it: &&Use| {
            let has_escaped =
                it.fates.iter().any(|it| matches!(it.0, Fate::Escaped | Fate::Mentioned));
            it.callees.contains(&arity) || has_escaped && it.arity <= arity
        };
        let (calls, rivals): (Vec<&Use>, Vec<&Use>) =
            uses.iter().filter(may_call).partition(|it| it.name == OLD);
        let is_doubtful =
            |it: &&&Use| it.is_passed || it.callees.len() != 1 || !it.fates.is_empty();
        let Some(head) = calls.iter().find(|it| it.is_head) else {
            return Err(format!("`{old}` is not defined in this grammar"));
        };
        if let Some(argument) = calls.iter().find(is_doubtful) {
            let place = self.describe(argument.site);
            return Err(format!(
                "`{old}` is also an argument, on {place}, and dcgen cannot tell all that calls it"
            ));
        } else if !rivals.is_empty() {
            return Err(in_use(names[NEW]));
        }
        let is_phrase = head.arity != arity;
        let is_taken = |&(index, name): &(usize, &&str)| {
            let is_control = [head.arity, arity].iter().any(|&it| modes::is_control((name, it)));
            let is_built_in = is_control || !is_phrase && modes::of((name, arity)).is_some();
            index == NEW && is_built_in || !built_in::can_define(name, head.arity, is_phrase)
        };
        if let Some((_, name)) = names.iter().enumerate().find(is_taken) {
            return Err(format!("`{name}` is built into Prolog"));
        }
        // Declarations and `%@flow` lines name it too.
        let mut sites: Vec<Site> = calls.iter().map(|it| it.site).collect();
        let roles = [(Role::Predicate, Some(arity)), (Role::Category, arity.checked_sub(2))];
        for name in roles
            .into_iter()
            .filter_map(|(role, arity)| Some(Name { role, text: old, arity: arity? }))
        {
            for (member, Member { sources, .. }) in self.members.iter().map(|it| &**it).enumerate()
            {
                for file in sources.program.files() {
                    let found = names::all(&sources.program, file, name, &self.context.cancel);
                    let site = |it: &Occurrence<'_>| Site {
                        member,
                        location: Location { file, span: it.span },
                    };
                    sites.extend(found.iter().map(site));
                }
            }
        }
        Ok(sites)
    }

    /// A use that has to keep its name stays as it is, if it is no part of a form: it never meets
    /// those that change.
    fn functor(&self, uses: &[Use], own: &Use, names: &[&str]) -> Result<Vec<Site>, String> {
        let (old, mut sites) = (names[OLD], Vec::new());
        let is_evaluable = names.iter().any(|name| modes::may_be_evaluable((name, own.arity)));
        for it in uses.iter().filter(|it| it.arity == own.arity) {
            let is_form = it.fates.iter().any(|it| it.0 == Fate::Form);
            let fate = it.fates.iter().find_map(|&(fate, site)| match fate {
                Fate::Word => Some(("may become a word of the sentences by", site)),
                Fate::Spelled => Some(("has a spelling that matters on", site)),
                Fate::Evaluated if is_evaluable => Some(("may be evaluated on", site)),
                Fate::Escaped => Some(("goes to a goal that dcgen cannot follow, on", site)),
                _ => None,
            });
            match fate.or((!it.callees.is_empty()).then_some(("is also called, on", it.site))) {
                Some(_) if !is_form && it.site != own.site => {}
                _ if it.name == NEW => return Err(in_use(names[NEW])),
                Some((what, site)) => {
                    let place = self.describe(site);
                    return Err(format!(
                        "`{old}` {what} {place}, so a new name could change the sentences"
                    ));
                }
                None => sites.push(it.site),
            }
        }
        Ok(sites)
    }

    /// A name in text that was not understood would be left behind.
    fn check_all_is_read(&self, name: &str) -> Result<(), String> {
        if self.context.project.settings.start.as_deref().is_some_and(|goal| mentions(goal, name)) {
            return Err(format!(
                "the setting dcgen.start has `{name}`, and cannot be changed from here"
            ));
        }
        for (member, Member { grammar, .. }) in self.members.iter().map(|it| &**it).enumerate() {
            let program = grammar.program();
            if let Some(problem) = program.load_problems().iter().find(|it| it.error.is_some()) {
                let place = self.describe(Site {
                    member,
                    location: Location { file: problem.file, span: problem.span },
                });
                return Err(format!(
                    "{place} cannot load `{}`, which may have `{name}` too",
                    problem.name
                ));
            }
            let clauses = program.notable_clauses().filter_map(|(file, offset, clause)| {
                let (error, (.., end)) =
                    (clause.loss()?, program.document(file).clause_at(offset)?);
                Some((file, Span::new(offset, end), error.span.shifted(offset)))
            });
            let pragmas = program.pragmas().filter(|(.., pragma)| {
                matches!(pragma.kind, PragmaKind::Malformed(_) | PragmaKind::Unknown { .. })
            });
            let pragmas =
                pragmas.map(|(file, at, it)| (file, it.span.shifted(at), it.span.shifted(at)));
            for (file, whole, span) in clauses.chain(pragmas) {
                if mentions(grammar.source(Location { file, span: whole }), name) {
                    let place = self.describe(Site { member, location: Location { file, span } });
                    return Err(format!(
                        "`{name}` is also in text that dcgen cannot read: mend {place} first"
                    ));
                }
            }
        }
        Ok(())
    }

    fn check_operators(&self, uses: &[Use], sites: &[Site]) -> Result<(), String> {
        let is_infix = |it: &&Use| {
            let Location { file, span } = it.site.location;
            let after =
                self.program(it.site).text(file)[span.end as usize..].trim_start_matches(' ');
            let is_indicator =
                after.strip_prefix('/').is_some_and(|it| it.trim_start().starts_with('2'));
            it.arity > 0
                && !is_indicator
                && !self.program(it.site).text(file)[span.end as usize..].starts_with('(')
        };
        let infixes: rustc_hash::FxHashSet<Site> =
            uses.iter().filter(is_infix).map(|it| it.site).collect();
        if sites.iter().any(|site| infixes.contains(site)) {
            let old = self.occurrence.name.text;
            return Err(format!("`{old}` is an operator, and the new name would not be one"));
        }
        let is_operator = |new: &&NewName| {
            self.members.iter().any(|it| it.sources.program.dialect().is_operator(&new.text))
        };
        match self.new.filter(is_operator) {
            Some(new) => {
                Err(format!("`{}` is an operator, and would change how terms are read", new.text))
            }
            None => Ok(()),
        }
    }
}

/// Whether a text has a name as a whole word.
pub fn mentions(text: &str, name: &str) -> bool {
    let is_letter = |it: char| it.is_alphanumeric() || it == '_';
    text.match_indices(name).any(|(at, _)| {
        !text[..at].ends_with(is_letter) && !text[at + name.len()..].starts_with(is_letter)
    })
}
