" Renames the name under the cursor: ask for the new one, get the server's plan, apply it.
"
" A plan has the edits that are sure, and doubts: other places that may mean this name. Those are the user's to judge.

" A search of a large project takes seconds. CTRL-C gives up.
let s:patience = 120

function! pylair#rename#start() abort
  let params = pylair#server#at_cursor()
  let reply = pylair#edits#ask('textDocument/prepareRename', params, s:patience)
  if has_key(reply, 'error') || empty(reply.result.answer)
    return s:refuse(reply)
  endif
  let [old, buffer, tick] = [reply.result.answer.placeholder, bufnr(), b:changedtick]
  call pylair#popup#input('New name: ', old, {new -> new ==# old ? 0 : s:rename(extend(params, {'newName': new}), buffer, tick)})
endfunction

function! s:rename(params, buffer, tick) abort
  " A plugin's prompt lets the editing go on, and another name may be at that position by now.
  if getbufvar(a:buffer, 'changedtick') isnot a:tick
    return pylair#message#warn('not renamed: the text has changed meanwhile')
  endif
  let reply = pylair#edits#ask('pylair/renamePlan', a:params, s:patience)
  if has_key(reply, 'error') || empty(reply.result.answer)
    return s:refuse(reply)
  endif
  let [plan, digests] = [reply.result.answer, reply.result.digests]
  if empty(plan.doubts)
    return s:apply(plan.sure, digests)
  endif
  call s:list_doubts(plan.doubts, a:params.newName)
  call s:ask_about_doubts(plan, digests)
endfunction

function! s:quickfix_item(doubt) abort
  let [buffer, start] = [pylair#server#buffer(a:doubt.uri), a:doubt.range.start]
  " The doubt's own text is trimmed, so the column is counted in the real line.
  let path = fnamemodify(bufname(buffer), ':p')
  let lines = bufloaded(buffer) ? getbufline(buffer, start.line + 1) : filereadable(path) ? readfile(path, '', start.line + 1) : []
  return {
        \ 'bufnr': buffer,
        \ 'lnum': start.line + 1,
        \ 'col': pylair#server#byte(get(lines, -1, ''), start.character) + 1,
        \ 'text': printf('%s  [%s%s]', a:doubt.line, a:doubt.reason, a:doubt.canEdit ? '' : '; change it by hand'),
        \ }
endfunction

function! s:list_doubts(doubts, new_name) abort
  let items = map(copy(a:doubts), 's:quickfix_item(v:val)')
  call setqflist([], ' ', {'title': 'Doubts about renaming to ' . a:new_name, 'items': items})
  let window = win_getid()
  " The list cannot be scrolled while the question stands. Entries may wrap, and Neovim's question covers five rows.
  execute 'botright copen' min([2 * len(items) + 5, &lines * 2 / 3])
  call win_gotoid(window)
  redraw
endfunction

function! s:ask_about_doubts(plan, digests) abort
  let choices = [['Rename these too', a:plan.all], ['Rename only the sure ones', a:plan.sure], ['Cancel', {}]]
  if empty(filter(copy(a:plan.doubts), 'v:val.canEdit'))
    call remove(choices, 0)
  endif
  let title = len(a:plan.doubts) == 1 ? '1 place is in doubt' : len(a:plan.doubts) . ' places are in doubt'
  call pylair#popup#choose(title, map(copy(choices), 'v:val[0]'), {index -> s:apply(choices[index][1], a:digests)})
endfunction

function! s:refuse(reply) abort
  call pylair#message#warn('not renamed: ' . (has_key(a:reply, 'error') ? a:reply.error.message : 'there is no name here'))
endfunction

function! s:apply(workspace_edit, digests) abort
  let changed = pylair#edits#apply(a:workspace_edit, a:digests)
  if len(changed) > 1
    call pylair#message#tell(printf('renamed in %d files, which :wall saves', len(changed)))
  endif
endfunction
