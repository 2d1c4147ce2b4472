% The parts of a file's name, and the time stamp of a date. None of them looks at the machine.

file_base_name(Path, Base) :- '$path_parts'(Path, Parts), ( last(Parts, Last) -> Base = Last ; Base = '' ).

file_directory_name(Path, Folder) :-
    '$path_parts'(Path, Parts),
    ( append(Before, [_], Parts) -> true ; Before = [] ),
    atomic_list_concat(Before, /, Relative),
    (   sub_atom(Path, 0, _, _, /) -> atom_concat(/, Relative, Folder)
    ;   Before == [] -> Folder = '.'
    ;   Folder = Relative
    ).

'$path_parts'(Path, Parts) :- atomic_list_concat(All, /, Path), exclude(==(''), All, Parts).

file_name_extension(Stem, Extension, Name) :- nonvar(Name), var(Stem), !,
    (   sub_atom(Name, Before, 1, After, '.'), sub_atom(Name, _, After, 0, Own),
        \+ sub_atom(Own, _, _, _, '.'), \+ sub_atom(Own, _, _, _, /)
    ->  sub_atom(Name, 0, Before, _, Stem)
    ;   Own = '', atom_string(Stem, Name)
    ),
    ( nonvar(Extension), atom_concat('.', Bare, Extension) -> Own = Bare ; Extension = Own ).
file_name_extension(Stem, Extension, Name) :-
    ( atom_concat('.', Bare, Extension) -> true ; atom_string(Bare, Extension) ),
    atom_concat('.', Bare, Ending),
    (   ( Bare == '' ; sub_atom(Stem, _, _, 0, Ending) ) -> atom_string(Name, Stem)
    ;   atom_concat(Stem, Ending, Name)
    ).

% The count of days begins in March, so that a leap day is the last of its year.
date_time_stamp(date(Year, Month, Day, Hour, Minute, Second, Offset, _, _), Stamp) :-
    ( integer(Offset) -> true ; '$unsupported'('the local time zone') ),
    Months is Year * 12 + Month - 3,
    Years is Months div 12,
    Days is Years * 365 + Years div 4 - Years div 100 + Years div 400 + (153 * (Months mod 12) + 2) // 5 + Day - 719469,
    Stamp is float(((Days * 24 + Hour) * 60 + Minute) * 60 + Offset + Second).
