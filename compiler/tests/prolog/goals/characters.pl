members($([alnum, alpha, csym, csymf, ascii, white, cntrl, digit, space, graph, print, punct, end_of_line, newline, period, quote, upper, lower, end_of_file, prolog_var_start, prolog_atom_start, prolog_identifier_continue, prolog_symbol, decimal]), 255, _).
char_type($(['Ж', 'ж', '日', '٣', '€', '§', '\x2003\', '\x2028\']), $([alpha, alnum, csym, digit, space, graph, punct, upper, lower, decimal])).
char_type($([_, a, 'A', '1', 'É']), $([digit(1), digit(10), xdigit(10), upper($([a, 'A'])), lower($([a, 'A'])), to_lower($([a, 'A', '1'])), to_upper($([a, 'A', '1']))])).
char_type($([a, 'A', '1', 'É', ß]), $([digit(_), decimal(_), xdigit(_), upper(_), lower(_), to_lower(_), to_upper(_)])).
code_type($([0'a, 0'A, a, "a"]), $([alpha, upper(_), to_lower(_), to_upper(0'a)])).
$([char_type(_, $([digit, white, space, end_of_line, newline, end_of_file, digit(_), xdigit(_)])), code_type(_, $([digit, cntrl, end_of_file, digit(7)]))]).
$([code_type($([0'(, 0'), 0'a, _]), paren($([_, 0'), 0'}]))), char_type($(['[', _]), paren(_))]).
$([char_type($([ab, f(x), 1.5]), alpha), char_type(a, $([unknown, digit(x), to_lower(1.5)])), char_type(_, _), code_type(-1, $([end_of_file, alpha]))]).
accepted($([is_alnum, is_alpha, is_ascii, is_cntrl, is_csym, is_csymf, is_digit, is_endline, is_graph, is_lower, is_newline, is_newpage, is_period, is_print, is_punct, is_quote, is_space, is_upper, is_white]), _).
$([is_endfile(_), is_paren(_, _), is_digit($([0'7, 0'a, 0'g]), $([8, 10, 16]), _), is_digit(_, 16, 11)]).
$([to_lower($([0'a, 0'A]), _), to_upper($([0'a, 0'A]), _), to_lower(_, 0'a), to_upper(_, 0'A), upper_lower($([0'a, 0'A]), _), upper_lower(_, 0'a)]).

% Scryer Prolog's types, by the sets that its documentation gives.
like(members(decimal_digit, 127, Codes), Codes = `0123456789`).
like(members(hexadecimal_digit, 127, Codes), Codes = `0123456789ABCDEFabcdef`).
like(members(octal_digit, 127, Codes), Codes = `01234567`).
like(members(binary_digit, 127, Codes), Codes = `01`).
like(members(whitespace, 127, Codes), members(space, 127, Codes)).
like(members(alphabetic, 127, Codes), members(alpha, 127, Codes)).
like(members(alphanumeric, 127, Codes), members(alnum, 127, Codes)).
like(members(ascii_graphic, 255, Codes), members(graph, 127, Codes)).
like(members(ascii_punctuation, 255, Codes), members(punct, 127, Codes)).
unicode_property($([a, 0'A, 0'1, 32, 0'-, 233, 0x65E5, 0x378]), $([category(_), category('L'), category('Nd'), uppercase_mapping(_), lowercase_mapping(_)])).
$([unicode_nfc('e\x301\', _), unicode_nfd('\xe9\', _), unicode_nfkc('\xfb01\', _), unicode_nfkd("\xbd\", _)]).
