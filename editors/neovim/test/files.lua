-- Which buffers are served, and that a rename spoils none of them.
local support = dofile("editors/neovim/test/support.lua")
local cases = vim.json.decode(support.read("editors/test/texts.json"))

local function is_served(buffer)
  return #vim.lsp.get_clients({ name = "dcgen", bufnr = buffer }) > 0
end

local function open(name, text)
  if text then
    support.write(name, text)
  end
  vim.cmd.edit(name)
  return vim.api.nvim_get_current_buf()
end

local function expect_served(what, buffer)
  support.eventually(what, function()
    return is_served(buffer)
  end)
end

local function contents(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, false), "\n")
end

support.run(function()
  local text = require("dcgen.text")
  for _, case in ipairs(cases) do
    assert((text.has_grammar(case.text) and not text.is_perl(case.text)) == case.isGrammar, case.text)
  end

  local folder = vim.fn.tempname()
  vim.fn.mkdir(folder)
  vim.cmd.cd(folder)
  vim.g.dcgen = {
    diagnostics = { virtual_lines = false },
    inlay_hints = false,
    include = { "**/*.gram" },
    exclude = { "**/no.dcg" },
  }
  local others = {
    open("script.pl", 'use strict;\nprint "-->";'),
    open("no.dcg", "s --> t."),
    open("git://old/g.dcg"),
  }
  local plain = open("plain.pl", "s(X) -->\n  [X].")
  assert(vim.bo.filetype == "perl")
  expect_served("a grammar that is taken for Perl", plain)
  expect_served("an included file", open("a.gram", "s --> [a]."))
  local typed = open("typed.pl")
  vim.api.nvim_set_current_line("s --> [a].")
  vim.api.nvim_exec_autocmds("TextChangedI", { buffer = typed })
  expect_served("a file that gets its first rule", typed)
  assert(not vim.iter(others):any(is_served))

  local client = vim.lsp.get_clients({ name = "dcgen", bufnr = plain })[1]
  local own = vim.diagnostic.config(nil, vim.lsp.diagnostic.get_namespace(client.id))
  assert(own.update_in_insert and own.virtual_text and own.virtual_lines == false)
  assert(not vim.diagnostic.config().update_in_insert and not vim.lsp.inlay_hint.is_enabled({ bufnr = plain }))

  -- Neither of the first two has a rule, and the second belongs to no open grammar.
  local words = open("words/words.pl", "noun(cat).")
  vim.api.nvim_buf_set_lines(words, 0, 0, false, { "% Words" })
  local tool = open("tools/list.pl", ":- ['../words/words'].\nlist :- noun(_).")
  vim.api.nvim_buf_set_lines(tool, 0, 0, false, { "% Lists the words" })
  open("rules/g.dcg", "%@start s(LF)\n:- ['../words/words'].\ns(X) --> [X], { noun(X) }.")
  expect_served("a lexicon with no rule", words)
  vim.fn.search("noun")
  vim.lsp.buf.rename("common_noun")
  support.eventually("the rename", function()
    return contents(0):find("common_noun") ~= nil
  end)
  assert(contents(words) == "% Words\ncommon_noun(cat).", contents(words))
  assert(contents(tool) == "% Lists the words\n:- ['../words/words'].\nlist :- common_noun(_).", contents(tool))
end)
