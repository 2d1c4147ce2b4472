% concatenate(Parts, Whole) joins lists. A part that is no list is one item.
concatenate([], []).
concatenate([Part|Parts], Whole) :-
    concatenate(Parts, Rest),
    ( is_list(Part) -> append(Part, Rest, Whole) ; Whole = [Part|Rest] ).
