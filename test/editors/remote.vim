" Lets a test evaluate expressions in a running editor, in any mode and without typing into it.

function! s:serve(timer) abort
  let question = $PYLAIR_TEST_REMOTE . '/question'
  if !filereadable(question)
    return
  endif
  let expression = join(readfile(question), "\n")
  call delete(question)
  try
    let answer = json_encode({'value': eval(expression)})
  catch
    let answer = json_encode({'error': v:exception . ' in ' . v:throwpoint})
  endtry
  call writefile([answer], question . '.partial')
  call rename(question . '.partial', $PYLAIR_TEST_REMOTE . '/answer')
endfunction

call timer_start(10, function('s:serve'), {'repeat': -1})
