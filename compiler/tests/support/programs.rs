//! Random grammars as Prolog programmers write them. The start is `c0//1`, and the words are a, b and c.

use fastrand::Rng;

const HEADER: &str = "%@start c0(LF)\n%@direction parse\n";

fn one<'a>(random: &mut Rng, options: &[&'a str]) -> &'a str {
    options[random.usize(..options.len())]
}

fn word(random: &mut Rng) -> &'static str {
    one(random, &["a", "b", "c"])
}

/// A rule's body under way.
struct Body<'a> {
    random: &'a mut Rng,
    level: usize,
    /// The variables that are bound.
    parts: Vec<String>,
    has_word: bool,
}

impl Body<'_> {
    fn fresh(&mut self) -> String {
        self.parts.push(format!("V{}", self.parts.len()));
        self.parts[self.parts.len() - 1].clone()
    }

    /// No category is its own left corner.
    fn category(&mut self) -> String {
        format!("c{}", self.random.usize(if self.has_word { 0 } else { self.level + 1 }..4))
    }

    fn item(&mut self) -> String {
        let (one_word, other, category) = (word(self.random), word(self.random), self.category());
        let known = self.random.choice(self.parts.clone());
        let constant = one(self.random, &["x", "y", "f(x)"]);
        match (self.random.usize(..20), known) {
            (0..=2, _) => "!".to_owned(),
            (3..=6, _) => format!("{category}({})", self.fresh()),
            (7, _) => format!("\\+ [{one_word}]"),
            (8, _) => format!("\\+ {category}({})", one(self.random, &["_", constant])),
            (9, _) => {
                let (part, arrow) = (self.fresh(), one(self.random, &["->", "*->"]));
                format!("( {category}({part}) {arrow} [{one_word}] ; {{ {part} = y }} )")
            }
            (10, _) => format!(
                "( [{one_word}] -> {{ {0} = x }} ; [{other}], {{ {0} = y }} )",
                self.fresh()
            ),
            (11, Some(known)) => format!(
                "{{ {known} {} {constant} }}",
                one(self.random, &["\\=", "==", "\\==", "@<"])
            ),
            (12, Some(known)) => format!("{{ kind({known}, {}) }}", self.fresh()),
            (13, Some(known)) => {
                format!("{{ {known} = f({0}) -> true ; {0} = {known} }}", self.fresh())
            }
            (14, _) => format!(
                "{{ {}({}, [x, y]) }}",
                one(self.random, &["member", "memberchk"]),
                self.fresh()
            ),
            (15, _) => {
                let part = self.fresh();
                self.has_word = true;
                format!(
                    "[W{part}], {{ {} }}",
                    one(
                        self.random,
                        &[
                            "lex(W#, #)",
                            "once(lex(W#, #))",
                            "lex(W#, _), findall(K, lex(W#, K), #)"
                        ]
                    )
                    .replace('#', &part)
                )
            }
            _ => {
                self.has_word = true;
                format!("[{one_word}]")
            }
        }
    }
}

fn form(random: &mut Rng, parts: &[String]) -> String {
    match parts {
        [] => one(random, &["x", "y", "z"]).to_owned(),
        [only] if random.bool() => only.clone(),
        [only] => format!("f({only})"),
        _ => format!("{}({})", one(random, &["g", "h"]), parts.join(", ")),
    }
}

pub fn with_control(random: &mut Rng) -> String {
    let mut source = HEADER.to_owned();
    for level in 0..3 {
        for _ in 0..random.usize(2..4) {
            let length = random.usize(1..5);
            let mut body = Body { random, level, parts: Vec::new(), has_word: false };
            let items = Vec::from_iter((0..length).map(|_| body.item())).join(", ");
            source += &format!("c{level}({}) --> {items}.\n", form(body.random, &body.parts));
        }
    }
    let (first, second) = (word(random), word(random));
    source += &match random.usize(..4) {
        0 => format!("c3(x) --> [{first}], !.\nc3(y) --> [].\n"),
        1 => format!("c3(x), [{first}] --> [{first}].\nc3(y) --> [{second}].\n"),
        _ => format!("c3(x) --> [{first}].\nc3(y) --> [{second}].\n"),
    };
    source
        + "kind(x, y) :- !.\nkind(f(X), X) :- !.\nkind(_, z).\nlex(a, x).\nlex(b, y).\nlex(b, x).\n"
}

/// Meanings are lambda terms with a reducer, or lists that goals merge.
pub fn with_computed_forms(random: &mut Rng) -> String {
    let (mut source, [u, v, w]) = (HEADER.to_owned(), [0; 3].map(|_| word(random)));
    if random.bool() {
        for level in 0..3 {
            let [left, right] = [random.usize(level + 1..4), random.usize(level..4)];
            let goal = one(
                random,
                &[
                    "append(A, B, F)",
                    "append(B, A, F)",
                    "flatten([A, B], F)",
                    "reverse(A, R), append(R, B, F)",
                    "F = [not(A)|B]",
                    "append(A, B, C), T =.. [box, C], F = [T]",
                ],
            );
            source += &format!(
                "c{level}(F) --> c{left}(A), c{right}(B), {{ {goal} }}.\nc{level}(F) --> c{}(F).\n",
                level + 1
            );
        }
        return source
            + &format!(
                "c3([p(x)]) --> [{u}].\nc3([q]) --> [{v}].\nc3([P]) --> [{w}], {{ P =.. [r, y] }}.\n"
            );
    }
    let at_top = random.bool();
    let reduce =
        |from: &str| if at_top { format!("F = {from}") } else { format!("beta({from}, F)") };
    source += &format!("c0(G) --> np(N), vp(V), {{ {}, beta(F, G) }}.\n", reduce("app(N, V)"));
    source += &format!(
        "np(lam(P, app(P, x))) --> [{u}].\nnp(lam(P, {}(app(P, y)))) --> [{v}].\n",
        one(random, &["only", "not"])
    );
    source += &format!("vp(lam(X, run(X))) --> [{w}].\n");
    let rules = [
        format!(
            "vp(F) --> [{}], np(N), {{ {} }}.\n",
            word(random),
            reduce("lam(X, app(N, lam(Y, see(X, Y))))")
        ),
        format!(
            "vp(F) --> [{}], vp(V), {{ {} }}.\n",
            word(random),
            reduce("lam(X, not(app(V, X)))")
        ),
        format!(
            "vp(F) --> [{}], np(N), {{ {} }}.\n",
            word(random),
            reduce("lam(X, app(N, lam(Y, see(Y, X))))")
        ),
    ];
    source.extend(rules.into_iter().filter(|_| random.bool()));
    source
        + "beta(X, X) :- var(X), !.\n\
           beta(app(F, A), R) :- beta(F, G), nonvar(G), G = lam(X, B), !, X = A, beta(B, R).\n\
           beta(T, R) :- T =.. [F|As], maplist(beta, As, Bs), R =.. [F|Bs].\n"
}

/// Heads list their complements, which follow in order, reversed, or in any order.
pub fn with_lists_in_the_lexicon(random: &mut Rng) -> String {
    let mut source = HEADER.to_owned() + "c0(S) --> sign(s, S).\n";
    source += one(
        random,
        &[
            "sign(C, S) --> [W], { lex(W, C, List, S) }, rest(List).\n",
            "sign(C, S) --> [W], { lex(W, C, List, S), reverse(List, Back) }, rest(Back).\n",
            "sign(C, S) --> [W], { lex(W, C, List, S) }, mixed(List).\n",
        ],
    );
    source += "rest([]) --> [].\nrest([C:S|List]) --> sign(C, S), rest(List).\n";
    source += "mixed([]) --> [].\nmixed(List) --> { select(C:S, List, Others) }, sign(C, S), mixed(Others).\n";
    source += &format!("lex({}, n, [], x).\n", word(random));
    for _ in 0..random.usize(3..6) {
        let entry = one(
            random,
            &[
                "n, [], y",
                "s, [], z",
                "s, [n:X], f(X)",
                "s, [n:X, n:Y], g(X, Y)",
                "s, [n:X, s:Y], h(X, Y)",
                "n, [n:X], f(X)",
                "s, [v(X):P, n:X], try(P)",
                "v(X), [], f(X)",
                "v(X), [n:Y], g(X, Y)",
                "p, [n:X], X",
                "s, [p:X], k(X)",
            ],
        );
        source += &format!("lex({}, {entry}).\n", word(random));
    }
    source
}
