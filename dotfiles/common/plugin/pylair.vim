" The Python set-up that Vim and Neovim share. Nothing more is loaded until a Python file is opened.

if exists('g:loaded_pylair') || !(has('nvim-0.7') || v:version >= 802)
  finish
endif
let g:loaded_pylair = 1

if !exists('g:did_load_filetypes')
  filetype on
endif

command! -bar -bang PylairSettings call pylair#edit_settings(<bang>0, <q-mods>)
command! -bar -range=% PylairFormat call pylair#format#lines(<line1>, <line2>)
command! -bar PylairRestart call pylair#restart#now()
command! -bar -nargs=? PylairDoc call pylair#doc#show(<q-args>)

highlight default link PylairActiveParameter Search

augroup pylair
  autocmd!
  autocmd FileType python,python.* call pylair#attach()
  " When :write gives a buffer its first name, the editor drops the buffer's autocommands.
  autocmd BufNew * if expand('<abuf>') == bufnr() && exists('b:pylair_connected') | call pylair#listen() | endif
augroup END

" A plugin manager may load us after files have been opened.
if !empty(filter(range(1, bufnr('$')), 'getbufvar(v:val, "&filetype") =~# "^python"'))
  call pylair#attach_open_files()
endif
