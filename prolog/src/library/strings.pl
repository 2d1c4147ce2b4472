% Texts of terms, library(strings) and library(charsio).

term_string(Term, String, Options) :-
    (   var(String)
    ->  format(string(String), '~W', [Term, [quoted(true)|Options]])
    ;   read_term_from_atom(String, Term, Options)
    ).
read_term_from_atom(Text, Term, Options) :-
    atom_to_term(Text, Read, Bindings), maplist(system:'$read_option'(Read, Bindings), Options), Term = Read.
'$read_option'(_, Bindings, variable_names(Names)) :- !, Names = Bindings.
'$read_option'(Term, _, variables(Variables)) :- !, term_variables(Term, Variables).
'$read_option'(Term, Bindings, singletons(Singletons)) :- !,
    include(system:'$occurs_once'(Term), Bindings, Singletons).
'$read_option'(_, _, Option) :-
    (   ( Option = module(_) ; Option = syntax_errors(error) ; Option = quoted(_) )
    ->  true
    ;   format(atom(What), 'the reading option `~q`', [Option]), '$unsupported'(What)
    ).
'$occurs_once'(Term, _ = Variable) :- occurrences_of_var(Variable, Term, 1).
sformat(String, Format) :- format(string(String), Format, []).
sformat(String, Format, Args) :- format(string(String), Format, Args).
format_to_chars(Format, Args, Codes) :- format(codes(Codes), Format, Args).
write_to_chars(Term, Codes) :- format(codes(Codes), '~w', [Term]).
read_from_chars(Codes, Term) :- atom_to_term(Codes, Term, _).

string_lines(String, Lines) :- var(String), !,
    must_be(list, Lines), append(Lines, [''], Parts), atomic_list_concat(Parts, '\n', Text),
    atom_string(Text, String).
string_lines(String, Lines) :-
    split_string(String, "\n", "", Parts), ( append(Whole, [""], Parts) -> Lines = Whole ; Lines = Parts ).

format_to_codes(Format, Args, Codes) :- format(codes(Codes), Format, Args).
write_to_codes(Term, Codes) :- format(codes(Codes), '~w', [Term]).
atomics_to_string(Parts, Separator, String) :- atomic_list_concat(Parts, Separator, Atom), atom_string(Atom, String).

string_bytes(String, Bytes, Encoding) :-
    ( Encoding == utf8 -> true ; '$unsupported'('an encoding other than `utf8`') ),
    (   var(String)
    ->  '$from_utf8'(Bytes, Codes), string_codes(String, Codes)
    ;   string_codes(String, Codes), '$to_utf8'(Codes, Bytes)
    ).
'$to_utf8'([], []).
'$to_utf8'([Code|Codes], [First|Bytes]) :-
    (   Code < 0x80 -> More = 0, First = Code
    ;   ( Code < 0x800 -> More = 1 ; Code < 0x10000 -> More = 2 ; More = 3 ),
        First is (0xFF80 >> More) /\ 0xFF \/ (Code >> (6 * More))
    ),
    '$utf8_tail'(More, Code, Bytes, Rest), '$to_utf8'(Codes, Rest).
'$utf8_tail'(0, _, Rest, Rest) :- !.
'$utf8_tail'(More, Code, [Byte|Bytes], Rest) :-
    Less is More - 1, Byte is 0x80 \/ ((Code >> (6 * Less)) /\ 0x3F), '$utf8_tail'(Less, Code, Bytes, Rest).
'$from_utf8'([], []).
'$from_utf8'([First|Bytes], [Code|Codes]) :-
    (   First < 0xC0 -> More = 0, High = First
    ;   ( First < 0xE0 -> More = 1 ; First < 0xF0 -> More = 2 ; More = 3 ),
        High is First /\ (0x3F >> More)
    ),
    length(Tail, More), append(Tail, Rest, Bytes),
    foldl(system:'$utf8_bits', Tail, High, Code), '$from_utf8'(Rest, Codes).
'$utf8_bits'(Byte, High, Code) :- Code is High << 6 \/ (Byte /\ 0x3F).

read_term_from_codes(Codes, Term, Options) :- read_term_from_atom(Codes, Term, Options).
read_term_from_chars(Chars, Term, Options) :- read_term_from_atom(Chars, Term, Options).
