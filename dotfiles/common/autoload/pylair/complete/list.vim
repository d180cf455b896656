" One answer of the server, and the menu's words for it as the typing goes on.
"
" A list has the place where it was asked for, the server's items, their words, and the byte at which those start.

let s:kinds = ['', 'text', 'method', 'function', 'constructor', 'field', 'variable', 'class', 'interface',
      \ 'module', 'property', 'unit', 'value', 'enum', 'keyword', 'snippet', 'color', 'file', 'reference',
      \ 'folder', 'member', 'constant', 'struct', 'event', 'operator', 'type']

let s:snippet_format = 2

function! pylair#complete#list#before_cursor() abort
  return strpart(getline('.'), 0, col('.') - 1)
endfunction

function! pylair#complete#list#place() abort
  return {'buffer': bufnr(), 'line': line('.'), 'text': getline('.'), 'before': pylair#complete#list#before_cursor()}
endfunction

" Whether nothing but more of the same word has been typed since.
function! pylair#complete#list#is_at(place) abort
  let before = pylair#complete#list#before_cursor()
  return [bufnr(), line('.')] == [a:place.buffer, a:place.line]
        \ && strpart(before, 0, len(a:place.before)) ==# a:place.before && before[len(a:place.before) :] =~# '^\k*$'
endfunction

function! pylair#complete#list#text(item) abort
  return has_key(a:item, 'textEdit') ? a:item.textEdit.newText
        \ : get(a:item, 'textEditText', get(a:item, 'insertText', a:item.label))
endfunction

function! pylair#complete#list#is_snippet(item) abort
  return get(a:item, 'insertTextFormat') == s:snippet_format
endfunction

" Walking through the menu inserts a call's name alone, so that typing on with "(" is right, and an override's header.
function! s:word(item) abort
  let text = pylair#complete#list#text(a:item)
  if !pylair#complete#list#is_snippet(a:item)
    return text
  endif
  return stridx(text, "\n") < 0 ? a:item.label : substitute(matchstr(text, "^[^\r\n]*"), '\\\(.\)', '\1', 'g')
endfunction

function! pylair#complete#list#new(place, proposal) abort
  let answer = empty(a:proposal.answer) ? {'items': []} : a:proposal.answer
  let defaults = get(answer, 'itemDefaults', {})
  " All of the server's items replace the same text, and they come in their order.
  let range = get(get(get(answer.items, 0, {}), 'textEdit', {}), 'range', get(defaults, 'editRange', {}))
  return {
        \ 'place': a:place,
        \ 'digest': get(values(a:proposal.digests), 0, ''),
        \ 'items': answer.items,
        \ 'data': get(defaults, 'data', v:null),
        \ 'is_incomplete': get(answer, 'isIncomplete', v:false),
        \ 'start': empty(range) ? match(a:place.before, '\w*$') : pylair#server#byte(a:place.text, range.start.character),
        \ 'words': map(copy(answer.items), {index, item -> {
        \   'word': s:word(item),
        \   'abbr': item.label,
        \   'kind': get(s:kinds, get(item, 'kind', 0), ''),
        \   'menu': get(get(item, 'labelDetails', {}), 'description', get(item, 'detail', '')),
        \   'icase': 1,
        \   'dup': 1,
        \   'equal': 1,
        \   'user_data': {'pylair': index},
        \ }}),
        \ }
endfunction

function! s:typed(list) abort
  return strpart(pylair#complete#list#before_cursor(), a:list.start)
endfunction

" The words that have the typed letters in order: first the very word, then those that start with them.
function! s:narrow(words, typed) abort
  let start = '\V\^' . escape(a:typed, '\')
  let scattered = '\c\V' . join(map(split(a:typed, '\zs'), 'escape(v:val, "\\")'), '\.\{-}')
  let fitting = filter(copy(a:words), 'v:val.abbr =~ scattered')
  return filter(copy(fitting), 'v:val.abbr ==# a:typed')
        \ + filter(copy(fitting), 'v:val.abbr =~# start && v:val.abbr !=# a:typed')
        \ + filter(copy(fitting), 'v:val.abbr =~? start && v:val.abbr !~# start')
        \ + filter(fitting, 'v:val.abbr !~? start')
endfunction

" Unless `we_narrow`, Vim is to do so as more is typed.
function! pylair#complete#list#words(list, we_narrow) abort
  if empty(a:list) || !pylair#complete#list#is_at(a:list.place)
    return []
  endif
  let is_as_asked = pylair#complete#list#before_cursor() ==# a:list.place.before
  let words = is_as_asked ? a:list.words : s:narrow(a:list.words, s:typed(a:list))
  return a:we_narrow ? words : map(deepcopy(words), 'extend(v:val, {"equal": 0})')
endfunction

" Whether the server would say no better. It ranks scattered letters, such as `gL` for `getLogger`, as we cannot.
function! pylair#complete#list#suffices(list) abort
  if empty(a:list) || a:list.is_incomplete || !pylair#complete#list#is_at(a:list.place)
    return 0
  endif
  return match(map(copy(a:list.items), 'v:val.label'), '\C\V\^' . escape(s:typed(a:list), '\')) >= 0
endfunction

" The item for one of the menu's words, or {} for a word of somebody else's.
function! pylair#complete#list#item(list, word) abort
  let data = get(a:word, 'user_data', '')
  let item = type(data) == v:t_dict && has_key(data, 'pylair') ? get(get(a:list, 'items', []), data.pylair, {}) : {}
  return empty(item) ? {} : extend(item, {'data': a:list.data}, 'keep')
endfunction
