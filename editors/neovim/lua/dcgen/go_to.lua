--- Goes from a view or from the results to a rule, in another window, so that they stay in sight.
---@param location lsp.Location
---@param client vim.lsp.Client
return function(location, client)
  local own = vim.api.nvim_get_current_win()
  local windows = { vim.fn.bufwinid(vim.uri_to_bufnr(location.uri)), vim.fn.win_getid(vim.fn.winnr("#")) }
  vim.list_extend(windows, vim.api.nvim_tabpage_list_wins(0))
  local window = vim.tbl_filter(function(other)
    return other > 0 and other ~= own and vim.bo[vim.api.nvim_win_get_buf(other)].buftype == ""
  end, windows)[1]
  if window then
    vim.api.nvim_set_current_win(window)
  else
    vim.cmd("aboveleft split")
  end
  vim.lsp.util.show_document(location, client.offset_encoding --[[@as "utf-8"|"utf-16"|"utf-32"]])
end
