% library(error).

type_error(Type, Culprit) :- '$raise'(type_error(Type, Culprit)).
domain_error(Domain, Culprit) :- '$raise'(domain_error(Domain, Culprit)).
existence_error(Kind, Culprit) :- '$raise'(existence_error(Kind, Culprit)).
existence_error(Kind, Culprit, Set) :- '$raise'(existence_error(Kind, Culprit, Set)).
permission_error(Action, Kind, Culprit) :- '$raise'(permission_error(Action, Kind, Culprit)).
instantiation_error(_) :- '$raise'(instantiation_error).
uninstantiation_error(Culprit) :- '$raise'(uninstantiation_error(Culprit)).
resource_error(Resource) :- '$raise'(resource_error(Resource)).
representation_error(Limit) :- '$raise'(representation_error(Limit)).
syntax_error(What) :- '$raise'(syntax_error(What)).

must_be(Type, Term) :- ( is_of_type(Type, Term) -> true ; '$is_not'(Type, Term) ).

'$is_not'(var, Term) :- !, uninstantiation_error(Term).
'$is_not'(Type, Term) :- '$missing'(Type, Term, Part), !, '$bound'(Part, must_be(Type, Term)).
'$is_not'(list(Type), Term) :- is_list(Term), !, maplist(error:must_be(Type), Term).
'$is_not'(Type, Term) :- memberchk(Type, [proper_list, list_or_partial_list]), !, type_error(list, Term).
'$is_not'(Type, Term) :- type_error(Type, Term).

% The variable that keeps a term from having a type.
'$missing'(_, Term, Term) :- var(Term).
'$missing'(Type, Term, Part) :- memberchk(Type, [ground, oneof(_)]), nonground(Term, Part).
'$missing'(Type, Term, Tail) :-
    memberchk(Type, [list, proper_list, list(_), chars, codes]), '$skip_list'(_, Term, Tail), var(Tail).

is_of_type(Type, Term) :- var(Type), !, '$bound'(Type, is_of_type(Type, Term)).
is_of_type(any, _) :- !.
is_of_type(atom, X) :- !, atom(X).
is_of_type(atomic, X) :- !, atomic(X).
is_of_type(callable, X) :- !, callable(X).
is_of_type(var, X) :- !, var(X).
is_of_type(nonvar, X) :- !, nonvar(X).
is_of_type(compound, X) :- !, compound(X).
is_of_type(ground, X) :- !, ground(X).
is_of_type(integer, X) :- !, integer(X).
is_of_type(float, X) :- !, float(X).
is_of_type(number, X) :- !, number(X).
is_of_type(rational, X) :- !, rational(X).
is_of_type(string, X) :- !, string(X).
is_of_type(symbol, X) :- !, atom(X).
is_of_type(constant, X) :- !, atomic(X).
is_of_type(list, X) :- !, is_list(X).
is_of_type(proper_list, X) :- !, is_list(X).
is_of_type(list(Type), X) :- !, is_list(X), maplist(error:is_of_type(Type), X).
is_of_type(list_or_partial_list, X) :- !, '$skip_list'(_, X, Tail), ( var(Tail) -> true ; Tail == [] ).
is_of_type(nonneg, X) :- !, integer(X), X >= 0.
is_of_type(positive_integer, X) :- !, integer(X), X > 0.
is_of_type(negative_integer, X) :- !, integer(X), X < 0.
is_of_type(boolean, X) :- !, ( X == true -> true ; X == false ).
is_of_type(bool, X) :- !, is_of_type(boolean, X).
is_of_type(pair, X) :- !, nonvar(X), X = _-_.
is_of_type(char, X) :- !, atom(X), atom_length(X, 1).
is_of_type(code, X) :- !, integer(X), between(0, 0x10FFFF, X).
is_of_type(chars, X) :- !, is_of_type(list(char), X).
is_of_type(codes, X) :- !, is_of_type(list(code), X).
is_of_type(text, X) :- !,
    once(( atom(X) ; string(X) ; is_of_type(chars, X) ; is_of_type(codes, X) )).
is_of_type(oneof(Items), X) :- !, nonvar(X), \+ \+ memberchk(X, Items).
is_of_type(between(Low, High), X) :- !,
    ( integer(Low), integer(High) -> integer(X) ; number(X) ), X >= Low, X =< High.
is_of_type(Type, X) :- '$declared_type'(Type), !, call(has_type, Type, X).
is_of_type(Type, _) :- existence_error(type, Type).

% A program adds a type with a clause for error:has_type/2.
'$declared_type'(Type) :- '$defined'(has_type(_, _)), \+ \+ clause(has_type(Type, _), _).

current_type(any, _, true) :- !.
current_type(Type, X, is_of_type(Type, X)) :-
    (   '$declared_type'(Type) -> true
    ;   catch(ignore(is_of_type(Type, [])), error(existence_error(type, _), _), fail)
    ).

% An instantiation error where a catch/3 takes it. Elsewhere the goal waits for the variable.
'$bound'(Variable, Goal) :- '$nonvar'(Variable), freeze(Variable, system:Goal).
