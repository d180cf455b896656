" Vim's popups, by name. Boxes are described in autoload/pylair/place.vim of the common package.

let s:open = {}

function! pylair#popup#close(name) abort
  if has_key(s:open, a:name)
    call popup_close(remove(s:open, a:name))
  endif
endfunction

function! pylair#popup#open(name, lines, box) abort
  call pylair#popup#close(a:name)
  let s:open[a:name] = popup_create(a:lines, {
        \ 'line': a:box.row + 1,
        \ 'col': a:box.column + 1,
        \ 'pos': get(a:box, 'above', 0) ? 'botleft' : 'topleft',
        \ 'posinvert': 0,
        \ 'maxwidth': a:box.width,
        \ 'maxheight': a:box.height,
        \ 'scrollbar': 0,
        \ })
  call setwinvar(s:open[a:name], '&linebreak', 1)
  let span = get(a:box, 'span', [])
  if !empty(span)
    call matchaddpos('PylairActiveParameter', [[1, span[0] + 1, span[1] - span[0]]], 10, -1, {'window': s:open[a:name]})
  endif
endfunction

" Unless it is called off, a question calls Then with its answer: the text, or the index of the choice.
function! pylair#popup#input(prompt, text, Then) abort
  let text = input(a:prompt, a:text)
  redraw
  if !empty(text)
    call a:Then(text)
  endif
endfunction

function! pylair#popup#choose(title, choices, Then) abort
  call popup_menu(map(copy(a:choices), '(v:key + 1) . ". " . v:val'), {
        \ 'title': ' ' . a:title . ' ',
        \ 'line': 'cursor+1',
        \ 'col': 'cursor',
        \ 'pos': 'topleft',
        \ 'filter': function('s:on_key'),
        \ 'callback': {_, number -> number > 0 ? a:Then(number - 1) : 0},
        \ })
endfunction

" A number and Enter choose, as in Neovim's list.
function! s:on_key(popup, key) abort
  if a:key !~# '^\d$'
    call setwinvar(a:popup, 'digits', '')
    return popup_filter_menu(a:popup, a:key)
  endif
  let digits = getwinvar(a:popup, 'digits') . a:key
  let digits = str2nr(digits) > line('$', a:popup) ? a:key : digits
  call setwinvar(a:popup, 'digits', digits)
  call win_execute(a:popup, 'call cursor(' . str2nr(digits) . ', 1)')
  call popup_setoptions(a:popup, {'cursorline': 1})
  return 1
endfunction
