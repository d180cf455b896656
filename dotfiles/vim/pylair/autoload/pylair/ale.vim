" ALE as the client. The functions are described in autoload/pylair.vim of the common package.

let s:commands = {
      \ 'definition': 'ALEGoToDefinition',
      \ 'type-definition': 'ALEGoToTypeDefinition',
      \ 'implementation': 'ALEGoToImplementation',
      \ 'references': 'ALEFindReferences -relative',
      \ 'hover': 'call s:hover()',
      \ 'symbols': 'call s:symbols()',
      \ 'workspace-symbols': 'call s:workspace_symbols()',
      \ 'next-finding': 'ALENextWrap',
      \ 'previous-finding': 'ALEPreviousWrap',
      \ }

" ALE's record of the running server.
let s:connection = {}

function! pylair#ale#start() abort
  " ALE starts a server for each root, and one serves them all.
  if !exists('s:root')
    let s:root = pylair#root()
    call ale#linter#Define('python', {
          \ 'name': 'pylair',
          \ 'lsp': 'stdio',
          \ 'executable': {-> pylair#restart#is_given_up() ? '' : pylair#command()[0]},
          \ 'command': substitute(pylair#shell_command(['lsp']), '%', '%%', 'g'),
          \ 'project_root': s:root,
          \ 'initialization_options': {'positionEncoding': pylair#ale#encoding(), 'pluginMessages': v:true},
          \ 'lsp_config': pylair#settings(),
          \ })
    " Without a listener, ALE's event for a hidden buffer ends in a message.
    autocmd pylair User ALELSPStarted :
    " ALE tells nobody when a server ends.
    call timer_start(500, {-> s:watch()}, {'repeat': -1})
  endif
  let b:ale_disable_lsp = 0
  call pylair#findings#listen()
  " ALE knows a document by its buffer, and would go on under a name that it never opened.
  autocmd pylair_buffer BufFilePre <buffer> call ale#lsp#CloseDocument(bufnr())
  call pylair#ale#send_changes(bufnr())
  call ale#Queue(0)
endfunction

function! s:watch() abort
  let running = get(ale#lsp#GetConnections(), pylair#command()[0] . ':' . s:root, {})
  if get(running, 'job_id') == get(s:connection, 'job_id')
    return
  endif
  let [has_died, s:connection] = [!empty(s:connection), copy(running)]
  if !empty(running)
    call ale#lsp#RegisterCallback(running.id, function('s:on_message'))
  endif
  if has_died
    call pylair#restart#after_death()
  endif
endfunction

function! s:on_message(connection_id, message) abort
  if get(a:message, 'method', '') ==# 'pylair/showMessage'
    call pylair#message#warn(a:message.params.message)
  endif
endfunction

function! pylair#ale#stop() abort
  let [ended, s:connection] = [s:connection, {}]
  if !empty(ended)
    call ale#lsp#Stop(ended.id)
    " ALE stops whatever runs under this name when it hears of the end, so that must come first.
    let start = reltime()
    while ale#job#IsRunning(ended.job_id) && reltimefloat(reltime(start)) < 2
      sleep 5m
    endwhile
  endif
endfunction

function! pylair#ale#start_all() abort
  for buffer in pylair#buffers()
    call pylair#ale#send_changes(buffer)
    call ale#Queue(0, '', buffer)
  endfor
endfunction

function! pylair#ale#is_alive() abort
  if exists('s:root')
    call s:watch()
  endif
  return !pylair#restart#is_given_up() && exists('b:ale_linters') && !empty(bufname()) && !ale#ShouldDoNothing(bufnr())
endfunction

function! pylair#ale#encoding() abort
  return 'utf-8'
endfunction

function! pylair#ale#uri(buffer) abort
  return ale#path#ToFileURI(expand('#' . a:buffer . ':p'))
endfunction

" ALE sends the buffer's changes before its own requests, but not before ours.
function! pylair#ale#send_changes(buffer) abort
  if !empty(bufname(a:buffer))
    let linter = filter(ale#linter#GetAll(['python']), 'v:val.name ==# "pylair"')[0]
    call ale#lsp_linter#StartLSP(a:buffer, linter, {_, it -> ale#lsp#NotifyForChanges(it.connection_id, it.buffer)})
    call s:watch()
  endif
endfunction

function! pylair#ale#notify(method, params) abort
  call ale#lsp_linter#SendRequest(bufnr(), 'pylair', [1, a:method, a:params])
endfunction

function! pylair#ale#request(method, params, Answer) abort
  call pylair#ale#send_changes(bufnr())
  call ale#lsp_linter#SendRequest(bufnr(), 'pylair', [0, a:method, a:params], a:Answer)
endfunction

function! pylair#ale#run(action) abort
  call pylair#ale#send_changes(bufnr())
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
  let items = map(empty(a:symbols) ? [] : a:symbols, {_, symbol -> {
        \ 'bufnr': bufnr(),
        \ 'lnum': symbol.location.range.start.line + 1,
        \ 'col': symbol.location.range.start.character + 1,
        \ 'text': symbol.name,
        \ }})
  " ALE writes its findings over one of the two lists whenever a linter ends.
  if get(g:, 'ale_set_quickfix')
    call setloclist(0, items)
    lwindow
  else
    call setqflist([], ' ', {'title': 'Symbols', 'items': items})
    cwindow
  endif
endfunction

function! s:workspace_symbols() abort
  let query = input('Symbol: ')
  if !empty(query)
    call ale#symbol#Search('-relative ' . query)
  endif
endfunction
