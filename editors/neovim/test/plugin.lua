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

--- With `stays`, the cursor is left in the window of the results.
local function expect_result(text, stays)
  local function shown()
    local buffer = vim.fn.bufnr("dcgen://results")
    return buffer == -1 and "" or table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, false), "\n")
  end
  eventually("a result with " .. text, function()
    return shown():find(text, 1, true) ~= nil
  end, shown)
  if not stays and vim.bo.filetype == "dcgen-results" then
    vim.cmd("wincmd p")
  end
end

--- The text that diagnostics add after a line and below it.
local function decorations(row)
  local texts = {}
  for _, mark in ipairs(vim.api.nvim_buf_get_extmarks(0, -1, { row, 0 }, { row, -1 }, { details = true })) do
    assert(not mark[4].sign_text, "a sign")
    for _, chunk in vim.iter({ { mark[4].virt_text or {} }, mark[4].virt_lines or {} }):flatten(2):enumerate() do
      table.insert(texts, chunk[1])
    end
  end
  return table.concat(texts)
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

  vim.cmd("normal! Gos(b) --> missing(Typo).")
  eventually("an error and a warning", function()
    return has_diagnostic("undefined-category") and has_diagnostic("singleton-variable")
  end)
  for _, move in ipairs({ "G", "gg" }) do
    vim.cmd("normal! " .. move)
    vim.api.nvim_exec_autocmds("CursorMoved", { buffer = 0 })
    local text = decorations(vim.fn.line("$") - 1)
    assert(select(2, text:gsub("there is no rule", "")) == 1, text)
  end
  vim.cmd("$delete")

  go_to("s(Y) -->")
  vim.lsp.buf.hover()
  expect_float('<s(see(X, Y))> --> <np(Y)> "sees" <np(X)>')

  go_to('%@example "John sees Mary"')
  code_action("Generate from logical form")
  expect_result("John sees Mary")
  eventually("the lenses after the edits", function()
    return #vim.lsp.codelens.get(0) > 0
  end)
  vim.lsp.codelens.run()
  expect_result('passed: example "John sees Mary"')

  vim.cmd("DcgenGenerate run(mary)")
  expect_result("Mary läuft 🏃 today")
  vim.cmd("DcgenGenerate slep(mary)")
  expect_result("did you mean `sleep/1`?")
  vim.cmd("DcgenGenerate sleep(today)")
  expect_result("paper.dcg:24: what the grammar has")
  vim.cmd("DcgenParse Mary sleeps?")
  expect_result("└─ qm(ynq)", true)
  assert(vim.api.nvim_get_current_line() == "mod(sleep(mary), ynq)")
  vim.cmd("normal \r")
  assert(vim.api.nvim_get_current_line() == "s(mod(X, Y)) --> s(X), qm(Y).")

  vim.cmd("DcgenFillSentence _ sees John")
  expect_result("Paris sees John   see(john, paris)")
  vim.cmd("DcgenFillForm mod(sleep(john), _)")
  expect_result("John sleeps today")
  assert(vim.deep_equal(vim.fn.getcompletion("DcgenGenerate mod(sl", "cmdline"), { "mod(sleep(" }))
  assert(vim.deep_equal(vim.fn.getcompletion("DcgenGenerate see(mary, j", "cmdline"), { "john" }))
  assert(vim.deep_equal(vim.fn.getcompletion("DcgenParse John sl", "cmdline"), { "sleeps" }))

  vim.cmd("DcgenGenerate nap(mary)")
  expect_result("No sentence")
  vim.cmd("normal! Govi(X^nap(X))-->[naps],mood(calm).\rmood(calm)-->[].\rmood(clam)-->[now].")
  expect_result("├─ np(mary)  (paper.dcg:")
  eventually("the dead rule", function()
    return has_diagnostic("dead-rule")
  end)
  code_action("Change to `calm`")
  expect_result("Mary naps now")
  vim.lsp.buf.format()
  assert(vim.api.nvim_get_current_line() == "mood(calm) --> [now].")
  vim.cmd("wincmd j")
  vim.cmd("normal s")
  expect_result("descend 1 on nap(mary)", true)
  go_to("on mary")
  vim.cmd("normal \r")
  assert(vim.api.nvim_get_current_line() == "np(mary) --> ['Mary'].")

  local views = { DcgenStates = { "State 2", "is reached by" }, DcgenInverted = { "<np(john)>", "['John']" } }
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
  vim.cmd("DcgenStates 2")
  eventually("the second state", function()
    return vim.api.nvim_get_current_line():find("^State 2") ~= nil
  end)
  local view = vim.api.nvim_get_current_win()
  vim.cmd("normal j\29")
  eventually("the state's rule", function()
    return vim.api.nvim_get_current_buf() == grammar
  end)
  assert(vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(view), 0, 1, false)[1] == "State 1")
  vim.api.nvim_win_close(view, true)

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
  expect_result("sleep(john)")

  vim.cmd("$delete")
  vim.cmd("normal! Gonp(rome) --> ['Roma'].")
  vim.cmd("DcgenGenerate sleep(rome)")
  expect_result("Rome sleeps\nRoma sleeps", true)
  vim.cmd("normal jK")
  expect_float('"Rome sleeps" beats "Roma sleeps": they score the same')
  vim.cmd("normal p")
  expect_result("Roma sleeps\nRome sleeps")
  go_to('%@example "Roma sleeps" sleep(rome)')

  local function marks()
    return vim.tbl_filter(function(hint)
      return hint.inlay_hint.label == "no example"
    end, vim.lsp.inlay_hint.get({ bufnr = 0 }))
  end
  eventually("the marks on unused rules", function()
    return #marks() > 0
  end)
  vim.cmd("DcgenCover")
  eventually("examples for them", function()
    return #marks() == 0 and vim.fn.search("^%@example .* run(", "cw") > 0
  end)

  vim.cmd("split grammars/settings.dcg")
  eventually("the second grammar", function()
    return #vim.lsp.get_clients({ name = "dcgen", bufnr = 0 }) > 0
  end)
  vim.cmd("DcgenGenerate [on = true, port = 80]")
  expect_result('└─ "true"')
  expect_result('integer(80)  "80"')

  vim.cmd("help dcgen")
  assert(vim.bo.filetype == "help")
  vim.cmd("checkhealth dcgen")
  go_to("OK dcgen 0.")
end

support.run(run)
