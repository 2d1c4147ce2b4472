% English phrases and clauses, from forms and back. docs/english.md describes the forms.
%
%     s(the([old, owl]), [past(not(see)), pl(mouse)])        the old owl did not see mice
%
% Every category is pure and takes its form apart in its head, so the generation tables need no
% parse to confirm a sentence. None is left-recursive, so Prolog runs each in both directions.
%
% The features and their values:
%     Agreement   first (I), sg (he, the owl) or pl (you, we, the owls)
%     Number      sg or pl
%     Case        subject or object; of a noun, plain or possessive
%     Article     a or an: the one that the phrase would take
%     Form        base, third, past, participle or gerund
:- module(english,
          [english_sentence//1,
           english_clause//1,
           english_np//3,
           english_vp//2,
           english_adjective//1]).
:- reexport(english/numbers, [cardinal//1, ordinal//1]).
:- reexport(english/inflection, [noun_form/3, verb_form/3, adjective_form/3]).
:- reexport(english/sounds, [indefinite/2]).
%@start english_sentence(LF)

% A grammar's own words become clauses of these. One with no words just fails.
:- multifile noun//4, proper_name//2, verb//2, adjective//3, adverb//1, preposition//1.
:- dynamic noun//4, proper_name//2, verb//2, adjective//3, adverb//1, preposition//1.

% Sentences

% A statement, a question or a command, with its final mark.
english_sentence(Clause) --> english_clause(Clause), ['.'].
english_sentence(question(Clause)) --> inverted(Clause), [?].
english_sentence(question(Asked, Clause)) --> asked(Asked), inverted(Clause), [?].
english_sentence(question(Asked, Predicate)) -->
    wh_phrase(Asked, Agreement),
    english_vp(Predicate, Agreement),
    [?].
english_sentence(imperative(Predicate)) --> commands(Predicate), ['.'].

% A statement without its full stop: s(Subject, Predicate), or several of them joined.
english_clause(Clause) --> statement(Clause).
english_clause(front(Adjunct, Clause)) --> adjunct(Adjunct), [','], statement(Clause).
english_clause(and(Clauses)) --> statements(Clauses, and).
english_clause(or(Clauses)) --> statements(Clauses, or).
english_clause(but(Clauses)) --> statements(Clauses, but).

statements([First, Last], Conjunction) -->
    statement(First),
    conjunction(Conjunction),
    statement(Last).
statements([First, Second, Third|Rest], Conjunction) -->
    statement(First),
    [','],
    statements([Second, Third|Rest], Conjunction).

conjunction(and) --> [and].
conjunction(or) --> [or].
conjunction(but) --> [but].

statement(s(Subject, Predicate)) -->
    english_np(Subject, subject, Agreement),
    english_vp(Predicate, Agreement).
statement(there([Verb, Thing|Adjuncts])) -->
    [there],
    finite(Verb, Agreement),
    english_np(Thing, object, Agreement),
    adjuncts(Adjuncts).

% The order of a question, with the first auxiliary before the subject.
inverted(s(Subject, [Verb|Complements])) -->
    operator(Tense, Auxiliary, Agreement),
    english_np(Subject, subject, Agreement),
    after_subject(Verb, Tense, Auxiliary),
    complements(Complements).
inverted(there([Verb, Thing|Adjuncts])) -->
    operator(Tense, Auxiliary, Agreement),
    [there],
    after_subject(Verb, Tense, Auxiliary),
    english_np(Thing, object, Agreement),
    adjuncts(Adjuncts).

asked(Asked) --> wh_phrase(Asked, _).
asked(Asked) --> preposition(Object^Asked), wh_object(Object).
asked(whom) --> [whom].
asked(where) --> [where].
asked(when) --> [when].
asked(why) --> [why].
asked(how) --> [how].
asked(how(Adjective)) --> [how], adjective(Adjective, positive, _).

wh_object(whom) --> [whom].
wh_object(Asked) --> wh_thing(Asked, _).

wh_phrase(who, sg) --> [who].
wh_phrase(Asked, Number) --> wh_thing(Asked, Number).

wh_thing(what, sg) --> [what].
wh_thing(which(Noun), Number) --> [which], counted(Noun, Number, plain).
wh_thing(whose(Noun), Number) --> [whose], counted(Noun, Number, plain).
wh_thing(how_many(Noun), pl) --> [how, many], nominal(Noun, pl, plain, _).
wh_thing(how_much(Noun), sg) --> [how, much], nominal(Noun, sg, plain, _).

commands(Predicate) --> command(Predicate).
commands(and([First, Last])) --> command(First), [and], command(Last).
commands(or([First, Last])) --> command(First), [or], command(Last).

command([Verb|Complements]) --> voice(Verb, base), complements(Complements).
command([not(Verb)|Complements]) --> [do, not], voice(Verb, base), complements(Complements).

% Predicates

% What is said of a subject: [Verb|Complements], or several of them joined.
english_vp(Predicate, Agreement) --> predicate(Predicate, Agreement).
english_vp(and(Predicates), Agreement) --> predicates(Predicates, and, Agreement).
english_vp(or(Predicates), Agreement) --> predicates(Predicates, or, Agreement).
english_vp(but(Predicates), Agreement) --> predicates(Predicates, but, Agreement).

predicates([First, Last], Conjunction, Agreement) -->
    predicate(First, Agreement),
    conjunction(Conjunction),
    predicate(Last, Agreement).
predicates([First, Second, Third|Rest], Conjunction, Agreement) -->
    predicate(First, Agreement),
    [','],
    predicates([Second, Third|Rest], Conjunction, Agreement).

predicate([Verb|Complements], Agreement) --> finite(Verb, Agreement), complements(Complements).

% Up to two objects, or an object and an adjective, and then the rest.
complements(Complements) --> ascribed(Complements).
complements([Object|Complements]) --> english_np(Object, object, _), after_object(Complements).

after_object(Complements) --> ascribed(Complements).
after_object([Object|Adjuncts]) --> english_np(Object, object, _), adjuncts(Adjuncts).

ascribed(Adjuncts) --> adjuncts(Adjuncts).
ascribed([Adjective|Adjuncts]) --> english_adjective(Adjective), adjuncts(Adjuncts).

adjuncts([]) --> [].
adjuncts([Adjunct|Adjuncts]) --> adjunct(Adjunct), adjuncts(Adjuncts).
adjuncts([Clause]) --> complement_clause(Clause).

adjunct(Adverb) --> adverb(Adverb).
adjunct(Phrase) --> prepositional(Phrase).
adjunct(Phrase) --> subordinator(Clause^Phrase), statement(Clause).

complement_clause(that(Clause)) --> [that], statement(Clause).
complement_clause(whether(Clause)) --> [whether], statement(Clause).
complement_clause(to([Verb|Complements])) --> [to], infinitive(Verb), complements(Complements).
complement_clause(to([not(Verb)|Complements])) -->
    [not, to],
    infinitive(Verb),
    complements(Complements).
complement_clause(ing([Verb|Complements])) --> voice(Verb, gerund), complements(Complements).

prepositional(Phrase) --> preposition(Object^Phrase), english_np(Object, object, _).

% Verbs, wrapped in the order of the words: past or a modal, not, perfect, progressive, passive

finite(Verb, Agreement) --> tensed(Verb, present, Agreement).
finite(past(Verb), Agreement) --> tensed(Verb, past, Agreement).
finite(Group, _) --> modal(Verb^Group), after_operator(Verb, modal).
finite(can(Verb), _) --> [can], affirmed(Verb, modal).
finite(can(not(Verb)), _) --> [cannot], affirmed(Verb, modal).

tensed(Verb, Tense, Agreement) --> main_verb(Verb, Tense, Agreement).
tensed(adverb(Adverb, Verb), Tense, Agreement) -->
    adverb(Adverb),
    main_verb(Verb, Tense, Agreement).
tensed(not(Verb), Tense, Agreement) --> do(Tense, Agreement), [not], affirmed(Verb, do).
tensed(Verb, Tense, Agreement) --> be(Tense, Agreement), after_operator(Verb, be).
tensed(Verb, Tense, Agreement) --> have(Tense, Agreement), after_operator(Verb, have).

main_verb(Verb, present, first) --> verb(Verb, base).
main_verb(Verb, present, sg) --> verb(Verb, third).
main_verb(Verb, present, pl) --> verb(Verb, base).
main_verb(Verb, past, _) --> verb(Verb, past).

% The operator is the first auxiliary. Its tense is present, past, or the name of a modal.
operator(Tense, do, Agreement) --> do(Tense, Agreement).
operator(Tense, be, Agreement) --> be(Tense, Agreement).
operator(Tense, have, Agreement) --> have(Tense, Agreement).
operator(can, modal, _) --> [can].
operator(could, modal, _) --> [could].
operator(may, modal, _) --> [may].
operator(might, modal, _) --> [might].
operator(must, modal, _) --> [must].
operator(shall, modal, _) --> [shall].
operator(should, modal, _) --> [should].
operator(will, modal, _) --> [will].
operator(would, modal, _) --> [would].

after_subject(Verb, present, Auxiliary) --> after_operator(Verb, Auxiliary).
after_subject(past(Verb), past, Auxiliary) --> after_operator(Verb, Auxiliary).
after_subject(can(Verb), can, modal) --> after_operator(Verb, modal).
after_subject(could(Verb), could, modal) --> after_operator(Verb, modal).
after_subject(may(Verb), may, modal) --> after_operator(Verb, modal).
after_subject(might(Verb), might, modal) --> after_operator(Verb, modal).
after_subject(must(Verb), must, modal) --> after_operator(Verb, modal).
after_subject(shall(Verb), shall, modal) --> after_operator(Verb, modal).
after_subject(should(Verb), should, modal) --> after_operator(Verb, modal).
after_subject(will(Verb), will, modal) --> after_operator(Verb, modal).
after_subject(would(Verb), would, modal) --> after_operator(Verb, modal).

after_operator(Verb, Auxiliary) --> affirmed(Verb, Auxiliary).
after_operator(not(Verb), Auxiliary) --> [not], affirmed(Verb, Auxiliary).

affirmed(Verb, Auxiliary) --> governed(Verb, Auxiliary).
affirmed(adverb(Adverb, Verb), Auxiliary) --> adverb(Adverb), governed(Verb, Auxiliary).

% What is left of a verb group that starts with this auxiliary.
governed(Verb, do) --> verb(Verb, base).
governed(Verb, modal) --> infinitive(Verb).
governed(perfect(Verb), have) --> aspect(Verb, participle).
governed(progressive(Verb), be) --> voice(Verb, gerund).
governed(passive(Verb), be) --> verb(Verb, participle).
governed(be, be) --> [].

infinitive(Verb) --> aspect(Verb, base).
infinitive(perfect(Verb)) --> [have], aspect(Verb, participle).

aspect(Verb, Form) --> voice(Verb, Form).
aspect(progressive(Verb), Form) --> be(Form), voice(Verb, gerund).

voice(Verb, Form) --> verb(Verb, Form).
voice(be, Form) --> be(Form).
voice(passive(Verb), Form) --> be(Form), verb(Verb, participle).

% Noun phrases

% A noun phrase in a case, subject or object, and what a verb has to agree with.
english_np(Phrase, Case, Agreement) --> simple_np(Phrase, Case, Agreement).
english_np(and(Phrases), Case, pl) --> noun_phrases(Phrases, and, Case, _).
english_np(or(Phrases), Case, Agreement) --> noun_phrases(Phrases, or, Case, Agreement).

% The agreement is that of the last one.
noun_phrases([First, Last], Conjunction, Case, Agreement) -->
    simple_np(First, Case, _),
    conjunction(Conjunction),
    simple_np(Last, Case, Agreement).
noun_phrases([First, Second, Third|Rest], Conjunction, Case, Agreement) -->
    simple_np(First, Case, _),
    [','],
    noun_phrases([Second, Third|Rest], Conjunction, Case, Agreement).

simple_np(Pronoun, Case, Agreement) --> pronoun(Pronoun, Case, Agreement).
simple_np(self(Pronoun), object, Agreement) --> reflexive(Pronoun, Agreement).
simple_np(Phrase, _, Number) --> determined(Phrase, Number, plain).
simple_np(poss(Owner, Noun), _, Number) --> owner(Owner), owned(Noun, Number).

owner(Pronoun) --> possessive(Pronoun).
owner(Phrase) --> determined(Phrase, _, possessive).

% A chain of owners nests to the right, since Prolog could not parse it the other way.
owned(Noun, Number) --> counted(Noun, Number, plain).
owned(poss(Owner, Noun), Number) --> counted(Owner, _, possessive), owned(Noun, Number).

determined(name(Name), sg, Case) --> proper_name(Name, Case).
determined(bare(Noun), sg, Case) --> nominal(Noun, sg, Case, _).
determined(a(Noun), sg, Case) --> [a], nominal(Noun, sg, Case, a).
determined(a(Noun), sg, Case) --> [an], nominal(Noun, sg, Case, an).
determined(Noun, Number, Case) --> numbered(Noun, Number, Case).
determined(Phrase, Number, Case) --> determiner(Noun^Phrase, Number), counted(Noun, Number, Case).

counted(Noun, sg, Case) --> nominal(Noun, sg, Case, _).
counted(Noun, Number, Case) --> numbered(Noun, Number, Case).
counted(ordinal(Place, Noun), sg, Case) --> ordinal(Place), nominal(Noun, sg, Case, _).

numbered(pl(Noun), pl, Case) --> nominal(Noun, pl, Case, _).
numbered(count(Count, Noun), Number, Case) -->
    digits(Count, Number),
    nominal(Noun, Number, Case, _).
numbered(cardinal(Count, Noun), Number, Case) -->
    spelled(Count, Number),
    nominal(Noun, Number, Case, _).

digits(1, sg) --> [1].
digits(Count, pl) --> [Count], { number(Count), Count \== 1 }.

spelled(1, sg) --> [one].
spelled(Count, pl) --> cardinal(Count), { Count =\= 1 }.

% A noun, or a list of a noun with adjectives before it or modifiers after it.
nominal(Noun, Number, Case, Article) --> noun(Noun, Number, Case, Article).
nominal([Adjective|Rest], Number, Case, Article) -->
    graded(Adjective, Article),
    after_adjective(Rest, Number, Case).
nominal([Noun, Modifier|Modifiers], Number, plain, Article) -->
    noun(Noun, Number, plain, Article),
    modifiers([Modifier|Modifiers], Number).

after_adjective([Adjective|Rest], Number, Case) -->
    graded(Adjective, _),
    after_adjective(Rest, Number, Case).
after_adjective([Noun], Number, possessive) --> noun(Noun, Number, possessive, _).
after_adjective([Noun|Modifiers], Number, plain) -->
    noun(Noun, Number, plain, _),
    modifiers(Modifiers, Number).

modifiers([], _) --> [].
modifiers([Phrase|Modifiers], Number) --> prepositional(Phrase), modifiers(Modifiers, Number).
modifiers([Clause], Number) --> relative(Clause, Number).

% The noun is the subject of a predicate, or what a whole clause leaves out.
relative(Relative, Number) --> relative_pronoun(Predicate^Relative), english_vp(Predicate, Number).
relative(Relative, _) --> relative_pronoun(Clause^Relative), statement(Clause).
relative(whom(Clause), _) --> [whom], statement(Clause).
relative(where(Clause), _) --> [where], statement(Clause).
relative(whose(Noun, Predicate), _) -->
    [whose],
    counted(Noun, Number, plain),
    english_vp(Predicate, Number).

% Adjectives

% An adjective with its degree, or several of them joined.
english_adjective(Adjective) --> graded(Adjective, _).
english_adjective(as(Adjective, Other)) -->
    [as],
    adjective(Adjective, positive, _),
    [as],
    english_np(Other, object, _).
english_adjective(and(Adjectives)) --> adjectives(Adjectives, and).
english_adjective(or(Adjectives)) --> adjectives(Adjectives, or).
english_adjective(but(Adjectives)) --> adjectives(Adjectives, but).

adjectives([First, Last], Conjunction) -->
    graded(First, _),
    conjunction(Conjunction),
    graded(Last, _).
adjectives([First, Second, Third|Rest], Conjunction) -->
    graded(First, _),
    [','],
    adjectives([Second, Third|Rest], Conjunction).

graded(Adjective, Article) --> adjective(Adjective, positive, Article).
graded(more(Adjective), Article) --> adjective(Adjective, comparative, Article).
graded(most(Adjective), Article) --> adjective(Adjective, superlative, Article).
graded(less(Adjective), a) --> [less], adjective(Adjective, positive, _).
graded(least(Adjective), a) --> [least], adjective(Adjective, positive, _).
graded(very(Adjective), a) --> [very], adjective(Adjective, positive, _).
graded(too(Adjective), a) --> [too], adjective(Adjective, positive, _).

:- include(english/function_words).

% This comes last, so that its term expansion does not have to look at the library's own clauses.
:- use_module(english/entries, []).
