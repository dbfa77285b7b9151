if exists('b:did_ftplugin')
  finish
endif
let b:did_ftplugin = 1

compiler partc
let b:undo_ftplugin = 'setlocal makeprg< errorformat<'
