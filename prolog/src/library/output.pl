% Output goals. They print nothing, but with_output_to/2 collects what they would have printed.

with_output_to(Sink, Goal) :-
    ( '$global'('$capture', Outer) -> true ; Outer = 0 ),
    Level is Outer + 1, retractall('$printed'(Level, _)),
    b_setval('$capture', Level), once(Goal), b_setval('$capture', Outer),
    findall(Text, retract('$printed'(Level, Text)), Texts), atomics_to_string(Texts, All),
    format(Sink, '~s', [All]).

format(Format) :- format(Format, []).
format(Format, Args) :-
    (   '$global'('$capture', Level), Level > 0
    ->  format(string(Text), Format, Args), assertz('$printed'(Level, Text))
    ;   true
    ).

write(Term) :- format('~w', [Term]).
writeln(Term) :- format('~w~n', [Term]).
write_ln(Term) :- writeln(Term).
print(Term) :- format('~p', [Term]).
writeq(Term) :- format('~q', [Term]).
write_canonical(Term) :- format('~k', [Term]).
write_term(Term, Options) :- format('~W', [Term, Options]).
display(Term) :- write_term(Term, [quoted(true), ignore_ops(true)]).
nl :- format('~n').
tab(Count) :- Spaces is max(0, Count), format('~*c', [Spaces, 32]).
put_char(Character) :- format('~a', [Character]).
put(Character) :- ( integer(Character) -> format('~c', [Character]) ; put_char(Character) ).

current_output(_) :- '$global'('$capture', Level), Level > 0, !, '$unsupported'('the stream of `with_output_to/2`').
current_output(user_output).

write(_, _).
writeln(_, _).
print(_, _).
writeq(_, _).
write_canonical(_, _).
write_term(_, _, _).
nl(_).
tab(_, _).
put_char(_, _).
flush_output.
flush_output(_).
ttyflush.
print_message(_, _).
print_message_lines(_, _, _).
portray_clause(_, _).
debug(_).
debug(_, _, _).
nodebug(_).
debugging(_) :- fail.
trace.
notrace.
nodebug.

portray_clause(_) :- '$uncaptured'.
print_term(_, _) :- '$uncaptured'.
listing(_) :- '$uncaptured'.
writef(_) :- '$uncaptured'.
writef(_, _) :- '$uncaptured'.
ansi_format(_, Format, Args) :- format(Format, Args).
'$uncaptured' :-
    (   '$global'('$capture', Level), Level > 0
    ->  '$unsupported'('the text of a pretty-printer')
    ;   true
    ).
