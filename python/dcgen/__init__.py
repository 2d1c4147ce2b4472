"""Generate sentences from logical forms with a Prolog definite clause grammar."""

from __future__ import annotations

import json
import os
import sys
import warnings
from collections import deque
from collections.abc import Iterable, Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

from . import _native
from ._answers import Answer, Report, Results, Tree
from ._native import Error, Form

__all__ = ["Error", "Form", "Grammar", "Report", "Results", "Sentences", "Tree", "import_nltk"]

_LIMIT = 1000
_MAX_STEPS = 50_000_000
_MAX_MEMORY = 200 << 20
_CHUNK = 64


def _input(form: object) -> str | Form:
    return form if isinstance(form, (str, Form)) else Form(form)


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

    def __init__(self, grammar: _native.Grammar, form: str | Form) -> None:
        self._grammar, self._input = grammar, form
        self._source = grammar.generate(form)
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
        fields: dict[str, Any] = json.loads(self._grammar.explain(self._input)[0])
        return fields

    @cached_property
    def why_not(self) -> Report | None:
        """Why the form has no sentence, if it has none."""
        return Report(self._fields["why_not"]) if "why_not" in self._fields else None

    @cached_property
    def trees(self) -> list[Tree]:
        """Every derivation, up to the limit."""
        return [Tree._from(tree) for tree in self._fields["trees"]]


class Grammar:
    """A compiled grammar, which threads may share.

    Wherever a form is asked for, a str is Prolog text, and any other value is given to `Form`.
    """

    def __init__(self, native: _native.Grammar) -> None:
        self._native = native

    @classmethod
    def from_file(
        cls,
        path: str | os.PathLike[str],
        *,
        start: str | None = None,
        limit: int = _LIMIT,
        max_steps: int = _MAX_STEPS,
        max_memory: int = _MAX_MEMORY,
    ) -> Grammar:
        """Reads a file and those that it loads."""
        return cls(_native.Grammar(os.fspath(path), True, start, (limit, max_steps, max_memory)))

    @classmethod
    def from_source(
        cls,
        source: str,
        *,
        start: str | None = None,
        limit: int = _LIMIT,
        max_steps: int = _MAX_STEPS,
        max_memory: int = _MAX_MEMORY,
    ) -> Grammar:
        """Reads a grammar that is all in one text."""
        return cls(_native.Grammar(source, False, start, (limit, max_steps, max_memory)))

    def form(self, text: str) -> Form:
        """Reads a form, with the grammar's operators."""
        return self._native.form(text)

    def generate(self, form: object) -> Sentences:
        """The distinct sentences of a form, in the same order on every run."""
        return Sentences(self._native, _input(form))

    def generate_many(self, forms: Iterable[object]) -> list[list[str]]:
        """The sentences of each form. Each distinct caveat becomes a warning."""
        sentences, caveats = self._native.generate_many([_input(form) for form in forms])
        firsts = {caveat: index for index, own in reversed(caveats) for caveat in own}
        for caveat, index in firsts.items():
            warnings.warn(f"form {index}: sentences may be missing: {caveat}", stacklevel=2)
        return sentences

    def parse(self, sentence: str) -> Results[Form]:
        """The distinct forms of a sentence, which may be ordinary text."""
        text, caveats = self._native.parse(sentence, False)
        fields = json.loads(text)
        return Results(map(self.form, fields["forms"]), fields, caveats)

    def trees(self, sentence: str) -> Results[Tree]:
        """Every parse of a sentence, up to the limit."""
        text, caveats = self._native.parse(sentence, True)
        fields = json.loads(text)
        return Results(map(Tree._from, fields["trees"]), fields, caveats)

    def complete(self, words: str) -> Results[str]:
        """The words that can follow the start of a sentence."""
        text, caveats = self._native.complete(words)
        fields = json.loads(text)
        return Results(fields["next"], fields, caveats)

    def sample(
        self,
        *,
        form: object = None,
        sentence: str | None = None,
        min_length: int = 0,
        max_length: int = sys.maxsize,
    ) -> Results[tuple[Form, str]]:
        """Pairs that fit, shortest first, up to the limit. Variables, `_` and `...` are holes."""
        pattern = None if form is None else _input(form)
        text, caveats = self._native.sample(pattern, sentence, (min_length, max_length))
        fields = json.loads(text)
        pairs = [(self.form(pair["form"]), pair["sentence"]) for pair in fields["pairs"]]
        return Results(pairs, fields, caveats)

    def check(self) -> list[Report]:
        """The diagnostics of `dcgen check --all`."""
        return [Report(json.loads(report)) for report in self._native.check()]
