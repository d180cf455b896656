" Starts the server again when it dies, and on :PylairRestart.

" A server that dies this often within so many seconds would only die again.
let [s:most_deaths, s:period] = [5, 180]

let [s:deaths, s:is_given_up, s:generation] = [[], 0, 0]

function! pylair#restart#is_given_up() abort
  return s:is_given_up
endfunction

" Changes when a server ends, so that nobody waits on for its answer.
function! pylair#restart#generation() abort
  return s:generation
endfunction

" A client calls this when the server has ended unasked.
function! pylair#restart#after_death() abort
  let s:generation += 1
  if s:is_given_up || get(v:, 'exiting', v:null) isnot v:null
    return
  endif
  let s:deaths = filter(s:deaths + [localtime()], 'v:val > localtime() - s:period')
  if len(s:deaths) >= s:most_deaths
    let s:is_given_up = 1
    call pylair#message#warn('the server keeps stopping: run "pylair doctor", then :PylairRestart')
  else
    call pylair#message#warn('the server stopped, and starts again')
    call timer_start(0, {-> pylair#{pylair#client()}#start_all()})
  endif
endfunction

function! pylair#restart#now() abort
  if pylair#client() ==# 'bare'
    return pylair#message#warn('there is no server to restart, since Vim has no LSP client')
  endif
  let [s:deaths, s:is_given_up, s:generation] = [[], 0, s:generation + 1]
  call pylair#{pylair#client()}#stop()
  call pylair#{pylair#client()}#start_all()
  " Those that were opened before a plugin manager had built pylair.
  call pylair#attach_open_files()
endfunction
