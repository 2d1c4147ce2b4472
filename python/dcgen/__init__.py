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

from . import _native
from ._answers import Report, Results, Tree
from ._native import Error, Form

__all__ = ["Error", "Form", "Grammar", "Report", "Results", "Sentences", "Tree", "import_nltk"]

_LIMIT = 1000
_MAX_STEPS = 50_000_000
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


class Sentences(Iterator[str]):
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

    @property
    def _form(self) -> Form:
        return self._grammar.form(self._input) if isinstance(self._input, str) else self._input

    @cached_property
    def why_not(self) -> Report | None:
        """Why the form has no sentence, if it has none."""
        reason = self._grammar.why_not(self._form)
        return None if reason is None else Report(json.loads(reason))

    @cached_property
    def trees(self) -> list[Tree]:
        """Every derivation, up to the limit."""
        return [Tree._from(tree) for _, tree in self._grammar.trees(self._form)]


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
    ) -> Grammar:
        """Reads a file and those that it loads."""
        return cls(_native.Grammar(os.fspath(path), True, start, limit, max_steps))

    @classmethod
    def from_source(
        cls,
        source: str,
        *,
        start: str | None = None,
        limit: int = _LIMIT,
        max_steps: int = _MAX_STEPS,
    ) -> Grammar:
        """Reads a grammar that is all in one text."""
        return cls(_native.Grammar(source, False, start, limit, max_steps))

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
        return Results(*self._native.parse(sentence))

    def complete(self, words: str) -> Results[str]:
        """The words that can follow the start of a sentence."""
        return Results(*self._native.complete(words))

    def sample(
        self,
        *,
        form: object = None,
        sentence: str | None = None,
        min_length: int = 0,
        max_length: int = sys.maxsize,
    ) -> Results[tuple[Form, str]]:
        """Pairs that fit, shortest first, up to the limit. Variables, `_` and `...` are holes."""
        pattern = self.form(form) if isinstance(form, str) else None if form is None else Form(form)
        return Results(*self._native.sample(pattern, sentence, (min_length, max_length)))

    def check(self) -> list[Report]:
        """The diagnostics of `dcgen check --all`."""
        return [Report(json.loads(report)) for report in self._native.check()]
