" Messages that never stop the typing. The editor asks for Enter after one that is wider than its last line, or
" that follows another, as "written" follows whatever is said during a save. That prompt eats the next key.

" More than this would scroll, and bring up the pager.
let s:longest = 600
let s:popup_ms = 8000

let [s:waiting, s:closer] = [[], -1]

function! pylair#message#warn(text) abort
  let text = substitute(a:text, '\V\^\%(pylair: \)\=\%(' . escape(expand('%:p'), '\') . ': \)\=', '', '')
  call s:queue(text, 'WarningMsg')
endfunction

function! pylair#message#tell(text) abort
  call s:queue(a:text, 'None')
endfunction

function! s:queue(text, highlight) abort
  let message = ['pylair: ' . strcharpart(substitute(a:text, '[[:cntrl:][:space:]]\+', ' ', 'g'), 0, s:longest), a:highlight]
  if index(s:waiting, message) < 0
    call add(s:waiting, message)
    call timer_start(0, {-> s:show_waiting()})
  endif
endfunction

function! s:show_waiting() abort
  " Drawing now would wipe a command line, or some output that is being read.
  if mode() =~# '^[cr]'
    return timer_start(200, {-> s:show_waiting()})
  endif
  while !empty(s:waiting)
    call call('s:show', remove(s:waiting, 0))
  endwhile
endfunction

function! s:show(text, highlight) abort
  let room = max([1, exists('v:echospace') ? v:echospace : &columns - 30])
  let more = &more
  set nomore
  redraw
  execute 'echohl' a:highlight
  echomsg a:text
  if strdisplaywidth(a:text) > room
    " The whole of it is in :messages by now, and a redraw calls off the prompt.
    redraw
    echo matchstr(a:text, '^.*\%<' . room . 'v') . '>'
    call s:show_whole(a:text)
  endif
  echohl None
  let &more = more
endfunction

function! s:show_whole(text) abort
  if has('nvim') || has('popupwin')
    let box = {'row': &lines - &cmdheight - 2, 'column': 0, 'width': &columns, 'height': &lines / 3, 'above': 1}
    call pylair#popup#open('message', [a:text], box)
    call timer_stop(s:closer)
    let s:closer = timer_start(s:popup_ms, {-> pylair#popup#close('message')})
  endif
endfunction
