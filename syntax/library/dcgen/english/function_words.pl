% The words that the clauses are built with. english.pl includes this file.

be(base) --> [be].
be(participle) --> [been].
be(gerund) --> [being].

be(present, first) --> [am].
be(present, sg) --> [is].
be(present, pl) --> [are].
be(past, first) --> [was].
be(past, sg) --> [was].
be(past, pl) --> [were].

have(present, first) --> [have].
have(present, sg) --> [has].
have(present, pl) --> [have].
have(past, _) --> [had].

do(present, first) --> [do].
do(present, sg) --> [does].
do(present, pl) --> [do].
do(past, _) --> [did].

% "Can" has rules of its own, because of "cannot".
modal(Verb^could(Verb)) --> [could].
modal(Verb^may(Verb)) --> [may].
modal(Verb^might(Verb)) --> [might].
modal(Verb^must(Verb)) --> [must].
modal(Verb^shall(Verb)) --> [shall].
modal(Verb^should(Verb)) --> [should].
modal(Verb^will(Verb)) --> [will].
modal(Verb^would(Verb)) --> [would].

pronoun(i, subject, first) --> ['I'].
pronoun(i, object, first) --> [me].
pronoun(you, _, pl) --> [you].
pronoun(he, subject, sg) --> [he].
pronoun(he, object, sg) --> [him].
pronoun(she, subject, sg) --> [she].
pronoun(she, object, sg) --> [her].
pronoun(it, _, sg) --> [it].
pronoun(we, subject, pl) --> [we].
pronoun(we, object, pl) --> [us].
pronoun(they, subject, pl) --> [they].
pronoun(they, object, pl) --> [them].
pronoun(someone, _, sg) --> [someone].
pronoun(something, _, sg) --> [something].
pronoun(anyone, _, sg) --> [anyone].
pronoun(anything, _, sg) --> [anything].
pronoun(everyone, _, sg) --> [everyone].
pronoun(everything, _, sg) --> [everything].
pronoun(nobody, _, sg) --> [nobody].
pronoun(nothing, _, sg) --> [nothing].

possessive(i) --> [my].
possessive(you) --> [your].
possessive(he) --> [his].
possessive(she) --> [her].
possessive(it) --> [its].
possessive(we) --> [our].
possessive(they) --> [their].

reflexive(i, first) --> [myself].
reflexive(you, pl) --> [yourself].
reflexive(he, sg) --> [himself].
reflexive(she, sg) --> [herself].
reflexive(it, sg) --> [itself].
reflexive(we, pl) --> [ourselves].
reflexive(they, pl) --> [themselves].

determiner(Noun^the(Noun), _) --> [the].
determiner(Noun^this(Noun), sg) --> [this].
determiner(Noun^this(Noun), pl) --> [these].
determiner(Noun^that(Noun), sg) --> [that].
determiner(Noun^that(Noun), pl) --> [those].
determiner(Noun^some(Noun), _) --> [some].
determiner(Noun^any(Noun), _) --> [any].
determiner(Noun^no(Noun), _) --> [no].
determiner(Noun^all(Noun), _) --> [all].
determiner(Noun^every(Noun), sg) --> [every].
determiner(Noun^each(Noun), sg) --> [each].
determiner(Noun^another(Noun), sg) --> [another].
determiner(Noun^much(Noun), sg) --> [much].
determiner(Noun^both(Noun), pl) --> [both].
determiner(Noun^several(Noun), pl) --> [several].
determiner(Noun^many(Noun), pl) --> [many].
determiner(Noun^few(Noun), pl) --> [few].

relative_pronoun(Clause^who(Clause)) --> [who].
relative_pronoun(Clause^which(Clause)) --> [which].
relative_pronoun(Clause^that(Clause)) --> [that].

subordinator(Clause^after(Clause)) --> [after].
subordinator(Clause^although(Clause)) --> [although].
subordinator(Clause^because(Clause)) --> [because].
subordinator(Clause^before(Clause)) --> [before].
subordinator(Clause^if(Clause)) --> [if].
subordinator(Clause^since(Clause)) --> [since].
subordinator(Clause^unless(Clause)) --> [unless].
subordinator(Clause^until(Clause)) --> [until].
subordinator(Clause^when(Clause)) --> [when].
subordinator(Clause^while(Clause)) --> [while].

preposition(Object^about(Object)) --> [about].
preposition(Object^above(Object)) --> [above].
preposition(Object^across(Object)) --> [across].
preposition(Object^after(Object)) --> [after].
preposition(Object^against(Object)) --> [against].
preposition(Object^along(Object)) --> [along].
preposition(Object^among(Object)) --> [among].
preposition(Object^around(Object)) --> [around].
preposition(Object^at(Object)) --> [at].
preposition(Object^before(Object)) --> [before].
preposition(Object^behind(Object)) --> [behind].
preposition(Object^below(Object)) --> [below].
preposition(Object^beside(Object)) --> [beside].
preposition(Object^between(Object)) --> [between].
preposition(Object^by(Object)) --> [by].
preposition(Object^during(Object)) --> [during].
preposition(Object^for(Object)) --> [for].
preposition(Object^from(Object)) --> [from].
preposition(Object^in(Object)) --> [in].
preposition(Object^inside(Object)) --> [inside].
preposition(Object^into(Object)) --> [into].
preposition(Object^like(Object)) --> [like].
preposition(Object^near(Object)) --> [near].
preposition(Object^next_to(Object)) --> [next, to].
preposition(Object^of(Object)) --> [of].
preposition(Object^off(Object)) --> [off].
preposition(Object^on(Object)) --> [on].
preposition(Object^onto(Object)) --> [onto].
preposition(Object^out_of(Object)) --> [out, of].
preposition(Object^outside(Object)) --> [outside].
preposition(Object^over(Object)) --> [over].
preposition(Object^per(Object)) --> [per].
preposition(Object^since(Object)) --> [since].
preposition(Object^than(Object)) --> [than].
preposition(Object^through(Object)) --> [through].
preposition(Object^to(Object)) --> [to].
preposition(Object^towards(Object)) --> [towards].
preposition(Object^under(Object)) --> [under].
preposition(Object^until(Object)) --> [until].
preposition(Object^with(Object)) --> [with].
preposition(Object^within(Object)) --> [within].
preposition(Object^without(Object)) --> [without].
