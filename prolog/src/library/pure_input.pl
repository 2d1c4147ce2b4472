% The categories of library(pure_input), for words that are a list and come from no stream.

syntax_error(Error) --> lazy_list_location(Location), { throw(error(syntax_error(Error), Location)) }.

lazy_list_location(end_of_file-Count, Rest, Rest) :- length(Rest, Count).
lazy_list_character_count(end_of_file-Count, Rest, Rest) :- length(Rest, Count).
