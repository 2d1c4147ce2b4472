--- The lines for the result of each of the server's commands.
---@type table<string, fun(result: table): dcgen.Line[]>
local M = {}

---@param lines dcgen.Line[]
---@param texts string[]
---@param group? string
---@return dcgen.Line[]
local function add(lines, texts, group)
  for _, text in ipairs(texts) do
    table.insert(lines, { text = text, group = group })
  end
  return lines
end

---@param location lsp.Location
---@return string
local function place(location)
  return ("%s:%d"):format(vim.fs.basename(vim.uri_to_fname(location.uri)), location.range.start.line + 1)
end

---@param lines dcgen.Line[]
---@param tree table
---@param own string The start of its own line.
---@param below string The start of those below.
local function add_tree(lines, tree, own, below)
  local label = tree.location and ("%s  (%s)"):format(tree.label, place(tree.location)) or ('"%s"'):format(tree.label)
  table.insert(lines, { text = own .. label, location = tree.location })
  for index, child in ipairs(tree.children) do
    local is_last = index == #tree.children
    add_tree(lines, child, below .. (is_last and "└─ " or "├─ "), below .. (is_last and "   " or "│  "))
  end
end

--- Adds why there is no sentence, and why some may be missing.
---@param lines dcgen.Line[]
---@param result table
---@return dcgen.Line[]
local function add_reasons(lines, result)
  add(lines, { result.error }, "DiagnosticError")
  local reason = result.why_not
  if reason then
    add(lines, { "No sentence: " .. reason.message }, "DiagnosticError")
    add(lines, { type(reason.help) == "string" and reason.help or nil })
    for _, label in ipairs(reason.related) do
      table.insert(
        lines,
        { text = ("  %s: %s"):format(place(label.location), label.message), location = label.location }
      )
    end
  end
  return add(lines, result.notes, "DiagnosticWarn")
end

M["dcgen.generate"] = function(result)
  local lines = add({}, { result.form .. "   (Enter: go to a rule, s: steps, q: close)" }, "Comment")
  add_reasons(add(lines, result.sentences, "String"), result)
  for index, tree in ipairs(result.trees) do
    add(lines, { "", #result.sentences > 1 and result.sentences[index] or nil }, "String")
    add_tree(lines, tree, "", "")
  end
  return lines
end

M["dcgen.steps"] = function(result)
  local lines = add({}, { result.form .. "   (Enter: go to a rule, s: trees, q: close)" }, "Comment")
  for _, step in ipairs(result.steps) do
    table.insert(lines, { text = step.text, location = step.rules[#step.rules] })
  end
  add(lines, { result.found_by and "The sentences are found by " .. result.found_by }, "Comment")
  return add_reasons(add(lines, result.sentences, "String"), result)
end

M["dcgen.parse"] = function(result)
  return add_reasons(add(add({}, { result.sentence }, "Comment"), result.forms), result)
end

M["dcgen.sample"] = function(result)
  local lines = add({}, { #result.pairs == 0 and "No sentence fits." or nil }, "DiagnosticError")
  for _, pair in ipairs(result.pairs) do
    add(lines, { ("%s   %s"):format(pair.sentence, pair.form) })
  end
  return add_reasons(lines, result)
end

M["dcgen.examples"] = function(result)
  local lines = {} ---@type dcgen.Line[]
  for _, example in ipairs(result.examples) do
    local verdict = example.passed and "passed: " or "failed: "
    add(lines, { verdict .. example.label }, example.passed and "DiagnosticOk" or "DiagnosticError")
    add(add(lines, example.passed and example.sentences or vim.split(example.message, "\n")), example.forms)
  end
  return lines
end

return M
