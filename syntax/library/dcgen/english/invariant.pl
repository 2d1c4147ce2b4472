% The nouns whose plural is the noun itself.
:- module(english_invariant, [is_invariant/1]).

is_invariant(Noun) :- has_unmarked_plural(Noun).
is_invariant(Noun) :- is_mass_noun(Noun).
is_invariant(Noun) :- atom_concat(_, ness, Noun), \+ is_counted_ness(Noun).
% It looks like a plural already: "news", "physics", "trousers".
is_invariant(Noun) :-
    sub_atom(Noun, _, 1, 0, s),
    sub_atom(Noun, _, 1, 1, Before),
    \+ memberchk(Before, [a, i, o, s, u]),
    Noun \== yes.

has_unmarked_plural(Noun) :-
    memberchk(Noun,
              [aircraft, bison, cattle, chassis, clergy, cod, hertz, hovercraft, livestock,
               moose, offspring, personnel, police, poultry, salmon, shrimp, spacecraft, swine,
               trout, vermin, yen]).

is_mass_noun(Noun) :-
    memberchk(Noun,
              [acclaim, accordance, admiration, adolescence, adulthood, advertising, advice,
               aftermath, agriculture, aluminium, aluminum, amazement, ammunition, anger,
               anguish, apathy, apparel, applause, armor, armour, arrogance, artillery,
               assistance, astonishment, astronomy, attire, aviation, awe, bacon, badminton,
               baggage, biology, blame, bliss, bloodshed, boredom, bravery, broccoli, butter,
               calcium, cash, chaos, chemistry, chess, clarity, clothing, commerce, compassion,
               compliance, confidence, contempt, courage, cutlery, daylight, decay, deceit,
               despair, dirt, disgust, dismay, dust, ease, east, electricity, employment,
               engineering, equipment, esteem, evidence, fame, feedback, firewood, flesh,
               foliage, footwear, fun, furniture, garbage, garlic, gasoline, gold, golf,
               gratitude, gravel, gravity, greed, grief, guidance, guilt, hardware, harm, hay,
               health, heat, hockey, homework, honesty, hospitality, housework, housing,
               humility, hunger, hydrogen, hygiene, ignorance, immigration, importance,
               independence, inflation, information, innocence, insurance, integrity,
               intelligence, jazz, jewellery, jewelry, knowledge, laughter, laundry, leather,
               legislation, leisure, lightning, literacy, luck, luggage, lumber, machinery,
               magic, mail, mankind, merchandise, milk, moisture, mud, music, mutton, negligence,
               nitrogen, nonsense, north, nutrition, obedience, oxygen, patience, pay, peace,
               petrol, pity, plenty, poetry, pollution, pork, poverty, pride, privacy, progress,
               prosperity, publicity, rice, rubbish, rugby, safety, scenery, secrecy, silver,
               sleep, sleet, soccer, software, south, spaghetti, spinach, stamina, steam,
               sunlight, sunshine, sweat, tennis, thunder, tourism, traffic, transportation,
               trash, underwear, unemployment, validity, violence, warfare, warmth, wealth,
               weather, welfare, west, wheat, wildlife, wisdom, worth, yoga]).

is_counted_ness(Noun) :-
    memberchk(Noun,
              [agribusiness, baroness, business, deaconess, eyewitness, governess, harness,
               highness, illness, kindness, likeness, lioness, marchioness, patroness, sickness,
               thickness, weakness, wilderness, witness]).
