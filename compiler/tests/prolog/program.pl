% The program that the goals in goals/ run against, in SWI-Prolog and in the machine.

:- use_module(library(clpfd)).
:- use_module(library(dcg/basics)).
:- use_module(library(dcg/high_order)).

% The values of the variables at each solution, and then the error, if any.
outcome(Goal, Variables, Outcome) :-
    catch(( Goal, Outcome = Variables ), error(Formal, _), Outcome = error(Formal)).

parses(Body, Text, Rest) :- atom_codes(Text, Codes), phrase(Body, Codes, Left), atom_codes(Rest, Left).
prints(Body, Text) :- phrase(Body, Codes), atom_codes(Text, Codes).
shows(Format, Args, Text) :- format(atom(Text), Format, Args).
raises(Goal) :- catch(( Goal, fail ), error(_, _), true).

members(Type, Last, Members) :- findall(Code, ( between(1, Last, Code), code_type(Code, Type) ), Members).
accepted(Test, Text) :- findall(Code, ( between(1, 127, Code), call(Test, Code) ), Codes), atom_codes(Text, Codes).

% An assoc of 31 keys or fewer, put in a scrambled order.
scrambled(Step, Count, Assoc) :- numlist(1, Count, Numbers), foldl(put_key(Step), Numbers, t, Assoc).
put_key(Step, Number, Old, New) :- Key is Step * Number mod 31, put_assoc(Key, Old, Number, New).
thinned(Step, Count, Pairs) :-
    scrambled(7, 31, Whole), numlist(1, Count, Numbers), foldl(delete_key(Step), Numbers, Whole, Assoc),
    assoc_to_list(Assoc, Pairs).
delete_key(Step, Number, Old, New) :- Key is Step * Number mod 31, del_assoc(Key, Old, _, New), is_assoc(New).

age(ann, 11).
age(bob, 7).
age(cy, 11).

add(A, B, C) :- C is A + B.
add(A, B, C, D) :- D is A + B + C.
add(A, B, C, D, E) :- E is A + B + C + D.
add(A, B, C, D, E, F) :- F is A + B + C + D + E.
by_key(Order, A-_, B-_) :- compare(Order, A, B).
