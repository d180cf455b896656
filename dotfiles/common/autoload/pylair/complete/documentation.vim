" Shows the selected item's documentation beside the menu.

let s:selected = {}

" The item is {} when none is selected.
function! pylair#complete#documentation#follow(item) abort
  if !empty(a:item) || !empty(s:selected)
    let s:selected = a:item
    " Windows cannot be changed during the menu's events.
    call timer_start(0, {-> s:resolve(s:selected)})
  endif
endfunction

function! s:resolve(item) abort
  call pylair#popup#close('documentation')
  if !empty(a:item)
    call pylair#server#ask('completionItem/resolve', a:item, function('s:show', [a:item]))
  endif
endfunction

function! s:show(item, resolved) abort
  let menu = pum_getpos()
  if a:item isnot s:selected || empty(menu) || empty(a:resolved)
    return
  endif
  let detail = pylair#server#plain(get(a:resolved, 'detail', ''))
  let text = pylair#server#plain(get(a:resolved, 'documentation', ''))
  let lines = detail + (empty(detail) || empty(text) ? [] : ['']) + text
  let [row, left] = [float2nr(menu.row), float2nr(menu.col)]
  let right = left + float2nr(menu.width) + (menu.scrollbar ? 1 : 0)
  let width = min([80, max([&columns - right, left - 1])])
  if !empty(lines) && width >= 20
    let column = &columns - right >= width ? right : left - 1 - width
    let box = {'row': row, 'column': column, 'width': width, 'height': min([16, &lines - row - 2])}
    call pylair#popup#open('documentation', lines, box)
  endif
endfunction
