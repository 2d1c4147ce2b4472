% Goals that call goals, and those that keep state.

$([bagof(N, age(N, _), _), bagof(N, A^age(N, A), _), setof(A, N^age(N, A), _), setof(A-N, age(N, A), _), bagof(_, fail, _), bagof(_, _, _)]).
$([bagof(X, member(X-_, [1-A, 2-_, 3-A]), _), bagof(X, lists:(Y^member(X-Y, [1-a, 2-b])), _), setof(A-L, setof(N, age(N, A), L), _), bagof(X, member(X, [b, a]), [a, b])]).
aggregate_all($([count, sum(A), bag(A), set(A), max(A), min(A), max(A, N), min(A, N), r(count, max(A)), foo, _]), $([age(N, A), fail, (A = 1 + 1, N = a)]), _).
$([aggregate_all(count, A, age(_, A), _), aggregate(count, N^age(N, _), _), aggregate(max(A, N), age(N, A), _), aggregate(count, fail, _), aggregate(sum(A), A, N^age(N, A), _)]).
$([foreach(member(X, [1, 2]), $([integer(X), _ = X, member(X, _)])), apply(add(1), [2, _])]).
$([findall(X, member(X, [1, 2]), _), findall(X, member(X, [1]), _, _), forall(age(_, A), A > $([1, 8])), once(age(_, _)), ignore(fail), not(fail), \+ true, false, otherwise]).
$([limit($([0, 2, 5, infinite]), age(_, _)), limit(2, repeat), offset($([0, 2]), age(_, _)), call_nth(age(_, _), $([_, 0, 2])), (limit(2, age(_, _)), limit(2, age(_, _)))]).
$([distinct(A, age(_, A)), distinct(member(_, [a, b, a]))]).
call($([[X]>>(X = 1), [X]>>(_ = X), {Z}/[X]>>(Z = X), [_, _]>>true, []>>atom, {Z}/(=(Z)), a>>true, _>>true, [Z]/[_]>>true]), $([_, a])).
$([[]>>(_ = 1), {X}/(X = 1), maplist([X, Y]>>(Y = X-_), [1, 2], _), call([X]>>add(X), 1, 2, _), call([X]>>add(X), 1, 2, 3, 4, 5, _), phrase(call([X]>>digit(X), _), `1`)]).
like(maplist(\X^Y^succ(X, Y), [1, 2], L), maplist(succ, [1, 2], L)).
like(call(\X^(_ = X), 1), true).
like(call(+\(Y, X^(Y = X)), 1), Y = 1).
when($([nonvar(X), ground(X-Y), ?=(X, Y), (nonvar(X), nonvar(Y)), (nonvar(X) ; nonvar(Y))]), Z = woken), $([true, X = a, X = Y, X-Y = a-b]), copy_term_nat(Z, _).
$([when(foo, true), when(_, true), (freeze(X, _ = a), X = 1)]).
$([call_cleanup($([true, fail, age(_, _), atom_length(_, _)]), true), setup_call_cleanup(age(_, _), true, fail), (call_cleanup(true, nb_setval(cleaned, yes)), nb_getval(cleaned, _))]).
$([catch_with_backtrace(throw(a), _, true), on_exception(_, raise_exception(a), true), assertion(_ = 1)]).
like(raises(assertion(fail)), true).
$([(nb_setval(v, f(a)), nb_getval(v, _), nb_current(v, _)), (b_setval(w, 1), b_getval(w, _)), nb_getval(unset, _), nb_current(unset, _)]).
$([(flag(f, X, X + 2), flag(f, _, a), flag(f, Y, Y)), (gensym(g, _), gensym(g, _), reset_gensym(g), gensym(g, _))]).
recordz(key, a), recordz(key, b), recorda(key, c), recorded(key, _).
assert(fact(1)), assert(fact(2)), retract(fact(1)), clause(fact(_), _), retractall(fact(_)), \+ fact(_).
$([clause(_, _), retract(_), retract((_ :- true)), retractall(_)]).
dynamic((one/1, two//0)), \+ one(_), \+ two(_, _).
$([current_predicate($([age/2, age/3, age/_, user:age/2, missing/_])), current_predicate(age, _), current_predicate(_, age(_, _))]).
$([current_op(_, _, $([mod, ^, \+, foo])), current_op(200, fy, -), current_op(a, _, -), setof(P-T, current_op(P, T, -), _)]).

like(if_(X = a, Y = yes, Y = no), ( X = a, Y = yes ; dif(X, a), Y = no )).
like(if_((a = a, a = b ; dif(a, b)), Y = yes, Y = no), Y = yes).
like(tfilter(=(a), [a, b, a], L), L = [a, a]).
like(tpartition(=(a), [a, b], In, Out), partition(==(a), [a, b], In, Out)).
like(memberd_t(X, [a, a], T), ( X = a, T = true ; dif(X, a), T = false )).
$([call((fail, 1)), call((true ; "a")), call((_ = 1, \+ 2))]).
$([aggregate_all(bag(X), Y^member(X-Y, [a-b]), _), aggregate_all(set(X), Y^member(X-Y, [b-b, a-c]), _)]).
$([clause(atom(_), _), retract((atom(_) :- true)), assertz((fact :- 4)), assertz((fact :- true, 4))]).
$([strip_module(a:b:c, _, _), strip_module(c, _, _), strip_module(_, _, _)]).
current_prolog_flag($([double_quotes, back_quotes, bounded, max_tagged_integer, occurs_check, windows, max_integer]), _).
