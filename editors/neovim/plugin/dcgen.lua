if vim.fn.has("nvim-0.11") == 0 then
  return
end

vim.lsp.enable("dcgen")

local group = vim.api.nvim_create_augroup("dcgen", {})

vim.api.nvim_create_autocmd("LspAttach", {
  group = group,
  callback = function(event)
    local client = vim.lsp.get_client_by_id(event.data.client_id)
    if client and client.name == "dcgen" then
      require("dcgen.defaults").apply(client, event.buf)
    end
  end,
})

-- The file type may not be set yet, and setting it detaches a buffer of a type that is not dcgen's.
vim.api.nvim_create_autocmd({ "BufReadPost", "BufNewFile", "BufWritePost", "FileType" }, {
  group = group,
  callback = vim.schedule_wrap(function(event)
    require("dcgen.files").consider(event.buf)
  end),
})

vim.api.nvim_create_autocmd({ "TextChanged", "TextChangedI" }, {
  group = group,
  callback = function(event)
    if vim.api.nvim_get_current_line():find("-->", 1, true) then
      require("dcgen.files").consider(event.buf)
    end
  end,
})

-- On Linux, Neovim watches no files.
vim.api.nvim_create_autocmd({ "FocusGained", "ShellCmdPost", "TermLeave" }, {
  group = group,
  callback = function()
    for _, client in ipairs(vim.lsp.get_clients({ name = "dcgen" })) do
      client:notify("workspace/didChangeWatchedFiles", { changes = {} })
    end
  end,
})

---@param name string
---@param options vim.api.keyset.user_command
---@param run fun(dcgen: table, input: vim.api.keyset.create_user_command.command_args)
local function command(name, options, run)
  vim.api.nvim_create_user_command(name, function(input)
    run(require("dcgen"), input)
  end, options)
end

---@param name string
---@param server_command string
---@param field "form"|"sentence"
---@param description string
local function question(name, server_command, field, description)
  ---@param lead string
  ---@param line string
  ---@param cursor integer
  local function complete(lead, line, cursor)
    return require("dcgen").complete(field, lead, line:sub(1, cursor))
  end
  command(name, { nargs = "*", range = true, desc = description, complete = complete }, function(dcgen, input)
    dcgen.ask(server_command, field, input)
  end)
end

question("DcgenGenerate", "dcgen.generate", "form", "Generate from a logical form")
question("DcgenSteps", "dcgen.steps", "form", "Show the steps of a generation")
question("DcgenParse", "dcgen.parse", "sentence", "Parse a sentence")
question("DcgenFillForm", "dcgen.sample", "form", "Fill the holes of a form")
question("DcgenFillSentence", "dcgen.sample", "sentence", "Fill the holes of a sentence")
command("DcgenCover", { desc = "Add examples for the unused rules" }, function(dcgen)
  dcgen.run("dcgen.cover", {})
end)
command("DcgenInverted", { desc = "Show the inverted grammar" }, function(dcgen)
  dcgen.run("dcgen.show", { view = "inverted" })
end)
command("DcgenStates", { nargs = "?", desc = "Show the generation states" }, function(dcgen, input)
  dcgen.run("dcgen.show", { view = "states", state = tonumber(input.args) })
end)
