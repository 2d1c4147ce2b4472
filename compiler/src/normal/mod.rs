//! The normal form (Section 4 of the paper): each rule introduces a functor or fills arguments, and
//! has an argument flow. The inversion finds the same flow as it goes, with features, so this module
//! describes rules and checks what users say of them; an annotation never changes what is generated.

use rustc_hash::FxHashMap;

use crate::grammar::{Grammar, ItemKind, Predicate, Rule, RuleId, direct_call, form_places};
use dcgen_prolog::term::{Heap, Symbol, Terms, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RuleKind {
    FunctorIntroducing,
    /// One daughter has the mother's form, or the rule hands it back, as a type-raised name does.
    ArgumentFilling,
    /// Its category has no logical form.
    Formless,
}

impl RuleKind {
    pub fn name(self) -> &'static str {
        match self {
            RuleKind::FunctorIntroducing => "functor-introducing",
            RuleKind::ArgumentFilling => "argument-filling",
            RuleKind::Formless => "formless",
        }
    }
}

/// Daughters are indices into the rule's body.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Flow {
    pub sources: Vec<usize>,
    pub passes_on: bool,
    pub target: Option<usize>,
}

#[derive(Clone, Debug)]
pub struct NormalRule {
    pub rule: RuleId,
    pub kind: RuleKind,
    /// As inferred.
    pub flow: Flow,
    pub(crate) daughters: Vec<Daughter>,
    /// Whether the mother's arguments would be lost if no daughter received them.
    pub(crate) needs_target: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Daughter {
    pub item: usize,
    pub predicate: Option<Predicate>,
    /// Whether it has the mother's form, or an argument of the mother's functor.
    pub has_form: bool,
    pub has_variables: bool,
}

pub struct NormalGrammar {
    /// The reachable grammar rules that are not lexical, in source order.
    pub rules: Vec<NormalRule>,
    /// For each category that can be reached with arguments, the rule that passes them to it.
    pub(crate) receivers: FxHashMap<Predicate, usize>,
}

impl NormalGrammar {
    pub fn new(grammar: &Grammar) -> Self {
        let phrasal = grammar.ordinary_rules().filter(|(_, rule)| {
            rule.predicate.is_phrase
                && !rule.is_lexical()
                && grammar.analysis.is_reachable(rule.predicate)
        });
        let mut heap = Heap::default();
        let rules = phrasal.map(|(id, rule)| normalise(grammar, id, rule, &mut heap)).collect();
        let mut normal = NormalGrammar { rules, receivers: FxHashMap::default() };
        while normal.find_receivers(grammar) {}
        for rule in &mut normal.rules {
            let mother = grammar.rules[rule.rule].predicate;
            let is_only_start = grammar.starts.iter().any(|start| start.predicate == mother)
                && !normal.receivers.contains_key(&mother);
            rule.flow.passes_on &= !is_only_start;
            if rule.kind == RuleKind::FunctorIntroducing
                && !rule.flow.passes_on
                && rule.flow.sources.is_empty()
            {
                rule.flow.target = None;
            }
        }
        normal
    }

    fn find_receivers(&mut self, grammar: &Grammar) -> bool {
        let known = self.receivers.len();
        for (index, rule) in self.rules.iter().enumerate() {
            let inherits = rule.flow.passes_on
                && self.receivers.contains_key(&grammar.rules[rule.rule].predicate);
            let target =
                rule.daughters.iter().find(|daughter| Some(daughter.item) == rule.flow.target);
            if let Some(predicate) = target
                .and_then(|target| target.predicate)
                .filter(|_| inherits || !rule.flow.sources.is_empty())
            {
                self.receivers.entry(predicate).or_insert(index);
            }
        }
        self.receivers.len() > known
    }

    pub fn get(&self, rule: RuleId) -> Option<&NormalRule> {
        self.rules
            .binary_search_by_key(&rule, |normal| normal.rule)
            .ok()
            .map(|index| &self.rules[index])
    }
}

fn normalise(grammar: &Grammar, id: RuleId, rule: &Rule, heap: &mut Heap) -> NormalRule {
    heap.reset(1 << 20);
    let roots = heap.load(&rule.terms);
    for (item, goal) in rule.loaded_items(roots) {
        let goal = heap.resolve(goal);
        if item.kind == ItemKind::Goal && goal.symbol() == Some(Symbol::EQUALS) {
            heap.unify(heap.arg(goal, 0), heap.arg(goal, 1));
        }
    }
    let head = heap.resolve(roots.get(0));
    let path = form_places(heap, head, grammar.analysis.form_paths(rule.predicate))
        .next()
        .map(|(path, _)| path);
    let form = path.and_then(|path| heap.open_path(head, path, &grammar.symbols));
    let shares = |heap: &Heap, one: Value, other: Value| {
        heap.variables(one).any(|variable| heap.contains(other, variable))
    };

    let (mut daughters, mut goals) = (Vec::new(), Vec::new());
    for (index, (_, goal)) in
        rule.loaded_items(roots).enumerate().filter(|(_, (item, _))| item.kind == ItemKind::Phrase)
    {
        let goal = heap.resolve(goal);
        let goal = direct_call(heap, &grammar.symbols, goal).unwrap_or(goal);
        let has_form = form.is_some_and(|form| shares(heap, form, goal));
        daughters.push(Daughter {
            item: index,
            predicate: ItemKind::Phrase.predicate(goal),
            has_form,
            has_variables: !heap.is_ground(goal),
        });
        goals.push(goal);
    }
    let with_form = || (0..daughters.len()).filter(|&index| daughters[index].has_form);
    let Some(form) = form else {
        return NormalRule {
            rule: id,
            kind: RuleKind::Formless,
            flow: Flow::default(),
            daughters,
            needs_target: false,
        };
    };
    let is_computed = rule.loaded_items(roots).any(|(item, term)| {
        item.kind != ItemKind::Phrase
            && heap.resolve(term).symbol() != Some(Symbol::EQUALS)
            && heap.contains(term, form)
    });
    let is_filling = form.is_var() && (with_form().next().is_some() || !is_computed);
    let outside: Vec<Value> =
        heap.variables(head).filter(|&variable| !heap.contains(form, variable)).collect();
    let heir = with_form()
        .find(|&index| outside.iter().any(|&variable| heap.contains(goals[index], variable)));
    let others: Vec<usize> = (0..daughters.len())
        .filter(|&index| !daughters[index].has_form && daughters[index].has_variables)
        .collect();
    let bound_by = with_form()
        .find(|&index| others.iter().any(|&other| shares(heap, goals[other], goals[index])));
    let target = if is_filling || !others.is_empty() {
        bound_by.or(heir).or(with_form().next())
    } else {
        heir
    };
    let is_source = |&index: &usize| {
        target.is_some_and(|target| index != target)
            && (others.contains(&index) || is_filling && daughters[index].has_form)
    };
    let flow = Flow {
        sources: (0..daughters.len())
            .filter(is_source)
            .map(|index| daughters[index].item)
            .collect(),
        passes_on: target.is_some() && (is_filling || target == heir),
        target: target.map(|index| daughters[index].item),
    };
    let kind = if is_filling { RuleKind::ArgumentFilling } else { RuleKind::FunctorIntroducing };
    NormalRule { rule: id, kind, needs_target: flow.passes_on, flow, daughters }
}

impl NormalRule {
    fn name_of<'g>(daughter: &Daughter, grammar: &'g Grammar) -> &'g str {
        daughter.predicate.map_or("_", |predicate| grammar.symbols.text(predicate.symbol))
    }

    /// A daughter as an annotation names it: `np`, or `np#2` if there are several.
    pub fn daughter_name(&self, item: usize, grammar: &Grammar) -> String {
        let name = self
            .daughters
            .iter()
            .find(|daughter| daughter.item == item)
            .map_or("_", |it| Self::name_of(it, grammar));
        let namesakes: Vec<usize> =
            self.namesakes(name, grammar).map(|daughter| daughter.item).collect();
        match namesakes.iter().position(|&other| other == item) {
            Some(index) if namesakes.len() > 1 => {
                format!("{}#{}", dcgen_syntax::write_atom(name), index + 1)
            }
            _ => dcgen_syntax::write_atom(name).into_owned(),
        }
    }

    pub(crate) fn namesakes(
        &self,
        name: &str,
        grammar: &Grammar,
    ) -> impl Iterator<Item = &Daughter> {
        self.daughters.iter().filter(move |daughter| Self::name_of(daughter, grammar) == name)
    }

    /// The inferred flow as a `%@flow` line.
    pub fn pragma(&self, grammar: &Grammar) -> String {
        let Some(target) = self.flow.target else { return "%@flow none".to_owned() };
        let sources = self.flow.sources.iter().map(|&item| self.daughter_name(item, grammar));
        let sources: Vec<String> =
            sources.chain(self.flow.passes_on.then(|| "...".to_owned())).collect();
        format!("%@flow {} -> {}", sources.join(", "), self.daughter_name(target, grammar))
            .replace("  ", " ")
    }

    /// The rule as in the paper's Figure 4: each constituent with its argument list.
    pub fn text(&self, grammar: &Grammar) -> String {
        let rule = &grammar.rules[self.rule];
        let mut writer = grammar.writer();
        writer.names = rule.names();
        let list_name = ["A", "As", "Args", "Arguments"]
            .into_iter()
            .find(|&name| rule.variables().all(|(used, _)| used != name));
        let inherited = list_name.filter(|_| self.flow.passes_on);
        let mut write = |root: usize| writer.write(&rule.terms, rule.terms.root(root));
        let sources: Vec<String> = self.flow.sources.iter().map(|&item| write(1 + item)).collect();
        let received = match (&sources[..], inherited) {
            ([], Some(rest)) => rest.to_owned(),
            (_, Some(rest)) => format!("[{}|{rest}]", sources.join(", ")),
            (_, None) => format!("[{}]", sources.join(", ")),
        };
        let mut text = format!("<{}, {}> -->", write(0), inherited.unwrap_or("[]"));
        for (index, item) in
            rule.body.iter().enumerate().filter(|(index, _)| !self.flow.sources.contains(index))
        {
            text += &match item.kind {
                ItemKind::Word => format!(" [{}]", write(1 + index)),
                ItemKind::Goal => format!(" {{{}}}", write(1 + index)),
                ItemKind::Phrase if Some(index) == self.flow.target => {
                    format!(" <{}, {received}>", write(1 + index))
                }
                ItemKind::Phrase => format!(" <{}, []>", write(1 + index)),
            };
        }
        text
    }
}
