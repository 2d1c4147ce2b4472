//! Random grammars, and an enumerator that knows nothing of heads or tables.

use std::rc::Rc;

use fastrand::Rng;

#[derive(Clone, Debug)]
pub enum Term {
    Var(usize),
    App(&'static str, Rc<[Term]>),
}

fn app(name: &'static str, args: &[Term]) -> Term {
    Term::App(name, args.into())
}

impl Term {
    pub fn size(&self) -> usize {
        match self {
            Term::Var(_) => usize::MAX / 1024,
            Term::App(_, args) => 1 + args.iter().map(Term::size).sum::<usize>(),
        }
    }

    fn shifted(&self, by: usize) -> Term {
        match self {
            Term::Var(index) => Term::Var(index + by),
            Term::App(name, args) => {
                Term::App(name, args.iter().map(|arg| arg.shifted(by)).collect())
            }
        }
    }

    fn name(&self) -> &'static str {
        if let Term::App(name, _) = self { name } else { "" }
    }
}

impl std::fmt::Display for Term {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Term::Var(index) => write!(f, "V{index}"),
            Term::App(name, args) if args.is_empty() => f.write_str(name),
            Term::App(name, args) => write!(
                f,
                "{name}({})",
                args.iter().map(Term::to_string).collect::<Vec<_>>().join(", ")
            ),
        }
    }
}

/// `word(W)` is a terminal, and `ok(F)` a `{}` goal.
pub struct Rule {
    head: Term,
    body: Vec<Term>,
    /// How many functors of the form it uses up.
    cost: usize,
}

const VARIABLES: usize = 10;
const ENTITIES: [&str; 3] = ["e0", "e1", "e2"];
const PREDICATES: [&str; 2] = ["p0", "p1"];

/// Every category has a feature, a gap that goes in and comes out, and a form. No chain is a cycle.
pub fn random_grammar(random: &mut Rng) -> Vec<Rule> {
    let mut rules: Vec<Rule> =
        (0..random.usize(8..15)).map(|index| random_rule(random, index)).collect();
    let (sg, pl) = (app("sg", &[]), app("pl", &[]));
    let fixed = [
        (app("m", std::slice::from_ref(&sg)), vec![]),
        (app("m", &[pl]), vec![app("word", &[app("m", &[])])]),
        (app("ok", &[sg]), vec![]),
    ];
    rules.extend(fixed.map(|(head, body)| Rule { head, body, cost: 0 }));
    rules
}

fn random_rule(random: &mut Rng, index: usize) -> Rule {
    let [x, y, a, before, between, after, feature, other, ..] =
        std::array::from_fn::<_, VARIABLES, _>(Term::Var);
    let features =
        [app("sg", &[]), app("pl", &[]), feature.clone(), feature.clone(), feature.clone(), other];
    let (level, none) = (if index < 3 { index } else { random.usize(..3) }, app("no", &[]));
    let mut choices = random.fork();
    let mut goal = |name, gap_in: &Term, gap_out: &Term, form: &Term| {
        app(
            name,
            &[features[choices.usize(..6)].clone(), gap_in.clone(), gap_out.clone(), form.clone()],
        )
    };
    let [e, one, two] = [level, random.usize(..3), random.usize(..3)].map(|index| ENTITIES[index]);
    let [p, q] = [index % 2, random.usize(..2)].map(|index| PREDICATES[index]);
    let lambda = |form: Term| app("l", &[a.clone(), form]);
    let (pair, constant) =
        (app("g", &[x.clone(), y.clone()]), app(["a", "b", "c"][random.usize(..3)], &[]));
    let (head, mut body, cost) = match if index < 5 { index / 3 } else { random.usize(..14) } {
        0 => (goal(e, &before, &before, &constant), vec![], 1),
        1 => (
            goal(
                p,
                &before,
                &before,
                &lambda(app(["h", "f"][random.usize(..2)], std::slice::from_ref(&a))),
            ),
            vec![],
            1,
        ),
        2 => (
            goal(e, &before, &after, &app("f", std::slice::from_ref(&x))),
            vec![goal(one, &before, &after, &x)],
            1,
        ),
        3 => (
            goal(e, &before, &after, &pair),
            vec![goal(one, &before, &between, &x), goal(two, &between, &after, &y)],
            1,
        ),
        4 if level < 2 => {
            (goal(e, &before, &after, &x), vec![goal(ENTITIES[level + 1], &before, &after, &x)], 0)
        }
        4..=6 => (
            goal(e, &before, &after, &x),
            vec![goal(one, &before, &between, &a), goal(q, &between, &after, &lambda(x.clone()))],
            0,
        ),
        7 => (goal(e, &app("gap", std::slice::from_ref(&x)), &none, &x), vec![], 0),
        8 => (
            goal(e, &before, &before, &pair),
            vec![
                goal(one, &none, &none, &x),
                goal(two, &app("gap", std::slice::from_ref(&x)), &none, &y),
            ],
            1,
        ),
        9 => (
            goal(p, &before, &after, &lambda(app("g", &[a.clone(), y.clone()]))),
            vec![goal(one, &before, &after, &y)],
            1,
        ),
        10 => (
            goal(p, &before, &after, &lambda(pair)),
            vec![goal(q, &before, &between, &lambda(x.clone())), goal(one, &between, &after, &y)],
            1,
        ),
        11 => (goal("p0", &before, &after, &x), vec![goal("p1", &before, &after, &x)], 0),
        12 => (
            goal(
                p,
                &before,
                &before,
                &lambda(app("g", &[a.clone(), if random.bool() { a.clone() } else { y }])),
            ),
            vec![],
            1,
        ),
        _ => (
            goal(e, &before, &after, &app("f", &[app("g", &[constant, x.clone()])])),
            vec![goal(one, &before, &after, &x)],
            3,
        ),
    };
    let word = app("word", &[app(["u", "v", "w", "x", "y", "z"][random.usize(..6)], &[])]);
    let extras = [
        (word, 0.8),
        (app("m", std::slice::from_ref(&feature)), 0.15),
        (app("ok", &[feature]), 0.1),
    ];
    body.extend(
        extras.into_iter().filter(|(_, chance)| random.f32() < *chance).map(|(item, _)| item),
    );
    random.shuffle(&mut body);
    Rule { head, body, cost }
}

/// A category that builds its form in an accumulator, with features that its rounds keep or change.
pub fn random_accumulator(random: &mut Rng) -> Vec<Rule> {
    let [a, e, x, feature, other, ..] = std::array::from_fn::<_, VARIABLES, _>(Term::Var);
    let (is_nested, mut choices, no) = (random.bool(), random.fork(), app("no", &[]));
    let features =
        [app("sg", &[]), app("sg", &[]), app("pl", &[]), feature.clone(), feature, other];
    let mut rest = |from: &Term, to: &Term| {
        let (feature, pair) = (features[choices.usize(..6)].clone(), [from.clone(), to.clone()]);
        if is_nested {
            app("r", &[feature, app("io", &pair)])
        } else {
            app("r", &[&[feature], &pair[..]].concat())
        }
    };
    let (noun, wrap) = (
        |form: &Term| app("n", std::slice::from_ref(form)),
        |form: &Term| app("f", std::slice::from_ref(form)),
    );
    let mut rules = vec![
        (app("e0", &[app("sg", &[]), no.clone(), no, e.clone()]), vec![noun(&a), rest(&a, &e)], 0),
        (noun(&app("a", &[])), vec![], 1),
    ];
    for index in 0..random.usize(3..7) {
        rules.push(match if index < 2 { index } else { random.usize(..6) } {
            0 => (rest(&e, &e), vec![], 0),
            1 => (rest(&a, &e), vec![rest(&wrap(&a), &e)], 1),
            2 => (rest(&a, &e), vec![noun(&x), rest(&app("g", &[a.clone(), x.clone()]), &e)], 1),
            3 => (rest(&a, &app("g", &[x.clone(), a.clone()])), vec![noun(&x)], 1),
            4 => (rest(&a, &wrap(&e)), vec![rest(&a, &e)], 1),
            _ => (rest(&e, &e), vec![], 0),
        });
    }
    let with_word = |((head, mut body, cost), word): ((Term, Vec<Term>, usize), &'static str)| {
        body.insert(0, app("word", &[app(word, &[])]));
        Rule { head, body, cost }
    };
    rules.into_iter().zip(["s", "t", "u", "v", "w", "x", "y", "z"]).map(with_word).collect()
}

pub fn source(rules: &[Rule]) -> String {
    let item = |term: &Term| match term {
        Term::App("word", args) => format!("[{}]", args[0]),
        Term::App("ok", _) => format!("{{ {term} }}"),
        _ => term.to_string(),
    };
    let clause = |rule: &Rule| match rule.head.name() {
        "ok" => format!("{}.\n", rule.head),
        _ => format!(
            "{} --> {}.\n",
            rule.head,
            rule.body.iter().map(item).chain(["[]".to_owned()]).collect::<Vec<_>>().join(", ")
        ),
    };
    format!("%@start e0(_, no, no, LF)\n{}", rules.iter().map(clause).collect::<String>())
}

#[derive(Default)]
pub struct Enumerator {
    bindings: Vec<Option<Term>>,
    trail: Vec<usize>,
    words: Vec<&'static str>,
    steps: usize,
    pub derivations: Vec<(Term, String)>,
}

impl Enumerator {
    /// All derivations that use up no more than so many functors, unless there are too many.
    pub fn run(rules: &[Rule], functors: usize) -> Option<Enumerator> {
        let mut enumerator = Enumerator { bindings: vec![None; 2], ..Enumerator::default() };
        enumerator.derive(
            rules,
            &[app("e0", &[Term::Var(1), app("no", &[]), app("no", &[]), Term::Var(0)])],
            functors,
        )?;
        Some(enumerator)
    }

    /// The sentence of each derivation whose form unifies with a ground one.
    pub fn sentences_of(&mut self, form: &Term) -> Vec<String> {
        self.bindings = vec![None; 64 * VARIABLES];
        let derivations = std::mem::take(&mut self.derivations);
        let unifies = |(own, _): &&(Term, String)| {
            let unified = self.unify(own, form);
            self.undo(0);
            unified
        };
        let sentences =
            derivations.iter().filter(unifies).map(|(_, sentence)| sentence.clone()).collect();
        self.derivations = derivations;
        sentences
    }

    fn derive(&mut self, rules: &[Rule], goals: &[Term], budget: usize) -> Option<()> {
        self.steps += 1;
        (self.steps < 4000 && self.bindings.len() < 60 * VARIABLES).then_some(())?;
        match goals.split_first() {
            _ if goals.iter().filter(|goal| PREDICATES.contains(&goal.name())).count() > budget => {
            }
            None => self.derivations.push((self.resolved(&Term::Var(0)), self.words.join(" "))),
            Some((Term::App("word", args), rest)) => {
                self.words.push(args[0].name());
                self.derive(rules, rest, budget)?;
                self.words.pop();
            }
            Some((goal, rest)) => {
                for rule in rules
                    .iter()
                    .filter(|rule| rule.head.name() == goal.name() && rule.cost <= budget)
                {
                    let (base, mark) = (self.bindings.len(), self.trail.len());
                    self.bindings.resize(base + VARIABLES, None);
                    if self.unify(goal, &rule.head.shifted(base)) {
                        let goals: Vec<Term> = rule
                            .body
                            .iter()
                            .map(|item| item.shifted(base))
                            .chain(rest.iter().cloned())
                            .collect();
                        self.derive(rules, &goals, budget - rule.cost)?;
                    }
                    self.undo(mark);
                    self.bindings.truncate(base);
                }
            }
        }
        Some(())
    }

    fn undo(&mut self, mark: usize) {
        self.trail.drain(mark..).for_each(|variable| self.bindings[variable] = None);
    }

    fn resolved(&self, term: &Term) -> Term {
        match term {
            Term::Var(index) => {
                self.bindings[*index].as_ref().map_or(term.clone(), |bound| self.resolved(bound))
            }
            Term::App(name, args) => {
                Term::App(name, args.iter().map(|arg| self.resolved(arg)).collect())
            }
        }
    }

    fn occurs(&self, variable: usize, term: &Term) -> bool {
        match term {
            Term::Var(index) => {
                *index == variable
                    || self.bindings[*index]
                        .as_ref()
                        .is_some_and(|bound| self.occurs(variable, bound))
            }
            Term::App(_, args) => args.iter().any(|arg| self.occurs(variable, arg)),
        }
    }

    fn unify(&mut self, left: &Term, right: &Term) -> bool {
        match (left, right) {
            (Term::Var(index), other) | (other, Term::Var(index))
                if self.bindings[*index].is_some() =>
            {
                self.unify(&self.bindings[*index].clone().unwrap(), other)
            }
            (Term::Var(one), Term::Var(other)) if one == other => true,
            (Term::Var(index), other) | (other, Term::Var(index)) => {
                let is_free = !self.occurs(*index, other);
                self.bindings[*index] = is_free.then(|| other.clone());
                self.trail.push(*index);
                is_free
            }
            (Term::App(name, args), Term::App(other, others)) => {
                name == other
                    && args.len() == others.len()
                    && args.iter().zip(others.iter()).all(|(left, right)| self.unify(left, right))
            }
        }
    }
}
