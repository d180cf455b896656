" gq, :PylairFormat, and formatting on save.

" A little longer than the server gives a formatter, so that its message about why comes through.
let s:patience = 35

function! pylair#format#expr() abort
  " Wrapping while typing is Vim's own.
  if mode() =~# '^[iR]'
    return 1
  endif
  let [first, last] = [v:lnum, v:lnum + v:count - 1]
  let prose = pylair#prose#within(first, last)
  if empty(prose)
    call pylair#format#lines(first, last)
  else
    call call('pylair#wrap#lines', prose)
  endif
  return 0
endfunction

function! pylair#format#lines(first, last) abort
  if !pylair#server#is_alive()
    return s:through_command(a:first, a:last)
  endif
  let params = extend(pylair#server#document(), {'options': {'tabSize': 4, 'insertSpaces': v:true}})
  if a:first == 1 && a:last == line('$')
    return s:through_server('textDocument/formatting', params)
  endif
  let params.range = {
        \ 'start': pylair#server#position(a:first, 0),
        \ 'end': pylair#server#position(a:last, len(getline(a:last))),
        \ }
  call s:through_server('textDocument/rangeFormatting', params)
endfunction

" The server has edits for this only where the settings ask for formatting on save.
function! pylair#format#before_save() abort
  if &modifiable && pylair#server#is_alive()
    call s:through_server('textDocument/willSaveWaitUntil', extend(pylair#server#document(), {'reason': 1}))
  endif
endfunction

function! s:through_server(method, params) abort
  " A server that hangs must not keep anybody from saving.
  let reply = pylair#edits#ask(a:method, a:params, a:method =~# 'willSave' ? 3 : s:patience)
  if has_key(reply, 'error')
    call pylair#message#warn('not formatted: ' . reply.error.message)
  elseif !empty(reply.result.answer)
    call pylair#edits#apply({'changes': {a:params.textDocument.uri : reply.result.answer}}, reply.result.digests)
  endif
endfunction

function! s:through_command(first, last) abort
  " The command reads a coding line as Python does, so it needs the bytes that the file would have.
  let encoding = &fileencoding =~# '^\%(utf\|ucs\|$\)' ? 'utf-8' : &fileencoding
  let text = join(getline(1, '$'), "\n") . "\n"
  let bytes = iconv(text, &encoding, encoding)
  if iconv(bytes, encoding, &encoding) !=# text
    return pylair#message#warn('not formatted: the text cannot be written in ' . encoding)
  endif
  let range = a:first == 1 && a:last == line('$') ? [] : ['--lines', a:first . '-' . a:last]
  let name = empty(bufname()) ? [] : ['--stdin-filename', expand('%:p')]
  let output = pylair#run(['format', '-'] + range + name, bytes)
  if !empty(output)
    let lines = split(substitute(iconv(output, encoding, &encoding), '\n$', '', ''), '\n', 1)
    let same = 0
    while same < min([len(lines), line('$')]) && lines[same] ==# getline(same + 1)
      let same += 1
    endwhile
    call pylair#text#replace_lines(bufnr(), same + 1, line('$'), lines[same :])
  endif
endfunction
