% Prolog generators and a parser to compare dcgen with:
%
%   swipl -O peer.pl reorder|shdg|parse GRAMMAR 'START(LF)' < input > output
%
% reorder  Each rule as a native clause that has the form first and calls its semantic head first.
% shdg     Semantic-head-driven generation, interpreted.
% parse    The grammar as Prolog runs it.
%
% The two generators take a category's last argument, less any X^, as its form, and bodies of
% categories and words. Each line of input gives a line of sorted, tab-separated results.
:- initialization(main, main).
:- dynamic pivot/3, chain/3.

main([Mode, File, StartText]) :-
    term_string(Start, StartText, [variable_names(Names)]),
    memberchk('LF'=Form, Names),
    prepare(Mode, File),
    prompt(_, ''),
    set_stream(user_output, buffer(full)),
    forall(line(Line),
           (   findall(Result, result(Mode, Line, Start, Form, Result), Results),
               sort(Results, Sorted),
               atomic_list_concat(Sorted, '\t', Joined),
               writeln(Joined)
           )).

line(Line) :- repeat, read_line_to_string(user_input, Read), ( Read == end_of_file -> !, fail ; Line = Read ).

result(parse, Line, Start, Form, Text) :- !,
    split_string(Line, " ", "", Parts),
    maplist(word, Parts, Words),
    phrase(grammar:Start, Words),
    format(atom(Text), "~k", [Form]).
result(Mode, Line, Start, Form, Sentence) :-
    term_string(Form, Line),
    numbervars(Form, 0, _),
    ( Mode == reorder -> clause_head(at(Start, Words, []), Goal), call(Goal) ; realise(at(Start, Words, [])) ),
    atomic_list_concat(Words, ' ', Sentence).

word(Text, Word) :- atom_string(Atom, Text), ( atom_number(Atom, Number) -> Word = Number ; Word = Atom ).

prepare(parse, File) :- !, load_files(grammar:File, [silent(true)]).
prepare(Mode, File) :-
    read_file_to_terms(File, Terms, []),
    forall(member((Head --> Body), Terms),
           (   parts(Body, From, To, Parts, []),
               store(Mode, at(Head, From, To), Parts)
           )).

parts((A, B), From, To) --> !, parts(A, From, Middle), parts(B, Middle, To).
parts(Words, From, To) --> { is_list(Words) }, !, { append(Words, To, From) }.
parts(Category, From, To) --> [at(Category, From, To)].

form(at(Category, _, _), Form) :- Category =.. [_|Arguments], ( last(Arguments, Last) -> body(Last, Form) ; true ).
body(Term, Body) :- ( nonvar(Term), Term = _^Inner -> body(Inner, Body) ; Body = Term ).

head_daughter(Mother, Parts, Head, Others) :-
    form(Mother, Form), var(Form), select(Head, Parts, Others), form(Head, Own), Own == Form, !.

store(reorder, Mother, Parts) :-
    (   head_daughter(Mother, Parts, Head, Others)
    ->  maplist(clause_head, [Mother, Head|Others], [Goal0, First0|Rest]),
        Goal0 =.. [F, _|As], First0 =.. [G, _|Bs],
        Goal =.. [F, Form|As], First =.. [G, Form|Bs], Body = [First|Rest]
    ;   maplist(clause_head, [Mother|Parts], [Goal|Body])
    ),
    foldl([Next, SoFar, (SoFar, Next)]>>true, Body, true, Conjunction),
    assertz((Goal :- Conjunction)).
store(shdg, Mother, Parts) :-
    (   head_daughter(Mother, Parts, Head, Others)
    ->  assertz(chain(Head, Mother, Others))
    ;   form(Mother, Form), assertz(pivot(Form, Mother, Parts))
    ).

clause_head(at(Category, From, To), Goal) :-
    form(at(Category, From, To), Form),
    Category =.. [Name|Arguments],
    atom_concat(Name, ' from form', Own),
    Goal =.. [Own, Form, From, To|Arguments].

realise(Goal) :- form(Goal, Form), pivot(Form, Pivot, Parts), maplist(realise, Parts), climb(Pivot, Goal).

climb(Goal, Goal).
climb(Head, Goal) :- chain(Head, Mother, Others), maplist(realise, Others), climb(Mother, Goal).
