" Requests and positions, the same through every client.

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

" The byte of a line at which one of the server's columns is.
function! pylair#server#byte(line, character) abort
  let before = strcharpart(a:line, 0, a:character)
  while s:width(before) > a:character
    let before = strcharpart(before, 0, strchars(before) - 1)
  endwhile
  return len(before)
endfunction

function! pylair#server#uri(buffer) abort
  return pylair#{pylair#client()}#uri(a:buffer)
endfunction

" The buffer for an address. A file that has none gets one, which is not loaded.
function! pylair#server#buffer(uri) abort
  for buffer in pylair#buffers()
    if pylair#server#uri(buffer) ==# a:uri
      return buffer
    endif
  endfor
  return bufadd(substitute(a:uri[len('file://') :], '%\(\x\x\)', '\=printf("%c", str2nr(submatch(1), 16))', 'g'))
endfunction

function! pylair#server#document() abort
  return {'textDocument': {'uri': pylair#server#uri(bufnr())}}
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
  let [start, generation] = [reltime(), pylair#restart#generation()]
  let Is_there = {-> pylair#server#is_alive() && pylair#restart#generation() == generation}
  if pylair#server#is_alive()
    call pylair#{pylair#client()}#request(a:method, a:params, {reply -> add(replies, reply)})
  endif
  while empty(replies) && Is_there() && reltimefloat(reltime(start)) < a:seconds
    sleep 2m
  endwhile
  let cause = Is_there() ? 'did not answer in time' : 'is not running: run "pylair doctor"'
  return extend(get(replies, 0, {'error': {'message': 'the server ' . cause}}), {'result': v:null}, 'keep')
endfunction

" A client sends only the current buffer's changes before a request, and a rename reads them all.
function! pylair#server#send_changes() abort
  if pylair#server#is_alive()
    call map(pylair#buffers(), 'pylair#{pylair#client()}#send_changes(v:val)')
  endif
endfunction

" Puts the server right when it has another text than the buffer. Opening a document again replaces it.
function! pylair#server#send_text(buffer) abort
  call pylair#server#send_changes()
  let text = join(getbufline(a:buffer, 1, '$'), "\n") . "\n"
  let document = {'uri': pylair#server#uri(a:buffer), 'languageId': 'python', 'text': text}
  let document.version = getbufvar(a:buffer, 'changedtick')
  call pylair#{pylair#client()}#notify('textDocument/didOpen', {'textDocument': document})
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
