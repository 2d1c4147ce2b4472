//! Follows calls to find which places can meet, and what becomes of the terms in them. A goal that
//! is written out and one that comes in a variable are followed alike, as the contents of a place.

use dcgen_compiler::interface::Cancel;
use dcgen_compiler::interface::Location;
use dcgen_prolog::predicates::{Argument, Description};
use rustc_hash::{FxHashMap, FxHashSet};

use super::classes::{CONS, Classes, Functor, Place};
use super::modes;

/// A `call/N` of a `call/N` is followed this deep. Beyond, it is taken to do anything.
const MAX_DEPTH: usize = 8;

/// A stretch of a file of one of the grammars.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Site {
    pub member: usize,
    pub location: Location,
}

/// What can become of a term, and of all its parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fate {
    Word,
    /// A built-in looks at its spelling.
    Spelled,
    Evaluated,
    /// It goes to a predicate that may do anything with it, such as call it.
    Escaped,
    /// The same in Prolog that no grammar rule leads to, where the sentences are not at stake.
    Mentioned,
    Form,
}

const FATES: [Fate; 6] =
    [Fate::Word, Fate::Spelled, Fate::Evaluated, Fate::Escaped, Fate::Mentioned, Fate::Form];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Caller<'a> {
    /// A directive, a pragma or a grammar rule, which can always bear on the sentences.
    Loading,
    Predicate(Functor<'a>),
    /// A goal that runs once the grammar is there.
    Afterwards,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Origin<'a> {
    pub caller: Caller<'a>,
    pub site: Site,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Call<'a> {
    goal: Place,
    /// The arguments that `call/N` adds.
    extra: Vec<Place>,
    is_phrase: bool,
    depth: usize,
    origin: Origin<'a>,
}

#[derive(Default)]
pub struct Flow<'a> {
    pub classes: Classes<'a>,
    /// Whether a category that no file defines may be a library's.
    has_libraries: bool,
    /// The place of the first parameter of each defined predicate.
    defined: FxHashMap<Functor<'a>, Place>,
    calls: Vec<Call<'a>>,
    known_calls: FxHashSet<Call<'a>>,
    /// Each place that is called or is a head, with a functor there and the arity that it gets.
    called: Vec<(Place, Functor<'a>, usize)>,
    callees: FxHashMap<Caller<'a>, FxHashSet<Functor<'a>>>,
    dooms: Vec<(Place, Fate, Origin<'a>)>,
    /// A clause that rewrites other clauses as they are loaded.
    expansion: Option<Site>,
}

pub struct Outcome<'a> {
    pub classes: Classes<'a>,
    pub blind_call: Option<Site>,
    callees: FxHashMap<(Place, Functor<'a>), Vec<usize>>,
    fates: FxHashMap<(Place, Fate), Site>,
}

impl<'a> Flow<'a> {
    pub fn new(has_libraries: bool) -> Self {
        Flow { has_libraries, ..Flow::default() }
    }

    /// Takes the head in a place, and gives the caller of its clause's goals.
    pub fn define(
        &mut self,
        head: Place,
        functor: Functor<'a>,
        is_phrase: bool,
        site: Site,
    ) -> Caller<'a> {
        let predicate = (functor.0, functor.1 + 2 * usize::from(is_phrase));
        let parameters =
            *self.defined.entry(predicate).or_insert_with(|| self.classes.fresh(predicate.1));
        let first = self.classes.hold(head, functor);
        (0..functor.1).for_each(|index| self.classes.join(first + index, parameters + index));
        self.called.push((head, functor, predicate.1));
        if matches!(predicate, ("term_expansion" | "goal_expansion", 2 | 4)) {
            self.expansion = Some(site);
        }
        if !is_phrase {
            return Caller::Predicate(predicate);
        }
        if self.callees.entry(Caller::Loading).or_default().insert(predicate) {
            self.threads_words(predicate, parameters, site);
        }
        Caller::Loading
    }

    fn threads_words(&mut self, (_, arity): Functor<'a>, parameters: Place, site: Site) {
        let origin = Origin { caller: Caller::Loading, site };
        (arity - 2..arity).for_each(|index| self.doom(parameters + index, Fate::Word, origin));
    }

    pub fn doom(&mut self, place: Place, fate: Fate, origin: Origin<'a>) {
        self.dooms.push((place, fate, origin));
    }

    pub fn call(&mut self, goal: Place, is_phrase: bool, origin: Origin<'a>) {
        self.calls.push(Call { goal, extra: Vec::new(), is_phrase, depth: 0, origin });
    }

    fn call_within(&mut self, outer: &Call<'a>, goal: Place, is_phrase: bool, extra: &[Place]) {
        let depth = outer.depth + usize::from(!extra.is_empty());
        if depth > MAX_DEPTH {
            return extra
                .iter()
                .chain([&goal])
                .for_each(|&it| self.doom(it, Fate::Escaped, outer.origin));
        }
        let call = Call { goal, extra: extra.to_vec(), is_phrase, depth, origin: outer.origin };
        if self.known_calls.insert(call.clone()) {
            self.calls.push(call);
        }
    }

    /// Follows every call, until none has a functor that is new to it. Only `names` are asked about.
    pub fn solve(mut self, names: &[&str], cancel: &Cancel) -> Outcome<'a> {
        let (mut followed, mut count) = (FxHashSet::default(), usize::MAX);
        while std::mem::replace(&mut count, followed.len()) != followed.len() {
            let mut index = 0;
            while let Some(call) = self.calls.get(index).filter(|_| !cancel.is_cancelled()).cloned()
            {
                for (functor, first) in self.classes.functors(call.goal) {
                    if followed.insert((index, functor)) {
                        self.follow(&call, functor, first);
                    }
                }
                index += 1;
            }
        }
        let live = self.live();
        let fates = self.spread(&live, cancel);
        let blind =
            self.calls.iter().filter(|call| live.contains(&call.origin.caller)).find(|call| {
                let class = self.classes.find(call.goal);
                [Fate::Word, Fate::Spelled, Fate::Escaped]
                    .iter()
                    .any(|&it| fates.contains_key(&(class, it)))
            });
        let blind_call = self.expansion.or(blind.map(|call| call.origin.site));
        let mut callees: FxHashMap<_, Vec<usize>> = FxHashMap::default();
        for (place, functor, arity) in self.called.into_iter().filter(|it| names.contains(&it.1.0))
        {
            let arities = callees.entry((self.classes.find(place), functor)).or_default();
            arities.extend((!arities.contains(&arity)).then_some(arity));
        }
        Outcome { classes: self.classes, blind_call, callees, fates }
    }

    fn follow(&mut self, call: &Call<'a>, functor: Functor<'a>, first: Place) {
        let mut args: Vec<Place> =
            (first..first + functor.1).chain(call.extra.iter().copied()).collect();
        let (name, origin) = (functor.0, call.origin);
        let predicate = (name, args.len() + 2 * usize::from(call.is_phrase));
        self.called.push((call.goal, functor, predicate.1));
        match (name, &args[..]) {
            ("," | ";" | "|" | "->" | "*->", [_, _]) | ("\\+", [_]) => {
                return args.iter().for_each(|&it| self.call_within(call, it, call.is_phrase, &[]));
            }
            (":", &[module, goal, ref extra @ ..]) => {
                self.doom(module, Fate::Spelled, origin);
                return self.call_within(call, goal, call.is_phrase, extra);
            }
            ("call", &[goal, ref extra @ ..]) => {
                return self.call_within(call, goal, call.is_phrase, extra);
            }
            ("{}", &[goal]) if call.is_phrase => return self.call_within(call, goal, false, &[]),
            ("!" | "{}", []) => return,
            (_, &[word, rest]) if call.is_phrase && functor == CONS => {
                self.doom(word, Fate::Word, origin);
                return self.call_within(call, rest, true, &[]);
            }
            _ => {}
        }
        if let Some(&parameters) = self.defined.get(&predicate) {
            args.iter()
                .zip(parameters..)
                .for_each(|(&arg, parameter)| self.classes.join(arg, parameter));
            self.callees.entry(origin.caller).or_default().insert(predicate);
            if call.is_phrase {
                self.threads_words(predicate, parameters, origin.site);
            }
            return;
        }
        args.resize_with(predicate.1, || self.classes.fresh(1));
        match (name, &args[..], modes::of(predicate)) {
            ("maplist", &[goal, ref lists @ ..], _) => {
                let items: Vec<Place> =
                    lists.iter().map(|&list| self.classes.items(list)).collect();
                self.call_within(call, goal, false, &items);
            }
            ("initialization", &[goal, ..], _) => {
                let origin = Origin { caller: Caller::Afterwards, ..origin };
                self.call_within(&Call { origin, ..call.clone() }, goal, false, &[]);
            }
            (.., Some(description)) => self.built_in(call, description, &args),
            _ if call.is_phrase && !self.has_libraries => {}
            _ => args.iter().for_each(|&arg| self.doom(arg, Fate::Escaped, origin)),
        }
    }

    fn built_in(&mut self, call: &Call<'a>, description: &Description, args: &[Place]) {
        use Argument::*;
        let (item, origin) = (self.classes.fresh(1), call.origin);
        for (index, &arg) in args.iter().enumerate() {
            let argument = description.argument(index);
            let is_list = matches!(argument, Items | Sorted | AllCompared | Texts | Codes | Chars);
            let arg = if is_list { self.classes.items(arg) } else { arg };
            match argument {
                Any => {}
                Item | Items | Compared | AllCompared => self.classes.join(arg, item),
                Sorted => {
                    self.classes.join(arg, item);
                    self.doom(arg, Fate::Spelled, origin);
                }
                Text | Texts | Code | Codes | Char | Chars | Indicators => {
                    self.doom(arg, Fate::Spelled, origin)
                }
                Expression => self.doom(arg, Fate::Evaluated, origin),
                Words => self.doom(arg, Fate::Word, origin),
                Part | Goal(0) | Body => self.call_within(call, arg, argument == Body, &[]),
                Unknown | Clause | Closure | Goal(_) | Passed | Mapped => {
                    self.doom(arg, Fate::Escaped, origin)
                }
            }
        }
    }

    /// The callers that can bear on the sentences.
    fn live(&self) -> FxHashSet<Caller<'a>> {
        let (mut live, mut pending) = (FxHashSet::default(), vec![Caller::Loading]);
        while let Some(caller) = pending.pop() {
            let callees = self.callees.get(&caller).filter(|_| !live.contains(&caller));
            pending.extend(callees.into_iter().flatten().map(|&it| Caller::Predicate(it)));
            live.insert(caller);
        }
        live
    }

    /// The fates of each class, which pass from a term to its parts.
    fn spread(
        &mut self,
        live: &FxHashSet<Caller<'a>>,
        cancel: &Cancel,
    ) -> FxHashMap<(Place, Fate), Site> {
        let dooms = self.dooms.iter().rev().filter_map(|&(place, fate, origin)| match fate {
            _ if live.contains(&origin.caller) => Some((place, fate, origin.site)),
            Fate::Word => Some((place, fate, origin.site)),
            Fate::Escaped => Some((place, Fate::Mentioned, origin.site)),
            _ => None,
        });
        let (mut pending, mut fates) = (dooms.collect::<Vec<_>>(), FxHashMap::default());
        let mut by_name: FxHashMap<&str, Vec<(usize, Place)>> = FxHashMap::default();
        for (&(name, arity), &parameters) in &self.defined {
            by_name.entry(name).or_default().push((arity, parameters));
        }
        while let Some((place, fate, site)) = pending.pop().filter(|_| !cancel.is_cancelled()) {
            let class = self.classes.find(place);
            if fates.contains_key(&(class, fate)) {
                continue;
            }
            fates.insert((class, fate), site);
            for ((name, arity), first) in self.classes.functors(class) {
                // What has escaped may be called, or asserted, with any arguments.
                let namesakes = by_name.get(name).filter(|_| fate == Fate::Escaped);
                let namesakes = namesakes.into_iter().flatten().filter(|it| it.0 >= arity);
                let runs = namesakes.copied().chain([(arity, first)]);
                let parts = runs.flat_map(|(count, first)| first..first + count);
                pending.extend(parts.map(|part| (part, fate, site)));
            }
        }
        fates
    }
}

impl<'a> Outcome<'a> {
    pub fn callees(&mut self, place: Place, functor: Functor<'a>) -> Vec<usize> {
        self.callees.get(&(self.classes.find(place), functor)).cloned().unwrap_or_default()
    }

    pub fn fates(&mut self, place: Place) -> Vec<(Fate, Site)> {
        let class = self.classes.find(place);
        FATES.iter().filter_map(|&fate| Some((fate, *self.fates.get(&(class, fate))?))).collect()
    }
}
