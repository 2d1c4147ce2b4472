// The language of checksums.dcg. Grammarinator has no way to solve a test, so an action computes the digits.
grammar Checksums;

code : '-' NUMBER {current.insert_child(0, UnlexerRule(name='TEXT', src='%02d' % (int(current.last_child.src) % 97)))} ;

NUMBER : [0-9] [0-9] [0-9] [0-9] [0-9] [0-9] [0-9] [0-9] [0-9] [0-9] ;
