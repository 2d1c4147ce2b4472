% Type tests, unification, order, and the parts of terms.

$([var($any), nonvar($any), atom($any), number($any), integer($any), rational($any), float($any)]).
$([string($any), atomic($any), compound($any), callable($any), ground($any), is_list($any)]).
$([nonground($any, _), acyclic_term($any), cyclic_term($any), simple($any), proper_list($any)]).
compare(_, $any, $([a, [], 1, 1.0, "s", f(a), [a], 2])).
compare($([<, =, >, a, 1]), 1, 2).
compare(_, $([0.0, -0.0, 1.5NaN, 1.0Inf, 99999999999999999, -100000000000000000000]), $([0, 0.0, 100000000000000001])).
compare(_, $([f(b), g(a), f(a, a), f(f(a)), 'é', 'Z']), $([f(a), f(a, b), z])).
member(G, [f(X) == f(X), f(X) == f(Y), a == a, 1 == 1.0, f(X) \== f(Y), a \== a, a \= b, f(X) \= f(a)]), G.
member(G, [$([1, 2, 3]) @< 2, 2 @> 1, 2 @> 2, 2 @=< 2, 3 @=< 2, 2 @>= 2, 1 @>= 2]), G.
$([f(A, B), f(A, A), f(B, A), f(a, _), A]) =@= $([f(A, B), f(C, C), C]).
f(A, B) \=@= $([f(B, A), f(A, A)]).
subsumes_term($([f(A, B), f(A, A), f(a, _), A]), $([f(B, A), f(C, C), f(a, b), f(A)])).
$([variant(f(_), f(_)), subsumes_chk(f(_), f(a)), subsumes(f(_), f(a)), subsumes(f(a), f(_))]).
unify_with_occurs_check(X, $([f(X), f(_), a])).
?=($([a, X]), $([a, b, X, _])).
dif(f(X, Y), f(a, b)), member(X, [a, c]), member(Y, [b, c]).
dif(X, Y), $([X = Y, (X = a, Y = b), (X = f(Z), Y = f(Z)), true]).
dif($([a, b]), a).
functor($any, _, _).
functor(_, $([_, f, 1, "s", f(x)]), $count).
functor(f(a), $([f, g]), $([1, 2])).
arg($count, $([f(a, b), a, _]), $([_, b])).
$any =.. _.
$([_, f(a)]) =.. $([_, [], [f], [f, a], [f|_], [f|a], [_, a], [1], [1, a], [f(x)], [f(x), a], a]).
compound_name_arity($([_, a, f(a)]), $([_, f]), $([_, 1])).
compound_name_arguments($([_, a, f(a)]), $([_, f]), $([_, [a]])).
$([copy_term(f(X, _, X), _), duplicate_term(f(X, X), _), copy_term_nat(g(X), _), copy_term(X, a)]).
$([term_variables(f(X, g(_, X)), _), term_variables(a, _), term_variables(f(_), _, _), free_variables(f(_), _)]).
$([numbervars(f(X, _, X), 3, _), numbervars(f(_, _)), numbervars(a, $([_, a]), _)]).
$([sub_term(_, f(a, g(b))), sub_term(g(_), f(g(a), _)), sub_var(X, f(X, _, X))]).
$([contains_term(g(_), f(g(a), g(b))), contains_var(X, f($([X, _]))), free_of_term(a, f($([a, b, _]))), free_of_var(a, f($([a, _])))]).
$([occurrences_of_term(a, f(a, _, b), _), occurrences_of_var(a, f(a, _, b), _)]).
$([mapargs(succ, f(1, 2), _), mapargs(succ, _, f(1, 2)), mapsubterms([a, b]>>true, f(a, g(a), c), _)]).
strip_module($([a, m:a, m:n:a]), _, _).
$([genarg(_, f(a, b), _), 'C'([a, b], _, _)]).
is_of_type($([any, atom, atomic, callable, var, nonvar, compound, ground, integer, float, number, rational, string, symbol, constant, list, proper_list, list(atom), list_or_partial_list, nonneg, positive_integer, negative_integer, boolean, pair, char, code, chars, codes, text, oneof([a]), between(0, 1)]), $([_, a, 1, [a]])).
must_be($([atom, var, ground, integer, list, list(integer), list_or_partial_list, nonneg, positive_integer, boolean, oneof([a]), between(0, 1), unknown]), $([_, a, -1, [a], [1|_]])).
$([type_error(a, b), domain_error(a, b), existence_error(a, b), existence_error(a, b, c), permission_error(a, b, c)]).
$([instantiation_error(_), uninstantiation_error(a), resource_error(a), representation_error(a), syntax_error(a)]).
$([current_type(any, _, _), \+ current_type(nothing, _, _), \+ \+ current_type(integer, _, _)]).
