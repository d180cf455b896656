" ALE as the client. The functions are described in autoload/pylair.vim of the common package.

let s:commands = {
      \ 'definition': 'ALEGoToDefinition',
      \ 'type-definition': 'ALEGoToTypeDefinition',
      \ 'implementation': 'ALEGoToImplementation',
      \ 'references': 'ALEFindReferences -relative',
      \ 'hover': 'call s:hover()',
      \ 'rename': 'ALERename',
      \ 'code-action': 'ALECodeAction',
      \ 'code-action-on-selection': "'<,'>ALECodeAction",
      \ 'symbols': 'call s:symbols()',
      \ 'workspace-symbols': 'call s:workspace_symbols()',
      \ 'next-finding': 'ALENextWrap',
      \ 'previous-finding': 'ALEPreviousWrap',
      \ }

function! pylair#ale#start() abort
  " ALE starts a server for each root, and one serves them all.
  if !exists('s:root')
    let s:root = pylair#root()
    call ale#linter#Define('python', {
          \ 'name': 'pylair',
          \ 'lsp': 'stdio',
          \ 'executable': pylair#command()[0],
          \ 'command': substitute(pylair#shell_command(['lsp']), '%', '%%', 'g'),
          \ 'project_root': s:root,
          \ 'initialization_options': {'positionEncoding': pylair#ale#encoding()},
          \ 'lsp_config': pylair#settings(),
          \ })
  endif
  let b:ale_disable_lsp = 0
  call ale#Queue(0)
endfunction

function! pylair#ale#is_alive() abort
  return exists('b:ale_linters') && !empty(bufname()) && !ale#ShouldDoNothing(bufnr())
endfunction

function! pylair#ale#encoding() abort
  return 'utf-8'
endfunction

function! pylair#ale#uri() abort
  return ale#path#ToFileURI(expand('%:p'))
endfunction

" ALE sends the buffer's changes before its own requests, but not before ours.
function! s:send_changes() abort
  let linter = filter(ale#linter#GetAll(['python']), 'v:val.name ==# "pylair"')[0]
  call ale#lsp_linter#StartLSP(bufnr(), linter, {_, it -> ale#lsp#NotifyForChanges(it.connection_id, it.buffer)})
endfunction

function! pylair#ale#request(method, params, Answer) abort
  call s:send_changes()
  call ale#lsp_linter#SendRequest(bufnr(), 'pylair', [0, a:method, a:params], a:Answer)
endfunction

function! pylair#ale#run(action) abort
  call s:send_changes()
  execute s:commands[a:action]
endfunction

" ALE's own hover ends in a hit-enter prompt unless an option says otherwise for every language.
function! s:hover() abort
  let options = {'padding': [0, 1, 0, 1], 'maxwidth': 90, 'maxheight': &lines / 2, 'moved': 'any'}
  call pylair#server#ask('textDocument/hover', pylair#server#at_cursor(),
        \ {hover -> empty(hover) ? 0 : popup_atcursor(pylair#server#plain(hover.contents), options)})
endfunction

function! s:symbols() abort
  call pylair#server#ask('textDocument/documentSymbol', pylair#server#document(), function('s:list_symbols'))
endfunction

function! s:list_symbols(symbols) abort
  call setloclist(0, map(empty(a:symbols) ? [] : a:symbols, {_, symbol -> {
        \ 'bufnr': bufnr(),
        \ 'lnum': symbol.location.range.start.line + 1,
        \ 'col': symbol.location.range.start.character + 1,
        \ 'text': symbol.name,
        \ }}))
  lwindow
endfunction

function! s:workspace_symbols() abort
  let query = input('Symbol: ')
  if !empty(query)
    call ale#symbol#Search('-relative ' . query)
  endif
endfunction
