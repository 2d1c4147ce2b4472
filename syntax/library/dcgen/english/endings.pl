% How the end of a lemma is spelled in each form. The longest ending that fits decides.
:- module(english_endings, [ending/3]).

% ending(Form, OfLemma, OfWord)
ending(pl, Old, New) :- plural(Old, New).
ending(third, Old, New) :- third(Old, New).
ending(past, Old, New) :- suffixed(Old, Stem), atom_concat(Stem, ed, New).
ending(participle, Old, New) :- ending(past, Old, New).
ending(comparative, Old, New) :- suffixed(Old, Stem), atom_concat(Stem, er, New).
ending(superlative, Old, New) :- suffixed(Old, Stem), atom_concat(Stem, est, New).
ending(gerund, Old, New) :- gerund(Old, New).

plural('', s).
plural(s, ses).
plural(x, xes).
plural(z, zes).
plural(sh, shes).
plural(ch, ches).
plural(y, ies).
plural(quy, quies).
plural(ay, ays).
plural(ey, eys).
plural(oy, oys).
plural(uy, uys).
plural(sis, ses).
plural(itis, itis).
plural(coccus, cocci).
% The "ch" that sounds as "k".
plural(stomach, stomachs).
plural(monarch, monarchs).
plural(iarch, iarchs).
plural(garch, garchs).
plural(epoch, epochs).
plural(tech, techs).
plural(loch, lochs).
plural(eunuch, eunuchs).
% Most nouns in "o" take a plain "s".
plural(echo, echoes).
plural(hero, heroes).
plural(potato, potatoes).
plural(tomato, tomatoes).
plural(veto, vetoes).
plural(torpedo, torpedoes).
plural(embargo, embargoes).
plural(volcano, volcanoes).
plural(mosquito, mosquitoes).
plural(domino, dominoes).
plural(tornado, tornadoes).
plural(buffalo, buffaloes).
plural(cargo, cargoes).
% Old plurals, which compounds keep.
plural(calf, calves).
plural(half, halves).
plural(self, selves).
plural(shelf, shelves).
plural(wolf, wolves).
plural(leaf, leaves).
plural(sheaf, sheaves).
plural(loaf, loaves).
plural(thief, thieves).
plural(scarf, scarves).
plural(wharf, wharves).
plural(hoof, hooves).
plural(knife, knives).
plural(wife, wives).
plural(child, children).
plural(foot, feet).
plural(tooth, teeth).
plural(mouse, mice).
plural(sheep, sheep).
plural(deer, deer).
plural(fish, fish).
plural(man, men).
% These are no compounds of "man".
plural(human, humans).
plural(shaman, shamans).
plural(talisman, talismans).
plural(caiman, caimans).
plural(ottoman, ottomans).
plural('German', 'Germans').
plural('Roman', 'Romans').
plural('Norman', 'Normans').

third('', s).
third(s, ses).
third(x, xes).
third(z, zes).
third(sh, shes).
third(ch, ches).
third(y, ies).
third(ay, ays).
third(ey, eys).
third(oy, oys).
third(uy, uys).
third(o, oes).
third(oo, oos).
third(io, ios).
third(eo, eos).

% What is left of an ending before "ed", "er" and "est".
suffixed('', '').
suffixed(e, '').
suffixed(y, i).
suffixed(ay, ay).
suffixed(ey, ey).
suffixed(oy, oy).
suffixed(uy, uy).
suffixed(ic, ick).
suffixed(ac, ack).

gerund('', ing).
gerund(e, ing).
gerund(ie, ying).
gerund(ee, eeing).
gerund(oe, oeing).
gerund(ye, yeing).
gerund(ic, icking).
gerund(ac, acking).
