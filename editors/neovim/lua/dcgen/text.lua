--- Tells a grammar by its text. The VS Code extension does the same, and both pass the same cases.
local M = {}

--- Lines that Perl has and Prolog has not.
local PERL = {
  "\n#![^\n]*perl",
  "\n%s*use%s+[%w:.]+[^\n]*;",
  "\n%s*package%s+[%w:]+%s*;",
  "\n%s*my%s+[$@%%(]",
  "\n%s*sub%s+[%w_]+%s*{",
}

---@param text string
---@return boolean
function M.is_perl(text)
  text = "\n" .. text
  return vim.tbl_contains(PERL, function(pattern)
    return text:find(pattern) ~= nil
  end, { predicate = true })
end

--- Whether some clause starts with a head and `-->`, or a line names a start goal.
---@param text string
---@return boolean
function M.has_grammar(text)
  if ("\n" .. text):find("\n%s*%%@start%s") then
    return true
  end
  local code = ". " .. text:gsub("^#![^\n]*", ""):gsub("%%[^\n]*", ""):gsub("/%*.-%*/", "")
  for _, name in ipairs({ "[%l\128-\255][%w_:\128-\255]*", "'[^'\n]*'" }) do
    for _, rest in ipairs({ "", "%b()", "%s*,%s*%b[]", "%b()%s*,%s*%b[]" }) do
      if code:find("%.%s+" .. name .. rest .. "%s*%-%->") then
        return true
      end
    end
  end
  return false
end

return M
