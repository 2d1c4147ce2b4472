"""What a grammar answers with."""

from __future__ import annotations

import html
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, TypeVar

T = TypeVar("T")


class Results(list[T]):
    """A list, with why it may lack some, and why it is empty if it is."""

    def __init__(self, items: Iterable[T], caveats: list[str], why_not: str | None = None) -> None:
        super().__init__(items)
        self.caveats = caveats
        self.why_not = why_not


class Report:
    """A diagnostic or a why-not. Its attributes are the fields of the command's JSON."""

    message: str

    def __init__(self, fields: dict[str, Any]) -> None:
        self.__dict__.update(fields)

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"no field {name}; there are {', '.join(self.__dict__)}")

    def __str__(self) -> str:
        if "location" not in self.__dict__:
            return self.message
        file, start = self.location["file"], self.location["start"]
        place = f"{file}:{start['line']}:{start['column']}"
        return f"{place}: {self.severity}[{self.code}]: {self.message}"

    def __repr__(self) -> str:
        return f"<{self}>"


@dataclass(frozen=True)
class Tree:
    """A derivation. A rule has its head as label, and its place. A word has no place."""

    label: str
    place: str | None
    children: tuple[Tree, ...]

    @staticmethod
    def _from(fields: dict[str, Any]) -> Tree:
        return Tree(fields["label"], fields["place"], tuple(map(Tree._from, fields["children"])))

    def _lines(self, indent: str) -> Iterator[str]:
        yield indent + (self.label if self.place else f'"{self.label}"')
        for child in self.children:
            yield from child._lines(indent + "  ")

    def __str__(self) -> str:
        return "\n".join(self._lines(""))

    def _repr_html_(self) -> str:
        label = html.escape(self.label)
        if not self.place:
            return f'<div style="padding:0 .5em"><b>{label}</b></div>'
        row = "".join(child._repr_html_() for child in self.children)
        return (
            f'<div style="display:inline-block;text-align:center;margin:0 .3em">'
            f'<code title="{html.escape(self.place)}">{label}</code>'
            f'<div style="display:flex;justify-content:center;border-top:1px solid">{row}</div>'
            "</div>"
        )
