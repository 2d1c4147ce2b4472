% Compares the reader with SWI-Prolog's, and prints the clauses that it does not read alike:
%
%   cargo build --example clauses -p dcgen-syntax
%   swipl syntax/examples/agree.pl target/debug/examples/clauses FILE...
:- initialization(main, main).

main([Program|Files]) :-
    forall(member(File, Files), catch(compare_file(Program, File), Error, format("~w: ~q~n", [File, Error]))),
    forall(member(Kind, [same, dicts, other]), ( flag(Kind, Count, Count), format("~w: ~d~n", [Kind, Count]) )).

compare_file(Program, File) :-
    process_create(Program, [file(File)], [stdout(pipe(Out))]),
    findall(Parts-true, each(read(Out), Parts), Pairs), close(Out),
    sort(Pairs, Sorted), list_to_assoc(Sorted, Ours),
    setup_call_cleanup(prolog_open_source(File, In),
                       forall(each(source_term(In), Term), judge(File, Term, Ours)),
                       prolog_close_source(In)).

each(Read, Term) :- repeat, catch(call(Read, Next), _, fail), ( Next == end_of_file -> !, fail ; Term = Next ).
source_term(In, Term) :- prolog_read_source_term(In, Term, _, [syntax_errors(quiet)]).

judge(File, Term, Ours) :-
    term_variables(Term, Variables),
    (   phrase(parts(Term, Variables), Parts), get_assoc(Parts, Ours, _)
    ->  flag(same, N, N + 1)
    ;   sub_term(Part, Term), compound(Part), ( is_dict(Part) ; compound_name_arity(Part, '.', 2) )
    ->  flag(dicts, N, N + 1)
    ;   flag(other, N, N + 1), format("~w: ~W~n", [File, Term, [quoted(true), max_depth(12)]])
    ).

parts(T, Vs) --> { var(T), !, nth0(I, Vs, V), V == T, ! }, [v(I)].
parts([], _) --> !, [nil].
parts(T, _) --> { integer(T) }, !, [T].
parts(T, _) --> { float(T) }, !, [float].
parts(T, _) --> { string(T), !, string_codes(T, Codes) }, [s(Codes)].
parts(T, _) --> { atom(T), !, atom_codes(T, Codes) }, [a(Codes)].
parts(T, Vs) -->
    { compound(T), compound_name_arguments(T, Name, Arguments), atom(Name), atom_codes(Name, Codes), length(Arguments, Arity) },
    [c(Codes, Arity)],
    foldl(argument(Vs), Arguments).
argument(Vs, Argument) --> parts(Argument, Vs).
