% What the spelling of a word shows of its syllables and its stress.
:- module(english_syllables, [doubles_last_letter/2, is_short_adjective/1, has_odd_ending/1]).
:- use_module(irregular).

% A stressed last syllable with one vowel and one consonant doubles that: "stopped", "preferred".
doubles_last_letter(Word, Letter) :-
    sounds_backwards(Word, [consonant, vowel, consonant|_]),
    sub_atom(Word, _, 1, 0, Letter),
    \+ memberchk(Letter, [c, h, w, x, y]),
    is_stressed_last(Word).

is_stressed_last(Word) :- syllables(Word, 1).
is_stressed_last(Word) :-
    verb_prefix(Prefix),
    atom_concat(Prefix, Root, Word),
    strong_verb(Root, _, _).
is_stressed_last(Word) :-
    once((atom_concat(_, Ending, Word), stress(Ending, Stress))),
    Stress == stressed.

% Whether an adjective takes "er" and "est", and not "more" and "most".
is_short_adjective(Word) :- syllables(Word, 1), \+ takes_more(Word).
is_short_adjective(Word) :- takes_suffix(Word).
is_short_adjective(Word) :-
    syllables(Word, 2),
    member(Ending, [y, le, ow]),
    atom_concat(_, Ending, Word),
    \+ (member(Long, [ile, ale, ole]), atom_concat(_, Long, Word)).
is_short_adjective(Word) :- atom_concat(Root, ly, Word), syllables(Root, 1).
is_short_adjective(Word) :-
    atom_concat(un, Root, Word),
    atom_concat(_, y, Root),
    is_short_adjective(Root).

takes_more(Word) :-
    memberchk(Word, [bored, fake, fun, just, like, pleased, right, scared, tired, worn, wrong]).

takes_suffix(Word) :-
    memberchk(Word,
              [clever, common, eerie, handsome, pleasant, polite, quiet, remote, severe, sincere,
               slender, slippery, sober, stupid, tender]).

% Few lemmas end as "boxe", "stopp" or "lov" do.
has_odd_ending(Word) :-
    member(Ending,
           [xe, che, she, sse, zze, bb, dd, gg, mm, nn, pp, rr, tt, v, u, i, c, rs, ns, ous, aus,
            dg,
            rg, iz, bl, dl, gl, kl, pl, tl]),
    atom_concat(_, Ending, Word).
has_odd_ending(Word) :-
    atom_concat(Stem, e, Word),
    sounds_backwards(Stem, [consonant, consonant|_]),
    \+ has_odd_ending(Stem),
    \+ atom_concat(_, ng, Stem).

% The number of runs of vowels, without a silent "e" at the end.
syllables(Word, Count) :-
    sounds_backwards(Word, Sounds),
    (   has_silent_e(Word, Sounds)
    ->  Sounds = [_|Spoken]
    ;   Spoken = Sounds
    ),
    findall(run, append(_, [vowel, consonant|_], Spoken), Runs),
    length(Runs, Found),
    Count is max(1, Found).

has_silent_e(Word, [vowel, consonant|Before]) :-
    atom_concat(Stem, e, Word),
    \+ (atom_concat(_, l, Stem), Before = [consonant|_]).

% Each letter as a vowel or a consonant, last letter first. The start of the word is a consonant.
sounds_backwards(Word, Sounds) :-
    atom_chars(Word, Letters),
    sounds(Letters, [consonant], Sounds).

sounds([], Sounds, Sounds).
sounds([q, u|Letters], Before, Sounds) :- !, sounds(Letters, [consonant|Before], Sounds).
sounds([g, u, e], Before, [vowel, consonant|Before]) :- !.
sounds([y|Letters], [consonant, Earlier|Before], Sounds) :-
    !,
    sounds(Letters, [vowel, consonant, Earlier|Before], Sounds).
sounds([Letter|Letters], Before, Sounds) :-
    (   vowel(Letter)
    ->  sounds(Letters, [vowel|Before], Sounds)
    ;   sounds(Letters, [consonant|Before], Sounds)
    ).

vowel(a).
vowel(e).
vowel(i).
vowel(o).
vowel(u).

% The endings that carry a stress in longer words. The longest that fits decides.
stress(abet, stressed).
stress(abhor, stressed).
stress(abut, stressed).
stress(acquit, stressed).
stress(allot, stressed).
stress(annul, stressed).
stress(appal, stressed).
stress(aver, stressed).
stress(bag, stressed).
stress(bar, stressed).
stress(bed, stressed).
stress(befit, stressed).
stress(begin, stressed).
stress(bug, stressed).
stress(cap, stressed).
stress(chat, stressed).
stress(clip, stressed).
stress(cram, stressed).
stress(crop, stressed).
stress(cur, stressed).
stress(demur, stressed).
stress(deter, stressed).
stress(dim, stressed).
stress(distil, stressed).
stress(drop, stressed).
stress(drug, stressed).
stress(dub, stressed).
stress(enrol, stressed).
stress(equip, stressed).
stress(excel, stressed).
stress(extol, stressed).
stress(fer, stressed).
stress(flag, stressed).
stress(flip, stressed).
stress(forbid, stressed).
stress(format, stressed).
stress(frog, stressed).
stress(fulfil, stressed).
stress(get, stressed).
stress(gram, stressed).
stress(grid, stressed).
stress(gun, stressed).
stress(hop, stressed).
stress(instil, stressed).
stress(inter, stressed).
stress(jam, stressed).
stress(jog, stressed).
stress(knit, stressed).
stress(lag, stressed).
stress(lap, stressed).
stress(leg, stressed).
stress(log, stressed).
stress(man, stressed).
stress(map, stressed).
stress(misfit, stressed).
stress(mit, stressed).
stress(mob, stressed).
stress(nap, stressed).
stress(nob, stressed).
stress(outfit, stressed).
stress(outwit, stressed).
stress(pad, stressed).
stress(peg, stressed).
stress(pel, stressed).
stress(pin, stressed).
stress(plan, stressed).
stress(plot, stressed).
stress(plug, stressed).
stress(plus, stressed).
stress(propel, stressed).
stress(rebel, stressed).
stress(rebut, stressed).
stress(refit, stressed).
stress(regret, stressed).
stress(retrofit, stressed).
stress(rig, stressed).
stress(rob, stressed).
stress(scan, stressed).
stress(ship, stressed).
stress(shop, stressed).
stress(shred, stressed).
stress(skip, stressed).
stress(sled, stressed).
stress(slip, stressed).
stress(slot, stressed).
stress(spam, stressed).
stress(spot, stressed).
stress(stab, stressed).
stress(star, stressed).
stress(step, stressed).
stress(stir, stressed).
stress(stop, stressed).
stress(strap, stressed).
stress(strip, stressed).
stress(sub, stressed).
stress(sum, stressed).
stress(sun, stressed).
stress(tag, stressed).
stress(tip, stressed).
stress(top, stressed).
stress(trap, stressed).
stress(trim, stressed).
stress(trol, stressed).
stress(unfit, stressed).
stress(web, stressed).
stress(wed, stressed).
stress(whip, stressed).
stress(wig, stressed).
stress(wrap, stressed).
stress(zag, stressed).
stress(zip, stressed).
stress(ballot, unstressed).
stress(beaver, unstressed).
stress(budget, unstressed).
stress(buffer, unstressed).
stress(catalog, unstressed).
stress(dialog, unstressed).
stress(differ, unstressed).
stress(fidget, unstressed).
stress(gossip, unstressed).
stress(limit, unstressed).
stress(offer, unstressed).
stress(pilfer, unstressed).
stress(quaver, unstressed).
stress(slaver, unstressed).
stress(splinter, unstressed).
stress(suffer, unstressed).
stress(summit, unstressed).
stress(target, unstressed).
stress(vomit, unstressed).
stress(wafer, unstressed).
stress(waver, unstressed).
stress(winter, unstressed).
