//! Builds a [`Grammar`], reusing what an edit has left alone.

use std::sync::Arc;

use dcgen_syntax::{Clause, FileId, PragmaKind, Program, Terminals, Tree};
use rustc_hash::{FxHashMap, FxHashSet};

use super::accumulators::{self, Accumulator};
use super::draft::{Draft, Lowered};
use super::guess::{Guesser, Home};
use super::lexicon::{Classified, Classifier};
use super::lower::{lower, with_sink};
use super::numbering::{Numbered, number};
use super::rule::Spelling;
use super::settings::{BadSetting, Given, Settings};
use super::{
    Analysis, Calls, Grammar, ItemKind, Predicate, Rule, Sorts, Start, StartOrigin, terminals,
};
use dcgen_prolog::common::limits::SettingNames;
use dcgen_prolog::common::location::Location;
use dcgen_prolog::term::{Kind, Packed, Symbols};
use dcgen_prolog::{Consulted, consult};

/// An update starts afresh once this many symbols have been added, so that the names typed and
/// deleted in a long editing session do not pile up.
const MAX_UNSHARED_SYMBOLS: usize = 2048;

/// What the next update needs.
#[derive(Default)]
pub(super) struct Memory {
    given: Given,
    /// The program's rules in source order.
    lowered: Vec<Lowered>,
    classifier: Classifier,
    /// The addresses of the representatives' clauses and the named start goals, if the analysis
    /// holds for as long as they stay.
    basis: Option<(Vec<usize>, Vec<Packed>)>,
}

impl Grammar {
    /// Never fails: what is wrong with a program is left for the checks to report.
    pub fn new(program: Program) -> Grammar {
        build(program, Given::default(), None, Symbols::default(), None)
    }

    pub fn with_names(program: Program, names: SettingNames) -> Grammar {
        build(program, Given::named(names), None, Symbols::default(), None)
    }

    pub fn setting_names(&self) -> &SettingNames {
        &self.memory.given.names
    }

    pub fn with_settings(program: Program, settings: &Settings) -> Result<Grammar, BadSetting> {
        let (given, bad_start) =
            (Given::read(settings, &program)?, |message| BadSetting { name: "start", message });
        if let Some(goal) = &given.start {
            Start::read(goal.root(), StartOrigin::Given, &mut Symbols::default())
                .map_err(bad_start)?;
        }
        let grammar = build(program, given, None, Symbols::default(), None);
        match grammar.starts.first().filter(|start| start.origin == StartOrigin::Given) {
            Some(start) if !grammar.rules.defines(start.predicate) => Err(bad_start(format!(
                "the grammar has no rule for `{}`",
                grammar.describe(start.predicate)
            ))),
            _ => Ok(grammar),
        }
    }

    /// The grammar of an edited program. `symbols` are this grammar's, or a clone with more.
    /// Its `outline` is this one's `Arc` if tables for this one serve it too.
    pub fn update(&self, program: Program, symbols: &Symbols) -> Grammar {
        let given = self.memory.given.clone();
        if symbols.unshared() > MAX_UNSHARED_SYMBOLS {
            return build(program, given, None, Symbols::default(), None);
        }
        build(program, given, Some(self), symbols.clone(), None)
    }
}

/// How literals are lowered depends on the terminals, which are guessed from the rules. If that
/// guess is not the one assumed, building starts again with it as `guessed`.
fn build(
    program: Program,
    given: Given,
    old: Option<&Grammar>,
    mut symbols: Symbols,
    guessed: Option<Terminals>,
) -> Grammar {
    let consulted = consult(&program).sharing(old.map(|old| &old.consulted));
    let (settings, unordered) = given.or_pragmas(consulted.program(), &mut symbols);
    let assumed = old.map_or(Terminals::Words, |old| old.terminals);
    let declared = settings.terminals.or(guessed).unwrap_or(assumed);
    // Bytes differ from codes only in their range, and in how the front ends read and write them.
    let terminals = if declared == Terminals::Bytes { Terminals::Codes } else { declared };
    let old = old.filter(|old| old.terminals == terminals);
    let mut draft = lower_program(&consulted, old, terminals, &mut symbols);
    let own_count = draft.lowered.len();
    let (mut starts, bad_starts) =
        read_starts(consulted.program(), given.start.as_deref(), &mut symbols);

    let clauses = draft.representatives().map(|rule| Arc::as_ptr(&rule.clause) as usize);
    let mut basis = Some((clauses.collect(), starts.iter().map(|it| it.terms.clone()).collect()));
    let unchanged = old
        .filter(|old| old.memory.basis == basis && old.consulted.exports == consulted.exports)
        .filter(|old| old.program.libraries() == program.libraries());
    match unchanged {
        Some(old) => {
            starts.extend(old.starts.iter().filter(|it| it.origin == StartOrigin::Guessed).cloned())
        }
        None if starts.is_empty() => {
            starts.extend(guess_start(&draft, &consulted, &symbols));
        }
        None => {}
    }
    let has_converted = draft.supplement(consulted.program(), &starts, terminals, &mut symbols);
    let analysis = unchanged.map(|old| Arc::clone(&old.analysis)).unwrap_or_else(|| {
        let (analysis, rests_on_basis) = analyse(&mut draft, &starts, &mut symbols);
        basis = basis.take().filter(|_| rests_on_basis && !has_converted);
        Arc::new(analysis)
    });
    if settings.terminals.or(guessed).is_none() {
        let guess = guess_terminals(&draft, &analysis, starts.first(), &program, &symbols);
        if guess != terminals {
            return build(program, given, None, Symbols::default(), Some(guess));
        }
    }

    let mut classifier = old.map(|old| old.memory.classifier.clone()).unwrap_or_default();
    let is_stale = old.is_some_and(|old| !old.analysis.classifies_like(&analysis));
    let new = std::mem::take(&mut draft.new);
    for index in if is_stale { (0..draft.lowered.len()).collect() } else { new } {
        let lowered = &mut draft.lowered[index];
        let rule = &draft.shelf[lowered.slot];
        lowered.class = match (classifier.classify(rule, &analysis, &symbols), rule.phrase) {
            (Some((class, key)), Some(phrase)) => Some(Classified { class, key, phrase }),
            _ => None,
        };
    }
    symbols.freeze();
    let Numbered { rules, places, mut outline, lexicon } =
        number(&draft.shelf, &draft.lowered, &classifier, &starts, &analysis, &symbols);
    outline.direction = settings.direction;
    let same_tables = |old: &&Grammar| {
        let goals = |starts: &[Start]| starts.first().map(|start| start.terms.clone());
        old.analysis == analysis
            && goals(&old.starts) == goals(&starts)
            && old.outline.is_same(&outline)
    };
    let outline =
        old.filter(same_tables).map_or_else(|| Arc::new(outline), |old| Arc::clone(&old.outline));
    draft.lowered.truncate(own_count);
    let memory = Memory { given, lowered: draft.lowered, classifier, basis };
    Grammar {
        program: consulted.program().clone(),
        consulted,
        symbols,
        rules,
        outline,
        lexicon,
        analysis,
        starts,
        bad_starts,
        terminals,
        has_bytes: declared == Terminals::Bytes,
        are_terminals_guessed: settings.terminals.is_none(),
        unordered,
        of_clauses: Default::default(),
        places,
        weights: Default::default(),
        memory,
    }
}

/// Rewrites the accumulators on the way. Each one that is rewritten can bring others to light.
/// Also tells whether the result depends on the representatives alone, as they were.
fn analyse(draft: &mut Draft, starts: &[Start], symbols: &mut Symbols) -> (Analysis, bool) {
    let is_plain = std::cell::Cell::new(true);
    loop {
        let calls = Calls::new(draft.representatives(), symbols);
        let analysis = Analysis::new(&calls, starts, symbols, |predicates| {
            is_plain.set(false);
            draft.data(predicates)
        });
        // The entries that a representative stands for may have other functors, so all rules decide.
        let found = calls.definitions.iter().filter_map(|&(predicate, ref rules)| {
            accumulators::find(predicate, rules, &analysis, symbols)?;
            is_plain.set(false);
            let all = draft.lowered.iter().map(|lowered| &draft.shelf[lowered.slot]);
            let all: Vec<&Rule> = all.filter(|rule| rule.predicate == predicate).collect();
            accumulators::find(predicate, &all, &analysis, symbols)
        });
        let found: Vec<Accumulator> = found.collect();
        if found.is_empty() {
            return (analysis, is_plain.get());
        }
        found.iter().for_each(|accumulator| draft.rewrite(accumulator, symbols));
    }
}

/// Lowers each clause, unless the old grammar has its rules.
fn lower_program(
    program: &Consulted,
    old: Option<&Grammar>,
    terminals: Terminals,
    symbols: &mut Symbols,
) -> Draft {
    let known = old.map_or(&[][..], |old| &old.memory.lowered);
    let shelf = old.map(|old| old.rules.shelf.successor(known.len())).unwrap_or_default();
    let count = if known.is_empty() { program.clauses().count() } else { known.len() };
    let mut draft = Draft::new(shelf, count + 256);
    // An entry has a word and a functor of its own.
    symbols.reserve(2 * (count - known.len()));
    let mut next = 0;
    with_sink(symbols, |sink| {
        program.clauses().for_each(|(file, offset, clause)| {
            let place = Some((file, offset));
            let found = find_near(known, next, clause);
            let (Some(old), Some(found)) = (old, found) else {
                return lower(clause, terminals, sink, &mut |rule| draft.add(rule, place));
            };
            next = found;
            while let Some(lowered) = known.get(next).filter(|it| it.clause == known[found].clause)
            {
                let slot = draft.shelf.take_over(&old.rules.shelf, lowered.slot);
                draft.push(Lowered { place, slot, is_replaced: false, ..*lowered });
                next += 1;
            }
        });
    });
    draft
}

/// Looks for a clause's rules where the last clause's ended, or past a few deleted ones.
fn find_near(known: &[Lowered], next: usize, clause: &Arc<Clause>) -> Option<usize> {
    let address = Arc::as_ptr(clause) as usize;
    known[next..]
        .iter()
        .take(1024)
        .position(|lowered| lowered.clause == address)
        .map(|skip| next + skip)
}

fn read_starts(
    program: &Program,
    given: Option<&Tree>,
    symbols: &mut Symbols,
) -> (Vec<Start>, Vec<(Location, String)>) {
    let given = given.and_then(|goal| Start::read(goal.root(), StartOrigin::Given, symbols).ok());
    let (mut starts, mut bad) = (Vec::from_iter(given), Vec::new());
    for (file, offset, pragma) in program.pragmas() {
        if let PragmaKind::Start(goal) = &pragma.kind {
            let location = Location { file, span: goal.root().span().shifted(offset) };
            match Start::read(goal.root(), StartOrigin::Pragma(location), symbols) {
                Ok(start) => starts.push(start),
                Err(message) => bad.push((location, message)),
            }
        }
    }
    // A loaded file's start goals come after those of the file that was opened.
    starts.sort_by_key(|start| match start.origin {
        StartOrigin::Pragma(location) => Some(location.file),
        _ => None,
    });
    (starts, bad)
}

fn guess_start(draft: &Draft, consulted: &Consulted, symbols: &Symbols) -> Option<Start> {
    let home = |file| match file {
        FileId(0) => Home::First,
        _ if consulted.program().is_library(file) => Home::Library,
        _ => Home::Loaded,
    };
    let elsewhere = draft.lowered.iter().filter_map(|it| Some((it.clause, home(it.place?.0))));
    let homes: FxHashMap<usize, Home> = elsewhere.filter(|it| it.1 != Home::First).collect();
    let home = |rule: &Rule| {
        homes.get(&(Arc::as_ptr(&rule.clause) as usize)).copied().unwrap_or(Home::First)
    };
    let calls = Calls::new(draft.representatives(), symbols);
    Guesser { calls: &calls, symbols, exports: &consulted.exports, home: &home }.guess()
}

/// The strongest spelling among the rules that read the sentence itself, if that is known and says
/// anything. A category that only a goal calls reads some other text.
fn spelling_of_sentence(rules: &[&Rule], start: Predicate) -> Option<Spelling> {
    let mut by_category: FxHashMap<Predicate, Vec<&Rule>> = FxHashMap::default();
    for &rule in rules {
        by_category.entry(rule.predicate).or_default().push(rule);
    }
    let mut strongest = Spelling::Either;
    let mut has_unknown = false;
    let mut seen = FxHashSet::from_iter([start]);
    let mut pending = vec![start];
    while let Some(category) = pending.pop() {
        has_unknown |= !by_category.contains_key(&category);
        for rule in by_category.get(&category).into_iter().flatten() {
            strongest = strongest.max(rule.spelling);
            for (item, term) in rule.items().filter(|(item, _)| item.kind == ItemKind::Phrase) {
                let callee = item.kind.predicate(term);
                has_unknown |= callee.is_none();
                pending.extend(callee.filter(|&callee| seen.insert(callee)));
            }
        }
    }
    // A category that is handed to a combinator may have words where these have only characters.
    let least = if has_unknown { Spelling::Words } else { Spelling::Blank };
    (strongest >= least).then_some(strongest)
}

fn guess_terminals(
    draft: &Draft,
    analysis: &Analysis,
    start: Option<&Start>,
    program: &Program,
    symbols: &Symbols,
) -> Terminals {
    let reachable = || draft.representatives().filter(|rule| analysis.is_reachable(rule.predicate));
    let phrasal = Vec::from_iter(reachable().filter(|rule| rule.predicate.is_phrase));
    let strongest = start
        .and_then(|start| spelling_of_sentence(&phrasal, start.predicate))
        .or_else(|| phrasal.iter().map(|rule| rule.spelling).max());
    // A lexer in the same file says nothing of a parser that spells out its own tokens.
    let has_atoms = reachable().filter(|rule| rule.predicate.is_phrase).any(|rule| {
        let words = rule.items().filter(|(item, _)| item.kind == ItemKind::Word);
        words.filter_map(|(_, word)| word.symbol()).any(|it| symbols.kind(it) == Kind::Name)
    });
    // Where the words leave it open, a library or the code that calls the grammar may tell.
    let splits_text = |rule: &Rule| {
        let has = |names: &[&str]| {
            let mut parts = rule.clause.term().into_iter().flat_map(|it| it.subterms());
            parts.any(|it| it.functor().is_some_and(|it| names.contains(&it.0)))
        };
        let calls_start = || start.is_some_and(|it| has(&[symbols.text(it.predicate.symbol)]));
        has(&["phrase"])
            && (!has_atoms || analysis.is_reachable(rule.predicate) || calls_start())
            && has(&["atom_chars", "string_chars"])
    };
    let has_splitter = || {
        // The alternatives of a clause are as many rules, and one look at its text does for all.
        let goals =
            draft.representatives().filter(|it| !it.predicate.is_phrase && !it.is_lexical());
        let mut goals = Vec::from_iter(goals);
        goals.dedup_by_key(|rule| Arc::as_ptr(&rule.clause));
        goals.into_iter().any(splits_text)
    };
    let strongest = match strongest.unwrap_or_default() {
        Spelling::Either
            if !has_atoms && program.libraries().iter().any(|it| it == "dcg/basics") =>
        {
            Spelling::Characters
        }
        Spelling::Either if has_splitter() => return Terminals::Chars,
        strongest => strongest,
    };
    terminals::guess(strongest, program.dialect().double_quotes(), || {
        let library = draft.lowered.iter().rev().filter(|it| it.place.is_none());
        let library: FxHashSet<Predicate> =
            library.map(|it| draft.shelf[it.slot].predicate).collect();
        let own =
            reachable().filter(|it| it.predicate.is_phrase || !library.contains(&it.predicate));
        Sorts::new(&Vec::from_iter(own), start, symbols)
    })
}
