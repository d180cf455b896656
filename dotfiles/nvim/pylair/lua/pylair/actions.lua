-- The keys that Neovim's own functions serve, on 0.7 and later.

local unnamed = require("pylair.unnamed")

-- Looked up at each use, since plugins replace these functions.
local function navigate(name, method)
  return function()
    if method and unnamed.is_unnamed(0) then
      unnamed.go("textDocument/" .. method)
    else
      vim.lsp.buf[name]()
    end
  end
end

local function jump(count)
  return function()
    if vim.diagnostic.jump then
      vim.diagnostic.jump({ count = count })
      vim.schedule(vim.diagnostic.open_float)
    else
      (count > 0 and vim.diagnostic.goto_next or vim.diagnostic.goto_prev)()
    end
  end
end

return {
  ["definition"] = navigate("definition", "definition"),
  ["type-definition"] = navigate("type_definition", "typeDefinition"),
  ["implementation"] = navigate("implementation", "implementation"),
  ["references"] = navigate("references", "references"),
  ["symbols"] = navigate("document_symbol", "documentSymbol"),
  ["hover"] = navigate("hover"),
  ["workspace-symbols"] = navigate("workspace_symbol"),
  ["next-finding"] = jump(1),
  ["previous-finding"] = jump(-1),
}
