// `.ci/npm` copies this beside the installed tarball, checks its types there, and runs it.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { DcgenError, explain, Form, formatSource, Grammar, importNltk, type Value } from "dcgen";

const BIRDS = `%@start s(LF)
s(do(V, X)) --> [the], n(Num, X), v(Num, V).
s(tally(N, Name)) --> [N, Name], { integer(N) }.
n(sg, one(wren)) --> [wren].
n(pl, many(wren)) --> [wrens].
v(sg, sing) --> [sings].
v(pl, sing) --> [sing].
`;
const TWO_WAYS = "s(f(X)) --> s(X), ([a] ; [b]).\ns(z) --> [].";
const birds = Grammar.fromSource(BIRDS);

function nested(open: string, close: string, depth: number): string {
  return `${open.repeat(depth)}z${close.repeat(depth)}`;
}

function refuses(work: () => unknown, message: RegExp): void {
  assert.throws(work, (error) => error instanceof DcgenError && message.test(error.message));
}

test("a form is text or data", () => {
  assert.deepEqual(birds.generate("do(sing, one(wren))").sentences, ["the wren sings"]);
  const built = new Form("do", "sing", new Form("many", "wren"));
  assert.deepEqual(birds.generate(built, { text: true }).sentences, ["The wrens sing"]);
  const name = 'O\'Neil \\ "é" 🐦';
  assert.deepEqual(birds.generate(new Form("tally", 3, name)).sentences, [`3 ${name}`]);
  const list = new Form([10n ** 20n, -1.5, 1e-7, Form.float(2), true, Form.string("s\n"), "[]"]);
  const values = list.args.map((it) => it.value);
  assert.deepEqual(values, [10n ** 20n, -1.5, 1e-7, 2, "true", "s\n", "[]"]);
  assert.equal(new Form("f", Form.variable("X"), new Form(",", "a", "b")).text, "f(X, (a, b))");
});

test("a parsed form comes apart, and suits a grammar with other operators", () => {
  const own = Grammar.fromSource(":- op(700, xfx, is_a).\ns(wren is_a bird) --> [yes].");
  const [text = ""] = own.parse("Yes.").forms;
  const form = own.form(text);
  assert.deepEqual([text, form.kind, form.value], ["wren is_a bird", "compound", "is_a"]);
  assert.deepEqual(form.args, [new Form("wren"), new Form("bird")]);
  const other = Grammar.fromSource("s(is_a(wren, bird)) --> [ja].");
  assert.deepEqual(other.generate(form).sentences, ["ja"]);
  assert.deepEqual(own.paraphrase("yes", { to: other, text: true }).sentences, ["Ja"]);
});

test("a plain object is JSON", () => {
  const source = "%@direction generate\ns(json(F)) --> { memberchk(name=N, F) }, [hello, N].";
  const grammar = Grammar.fromSource(source, { start: "s(LF)" });
  assert.deepEqual(grammar.generate({ name: "X", tags: [null] }).sentences, ["hello X"]);
  assert.deepEqual(new Form({ a: [null, true] }), grammar.form("json([a=[@(null), @(true)]])"));
  refuses(() => Form.fromJson("[1,]"), /malformed JSON at column 4/);
  refuses(() => new Form({ a: NaN }), /NaN cannot be part of a form/);
  assert.throws(() => new Form({ a: new Map() }), /`a` is not JSON/);
});

test("the answers are the command's JSON", () => {
  writeFileSync("birds.dcg", BIRDS);
  const grammar = Grammar.fromFile("birds.dcg");
  const printed = (name: string, ...rest: string[]): unknown[] => {
    const run = spawnSync("dcgen", [name, "birds.dcg", ...rest, "--format=json"]);
    const lines = run.stdout.toString().trim().split("\n");
    return lines.map((line): unknown => JSON.parse(line));
  };
  const same = ({ caveats, ...fields }: { caveats: string[] }, json: unknown[]): void => {
    assert.deepEqual([fields, caveats], [json[0], []]);
  };
  const form = "do(sing, one(wren))";
  const options = { trees: true, wordLists: true };
  same(grammar.generate(form, options), printed("generate", form, "--tree"));
  same(grammar.parse("the wren"), printed("parse", "the wren"));
  same(grammar.complete("the wrens"), printed("complete", "the wrens"));
});

test("a seed gives the pairs that it gives to the command", () => {
  const source = "s(f(X, Y)) --> n(X), [and], s(Y).\ns(X) --> n(X).\nn(a) --> [a].\nn(b) --> [b].";
  writeFileSync("lists.dcg", source);
  const run = spawnSync("dcgen", ["sample", "lists.dcg", "--seed=5", "--limit=8"]);
  const { pairs } = Grammar.fromSource(source).sample({ seed: 5, limit: 8 });
  assert.equal(pairs.map((it) => `${it.form}\t${it.sentence}\n`).join(""), run.stdout.toString());
});

test("examples are run, and codes are explained", () => {
  const lines = '%@example "the wren sings" do(sing, one(wren))\n%@reject "the wren sings"\n';
  const { passed, failures, unused_rules } = Grammar.fromSource(BIRDS + lines).test();
  assert.deepEqual([passed, failures.length, unused_rules.length], [1, 1, 3]);
  assert.match(explain("argument-cycle"), /cycle/);
  refuses(() => explain("no-such-code"), /no-such-code/);
});

test("missing sentences have reasons", () => {
  assert.equal(birds.generate("do(sing, one(elk))").why_not?.part, "elk");
  const few = Grammar.fromSource(TWO_WAYS, { limit: 100 });
  const { sentences, caveats } = few.generate(nested("f(", ")", 40));
  assert.equal(new Set(sentences).size, 100);
  assert.match(caveats.join(), /limit of 100 sentences; raise it with the option `limit`/);
});

test("errors name cause and place", () => {
  refuses(() => birds.generate("do(sing"), /column 8/);
  refuses(() => Grammar.fromFile("absent.dcg"), /absent.dcg: there is no such file/);
  refuses(() => Grammar.fromFile("."), /folder/);
  refuses(() => Grammar.fromSource(BIRDS, { terminals: "bricks" }), /`terminals`/);
  refuses(() => Grammar.fromSource(BIRDS, { limit: -1 }), /`limit`/);
  refuses(() => birds.parse("\ud800"), /surrogate/);
  assert.throws(() => birds.generate([undefined]), /Undefined cannot be part of a form/);
  const reports = Grammar.fromSource(`${BIRDS}v(sg, nap) --> nap.`).check();
  const errors = reports.filter((it) => it.severity === "error");
  const found = errors.map(({ code, location }) => [code, location.start.line]);
  assert.deepEqual(found, [["undefined-category", 8]]);
});

test("a grammar loads files and libraries", () => {
  const source = ":- ensure_loaded('./parts/words').\ns(X) --> n(X).";
  const words = "n(emu) --> [émeu].\r\n";
  const given = Grammar.fromSource(source, { files: { "parts/words.pl": words } });
  assert.deepEqual(given.generate("emu").sentences, ["émeu"]);
  mkdirSync("parts", { recursive: true });
  writeFileSync("parts/words.pl", `\ufeff${words}`, "utf16le");
  writeFileSync("main.dcg", source);
  assert.deepEqual(Grammar.fromFile("main.dcg").generate("emu").sentences, ["émeu"]);
  assert.match(Grammar.fromSource(source).generate("emu").caveats.join(), /parts\/words/);
  writeFileSync("shelf.dcg", ":- ensure_loaded(library(words)).\ns(X) --> n(X).");
  const shelf = Grammar.fromFile("shelf.dcg", { library: ["parts"] });
  assert.deepEqual(shelf.generate("emu").sentences, ["émeu"]);
  const digits = Grammar.fromSource(":- use_module(library(dcg/basics)).\ns(N) --> integer(N).");
  assert.deepEqual(digits.parse("-12").forms, ["-12"]);
});

test("deep input is refused, and the grammars work afterwards", () => {
  const grammar = Grammar.fromSource("s(g(X)) --> s(X), [c].\ns(z) --> [z].");
  const words = (count: number): string => `z${" c".repeat(count)}`;
  assert.deepEqual(grammar.generate(nested("g(", ")", 990)).sentences, [words(990)]);
  assert.deepEqual(grammar.parse(words(990)).forms, [nested("g(", ")", 990)]);
  for (const brackets of ["g( )", "[ ]", "( )", "{ }"]) {
    const [open = "", close = ""] = brackets.split(" ");
    const deep = nested(open, close, 100_000);
    refuses(() => grammar.generate(deep), /deeper than the limit of 1000/);
    assert.match(JSON.stringify(Grammar.fromSource(`s(${deep}) --> [].`).check()), /deeper/);
  }
  const loop: Value[] = [];
  loop.push(loop);
  refuses(() => grammar.generate(loop), /nested more than 1000 deep/);
  // These are deep with no bracket for the reader to count.
  refuses(() => grammar.parse(words(100_000)), /too deep/);
  refuses(() => Form.fromJson(nested("[", "]", 100_000).replace("z", "")), /deep/);
  assert.deepEqual(grammar.generate("g(z)").sentences, ["z c"]);
  assert.deepEqual(birds.complete("the wrens").next, ["sing"]);
});

test("counts are exact or refused", () => {
  assert.equal(birds.countParses("the wrens sing").count, 1n);
  assert.equal(birds.countSamples({ sentence: "the _ _" }).count, 2n);
  assert.equal(Grammar.fromSource(TWO_WAYS).count(nested("f(", ")", 70)).count, 2n ** 70n);
  const endless = Grammar.fromSource("s(a) --> [a], { repeat, \\+ fail }.", { maxSteps: 10_000 });
  refuses(() => endless.countParses("a"), /maxSteps/);
});

test("samples fit their patterns, and draws go on", () => {
  assert.deepEqual(birds.sample({ rule: 7 }).pairs, [
    { form: "do(sing, many(wren))", sentence: "the wrens sing" },
  ]);
  const form = new Form("do", "sing", new Form("one", Form.variable("_")));
  assert.equal(birds.sample({ form }).pairs[0]?.sentence, "the wren sings");
  const first = (seed: number): unknown[] => {
    const draws = Grammar.fromSource(TWO_WAYS).draws({ seed });
    return Array.from({ length: 100 }, () => draws.next().value);
  };
  assert.deepEqual(first(1), first(1));
  assert.notDeepEqual(first(1), first(2));
  assert.deepEqual([...birds.draws({ maxLength: 1 })], []);
});

test("a batch keeps its order, and says which input has a caveat", () => {
  const few = Grammar.fromSource("s(a) --> [x] ; [y].\ns(b) --> ['z🐦'].", { limit: 1 });
  const { results, caveats } = few.generateMany(["b", new Form("a"), "c"], { text: true });
  assert.deepEqual([results, caveats.map((it) => it.index)], [[["Z🐦"], ["X"], []], [1]]);
  assert.deepEqual(few.parseMany(["z🐦", "q"]).results, [["b"], []]);
  refuses(() => few.generateMany(["a", "f("]), /form 1: column/);
});

test("weights choose the best", () => {
  const grammar = Grammar.fromSource("s(a) --> [big].\n%@weight 2\ns(a) --> [large].");
  const like = Grammar.fromSource("s(a) --> [big] ; [large].", { like: ["large\n"] });
  assert.deepEqual([like.learn(), like.paraphrase("big", { best: 1 }).sentences], [[], ["large"]]);
  assert.deepEqual(grammar.best("a").sentences, ["large"]);
  assert.deepEqual(grammar.best("a", { limit: 5 }).scores?.map(Math.exp).map(Math.round), [2, 1]);
});

test("bytes, NLTK's notation, the views and the layout", () => {
  const options = { terminals: "bytes", start: "s(LF)" };
  const bytes = Grammar.fromSource("s(b(X)) --> [0x89, X].", options);
  assert.deepEqual(bytes.parse(Uint8Array.of(0x89, 200)).forms, ["b(200)"]);
  const imported = Grammar.fromSource(
    importNltk("% start S\nS[SEM=<all x.nap(x)>] -> 'all' 'nap'"),
  );
  assert.deepEqual(imported.generate(Form.fromNltk("all x.nap(x)")).sentences, ["all nap"]);
  assert.equal(imported.form(imported.parse("all nap").forms[0] ?? "").toNltk(), "all x.nap(x)");
  refuses(() => importNltk("S -> 'open"), /^1:/);
  birds.free();
  assert.match(birds.show("states").dot ?? "", /^digraph/);
  assert.equal(formatSource("n(a)-->[a]."), "n(a) --> [a].\n");
});
