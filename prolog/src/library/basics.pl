% library(dcg/basics).
%
% The generators run these rules backwards, so each is a plain parser. What Prolog does when it prints
% with a category is in a first rule that starts with '$printing', which the generators pass over.

'$printing'(Words, Words) :- var(Words).

eos --> '$printing', !, '$remainder'([]).
eos --> \+ [_].

remainder(Rest) --> '$printing', !, '$remainder'(Rest).
remainder(Rest) --> string(Rest), eos.
'$remainder'(Rest, Rest, []).

string([]) --> [].
string([Code|Codes]) --> [Code], string(Codes).

string_without(End, Codes) --> { '$end_codes'(End, Ends) }, '$string_without'(Ends, Codes).
'$end_codes'(End, Codes) :- ( string(End) -> string_codes(End, Codes) ; Codes = End ).
'$string_without'(Ends, [Code|Codes]) -->
    [Code], { \+ memberchk(Code, Ends) }, !, '$string_without'(Ends, Codes).
'$string_without'(_, []) --> [].

blank --> '$printing', !, { fail }.
blank --> [Code], { code_type(Code, space) }.

blanks --> '$printing', !.
blanks --> blank, !, blanks.
blanks --> [].

white --> '$printing', !, { fail }.
white --> [Code], { code_type(Code, white) }.

whites --> '$printing', !.
whites --> white, !, whites.
whites --> [].

blanks_to_nl --> [0'\n], !.
blanks_to_nl --> blank, !, blanks_to_nl.
blanks_to_nl --> eos.

eol --> [0'\n], !.
eol --> [0'\r, 0'\n], !.
eol --> eos.

nonblank(Code) --> [Code], { code_type(Code, graph) }.

nonblanks([Code|Codes]) --> nonblank(Code), !, nonblanks(Codes).
nonblanks([]) --> [].

alpha_to_lower(Lower) --> '$printing', !, [Lower].
alpha_to_lower(Lower) --> [Lower], { code_type(Lower, alpha), \+ code_type(Lower, upper) }.
alpha_to_lower(Lower) --> [Code], { code_type(Code, upper), code_type(Code, to_upper(Lower)) }.

digit(Code) --> [Code], { code_type(Code, digit) }.

digits([Code|Codes]) --> digit(Code), !, digits(Codes).
digits([]) --> [].

integer(Integer) --> '$printing', { nonvar(Integer) }, !, '$formatted'('~d', Integer).
integer(Integer) --> '$signed_digits'(Codes), { number_codes(Integer, Codes) }.

'$signed_digits'([Digit|Digits]) --> digit(Digit), !, digits(Digits).
'$signed_digits'([0'-, Digit|Digits]) --> [0'-], digit(Digit), digits(Digits).
'$signed_digits'([0'+, Digit|Digits]) --> [0'+], digit(Digit), digits(Digits).

float(Float) --> '$printing', { nonvar(Float) }, !, { float(Float) }, number(Float).
float(Float) --> number(Float), { float(Float) }.

number(Number) --> '$printing', { nonvar(Number) }, !, { number_codes(Number, Codes) }, string(Codes).
number(Number) -->
    '$signed_digits'(Whole), '$fraction'(Fraction), '$exponent'(Exponent),
    { append(Fraction, Exponent, Rest), append(Whole, Rest, Codes), number_codes(Number, Codes) }.

'$fraction'([0'., Digit|Digits]) --> [0'.], digit(Digit), !, digits(Digits).
'$fraction'([]) --> [].

'$exponent'([0'e|Codes]) --> [0'e], !, '$signed_digits'(Codes).
'$exponent'([0'E|Codes]) --> [0'E], !, '$signed_digits'(Codes).
'$exponent'([]) --> [].

xdigit(Weight) --> [Code], { code_type(Code, xdigit(Weight)) }.

xdigits([Weight|Weights]) --> xdigit(Weight), !, xdigits(Weights).
xdigits([]) --> [].

xinteger(Integer) --> '$printing', { integer(Integer) }, !, '$formatted'('~16r', Integer).
xinteger(Integer) --> '$xnatural'(Integer).
xinteger(Integer) --> [0'-], '$xnatural'(Natural), { Integer is -Natural }.
xinteger(Integer) --> [0'+], '$xnatural'(Integer).

'$xnatural'(Natural) --> xdigit(Weight), xdigits(Weights), { '$hexadecimal'([Weight|Weights], Natural) }.

prolog_var_name(Name) -->
    [Code], { code_type(Code, prolog_var_start) }, '$identifier'(Codes), { atom_codes(Name, [Code|Codes]) }.

'$identifier'([Code|Codes]) -->
    [Code], { code_type(Code, prolog_identifier_continue) }, !, '$identifier'(Codes).
'$identifier'([]) --> [].

atom(Atom) --> '$printing', { nonvar(Atom) }, !, '$formatted'('~w', Atom).
atom(Atom) --> { atom_codes(Atom, Codes) }, string(Codes).

'$formatted'(Format, Term) --> { format(codes(Codes), Format, [Term]) }, string(Codes).
