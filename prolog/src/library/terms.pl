% library(occurs) and library(terms).

sub_term(Term, Term).
sub_term(Part, Term) :- compound(Term), arg(_, Term, Arg), sub_term(Part, Arg).
sub_var(Part, Term) :- sub_term(Found, Term), Found == Part.
contains_term(Part, Term) :- sub_term(Part, Term), !.
contains_var(Part, Term) :- sub_var(Part, Term), !.
free_of_term(Part, Term) :- \+ sub_term(Part, Term).
free_of_var(Part, Term) :- \+ sub_var(Part, Term).
occurrences_of_term(Part, Term, Count) :- aggregate_all(count, occurs:sub_term(Part, Term), Count).
occurrences_of_var(Part, Term, Count) :- aggregate_all(count, occurs:sub_var(Part, Term), Count).

variant(Left, Right) :- Left =@= Right.
subsumes_chk(General, Specific) :- subsumes_term(General, Specific).
subsumes(General, Specific) :- subsumes_term(General, Specific), General = Specific.
numbervars(Term) :- numbervars(Term, 0, _).
acyclic_term(_).
cyclic_term(_) :- fail.

mapargs(Goal, Old, New) :-
    ( nonvar(Old) -> functor(Old, Name, Arity), functor(New, Name, Arity) ; functor(New, Name, Arity), functor(Old, Name, Arity) ),
    Old =.. [_|Olds], New =.. [_|News], maplist(Goal, Olds, News).
mapsubterms(Goal, Old, New) :-
    (   nonvar(Old), call(Goal, Old, New) -> true
    ;   compound(Old) -> mapargs(terms:mapsubterms(Goal), Old, New)
    ;   New = Old
    ).

divmod(Dividend, Divisor, Quotient, Remainder) :- Quotient is Dividend div Divisor, Remainder is Dividend mod Divisor.
