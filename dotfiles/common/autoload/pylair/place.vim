" Where a popup goes. A box has a row and a column on the screen, from 0, and the most width and height
" that it may take. With `above`, its row is its last one.

" Above the cursor where there is room, since the completion menu opens below.
function! pylair#place#at_cursor(width, height) abort
  let cursor = screenpos(win_getid(), line('.'), min([col('.'), col('$')]))
  let [row, width] = [cursor.row - 1, min([a:width, &columns - 2])]
  let box = {'column': max([0, min([cursor.col - 1, &columns - width - 1])]), 'width': width}
  if row >= min([a:height, 3])
    return extend(box, {'row': row - 1, 'height': min([a:height, row]), 'above': 1})
  endif
  return extend(box, {'row': row + 1, 'height': min([a:height, &lines - row - 2])})
endfunction
