% The second face of the commonest library predicates: clauses that can be unfolded and run in any
% direction. They may have more solutions than the machine's, and have a cut or a condition if so.
% They use one another under names that start with $$, which a grammar's own cannot replace.

member(X, Xs) :- '$$member'(X, Xs).
'$$member'(X, [X|_]).
'$$member'(X, [_|Xs]) :- '$$member'(X, Xs).

memberchk(X, Xs) :- '$$member'(X, Xs), !.

append(Xs, Ys, Zs) :- '$$append'(Xs, Ys, Zs).
'$$append'([], Ys, Ys).
'$$append'([X|Xs], Ys, [X|Zs]) :- '$$append'(Xs, Ys, Zs).

append([], []).
append([Xs], Xs).
append([Xs, Next|Lists], Zs) :- '$$append'(Xs, Ys, Zs), append([Next|Lists], Ys).

same_length(Xs, Ys) :- '$$same_length'(Xs, Ys).
'$$same_length'([], []).
'$$same_length'([_|Xs], [_|Ys]) :- '$$same_length'(Xs, Ys).

reverse(Xs, Ys) :- '$$same_length'(Xs, Ys), '$$reverse'(Xs, [], Ys).
'$$reverse'([], Ys, Ys).
'$$reverse'([X|Xs], Done, Ys) :- '$$reverse'(Xs, [X|Done], Ys).

nth0(N, Xs, X) :- '$$nth'(Xs, 0, N, X).
nth1(N, Xs, X) :- '$$nth'(Xs, 1, N, X).
'$$nth'([X|_], N, N, X).
'$$nth'([_|Xs], Here, N, X) :- succ(Here, Next), Next =< N, '$$nth'(Xs, Next, N, X).

last([X], X).
last([_|Xs], X) :- last(Xs, X).

nextto(X, Y, [X, Y|_]).
nextto(X, Y, [_|Xs]) :- nextto(X, Y, Xs).

select(X, Xs, Rest) :- '$$select'(X, Xs, Rest).
'$$select'(X, [X|Xs], Xs).
'$$select'(X, [Y|Xs], [Y|Ys]) :- '$$select'(X, Xs, Ys).

selectchk(X, Xs, Rest) :- '$$select'(X, Xs, Rest), !.

permutation(Xs, Ys) :- '$$same_length'(Xs, Ys), '$$permutation'(Xs, Ys).
'$$permutation'([], []).
'$$permutation'(Xs, [Y|Ys]) :- '$$select'(Y, Xs, Rest), '$$permutation'(Rest, Ys).

delete([], _, []).
delete([X|Xs], Y, Zs) :- ( X \= Y -> Zs = [X|Rest] ; Zs = Rest ), delete(Xs, Y, Rest).

subtract(Xs, Ys, Zs) :- '$$subtract'(Xs, Ys, Zs).
'$$subtract'([], _, []).
'$$subtract'([X|Xs], Ys, Zs) :-
    ( '$$member'(X, Ys) -> Zs = Rest ; Zs = [X|Rest] ), '$$subtract'(Xs, Ys, Rest).

intersection([], _, []).
intersection([X|Xs], Ys, Zs) :-
    ( '$$member'(X, Ys) -> Zs = [X|Rest] ; Zs = Rest ), intersection(Xs, Ys, Rest).

union(Xs, Ys, Zs) :- '$$subtract'(Xs, Ys, Own), '$$append'(Own, Ys, Zs).

subset([], _).
subset([X|Xs], Ys) :- '$$member'(X, Ys), !, subset(Xs, Ys).

flatten(Tree, Items) :- '$$flatten'(Tree, Items, []), !.
'$$flatten'([], Rest, Rest).
'$$flatten'([X|Xs], Items, Rest) :- '$$flatten'(X, Items, Middle), '$$flatten'(Xs, Middle, Rest).
'$$flatten'(X, [X|Rest], Rest) :- X \= [], X \= [_|_].

numlist(N, N, [N]).
numlist(Low, High, [Low|Rest]) :- Low < High, Next is Low + 1, numlist(Next, High, Rest).

sumlist(Xs, Sum) :- '$$sum'(Xs, 0, Sum).
sum_list(Xs, Sum) :- '$$sum'(Xs, 0, Sum).
'$$sum'([], Sum, Sum).
'$$sum'([X|Xs], Before, Sum) :- After is Before + X, '$$sum'(Xs, After, Sum).

pairs_keys_values([], [], []).
pairs_keys_values([K-V|Pairs], [K|Ks], [V|Vs]) :- pairs_keys_values(Pairs, Ks, Vs).

maplist(_, []).
maplist(P, [A|As]) :- call(P, A), maplist(P, As).
maplist(_, [], []).
maplist(P, [A|As], [B|Bs]) :- call(P, A, B), maplist(P, As, Bs).
maplist(_, [], [], []).
maplist(P, [A|As], [B|Bs], [C|Cs]) :- call(P, A, B, C), maplist(P, As, Bs, Cs).

foldl(_, [], Value, Value).
foldl(P, [X|Xs], Start, End) :- call(P, X, Start, Next), foldl(P, Xs, Next, End).

include(_, [], []).
include(P, [X|Xs], Ys) :- ( call(P, X) -> Ys = [X|Rest] ; Ys = Rest ), include(P, Xs, Rest).
exclude(_, [], []).
exclude(P, [X|Xs], Ys) :- ( call(P, X) -> Ys = Rest ; Ys = [X|Rest] ), exclude(P, Xs, Rest).

concat(Left, Right, Whole) :- atom_concat(Left, Right, Whole).
concat_atom(Parts, Atom) :- atomic_list_concat(Parts, Atom).
concat_atom(Parts, Separator, Atom) :- atomic_list_concat(Parts, Separator, Atom).
string_to_list(String, Codes) :- string_codes(String, Codes).
