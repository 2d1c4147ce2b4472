--- Turns on what Neovim leaves off, for dcgen alone, and unless the user has chosen otherwise.
local options = require("dcgen.options")

local M = {}

local COMPLETION_PLUGINS = { "cmp", "blink.cmp", "mini.completion", "coq" }
--- What Neovim draws between the column of a diagnostic and its virtual lines.
local ARROW_WIDTH = 6

--- The first line of a message. The cursor's line has the whole message below it, and so gets none.
---@param diagnostic vim.Diagnostic
---@return string?
local function headline(diagnostic)
  local namespace = vim.diagnostic.config(nil, diagnostic.namespace) or {}
  local is_at_cursor = diagnostic.bufnr == vim.api.nvim_get_current_buf() and diagnostic.lnum == vim.fn.line(".") - 1
  if is_at_cursor and namespace.virtual_lines then
    return nil
  end
  return (diagnostic.message:gsub("\n.*", ""))
end

--- Draws the diagnostics again when the cursor changes its line. Neovim does that only for the
--- virtual lines, and only outside insert mode.
---@param namespace integer
---@param buffer integer
local function follow_cursor(namespace, buffer)
  local last = 0
  vim.api.nvim_create_autocmd({ "CursorMoved", "CursorMovedI" }, {
    group = vim.api.nvim_create_augroup("dcgen.cursor." .. buffer, {}),
    buffer = buffer,
    callback = function()
      if vim.fn.line(".") ~= last then
        last = vim.fn.line(".")
        vim.diagnostic.show(namespace, buffer)
      end
    end,
  })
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
      -- Another plugin may be about to open the sign column.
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
---@param buffer integer
local function show_diagnostics(client, buffer)
  local chosen, global = options().diagnostics, vim.diagnostic.config() or {}
  if chosen == false then
    return
  end
  local namespace = vim.lsp.diagnostic.get_namespace(client.id)
  local defaults = { update_in_insert = true, severity_sort = true } ---@type vim.diagnostic.Opts
  -- A sign column that comes and goes with each slip would push the text to and fro.
  if vim.startswith(vim.o.signcolumn, "auto") then
    defaults.signs = false
  end
  if not global.virtual_text and not global.virtual_lines then
    defaults.virtual_text = { format = headline }
    defaults.virtual_lines = { current_line = true, format = wrapped }
    follow_cursor(namespace, buffer)
  end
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
  show_diagnostics(client, buffer)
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
