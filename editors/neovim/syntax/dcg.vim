if exists("b:current_syntax")
  finish
endif

syntax match dcgOperator "[-+*/\\^<>=~:?@#&$]\+"
syntax match dcgArrow "-->\|:-\|->\|=>\|\\+\|[;!]"
syntax match dcgFunctor "\<\l\k*\ze("
syntax match dcgVariable "\<[[:upper:]_]\k*"
syntax match dcgNumber "\<\d\+\(\.\d\+\)\?\>"
syntax match dcgNumber "\<0'\(\\.\|''\|.\)"
syntax region dcgQuoted start=+'+ skip=+\\.+ end=+'+ oneline
syntax region dcgQuoted start=+"+ skip=+\\.+ end=+"+ oneline
syntax region dcgComment start="/\*" end="\*/" contains=@Spell
syntax match dcgComment "%.*" contains=@Spell
syntax match dcgPragma "%@\l[a-z-]*"

highlight default link dcgOperator Operator
highlight default link dcgArrow Statement
highlight default link dcgFunctor Function
highlight default link dcgVariable Identifier
highlight default link dcgNumber Number
highlight default link dcgQuoted String
highlight default link dcgComment Comment
highlight default link dcgPragma PreProc

let b:current_syntax = "dcg"
