% library(ordsets): sets as lists in the standard order.

is_ordset(Set) :- is_list(Set), sort(Set, Sorted), Sorted == Set.
list_to_ord_set(List, Set) :- sort(List, Set).
ord_empty([]).
ord_seteq(Left, Right) :- Left == Right.

ord_memberchk(Item, [First|Rest]) :- ( Item == First -> true ; Item @> First, ord_memberchk(Item, Rest) ).
ord_add_element(Set, Item, Larger) :- ord_union(Set, [Item], Larger).
ord_del_element(Set, Item, Smaller) :- ord_subtract(Set, [Item], Smaller).
ord_selectchk(Item, Set, Rest) :-
    (   is_list(Set)
    ->  ord_memberchk(Item, Set), ord_del_element(Set, Item, Rest)
    ;   \+ ord_memberchk(Item, Rest), ord_add_element(Rest, Item, Set)
    ).

ord_union(Sets, Union) :- append(Sets, All), sort(All, Union).
ord_union(Left, Right, Union) :- '$ord_merge'(Left, Right, keep(yes, yes, yes), Union).
ord_union(Left, Right, Union, New) :- ord_union(Left, Right, Union), ord_subtract(Right, Left, New).
ord_subtract(Left, Right, Rest) :- '$ord_merge'(Left, Right, keep(yes, no, no), Rest).
ord_symdiff(Left, Right, Either) :- '$ord_merge'(Left, Right, keep(yes, no, yes), Either).
ord_intersection([], []).
ord_intersection([Set|Sets], Common) :- foldl(ordsets:ord_intersection, Sets, Set, Common).
ord_intersection(Left, Right, Common) :- '$ord_merge'(Left, Right, keep(no, yes, no), Common).
ord_intersection(Left, Right, Common, Rest) :-
    ord_intersection(Left, Right, Common), ord_subtract(Right, Left, Rest).
ord_intersect(Left, Right, Common) :- ord_intersection(Left, Right, Common).
ord_intersect(Left, Right) :- ord_intersection(Left, Right, [_|_]).
ord_disjoint(Left, Right) :- ord_intersection(Left, Right, []).
ord_subset(Part, Whole) :- ord_subtract(Part, Whole, []).

% Keep says which items stay: those of the left set alone, those of both, those of the right alone.
'$ord_merge'([], Right, keep(_, _, Stays), Merged) :- ( Stays == yes -> Merged = Right ; Merged = [] ).
'$ord_merge'([A|As], Right, Keep, Merged) :- '$ord_merge'(Right, A, As, Keep, Merged).
'$ord_merge'([], A, As, keep(Stays, _, _), Merged) :- ( Stays == yes -> Merged = [A|As] ; Merged = [] ).
'$ord_merge'([B|Bs], A, As, Keep, Merged) :-
    (   A == B -> Keep = keep(_, Stays, _), Item = A, Left = As, Right = Bs
    ;   A @< B -> Keep = keep(Stays, _, _), Item = A, Left = As, Right = [B|Bs]
    ;   Keep = keep(_, _, Stays), Item = B, Left = [A|As], Right = Bs
    ),
    ( Stays == yes -> Merged = [Item|Rest] ; Merged = Rest ),
    '$ord_merge'(Left, Right, Keep, Rest).
