" Adds what comes with a chosen word: its import, an override's decorator, or a call's arguments.
"
" Vim reports a word as completed before it handles the key that closed the menu, and that key may be CTRL-W.
" So the choice is only noted then, and settled once that key has had its effect.

let s:choice = {}

function! pylair#complete#accept#note(list, item, word) abort
  call pylair#complete#accept#settle()
  let edits = get(a:item, 'additionalTextEdits', [])
  let expands = pylair#complete#list#is_snippet(a:item) && luaeval('require("pylair.snippet").is_asked_for()')
  if empty(edits) && !expands
    return
  endif
  let place = a:list.place
  let lines = getline(1, '$')
  let s:choice = {
        \ 'buffer': bufnr(),
        \ 'above': place.line > 1 ? lines[: place.line - 2] : [],
        \ 'start': a:list.start,
        \ 'through_word': strpart(place.text, 0, a:list.start) . a:word,
        \ 'rest': strpart(place.text, len(place.before)),
        \ 'edits': edits,
        \ 'snippet': expands ? pylair#complete#list#text(a:item) : '',
        \ }
  let lines[place.line - 1] = place.text
  " Sent without its last break, a text that ends in an empty line reads as one line shorter.
  let readings = !&endofline && lines[-1] ==# '' ? [lines, lines[: -2]] : [lines]
  let s:choice.is_stale = index(map(readings, 'pylair#edits#digest(v:val)'), a:list.digest) < 0
  if expands
    " Ahead of any keys that are waiting, which are meant for the first placeholder.
    call feedkeys("\<Cmd>call pylair#complete#accept#settle()\<CR>", 'in')
  else
    call timer_start(0, {-> pylair#complete#accept#settle()})
  endif
endfunction

" Whether the word, and all before it, is still as it was chosen.
function! s:stands(choice) abort
  let [line, length] = [getline(len(a:choice.above) + 1), len(a:choice.through_word)]
  return bufnr() == a:choice.buffer && getline(1, len(a:choice.above)) ==# a:choice.above
        \ && strpart(line, 0, length) ==# a:choice.through_word
        \ && (line[length :] !~# '^\k' || line[length :] ==# a:choice.rest)
endfunction

function! s:is_before_word(choice, edit) abort
  let [end, line] = [a:edit.range.end, len(a:choice.above)]
  return end.line < line || (end.line == line && pylair#server#byte(getline(line + 1), end.character) <= a:choice.start)
endfunction

function! pylair#complete#accept#settle() abort
  let [choice, s:choice] = [s:choice, {}]
  if empty(choice) || !s:stands(choice)
    return
  endif
  let length = len(choice.through_word) - choice.start
  if choice.is_stale || !empty(filter(copy(choice.edits), '!s:is_before_word(choice, v:val)'))
    call pylair#server#send_text(bufnr())
    if !empty(choice.edits)
      call pylair#message#warn('the import was not added, since the text had changed: a code action adds it')
    endif
  elseif !empty(choice.edits)
    " All of them lie before the cursor, so it keeps its distance from the ends of the text and of its line.
    let [lines_below, bytes_right] = [line('$') - line('.'), col('$') - col('.')]
    call pylair#text#apply(bufnr(), choice.edits)
    call cursor(line('$') - lines_below, len(getline(line('$') - lines_below)) + 1 - bytes_right)
  endif
  if !empty(choice.snippet)
    call luaeval('require("pylair.snippet").expand(unpack(_A))', [length, choice.snippet])
  endif
endfunction
