//! Why a form has no sentence.
//!
//! From the top down, the inverted rules that come closest to fitting are followed to the argument
//! at which they fail, until the failure is the part's own: no rule has its functor, or its
//! arguments are all fine and features or goals rule it out.

mod features;
mod proposals;
mod words;

use std::sync::Arc;

use dcgen_syntax::{Shape, Span, SyntaxError, Term, read_term, write_term};

use crate::caveat::{Cause, Caveat};
use crate::explain::diagnostic::Severity;
use crate::explain::render::Picture;
use crate::generate::{Generator, Strategy};
use crate::grammar::{Grammar, RuleId};
use crate::invert::{CategoryId, InvertedGrammar, InvertedRuleId, Pattern};
use crate::lost::Loss;
use dcgen_prolog::common::location::{Label, Location};
use dcgen_prolog::common::text::{alternatives, printable, shorten};
use dcgen_prolog::term::{Terms, Value};

#[derive(Clone, Debug)]
pub struct WhyNot {
    pub message: String,
    /// Where the failing part is in the text of the form.
    pub part: Span,
    /// The lines of the grammar that bear on it.
    pub labels: Vec<Label>,
    pub help: Option<String>,
}

/// A reason at a place in the form.
struct Blame {
    path: Vec<usize>,
    /// How sure it is that this is what the user got wrong.
    weight: Weight,
    message: String,
    labels: Vec<Label>,
    help: Option<String>,
    /// The functors that no word means: this part's, and then those of other parts.
    missing: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Weight {
    Shape,
    Category,
    Features,
    UnknownWord,
}

/// A category that is asked for, and the rule that asks.
#[derive(Clone, Copy, PartialEq)]
struct Need {
    category: CategoryId,
    by: Option<(InvertedRuleId, Value)>,
}

struct Inquiry<'a> {
    generator: &'a mut Generator,
    grammar: Arc<Grammar>,
}

/// The reason, or `None` if the form has a derivation after all.
pub fn explain(generator: &mut Generator, form: &str) -> Result<Option<WhyNot>, SyntaxError> {
    let grammar = Arc::clone(generator.grammar());
    let tree = read_term(form, grammar.program.dialect())?;
    let form = generator.load_form(tree.root());
    let has_derivation = generator.generate(form);
    let blame = match (has_derivation, grammar.starts.is_empty()) {
        (true, _) if generator.next_sentence().is_some() || !generator.options().exact => {
            return Ok(None);
        }
        (true, _) => Blame::new(
            Weight::Shape,
            "every derivation has a more general form than this, and only exact ones are asked for"
                .into(),
        ),
        (false, true) => Blame::new(Weight::Shape, "the grammar has no `-->` rules".into()),
        (false, false) => {
            let steps = generator.options().limits.steps;
            generator.store_mut().heap.allow(steps);
            let caveats = generator.caveats().to_vec();
            let mut inquiry = Inquiry { generator, grammar };
            let start = [Need { category: InvertedGrammar::START, by: None }];
            let blame =
                inquiry.without_tables(form).unwrap_or_else(|| inquiry.blame(&start, form, 0));
            inquiry.in_light_of(&caveats, blame)
        }
    };
    let part = blame
        .path
        .iter()
        .rev()
        .try_fold(tree.root(), |part, &index| part.args().nth(index).ok_or(part));
    let part = part.unwrap_or_else(|part| part);
    let unknown = part.functor().filter(|_| blame.weight == Weight::UnknownWord);
    let loss = crate::lost::suspect(generator.grammar(), unknown.map(|(name, _)| name));
    if let Some(Loss { message, label }) = loss.filter(|_| !has_derivation) {
        return Ok(Some(WhyNot { message, part: part.span(), labels: vec![label], help: None }));
    }
    let help = advice(generator.grammar(), tree.root(), part)
        .or(blame.help)
        .or_else(|| advice_on_english(generator.grammar(), tree.root()));
    let mut labels = blame.labels;
    let mut places = rustc_hash::FxHashSet::default();
    labels.retain(|label| places.insert(label.location));
    labels.truncate(6);
    let mut message = blame.message;
    if let [_, others @ ..] = &blame.missing[..]
        && !others.is_empty()
    {
        let others = alternatives(others.iter().map(|functor| format!("`{functor}`")));
        message += &format!(", and none means {others}");
    }
    Ok(Some(WhyNot { message, part: part.span(), labels, help }))
}

/// The English library fails deep inside when it is given a word that has no entry.
fn advice_on_english(grammar: &Grammar, form: Term<'_>) -> Option<String> {
    let phrase = grammar.predicate("english_np", 3, true)?;
    grammar.analysis.is_reachable(phrase).then_some(())?;
    let atoms = form.subterms().filter_map(|it| it.functor()).filter(|&(_, arity)| arity == 0);
    let mut words = atoms.map(|(name, _)| name).filter(|it| it.chars().all(char::is_lowercase));
    let is_new =
        |name: &&str| grammar.symbols.find(dcgen_prolog::term::Kind::Name, name, 0).is_none();
    Some(match words.find(is_new) {
        Some(word) => format!(
            "the grammar does not have `{word}`; a word needs a line such as `english:noun({word}).` or `english:adjective({word}).`"
        ),
        None => {
            "each noun, verb and adjective needs a line such as `english:noun(goal).`".to_owned()
        }
    })
}

/// What a user of Prolog may have meant: a query, or a form with holes.
fn advice(grammar: &Grammar, form: Term<'_>, part: Term<'_>) -> Option<String> {
    let start = grammar.starts.first()?;
    let goal = if matches!(form.functor(), Some(("phrase", 2 | 3))) { form.arg(0) } else { form };
    let name = grammar.symbols.text(start.predicate.symbol);
    let arity = start.terms.root(0).arity();
    if goal.functor().is_some_and(|it| it == (name, arity) || it == (name, arity + 2))
        && part.span().start <= goal.span().start
    {
        let index = start.terms.args(start.terms.root(0)).position(|it| it == start.terms.root(1));
        let inner = index.map(|it| {
            format!(": `{}`", shorten(&write_term(goal.arg(it), grammar.program.dialect()), 60))
        });
        return Some(format!(
            "leave the wrapper off, and give the form alone{}",
            inner.unwrap_or_default()
        ));
    }
    let has_hole = form.subterms().any(|it| matches!(it.shape(), Shape::Var { name: "_", .. }));
    (has_hole || matches!(part.shape(), Shape::Var { .. })).then(|| {
        "a variable in a form stands only for itself; `dcgen sample --form` fills holes".to_owned()
    })
}

impl Blame {
    fn new(weight: Weight, message: String) -> Blame {
        Blame {
            path: Vec::new(),
            weight,
            message,
            labels: Vec::new(),
            help: None,
            missing: Vec::new(),
        }
    }

    fn label(&mut self, location: Option<Location>, message: impl Into<String>) {
        self.labels.extend(location.map(|location| Label { location, message: message.into() }));
    }
}

impl Inquiry<'_> {
    fn inverted(&self) -> &InvertedGrammar {
        &self.generator.tables().inverted
    }

    fn write(&self, term: Value) -> String {
        shorten(&self.generator.store().write(&self.grammar, term), 60).into_owned()
    }

    fn head(&self, rule: RuleId) -> Option<Location> {
        self.grammar.locate(rule, self.grammar.rules[rule].head_span)
    }

    /// The source rule that gives an inverted rule its functor at a part of the form.
    fn introducer(&self, rule: InvertedRuleId, part: Value) -> Option<RuleId> {
        let grammar = &self.grammar;
        let rule = &self.inverted()[rule];
        match rule.pattern {
            Pattern::Class(class) => grammar
                .lexicon
                .with_key(part.symbol()?)
                .iter()
                .find(|entry| entry.class == class)
                .map(|entry| entry.rule),
            _ => {
                let sources = || rule.chain.iter().map(|&link| grammar.source_rule(link));
                sources()
                    .find(|&source| {
                        grammar.rules[source].data().any(|symbol| Some(symbol) == part.symbol())
                    })
                    .or(sources().next())
            }
        }
    }

    fn matching_rules(&mut self, category: CategoryId, part: Value) -> Vec<InvertedRuleId> {
        let (tables, mut builder) = self.generator.tables_mut();
        let entries = part.symbol().map_or(&[][..], |key| builder.grammar.lexicon.with_key(key));
        let inversion = tables.inversion(category, &mut builder);
        let matches = |rule: &InvertedRuleId| match tables.inverted[*rule].pattern {
            Pattern::Functor(functor) => Some(functor) == part.symbol(),
            Pattern::Class(class) => entries.iter().any(|entry| entry.class == class),
            Pattern::Arity(arity) => usize::from(arity) == part.arity(),
            Pattern::Any => true,
        };
        inversion.rules.iter().copied().filter(matches).collect()
    }

    /// Where dcgen itself left out a rule that is blamed, or cut a search short, that is the reason.
    fn in_light_of(&self, caveats: &[Caveat], blame: Blame) -> Blame {
        let is_blamed = |rule: RuleId| {
            let Some(clause) = self.grammar.location(rule) else { return false };
            let mut places = blame.labels.iter().map(|label| label.location);
            places.any(|it| it.file == clause.file && clause.span.touches(it.span.start))
        };
        let found = caveats.iter().find_map(|caveat| match caveat.cause {
            Cause::Limit(_) | Cause::Thrown(_) => Some((caveat, "the work stopped here")),
            Cause::Undefined(_) | Cause::LeftOut(_) | Cause::Stuck(_) | Cause::UnboundWord => {
                let is_cause = self.generator.strategy() != Strategy::Tables
                    && blame.weight != Weight::UnknownWord;
                (is_cause || is_blamed(caveat.origin?.rule))
                    .then_some((caveat, "left out because of this"))
            }
            Cause::EndlessSearch(_) if blame.weight != Weight::UnknownWord => {
                Some((caveat, "the search stopped here, and a deeper one may find a sentence"))
            }
            _ => None,
        });
        let Some((caveat, label)) = found else { return blame };
        let message = caveat.message(&self.grammar, &self.generator.options().limits);
        let mut blame = Blame { path: blame.path, ..Blame::new(blame.weight, message) };
        blame.label(caveat.location(&self.grammar), label);
        blame
    }

    /// Why a part has none of the needed categories.
    fn blame(&mut self, needs: &[Need], part: Value, depth: usize) -> Blame {
        let mut categories: Vec<CategoryId> = needs.iter().map(|need| need.category).collect();
        categories.sort_unstable();
        categories.dedup();
        let mut rules: Vec<InvertedRuleId> =
            categories.iter().flat_map(|&category| self.matching_rules(category, part)).collect();
        // A rule that takes any form is further off than one that names this functor.
        let is_specific = |&rule: &InvertedRuleId| self.inverted()[rule].pattern != Pattern::Any;
        if rules.iter().any(is_specific) {
            rules.retain(is_specific);
        }
        if rules.is_empty() {
            return self.no_rule(needs, part);
        } else if depth == crate::budget::MAX_DEPTH_OF_BLAME
            || self.generator.store().heap.is_exhausted()
        {
            return Blame::new(
                Weight::Shape,
                format!("something inside `{}` has no words", self.write(part)),
            );
        }
        let mut known = rustc_hash::FxHashMap::default();
        let mut failures = Vec::new();
        for &rule in &rules {
            let mut failing = self.inverted()[rule].children.clone();
            failing.retain(|child| {
                let argument = self.generator.store().heap.arg(part, child.argument);
                *known.entry((child.category, child.argument)).or_insert_with(|| {
                    self.generator.constituents(child.category, argument).is_empty()
                })
            });
            failures.push((rule, failing));
        }
        let fewest = failures.iter().map(|(_, failing)| failing.len()).min().unwrap_or(0);
        failures.retain(|(_, failing)| failing.len() == fewest);
        let mut blames = Vec::new();
        for argument in 0..part.arity() {
            let children = failures
                .iter()
                .flat_map(|(rule, failing)| failing.iter().map(move |child| (*rule, child)));
            let children = children.filter(|(_, child)| child.argument == argument);
            let needs: Vec<Need> = children
                .map(|(rule, child)| Need { category: child.category, by: Some((rule, part)) })
                .collect();
            if !needs.is_empty() {
                let mut blame =
                    self.blame(&needs, self.generator.store().heap.arg(part, argument), depth + 1);
                blame.path.push(argument);
                blames.push(blame);
            }
        }
        if blames.is_empty() {
            // The rule that fixes the most of the form is the likeliest to be meant.
            failures.sort_by_key(|&(rule, _)| {
                let children = self.inverted()[rule].children.iter();
                std::cmp::Reverse(
                    children.filter(|it| self.inverted()[it.category].goals.is_empty()).count(),
                )
            });
            let unknown = self.unknown_word(part).filter(|blame| {
                !blame.labels.is_empty()
                    && rules.iter().all(|&rule| self.inverted()[rule].pattern == Pattern::Any)
            });
            blames.extend(unknown);
            blames.extend(
                failures
                    .iter()
                    .take(16)
                    .map(|&(rule, _)| self.features(rule, part, depth))
                    .collect::<Vec<_>>(),
            );
        }
        let missing = Vec::from_iter(blames.iter().flat_map(|it| it.missing.iter().cloned()));
        let best = blames.into_iter().rev().max_by_key(|blame| (blame.weight, blame.path.len()));
        let Some(mut best) = best else { return self.no_rule(needs, part) };
        for functor in missing {
            if !best.missing.contains(&functor) {
                best.missing.push(functor);
            }
        }
        best
    }
}

impl WhyNot {
    /// The message and the help in one line.
    pub fn with_help(&self) -> String {
        self.help.iter().fold(self.message.clone(), |message, help| format!("{message}; {help}"))
    }

    /// The form with its failing part underlined, and then the reason on the grammar's lines.
    pub fn draw(&self, program: &dcgen_syntax::Program, form: &str, colour: bool) -> String {
        const CONTEXT: usize = 40;
        let flat = |text: &str| printable(&text.replace(['\n', '\r', '\t'], " ")).into_owned();
        let [before, part, after] = [
            &form[..self.part.start as usize],
            &form[self.part.range()],
            &form[self.part.end as usize..],
        ]
        .map(flat);
        let before = match before.char_indices().rev().nth(CONTEXT) {
            Some((start, _)) => format!("…{}", &before[start..]),
            None => before,
        };
        let part = shorten(&part, 2 * CONTEXT);
        let after = shorten(&after, CONTEXT);
        let underline = format!(
            "{}{}",
            " ".repeat(before.chars().count()),
            "^".repeat(part.chars().count().max(1))
        );
        let labels = self.labels.iter().collect();
        let picture = Picture {
            heading: "no sentence".into(),
            severity: Severity::Error,
            message: &self.message,
            labels,
            notes: &[],
            help: self.help.as_deref(),
        };
        let drawn = picture.draw(program, colour);
        let (headline, rest) = drawn.split_once('\n').unwrap_or((&drawn, ""));
        format!("{headline}\n    {before}{part}{after}\n    {underline}\n{rest}")
    }
}
