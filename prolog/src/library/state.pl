% Global variables, counters, and questions about the program.

nb_getval(Name, Value) :- ( '$global'(Name, Found) -> Value = Found ; existence_error(variable, Name) ).
b_getval(Name, Value) :- nb_getval(Name, Value).
nb_current(Name, _) :- var(Name), !, '$unsupported'('`nb_current/2` with no name').
nb_current(Name, Value) :- '$global'(Name, Value).

flag(Key, Old, New) :-
    functor(Key, Name, _), atom_concat('$flag ', Name, Global),
    ( '$global'(Global, Value) -> Old = Value ; Old = 0 ),
    ( atom(New) -> Next = New ; Next is New ),
    nb_setval(Global, Next).

gensym(Base, Atom) :-
    atom_concat('$gensym ', Base, Key), flag(Key, Last, Last + 1),
    Number is Last + 1, atom_concat(Base, Number, Atom).
reset_gensym(Base) :- atom_concat('$gensym ', Base, Key), flag(Key, _, 0).

recorda(Key, Term) :- functor(Key, Name, Arity), asserta('$record'(Name, Arity, Term)).
recordz(Key, Term) :- functor(Key, Name, Arity), assertz('$record'(Name, Arity, Term)).
recorded(Key, Term) :-
    ( var(Key) -> true ; functor(Key, Name, Arity) ),
    clause('$record'(Name, Arity, Term), true), functor(Key, Name, Arity).

dynamic(Spec) :-
    (   var(Spec) -> instantiation_error(Spec)
    ;   Spec = (First, Second) -> dynamic(First), dynamic(Second)
    ;   is_list(Spec) -> maplist(system:(dynamic), Spec)
    ;   '$indicated'(Spec, Head), '$dynamic'(Head)
    ).

current_predicate(Spec) :- '$indicated'(Spec, Head), '$defined'(Head).
current_predicate(Name, Head) :-
    ( nonvar(Head) -> functor(Head, Name, Arity) ; true ),
    current_predicate(Name/Arity), functor(Head, Name, Arity).

'$indicated'(Spec, Head) :- nonvar(Spec), Spec = _:Inner, !, '$indicated'(Inner, Head).
'$indicated'(Qualified/Arity, Head) :- !, '$head'(Qualified, Arity, 0, Head).
'$indicated'(Qualified//Arity, Head) :- !, '$head'(Qualified, Arity, 2, Head).
'$indicated'(Spec, _) :- type_error(predicate_indicator, Spec).
'$head'(Name, _, _, _) :- var(Name), !, '$unsupported'('a search among the names of predicates').
'$head'(Name, Arity, Lists, Head) :-
    ( var(Arity) -> between(0, 32, Arity) ; true ),
    Whole is Arity + Lists, functor(Head, Name, Whole).

strip_module(Term, Module, Plain) :-
    ( '$global'('$context', context(Current, _, _, _)) -> true ; Current = user ),
    '$strip_module'(Term, Current, Module, Plain).
'$strip_module'(Term, _, Module, Plain) :- nonvar(Term), Term = Inner:Rest, atom(Inner), !,
    '$strip_module'(Rest, Inner, Module, Plain).
'$strip_module'(Term, Module, Module, Term).

predicate_property(_, _) :- '$unsupported'('`predicate_property/2`').
