% Scryer Prolog's library(dcgs).

seq([]) --> [].
seq([Item|Items]) --> [Item], seq(Items).

seqq([]) --> [].
seqq([Items|Lists]) --> seq(Items), seqq(Lists).

'...' --> [].
'...' --> [_], '...'.
