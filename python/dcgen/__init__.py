"""Generate sentences from logical forms with a Prolog definite clause grammar."""

from __future__ import annotations

import json
import os
import warnings
from collections import deque
from collections.abc import Iterable, Iterator
from decimal import Decimal
from functools import cached_property
from pathlib import Path
from random import Random
from typing import Any, NamedTuple, Union

from . import _native
from ._answers import Answer, Count, Report, Results, Shown, Tree
from ._native import Error, Form, explain, format_source

__all__ = [
    "Count",
    "Error",
    "Form",
    "Grammar",
    "Report",
    "Results",
    "Sentences",
    "Shown",
    "Tree",
    "explain",
    "format_source",
    "import_nltk",
]

_LIMIT = 1000
_MAX_STEPS = 50_000_000
_MAX_MEMORY = 200 << 20
_CHUNK = 64
# Each batch of draws prepares the grammar anew, so batches double up to this size.
_LARGEST_BATCH = 1024

_Path = Union[str, "os.PathLike[str]"]


class _Overrides(NamedTuple):
    """Each takes the place of the pragma of its name."""

    start: str | None
    direction: str | None
    terminals: str | None
    unordered: str | None


class _Keywords(NamedTuple):
    overrides: dict[str, str | None]
    exact: bool
    spaced: bool
    limit: int
    max_steps: int
    max_memory: int
    like: list[str]
    library: list[str]


def _paths(paths: _Path | Iterable[_Path]) -> list[str]:
    if isinstance(paths, (str, os.PathLike)):
        return [os.fspath(paths)]
    return [os.fspath(path) for path in paths]


def _question(**fields: object) -> str:
    """The fields of the compiler's `Request` and `Sampling`, which have these names in JSON."""
    return json.dumps(fields)


def _read(reply: tuple[str, list[str]]) -> tuple[dict[str, Any], list[str]]:
    return json.loads(reply[0]), reply[1]


def _count(reply: tuple[str, list[str]]) -> Count:
    fields, caveats = _read(reply)
    if "count" not in fields:
        raise Error(fields["error"])
    if fields["count"] is None:
        raise Error("the count is not known: " + "; ".join(fields["notes"]))
    # A large count comes as digits, of which `int` would read only a few thousand.
    count = Count(Decimal(fields["count"]))
    count.caveats = caveats
    return count


def _sentence(sentence: str | bytes) -> str:
    """In a grammar of bytes, each is the character with its code."""
    return sentence.decode("latin-1") if isinstance(sentence, bytes) else sentence


def import_nltk(source: str | os.PathLike[str]) -> str:
    """The DCG for an NLTK grammar, which is a text or a `Path` to a file."""
    if isinstance(source, str):
        return _native.import_nltk(source)
    data = Path(source).read_bytes()
    try:
        text = data.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("latin-1")
    return _native.import_nltk(text)


class Sentences(Iterator[str], Answer):
    """The sentences of one form, spelled out as they are asked for."""

    def __init__(self, grammar: _native.Grammar, form: object, text: bool = False) -> None:
        self._grammar = grammar
        # A copy, since `why_not` and `trees` come later, and a list or a dict may change meanwhile.
        self._input = form if isinstance(form, (str, Form)) else Form(form)
        self._as_text = text
        self._source = grammar.sentences(self._input, text)
        self._ready: deque[str] = deque()
        self._is_done = False

    def __next__(self) -> str:
        if not self._ready and not self._is_done:
            self._ready.extend(self._source.take(_CHUNK))
            self._is_done = len(self._ready) < _CHUNK
        if not self._ready:
            raise StopIteration
        return self._ready.popleft()

    @property
    def caveats(self) -> list[str]:
        """Why sentences may be missing. If it is empty after the last one, there are no others."""
        return self._source.caveats()

    @cached_property
    def _fields(self) -> dict[str, Any]:  # type: ignore[override]
        return self._explained[0]

    @cached_property
    def _explained(self) -> tuple[dict[str, Any], list[str]]:
        request = _question(trees=True, wordLists=True, whyNot=True, text=self._as_text)
        return _read(self._grammar.generate(self._input, request))

    @cached_property
    def why_not(self) -> Report | None:
        """Why the form has no sentence, if it has none."""
        return Report(self._fields["why_not"]) if "why_not" in self._fields else None

    @cached_property
    def trees(self) -> Results[Tree]:
        """Every derivation, up to the limit. There may be more of them than of sentences."""
        fields, caveats = self._explained
        return Results(map(Tree._from, fields["trees"]), fields, caveats)


class Grammar:
    """A compiled grammar, which threads may share.

    Wherever a form is asked for, a str is Prolog text, and any other value is given to `Form`.
    """

    def __init__(self, native: _native.Grammar) -> None:
        self._native = native
        self._has_learnt = False

    @classmethod
    def from_file(
        cls,
        path: str | os.PathLike[str],
        *,
        start: str | None = None,
        direction: str | None = None,
        terminals: str | None = None,
        unordered: str | None = None,
        exact: bool = False,
        spaced: bool = False,
        limit: int = _LIMIT,
        max_steps: int = _MAX_STEPS,
        max_memory: int = _MAX_MEMORY,
        like: _Path | Iterable[_Path] = (),
        library: _Path | Iterable[_Path] = (),
    ) -> Grammar:
        """Reads a file and those that it loads. The keywords are the commands' flags.

        `like` names files of sentences to imitate, and `library` folders for `library(NAME)`.
        """
        overrides = _Overrides(start, direction, terminals, unordered)._asdict()
        keywords = _Keywords(
            overrides, exact, spaced, limit, max_steps, max_memory, _paths(like), _paths(library)
        )
        return cls(_native.Grammar(os.fspath(path), True, keywords))

    @classmethod
    def from_source(
        cls,
        source: str,
        *,
        start: str | None = None,
        direction: str | None = None,
        terminals: str | None = None,
        unordered: str | None = None,
        exact: bool = False,
        spaced: bool = False,
        limit: int = _LIMIT,
        max_steps: int = _MAX_STEPS,
        max_memory: int = _MAX_MEMORY,
        like: _Path | Iterable[_Path] = (),
    ) -> Grammar:
        """Reads a grammar that is all in one text."""
        overrides = _Overrides(start, direction, terminals, unordered)._asdict()
        keywords = _Keywords(
            overrides, exact, spaced, limit, max_steps, max_memory, _paths(like), []
        )
        return cls(_native.Grammar(source, False, keywords))

    def _learn(self) -> None:
        """Reads the samples when they are first needed, and warns of the lines that it skips."""
        if self._has_learnt:
            return
        messages = self._native.learn()
        self._has_learnt = True
        for message in messages:
            warnings.warn(message, stacklevel=3)

    def form(self, text: str) -> Form:
        """Reads a form, with the grammar's operators."""
        return self._native.form(text)

    def generate(self, form: object, *, text: bool = False) -> Sentences:
        """The distinct sentences of a form, in the same order on every run.

        With `text`, they are ordinary text: a capital at the start, no space before punctuation.
        """
        return Sentences(self._native, form, text)

    def best(self, form: object, *, limit: int = 1, text: bool = False) -> Results[str]:
        """So many of the best sentences of a form, in order. `scores` has their scores."""
        if limit < 1:
            raise Error(f"limit must be at least 1, not {limit}")
        self._learn()
        request = _question(best=limit, text=text, whyNot=True)
        fields, caveats = _read(self._native.generate(form, request))
        if "error" in fields:
            raise Error(fields["error"])
        results: Results[str] = Results(fields["sentences"], fields, caveats)
        results.why_not = fields["why_not"]["message"] if "why_not" in fields else None
        return results

    def generate_many(self, forms: Iterable[object], *, text: bool = False) -> list[list[str]]:
        """The sentences of each form. Each distinct caveat becomes a warning."""
        sentences, caveats = self._native.generate_many(forms, text)
        for index, caveat in caveats:
            warnings.warn(f"form {index}: sentences may be missing: {caveat}", stacklevel=2)
        return sentences

    def count(self, form: object) -> Count:
        """The number of derivations of a form. It raises `Error` if a limit stops the count."""
        return _count(self._native.generate(form, _question(count=True)))

    def parse(self, sentence: str | bytes, *, tokens: bool = False, best: int = 0) -> Results[Form]:
        """The distinct forms of a sentence, which may be ordinary text.

        With `tokens`, it is split at white space, and nothing else is done to it. With `best`,
        there are only so many forms, the likeliest first.
        """
        if best:
            self._learn()
        request = _question(tokens=tokens, best=best)
        fields, caveats = _read(self._native.parse(_sentence(sentence), request))
        return Results(map(self.form, fields["forms"]), fields, caveats)

    def trees(self, sentence: str | bytes, *, tokens: bool = False) -> Results[Tree]:
        """Every parse of a sentence, up to the limit."""
        request = _question(trees=True, tokens=tokens)
        fields, caveats = _read(self._native.parse(_sentence(sentence), request))
        return Results(map(Tree._from, fields["trees"]), fields, caveats)

    def count_parses(self, sentence: str | bytes, *, tokens: bool = False) -> Count:
        """The number of parses of a sentence. It raises `Error` if a limit stops the count."""
        return _count(self._native.parse(_sentence(sentence), _question(count=True, tokens=tokens)))

    def paraphrase(
        self,
        sentence: str | bytes,
        *,
        to: Grammar | None = None,
        text: bool = False,
        tokens: bool = False,
        best: int = 0,
    ) -> Results[str]:
        """The distinct sentences of all forms of a sentence. With `to`, they are that grammar's.

        With `best`, there are only so many, the best first.
        """
        target = to or self
        if best:
            target._learn()
        request = _question(text=text, tokens=tokens, whyNot=True, best=best)
        reply = self._native.paraphrase(_sentence(sentence), target._native, request)
        fields, caveats = _read(reply)
        results: Results[str] = Results(fields["sentences"], fields, caveats)
        reasons = [form["why_not"]["message"] for form in fields["generated"] if "why_not" in form]
        if reasons and not results:
            results.why_not = reasons[0]
        return results

    def complete(self, words: str | bytes, *, tokens: bool = False) -> Results[str]:
        """The words that can follow the start of a sentence. `may_end` says if it is whole."""
        fields, caveats = _read(self._native.complete(_sentence(words), _question(tokens=tokens)))
        return Results(fields["next"], fields, caveats)

    def sample(
        self,
        *,
        form: object = None,
        sentence: str | None = None,
        min_length: int | None = None,
        max_length: int | None = None,
        rule: int | str | None = None,
        random: bool = False,
        seed: int | None = None,
        uniform: bool = False,
        cover: bool = False,
        limit: int | None = None,
        text: bool = False,
        tokens: bool = False,
    ) -> Results[tuple[Form, str]]:
        """Pairs that fit, shortest first or at random. Variables, `_` and `...` are holes.

        `rule` is the line of a rule that they must use. Without `limit`, there are 20 such or
        random pairs, and as many others as the grammar's limit allows. With `cover`, they are a
        small set that uses every rule.
        """
        if random or uniform or seed is not None:
            self._learn()
        elif rule is None and not cover:
            min_length = min_length or 0
        question = _question(
            sentence=sentence,
            minLength=min_length,
            maxLength=max_length,
            rule=None if rule is None else str(rule),
            random=random,
            seed=seed,
            uniform=uniform,
            cover=cover,
            limit=limit,
            text=text,
            tokens=tokens,
        )
        fields, caveats = _read(self._native.sample(form, question))
        pairs = [(self.form(pair["form"]), pair["sentence"]) for pair in fields["pairs"]]
        return Results(pairs, fields, caveats)

    def draws(
        self,
        *,
        seed: int = 0,
        form: object = None,
        sentence: str | None = None,
        min_length: int | None = None,
        max_length: int | None = None,
        uniform: bool = False,
        text: bool = False,
    ) -> Iterator[tuple[Form, str]]:
        """Independent random pairs, made as they are asked for. They may repeat.

        It ends only if no pair is found. Caveats come as warnings.
        """
        self._learn()
        seeds = Random(seed)
        size = 1
        while True:
            question = _question(
                repeats=True,
                seed=seeds.getrandbits(64),
                limit=size,
                sentence=sentence,
                minLength=min_length,
                maxLength=max_length,
                uniform=uniform,
                text=text,
            )
            fields, caveats = _read(self._native.sample(form, question))
            for caveat in caveats:
                warnings.warn(f"pairs may be missing: {caveat}", stacklevel=2)
            if not fields["pairs"]:
                return
            for pair in fields["pairs"]:
                yield self.form(pair["form"]), pair["sentence"]
            size = min(2 * size, _LARGEST_BATCH)

    def count_samples(
        self,
        *,
        form: object = None,
        sentence: str | None = None,
        min_length: int | None = None,
        max_length: int | None = None,
        tokens: bool = False,
    ) -> Count:
        """The number of pairs that fit. It raises `Error` if a limit stops the count."""
        question = _question(
            count=True, sentence=sentence, minLength=min_length, maxLength=max_length, tokens=tokens
        )
        return _count(self._native.sample(form, question))

    def show(self, view: str) -> Shown:
        """A stage of the compilation: normal, inverted, states, tables or parser."""
        return Shown(*_read(self._native.show(json.dumps(view))))

    def check(self) -> list[Report]:
        """The diagnostics of `dcgen check --all`."""
        return [Report(json.loads(report)) for report in self._native.check()]

    def test(self) -> Results[Report]:
        """Runs the `%@example` and `%@reject` lines, and returns those that fail.

        `passed` counts the others, and `unused_rules` has the places that no example reaches.
        """
        fields, caveats = _read(self._native.test())
        return Results(map(Report, fields["failures"]), fields, caveats)
