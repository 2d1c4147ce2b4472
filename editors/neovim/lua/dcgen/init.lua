--- Sends the server's commands, and follows its analyses.
local results = require("dcgen.results")
local views = require("dcgen.views")

local M = {}

--- Runs one of the server's commands on the current grammar, and shows the result.
---@param command string
---@param argument table<string, any>
function M.run(command, argument)
  local client = vim.lsp.get_clients({ name = "dcgen", bufnr = 0 })[1]
  if not client then
    vim.notify("dcgen is not running for this buffer; see :checkhealth dcgen", vim.log.levels.WARN)
    return
  end
  argument.uri = argument.uri or vim.uri_from_bufnr(0)
  client:request("workspace/executeCommand", { command = command, arguments = { argument } }, function(failure, result)
    if failure then
      vim.notify("dcgen: " .. failure.message, vim.log.levels.ERROR)
    else
      results[command](result, client, argument)
    end
  end)
end

--- Runs a command on the text after it, or else on the selection, or else on what the user types.
---@param command string
---@param field "form"|"sentence"
---@param input vim.api.keyset.create_user_command.command_args
function M.ask(command, field, input)
  ---@param text string?
  local function run(text)
    if text then
      M.run(command, { [field] = text })
    end
  end
  if input.args ~= "" then
    run(input.args)
  elseif input.range == 2 and vim.fn.line("'<") == input.line1 and vim.fn.line("'>") == input.line2 then
    local kind = vim.fn.visualmode() ~= "" and vim.fn.visualmode() or "V"
    run(table.concat(vim.fn.getregion(vim.fn.getpos("'<"), vim.fn.getpos("'>"), { type = kind }), " "))
  elseif input.range > 0 then
    run(table.concat(vim.api.nvim_buf_get_lines(0, input.line1 - 1, input.line2, false), " "))
  else
    vim.ui.input({ prompt = field .. ": " }, run)
  end
end

--- For code actions and lenses, whose results Neovim would drop.
---@type table<string, fun(command: lsp.Command)>
M.client_commands = {}
for name in pairs(results) do
  M.client_commands[name] = function(command)
    M.run(name, (command.arguments or {})[1] --[[@as table]])
    -- Neovim clears a lens as it runs it.
    vim.lsp.codelens.refresh({ bufnr = 0 })
  end
end

---@param _ lsp.ResponseError?
---@param params { uri: string }
---@param context lsp.HandlerContext
function M.on_analysed(_, params, context)
  views.refresh(params.uri, context.client_id)
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    if vim.api.nvim_buf_is_loaded(buffer) and vim.uri_from_bufnr(buffer) == params.uri then
      vim.lsp.codelens.refresh({ bufnr = buffer })
    end
  end
end

return M
