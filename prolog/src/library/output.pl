% Output goals. They print nothing, but with_output_to/2 collects what they would have printed.

with_output_to(Sink, Goal) :-
    ( '$global'('$capture', Outer) -> true ; Outer = 0 ),
    Level is Outer + 1, retractall('$printed'(Level, _)),
    b_setval('$capture', Level), once(Goal), b_setval('$capture', Outer),
    findall(Text, retract('$printed'(Level, Text)), Texts), atomics_to_string(Texts, All),
    format(Sink, '~s', [All]).

format(Format) :- format(Format, []).
format(Format, Args) :-
    ( atom(Format) ; string(Format) ), sub_atom(Format, _, _, _, '~@'), !,
    atom_chars(Format, Chars), ( is_list(Args) -> List = Args ; List = [Args] ),
    '$format_calls'(Chars, List, Plain, Values), '$print'(Plain, Values).
format(Format, Args) :- '$print'(Format, Args).

% Runs the goal of each ~@, and puts a ~s with its output in that place.
'$format_calls'([], Args, [], Args).
'$format_calls'([~, @|Chars], [Goal|Args], [~, s|Plain], [Text|Values]) :- !,
    with_output_to(string(Text), Goal), '$format_calls'(Chars, Args, Plain, Values).
'$format_calls'([~|Chars], Args, [~|Plain], Values) :- !,
    '$format_directive'(Chars, Own, Rest, Count), length(Taken, Count),
    append(Taken, Others, Args), append(Taken, More, Values), append(Own, Later, Plain),
    '$format_calls'(Rest, Others, Later, More).
'$format_calls'([Char|Chars], Args, [Char|Plain], Values) :- '$format_calls'(Chars, Args, Plain, Values).

% The characters of a directive, those after it, and the number of arguments that it takes.
'$format_directive'(['`', Fill, Letter|Rest], ['`', Fill, Letter], Rest, 0) :- !.
'$format_directive'([Char|Chars], [Char|Own], Rest, Count) :-
    (   Char == (*) -> '$format_directive'(Chars, Own, Rest, Others), Count is Others + 1
    ;   char_type(Char, digit) -> '$format_directive'(Chars, Own, Rest, Count)
    ;   Own = [], Rest = Chars,
        ( memberchk(Char, [~, n, 'N', t, '|', +]) -> Count = 0 ; Char == 'W' -> Count = 2 ; Count = 1 )
    ).

'$print'(Format, Args) :-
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
