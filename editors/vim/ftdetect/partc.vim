autocmd BufNewFile,BufRead *.part,*.machine,*.dialect setlocal filetype=partc
autocmd BufNewFile,BufRead *.nc,*.ngc,*.tap,*.mpf,*.spf,*.NC,*.MPF,*.SPF setlocal filetype=gcode
autocmd BufNewFile,BufRead O[0-9][0-9][0-9][0-9] setlocal filetype=gcode
