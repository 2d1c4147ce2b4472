//! From clauses as they were read to flat rules.

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use dcgen_syntax::{Clause, Dialect, DoubleQuotes, Shape, Span, Term, Tree, write_term};
use rustc_hash::FxBuildHasher;
use smallvec::{SmallVec, smallvec};

use super::rule::{IGNORED, Item, ItemKind, LEFT_OUT, Predicate, Rule, Spelling};
use crate::term::{Heap, Kind, Packed, Symbol, Symbols, TermSink, Terms, Value};

/// A body with more alternatives than this keeps the further ones in categories of their own,
/// so that a row of `;` groups does not multiply out.
const MAX_ALTERNATIVES: usize = 64;

type Sequence = SmallVec<[(Item, Value); 4]>;
type Alternatives = SmallVec<[Sequence; 1]>;

/// Adds the rules of one clause. A directive or a broken clause has none.
pub(super) fn lower(
    clause: &Arc<Clause>,
    characters: bool,
    sink: &mut TermSink<'_>,
    add: &mut impl FnMut(Rule),
) {
    let Some(term) = clause.term() else { return };
    sink.restart(clause.double_quotes());
    let mut lowering =
        Lowering { sink, clause, characters, spelling: Spelling::Either, groups: Vec::new() };
    let (head, is_phrase, bodies) = match term.functor() {
        Some(("-->", 2)) => {
            let (head, pushback) = match term.arg(0) {
                both if both.functor() == Some((",", 2)) => (both.arg(0), Some(both.arg(1))),
                head => (head, None),
            };
            let mut bodies: Alternatives = smallvec![Sequence::new()];
            if let Some(pushback) = pushback {
                bodies[0].push(lowering.marker(LEFT_OUT, "pushback", pushback.span()));
            }
            lowering.append_body(term.arg(1), &mut bodies);
            (head, true, bodies)
        }
        Some((":-" | "=>", 2)) => (term.arg(0), false, smallvec![lowering.goals(term.arg(1))]),
        Some((":-" | "?-", 1)) | None => return,
        Some(_) => (term, false, smallvec![Sequence::new()]),
    };
    let head = unqualified(head);
    if head.functor().is_none() {
        return;
    }
    let head_value = lowering.sink.read(head);
    lowering.sink.have_variables(clause.tree().map_or(0, Tree::variable_count));
    for body in &bodies {
        add(lowering.rule(head_value, head.span(), is_phrase, body));
    }
    for (head, span, body) in std::mem::take(&mut lowering.groups) {
        add(lowering.rule(head, span, true, &body));
    }
}

/// Modules share one name space: `lists:member(X, L)` is `member(X, L)`.
fn unqualified(mut term: Term<'_>) -> Term<'_> {
    while term.functor() == Some((":", 2)) && matches!(term.arg(0).shape(), Shape::Atom(_)) {
        term = term.arg(1);
    }
    term
}

struct Lowering<'a, 'b> {
    sink: &'a mut TermSink<'b>,
    clause: &'a Arc<Clause>,
    characters: bool,
    spelling: Spelling,
    /// The rules of the categories that stand for `;` groups.
    groups: Vec<(Value, Span, Sequence)>,
}

impl Lowering<'_, '_> {
    fn rule(&mut self, head: Value, head_span: Span, is_phrase: bool, body: &Sequence) -> Rule {
        let mut roots: SmallVec<[Value; 16]> = smallvec![head];
        roots.extend(body.iter().map(|&(_, term)| term));
        roots.extend_from_slice(&self.sink.variables);
        let terms = self.sink.heap.pack(&roots);
        let is_lexical =
            body.iter().all(|(item, term)| item.kind == ItemKind::Word && term.is_constant());
        let predicate = Predicate { symbol: head.symbol().unwrap_or(Symbol::NIL), is_phrase };
        Rule {
            predicate,
            silhouette: silhouette(predicate, self.spelling, &terms),
            phrase: is_lexical.then(|| phrase(body, self.characters, self.sink.symbols)),
            terms,
            body: body.iter().map(|&(item, _)| item).collect(),
            clause: Arc::clone(self.clause),
            head_span,
            variable_count: self.sink.variables.len() as u32,
            spelling: self.spelling,
        }
    }

    fn item(&mut self, kind: ItemKind, term: Term<'_>) -> (Item, Value) {
        (Item { kind, span: term.span() }, self.sink.read(term))
    }

    fn goal(&mut self, functor: Symbol, args: &[Value], span: Span) -> (Item, Value) {
        (Item { kind: ItemKind::Goal, span }, self.sink.heap.compound(functor, args))
    }

    fn marker(&mut self, functor: &str, what: &str, span: Span) -> (Item, Value) {
        let functor = self.sink.symbols.intern(Kind::Name, functor, 1);
        let what = Value::constant(self.sink.symbols.atom(what));
        self.goal(functor, &[what], span)
    }

    fn goals(&mut self, body: Term<'_>) -> Sequence {
        let (mut goals, mut pending) = (Sequence::new(), vec![body]);
        while let Some(goal) = pending.pop().map(unqualified) {
            match goal.functor() {
                Some((",", 2)) => pending.extend([goal.arg(1), goal.arg(0)]),
                Some(("true", 0)) => {}
                _ => goals.push(self.item(ItemKind::Goal, goal)),
            }
        }
        goals
    }

    /// Continues each of the alternatives so far with each alternative of a rule body.
    fn append_body(&mut self, body: Term<'_>, so_far: &mut Alternatives) {
        let mut pending: SmallVec<[Term<'_>; 4]> = smallvec![body];
        while let Some(part) = pending.pop().map(unqualified) {
            let items = match part.functor() {
                Some((",", 2)) => {
                    pending.extend([part.arg(1), part.arg(0)]);
                    continue;
                }
                Some((";" | "|" | "->" | "*->", 2)) => {
                    stacker::maybe_grow(64 << 10, 1 << 20, || self.append_choice(part, so_far));
                    continue;
                }
                Some(("{}", 1)) => self.goals(part.arg(0)),
                Some(("{}", 0)) => continue,
                Some(("!", 0)) => smallvec![self.item(ItemKind::Goal, part)],
                Some(("\\+", 1)) => smallvec![self.negation(part.arg(0), part.span())],
                Some(("[|]", 2)) => self.words(part),
                _ => match part.shape() {
                    Shape::Nil => continue,
                    Shape::Str(text) if self.clause.double_quotes() != DoubleQuotes::Atom => {
                        self.literal(text, part.span())
                    }
                    _ => smallvec![self.item(ItemKind::Phrase, part)],
                },
            };
            so_far.iter_mut().for_each(|sequence| sequence.extend_from_slice(&items));
        }
    }

    fn append_choice(&mut self, choice: Term<'_>, so_far: &mut Alternatives) {
        let mut branches = self.branches(choice);
        if so_far.len() > 1 && so_far.len() * branches.len() > MAX_ALTERNATIVES {
            branches = smallvec![smallvec![self.group(choice, branches)]];
        }
        let continued = |start: &Sequence, branch: &Sequence| [&start[..], branch].concat().into();
        *so_far = so_far
            .iter()
            .flat_map(|start| branches.iter().map(|branch| continued(start, branch)))
            .collect();
    }

    /// In `If -> Then ; Else`, the negation of `If` guards all later branches.
    fn branches(&mut self, choice: Term<'_>) -> Alternatives {
        let (mut branches, mut guards) = (Alternatives::new(), Sequence::new());
        let mut rest = Some(choice);
        while let Some(choice) = rest.take() {
            let mut branch = choice;
            if let Some((";" | "|", 2)) = choice.functor() {
                (branch, rest) = (choice.arg(0), Some(choice.arg(1)));
            }
            let mut sequences: Alternatives = smallvec![guards.clone()];
            if let Some((arrow @ ("->" | "*->"), 2)) = branch.functor() {
                let condition = branch.arg(0);
                if arrow == "->" && condition.functor() == Some(("{}", 1)) {
                    let args = [self.sink.read(condition.arg(0)), Value::constant(Symbol::TRUE)];
                    sequences[0].push(self.goal(Symbol::IF, &args, condition.span()));
                } else {
                    self.append_body(condition, &mut sequences);
                }
                guards.push(self.negation(condition, condition.span()));
                branch = branch.arg(1);
            }
            self.append_body(branch, &mut sequences);
            branches.extend(sequences);
        }
        branches
    }

    fn negation(&mut self, negated: Term<'_>, span: Span) -> (Item, Value) {
        if negated.functor() != Some(("{}", 1)) {
            return self.marker(IGNORED, "a test of the words that follow", span);
        }
        let goal = self.sink.read(negated.arg(0));
        self.goal(Symbol::NOT, &[goal], span)
    }

    /// A category whose rules are the branches of a `;` group.
    fn group(&mut self, choice: Term<'_>, branches: Alternatives) -> (Item, Value) {
        let (span, whole) = (choice.span(), self.sink.read(choice));
        let mut variables: Vec<Value> = Vec::new();
        for variable in self.sink.heap.variables(whole) {
            if !variables.contains(&variable) {
                variables.push(variable);
            }
        }
        let clause = self.clause.term().map(|term| write_term(term, &Dialect::default()));
        let name = format!("choice_{:x}", FxBuildHasher.hash_one((clause, span)));
        let symbol = self.sink.symbols.intern(Kind::Name, &name, variables.len() as u16);
        let head = self.sink.heap.compound(symbol, &variables);
        self.groups.extend(branches.into_iter().map(|branch| (head, span, branch)));
        (Item { kind: ItemKind::Phrase, span }, head)
    }

    fn words(&mut self, mut list: Term<'_>) -> Sequence {
        let mut words = Sequence::new();
        while list.functor() == Some(("[|]", 2)) {
            self.spelling = self.spelling.max(spelling_of(list.arg(0), self.clause));
            words.push(self.item(ItemKind::Word, list.arg(0)));
            list = list.arg(1);
        }
        if !matches!(list.shape(), Shape::Nil) {
            words.push(self.item(ItemKind::Phrase, list));
        }
        words
    }

    /// Among words, a string literal is one word. Among characters, it is its characters.
    fn literal(&mut self, text: &str, span: Span) -> Sequence {
        let spaced = text.chars().any(char::is_whitespace);
        let spelling = if spaced { Spelling::SpacedCharacters } else { Spelling::Characters };
        self.spelling = self.spelling.max(spelling);
        let word = |symbol| (Item { kind: ItemKind::Word, span }, Value::constant(symbol));
        let symbols = &mut *self.sink.symbols;
        if !self.characters && !text.is_empty() {
            return smallvec![word(symbols.atom(text))];
        }
        let as_atoms = self.clause.double_quotes() == DoubleQuotes::Chars;
        text.chars().map(|character| word(symbols.character(character, as_atoms))).collect()
    }
}

fn spelling_of(word: Term<'_>, clause: &Clause) -> Spelling {
    match word.shape() {
        Shape::Atom(text) | Shape::Str(text) if text.chars().nth(1).is_some() => Spelling::Words,
        Shape::Int(_) if clause.has_character_codes() => Spelling::Characters,
        _ => Spelling::Either,
    }
}

fn phrase(words: &Sequence, characters: bool, symbols: &mut Symbols) -> Symbol {
    let mut symbols_of_words = words.iter().filter_map(|(_, word)| word.symbol());
    if words.len() == 1 && !characters {
        return symbols_of_words.next().unwrap_or(Symbol::EMPTY);
    }
    let text = symbols.sentence(symbols_of_words, characters);
    symbols.atom(&text)
}

fn silhouette(predicate: Predicate, spelling: Spelling, terms: &Packed) -> u64 {
    let mut hasher = rustc_hash::FxHasher::default();
    (predicate, spelling).hash(&mut hasher);
    for &cell in terms.cells() {
        let is_innermost = !cell.is_var() && terms.args(cell).all(|arg| arg.arity() == 0);
        if is_innermost { cell.arity().hash(&mut hasher) } else { cell.hash(&mut hasher) }
    }
    hasher.finish()
}

/// A sink for [`lower`].
pub(super) fn with_sink<T>(symbols: &mut Symbols, work: impl FnOnce(&mut TermSink<'_>) -> T) -> T {
    work(&mut TermSink::new(&mut Heap::default(), symbols))
}
