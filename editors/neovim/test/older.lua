-- The lines that docs/editors.md gives for Neovim before 0.11, without the plugin.
local dcgen = vim.lsp.start_client({ name = "dcgen", cmd = { "dcgen", "lsp" } })
vim.lsp.buf_attach_client(0, dcgen)

vim.cmd("normal! Govi(X) --> vp(X).")
local passed = vim.wait(30000, function()
  return (vim.diagnostic.get(0)[1] or {}).code == "argument-cycle"
end, 20)
print(passed and "1 passed, 0 failed\n" or "no diagnostic came\n")
vim.cmd(passed and "qall!" or "cquit 1")
