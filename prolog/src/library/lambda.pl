% Lambda expressions: library(yall), and the \X^Goal of library(lambda). A call copies the lambda, but
% for the variables before / or +\.

>>(Parameters, Body) :- '$lambda'(Parameters, Body, []).
>>(Parameters, Body, A) :- '$lambda'(Parameters, Body, [A]).
>>(Parameters, Body, A, B) :- '$lambda'(Parameters, Body, [A, B]).
>>(Parameters, Body, A, B, C) :- '$lambda'(Parameters, Body, [A, B, C]).
>>(Parameters, Body, A, B, C, D) :- '$lambda'(Parameters, Body, [A, B, C, D]).
>>(Parameters, Body, A, B, C, D, E) :- '$lambda'(Parameters, Body, [A, B, C, D, E]).
>>(Parameters, Body, A, B, C, D, E, F) :- '$lambda'(Parameters, Body, [A, B, C, D, E, F]).
>>(Parameters, Body, A, B, C, D, E, F, G) :- '$lambda'(Parameters, Body, [A, B, C, D, E, F, G]).

/(Free, Body) :- '$lambda'(Free/[], Body, []).
/(Free, Body, A) :- '$lambda'(Free/[], Body, [A]).
/(Free, Body, A, B) :- '$lambda'(Free/[], Body, [A, B]).
/(Free, Body, A, B, C) :- '$lambda'(Free/[], Body, [A, B, C]).
/(Free, Body, A, B, C, D) :- '$lambda'(Free/[], Body, [A, B, C, D]).
/(Free, Body, A, B, C, D, E) :- '$lambda'(Free/[], Body, [A, B, C, D, E]).
/(Free, Body, A, B, C, D, E, F) :- '$lambda'(Free/[], Body, [A, B, C, D, E, F]).
/(Free, Body, A, B, C, D, E, F, G) :- '$lambda'(Free/[], Body, [A, B, C, D, E, F, G]).

'$lambda'(Head, Body, Args) :- var(Head), !, '$bound'(Head, '$lambda'(Head, Body, Args)).
'$lambda'(Head, Body, Args) :-
    (   Head = Free/Parameters
    ->  (   var(Free) -> instantiation_error(Free)
        ;   memberchk(Free, [{}, {_}]) -> true
        ;   type_error(lambda_free, Free)
        )
    ;   Parameters = Head
    ),
    must_be(list, Parameters),
    copy_term(Free/Parameters/Body, Free/Own/Goal),
    (   same_length(Own, Given), append(Given, Extra, Args)
    ->  Own = Given, ( Extra == [] -> call(Goal) ; apply(Goal, Extra) )
    ;   domain_error(lambda_parameters, Head>>(user:Body))
    ).

\(Body, A) :- copy_term(Body, Goal), call(Goal, A).
\(Body, A, B) :- copy_term(Body, Goal), call(Goal, A, B).
\(Body, A, B, C) :- copy_term(Body, Goal), call(Goal, A, B, C).
\(Body, A, B, C, D) :- copy_term(Body, Goal), call(Goal, A, B, C, D).
\(Body, A, B, C, D, E) :- copy_term(Body, Goal), call(Goal, A, B, C, D, E).

+\(Free, Body, A) :- copy_term(Free-Body, Free-Goal), call(Goal, A).
+\(Free, Body, A, B) :- copy_term(Free-Body, Free-Goal), call(Goal, A, B).
+\(Free, Body, A, B, C) :- copy_term(Free-Body, Free-Goal), call(Goal, A, B, C).
+\(Free, Body, A, B, C, D) :- copy_term(Free-Body, Free-Goal), call(Goal, A, B, C, D).
+\(Free, Body, A, B, C, D, E) :- copy_term(Free-Body, Free-Goal), call(Goal, A, B, C, D, E).

^(A, Goal, A) :- call(Goal).
^(A, Goal, A, B) :- call(Goal, B).
^(A, Goal, A, B, C) :- call(Goal, B, C).
^(A, Goal, A, B, C, D) :- call(Goal, B, C, D).
^(A, Goal, A, B, C, D, E) :- call(Goal, B, C, D, E).
