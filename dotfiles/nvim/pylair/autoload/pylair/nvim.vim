" Neovim's own client, which is in lua/pylair/client.lua. The functions are described in
" autoload/pylair.vim of the common package.

let [s:waiting, s:last_id] = [{}, 0]

function! pylair#nvim#start() abort
  setlocal tagfunc=v:lua.vim.lsp.tagfunc
  let b:undo_ftplugin .= '|setlocal tagfunc<'
  lua require("pylair.client").start()
endfunction

function! pylair#nvim#is_alive() abort
  return luaeval('require("pylair.client").is_alive()')
endfunction

function! pylair#nvim#encoding() abort
  return 'utf-16'
endfunction

function! pylair#nvim#uri() abort
  return luaeval('vim.uri_from_bufnr(0)')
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

function! pylair#nvim#run(action) abort
  call luaeval('require("pylair.actions")[_A]() and nil', a:action)
endfunction
