--- Runs a command by which the server writes examples, and shows what it could not do.
---@param client vim.lsp.Client
---@param command "dcgen.prefer"|"dcgen.cover"
---@param argument table<string, any>
return function(client, command, argument)
  client:request("workspace/executeCommand", { command = command, arguments = { argument } }, function(failure, result)
    if failure then
      vim.notify("dcgen: " .. failure.message, vim.log.levels.ERROR)
    elseif #result.notes > 0 then
      vim.notify("dcgen: " .. table.concat(result.notes, "; "))
    end
  end)
end
