" :make checks the file. Further flags follow it, as in :make -d hnc
let current_compiler = 'partc'

CompilerSet makeprg=partc\ check\ -q\ %:S
CompilerSet errorformat=%-G%\\s%#%\\d%#\ \|\ %.%#
CompilerSet errorformat+=partc:\ %t%*[a-z]:\ %m
CompilerSet errorformat+=%f:%l:%c:\ %t%*[a-z]:\ %m
CompilerSet errorformat+=%f:\ %trror:\ %m,%f:\ %tarning:\ %m,%f:\ %tote:\ %m

" partc counts columns in characters, and Vim in bytes.
function! s:CountBytes() abort
  let entries = getqflist()
  for entry in filter(copy(entries), 'v:val.col > 0 && filereadable(bufname(v:val.bufnr))')
    let line = get(readfile(bufname(entry.bufnr), '', entry.lnum), -1, '')
    let entry.col = max([entry.col, byteidxcomp(line, entry.col - 1) + 1])
  endfor
  call setqflist(entries, 'r')
endfunction

augroup partc_columns
  autocmd!
  autocmd QuickFixCmdPost make if &makeprg =~# '^partc ' | call s:CountBytes() | endif
augroup END
