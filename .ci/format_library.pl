% Lays out a copy of SWI-Prolog's library. SWI-Prolog must read the same terms and comments from it
% before and after, and a second run must change nothing: swipl .ci/format_library.pl DCGEN
:- initialization(main, main).

main([Dcgen]) :-
    absolute_file_name(swi(library), Library, [file_type(directory)]),
    tmp_file(library, Copy),
    setup_call_cleanup(copy_directory(Library, Copy), compare_in(Copy, Dcgen),
                       delete_directory_and_contents(Copy)).

compare_in(Folder, Dcgen) :-
    findall(File, directory_member(Folder, File, [recursive(true), extensions([pl])]), Files),
    % The first reading loads the libraries that the files need, with their operators.
    maplist(contents, Files, _),
    maplist(contents, Files, Before),
    process_create(Dcgen, [fmt|Files], [stderr(null)]),
    process_create(Dcgen, [fmt, '--check'|Files], [stderr(null)]),
    maplist(contents, Files, After),
    maplist(same, Files, Before, After),
    length(Files, FileCount),
    append(After, Terms),
    length(Terms, TermCount),
    format("~d terms of ~d files read as before~n", [TermCount, FileCount]),
    TermCount > 0.

same(File, Before, After) :-
    (   Before =@= After
    ->  true
    ;   format("~w has changed~n", [File]),
        fail
    ).

contents(File, Terms) :-
    setup_call_cleanup(prolog_open_source(File, In), findall(Term, term_in(In, Term), Terms),
                       prolog_close_source(In)).

% A term, with the words of the comments up to its end.
term_in(In, Term-Words) :-
    repeat,
    catch(prolog_read_source_term(In, Term, _, [syntax_errors(quiet), comments(Comments)]), _,
          fail),
    ( Term == end_of_file -> ! ; true ),
    findall(Word, word_in(Comments, Word), Words).

word_in(Comments, Word) :-
    member(_-Comment, Comments),
    split_string(Comment, " \t\r\n", "", Words),
    member(Word, Words),
    Word \== "".
