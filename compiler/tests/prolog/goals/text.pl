% Atoms, strings, numbers and lists of characters.

$([atom_codes($text, _), atom_chars($text, _), string_codes($text, _), string_chars($text, _), name($text, _)]).
$([atom_codes(_, $text), atom_chars(_, $text), string_codes(_, $text), string_chars(_, $text), name(_, $text)]).
atom_codes($([ab, 12]), $([[a, b], `ab`, "ab", `12`, [0'a|_], [a|_], [_, _], ab])).
atom_codes(_, $([[a, 0'b], [0'a, b], [f(x)], [a|b], [-1], [ab], [_], [0]])).
$([atom_length($text, _), string_length($text, _), atom_length(ab, $count), text_to_string($text, _)]).
$([atom_string($text, $([_, "ab", ab])), string_to_atom($text, $([_, ab])), atom_string(_, $text), string_to_list(_, `ab`)]).
$([upcase_atom($text, _), downcase_atom($([_, 'AÉ', 'ΟΔΟΣ', 'İ']), _), upcase_atom($([straße, 'ǆ']), _), upcase_atom(a, $(['A', "A", a]))]).
$([string_upper($name, _), string_lower("AB", _)]).
char_code($([_, a, 'é', ab, 1, "a"]), $([_, 97, 233, -1, a])).
atom_char(a, _).
atom_number($(['12', '+12', '-12', '- 1', '--1', ' 1', '1 ', '', '-', '007', '1.5', '1.', '.5', '1.e5', '1e10', '1E5', '1e+3', '1.5e-3', '1.0e', '1e400', '1.0e-400', '-0', '-0.0', '1.0Inf', '-1.0Inf', '1.5NaN', inf, nan, '1_000', '1 000', '1_ 000', '1__0', '1_', '1_a', '0''a', '-0''a', '0''ab', '0''''', '0''''''', '0'' ', '0''\\n', '0x1A', '0xg', '0x', '0X1', '0b101', '0b2', '0o17', '16''ff', '36''Z', '37''1', '123456789012345678901234567890', '-123456789012345678901234567890', '1.5x', '1.5.5']), _).
atom_number($([_, a, '12', "12", 12, `12`]), $([_, 12, a])).
number_codes($([_, 12, a]), $([_, `12`, `012`, ` \n12`, `12 `, ['1', '2'], "12", '12', [], [0'1|_], [_, _], `a`])).
number_chars($([1.0, 1.0e10, 1.0e15, 1.0e22, 1.5e300, 0.0001, 0.00001, 1.0Inf, -0.0, 123456789012345.6, -3]), _).
number_chars(_, [-, '1', '.', '5']).
number_string($([_, 12, a]), $([_, "12", " 12", "12 ", "a", `12`])).
name(_, $([`1a`, `-1`, `1.5`, ` 1`, `+1`])).
atom_concat($([_, a, 1, "a", f(x)]), $([_, b, 2, '']), $([_, ab, "ab", 12])).
string_concat($([_, a, "é"]), $([_, "b"]), $([_, ab, "éb"])).
$([atom_concat(X, X, abab), atom_concat([], a, _), atomic_concat(a, 1, _), concat(a, b, _)]).
atomic_list_concat($([_, [], [a, 1, "s", 1.5], [a, _], [a|_], [f(x)], [[]], a]), $([_, a1, 'a1s1.5'])).
atomic_list_concat($([_, [], [a, b], [1, 2], [a, _], [1, _], [a|_]]), $([_, -, '', "--"]), $([_, '', 'a-b', '1-2', 'a---b-'])).
$([atomic_list_concat(_, 1, 212), atomics_to_string([a, 1, "s"], _), concat_atom([a, b], _), concat_atom(_, -, 'a-b')]).
sub_atom(aéa, $([_, 0, 1, 4]), $([_, 0, 2]), $([_, 0, 1]), $([_, a, '', éa])).
$([sub_atom($text, 0, 1, _, _), sub_atom(abc, $([-1, a]), _, _, _), sub_atom(1221, _, _, _, $([2, "2", f(x)])), sub_atom(aaa, _, _, _, aa), sub_atom(abc, X, X, _, _)]).
sub_string($name, $([_, 1]), $([_, 1]), _, $([_, "b", b])).
$([sub_atom_icasechk('ABcb', $([_, 1, 2]), $([bC, bc, x])), substring(abc, 2, 1, _)]).
string_code($count, $([ab, "é"]), _).
split_string($(["", "/a//b/", " a / b ", "/ /", "a/ /b  c", abc, `a/b`, _, 12]), $(["", "/", "/ "]), $(["", " ", "/", "/ "]), _).
normalize_space($([atom(_), string(_), codes(_), chars(_), codes(_, _)]), $([" a \n b ", ''])).
$([string_lines(_, $([[], ["a", b]])), string_lines($(["", "a", "a\n\nb\n"]), _)]).

% The names of files, dates and bytes.
file_base_name($(['a/b.c', 'a/', '/a', b, 'a/b/c']), _).
file_directory_name($(['a/b.c', 'a/', '/a', b, 'a/b/c', '/a/b']), _).
$([file_name_extension(_, _, $(['a/b.c', a, 'a.b/c', 'a.b.c'])), file_name_extension(_, $([c, d]), 'a.c'), file_name_extension($([a, 'a.c']), $([c, '.c', '']), _)]).
date_time_stamp(date($([1969, 2000, 2024]), $([2, 3, 14]), 29, 10, 30, $([0, 1.5]), -3600, -, -), _).
$([string_bytes($(["", "aé日😀"]), _, utf8), string_bytes(_, [97, 195, 169, 230, 151, 165, 240, 159, 152, 128], utf8)]).
$([format_to_codes('~w!', [a], _), write_to_codes(f('A'), _), atomics_to_string([a, 1], -, _)]).
$([read_term_from_codes(`f(a).`, _, []), read_term_from_codes(`a + 1`, _, []), divmod($([7, -7]), 2, _, _)]).
read_term_from_chars([a, '.'], _, []).
