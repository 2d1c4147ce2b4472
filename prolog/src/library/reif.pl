% library(reif): conditions that give true or false as their last argument, and lose no solution.

if_(Condition, Then, Else) :-
    call(Condition, Truth), must_be(boolean, Truth), ( Truth == true -> call(Then) ; call(Else) ).

=(Left, Right, Truth) :-
    (   Left == Right -> Truth = true
    ;   Left \= Right -> Truth = false
    ;   Truth = true, Left = Right
    ;   Truth = false, dif(Left, Right)
    ).
dif(Left, Right, Truth) :- =(Left, Right, Equal), ( Equal == true -> Truth = false ; Truth = true ).
','(First, Second, Truth) :- if_(First, call(Second, Truth), Truth = false).
;(First, Second, Truth) :- if_(First, Truth = true, call(Second, Truth)).

memberd_t(_, [], false).
memberd_t(Item, [First|Rest], Truth) :- if_(Item = First, Truth = true, reif:memberd_t(Item, Rest, Truth)).

tfilter(Condition, Items, Kept) :- tpartition(Condition, Items, Kept, _).
tpartition(_, [], [], []).
tpartition(Condition, [Item|Items], True, False) :-
    if_(call(Condition, Item), True-False = [Item|Ts]-Fs, True-False = Ts-[Item|Fs]),
    tpartition(Condition, Items, Ts, Fs).
