//! Classes of places whose terms can meet in a unification, after Steensgaard (1996). When two
//! places are joined, so are the arguments of each functor that both can hold.

use rustc_hash::FxHashMap;

/// A place that can hold a term. The arguments of a functor are places that follow one another.
pub type Place = usize;

pub type Functor<'a> = (&'a str, usize);

pub const CONS: Functor<'static> = ("[|]", 2);

#[derive(Default)]
struct Class<'a> {
    parent: Option<Place>,
    is_joined: bool,
    /// The place of each functor's first argument.
    functors: FxHashMap<Functor<'a>, Place>,
}

#[derive(Default)]
pub struct Classes<'a>(Vec<Class<'a>>);

impl<'a> Classes<'a> {
    /// The first of some new places.
    pub fn fresh(&mut self, count: usize) -> Place {
        self.0.resize_with(self.0.len() + count, Class::default);
        self.0.len() - count
    }

    /// The place that stands for a class.
    pub fn find(&mut self, mut place: Place) -> Place {
        while let Some(parent) = self.0[place].parent {
            self.0[place].parent = self.0[parent].parent.or(Some(parent));
            place = parent;
        }
        place
    }

    /// Whether terms get to a place from elsewhere, or from it to elsewhere.
    pub fn is_joined(&mut self, place: Place) -> bool {
        let class = self.find(place);
        self.0[class].is_joined
    }

    /// Lets a place hold a functor, and gives the place of its first argument.
    pub fn hold(&mut self, place: Place, functor: Functor<'a>) -> Place {
        let class = self.find(place);
        if let Some(&first) = self.0[class].functors.get(&functor) {
            return first;
        }
        let first = self.fresh(functor.1);
        self.0[class].functors.insert(functor, first);
        first
    }

    /// Lets a place hold lists of any length, and gives the place of their items.
    pub fn items(&mut self, list: Place) -> Place {
        let first = self.hold(list, CONS);
        self.join(first + 1, list);
        first
    }

    /// What a place can hold.
    pub fn functors(&mut self, place: Place) -> Vec<(Functor<'a>, Place)> {
        let class = self.find(place);
        self.0[class].functors.iter().map(|(&functor, &first)| (functor, first)).collect()
    }

    pub fn join(&mut self, one: Place, other: Place) {
        let mut pending = vec![(one, other)];
        while let Some((one, other)) = pending.pop() {
            let mut pair = [self.find(one), self.find(other)];
            pair.sort_by_key(|&class| self.0[class].functors.len());
            let [small, large] = pair;
            if small == large {
                continue;
            }
            (self.0[small].parent, self.0[large].is_joined) = (Some(large), true);
            for (functor, first) in std::mem::take(&mut self.0[small].functors) {
                let known = *self.0[large].functors.entry(functor).or_insert(first);
                pending.extend((0..functor.1).map(|index| (first + index, known + index)));
            }
        }
    }
}
