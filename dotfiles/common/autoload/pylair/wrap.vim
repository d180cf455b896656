" Wraps comments and docstrings, and keeps their shape.
"
" Vim's own gq knows only paragraphs. Here the lines are first sorted into blocks, each of which is filled by
" itself: a paragraph, a list item, a field, or one entry of a section. A line whose shape has a meaning is in no
" block and stays as it is: a heading, a table, code, a shebang, or a comment that a tool reads.

let s:quotes = '\v^[rRuU]?%("""|'''''')'
let s:for_tools = '\v^\s*#%(!|.*coding[:=]|\s*%(\%\%|noqa>|nosec>|%(end)?region>|SPDX-|'
      \ . '%(type|pragma|pylint|flake8|ruff|mypy|pyright|ty|isort|fmt|yapf|cython|vim?):))'
let s:rule = '\v^([-=~^*#_+"''])\1{2,}[-= ]*$'
let s:table_row = '\v^%(\||\+[-=])|\S {3,}\S|\\$'
let s:heading = '\v^\u\a+%( \a+){,2}:$'
let s:bullet = '\v^%([-*+]|\d+[.)]|#\.) +'
let s:field = '\v^%(:\w[^:`]*:|\@\w+%( \S+)?:|%(TODO|FIXME|NOTE|XXX)>\S*)%( |$)'
let s:entry = '\v^\\?\*{,2}[[:alnum:]_.[\]|, ]{1,40}%( ?\(.*\))?:%( |$)'
let s:numpy_lists = '\v^%(%(Other )?Parameters|Returns|Yields|Receives|Raises|Warns|Attributes|Methods|See Also)$'

" A line as [leader, text]. The leader is its indent, with the marker if it is a comment.
function! s:parts(line, is_comment) abort
  let leader = matchstr(a:line, a:is_comment ? '\v^\s*%(#+:?\s*)?' : '^\s*')
  return [leader, substitute(a:line[len(leader) :], '\s\+$', '', '')]
endfunction

" Whether a line must stay as it is. `state` follows what the lines before it have opened.
function! s:is_fixed(state, depth, text, next_text) abort
  let state = a:state
  if a:text =~# '^\%(```\|///\)'
    let state.in_fence = !state.in_fence
    return 1
  endif
  let state.in_doctest = a:text =~# '^>>>' || (state.in_doctest && !empty(a:text))
  if empty(a:text) || state.in_fence || state.in_doctest || a:depth > state.code_below
    return 1
  endif
  let state.code_below = a:text =~# '\v^%(\.\. %(code|math|doctest|test)|Examples?:$|Usage:$)|::$'
        \ && a:text !~# '\v^\.\. %(note|warning|seealso|deprecated|version)' ? a:depth : 1000
  if a:next_text =~# s:rule && a:text !~# s:rule
    let state.section = {'depth': a:depth, 'lists_at_margin': a:text =~# s:numpy_lists, 'is_underlined': 1}
    return 1
  elseif a:text =~# s:heading && a:depth <= state.margin
    let state.section = {'depth': a:depth, 'lists_at_margin': 0, 'is_underlined': 0}
    return 1
  elseif !empty(state.section) && a:depth <= state.section.depth && !state.section.is_underlined
    let state.section = {}
  endif
  return a:text =~# s:rule || a:text =~# s:table_row || a:text =~# '^\.\. '
        \ || (get(state.section, 'lists_at_margin') && a:depth <= state.section.depth)
endfunction

" How far the later lines of an item hang, or 0 for a line that begins none.
function! s:hang(state, depth, text) abort
  if a:text =~# s:bullet
    return matchend(a:text, s:bullet)
  endif
  let section = a:state.section
  if empty(section) || section.is_underlined
    return a:text =~# s:field ? 4 : 0
  endif
  let section.entry_depth = get(section, 'entry_depth', a:depth)
  return a:depth == section.entry_depth && a:text =~# s:entry ? 4 : 0
endfunction

" The blocks from `top` to `last`, each with its first and last line and the leader of its later lines.
function! s:blocks(top, last, is_comment) abort
  let margin = strdisplaywidth(a:is_comment ? matchstr(getline(a:top), '^\s*') . '# ' : matchstr(getline(a:top), '^\s*'))
  let state = {'margin': margin, 'in_fence': 0, 'in_doctest': 0, 'code_below': 1000, 'section': {}, 'is_nested': 0}
  let [blocks, block] = [[], {}]
  for number in range(a:top, a:last)
    let [leader, text] = s:parts(getline(number), a:is_comment)
    let depth = strdisplaywidth(leader)
    let text = a:is_comment ? text : substitute(text, s:quotes, '', '')
    let next_text = s:parts(getline(number + 1), a:is_comment)[1]
    if (a:is_comment && getline(number) =~# s:for_tools)
          \ || s:is_fixed(state, depth, text, next_text =~# s:quotes . '$' ? '' : next_text)
      let block = {}
      let state.is_nested = state.is_nested || text =~# '^\.\. '
      continue
    endif
    let hang = s:hang(state, depth, text)
    let state.is_nested = hang > 0 || (state.is_nested && depth > margin)
    if !empty(block) && hang == 0 && block.may_hang && depth > block.depth
      call extend(block, {'last': number, 'leader': leader, 'may_hang': 0})
    elseif !empty(block) && hang == 0 && leader ==# block.leader
      let block.last = number
    elseif depth > margin + 1 && !state.is_nested && empty(state.section)
      " Indented under nothing that explains it, so probably code.
      let block = {}
    else
      let block = {'first': number, 'last': number, 'depth': depth, 'leader': leader . repeat(' ', hang), 'may_hang': hang > 0}
      call add(blocks, block)
    endif
  endfor
  return blocks
endfunction

function! s:fill(lines, leader, is_comment) abort
  let width = &textwidth > 0 ? &textwidth : 79
  let filled = []
  for word in split(join(map(copy(a:lines), 's:parts(v:val, a:is_comment)[1]')))
    if empty(filled)
      let filled = [s:parts(a:lines[0], a:is_comment)[0] . word]
    " At the start of a line these would begin an item, a doctest or a rule.
    elseif strdisplaywidth(filled[-1] . ' ' . word) <= width || word =~# '\v^%([-*+]+|\d+[.)]|\>\>\>|\.\.|\|)$'
      let filled[-1] .= ' ' . word
    else
      call add(filled, a:leader . word)
    endif
  endfor
  return filled
endfunction

" `top` is where the comment or the docstring begins. Leaves the cursor on the last line, as gq does.
function! pylair#wrap#lines(top, first, last) abort
  let is_comment = getline(a:top) =~# '^\s*#'
  let following = line('$') - a:last
  for block in reverse(filter(s:blocks(a:top, a:last, is_comment), 'v:val.last >= a:first'))
    let first = max([block.first, a:first])
    call pylair#text#replace_lines(bufnr(), first, block.last, s:fill(getline(first, block.last), block.leader, is_comment))
  endfor
  call cursor(line('$') - following, 1)
endfunction
