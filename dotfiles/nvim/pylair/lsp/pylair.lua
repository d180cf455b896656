-- For vim.lsp.enable("pylair"). With the plugin on, both routes start the same client, so there is only ever one.

if vim.g.loaded_pylair and vim.fn["pylair#is_disabled"]() == 0 then
  return require("pylair.client").config()
end

local launcher = vim.fn.expand("~/.local/bin/pylair")
return {
  cmd = { vim.fn.executable(launcher) == 1 and launcher or "pylair", "lsp" },
  filetypes = { "python" },
  root_markers = { { ".pylair.toml", "pyproject.toml", "setup.py", "setup.cfg" }, ".git" },
  -- One server finds each file's project by itself.
  reuse_client = function(client)
    return client.name == "pylair" and not client:is_stopped()
  end,
}
