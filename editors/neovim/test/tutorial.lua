-- Follows docs/tutorial.md with the setup of docs/editors.md. A second Neovim runs in a terminal
-- of 80 by 24, and the test knows only its keys and its screen.
local support = dofile("editors/neovim/test/support.lua")

local function screen()
  return table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, false), "\n")
end

--- Whether the screen has all of some texts, wherever their lines break.
local function shows(...)
  local flat = screen():gsub("%s+", " ")
  return vim.iter({ ... }):all(function(text)
    return flat:find(text, 1, true) ~= nil
  end)
end

local function expect(...)
  local texts = { ... }
  support.eventually(texts[1], function()
    return shows(unpack(texts))
  end, screen)
end

support.run(function()
  local tutorial, folder = support.read("docs/tutorial.md"), vim.fn.tempname()
  local setup = support.read("docs/editors.md"):match("## Neovim.-```lua\n(.-)```")
  support.write(folder .. "/init.lua", (setup:gsub("/path/to/dcgen", vim.fn.getcwd())))
  support.write(folder .. "/pets.dcg", tutorial:match("```prolog\n(%% pets.dcg.-)\n```"))
  local command = { vim.v.progpath, "--clean", "-n", "-u", "init.lua", "pets.dcg" }
  vim.o.laststatus, vim.o.columns, vim.o.lines = 0, 80, 25
  local job = vim.fn.jobstart(command, { term = true, cwd = folder })
  local function press(keys)
    for key in keys:gmatch(".") do
      vim.fn.chansend(job, key)
      vim.wait(20)
    end
  end

  expect("np(Number, X), head: vp(Number, X^S).")
  press("/quietly]\rov")
  expect("verb(", "vp(", " Class")
  press(tutorial:match("Add the line `v(.-)`"))
  local cycle = "`vp` can become `vp` again without using up any of the logical form"
  expect(cycle, "vp(N, P) --> ", "-- INSERT --")

  press("\27")
  support.eventually("normal mode", function()
    return not shows("-- INSERT --")
  end, screen)
  press("dd")
  support.eventually("the cycle to go", function()
    return not shows("can become")
  end, screen)

  press("/@example\rgra")
  expect("Generate from logical form")
  press(screen():match("(%d+): Generate from logical form") .. "\r")
  expect("q: close) the cats chase the dog")

  -- These hints come after the first ones, and with no edit between.
  support.write(folder .. "/more.dcg", "%@start s(LF)\n%@example a\ns(a) --> [a].\ns(b) --> [b].")
  press("q:edit! more.dcg\r")
  expect("s(b) --> [b]. no example", "✓ holds | Add examples for 1 unused rule")
end)
