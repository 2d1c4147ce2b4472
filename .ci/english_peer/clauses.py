"""Holds the clauses of library(dcgen/english) against pyrealb. See docs/english.md.

It fails on a difference of no known kind, and on a sentence that does not parse back to its form.
"""

import argparse
import re
import resource
import subprocess
import tempfile
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import pyrealb
from random_clauses import TRANSITIVE, Clauses, entries
from running import batch

HERE = Path(__file__).parent
# SWI-Prolog parses slowly, so it gets only the first sentences.
JUDGED_COUNT = 200
# One run of dcgen takes only a few ticks of the clock that counts user time.
TIMED_RUNS = 10
HEADER = ":- use_module(library(dcgen/english)).\n%@start english_sentence(LF)\n"

Words = list[str]
FUNCTION_WORDS = [
    "by",
    "it",
    "am",
    "is",
    "are",
    "was",
    "were",
    "has",
    "have",
    "i",
    "me",
    "he",
    "him",
    "she",
    "her",
    "we",
    "us",
    "they",
    "them",
]


@dataclass(frozen=True)
class Kind:
    """A kind of difference that has been judged. docs/english.md has the verdicts."""

    name: str
    # The forms that it may occur in.
    pattern: str
    # Takes the difference out of both sentences, and as little else as it can.
    blur: Callable[[Words, Words], tuple[Words, Words]]


def on_both(change: Callable[[Words], Words]) -> Callable[[Words, Words], tuple[Words, Words]]:
    return lambda ours, theirs: (change(ours), change(theirs))


def without_and_after_hundred(words: Words) -> Words:
    return " ".join(words).replace("hundred and", "hundred").split()


def without_first_not(words: Words) -> Words:
    parts = " ".join(words).replace("cannot", "can not").split()
    return [*" ".join(parts).replace(" not", "", 1).split(), f"{parts.count('not')} times not"]


def with_degrees_last(words: Words) -> Words:
    # The article follows the word that has come to stand after it.
    rest = ["a" if it == "an" else it for it in words if it not in ("more", "most")]
    return rest + sorted(it for it in words if it in ("more", "most"))


def without_third_person(words: Words) -> Words:
    lemmas = {pyrealb.V(it).realize(): it for it in TRANSITIVE}
    return [lemmas.get(it, it) for it in words]


def content_words(words: Words) -> Words:
    return sorted(it for it in words if it not in FUNCTION_WORDS)


def without_extra_object(ours: Words, theirs: Words) -> tuple[Words, Words]:
    return ours[:-1], theirs[: len(ours) - 1] if "and" in theirs[len(ours) :] else theirs[:-1]


KINDS = [
    Kind("'and' in a number", r"cardinal\(142", on_both(without_and_after_hundred)),
    Kind("'cannot' in a question", r"^question.*can\(not", on_both(without_first_not)),
    Kind("an object after 'what'", r"^question\(what", without_extra_object),
    Kind("the place of 'more' and 'most'", r"", on_both(with_degrees_last)),
    Kind("joined subjects of joined verbs", r"^s\(and.*and\(\[\[", on_both(without_third_person)),
    Kind("joined phrases in a passive", r"and\(.*passive|passive.*and\(", on_both(content_words)),
]


def is_explained(ours: str, theirs: str, kinds: list[Kind]) -> bool:
    own, other = (re.findall(r"[\w'-]+|\S", it.lower()) for it in (ours, theirs))
    for kind in kinds:
        own, other = kind.blur(own, other)
    return own == other


def kinds_of_difference(form: str, ours: str, theirs: str) -> list[Kind]:
    """Some kinds that explain it all, none of which can be spared."""
    needed = [it for it in KINDS if re.search(it.pattern, form)]
    if not is_explained(ours, theirs, needed):
        return []
    for kind in reversed(needed.copy()):
        others = [it for it in needed if it is not kind]
        if is_explained(ours, theirs, others):
            needed = others
    return needed


def compare(forms: list[str], ours: list[str], theirs: list[str]) -> list[str]:
    """Prints the kinds of difference, and returns the faults."""
    counts: Counter[str] = Counter()
    examples: dict[str, str] = {}
    faults = []
    differing = [it for it in zip(forms, ours, theirs, strict=True) if it[1] != it[2]]
    for form, own, other in differing:
        shown = f"\n    dcgen:   {own}\n    pyrealb: {other}"
        kinds = kinds_of_difference(form, own, other)
        if not kinds:
            faults.append(f"{form} differs in a way that is not judged:{shown}")
        for kind in kinds:
            counts[kind.name] += 1
            examples[kind.name] = min(examples.get(kind.name, shown), shown, key=len)
    print(f"{len(forms) - len(differing)} of {len(forms)} sentences are the same")
    for name, count in counts.most_common():
        print(f"  {count} differ by {name}{examples[name]}")
    return faults


def agrees_with_prolog(dcgen: str, grammar: Path, forms: list[str]) -> bool:
    texts = [it[0].replace("'", "''") for it in batch(dcgen, "generate", grammar, forms).results]
    pairs = grammar.with_name("pairs.txt")
    lines = [f"{form} - '{text}'.\n" for form, text in zip(forms, texts, strict=True)]
    pairs.write_text("".join(lines), encoding="utf-8")
    library = f"library={HERE / '../../syntax/library'}"
    judge = ["swipl", "--on-warning=status", "-p", library, str(HERE / "judge.pl")]
    run = subprocess.run([*judge, "--", grammar, pairs], stdin=subprocess.DEVNULL, check=False)
    return run.returncode == 0


def user_seconds() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_utime


def mean_seconds(dcgen: str, grammar: Path, forms: list[str]) -> float:
    runs = [batch(dcgen, "generate", grammar, forms, "--text") for _ in range(TIMED_RUNS)]
    return sum(it.user_seconds for it in runs) / TIMED_RUNS


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("dcgen", help="the command")
    parser.add_argument("--count", type=int, default=5000)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    pyrealb.loadEn()
    start_up = user_seconds()
    clauses = Clauses(arguments.seed)
    phrases = [clauses.sentence() for _ in range(arguments.count)]
    forms = [it.form for it in phrases]

    start = user_seconds()
    theirs = [it.build().realize().strip() for it in phrases]
    their_seconds = user_seconds() - start
    with tempfile.TemporaryDirectory() as folder:
        grammar = Path(folder, "clauses.dcg")
        grammar.write_text(HEADER + entries(), encoding="utf-8")
        generated = batch(arguments.dcgen, "generate", grammar, forms, "--text", "--stats")
        ours = ["\t".join(it) for it in generated.results]
        own = mean_seconds(arguments.dcgen, grammar, forms)
        one = mean_seconds(arguments.dcgen, grammar, forms[:1])
        parsed = batch(arguments.dcgen, "parse", grammar, ours).results
        is_confirmed = agrees_with_prolog(arguments.dcgen, grammar, forms[:JUDGED_COUNT])

    faults = compare(forms, ours, theirs)
    lost = [form for form, found in zip(forms, parsed, strict=True) if form not in found]
    print(f"{len(forms) - len(lost)} parse back to their forms")
    faults += [f"{form} does not come back from its sentence" for form in lost]
    if not is_confirmed:
        faults.append("SWI-Prolog does not give the same")
    if "found by" in generated.errors or "warning" in generated.errors:
        faults.append(f"the tables did not give all the sentences:\n{generated.errors}")
    print(f"pyrealb took {their_seconds:.3f} s of user time, after {start_up:.3f} s to start")
    print(f"dcgen took {own:.3f} s in all; one form takes {one:.3f} s")
    # With few forms, the noise of the start may be all that is measured.
    if own > one:
        print(f"in realising, dcgen is {their_seconds / (own - one):.0f} times as fast")
        print(f"from start to end, dcgen is {(start_up + their_seconds) / own:.0f} times as fast")
    if faults:
        raise SystemExit("\n".join(faults))


if __name__ == "__main__":
    main()
