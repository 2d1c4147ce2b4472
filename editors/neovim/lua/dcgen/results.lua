--- Shows the result of each of the server's commands.
---@type table<string, fun(result: table, client: vim.lsp.Client, argument: table)>
local M = {}

---@param title string
---@param ... string[]
local function float(title, ...)
  local texts = {} ---@type string[]
  for _, part in ipairs({ ... }) do
    vim.list_extend(texts, part)
  end
  local lines = vim.split(table.concat(texts, "\n"), "\n")
  local width = math.min(#title + 2, 60)
  for _, line in ipairs(lines) do
    width = math.max(width, vim.fn.strdisplaywidth(line))
  end
  vim.lsp.util.open_floating_preview(lines, "plaintext", {
    border = "rounded",
    title = " " .. title .. " ",
    width = math.min(width, vim.o.columns - 4),
    focus_id = "dcgen",
    focus = false,
  })
end

M["dcgen.generate"] = function(result)
  local reasons = { result.error }
  if result.whyNot then
    reasons = { "No sentence: " .. result.whyNot.message }
    for _, place in ipairs(result.whyNot.related) do
      local file = vim.fn.fnamemodify(vim.uri_to_fname(place.location.uri), ":~:.")
      table.insert(reasons, ("  %s:%d: %s"):format(file, place.location.range.start.line + 1, place.message))
    end
  end
  float(result.form, result.sentences, reasons, result.notes)
end

M["dcgen.parse"] = function(result)
  float(result.sentence, result.forms, { result.error }, result.notes)
end

M["dcgen.examples"] = function(result)
  for _, example in ipairs(result.examples) do
    float(
      example.passed and "passed" or "failed",
      example.passed and example.sentences or { example.message },
      example.forms
    )
  end
end

M["dcgen.show"] = require("dcgen.views").open

return M
