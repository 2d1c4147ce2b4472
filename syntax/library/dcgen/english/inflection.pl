% The forms of nouns, verbs and adjectives: a grammar's own entry, an irregular form, or the rules.
%
% Only the way from a lemma to its word is written out. For the way back, each lemma that could
% give the word is tried. Spelling cannot tell "box" from "boxe", so both come, the likelier first.
:- module(english_inflection, [noun_form/3, verb_form/3, adjective_form/3, usual_form/3]).
:- use_module(endings).
:- use_module(invariant).
:- use_module(irregular).
:- use_module(syllables).

% own_form(Lemma, Form, Word) comes from a grammar's entries.
:- multifile own_form/3.
:- dynamic own_form/3.

% The singular, sg, or the plural, pl: noun_form(child, pl, children).
noun_form(Lemma, sg, Lemma).
noun_form(Lemma, pl, Word) :- word_form(Lemma, pl, Word).

% The base, third, past, participle or gerund: verb_form(stop, gerund, stopping).
verb_form(Lemma, base, Lemma).
verb_form(Lemma, third, Word) :- word_form(Lemma, third, Word).
verb_form(Lemma, past, Word) :- word_form(Lemma, past, Word).
verb_form(Lemma, participle, Word) :- word_form(Lemma, participle, Word).
verb_form(Lemma, gerund, Word) :- word_form(Lemma, gerund, Word).

% The comparative or superlative: adjective_form(happy, comparative, happier). That of a long
% adjective is one atom of two words, as 'more useful'.
adjective_form(Lemma, comparative, Word) :- word_form(Lemma, comparative, Word).
adjective_form(Lemma, superlative, Word) :- word_form(Lemma, superlative, Word).

% It waits until one of the two is known, so a rule may have its goal before or after its word.
word_form(Lemma, Form, Word) :-
    (   var(Lemma),
        var(Word)
    ->  when(( nonvar(Lemma) ; nonvar(Word) ), related(Lemma, Form, Word))
    ;   related(Lemma, Form, Word)
    ).

% Generation takes clauses apart to run them backwards, but leaves findall/3 whole. So each of the
% two ways is inside one, and runs forwards as soon as its input is known.
related(Lemma, Form, Word) :- ground(Lemma), !, has_word(Lemma, Form, Word).
related(Lemma, Form, Word) :-
    atom(Word),
    findall(Found, lemma(Word, Form, Found), Lemmas),
    member(Lemma, Lemmas),
    has_word(Lemma, Form, Word).

has_word(Lemma, Form, Word) :-
    atom(Lemma),
    findall(Found, inflected(Lemma, Form, Found), Words),
    Words = [Word].

% From a lemma to its word

inflected(Lemma, Form, Word) :-
    (   own_form(Lemma, Form, Own)
    ->  Word = Own
    ;   usual_form(Lemma, Form, Word)
    ).

usual_form(Lemma, Form, Word) :- once(choice(Lemma, Form, Chosen)), Word = Chosen.

% The first solution counts.
choice(Lemma, Form, Word) :- irregular(Lemma, Form, Word).
choice(Lemma, past, Word) :- strong_form(Lemma, past, Word).
choice(Lemma, participle, Word) :- strong_form(Lemma, participle, Word).
choice(Lemma, Form, Word) :-
    degree_word(Form, Degree),
    \+ is_short_adjective(Lemma),
    atom_concat(Degree, Lemma, Word).
choice(Lemma, Form, Word) :-
    compound_head(Lemma, Form, Before, Head, After),
    usual_form(Head, Form, Inflected),
    atomic_list_concat([Before, Inflected, After], Word).
choice(Lemma, pl, Lemma) :- is_invariant(Lemma).
choice(Lemma, Form, Word) :-
    vowel_suffix(Form, Suffix),
    doubles_last_letter(Lemma, Letter),
    atomic_list_concat([Lemma, Letter, Suffix], Word).
choice(Lemma, Form, Word) :-
    atom_concat(Stem, Old, Lemma),
    ending(Form, Old, New),
    atom_concat(Stem, New, Word).

strong_form(Lemma, Form, Word) :-
    prefixed(Lemma, Prefix, Root),
    strong_root(Root, Form, Inflected),
    \+ weak_verb(Lemma),
    atom_concat(Prefix, Inflected, Word).

strong_root(Root, past, Word) :- strong_verb(Root, Word, _).
strong_root(Root, participle, Word) :- strong_verb(Root, _, Word).

prefixed(Word, Prefix, Root) :- atom_concat(Prefix, Root, Word), verb_prefix(Prefix).

degree_word(comparative, 'more ').
degree_word(superlative, 'most ').

vowel_suffix(past, ed).
vowel_suffix(participle, ed).
vowel_suffix(gerund, ing).
vowel_suffix(comparative, er).
vowel_suffix(superlative, est).

% The word of a compound that changes: "sisters-in-law", "picked up", "coffee shops".
compound_head(Lemma, Form, '', Head, After) :-
    after_head(Form, Link),
    sub_atom(Lemma, Length, _, _, Link),
    sub_atom(Lemma, 0, Length, _, Head),
    atom_concat(Head, After, Lemma).
compound_head(Lemma, _, Before, Head, '') :-
    member(Gap, [' ', -]),
    sub_atom(Lemma, _, _, Length, Gap),
    sub_atom(Lemma, _, Length, 0, Head),
    atom_concat(Before, Head, Lemma).

after_head(pl, '-in-').
after_head(pl, '-of-').
after_head(pl, ' of ').
after_head(third, ' ').
after_head(past, ' ').
after_head(participle, ' ').
after_head(gerund, ' ').

% From a word to its lemmas

lemma(Word, Form, Lemma) :-
    findall(Found, candidate(Word, Form, Found), Candidates),
    list_to_set(Candidates, Distinct),
    partition(has_odd_ending, Distinct, Odd, Likely),
    ( member(Lemma, Likely) ; member(Lemma, Odd) ).

candidate(Word, Form, Lemma) :- own_form(Lemma, Form, Word).
candidate(Word, Form, Lemma) :- irregular(Lemma, Form, Word).
candidate(Word, Form, Lemma) :-
    prefixed(Word, Prefix, Inflected),
    strong_root(Root, Form, Inflected),
    atom_concat(Prefix, Root, Lemma).
candidate(Word, Form, Lemma) :- degree_word(Form, Degree), atom_concat(Degree, Lemma, Word).
candidate(Word, Form, Lemma) :-
    compound_head(Word, Form, Before, Inflected, After),
    candidate(Inflected, Form, Head),
    atomic_list_concat([Before, Head, After], Lemma).
candidate(Word, Form, Lemma) :-
    vowel_suffix(Form, Suffix),
    atom_concat(Doubled, Suffix, Word),
    sub_atom(Doubled, 0, _, 1, Lemma).
candidate(Word, Form, Lemma) :-
    atom_concat(Stem, New, Word),
    ending(Form, Old, New),
    atom_concat(Stem, Old, Lemma),
    Lemma \== ''.
candidate(Word, pl, Word).
