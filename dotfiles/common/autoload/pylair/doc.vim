" :PylairDoc, and K where there is no client: `pylair doc` in the preview window.

" The dotted name that ends with the word under the cursor.
function! s:name_at_cursor() abort
  let line = getline('.')
  let end = matchend(line, '\k\+', col('.') - 1)
  return matchstr(strpart(line, 0, end), '\v%(\k+\.)*\k+$')
endfunction

" This file's package, as a list of names.
function! s:package() abort
  let [folder, names] = [expand('%:p:h'), []]
  while filereadable(folder . '/__init__.py') && folder !=# '/'
    let [folder, names] = [fnamemodify(folder, ':h'), [fnamemodify(folder, ':t')] + names]
  endwhile
  return names
endfunction

function! s:absolute(module) abort
  let dots = len(matchstr(a:module, '^\.*'))
  return join((dots > 0 ? s:package()[: -dots] : []) + split(a:module, '\.'), '.')
endfunction

" What a name of this file stands for: numpy for np, os.path.join for join.
function! s:origin(name) abort
  let text = join(map(getline(1, '$'), 'substitute(v:val, "#.*", "", "")'), "\n")
  let text = substitute(text, '\v<import\s*\(([^)]*)\)', '\="import " . tr(submatch(1), "\n", " ")', 'g')
  for line in split(substitute(text, '\\\n', ' ', 'g'), '\n')
    let import = matchlist(line, '\v^\s*%(from\s+(\S+)\s+)?import\s+(.*)')
    for clause in empty(import) ? [] : map(split(import[2], ','), 'split(v:val)')
      if get(clause, -1, '') ==# a:name
        return empty(import[1]) ? clause[0] : s:absolute(import[1]) . '.' . clause[0]
      endif
    endfor
    if line =~# '\v^%(%(async\s+)?def|class)\s+\V' . a:name . '\>'
      return join(s:package() + filter([expand('%:t:r')], 'v:val !=# "__init__"') + [a:name], '.')
    endif
  endfor
  return a:name
endfunction

function! pylair#doc#show(name) abort
  let parts = split(empty(a:name) ? s:name_at_cursor() : a:name, '\.')
  if empty(parts) || !empty(filter(copy(parts), 'v:val !~# ''^\k\+$'''))
    return pylair#message#warn('there is no name to look up')
  endif
  let name = join([s:origin(parts[0])] + parts[1:], '.')
  let text = pylair#run(['doc', '--', name])
  if text is v:null
    return
  endif
  let [lines, window] = [split(text, '\n'), win_getid()]
  pclose
  execute 'keepalt' min([len(lines), &lines / 2]) 'new'
  setlocal buftype=nofile bufhidden=wipe noswapfile nobuflisted nonumber previewwindow
  call setline(1, lines)
  setlocal nomodifiable
  silent execute 'keepalt file' fnameescape('pylair doc ' . name)
  nnoremap <buffer> <silent> q :close<CR>
  call win_gotoid(window)
endfunction
