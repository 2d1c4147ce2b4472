//! Builds the steps of the scripts, and turns the reductions of a state into a list of copies.

use std::ops::Range;

use super::fragments::{self, Cut};
use super::scripts::{Action, Key, Path, Product, Row, Scripts, ShapeId, StepId};
use super::text::{Bases, CopyStep, Text, spelling};
use crate::invert::{CategoryId, Piece};
use crate::tables::{self, Builder, Reduction, SetId, StateId, Tables};
use dcgen_prolog::term::Symbols;

/// The most wordings of one constituent.
const MAX_WORDINGS: usize = 64;

struct Writer<'a> {
    pub scripts: &'a mut Scripts,
    pub tables: &'a Tables,
    pub symbols: &'a Symbols,
    pub text: &'a mut Text,
    pub path: &'a Path,
}

/// What one copy takes.
#[derive(Clone, Copy)]
enum Run {
    /// A string that is the rule's own.
    Kept(u32),
    /// A child or an entry.
    Variable(Piece),
}

/// Where the wordings of a child are.
#[derive(Clone, Copy)]
struct Child {
    slot: u8,
    first: usize,
    /// The strings of each wording.
    width: usize,
    wordings: usize,
}

impl Scripts {
    #[inline]
    pub fn first(
        &mut self,
        state: StateId,
        key: Key,
        tables: &Tables,
        symbols: &Symbols,
        text: &mut Text,
    ) -> StepId {
        if self.firsts.len() <= state.index() {
            self.firsts.resize(state.index() + 1, Row::default());
        }
        self.firsts[state.index()].get(key.kind as usize).unwrap_or_else(|| {
            let path = Path { state, kind: key.kind, arguments: Vec::new() };
            let step = self.add_step(path, tables, symbols, text);
            self.cells += self.firsts[state.index()].set(key.kind as usize, step);
            step
        })
    }

    pub fn build_next(
        &mut self,
        from: StepId,
        shape: ShapeId,
        tables: &mut Tables,
        builder: &mut Builder<'_>,
        text: &mut Text,
    ) -> StepId {
        let (Action::Descend { argument, .. }, Some(mut path)) =
            (self.action(from), self.paths[from.index()].clone())
        else {
            return self.push(Action::GiveUp, None);
        };
        path.arguments.push((argument, shape));
        let step = match tables.goto(path.state, self.shapes[shape.index()].0, builder) {
            Some(state) => {
                self.add_step(Path { state, ..path }, tables, &builder.store.symbols, text)
            }
            // The forest's descent will name the limit each time.
            None if builder.store.caveats.iter().any(|it| it.is_limit()) => {
                self.push(Action::GiveUp, None)
            }
            None => self.push(
                Action::Refer { slot: Bases::RULES, string: 0, shape: ShapeId::NOTHING },
                None,
            ),
        };
        self.cells += self.steps[from.index()].1.set(shape.index(), step);
        step
    }

    fn push(&mut self, action: Action, path: Option<Path>) -> StepId {
        self.steps.push((action, Row::default()));
        self.paths.push(path);
        StepId::new(self.steps.len() - 1)
    }

    fn add_step(
        &mut self,
        path: Path,
        tables: &Tables,
        symbols: &Symbols,
        text: &mut Text,
    ) -> StepId {
        let slot = Bases::ARGUMENTS + path.arguments.len() as u8;
        match tables[path.state].action {
            tables::Action::Descend { argument, expects, hands }
                if usize::from(slot) < Bases::SLOTS =>
            {
                self.push(Action::Descend { argument, expects, hands, slot }, Some(path))
            }
            tables::Action::Descend { .. } => self.push(Action::GiveUp, None),
            tables::Action::Reduce { first, end, yields } => {
                let mut writer = Writer { scripts: self, tables, symbols, text, path: &path };
                let action = writer.script(first..end, yields);
                self.push(action.unwrap_or(Action::GiveUp), None)
            }
        }
    }
}

impl Writer<'_> {
    /// There is none if a rule needs unification, or if there are too many wordings.
    pub fn script(&mut self, reductions: Range<u32>, yields: SetId) -> Option<Action> {
        let classes = self.scripts.kinds[self.path.kind as usize].1.clone()?;
        let (categories, first_copy) = (self.tables.categories(yields), self.scripts.copies.len());
        let (mut demands, mut counts) = (Vec::new(), vec![0usize; categories.len()]);
        for reduction in reductions.map(|index| self.tables.reduction(index)) {
            reduction.is_silent.then_some(())?;
            demands.extend(reduction.demand.filter(|demand| !demands.contains(demand)));
            let children = self.tables.children(&reduction).iter();
            let children: Vec<Child> = children
                .map(|&(argument, category)| self.child(argument, category))
                .collect::<Option<_>>()?;
            let wordings =
                children.iter().try_fold(1usize, |all, it| all.checked_mul(it.wordings))?;
            let entries: Vec<usize> = match reduction.entries {
                Some(class) => {
                    (0..classes.len()).filter(|&index| classes[index] == class).collect()
                }
                None => vec![0],
            };
            let count = &mut counts[categories.binary_search(&reduction.category).ok()?];
            *count = count.saturating_add(wordings.saturating_mul(entries.len()));
            (*count <= MAX_WORDINGS).then_some(())?;
            for entry in entries {
                (0..wordings).try_for_each(|it| self.wording(reduction, entry, &children, it))?;
            }
        }
        let scripts = &mut *self.scripts;
        let shape = ShapeId::new(scripts.shapes.insert_full((yields, counts)).0);
        let copies = &scripts.copies[first_copy..];
        let (slot, string) = copies.first().map_or((Bases::RULES, 0), |it| (it.slot, it.string));
        let is_next =
            |(copy, string): (&CopyStep, u32)| *copy == CopyStep { slot, string, is_last: true };
        if demands.is_empty() && copies.iter().zip(string..).all(is_next) {
            scripts.copies.truncate(first_copy);
            return Some(Action::Refer { slot, string, shape });
        }
        let first_demand = scripts.demands.len();
        scripts.demands.extend(demands);
        Some(Action::Spell {
            demands: (first_demand as u32, scripts.demands.len() as u32),
            copies: (first_copy as u32, scripts.copies.len() as u32),
            shape,
        })
    }

    fn child(&self, argument: u32, category: CategoryId) -> Option<Child> {
        let index = self.path.arguments.iter().position(|it| u32::from(it.0) == argument)?;
        let (set, counts) = &self.scripts.shapes[self.path.arguments[index].1.index()];
        let mut child =
            Child { slot: Bases::ARGUMENTS + index as u8, first: 0, width: 0, wordings: 0 };
        let is_found =
            self.tables.categories(*set).iter().zip(counts).any(|(&other, &wordings)| {
                let (first, width) = (
                    child.first + child.width * child.wordings,
                    self.tables.inverted[other].goals.len(),
                );
                child = Child { first, width, wordings, ..child };
                other == category
            });
        is_found.then_some(child)
    }

    /// Adds the copies for one choice among the wordings of the children. As in the odometer, the
    /// last child turns fastest.
    fn wording(
        &mut self,
        reduction: Reduction,
        entry: usize,
        children: &[Child],
        choice: usize,
    ) -> Option<()> {
        let tables = self.tables;
        let rule = &tables.inverted[reduction.rule];
        for index in 0..rule.words.ends.len() {
            let mut runs = match self.scripts.product {
                Product::Words => self.runs_of_words(rule.words.get(index))?,
                Product::Derivations => self.runs_of_fragments(rule.derivation.get(index))?,
            };
            if runs.is_empty() {
                runs.push(self.keep(&[]));
            }
            for (done, &run) in runs.iter().enumerate() {
                let (slot, string) = match run {
                    Run::Kept(string) => (Bases::RULES, string),
                    Run::Variable(Piece::Child { child, string }) => {
                        let (Child { slot, first, width, wordings }, later) =
                            children[child as usize..].split_first()?;
                        let turns = choice / later.iter().map(|it| it.wordings).product::<usize>();
                        (*slot, (first + turns % wordings * width) as u32 + string)
                    }
                    Run::Variable(_) => (Bases::ENTRIES, entry as u32),
                };
                self.scripts.copies.push(CopyStep {
                    slot,
                    string,
                    is_last: done + 1 == runs.len(),
                });
            }
        }
        Some(())
    }

    fn runs_of_words(&mut self, pieces: &[Piece]) -> Option<Vec<Run>> {
        let word = |piece: &Piece| match *piece {
            Piece::Word(word) => Some(word),
            _ => None,
        };
        let chunks = pieces.chunk_by(|one, next| word(one).and(word(next)).is_some());
        let run = |chunk: &[Piece]| match *chunk {
            [piece @ (Piece::Entry | Piece::Child { .. })] => Some(Run::Variable(piece)),
            _ => Some(self.keep(spelling(chunk.iter().filter_map(word), self.symbols)?.as_bytes())),
        };
        chunks.map(run).collect()
    }

    fn runs_of_fragments(&mut self, pieces: &[Piece]) -> Option<Vec<Run>> {
        let run = |cut| match cut {
            Cut::Variable(piece) => Run::Variable(piece),
            Cut::Fixed(fragment) => {
                let number = fragments::number(&mut self.scripts.fragments, fragment);
                self.keep(&number)
            }
        };
        Some(fragments::cut(pieces.iter().copied())?.into_iter().map(run).collect())
    }

    fn keep(&mut self, string: &[u8]) -> Run {
        let known = self.scripts.kept.entry(string.to_vec());
        Run::Kept(*known.or_insert_with(|| self.text.keep(string)))
    }
}
