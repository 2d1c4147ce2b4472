// The language of xml.dcg.
grammar Xml;

element locals [tag, earlier]
    : '<' NAME {$tag = str(current.last_child); $earlier = set()}
      attribute[earlier=$earlier]*
      ('/>' | '>' children '</' {current += UnlexerRule(name='TEXT', src=$tag)} '>')
    ;

attribute[earlier]
    : ' ' NAME {
while current.last_child.src in $earlier:
    current.last_child.replace(self.NAME())
$earlier.add(current.last_child.src)
} '=\'' NAME '\''
    ;

children : | NAME | element children ;

NAME : [a-z]+ ;
