% "A" or "an", by the sound that a word starts with.
:- module(english_sounds, [indefinite/2, usual_article/2]).
:- encoding(utf8).

% own_article(Word, Article) comes from a grammar's entries.
:- multifile own_article/2.
:- dynamic own_article/2.

% The article before a word, a numeral or an abbreviation: indefinite(hour, an).
% It waits for the word. Generation leaves findall/3 whole, and so runs the search forwards.
indefinite(Word, Article) :-
    (   var(Word)
    ->  freeze(Word, known_article(Word, Article))
    ;   known_article(Word, Article)
    ).

known_article(Word, Article) :-
    atomic(Word),
    findall(Found, chosen_article(Word, Found), Articles),
    Articles = [Article].

chosen_article(Word, Article) :-
    (   own_article(Word, Own)
    ->  Article = Own
    ;   usual_article(Word, Article)
    ).

usual_article(Word, Article) :-
    atom_chars(Word, Characters),
    once(article(Characters, Chosen)),
    Article = Chosen.

% The first solution counts.
article([-, Digit|_], a) :- char_type(Digit, digit(_)).
article([Mark|Characters], Article) :-
    \+ char_type(Mark, alnum),
    article(Characters, Article).
article(Characters, Article) :-
    leading(digit, Characters, Digits),
    Digits \== [],
    numeral_article(Digits, Article).
article(Characters, Article) :-
    leading(letter, Characters, [First|Letters]),
    is_spelled_out([First|Letters]),
    downcase_atom(First, Letter),
    (   memberchk(Letter, [a, e, f, h, i, l, m, n, o, r, s, x])
    ->  Article = an
    ;   Article = a
    ).
article(Characters, Article) :-
    leading(letter, Characters, Letters),
    atom_chars(Word, Letters),
    downcase_atom(Word, Small),
    word_article(Small, Article).
article(_, a).

leading(Kind, [Character|Characters], [Character|Run]) :-
    is_kind(Kind, Character),
    !,
    leading(Kind, Characters, Run).
leading(_, _, []).

is_kind(digit, Character) :- char_type(Character, digit(_)).
is_kind(letter, Character) :- char_type(Character, alnum), \+ char_type(Character, digit(_)).

% "An 8", "an 11,000", "a 110". Four digits that start with 11 or 18 are read as a year.
numeral_article(['8'|_], an).
numeral_article(['1', Second|Rest], an) :-
    memberchk(Second, ['1', '8']),
    length(Rest, Length),
    ( Length mod 3 =:= 0 ; Length =:= 2 ).
numeral_article(_, a).

% One letter, letters without a vowel, or capitals that cannot be said as a word.
is_spelled_out([_]).
is_spelled_out(Letters) :-
    \+ (member(Letter, Letters), is_vowel(Letter)),
    \+ memberchk(y, Letters),
    \+ memberchk(Letters, [['M', r], ['M', r, s], ['M', s], ['S', t]]).
is_spelled_out([First, Second|Rest]) :-
    char_type(Second, upper(_)),
    \+ is_pronounceable([First, Second|Rest]).

% As NATO, SCUBA and UNESCO, but not FBI, HTML or USDA.
is_pronounceable([First, Second, Third, _|_]) :-
    (   is_vowel(First)
    ->  is_vowel(Third)
    ;   is_vowel(Second)
    ->  true
    ;   First == 'S',
        memberchk(Second, ['C', 'K', 'L', 'M', 'N', 'P', 'T', 'W']),
        is_vowel(Third)
    ).
is_pronounceable(Letters) :-
    atom_chars(Word, Letters),
    memberchk(Word, ['FAT', 'LAN', 'RAM', 'ROM', 'SIM']).

is_vowel(Letter) :-
    downcase_atom(Letter, Small),
    sub_atom(aeiouàáâäåæèéêëìíîïòóôöøùúûü, _, 1, _, Small).

% The longest beginning that is listed decides.
word_article(Word, Article) :-
    findall(Listed, (atom_concat(Start, _, Word), beginning(Start, Listed)), Articles),
    last(Articles, Article).
word_article(one, a).
word_article(Word, a) :-
    % A "u" before one consonant and a vowel sounds as "you".
    atom_chars(Word, [u, Consonant, Vowel|_]),
    \+ is_vowel(Consonant),
    is_vowel(Vowel).
word_article(Word, an) :- sub_atom(Word, 0, 1, _, First), is_vowel(First).

beginning(eu, a).
beginning(euler, an).
beginning(ewe, a).
beginning(heir, an).
beginning(honest, an).
beginning(honor, an).
beginning(honour, an).
beginning(hors, an).
beginning(hour, an).
beginning(mpeg, an).
beginning(once, a).
beginning(oneness, a).
beginning(oneself, a).
beginning(onetime, a).
beginning(ouija, a).
beginning(uber, an).
beginning(ukr, a).
beginning(un, an).
beginning(unanim, a).
beginning(unary, a).
beginning(unesco, a).
beginning(uni, a).
beginning(unid, an).
beginning(unidim, a).
beginning(unidir, a).
beginning(unim, an).
beginning(unimod, a).
beginning(unin, an).
beginning(unir, an).
beginning(uniss, an).
beginning(up, an).
beginning(xbox, an).
beginning(xmas, an).
beginning(ytt, an).
