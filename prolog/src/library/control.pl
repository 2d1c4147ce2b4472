% Control that is simplest to say in Prolog. The $ primitives are in machine/control.rs.

% A control construct that was built at run time. Barrier is where its cuts cut to.
'$call'(Goal, _) :- var(Goal), !, call(Goal).
'$call'((A, B), Barrier) :- !, '$call'(A, Barrier), '$call'(B, Barrier).
'$call'(!, Barrier) :- !, '$cut'(Barrier).
'$call'((A ; B), Barrier) :- !, '$branches'(A, B, Barrier).
'$call'('|'(A, B), Barrier) :- !, '$branches'(A, B, Barrier).
'$call'((If -> Then), Barrier) :- !, ( call(If) -> '$call'(Then, Barrier) ).
'$call'((If *-> Then), Barrier) :- !, call(If), '$call'(Then, Barrier).
'$call'(Goal, _) :- call(Goal).

'$branches'(A, _, _) :- var(A), !, call(A).
'$branches'((If -> Then), Else, Barrier) :- !,
    ( call(If) -> '$call'(Then, Barrier) ; '$call'(Else, Barrier) ).
'$branches'((If *-> Then), Else, Barrier) :- !,
    ( call(If) *-> '$call'(Then, Barrier) ; '$call'(Else, Barrier) ).
'$branches'(A, _, Barrier) :- '$call'(A, Barrier).
'$branches'(_, B, Barrier) :- '$call'(B, Barrier).

true.
otherwise.
fail :- fail.
false :- fail.
X = X.
repeat.
repeat :- repeat.

\+(Goal) :- \+ call(Goal).
'$else'(Goal) :- \+ call(Goal).
not(Goal) :- \+ call(Goal).
once(Goal) :- ( call(Goal) -> true ).
ignore(Goal) :- ( call(Goal) -> true ; true ).
forall(Each, Test) :- \+ ( call(Each), \+ call(Test) ).

phrase(Body, Words) :- phrase(Body, Words, []).

catch(Goal, Catcher, Recovery) :- '$catch'(Catcher, Recovery, Own), call(Goal), '$caught'(Own).

findall(Template, Goal, List) :- findall(Template, Goal, List, []).
findall(Template, Goal, List, Tail) :-
    '$bag'(Bag),
    (   call(Goal), '$add'(Bag, Template), fail
    ->  true
    ;   '$items'(Bag, Items, Tail), List = Items
    ).

freeze(Variable, Goal) :-
    ( var(Variable) -> '$suspend'(Variable, freeze(Variable, Goal)) ; call(Goal) ).

% A test that waits until its arguments are bound, or else until the end.
'$delayed'(Test) :- ( ground(Test) -> call(Test) ; '$postpone'('$delayed'(Test), Test) ).

% The head of a rule with =>.
'$matches'(Head, Goal) :- subsumes_term(Head, Goal), Head = Goal.

assert(Clause) :- assertz(Clause).
clause(Head, Body) :- var(Head), !, '$bound'(Head, clause(Head, Body)).
clause(Head, Body) :- '$readable'(Head, access, private_procedure), '$clauses'(Head, Clauses),
    '$each'(Clauses, _ - (Head :- Body)).
retract(Clause) :-
    ( nonvar(Clause), Clause = (Head :- Body) -> true ; Head = Clause, Body = true ),
    (   var(Head)
    ->  '$bound'(Head, retract(Clause))
    ;   '$readable'(Head, modify, static_procedure), '$clauses'(Head, Clauses),
        '$each'(Clauses, Number - (Head :- Body)), '$erase'(Head, Number)
    ).
'$readable'(Head, Action, Kind) :-
    ( '$built_in'(Head) -> functor(Head, Name, Arity), permission_error(Action, Kind, Name/Arity) ; true ).
retractall(Head) :- var(Head), !, '$bound'(Head, retractall(Head)).
retractall(Head) :- '$dynamic'(Head), ( retract((Head :- _)), fail ; true ).

'$each'([Item|Items], Wanted) :- '$each'(Items, Item, Wanted).
'$each'(_, Item, Item).
'$each'([Item|Items], _, Wanted) :- '$each'(Items, Item, Wanted).

% Linear tabling: the clauses run again until no table gets a new answer.
'$tabled'(Goal) :-
    '$table'(Goal, Table, General, IsNew),
    ( IsNew == true -> '$rounds'(Table, General) ; true ),
    '$answers'(Table, 0, Goal).
'$rounds'(Table, Goal) :-
    (   '$event_count'(First), '$untabled'(Goal), '$answer'(Table, Goal, First), fail
    ;   '$needs_round'(Table) -> '$rounds'(Table, Goal)
    ;   true
    ).
'$answers'(Table, Number, Goal) :-
    '$nth_answer'(Table, Number, Answer, Next, Events),
    ( Goal = Answer, '$replay'(Events) ; '$answers'(Table, Next, Goal) ).
'$replay'([]).
'$replay'(['$open'(Clause, Call)|Events]) :- '$open'(Clause, Call), '$replay'(Events).
'$replay'(['$close'(Rest)|Events]) :- '$close'(Rest), '$replay'(Events).
