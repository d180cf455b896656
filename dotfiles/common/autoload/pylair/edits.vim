" Every change that the server proposes goes through here: formatting, rename, code actions and imports.
"
" An edit is right only for the text that it was worked out on, and a client can lose step without knowing it.
" So the server gives a digest of each text with its answer, and nothing is changed unless all of them match.
" An answer with its digests is a proposal: {'answer': …, 'digests': {uri: digest}}.

" As the server works it out. A file with mixed line breaks has some CRs left at the ends of its lines.
function! pylair#edits#digest(lines) abort
  let text = join(a:lines, "\n") . "\n"
  let text = stridx(text, "\r") < 0 ? text : substitute(text, '\r\ze\n', '', 'g')
  return sha256(&encoding ==# 'utf-8' ? text : iconv(text, &encoding, 'utf-8'))
endfunction

function! s:differs(buffer, digest) abort
  return pylair#edits#digest(getbufline(a:buffer, 1, '$')) !=# a:digest
endfunction

" Waits for a proposal, and asks once more if the server turns out to have had another text.
" Returns {'result': proposal} or {'error': {'message': …}}.
function! pylair#edits#ask(method, params, seconds) abort
  call pylair#server#send_changes()
  for is_last in [0, 1]
    let reply = pylair#server#wait('pylair/withDigests', {'method': a:method, 'params': a:params}, a:seconds)
    if has_key(reply, 'error') && pylair#server#is_alive()
      " A refusal has no digest. If it came from a wrong text, the next try will not.
      call pylair#server#send_text(bufnr())
    endif
    if has_key(reply, 'error') || is_last
      return reply
    endif
    let stale = filter(pylair#buffers(), {_, buffer -> s:is_stale(buffer, reply.result.digests)})
    if empty(stale)
      return reply
    endif
    call map(stale, 'pylair#server#send_text(v:val)')
  endfor
endfunction

function! s:is_stale(buffer, digests) abort
  let uri = pylair#server#uri(a:buffer)
  return has_key(a:digests, uri) && s:differs(a:buffer, a:digests[uri])
endfunction

" A client's own commands get no digests. For those, the adapters check that nothing was typed meanwhile.
function! pylair#edits#come_from(method) abort
  return a:method =~# '\v^textDocument/(formatting|rangeFormatting|rename|codeAction)$'
endfunction

" b:changedtick alone would not do, since a mere :write moves it.
function! s:cached_digest(buffer) abort
  let tick = getbufvar(a:buffer, 'changedtick')
  if getbufvar(a:buffer, 'pylair_digest', [-1])[0] != tick
    call setbufvar(a:buffer, 'pylair_digest', [tick, pylair#edits#digest(getbufline(a:buffer, 1, '$'))])
  endif
  return getbufvar(a:buffer, 'pylair_digest')[1]
endfunction

function! pylair#edits#snapshot() abort
  return map(pylair#buffers(), '[v:val, s:cached_digest(v:val)]')
endfunction

function! pylair#edits#changed_since(snapshot) abort
  return !empty(filter(copy(a:snapshot), '!bufloaded(v:val[0]) || s:cached_digest(v:val[0]) !=# v:val[1]'))
endfunction

" Loads the file if need be, out of sight.
function! s:loaded_buffer(uri) abort
  let buffer = pylair#server#buffer(a:uri)
  let shortmess = &shortmess
  try
    " Not a question about a swap file for each of them.
    set shortmess+=A
    silent call bufload(buffer)
  finally
    let &shortmess = shortmess
  endtry
  return buffer
endfunction

function! s:obstacle(buffer, digest) abort
  let name = empty(bufname(a:buffer)) ? 'the buffer' : fnamemodify(bufname(a:buffer), ':~:.')
  if !getbufvar(a:buffer, '&modifiable')
    return name . ' cannot be modified'
  elseif !s:differs(a:buffer, a:digest)
    return ''
  elseif match(getbufline(a:buffer, 1, '$'), '\r.') >= 0
    return name . ' has a ^M inside a line, which Python takes for a line break'
  elseif index(pylair#buffers(), a:buffer) < 0
    return name . ' differs from the file on disk: save or reload it'
  endif
  call pylair#server#send_text(a:buffer)
  return name . ' is not the text that the server saw: try again'
endfunction

" Makes all of a workspace edit, or none of it and says why. Returns the buffers that it changed.
function! pylair#edits#apply(workspace_edit, digests) abort
  let changes = get(a:workspace_edit, 'documentChanges', [])
  let by_uri = items(empty(get(a:workspace_edit, 'changes')) ? {} : a:workspace_edit.changes)
        \ + map(filter(copy(changes), 'has_key(v:val, "edits")'), '[v:val.textDocument.uri, v:val.edits]')
  let by_buffer = {}
  for [uri, edits] in by_uri
    let buffer = s:loaded_buffer(uri)
    let obstacle = s:obstacle(buffer, get(a:digests, uri, ''))
    " Through a link, one file can be there under two names.
    if empty(obstacle) && get(by_buffer, buffer, edits) !=# edits
      let obstacle = bufname(buffer) . ' would get other edits under each of its names'
    endif
    if !empty(obstacle)
      call pylair#message#warn('nothing was changed: ' . obstacle)
      return []
    endif
    let by_buffer[buffer] = edits
  endfor

  let buffers = map(keys(by_buffer), 'str2nr(v:val)')
  for buffer in buffers
    call setbufvar(buffer, '&buflisted', 1)
    call pylair#text#apply(buffer, by_buffer[buffer])
  endfor
  call pylair#server#send_changes()
  " Only Neovim tells the server that it can move files.
  for move in filter(copy(changes), 'has_key(v:val, "kind")')
    call pylair#nvim#move(move)
  endfor
  return buffers
endfunction
