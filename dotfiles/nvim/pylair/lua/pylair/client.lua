-- One server for all Python buffers, on Neovim 0.7 and later. It finds each file's project by itself.

local M = {}

local client_id

local function current()
  local client = client_id and vim.lsp.get_client_by_id(client_id)
  return client and not M.call(client, "is_stopped") and client or nil
end

-- A client's functions became methods in 0.11.
function M.call(client, name, ...)
  if vim.fn.has("nvim-0.11") == 1 then
    return client[name](client, ...)
  end
  return client[name](...)
end

local function capabilities()
  local all = vim.lsp.protocol.make_client_capabilities()
  -- Our menu inserts plain text.
  all.textDocument.completion.completionItem.snippetSupport = false
  all.textDocument.completion.completionItem.labelDetailsSupport = true
  -- Every version counts in UTF-16, so every version behaves alike.
  all.general = { positionEncodings = { "utf-16" } }
  return all
end

local function on_init(client)
  -- Saving asks for edits itself, since 0.7 and 0.8 never do and later versions wait only a second.
  local sync = client.server_capabilities.textDocumentSync
  if type(sync) == "table" then
    sync.willSaveWaitUntil = false
  end
  -- 0.7 does not send the settings unasked.
  if not vim.lsp.start then
    client.notify("workspace/didChangeConfiguration", { settings = client.config.settings })
  end
end

local function launch()
  local config = {
    name = "pylair",
    cmd = vim.list_extend(vim.fn["pylair#command"](), { "lsp" }),
    root_dir = vim.fn["pylair#root"](),
    settings = vim.fn["pylair#settings"](),
    capabilities = capabilities(),
    on_init = on_init,
  }
  return (vim.lsp.start or vim.lsp.start_client)(config)
end

function M.start()
  -- A buffer needs a name to be told apart. It gets one when it is saved.
  if vim.api.nvim_buf_get_name(0) == "" then
    vim.cmd("autocmd pylair_buffer BufWritePost <buffer> ++once call pylair#nvim#start()")
    return
  end
  if not current() then
    client_id = launch()
  end
  if client_id then
    vim.lsp.buf_attach_client(0, client_id)
  end
end

function M.is_alive()
  return current() ~= nil and vim.lsp.buf_is_attached(0, client_id)
end

function M.request(method, params, id, buffer)
  buffer = buffer or vim.api.nvim_get_current_buf()
  local function answer(err, result)
    local reply = err and { error = { message = err.message } } or { result = result or vim.NIL }
    vim.fn["pylair#nvim#answer"](id, reply)
  end
  local client = current()
  if client and not client.initialized then
    vim.defer_fn(function()
      M.request(method, params, id, buffer)
    end, 10)
  elseif not (client and M.call(client, "request", method, params, answer, buffer)) then
    answer({ message = "the server is not running" })
  end
end

return M
