" The completion menu: as you type, and on CTRL-X CTRL-O.

let s:kinds = ['', 'text', 'method', 'function', 'constructor', 'field', 'variable', 'class', 'interface',
      \ 'module', 'property', 'unit', 'value', 'enum', 'keyword', 'snippet', 'color', 'file', 'reference',
      \ 'folder', 'member', 'constant', 'struct', 'event', 'operator', 'type']

" Each of these brings its own menu.
let s:engines = ['loaded_cmp', 'asyncomplete_loaded', 'did_coc_loaded', 'loaded_deoplete', 'loaded_mucomplete',
      \ 'loaded_youcompleteme', 'loaded_vimcomplete']

let [s:typed, s:timer, s:asked, s:is_incomplete, s:items] = ['', -1, 0, 0, []]

function! s:is_automatic() abort
  let has_engine = !empty(filter(copy(s:engines), 'has_key(g:, v:val)')) || get(g:, 'ale_completion_enabled', 0)
        \ || (has('nvim') && luaeval('package.loaded["blink.cmp"] ~= nil or _G.MiniCompletion ~= nil'))
  return get(g:, 'pylair_autocomplete', !has_engine)
endfunction

function! s:before_cursor() abort
  return strpart(getline('.'), 0, col('.') - 1)
endfunction

function! s:by_rank(one, other) abort
  let [a, b] = [get(a:one, 'sortText', a:one.label), get(a:other, 'sortText', a:other.label)]
  return a ==# b ? 0 : a ># b ? 1 : -1
endfunction

function! s:text_of(item) abort
  return has_key(a:item, 'textEdit') ? a:item.textEdit.newText
        \ : get(a:item, 'textEditText', get(a:item, 'insertText', a:item.label))
endfunction

" Vim's menu for a result: the byte where its words start, and those that fit what is typed by now.
function! s:menu(result) abort
  let list = type(a:result) == v:t_dict ? a:result : {'items': empty(a:result) ? [] : a:result}
  let s:is_incomplete = get(list, 'isIncomplete', v:false)
  let s:items = sort(list.items, function('s:by_rank'))
  let defaults = get(list, 'itemDefaults', {})
  if has_key(defaults, 'data')
    call map(s:items, 'extend(v:val, {"data": defaults.data}, "keep")')
  endif
  let before = s:before_cursor()
  let usual = has_key(defaults, 'editRange') ? pylair#server#byte(defaults.editRange.start) : match(before, '\k*$')
  let starts = map(copy(s:items),
        \ {_, item -> has_key(item, 'textEdit') ? pylair#server#byte(item.textEdit.range.start) : usual})
  let start = min(starts + [usual])
  let words = []
  for index in range(len(s:items))
    let item = s:items[index]
    let text = s:text_of(item)
    let typed = tolower(strpart(before, starts[index]))
    if stridx(tolower(get(item, 'filterText', text)), typed) == 0
      call add(words, {
            \ 'word': strpart(before, start, starts[index] - start) . matchstr(text, "^[^\r\n]*"),
            \ 'abbr': item.label,
            \ 'kind': get(s:kinds, get(item, 'kind', 0), ''),
            \ 'menu': get(get(item, 'labelDetails', {}), 'description', get(item, 'detail', '')),
            \ 'icase': 1,
            \ 'dup': 1,
            \ 'user_data': {'pylair': index},
            \ })
    endif
  endfor
  return [start, words]
endfunction

function! pylair#complete#omnifunc(find_start, base) abort
  if !a:find_start
    return s:words
  endif
  let s:asked += 1
  let reply = pylair#server#wait('textDocument/completion', pylair#server#at_cursor(), 10)
  let [start, s:words] = s:menu(reply.result)
  return start
endfunction

function! pylair#complete#note_key() abort
  let s:typed = v:char
endfunction

function! pylair#complete#after_typing() abort
  let [typed, s:typed] = [s:typed, '']
  " Vim narrows a complete menu by itself.
  if typed !~# '^\%(\k\|\.\)$' || (pumvisible() && !s:is_incomplete) || !s:is_automatic()
    return
  endif
  call timer_stop(s:timer)
  if s:before_cursor() =~# '\v%(\.\k*|<\D\k+)$'
    let s:timer = timer_start(20, {-> s:ask()})
  endif
endfunction

" Stays the same while one word is typed.
function! s:place() abort
  return [line('.'), substitute(s:before_cursor(), '\k*$', '', '')]
endfunction

function! s:ask() abort
  let s:asked += 1
  if mode() ==# 'i'
    let Show = function('s:show', [s:asked, s:place()])
    call pylair#server#ask('textDocument/completion', pylair#server#at_cursor(), Show)
  endif
endfunction

function! s:show(asked, place, result) abort
  let state = complete_info(['mode', 'selected'])
  let is_busy = state.selected >= 0 || index(['', 'eval', 'omni'], state.mode) < 0
  if a:asked != s:asked || mode() !=# 'i' || a:place !=# s:place() || is_busy
    return
  endif
  let [start, words] = s:menu(a:result)
  if empty(words)
    return
  endif
  " A menu that nobody asked for must not type anything, whatever the user's 'completeopt' says.
  if !exists('s:completeopt')
    let s:completeopt = &completeopt
    set completeopt=menuone,noselect
  endif
  call complete(start + 1, words)
endfunction

function! s:item_of(word) abort
  let data = get(a:word, 'user_data', '')
  return type(data) == v:t_dict && has_key(data, 'pylair') ? get(s:items, data.pylair, {}) : {}
endfunction

" Shows the selected item's documentation beside the menu.
function! pylair#complete#document() abort
  let s:selected = s:item_of(v:event.completed_item)
  " Windows cannot be changed during this event.
  call timer_start(0, {-> s:resolve(s:selected)})
endfunction

function! s:resolve(item) abort
  call pylair#popup#close('documentation')
  if !empty(a:item)
    call pylair#server#ask('completionItem/resolve', a:item, function('s:show_documentation', [a:item]))
  endif
endfunction

function! s:show_documentation(item, resolved) abort
  call extend(a:item, empty(a:resolved) ? {} : a:resolved)
  let menu = pum_getpos()
  if a:item isnot s:selected || empty(menu)
    return
  endif
  let detail = pylair#server#plain(get(a:item, 'detail', ''))
  let text = pylair#server#plain(get(a:item, 'documentation', ''))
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

" Adds what comes with the chosen item, such as its import.
function! pylair#complete#done() abort
  let s:selected = {}
  call timer_start(0, {-> s:resolve({})})
  let item = s:item_of(v:completed_item)
  if empty(item)
    return
  endif
  " A menu inserts only the first line of a text, such as a method's override.
  call append('.', split(s:text_of(item), '\r\=\n')[1:])
  call pylair#server#apply(get(item, 'additionalTextEdits', []))
endfunction

function! pylair#complete#stop() abort
  let s:asked += 1
  call timer_stop(s:timer)
  if exists('s:completeopt')
    let &completeopt = remove(s:, 'completeopt')
  endif
endfunction
