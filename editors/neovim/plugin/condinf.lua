-- Starts `cimc lsp` for .cim files. Copy this file into ~/.config/nvim/plugin/.
local client

vim.api.nvim_create_autocmd({ 'BufRead', 'BufNewFile' }, { pattern = '*.cim', command = 'setlocal filetype=cim' })

vim.api.nvim_create_autocmd('FileType', {
  pattern = 'cim',
  callback = function()
    if not client or not vim.lsp.get_client_by_id(client) then
      local start = vim.lsp.start or vim.lsp.start_client
      client = start({ name = 'cimc', cmd = { vim.g.cimc or 'cimc', 'lsp' }, root_dir = vim.fn.getcwd() })
    end
    if client then
      vim.lsp.buf_attach_client(0, client)
    end
    vim.bo.omnifunc = 'v:lua.vim.lsp.omnifunc'
    vim.bo.commentstring = '# %s'
  end,
})
