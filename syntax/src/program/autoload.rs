//! The library predicates that a grammar calls without loading them, as SWI-Prolog allows.
//!
//! A folder of libraries lists its predicates in `INDEX.pl`, with lines such as
//! `index((base64), 2, base64, base64).`

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Document, Shape, Term};

/// A name that is called with so many arguments. A closure gets an unknown number more.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Call<'a> {
    name: &'a str,
    arity: usize,
    is_closure: bool,
    is_in_library: bool,
}

impl Call<'_> {
    fn reaches(self, arity: usize) -> bool {
        arity == self.arity || self.is_closure && arity > self.arity
    }
}

struct Definition {
    arity: usize,
    is_in_library: bool,
}

/// A line of an index.
pub(super) struct Entry<'a> {
    pub name: &'a str,
    pub arity: usize,
    pub library: &'a str,
}

pub(super) fn entries(index: &str) -> impl Iterator<Item = Entry<'_>> {
    index.lines().filter_map(|line| {
        let fields = line.strip_prefix("index((")?.strip_suffix(").")?;
        let (name, rest) = fields.rsplit_once("), ")?;
        let (arity, rest) = rest.split_once(", ")?;
        let (name, library) =
            (name.trim_matches('\''), rest.split_once(", ")?.1.trim_matches('\''));
        Some(Entry { name, arity: arity.parse().ok()?, library })
    })
}

/// The clauses of a program, by the names that they define and call.
pub(super) struct CallGraph<'a> {
    defined: FxHashMap<&'a str, Vec<Definition>>,
    /// The calls in the rules for each name.
    calls: FxHashMap<&'a str, FxHashSet<Call<'a>>>,
    /// The names of the program's own categories, and of its other rules.
    categories: FxHashSet<&'a str>,
    predicates: FxHashSet<&'a str>,
}

impl<'a> CallGraph<'a> {
    /// Each document comes with whether it is a library's.
    pub fn new(documents: impl Iterator<Item = (&'a Document, bool)> + Clone) -> CallGraph<'a> {
        let mut graph = CallGraph {
            defined: FxHashMap::default(),
            calls: FxHashMap::default(),
            categories: FxHashSet::default(),
            predicates: FxHashSet::default(),
        };
        let firsts = |document: &'a Document| {
            let clauses = document.first_clauses_in(crate::Span::new(0, u32::MAX));
            clauses.filter_map(|(_, clause)| clause.term())
        };
        for (document, is_library) in documents.clone() {
            for (name, arity, lists) in firsts(document).filter_map(head) {
                graph
                    .defined
                    .entry(name)
                    .or_default()
                    .push(Definition { arity: arity + lists, is_in_library: is_library });
                if !is_library {
                    if lists > 0 { &mut graph.categories } else { &mut graph.predicates }
                        .insert(name);
                }
            }
        }
        for (document, is_library) in documents {
            let rules = document.clauses().filter(|(_, clause)| clause.has_calls());
            rules
                .filter_map(|(_, clause)| clause.term())
                .for_each(|rule| graph.add_calls(rule, is_library));
        }
        graph
    }

    fn add_calls(&mut self, rule: Term<'a>, is_in_library: bool) {
        let Some((owner, _, lists)) = head(rule) else { return };
        let mut pending = vec![(rule.arg(1), lists, false)];
        while let Some((goal, lists, is_closure)) = pending.pop() {
            let Some((name, arity)) = goal.functor() else { continue };
            match (name, arity) {
                ("[|]", 2) => {}
                ("{}", 1) => pending.push((goal.arg(0), 0, false)),
                ("," | ";" | "|" | "->" | "*->" | ":", 2) | ("\\+", 1) => {
                    pending.extend(goal.args().map(|part| (part, lists, is_closure)))
                }
                _ => {
                    let call = Call { name, arity: arity + lists, is_closure, is_in_library };
                    self.calls.entry(owner).or_default().insert(call);
                    // Any argument of a built-in may be a goal, as that of `findall/3` is.
                    if !self.is_defined(call) {
                        pending.extend(goal.args().map(|argument| (argument, 0, true)));
                    }
                }
            }
        }
    }

    /// A library does not see what the user defines.
    fn is_defined(&self, call: Call<'_>) -> bool {
        let mut definitions = self.defined.get(call.name).into_iter().flatten();
        definitions.any(|it| call.reaches(it.arity) && (it.is_in_library || !call.is_in_library))
    }

    /// The calls that the grammar leads to and no file defines. Without grammar rules, any clause
    /// may be one on difference lists.
    pub fn undefined(&self) -> Undefined<'a> {
        let roots = if self.categories.is_empty() { &self.predicates } else { &self.categories };
        let mut seen = roots.clone();
        let mut pending = Vec::from_iter(roots.iter().copied());
        let mut undefined = Undefined::default();
        while let Some(name) = pending.pop() {
            for &call in self.calls.get(name).into_iter().flatten() {
                if !self.is_defined(call) {
                    undefined.0.entry(call.name).or_default().push(call);
                } else if seen.insert(call.name) {
                    pending.push(call.name);
                }
            }
        }
        undefined
    }
}

#[derive(Default)]
pub(super) struct Undefined<'a>(FxHashMap<&'a str, Vec<Call<'a>>>);

impl Undefined<'_> {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn has(&self, entry: &Entry<'_>) -> bool {
        self.0.get(entry.name).into_iter().flatten().any(|call| call.reaches(entry.arity))
    }
}

/// The name and arity of a clause's head, and the number of lists that it gets.
fn head(mut term: Term<'_>) -> Option<(&str, usize, usize)> {
    let lists = if term.functor() == Some(("-->", 2)) { 2 } else { 0 };
    loop {
        term = match term.shape() {
            Shape::Compound("-->" | ":-" | "=>" | ",", 2) => term.arg(0),
            Shape::Compound(":", 2) => term.arg(1),
            _ => return term.functor().map(|(name, arity)| (name, arity, lists)),
        };
    }
}
