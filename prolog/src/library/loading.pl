% What directives, conditions and expansions can call while a program is being loaded.
% The $ primitives are in machine/dynamic/loading.rs.

% The context is described in consult/context.rs.
'$directive'(Context, Goals, []) :- b_setval('$context', Context), '$call_each'(Goals).
'$call_each'([]).
'$call_each'([Goal|Goals]) :- call(Goal), '$call_each'(Goals).

prolog_load_context(Key, Value) :-
    '$global'('$context', context(Module, File, _, _)),
    (   Key == module -> Value = Module
    ;   Key == dialect -> Value = swi
    ;   ( Key == file ; Key == source ) -> Value = File
    ;   '$unsupported'('a key of `prolog_load_context/2` that only SWI-Prolog has')
    ).

predicate_property(Qualified, Property) :-
    strip_module(Qualified, _, Head), functor(Head, Name, Arity),
    (   nonvar(Property), Property = imported_from(From)
    ->  '$global'('$context', context(_, _, _, Imports)), memberchk(Name/Arity-From, Imports)
    ;   ( Property == defined ; Property == visible )
    ->  current_predicate(Name/Arity)
    ;   ( Property == built_in ; Property == system )
    ->  '$built_in'(Head)
    ;   '$unsupported'('a property of `predicate_property/2` that only SWI-Prolog has')
    ).

% Only the reader sees files, so the question stays open for anything but a library.
exists_source(library(Path)) :- !, '$path'(Path, Name), '$has_library'(Name), \+ '$scryer'(Name).
exists_source(File) :- exists_file(File).

'$path'(Folder/File, Name) :- !, '$path'(Folder, Start), atomic_list_concat([Start, /, File], Name).
'$path'(Name, Name).

'$scryer'(dcgs).
'$scryer'(clpz).
'$scryer'(reif).
'$scryer'(si).
'$scryer'(iso_ext).

current_predicate(_:Indicator) :- !, current_predicate(Indicator).
current_predicate((_:Name)/Arity) :- !, current_predicate(Name/Arity).
current_predicate(Name//Arity) :- !, Full is Arity + 2, current_predicate(Name/Full).
current_predicate(Name/Arity) :-
    between(0, 32, Arity), functor(Head, Name, Arity),
    ( '$defined'(Head) -> true ; '$built_in'(Head) ).

dynamic([]) :- !.
dynamic([First|Rest]) :- !, dynamic(First), dynamic(Rest).
dynamic((First, Rest)) :- !, dynamic(First), dynamic(Rest).
dynamic(_:Indicator) :- !, dynamic(Indicator).
dynamic(Name//Arity) :- !, Full is Arity + 2, dynamic(Name/Full).
dynamic(Name/Arity) :- functor(Head, Name, Arity), '$dynamic'(Head).

% The fact lets the loader put the rule back in the place of its translation.
dcg_translate_rule(Rule, Clause) :-
    '$translate_rule'(Rule, Clause), assertz('$translation'(Clause, Rule)).

expand_term(Term, Term) :- var(Term), !.
expand_term(Term, Result) :-
    (   '$defined'(term_expansion(_, _)), call(term_expansion, Term, Expanded)
    ->  true
    ;   Expanded = Term
    ),
    '$translate_rules'(Expanded, Result).

'$translate_rules'(Term, Term) :- var(Term), !.
'$translate_rules'([Term|Terms], [Clause|Clauses]) :- !,
    '$translate_rules'(Term, Clause), '$translate_rules'(Terms, Clauses).
'$translate_rules'(Term, Clause) :- ( dcg_translate_rule(Term, Made) -> Clause = Made ; Clause = Term ).

% The hooks of each module get the results of those before. Grammar rules stay as they are.
'$expand'(Context, TermHooks, GoalHooks, Terms, Clauses) :-
    b_setval('$context', Context), '$expand'(TermHooks, GoalHooks, Terms, Clauses).
'$expand'([], GoalHooks, Terms, Clauses) :- '$expand_clauses'(Terms, GoalHooks, Clauses).
'$expand'([Hooks|Later], GoalHooks, Terms, Clauses) :-
    '$expand_terms'(Terms, Hooks, Expanded), '$expand'(Later, GoalHooks, Expanded, Clauses).

'$expand_terms'([], _, []).
'$expand_terms'([Term|Terms], Hooks, Results) :-
    ( nonvar(Term), '$hook'(Hooks, Term, Result) -> true ; Result = Term ),
    '$spliced'(Result, Results, Rest),
    '$expand_terms'(Terms, Hooks, Rest).

% A hook is given no positions, as for a term that was not read from a file.
'$hook'(Hooks, Term, Result) :-
    '$each'(Hooks, Name/Arity),
    ( Arity == 2 -> call(Name, Term, Result) ; call(Name, Term, _, Result, _) ).

'$spliced'(Term, [Term|Rest], Rest) :- var(Term), !.
'$spliced'([], Rest, Rest) :- !.
'$spliced'([Term|Terms], [Term|Results], Rest) :- !, '$spliced'(Terms, Results, Rest).
'$spliced'(Term, [Term|Rest], Rest).

'$expand_clauses'(Terms, [], Terms) :- !.
'$expand_clauses'([], _, []).
'$expand_clauses'([Term|Terms], Hooks, [Clause|Clauses]) :-
    '$expand_clause'(Term, Hooks, Clause), '$expand_clauses'(Terms, Hooks, Clauses).

'$expand_clause'(Term, _, Term) :- var(Term), !.
'$expand_clause'((Head --> Body), Hooks, (Head --> New)) :- '$expand_body'(Body, Hooks, New), !.
'$expand_clause'((Head --> Body), Hooks, Clause) :- !,
    '$translate_rule'((Head --> Body), Translation), '$expand_clause'(Translation, Hooks, Clause).
'$expand_clause'((Head :- Goal), Hooks, (Head :- New)) :- !, '$expand_goal'(Goal, Hooks, New).
'$expand_clause'((Head => Goal), Hooks, (Head => New)) :- !, '$expand_goal'(Goal, Hooks, New).
'$expand_clause'((:- Goal), Hooks, (:- New)) :- !, '$expand_goal'(Goal, Hooks, New).
'$expand_clause'(Term, _, Term).

% It fails if a category becomes a goal that is no category.
'$expand_body'(Body, _, Body) :- var(Body), !.
'$expand_body'({Goal}, Hooks, {New}) :- !, '$expand_goal'(Goal, Hooks, New).
'$expand_body'(\+ Body, Hooks, \+ New) :- !, '$expand_body'(Body, Hooks, New).
'$expand_body'(Body, Hooks, New) :- '$connective'(Body, A, B, New, C, D), !,
    '$expand_body'(A, Hooks, C), '$expand_body'(B, Hooks, D).
'$expand_body'(Body, _, Body) :- ( \+ callable(Body) ; Body = [_|_] ; Body == ! ; Body = _:_ ), !.
'$expand_body'(Category, Hooks, New) :-
    Category =.. Parts, append(Parts, [In, Out], Whole), Goal =.. Whole,
    '$expand_goal'(Goal, Hooks, Expanded),
    var(In), var(Out), In \== Out, \+ '$connective'(Expanded, _, _, _, _, _), Expanded \= (_ = _),
    Expanded =.. NewWhole, append(NewParts, [NewIn, NewOut], NewWhole), NewIn-NewOut == In-Out,
    free_of_var(In, NewParts), free_of_var(Out, NewParts), New =.. NewParts.

% A goal is expanded until no hook changes it.
'$expand_goal'(Goal, _, Goal) :- var(Goal), !.
'$expand_goal'(Goal, Hooks, New) :-
    '$each'(Hooks, OfModule), '$hook'(OfModule, Goal, Next), Next \== Goal, !,
    '$expand_goal'(Next, Hooks, New).
'$expand_goal'(Goal, Hooks, New) :- '$connective'(Goal, A, B, New, C, D), !,
    '$expand_goal'(A, Hooks, C), '$expand_goal'(B, Hooks, D).
'$expand_goal'(Goal, Hooks, New) :- '$wrapper'(Goal, Inner, New, NewInner), !,
    '$expand_goal'(Inner, Hooks, NewInner).
'$expand_goal'(Goal, _, Goal).

'$connective'((A, B), A, B, (C, D), C, D).
'$connective'((A ; B), A, B, (C ; D), C, D).
'$connective'('|'(A, B), A, B, '|'(C, D), C, D).
'$connective'((A -> B), A, B, (C -> D), C, D).
'$connective'((A *-> B), A, B, (C *-> D), C, D).
'$connective'(forall(A, B), A, B, forall(C, D), C, D).

'$wrapper'(\+ A, A, \+ B, B).
'$wrapper'(call(A), A, call(B), B).
'$wrapper'(once(A), A, once(B), B).
'$wrapper'(ignore(A), A, ignore(B), B).
'$wrapper'(X^A, A, X^B, B).
'$wrapper'(catch(A, E, R), A, catch(B, E, R), B).
'$wrapper'(findall(X, A, L), A, findall(X, B, L), B).
'$wrapper'(bagof(X, A, L), A, bagof(X, B, L), B).
'$wrapper'(setof(X, A, L), A, setof(X, B, L), B).
