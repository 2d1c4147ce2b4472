% library(lists), library(apply), sorting, pairs, assocs and ordered sets.

length($([_, [], [a, b], [a|_], [a|b], a]), $count).
length(L, L).
$([append($list, [z], _), append(_, _, $list), append($open, [z], _), append($([[], [[a], [], [b, c]], _, a]), _), append([_, _], [a, b])]).
$([prefix(_, $list), member($([_, a]), $([$list, $open])), memberchk($([_, a, z]), $([$list, $open, [b|c], b]))]).
$([select($([_, a]), $list, _), select(z, _, [a, b]), selectchk(a, $list, _), select(a, $list, z, _), selectchk(a, $list, z, _)]).
$([nextto(_, _, $list), delete($list, $([a, _]), _), last($([$list, $open]), _), same_length($([$list, _]), _), proper_length($([$list, $open]), _)]).
$([nth0($count, $([[a, b], _]), _), nth1($count, $([[a, b], _]), _), nth1(_, [a, b, a], a)]).
$([nth0($([_, 1, 3]), [a, b], _, _), nth1($([_, 0, 2]), [a, b], _, _), nth0($([_, 1]), _, z, [a, b]), nth1(_, _, z, [a])]).
$([reverse($list, _), once(reverse(_, [a, b])), reverse(_, _), permutation($([[], [a, b, c], a]), _), permutation(_, [a, b]), permutation([a], [a, b])]).
$([flatten($([a, _, [], [a, [b, [], [_]], c], [a|_]]), _), clumped([a, a, b, a], _), clumped([], _)]).
$([is_set($([$list, $open])), list_to_set($([$list, [X, 1, X, 1.0], _]), _)]).
$([intersection($list, $([[], [a, c]]), _), union($list, $([[], [a, c]]), _), subtract($list, $([[], [a, c]]), _), subset($list, [a, b])]).
$([sum_list($([[], [1, 2.5], [a], [_]]), _), sumlist([1, 2], _), max_list($([[], [1, 3, 2], [1 + 1]]), _), min_list($([[], [2, 1.5]]), _)]).
$([max_member(_, $([[], [a, f(x), 1]])), min_member(_, [a, f(x), 1]), max_member(=<, _, [1, 2.0, 2]), min_member(=<, _, [2, 1.0, 1])]).
numlist($([_, 1, 4, a]), $([1, 3]), _).
$([sort($([$list, $open, a, [a|b]]), _), msort($([$list, _, [f(x), "s", a, [], 1, 1.0, 0.5, _, g(a, b), [a], 'Z']]), _)]).
keysort($([[], [b-1, a-2, b-0, a-1], [a], [_], _]), _).
sort($([0, 1, 2, 3, [1], -1, _]), $([@<, @=<, @>, @>=, foo]), [f(2, a), f(1, b), f(2, a), f(1, a)], _).
$([sort(1, @<, [a, b], _), predsort(by_key, $([[], [b-1, a-2, b-0, c-1, a-1]]), _), predsort(compare, [c, a, b, a], _)]).
$([maplist(atom, $list), maplist(=(a), _), maplist(succ, [1, 2], _), maplist(succ, _, [1, 2]), maplist(add, [1], [2], _), maplist(add, [1], [2], [3], _)]).
$([foldl(add, $([[], [1, 2]]), 0, _), foldl(add, [1], [2], 0, _), foldl(add, [1], [2], [3], 0, _), foldl(add, [1], [2], [3], [4], 0, _)]).
$([scanl(add, [1, 2], 0, _), scanl(add, [1, 2], [3, 4], 0, _), convlist([X, Y]>>succ(Y, X), [0, 1, 2], _)]).
$([include(atom, $list, _), exclude(atom, $list, _), include(=(_), [a, b, a], _), partition(atom, [a, 1], _, _), partition([X, O]>>compare(O, X, 2), [3, 2, 1], _, _, _)]).
$([checklist(atom, [a]), sublist(atom, [a, 1], _), merge([a, c], [a, b], _), merge_set([a, c], [a, b], _)]).
$([pairs_keys_values([a-1, b-2], _, _), pairs_keys_values(_, [a], [1]), pairs_keys_values(_, [a], _), pairs_keys([a-1], _), pairs_values([a-1], _)]).
$([group_pairs_by_key([a-1, a-2, b-3, a-4], _), transpose_pairs([a-2, b-1], _), map_list_to_pairs(atom_length, [ab, c], _)]).
$([option(a($([_, 2])), $([[a(1)], [a = 1], [b(1)]])), option(a(_), $([[a(1)], []]), 0)]).
$([empty_assoc(_), scrambled($([1, 7, 12, 30]), $([3, 8, 31, 40]), _), thinned($([1, 5, 12, 30]), $([1, 10, 31]), _)]).
list_to_assoc($([[], [b-1, a-2], [a-1, b-2, c-3, d-4, e-5], [a-1, a-2], _]), _).
ord_list_to_assoc($([[a-1, b-2, c-3], [b-1, a-2]]), _).
$([get_assoc(a, $([_, t, foo]), _), is_assoc($([_, t, foo, t(a, 1, <, t, t)]))]).
scrambled(7, 4, A), $([get_assoc($([7, 8]), A, _), get_assoc(7, A, _, _, z), gen_assoc(_, A, _), assoc_to_list(A, _), assoc_to_keys(A, _), assoc_to_values(A, _), min_assoc(A, _, _), max_assoc(A, _, _), del_min_assoc(A, _, _, _), del_max_assoc(A, _, _, _), del_assoc(8, A, _, _), map_assoc(integer, A), map_assoc(succ, A, _), put_assoc(7, A, z, _)]).
$([ord_union($set, $set, _), ord_subtract($set, $set, _), ord_intersection($set, $set, _), ord_symdiff($set, $set, _)]).
$([ord_subset($set, $set), ord_disjoint($set, [b]), ord_intersect($set, [b]), ord_intersect([a], [a], _), ord_seteq($set, [b]), ord_empty($set)]).
$([ord_memberchk(b, $set), ord_add_element($set, b, _), ord_del_element($set, b, _), ord_selectchk(b, $set, _), ord_selectchk(b, _, $set)]).
$([ord_union([[a], [b], [a, c]], _), ord_intersection([[a, b], [b, c]], _), ord_union([a], $set, _, _), ord_intersection([a], $set, _, _), is_ordset($([$list, _])), list_to_ord_set([b, a, b], _)]).
$([select_option(a(_), [b(1), a(2)], _), select_option(a(_), [a=2, c], _), select_option(a(1), [], _), select_option(a(_), [b(1)], _, 7), select_option(a(_), [a(1)], _, 7)]).
merge_options($([[], [b(1), a=2]]), $([[], [a(3), c(4)]]), _).
