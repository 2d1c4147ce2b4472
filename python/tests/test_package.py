import _thread
import json
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import dcgen
from dcgen import Form, Grammar

PETS = """%@start s(LF)
s(do(V, X)) --> [the], n(Num, X), v(Num, V).
s(count(N, Name)) --> [N, Name], { integer(N) }.
n(sg, one(owl)) --> [owl].
n(pl, many(owl)) --> [owls].
v(sg, hoot) --> [hoots].
v(pl, hoot) --> [hoot].
"""


@pytest.fixture
def pets():
    return Grammar.from_source(PETS)


def test_a_form_is_text_or_data(pets):
    assert list(pets.generate("do(hoot, one(owl))")) == ["the owl hoots"]
    assert list(pets.generate(("do", "hoot", ("many", "owl")))) == ["the owls hoot"]
    assert list(pets.generate(Form("count", 3, "O'Neil (Jr)"))) == ["3 O'Neil (Jr)"]
    assert str(Form([10**20, 1.5, True, Form.string("s")])) == f'[{10**20}, 1.5, true, "s"]'
    assert pets.generate_many(["do(hoot, one(owl))", "nothing"]) == [["the owl hoots"], []]


def test_a_parsed_form_prints_as_prolog_and_comes_apart(pets):
    [form] = pets.parse("The owls hoot.")
    assert str(form) == "do(hoot, many(owl))"
    assert (form.kind, form.value, form.args[1]) == ("compound", "do", Form("many", "owl"))
    assert list(pets.generate(form)) == ["the owls hoot"]
    assert "ends too soon" in pets.parse("the").why_not
    assert pets.complete("the owls") == ["hoot"]


def test_an_nltk_grammar_is_imported_and_sampled(tmp_path):
    (tmp_path / "g.cfg").write_bytes("S -> N 'nap'\nN -> 'gnus' | 'émus'".encode("latin-1"))
    grammar = Grammar.from_source(dcgen.import_nltk(tmp_path / "g.cfg"))
    assert [text for _, text in grammar.sample(sentence="_ nap")] == ["gnus nap", "émus nap"]
    with pytest.raises(dcgen.Error, match="^1:"):
        dcgen.import_nltk("S -> 'open")


def test_missing_sentences_have_reasons(pets):
    sentences = pets.generate("do(hoot, one(elk))")
    assert (list(sentences), sentences.why_not.part) == ([], "elk")
    many = Grammar.from_source("s(f(X)) --> s(X), ([a] ; [b]).\ns(z) --> [].", limit=100)
    sentences = many.generate("f(" * 40 + "z" + ")" * 40)
    assert len(set(sentences)) == 100
    assert "limit of 100 sentences; raise it with the argument `limit`" in sentences.caveats[0]


def test_errors_name_cause_and_place(pets, tmp_path):
    with pytest.raises(dcgen.Error, match="column 8"):
        pets.generate("do(hoot")
    with pytest.raises(dcgen.Error, match="absent.dcg"):
        Grammar.from_file(tmp_path / "absent.dcg")
    with pytest.raises(TypeError, match="None cannot be part of a form"):
        pets.generate(("do", None))
    reports = Grammar.from_source(PETS + "v(sg, nap) --> nap.").check()
    [error] = [report for report in reports if report.severity == "error"]
    assert (error.code, error.location["start"]["line"]) == ("undefined-category", 8)


def test_a_tree_draws_itself(pets):
    [tree] = pets.generate(Form("count", 1, "<b>")).trees
    assert str(tree) == 's(count(N, Name))\n  "1"\n  "<b>"'
    assert "&lt;b&gt;" in tree._repr_html_()


def test_a_tree_has_the_values_of_its_derivation():
    source = "%@start s(LF)\ns(X) --> n(N, X), v(N).\nn(_, sheep) --> [sheep].\nv(pl) --> [graze]."
    grammar = Grammar.from_source(source)
    for [tree] in grammar.generate("sheep").trees, grammar.trees("sheep graze"):
        noun = tree.children[0]
        assert (noun.label, noun.values, noun.features) == ("n(_, sheep)", "n(pl, sheep)", ("pl",))
        assert (noun.children[0].values, noun.children[0].features) == (None, ())


def test_ctrl_c_ends_a_goal_that_would_not():
    grammar = Grammar.from_source("s(a) --> [a], { repeat, fail }, !.", max_steps=2**62)
    threading.Timer(0.2, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        grammar.parse("a")


def test_the_wheel_has_the_command(tmp_path):
    (tmp_path / "pets.dcg").write_text(PETS)
    command = [Path(sys.executable).with_name("dcgen"), "parse", tmp_path / "pets.dcg"]
    done = subprocess.run([*command, "the owl hoots"], capture_output=True, text=True, check=True)
    assert done.stdout == "do(hoot, one(owl))\n"


def test_every_field_of_the_commands_json_is_an_attribute(pets, tmp_path):
    (tmp_path / "pets.dcg").write_text(PETS)
    for name, text in [
        ("generate", "do(hoot, one(owl))"),
        ("parse", "the owl"),
        ("complete", "the owl hoots"),
    ]:
        command = [Path(sys.executable).with_name("dcgen"), name, tmp_path / "pets.dcg", text]
        done = subprocess.run([*command, "--format=json"], capture_output=True, check=False)
        fields, answer = json.loads(done.stdout), getattr(pets, name)(text)
        assert len(fields) > 3
        assert {key: getattr(answer, key) for key in fields} == fields
    assert str(pets.trees("the owl hoots")[0]).startswith("s(do(V, X))")


def test_a_meaning_is_given_and_printed_in_nltks_notation():
    source = r"""
        % start S
        S[SEM=<?np(?vp)>] -> NP[SEM=?np] VP[SEM=?vp]
        NP[SEM=<\P.all x.(dog(x) -> P(x))>] -> 'dogs'
        VP[SEM=<\x.bark(x)>] -> 'bark'
    """
    grammar, meaning = Grammar.from_source(dcgen.import_nltk(source)), "all x.(dog(x) -> bark(x))"
    assert list(grammar.generate(Form.from_nltk(meaning))) == ["dogs bark"]
    assert [form.to_nltk() for form in grammar.parse("dogs bark")] == [meaning]
    with pytest.raises(dcgen.Error, match="column 8"):
        Form.from_nltk("all x.(")


def test_a_dict_is_json():
    grammar = Grammar.from_source(
        "%@direction generate\ns(json(F)) --> { memberchk(name=N, F) }, [hello, N].", start="s(LF)"
    )
    data = {"name": "X ('é')", "tags": [True, None, 1.5, (10**20,)], "more": {}}
    assert list(grammar.generate(data)) == ["hello X ('é')"]
    assert grammar.generate_many([data, {}], text=True) == [["Hello X ('é')"], []]
    assert Form(data) == Form.from_json(json.dumps(data))
    assert Form({"a": [None, "b"]}) == grammar.form("json([a=[@(null), b]])")
    with pytest.raises(dcgen.Error, match="malformed JSON at column 4"):
        Form.from_json("[1,]")


def test_counts_are_exact_or_refused(pets):
    assert pets.count("do(hoot, one(owl))") == 1
    assert (pets.count_parses("the owls hoot"), pets.count_parses("the")) == (1, 0)
    assert pets.count_samples(sentence="the _ _") == 2
    many = Grammar.from_source("s(f(X)) --> s(X), ([a] ; [b]).\ns(z) --> [].")
    count = many.count("f(" * 70 + "z" + ")" * 70)
    assert (count, count.caveats) == (2**70, [])
    endless = Grammar.from_source("s(a) --> [a], { repeat, \\+ fail }.", max_steps=10_000)
    with pytest.raises(dcgen.Error, match="max_steps"):
        endless.count_parses("a")
    with pytest.raises(dcgen.Error, match="column"):
        pets.count("do(")


def test_draws_go_on_for_as_long_as_they_are_asked_for(pets):
    def first(seed: int) -> list[str]:
        draws = pets.draws(seed=seed)
        return [next(draws)[1] for _ in range(100)]

    assert first(1) == first(1) != first(2)
    assert all(pets.parse(sentence) for sentence in first(1))
    assert list(pets.draws(max_length=1)) == []


def test_the_flags_are_keywords(pets):
    assert list(pets.generate("do(hoot, one(owl))", text=True)) == ["The owl hoots"]
    assert pets.parse("The owl hoots.", tokens=True) == []
    assert pets.complete("the owl hoots").may_end
    assert [text for _, text in pets.sample(rule=7)] == ["the owls hoot"]
    assert len(pets.sample(random=True, limit=2)) == 2
    assert pets.sample(seed=3) == pets.sample(seed=3)
    assert pets.show("states").dot.startswith("digraph")
    assert "hoots" in str(pets.show("inverted"))
    assert dcgen.format_source("n(dog)-->[dog].") == "n(dog) --> [dog].\n"
    pair = "s([A, B]) --> w(A), w(B).\nw(a) --> [a].\nw(b) --> [b]."
    grammar = Grammar.from_source(pair, terminals="pieces", unordered="[]", direction="parse")
    assert sorted(grammar.generate(["a", "b"])) == ["ab", "ba"]
    assert list(Grammar.from_source("s(f(_)) --> [a].", exact=True).generate("f(b)")) == []
    with pytest.raises(dcgen.Error, match="`direction`: write `parse` or `generate`"):
        Grammar.from_source(pair, direction="up")


def test_paraphrases_and_trees_keep_their_caveats(pets):
    other = Grammar.from_source("s(do(hoot, one(owl))) --> [hoo] ; [boo].", limit=1)
    translations = pets.paraphrase("The owl hoots.", to=other, text=True)
    assert translations == ["Hoo"]
    assert "limit of 1 sentence" in translations.caveats[0]
    assert other.generate("do(hoot, one(owl))").trees.caveats == translations.caveats
    assert "many" in pets.paraphrase("the owls hoot", to=other).why_not


def test_a_long_batch_keeps_its_order_and_warns_once(pets):
    assert pets.generate_many(("count", n, "é") for n in range(2500)) == [
        [f"{n} é"] for n in range(2500)
    ]
    with pytest.raises(dcgen.Error, match="form 1: column"):
        pets.generate_many(["nothing", "do("])
    few = Grammar.from_source("s(a) --> [x] ; [y].\ns(b) --> [z].", limit=1)
    with pytest.warns(UserWarning, match="form 1: sentences may be missing") as caught:
        assert few.generate_many(["b", "a", "a"]) == [["z"], ["x"], ["x"]]
    assert len(caught) == 1


def test_bytes_are_parsed_as_they_are():
    grammar = Grammar.from_source("s(b(X)) --> [0x89, X].", terminals="bytes", start="s(LF)")
    assert grammar.parse(b"\x89\xc8") == [Form("b", 200)]
    assert next(grammar.generate(("b", 0))).encode("latin-1") == b"\x89\x00"


def test_weights_choose_the_best():
    grammar = Grammar.from_source(
        "%@start s(LF)\ns(a) --> [big].\n%@weight 2\ns(a) --> [large].\n%@weight 3\ns(b) --> [big]."
    )
    assert grammar.best("a") == ["large"]
    assert grammar.best("a", limit=5).scores == pytest.approx([0.693147, 0.0], abs=1e-6)
    assert [str(form) for form in grammar.parse("big", best=1)] == ["b"]
    assert grammar.best("c").why_not


SIZES = "%@start s(LF)\ns(a) --> [big].\ns(a) --> [large].\ns(a) --> [huge]."


def test_samples_are_imitated_and_skipped_lines_warn_once(tmp_path, recwarn):
    (tmp_path / "seen.txt").write_text("large\ntiny\n", encoding="utf-16")
    grammar = Grammar.from_source(SIZES, like=tmp_path / "seen.txt")
    assert grammar.paraphrase("huge", best=2) == ["large", "big"]
    assert grammar.best("a") == ["large"]
    [warning] = recwarn
    assert "seen.txt: skipped 1 of 2 lines" in str(warning.message)
    assert warning.filename == __file__
    with pytest.raises(dcgen.Error, match="cannot read .*absent.txt"):
        Grammar.from_source(SIZES, like=[tmp_path / "seen.txt", str(tmp_path / "absent.txt")])
    with pytest.raises(dcgen.Error, match="1:10: `0` is no weight"):
        Grammar.from_source("%@weight 0\n" + SIZES).best("a")


def test_a_library_is_looked_for_in_the_given_folders(tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib/sizes.pl").write_text(":- module(sizes, [size//1]).\nsize(a) --> [big].")
    path = tmp_path / "g.dcg"
    path.write_text(":- use_module(library(sizes)).\n%@start s(LF)\ns(X) --> [so], size(X).")
    assert list(Grammar.from_file(path, library=tmp_path / "lib").generate("a")) == ["so big"]
    assert list(Grammar.from_file(path).generate("a")) == []
    with pytest.raises(dcgen.Error, match="there is no folder"):
        Grammar.from_file(path, library=[tmp_path / "absent"])


def test_examples_are_run_and_their_failures_explained():
    failures = Grammar.from_source('%@example "big" a\n%@reject "huge"\n' + SIZES).test()
    [failure] = failures
    assert (failures.passed, failure.location["start"]["line"]) == (1, 2)
    assert 5 in [place["start"]["line"] for place in failures.unused_rules]
    assert dcgen.explain(failure.code).startswith("failed-example (")
    with pytest.raises(dcgen.Error, match="did you mean `dead-rule`"):
        dcgen.explain("dead-rules")


def test_a_sample_can_cover_the_rules_or_be_uniform(pets):
    covering = Grammar.from_source(SIZES).sample(cover=True)
    assert sorted(text for _, text in covering) == ["big", "huge", "large"]
    assert len(pets.sample(uniform=True, min_length=3, max_length=3, limit=2)) == 2


def test_ordinary_text_leaves_the_users_own_alone(pets):
    form = ("count", 3, "a , b . c")
    assert list(pets.generate(form, text=True)) == ["3 a , b . c"]
    assert pets.generate_many([form], text=True) == [["3 a , b . c"]]
