--- The user's `vim.g.dcgen`.

---@class dcgen.Options
---@field diagnostics? vim.diagnostic.Opts|false
---@field inlay_hints? boolean
---@field completion? boolean
---@field include? string[]
---@field exclude? string[]

---@return dcgen.Options
return function()
  local options = vim.g.dcgen or {}
  vim.validate("vim.g.dcgen", options, "table")
  return options
end
