"""Seeded random grammars in each style of NLTK's, with sentences that may or may not be theirs."""

from dataclasses import dataclass
from random import Random

STYLES = ["plain", "features", "linear", "copying", "tuples"]
WORDS = ["ka", "lo", "mi", "nu", "pe", "ro", "su", "ti"]
PHRASES, LEXICAL = ["S", "A", "B", "C"], ["X", "Y", "Z"]

# A type of formula is the tuple of its arguments' types, since each ends in a truth value.
# None is the type of individuals.
Type = tuple["Type", ...] | None
PROPERTY: Type = (None,)
TYPES: list[Type] = [(), PROPERTY, (None, None), (PROPERTY,), (PROPERTY, None), ((),)]
Named = list[tuple[str, Type]]


@dataclass
class Rule:
    head: str
    body: list[str]


def backbone(random: Random, has_empty_rules: bool) -> list[Rule]:
    """No category derives itself alone: NLTK would list only some of its endless parses."""
    rules = [Rule(head, [word]) for head in LEXICAL for word in random.sample(WORDS, 3)]
    for index, head in enumerate(PHRASES):
        later = PHRASES[index + 1 :] + LEXICAL
        rules.append(Rule(head, random.choices(later, k=random.randint(1, 2))))
        for _ in range(random.randint(1, 2)):
            body = random.choices(PHRASES + LEXICAL, k=random.randint(1, 2))
            body.insert(random.randint(0, len(body)), random.choice(WORDS + LEXICAL))
            rules.append(Rule(head, body))
        if has_empty_rules and index > 0 and random.random() < 0.3:
            rules.append(Rule(head, []))
    return rules + random.sample(rules, 3)


def sentences(random: Random, rules: list[Rule]) -> list[str]:
    def expand(symbol: str, depth: int) -> list[str]:
        own = [rule for rule in rules if rule.head == symbol]
        if not own:
            return [symbol]
        rule = random.choice(own) if depth else own[0]
        return [word for part in rule.body for word in expand(part, max(depth - 1, 0))]

    derived = [expand("S", random.randint(1, 3)) for _ in range(30)]
    shuffled = [random.sample(words, len(words)) for words in derived[:4]]
    return sorted({" ".join(words) for words in derived + shuffled if 0 < len(words) <= 6})


def features(random: Random) -> str:
    choices = [
        ["F=a", "F=b", "F=?x", "F=?x", "F=?y"],
        ["+G", "-G", "G=?g"],
        ["H=[F=?x]", "H=[F=a, +G]", "H=[G=?g]", "H=?h", "H=?h"],
    ]
    chosen = [random.choice(values) for values in choices if random.random() < 0.4]
    slash = random.choice(["/?s", "/X"]) if random.random() < 0.06 else ""
    return f"[{', '.join(chosen)}]{slash}"


class Formulas:
    """Well-typed formulas that use each of some variables once, or now and then twice."""

    def __init__(self, random: Random, copies: bool) -> None:
        self.random, self.copies, self.count = random, copies, 0

    def name(self, stem: str) -> str:
        self.count += 1
        return f"{stem}{self.count}"

    def formula(self, kind: Type, owed: Named, individuals: list[str]) -> str:
        if kind is None:
            return self.random.choice(individuals or ["ann", "bob"])
        bound = [(self.name("x" if it is None else "P"), it) for it in kind]
        individuals = individuals + [name for name, it in bound if it is None]
        body = self.truth(owed + [it for it in bound if it[1] is not None], individuals)
        return f"(\\{' '.join(name for name, _ in bound)}.{body})" if bound else body

    def truth(self, owed: Named, individuals: list[str]) -> str:
        random = self.random
        if random.random() < 0.15:
            variable = self.name("y")
            body = self.truth(owed, [*individuals, variable])
            return f"({random.choice(['all', 'exists'])} {variable}.{body})"
        if not owed:
            return f"{self.name('pred')}({', '.join(individuals[-2:] or ['ann'])})"
        (function, kind), *rest = random.sample(owed, len(owed))
        arguments = []
        for argument in kind or ():
            share = random.randint(0, len(rest)) if argument is not None else 0
            arguments.append(self.formula(argument, rest[:share], individuals))
            rest = rest[share:]
        applied = f"{function}({', '.join(arguments)})" if arguments else function
        if self.copies and random.random() < 0.1:
            rest.append((function, kind))
        if not rest:
            return f"(-{applied})" if random.random() < 0.1 else applied
        return f"({applied} {random.choice(['&', '|', '->'])} {self.truth(rest, individuals)})"


def grammar(style: str, seed: int) -> tuple[str, list[str]]:
    random = Random(f"{style} {seed}")
    rules = backbone(random, has_empty_rules=style in ("plain", "features"))
    types = {name: random.choice(TYPES) for name in PHRASES + LEXICAL} | {"S": ()}
    formulas, lines = Formulas(random, copies=style == "copying"), ["% start S"]
    meanings: dict[str, str] = {}
    for rule in rules:
        owed = [(f"?d{at}", types[name]) for at, name in enumerate(rule.body) if name in types]
        if style in ("plain", "features"):
            marks = [features(random) * (style == "features") for _ in range(len(rule.body) + 1)]
        else:
            if style == "tuples":
                parts = [formulas.name("mark"), *(name for name, _ in owed)]
                meaning = f"({' + '.join(random.sample(parts, len(parts)))})"
            else:
                # With no predicate, a rule could repeat for ever without adding to the meaning.
                own: Named = [(f"{formulas.name('pred')}(ann)", ())]
                meaning = f"<{formulas.formula(types[rule.head], owed + own, [])}>"
            # NLTK merges two rules whose formulas happen to reduce alike, and the DCG does not.
            meaning = meanings.setdefault(str(rule), meaning)
            marks = [f"[SEM={meaning}]", *(f"[SEM=?d{at}]" for at in range(len(rule.body)))]
        body = [
            name + mark if name in types else f"'{name}'"
            for name, mark in zip(rule.body, marks[1:], strict=True)
        ]
        lines.append(f"{rule.head}{marks[0]} -> {' '.join(body)}")
        # With a structure in a variable, NLTK may count even a rule that is given twice as two.
        if style == "features" and "?h" not in lines[-1] and random.random() < 0.4:
            old, new = random.choice([("?x", "a"), ("?x", "?y"), ("F=a", "F=?x"), ("G=?g", "+G")])
            lines.append(lines[-1].replace(old, new, random.choice([1, -1])))
    return "\n".join(lines) + "\n", sentences(random, rules)
