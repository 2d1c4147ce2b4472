--- Turns on what Neovim leaves off, for dcgen alone, and unless the user has chosen otherwise.
local options = require("dcgen.options")

local M = {}

local COMPLETION_PLUGINS = { "cmp", "blink.cmp", "mini.completion", "coq" }
--- What Neovim draws between the column of a diagnostic and its virtual lines.
local ARROW_WIDTH = 6

---@param diagnostic vim.Diagnostic
---@return string
local function headline(diagnostic)
  return (diagnostic.message:gsub("\n.*", ""))
end

--- The whole message, broken to fit the window, since virtual lines do not wrap.
---@param diagnostic vim.Diagnostic
---@return string
local function wrapped(diagnostic)
  local window = vim.fn.getwininfo(vim.fn.bufwinid(diagnostic.bufnr or 0))[1]
  local width = (window and window.width - window.textoff or vim.o.columns) - diagnostic.col - ARROW_WIDTH
  local lines = {} ---@type string[]
  for paragraph in diagnostic.message:gmatch("[^\n]+") do
    local line = nil ---@type string?
    for word in paragraph:gmatch("%S+") do
      -- The sign column may be about to appear.
      if line and vim.fn.strdisplaywidth(line .. " " .. word) > math.max(width - 2, 20) then
        table.insert(lines, line)
        line = nil
      end
      line = line and line .. " " .. word or word
    end
    table.insert(lines, line)
  end
  return table.concat(lines, "\n")
end

---@param client vim.lsp.Client
local function show_diagnostics(client)
  local chosen, global = options().diagnostics, vim.diagnostic.config() or {}
  if chosen == false then
    return
  end
  local defaults = { update_in_insert = true } ---@type vim.diagnostic.Opts
  if not global.virtual_text and not global.virtual_lines then
    defaults.virtual_text = { format = headline }
    defaults.virtual_lines = { current_line = true, format = wrapped }
  end
  local namespace = vim.lsp.diagnostic.get_namespace(client.id)
  local own = vim.diagnostic.config(nil, namespace) or {}
  vim.diagnostic.config(vim.tbl_extend("keep", own, chosen or {}, defaults), namespace)
end

---@return boolean
local function wants_menu()
  local chosen = options().completion
  if chosen ~= nil then
    return chosen
  end
  return not vim.tbl_contains(COMPLETION_PLUGINS, function(name)
    return package.loaded[name] ~= nil
  end, { predicate = true })
end

---@param client vim.lsp.Client
---@param buffer integer
local function complete(client, buffer)
  -- Neovim opens the menu only on the server's trigger characters.
  local provider = (client.server_capabilities or {}).completionProvider or {}
  local triggers = provider.triggerCharacters or {}
  if not vim.list_contains(triggers, "a") then
    vim.list_extend(triggers, vim.split("abcdefghijklmnopqrstuvwxyz", ""))
  end
  -- Or else the first match would be typed in unasked.
  local style = vim.api.nvim_get_option_value("completeopt", {})
  if not style:find("noselect") and not style:find("noinsert") then
    vim.bo[buffer].completeopt = (style == "" and "" or style .. ",") .. "menuone,noselect"
  end
  vim.lsp.completion.enable(true, client.id, buffer, { autotrigger = true })
end

---@param client vim.lsp.Client
---@param buffer integer
function M.apply(client, buffer)
  if vim.bo[buffer].buftype ~= "" then
    return
  end
  show_diagnostics(client)
  if options().inlay_hints ~= false then
    vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
  end
  -- A completion plugin may be loaded only on entering insert mode.
  local complete_soon = vim.schedule_wrap(function()
    if wants_menu() and vim.lsp.buf_is_attached(buffer, client.id) then
      complete(client, buffer)
    end
  end)
  if vim.fn.mode() == "i" then
    complete_soon()
  else
    vim.api.nvim_create_autocmd("InsertEnter", { buffer = buffer, once = true, callback = complete_soon })
  end
end

return M
