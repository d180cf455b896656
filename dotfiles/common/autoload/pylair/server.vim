" Requests, positions and edits, the same through every client.

function! pylair#server#is_alive() abort
  return pylair#client() !=# 'bare' && pylair#{pylair#client()}#is_alive()
endfunction

" The length of some text, in the unit that the client counts columns in.
function! s:width(text) abort
  let encoding = pylair#client() ==# 'bare' ? 'utf-8' : pylair#{pylair#client()}#encoding()
  if encoding ==# 'utf-8'
    return len(a:text)
  endif
  let pairs = encoding ==# 'utf-16' ? len(filter(str2list(a:text), 'v:val > 0xFFFF')) : 0
  return strchars(a:text) + pairs
endfunction

" Lines count from 1 and bytes from 0.
function! pylair#server#position(line, byte) abort
  return {'line': a:line - 1, 'character': s:width(strpart(getline(a:line), 0, a:byte))}
endfunction

function! pylair#server#byte(position) abort
  let text = getline(a:position.line + 1)
  let before = strcharpart(text, 0, a:position.character)
  while s:width(before) > a:position.character
    let before = strcharpart(before, 0, strchars(before) - 1)
  endwhile
  return len(before)
endfunction

function! pylair#server#document() abort
  return {'textDocument': {'uri': pylair#{pylair#client()}#uri()}}
endfunction

function! pylair#server#at_cursor() abort
  return extend(pylair#server#document(), {'position': pylair#server#position(line('.'), col('.') - 1)})
endfunction

" Calls Handle with the result, unless there is an error or the user has moved to another buffer.
function! pylair#server#ask(method, params, Handle) abort
  let buffer = bufnr()
  if pylair#server#is_alive()
    call pylair#{pylair#client()}#request(a:method, a:params,
          \ {reply -> bufnr() == buffer && !has_key(reply, 'error') ? a:Handle(get(reply, 'result', v:null)) : 0})
  endif
endfunction

" Returns {'result': …} or {'error': {'message': …}}. CTRL-C gives up.
function! pylair#server#wait(method, params, seconds) abort
  let replies = []
  let start = reltime()
  if pylair#server#is_alive()
    call pylair#{pylair#client()}#request(a:method, a:params, {reply -> add(replies, reply)})
  endif
  while empty(replies) && pylair#server#is_alive() && reltimefloat(reltime(start)) < a:seconds
    sleep 2m
  endwhile
  let cause = pylair#server#is_alive() ? 'did not answer in time' : 'is not running: run "pylair doctor"'
  return extend(get(replies, 0, {'error': {'message': 'the server ' . cause}}), {'result': v:null}, 'keep')
endfunction

" Puts lines in the place of first to last, touching only those that differ so that marks stay.
function! pylair#server#replace_lines(first, last, lines) abort
  let [first, last, lines] = [a:first, min([a:last, line('$')]), copy(a:lines)]
  while first <= last && !empty(lines) && getline(last) ==# lines[-1]
    call remove(lines, -1)
    let last -= 1
  endwhile
  while first <= last && !empty(lines)
    let line = remove(lines, 0)
    if getline(first) !=# line
      call setline(first, line)
    endif
    let first += 1
  endwhile
  if first <= last
    silent call deletebufline('%', first, last)
  elseif !empty(lines)
    call append(first - 1, lines)
  endif
endfunction

function! s:later_first(one, other) abort
  let [a, b] = [a:one.range.start, a:other.range.start]
  return a.line != b.line ? b.line - a.line : b.character - a.character
endfunction

function! pylair#server#apply(edits) abort
  " Of two edits at one place, the first one's text comes first.
  for edit in sort(reverse(copy(empty(a:edits) ? [] : a:edits)), function('s:later_first'))
    let [start, end] = [edit.range.start, edit.range.end]
    let text = strpart(getline(start.line + 1), 0, pylair#server#byte(start)) . edit.newText
          \ . strpart(getline(end.line + 1), pylair#server#byte(end))
    let lines = split(text, '\r\=\n', 1)
    " The break that ends the buffer starts no line, and is Vim's to write.
    let ends_buffer = end.line >= line('$') || (end.line + 1 == line('$') && !&endofline && !&fixendofline)
    if ends_buffer && lines[-1] ==# ''
      call remove(lines, -1)
    endif
    call pylair#server#replace_lines(min([start.line, line('$')]) + 1, end.line + 1, lines)
  endfor
endfunction

" Documentation as plain lines, for popups that do not draw Markdown.
function! pylair#server#plain(documentation) abort
  let markup = type(a:documentation) == v:t_dict ? a:documentation : {'value': a:documentation}
  let lines = type(markup.value) == v:t_string ? split(markup.value, '\r\=\n') : []
  if get(markup, 'kind', '') !=# 'markdown'
    return lines
  endif
  let [plain, in_code] = [[], 0]
  for line in lines
    if line =~# '^\s*```'
      let in_code = !in_code
    elseif in_code || line !=# '---'
      call add(plain, in_code ? line : substitute(line, '\v`([^`]+)`|\\([[:punct:]])|\*\*|^#+ |\\$', '\1\2', 'g'))
    endif
  endfor
  return plain
endfunction
