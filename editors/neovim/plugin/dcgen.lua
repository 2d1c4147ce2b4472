if vim.fn.has("nvim-0.11") == 0 then
  return
end

vim.lsp.enable("dcgen")

---@param name string
---@param options vim.api.keyset.user_command
---@param run fun(dcgen: table, input: vim.api.keyset.create_user_command.command_args)
local function command(name, options, run)
  vim.api.nvim_create_user_command(name, function(input)
    run(require("dcgen"), input)
  end, options)
end

command("DcgenGenerate", { nargs = "?", range = true, desc = "Generate from a logical form" }, function(dcgen, input)
  dcgen.ask("dcgen.generate", "form", input)
end)
command("DcgenParse", { nargs = "?", range = true, desc = "Parse a sentence" }, function(dcgen, input)
  dcgen.ask("dcgen.parse", "sentence", input)
end)
command("DcgenInverted", { desc = "Show the inverted grammar" }, function(dcgen)
  dcgen.run("dcgen.show", { view = "inverted" })
end)
command("DcgenStates", { desc = "Show the generation states" }, function(dcgen)
  dcgen.run("dcgen.show", { view = "states" })
end)
