"""Seeded clauses, each as a form of library(dcgen/english) and as a phrase of pyrealb."""

import random
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from pyrealb import AP, CP, NO, NP, PP, SP, VP, A, Adv, C, D, N, P, Pro, Q, S, V

NOUNS = [
    "owl",
    "child",
    "mouse",
    "woman",
    "box",
    "city",
    "hour",
    "university",
    "knife",
    "potato",
    "heir",
    "engineer",
    "teacher",
    "sheep",
    "church",
    "day",
    "wolf",
    "apple",
    "union",
    "goose",
]
TRANSITIVE = [
    "see",
    "chase",
    "carry",
    "watch",
    "stop",
    "eat",
    "take",
    "find",
    "prefer",
    "hit",
    "tie",
    "admire",
    "teach",
    "hide",
]
INTRANSITIVE = ["sleep", "run", "die", "cry", "swim", "arrive", "go", "wait"]
REPORTING = ["say", "think", "know", "hope"]
ADJECTIVES = ["old", "happy", "big", "useful", "honest", "good", "large", "expensive", "unique"]
ADVERBS = ["quickly", "today", "again"]
PREPOSITIONS = ["in", "near", "with", "under", "behind"]
NAMES = ["Ann", "Bo", "Chris"]

# Each with its person, number and gender.
PRONOUNS = {
    "i": (1, "s", "m"),
    "you": (2, "s", "m"),
    "he": (3, "s", "m"),
    "she": (3, "s", "f"),
    "it": (3, "s", "n"),
    "we": (1, "p", "m"),
    "they": (3, "p", "m"),
}
# Each with pyrealb's tense and modality.
TENSES = {
    "": ("p", None),
    "past": ("ps", None),
    "will": ("f", None),
    "can": ("p", "poss"),
    "could": ("ps", "poss"),
    "may": ("p", "perm"),
    "might": ("ps", "perm"),
    "shall": ("p", "nece"),
    "should": ("ps", "nece"),
    "must": ("p", "obli"),
    "would": ("ps", "will"),
}


def entries() -> str:
    """The lines that give a grammar the words above."""
    classes = {
        "noun": NOUNS,
        "verb": TRANSITIVE + INTRANSITIVE + REPORTING,
        "adjective": ADJECTIVES,
        "adverb": ADVERBS,
        "name": NAMES,
    }
    return "".join(f"english:{it}('{word}').\n" for it, words in classes.items() for word in words)


@dataclass(frozen=True)
class Phrase:
    form: str
    # pyrealb changes a phrase as it realises it, and does part of its work as it builds one.
    build: Callable[[], Any]


@dataclass(frozen=True)
class VerbGroup:
    form: str
    lemma: str
    tense: str
    flags: dict[str, bool | str]


def listed(phrases: list[Phrase], *first: str) -> str:
    return "[" + ", ".join([*first, *(it.form for it in phrases)]) + "]"


def built(phrases: list[Phrase]) -> list[Any]:
    return [it.build() for it in phrases]


class Clauses:
    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)

    def chance(self, share: float) -> bool:
        return self.random.random() < share

    def sentence(self) -> Phrase:
        kinds = {
            self.statement: 40,
            self.passive: 10,
            self.copula: 8,
            self.yes_no: 10,
            self.wh_question: 12,
            self.imperative: 5,
            self.report: 8,
            self.shared_subject: 7,
        }
        return self.random.choices(list(kinds), list(kinds.values()))[0]()

    def statement(self, question: str | None = None) -> Phrase:
        subject = self.noun_phrase("nom")
        lemma, complements = self.predicate()
        return self.clause(subject, self.verb_group(lemma), complements, question)

    def clause(
        self, subject: Phrase, verb: VerbGroup, rest: list[Phrase], question: str | None = None
    ) -> Phrase:
        flags = verb.flags | ({"int": question} if question else {})
        return Phrase(
            f"s({subject.form}, {listed(rest, verb.form)})",
            lambda: S(subject.build(), VP(V(verb.lemma).t(verb.tense), *built(rest))).typ(flags),
        )

    def passive(self) -> Phrase:
        agent, patient = self.noun_phrase("nom"), self.noun_phrase("acc")
        verb = self.verb_group(self.random.choice(TRANSITIVE), is_passive=True)
        active = self.clause(agent, verb, [patient])
        return Phrase(f"s({patient.form}, [{verb.form}, by({agent.form})])", active.build)

    def copula(self) -> Phrase:
        subject, other = self.noun_phrase("nom"), self.simple_noun_phrase("acc")
        word = self.random.choice(ADJECTIVES)
        compared = Phrase(
            f"more({word}), than({other.form})",
            lambda: AP(A(word).f("co"), PP(P("than"), other.build())),
        )
        quality = self.random.choice([compared, Phrase(word, lambda: A(word))])
        return self.clause(subject, self.verb_group("be"), [quality])

    def yes_no(self) -> Phrase:
        clause = self.statement("yon")
        return Phrase(f"question({clause.form})", clause.build)

    def wh_question(self) -> Phrase:
        word = self.random.choice(["who", "what", "why", "how", "when", "where"])
        subject, thing = self.noun_phrase("nom"), self.noun_phrase("acc")
        verb = self.verb_group(self.random.choice(TRANSITIVE))
        if word == "who":
            clause = self.clause(Phrase("", lambda: NP(Q("Ann"))), verb, [thing], "wos")
            return Phrase(f"question(who, [{verb.form}, {thing.form}])", clause.build)
        if word == "what":
            clause = self.clause(subject, verb, [thing], "wad")
            return Phrase(f"question(what, s({subject.form}, [{verb.form}]))", clause.build)
        code = {"when": "whn", "where": "whe"}.get(word, word)
        clause = self.clause(subject, verb, [thing], code)
        return Phrase(f"question({word}, {clause.form})", clause.build)

    def imperative(self) -> Phrase:
        lemma, rest = self.predicate()
        is_negated = self.chance(0.4)
        return Phrase(
            f"imperative({listed(rest, f'not({lemma})' if is_negated else lemma)})",
            lambda: S(VP(V(lemma).t("ip").pe(2), *built(rest))).typ({"neg": is_negated}),
        )

    def report(self) -> Phrase:
        said = self.statement()
        complement = Phrase(f"that({said.form})", lambda: SP(C("that"), said.build()))
        verb = self.verb_group(self.random.choice(REPORTING))
        return self.clause(self.noun_phrase("nom"), verb, [complement])

    def shared_subject(self) -> Phrase:
        subject = self.noun_phrase("nom")
        predicates = [self.plain_predicate() for _ in range(self.random.choice([2, 2, 3]))]
        return Phrase(
            f"s({subject.form}, and({listed(predicates)}))",
            lambda: S(subject.build(), CP(C("and"), *built(predicates))),
        )

    def plain_predicate(self) -> Phrase:
        lemma = self.random.choice(TRANSITIVE)
        thing = self.simple_noun_phrase("acc", may_be_modified=False)
        form, tense = self.random.choice([(lemma, "p"), (f"past({lemma})", "ps")])
        return Phrase(f"[{form}, {thing.form}]", lambda: VP(V(lemma).t(tense), thing.build()))

    def predicate(self) -> tuple[str, list[Phrase]]:
        is_transitive = self.chance(0.7)
        complements = [self.noun_phrase("acc")] if is_transitive else []
        if self.chance(0.3):
            complements.append(self.prepositional())
        if self.chance(0.15):
            adverb = self.random.choice(ADVERBS)
            complements.append(Phrase(adverb, lambda: Adv(adverb).pos("post")))
        return self.random.choice(TRANSITIVE if is_transitive else INTRANSITIVE), complements

    def verb_group(self, lemma: str, is_passive: bool = False) -> VerbGroup:
        wrappers = [
            ("passive", "pas", is_passive),
            ("progressive", "prog", self.chance(0.2)),
            ("perfect", "perf", self.chance(0.2)),
            ("not", "neg", self.chance(0.25)),
        ]
        form = lemma
        flags: dict[str, bool | str] = {}
        for wrapper, flag, is_used in wrappers:
            if is_used:
                form, flags[flag] = f"{wrapper}({form})", True
        outermost = self.random.choice(list(TENSES) if self.chance(0.35) else ["", "past"])
        tense, modality = TENSES[outermost]
        if modality:
            flags["mod"] = modality
        return VerbGroup(f"{outermost}({form})" if outermost else form, lemma, tense, flags)

    def prepositional(self) -> Phrase:
        word = self.random.choice(PREPOSITIONS)
        thing = self.simple_noun_phrase("acc", may_be_modified=False)
        return Phrase(f"{word}({thing.form})", lambda: PP(P(word), thing.build()))

    def noun_phrase(self, case: str) -> Phrase:
        if not self.chance(0.1):
            return self.simple_noun_phrase(case)
        count = self.random.choice([2, 2, 3])
        parts = [self.simple_noun_phrase(case, may_be_modified=False) for _ in range(count)]
        return Phrase(f"and({listed(parts)})", lambda: CP(C("and"), *built(parts)))

    def simple_noun_phrase(self, case: str, may_be_modified: bool = True) -> Phrase:
        if self.chance(0.2):
            pronoun = self.random.choice(list(PRONOUNS))
            person, number, gender = PRONOUNS[pronoun]
            return Phrase(pronoun, lambda: Pro("me").c(case).pe(person).n(number).g(gender))
        if self.chance(0.15):
            name = self.random.choice(NAMES)
            return Phrase(f"name('{name}')", lambda: NP(Q(name)))
        noun = self.random.choice(NOUNS)
        before = [self.adjective()] if self.chance(0.3) else []
        after = [self.modifier()] if may_be_modified and self.chance(0.2) else []
        nominal = listed([*before, Phrase(noun, lambda: None), *after]) if before or after else noun
        determiner, number = self.determiner()
        return Phrase(
            determiner.form.format(nominal),
            lambda: NP(*determiner.build(), *built(before), N(noun).n(number), *built(after)),
        )

    def determiner(self) -> tuple[Phrase, str]:
        """A form with a hole for the noun, and the noun's number."""
        count = self.random.choice([1, 2, 3, 8, 12, 42, 142])
        counted = "s" if count == 1 else "p"
        owner = self.random.choice(["he", "she", "it"])
        gender = PRONOUNS[owner][2]
        kinds = [
            (Phrase("the({})", lambda: [D("the")]), "s"),
            (Phrase("the(pl({}))", lambda: [D("the")]), "p"),
            (Phrase("a({})", lambda: [D("a")]), "s"),
            (Phrase("pl({})", list), "p"),
            (Phrase("this({})", lambda: [D("this")]), "s"),
            (Phrase("that(pl({}))", lambda: [D("that")]), "p"),
            (Phrase(f"count({count}, {{}})", lambda: [NO(count)]), counted),
            (Phrase(f"cardinal({count}, {{}})", lambda: [NO(count).nat()]), counted),
            (Phrase(f"poss({owner}, {{}})", lambda: [D("my").pe(3).g(gender)]), "s"),
            (Phrase("poss(i, pl({}))", lambda: [D("my").pe(1).ow("s")]), "p"),
        ]
        return self.random.choices(kinds, [6, 3, 6, 2, 1, 1, 1, 1, 1, 1])[0]

    def adjective(self) -> Phrase:
        word = self.random.choice(ADJECTIVES)
        if self.chance(0.8):
            return Phrase(word, lambda: A(word))
        degree, code = self.random.choice([("more", "co"), ("most", "su")])
        return Phrase(f"{degree}({word})", lambda: A(word).f(code))

    def modifier(self) -> Phrase:
        if self.chance(0.5):
            return self.prepositional()
        predicate = self.plain_predicate()
        return Phrase(f"that({predicate.form})", lambda: SP(Pro("that"), predicate.build()))
