" The popup that shows a call's signature while its arguments are typed.

let [s:timer, s:asked, s:asked_at, s:is_open, s:asked_for] = [-1, 0, [], 0, '']

function! s:is_automatic() abort
  return exists('g:pylair_signature') ? g:pylair_signature
        \ : !(has('nvim') && luaeval('require("pylair.neighbours").has_signature()'))
endfunction

" All that the answer depends on. More letters of a word lead into no other argument.
function! s:context() abort
  return line('.') . ' ' . substitute(pylair#complete#list#before_cursor(), '[[:keyword:] .]*$', '', '')
endfunction

function! pylair#signature#after_typing() abort
  let is_wanted = s:is_open ? s:context() !=# s:asked_for : pylair#complete#list#before_cursor() =~# '[(,]\s*$'
  if is_wanted && s:is_automatic()
    call timer_stop(s:timer)
    let s:timer = timer_start(30, {-> pylair#signature#ask()})
  endif
endfunction

" After quick typing, the event for a move can come later than the key that asked.
function! pylair#signature#after_moving() abort
  if getpos('.') != s:asked_at
    call pylair#signature#stop()
  endif
endfunction

function! pylair#signature#ask() abort
  let s:asked += 1
  let [s:asked_at, s:asked_for] = [getpos('.'), s:context()]
  call pylair#server#ask('textDocument/signatureHelp', pylair#server#at_cursor(), function('s:show', [s:asked]))
endfunction

function! pylair#signature#stop() abort
  call timer_stop(s:timer)
  let s:asked += 1
  if s:is_open
    let s:is_open = 0
    call pylair#popup#close('signature')
  endif
endfunction

" The bytes of the label that a parameter covers. One given as text is looked for after those before it.
function! s:span(label, parameters, active) abort
  let wanted = a:parameters[a:active].label
  if type(wanted) == v:t_list
    return map(copy(wanted), 'len(strcharpart(a:label, 0, v:val))')
  endif
  let end = stridx(a:label, '(') + 1
  for parameter in a:parameters[: a:active]
    let start = stridx(a:label, parameter.label, end)
    let end = start + len(parameter.label)
  endfor
  return start < 0 ? [] : [start, end]
endfunction

function! s:number(owner, key, otherwise) abort
  return type(get(a:owner, a:key, v:null)) == v:t_number ? a:owner[a:key] : a:otherwise
endfunction

function! s:show(asked, help) abort
  if a:asked != s:asked
    return
  endif
  if empty(a:help) || empty(a:help.signatures)
    return pylair#signature#stop()
  endif
  let chosen = s:number(a:help, 'activeSignature', 0)
  let signature = get(a:help.signatures, chosen, a:help.signatures[0])
  let parameters = get(signature, 'parameters', [])
  let active = s:number(signature, 'activeParameter', s:number(a:help, 'activeParameter', -1))

  let overloads = len(a:help.signatures) > 1 ? printf('  (%d of %d)', chosen + 1, len(a:help.signatures)) : ''
  let lines = [tr(signature.label, "\n", ' ') . overloads]
  let box = pylair#place#at_cursor(80, 8)
  if active >= 0 && active < len(parameters)
    let box.span = s:span(signature.label, parameters, active)
    let text = pylair#server#plain(get(parameters[active], 'documentation', '')) + ['']
    let lines += index(text, '') > 0 ? [join(text[: index(text, '') - 1])] : []
  endif
  let s:is_open = 1
  call pylair#popup#open('signature', lines, box)
endfunction
