% library(pairs) and library(sort).

pairs_keys_values([], [], []).
pairs_keys_values([Key-Value|Pairs], [Key|Keys], [Value|Values]) :-
    pairs_keys_values(Pairs, Keys, Values).
pairs_keys(Pairs, Keys) :- pairs_keys_values(Pairs, Keys, _).
pairs_values(Pairs, Values) :- pairs_keys_values(Pairs, _, Values).

group_pairs_by_key([], []).
group_pairs_by_key([Key-Value|Pairs], [Key-[Value|Values]|Groups]) :-
    '$same_key'(Pairs, Key, Values, Rest), group_pairs_by_key(Rest, Groups).
'$same_key'([Next-Value|Pairs], Key, [Value|Values], Rest) :- Next == Key, !,
    '$same_key'(Pairs, Key, Values, Rest).
'$same_key'(Rest, _, [], Rest).

transpose_pairs(Pairs, Transposed) :-
    pairs_keys_values(Pairs, Keys, Values), pairs_keys_values(Flipped, Values, Keys),
    keysort(Flipped, Transposed).

map_list_to_pairs(Goal, Values, Pairs) :-
    maplist(Goal, Values, Keys), pairs_keys_values(Pairs, Keys, Values).

predsort(Compare, List, Sorted) :-
    length(List, Length), '$predsort'(Length, Compare, List, _, Found), !, Sorted = Found.
'$predsort'(0, _, Rest, Rest, []) :- !.
'$predsort'(1, _, [Item|Rest], Rest, [Item]) :- !.
'$predsort'(Length, Compare, List, Rest, Sorted) :-
    Half is Length // 2, Other is Length - Half,
    '$predsort'(Half, Compare, List, Middle, Left), '$predsort'(Other, Compare, Middle, Rest, Right),
    '$merge_by'(Left, Right, Compare, Sorted).
'$merge_by'([], Right, _, Right) :- !.
'$merge_by'(Left, [], _, Left) :- !.
'$merge_by'([A|As], [B|Bs], Compare, [Least|Merged]) :-
    call(Compare, Order, A, B),
    (   Order = (<) -> Least = A, Left = As, Right = [B|Bs]
    ;   Order = (=) -> Least = A, Left = As, Right = Bs
    ;   Order = (>) -> Least = B, Left = [A|As], Right = Bs
    ),
    !, '$merge_by'(Left, Right, Compare, Merged).
