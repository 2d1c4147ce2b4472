% library(option).

option(Option, Options) :- '$option'(Option, Options, Found), Option = Found.
option(Option, Options, Default) :-
    ( '$option'(Option, Options, Found) -> Option = Found ; arg(1, Option, Default) ).
'$option'(Option, Options, Found) :-
    functor(Option, Name, Arity), functor(Found, Name, Arity),
    ( memberchk(Found, Options) -> true ; Found =.. [Name, Value], memberchk(Name = Value, Options) ).

select_option(Option, Options, Rest) :-
    '$select_option'(Option, Options, Found, Rest), Option = Found.
select_option(Option, Options, Rest, Default) :-
    (   '$select_option'(Option, Options, Found, Others)
    ->  Option = Found, Rest = Others
    ;   Rest = Options, arg(1, Option, Default)
    ).
'$select_option'(Option, Options, Found, Rest) :-
    functor(Option, Name, Arity), functor(Found, Name, Arity),
    (   selectchk(Found, Options, Rest) -> true
    ;   Found =.. [Name, Value], selectchk(Name = Value, Options, Rest)
    ).

merge_options([], Old, Merged) :- !, maplist(option:'$canonical_option', Old, Merged).
merge_options(New, [], Merged) :- !, maplist(option:'$canonical_option', New, Merged).
merge_options(New, Old, Merged) :-
    maplist(option:'$canonical_option', New, Preferred), maplist(option:'$canonical_option', Old, Others),
    exclude(option:'$overridden'(Preferred), Others, Kept), append(Preferred, Kept, All), sort(All, Merged).
'$canonical_option'(Name = Value, Option) :- !, Option =.. [Name, Value].
'$canonical_option'(Option, Option).
'$overridden'(Options, Option) :- functor(Option, Name, Arity), functor(Any, Name, Arity), memberchk(Any, Options).
