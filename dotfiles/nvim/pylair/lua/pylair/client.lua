-- One server for all Python buffers, on Neovim 0.7 and later. It finds each file's project by itself.

local unnamed = require("pylair.unnamed")

local M = {}

local HAS_METHODS = vim.fn.has("nvim-0.11") == 1

local client_id
-- By id: the clients that somebody has stopped, which is no reason to start another.
local stopped = {}
-- By buffer: the address under which the server knows it.
local uris = {}

-- A client's functions became methods in 0.11.
local function call(client, name, ...)
  if HAS_METHODS then
    return client[name](client, ...)
  end
  return client[name](...)
end

local function is_running(client)
  return client ~= nil and client.name == "pylair" and not stopped[client.id] and not call(client, "is_stopped")
end

local function current()
  local client = client_id and vim.lsp.get_client_by_id(client_id)
  return is_running(client) and client or nil
end

local function capabilities()
  local all = vim.lsp.protocol.make_client_capabilities()
  local item = all.textDocument.completion.completionItem
  item.snippetSupport = vim.snippet ~= nil or require("pylair.neighbours").has_menu()
  item.labelDetailsSupport = true
  -- Every version counts in UTF-16, so every version behaves alike.
  all.general = { positionEncodings = { "utf-16" } }
  return all
end

-- Neovim's own commands, such as vim.lsp.buf.format, would apply an answer to whatever has been typed since.
-- The server refuses too, but hears of a change only after a delay.
local function drop_late_edits(rpc)
  local request = rpc.request
  rpc.request = function(method, params, callback, ...)
    if vim.in_fast_event() or vim.fn["pylair#edits#come_from"](method) == 0 then
      return request(method, params, callback, ...)
    end
    local snapshot = vim.fn["pylair#edits#snapshot"]()
    return request(method, params, function(err, ...)
      if not err and vim.fn["pylair#edits#changed_since"](snapshot) == 1 then
        return callback({ code = vim.lsp.protocol.ErrorCodes.ContentModified, message = "the text has changed" })
      end
      return callback(err, ...)
    end, ...)
  end
end

local function on_init(client)
  drop_late_edits(client.rpc)
  -- Saving asks for edits itself, since 0.7 and 0.8 never do and later versions wait only a second.
  local sync = client.server_capabilities.textDocumentSync
  if type(sync) == "table" then
    sync.willSaveWaitUntil = false
  end
  -- 0.7 does not send the settings unasked.
  if not vim.lsp.start then
    client.notify("workspace/didChangeConfiguration", { settings = client.config.settings })
  end
  local stop = client.stop
  client.stop = function(...)
    stopped[client.id] = true
    return stop(...)
  end
end

-- Neovim's own word on a death holds the path of its log, and so is long enough to stop the typing.
local function drop_exit_notice()
  local notify = vim.notify
  local function filter(message, ...)
    if not tostring(message):match("^Client %w+ quit with exit code") then
      return notify(message, ...)
    end
  end
  vim.notify = filter
  return function()
    vim.notify = vim.notify == filter and notify or vim.notify
  end
end

local function on_exit(_, _, id)
  local restore = drop_exit_notice()
  -- Neovim tidies up after this function, and that must come first.
  vim.defer_fn(function()
    restore()
    if not stopped[id] then
      vim.fn["pylair#restart#after_death"]()
    end
  end, 10)
end

local handlers = {
  ["pylair/showMessage"] = function(_, params)
    vim.fn["pylair#message#warn"](params.message)
  end,
  ["textDocument/publishDiagnostics"] = function(err, params, context, ...)
    if params.uri == unnamed.URI then
      return unnamed.show_diagnostics(context.client_id, params.diagnostics)
    end
    return vim.lsp.handlers["textDocument/publishDiagnostics"](err, params, context, ...)
  end,
}

function M.config()
  return {
    name = "pylair",
    cmd = vim.list_extend(vim.fn["pylair#command"](), { "lsp" }),
    filetypes = { "python" },
    root_dir = vim.fn["pylair#root"](),
    settings = vim.fn["pylair#settings"](),
    init_options = { pluginMessages = true },
    capabilities = capabilities(),
    -- 0.7 reports each change twice for a buffer that has been attached again.
    flags = { allow_incremental_sync = vim.lsp.start ~= nil },
    handlers = handlers,
    reuse_client = is_running,
    on_init = on_init,
    on_exit = on_exit,
  }
end

local function launch()
  if not vim.lsp.start then
    return vim.lsp.start_client(M.config())
  end
  -- That is lsp/pylair.lua with what the user and their plugins have added through vim.lsp.config().
  local config = vim.deepcopy(HAS_METHODS and vim.lsp.config.pylair or M.config())
  config.root_dir = type(config.root_dir) == "string" and config.root_dir or vim.fn["pylair#root"]()
  -- Before 0.11 this would attach the current buffer, whatever it holds.
  return (HAS_METHODS and vim.lsp.start or vim.lsp.start_client)(config, { reuse_client = is_running, attach = false })
end

local function detach(buffer)
  if vim.api.nvim_buf_is_valid(buffer) and vim.lsp.buf_is_attached(buffer, client_id) then
    -- 0.7 announces it.
    vim.cmd(("silent lua vim.lsp.buf_detach_client(%d, %d)"):format(buffer, client_id))
  end
end

-- Also brings the server up to date with a buffer's name.
function M.attach(buffer)
  if not current() and vim.fn["pylair#restart#is_given_up"]() == 0 then
    client_id = launch()
  end
  local client = current()
  if not client then
    return
  end
  local uri = vim.uri_from_bufnr(buffer)
  if uris[buffer] and uris[buffer] ~= uri and client.initialized and vim.lsp.buf_is_attached(buffer, client_id) then
    detach(buffer)
    call(client, "notify", "textDocument/didClose", { textDocument = { uri = uris[buffer] } })
  end
  uris[buffer] = uri
  if uri == unnamed.URI then
    local other = unnamed.buffer
    unnamed.buffer = buffer
    if other and other ~= buffer and uris[other] == uri then
      detach(other)
      -- That has closed the address, even if vim.lsp.enable had opened this buffer under it already.
      detach(buffer)
    end
  end
  vim.lsp.buf_attach_client(buffer, client_id)
end

function M.stop()
  local client = current()
  if client then
    stopped[client.id] = true
    call(client, "stop", true)
  end
end

function M.attach_all(buffers)
  local here = vim.api.nvim_get_current_buf()
  for _, buffer in ipairs(buffers) do
    if buffer == here or not unnamed.is_unnamed(buffer) then
      M.attach(buffer)
    end
  end
end

function M.is_alive()
  return current() ~= nil and vim.lsp.buf_is_attached(0, client_id)
end

function M.notify(method, params)
  local client = current()
  if client and client.initialized then
    call(client, "notify", method, params)
  end
end

function M.request(method, params, id)
  local function answer(err, result)
    local reply = err and { error = { message = err.message } } or { result = result or vim.NIL }
    vim.fn["pylair#nvim#answer"](id, reply)
  end
  local client = current()
  if client and not client.initialized then
    vim.defer_fn(function()
      M.request(method, params, id)
    end, 10)
  -- With no buffer named, the waiting changes of all buffers are sent first.
  elseif not (client and call(client, "request", method, params, answer)) then
    answer({ message = "the server is not running" })
  end
end

return M
