% library(clpfd) and library(clpz). The constraints themselves are in builtins/constraints.rs.

ins(Variables, Domain) :- must_be(list, Variables), '$ins'(Variables, Domain).
'$ins'([], _).
'$ins'([Variable|Variables], Domain) :- in(Variable, Domain), '$ins'(Variables, Domain).

all_different(Variables) :- '$all_different'(Variables).
all_distinct(Variables) :- '$all_different'(Variables).

sum(Variables, Relation, Value) :-
    must_be(list, Variables), foldl('$plus', Variables, 0, Sum), call(Relation, Sum, Value).
'$plus'(Variable, Sum, Sum + Variable).

indomain(Variable) :- label([Variable]).
label(Variables) :- labeling([], Variables).

labeling(Options, Variables) :-
    must_be(list, Options), must_be(list, Variables),
    (   select(Objective, Options, Others), '$cost'(Objective, Cost)
    ->  findall(Value-Variables, ( clpfd:labeling(Others, Variables), #=(Value, Cost) ), Pairs),
        keysort(Pairs, Sorted), member(_-Variables, Sorted)
    ;   '$label'(Variables, Options)
    ).
'$cost'(min(Expression), Expression).
'$cost'(max(Expression), -Expression).

'$label'([], _).
'$label'([Variable|Variables], Options) :-
    (   var(Variable)
    ->  '$related'([Variable], [], Goals), '$range'(Goals, Variable, Low, High), between(Low, High, Value),
        ( memberchk(down, Options) -> Variable is High + Low - Value ; Variable = Value )
    ;   must_be(integer, Variable)
    ),
    '$label'(Variables, Options).

% The goals that wait for some variables, for the other variables of those goals, and so on.
'$related'(Variables, Known, Goals) :-
    maplist('$suspended', Variables, Lists), append([Known|Lists], All), sort(All, Found),
    ( Found == Known -> Goals = Known ; term_variables(Found, More), '$related'(More, Found, Goals) ).
