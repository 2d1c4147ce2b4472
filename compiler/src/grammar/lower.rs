//! From clauses as they were read to flat rules: the pure reading of a grammar.
//!
//! ```text
//! a(X) --> ( b -> c(X) ; d(X) ), !.
//! a(X) --> b, c(X).      a(X) --> d(X).
//! ```
//!
//! Every derivation of Prolog's run is one of the flat rules. The control that is lost on the way
//! stays beside each rule as its guards.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use dcgen_syntax::{Clause, Dialect, DoubleQuotes, Shape, Span, Term, Terminals, Tree, write_term};
use smallvec::{SmallVec, smallvec};

use super::nature::{ELSE, UNREAD};
use super::rule::{Guard, GuardKind, Item, ItemKind, Predicate, Rule, Spelling};
use super::terminals::{is_unspaced, spelling_of};
use dcgen_prolog::common::fingerprint::fingerprint;
use dcgen_prolog::term::{Heap, Kind, Packed, Symbol, Symbols, TermSink, Terms, Value};
use dcgen_prolog::{clause_head, unqualified};

/// A body with more alternatives than this keeps the further ones in predicates of their own,
/// so that a row of `;` groups does not multiply out, nor nested ones repeat what is around them.
const MAX_ALTERNATIVES: usize = 64;

#[derive(Clone, Copy)]
enum Part {
    Item(Item, Value),
    Guard(GuardKind, Option<Value>),
}

const COMMIT: Part = Part::Guard(GuardKind::Commit, None);

type Sequence = SmallVec<[Part; 4]>;
type Alternatives = SmallVec<[Sequence; 1]>;

/// Adds the rules of one clause. A directive or a broken clause has none.
pub(super) fn lower(
    clause: &Arc<Clause>,
    terminals: Terminals,
    sink: &mut TermSink<'_>,
    add: &mut impl FnMut(Rule),
) {
    let Some(term) = clause.term().map(unqualified) else { return };
    let Some((head, is_phrase)) = clause_head(term).filter(|it| it.0.functor().is_some()) else {
        return;
    };
    sink.restart(clause.double_quotes());
    let (spelling, has_literal, groups, depth) = Default::default();
    let mut lowering = Lowering {
        sink,
        clause,
        terminals,
        spelling,
        has_literal,
        groups,
        depth,
        clause_hash: None,
    };
    let mut bodies: Alternatives = smallvec![Sequence::new()];
    if let Some((neck @ ("-->" | ":-" | "=>"), 2)) = term.functor() {
        let extra = (term.arg(0).functor() == Some((",", 2))).then(|| term.arg(0).arg(1));
        if neck == "=>" {
            extra.into_iter().for_each(|guard| lowering.append(guard, ItemKind::Goal, &mut bodies));
            bodies.iter_mut().for_each(|body| body.push(COMMIT));
        }
        let kind = if is_phrase { ItemKind::Phrase } else { ItemKind::Goal };
        lowering.append(term.arg(1), kind, &mut bodies);
        if let Some(pushback) = extra.filter(|_| is_phrase) {
            lowering.push_back(pushback, &mut bodies);
        }
    }
    let head_value = lowering.sink.read(head);
    lowering.sink.have_variables(clause.tree().map_or(0, Tree::variable_count));
    for body in &bodies {
        add(lowering.rule(head_value, head.span(), is_phrase, body));
    }
    for (Item { kind, span }, head, body) in std::mem::take(&mut lowering.groups) {
        add(lowering.rule(head, span, kind == ItemKind::Phrase, &body));
    }
}

struct Lowering<'a, 'b> {
    sink: &'a mut TermSink<'b>,
    clause: &'a Arc<Clause>,
    terminals: Terminals,
    spelling: Spelling,
    has_literal: bool,
    /// The rules of the predicates that stand for `;` groups.
    groups: Vec<(Item, Value, Sequence)>,
    /// In how many branches the current part is.
    depth: usize,
    /// It tells this clause's groups from those of others.
    clause_hash: Option<u64>,
}

/// Whether a goal is made of equations alone, which need no rule for each branch.
fn is_equations(goal: Term<'_>) -> bool {
    let mut pending = vec![goal];
    while let Some(goal) = pending.pop() {
        match goal.functor() {
            Some(("," | ";" | "|", 2)) => pending.extend(goal.args()),
            Some(("=", 2)) => {}
            _ => return false,
        }
    }
    true
}

impl Lowering<'_, '_> {
    fn rule(&mut self, head: Value, head_span: Span, is_phrase: bool, parts: &Sequence) -> Rule {
        let (mut roots, mut body): (SmallVec<[Value; 16]>, SmallVec<_>) =
            (smallvec![head], smallvec![]);
        let (mut guards, mut guard_terms) = (Vec::new(), Vec::new());
        for &part in parts {
            match part {
                Part::Item(item, term) => {
                    body.push(item);
                    roots.push(term);
                }
                Part::Guard(kind, term) => {
                    let root = term.map(|_| guard_terms.len() as u32);
                    guards.push(Guard { kind, at: body.len() as u32, root });
                    guard_terms.extend(term);
                }
            }
        }
        let mut words = body.iter().zip(&roots[1..]);
        let is_lexical = guard_terms.is_empty()
            && words
                .all(|(item, term): (&Item, _)| item.kind == ItemKind::Word && term.is_constant());
        let phrase = is_lexical.then(|| phrase(&roots[1..], self.terminals, self.sink.symbols));
        roots.extend_from_slice(&self.sink.variables);
        guards.iter_mut().flat_map(|it| &mut it.root).for_each(|root| *root += roots.len() as u32);
        roots.extend(guard_terms);
        let terms = self.sink.heap.pack(&roots);
        let predicate = Predicate { symbol: head.symbol().unwrap_or(Symbol::NIL), is_phrase };
        Rule {
            original: None,
            predicate,
            silhouette: silhouette((predicate, self.spelling, guards.len()), &terms),
            phrase,
            terms,
            body,
            guards: guards.into(),
            clause: Arc::clone(self.clause),
            head_span,
            variable_count: self.sink.variables.len() as u32,
            spelling: self.spelling,
            has_literal: self.has_literal,
        }
    }

    fn item(&mut self, kind: ItemKind, term: Term<'_>) -> Part {
        Part::Item(Item { kind, span: term.span() }, self.sink.read(term))
    }

    fn term(&mut self, name: &str, args: &[Value]) -> Value {
        let functor = self.sink.symbols.intern(Kind::Name, name, args.len() as u16);
        self.sink.heap.compound(functor, args)
    }

    /// Continues each of the alternatives so far with each alternative of a rule body or a goal.
    fn append(&mut self, body: Term<'_>, kind: ItemKind, so_far: &mut Alternatives) {
        let mut pending: SmallVec<[_; 4]> = smallvec![(body, kind)];
        while let Some((part, kind)) = pending.pop() {
            let (part, is_goal) = (unqualified(part), kind == ItemKind::Goal);
            let parts = match part.functor() {
                Some((",", 2)) => {
                    pending.extend([(part.arg(1), kind), (part.arg(0), kind)]);
                    continue;
                }
                Some(("{}", 1)) if !is_goal => {
                    pending.push((part.arg(0), ItemKind::Goal));
                    continue;
                }
                Some(("!", 0)) if self.depth == 0 => smallvec![Part::Guard(GuardKind::Cut, None)],
                Some(("!", 0)) => smallvec![COMMIT],
                Some((";" | "|" | "->" | "*->", 2)) if !(is_goal && is_equations(part)) => {
                    self.append_choice(part, kind, so_far);
                    continue;
                }
                Some(("once" | "ignore", 1) | ("catch", 3)) if is_goal => {
                    self.append_choice(part, kind, so_far);
                    continue;
                }
                Some(("true", 0)) if is_goal => continue,
                _ if is_goal => smallvec![self.goal(part)],
                Some(("{}", 0)) => continue,
                Some(("\\+", 1)) => smallvec![self.negation("\\+", part.arg(0), kind, part.span())],
                Some(("[|]", 2)) => self.words(part),
                _ => match part.shape() {
                    Shape::Nil => continue,
                    Shape::Str(text) if self.clause.double_quotes() != DoubleQuotes::Atom => {
                        self.literal(text, part.span())
                    }
                    _ => smallvec![self.item(kind, part)],
                },
            };
            so_far.iter_mut().for_each(|sequence| sequence.extend_from_slice(&parts));
        }
    }

    /// `phrase/2,3` of a category is a call of that category with its two lists.
    fn goal(&mut self, goal: Term<'_>) -> Part {
        let is_phrase = matches!(goal.functor(), Some(("phrase", 2 | 3)));
        let category = is_phrase.then(|| unqualified(goal.arg(0)));
        let named = category.and_then(|it| Some((it, it.functor()?.0)));
        let Some((category, name)) =
            named.filter(|(_, name)| name.starts_with(char::is_alphabetic))
        else {
            return self.item(ItemKind::Goal, goal);
        };
        let given = category.args().chain(goal.args().skip(1));
        let mut args: Vec<Value> = given.map(|arg| self.sink.read(arg)).collect();
        args.extend((goal.args().len() == 2).then_some(Value::NIL));
        Part::Item(Item { kind: ItemKind::Goal, span: goal.span() }, self.term(name, &args))
    }

    fn append_choice(&mut self, choice: Term<'_>, kind: ItemKind, so_far: &mut Alternatives) {
        self.depth += 1;
        let mut branches = stacker::maybe_grow(64 << 10, 1 << 20, || self.branches(choice, kind));
        self.depth -= 1;
        let is_repeated = so_far.len() > 1 || self.depth > 0;
        if is_repeated && so_far.len() * branches.len() > MAX_ALTERNATIVES {
            branches = smallvec![smallvec![self.group(choice, kind, branches)]];
        }
        let continued = |start: &Sequence, branch: &Sequence| [&start[..], branch].concat().into();
        *so_far = so_far
            .iter()
            .flat_map(|start| branches.iter().map(|branch| continued(start, branch)))
            .collect();
    }

    /// In `If -> Then ; Else`, the negation of `If` guards all later branches. In a long chain the later
    /// ones become a group, which has those negations once.
    fn branches(&mut self, choice: Term<'_>, kind: ItemKind) -> Alternatives {
        if let Some((name @ ("once" | "ignore" | "catch"), _)) = choice.functor() {
            let [mut tried, mut others]: [Alternatives; 2] =
                [(); 2].map(|()| smallvec![smallvec![COMMIT]]);
            self.append(choice.arg(0), kind, &mut tried);
            match name {
                "once" => others.clear(),
                "ignore" => others[0].push(self.negation(ELSE, choice.arg(0), kind, choice.span())),
                _ => self.append(choice.arg(2), kind, &mut others),
            }
            tried.extend(others);
            return tried;
        }
        let (mut branches, mut negations) = (Alternatives::new(), Sequence::new());
        let mut rest = Some(choice);
        while let Some(mut branch) = rest.take() {
            if negations.len() == MAX_ALTERNATIVES {
                let later = stacker::maybe_grow(64 << 10, 1 << 20, || self.branches(branch, kind));
                negations.push(self.group(branch, kind, later));
                branches.push(negations);
                break;
            }
            if let Some((";" | "|", 2)) = branch.functor() {
                (branch, rest) = (branch.arg(0), Some(branch.arg(1)));
            }
            let mut sequences: Alternatives = smallvec![negations.clone()];
            if let Some((arrow @ ("->" | "*->"), 2)) = branch.functor() {
                let condition = branch.arg(0);
                let negation = self.negation(ELSE, condition, kind, condition.span());
                let (before, after) = match negation {
                    Part::Guard(_, body) if arrow == "->" => {
                        (Part::Guard(GuardKind::If, None), Part::Guard(GuardKind::Then, body))
                    }
                    _ => (COMMIT, COMMIT),
                };
                sequences[0].push(before);
                self.append(condition, kind, &mut sequences);
                sequences.iter_mut().for_each(|sequence| sequence.push(after));
                negations.push(negation);
                branch = branch.arg(1);
            }
            self.append(branch, kind, &mut sequences);
            branches.extend(sequences);
        }
        branches
    }

    fn negation(&mut self, functor: &str, negated: Term<'_>, kind: ItemKind, span: Span) -> Part {
        let goal = match (kind, negated.functor()) {
            (ItemKind::Goal, _) => self.sink.read(negated),
            (_, Some(("{}", 1))) => self.sink.read(negated.arg(0)),
            _ => return Part::Guard(GuardKind::Unless, Some(self.sink.read(negated))),
        };
        Part::Item(Item { kind: ItemKind::Goal, span }, self.term(functor, &[goal]))
    }

    /// Words that a body has just read and pushes back are only looked at. Any others cancel the
    /// words that come after them.
    fn push_back(&mut self, pushback: Term<'_>, bodies: &mut Alternatives) {
        let mut pushed: Alternatives = smallvec![Sequence::new()];
        self.append(pushback, ItemKind::Phrase, &mut pushed);
        for body in bodies {
            let mut words = pushed[0].clone();
            while let (Some(&Part::Item(_, word)), Some(last)) = (
                words.last(),
                body.iter().rposition(
                    |it| matches!(it, Part::Item(item, _) if item.kind != ItemKind::Goal),
                ),
            ) && matches!(body[last], Part::Item(item, read) if item.kind == ItemKind::Word && self.sink.heap.identical(read, word))
            {
                words.pop();
                body.remove(last);
            }
            // The places of its guards no longer hold.
            body.retain(|part| matches!(part, Part::Item(..)));
            body.push(COMMIT);
            for part in words.into_iter().rev() {
                if let Part::Item(item, word) = part {
                    body.push(Part::Item(
                        Item { kind: ItemKind::Word, ..item },
                        self.term(UNREAD, &[word]),
                    ));
                }
            }
        }
    }

    /// A predicate whose rules are the branches of a `;` group.
    fn group(&mut self, choice: Term<'_>, kind: ItemKind, branches: Alternatives) -> Part {
        let (item, whole) = (Item { kind, span: choice.span() }, self.sink.read(choice));
        let mut variables: Vec<Value> = Vec::new();
        for variable in self.sink.heap.variables(whole) {
            if !variables.contains(&variable) {
                variables.push(variable);
            }
        }
        let write = || self.clause.term().map(|term| write_term(term, &Dialect::default()));
        let clause = *self.clause_hash.get_or_insert_with(|| fingerprint(write()));
        let name = format!("{GROUP}{:x}", fingerprint((clause, item.span)));
        let head = self.term(&name, &variables);
        self.groups.extend(branches.into_iter().map(|branch| (item, head, branch)));
        Part::Item(item, head)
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
        (self.spelling, self.has_literal) = (self.spelling.max(spelling), true);
        let word =
            |symbol| Part::Item(Item { kind: ItemKind::Word, span }, Value::constant(symbol));
        let symbols = &mut *self.sink.symbols;
        if !matches!(self.terminals, Terminals::Chars | Terminals::Codes) && !text.is_empty() {
            return smallvec![word(symbols.atom(text))];
        }
        let as_atoms = self.terminals == Terminals::Chars
            || self.clause.double_quotes() == DoubleQuotes::Chars;
        text.chars().map(|character| word(symbols.character(character, as_atoms))).collect()
    }
}

/// Starts the name of a predicate that stands for a `;` group.
pub(super) const GROUP: &str = "$choice_";

pub(super) fn phrase(words: &[Value], terminals: Terminals, symbols: &mut Symbols) -> Symbol {
    let mut symbols_of_words = words.iter().filter_map(|word| word.symbol());
    if words.len() == 1 && !is_unspaced(terminals) {
        return symbols_of_words.next().unwrap_or(Symbol::EMPTY);
    }
    let text = symbols.sentence(symbols_of_words, is_unspaced(terminals));
    symbols.atom(&text)
}

pub(super) fn silhouette(kind: impl Hash, terms: &Packed) -> u64 {
    let mut hasher = rustc_hash::FxHasher::default();
    kind.hash(&mut hasher);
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
