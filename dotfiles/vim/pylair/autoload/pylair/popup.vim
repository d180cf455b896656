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
