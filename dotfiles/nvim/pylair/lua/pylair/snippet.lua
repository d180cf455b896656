-- Call snippets in our own menu. Only CTRL-Y asks for one: any other key types on after the bare name.

local M = {}

local CTRL_Y = "\25"
local last_key

-- Before 0.11, nothing else tells which key closed a menu.
function M.watch_keys()
  vim.on_key(function(key)
    last_key = key
  end, vim.api.nvim_create_namespace("pylair.snippet"))
end

function M.is_asked_for()
  return vim.snippet ~= nil and last_key == CTRL_Y
end

-- Puts a snippet in the place of the bytes before the cursor.
function M.expand(length, snippet)
  local row, column = unpack(vim.api.nvim_win_get_cursor(0))
  vim.api.nvim_buf_set_text(0, row - 1, column - length, row - 1, column, {})
  vim.api.nvim_win_set_cursor(0, { row, column - length })
  vim.snippet.expand(snippet)
end

return M
