% SWI-Prolog runs a grammar on pairs of a form and dcgen's words for it, in both directions:
% swipl -p library=syntax/library judge.pl -- GRAMMAR PAIRS
:- initialization(main, main).

main([Grammar, File]) :-
    consult(Grammar),
    read_file_to_terms(File, Pairs, []),
    exclude(is_confirmed, Pairs, Wrong),
    forall(member(Pair, Wrong), format("SWI-Prolog disagrees with ~q~n", [Pair])),
    Wrong == [].

is_confirmed(Form-Text) :-
    findall(Words, phrase(english_sentence(Form), Words), [Words]),
    atomic_list_concat(Words, ' ', Text),
    phrase(english_sentence(Parsed), Words),
    Parsed == Form.
