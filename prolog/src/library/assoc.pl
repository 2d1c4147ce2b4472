% library(assoc): AVL trees. A node is t(Key, Value, Balance, Left, Right), whose balance is < if its
% left side is deeper, > if its right side is, and - if neither is. The empty tree is t.

empty_assoc(t).

is_assoc(Assoc) :- '$depth'(Assoc, _), assoc_to_keys(Assoc, Keys), is_ordset(Keys).
'$depth'(Assoc, _) :- var(Assoc), !, fail.
'$depth'(t, 0).
'$depth'(t(_, _, Balance, Left, Right), Depth) :-
    '$depth'(Left, L), '$depth'(Right, R), abs(L - R) =< 1, '$balance'(L, R, Balance, Depth).
'$balance'(Left, Right, Balance, Depth) :-
    ( Left > Right -> Balance = (<) ; Left < Right -> Balance = (>) ; Balance = (-) ),
    Depth is max(Left, Right) + 1.

'$must_be_assoc'(Assoc) :-
    ( Assoc = t(_, _, _, _, _) -> true ; Assoc == t -> true ; type_error(btree, Assoc) ).

get_assoc(Key, Assoc, Value) :- var(Assoc), !, '$bound'(Assoc, get_assoc(Key, Assoc, Value)).
get_assoc(Key, Assoc, Value) :- '$must_be_assoc'(Assoc), '$get'(Assoc, Key, Value).
'$get'(t(K, V, _, Left, Right), Key, Value) :-
    ( Key == K -> Value = V ; Key @< K -> '$get'(Left, Key, Value) ; '$get'(Right, Key, Value) ).

get_assoc(Key, Old, Value, New, NewValue) :- get_assoc(Key, Old, Value), put_assoc(Key, Old, NewValue, New).

gen_assoc(Key, Assoc, Value) :- assoc_to_list(Assoc, Pairs), member(Key-Value, Pairs).

assoc_to_list(Assoc, Pairs) :- var(Assoc), !, '$bound'(Assoc, assoc_to_list(Assoc, Pairs)).
assoc_to_list(Assoc, Pairs) :- '$must_be_assoc'(Assoc), '$in_order'(Assoc, Pairs, []).
assoc_to_keys(Assoc, Keys) :- assoc_to_list(Assoc, Pairs), pairs_keys(Pairs, Keys).
assoc_to_values(Assoc, Values) :- assoc_to_list(Assoc, Pairs), pairs_values(Pairs, Values).
'$in_order'(t, Rest, Rest).
'$in_order'(t(K, V, _, Left, Right), Pairs, Rest) :-
    '$in_order'(Left, Pairs, [K-V|Middle]), '$in_order'(Right, Middle, Rest).

list_to_assoc(Pairs, Assoc) :-
    must_be(list, Pairs), keysort(Pairs, Sorted),
    ( '$ascending'(Sorted, Tree) -> Assoc = Tree ; domain_error(unique_key_pairs, Pairs) ).
ord_list_to_assoc(Pairs, Assoc) :-
    ( '$ascending'(Pairs, Tree) -> Assoc = Tree ; domain_error(key_ordered_pairs, Pairs) ).
'$ascending'(Pairs, Tree) :-
    pairs_keys(Pairs, Keys), is_ordset(Keys), length(Pairs, Size), '$tree'(Size, Pairs, [], Tree, _).
'$tree'(0, Rest, Rest, t, 0) :- !.
'$tree'(Size, Pairs, Rest, t(K, V, Balance, Left, Right), Depth) :-
    Before is Size // 2, After is Size - Before - 1,
    '$tree'(Before, Pairs, [K-V|Middle], Left, L), '$tree'(After, Middle, Rest, Right, R),
    '$balance'(L, R, Balance, Depth).

map_assoc(Goal, Assoc) :- assoc_to_values(Assoc, Values), maplist(Goal, Values).
map_assoc(_, t, t).
map_assoc(Goal, t(K, V, Balance, Left, Right), t(K, W, Balance, NewLeft, NewRight)) :-
    map_assoc(Goal, Left, NewLeft), call(Goal, V, W), map_assoc(Goal, Right, NewRight).

min_assoc(t(K, V, _, Left, _), Key, Value) :-
    ( Left == t -> Key = K, Value = V ; min_assoc(Left, Key, Value) ).
max_assoc(t(K, V, _, _, Right), Key, Value) :-
    ( Right == t -> Key = K, Value = V ; max_assoc(Right, Key, Value) ).

put_assoc(Key, Old, Value, New) :- var(Old), !, '$bound'(Old, put_assoc(Key, Old, Value, New)).
put_assoc(Key, Old, Value, New) :- '$must_be_assoc'(Old), '$put'(Old, Key, Value, Tree, _), New = Tree.
'$put'(t, Key, Value, t(Key, Value, -, t, t), grown).
'$put'(t(K, V, B, Left, Right), Key, Value, Tree, Change) :-
    (   Key == K
    ->  Tree = t(K, Value, B, Left, Right), Change = same
    ;   Key @< K
    ->  '$put'(Left, Key, Value, New, Below), '$settle'(Below, <, t(K, V, B, New, Right), Tree, Change)
    ;   '$put'(Right, Key, Value, New, Below), '$settle'(Below, >, t(K, V, B, Left, New), Tree, Change)
    ).

del_min_assoc(Old, Key, Value, New) :- min_assoc(Old, Key, Value), del_assoc(Key, Old, _, New).
del_max_assoc(Old, Key, Value, New) :- max_assoc(Old, Key, Value), del_assoc(Key, Old, _, New).
del_assoc(Key, Old, Value, New) :- '$delete'(Old, Key, Value, Tree, _), New = Tree.
'$delete'(t(K, V, B, Left, Right), Key, Value, Tree, Change) :-
    (   Key @< K
    ->  '$delete'(Left, Key, Value, New, Below), '$settle'(Below, >, t(K, V, B, New, Right), Tree, Change)
    ;   Key @> K
    ->  '$delete'(Right, Key, Value, New, Below), '$settle'(Below, <, t(K, V, B, Left, New), Tree, Change)
    ;   min_assoc(Right, Next, W)
    ->  Value = V, '$delete'(Right, Next, _, New, Below),
        '$settle'(Below, <, t(Next, W, B, Left, New), Tree, Change)
    ;   Value = V, Tree = Left, Change = shrunk
    ).

% Mends a node after a change below it has tilted it to a side, and tells what became of its depth.
'$settle'(same, _, Tree, Tree, same).
'$settle'(grown, Side, Node, Tree, Change) :-
    '$tilt'(Side, Node, Tree), ( arg(3, Tree, -) -> Change = same ; Change = grown ).
'$settle'(shrunk, Side, Node, Tree, Change) :-
    '$tilt'(Side, Node, Tree), ( arg(3, Tree, -) -> Change = shrunk ; Change = same ).

'$tilt'(Side, t(K, V, -, L, R), t(K, V, Side, L, R)) :- !.
'$tilt'(Side, t(K, V, Other, L, R), t(K, V, -, L, R)) :- Other \== Side, !.
'$tilt'(<, t(K, V, _, t(J, W, <, A, B), C), t(J, W, -, A, t(K, V, -, B, C))) :- !.
'$tilt'(<, t(K, V, _, t(J, W, -, A, B), C), t(J, W, >, A, t(K, V, <, B, C))) :- !.
'$tilt'(>, t(J, W, _, A, t(K, V, >, B, C)), t(K, V, -, t(J, W, -, A, B), C)) :- !.
'$tilt'(>, t(J, W, _, A, t(K, V, -, B, C)), t(K, V, <, t(J, W, >, A, B), C)) :- !.
'$tilt'(<, t(K, V, _, t(J, W, >, A, Middle), D), Tree) :- '$lift'(Middle, J-W-A, K-V-D, Tree).
'$tilt'(>, t(J, W, _, A, t(K, V, <, Middle, D)), Tree) :- '$lift'(Middle, J-W-A, K-V-D, Tree).
'$lift'(t(M, X, Balance, B, C), J-W-A, K-V-D, t(M, X, -, t(J, W, Left, A, B), t(K, V, Right, C, D))) :-
    ( Balance == (>) -> Left = (<) ; Left = (-) ),
    ( Balance == (<) -> Right = (>) ; Right = (-) ).
