if exists('b:did_ftplugin')
  finish
endif
let b:did_ftplugin = 1

compiler partc
setlocal comments=:# commentstring=#\ %s suffixesadd=.part
let b:undo_ftplugin = 'setlocal comments< commentstring< suffixesadd< makeprg< errorformat<'
