" Makes the repository an ordinary plugin, for a plugin manager that is given its address.
execute 'source' fnameescape(fnamemodify(resolve(expand('<sfile>:p')), ':h:h') . '/dotfiles/plugin/pylair.vim')
