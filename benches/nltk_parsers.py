"""Times dcgen beside NLTK's chart parsers, on two large generated grammars.

cargo build --release && python benches/nltk_parsers.py target/release/dcgen
"""

import argparse
import resource
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from random import Random
from typing import Any

import nltk

LEVELS, TAGS = 5, 45
FEATURES = {"NUM": ["sg", "pl"], "PER": ["1", "2", "3"], "CASE": ["nom", "acc", "dat"]}
Symbol = tuple[str, dict[str, str]]
Rule = tuple[Symbol, list[Symbol]]


def make_rules(size: int, has_features: bool, random: Random) -> list[Rule]:
    """A third are phrasal, in levels, with some left recursion. A tenth of the words are ambiguous."""
    width = size // 150
    levels = [["S"], *([f"P{level}x{at}" for at in range(width)] for level in range(1, LEVELS))]
    tags = [f"T{at}" for at in range(TAGS)]

    def symbol(name: str, is_lexical: bool) -> Symbol:
        def value(feature: str) -> str:
            is_fixed = is_lexical or random.random() < 0.15
            return random.choice(FEATURES[feature]) if is_fixed else f"?{feature.lower()}"

        chosen = [it for it in FEATURES if has_features and random.random() < 0.6]
        return name, {feature: value(feature) for feature in chosen}

    phrases = [(level, name) for level, names in enumerate(levels) for name in names]
    rules: list[Rule] = []
    for index in range(size // 3):
        level, head = phrases[index % len(phrases)]
        lower = [name for names in levels[level + 1 :] for name in names]
        body = [
            random.choice(random.choice([lower or tags, tags])) for _ in range(random.randint(2, 3))
        ]
        if index >= len(phrases) and random.random() < 0.1:
            body[0] = head
        rules.append((symbol(head, False), [symbol(name, False) for name in body]))
    for index in range(size - len(rules)):
        word = random.randrange(index + 1) if random.random() < 0.1 else index
        rules.append((symbol(tags[index % len(tags)], True), [(f"'w{word}'", {})]))
    return rules


def written(symbol: Symbol) -> str:
    name, features = symbol
    inside = ", ".join(f"{feature}={value}" for feature, value in features.items())
    return f"{name}[{inside}]" if inside else name


def make_sentences(rules: list[Rule], count: int, random: Random) -> list[str]:
    """Of 8 to 20 words. All fit the categories, and the features rule some of them out."""
    by_head = defaultdict(list)
    for rule in rules:
        by_head[rule[0][0]].append(rule)

    def expand(name: str, wanted: dict[str, str]) -> list[str]:
        if name.startswith("'"):
            return [name.strip("'")]
        fitting = [
            (head, body)
            for head, body in by_head[name]
            if all(
                value[0] == "?" or wanted.get(it, value) == value for it, value in head[1].items()
            )
        ]
        head, body = random.choice(fitting or by_head[name])
        values = {f"?{it.lower()}": random.choice(FEATURES[it]) for it in FEATURES}
        values |= {
            value: wanted[it] for it, value in head[1].items() if it in wanted and value[0] == "?"
        }
        parts = [
            expand(part, {it: values.get(v, v) for it, v in own.items()}) for part, own in body
        ]
        return [word for part in parts for word in part]

    sentences: list[str] = []
    while len(sentences) < count:
        words = expand("S", {})
        sentences += [" ".join(words)] * (8 <= len(words) <= 20)
    return sentences


def timed(*command: str | Path) -> tuple[float, str]:
    """The processor time of a whole process: the best of three runs."""
    times = []
    for _ in range(3):
        start = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
        times.append(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - start)
        if done.returncode > 1:
            sys.exit(done.stderr)
    return min(times), done.stdout


def race(
    dcgen: str, size: int, count: int, parsers: list[Callable[..., Any]], folder: Path
) -> None:
    has_features, random = "Feature" in parsers[0].__name__, Random(size)
    rules = make_rules(size, has_features, random)
    sentences = make_sentences(rules, count, random)
    text = "% start S\n" + "".join(
        f"{written(h)} -> {' '.join(map(written, b))}\n" for h, b in rules
    )
    source, dcg, batch = (folder / f"{size}.{suffix}" for suffix in ("cfg", "dcg", "txt"))
    source.write_text(text)
    batch.write_text("\n".join(sentences) + "\n")
    importing, imported = timed(dcgen, "import", source)
    dcg.write_text(imported)
    parsing, _ = timed(dcgen, "parse", dcg, "--batch", batch)
    counts = [int(it) for it in timed(dcgen, "parse", dcg, "--batch", batch, "--count")[1].split()]
    print(f"{size} rules, {count} sentences, {sum(counts)} parses")
    print(
        f"  dcgen import: {importing:.3f} s\n  dcgen parse, with loading: {parsing:.3f} s",
        flush=True,
    )
    grammar = (nltk.grammar.FeatureGrammar if has_features else nltk.CFG).fromstring(text)
    for make in parsers:
        parser, start = make(grammar), time.process_time()
        theirs = [len(list(parser.parse(sentence.split()))) for sentence in sentences]
        seconds = time.process_time() - start
        print(
            f"  {make.__name__}, without loading: {seconds:.1f} s, {seconds / parsing:.0f} times as long",
            flush=True,
        )
        if theirs != counts:
            sys.exit(f"{make.__name__} finds other numbers of parses")


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("dcgen")
    options.add_argument("--sentences", type=int, default=200)
    options.add_argument("--keep", type=Path, help="a folder for the grammars and sentences")
    arguments = options.parse_args()
    parse = nltk.parse
    with tempfile.TemporaryDirectory() as temporary:
        for size, parsers in [
            (3_000, [parse.FeatureChartParser]),
            (30_000, [parse.ChartParser, parse.LeftCornerChartParser]),
        ]:
            race(
                arguments.dcgen,
                size,
                arguments.sentences,
                parsers,
                arguments.keep or Path(temporary),
            )


if __name__ == "__main__":
    main()
