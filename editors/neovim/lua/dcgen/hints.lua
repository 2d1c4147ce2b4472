--- Draws inlay hints that have changed while their buffer has not.
---
--- Neovim 0.11 forgets which hints it has drawn when it asks for new ones. If the screen is redrawn
--- before they come, it takes the old ones for them. So it is made to forget again after that.
local M = {}

local REFRESH = "workspace/inlayHint/refresh"

--- The buffers whose new hints are on their way.
---@type table<integer, boolean>
local awaited = {}

---@param failure lsp.ResponseError?
---@param context lsp.HandlerContext
---@return any
function M.on_refresh(failure, _, context)
  for buffer in pairs(assert(vim.lsp.get_client_by_id(context.client_id)).attached_buffers) do
    awaited[buffer] = true
  end
  return vim.lsp.handlers[REFRESH](failure, nil, context)
end

---@param failure lsp.ResponseError?
---@param hints lsp.InlayHint[]?
---@param context lsp.HandlerContext
function M.on_hints(failure, hints, context)
  vim.lsp.handlers["textDocument/inlayHint"](failure, hints, context)
  local buffer = assert(context.bufnr)
  if awaited[buffer] then
    awaited[buffer] = nil
    vim.lsp.handlers[REFRESH](nil, nil, context)
  end
end

return M
