" Changes a buffer's text so that marks and the cursor stay with their lines.
" Edits from the server come here only through edits.vim and complete/accept.vim, which check them first.

function! s:line(buffer, number) abort
  return get(getbufline(a:buffer, a:number), 0, '')
endfunction

function! s:line_count(buffer) abort
  let info = getbufinfo(a:buffer)[0]
  return has_key(info, 'linecount') ? info.linecount : len(getbufline(a:buffer, 1, '$'))
endfunction

" Puts lines in the place of first to last, touching only those that differ.
function! pylair#text#replace_lines(buffer, first, last, lines) abort
  let [first, last, lines] = [a:first, min([a:last, s:line_count(a:buffer)]), copy(a:lines)]
  while first <= last && !empty(lines) && s:line(a:buffer, last) ==# lines[-1]
    call remove(lines, -1)
    let last -= 1
  endwhile
  while first <= last && !empty(lines)
    let line = remove(lines, 0)
    if s:line(a:buffer, first) !=# line
      call setbufline(a:buffer, first, line)
    endif
    let first += 1
  endwhile
  if first <= last
    silent call deletebufline(a:buffer, first, last)
  elseif !empty(lines)
    call appendbufline(a:buffer, first - 1, lines)
  endif
endfunction

function! s:later_first(one, other) abort
  let [a, b] = [a:one.range.start, a:other.range.start]
  return a.line != b.line ? b.line - a.line : b.character - a.character
endfunction

function! pylair#text#apply(buffer, edits) abort
  " Neovim sends such a text without its last break even if a save is going to add one.
  let lacks_last_break = !getbufvar(a:buffer, '&endofline') && (has('nvim') || !getbufvar(a:buffer, '&fixendofline'))
  " Of two edits at one place, the first one's text comes first.
  for edit in sort(reverse(copy(a:edits)), function('s:later_first'))
    let [start, end, total] = [edit.range.start, edit.range.end, s:line_count(a:buffer)]
    let [first, last] = [s:line(a:buffer, start.line + 1), s:line(a:buffer, end.line + 1)]
    let text = strpart(first, 0, pylair#server#byte(first, start.character)) . edit.newText
          \ . strpart(last, pylair#server#byte(last, end.character))
    let lines = split(text, '\r\=\n', 1)
    " The break that ends the buffer starts no line, and is Vim's to write.
    if (end.line >= total || (end.line + 1 == total && lacks_last_break)) && lines[-1] ==# ''
      call remove(lines, -1)
    endif
    call pylair#text#replace_lines(a:buffer, min([start.line, total]) + 1, end.line + 1, lines)
  endfor
endfunction
