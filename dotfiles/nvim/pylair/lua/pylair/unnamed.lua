-- Buffers without a name. Neovim calls each of them `file://`, and cannot find its way back from that. So only one
-- is attached at a time, and what the server says about that address is taken to it here.

local M = {}

M.URI = "file://"

-- The one that is attached.
M.buffer = nil

function M.is_unnamed(buffer)
  return vim.api.nvim_buf_get_name(buffer) == ""
end

local function byte(buffer, position)
  local line = vim.api.nvim_buf_get_lines(buffer, position.line, position.line + 1, false)[1] or ""
  return vim.fn["pylair#server#byte"](line, position.character)
end

function M.show_diagnostics(client_id, diagnostics)
  local buffer = M.buffer
  if not (buffer and vim.api.nvim_buf_is_loaded(buffer) and M.is_unnamed(buffer)) then
    return
  end
  local function convert(diagnostic)
    local first, last = diagnostic.range.start, diagnostic.range["end"]
    return {
      lnum = first.line,
      col = byte(buffer, first),
      end_lnum = last.line,
      end_col = byte(buffer, last),
      severity = diagnostic.severity,
      message = diagnostic.message,
      source = diagnostic.source,
      code = diagnostic.code,
    }
  end
  vim.diagnostic.set(vim.lsp.diagnostic.get_namespace(client_id), buffer, vim.tbl_map(convert, diagnostics))
end

local function to_item(buffer, found)
  local location = found.location or found
  local uri = location.targetUri or location.uri or M.URI
  local start = (location.targetSelectionRange or location.selectionRange or location.range).start
  local target = uri == M.URI and buffer or vim.uri_to_bufnr(uri)
  vim.fn.bufload(target)
  local text = found.name or vim.api.nvim_buf_get_lines(target, start.line, start.line + 1, false)[1]
  return { bufnr = target, lnum = start.line + 1, col = byte(target, start) + 1, text = text }
end

-- Asks for some places, and goes to the only one or lists them all.
function M.go(method)
  local buffer = vim.api.nvim_get_current_buf()
  local params = vim.fn["pylair#server#at_cursor"]()
  params.context = { includeDeclaration = true }
  local result = vim.fn["pylair#server#wait"](method, params, 35).result
  local items = vim.tbl_map(function(found)
    return to_item(buffer, found)
  end, type(result) == "table" and result or {})
  if #items == 0 then
    vim.fn["pylair#message#tell"]("nothing was found")
  elseif #items == 1 then
    vim.cmd("normal! m'")
    vim.cmd("hide buffer " .. items[1].bufnr)
    vim.fn.cursor(items[1].lnum, items[1].col)
  else
    vim.fn.setqflist({}, " ", { title = "pylair", items = items })
    vim.cmd("botright copen")
  end
end

return M
