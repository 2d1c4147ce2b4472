//! The nodes that give no sentence of their own.

use crate::caveat::{Cause, Caveat};
use crate::deduce::chart::Piece;
use crate::deduce::cycles::{Rounds, Survey};
use crate::forest::NodeId;
use crate::search::Store;

/// Whether a node gives no sentence of its own below some constituents of a cycle. That is noted.
pub(super) fn is_redundant(
    survey: &Survey<'_>,
    store: &mut Store,
    constituent: NodeId,
    node: NodeId,
    above: &[NodeId],
) -> bool {
    let caveat = if survey.looping_daughter(node).is_some()
        && !can_end(survey, store, node, &mut above.to_vec())
    {
        survey.caveat_for_cycle(&store.symbols, node)
    } else if survey.grammar.has_characters() {
        let has_twin = survey.has_better_twin(&store.symbols, constituent, node);
        let origin = || survey.chart.origin_of_node(survey.grammar, node, None);
        has_twin.then(|| Caveat { cause: Cause::Layout, origin: origin() })
    } else {
        None
    };
    let Some(caveat) = caveat else { return false };
    let is_redundant = caveat.cause == Cause::Layout
        || !matches!(survey.rounds(&store.symbols, constituent), Rounds::Unknown(_));
    store.note(caveat.cause, caveat.origin);
    is_redundant
}

/// Whether some derivation of a node comes back to none of the constituents above it.
fn can_end(survey: &Survey<'_>, store: &mut Store, node: NodeId, above: &mut Vec<NodeId>) -> bool {
    let Some(own) = survey.looping_daughter(node).and(survey.constituent_of(node)) else {
        return true;
    };
    if !store.heap.spend(1) {
        return true;
    }
    above.push(own);
    let can_end = survey.chart.forest.parts(node).iter().all(|piece| match *piece {
        Piece::Daughter(daughter) if survey.components.are_together(own, daughter) => {
            let mut nodes = survey.ranking.alternatives(daughter).iter();
            !survey.closes_cycle(above, daughter)
                && nodes.any(|&it| {
                    stacker::maybe_grow(32 << 10, 1 << 20, || can_end(survey, store, it, above))
                })
        }
        _ => true,
    });
    above.pop();
    can_end
}
