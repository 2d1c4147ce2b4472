vim.bo.commentstring = "% %s"
vim.bo.comments = "s1:/*,mb:*,ex:*/,:%"
vim.b.undo_ftplugin = "setlocal commentstring< comments< shiftwidth< expandtab<"

-- The formatter follows these. Unless the user has chosen others, they are those of `dcgen fmt`.
if vim.bo.shiftwidth == 8 and vim.bo.tabstop == 8 and not vim.bo.expandtab then
  vim.bo.shiftwidth, vim.bo.expandtab = 4, true
end
