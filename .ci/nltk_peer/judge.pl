% Loads a DCG, and reads terms case(Sentence, Count, Forms, Found): NLTK's results and dcgen's forms.
% It prints the cases in which dcgen's forms, or Prolog's own derivations, are not NLTK's.
:- initialization(main, main).
:- dynamic rule/3.
:- table covers/2.

main([File, StartText]) :-
    load_files(grammar:File, []),
    read_file_to_terms(File, Clauses, [encoding(utf8)]),
    forall(member((Head --> Body), Clauses), add_rule(Head, Body)),
    term_string(Start, StartText, [variable_names(Names)]),
    memberchk('LF' = Form, Names),
    set_stream(user_input, encoding(utf8)),
    prompt(_, ''),
    repeat,
    read(Case),
    ( Case == end_of_file -> ! ; judge(Case, Start, Form), fail ).

judge(case(Sentence, Count, Forms, Found), Start, Form) :-
    atomic_list_concat(Words, ' ', Sentence),
    findall(Form, derive([Start], Words), Derived),
    (   length(Derived, Count),
        same_forms(Forms, Derived)
    ->  true
    ;   format("Prolog: ~w: ~q, and NLTK has ~d of ~q~n", [Sentence, Derived, Count, Forms])
    ),
    (   same_forms(Forms, Found)
    ->  true
    ;   format("dcgen: ~w: ~q, and NLTK has ~q~n", [Sentence, Found, Forms])
    ).

same_forms(Some, Others) :- canonical(Some, Forms), canonical(Others, Forms).

canonical(Forms, Sorted) :-
    findall(Form, (member(Form, Forms), numbervars(Form, 0, _)), All),
    sort(All, Sorted).

add_rule(Head, Body) :- functor(Head, Name, _), comma_list(Body, Items), assertz(rule(Name, Head, Items)).

% Prolog's run from left to right, but each phrase knows its words, so left recursion ends.
derive([], []).
derive([Item|Items], Words) :-
    maplist(skeleton, [Item|Items], [First|Rest]),
    append(Front, Back, Words),
    covers([First], Front),
    covers(Rest, Back),
    (   Item = {Goal}
    ->  call(grammar:Goal)
    ;   First = category(Name)
    ->  rule(Name, Item, Body),
        derive(Body, Front)
    ;   true
    ),
    derive(Items, Back).

skeleton({_}, []) :- !.
skeleton(Words, Words) :- is_list(Words), !.
skeleton(Phrase, category(Name)) :- functor(Phrase, Name, _).

% The context-free backbone.
covers([], []).
covers([Item|Items], Words) :-
    append(Front, Back, Words),
    (   Item = category(Name)
    ->  rule(Name, _, Body),
        maplist(skeleton, Body, Parts),
        covers(Parts, Front)
    ;   Front = Item
    ),
    covers(Items, Back).
