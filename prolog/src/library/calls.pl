% More ways to call a goal: library(solution_sequences), when/2, cleanups and assertions.

apply(Goal, Args) :- Call =.. [call, Goal|Args], call(Call).

limit(Count, Goal) :- Count == infinite, !, call(Goal).
limit(Count, Goal) :- Count > 0, call_nth(Goal, Nth), ( Nth =:= Count -> ! ; true ).
offset(Count, Goal) :- must_be(nonneg, Count), call_nth(Goal, Nth), Nth > Count.

call_nth(Goal, Nth) :- nonvar(Nth), !, must_be(nonneg, Nth),
    ( Nth > 0 -> true ; domain_error(not_less_than_one, Nth) ), call_nth(Goal, Seen), Seen == Nth, !.
call_nth(Goal, Nth) :-
    '$cell'(0, Cell), call(Goal), '$global'(Cell, Before), Seen is Before + 1, nb_setval(Cell, Seen),
    Nth = Seen.

distinct(Goal) :- distinct(Goal, Goal).
distinct(Witness, Goal) :-
    '$cell'([], Cell), call(Goal), '$global'(Cell, Seen),
    \+ ( member(Old, Seen), Old =@= Witness ), nb_setval(Cell, [Witness|Seen]).

% A global variable that no running goal has. Backtracking frees its name.
'$cell'(Value, Cell) :-
    ( '$global'('$cells', Last) -> Cell is Last + 1 ; Cell = 1 ),
    b_setval('$cells', Cell), nb_setval(Cell, Value).

when(Condition, Goal) :- '$condition'(Condition), '$when'(Condition, Goal).
'$condition'(Condition) :-
    (   var(Condition) -> instantiation_error(Condition)
    ;   memberchk(Condition, [nonvar(_), ground(_), ?=(_, _)]) -> true
    ;   memberchk(Condition, [(A, B), (A ; B)]) -> '$condition'(A), '$condition'(B)
    ;   domain_error(when_condition, Condition)
    ).
'$when'(Condition, Goal) :-
    ( call(Condition) -> call(Goal) ; '$suspend'(Condition, '$when'(Condition, Goal)) ).

% The cleanup runs at the first solution, even if the goal may have more.
call_cleanup(Goal, Cleanup) :-
    (   catch(call_nth(Goal, Nth), Ball, ( ignore(Cleanup), '$rethrow'(Ball) ))
    *-> ( Nth == 1 -> ignore(Cleanup) ; true )
    ;   ignore(Cleanup), fail
    ).
setup_call_cleanup(Setup, Goal, Cleanup) :- once(Setup), call_cleanup(Goal, Cleanup).
'$rethrow'(Ball) :- ( Ball = error(Formal, Context), var(Context) -> '$raise'(Formal) ; throw(Ball) ).

catch_with_backtrace(Goal, Catcher, Recovery) :- catch(Goal, Catcher, Recovery).

assertion(Goal) :- ( \+ call(Goal) -> '$raise'(assertion_error(fail, user:Goal)) ; true ).
