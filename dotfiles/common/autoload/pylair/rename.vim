" Renames the name under the cursor: ask for the new one, get the server's proposal, apply it.

" A search of a large project takes seconds. CTRL-C gives up.
let s:patience = 120

function! pylair#rename#start() abort
  let params = pylair#server#at_cursor()
  let reply = pylair#edits#ask('textDocument/prepareRename', params, s:patience)
  if has_key(reply, 'error') || empty(reply.result.answer)
    return s:refuse(reply)
  endif
  let old = reply.result.answer.placeholder
  call pylair#popup#input('New name: ', old, {new -> new ==# old ? 0 : s:rename(extend(params, {'newName': new}))})
endfunction

function! s:rename(params) abort
  let reply = pylair#edits#ask('textDocument/rename', a:params, s:patience)
  if has_key(reply, 'error') || empty(reply.result.answer)
    return s:refuse(reply)
  endif
  call s:apply(reply.result)
endfunction

function! s:refuse(reply) abort
  call pylair#message#warn('not renamed: ' . (has_key(a:reply, 'error') ? a:reply.error.message : 'there is no name here'))
endfunction

function! s:apply(proposal) abort
  let changed = pylair#edits#apply(a:proposal.answer, a:proposal.digests)
  if len(changed) > 1
    call pylair#message#tell(printf('renamed in %d files, which :wall saves', len(changed)))
  endif
endfunction
