//! Which features a phrase always fills by itself, whatever stands around it.
//!
//! ```text
//! N[NUM=sg] -> 'dog'    Det -> 'the'    NP[NUM=?n] -> Det[NUM=?n] N[NUM=?n]
//! NUM is bound in N, and so in NP, but not in Det
//! ```

use rustc_hash::FxHashMap;

use super::notation::{Features, Kind, Rule, SLASH, Value, feature};

/// A rule can pass on a value that is deeper each time. Longer paths count as not bound.
const MAX_PATH: usize = 4;

/// A category, then the features that lead to a value of it.
pub type Path<'a> = Vec<&'a str>;

pub struct Bound<'g, 'a> {
    rules: FxHashMap<&'a str, Vec<&'g Rule<'a>>>,
    known: FxHashMap<Path<'a>, bool>,
}

impl<'g, 'a> Bound<'g, 'a> {
    pub fn new(all: &'g [Rule<'a>]) -> Self {
        let mut rules: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for rule in all {
            rules.entry(rule.head.name).or_default().push(rule);
        }
        Bound { rules, known: FxHashMap::default() }
    }

    pub fn is_defined(&self, category: &str) -> bool {
        self.rules.contains_key(category)
    }

    /// How many daughters of a rule always give a variable its value.
    pub fn sources(&mut self, rule: &Rule<'a>, variable: &str) -> usize {
        occurrences(rule, variable).iter().filter(|path| self.holds(path)).count()
    }

    /// The greatest fixed point: a path is bound until one of its rules has no bound source left.
    pub fn holds(&mut self, path: &Path<'a>) -> bool {
        let (mut pending, mut refuted) = (vec![path.clone()], Vec::new());
        // Each need is a path, and how many sources one of its rules has left.
        let (mut needs, mut uses) = (Vec::new(), FxHashMap::<_, Vec<_>>::default());
        while let Some(path) = pending.pop() {
            if self.known.contains_key(&path) {
                continue;
            }
            self.known.insert(path.clone(), true);
            for rule in self.rules.get(path[0]).into_iter().flatten() {
                let Some(mut sources) = sources(rule, &path[1..]) else { continue };
                sources.retain(|it| it.len() <= MAX_PATH && self.known.get(it) != Some(&false));
                refuted.extend(sources.is_empty().then(|| path.clone()));
                for source in &sources {
                    uses.entry(source.clone()).or_default().push(needs.len());
                }
                needs.push((path.clone(), sources.len()));
                pending.extend(sources);
            }
        }
        while let Some(path) = refuted.pop() {
            for need in uses.remove(&path).unwrap_or_default() {
                needs[need].1 -= 1;
                refuted.extend((needs[need].1 == 0).then(|| needs[need].0.clone()));
            }
            self.known.insert(path, false);
        }
        self.known[path]
    }
}

/// The places in the daughters from which a rule's head can get a value, unless it has one anyway.
fn sources<'a>(rule: &Rule<'a>, path: &[&'a str]) -> Option<Vec<Path<'a>>> {
    let mut features = &rule.head.features;
    for (index, &name) in path.iter().enumerate() {
        match feature(features, name).map(untagged) {
            Some(Kind::Structure(inner)) => features = inner,
            Some(Kind::Variable(variable)) => {
                let mut paths = occurrences(rule, variable);
                paths.iter_mut().for_each(|it| it.extend(&path[index + 1..]));
                return Some(paths);
            }
            None if name == SLASH => return None,
            None | Some(Kind::Reference(_)) => return Some(Vec::new()),
            Some(_) => return None,
        }
    }
    None
}

fn untagged<'v, 'a>(value: &'v Value<'a>) -> &'v Kind<'a> {
    if let Kind::Tagged(_, inner) = &value.kind { &inner.kind } else { &value.kind }
}

fn occurrences<'a>(rule: &Rule<'a>, variable: &str) -> Vec<Path<'a>> {
    fn search<'a>(
        features: &Features<'a>,
        variable: &str,
        path: &mut Path<'a>,
        found: &mut Vec<Path<'a>>,
    ) {
        for (name, value) in features {
            path.push(name);
            match untagged(value) {
                Kind::Variable(other) if *other == variable => found.push(path.clone()),
                Kind::Structure(inner) => search(inner, variable, path, found),
                _ => {}
            }
            path.pop();
        }
    }
    let mut found = Vec::new();
    for daughter in rule.daughters() {
        search(&daughter.features, variable, &mut vec![daughter.name], &mut found);
    }
    found
}
