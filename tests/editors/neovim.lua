-- Edits a.part as a user would, and writes what Neovim's client learned to seen.json.
require('partc').setup({ flags = { '-d', 'hnc' } })
vim.cmd('edit a.part')
local seen = {}

local function wait_for_faults(count)
  vim.wait(60000, function() return #vim.diagnostic.get(0) == count end, 20)
  return vim.diagnostic.get(0)
end

local function ask(method, text)
  vim.fn.cursor(1, 1)
  vim.fn.search(text)
  local answers = vim.lsp.buf_request_sync(0, 'textDocument/' .. method,
    vim.lsp.util.make_position_params(0, 'utf-16'), 60000)
  return select(2, next(answers)).result
end

local fault = wait_for_faults(1)[1]
seen.fault = vim.api.nvim_buf_get_text(0, fault.lnum, fault.col, fault.end_lnum, fault.end_col, {})
vim.api.nvim_buf_set_text(0, fault.lnum, fault.col, fault.end_lnum, fault.end_col, { 'number' })
seen.faults_left = #wait_for_faults(0)
seen.hover = ask('hover', 'tolerance').contents.value
seen.completion = vim.tbl_map(function(item) return item.label end, ask('completion', 'rough'))
seen.outline = vim.tbl_map(function(item) return item.name end, ask('documentSymbol', 'turn'))
vim.lsp.util.jump_to_location(ask('definition', [[b\*sin]]), 'utf-16')
seen.definition = vim.fn.getline('.')

vim.cmd('write | edit a.nc')
seen.program_fault_line = wait_for_faults(1)[1].lnum + 1
vim.fn.writefile({ vim.fn.json_encode(seen) }, 'seen.json')
