// The language of expressions.dcg.
grammar Expressions;

sum : product (('+' | '-') sum)? ;
product : operand (('*' | '/') product)? ;
operand : DIGIT | DIGIT DIGIT | DIGIT '.' DIGIT | '-' operand | '(' sum ')' ;

DIGIT : [0-9] ;
