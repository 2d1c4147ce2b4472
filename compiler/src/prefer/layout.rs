//! Fills the gaps of a text as the samples fill theirs, much as CodeBuff does (Parr and Vinju 2016).
//!
//! Each [site](super::sites) of the samples votes for its filling in several *contexts*, from "this
//! place of this rule, between these characters" down to "after a comma". A site of a new text follows
//! the context whose votes agree best. Indentation counts from an earlier line, so it grows with
//! nesting that is deeper than any in the samples.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::sites::{Anchor, Outline, Page, Place, Site};
use crate::grammar::{Grammar, Predicate};
use crate::parse::Parser;

/// The characters beside a site.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Beside {
    Both(Option<char>, Option<char>),
    Before(Option<char>),
    After(Option<char>),
    Any,
}

/// A field that is `None` fits any site.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Context {
    place: Option<Place>,
    caller: Option<Place>,
    beside: Beside,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Filling {
    /// All but the indentation.
    lead: String,
    /// How much further in than its anchor the next line begins.
    indent: Option<(Anchor, isize)>,
}

/// A site that begins a line votes once for each anchor.
#[derive(Default)]
struct Votes {
    sites: usize,
    fillings: IndexMap<Filling, usize, FxBuildHasher>,
}

struct Habit {
    filling: Filling,
    /// The share of the context's sites that have another filling.
    dissent: f64,
}

#[derive(Default)]
pub struct Layout {
    gaps: FxHashSet<Predicate>,
    habits: FxHashMap<Context, Habit>,
    /// What the samples indent with.
    indenter: Option<char>,
}

impl Layout {
    pub fn is_empty(&self) -> bool {
        self.habits.is_empty()
    }

    pub fn learn(&mut self, grammar: &Grammar, samples: &[Outline]) {
        self.gaps = samples.iter().flat_map(|it| it.gap_categories(grammar)).collect();
        let mut all: FxHashMap<Context, Votes> = FxHashMap::default();
        for sample in samples {
            let mut page = Page::default();
            let indentations = Vec::from_iter(sample.text.iter().map(|&character| {
                page.push(character);
                page.indentation
            }));
            for site in sample.sites(&self.gaps) {
                let fillings = self.fillings(sample, &site, &indentations);
                for context in contexts(&site) {
                    let votes = all.entry(context).or_default();
                    votes.sites += 1;
                    for filling in &fillings {
                        *votes.fillings.entry(filling.clone()).or_default() += 1;
                    }
                }
            }
        }
        for (context, votes) in all {
            // Of equals, the first is the last in this order.
            let winner = votes.fillings.into_iter().rev().max_by_key(|&(_, count)| count);
            if let Some((filling, count)) = winner {
                let dissent = 1.0 - count as f64 / votes.sites as f64;
                self.habits.insert(context, Habit { filling, dissent });
            }
        }
    }

    /// The ways to describe what a sample has at a site.
    fn fillings(&mut self, sample: &Outline, site: &Site, indentations: &[usize]) -> Vec<Filling> {
        let own = &sample.text[site.span.clone()];
        let last_break = own.iter().rposition(|&it| it == '\n');
        if site.after.is_none() || last_break.is_none() && site.before != Some('\n') {
            return vec![Filling { lead: own.iter().collect(), indent: None }];
        }
        let (lead, indentation) = own.split_at(last_break.map_or(0, |it| it + 1));
        self.indenter = self.indenter.or(indentation.first().copied());
        let from = |anchor: Anchor| {
            let base = site.anchors[anchor as usize].map_or(0, |at| indentations[at]);
            let indent = Some((anchor, indentation.len() as isize - base as isize));
            Filling { lead: lead.iter().collect(), indent }
        };
        Anchor::ALL.map(from).into()
    }

    fn filling_for(&self, site: &Site) -> Option<&Filling> {
        let known = contexts(site).filter_map(|it| Some((it, self.habits.get(&it)?)));
        let fitting = known.filter(|(context, habit)| {
            context.place.is_some() || habit.dissent == 0.0 && context.is_telling()
        });
        let best = fitting.min_by(|(one, one_habit), (other, other_habit)| {
            let by_dissent = one_habit.dissent.total_cmp(&other_habit.dissent);
            by_dissent.then(other.is_telling().cmp(&one.is_telling()))
        });
        best.map(|(_, habit)| &habit.filling)
    }

    /// A text with as many of its sites filled as `has_form` accepts. There is none if that is none.
    pub fn apply(
        &self,
        parser: &mut Parser,
        text: &str,
        mut has_form: impl FnMut(&str) -> bool,
    ) -> Option<String> {
        parser.has_parse(text).then_some(())?;
        let outline = Outline::of_parse(parser)?;
        let sites = outline.sites(&self.gaps);
        let whole = self.write(&outline, &sites, |_| true);
        if has_form(&whole) {
            return Some(whole);
        }
        // Some filling changes the meaning, so each kind of site has to prove itself.
        let kind_of = |site: &Site| (site.place, site.before, site.after);
        let mut accepted = FxHashSet::default();
        let mut best = text.to_owned();
        for kind in IndexSet::<_, FxBuildHasher>::from_iter(sites.iter().map(kind_of)) {
            accepted.insert(kind);
            let trial = self.write(&outline, &sites, |site| accepted.contains(&kind_of(site)));
            if trial == best || has_form(&trial) {
                best = trial;
            } else {
                accepted.remove(&kind);
            }
        }
        Some(best)
    }

    fn write(&self, outline: &Outline, sites: &[Site], may_fill: impl Fn(&Site) -> bool) -> String {
        let mut page = Page::default();
        // By the characters of the old text that have been dealt with.
        let mut indentations = Vec::with_capacity(outline.text.len());
        for site in sites.iter().filter(|site| may_fill(site)) {
            let Some(filling) = self.filling_for(site) else { continue };
            for &character in &outline.text[indentations.len()..site.span.start] {
                page.push(character);
                indentations.push(page.indentation);
            }
            filling.lead.chars().for_each(|character| page.push(character));
            let begins_line = page.text.ends_with('\n') && site.after.is_some();
            if let Some((anchor, more)) = filling.indent.filter(|_| begins_line) {
                let base: usize = site.anchors[anchor as usize].map_or(0, |at| indentations[at]);
                for _ in 0..base.saturating_add_signed(more) {
                    page.push(self.indenter.unwrap_or(' '));
                }
            }
            indentations.resize(site.span.end, page.indentation);
        }
        page.text.extend(&outline.text[indentations.len()..]);
        page.text
    }
}

/// The narrowest first, which wins among equals.
fn contexts(site: &Site) -> impl Iterator<Item = Context> + use<> {
    let both = Beside::Both(site.before, site.after);
    let sides = [both, Beside::After(site.after), Beside::Before(site.before)];
    let Site { place, caller, .. } = *site;
    let in_caller = [both, Beside::Any].map(|beside| Context { place, caller, beside });
    let in_rule = sides.map(|beside| Context { place, caller: None, beside });
    let anywhere = sides.map(|beside| Context { place: None, caller: None, beside });
    let whole_rule = Context { place, caller: None, beside: Beside::Any };
    let all = in_caller.into_iter().chain(in_rule).chain([whole_rule]).chain(anywhere);
    // Brackets that are closed at once and brackets around something say nothing of each other.
    let is_empty_brackets =
        matches!(site.before.zip(site.after), Some(('(', ')') | ('[', ']') | ('{', '}')));
    all.filter(move |context| !is_empty_brackets || context.beside == both)
}

impl Context {
    /// Whether it has a character that governs layout. A small sample may agree by chance on what
    /// follows a digit, and hardly on what follows a comma.
    fn is_telling(&self) -> bool {
        match self.beside {
            Beside::Both(..) => true,
            Beside::Before(before) => before.is_none_or(|it| "([{,;:=\n".contains(it)),
            Beside::After(after) => after.is_none_or(|it| ")]},;:=\n".contains(it)),
            Beside::Any => false,
        }
    }
}
