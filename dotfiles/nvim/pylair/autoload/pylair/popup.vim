" Neovim's popups, by name. Boxes are described in autoload/pylair/place.vim of the common package.

let s:open = {}

function! pylair#popup#close(name) abort
  if has_key(s:open, a:name) && nvim_win_is_valid(s:open[a:name])
    noautocmd call nvim_win_close(remove(s:open, a:name), v:true)
  endif
endfunction

" How many rows a line takes when it is broken between words.
function! s:rows(line, width) abort
  let [rows, used] = [1, 0]
  for word in split(a:line, ' \zs')
    let length = strdisplaywidth(word)
    let [rows, used] = used > 0 && used + length > a:width ? [rows + 1, length] : [rows, used + length]
    while used > a:width
      let [rows, used] = [rows + 1, used - a:width]
    endwhile
  endfor
  return rows
endfunction

function! pylair#popup#open(name, lines, box) abort
  call pylair#popup#close(a:name)
  let width = min([a:box.width, max(map(copy(a:lines), 'strdisplaywidth(v:val)') + [1])])
  " A last line that fits only in part would be drawn with @@@.
  let [lines, height] = [[], 0]
  for line in a:lines
    if !empty(lines) && height + s:rows(line, width) > a:box.height
      break
    endif
    call add(lines, line)
    let height += s:rows(line, width)
  endfor
  let height = max([1, min([a:box.height, height])])

  let buffer = nvim_create_buf(v:false, v:true)
  call nvim_buf_set_lines(buffer, 0, -1, v:true, lines)
  call setbufvar(buffer, '&bufhidden', 'wipe')
  let s:open[a:name] = nvim_open_win(buffer, v:false, {
        \ 'relative': 'editor',
        \ 'row': get(a:box, 'above', 0) ? a:box.row - height + 1 : a:box.row,
        \ 'col': a:box.column,
        \ 'width': width,
        \ 'height': height,
        \ 'style': 'minimal',
        \ 'border': 'none',
        \ 'focusable': v:false,
        \ 'noautocmd': v:true,
        \ })
  for [option, value] in items({'wrap': 1, 'linebreak': 1, 'winhighlight': 'NormalFloat:Pmenu,Normal:Pmenu'})
    call setwinvar(s:open[a:name], '&' . option, value)
  endfor
  let span = get(a:box, 'span', [])
  if !empty(span)
    let mark = {'end_col': span[1], 'hl_group': 'PylairActiveParameter'}
    call nvim_buf_set_extmark(buffer, nvim_create_namespace('pylair'), 0, span[0], mark)
  endif
endfunction

" The questions go through vim.ui, where the user may have a picker of their own. Unless it is called off, a
" question calls Then with its answer: the text, or the index of the choice.
function! pylair#popup#input(prompt, text, Then) abort
  let s:Then = a:Then
  call luaeval('vim.ui.input(_A, function(text) vim.fn["pylair#popup#answer"](text or "") end) and nil',
        \ {'prompt': a:prompt, 'default': a:text})
endfunction

function! pylair#popup#choose(title, choices, Then) abort
  let s:Then = {number -> a:Then(number - 1)}
  call luaeval('vim.ui.select(_A[1], _A[2], function(_, at) vim.fn["pylair#popup#answer"](at or 0) end) and nil',
        \ [a:choices, {'prompt': a:title . ':'}])
endfunction

function! pylair#popup#answer(answer) abort
  " This clears the question, which would otherwise wait for Enter.
  redraw
  if !empty(a:answer)
    call s:Then(a:answer)
  endif
endfunction
