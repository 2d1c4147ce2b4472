local dcgen = require("dcgen")

---@type vim.lsp.Config
return {
  cmd = { "dcgen", "lsp" },
  filetypes = { "dcg", "prolog" },
  root_dir = dcgen.root_dir,
  init_options = { richClient = true },
  commands = dcgen.client_commands,
  handlers = { ["dcgen/didAnalyse"] = dcgen.on_analysed },
}
