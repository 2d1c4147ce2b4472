--- The inverted grammar and the states, in read-only buffers that follow the grammar.
local go_to = require("dcgen.go_to")

local M = {}

--- The argument of `dcgen.show` for each buffer.
---@type table<integer, table>
local shown = {}

---@param buffer integer
---@param text string
local function fill(buffer, text)
  local lines = vim.split(text, "\n", { trimempty = true })
  if not vim.deep_equal(lines, vim.api.nvim_buf_get_lines(buffer, 0, -1, false)) then
    vim.bo[buffer].modifiable = true
    vim.api.nvim_buf_set_lines(buffer, 0, -1, false, lines)
  end
  vim.bo[buffer].modifiable = false
end

--- Goes to the rule of the cursor's line.
---@param client vim.lsp.Client
local function go_to_rule(client)
  local params = vim.lsp.util.make_position_params(0, "utf-8")
  client:request("textDocument/definition", params, function(_, locations)
    if locations and locations[1] then
      go_to(locations[1], client)
    else
      vim.notify("dcgen: this line has no rule")
    end
  end, 0)
end

---@param result table
---@param client vim.lsp.Client
---@param argument table
function M.open(result, client, argument)
  local buffer = vim.uri_to_bufnr(result.uri)
  local options = vim.bo[buffer]
  options.buftype, options.bufhidden, options.swapfile = "nofile", "hide", false
  fill(buffer, result.text)
  options.syntax, shown[buffer] = "dcg", shown[buffer] or argument
  local window = vim.fn.bufwinid(buffer)
  if window == -1 then
    vim.api.nvim_open_win(buffer, true, { split = "right" })
    -- Half a screen is too narrow for many rules.
    vim.cmd("setlocal linebreak breakindent breakindentopt=shift:4")
  else
    vim.api.nvim_set_current_win(window)
  end
  vim.lsp.buf_attach_client(buffer, client.id)
  for _, key in ipairs({ "<C-]>", "<CR>" }) do
    vim.keymap.set("n", key, function()
      go_to_rule(client)
    end, { buffer = buffer, desc = "Go to the rule" })
  end
  -- A view that is out of sight is not kept up to date.
  vim.api.nvim_create_autocmd("BufWinEnter", {
    group = vim.api.nvim_create_augroup("dcgen.view." .. buffer, {}),
    buffer = buffer,
    callback = vim.schedule_wrap(function()
      M.refresh(argument.uri, client.id)
    end),
  })
  if argument.state and vim.fn.search(("^State %d\\>"):format(argument.state), "cw") > 0 then
    vim.cmd("normal! zt")
  end
end

--- Asks again for the views of a grammar.
---@param uri string
---@param client_id integer
function M.refresh(uri, client_id)
  local client = vim.lsp.get_client_by_id(client_id)
  for buffer, argument in pairs(shown) do
    if not vim.api.nvim_buf_is_valid(buffer) then
      shown[buffer] = nil
    elseif client and argument.uri == uri and #vim.fn.win_findbuf(buffer) > 0 then
      client:request(
        "workspace/executeCommand",
        { command = "dcgen.show", arguments = { argument } },
        function(_, result)
          if result and vim.api.nvim_buf_is_valid(buffer) then
            fill(buffer, result.text)
          end
        end
      )
    end
  end
end

return M
