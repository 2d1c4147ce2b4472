//! A rule whose arguments can all be generated, and that unification or a goal rules out.

use super::{Blame, Inquiry, Need, Weight};
use crate::explain::show::write_item;
use crate::grammar::ItemKind;
use crate::invert::{Call, Child, InvertedRule, InvertedRuleId};
use crate::search::{Reply, Waiting};
use dcgen_prolog::common::text::{alternatives, shorten};
use dcgen_prolog::term::{Reached, Terms, Value, Writer};

impl Inquiry<'_> {
    /// Repeats the reduction, with the first constituent of each child that fits.
    pub(super) fn features(&mut self, id: InvertedRuleId, part: Value, depth: usize) -> Blame {
        let mark = self.generator.store().heap.mark();
        let rule = self.inverted()[id].clone();
        let mut blame = self.replay(&rule, part, depth).err().map(|blame| *blame).unwrap_or_else(|| {
            Blame::new(
                Weight::Shape,
                format!(
                    "the parts of `{}` can be generated, but their features do not fit together",
                    self.write(part)
                ),
            )
        });
        if blame.labels.len() < 2 && blame.path.len() < 2 {
            blame.label(
                self.introducer(id, part).and_then(|rule| self.head(rule)),
                "the rule for this part of the form",
            );
        }
        self.generator.store_mut().heap.undo(mark);
        blame
    }

    fn replay(&mut self, rule: &InvertedRule, part: Value, depth: usize) -> Result<(), Box<Blame>> {
        let shared = self.inverted()[rule.category].shared;
        let heap = &mut self.generator.store_mut().heap;
        let roots = heap.load(&rule.terms);
        for index in 0..rule.arity {
            let heap = &mut self.generator.store_mut().heap;
            let mark = heap.mark();
            let wanted = roots.get(1 + shared + index);
            let given = heap.arg(part, index);
            if !heap.unify(wanted, given) {
                heap.undo(mark);
                let message = format!(
                    "to match an earlier argument, this has to be `{}`, not `{}`",
                    self.pattern(wanted),
                    self.write(given)
                );
                return Err(Box::new(Blame {
                    path: vec![index],
                    ..Blame::new(Weight::Features, message)
                }));
            }
        }
        self.generator.store_mut().heap.unify(roots.get(0), part);
        let mut root = 1 + shared + rule.arity;
        let mut items = Vec::new();
        for child in &rule.children {
            let count = self.inverted()[child.category].shared;
            let arguments: Vec<Value> = (root..root + count).map(|root| roots.get(root)).collect();
            root += count;
            items.extend(self.join(
                child,
                &arguments,
                self.generator.store().heap.arg(part, child.argument),
            )?);
        }
        items.splice(
            0..0,
            rule.residual.iter().enumerate().map(|(index, &item)| (item, roots.get(root + index))),
        );
        self.goals(items, (1..=shared).map(|root| roots.get(root)).collect(), part, depth)
    }

    /// A term with `_` for its unbound variables.
    fn pattern(&self, term: Value) -> String {
        self.item(ItemKind::Phrase, term)
    }

    fn item(&self, kind: ItemKind, term: Value) -> String {
        let store = self.generator.store();
        let mut writer = Writer::new(&store.symbols, self.grammar.program.dialect());
        writer.names.hide(&store.heap, term);
        shorten(&write_item(&self.grammar, &mut writer, &store.heap, kind, term), 80).into_owned()
    }

    /// Unifies a child's shared variables with the first constituent that fits, and returns the
    /// items that it leaves to its parent.
    fn join(
        &mut self,
        child: &Child,
        arguments: &[Value],
        part: Value,
    ) -> Result<Vec<(Waiting, Value)>, Box<Blame>> {
        let replies = self.generator.constituents(child.category, part);
        let mut clashes: Vec<(String, String)> = Vec::new();
        for reply @ Reply { terms, .. } in replies.iter() {
            let heap = &mut self.generator.store_mut().heap;
            let mark = heap.mark();
            let told = heap.load(terms);
            let Some(clash) =
                (0..arguments.len()).find(|&index| !heap.unify(arguments[index], told.get(index)))
            else {
                return Ok(reply
                    .waiting
                    .iter()
                    .enumerate()
                    .map(|(index, &item)| (item, told.get(arguments.len() + index)))
                    .collect());
            };
            heap.undo(mark);
            let told = heap.load(terms);
            clashes.push((self.pattern(told.get(clash)), self.pattern(arguments[clash])));
        }
        let has = alternatives(clashes.iter().map(|(has, _)| format!("`{has}`")));
        let needs = alternatives(clashes.iter().map(|(_, needs)| format!("`{needs}`")));
        let mut blame = Blame::new(
            Weight::Features,
            format!(
                "`{}` has {has} where another part of the form has {needs}, and the two must agree",
                self.write(part)
            ),
        );
        blame.path.push(child.argument);
        blame.label(
            child.origin.and_then(|origin| origin.location(&self.grammar)),
            "a variable of this ties the two together",
        );
        Err(Box::new(blame))
    }

    /// Blames a goal that fails by itself, or else the first one that fails with those before it.
    fn goals(
        &mut self,
        mut items: Vec<(Waiting, Value)>,
        open: Vec<Value>,
        part: Value,
        depth: usize,
    ) -> Result<(), Box<Blame>> {
        items.retain(|(item, _)| item.kind != ItemKind::Word);
        if self.generator.can_solve(&items, open.clone()) {
            return Ok(());
        }
        let mut fails = |range: std::ops::Range<usize>| {
            let others = items
                .iter()
                .enumerate()
                .filter(|(index, _)| !range.contains(index))
                .map(|(_, item)| item.1);
            !self
                .generator
                .can_solve(&items[range.clone()], open.iter().copied().chain(others).collect())
        };
        let alone = (0..items.len()).find(|&index| fails(index..index + 1));
        let (item, goal) = items
            [alone.or_else(|| (0..items.len()).find(|&index| fails(0..index + 1))).unwrap_or(0)];
        if let Some(blame) = alone.and_then(|_| self.phrase(item, goal, part, depth)) {
            return Err(Box::new(blame));
        }
        let written = self.item(item.kind, goal);
        let whole = self.write(part);
        let mut blame = Blame::new(
            Weight::Category,
            match (item.kind, alone) {
                (ItemKind::Goal, Some(_)) => format!("for `{whole}`, the goal `{written}` fails"),
                (ItemKind::Goal, None) => format!(
                    "for `{whole}`, the goal `{written}` fails whatever the rest of its rule gives it"
                ),
                _ => format!("`{whole}` needs `{written}`, and there is no such phrase that fits"),
            },
        );
        blame.label(item.origin.and_then(|origin| origin.location(&self.grammar)), "fails");
        Err(Box::new(blame))
    }

    /// Why a residual phrase fails, if its form is an argument of the part.
    fn phrase(&mut self, item: Waiting, goal: Value, part: Value, depth: usize) -> Option<Blame> {
        let (tables, builder) = self.generator.tables_mut();
        let grammar = builder.grammar;
        let heap = &mut builder.store.heap;
        let goal = heap.resolve(goal);
        let predicate = item.kind.predicate(goal).filter(|predicate| predicate.is_phrase)?;
        let (path, Reached::Term(form)) =
            crate::grammar::form_places(heap, goal, grammar.analysis.form_paths(predicate))
                .next()?
        else {
            return None;
        };
        let argument = heap.args(part).position(|argument| argument == form)?;
        let focus = heap.variable();
        let goal = heap.replace_at(goal, path, focus);
        let (category, _) =
            Call::new(grammar, heap, focus, vec![(item, goal)]).category(heap, |_| true);
        let category = tables.inverted.intern(category);
        self.generator.constituents(category, form).is_empty().then(|| {
            let mut blame = self.blame(&[Need { category, by: None }], form, depth + 1);
            blame.path.push(argument);
            blame
        })
    }
}
