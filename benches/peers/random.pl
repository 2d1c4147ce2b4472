% A random generator in Prolog to compare `dcgen sample` with, and the judge of all generators' texts:
%
%   swipl -O random.pl GRAMMAR START COUNT > texts
%   swipl -O random.pl GRAMMAR START < texts
%
% The first interprets a grammar of codes, and tries its clauses and the solutions of its goals in a
% random order. A run that gets too deep or too long begins again. The second prints the lines that
% do not parse.
:- initialization(main, main).
:- use_module(library(lists)).
:- use_module(library(random)).

main([File, Start, Wanted]) :-
    load_files(grammar:File, [silent(true)]),
    atom_number(Wanted, Count),
    set_random(seed(1)),
    set_stream(user_output, buffer(full)),
    forall(between(1, Count, _), ( text(Start, Text), format("~s~n", [Text]) )).
main([File, Start]) :-
    load_files(grammar:File, [silent(true)]),
    prompt(_, ''),
    forall(( line(Line), \+ phrase(grammar:Start, Line) ), format("~s~n", [Line])).

line(Line) :-
    repeat,
    read_line_to_codes(user_input, Read),
    (   Read == end_of_file
    ->  !, fail
    ;   Line = Read
    ).

text(Start, Text) :-
    Goal =.. [Start, Text, []],
    repeat,
    catch(call_with_inference_limit(run(Goal, 20), 100000, End), too_deep, fail),
    End \== inference_limit_exceeded,
    !.

run(_, 0) :- !, throw(too_deep).
run((First, Second), Depth) :- !, run(First, Depth), run(Second, Depth).
run((One ; Other), Depth) :- !, any_of([One, Other], Goal), run(Goal, Depth).
run(member(Item, List), _) :- !, any_of(List, Item).
run(between(Low, High, Number), _) :- var(Number), !, numlist(Low, High, All), any_of(All, Number).
run(Goal, Depth) :-
    predicate_property(grammar:Goal, implementation_module(grammar)),
    !,
    findall(Goal-Body, clause(grammar:Goal, Body), Clauses),
    any_of(Clauses, Goal-Body),
    Lower is Depth - 1,
    run(Body, Lower).
run(Goal, _) :- call(grammar:Goal).

any_of(Items, Item) :-
    random_select(First, Items, Others),
    (   Item = First
    ;   any_of(Others, Item)
    ).
