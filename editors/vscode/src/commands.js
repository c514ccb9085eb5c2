const { spawn } = require('node:child_process');
const fs = require('node:fs/promises');
const os = require('node:os');
const path = require('node:path');

const NOT_CONVERGED = 3;

// The commands that run cimc on the open model. No shell is involved, so a path may hold any character.
function createCommands(vscode, program) {
  const panels = new Map();
  let channel;

  // The command reads the disk, so the model and any edited import are saved first.
  async function savedModel(uri) {
    const document = uri ? await vscode.workspace.openTextDocument(uri) : vscode.window.activeTextEditor?.document;
    if (document?.languageId !== 'cim' || document.isUntitled) {
      vscode.window.showErrorMessage('Open a .cim file first, and save it if it is new.');
      return undefined;
    }
    const edited = vscode.workspace.textDocuments.filter(other => other.languageId === 'cim' && other.isDirty && !other.isUntitled);
    return (await Promise.all(edited.map(other => other.save()))).every(Boolean) ? document.fileName : undefined;
  }

  // Resolves to the exit status, or to null if the run was cancelled or could not start.
  function run(title, command, model, ...options) {
    channel ??= vscode.window.createOutputChannel('CondInf');
    channel.clear();
    const progress = { location: vscode.ProgressLocation.Notification, title: `${title} ${path.basename(model)}`, cancellable: true };
    return vscode.window.withProgress(progress, (_, cancellation) => new Promise(resolve => {
      const child = spawn(program(), [command, model, ...options], { cwd: path.dirname(model), stdio: ['ignore', 'pipe', 'pipe'] });
      for (const stream of [child.stdout, child.stderr]) stream.setEncoding('utf8').on('data', text => channel.append(text));
      cancellation.onCancellationRequested(() => child.kill());
      child.on('close', resolve).on('error', () => {
        vscode.window.showErrorMessage(`"${program()}" could not be started. Give the full path of cimc in the setting condinf.path.`);
        resolve(null);
      });
    }));
  }

  function show(model, html) {
    if (!panels.has(model)) {
      const panel = vscode.window.createWebviewPanel('condinf.report', `Report: ${path.basename(model)}`, vscode.ViewColumn.Beside, { localResourceRoots: [] });
      panel.onDidDispose(() => panels.delete(model));
      panels.set(model, panel);
    }
    panels.get(model).webview.html = html;
    panels.get(model).reveal(undefined, true);
  }

  async function fit(uri) {
    const model = await savedModel(uri);
    if (!model) return;
    const finished = run('Fitting', 'fit', model);
    channel.show(true);
    await finished;
  }

  async function report(uri) {
    const model = await savedModel(uri);
    if (!model) return;
    const folder = await fs.mkdtemp(path.join(os.tmpdir(), 'condinf-'));
    try {
      const file = path.join(folder, 'report.html');
      const status = await run('Reporting on', 'report', model, '-o', file);
      const html = status === 0 || status === NOT_CONVERGED ? await fs.readFile(file, 'utf8').catch(() => undefined) : undefined;
      if (html) show(model, html);
      if (status) channel.show(true);
    } finally {
      await fs.rm(folder, { recursive: true, force: true });
    }
  }

  return { fit, report };
}

module.exports = { createCommands };
