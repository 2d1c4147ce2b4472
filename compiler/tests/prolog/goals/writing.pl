% Reading, writing and format/3.

shows('~q', [$([- 1, -(1), -(-(1)), -(-1), -(1.0), +(1), -a, -(-a), 1 - -1, a - -b, a:b:c, (a, b), (a :- b, c ; d), -(-), \+a, 2**3, a = b, a mod b, f(-), [-|-], -(2)^2, -2^2, 1*(2+3), f((a, b)), f(:-), f((a :- b)), [(a, b)], [a|b], [a, b], (a -> b ; c), \+ (a, b), -(3)*2, (-)-(-), dynamic((a, b)), dynamic([a]), dynamic(-1), (a is b) is c, [a] is [b], 1 is -1, f(x) is (a, b), a is (b, c), "a" is 'B', {a, b}, '{}'(a, b), '[]'(a), '[]', [], {}, '|'(a, b), -[1], -({a}), -(2^2), -(a+b), 1-(2-3), (\+) = a, a * -1, \ 1, ',', '|', f(',', '|', ;), ','(a), '', 'a\\b', 'it''s', "q\"s'", '\e\0\\x7f\\n\t\a', é, 'É', '日本', '.', '/*', 'a b'(c), :-(:-(a)), mod(mod, mod), -(mod), '@' = a, 1.0e-5, 1.0e15, 1.0Inf, 1 = 'A', 1 mod 'A', -(-(-)), - (1) + 2, 1 - (- 1), a = (\+ b), f(a = b), [a = b|c = d], -(f(x)), -("s"), @(a), '$VAR'(1), '$VAR'(27), '$VAR'(-1), '$VAR'('Foo'), '$VAR'(foo), '$VAR'("F")])], _).
shows($(['~w', '~p', '~k']), [$(['A b'+"s"-[], [a+'$VAR'(1), 'B'], 'x y'(-1), - 1])], _).
shows('~W', [f('A', [a, b], 1+2, (a, b), '$VAR'(1)), $([[], [quoted(true)], [numbervars(true)], [ignore_ops(true)], [spacing(next_argument)]])], _).
shows($(['~a', '~s', '~d', '~c']), [$([_, ab, "ab", 97, 1.5, `ab`, [a], 1 + 1])], _).
shows($(['~d', '~2d', '~D', '~2D', '~I', '~8r', '~16r', '~36R', '~r']), [$([0, -5, 1234567, -100000000000000000000])], _).
shows($(['~f', '~0f', '~2f', '~20f', '~e', '~1e', '~g', '~3g']), [$([0, 2, 0.1, 2.5, -0.001, 1.005, 123456789.125, 1.0e-7, 100000000000000000000, inf])], _).
shows($(['', a, "a~~", `~n`, '~2n', 'a~N~Nb', '~w', '~z', '~', _, 12]), [], _).
shows('~w', $([a, [a], [a, b], [[a]], "s"]), _).
shows($(['~*c', '~i~w', '~3c~c']), [$([2, a]), 97], _).
shows($(['~w~6|~w', '~t~w~6|~w', '~t~w~t~6|~w', '~`0t~w~4|~w', '~w~t~4+~w~t~4+|', '~w~1|~w~3+|', '~w~|~t~w~3+', '~t~t~t~w~t~9|~w', 'x~n~w~t~3|~w', '~w\t~t~12|~w', '~w~+~w', '~45t~w~5|~w', '~w~t~n~w~4|']), [$([é, 123]), b], _).
format($([atom(_), string(_), codes(_), chars(_), codes(_, _), chars(_, []), atom(ab), atom(b), _, foo]), 'a~w', [b]).
$([sformat(_, a), sformat(_, '~w', [a]), format_to_chars('~w', [a], _), write_to_chars('a b', _), read_from_chars(`f(X)`, _)]).
$([term_to_atom($([f('A', "s", [1]), 1 + 2, '$VAR'(1)]), _), term_string(f('A'), _), term_string(f('A', a), _, [spacing(next_argument)])]).
term_to_atom($([_, f(1)]), $(['f(X)', 'g(X, _, X)', 'a. b', '', '"s"', '1 + 2 * 3.', "[a|T]", 12])).
$([atom_to_term($(['f(X, Y, X, _, _Z)', _]), _, _), term_string(_, "f(X)"), term_string(_, "f(X)", [variable_names(_)]), read_term_from_atom('f(X)', _, [])]).
raises(term_to_atom(_, $(['a b', 'f(', a]))).
with_output_to(atom(_), $([write('A'), writeln('A'), write_ln(a), print('A'), writeq('A'), write_canonical(['A'+1]), write_term('A', [quoted(true)]), display(a+'B'), nl, tab(1 + 1), put_char(a), put(97), format(a), format('~w~w', [a, b]), (write(a), fail ; write(b)), fail, (write(a), with_output_to(atom(X), write(b)), write(X-X)), ansi_format([], '~w', [a])])).
like(( current_output(S), write(S, a), writeln(S, a), print(S, a), writeq(S, a), write_canonical(S, a), write_term(S, a, []), nl(S), tab(S, 1), put_char(S, a), flush_output(S), format(S, a, []), portray_clause(S, a), print_message_lines(S, '', []), fail ; true ), true).
like(( debug(topic), nodebug(topic), write(a), nl, portray_clause(a), print_term(a, []), listing(age/2), writef(a), writef('%w', [a]), trace ), true).
$([flush_output, ttyflush, print_message(silent, a), debug(topic, a, []), debugging(topic), notrace, nodebug]).
$([with_output_to(string(_), format("~w~@~*c", [a, write(b), 2, 0'c])), format("~@", [fail])]).
$([term_string(_, "f(A, B, B)", [singletons(_)]), term_string(_, "f(A, _)", [variables(_)]), current_op(1201, _, _), current_op(_, foo, _)]).
