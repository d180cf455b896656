" vim-lsp as the client. The functions are described in autoload/pylair.vim of the common package.

let s:commands = {
      \ 'definition': 'LspDefinition',
      \ 'type-definition': 'LspTypeDefinition',
      \ 'implementation': 'LspImplementation',
      \ 'references': 'LspReferences',
      \ 'hover': 'LspHover',
      \ 'rename': 'LspRename',
      \ 'code-action': 'LspCodeAction',
      \ 'code-action-on-selection': "'<,'>LspCodeAction",
      \ 'symbols': 'LspDocumentSymbol',
      \ 'workspace-symbols': 'LspWorkspaceSymbol',
      \ 'next-finding': 'LspNextDiagnostic',
      \ 'previous-finding': 'LspPreviousDiagnostic',
      \ }

" Registering a name again would make vim-lsp forget the process and start another.
function! pylair#lsp#register() abort
  if index(lsp#get_server_names(), 'pylair') < 0
    call lsp#register_server({
          \ 'name': 'pylair',
          \ 'cmd': {-> pylair#command() + ['lsp']},
          \ 'allowlist': ['python'],
          \ 'root_uri': {-> lsp#utils#path_to_uri(pylair#root())},
          \ 'workspace_config': pylair#settings(),
          \ })
  endif
endfunction

function! pylair#lsp#start() abort
  call pylair#lsp#register()
  setlocal tagfunc=lsp#tagfunc
  let b:undo_ftplugin .= '|setlocal tagfunc<'
  " No character is this, so vim-lsp's signature popup stays out of the way of ours. It forgets the list
  " when a server starts.
  autocmd pylair_buffer InsertEnter,CursorMovedI <buffer> let b:lsp_signature_help_trigger_character = ['none']
  if g:lsp_auto_enable
    " Left to itself, vim-lsp reports a change only after 'updatetime', four seconds by default.
    autocmd pylair_buffer TextChanged,InsertLeave <buffer> call lsp#ensure_flush_all(bufnr(), ['pylair'])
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

function! pylair#lsp#uri() abort
  return lsp#get_text_document_identifier().uri
endfunction

function! pylair#lsp#request(method, params, Answer) abort
  let request = {'method': a:method, 'params': a:params, 'on_notification': {data -> a:Answer(data.response)}}
  call lsp#send_request('pylair', request)
endfunction

function! pylair#lsp#run(action) abort
  execute s:commands[a:action]
endfunction
