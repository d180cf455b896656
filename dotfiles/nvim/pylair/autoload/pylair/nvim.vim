" Neovim's own client, which is in lua/pylair/client.lua. The functions are described in
" autoload/pylair.vim of the common package.

let [s:waiting, s:last_id] = [{}, 0]

function! pylair#nvim#start() abort
  setlocal tagfunc=v:lua.vim.lsp.tagfunc
  let b:undo_ftplugin .= '|setlocal tagfunc<'
  autocmd pylair_buffer BufFilePost <buffer> call s:attach()
  " Of several unnamed buffers, the server has the one in use.
  autocmd pylair_buffer BufEnter <buffer> if empty(bufname()) | call s:attach() | endif
  autocmd pylair_buffer TextChanged,TextChangedI <buffer> call s:resend_if_emptied()
  lua require("pylair.snippet").watch_keys()
  call s:attach()
endfunction

" Neovim describes the change that empties a buffer wrongly, and the server would be a line off from then on.
function! s:resend_if_emptied() abort
  if line('$') == 1 && getline(1) ==# '' && pylair#nvim#is_alive()
    call pylair#server#send_text(bufnr())
  endif
endfunction

function! s:attach() abort
  call luaeval('require("pylair.client").attach(_A)', bufnr())
endfunction

function! pylair#nvim#stop() abort
  lua require("pylair.client").stop()
endfunction

function! pylair#nvim#start_all() abort
  call luaeval('require("pylair.client").attach_all(_A)', pylair#buffers())
endfunction

function! pylair#nvim#is_alive() abort
  return luaeval('require("pylair.client").is_alive()')
endfunction

function! pylair#nvim#encoding() abort
  return 'utf-16'
endfunction

function! pylair#nvim#uri(buffer) abort
  " The unnamed buffers share one address, which is the attached one's.
  let is_known = !empty(bufname(a:buffer)) || a:buffer is luaeval('require("pylair.unnamed").buffer')
  return is_known ? luaeval('vim.uri_from_bufnr(_A)', a:buffer) : 'untitled:' . a:buffer
endfunction

" A function cannot be passed to Lua, so its number is.
function! pylair#nvim#request(method, params, Answer) abort
  let s:last_id += 1
  let s:waiting[s:last_id] = a:Answer
  call luaeval('require("pylair.client").request(unpack(_A))', [a:method, a:params, s:last_id])
endfunction

function! pylair#nvim#answer(id, reply) abort
  call call(remove(s:waiting, a:id), [a:reply])
endfunction

function! pylair#nvim#notify(method, params) abort
  call luaeval('require("pylair.client").notify(unpack(_A))', [a:method, a:params])
endfunction

function! pylair#nvim#send_changes(buffer) abort
  " Each of our requests sends those of all buffers.
endfunction

" Moves a file as a rename asks, with its buffer.
function! pylair#nvim#move(operation) abort
  silent call luaeval('vim.lsp.util.apply_workspace_edit({ documentChanges = { _A } }, "utf-16")', a:operation)
endfunction

function! pylair#nvim#run(action) abort
  call luaeval('require("pylair.actions")[_A]() and nil', a:action)
endfunction
