" Tells comments and docstrings from code. It reads the text, so it works with syntax colouring off.

" A comment, a triple quote, a whole one-line string, or a bracket.
let s:token = '\v#.*|"""|''''''|"%(\\.|[^"\\])*"|''%(\\.|[^''\\])*''|[][(){}]'

" What each line up to the last starts in: 'code', 'string', or the number of the line that opens its
" docstring. Only a string that is a statement by itself may be wrapped: any other is the program's data.
function! s:scan(last) abort
  let [states, quote, depth, inside, continued] = [[], '', 0, 'code', 0]
  for line in getline(1, a:last)
    let opens_statement = empty(quote) && depth == 0 && !continued
    let is_docstring = opens_statement && line =~# '\v^\s*[rRuU]?%("""|'''''')'
    let state = is_docstring ? len(states) + 1 : inside
    call add(states, state)
    let at = 0
    while at >= 0
      if !empty(quote)
        let at = matchend(line, '\v^%(\\.|[^\\]){-}' . quote, at)
        if at >= 0
          let [quote, inside] = ['', 'code']
          " Code after the closing quotes makes this line more than prose.
          if strpart(line, at) =~# '^\s*[^#[:space:]]'
            let [states[-1], is_docstring] = ['string', 0]
          endif
        endif
        continue
      endif
      let [token, _, at] = matchstrpos(line, s:token, at)
      if token ==# '"""' || token ==# "'''"
        let [quote, inside] = [token, is_docstring ? state : 'string']
      elseif len(token) == 1
        let depth = max([0, depth + (token =~# '[[({]') - (token =~# '[])}]')])
      endif
    endwhile
    let continued = line =~# '\\$' && line !~# '^\s*#'
  endfor
  return states
endfunction

" The lines to wrap, as [first, last], if these are all comment or all in one docstring. Otherwise [].
function! pylair#prose#within(first, last) abort
  let [first, last] = [nextnonblank(a:first), prevnonblank(a:last)]
  if first == 0 || first > last
    return []
  endif
  let states = uniq(s:scan(last)[first - 1 :])
  if len(states) > 1 || states[0] is# 'string'
    return []
  endif
  if states[0] is# 'code'
    return empty(filter(getline(first, last), 'v:val !~# ''^\s*\%(#\|$\)''')) ? [first, last] : []
  endif
  " Quotes that have a line to themselves keep it.
  let only_quotes = '\v^\s*[rRuU]?%("""|'''''')\s*$'
  if first < last && getline(last) =~# only_quotes
    let last -= 1
  endif
  return [first < last && getline(first) =~# only_quotes ? first + 1 : first, last]
endfunction
