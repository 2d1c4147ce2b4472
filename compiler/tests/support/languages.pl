% Parses every sentence over a, b and c with each of the grammars 0.pl, 1.pl, ... in this folder:
%
%     swipl languages.pl -- COUNT MAX_LENGTH
%
% It prints a grammar's number alone, and then with each sentence and form, between tabs. A grammar
% that does not end, raises an error or gives a form with a variable is left out.

:- initialization(main, main).

main([CountText, MaxText]) :-
    atom_number(CountText, Count), atom_number(MaxText, Max), Last is Count - 1,
    style_check(-singleton), style_check(-discontiguous),
    forall(between(0, Last, Number), ignore(language(Number, Max))).

language(Number, Max) :-
    format(atom(File), '~d.pl', [Number]), atom_concat(g, Number, Module),
    load_files(Module:File, [silent(true)]),
    catch(call_with_inference_limit(findall(Words-Form, pair(Module, Max, Words, Form), Pairs), 200000, End), _, fail),
    End \== inference_limit_exceeded, ground(Pairs),
    format('~d~n', [Number]),
    forall(( member(Words-Form, Pairs), atomic_list_concat(Words, ' ', Sentence) ),
           format('~d\t~w\t~q~n', [Number, Sentence, Form])).

pair(Module, Max, Words, Form) :-
    between(0, Max, Length), length(Words, Length), maplist([Word]>>member(Word, [a, b, c]), Words),
    phrase(Module:c0(Form), Words).
