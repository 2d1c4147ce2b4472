--- Goes from a view or from the results to a rule, in another window, so that they stay in sight.
---@param location lsp.Location
---@param client vim.lsp.Client
return function(location, client)
  local own = vim.api.nvim_get_current_win()
  local windows = { vim.fn.bufwinid(vim.uri_to_bufnr(location.uri)), vim.fn.win_getid(vim.fn.winnr("#")) }
  vim.list_extend(windows, vim.api.nvim_tabpage_list_wins(0))
  local window = vim.iter(windows):find(function(window)
    return window > 0 and window ~= own and vim.bo[vim.api.nvim_win_get_buf(window)].buftype == ""
  end)
  if window then
    vim.api.nvim_set_current_win(window)
  else
    vim.cmd("aboveleft split")
  end
  vim.lsp.util.show_document(location, client.offset_encoding --[[@as "utf-8"|"utf-16"|"utf-32"]])
end
