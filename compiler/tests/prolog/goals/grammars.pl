% library(dcg/basics), library(dcg/high_order) and Scryer Prolog's library(dcgs).

parses($([integer(_), number(_), float(_)]), $(['', '12a', '+12', '-012', '-', '- 1', '1.5', '1.', '1.x', '.5', '1e3', '1E-3x', '1.5e+3', '1e', '1.5ex', '1.e3', '0x1', '1_0', '123456789012345678901234567890']), _).
parses($([xinteger(_), xdigits(_), xdigit(_), digits(_), digit(_), digits([]), digits([_])]), $(['', '12a', 'fFg', '-f', '+1', 'ffffffffffffffffff']), _).
parses($([blank, blanks, white, whites, blanks_to_nl, eol, eos, nonblank(_), nonblanks(_), remainder(_)]), $(['', a, 'ab c', ' \ta', ' \n a', '\n\n', '\r\na', '\ra', '  ']), _).
parses($([string(_), string(`a`), string_without(`,;`, _), string_without(",", _), string_without(`,`, [_]), (string(_), `,`)]), $(['', 'ab,c,', ',']), _).
parses($([alpha_to_lower(_), alpha_to_lower(0'a), alpha_to_lower(0'A), prolog_var_name(_), atom(a), atom(_)]), $([ab, 'Ab_1 c', '_', '1', 'É']), _).
parses($([integer(12), number(1.5), xinteger(18)]), $(['12', '1.5', '13']), '').
phrase($([blanks, integer(_), digits(_)]), [' ', '1'], _).
prints($([integer($([0, -3, 100000000000000000000, a])), number($([1, -1.5, 1.0e20, a])), float($([1, 1.5])), xinteger($([255, -255])), atom($([a, 'A b', 1, "s", f(x)]))]), _).
prints($([blank, blanks, white, whites, (blanks, `a`), blanks_to_nl, eol, eos, (`a`, eos), remainder(`ab`), string(`ab`), string_without(`,`, `ab`), digits(`12`), digit(0'1), xdigit(11), xdigits([1, 11]), nonblanks(`ab`), nonblank(0'a), alpha_to_lower($([0'a, 0'A]))]), _).
parses($([sequence(digit, _), sequence(digit, `,`, $([_, [], [_], [_, _]])), sequence(string, `,`, _), sequence(digit, [], _), sequence(digit, (`,` ; `,,`), _)]), $(['', a, '1a', '12', '1,2a', '1,2,3', '1,', '1,a', '1,,2']), _).
parses(sequence(`[`, $([digit, string]), `,`, `]`, _), $(['[]a', '[1]', '[1,2]]', '[1,]', '[1']), _).
parses($([optional(digit(X), {X = none}), optional(string(_), []), foreach(member(_, [1, 2]), digit(_)), foreach(member(X, [0'1, 0'2]), digit(X), `,`)]), $(['', '11', '12', '1,2']), _).
prints($([sequence(integer, $([[], [1, 2]])), sequence(integer, `, `, $([[], [1], [1, 2, 3]])), sequence(`[`, integer, (`,`, blanks), `]`, $([[], [1, 2]])), optional(`a`, `b`), foreach(member(X, $([[], [1, 2]])), integer(X), `,`)]), _).
like(phrase(seq(Items), [a, b], Rest), append(Items, Rest, [a, b])).
like(phrase(seqq([[a], [], [b, c]]), Words), append([[a], [], [b, c]], Words)).
like(phrase((..., [Item], ...), [a, b]), member(Item, [a, b])).
$([phrase([], a), phrase([], [], a), phrase([], [a|b], _)]).
phrase($([lazy_list_location(_), lazy_list_character_count(_)]), [a, b], _).
