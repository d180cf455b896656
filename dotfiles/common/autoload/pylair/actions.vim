" Code actions: fixes, imports and refactorings, for the cursor or the last selection.

let s:patience = 35

function! s:selection() abort
  let [first, last] = [getpos("'<")[1:2], getpos("'>")[1:2]]
  let text = getline(last[0])
  if visualmode() ==# 'V'
    let [start, end] = [0, len(text)]
  else
    let last_character = &selection ==# 'exclusive' ? '' : matchstr(strpart(text, last[1] - 1), '^.')
    let [start, end] = [first[1] - 1, min([len(text), last[1] - 1 + len(last_character)])]
  endif
  return {'start': pylair#server#position(first[0], start), 'end': pylair#server#position(last[0], end)}
endfunction

function! pylair#actions#offer(on_selection) abort
  let cursor = pylair#server#at_cursor().position
  let range = a:on_selection ? s:selection() : {'start': cursor, 'end': copy(cursor)}
  let params = extend(pylair#server#document(), {'range': range, 'context': {'diagnostics': [], 'disabledSupport': v:true}})
  let reply = pylair#edits#ask('textDocument/codeAction', params, s:patience)
  if has_key(reply, 'error')
    return pylair#message#warn('no code actions: ' . reply.error.message)
  elseif empty(reply.result.answer)
    return pylair#message#tell('there is no code action here')
  endif
  let [all, digests] = [reply.result.answer, reply.result.digests]
  let actions = filter(copy(all), '!has_key(v:val, "disabled")') + filter(copy(all), 'has_key(v:val, "disabled")')
  call pylair#popup#choose('Code actions', map(copy(actions), 's:label(v:val)'), {index -> s:run(actions[index], digests)})
endfunction

function! s:label(action) abort
  return a:action.title . (has_key(a:action, 'disabled') ? ' (not available: ' . a:action.disabled.reason . ')' : '')
endfunction

function! s:run(action, digests) abort
  if has_key(a:action, 'disabled')
    call pylair#message#warn('nothing changed: ' . a:action.disabled.reason)
  elseif has_key(a:action, 'edit')
    call pylair#edits#apply(a:action.edit, a:digests)
  endif
endfunction
