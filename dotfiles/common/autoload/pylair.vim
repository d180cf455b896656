" Sets up a Python buffer.
"
" Whatever differs between clients is behind pylair#{client}#…, for nvim, lsp (vim-lsp) and ale:
"   start()                          has the server see this buffer
"   is_alive()                       whether a request can be answered, now or once it has started
"   encoding()                       what a column counts: 'utf-8', 'utf-16' or 'utf-32'
"   uri(buffer)                      the address under which the server knows a buffer
"   request(method, params, Answer)  calls Answer with {'result': …} or {'error': …}
"   notify(method, params)
"   send_changes(buffer)             without the client's usual delay
"   stop()                           ends the server, which is no death to report
"   start_all()                      has a server see all of pylair#buffers()
"   run(action)                      does what a key of s:keys stands for, unless s:own_actions has it

" Where Neovim 0.11 has a default key for something, this is that key.
let s:keys = {
      \ 'definition': 'gd',
      \ 'type-definition': 'grt',
      \ 'implementation': 'gri',
      \ 'references': 'grr',
      \ 'hover': 'K',
      \ 'signature': 'gK',
      \ 'rename': 'grn',
      \ 'code-action': 'gra',
      \ 'symbols': 'gO',
      \ 'workspace-symbols': 'grs',
      \ 'next-finding': ']d',
      \ 'previous-finding': '[d',
      \ }

" These are the same under every client. Those that change text must be, to get the checks of edits.vim.
let s:own_actions = {
      \ 'signature': {-> pylair#signature#ask()},
      \ 'rename': {-> pylair#rename#start()},
      \ 'code-action': {-> pylair#actions#offer(0)},
      \ 'code-action-on-selection': {-> pylair#actions#offer(1)},
      \ }

let s:root_markers = ['.pylair.toml', 'pyproject.toml', 'setup.py', 'setup.cfg', '.git', '.hg']

" ALE's names for what pylair does already.
let s:covered = ['flake8', 'pylint', 'ruff', 'pyflakes', 'pycodestyle', 'jedils', 'pylsp', 'pyls', 'pyright']

" 'nvim', 'lsp', 'ale' or 'bare'.
function! pylair#client() abort
  if !exists('s:client')
    let s:client = has('nvim') ? 'nvim' : pylair#vim#choose_client()
  endif
  return s:client
endfunction

" The program, as a list. The launcher comes first, since an editor's PATH often lacks it.
function! pylair#command() abort
  if exists('g:pylair_command')
    return type(g:pylair_command) == v:t_list ? g:pylair_command : [g:pylair_command]
  endif
  let launcher = $HOME . '/.local/bin/pylair'
  return [executable(launcher) ? launcher : 'pylair']
endfunction

function! pylair#shell_command(arguments) abort
  return join(map(pylair#command() + a:arguments, 'shellescape(v:val)'))
endfunction

" Runs the program in the file's folder. Returns what it printed, or says why it failed and returns v:null.
function! pylair#run(arguments, ...) abort
  let errors = tempname()
  let folder = expand('%:p:h')
  let command = (isdirectory(folder) ? 'cd ' . shellescape(folder) . ' && ' : '')
        \ . pylair#shell_command(a:arguments) . ' 2>' . shellescape(errors)
  silent let output = system(command, a:0 ? a:1 : "\n")
  let failed = v:shell_error != 0
  let said = filereadable(errors) ? readfile(errors) : []
  call delete(errors)
  if failed
    call pylair#message#warn(empty(said) ? 'the command failed: run "pylair doctor"' : join(said))
    return v:null
  endif
  return output
endfunction

function! pylair#is_disabled() abort
  return !empty(get(g:, 'pylair_disable', 0))
endfunction

" The loaded buffers that the server is to know.
function! pylair#buffers() abort
  return map(filter(getbufinfo({'bufloaded': 1}), 'has_key(v:val.variables, "pylair_connected")'), 'v:val.bufnr')
endfunction

" Only a starting point for the server, which finds each file's project by itself.
function! pylair#root() abort
  let start = expand('%:p:h')
  let folder = start
  while empty(filter(copy(s:root_markers), 'getftype(folder . "/" . v:val) !=# ""'))
    if folder ==# fnamemodify(folder, ':h')
      return isdirectory(start) ? start : getcwd()
    endif
    let folder = fnamemodify(folder, ':h')
  endwhile
  return folder
endfunction

function! pylair#settings() abort
  return {'pylair': empty(get(g:, 'pylair_settings')) ? {} : deepcopy(g:pylair_settings)}
endfunction

function! pylair#edit_settings(for_user, modifiers) abort
  let path = pylair#run(['settings', 'edit', '--path'] + (a:for_user ? ['--user'] : []))
  if path isnot v:null
    execute a:modifiers 'split' fnameescape(substitute(path, '\n$', '', ''))
  endif
endfunction

function! pylair#act(action) abort
  if pylair#client() ==# 'bare'
    call pylair#doc#show('')
  elseif has_key(s:own_actions, a:action)
    call s:own_actions[a:action]()
  else
    call pylair#{pylair#client()}#run(a:action)
  endif
endfunction

" Neovim's own default keys give way to ours, and a user's never do.
function! s:is_users(key, mode) abort
  let mapping = maparg(a:key, a:mode, 0, 1)
  return !empty(mapping) && !(has('nvim') && mapping.sid == -8 && get(mapping, 'desc', '') =~# '^vim\.lsp\.')
endfunction

function! s:map_keys(actions) abort
  let keys = get(g:, 'pylair_keys', {})
  let keys = type(keys) == v:t_dict ? extend(copy(s:keys), keys) : {}
  for action in a:actions
    let key = get(keys, action, '')
    if !empty(key) && !s:is_users(key, 'n')
      execute 'nnoremap <buffer> <silent>' key ':<C-U>call pylair#act(' . string(action) . ')<CR>'
      let b:undo_ftplugin .= '|silent! execute ' . string('nunmap <buffer> ' . key)
    endif
    if action ==# 'code-action' && !empty(key) && !s:is_users(key, 'x')
      execute 'xnoremap <buffer> <silent>' key ':<C-U>call pylair#act("code-action-on-selection")<CR>'
      let b:undo_ftplugin .= '|silent! execute ' . string('xunmap <buffer> ' . key)
    endif
  endfor
endfunction

" ALE keeps the linters that the user has named and pylair does not stand in for, such as mypy.
function! s:limit_ale(client) abort
  let named = get(b:, 'ale_linters', get(g:, 'ale_linters', {}))
  let named = type(named) == v:t_dict ? get(named, 'python', []) : named
  let others = type(named) == v:t_list ? filter(copy(named), 'index(s:covered + ["pylair"], v:val) < 0') : []
  let b:ale_linters = (a:client ==# 'ale' ? ['pylair'] : []) + others
endfunction

function! s:connect(client) abort
  let b:pylair_connected = 1
  setlocal omnifunc=pylair#complete#omnifunc
  call s:limit_ale(a:client)
  call s:map_keys(keys(s:keys))
  let b:undo_ftplugin .= '|setlocal omnifunc<|unlet! b:ale_linters b:pylair_connected|execute "autocmd! pylair_buffer * <buffer>"'
  call pylair#listen()
endfunction

function! pylair#listen() abort
  augroup pylair_buffer
    autocmd! * <buffer>
    autocmd InsertEnter <buffer> call pylair#complete#start()
    autocmd InsertCharPre <buffer> call pylair#complete#before_key()
    autocmd TextChangedI,TextChangedP <buffer> call pylair#complete#after_change()
    autocmd CompleteChanged <buffer> call pylair#complete#after_selecting()
    autocmd CompleteDone <buffer> call pylair#complete#done()
    autocmd TextChangedI,TextChangedP,CursorMovedI <buffer> call pylair#signature#after_typing()
    autocmd InsertLeave,BufLeave <buffer> call pylair#complete#stop() | call pylair#signature#stop()
    autocmd CursorMoved <buffer> call pylair#signature#after_moving()
    autocmd BufWritePre <buffer> call pylair#format#before_save()
  augroup END
  call pylair#{pylair#client()}#start()
endfunction

function! pylair#attach() abort
  " Previews, and files of other schemes such as a git object, are not ones that a server can know.
  if !empty(&buftype) || bufname() =~# '^\a\+://' || pylair#is_disabled()
    return
  endif
  if !executable(pylair#command()[0])
    if !exists('s:told')
      let s:told = 1
      call pylair#message#warn(pylair#command()[0] . ' is missing: run "npx install" in its clone, then :PylairRestart')
    endif
    return
  endif

  " :execute keeps another plugin's last command from swallowing ours.
  let b:undo_ftplugin = 'execute ' . string(get(b:, 'undo_ftplugin', ''))
        \ . '|setlocal formatexpr< keywordprg< makeprg< errorformat<'
  setlocal formatexpr=pylair#format#expr() keywordprg=:PylairDoc
  if !exists('b:current_compiler') || b:current_compiler ==# 'pylair'
    compiler pylair
  endif

  if pylair#client() ==# 'bare'
    call s:map_keys(['hover'])
  else
    call s:connect(pylair#client())
  endif
  if exists('#User#PylairAttach')
    doautocmd <nomodeline> User PylairAttach
  endif
endfunction

function! pylair#attach_open_files() abort
  for buffer in range(1, bufnr('$'))
    if getbufvar(buffer, '&filetype') !~# '^python\>' || getbufvar(buffer, 'pylair_connected')
      continue
    elseif bufwinid(buffer) > 0
      call win_execute(bufwinid(buffer), 'call pylair#attach()')
    else
      execute 'autocmd! pylair BufEnter <buffer=' . buffer . '> ++once call pylair#attach()'
    endif
  endfor
endfunction
