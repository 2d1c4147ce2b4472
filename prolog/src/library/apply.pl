% library(apply). The list comes first in each helper, where the index sees it.

maplist(Goal, As) :- '$maplist'(As, Goal).
'$maplist'([], _).
'$maplist'([A|As], Goal) :-
    call(Goal, A), '$maplist'(As, Goal).

maplist(Goal, As, Bs) :- '$maplist'(As, Bs, Goal).
'$maplist'([], [], _).
'$maplist'([A|As], [B|Bs], Goal) :-
    call(Goal, A, B), '$maplist'(As, Bs, Goal).

maplist(Goal, As, Bs, Cs) :- '$maplist'(As, Bs, Cs, Goal).
'$maplist'([], [], [], _).
'$maplist'([A|As], [B|Bs], [C|Cs], Goal) :-
    call(Goal, A, B, C), '$maplist'(As, Bs, Cs, Goal).

maplist(Goal, As, Bs, Cs, Ds) :- '$maplist'(As, Bs, Cs, Ds, Goal).
'$maplist'([], [], [], [], _).
'$maplist'([A|As], [B|Bs], [C|Cs], [D|Ds], Goal) :-
    call(Goal, A, B, C, D), '$maplist'(As, Bs, Cs, Ds, Goal).

foldl(Goal, As, Start, End) :- '$foldl'(As, Goal, Start, End).
'$foldl'([], _, End, End).
'$foldl'([A|As], Goal, Start, End) :-
    call(Goal, A, Start, Next), '$foldl'(As, Goal, Next, End).

foldl(Goal, As, Bs, Start, End) :- '$foldl'(As, Bs, Goal, Start, End).
'$foldl'([], [], _, End, End).
'$foldl'([A|As], [B|Bs], Goal, Start, End) :-
    call(Goal, A, B, Start, Next), '$foldl'(As, Bs, Goal, Next, End).

foldl(Goal, As, Bs, Cs, Start, End) :- '$foldl'(As, Bs, Cs, Goal, Start, End).
'$foldl'([], [], [], _, End, End).
'$foldl'([A|As], [B|Bs], [C|Cs], Goal, Start, End) :-
    call(Goal, A, B, C, Start, Next), '$foldl'(As, Bs, Cs, Goal, Next, End).

foldl(Goal, As, Bs, Cs, Ds, Start, End) :- '$foldl'(As, Bs, Cs, Ds, Goal, Start, End).
'$foldl'([], [], [], [], _, End, End).
'$foldl'([A|As], [B|Bs], [C|Cs], [D|Ds], Goal, Start, End) :-
    call(Goal, A, B, C, D, Start, Next), '$foldl'(As, Bs, Cs, Ds, Goal, Next, End).

scanl(Goal, As, Bs, Start, [Start|States]) :- '$scanl'(As, Bs, Goal, Start, States).
'$scanl'([], [], _, _, []).
'$scanl'([A|As], [B|Bs], Goal, State, [Next|States]) :-
    call(Goal, A, B, State, Next), '$scanl'(As, Bs, Goal, Next, States).

scanl(Goal, Items, Start, [Start|States]) :- '$scanl'(Items, Goal, Start, States).
'$scanl'([], _, _, []).
'$scanl'([Item|Items], Goal, State, [Next|States]) :-
    call(Goal, Item, State, Next), '$scanl'(Items, Goal, Next, States).

include(Test, Items, Included) :- '$partition'(Items, Test, Included, _).
exclude(Test, Items, Excluded) :- '$partition'(Items, Test, _, Excluded).
partition(Test, Items, Included, Excluded) :- '$partition'(Items, Test, Included, Excluded).
'$partition'([], _, [], []).
'$partition'([Item|Items], Test, Included, Excluded) :-
    (   call(Test, Item)
    ->  Included = [Item|In], Excluded = Out
    ;   Included = In, Excluded = [Item|Out]
    ),
    '$partition'(Items, Test, In, Out).

partition(Compare, Items, Less, Equal, Greater) :- '$partition'(Items, Compare, Less, Equal, Greater).
'$partition'([], _, [], [], []).
'$partition'([Item|Items], Compare, Less, Equal, Greater) :-
    call(Compare, Item, Order),
    (   Order == (<) -> Less = [Item|Ls], Equal = Es, Greater = Gs
    ;   Order == (=) -> Less = Ls, Equal = [Item|Es], Greater = Gs
    ;   Order == (>) -> Less = Ls, Equal = Es, Greater = [Item|Gs]
    ;   must_be(oneof([<, =, >]), Order)
    ),
    '$partition'(Items, Compare, Ls, Es, Gs).

convlist(Goal, Items, Results) :- '$convlist'(Items, Goal, Results).
'$convlist'([], _, []).
'$convlist'([Item|Items], Goal, Results) :-
    ( call(Goal, Item, Result) -> Results = [Result|Rest] ; Results = Rest ),
    '$convlist'(Items, Goal, Rest).
