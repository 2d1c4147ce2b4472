//! Parsing with the same grammar.
//!
//! The Prolog machine parses first: its run is what a sentence means, and it is the quickest for
//! most grammars. A pure grammar can also go to the [`lr`] parser, which takes over at left recursion
//! or much ambiguity, and finds the cause of a failure. So does a printer, whose forms Prolog then
//! has to print as the sentence.

mod asking;
mod automaton;
mod backbone;
mod direct;
mod failure;
mod forest;
mod forms;
mod lr;
mod prune;
mod readings;
mod recognise;
mod refusal;
mod words;

use std::sync::Arc;

use dcgen_syntax::Term;
use indexmap::IndexSet;
use num_bigint::BigUint;
use rustc_hash::FxBuildHasher;

pub use asking::Wanted;
pub use failure::NoParse;

use lr::Compiled;
use readings::{Lexis, Reading};

use crate::caveat::{Cause, Caveat};
use crate::derivation::Derivation;
use crate::grammar::{Grammar, RuleId};
use crate::search::{Demands, Query, Store};
use dcgen_prolog::Halt;
use dcgen_prolog::common::limits::{Cancel, Limit, Limits};
use dcgen_prolog::term::{Symbol, Value};

/// The steps that the machine gets for each word of a pure grammar before the LR parser takes over.
const STEPS_FOR_WORD: u64 = 400;

/// The steps that the LR parser gets before the machine has its second turn.
const STEPS_FOR_TURN: u64 = 1_000_000;

/// The machine gets this share of the steps to find a form that the LR parser may have missed.
const SHARE_FOR_DOUBT: u64 = 4;

/// Which parser has the results of the last sentence.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Engine {
    Machine,
    Lr,
}

/// The distinct forms in print, and the number of parses.
#[derive(Clone, Default)]
struct Parses {
    forms: IndexSet<String, FxBuildHasher>,
    count: u64,
}

/// Parses one sentence at a time. Give each thread a clone.
#[derive(Clone)]
pub struct Parser {
    grammar: Arc<Grammar>,
    limits: Limits,
    store: Store,
    lexis: Arc<Lexis>,
    lr: lr::Lr,
    /// Whether sentences are split at white space, and nothing else is done to them.
    pub as_split: bool,
    engine: Engine,
    /// Whether the machine has run into left recursion, so that it need not try again.
    prefers_lr: bool,
    sentence: String,
    /// The words of the readings that have forms.
    parsed: Vec<Vec<Symbol>>,
    parses: Parses,
}

impl Parser {
    pub fn new(grammar: Arc<Grammar>, limits: Limits, cancel: Cancel) -> Parser {
        let mut store = Store::new(&grammar);
        (store.cancel, store.memory) = (cancel, limits.memory);
        let (lexis, lr, as_split, prefers_lr, sentence, parsed, parses) = Default::default();
        Parser {
            grammar,
            limits,
            store,
            lexis,
            lr,
            as_split,
            engine: Engine::Machine,
            prefers_lr,
            sentence,
            parsed,
            parses,
        }
    }

    pub fn grammar(&self) -> &Arc<Grammar> {
        &self.grammar
    }

    /// Once the flag is raised, work ends at once, and the parser is fit only to be dropped.
    pub fn set_cancel(&mut self, cancel: Cancel) {
        self.store.cancel = cancel;
    }

    pub fn set_steps(&mut self, steps: u64) {
        self.limits.steps = steps;
    }

    pub fn store(&self) -> &Store {
        &self.store
    }

    /// The states of the LR parser, and whether a limit has cut them short.
    pub fn states(&self) -> (Vec<automaton::StateText>, bool) {
        let backbone = &self.lr.compiled(&self.grammar).backbone;
        automaton::Automaton::describe(&self.grammar, backbone, self.limits.states)
    }

    /// Finds the parses of a sentence. A final mark that the grammar has no use for is ignored.
    pub fn parse(&mut self, sentence: &str) -> Result<(), NoParse> {
        self.parse_as_typed(sentence).map_err(|failure| {
            let (grammar, word) =
                (self.grammar(), sentence.get(failure.span.range()).unwrap_or_default());
            let is_unknown = !word.is_empty()
                && word.chars().all(char::is_alphanumeric)
                && !self.lexis.has(grammar, word);
            let limit = self.caveats().iter().find(|caveat| caveat.is_limit());
            let (message, location) = match limit {
                Some(limit) => (limit.message(grammar, &self.limits), limit.location(grammar)),
                None => match crate::lost::suspect(grammar, is_unknown.then_some(word)) {
                    Some(loss) => (loss.message, Some(loss.label.location)),
                    None => return self.with_true_expectations(sentence, failure),
                },
            };
            NoParse { message, location, ..failure }
        })
    }

    /// The same with no reason for a failure.
    pub fn has_parse(&mut self, sentence: &str) -> bool {
        self.parse_whole(sentence).is_ok()
    }

    /// A sentence may be a Prolog list, or ordinary text that has lost some commas and spaces.
    fn parse_as_typed(&mut self, sentence: &str) -> Result<(), NoParse> {
        let Err(failure) = self.parse_with_or_without_mark(sentence) else { return Ok(()) };
        if self.as_split || self.store.heap.is_exhausted() {
            return Err(failure);
        }
        let caveats = self.store.caveats.clone();
        if let Some(words) = self.unlisted(sentence).filter(|_| !self.grammar.is_text()) {
            return self.parse_whole(&words).map_err(|it| NoParse {
                span: (0..sentence.len()).into(),
                message: it.message.replace("; expected", "; it needs"),
                ..it
            });
        }
        let has_commas = self.lexis.has(&self.grammar, ",");
        let others = if self.grammar.is_text() {
            Vec::new()
        } else {
            crate::prose::spellings(sentence, has_commas)
        };
        if others.iter().any(|other| self.parse_with_or_without_mark(other).is_ok()) {
            return Ok(());
        }
        self.store.caveats = caveats;
        Err(failure)
    }

    fn parse_with_or_without_mark(&mut self, sentence: &str) -> Result<(), NoParse> {
        let Err(failure) = self.parse_whole(sentence) else { return Ok(()) };
        let is_idle =
            |mark| matches!(mark, '.' | '!') || mark == '?' && !self.lexis.has(&self.grammar, "?");
        let shorter = sentence.trim_end().strip_suffix(is_idle);
        let shorter = shorter.filter(|_| {
            !self.grammar.is_text() && !self.as_split && !self.store.heap.is_exhausted()
        });
        match shorter.map(|shorter| self.parse_whole(shorter)) {
            Some(Err(other)) if failure.span.end as usize >= sentence.trim_end().len() => {
                Err(other)
            }
            Some(Ok(())) => Ok(()),
            _ => Err(failure),
        }
    }

    fn parse_whole(&mut self, sentence: &str) -> Result<(), NoParse> {
        let grammar = Arc::clone(&self.grammar);
        if self.store.symbols.unshared() > 1 << 20 {
            self.store.forget_symbols(&grammar);
        }
        self.store.heap.reset(self.limits.steps);
        self.store.caveats.clear();
        sentence.clone_into(&mut self.sentence);
        (self.engine, self.parses.count) = (Engine::Machine, 0);
        self.parses.forms.clear();
        let mut words = self.parsed.pop().unwrap_or_default();
        self.parsed.clear();
        if grammar.is_printer() {
            return self.parse_for_printer(sentence);
        }
        let has_lr = grammar.meaning().is_pure
            && !self.as_split
            && (grammar.is_plain() || grammar.has_characters());
        let is_plain = !(has_lr && self.prefers_lr)
            && self.lexis.read_plainly(&grammar, &mut self.store, sentence, &mut words);
        if !has_lr {
            let has_parse = is_plain && (self.run(words, false), self.parses.count > 0).1;
            return if has_parse { Ok(()) } else { self.parse_by_machine(sentence, is_plain) };
        }
        // Characters are too many for the LR parser to be the quicker one.
        let (all, length) = (self.limits.steps, words.len() as u64 + 2);
        let whole = self.store.heap.restrict(match grammar.has_characters() {
            true => all,
            false => STEPS_FOR_WORD * length,
        });
        let halt = is_plain.then(|| self.run(words, true));
        self.store.heap.release(whole);
        self.prefers_lr |= halt == Some(Some(Halt::LeftRecursion));
        let has_ended = halt == Some(None);
        if has_ended
            && self.parses.count > 0
            && self.store.caveats.iter().all(|it| !it.is_shortfall())
        {
            return Ok(());
        } else if has_ended && grammar.has_characters() {
            return self.parse_by_machine(sentence, true);
        }
        if grammar.has_characters() && matches!(halt, Some(Some(Halt::Steps | Halt::Memory))) {
            return self.parse_by_lr(sentence, all);
        }
        self.parse_in_turns(sentence, has_ended)
    }

    /// Rules without words can keep the LR parser going where Prolog ends, and its solver may give up
    /// on a goal that Prolog solves. So they take turns.
    fn parse_in_turns(&mut self, sentence: &str, has_machine_ended: bool) -> Result<(), NoParse> {
        let all = self.limits.steps;
        let turn = if self.prefers_lr { all } else { all.min(STEPS_FOR_TURN) };
        let result = self.parse_by_lr(sentence, turn);
        let (caveats, has_run_out) = (&self.store.caveats, self.store.heap.steps() > turn);
        let is_stopped = caveats.iter().any(Caveat::is_limit)
            && (!self.prefers_lr || self.store.heap.is_exhausted() && !has_run_out);
        let is_doubtful = result.is_err()
            && !(has_machine_ended || self.prefers_lr)
            && caveats.iter().any(Caveat::is_shortfall);
        if !is_stopped && !is_doubtful {
            return result;
        }
        self.store.heap.reset(if is_stopped { all } else { all / SHARE_FOR_DOUBT });
        self.store.caveats.clear();
        (self.engine, self.parses) = (Engine::Machine, Parses::default());
        self.parsed.clear();
        let result = self.parse_by_machine(sentence, false);
        if self.store.heap.is_exhausted() && (!is_stopped || has_run_out && turn < all) {
            self.parse_by_lr(sentence, all)
        } else {
            result
        }
    }

    fn parse_by_machine(&mut self, sentence: &str, has_tried_plainly: bool) -> Result<(), NoParse> {
        let readings = self.lexis.readings(&self.grammar, &mut self.store, sentence, self.as_split);
        for readings in readings.iter().skip(has_tried_plainly.into()) {
            readings.iter().for_each(|reading| _ = self.run(reading.words.clone(), false));
            if self.parses.count > 0 {
                return Ok(());
            }
        }
        Err(self.refusal(sentence, readings.concat()))
    }

    /// Adds Prolog's parses of some words.
    fn run(&mut self, words: Vec<Symbol>, halts_on_left_recursion: bool) -> Option<Halt> {
        let (grammar, limit) = (&*self.grammar, self.limits.sentences);
        let query = Query { halts_on_left_recursion, ..Query::default() };
        let (known, forms) = (self.parses.forms.len(), &mut self.parses.forms);
        let (count, halt) = self.store.with_words(grammar, &words, true, |store, words, _| {
            let Some((goal, form)) = store.start_goal(grammar, words) else { return (0, None) };
            store.solve(grammar, goal, query, |count: &mut u64, store, _| {
                // At left recursion, the machine begins again.
                if *count == 0 {
                    forms.truncate(known);
                }
                *count += 1;
                if forms.len() <= limit {
                    forms.insert(store.write_form(grammar, form));
                }
                true
            })
        });
        if count == 0 {
            self.parses.forms.truncate(known);
        }
        self.parsed.extend((count > 0).then_some(words));
        self.parses.count += count;
        halt
    }

    fn parse_by_lr(&mut self, sentence: &str, steps: u64) -> Result<(), NoParse> {
        self.engine = Engine::Lr;
        self.store.heap.reset(self.limits.steps);
        self.store.heap.restrict(steps);
        let result =
            self.lr.parse(&self.grammar, &self.limits, &mut self.store, sentence, &self.lexis);
        if !self.store.heap.is_exhausted() {
            self.store.heap.release(self.limits.steps);
        }
        result
    }

    fn parse_for_printer(&mut self, sentence: &str) -> Result<(), NoParse> {
        self.parse_by_lr(sentence, self.limits.steps)?;
        let (grammar, parses, limit) = (&*self.grammar, &mut self.parses, self.limits.sentences);
        let mut misprint = None;
        self.lr.each_parse(&mut self.store, |store, form, _| {
            let text = store.write_form(grammar, form);
            let is_known = parses.forms.contains(&text);
            match if is_known { Ok(()) } else { prints(grammar, store, form, sentence) } {
                Ok(()) => parses.count += u64::from(parses.forms.insert(text)),
                Err(other) => _ = misprint.get_or_insert((text, other)),
            }
            parses.forms.len() <= limit
        });
        self.engine = Engine::Machine;
        match misprint.filter(|_| self.parses.count == 0) {
            Some((form, other)) => Err(refusal::misprint(sentence, &form, other)),
            None => Ok(()),
        }
    }

    /// The number of parses of the last sentence.
    pub fn count(&mut self) -> BigUint {
        if self.engine == Engine::Lr {
            return self.lr.count();
        } else if self.grammar.is_printer() || self.grammar.database().left_recursive.is_empty() {
            return self.parses.count.into();
        }
        // Tables for left recursion have merged the parses that have one form.
        let mut count = 0u64;
        self.derivations(true, |_, _, _| {
            count += 1;
            true
        });
        count.max(self.parses.count).into()
    }

    /// Passes the form of each parse, on the store's heap, and its rules, until `visit` returns `false`.
    pub fn each_parse(&mut self, mut visit: impl FnMut(&mut Store, Value, &[RuleId]) -> bool) {
        if self.engine == Engine::Lr {
            return self.lr.each_parse(&mut self.store, visit);
        }
        let grammar = Arc::clone(&self.grammar);
        self.each_derivation(|store, form, derivation| {
            visit(store, form, &grammar.with_alternatives(derivation.rules()))
        });
    }

    /// The same with whole derivations, from Prolog's run.
    pub fn each_derivation(&mut self, visit: impl FnMut(&mut Store, Value, &Derivation) -> bool) {
        self.derivations(false, visit);
    }

    /// Without `all`, left recursion gives one derivation for each form, which is much quicker.
    pub fn derivations(
        &mut self,
        all: bool,
        mut visit: impl FnMut(&mut Store, Value, &Derivation) -> bool,
    ) {
        let (grammar, sentence, mut goes_on) = (&*self.grammar, &self.sentence, true);
        self.store.heap.allow(self.limits.steps);
        if grammar.is_printer() {
            return self.lr.each_parse(&mut self.store, |store, form, _| {
                store.print(grammar, form, |store, words, derivation| {
                    let is_it =
                        is_same_sentence(grammar, &store.sentence(grammar, words), sentence);
                    goes_on = !is_it || visit(store, form, &derivation);
                    !is_it
                });
                goes_on
            });
        } else if self.engine == Engine::Lr {
            let readings = self.lexis.readings(grammar, &mut self.store, sentence, false).concat();
            self.parsed = readings.into_iter().map(|it| it.words).collect();
        }
        for words in self.parsed.iter() {
            self.store.with_words(grammar, words, true, |store, words, _| {
                let Some((goal, form)) = store.start_goal(grammar, words).filter(|_| goes_on)
                else {
                    return;
                };
                let trial = Query { halts_on_left_recursion: true, ..Query::default() };
                let starts_with_tables = !grammar.database().left_recursive.is_empty()
                    && store.solve(grammar, goal, trial, |_: &mut (), _, _| true).1
                        == Some(Halt::LeftRecursion);
                store.solve(
                    grammar,
                    goal,
                    Query {
                        records: true,
                        keeps_derivations: all,
                        starts_with_tables,
                        ..Query::default()
                    },
                    |_: &mut (), store, machine| {
                        goes_on = store
                            .recorded(grammar, machine, words)
                            .is_none_or(|it| visit(store, form, &it));
                        goes_on
                    },
                );
            });
        }
    }

    /// The rules of a parse of the last sentence whose form unifies with this one, if there is any.
    pub fn has_form(&mut self, form: Term<'_>) -> Option<Vec<RuleId>> {
        let (grammar, mut found) = (Arc::clone(&self.grammar), None);
        let wanted = self.store.load_form(&grammar, form);
        if grammar.is_printer() {
            self.store.heap.allow(self.limits.steps);
            self.store.print(&grammar, wanted, |store, words, derivation| {
                let is_it =
                    is_same_sentence(&grammar, &store.sentence(&grammar, words), &self.sentence);
                found = is_it.then(|| grammar.with_alternatives(derivation.rules()));
                !is_it
            });
            return found;
        }
        let is_confirmed = |words: &Vec<Symbol>| {
            self.store.confirm(&grammar, words, wanted, Demands::default()) > 0
        };
        (self.engine == Engine::Lr || self.parsed.iter().any(is_confirmed)).then_some(())?;
        self.each_parse(|store, form, rules| {
            let mark = store.heap.mark();
            found = crate::unordered::unify(&grammar, &mut store.heap, form, wanted)
                .then(|| rules.to_vec());
            store.heap.undo(mark);
            found.is_none()
        });
        found
    }

    /// The distinct forms of the last sentence in print, up to the limit on sentences.
    pub fn forms(&mut self) -> Vec<String> {
        let (grammar, forms, limit) =
            (&*self.grammar, &mut self.parses.forms, self.limits.sentences);
        if self.engine == Engine::Lr {
            forms.clear();
            self.lr.each_parse(&mut self.store, |store, form, _| {
                forms.insert(store.write_form(grammar, form));
                forms.len() <= limit
            });
        }
        if forms.len() > limit {
            self.store.note(Cause::Limit(Limit::Sentences), None);
        }
        forms.drain(..).take(limit).collect()
    }

    /// Why the last sentence may have more forms than were found.
    pub fn caveats(&self) -> &[Caveat] {
        &self.store.caveats
    }
}

/// Whether a sentence as it was typed is one that the grammar prints.
fn is_same_sentence(grammar: &Grammar, printed: &str, typed: &str) -> bool {
    let key = |text: &str| words::key_of(text, &words::pieces(text, grammar.is_text()));
    printed == typed
        || !grammar.is_text()
            && [printed, &crate::prose::as_prose(printed)].iter().any(|it| key(it) == key(typed))
}

/// The error is what Prolog prints for the form in place of the sentence, if anything.
fn prints(
    grammar: &Grammar,
    store: &mut Store,
    form: Value,
    sentence: &str,
) -> Result<(), Option<String>> {
    let mut result = Err(None);
    store.print(grammar, form, |store, words, _| {
        let printed = store.sentence(grammar, words);
        match &mut result {
            _ if is_same_sentence(grammar, &printed, sentence) => result = Ok(()),
            Err(first) => _ = first.get_or_insert(printed),
            Ok(()) => {}
        }
        result.is_err()
    });
    result
}
