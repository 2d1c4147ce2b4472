//! Where a name is written, and what can become of it from there.
//!
//! ```text
//! n(X) --> [W], { noun(W, X) }.
//! noun(cat, cat).
//! ```
//!
//! The first `cat` can become a word. The second can only become a part of a form, and never meets
//! the first, so it can have any other name with no change to the sentences.

use std::sync::Arc;

use dcgen_compiler::interface::Cancel;
use dcgen_compiler::interface::Location;
use dcgen_syntax::{DoubleQuotes, FileId, PragmaKind, Shape, Span, Term, Tree, read_term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::classes::Place;
use super::flow::{Caller, Fate, Flow, Origin, Site};
use crate::index::Member;

pub struct Use {
    pub site: Site,
    /// Which of the names it is.
    pub name: usize,
    pub arity: usize,
    /// The arities of the predicates that it is called as. A category has two more.
    pub callees: Vec<usize>,
    pub is_head: bool,
    /// Whether it is handed on as an argument.
    pub is_passed: bool,
    /// Each with the clause that brings it about.
    pub fates: Vec<(Fate, Site)>,
}

pub struct Uses {
    pub all: Vec<Use>,
    /// A clause that calls a goal which is put together from text, and so may call anything.
    pub blind_call: Option<Site>,
}

/// The uses of some names in some grammars. A file that they share counts once.
pub fn find(members: &[Arc<Member>], names: &[&str], cancel: &Cancel) -> Uses {
    let starts: Vec<Vec<Tree>> = members.iter().map(|member| start_goals(member)).collect();
    let mut flow = Flow::new(members.iter().any(|it| has_library_categories(it)));
    let form = flow.classes.fresh(1);
    let mut reader = Reader { flow, names, form, written: Vec::new(), heads: FxHashSet::default() };
    let mut seen = FxHashSet::default();
    for (index, member) in members.iter().enumerate() {
        let program = &member.sources.program;
        let site = |file, span| Site { member: index, location: Location { file, span } };
        let files: Vec<FileId> =
            program.files().filter(|&it| seen.insert(program.identity(it))).collect();
        for &file in &files {
            for (offset, clause) in
                program.document(file).clauses().take_while(|_| !cancel.is_cancelled())
            {
                let Some(term) = clause.term() else { continue };
                let mut scope = Scope::new(site(file, term.span().shifted(offset)), Some(offset));
                scope.double_quotes = clause.double_quotes();
                reader.clause(term, &mut scope);
            }
        }
        for (file, offset, pragma) in program.pragmas().filter(|(file, ..)| files.contains(file)) {
            let mut scope = Scope::new(site(file, pragma.span.shifted(offset)), Some(offset));
            scope.double_quotes = program.dialect().double_quotes();
            match &pragma.kind {
                PragmaKind::Start(goal) => reader.start(goal.root(), &mut scope),
                PragmaKind::Example(example) | PragmaKind::Reject(example) => {
                    example.form.iter().for_each(|it| reader.put(it.root(), form, &mut scope))
                }
                PragmaKind::Inverse(clause) => reader.clause(clause.root(), &mut scope),
                PragmaKind::Unordered(list) => {
                    for name in dcgen_compiler::interface::names::unordered(list.root()) {
                        let place = reader.flow.classes.fresh(1);
                        reader.note(name, 2, place, &scope);
                    }
                }
                _ => {}
            }
        }
        for goal in &starts[index] {
            reader.start(goal.root(), &mut Scope::new(site(FileId(0), Span::default()), None));
        }
    }
    reader.finish(cancel)
}

/// The start goals, guessed ones too, with `LF` or `LF1`, `LF2`, … for the form.
fn start_goals(Member { grammar, .. }: &Member) -> Vec<Tree> {
    let texts = grammar.start_goals().map(|start| start.text);
    texts.filter_map(|text| read_term(&text, grammar.program().dialect()).ok()).collect()
}

fn has_library_categories(Member { grammar, .. }: &Member) -> bool {
    grammar.program().libraries().iter().any(|library| library.starts_with("dcg"))
        || !grammar.program().load_problems().is_empty()
}

/// A clause or a pragma.
struct Scope {
    site: Site,
    /// What its spans count from, if it is in a file.
    offset: Option<u32>,
    double_quotes: DoubleQuotes,
    variables: FxHashMap<u32, Place>,
    /// The variables that must be numbers, and so carry no name anywhere.
    numbers: Vec<u32>,
}

impl Scope {
    fn new(site: Site, offset: Option<u32>) -> Scope {
        let (double_quotes, variables, numbers) = Default::default();
        Scope { site, offset, double_quotes, variables, numbers }
    }
}

struct Reader<'a> {
    flow: Flow<'a>,
    names: &'a [&'a str],
    form: Place,
    /// The site, name, arity and place of each use.
    written: Vec<(Site, usize, usize, Place)>,
    heads: FxHashSet<Place>,
}

impl<'a> Reader<'a> {
    fn clause(&mut self, term: Term<'a>, scope: &mut Scope) {
        let is_phrase = term.functor() == Some(("-->", 2));
        let (mut head, mut bodies) = match term.functor() {
            Some(("-->" | ":-" | "=>", 2)) => (term.arg(0), vec![term.arg(1)]),
            Some((":-" | "?-", 1)) => return self.call(term.arg(0), Caller::Loading, false, scope),
            _ => (term, Vec::new()),
        };
        scope.numbers = bodies.first().map(|&body| numbers(body)).unwrap_or_default();
        loop {
            head = match head.functor() {
                Some((":", 2)) => head.arg(1),
                // Words that are pushed back, or a guard.
                Some((",", 2)) => {
                    bodies.push(head.arg(1));
                    head.arg(0)
                }
                _ => break,
            }
        }
        let Some(functor) = head.functor() else { return };
        let place = self.flow.classes.fresh(1);
        self.put(head, place, scope);
        self.heads.extend(self.names.contains(&functor.0).then_some(place));
        let caller = self.flow.define(place, functor, is_phrase, scope.site);
        bodies.into_iter().for_each(|body| self.call(body, caller, is_phrase, scope));
    }

    fn call(&mut self, goal: Term<'a>, caller: Caller<'a>, is_phrase: bool, scope: &mut Scope) {
        let place = self.flow.classes.fresh(1);
        self.put(goal, place, scope);
        self.flow.call(place, is_phrase, Origin { caller, site: scope.site });
    }

    fn start(&mut self, goal: Term<'a>, scope: &mut Scope) {
        self.call(goal, Caller::Loading, true, scope);
        for term in goal.subterms() {
            let Shape::Var { name, index } = term.shape() else { continue };
            let part = match name.strip_prefix("LF") {
                Some("") => self.form,
                Some(_) => self.flow.classes.items(self.form),
                None => continue,
            };
            self.flow.classes.join(scope.variables[&index], part);
        }
        let origin = Origin { caller: Caller::Loading, site: scope.site };
        self.flow.doom(self.form, Fate::Form, origin);
    }

    /// Puts a term in a place.
    fn put(&mut self, term: Term<'a>, place: Place, scope: &mut Scope) {
        let mut pending = vec![(term, place)];
        while let Some((term, place)) = pending.pop() {
            match term.shape() {
                Shape::Var { index, .. } if !scope.numbers.contains(&index) => {
                    self.flow.classes.join(*scope.variables.entry(index).or_insert(place), place)
                }
                Shape::Str(text) => self.string(text, place, scope),
                _ => {}
            }
            let Some((text, arity)) = term.functor() else { continue };
            let first = self.flow.classes.hold(place, (text, arity));
            pending.extend(term.args().zip(first..));
            self.note(term, arity, place, scope);
        }
    }

    fn note(&mut self, term: Term<'a>, arity: usize, place: Place, scope: &Scope) {
        let name =
            self.names.iter().position(|&it| term.functor().is_some_and(|(text, _)| text == it));
        if let (Some(name), Some(offset)) = (name, scope.offset) {
            let location =
                Location { span: term.name_span().shifted(offset), ..scope.site.location };
            self.written.push((Site { location, ..scope.site }, name, arity, place));
        }
    }

    /// A flag can make a string an atom, or a list of them, which no edit of a name would reach.
    fn string(&mut self, text: &str, place: Place, scope: &Scope) {
        let is_letter = |name: &&str| name.chars().count() == 1 && text.contains(name);
        let place = match scope.double_quotes {
            DoubleQuotes::Atom if self.names.contains(&text) => place,
            DoubleQuotes::Chars if self.names.iter().any(is_letter) => {
                self.flow.classes.items(place)
            }
            _ => return,
        };
        self.flow.doom(place, Fate::Spelled, Origin { caller: Caller::Loading, site: scope.site });
    }

    fn finish(self, cancel: &Cancel) -> Uses {
        let mut outcome = self.flow.solve(self.names, cancel);
        let written = self.written.into_iter().take_while(|_| !cancel.is_cancelled());
        let all = written.map(|(site, name, arity, place)| Use {
            site,
            name,
            arity,
            callees: outcome.callees(place, (self.names[name], arity)),
            is_head: self.heads.contains(&place),
            is_passed: outcome.classes.is_joined(place),
            fates: outcome.fates(place),
        });
        Uses { all: all.collect(), blind_call: outcome.blind_call }
    }
}

/// The variables that a body cannot succeed without being numbers. A cut could act before the test.
fn numbers(body: Term<'_>) -> Vec<u32> {
    let (mut found, mut pending) = (Vec::new(), vec![body]);
    while let Some(goal) = pending.pop() {
        let tested = match goal.functor() {
            Some((",", 2) | ("{}", 1)) => {
                pending.extend(goal.args());
                continue;
            }
            Some(("number" | "integer" | "float", 1) | ("is", 2)) => goal.arg(0),
            Some(("between", 3)) => goal.arg(2),
            _ => continue,
        };
        if let Shape::Var { index, .. } = tested.shape() {
            found.push(index);
        }
    }
    let has_cut = || body.subterms().any(|term| term.functor() == Some(("!", 0)));
    if found.is_empty() || has_cut() { Vec::new() } else { found }
}
