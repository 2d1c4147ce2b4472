//! Builds a [`Grammar`], reusing what an edit has left alone.

use std::sync::{Arc, LazyLock};

use dcgen_syntax::{Clause, FileId, PragmaKind, Program, Tree, read_term};
use rustc_hash::FxHashSet;

use super::lexicon::Classifier;
use super::lower::{lower, with_sink};
use super::rule::Spelling;
use super::{
    Analysis, Calls, ClassId, Entry, Grammar, ItemKind, Lexicon, Outline, Predicate, Rule, RuleId,
    RuleSet, Start, StartOrigin, guess,
};
use crate::diagnostic::Location;
use crate::term::{Symbol, Symbols};

pub(super) type Place = (FileId, u32);

/// An update starts afresh once this many symbols have been added, so that the names typed and
/// deleted in a long editing session do not pile up.
const MAX_UNSHARED_SYMBOLS: usize = 2048;

static LIBRARY: LazyLock<Program> = LazyLock::new(|| Program::single(include_str!("library.pl")));

/// What the next update needs.
#[derive(Default)]
pub(super) struct Memory {
    given_start: Option<Arc<Tree>>,
    /// The program's rules in source order.
    lowered: Vec<Lowered>,
    classifier: Classifier,
}

/// A rule, and what building needs of it without following the pointer.
#[derive(Clone, Copy)]
struct Lowered {
    /// The address of its clause, which the rule keeps alive.
    clause: usize,
    /// Its id in the grammar that was built from this list.
    id: RuleId,
    place: Option<Place>,
    silhouette: Option<u64>,
    class: Classified,
}

#[derive(Clone, Copy)]
enum Classified {
    NotYet,
    No,
    As { class: ClassId, key: Symbol, phrase: Symbol },
}

/// The rules of a program while its grammar is being built.
#[derive(Default)]
struct Draft {
    rules: Vec<Arc<Rule>>,
    lowered: Vec<Lowered>,
}

impl Draft {
    fn push(&mut self, rule: Rule, place: Option<Place>) {
        let clause = Arc::as_ptr(&rule.clause) as usize;
        let silhouette = rule.is_lexical().then_some(rule.silhouette);
        self.lowered.push(Lowered {
            clause,
            id: RuleId(0),
            place,
            silhouette,
            class: Classified::NotYet,
        });
        self.rules.push(Arc::new(rule));
    }

    /// All phrasal rules, and one of each silhouette of lexical ones.
    fn representatives(&self) -> Vec<&Rule> {
        let mut seen = FxHashSet::default();
        let is_new =
            |(lowered, _): &(&Lowered, _)| lowered.silhouette.is_none_or(|it| seen.insert(it));
        self.lowered.iter().zip(&self.rules).filter(is_new).map(|(_, rule)| &**rule).collect()
    }

    /// The functors in the arguments of the rules of some predicates.
    fn data(&self, predicates: &[Predicate]) -> Vec<Symbol> {
        let predicates: FxHashSet<_> = predicates.iter().collect();
        let rules = self.rules.iter().filter(|rule| predicates.contains(&rule.predicate));
        rules.flat_map(|rule| rule.data()).collect()
    }
}

impl Grammar {
    /// Never fails: what is wrong with a program is left for the checks to report.
    pub fn new(program: Program) -> Grammar {
        build(program, None, None, Symbols::default(), false)
    }

    /// With a start goal that overrides the `%@start` lines. The error is a message about that goal.
    pub fn with_start(program: Program, start: Option<&str>) -> Result<Grammar, String> {
        let Some(text) = start else { return Ok(Grammar::new(program)) };
        let goal = read_term(text, program.dialect()).map_err(|error| error.message)?;
        Start::read(goal.root(), StartOrigin::Given, &mut Symbols::default())?;
        let grammar = build(program, Some(Arc::new(goal)), None, Symbols::default(), false);
        match grammar.starts.first() {
            Some(start) if !grammar.rules.defines(start.predicate) => {
                Err(format!("the grammar has no rule for `{}`", grammar.describe(start.predicate)))
            }
            _ => Ok(grammar),
        }
    }

    /// The grammar of an edited program. `symbols` are this grammar's, or a clone with more.
    /// Its `outline` is this one's `Arc` if tables for this one serve it too.
    pub fn update(&self, program: Program, symbols: &Symbols) -> Grammar {
        let start = self.memory.given_start.clone();
        if symbols.unshared() > MAX_UNSHARED_SYMBOLS {
            return build(program, start, None, Symbols::default(), self.characters);
        }
        build(program, start, Some(self), symbols.clone(), self.characters)
    }
}

fn build(
    program: Program,
    given_start: Option<Arc<Tree>>,
    old: Option<&Grammar>,
    mut symbols: Symbols,
    characters: bool,
) -> Grammar {
    let mut draft = lower_program(&program, old, characters, &mut symbols);
    let own_count = draft.rules.len();
    add_library(&mut draft, characters, &mut symbols);
    let (mut starts, bad_starts) = read_starts(&program, given_start.as_deref(), &mut symbols);

    let representatives = draft.representatives();
    let calls = Calls::new(representatives.iter().copied(), &symbols);
    if starts.is_empty() {
        starts.extend(guess::guess(&calls, &symbols));
    }
    let analysis = Analysis::new(&calls, &starts, &symbols, |predicates| draft.data(predicates));
    if characters != spells_characters(&representatives, &analysis) {
        return build(program, given_start, None, Symbols::default(), !characters);
    }

    let mut classifier = old.map(|old| old.memory.classifier.clone()).unwrap_or_default();
    let is_stale = old.is_some_and(|old| !old.analysis.classifies_like(&analysis));
    for (lowered, rule) in draft.lowered.iter_mut().zip(&draft.rules) {
        if is_stale || matches!(lowered.class, Classified::NotYet) {
            lowered.class = match (classifier.classify(rule, &analysis, &symbols), rule.phrase) {
                (Some((class, key)), Some(phrase)) => Classified::As { class, key, phrase },
                _ => Classified::No,
            };
        }
    }
    symbols.freeze();
    let Sorted { rules, places, outline, lexicon } =
        sort(&mut draft, &classifier, &starts, &analysis, &symbols);
    let same_tables = |old: &&Grammar| {
        let goals = |starts: &[Start]| starts.first().map(|start| start.terms.clone());
        old.analysis == analysis
            && goals(&old.starts) == goals(&starts)
            && old.outline.is_same(&outline)
    };
    let outline =
        old.filter(same_tables).map_or_else(|| Arc::new(outline), |old| Arc::clone(&old.outline));
    draft.lowered.truncate(own_count);
    let memory = Memory { given_start, lowered: draft.lowered, classifier };
    Grammar {
        program,
        symbols,
        rules,
        outline,
        lexicon,
        analysis,
        starts,
        bad_starts,
        characters,
        places,
        memory,
    }
}

/// Lowers each clause, unless the old grammar has its rules.
fn lower_program(
    program: &Program,
    old: Option<&Grammar>,
    characters: bool,
    symbols: &mut Symbols,
) -> Draft {
    let known = old.map_or(&[][..], |old| &old.memory.lowered);
    let mut draft = Draft::default();
    draft.rules.reserve(known.len() + 256);
    draft.lowered.reserve(known.len() + 256);
    let mut next = 0;
    with_sink(symbols, |sink| {
        for (file, offset, clause) in program.clauses() {
            let place = Some((file, offset));
            let found = find_near(known, next, clause);
            let (Some(old), Some(found)) = (old, found) else {
                lower(clause, characters, sink, &mut |rule| draft.push(rule, place));
                continue;
            };
            next = found;
            while let Some(lowered) = known.get(next).filter(|it| it.clause == known[found].clause)
            {
                draft.rules.push(Arc::clone(&old.rules.shared()[lowered.id.index()]));
                draft.lowered.push(Lowered { place, ..*lowered });
                next += 1;
            }
        }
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

/// Adds the library's predicates that the program does not define, if it has any goals.
fn add_library(draft: &mut Draft, characters: bool, symbols: &mut Symbols) {
    let representatives = draft.representatives();
    if !representatives.iter().flat_map(|rule| &rule.body).any(|item| item.kind == ItemKind::Goal) {
        return;
    }
    let defined: FxHashSet<Predicate> = representatives.iter().map(|rule| rule.predicate).collect();
    with_sink(symbols, |sink| {
        for (_, _, clause) in LIBRARY.clauses() {
            lower(clause, characters, sink, &mut |rule| {
                if !defined.contains(&rule.predicate) {
                    draft.push(rule, None);
                }
            });
        }
    });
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

fn spells_characters(representatives: &[&Rule], analysis: &Analysis) -> bool {
    let reachable = representatives.iter().filter(|rule| analysis.is_reachable(rule.predicate));
    let strongest = reachable.map(|rule| rule.spelling).max();
    matches!(strongest, Some(Spelling::Characters | Spelling::SpacedCharacters))
}

struct Sorted {
    rules: RuleSet,
    places: Vec<Option<Place>>,
    outline: Outline,
    lexicon: Lexicon,
}

/// Numbers the rules, with the entries of classes last. An entry whose key is mentioned by another
/// rule stays a rule of its own: the inversion has to know whether such a word exists.
fn sort(
    draft: &mut Draft,
    classifier: &Classifier,
    starts: &[Start],
    analysis: &Analysis,
    symbols: &Symbols,
) -> Sorted {
    let mut is_used = vec![false; classifier.classes.len()];
    let mut mentioned: FxHashSet<Symbol> = starts
        .iter()
        .flat_map(|start| start.terms.cells())
        .filter_map(|cell| cell.symbol())
        .collect();
    for (lowered, rule) in draft.lowered.iter().zip(&draft.rules) {
        match lowered.class {
            Classified::As { class, .. }
                if std::mem::replace(&mut is_used[class.index()], true) => {}
            Classified::As { class, .. } => {
                mentioned.extend(classifier.classes[class.index()].symbols())
            }
            _ if analysis.is_reachable(rule.predicate) => mentioned.extend(rule.data()),
            _ => {}
        }
    }

    let count = draft.rules.len();
    let (mut rules, mut places, mut classed) =
        (Vec::with_capacity(count), Vec::with_capacity(count), Vec::with_capacity(count));
    let mut examples: Vec<Option<Arc<Rule>>> = vec![None; classifier.classes.len()];
    for (lowered, rule) in draft.lowered.iter_mut().zip(std::mem::take(&mut draft.rules)) {
        match lowered.class {
            Classified::As { class, key, phrase } if !mentioned.contains(&key) => {
                examples[class.index()].get_or_insert_with(|| Arc::clone(&rule));
                classed.push((lowered, rule, Entry { rule: RuleId(0), class, key, phrase }));
            }
            _ => {
                lowered.id = RuleId::new(rules.len());
                places.push(lowered.place);
                rules.push(rule);
            }
        }
    }

    let mut kept: Vec<(usize, Arc<Rule>)> =
        examples.into_iter().enumerate().filter_map(|(class, rule)| Some((class, rule?))).collect();
    kept.sort_by_cached_key(|&(class, _)| classifier.classes[class].sort_key(symbols));
    let (mut outline_rules, mut classes) = (rules.clone(), Vec::new());
    let mut renumbered = vec![ClassId(0); classifier.classes.len()];
    for (class, example) in kept {
        renumbered[class] = ClassId::new(classes.len());
        outline_rules.push(Arc::new(classifier.classes[class].rule(renumbered[class], &example)));
        classes.push(classifier.classes[class].clone());
    }

    let mut entries = Vec::with_capacity(classed.len());
    for (lowered, rule, entry) in classed {
        lowered.id = RuleId::new(rules.len());
        entries.push(Entry { rule: lowered.id, class: renumbered[entry.class.index()], ..entry });
        places.push(lowered.place);
        rules.push(rule);
    }
    let lexicon = Lexicon::new(&entries, classes.len(), symbols.count());
    let outline_predicates: Vec<Predicate> =
        outline_rules.iter().map(|rule| rule.predicate).collect();
    let (ordinary, of_classes) = outline_predicates.split_at(outline_rules.len() - classes.len());
    let predicates =
        ordinary.iter().copied().chain(entries.iter().map(|entry| of_classes[entry.class.index()]));
    let outline = Outline::new(
        RuleSet::new(outline_rules, outline_predicates.iter().copied(), analysis),
        classes,
        mentioned,
    );
    Sorted { rules: RuleSet::new(rules, predicates, analysis), places, outline, lexicon }
}
