"""What NLTK finds for a sentence: the number of its parses, and their forms as Prolog terms."""

import itertools
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import nltk
from nltk.featstruct import TYPE, FeatDict
from nltk.sem import drt, logic

BINDERS = {
    logic.LambdaExpression: "lam",
    logic.AllExpression: "all",
    logic.ExistsExpression: "exists",
    logic.IotaExpression: "iota",
}
CONNECTIVES = {
    logic.AndExpression: "and",
    logic.OrExpression: "or",
    logic.ImpExpression: "implies",
    logic.IffExpression: "iff",
    logic.EqualityExpression: "=",
}
Scope = dict[str, str]


@dataclass
class Case:
    sentence: str
    count: int
    forms: list[str]

    def line(self) -> str:
        return "\t".join([self.sentence, str(self.count), *self.forms])


def atom(name: str) -> str:
    if re.fullmatch(r"[a-z]\w*", name):
        return name
    return "'" + name.replace("\\", "\\\\").replace("'", "\\'") + "'"


def compound(name: str, arguments: list[str]) -> str:
    return f"{atom(name)}({', '.join(arguments)})" if arguments else atom(name)


def items(terms: list[str]) -> str:
    return f"[{', '.join(terms)}]"


class Form:
    """Writes one value. `legend` is the DCG, whose comments give the order of features."""

    def __init__(self, legend: str) -> None:
        self.legend = legend
        self.names: Iterator[str] = (f"V{number}" for number in itertools.count(1))
        self.unbound: Scope = {}

    def value(self, value: Any, feature: str) -> str:
        if isinstance(value, logic.Expression):
            return self.formula(value.simplify(), {})
        if isinstance(value, FeatDict):
            columns = re.findall(rf"%   {feature.lower()}\((.*)\)", self.legend)[0].split(", ")
            return compound(feature.lower(), [self.value(value[name], name) for name in columns])
        if isinstance(value, tuple):
            return items([self.value(item, feature) for item in value])
        return str(value) if isinstance(value, int) else atom(value)

    def bind(self, variables: list[Any], scope: Scope) -> Scope:
        return scope | {variable.name: next(self.names) for variable in variables}

    def formula(self, formula: Any, scope: Scope) -> str:
        if isinstance(formula, drt.DRS):
            scope = self.bind(formula.refs, scope)
            referents = items([scope[it.name] for it in formula.refs])
            box = f"drs({referents}, {items([self.formula(it, scope) for it in formula.conds])})"
            then = formula.consequent
            return f"implies({box}, {self.formula(then, scope)})" if then else box
        if isinstance(formula, logic.NegatedExpression):
            return f"not({self.formula(formula.term, scope)})"
        for kind, functor in BINDERS.items():
            if isinstance(formula, kind):
                scope = self.bind([formula.variable], scope)
                body = self.formula(formula.term, scope)
                return compound(functor, [scope[formula.variable.name], body])
        for kind, functor in CONNECTIVES.items():
            if isinstance(formula, kind):
                sides = [formula.first, formula.second]
                return compound(functor, [self.formula(side, scope) for side in sides])
        return self.application(formula, scope)

    def application(self, formula: Any, scope: Scope) -> str:
        is_applied = isinstance(formula, logic.ApplicationExpression)
        function, arguments = formula.uncurry() if is_applied else (formula, [])
        name, terms = function.variable.name, [self.formula(it, scope) for it in arguments]
        if name[0] in "?@":
            scope = {name: self.unbound.setdefault(name, next(self.names))}
        if name not in scope:
            return compound(re.sub(r"^(app|lam|drs)_*$", r"\g<0>_", name), terms)
        term = scope[name]
        for argument in terms:
            term = f"app({term}, {argument})"
        return term


class Oracle:
    def __init__(self, source: str, has_features: bool) -> None:
        if has_features:
            reader = drt.DrtParser() if "([" in source else None
            self.grammar = nltk.grammar.FeatureGrammar.fromstring(source, logic_parser=reader)
            self.parser = nltk.FeatureChartParser(self.grammar)
        else:
            self.grammar = nltk.CFG.fromstring(source)
            self.parser = nltk.ChartParser(self.grammar)
        self.functors: dict[str, str] = {}
        for rule in self.grammar.productions():
            for name in [
                category(it) for it in (rule.lhs(), *rule.rhs()) if not isinstance(it, str)
            ]:
                is_taken = name.lower() in self.functors.values()
                self.functors.setdefault(
                    name, name + "_" * name.islower() if is_taken else name.lower()
                )

    def tree(self, tree: Any) -> str:
        if isinstance(tree, str):
            return atom(tree)
        functor = self.functors[category(tree.label())]
        return compound(functor, [self.tree(child) for child in tree] or ["[]"])

    def form(self, tree: Any, legend: str) -> str:
        label = tree.label()
        for feature in ("SEM", "sem"):
            if isinstance(label, FeatDict) and feature in label:
                return Form(legend).value(label[feature], feature)
        return self.tree(tree)

    def case(self, sentence: str, legend: str) -> Case:
        trees = list(self.parser.parse(sentence.split()))
        return Case(sentence, count(trees), sorted({self.form(tree, legend) for tree in trees}))


def count(trees: list[Any]) -> int:
    """NLTK lists a parse again if it builds an edge twice and renames a bound variable each time."""
    most: Counter[str] = Counter()
    for text, copies in Counter(str(tree) for tree in trees).items():
        unnamed = re.sub(r"\b(z|F|e0)\d+\b|\s", "", text)
        most[unnamed] = max(most[unnamed], copies)
    return most.total()


def category(symbol: Any) -> str:
    return str(symbol[TYPE] if isinstance(symbol, FeatDict) else symbol)
