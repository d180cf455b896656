" :make lints the current file, and any other paths that it is given.

let g:current_compiler = 'pylair'

if exists(':CompilerSet') != 2
  command -nargs=* CompilerSet setlocal <args>
endif

" The first escaping is for :make, which expands these characters, and the second for :set.
execute 'CompilerSet makeprg=' . escape(escape(pylair#shell_command(['lint']), '%#|') . ' %:p:S', ' \|"')
CompilerSet errorformat=%f:%l:%c:\ %m
