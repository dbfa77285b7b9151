" Parts, machine files and dialect files. Words and settings are told by their place, not by a list.
if exists('b:current_syntax')
  finish
endif

syntax case ignore
syntax match partcWord /\v(^|\{)\s*\zs\K\k*>(\s*[-+*\/^<>=(,.])@!/
syntax match partcSetting /\v<\K\k*\ze\s*\=\=@!/
syntax match partcFunction /\v<\K\k*\ze\(/
syntax match partcNumber /\v(<\d+(\.\.@!\d*)?|\.@1<!\.\d+)(e[-+]?\d+)?/ nextgroup=partcUnit skipwhite
syntax match partcUnit /\v(mm|[uµμ]m|inch|deg|rad|arcmin|arcsec)>|°/ contained
syntax keyword partcKeyword param let def for in if else include and or not
syntax region partcString start=/"/ end=/"/ oneline
syntax region partcString start=/'/ end=/'/ oneline
syntax match partcComment /#.*/ contains=@Spell

highlight default link partcWord Type
highlight default link partcSetting Identifier
highlight default link partcFunction Function
highlight default link partcNumber Number
highlight default link partcUnit Special
highlight default link partcKeyword Keyword
highlight default link partcString String
highlight default link partcComment Comment

let b:current_syntax = 'partc'
