-- Opens lib/l.sh, waits for its diagnostic, applies the preferred fix and saves every buffer.
local function main()
  vim.cmd("edit lib/l.sh")
  local id = vim.lsp.start_client({
    cmd = { vim.env.NODE, vim.env.SHELLSHIFT, "server" },
    root_dir = vim.fn.getcwd(),
  })
  vim.lsp.buf_attach_client(0, id)
  assert(vim.wait(60000, function() return #vim.diagnostic.get(0) > 0 end), "no diagnostic came")

  local client = vim.lsp.get_client_by_id(id)
  local position = { line = vim.diagnostic.get(0)[1].lnum, character = 0 }
  local function request(method, parameters)
    return assert(vim.lsp.buf_request_sync(0, method, parameters, 60000))[id].result
  end
  local actions = request("textDocument/codeAction", {
    textDocument = vim.lsp.util.make_text_document_params(),
    range = { start = position, ["end"] = position },
    context = { diagnostics = {} },
  })
  local fix = vim.tbl_filter(function(action) return action.isPreferred end, actions)[1]
  vim.lsp.util.apply_workspace_edit(fix.edit or request("codeAction/resolve", fix).edit, client.offset_encoding)
  assert(vim.wait(60000, function() return #vim.diagnostic.get(0) == 0 end), "the diagnostic stayed")
  vim.cmd("wall")
end

local passed, failure = pcall(main)
if not passed then io.stderr:write(failure) end
vim.cmd(passed and "qall!" or "cquit")
