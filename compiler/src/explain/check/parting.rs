//! Where two derivations part.

use crate::derivation::{Branch, Derivation};
use crate::grammar::{ItemKind, RuleId, RuleSet};

/// The rules at the highest place where two derivations differ. Rules that both use equally often
/// count last: their phrases have only changed places, as subject and object do in a passive.
pub(super) fn parting(
    one: &Derivation,
    other: &Derivation,
    rules: &RuleSet,
) -> Option<[RuleId; 2]> {
    let mut open = Vec::new();
    let mut differences = Vec::new();
    let [mut left, mut right] = [one, other].map(|derivation| derivation.branches.iter());
    let close = |branches: &mut std::slice::Iter<'_, Branch>| {
        let mut depth = 1;
        while depth > 0 {
            match branches.next() {
                Some(Branch::Open(_)) => depth += 1,
                Some(Branch::Word(_)) => {}
                Some(Branch::Close) | None => depth -= 1,
            }
        }
    };
    while let (Some(&first), Some(&second)) = (left.next(), right.next()) {
        match (first, second) {
            (Branch::Open(rule), _) if first == second => open.push(rule),
            (Branch::Close, Branch::Close) => drop(open.pop()),
            _ if first == second => {}
            (Branch::Open(first), Branch::Open(second)) => {
                differences.push((open.len(), [first, second]));
                close(&mut left);
                close(&mut right);
            }
            _ => {
                differences.extend(open.last().map(|&rule| (open.len(), [rule; 2])));
                break;
            }
        }
    }
    let uses = |derivation: &Derivation, rule| derivation.rules().filter(|&it| it == rule).count();
    let has_moved =
        |pair: [RuleId; 2]| pair.iter().all(|&rule| uses(one, rule) == uses(other, rule));
    if let Some((_, pair)) =
        differences.into_iter().min_by_key(|&(depth, pair)| (has_moved(pair), depth))
    {
        return Some(pair);
    }
    // The same tree twice: some goal has two solutions.
    one.rules()
        .find(|&rule| rules[rule].body.iter().any(|item| item.kind == ItemKind::Goal))
        .map(|rule| [rule; 2])
}
