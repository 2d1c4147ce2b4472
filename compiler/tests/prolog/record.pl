% Records what SWI-Prolog makes of the goals in goals/, a file in recorded/ for each:
%
%     LC_ALL=C.UTF-8 swipl compiler/tests/prolog/record.pl
%
% A line there is a goal, a tab, and its first solutions as outcome/2 gives them.
%
% In a goal, $([a, b]) stands for each of a and b in turn, and $name for each value of that name.
% like(Goal, Reference) records the solutions of Reference for a goal that SWI-Prolog lacks.

:- initialization(main, main).
:- include(program).

values(any, [_, a, [], '[]', 1, 1.5, "s", f(_), [a], [a|_], 100000000000000000000]).
values(text, [_, '', ab, 'é日', "ab", 12, -1.5, [], [a, b], `ab`, [a|_], f(x)]).
values(name, [_, ab, "ab", 12, f(x)]).
values(count, [_, -1, 0, 1, 2, 5, a]).
values(list, [[], [a], [b, a, c, a], [_, b]]).
values(open, [_, [a|_]]).
values(set, [[], [b], [a, c], [a, b, d]]).
values(number, [0, 1, -7, 2, 0.0, 2.5, -0.5, 9223372036854775807, -9223372036854775808, 100000000000000000000]).

main :-
    source_file(main, Script), file_directory_name(Script, Directory), working_directory(_, Directory),
    expand_file_name('goals/*.pl', Files),
    maplist(record_file, Files).

record_file(File) :-
    file_base_name(File, Base), file_name_extension(Topic, _, Base),
    format(atom(Target), 'recorded/~w.tsv', [Topic]),
    read_file_to_terms(File, Patterns, []),
    setup_call_cleanup(
        open(Target, write, Out),
        forall(( member(Pattern, Patterns), instance_of(Pattern, Goal) ), record_goal(Out, Goal)),
        close(Out)).

record_goal(Out, Case) :-
    ( Case = like(Goal, Reference) -> true ; Goal = Case, Reference = Case ),
    term_variables(Goal, Variables),
    findall(Plain,
            ( limit(12, outcome(Reference, Variables, Outcome)), copy_term_nat(Outcome, Plain) ),
            Outcomes),
    write_named(Out, Goal), put_char(Out, '\t'), write_named(Out, Outcomes), nl(Out).

instance_of(Pattern, Term) :- \+ compound(Pattern), !, Term = Pattern.
instance_of($(Name), Term) :- !,
    ( values(Name, Values) -> true ; Values = Name ),
    member(Value, Values), instance_of(Value, Term).
instance_of(Pattern, Term) :- mapargs(instance_of, Pattern, Term).

write_named(Out, Term) :-
    term_variables(Term, Variables),
    foldl([Variable, Name = Variable, N, Next]>>( succ(N, Next), atom_concat('V', Next, Name) ),
          Variables, Names, 0, _),
    write_term(Out, Term, [quoted(true), variable_names(Names), spacing(next_argument)]).
