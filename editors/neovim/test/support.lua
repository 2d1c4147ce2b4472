-- What the tests share. They run from the repository's root.
local M = {}

--- `state` tells what there is instead, if it never holds.
function M.eventually(what, holds, state)
  if not vim.wait(30000, holds, 20) then
    error("timed out waiting for " .. what .. "\n" .. (state and state() or ""), 2)
  end
  print("ok: " .. what .. "\n")
end

function M.read(path)
  return table.concat(vim.fn.readfile(path), "\n")
end

function M.write(path, text)
  vim.fn.mkdir(vim.fs.dirname(path), "p")
  vim.fn.writefile(vim.split(text, "\n"), path)
end

function M.run(test)
  local passed, failure = pcall(test)
  print(passed and "1 passed, 0 failed\n" or failure .. "\n")
  vim.cmd(passed and "qall!" or "cquit 1")
end

return M
