"""What a grammar answers with."""

from __future__ import annotations

import html
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, TypeVar

T = TypeVar("T")


def _place(location: dict[str, Any]) -> str:
    return f"{location['file']}:{location['start']['line']}:{location['start']['column']}"


class Answer:
    """Its further attributes are the fields of the command's JSON."""

    _fields: dict[str, Any]

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        if name not in self._fields:
            raise AttributeError(f"no field {name}; there are {', '.join(self._fields)}")
        return self._fields[name]


class Results(list[T], Answer):
    """A list, with why it may lack some, and why it is empty if it is."""

    def __init__(self, items: Iterable[T], fields: dict[str, Any], caveats: list[str]) -> None:
        super().__init__(items)
        self._fields, self.caveats = fields, caveats
        self.why_not: str | None = fields.get("error", fields.get("reason"))


class Count(int):
    """An exact number, with why it may leave some out."""

    caveats: list[str]


class Shown(Answer):
    """A stage of the compilation. `str` gives its text."""

    text: str
    dot: str | None
    is_partial: bool

    def __init__(self, fields: dict[str, Any], caveats: list[str]) -> None:
        self._fields, self.caveats = fields, caveats

    def __str__(self) -> str:
        return self.text


class Report(Answer):
    """A diagnostic or a why-not."""

    message: str

    def __init__(self, fields: dict[str, Any]) -> None:
        self._fields = fields

    def __str__(self) -> str:
        if "location" not in self._fields:
            return self.message
        return f"{_place(self.location)}: {self.severity}[{self.code}]: {self.message}"

    def __repr__(self) -> str:
        return f"<{self}>"


@dataclass(frozen=True)
class Tree:
    """A derivation. A rule has its head as label, and its place. A word has no place."""

    label: str
    place: str | None
    children: tuple[Tree, ...]
    values: str | None = field(default=None, compare=False)
    """The head with the values that its variables have in this derivation."""
    features: tuple[str, ...] = field(default=(), compare=False)
    """The values of the arguments that do not hold the logical form."""

    @staticmethod
    def _from(fields: dict[str, Any]) -> Tree:
        place = _place(fields["location"]) if "location" in fields else None
        children = tuple(map(Tree._from, fields["children"]))
        features = tuple(fields.get("features", ()))
        return Tree(fields["label"], place, children, fields.get("values"), features)

    def _lines(self, indent: str) -> Iterator[str]:
        yield indent + (self.label if self.place else f'"{self.label}"')
        for child in self.children:
            yield from child._lines(indent + "  ")

    def __str__(self) -> str:
        return "\n".join(self._lines(""))

    def _repr_html_(self) -> str:
        if not self.place and not self.values and not self.children:
            return f'<div style="padding:0 .5em"><b>{html.escape(self.label)}</b></div>'
        head = html.escape(self.values or self.label)
        row = "".join(child._repr_html_() for child in self.children)
        return (
            f'<div style="display:inline-block;text-align:center;margin:0 .3em">'
            f'<code title="{html.escape(self.place or "")}">{head}</code>'
            f'<div style="display:flex;justify-content:center;border-top:1px solid">{row}</div>'
            "</div>"
        )
