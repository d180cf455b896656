-- What each key does, on Neovim 0.7 and later.

local buf = vim.lsp.buf

local function jump(count)
  if vim.diagnostic.jump then
    vim.diagnostic.jump({ count = count })
    vim.schedule(vim.diagnostic.open_float)
  else
    (count > 0 and vim.diagnostic.goto_next or vim.diagnostic.goto_prev)()
  end
end

local function code_action_on_selection()
  if vim.fn.has("nvim-0.8") == 0 then
    buf.range_code_action()
    return
  end
  -- It takes the range from the selection only while that is active.
  vim.cmd("normal! gv")
  buf.code_action()
  vim.cmd("normal! \27")
end

return {
  ["definition"] = buf.definition,
  ["type-definition"] = buf.type_definition,
  ["implementation"] = buf.implementation,
  ["references"] = buf.references,
  ["hover"] = buf.hover,
  ["rename"] = buf.rename,
  ["code-action"] = buf.code_action,
  ["code-action-on-selection"] = code_action_on_selection,
  ["symbols"] = buf.document_symbol,
  ["workspace-symbols"] = buf.workspace_symbol,
  ["next-finding"] = function()
    jump(1)
  end,
  ["previous-finding"] = function()
    jump(-1)
  end,
}
