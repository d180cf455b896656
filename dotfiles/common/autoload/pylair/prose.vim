" Tells comments and docstrings from code. It reads the text, so it works with syntax colouring off.

" A comment, a triple quote, or a whole one-line string, in a line without escapes.
let s:token = '\v#.*|"""|''''''|"[^"]*"|''[^'']*'''

" A line without its strings and comment, and the triple quote that is open at its end.
function! s:split(line, quote) abort
  let [line, quote, code, at] = [substitute(a:line, '\\.', '', 'g'), a:quote, '', 0]
  while 1
    if !empty(quote)
      let at = stridx(line, quote, at)
      if at < 0
        return [code, quote]
      endif
      let [quote, at] = ['', at + 3]
    endif
    let [token, start, end] = matchstrpos(line, s:token, at)
    if start < 0
      return [code . strpart(line, at), '']
    endif
    let code .= strpart(line, at, start - at)
    let [quote, at] = [token ==# '"""' || token ==# "'''" ? token : '', end]
  endwhile
endfunction

" What each line up to the last is in: 'code', 'string', or the number of the line that opens its docstring.
" Only a string that is a statement by itself may be wrapped: any other is the program's data.
function! s:scan(last) abort
  let [states, quote, depth, state, continued] = [[], '', 0, 'code', 0]
  for line in getline(1, a:last)
    if empty(quote)
      let state = depth == 0 && !continued && line =~# '\v^\s*[rRuU]?%("""|'''''')' ? len(states) + 1 : 'code'
    elseif stridx(line, quote) < 0
      call add(states, state)
      continue
    endif
    let [code, quote] = line =~# '["#'']' ? s:split(line, quote) : [line, '']
    let depth += count(code, '(') + count(code, '[') + count(code, '{')
    let depth = max([0, depth - count(code, ')') - count(code, ']') - count(code, '}')])
    let continued = code[-1:] ==# '\'
    " Code beside a string makes the line more than prose, and a string that code opens is data.
    if state is# 'code' ? !empty(quote) : code !~# '^\s*[rRuU]\=\s*$'
      let state = 'string'
    endif
    call add(states, state)
  endfor
  return states
endfunction

" The lines to wrap, as [top, first, last], if these are all comment or all in one docstring. Otherwise [].
" `top` is where that comment or docstring begins.
function! pylair#prose#within(first, last) abort
  let [first, last] = [nextnonblank(a:first), prevnonblank(a:last)]
  if first == 0 || first > last
    return []
  endif
  let states = s:scan(last)
  let covered = uniq(states[first - 1 :])
  if len(covered) > 1 || covered[0] is# 'string'
    return []
  elseif covered[0] isnot# 'code'
    return [covered[0], first, last]
  endif
  let top = first
  while top > 1 && states[top - 2] is# 'code' && getline(top - 1) =~# '^\s*#'
    let top -= 1
  endwhile
  return empty(filter(getline(first, last), 'v:val !~# ''^\s*\%(#\|$\)''')) ? [top, first, last] : []
endfunction
