-- Run by .ci/checks/neovim, in a folder that holds sleepstudy.csv.
local function await(what, condition)
  assert(vim.wait(30000, condition, 20), 'timed out waiting for ' .. what)
  print('ok: ' .. what .. '\n')
end

local function line(number)
  return vim.api.nvim_buf_get_lines(0, number - 1, number, true)[1]
end

local function move_to(number, text)
  vim.api.nvim_win_set_cursor(0, { number, line(number):find(text, 1, true) - 1 })
end

local function shows(code)
  local found = vim.diagnostic.get(0)
  return #found == 1 and (found[1].code or found[1].user_data.lsp.code) == code and found[1]
end

vim.fn.writefile({ 'data "sleepstudy.csv"', 'let `😀` = Days / 7', 'response Reaction ~ `😀` + (1 | Subjct) { family poisson }' }, 'a model.cim')
vim.cmd('edit a\\ model.cim')

await('an unknown column, in its place', function()
  return shows('CIM3001') and shows('CIM3001').col == line(3):find('Subjct') - 1
end)

move_to(3, 'jct')
local reply = select(2, next(vim.lsp.buf_request_sync(0, 'textDocument/completion', vim.lsp.util.make_position_params(0, 'utf-16'), 30000)))
local column = vim.tbl_filter(function(item) return item.label == 'Subject' end, reply.result.items)[1]
vim.lsp.util.apply_text_edits({ column.textEdit }, vim.api.nvim_get_current_buf(), 'utf-16')
await('a completed column', function() return line(3):find('(1 | Subject)', 1, true) ~= nil end)
await('counts that are not whole', function() return shows('CIM3005') ~= false end)

move_to(3, 'Subject')
vim.lsp.buf.hover()
await('a hover on the cluster', function()
  for _, window in ipairs(vim.api.nvim_list_wins()) do
    if table.concat(vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(window), 0, -1, true)):find('18 levels of 10 rows each') then
      return true
    end
  end
  return false
end)

move_to(3, '`')
vim.lsp.buf.rename('weeks')
await('a rename', function()
  return line(2) == 'let weeks = Days / 7' and line(3) == 'response Reaction ~ weeks + (1 | Subject) { family poisson }'
end)
vim.cmd('quitall!')
