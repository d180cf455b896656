" Loads pylair where the editor's own packages do not: under lazy.nvim, with another 'packpath', and when a
" plugin manager is given this folder. It does nothing if the packages are there.

let s:dotfiles = fnamemodify(resolve(expand('<sfile>:p')), ':h:h')

function! s:is_on_path(file) abort
  return !empty(has('nvim') ? nvim_get_runtime_file(a:file, v:false) : globpath(&runtimepath, a:file, 1))
endfunction

for [s:folder, s:sign] in [
      \ [has('nvim') ? 'nvim/pylair' : 'vim/pylair', 'autoload/pylair/popup.vim'],
      \ ['common', 'autoload/pylair.vim'],
      \ ]
  if !s:is_on_path(s:sign)
    let &runtimepath .= ',' . escape(s:dotfiles . '/' . s:folder, ',')
  endif
endfor

" Each of these runs only once, whoever else reads it.
if !has('nvim')
  execute 'source' fnameescape(s:dotfiles . '/vim/pylair/plugin/pylair_vim.vim')
endif
execute 'source' fnameescape(s:dotfiles . '/common/plugin/pylair.vim')
