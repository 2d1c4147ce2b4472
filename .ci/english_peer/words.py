"""Holds the words of library(dcgen/english) against lemminflect. See docs/english.md.

A word agrees if it is one of those that lemminflect lists for that form. lemminflect has no
frequencies, so a word counts as common if pyrealb marks it as of the Longman Defining Vocabulary.
"""

import argparse
import gzip
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from importlib import resources
from pathlib import Path

import lemminflect
import pyrealb
from running import batch

GRAMMAR = Path(__file__).with_name("words.dcg")
WANTED_AGREEMENT = 0.98

# For each class, its name in pyrealb, and the Penn tag of each form.
CLASSES = {
    "noun": ("N", {"pl": "NNS"}),
    "verb": ("V", {"third": "VBZ", "past": "VBD", "participle": "VBN", "gerund": "VBG"}),
    "adj": ("A", {"comparative": "JJR", "superlative": "JJS"}),
}


@dataclass(frozen=True)
class Question:
    word_class: str
    lemma: str
    form: str
    answers: tuple[str, ...]
    is_common: bool

    def term(self) -> str:
        return f"{self.word_class}('{self.lemma}', {self.form})"


def questions() -> Iterator[Question]:
    pyrealb.loadEn()
    lexicon = pyrealb.getLexicon()
    table = resources.files("lemminflect").joinpath("resources/infl_lu.csv.gz").read_bytes()
    for line in gzip.decompress(table).decode().splitlines():
        lemma, word_class, *_ = line.split(",")
        if word_class not in CLASSES or not lemma.islower() or "'" in lemma:
            continue
        name, tags = CLASSES[word_class]
        is_common = {"ldv", name} <= set(lexicon.get(lemma, {}))
        listed = lemminflect.getAllInflections(lemma, word_class.upper())
        for form, tag in tags.items():
            # A participle is listed only where it differs from the past.
            answers = listed.get(tag) or (listed.get("VBD") if tag == "VBN" else None)
            if answers:
                yield Question(word_class, lemma, form, answers, is_common)


def report(title: str, answered: list[tuple[Question, str]]) -> float:
    asked = Counter(it.word_class for it, _ in answered)
    agreed = Counter(it.word_class for it, word in answered if word in it.answers)
    parts = ", ".join(f"{it} {agreed[it] / asked[it]:.1%} of {asked[it]}" for it in asked)
    share = agreed.total() / asked.total()
    print(f"{title}: {share:.1%} of {asked.total()} forms agree ({parts})")
    return share


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("dcgen", help="the command")
    parser.add_argument("--all", action="store_true", help="also the words that are not common")
    arguments = parser.parse_args()
    asked = [it for it in questions() if it.is_common or arguments.all]
    generated = batch(arguments.dcgen, "generate", GRAMMAR, [it.term() for it in asked]).results
    answered = [(it, "/".join(words)) for it, words in zip(asked, generated, strict=True)]
    common = [(it, word) for it, word in answered if it.is_common]
    for it, word in common:
        if word not in it.answers:
            print(f"  {it.term()}: {word}, but lemminflect has {'/'.join(it.answers)}")
    share = report("common words", common)
    if arguments.all:
        report("all words", answered)
        counted = [(it, word) for it, word in answered if it.answers != (it.lemma,)]
        report("all words that lemminflect changes", counted)
    # The grammar has a parse confirm each word, so one that is printed also leads to its lemma.
    lost = [it.term() for it, word in answered if not word]
    if lost:
        raise SystemExit(f"{len(lost)} forms have no word, such as {lost[0]}")
    if share < WANTED_AGREEMENT:
        raise SystemExit(f"fewer than {WANTED_AGREEMENT:.0%} of the common words agree")


if __name__ == "__main__":
    main()
