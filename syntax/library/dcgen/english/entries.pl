% Turns a grammar's one-line entries into the rules for all forms of their words.
%
%     english:verb(stop).        verb(stop, base) --> [stop].  verb(stop, past) --> [stopped].  ...
%
% The words are inflected once, while the grammar loads. What is left is a pure lexicon, which the
% generation tables sort into word classes. An entry with a variable for its lemma cannot be
% inflected yet, and becomes rules that do so as they run.
:- module(english_entries, []).
:- use_module(inflection).
:- use_module(sounds).

% declared(Class, Lemma) keeps a word with an entry of its own out of the rules for any word.
:- multifile declared/2.
:- dynamic declared/2.

entry_clauses(Entry, Condition, Clauses) :-
    entry_parts(Entry, Class, Lemma, Own),
    (   var(Lemma),
        Own == []
    ->  findall(Rule, open_rule(Class, Lemma, Condition, Rule), Clauses)
    ;   atom(Lemma),
        Condition == true
    ->  maplist(must_be_form_of(Class), Own),
        findall(Clause, word_clause(Class, Lemma, Own, Clause), Clauses)
    ;   throw(expected('an atom with no condition, or a variable with no forms', Entry))
    ).

entry_parts(Entry, Class, Lemma, Own) :-
    (   Entry =.. [Class, Lemma|Rest],
        class_forms(Class, _),
        own_forms(Rest, Own)
    ->  true
    ;   findall(Known, class_forms(Known, _), Classes),
        throw(expected(entry_of(Classes), Entry))
    ).

own_forms([], []).
own_forms([Own], Own) :- is_list(Own).

% The forms that an entry can give for itself.
class_forms(noun, [pl, article]).
class_forms(name, []).
class_forms(verb, [third, past, participle, gerund]).
class_forms(adjective, [comparative, superlative, article]).
class_forms(adverb, []).
class_forms(preposition, []).

must_be_form_of(Class, Given) :-
    class_forms(Class, Forms),
    (   Given = (Form = Word),
        memberchk(Form, Forms),
        atom(Word)
    ->  true
    ;   throw(expected(form_among(Forms), Given))
    ).

% A known word

word_clause(Class, Lemma, _, english_entries:declared(Class, Lemma)).
word_clause(_, Lemma, Own, english_sounds:own_article(Lemma, Article)) :-
    memberchk(article = Article, Own).
word_clause(_, Lemma, Own, english_inflection:own_form(Lemma, Form, Word)) :-
    member(Form = Word, Own),
    Form \== article.
word_clause(Class, Lemma, Own, (english:Head --> Words)) :-
    word_rule(Class, Lemma, Own, Head, Text),
    atomic_list_concat(Words, ' ', Text).

word_rule(noun, Lemma, Own, noun(Lemma, Number, Case, Article), Word) :-
    form(Lemma, Own, article, Article),
    member(Number, [sg, pl]),
    form(Lemma, Own, Number, Plain),
    in_case(Case, Number, Plain, Word).
word_rule(name, Name, _, proper_name(Name, Case), Word) :- in_case(Case, sg, Name, Word).
word_rule(verb, Lemma, Own, verb(Lemma, Form), Word) :-
    Lemma \== be,
    member(Form, [base, third, past, participle, gerund]),
    form(Lemma, Own, Form, Word).
word_rule(adjective, Lemma, Own, adjective(Lemma, Degree, Article), Word) :-
    member(Degree, [positive, comparative, superlative]),
    form(Lemma, Own, Degree, Word),
    (   sub_atom(Lemma, 0, 2, _, Start),
        sub_atom(Word, 0, 2, _, Start)
    ->  form(Lemma, Own, article, Article)
    ;   usual_article(Word, Article)
    ).
word_rule(adverb, Adverb, _, adverb(Adverb), Adverb).
word_rule(preposition, Name, _, preposition(Object^Phrase), Word) :-
    Phrase =.. [Name, Object],
    atomic_list_concat(Parts, '_', Name),
    atomic_list_concat(Parts, ' ', Word).

form(_, Own, Form, Word) :- memberchk(Form = Given, Own), !, Word = Given.
form(Lemma, _, article, Article) :- !, usual_article(Lemma, Article).
form(Lemma, _, Form, Lemma) :- memberchk(Form, [sg, base, positive]), !.
form(Lemma, _, Form, Word) :- usual_form(Lemma, Form, Word).

in_case(plain, _, Word, Word).
in_case(possessive, Number, Plain, Word) :-
    possessive_mark(Number, Plain, Mark),
    atom_concat(Plain, Mark, Word).

possessive_mark(Number, Word, Mark) :-
    (   Number == pl,
        sub_atom(Word, _, 1, 0, s)
    ->  Mark = '\''
    ;   Mark = '\'s'
    ).

% Any word

open_rule(Class, Lemma, Condition, (english:Head --> Words, {Goal, IsNew, Condition})) :-
    IsNew = (\+ english_entries:declared(Class, Lemma)),
    open_words(Class, Lemma, Head, Words, Goal).

open_words(noun, Lemma, noun(Lemma, Number, plain, Article), [Word],
           english_entries:any_noun(Lemma, Number, Article, Word)).
open_words(noun, Lemma, noun(Lemma, Number, possessive, Article), [Word, Mark],
           (   english_entries:any_noun(Lemma, Number, Article, Word),
               english_entries:possessive_mark(Number, Word, Mark)
           )).
open_words(name, Name, proper_name(Name, plain), [Name], atomic(Name)).
open_words(name, Name, proper_name(Name, possessive), [Name, '\'s'], atomic(Name)).
open_words(verb, Lemma, verb(Lemma, Form), [Word], english_entries:any_verb(Lemma, Form, Word)).
open_words(adjective, Lemma, adjective(Lemma, Degree, Article), [Word],
           english_entries:any_adjective(Lemma, Degree, Article, Word)).
open_words(adjective, Lemma, adjective(Lemma, comparative, a), [more, Lemma],
           english_entries:is_long_adjective(Lemma)).
open_words(adjective, Lemma, adjective(Lemma, superlative, a), [most, Lemma],
           english_entries:is_long_adjective(Lemma)).
open_words(adverb, Adverb, adverb(Adverb), [Adverb], english_entries:is_content_word(Adverb)).
open_words(preposition, Name, preposition(Object^Phrase), [Name],
           (atom(Name), Phrase =.. [Name, Object])).

any_noun(Lemma, Number, Article, Word) :-
    noun_form(Lemma, Number, Word),
    atom(Lemma),
    indefinite(Lemma, Article).

any_verb(Lemma, Form, Word) :- verb_form(Lemma, Form, Word), atom(Lemma), Lemma \== be.

any_adjective(Lemma, positive, Article, Lemma) :-
    is_content_word(Lemma),
    indefinite(Lemma, Article).
any_adjective(Lemma, Degree, Article, Word) :-
    adjective_form(Lemma, Degree, Word),
    \+ sub_atom(Word, _, _, _, ' '),
    indefinite(Word, Article).

is_long_adjective(Lemma) :-
    atom(Lemma),
    adjective_form(Lemma, comparative, Word),
    atom_concat('more ', Lemma, Word).

% Pronouns stand where adjectives and adverbs can, so `she` must not be taken for one of those.
is_content_word(Word) :- atom(Word), \+ memberchk(Word, [i, you, he, she, it, we, they]).

:- multifile user:term_expansion/2.

user:term_expansion(english:Entry, Clauses) :- english_entries:entry_clauses(Entry, true, Clauses).
user:term_expansion((english:Entry :- Condition), Clauses) :-
    english_entries:entry_clauses(Entry, Condition, Clauses).
