% All solutions of a goal, and library(aggregate).

bagof(Template, Goal, Bag) :-
    '$quantified'(Goal, Inner, Bound), '$variables_outside'(Inner, Template-Bound, Free),
    (   Free == []
    ->  findall(Template, Inner, Bag), Bag = [_|_]
    ;   findall(Free-Template, Inner, Pairs), '$align'(Pairs, _),
        keysort(Pairs, Sorted), group_pairs_by_key(Sorted, Groups), member(Free-Bag, Groups)
    ).
setof(Template, Goal, Set) :- bagof(Template, Goal, Bag), sort(Bag, Set).

'$quantified'(Goal, Goal, []) :- var(Goal), !.
'$quantified'(Term^Goal, Inner, [Term|Bound]) :- !, '$quantified'(Goal, Inner, Bound).
'$quantified'(Module:Goal, Module:Inner, Bound) :- !, '$quantified'(Goal, Inner, Bound).
'$quantified'(Goal, Goal, []).

'$variables_outside'(Term, Other, Variables) :-
    term_variables(Other, Others), term_variables(Others-Term, All), append(Others, Variables, All).

% Makes the keys that are variants identical.
'$align'([], _).
'$align'([Key-_|Pairs], Variables) :- term_variables(Key, Variables, _), '$align'(Pairs, Variables).

foreach(Generator, Goal) :- '$instances'(Generator, Goal, Goals), maplist(call, Goals).

% A copy of a term for each solution. The copies share the variables that the generator lacks.
'$instances'(Generator, Term, Instances) :-
    '$variables_outside'(Term, Generator, Shared),
    findall(Shared-Term, Generator, Pairs), pairs_keys_values(Pairs, Keys, Instances),
    maplist(=(Shared), Keys).

aggregate_all(Spec, _, _) :- var(Spec), !, instantiation_error(Spec).
aggregate_all(bag(X), Goal, Bag) :- !, '$quantified'(Goal, Inner, _), findall(X, Inner, Bag).
aggregate_all(set(X), Goal, Set) :- !, aggregate_all(bag(X), Goal, Bag), sort(Bag, Set).
aggregate_all(Spec, Goal, Result) :-
    '$template'(Spec, Template), findall(Template, Goal, Items), '$aggregate'(Spec, Items, Result).
aggregate_all(Spec, Distinct, Goal, Result) :-
    '$template'(Spec, Template), '$quantified'(Goal, Inner, _), findall(Distinct-Template, Inner, Pairs),
    sort(Pairs, Sorted), pairs_values(Sorted, Items), '$aggregate'(Spec, Items, Result).
aggregate(Spec, Goal, Result) :-
    '$template'(Spec, Template), bagof(Template, Goal, Items), '$aggregate'(Spec, Items, Result).
aggregate(Spec, Distinct, Goal, Result) :-
    '$template'(Spec, Template), setof(Distinct-Template, Goal, Pairs),
    pairs_values(Pairs, Items), '$aggregate'(Spec, Items, Result).

'$template'(Spec, _) :- var(Spec), !, instantiation_error(Spec).
'$template'(Spec, Template) :-
    (   '$simple_template'(Spec, Simple)
    ->  Template = Simple
    ;   compound(Spec), Spec =.. [_|Specs], maplist('$simple_template', Specs, Parts)
    ->  Template = Parts
    ;   domain_error(aggregate_template, Spec)
    ).
'$simple_template'(count, 1).
'$simple_template'(sum(X), X).
'$simple_template'(bag(X), X).
'$simple_template'(set(X), X).
'$simple_template'(max(X), X).
'$simple_template'(min(X), X).
'$simple_template'(max(X, Witness), X-Witness).
'$simple_template'(min(X, Witness), X-Witness).

'$aggregate'(count, Items, Count) :- !, length(Items, Length), Count = Length.
'$aggregate'(sum(_), Items, Sum) :- !, sum_list(Items, Sum).
'$aggregate'(bag(_), Items, Bag) :- !, Bag = Items.
'$aggregate'(set(_), Items, Set) :- !, sort(Items, Set).
'$aggregate'(max(_), Items, Max) :- !, max_list(Items, Found), Max is Found.
'$aggregate'(min(_), Items, Min) :- !, min_list(Items, Found), Min is Found.
'$aggregate'(max(_, _), Items, max(X, Witness)) :- !, '$best'(Items, >, X-Witness).
'$aggregate'(min(_, _), Items, min(X, Witness)) :- !, '$best'(Items, <, X-Witness).
'$aggregate'(Spec, Rows, Result) :-
    Spec =.. [Name|Specs], '$columns'(Specs, Rows, Results), Result =.. [Name|Results].
'$columns'([], _, []).
'$columns'([Spec|Specs], Rows, [Result|Results]) :-
    maplist('$uncons', Rows, Items, Rests), '$aggregate'(Spec, Items, Result),
    '$columns'(Specs, Rests, Results).
'$uncons'([First|Rest], First, Rest).

'$best'([X-Witness|Pairs], Beats, Best) :-
    must_be(number, X), foldl('$better'(Beats), Pairs, X-Witness, Best).
'$better'(Beats, X-Witness, Y-Other, Best) :-
    must_be(number, X), ( call(Beats, X, Y) -> Best = X-Witness ; Best = Y-Other ).
