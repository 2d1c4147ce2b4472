//! What each name in a file stands for.

use dcgen_prolog::common::limits::Cancel;
use dcgen_prolog::predicates::{Argument, Feature, describe};
use dcgen_syntax::{FileId, Pragma, PragmaKind, Program, Shape, Span, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    Category,
    Predicate,
    /// A functor or an atom in a form or a feature.
    Functor,
    Word,
    /// Of the clause or pragma at this offset.
    Variable(FileId, u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Name<'a> {
    pub role: Role,
    pub text: &'a str,
    pub arity: usize,
}

#[derive(Clone, Copy, Debug)]
pub struct Occurrence<'a> {
    pub name: Name<'a>,
    /// Of the name alone, in its file.
    pub span: Span,
    /// Whether it is a head, or a part of one.
    pub is_in_head: bool,
}

/// The names in the clauses and pragmas that a span of a file touches, in order. A clause is
/// looked at only when its names are asked for.
pub fn in_span(
    program: &Program,
    file: FileId,
    span: Span,
) -> impl Iterator<Item = Occurrence<'_>> {
    let (document, mut at) = (program.document(file), span.start);
    let clauses = std::iter::from_fn(move || {
        let (offset, clause, end) = document
            .clause_at(at)
            .filter(|&(start, _, end)| start <= span.end && (at < end || at == span.start))?;
        at = end + u32::from(at == end);
        Some((offset, clause, end))
    });
    clauses.flat_map(move |(offset, clause, end)| {
        let mut walk = Walk { file, offset, is_in_head: false, found: Vec::new() };
        clause.written().into_iter().for_each(|term| walk.clause(term));
        if clause.has_pragmas() {
            for (_, at, pragma) in
                program.pragmas().filter(|&(own, at, _)| own == file && (offset..end).contains(&at))
            {
                walk.pragma(at, pragma);
            }
        }
        walk.found.sort_by_key(|occurrence| occurrence.span);
        walk.found
    })
}

/// The name at a cursor, which may stand just after it.
pub fn at(program: &Program, file: FileId, offset: u32) -> Option<Occurrence<'_>> {
    in_span(program, file, Span::at(offset)).filter(|it| it.span.touches(offset)).last()
}

/// All occurrences of a name in one file.
pub fn all<'a>(
    program: &'a Program,
    file: FileId,
    name: Name<'_>,
    cancel: &Cancel,
) -> Vec<Occurrence<'a>> {
    // A name with an escape in it may be written in any way, so then every clause is looked at.
    let is_literal = !name.text.is_empty()
        && !name.text.contains(|it: char| it == '\'' || it == '\\' || it.is_control());
    let document = program.document(file);
    let starts: Box<dyn Iterator<Item = u32>> = match name.role {
        Role::Variable(own, offset) => Box::new((own == file).then_some(offset).into_iter()),
        _ if is_literal => {
            let matches = program.text(file).match_indices(name.text);
            Box::new(matches.filter_map(|(at, _)| Some(document.clause_at(at as u32)?.0)))
        }
        _ => Box::new(document.clauses().map(|(offset, _)| offset)),
    };
    let mut previous = None;
    starts
        .take_while(|_| !cancel.is_cancelled())
        .filter(|&start| previous.replace(start) != Some(start))
        .flat_map(|start| in_span(program, file, Span::at(start)))
        .filter(|occurrence| occurrence.name == name)
        .collect()
}

/// The names of the functors in an `%@unordered` line.
pub fn unordered(list: Term<'_>) -> impl Iterator<Item = Term<'_>> {
    list.subterms().filter(|term| term.functor() == Some(("/", 2))).map(|term| term.arg(0))
}

struct Walk<'a> {
    file: FileId,
    offset: u32,
    is_in_head: bool,
    found: Vec<Occurrence<'a>>,
}

impl<'a> Walk<'a> {
    fn clause(&mut self, term: Term<'a>) {
        let (head, body, role) = match term.functor() {
            Some(("-->", 2)) => (term.arg(0), Some(term.arg(1)), Role::Category),
            Some((":-" | "=>", 2)) => (term.arg(0), Some(term.arg(1)), Role::Predicate),
            Some((":-" | "?-", 1)) => return self.directive(term.arg(0)),
            _ => (term, None, Role::Predicate),
        };
        self.is_in_head = true;
        self.calls(head, role);
        self.is_in_head = false;
        body.into_iter().for_each(|body| self.calls(body, role));
    }

    /// The `name//1` and `name/1` of exports and declarations.
    fn directive(&mut self, goal: Term<'a>) {
        for term in goal.subterms() {
            if let Some((slashes @ ("//" | "/"), 2)) = term.functor()
                && let (Shape::Atom(_), Shape::Int(arity @ 0..)) =
                    (term.arg(0).shape(), term.arg(1).shape())
            {
                self.add(
                    term.arg(0),
                    if slashes == "//" { Role::Category } else { Role::Predicate },
                    arity as usize,
                );
            }
        }
    }

    fn pragma(&mut self, offset: u32, pragma: &'a Pragma) {
        self.offset = offset;
        match &pragma.kind {
            PragmaKind::Start(goal) => self.calls(goal.root(), Role::Category),
            PragmaKind::Example(example) | PragmaKind::Reject(example) => {
                example.form.iter().for_each(|form| self.data(form.root(), Role::Functor))
            }
            PragmaKind::Unordered(list) => {
                unordered(list.root()).for_each(|it| self.add(it, Role::Functor, 2))
            }
            PragmaKind::Inverse(clause) => {
                clause.root().args().for_each(|goal| self.calls(goal, Role::Predicate))
            }
            PragmaKind::Flow(flow) => {
                for daughter in flow.sources.iter().chain(&flow.target) {
                    let is_it = |it: &&Occurrence<'_>| {
                        it.name.role == Role::Category
                            && !it.is_in_head
                            && it.name.text == daughter.name
                    };
                    let length = if daughter.occurrence.is_some() {
                        daughter.name.len() as u32
                    } else {
                        daughter.span.end - daughter.span.start
                    };
                    let span = Span::new(0, length).shifted(offset + daughter.span.start);
                    self.found.extend(
                        self.found.iter().find(is_it).map(|&called| Occurrence { span, ..called }),
                    );
                }
            }
            _ => {}
        }
    }

    fn calls(&mut self, body: Term<'a>, role: Role) {
        let mut pending = vec![(body, role)];
        while let Some((term, role)) = pending.pop() {
            let (name, arity) = match (term.functor(), role) {
                (Some(("{}", 1)), Role::Category) => {
                    pending.push((term.arg(0), Role::Predicate));
                    continue;
                }
                (Some(("[|]", 2)) | None, _) => {
                    self.data(term, Role::Word);
                    continue;
                }
                (Some(functor), _) => functor,
            };
            // In a grammar rule, `phrase//1` has its two lists to come.
            let is_phrase = (name, arity) == ("phrase", 1);
            let description = describe(name, if is_phrase { 3 } else { arity });
            let has_goals = (0..arity).any(|index| description.calls(arity, index).is_some());
            let is_qualified = description.is_control() && description.has(Feature::Wrapper);
            if !has_goals || is_qualified || description.has(Feature::CommonWord) {
                self.closure(term, role, 0);
                continue;
            }
            for (index, arg) in term.args().enumerate() {
                match (description.argument(index), description.calls(arity, index)) {
                    (Argument::Body, _) => self.closure(arg, Role::Category, 0),
                    (Argument::Part | Argument::Goal(0), _) => pending.push((arg, role)),
                    (_, Some(extra)) => self.closure(arg, role, extra),
                    (_, None) => self.data(arg, Role::Functor),
                }
            }
        }
    }

    /// A term that is called with so many further arguments.
    fn closure(&mut self, called: Term<'a>, role: Role, extra: usize) {
        match called.functor() {
            Some((_, arity)) => self.add(called, role, arity + extra),
            None => self.data(called, Role::Functor),
        }
        called.args().for_each(|arg| self.data(arg, Role::Functor));
    }

    fn data(&mut self, whole: Term<'a>, role: Role) {
        whole.subterms().for_each(|term| self.add(term, role, term.args().len()));
    }

    fn add(&mut self, term: Term<'a>, role: Role, arity: usize) {
        let name = match term.shape() {
            Shape::Var { name, .. } if name != "_" => {
                Name { role: Role::Variable(self.file, self.offset), text: name, arity: 0 }
            }
            Shape::Atom(text) | Shape::Compound(text, _) if !matches!(text, "[|]" | "{}" | ",") => {
                Name { role, text, arity }
            }
            _ => return,
        };
        self.found.push(Occurrence {
            name,
            span: term.name_span().shifted(self.offset),
            is_in_head: self.is_in_head,
        });
    }
}
