% library(lists): lists as sets.

is_set(List) :- is_list(List), sort(List, Sorted), same_length(List, Sorted).

list_to_set(List, Set) :- '$skip_list'(_, List, Tail), var(Tail), !, '$bound'(Tail, list_to_set(List, Set)).
list_to_set(List, Set) :-
    must_be(list, List),
    '$numbered'(List, 0, Numbered), sort(1, @<, Numbered, Firsts), sort(2, @<, Firsts, InOrder),
    '$unnumbered'(InOrder, Set).
'$numbered'([], _, []).
'$numbered'([Item|Items], Number, [Item-Number|Pairs]) :-
    Next is Number + 1, '$numbered'(Items, Next, Pairs).
'$unnumbered'([], []).
'$unnumbered'([Item-_|Pairs], [Item|Items]) :- '$unnumbered'(Pairs, Items).

intersection([], _, []) :- !.
intersection([Item|Items], Others, Common) :-
    ( memberchk(Item, Others) -> Common = [Item|Rest] ; Common = Rest ),
    intersection(Items, Others, Rest).

union([], Others, Others) :- !.
union([Item|Items], Others, All) :-
    ( memberchk(Item, Others) -> All = Rest ; All = [Item|Rest] ),
    union(Items, Others, Rest).

subtract([], _, []) :- !.
subtract([Item|Items], Others, Kept) :-
    ( memberchk(Item, Others) -> Kept = Rest ; Kept = [Item|Rest] ),
    subtract(Items, Others, Rest).

subset([], _) :- !.
subset([Item|Items], Others) :- memberchk(Item, Others), subset(Items, Others).
