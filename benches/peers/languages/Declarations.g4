// The language of declarations.dcg.
grammar Declarations;

@header {
import random
}

program : {self.known = []} statement (' ' statement)* ;

statement locals [name]
    : {len(self.known) < 26}? 'var ' LETTER {
while current.last_child.src in self.known:
    current.last_child.replace(self.LETTER())
$name = current.last_child.src
} ' = ' value ';' {self.known.append($name)}
    | 'show ' value ';'
    ;

value
    : DIGIT
    | {len(self.known) > 0}? LETTER {current.last_child.src = random.choice(self.known)}
    | '(' value ' + ' value ')'
    ;

LETTER : [a-z] ;
DIGIT : [0-9] ;
