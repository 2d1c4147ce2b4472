"""Holds `dcgen parse --best` to NLTK's ViterbiParser, on random probabilistic grammars."""

import argparse
import json
import math
import re
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from random import Random

import nltk
from compare import run
from oracle import Oracle
from random_grammars import WORDS, backbone, sentences

# The scores are sums of logarithms with nine decimals.
TOLERANCE = 1e-6


def grammar(seed: int) -> tuple[str, list[str]]:
    """ViterbiParser cannot use an empty rule, so there is none."""
    random = Random(f"viterbi {seed}")
    rules = backbone(random, has_empty_rules=False)
    shares: dict[str, dict[str, int]] = {}
    for rule in rules:
        body = " ".join(f"'{it}'" if it in WORDS else it for it in rule.body)
        shares.setdefault(rule.head, {})[body] = random.randint(1, 100)
    lines = [
        f"{head} -> {body} [{share / sum(bodies.values()):.6f}]\n"
        for head, bodies in shares.items()
        for body, share in bodies.items()
    ]
    return "% start S\n" + "".join(lines), sentences(random, rules)


def likeliest(source: str, words: list[str]) -> tuple[float, set[str]] | None:
    """The score of Viterbi's parse, and the forms of all parses that are as likely."""
    pcfg = nltk.PCFG.fromstring(source)
    best = next(nltk.ViterbiParser(pcfg).parse(words), None)
    if best is None:
        return None
    score = math.log(best.prob())
    scores = {(it.lhs(), it.rhs()): math.log(it.prob()) for it in pcfg.productions()}
    oracle = Oracle(re.sub(r"\[.*\]", "", source), has_features=False)
    forms = {oracle.tree(best)}
    for tree in oracle.parser.parse(words):
        if abs(sum(scores[it.lhs(), it.rhs()] for it in tree.productions()) - score) < TOLERANCE:
            forms.add(oracle.tree(tree))
    return score, forms


def differences(dcgen: str, source: str, lines: list[str], folder: Path) -> Iterator[str]:
    pcfg, dcg = folder / "g.pcfg", folder / "g.dcg"
    pcfg.write_text(source, encoding="utf-8")
    dcg.write_text(run(dcgen, "import", pcfg).stdout, encoding="utf-8")
    done = run(dcgen, "parse", dcg, "--batch", "-", "--best", "--format", "json", lines=lines)
    for sentence, line in zip(lines, done.stdout.splitlines(), strict=True):
        answer = json.loads(line)
        expected = likeliest(source, sentence.split())
        if expected is None or not answer["forms"]:
            is_same = expected is None and not answer["forms"]
        else:
            score, forms = expected
            is_likeliest = answer["forms"][0] in {it.replace("'", "") for it in forms}
            is_same = is_likeliest and abs(answer["scores"][0] - score) < TOLERANCE
        if not is_same:
            yield f"{sentence}: {line}, and NLTK has {expected}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("dcgen")
    parser.add_argument("--seeds", type=int, default=50)
    arguments = parser.parse_args()
    count = 0
    faults = []
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(arguments.seeds):
            source, lines = grammar(seed)
            count += len(lines)
            found = differences(arguments.dcgen, source, lines, Path(folder))
            faults += [f"seed {seed}: {fault}" for fault in found]
    print(f"viterbi: {len(faults)} of {count} sentences differ", *faults[:3], sep="\n  ")
    sys.exit(bool(faults) or not count)


if __name__ == "__main__":
    main()
