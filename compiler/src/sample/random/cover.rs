//! A few pairs that use every rule between them.

use fixedbitset::FixedBitSet;

use super::draw::{Drawer, Drawn, Setting};
use super::run::Aim;
use super::skeleton::{NEVER, Skeleton};
use super::{Lottery, Tally, add_new};
use crate::caveat::Caveat;
use crate::grammar::RuleId;

pub struct Cover {
    pub pairs: Vec<Drawn>,
    /// The grammar rules for which no sentence was found.
    pub unused: Vec<RuleId>,
}

struct Witness {
    pair: Drawn,
    /// Each comes once.
    rules: Vec<RuleId>,
}

impl Lottery<'_> {
    /// Steers a draw to each rule that no pair has used yet. On its way it takes what new rules it can.
    pub fn cover(&self, caveats: &mut Vec<Caveat>) -> Cover {
        let grammar = self.grammar;
        let skeleton = Skeleton::new(grammar, self.shares);
        let start = skeleton.category(grammar.starts.first().map(|it| it.predicate));
        let mut drawer = Drawer::new(Setting { checks_rules: true, ..self.setting(&skeleton) });
        let mut random = fastrand::Rng::with_seed(self.seed);
        let mut covered = FixedBitSet::with_capacity(skeleton.plans.len());
        let mut witnesses = Vec::new();
        let own = || grammar.rules.iter().filter(|&(id, _)| !grammar.is_library(id));
        for (id, rule) in own() {
            // The machine runs a helper with cuts as a whole, so its clauses are no choices.
            if covered.contains(id.index())
                || !grammar.analysis.is_reachable(rule.predicate)
                || grammar.runs_on_machine(rule.predicate)
                || self.cancel.is_cancelled()
            {
                continue;
            }
            let route = skeleton.route(grammar, &[id]);
            if route.distances[start] == NEVER {
                continue;
            }
            let aim = Aim { route: Some(&route), covered: Some(&covered), ..Aim::default() };
            let mut draw = drawer.draw(aim, random.u64(..));
            if draw.pair.is_none() {
                // The arguments may rule out the shortest way, or what the other phrases prefer.
                draw = drawer.draw(Aim { covered: None, ..aim }, random.u64(..));
            }
            add_new(caveats, draw.caveats);
            witnesses.extend(draw.pair.and_then(|pair| self.witness(pair, &drawer, &mut covered)));
        }
        // No route goes through `call//N` or a variable, so what lies behind those is left to chance.
        let mut tally = Tally::default();
        let mut missing = own().filter(|(_, rule)| rule.predicate.is_phrase).peekable();
        while !tally.is_hopeless(self.limits.steps) && !self.cancel.is_cancelled() {
            while missing.next_if(|(id, _)| covered[id.index()]).is_some() {}
            if missing.peek().is_none() {
                break;
            }
            let aim = Aim { covered: random.bool().then_some(&covered), ..Aim::default() };
            let draw = drawer.draw(aim, random.u64(..));
            tally.vain_steps += draw.steps;
            tally.repeats += 1;
            if let Some(new) = draw.pair.and_then(|pair| self.witness(pair, &drawer, &mut covered))
            {
                witnesses.push(new);
                tally.add_pair();
            }
        }
        let unused = own().filter(|(id, rule)| rule.predicate.is_phrase && !covered[id.index()]);
        let unused = unused.map(|(id, _)| id).collect();
        Cover { pairs: needed(witnesses, covered.len()), unused }
    }

    /// Marks the rules of a drawer's last pair as covered, and keeps the pair if any of them is new.
    fn witness(
        &self,
        pair: Drawn,
        drawer: &Drawer<'_>,
        covered: &mut FixedBitSet,
    ) -> Option<Witness> {
        let mut rules = drawer.rules().to_vec();
        rules.retain(|&rule| !self.grammar.is_library(rule));
        rules.sort_unstable();
        rules.dedup();
        let is_new = rules.iter().any(|rule| !covered[rule.index()]);
        covered.extend(rules.iter().map(|rule| rule.index()));
        is_new.then_some(Witness { pair, rules })
    }
}

/// Drops each pair whose rules the remaining pairs have too.
fn needed(mut witnesses: Vec<Witness>, rule_count: usize) -> Vec<Drawn> {
    let mut uses = vec![0usize; rule_count];
    for rule in witnesses.iter().flat_map(|it| &it.rules) {
        uses[rule.index()] += 1;
    }
    witnesses.retain(|Witness { rules, .. }| {
        if rules.iter().any(|rule| uses[rule.index()] == 1) {
            return true;
        }
        for rule in rules {
            uses[rule.index()] -= 1;
        }
        false
    });
    witnesses.into_iter().map(|it| it.pair).collect()
}
