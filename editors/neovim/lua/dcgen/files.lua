--- Which buffers the server gets: grammars, and all that they load, so that none is edited blindly.
local options = require("dcgen.options")
local text = require("dcgen.text")

local M = {}

--- For each client, the real paths of the files of its open grammars.
---@type table<integer, table<string, boolean>>
local loaded = {}

---@param path string
---@return string
local function real(path)
  return vim.fs.normalize(vim.fn.resolve(path))
end

--- A name with a scheme is no file, but such a thing as an old version from git.
---@param buffer integer
---@return boolean
local function is_file(buffer)
  return vim.api.nvim_buf_is_loaded(buffer)
    and vim.bo[buffer].buftype == ""
    and not vim.api.nvim_buf_get_name(buffer):find("^%a[%w+.-]+://")
end

---@param buffer integer
---@param patterns string[]?
---@return boolean
local function matches(buffer, patterns)
  local path = vim.fs.normalize(vim.api.nvim_buf_get_name(buffer))
  return vim.tbl_contains(patterns or {}, function(pattern)
    return vim.glob.to_lpeg(pattern):match(path) ~= nil
  end, { predicate = true })
end

---@param buffer integer
---@return boolean
local function is_grammar(buffer)
  local filetype = vim.bo[buffer].filetype
  if not is_file(buffer) or matches(buffer, options().exclude) then
    return false
  elseif filetype == "dcg" or matches(buffer, options().include) then
    return true
  elseif filetype ~= "prolog" and filetype ~= "perl" then
    return false
  end
  local whole = table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, false), "\n")
  return text.has_grammar(whole) and not (filetype == "perl" and text.is_perl(whole))
end

--- The folder in which the server looks for other grammars: the repository, or else the working
--- directory, if the file is in it and it is not the whole home.
---@param buffer integer
---@return string?
local function workspace(buffer)
  local folder, path = vim.fn.getcwd(), vim.api.nvim_buf_get_name(buffer)
  local is_project = not vim.fs.relpath(folder, vim.fs.normalize("~")) and vim.fs.relpath(folder, path)
  return vim.fs.root(buffer, ".git") or (is_project and folder or nil)
end

---@param buffer integer
---@param attach fun(root: string?)
function M.root_dir(buffer, attach)
  if is_grammar(buffer) then
    attach(workspace(buffer))
  end
end

---@param buffer integer
local function attach_if_loaded(buffer)
  for id, paths in pairs(loaded) do
    if not vim.lsp.get_client_by_id(id) then
      loaded[id] = nil
    elseif paths[real(vim.api.nvim_buf_get_name(buffer))] and not vim.lsp.buf_is_attached(buffer, id) then
      vim.lsp.buf_attach_client(buffer, id)
    end
  end
end

--- Serves a buffer that `vim.lsp.enable` has passed over: one that a grammar loads, that the user
--- includes, or that has just got its first rule.
---@param buffer integer
function M.consider(buffer)
  if not is_file(buffer) then
    return
  end
  attach_if_loaded(buffer)
  local is_enabled = not vim.lsp.is_enabled or vim.lsp.is_enabled("dcgen")
  if is_enabled and #vim.lsp.get_clients({ name = "dcgen", bufnr = buffer }) == 0 and is_grammar(buffer) then
    local configs = vim.lsp.config --[[@as table<string, vim.lsp.Config>]]
    local config = vim.deepcopy(configs.dcgen) --[[@as vim.lsp.ClientConfig]]
    if type(config.root_dir) == "function" then
      config.root_dir = workspace(buffer)
    end
    vim.lsp.start(config, { bufnr = buffer, silent = true })
  end
end

---@param _ lsp.ResponseError?
---@param params { uris: string[] }
---@param context lsp.HandlerContext
function M.on_loaded(_, params, context)
  local paths = {} ---@type table<string, boolean>
  for _, uri in ipairs(params.uris) do
    paths[real(vim.uri_to_fname(uri))] = true
  end
  loaded[context.client_id] = paths
  for _, buffer in ipairs(vim.tbl_filter(is_file, vim.api.nvim_list_bufs())) do
    attach_if_loaded(buffer)
  end
end

--- Applies a rename only if each of its edits was made for the text that is there. Neovim itself
--- checks the version of the first file alone, and only after that has changed.
---@param failure lsp.ResponseError?
---@param result { documentChanges: lsp.TextDocumentEdit[]? }?
---@param context lsp.HandlerContext
function M.on_renamed(failure, result, context)
  if failure then
    return vim.notify("dcgen: " .. failure.message, vim.log.levels.WARN)
  end
  local client = assert(vim.lsp.get_client_by_id(context.client_id))
  local is_stale, is_told = false, false
  for _, change in ipairs(result and result.documentChanges or {}) do
    local buffer = vim.uri_to_bufnr(change.textDocument.uri)
    if vim.lsp.buf_is_attached(buffer, client.id) then
      is_stale = is_stale or change.textDocument.version ~= vim.lsp.util.buf_versions[buffer]
    elseif vim.api.nvim_buf_is_loaded(buffer) then
      is_stale, is_told = true, vim.lsp.buf_attach_client(buffer, client.id) or is_told
    end
  end
  if is_told and vim.lsp.util.buf_versions[context.bufnr] == context.version then
    client:request(context.method, context.params, M.on_renamed, context.bufnr)
  elseif is_stale then
    vim.notify("dcgen: a file changed meanwhile, so nothing was renamed", vim.log.levels.WARN)
  else
    vim.lsp.handlers[context.method](nil, result, context)
  end
end

return M
