--- Sends the server's commands, and follows its analyses.
local results = require("dcgen.results")
local views = require("dcgen.views")
local window = require("dcgen.window")
local write = require("dcgen.write")

local M = {}

--- An answer to any but the latest question comes too late.
local latest, pending = 0, 0

---@param question dcgen.Question
---@param is_new? boolean Whether the user has just asked it, and so is to get the window's keys.
local function put(question, is_new)
  local client, command = vim.lsp.get_client_by_id(question.client_id), question.command
  if not client then
    return
  end
  latest, pending = latest + 1, pending + 1
  local own, window_before = latest, vim.api.nvim_get_current_win()
  client:request(
    "workspace/executeCommand",
    { command = command, arguments = { question.argument } },
    function(failure, result)
      pending = pending - 1
      if failure then
        vim.notify("dcgen: " .. failure.message, vim.log.levels.ERROR)
      elseif command == "dcgen.show" then
        views.open(result, client, question.argument)
      elseif own == latest then
        window.show(question, results[command](result), put)
        -- Someone who has gone on to type elsewhere must not lose the cursor.
        if is_new and vim.api.nvim_get_current_win() == window_before and vim.fn.mode() == "n" then
          window.focus()
        end
      end
    end
  )
end

--- The client and the address of the current grammar, or else of the one whose results are shown.
---@return vim.lsp.Client?, string
local function grammar()
  local client, shown = vim.lsp.get_clients({ name = "dcgen", bufnr = 0 })[1], window.question()
  if shown and not client then
    return vim.lsp.get_client_by_id(shown.client_id), shown.argument.uri
  end
  return client, vim.uri_from_bufnr(0)
end

--- Runs one of the server's commands on the current grammar, and shows the result.
---@param command string
---@param argument table<string, any>
function M.run(command, argument)
  local client, uri = grammar()
  if not client then
    vim.notify("dcgen is not running for this buffer; see :checkhealth dcgen", vim.log.levels.WARN)
    return
  end
  argument.uri = argument.uri or uri
  if command == "dcgen.cover" then
    return write(client, command, argument)
  end
  argument.trees = command == "dcgen.parse" or nil
  argument.ranked = true
  put({ command = command, argument = argument, client_id = client.id }, true)
end

--- Completes the last word of a command line: with a functor of a form, or a word of a sentence.
---@param field "form"|"sentence"
---@param lead string
---@param line string The command line up to the cursor.
---@return string[]
function M.complete(field, lead, line)
  local client, uri = grammar()
  local text = line:match("Dcgen%a+!?%s+(.*)$") or ""
  local stem = text:sub(1, #text - #lead)
  local argument = field == "form" and { uri = uri, form = text } or { uri = uri, words = stem }
  local params = { command = "dcgen.complete", arguments = { argument } }
  local reply = client and client:request_sync("workspace/executeCommand", params, 3000, 0)
  local found = {} ---@type string[]
  for _, next in ipairs(reply and reply.result and reply.result.next or {}) do
    local word = field == "form" and next:sub(#stem + 1) or next
    if vim.startswith(word, lead) then
      table.insert(found, word)
    end
  end
  return found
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
for _, name in ipairs({ "dcgen.generate", "dcgen.parse", "dcgen.examples", "dcgen.show", "dcgen.cover" }) do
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
  -- An example is named by its line, which an edit may have moved.
  local shown = window.question()
  if shown and pending == 0 and shown.argument.uri == params.uri and shown.command ~= "dcgen.examples" then
    put(shown)
  end
end

---@param _ lsp.ResponseError?
---@param params { uri: string }
function M.on_tested(_, params)
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    if vim.api.nvim_buf_is_loaded(buffer) and vim.uri_from_bufnr(buffer) == params.uri then
      vim.lsp.codelens.refresh({ bufnr = buffer })
    end
  end
end

return M
