local dcgen = require("dcgen")
local files = require("dcgen.files")
local hints = require("dcgen.hints")

---@type vim.lsp.Config
return {
  cmd = { "dcgen", "lsp" },
  -- Neovim takes a `.pl` file for Perl unless its first line shows otherwise.
  filetypes = { "dcg", "prolog", "perl" },
  root_dir = files.root_dir,
  init_options = { richClient = true },
  capabilities = { workspace = { workspaceEdit = { documentChanges = true } } },
  commands = dcgen.client_commands,
  handlers = {
    ["dcgen/didAnalyse"] = dcgen.on_analysed,
    ["dcgen/didTest"] = dcgen.on_tested,
    ["dcgen/didLoad"] = files.on_loaded,
    ["textDocument/rename"] = files.on_renamed,
    ["textDocument/inlayHint"] = hints.on_hints,
    ["workspace/inlayHint/refresh"] = hints.on_refresh,
  },
}
