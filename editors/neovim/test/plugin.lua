-- Drives the plugin and the real server on a buffer that is never saved:
--   nvim --headless --clean -n --cmd 'set rtp+=editors/neovim' grammars/paper.dcg -c 'luafile THIS'
local support = dofile("editors/neovim/test/support.lua")
local eventually = support.eventually

local function has_diagnostic(code)
  return vim.iter(vim.diagnostic.get(0)):any(function(diagnostic)
    return diagnostic.code == code
  end)
end

local function expect_float(text)
  local found
  eventually("a window with " .. text, function()
    found = vim.iter(vim.api.nvim_list_wins()):find(function(window)
      local lines = vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(window), 0, -1, false)
      return vim.api.nvim_win_get_config(window).relative ~= "" and table.concat(lines, "\n"):find(text, 1, true) ~= nil
    end)
    return found ~= nil
  end)
  vim.api.nvim_win_close(found, true)
end

local function go_to(text)
  assert(vim.fn.search("\\V" .. text, "cw") > 0, "no " .. text)
end

local function code_action(title)
  vim.lsp.buf.code_action({
    apply = true,
    filter = function(action)
      return vim.startswith(action.title, title)
    end,
  })
end

local function run()
  assert(vim.bo.filetype == "dcg")
  eventually("the code lenses", function()
    return #vim.lsp.codelens.get(0) > 0
  end)

  vim.cmd("normal! Govi(X) --> vp(X).")
  eventually("the cycle", function()
    return has_diagnostic("argument-cycle")
  end)
  vim.cmd("normal! dd")
  eventually("the cycle to go", function()
    return #vim.diagnostic.get(0) == 0
  end)

  vim.cmd("normal! Govp(X^run(X)) --> ['läuft 🏃'], advq(today).")
  eventually("the undefined category", function()
    return has_diagnostic("undefined-category")
  end)
  code_action("Change to")
  eventually("the quick fix", function()
    return vim.api.nvim_get_current_line() == "vp(X^run(X)) --> ['läuft 🏃'], advp(today)."
  end)

  go_to("s(Y) -->")
  vim.lsp.buf.hover()
  expect_float("<s(see(X, Y))> --> <np(X)> <np(Y)>")

  go_to('%@example "John sees Mary"')
  code_action("Generate from logical form")
  expect_float("John sees Mary")
  eventually("the lenses after the edits", function()
    return #vim.lsp.codelens.get(0) > 0
  end)
  vim.lsp.codelens.run()
  expect_float("see(mary, john)")

  vim.cmd("DcgenGenerate run(mary)")
  expect_float("Mary läuft 🏃 today")
  vim.cmd("DcgenGenerate slep(mary)")
  expect_float("did you mean `sleep/1`?")
  vim.cmd("DcgenGenerate sleep(today)")
  expect_float("paper.dcg:24: what the grammar has")
  vim.cmd("DcgenParse Mary sleeps?")
  expect_float("mod(sleep(mary), ynq)")

  local views = { DcgenStates = { "State 2", "descend" }, DcgenInverted = { "<np(john)>", "['John']" } }
  for command, hover in pairs(views) do
    vim.cmd(command)
    eventually(command, function()
      return vim.bo.buftype == "nofile"
    end)
    go_to(hover[1])
    vim.lsp.buf.hover()
    expect_float(hover[2])
    vim.cmd("close")
  end

  local grammar = vim.api.nvim_get_current_buf()
  vim.cmd("DcgenInverted")
  eventually("the view", function()
    return vim.bo.buftype == "nofile"
  end)
  vim.api.nvim_buf_set_lines(grammar, -1, -1, false, { "np(rome) --> ['Rome'].", "John sleeps" })
  eventually("the view to follow the grammar", function()
    return vim.fn.search("np(rome)", "cw") > 0
  end)
  vim.cmd("close")
  vim.cmd("$DcgenParse")
  expect_float("sleep(john)")

  vim.cmd("help dcgen")
  assert(vim.bo.filetype == "help")
  vim.cmd("checkhealth dcgen")
  go_to("OK dcgen 0.")
end

support.run(run)
