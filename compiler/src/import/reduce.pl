% reduce(Term, Normal) applies each lam(X, Body) that app(Function, Argument) gives an argument.
% It binds no variable of Term and renames the bound ones, so a function can be used twice.
reduce(Term, Normal) :- reduce([], Term, Reduced), Normal = Reduced.

% Values is a list of pairs Variable-Value.
reduce(Values, Term, Normal) :-
    (   var(Term)
    ->  ( value_of(Term, Values, Value) -> reduce([], Value, Normal) ; Normal = Term )
    ;   ( bound_by(Term, Xs) -> foldl(rename, Xs, Values, Inner) ; Inner = Values ),
        Term =.. [Name|Parts],
        maplist(reduce(Inner), Parts, Normals),
        Reduced =.. [Name|Normals],
        ( contract(Reduced, Result) -> Normal = Result ; Normal = Reduced )
    ).

value_of(X, [Y-Own|Values], Value) :- ( X == Y -> Value = Own ; value_of(X, Values, Value) ).

rename(X, Values, Inner) :- ( value_of(X, Values, _) -> Inner = Values ; Inner = [X-_|Values] ).

bound_by(lam(X, _), [X]).
bound_by(all(X, _), [X]).
bound_by(exists(X, _), [X]).
bound_by(iota(X, _), [X]).

% A lambda takes its argument in, and a predicate gets one more.
contract(app(Function, Argument), Result) :-
    callable(Function),
    (   Function = lam(X, Body)
    ->  reduce([X-Argument], Body, Result)
    ;   Function =.. [Name|Arguments],
        Name \== app,
        append(Arguments, [Argument], All),
        Result =.. [Name|All]
    ).
