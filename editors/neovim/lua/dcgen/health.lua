--- `:checkhealth dcgen`.
local M = {}

function M.check()
  vim.health.start("dcgen")
  if vim.fn.has("nvim-0.11") == 0 then
    vim.health.error("The plugin needs Neovim 0.11 or later")
    return
  end
  local configs = vim.lsp.config --[[@as table<string, vim.lsp.Config>]]
  local command = configs.dcgen.cmd
  local program = type(command) == "table" and command[1] or "dcgen"
  if vim.fn.executable(program) == 1 then
    vim.health.ok(vim.trim(vim.fn.system({ program, "--version" })) .. " at " .. vim.fn.exepath(program))
  else
    vim.health.error(program .. " was not found", {
      "Run `cargo install --path .` in dcgen's source folder,",
      "or name it: vim.lsp.config('dcgen', { cmd = { '/path/to/dcgen', 'lsp' } })",
    })
  end
  vim.health.info(("Servers running: %d"):format(#vim.lsp.get_clients({ name = "dcgen" })))
end

return M
