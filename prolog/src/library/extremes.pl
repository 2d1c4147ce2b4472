% library(lists): sums, ranges, and the least and the greatest.

sum_list(Numbers, Sum) :- '$sum_list'(Numbers, 0, Sum).
sumlist(Numbers, Sum) :- sum_list(Numbers, Sum).
'$sum_list'([], Sum, Sum).
'$sum_list'([Number|Numbers], Before, Sum) :- After is Before + Number, '$sum_list'(Numbers, After, Sum).

max_list([First|Numbers], Max) :- foldl('$max', Numbers, First, Max).
min_list([First|Numbers], Min) :- foldl('$min', Numbers, First, Min).
'$max'(Number, Before, Max) :- Max is max(Before, Number).
'$min'(Number, Before, Min) :- Min is min(Before, Number).

max_member(Max, List) :- max_member(@=<, Max, List).
min_member(Min, List) :- min_member(@=<, Min, List).
max_member(Order, Max, [First|Items]) :- foldl('$later'(Order), Items, First, Max).
min_member(Order, Min, [First|Items]) :- foldl('$earlier'(Order), Items, First, Min).
'$later'(Order, Item, Best, Later) :- ( call(Order, Item, Best) -> Later = Best ; Later = Item ).
'$earlier'(Order, Item, Best, Earlier) :- ( call(Order, Best, Item) -> Earlier = Best ; Earlier = Item ).

numlist(Low, High, Numbers) :- nonground(Low-High, Part), !, '$bound'(Part, numlist(Low, High, Numbers)).
numlist(Low, High, Numbers) :-
    must_be(integer, Low), must_be(integer, High), Low =< High, '$numlist'(Low, High, Numbers).
'$numlist'(High, High, Numbers) :- !, Numbers = [High].
'$numlist'(Low, High, [Low|Numbers]) :- Next is Low + 1, '$numlist'(Next, High, Numbers).
