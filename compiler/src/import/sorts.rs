//! Sorts: sets of places that values can flow between, as a union-find structure.
//!
//! ```text
//! NP[AGR=?a] -> N[AGR=?a]    N[AGR=[NUM=sg]] -> 'dog'    NP[AGR=[PER=1]] -> 'I'
//! the two AGR have one sort, with NUM and PER, so their values become agr(sg, _) and agr(_, 1)
//! ```

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

dcgen_prolog::index_type!(Sort);

/// The parts of sorts that are no features: those of a function, and the items of a sequence.
pub const ARGUMENT: &str = "(argument)";
pub const RESULT: &str = "(result)";
pub const ITEM: &str = "(item)";

/// Something that a sort can hold.
#[derive(Clone, Copy)]
pub enum Content {
    /// Anything but a function.
    Plain,
    Symbol,
    /// 0 or 1.
    Bit,
    Formula,
    /// A formula with others inside it.
    Compound,
}

#[derive(Default)]
struct Node<'a> {
    parent: Option<Sort>,
    size: usize,
    /// The feature of which it was the value first, and when that was.
    name: Option<(Sort, &'a str)>,
    parts: BTreeMap<&'a str, Sort>,
    contents: u8,
}

#[derive(Default)]
pub struct Sorts<'a>(Vec<Node<'a>>);

impl<'a> Sorts<'a> {
    pub fn fresh(&mut self) -> Sort {
        self.0.push(Node { size: 1, ..Node::default() });
        Sort::new(self.0.len() - 1)
    }

    pub fn root(&self, mut sort: Sort) -> Sort {
        while let Some(parent) = self.0[sort.index()].parent {
            sort = parent;
        }
        sort
    }

    fn node(&self, sort: Sort) -> &Node<'a> {
        &self.0[self.root(sort).index()]
    }

    fn node_mut(&mut self, sort: Sort) -> &mut Node<'a> {
        let root = self.root(sort);
        &mut self.0[root.index()]
    }

    pub fn add(&mut self, sort: Sort, content: Content) {
        self.node_mut(sort).contents |= 1 << content as u8;
    }

    pub fn holds(&self, sort: Sort, content: Content) -> bool {
        self.node(sort).contents & 1 << content as u8 != 0
    }

    pub fn get(&self, sort: Sort, part: &str) -> Option<Sort> {
        self.node(sort).parts.get(part).copied()
    }

    /// The sort of a part, which is new if the sort had no such part.
    pub fn part(&mut self, sort: Sort, name: &'a str) -> Sort {
        self.get(sort, name).unwrap_or_else(|| {
            let part = self.fresh();
            self.node_mut(part).name = is_feature(name).then_some((part, name));
            self.node_mut(sort).parts.insert(name, part);
            part
        })
    }

    pub fn unify(&mut self, one: Sort, other: Sort) {
        let mut pending = vec![(one, other)];
        while let Some((one, other)) = pending.pop() {
            let mut roots = [self.root(one), self.root(other)];
            roots.sort_by_key(|root| self.0[root.index()].size);
            let [small, large] = roots;
            if small == large {
                continue;
            }
            let link = Node { parent: Some(large), ..Node::default() };
            let old = std::mem::replace(&mut self.0[small.index()], link);
            let node = &mut self.0[large.index()];
            node.size += old.size;
            node.contents |= old.contents;
            node.name = node.name.into_iter().chain(old.name).min();
            for (name, part) in old.parts {
                let own = node.parts.entry(name).or_insert(part);
                pending.push((*own, part));
                *own = part.min(*own);
            }
        }
    }

    pub fn name(&self, sort: Sort) -> Option<&'a str> {
        self.node(sort).name.map(|it| it.1)
    }

    /// In the order of their first mention.
    pub fn features(&self, sort: Sort) -> Vec<(&'a str, Sort)> {
        let parts = self.node(sort).parts.iter().map(|(&name, &sort)| (name, sort));
        let mut features: Vec<_> = parts.filter(|it| is_feature(it.0)).collect();
        features.sort_by_key(|it| it.1);
        features
    }

    pub fn is_function(&self, sort: Sort) -> bool {
        self.get(sort, RESULT).is_some()
    }

    pub fn all(&self) -> impl Iterator<Item = Sort> {
        (0..self.0.len()).map(Sort::new).filter(|sort| self.0[sort.index()].parent.is_none())
    }

    /// Whether a test holds of one of some sorts, or of a part at any depth.
    pub fn any_within(&self, mut pending: Vec<Sort>, test: impl Fn(Sort) -> bool) -> bool {
        let mut visited = FxHashSet::default();
        while let Some(sort) = pending.pop() {
            if visited.insert(self.root(sort)) {
                if test(sort) {
                    return true;
                }
                pending.extend(self.node(sort).parts.values());
            }
        }
        false
    }
}

fn is_feature(part: &str) -> bool {
    !part.starts_with('(')
}
