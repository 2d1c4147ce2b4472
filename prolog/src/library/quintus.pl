% The names that older Prologs had.

'C'([Word|Rest], Word, Rest).
concat(Left, Right, Whole) :- atom_concat(Left, Right, Whole).
concat_atom(Parts, Atom) :- atomic_list_concat(Parts, Atom).
concat_atom(Parts, Separator, Atom) :- atomic_list_concat(Parts, Separator, Atom).
string_to_list(String, Codes) :- string_codes(String, Codes).
substring(String, Start, Length, Part) :- Before is Start - 1, sub_string(String, Before, Length, _, Part).
atom_char(Character, Code) :- char_code(Character, Code).
simple(Term) :- \+ compound(Term).
genarg(Number, Term, Arg) :- arg(Number, Term, Arg).
free_variables(Term, Variables) :- term_variables(Term, Variables).
proper_list(Term) :- is_list(Term).
checklist(Goal, List) :- maplist(Goal, List).
sublist(Test, List, Included) :- include(Test, List, Included).
merge(Left, Right, Merged) :- append(Left, Right, Both), msort(Both, Merged).
merge_set(Left, Right, Merged) :- ord_union(Left, Right, Merged).
on_exception(Catcher, Goal, Recovery) :- catch(Goal, Catcher, Recovery).
raise_exception(Ball) :- throw(Ball).
abs(Number, Value) :- Value is abs(Number).
floor(Number, Value) :- Value is floor(Number).
