" What other Vim plugins must know before a Python file is opened. The rest is in the common package.

if exists('g:loaded_pylair_vim') || v:version < 802 || has('nvim') || get(g:, 'pylair_disable', 0)
  finish
endif
let g:loaded_pylair_vim = 1

" Otherwise vim-lsp-settings starts whichever Python server it finds beside ours.
let g:lsp_settings_filetype_python = get(g:, 'lsp_settings_filetype_python', ['pylair'])

" vim-lsp draws the milder findings like plain text unless these exist.
highlight default link LspErrorHighlight PylairError
highlight default link LspWarningHighlight PylairWarning
highlight default link LspInformationHighlight PylairHint
highlight default link LspHintHighlight PylairHint

function! s:define_highlights() abort
  highlight default PylairError term=underline cterm=underline ctermfg=Red gui=undercurl guisp=Red
  highlight default PylairWarning term=underline cterm=underline ctermfg=DarkYellow gui=undercurl guisp=Orange
  highlight default PylairHint term=underline cterm=underline gui=undercurl guisp=Gray
endfunction
call s:define_highlights()

augroup pylair_vim
  autocmd!
  autocmd ColorScheme * call s:define_highlights()
  autocmd User lsp_setup if get(g:, 'pylair_client', 'lsp') ==# 'lsp' | call pylair#lsp#register() | endif
augroup END
