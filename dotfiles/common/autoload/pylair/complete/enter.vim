" With nothing chosen, Enter does what it would with no menu.
"
" Many people map it to something like `pumvisible() ? "\<C-Y>" : "\<CR>"`, which would take our unasked menu for
" a choice. So while the menu is open we get the key first, close the menu, and hand the key on to their mapping.

function! pylair#complete#enter#hold() abort
  let theirs = maparg('<CR>', 'i', 0, 1)
  " Without mapset(), a mapping of this buffer could not be put back.
  if !empty(theirs) && !exists('b:pylair_enter') && (!theirs.buffer || exists('*mapset'))
    let b:pylair_enter = theirs.buffer ? theirs : {}
    inoremap <buffer> <CR> <Cmd>call pylair#complete#enter#hand_on()<CR>
  endif
endfunction

function! pylair#complete#enter#release() abort
  if exists('b:pylair_enter')
    let theirs = remove(b:, 'pylair_enter')
    silent! iunmap <buffer> <CR>
    if !empty(theirs)
      call mapset('i', 0, theirs)
    endif
  endif
endfunction

function! pylair#complete#enter#hand_on() abort
  if pumvisible() && complete_info(['selected']).selected < 0
    call pylair#complete#dismiss()
  endif
  call pylair#complete#enter#release()
  call feedkeys("\<CR>", 'im')
endfunction
