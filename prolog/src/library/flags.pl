% Prolog flags, as SWI-Prolog 9.0.4 has them on Unix. While a program is being loaded, the context
% has those that its directives have set, with their values in print.

current_prolog_flag(Flag, _) :- var(Flag), !, '$unsupported'('a search among the Prolog flags').
current_prolog_flag(Flag, Value) :-
    (   '$global'('$context', context(_, _, Flags, _)), memberchk(Flag = Text, Flags)
    ->  term_to_atom(Found, Text)
    ;   '$flag_value'(Flag, Found)
    ->  true
    ;   memberchk(Flag, [windows, apple, android, emscripten, max_integer, min_integer])
    ->  fail
    ;   format(atom(What), 'the Prolog flag `~q`', [Flag]), '$unsupported'(What)
    ),
    Value = Found.

'$flag_value'(double_quotes, string).
'$flag_value'(dialect, swi).
'$flag_value'(version, 90004).
'$flag_value'(version_data, swi(9, 0, 4, [])).
'$flag_value'(argv, [swipl]).
'$flag_value'(unix, true).
'$flag_value'(threads, true).
'$flag_value'(bounded, false).
'$flag_value'(iso, false).
'$flag_value'(traditional, false).
'$flag_value'(emulated_dialect, swi).
'$flag_value'(encoding, utf8).
'$flag_value'(max_arity, unbounded).
'$flag_value'(max_char_code, 1114111).
'$flag_value'(max_tagged_integer, 72057594037927935).
'$flag_value'(min_tagged_integer, -72057594037927936).
'$flag_value'(address_bits, 64).
'$flag_value'(integer_rounding_function, toward_zero).
'$flag_value'(prefer_rationals, false).
'$flag_value'(rational_syntax, compatibility).
'$flag_value'(float_overflow, error).
'$flag_value'(float_zero_div, error).
'$flag_value'(float_undefined, error).
'$flag_value'(occurs_check, false).
'$flag_value'(unknown, error).
'$flag_value'(autoload, true).
'$flag_value'(optimise, false).
'$flag_value'(debug, false).
'$flag_value'(generate_debug_info, true).
'$flag_value'(xref, false).
'$flag_value'(sandboxed_load, false).
'$flag_value'(back_quotes, codes).
'$flag_value'(var_prefix, false).
'$flag_value'(character_escapes, true).
'$flag_value'(char_conversion, false).
'$flag_value'(allow_dot_in_atom, false).
'$flag_value'(allow_variable_name_as_functor, false).
