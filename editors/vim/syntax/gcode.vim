if exists('b:current_syntax')
  finish
endif

syntax case ignore
syntax match gcodeAxis /\v\a@1<![XYZABCUVWIJK]\a@!/
syntax match gcodeTooling /\v\a@1<![FSTDH]\a@!/
syntax match gcodeCode /\v\a@1<![GM]\d+(\.\d)?|\@\d+/
syntax match gcodeLabel /\v^\s*\/?[NO%]\d+|\a@1<!o\<[^>]*\>|^\s*\h\w+:/
syntax match gcodeVariable /\v#\d+|#\<[^>]*\>|\a@1<!R\d+\ze\s*\=/
syntax match gcodeFlow /\v\a@1<!(WHILE|DO|END(W|IF|WHILE|SUB|REPEAT|FOR)?|IF|THEN|ELSE(IF)?|GOTO[FB]?|SUB|CALL|RETURN|REPEAT|UNTIL|FOR|PROC|DEF|RET)\a@!/
" Parentheses after a name or a sign hold a Siemens expression.
syntax match gcodeComment /\v(\a\a\d*|[-+*\/=,(])@12<!\([^)]*\)|;.*/

highlight default link gcodeAxis Type
highlight default link gcodeTooling Special
highlight default link gcodeCode Statement
highlight default link gcodeLabel PreProc
highlight default link gcodeVariable Identifier
highlight default link gcodeFlow Keyword
highlight default link gcodeComment Comment

let b:current_syntax = 'gcode'
