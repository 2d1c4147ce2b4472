//! Goes through the items of one rule, in the order that their bindings allow.

use smallvec::SmallVec;

use super::calls::Call;
use super::forest::AnswerId;
use super::frame::Frame;
use super::{Doubts, Filling, TableId, Way};
use crate::caveat::Cause;
use crate::grammar::{ItemKind, ModeId, Nature, Pattern, Predicate, State};
use crate::search::{Occasion, Step, Unknowns};
use dcgen_prolog::builtins::{self, Error};
use dcgen_prolog::common::few::few;
use dcgen_prolog::predicates::pad;
use dcgen_prolog::term::{Mark, Symbol, Terms, Value};

/// The widest field that a number is padded for, if its plain text will not do.
const MAX_ZEROS: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Status {
    Open,
    /// As in Prolog's run.
    Solved,
    /// In some other way, which may accept too much.
    Reversed,
    /// With whether its table was still running.
    Answered(AnswerId, bool),
    /// It stands for these items.
    Replaced(u32, u32),
}

#[derive(Clone, Copy)]
pub(super) struct Item {
    pub kind: ItemKind,
    pub term: Value,
    /// The item of the rule that it is, or comes from.
    pub source: u32,
    pub status: Status,
}

/// The items of all the rules in use.
#[derive(Default)]
pub(super) struct Stack {
    pub items: Vec<Item>,
    /// Those that are no longer open, in order.
    closed: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Point {
    mark: Mark,
    items: usize,
    closed: usize,
}

/// What an open item takes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Call(Predicate),
    Choice,
    Builtin,
}

impl<'a> Filling<'a> {
    pub(super) fn apply(&mut self, frame: Frame<'a>) {
        let (point, frame) = (self.point(), Frame { base: self.chart.items.items.len(), ..frame });
        let items = frame.rule.loaded_items(frame.roots).enumerate();
        self.chart.items.items.extend(items.map(|(source, (item, term))| Item {
            kind: item.kind,
            term,
            source: source as u32,
            status: if item.kind == ItemKind::Word { Status::Solved } else { Status::Open },
        }));
        self.advance(&frame);
        self.back_to(point);
    }

    fn point(&self) -> Point {
        let stack = &self.chart.items;
        Point { mark: self.store.heap.mark(), items: stack.items.len(), closed: stack.closed.len() }
    }

    fn back_to(&mut self, point: Point) {
        let stack = &mut self.chart.items;
        stack
            .closed
            .drain(point.closed..)
            .for_each(|it| stack.items[it as usize].status = Status::Open);
        stack.items.truncate(point.items);
        self.store.heap.undo(point.mark);
    }

    fn close(&mut self, index: usize, status: Status) {
        self.chart.items.items[index].status = status;
        self.chart.items.closed.push(index as u32);
    }

    fn replace(&mut self, index: usize, parts: &[(ItemKind, Value)]) {
        let items = &mut self.chart.items.items;
        let (first, source) = (items.len() as u32, items[index].source);
        let status = |kind| if kind == ItemKind::Word { Status::Solved } else { Status::Open };
        items.extend(parts.iter().map(|&(kind, term)| Item {
            kind,
            term,
            source,
            status: status(kind),
        }));
        self.close(index, Status::Replaced(first, first + parts.len() as u32));
    }

    /// Goes on with one alternative, and comes back.
    pub(super) fn branch(
        &mut self,
        frame: &Frame<'a>,
        take: impl FnOnce(&mut Self) -> bool,
    ) -> bool {
        let point = self.point();
        let has_derivation =
            take(self) && stacker::maybe_grow(64 << 10, 4 << 20, || self.advance(frame));
        self.back_to(point);
        has_derivation
    }

    pub(super) fn item(&self, index: usize) -> Item {
        let item = self.chart.items.items[index];
        Item { term: self.store.heap.resolve(item.term), ..item }
    }

    pub(super) fn role(&self, item: Item) -> Role {
        match item.kind.predicate(item.term) {
            Some(Predicate { symbol: Symbol::OR | Symbol::BAR, .. }) => Role::Choice,
            Some(predicate) if self.grammar.rules.defines(predicate) => Role::Call(predicate),
            _ => Role::Builtin,
        }
    }

    /// The open items, in the order of the rule.
    pub(super) fn open_items(&self, frame: &Frame<'_>) -> SmallVec<[usize; 8]> {
        let items = &self.chart.items.items;
        let mut open: SmallVec<[usize; 8]> =
            few((frame.base..items.len()).filter(|&it| items[it].status == Status::Open));
        if items.len() > frame.base + frame.rule.body.len() {
            open.sort_by_key(|&it| items[it].source);
        }
        open
    }

    /// Adds each derivation that the rule has from here, and tells whether there is any.
    fn advance(&mut self, frame: &Frame<'a>) -> bool {
        'again: loop {
            let (open, all) = (self.open_items(frame), self.chart.items.items.len() - frame.base);
            if !self.store.heap.spend(1 + (open.len() + (all - frame.rule.body.len())) as u64 / 4) {
                return false;
            }
            let mut calls = SmallVec::<[(usize, Role); 8]>::new();
            for (rank, &index) in open.iter().enumerate() {
                let (item, role) = (self.item(index), self.role(self.item(index)));
                // Forward, a goal does not overtake a call.
                if self.way == Way::Backward || calls.is_empty() {
                    match self.try_item(frame, index, role, rank == 0, false) {
                        Some(true) => continue 'again,
                        Some(false) => return false,
                        None if self.pads(item) => return self.with_padding(frame, index),
                        None => {}
                    }
                }
                if role != Role::Builtin {
                    calls.push((index, role));
                }
            }
            if self.way == Way::Backward && calls.len() > 1 {
                calls.sort_by_cached_key(|&(index, role)| self.rank(frame, &open, index, role));
            }
            let mut doubted = None;
            for &(index, role) in &calls {
                let (item, point) = (self.item(index), self.point());
                let Role::Call(predicate) = role else { return self.choose(frame, index) };
                if self.facts(predicate).is_table_of_facts {
                    return self.look_up(frame, index, predicate);
                }
                let mut wanted = self.wanted(frame, index);
                let mode = self.mode(frame, item, predicate);
                let call = Call {
                    goal: item.term,
                    predicate,
                    mode,
                    origin: frame.origin(item.source as usize),
                };
                let Some(id) = self.call(call, &mut wanted) else { return false };
                let table = &self.chart.tables[id.index()];
                if table.doubts != Doubts::default() && !wanted.is_empty() && open.len() > 1 {
                    doubted.get_or_insert((index, call));
                    self.back_to(point);
                } else if let ([only], true) =
                    (&table.answers[..], self.chart.fixpoint.is_complete(id.index()))
                {
                    let only = *only;
                    self.pass_doubts(frame, id);
                    if !self.take_answer(frame, index, (only, false), &wanted) {
                        return false;
                    }
                    continue 'again;
                } else {
                    return self.consume(frame, index, id, &wanted);
                }
            }
            let builtins = open.iter().copied().filter(|it| calls.iter().all(|call| call.0 != *it));
            let builtins: SmallVec<[usize; 8]> = few(builtins);
            // Those that list solutions come before the tests that give up.
            for index in builtins.iter().copied() {
                let is_listing = matches!(
                    self.nature(self.item(index).term),
                    Nature::Logical | Nature::Conversion
                );
                if self.way == Way::Forward && !calls.is_empty() || is_listing {
                    match self.try_item(frame, index, Role::Builtin, false, is_listing) {
                        Some(true) => continue 'again,
                        Some(false) => return false,
                        None => {}
                    }
                }
            }
            if let Some((index, call)) = doubted {
                let mut wanted = self.wanted(frame, index);
                return self
                    .call(call, &mut wanted)
                    .is_some_and(|id| self.consume(frame, index, id, &wanted));
            } else if let Some(word) = self.unbound_word(frame).filter(|_| self.can_guess_words()) {
                return self.guess_word(frame, word);
            }
            for index in builtins.iter().copied() {
                match self.try_item(frame, index, Role::Builtin, false, true) {
                    Some(true) => continue 'again,
                    Some(false) => return false,
                    None => {}
                }
            }
            let (cause, item) =
                match (builtins.first().map(|&it| self.item(it)), self.unbound_word(frame)) {
                    (Some(goal), _) => {
                        (Cause::Stuck(self.store.write_goal(self.grammar, goal.term)), goal)
                    }
                    (None, Some(word)) => (Cause::UnboundWord, word),
                    (None, None) => return self.complete(frame),
                };
            self.add_doubt(frame, cause, item);
            return false;
        }
    }

    pub(super) fn nature(&self, goal: Value) -> Nature {
        goal.symbol()
            .map_or(Nature::Ordered, |it| Nature::of(self.store.symbols.text(it), goal.arity()))
    }

    pub(super) fn add_doubt(&mut self, frame: &Frame<'_>, cause: Cause, item: Item) {
        let doubts = self.doubt(cause, frame.origin(item.source as usize));
        self.chart.tables[frame.table.index()].doubts |= doubts;
    }

    /// What was guessed matters only as long as the caller may know better.
    fn pass_doubts(&mut self, frame: &Frame<'_>, from: TableId) {
        let mut doubts = self.chart.tables[from.index()].doubts;
        if frame.call.2 == 0 {
            doubts.0 &= !Doubts::GUESSED.0;
        }
        self.chart.tables[frame.table.index()].doubts |= doubts;
    }

    pub(super) fn occasion(
        &self,
        frame: &Frame<'a>,
        index: usize,
        is_next: bool,
        is_final: bool,
    ) -> Occasion<'a> {
        let source = self.chart.items.items[index].source as usize;
        let is_own = index == frame.base + source;
        let template = frame.template(frame.rule.terms.root(1 + source), source).filter(|_| is_own);
        let has_word = || {
            let (heap, goal) = (&self.store.heap, self.chart.items.items[index].term);
            let mut words =
                self.chart.items.items[frame.base..].iter().filter(|it| it.kind == ItemKind::Word);
            words.any(|word| heap.variables(word.term).any(|it| heap.contains(goal, it)))
        };
        let is_in_place =
            self.way == Way::Forward && is_next && frame.rule.predicate.is_phrase && !has_word();
        let unknowns = if is_in_place { Unknowns::Trust } else { Unknowns::Refuse };
        Occasion {
            origin: frame.origin(source),
            template,
            unknowns,
            is_final,
            ignores_words: false,
        }
    }

    /// Runs an item that needs no table. Tells whether it holds, or returns `None` if it must wait.
    fn try_item(
        &mut self,
        frame: &Frame<'a>,
        index: usize,
        role: Role,
        is_next: bool,
        is_final: bool,
    ) -> Option<bool> {
        let (grammar, item) = (self.grammar, self.item(index));
        let (step, status) = match role {
            Role::Call(predicate) if !predicate.is_phrase && self.runs_on_machine(predicate) => {
                let occasion = self.occasion(frame, index, is_next, is_final);
                (self.store.try_in_prolog(grammar, item.term, &occasion).ok()?, Status::Solved)
            }
            Role::Call(_) | Role::Choice => return None,
            Role::Builtin if item.term.is_var() || !is_final && self.pads(item) => return None,
            Role::Builtin => match self.store.parts(grammar, item.kind, item.term) {
                Some(parts) => {
                    self.replace(index, &parts?);
                    return Some(true);
                }
                None if item.kind == ItemKind::Phrase => {
                    let origin = frame.origin(item.source as usize);
                    self.store.note_undefined_category(
                        grammar,
                        item.kind.predicate(item.term)?,
                        origin,
                    );
                    return Some(false);
                }
                None => {
                    let occasion = self.occasion(frame, index, is_next, is_final);
                    let is_open = is_final && self.leaves_character_open(item.term);
                    if is_open {
                        self.add_doubt(frame, Cause::OpenCharacter, item);
                    }
                    let is_reversed =
                        !self.store.heap.is_ground(item.term) || self.way == Way::Backward;
                    (
                        self.store.try_goal(grammar, item.term, &occasion),
                        if is_reversed { Status::Reversed } else { Status::Solved },
                    )
                }
            },
        };
        match step {
            Step::Wait => return None,
            Step::False => return Some(false),
            Step::True => self.close(index, status),
            Step::Becomes(goal) => self.replace(index, &[(ItemKind::Goal, goal)]),
        }
        Some(true)
    }

    /// Forward, every goal is called as in parsing, so the machine is the quickest way to run it.
    fn runs_on_machine(&mut self, predicate: Predicate) -> bool {
        self.grammar.runs_on_machine(predicate)
            || self.way == Way::Forward
                && !self.facts(predicate).is_finite
                && !self.grammar.is_group(predicate)
    }

    /// Whether a goal asks for any character of a type that goes beyond ASCII.
    fn leaves_character_open(&mut self, goal: Value) -> bool {
        let env = &mut self.store.env(self.grammar);
        let is_type =
            matches!(env.name(goal), Some("char_type" | "code_type")) && goal.arity() == 2;
        let Some(test) = builtins::find("code_type", 2).filter(|_| is_type) else { return false };
        let (mark, args) = (env.heap.mark(), [0, 1].map(|index| env.heap.arg(goal, index)));
        let is_open = args[0].is_var()
            && env.name(args[1]) != Some("space")
            && test(env, &args) == Err(Error::Instantiation);
        env.heap.undo(mark);
        is_open
    }

    /// Whether a goal spells a known number as a list of unknown length.
    fn pads(&self, item: Item) -> bool {
        let (heap, symbols) = (&self.store.heap, &self.store.symbols);
        item.term.arity() == 2
            && item
                .term
                .symbol()
                .is_some_and(|it| matches!(symbols.text(it), "number_codes" | "number_chars"))
            && !heap.arg(item.term, 0).is_var()
            && heap.list_items(heap.arg(item.term, 1)).1.is_var()
    }

    /// Leading zeros are a cycle, so they come only if the rule has no derivation without them.
    fn with_padding(&mut self, frame: &Frame<'a>, index: usize) -> bool {
        let goal = self.item(index).term;
        (0..=MAX_ZEROS).any(|zeros| {
            self.branch(frame, |this| {
                this.close(index, Status::Solved);
                pad(&mut this.store.env(this.grammar), goal, zeros)
            })
        })
    }

    fn mode(&self, frame: &Frame<'_>, item: Item, predicate: Predicate) -> Option<ModeId> {
        let mut modes = frame.run?.callees[item.source as usize].iter().copied();
        modes.find(|&mode| self.modes.predicate(mode) == predicate)
    }

    /// Backward, the lowest goes first: a call that has all that parsing would get from it, then one
    /// that gives a waiting goal its digits, and last one that knows nothing.
    fn rank(&mut self, frame: &Frame<'_>, open: &[usize], index: usize, role: Role) -> (u8, usize) {
        let item = self.item(index);
        let Role::Call(predicate) = role else { return (2, index) };
        let (is_finite, heap) = (self.facts(predicate).is_finite, &self.store.heap);
        let patterns =
            self.mode(frame, item, predicate).map_or(&[][..], |it| self.modes.patterns(it));
        let is_output = |at: usize| patterns.get(at) != Some(&Pattern::Leaf(State::Ground));
        let outputs =
            || heap.args(item.term).enumerate().filter(|it| is_output(it.0)).map(|it| it.1);
        let feeds = |&other: &usize| {
            let other = self.item(other);
            self.role(other) == Role::Builtin
                && heap.variables(item.term).any(|it| heap.contains(other.term, it))
        };
        if outputs().all(|it| heap.is_ground(it))
            && (is_finite || heap.is_ground(item.term) || outputs().next().is_some())
        {
            (u8::from(predicate.is_phrase), index)
        } else if is_finite && open.iter().any(feeds) {
            (if outputs().any(|it| !it.is_var()) { 2 } else { 3 }, usize::MAX - index)
        } else {
            (if outputs().any(|it| !it.is_var()) { 4 } else { 6 - u8::from(is_finite) }, index)
        }
    }

    /// The variables of a call that its rule has another use for.
    fn wanted(&self, frame: &Frame<'_>, index: usize) -> SmallVec<[Value; 4]> {
        let (heap, items) = (&self.store.heap, &self.chart.items.items);
        let mut own = SmallVec::<[Value; 4]>::new();
        for variable in heap.variables(items[index].term) {
            if !own.contains(&variable) {
                own.push(variable);
            }
        }
        if own.is_empty() {
            return own;
        }
        let is_pending = |&it: &usize| {
            it != index && (items[it].status == Status::Open || items[it].kind == ItemKind::Word)
        };
        let others = (frame.base..items.len()).filter(is_pending).map(|it| items[it].term);
        let others = others.chain((1..=frame.call.2).map(|root| frame.call.1.get(root)));
        let used: SmallVec<[Value; 8]> =
            others.flat_map(|term| heap.variables(term)).filter(|it| own.contains(it)).collect();
        own.retain(|variable| used.contains(variable));
        own
    }

    fn choose(&mut self, frame: &Frame<'a>, index: usize) -> bool {
        let (Item { kind, term: mut rest, .. }, mut has_derivation) = (self.item(index), false);
        loop {
            let is_last = !matches!(rest.symbol(), Some(Symbol::OR | Symbol::BAR));
            let own = if is_last { rest } else { self.store.heap.arg(rest, 0) };
            has_derivation |= self.branch(frame, |this| {
                this.replace(index, &[(kind, own)]);
                true
            });
            if is_last {
                return has_derivation;
            }
            rest = self.store.heap.arg(rest, 1);
        }
    }

    fn look_up(&mut self, frame: &Frame<'a>, index: usize, predicate: Predicate) -> bool {
        let (grammar, goal) = (self.grammar, self.item(index).term);
        let facts = self.facts_for(frame, index, predicate, goal);
        facts.iter().fold(false, |has_derivation, &fact| {
            has_derivation
                | self.branch(frame, |this| {
                    this.close(index, Status::Reversed);
                    this.load_rule(&grammar.rules[fact], goal).is_some()
                })
        })
    }

    /// Goes on with each answer, and with those that a running table gets meanwhile.
    fn consume(
        &mut self,
        frame: &Frame<'a>,
        index: usize,
        table: TableId,
        wanted: &[Value],
    ) -> bool {
        let (is_running, mut has_derivation) =
            (!self.chart.fixpoint.is_complete(table.index()), false);
        self.pass_doubts(frame, table);
        for number in 0.. {
            let Some(&answer) = self.chart.tables[table.index()].answers.get(number) else { break };
            has_derivation |= self
                .branch(frame, |this| this.take_answer(frame, index, (answer, is_running), wanted));
        }
        has_derivation
    }

    fn take_answer(
        &mut self,
        frame: &Frame<'_>,
        index: usize,
        (answer, is_running): (AnswerId, bool),
        wanted: &[Value],
    ) -> bool {
        self.close(index, Status::Answered(answer, is_running));
        let daughters =
            self.chart.items.items[frame.base..].iter().filter_map(|item| match item.status {
                Status::Answered(answer, _) => Some(answer),
                _ => None,
            });
        let fits = self.way == Way::Backward
            || self.chart.selection.as_ref().is_some_and(|it| it.can_combine(daughters));
        fits && self.take(answer, wanted)
    }
}
