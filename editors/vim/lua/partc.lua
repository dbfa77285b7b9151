-- Starts the language server in Neovim: require('partc').setup({ flags = { '-d', 'hnc' } })
local M = {}

function M.setup(options)
  options = options or {}
  local config = {
    name = 'partc',
    cmd = vim.list_extend({ options.program or 'partc', 'lsp' }, options.flags or {}),
  }
  local client
  vim.api.nvim_create_autocmd('FileType', {
    group = vim.api.nvim_create_augroup('partc_lsp', {}),
    pattern = { 'partc', 'gcode' },
    callback = function(event)
      if vim.lsp.start then
        vim.lsp.start(config)
      else -- Neovim 0.7
        client = client or vim.lsp.start_client(config)
        vim.lsp.buf_attach_client(event.buf, client)
        vim.bo[event.buf].omnifunc = 'v:lua.vim.lsp.omnifunc'
      end
    end,
  })
end

return M
