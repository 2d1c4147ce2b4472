vim.filetype.add({ extension = { dcg = "dcg" } })
