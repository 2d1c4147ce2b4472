--- The results window. It stays open, and asks its question again when the grammar changes.
local go_to = require("dcgen.go_to")
local write = require("dcgen.write")

local M = {}

---@class dcgen.Line
---@field text string
---@field group? string The highlight of the whole line.
---@field location? lsp.Location Where Enter goes.
---@field choice? dcgen.Choice The sentence that the line is about, if its form has others.

---@class dcgen.Choice
---@field sentence string
---@field reason string Why the best sentence beats it, or why it beats the second.

---@class dcgen.Question
---@field command string
---@field argument table<string, any>
---@field client_id integer

local NAME = "dcgen://results"
local namespace = vim.api.nvim_create_namespace("dcgen.results")
local buffer = -1
local shown = {} ---@type dcgen.Line[]
local question ---@type dcgen.Question?

--- The question that is shown, if the window is open.
---@return dcgen.Question?
function M.question()
  return vim.fn.bufwinid(buffer) ~= -1 and question or nil
end

local function jump()
  local line = shown[vim.fn.line(".")]
  local client = question and vim.lsp.get_client_by_id(question.client_id)
  if line and line.location and client then
    go_to(line.location, client)
  else
    vim.notify("dcgen: this line has no rule")
  end
end

---@return dcgen.Choice?
local function choice_at_cursor()
  local choice = (shown[vim.fn.line(".")] or {}).choice
  if not choice then
    vim.notify("dcgen: this line has no sentence that competes with another")
  end
  return choice
end

local function explain()
  local choice = choice_at_cursor()
  if choice then
    local lines = { vim.fn.strtrans(choice.reason) }
    local _, float = vim.lsp.util.open_floating_preview(lines, "", { focus_id = NAME, border = "single" })
    vim.wo[float].linebreak = true
    vim.api.nvim_win_set_height(float, vim.api.nvim_win_text_height(float, {}).all)
  end
end

local function prefer()
  local choice = choice_at_cursor()
  local client = question and vim.lsp.get_client_by_id(question.client_id)
  if choice and question and client then
    local asked = question.argument
    write(client, "dcgen.prefer", { uri = asked.uri, form = asked.form, sentence = choice.sentence })
  end
end

---@param ask fun(question: dcgen.Question)
local function create(ask)
  buffer = vim.api.nvim_create_buf(false, true)
  vim.api.nvim_buf_set_name(buffer, NAME)
  vim.bo[buffer].bufhidden, vim.bo[buffer].filetype = "wipe", "dcgen-results"
  vim.keymap.set("n", "<CR>", jump, { buffer = buffer, desc = "Go to the rule" })
  vim.keymap.set("n", "K", explain, { buffer = buffer, desc = "Say why one sentence beats another" })
  vim.keymap.set("n", "p", prefer, { buffer = buffer, desc = "Prefer this sentence" })
  vim.keymap.set("n", "q", "<Cmd>close<CR>", { buffer = buffer, desc = "Close" })
  vim.keymap.set("n", "s", function()
    local other = { ["dcgen.generate"] = "dcgen.steps", ["dcgen.steps"] = "dcgen.generate" }
    if question and other[question.command] then
      ask({ command = other[question.command], argument = question.argument, client_id = question.client_id })
    end
  end, { buffer = buffer, desc = "Switch between the trees and the steps" })
end

--- Puts the cursor where the keys of the heading work: in the window, on a line that has a rule.
function M.focus()
  vim.api.nvim_set_current_win(vim.fn.bufwinid(buffer))
  for row, line in ipairs(shown) do
    if line.location then
      return vim.api.nvim_win_set_cursor(0, { row, 0 })
    end
  end
end

--- It leaves the cursor where it is. `ask` puts another question.
---@param asked dcgen.Question
---@param lines dcgen.Line[]
---@param ask fun(question: dcgen.Question)
function M.show(asked, lines, ask)
  if not vim.api.nvim_buf_is_valid(buffer) then
    create(ask)
  end
  question, shown = asked, lines
  local texts = {} ---@type string[]
  for row, line in ipairs(lines) do
    texts[row] = vim.fn.strtrans(line.text)
  end
  vim.bo[buffer].modifiable = true
  vim.api.nvim_buf_set_lines(buffer, 0, -1, false, texts)
  vim.bo[buffer].modifiable = false
  vim.api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
  for row, line in ipairs(lines) do
    vim.api.nvim_buf_set_extmark(
      buffer,
      namespace,
      row - 1,
      0,
      { end_row = row, hl_group = line.group, strict = false }
    )
  end
  if vim.fn.bufwinid(buffer) == -1 then
    local height = math.floor(vim.o.lines / 3)
    local window =
      vim.api.nvim_open_win(buffer, false, { split = "below", win = -1, height = height, style = "minimal" })
    vim.wo[window].winfixheight = true
    vim.wo[window].linebreak = true
  end
end

return M
