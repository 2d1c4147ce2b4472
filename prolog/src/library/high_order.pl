% library(dcg/high_order). These rules print as they stand.

sequence(Element, List) --> '$sequence'(List, Element).
'$sequence'([Item|Items], Element) --> call(Element, Item), '$sequence'(Items, Element).
'$sequence'([], _) --> [].

% A separator commits to the element before it, and needs another after it.
sequence(Element, Separator, List) -->
    (   { List = [Item|Items] }, call(Element, Item)
    *-> ( { Items = [_|_] }, Separator -> !, sequence(Element, Separator, Items) ; { Items = [] } )
    ;   { List = [] }
    ).

sequence(Start, Element, Separator, End, List) --> Start, sequence(Element, Separator, List), End, !.

optional(Match, _) --> Match, !.
optional(_, Default) --> Default.

foreach(Generator, Element) --> foreach(Generator, Element, []).
foreach(Generator, Element, Separator) -->
    { '$instances'(Generator, Element-Separator, Pairs) }, '$separated'(Pairs).
'$separated'([]) --> [].
'$separated'([Element-_]) --> Element.
'$separated'([Element-Separator, Next|Pairs]) --> Element, Separator, '$separated'([Next|Pairs]).
