const vscode = require('vscode');
const { LanguageClient } = require('vscode-languageclient/node');
const { createCommands } = require('./commands');
const { executableOf } = require('./executable');

let client;

const program = () => executableOf(vscode.workspace.getConfiguration('condinf').get('path') || 'cimc');

async function startClient(onStatus) {
  await deactivate();
  client = new LanguageClient('condinf', 'CondInf language server', { command: program(), args: ['lsp'] }, {
    documentSelector: [{ language: 'cim', scheme: 'file' }, { language: 'cim', scheme: 'untitled' }],
  });
  client.onNotification('$/condinf/status', onStatus);
  try {
    await client.start();
  } catch {
    vscode.window.showErrorMessage(`"${program()}" could not be started. Give the full path of cimc in the setting condinf.path.`);
  }
}

// Shows that the rows are still being checked, once that has taken long enough to be noticed.
function createStatus(context) {
  const item = vscode.window.createStatusBarItem();
  item.text = '$(sync~spin) Checking the data';
  context.subscriptions.push(item);
  let timer;
  return ({ checking }) => {
    clearTimeout(timer);
    if (checking) timer = setTimeout(() => item.show(), 700);
    else item.hide();
  };
}

async function activate(context) {
  const onStatus = createStatus(context);
  const { fit, report } = createCommands(vscode, program);
  context.subscriptions.push(
    vscode.commands.registerCommand('condinf.fit', fit),
    vscode.commands.registerCommand('condinf.report', report),
    vscode.workspace.onDidCloseTextDocument(() => onStatus({ checking: false })),
    vscode.workspace.onDidChangeConfiguration(change => change.affectsConfiguration('condinf.path') && startClient(onStatus)),
  );
  await startClient(onStatus);
}

async function deactivate() {
  if (client?.isRunning()) await client.stop();
}

module.exports = { activate, deactivate };
