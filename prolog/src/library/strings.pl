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
