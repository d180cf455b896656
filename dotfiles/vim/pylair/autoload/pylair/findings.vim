" Keeps findings back during Insert mode, as Neovim does by itself.
"
" vim-lsp and ALE redraw every finding at each report, which in a long file takes longer than the pause between keys.

let s:is_held = 0

function! pylair#findings#listen() abort
  autocmd pylair_buffer InsertEnter <buffer> call s:hold(1)
  " CTRL-C leaves Insert mode without its event.
  autocmd pylair_buffer InsertLeave,BufLeave,CursorMoved,TextChanged <buffer> call s:hold(0)
endfunction

function! s:hold(is_held) abort
  if a:is_held != s:is_held && pylair#server#is_alive()
    let s:is_held = a:is_held
    call pylair#{pylair#client()}#send_changes(bufnr())
    call pylair#{pylair#client()}#notify('pylair/holdDiagnostics', {'isHeld': a:is_held ? v:true : v:false})
  endif
endfunction
