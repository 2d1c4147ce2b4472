% The words that no rule of spelling covers.
:- module(english_irregular, [irregular/3, strong_verb/3, verb_prefix/1, weak_verb/1]).

% irregular(Lemma, Form, Word). It also holds for the last word of a compound.
irregular(be, third, is).
irregular(be, past, was).
irregular(be, participle, been).
irregular(be, gerund, being).
irregular(have, third, has).
irregular(quiz, third, quizzes).
irregular(whiz, third, whizzes).
irregular(stomach, third, stomachs).
irregular(singe, gerund, singeing).
irregular(binge, gerund, bingeing).
irregular(good, comparative, better).
irregular(good, superlative, best).
irregular(well, comparative, better).
irregular(well, superlative, best).
irregular(bad, comparative, worse).
irregular(bad, superlative, worst).
irregular(ill, comparative, worse).
irregular(ill, superlative, worst).
irregular(far, comparative, farther).
irregular(far, superlative, farthest).
irregular(many, comparative, more).
irregular(many, superlative, most).
irregular(much, comparative, more).
irregular(much, superlative, most).
irregular(shy, comparative, shyer).
irregular(shy, superlative, shyest).
irregular(sly, comparative, slyer).
irregular(sly, superlative, slyest).
irregular(wry, comparative, wryer).
irregular(wry, superlative, wryest).
irregular(addendum, pl, addenda).
irregular(alga, pl, algae).
irregular(alumna, pl, alumnae).
irregular(alumnus, pl, alumni).
irregular(appendix, pl, appendices).
irregular(automaton, pl, automata).
irregular(axis, pl, axes).
irregular(bacillus, pl, bacilli).
irregular(bacterium, pl, bacteria).
irregular(bronchus, pl, bronchi).
irregular(cactus, pl, cacti).
irregular(calculus, pl, calculi).
irregular(chateau, pl, chateaux).
irregular(chili, pl, chilies).
irregular(chilli, pl, chillies).
irregular(cilium, pl, cilia).
irregular(codex, pl, codices).
irregular(corpus, pl, corpora).
irregular(cortex, pl, cortices).
irregular(criterion, pl, criteria).
irregular(curriculum, pl, curricula).
irregular(datum, pl, data).
irregular(desideratum, pl, desiderata).
irregular(die, pl, dice).
irregular(elf, pl, elves).
irregular(erratum, pl, errata).
irregular(fez, pl, fezzes).
irregular(fungus, pl, fungi).
irregular(ganglion, pl, ganglia).
irregular(genus, pl, genera).
irregular(go, pl, goes).
irregular(goose, pl, geese).
irregular(graffito, pl, graffiti).
irregular(helix, pl, helices).
irregular(krone, pl, kroner).
irregular(larva, pl, larvae).
irregular(lens, pl, lenses).
irregular(life, pl, lives).
irregular(locus, pl, loci).
irregular(louse, pl, lice).
irregular(matrix, pl, matrices).
irregular(maximum, pl, maxima).
irregular(medium, pl, media).
irregular(memorandum, pl, memoranda).
irregular(millennium, pl, millennia).
irregular(minimum, pl, minima).
irregular(minutia, pl, minutiae).
irregular(modulus, pl, moduli).
irregular(nebula, pl, nebulae).
irregular(nucleus, pl, nuclei).
irregular(optimum, pl, optima).
irregular(ovum, pl, ova).
irregular(ox, pl, oxen).
irregular('passer-by', pl, 'passers-by').
irregular(passerby, pl, passersby).
irregular(person, pl, people).
irregular(phenomenon, pl, phenomena).
irregular(phylum, pl, phyla).
irregular(pupa, pl, pupae).
irregular(quantum, pl, quanta).
irregular(quiz, pl, quizzes).
irregular(radius, pl, radii).
irregular('runner-up', pl, 'runners-up').
irregular(spectrum, pl, spectra).
irregular(spermatozoon, pl, spermatozoa).
irregular(standby, pl, standbys).
irregular(stimulus, pl, stimuli).
irregular(stratum, pl, strata).
irregular(summons, pl, summonses).
irregular(symposium, pl, symposia).
irregular(tableau, pl, tableaux).
irregular(terminus, pl, termini).
irregular(testis, pl, testes).
irregular(triptych, pl, triptychs).
irregular(vertebra, pl, vertebrae).
irregular(vertex, pl, vertices).
irregular(vortex, pl, vortices).
irregular(whiz, pl, whizzes).

% strong_verb(Lemma, Past, Participle). It also holds after a prefix.
strong_verb(arise, arose, arisen).
strong_verb(awake, awoke, awoken).
strong_verb(bear, bore, borne).
strong_verb(beat, beat, beaten).
strong_verb(beget, begot, begotten).
strong_verb(begin, began, begun).
strong_verb(bend, bent, bent).
strong_verb(bet, bet, bet).
strong_verb(bid, bid, bid).
strong_verb(bind, bound, bound).
strong_verb(bite, bit, bitten).
strong_verb(bleed, bled, bled).
strong_verb(blow, blew, blown).
strong_verb(break, broke, broken).
strong_verb(breed, bred, bred).
strong_verb(bring, brought, brought).
strong_verb(build, built, built).
strong_verb(burst, burst, burst).
strong_verb(buy, bought, bought).
strong_verb(cast, cast, cast).
strong_verb(catch, caught, caught).
strong_verb(choose, chose, chosen).
strong_verb(cling, clung, clung).
strong_verb(come, came, come).
strong_verb(cost, cost, cost).
strong_verb(creep, crept, crept).
strong_verb(cut, cut, cut).
strong_verb(deal, dealt, dealt).
strong_verb(dig, dug, dug).
strong_verb(do, did, done).
strong_verb(draw, drew, drawn).
strong_verb(drink, drank, drunk).
strong_verb(drive, drove, driven).
strong_verb(dwell, dwelt, dwelt).
strong_verb(eat, ate, eaten).
strong_verb(fall, fell, fallen).
strong_verb(feed, fed, fed).
strong_verb(feel, felt, felt).
strong_verb(fight, fought, fought).
strong_verb(find, found, found).
strong_verb(flee, fled, fled).
strong_verb(fling, flung, flung).
strong_verb(fly, flew, flown).
strong_verb(forbid, forbade, forbidden).
strong_verb(forget, forgot, forgotten).
strong_verb(forsake, forsook, forsaken).
strong_verb(freeze, froze, frozen).
strong_verb(get, got, got).
strong_verb(give, gave, given).
strong_verb(go, went, gone).
strong_verb(grind, ground, ground).
strong_verb(grow, grew, grown).
strong_verb(hang, hung, hung).
strong_verb(have, had, had).
strong_verb(hear, heard, heard).
strong_verb(hew, hewed, hewn).
strong_verb(hide, hid, hidden).
strong_verb(hit, hit, hit).
strong_verb(hold, held, held).
strong_verb(hurt, hurt, hurt).
strong_verb(keep, kept, kept).
strong_verb(kneel, knelt, knelt).
strong_verb(know, knew, known).
strong_verb(lay, laid, laid).
strong_verb(lead, led, led).
strong_verb(leave, left, left).
strong_verb(lend, lent, lent).
strong_verb(let, let, let).
strong_verb(lie, lay, lain).
strong_verb(light, lit, lit).
strong_verb(lose, lost, lost).
strong_verb(make, made, made).
strong_verb(mean, meant, meant).
strong_verb(meet, met, met).
strong_verb(mow, mowed, mown).
strong_verb(pay, paid, paid).
strong_verb(put, put, put).
strong_verb(quit, quit, quit).
strong_verb(read, read, read).
strong_verb(rend, rent, rent).
strong_verb(rid, rid, rid).
strong_verb(ride, rode, ridden).
strong_verb(ring, rang, rung).
strong_verb(rise, rose, risen).
strong_verb(run, ran, run).
strong_verb(say, said, said).
strong_verb(see, saw, seen).
strong_verb(seek, sought, sought).
strong_verb(sell, sold, sold).
strong_verb(send, sent, sent).
strong_verb(set, set, set).
strong_verb(sew, sewed, sewn).
strong_verb(shake, shook, shaken).
strong_verb(shear, sheared, shorn).
strong_verb(shed, shed, shed).
strong_verb(shine, shone, shone).
strong_verb(shoe, shod, shod).
strong_verb(shoot, shot, shot).
strong_verb(show, showed, shown).
strong_verb(shrink, shrank, shrunk).
strong_verb(shut, shut, shut).
strong_verb(sing, sang, sung).
strong_verb(sink, sank, sunk).
strong_verb(sit, sat, sat).
strong_verb(slay, slew, slain).
strong_verb(sleep, slept, slept).
strong_verb(slide, slid, slid).
strong_verb(sling, slung, slung).
strong_verb(slink, slunk, slunk).
strong_verb(slit, slit, slit).
strong_verb(smite, smote, smitten).
strong_verb(sow, sowed, sown).
strong_verb(speak, spoke, spoken).
strong_verb(speed, sped, sped).
strong_verb(spend, spent, spent).
strong_verb(spin, spun, spun).
strong_verb(spit, spat, spat).
strong_verb(split, split, split).
strong_verb(spread, spread, spread).
strong_verb(spring, sprang, sprung).
strong_verb(stand, stood, stood).
strong_verb(steal, stole, stolen).
strong_verb(stick, stuck, stuck).
strong_verb(sting, stung, stung).
strong_verb(stink, stank, stunk).
strong_verb(strew, strewed, strewn).
strong_verb(stride, strode, stridden).
strong_verb(strike, struck, struck).
strong_verb(string, strung, strung).
strong_verb(strive, strove, striven).
strong_verb(swear, swore, sworn).
strong_verb(sweep, swept, swept).
strong_verb(swell, swelled, swollen).
strong_verb(swim, swam, swum).
strong_verb(swing, swung, swung).
strong_verb(take, took, taken).
strong_verb(teach, taught, taught).
strong_verb(tear, tore, torn).
strong_verb(tell, told, told).
strong_verb(think, thought, thought).
strong_verb(throw, threw, thrown).
strong_verb(thrust, thrust, thrust).
strong_verb(tread, trod, trodden).
strong_verb(wake, woke, woken).
strong_verb(wear, wore, worn).
strong_verb(weave, wove, woven).
strong_verb(weep, wept, wept).
strong_verb(win, won, won).
strong_verb(wind, wound, wound).
strong_verb(wring, wrung, wrung).
strong_verb(write, wrote, written).

verb_prefix('').
verb_prefix(baby).
verb_prefix(back).
verb_prefix(be).
verb_prefix(broad).
verb_prefix(brow).
verb_prefix(by).
verb_prefix(counter).
verb_prefix(cross).
verb_prefix(down).
verb_prefix(flood).
verb_prefix(for).
verb_prefix(fore).
verb_prefix(gain).
verb_prefix(ghost).
verb_prefix(ham).
verb_prefix(in).
verb_prefix(inter).
verb_prefix(lip).
verb_prefix(mis).
verb_prefix(misunder).
verb_prefix(off).
verb_prefix(out).
verb_prefix(over).
verb_prefix(par).
verb_prefix(pre).
verb_prefix(proof).
verb_prefix(re).
verb_prefix(sight).
verb_prefix(sub).
verb_prefix(type).
verb_prefix(un).
verb_prefix(under).
verb_prefix(up).
verb_prefix(way).
verb_prefix(with).

% These only look like a prefix and a strong verb.
weak_verb(behave).
weak_verb(belay).
weak_verb(belie).
weak_verb(interleave).
weak_verb(parlay).
weak_verb(relay).
weak_verb(retread).
