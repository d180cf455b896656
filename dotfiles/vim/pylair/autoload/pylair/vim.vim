" Finds Vim a client: vim-lsp, else ALE, else none.

" For the vim-lsp that the installer fetched. A user's own keeps its settings.
let s:vim_lsp_defaults = {
      \ 'diagnostics_echo_cursor': 1,
      \ 'diagnostics_echo_delay': 100,
      \ 'diagnostics_highlights_delay': 50,
      \ 'diagnostics_signs_delay': 50,
      \ 'diagnostics_virtual_text_enabled': 0,
      \ 'document_code_action_signs_enabled': 0,
      \ 'float_max_width': 90,
      \ 'code_action_ui': 'float',
      \ }

function! s:load_vim_lsp() abort
  if !exists('g:lsp_loaded')
    silent! packadd vim-lsp
  endif
  let fetched = ($XDG_DATA_HOME =~# '^/' ? $XDG_DATA_HOME : $HOME . '/.local/share') . '/pylair/vim-lsp'
  if !exists('g:lsp_loaded') && filereadable(fetched . '/plugin/lsp.vim')
    for [name, value] in items(s:vim_lsp_defaults)
      let g:lsp_{name} = get(g:, 'lsp_' . name, value)
    endfor
    let &runtimepath .= ',' . escape(fetched, ',')
    execute 'source' fnameescape(fetched . '/plugin/lsp.vim')
  endif
  return exists('g:lsp_loaded')
endfunction

" Debian installs ALE as an optional package. Loaded by us, it leaves other languages alone.
function! s:load_ale() abort
  if !exists('g:loaded_ale') && !empty(globpath(&packpath, 'pack/*/opt/ale/plugin/ale.vim', 1))
    let g:ale_linters_explicit = get(g:, 'ale_linters_explicit', 1)
    let g:ale_hover_cursor = get(g:, 'ale_hover_cursor', 0)
    let g:ale_virtualtext_cursor = get(g:, 'ale_virtualtext_cursor', 'disabled')
    packadd ale
  endif
  return exists('g:loaded_ale')
endfunction

function! pylair#vim#choose_client() abort
  let wanted = get(g:, 'pylair_client', '')
  if !has('job') || !has('popupwin') || !has('timers')
    return 'bare'
  elseif index(['', 'lsp'], wanted) >= 0 && s:load_vim_lsp()
    return 'lsp'
  endif
  return index(['', 'ale'], wanted) >= 0 && s:load_ale() ? 'ale' : 'bare'
endfunction
