//! How much of a context-free grammar's weight lies at each length.
//!
//! The *mass* of a category at a length is the sum, over its derivations with so many words, of the
//! product of their weights. Choosing each alternative and each split of a length in proportion to its
//! mass draws a derivation of that length with its exact chance. This is the recursive method of
//! Flajolet, Zimmermann and Van Cutsem (1994). Masses grow or shrink exponentially, so all are logarithms.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use crate::budget;
use dcgen_prolog::term::Heap;

/// The logarithm of zero.
pub const NO_MASS: f64 = f64::NEG_INFINITY;

/// Some daughters in a row. Rows that end alike share their ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Row(Option<u32>);

impl Row {
    pub const EMPTY: Row = Row(None);
}

/// A category, and the row that follows it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Link {
    first: usize,
    rest: Row,
}

/// An alternative, as far as its length depends on it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Shape {
    pub words: usize,
    pub daughters: Row,
}

/// The alternatives of a category that have one shape.
#[derive(Clone)]
struct Family {
    mass: f64,
    /// Each with the total weight of the members up to it.
    members: Vec<(usize, f64)>,
}

#[derive(Default)]
pub struct Masses {
    /// By category.
    shapes: Vec<IndexMap<Shape, Family, FxBuildHasher>>,
    links: IndexSet<Link, FxBuildHasher>,
    /// By length, and then by category or link.
    of_categories: Vec<Vec<f64>>,
    of_links: Vec<Vec<f64>>,
}

/// The sum of two masses.
pub fn add(one: f64, other: f64) -> f64 {
    let larger = one.max(other);
    let smaller = one.min(other);
    if smaller == NO_MASS { larger } else { larger + (smaller - larger).exp().ln_1p() }
}

/// One mass over another. Nothing and all are the commonest shares, and need no `exp`.
fn share(mass: f64, total: f64) -> f64 {
    if mass == NO_MASS {
        0.0
    } else if mass == total {
        1.0
    } else {
        (mass - total).exp()
    }
}

/// The place of one of some masses, in proportion to them, unless all are zero.
pub fn choose(
    masses: impl Iterator<Item = f64> + Clone,
    random: &mut fastrand::Rng,
) -> Option<usize> {
    let largest = masses.clone().fold(NO_MASS, f64::max);
    if largest == NO_MASS {
        return None;
    }
    let shares = masses.map(|mass| share(mass, largest));
    let total = shares.clone().sum::<f64>();
    land_on(shares.enumerate(), random.f64() * total)
}

/// The key of the share in which a point lies. Rounding may leave it just beyond the last.
fn land_on(shares: impl Iterator<Item = (usize, f64)>, mut point: f64) -> Option<usize> {
    let mut last = None;
    for (key, share) in shares.filter(|&(_, share)| share > 0.0) {
        last = Some(key);
        point -= share;
        if point < 0.0 {
            break;
        }
    }
    last
}

impl Masses {
    pub fn new(categories: usize) -> Masses {
        Masses { shapes: vec![IndexMap::default(); categories], ..Masses::default() }
    }

    /// Gives a category the alternative with some number. All come before the first length is measured.
    pub fn add_alternative(
        &mut self,
        category: usize,
        alternative: usize,
        mass: f64,
        words: usize,
        daughters: &[usize],
    ) -> Shape {
        let daughters = daughters.iter().rfold(Row::EMPTY, |rest, &first| {
            Row(Some(self.links.insert_full(Link { first, rest }).0 as u32))
        });
        let shape = Shape { words, daughters };
        let empty = Family { mass: NO_MASS, members: Vec::new() };
        let family = self.shapes[category].entry(shape).or_insert(empty);
        family.mass = add(family.mass, mass);
        family.members.push((alternative, family.mass));
        shape
    }

    /// The categories of a row.
    pub fn categories(&self, row: Row) -> impl Iterator<Item = usize> + Clone {
        let link = |row: Row| row.0.map(|index| self.links[index as usize]);
        std::iter::successors(link(row), move |it| link(it.rest)).map(|it| it.first)
    }

    /// A row without its first daughter.
    pub fn rest(&self, row: Row) -> Row {
        row.0.map_or(Row::EMPTY, |index| self.links[index as usize].rest)
    }

    /// Each shape of a category with its weight.
    pub fn shapes(&self, category: usize) -> impl Iterator<Item = (Shape, f64)> {
        self.shapes[category].iter().map(|(&shape, family)| (shape, family.mass))
    }

    /// Finds the masses up to a length. Returns `false` if the steps run out.
    pub fn measure(&mut self, longest: usize, heap: &mut Heap) -> bool {
        while self.of_categories.len() <= longest {
            let length = self.of_categories.len();
            if !heap.spend((self.links.len() * length) as u64 / budget::MASSES_FOR_STEP) {
                return false;
            }
            self.of_categories.push(vec![NO_MASS; self.shapes.len()]);
            self.of_links.push(vec![NO_MASS; self.links.len()]);
            let inner = self.links.iter().map(|&link| {
                (1..length).map(|own| self.of_split(link, own, length)).fold(NO_MASS, add)
            });
            let inner = Vec::from_iter(inner);
            self.settle(&inner, length, heap);
        }
        true
    }

    /// Adds the splits that give one side all the words. They depend on masses of this very length,
    /// so it takes several passes.
    fn settle(&mut self, inner: &[f64], length: usize, heap: &mut Heap) {
        let mut rounds = 0;
        while rounds < budget::ROUNDS_OF_MASS && heap.spend(self.shapes.len() as u64) {
            for (index, &link) in self.links.iter().enumerate() {
                let mut mass = add(inner[index], self.of_split(link, 0, length));
                if length > 0 {
                    mass = add(mass, self.of_split(link, length, length));
                }
                self.of_links[length][index] = mass;
            }
            let mut has_changed = false;
            rounds += 1;
            for category in 0..self.shapes.len() {
                let masses = self.shapes(category);
                let masses = masses.map(|(shape, weight)| weight + self.of_shape(shape, length));
                let mass = masses.fold(NO_MASS, add);
                let old = std::mem::replace(&mut self.of_categories[length][category], mass);
                has_changed |= old != mass;
                if old == NO_MASS && mass != NO_MASS {
                    rounds = 0;
                }
            }
            if !has_changed {
                return;
            }
        }
    }

    pub fn of_category(&self, category: usize, length: usize) -> f64 {
        self.of_categories[length][category]
    }

    /// Without the weight of the alternative itself.
    pub fn of_shape(&self, shape: Shape, length: usize) -> f64 {
        length.checked_sub(shape.words).map_or(NO_MASS, |left| self.of_row(shape.daughters, left))
    }

    fn of_row(&self, row: Row, length: usize) -> f64 {
        match row.0 {
            Some(index) => self.of_links[length][index as usize],
            None if length == 0 => 0.0,
            None => NO_MASS,
        }
    }

    fn of_split(&self, link: Link, own: usize, length: usize) -> f64 {
        self.of_category(link.first, own) + self.of_row(link.rest, length - own)
    }

    /// Draws an alternative of a category for a length, if it can have that length.
    pub fn draw(
        &self,
        category: usize,
        length: usize,
        random: &mut fastrand::Rng,
    ) -> Option<usize> {
        let total = Some(self.of_category(category, length)).filter(|&it| it != NO_MASS)?;
        let masses = self.shapes(category).map(|(shape, mass)| mass + self.of_shape(shape, length));
        let place = land_on(masses.map(|mass| share(mass, total)).enumerate(), random.f64())?;
        let Family { mass, members } = &self.shapes[category][place];
        if let [(only, _)] = members[..] {
            return Some(only);
        }
        let point = mass + random.f64().ln();
        Some(members[members.partition_point(|&(_, sum)| sum < point)].0)
    }

    /// Draws how many of a row's words go to its first daughter, if the row can have so many.
    pub fn split(&self, row: Row, length: usize, random: &mut fastrand::Rng) -> Option<usize> {
        let link = self.links[row.0? as usize];
        let total = Some(self.of_row(row, length)).filter(|&it| it != NO_MASS)?;
        if link.rest == Row::EMPTY {
            return Some(length);
        }
        // Most splits are lopsided, so looking at both ends in turn soon finds the one that is drawn.
        let splits = (0..=length).map(|at| if at % 2 == 0 { length - at / 2 } else { at / 2 });
        let shares = splits.map(|own| (own, share(self.of_split(link, own, length), total)));
        land_on(shares, random.f64())
    }
}
