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

---@param tree table
---@return string
local function text_of(tree)
  return #tree.children == 0 and tree.label or table.concat(vim.tbl_map(text_of, tree.children))
end

--- Makes one leaf of each stretch of characters.
---@param tree table
local function join_characters(tree)
  local function is_leaf(node)
    return node and not node.location and not node.values and #node.children == 0
  end
  local children = {}
  for _, child in ipairs(tree.children) do
    join_characters(child)
    local last = children[#children]
    if is_leaf(last) and is_leaf(child) then
      last.label = last.label .. child.label
    else
      table.insert(children, child)
    end
  end
  tree.children = children
end

---@param lines dcgen.Line[]
---@param tree table
---@param own string The start of its own line.
---@param below string The start of those below.
---@param mother dcgen.Line
local function add_tree(lines, tree, own, below, mother)
  local label, children = ('"%s"'):format(tree.label), tree.children
  if tree.location then
    label = ("%s  (%s)"):format(tree.values or tree.label, place(tree.location))
  elseif tree.values or #children > 0 then
    -- How a library reads its text is of no interest here.
    label, children = vim.trim(('%s  "%s"'):format(tree.values or "", text_of(tree))), {}
  end
  -- A word leads to the rule that has it.
  local line = { text = own .. label, location = tree.location or mother.location, choice = mother.choice }
  table.insert(lines, line)
  for index, child in ipairs(children) do
    local is_last = index == #children
    add_tree(lines, child, below .. (is_last and "└─ " or "├─ "), below .. (is_last and "   " or "│  "), line)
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

--- Lists sentences or forms, each with a way to its first rule, and then their trees.
---@param heading string
---@param found string[]
---@param result table
---@return dcgen.Line[]
local function with_trees(heading, found, result)
  local lines, trees = add({}, { heading }, "Comment"), result.trees or {}
  ---@param index integer
  ---@return dcgen.Line
  local function line_of(index)
    local text = found[index] or ""
    local reason = (result.reasons or {})[index]
    local choice = reason and { sentence = text, reason = reason }
    return { text = text, group = "String", location = (trees[index] or {}).location, choice = choice }
  end
  for index in ipairs(found) do
    table.insert(lines, line_of(index))
  end
  add_reasons(lines, result)
  for index, tree in ipairs(trees) do
    add(lines, { "" })
    if #found > 1 then
      table.insert(lines, line_of(index))
    end
    if result.characters then
      join_characters(tree)
    end
    add_tree(lines, tree, "", "", line_of(index))
  end
  return lines
end

M["dcgen.generate"] = function(result)
  local keys = #(result.reasons or {}) > 0 and "Enter: rule, K: why, p: prefer" or "Enter: go to a rule"
  return with_trees(("%s   (%s, s: steps, q: close)"):format(result.form, keys), result.sentences, result)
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
  return with_trees(result.sentence .. "   (Enter: go to a rule, q: close)", result.forms, result)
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
