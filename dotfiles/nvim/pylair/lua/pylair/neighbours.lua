-- Which of our popups another plugin provides already. Asked each time, since many are loaded only on the first key.

local M = {}

local function option(module, ...)
  local value = package.loaded[module]
  for _, key in ipairs({ ... }) do
    value = type(value) == "table" and value[key] or nil
  end
  return value
end

function M.has_menu()
  return (package.loaded["blink.cmp"] or package.loaded["cmp"] or _G.MiniCompletion) ~= nil
end

function M.has_signature()
  return (
    option("blink.cmp.config", "signature", "enabled")
    or (option("noice.config", "options", "lsp", "signature", "enabled") and option("noice.config", "options", "lsp", "signature", "auto_open", "enabled"))
    or package.loaded["lsp_signature"]
    or package.loaded["cmp_nvim_lsp_signature_help"]
    or _G.MiniCompletion
  ) ~= nil
end

return M
