" The completion menu: when it opens, as you type and on CTRL-X CTRL-O.
"
" The rule is that a menu nobody chose from changes nothing. Three things in Vim work against it:
" - Once Vim has narrowed a menu by itself, Enter only closes it. So we narrow it, right after each key.
" - A user's mapping of Enter may take any open menu for a choice. See complete/enter.vim.
" - A macro does not wait for a timer. So while one is recorded or played, the menu waits for the server.
"
" complete/list.vim turns an answer into the menu's words, complete/accept.vim adds what comes with the chosen
" one, and complete/documentation.vim shows its docs.

" Each of these brings its own menu.
let s:engines = ['loaded_cmp', 'asyncomplete_loaded', 'did_coc_loaded', 'loaded_deoplete', 'loaded_mucomplete',
      \ 'loaded_youcompleteme', 'loaded_vimcomplete']

" What the menu opens after: a dot, two letters, a quote that may begin a key or a value, and `from x import `.
let s:openers = '\v%(\.\k*|<\D\k+|[[(,=]\s*["'']\k*|^\s*from\s+\S+\s+import\s+\(?%(.*,\s+)?\k*)$'

" Keys come faster than this only when they are pasted or held down.
let s:pause_ms = 20

" A command can follow a key unseen only through <Cmd>.
let s:can_follow_keys = has('nvim') || has('patch-8.2.1978')

let [s:list, s:timer, s:asked, s:asked_at] = [{}, -1, 0, {}]
let [s:has_typed, s:last_seen, s:is_ours, s:is_showing] = [0, '', 0, 0]

function! s:has_engine() abort
  return !empty(filter(copy(s:engines), 'has_key(g:, v:val)')) || get(g:, 'ale_completion_enabled', 0)
        \ || (has('nvim') && luaeval('require("pylair.neighbours").has_menu()'))
endfunction

function! s:is_automatic() abort
  return s:can_follow_keys && (exists('g:pylair_autocomplete') ? g:pylair_autocomplete : !s:has_engine())
endfunction

function! s:is_open() abort
  return s:is_ours && pumvisible()
endfunction

function! s:is_wanted() abort
  return s:is_open() || (pylair#complete#list#before_cursor() =~# s:openers && s:is_automatic())
endfunction

" Whether the user has chosen something, or is in a menu of Vim's own.
function! s:is_busy() abort
  let state = complete_info(['mode', 'selected'])
  return mode() !=# 'i' || state.selected >= 0 || (!s:is_ours && state.mode !=# '')
endfunction

function! s:is_in_macro() abort
  return reg_recording() . reg_executing() !=# ''
endfunction

" Tab, CTRL-N, CTRL-P, CTRL-E and CTRL-Y. Arrows and Shift-Tab begin with the byte 128.
function! s:is_menu_key_next() abort
  let key = getchar(1)
  return type(key) == v:t_string || index([9, 14, 16, 5, 25, 128], key) >= 0
endfunction

function! pylair#complete#omnifunc(find_start, base) abort
  if !a:find_start
    return s:words
  endif
  call s:fetch_now()
  let s:is_ours = s:can_follow_keys && !s:has_engine()
  let s:words = pylair#complete#list#words(s:list, s:is_ours)
  if s:is_ours
    call pylair#complete#enter#hold()
  endif
  return empty(s:words) ? col('.') - 1 : s:list.start
endfunction

" Runs before a character goes in. The event that follows it is skipped when more keys are waiting.
function! pylair#complete#before_key() abort
  let s:has_typed = 1
  if s:is_open() || (s:is_in_macro() && s:is_automatic())
    call feedkeys("\<Cmd>call pylair#complete#after_key()\<CR>", 'in')
  endif
endfunction

function! pylair#complete#after_key() abort
  if mode() !=# 'i' || !s:is_wanted()
    return
  elseif !s:is_in_macro()
    return s:is_open() ? s:show() : 0
  endif
  " A macro that is played needs the menu only for a key that uses it.
  if (reg_executing() ==# '' || s:is_menu_key_next()) && (s:is_open() || !s:is_busy())
    call s:fetch_now()
    call s:show()
  elseif s:is_open()
    let s:list = {}
    call s:show()
  endif
endfunction

function! pylair#complete#after_change() abort
  call pylair#complete#accept#settle()
  let seen = line('.') . ' ' . pylair#complete#list#before_cursor()
  let has_deleted = len(seen) < len(s:last_seen) && stridx(s:last_seen, seen) == 0
  let [is_users, s:has_typed, s:last_seen] = [s:has_typed || has_deleted, 0, seen]
  if is_users && !s:is_in_macro() && s:is_wanted() && !(s:is_open() && pylair#complete#list#suffices(s:list))
    call timer_stop(s:timer)
    let s:timer = timer_start(s:pause(), {-> s:fetch()})
  endif
endfunction

" Vim's clients send the whole text with each question. So in a long file, a word is asked about again only when the
" typing pauses. Meanwhile we narrow the first answer.
function! s:pause() abort
  let is_again = !empty(s:asked_at) && pylair#complete#list#is_at(s:asked_at)
  return s:pause_ms + (is_again && !has('nvim') ? min([line('$') / 25, 250]) : 0)
endfunction

function! s:fetch() abort
  let s:asked += 1
  if !s:is_busy() && s:is_wanted()
    let s:asked_at = pylair#complete#list#place()
    call pylair#server#ask('pylair/withDigests', s:question(), function('s:receive', [s:asked, s:asked_at]))
  endif
endfunction

function! s:receive(asked, place, proposal) abort
  if a:asked == s:asked && !s:is_busy() && !s:is_in_macro() && pylair#complete#list#is_at(a:place)
    let s:list = pylair#complete#list#new(a:place, a:proposal)
    call s:show()
  endif
endfunction

function! s:fetch_now() abort
  call pylair#complete#accept#settle()
  let s:asked += 1
  let reply = pylair#server#wait('pylair/withDigests', s:question(), 10)
  let s:list = empty(reply.result) ? {} : pylair#complete#list#new(pylair#complete#list#place(), reply.result)
endfunction

function! s:question() abort
  return {'method': 'textDocument/completion', 'params': pylair#server#at_cursor()}
endfunction

function! s:show() abort
  let words = pylair#complete#list#words(s:list, 1)
  if empty(words) && !pumvisible()
    return
  endif
  " A menu that nobody asked for must not type or say anything, whatever the user's options are.
  if !exists('s:options')
    let s:options = [&completeopt, &shortmess]
    set completeopt=menuone,noselect shortmess+=c
  endif
  let s:is_showing = 1
  try
    call complete(empty(words) ? col('.') : s:list.start + 1, words)
  finally
    let [s:is_showing, s:is_ours] = [0, 1]
  endtry
  call pylair#complete#enter#hold()
endfunction

" Closes the menu, which has nothing chosen.
function! pylair#complete#dismiss() abort
  let s:asked += 1
  call complete(col('.'), [])
endfunction

function! pylair#complete#after_selecting() abort
  call pylair#complete#documentation#follow(pylair#complete#list#item(s:list, v:event.completed_item))
endfunction

function! pylair#complete#done() abort
  call pylair#complete#documentation#follow({})
  " One menu takes the place of another.
  if s:is_showing
    return
  endif
  let item = pylair#complete#list#item(s:list, v:completed_item)
  if !empty(item)
    call pylair#complete#accept#note(s:list, item, v:completed_item.word)
  endif
  " CTRL-E takes text back too, and must not open the menu again.
  let s:last_seen = line('.') . ' ' . pylair#complete#list#before_cursor()
  call s:close()
endfunction

function! s:close() abort
  let [s:is_ours, s:asked] = [0, s:asked + 1]
  call timer_stop(s:timer)
  call pylair#complete#enter#release()
  if exists('s:options')
    let [&completeopt, &shortmess] = remove(s:, 'options')
  endif
endfunction

function! pylair#complete#start() abort
  let [s:has_typed, s:last_seen] = [0, line('.') . ' ' . getline('.')]
endfunction

function! pylair#complete#stop() abort
  call pylair#complete#accept#settle()
  call s:close()
endfunction
