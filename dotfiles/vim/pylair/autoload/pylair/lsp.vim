" vim-lsp as the client. The functions are described in autoload/pylair.vim of the common package.

let s:commands = {
      \ 'definition': 'LspDefinition',
      \ 'type-definition': 'LspTypeDefinition',
      \ 'implementation': 'LspImplementation',
      \ 'references': 'LspReferences',
      \ 'hover': 'LspHover',
      \ 'symbols': 'LspDocumentSymbol',
      \ 'workspace-symbols': 'LspWorkspaceSymbol',
      \ 'next-finding': 'LspNextDiagnostic',
      \ 'previous-finding': 'LspPreviousDiagnostic',
      \ }

let s:is_stopping = 0
let s:snapshot_at_command = []

" Registering a name again makes vim-lsp forget the process and all that it knew of it.
function! s:register() abort
  " vim-lsp starts a dead server again at each change, unless it gets no command.
  call lsp#register_server({
        \ 'name': 'pylair',
        \ 'cmd': {-> pylair#restart#is_given_up() ? [] : pylair#command() + ['lsp']},
        \ 'allowlist': ['python'],
        \ 'root_uri': {-> lsp#utils#path_to_uri(pylair#root())},
        \ 'initialization_options': {'pluginMessages': v:true},
        \ 'workspace_config': pylair#settings(),
        \ })
endfunction

function! pylair#lsp#register() abort
  if index(lsp#get_server_names(), 'pylair') < 0
    call s:register()
    call lsp#callbag#pipe(lsp#stream(), lsp#callbag#subscribe({'next': function('s:on_message')}))
  endif
endfunction

" Its own commands, such as :LspRename, would apply an answer to whatever has been typed since. It drops one
" if another command has begun.
function! s:drop_late_edits(data) abort
  if has_key(a:data, 'command')
    let s:snapshot_at_command = pylair#edits#snapshot()
  elseif pylair#edits#come_from(get(get(a:data, 'request', {}), 'method', ''))
        \ && pylair#edits#changed_since(s:snapshot_at_command)
    call lsp#_new_command()
  endif
endfunction

function! s:on_message(data) abort
  call s:drop_late_edits(a:data)
  let message = get(a:data, 'response', {})
  let method = get(message, 'method', '')
  if method ==# 'pylair/showMessage'
    call pylair#message#warn(message.params.message)
  elseif method ==# '$/vimlsp/lsp_server_exit' && message.params.server ==# 'pylair'
    call s:register()
    if !s:is_stopping
      return pylair#restart#after_death()
    endif
    let s:is_stopping = 0
  endif
endfunction

function! pylair#lsp#start_all() abort
  call map(pylair#buffers(), 'pylair#lsp#send_changes(v:val)')
endfunction

" The next server can start only once this one has ended, since vim-lsp knows both by one name.
function! pylair#lsp#stop() abort
  if pylair#lsp#is_alive()
    let s:is_stopping = 1
    call lsp#stop_server('pylair')
  endif
  let start = reltime()
  while s:is_stopping && reltimefloat(reltime(start)) < 2
    sleep 5m
  endwhile
  " One that is stuck in a loop does not hear the request to end.
  if s:is_stopping
    let command = pylair#command() + ['lsp']
    call map(filter(job_info(), 'job_info(v:val).cmd ==# command'), 'job_stop(v:val, "kill")')
    sleep 200m
  endif
endfunction

function! pylair#lsp#start() abort
  call pylair#lsp#register()
  setlocal tagfunc=lsp#tagfunc
  let b:undo_ftplugin .= '|setlocal tagfunc<'
  " No character is this, so vim-lsp's signature popup stays out of the way of ours. It forgets the list
  " when a server starts.
  autocmd pylair_buffer InsertEnter,CursorMovedI <buffer> let b:lsp_signature_help_trigger_character = ['none']
  call pylair#findings#listen()
  if g:lsp_auto_enable
    " Left to itself, vim-lsp reports a change only after 'updatetime', four seconds by default.
    autocmd pylair_buffer TextChanged,InsertLeave,BufFilePost <buffer> call pylair#lsp#send_changes(bufnr())
    " Nor does it close a file's old name, whose text would hide the one on disk.
    autocmd pylair_buffer BufFilePre <buffer> execute 'doautocmd <nomodeline> lsp BufDelete'
    call lsp#enable()
    call lsp#activate()
  endif
endfunction

function! pylair#lsp#is_alive() abort
  return index(['starting', 'running'], lsp#get_server_status('pylair')) >= 0
endfunction

function! pylair#lsp#encoding() abort
  return 'utf-32'
endfunction

function! pylair#lsp#uri(buffer) abort
  return lsp#get_text_document_identifier(a:buffer).uri
endfunction

" At each change vim-lsp asks for folds, and marks every line for them, even if no window uses them.
function! s:offer_folds_if_used() abort
  let expressions = [&g:foldexpr] + map(getwininfo(), 'getwinvar(v:val.winid, "&foldexpr")')
  let capabilities = lsp#get_server_capabilities('pylair')
  let capabilities.foldingRangeProvider = match(expressions, 'lsp#') >= 0 ? v:true : v:false
endfunction

function! pylair#lsp#request(method, params, Answer) abort
  call s:offer_folds_if_used()
  let request = {'method': a:method, 'params': a:params, 'on_notification': {data -> a:Answer(data.response)}}
  call lsp#send_request('pylair', request)
endfunction

function! pylair#lsp#notify(method, params) abort
  call lsp#callbag#pipe(lsp#notification('pylair', {'method': a:method, 'params': a:params}), lsp#callbag#subscribe({}))
endfunction

function! pylair#lsp#send_changes(buffer) abort
  call s:offer_folds_if_used()
  call lsp#ensure_flush_all(a:buffer, ['pylair'])
endfunction

function! pylair#lsp#run(action) abort
  execute s:commands[a:action]
endfunction
