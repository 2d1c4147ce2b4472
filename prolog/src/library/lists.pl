% library(lists): joining, searching and reordering.

append([], List, List).
append([Item|Items], List, [Item|Rest]) :- append(Items, List, Rest).

append(Lists, List) :-
    '$skip_list'(_, Lists, Tail),
    (   var(Tail) -> '$bound'(Tail, append(Lists, List))
    ;   must_be(list, Lists), '$append_all'(Lists, List)
    ).
'$append_all'([], []).
'$append_all'([First|Lists], List) :- append(First, Rest, List), '$append_all'(Lists, Rest).

prefix(Part, Whole) :- append(Part, _, Whole).

member(Item, [First|Rest]) :- '$member'(Rest, First, Item).
'$member'(_, Item, Item).
'$member'([Next|Rest], _, Item) :- '$member'(Rest, Next, Item).

select(Item, [Item|Rest], Rest).
select(Item, [First|Items], [First|Rest]) :- select(Item, Items, Rest).
selectchk(Item, List, Rest) :- select(Item, List, Found), !, Rest = Found.
select(Old, [Old|Rest], New, [New|Rest]).
select(Old, [First|Olds], New, [First|News]) :- select(Old, Olds, New, News).
selectchk(Old, Olds, New, News) :- select(Old, Olds, New, News), !.

nextto(Left, Right, [Left, Right|_]).
nextto(Left, Right, [_|Rest]) :- nextto(Left, Right, Rest).

delete([], _, []).
delete([First|Items], Unwanted, Kept) :-
    ( First \= Unwanted -> Kept = [First|Rest] ; Kept = Rest ),
    delete(Items, Unwanted, Rest).

nth0(Index, List, Item) :- '$nth'(Index, 0, List, Item, _).
nth1(Index, List, Item) :- '$nth'(Index, 1, List, Item, _).
nth0(Index, List, Item, Rest) :-
    ( var(Index) -> true ; must_be(nonneg, Index) ), '$nth'(Index, 0, List, Item, Rest).
nth1(Index, List, Item, Rest) :-
    ( var(Index) -> true ; must_be(positive_integer, Index) ), '$nth'(Index, 1, List, Item, Rest).
'$nth'(Index, Base, List, Item, Rest) :- var(Index), !, '$each_place'(List, Base, Index, Item, Rest).
'$nth'(Index, Base, List, Item, Rest) :-
    ( integer(Index) -> true ; type_error(integer, Index) ),
    Skipped is Index - Base, Skipped >= 0, '$at_place'(Skipped, List, Item, Rest).
'$each_place'([Item|Rest], Index, Index, Item, Rest).
'$each_place'([First|Items], Here, Index, Item, [First|Rest]) :-
    Next is Here + 1, '$each_place'(Items, Next, Index, Item, Rest).
'$at_place'(0, List, Item, Rest) :- !, List = [Item|Rest].
'$at_place'(Skipped, [First|Items], Item, [First|Rest]) :-
    Fewer is Skipped - 1, '$at_place'(Fewer, Items, Item, Rest).

last([First|Rest], Last) :- '$last'(Rest, First, Last).
'$last'([], Last, Last).
'$last'([Next|Rest], _, Last) :- '$last'(Rest, Next, Last).

same_length([], []).
same_length([_|Left], [_|Right]) :- same_length(Left, Right).

proper_length(List, Length) :- is_list(List), length(List, Length).

% The last argument ends the search when only the reversed list is given.
reverse(List, Reversed) :- '$reverse'(List, [], Reversed, Reversed).
'$reverse'([], Reversed, Reversed, []).
'$reverse'([Item|Items], Done, Reversed, [_|Room]) :- '$reverse'(Items, [Item|Done], Reversed, Room).

permutation(List, Permuted) :-
    '$skip_list'(_, List, Tail), '$skip_list'(_, Permuted, OtherTail),
    (   nonvar(Tail), Tail \== [] -> must_be(list, List)
    ;   nonvar(OtherTail), OtherTail \== [] -> must_be(list, Permuted)
    ;   same_length(List, Permuted), '$permute'(List, Permuted)
    ).
'$permute'([], []).
'$permute'(List, [First|Permuted]) :- select(First, List, Rest), '$permute'(Rest, Permuted).

flatten(Nested, Flat) :- '$flatten'(Nested, Found, []), Flat = Found.
'$flatten'(Item, [Item|Rest], Rest) :- var(Item), !.
'$flatten'([], Rest, Rest) :- !.
'$flatten'([First|Others], Flat, Rest) :- !,
    '$flatten'(First, Flat, Middle), '$flatten'(Others, Middle, Rest).
'$flatten'(Item, [Item|Rest], Rest).

clumped([], []).
clumped([Item|Items], [Item-Count|Runs]) :- '$run'(Items, Item, 1, Count, Rest), clumped(Rest, Runs).
'$run'([Next|Items], Item, Seen, Count, Rest) :- Next == Item, !,
    More is Seen + 1, '$run'(Items, Item, More, Count, Rest).
'$run'(Rest, _, Count, Count, Rest).
