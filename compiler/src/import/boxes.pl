% What reduce/2 knows of boxes. The referents of one are bound in all that it is merged with, and
% in what it implies.
:- discontiguous bound_by/2, contract/2.

bound_by(drs(Xs, _), Xs).
bound_by(Left+Right, Xs) :- referents(Left+Right, Xs).
bound_by(implies(If, _), Xs) :- referents(If, Xs).

referents(Box, Xs) :-
    (   nonvar(Box),
        Box = drs(Own, _)
    ->  Xs = Own
    ;   nonvar(Box),
        Box = Left+Right
    ->  referents(Left, Ys),
        referents(Right, Zs),
        append(Ys, Zs, Xs)
    ;   Xs = []
    ).

contract(Left+Right, drs(Xs, Conditions)) :-
    nonvar(Left),
    nonvar(Right),
    Left = drs(Ys, First),
    Right = drs(Zs, Second),
    append(Ys, Zs, Xs),
    append(First, Second, Conditions).
