-- Sound defaults for Neovim. Put your own settings beside this file, in init.local.lua or
-- init.local.vim, which are read last.
-- The Python set-up is not here: it is a package, and works under any init file. See :help pylair.

local opt = vim.opt
opt.ignorecase = true
opt.smartcase = true
opt.number = true
opt.scrolloff = 5
opt.splitbelow = true
opt.splitright = true
opt.undofile = true
opt.shortmess:append("c") -- completion does not write over messages
opt.completeopt = { "menuone", "noselect" }
opt.pumheight = 12
opt.signcolumn = "yes" -- the text does not jump when a finding appears
if vim.fn.has("nvim-0.11") == 1 then
  opt.winborder = "rounded"
end

-- Lines inside brackets are indented as black does it, not twice as far.
vim.g.python_indent = { closed_paren_align_last_line = false }
vim.g.pyindent_open_paren = "shiftwidth()"

-- Before 0.10, Neovim only knows pink and yellow for menus. A colour scheme overrides these.
if vim.fn.has("nvim-0.10") == 0 then
  vim.cmd("highlight Pmenu ctermfg=252 ctermbg=237 guifg=#d0d0d0 guibg=#3a3a3a")
  vim.cmd("highlight PmenuSel ctermfg=235 ctermbg=110 guifg=#262626 guibg=#87afd7")
  vim.cmd("highlight SignColumn ctermbg=NONE guibg=NONE")
end

-- A finding's message stands beside its line. From 0.11 that is off unless asked for.
vim.diagnostic.config({ virtual_text = true, severity_sort = true })

-- Tab walks through the completion menu, and through the arguments of a call that CTRL-Y has put in.
for key, step in pairs({ ["<Tab>"] = 1, ["<S-Tab>"] = -1 }) do
  vim.keymap.set({ "i", "s" }, key, function()
    if vim.fn.pumvisible() == 1 then
      return step > 0 and "<C-N>" or "<C-P>"
    end
    local can_jump = vim.snippet and vim.snippet.active({ direction = step })
    return can_jump and ("<Cmd>lua vim.snippet.jump(%d)<CR>"):format(step) or key
  end, { expr = true })
end

for _, name in ipairs({ "init.local.vim", "init.local.lua" }) do
  local path = vim.fn.stdpath("config") .. "/" .. name
  if vim.fn.filereadable(path) == 1 then
    vim.cmd("source " .. vim.fn.fnameescape(path))
  end
end
