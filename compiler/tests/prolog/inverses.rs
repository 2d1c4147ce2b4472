//! Whenever a built-in maps x to y, its exact inverse offers x for y.

use dcgen_prolog::Env;
use dcgen_prolog::builtins::{self, Outcome};
use dcgen_prolog::predicates::{Coverage, Inverse, Urgency, describe};
use dcgen_prolog::term::{Heap, Symbol, Symbols, TermSink, Terms, Value};
use dcgen_syntax::{Dialect, read_term};
use fastrand::Rng;

/// The solutions of an inverse, in print, and the least that it claims to cover.
struct Offers {
    inputs: Vec<String>,
    coverage: Coverage,
}

impl Offers {
    fn search(&mut self, env: &mut Env<'_>, template: Value, goals: &[Value]) {
        let Some((&goal, later)) = goals.split_first() else {
            return self.inputs.push(env.write(template));
        };
        let goal = env.heap.resolve(goal);
        let args = Vec::from_iter(env.heap.args(goal));
        let mark = env.heap.mark();
        match goal.symbol() {
            Some(Symbol::AND) => self.search(env, template, &[&args, later].concat()),
            Some(Symbol::OR) => {
                args.iter().for_each(|&it| self.search(env, template, &[&[it], later].concat()))
            }
            Some(Symbol::EQUALS) if env.heap.unify(args[0], args[1]) => {
                self.search(env, template, later)
            }
            Some(Symbol::EQUALS) => {}
            _ => {
                let name = env.name(goal).unwrap();
                let inverse = describe(name, args.len()).inverse;
                let builtin = builtins::find(name, args.len()).unwrap();
                let inverted =
                    Inverse::run_either_way(inverse, builtin, env, goal, &args, Urgency::Now);
                let inverted = inverted.unwrap();
                self.coverage = self.coverage.max(inverted.coverage);
                match inverted.outcome {
                    Outcome::True => self.search(env, template, later),
                    Outcome::Becomes(next) => {
                        self.search(env, template, &[&[next], later].concat())
                    }
                    Outcome::False | Outcome::Undecided => {}
                }
            }
        }
        env.heap.undo(mark);
    }
}

/// Runs a goal of `X` and `Y` forwards from an input, and then backwards with `X` of this shape.
/// The input must be among the offers.
fn round_trip(goal: &str, input: &str, shape: &str) -> Offers {
    let (mut heap, mut symbols, dialect) =
        (Heap::default(), Symbols::default(), Dialect::default());
    heap.reset(10_000_000);
    let backward = goal.replace('X', "Open");
    let text = format!("t(X = {input}, {goal}, Open = {shape}, {backward})");
    let tree = read_term(&text, &dialect).unwrap_or_else(|error| panic!("{text}: {error:?}"));
    let whole = TermSink::new(&mut heap, &mut symbols).read(tree.root());
    let env = &mut Env { heap: &mut heap, symbols: &mut symbols, dialect: &dialect };
    let [given, forward, shaped, backward] = [0, 1, 2, 3].map(|index| env.heap.arg(whole, index));
    let (input, open) = (env.heap.arg(given, 1), env.heap.arg(shaped, 0));
    assert!(env.heap.unify(env.heap.arg(given, 0), input));
    let args = Vec::from_iter(env.heap.args(forward));
    let builtin = builtins::find(env.name(forward).unwrap(), args.len()).unwrap();
    assert_eq!(builtin(env, &args), Ok(Outcome::True), "{text}");
    let mut offers = Offers { inputs: Vec::new(), coverage: Coverage::Exact };
    offers.search(env, open, &[shaped, backward]);
    assert!(offers.inputs.contains(&env.write(input)), "{text}: {:?}", offers.inputs);
    offers
}

fn seeds() -> impl Iterator<Item = Rng> {
    (0..200).map(Rng::with_seed)
}

fn text(random: &mut Rng, alphabet: &str, longest: usize) -> String {
    let alphabet = Vec::from_iter(alphabet.chars());
    (0..random.usize(..=longest)).map(|_| alphabet[random.usize(..alphabet.len())]).collect()
}

fn constant(random: &mut Rng) -> String {
    match random.u8(..5) {
        0 => random.i32(-20..200).to_string(),
        1 => format!("{}.5", random.u8(..20)),
        2 => format!("\"{}\"", text(random, "ab_1é", 3)),
        _ => format!("'{}'", text(random, "ab_1é", 3)),
    }
}

fn list(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", Vec::from_iter(items).join(", "))
}

fn open_list(length: usize) -> String {
    list(std::iter::repeat_n("_".to_owned(), length))
}

#[test]
fn joined_parts_are_offered() {
    for mut random in seeds() {
        let length = random.usize(..4);
        let parts = list((0..length).map(|_| constant(&mut random)));
        let separator = ["'_'", "'__'", "a", "1"][random.usize(..4)];
        let goal = format!("atomic_list_concat(X, {separator}, Y)");
        assert_eq!(round_trip(&goal, &parts, "_").coverage, Coverage::Exact);
        assert_eq!(round_trip(&goal, &parts, &open_list(length)).coverage, Coverage::Exact);
        let offers = round_trip("atomic_list_concat(X, Y)", &parts, &open_list(length));
        assert_eq!(offers.coverage, Coverage::Exact);
    }
}

#[test]
fn a_constant_of_any_type_is_offered_for_its_text() {
    let goals = [
        "atom_codes(X, Y)",
        "atom_chars(X, Y)",
        "atom_string(X, Y)",
        "string_codes(X, Y)",
        "string_chars(X, Y)",
        "string_to_atom(X, Y)",
        "atom_concat(X, b, Y)",
        "atom_concat(1, X, Y)",
        "string_concat(X, X, Y)",
    ];
    for mut random in seeds() {
        let input = constant(&mut random);
        for goal in goals {
            assert_eq!(round_trip(goal, &input, "_").coverage, Coverage::Exact);
        }
    }
}

#[test]
fn a_field_of_any_width_gets_its_zeros() {
    for mut random in seeds() {
        let (sign, zeros) = (["", "-"][random.usize(..2)], "0".repeat(random.usize(..30)));
        let fraction = ["", ".5", ".250"][random.usize(..3)];
        let numeral = format!("{sign}{zeros}{}{fraction}", random.u32(1..5000));
        let codes = list(numeral.bytes().map(|code| code.to_string()));
        let chars = list(numeral.chars().map(|it| format!("'{it}'")));
        let goals = [
            ("number_codes(Y, X)", &codes),
            ("name(Y, X)", &codes),
            ("number_chars(Y, X)", &chars),
        ];
        for (goal, input) in goals {
            let offers = round_trip(goal, input, &open_list(numeral.len()));
            assert_eq!(offers.coverage, Coverage::ButOtherSpellings);
        }
    }
    assert_eq!(round_trip("name(Y, X)", "[43, 48, 55]", "[43, _, _]").inputs.len(), 1);
    assert_eq!(round_trip("atom_number(X, Y)", "'7'", "_").coverage, Coverage::ButOtherSpellings);
}

#[test]
fn the_arguments_of_a_format_are_offered() {
    let numeric = ["~d", "~2d", "~D", "~8r", "~16R", "~`0t~d~6+", "~t~d~5+"];
    for mut random in seeds() {
        let (mut template, mut arguments) = (String::new(), Vec::new());
        for _ in 0..random.usize(1..3) {
            let (directive, argument) = match random.u8(..7) {
                0 => ("~a", constant(&mut random)),
                1 => ("~w", constant(&mut random)),
                2 => ("~q", format!("f({}, 'A b')", constant(&mut random))),
                3 => ("~s", list(text(&mut random, "ab1", 3).bytes().map(|it| it.to_string()))),
                4 => ("~c", random.u8(b'a'..=b'z').to_string()),
                _ => (numeric[random.usize(..numeric.len())], random.u32(..20_000).to_string()),
            };
            template += directive;
            template += ["", " ", "_", "~n", "~~"][random.usize(..5)];
            arguments.push(argument);
        }
        let goal = format!("format(atom(Y), '{template}', X)");
        let shape = open_list(arguments.len());
        let offers = round_trip(&goal, &list(arguments.into_iter()), &shape);
        assert!(offers.coverage == Coverage::Exact || template.contains("~w"), "{goal}");
    }
    let offers = round_trip("format(atom(Y), '~w-~w', X)", "[a, 1]", "[_, _]");
    assert_eq!(offers.coverage, Coverage::Exact);
}

#[test]
fn the_unknown_of_a_linear_equation_is_offered() {
    for mut random in seeds() {
        let goal = format!("Y is {} * X + {}", random.i32(1..50), random.i32(..1000));
        let offers = round_trip(&goal, &random.i32(-999..999).to_string(), "_");
        assert_eq!((offers.inputs.len(), offers.coverage), (1, Coverage::Exact));
    }
}

#[test]
fn an_inverse_says_when_it_is_partial() {
    let coverage = |goal, input, shape| round_trip(goal, input, shape).coverage;
    assert_eq!(coverage("upcase_atom(X, Y)", "'AB'", "_"), Coverage::Partial);
    assert_eq!(coverage("upcase_atom(X, Y)", "'+'", "_"), Coverage::Exact);
    assert_eq!(coverage("format(atom(Y), '~2f', X)", "[1.5]", "[_]"), Coverage::Partial);
    assert_eq!(coverage("format(atom(Y), '~w', X)", "[f(a)]", "[_]"), Coverage::Partial);
    assert_eq!(coverage("char_type(X, alpha)", "a", "_"), Coverage::AsciiOnly);
    assert_eq!(coverage("char_type(X, digit(Y))", "'7'", "_"), Coverage::Exact);
}
