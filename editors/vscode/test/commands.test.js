// Runs the extension's commands against the real cimc (named by CIMC), with a stand-in for the editor.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { test, after } = require('node:test');
const { createCommands } = require('../src/commands');

const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'my $models '));
fs.copyFileSync(path.join(__dirname, '../../../examples/data/sleepstudy.csv'), path.join(folder, 'sleep.csv'));
after(() => fs.rmSync(folder, { recursive: true }));

// The model is edited and not yet saved.
function editor(text, program = process.env.CIMC ?? 'cimc') {
  const seen = { output: '', errors: [], panels: [], isOutputShown: false };
  const fileName = path.join(folder, 'a model.cim');
  fs.writeFileSync(fileName, '');
  const document = { languageId: 'cim', fileName, isDirty: true, save: async () => (fs.writeFileSync(fileName, text), true) };
  const vscode = {
    ProgressLocation: {},
    ViewColumn: {},
    workspace: { textDocuments: [document] },
    window: {
      activeTextEditor: { document },
      showErrorMessage: message => seen.errors.push(message),
      createOutputChannel: () => ({ clear: () => (seen.output = ''), append: more => (seen.output += more), show: () => (seen.isOutputShown = true) }),
      withProgress: (_, job) => job({}, { onCancellationRequested() {} }),
      createWebviewPanel: () => (seen.panels.push({ webview: {}, reveal() {}, onDidDispose() {} }), seen.panels.at(-1)),
    },
  };
  return { seen, ...createCommands(vscode, () => program) };
}

const model = 'data "sleep.csv"\nresponse Reaction ~ Days + (1 | Subject)\n';

test('fit saves the model and shows its estimates', async () => {
  const { seen, fit } = editor(model);
  await fit();
  assert.match(seen.output, /Days +10\.4/);
  assert.ok(seen.isOutputShown);
});

test('report shows the page, in one panel for each model', async () => {
  const { seen, report } = editor(model);
  await report();
  await report();
  assert.equal(seen.panels.length, 1, seen.output);
  assert.match(seen.panels[0].webview.html, /<html[^]*Reaction/);
});

test('a faulty model shows its error and no report', async () => {
  const { seen, report } = editor(model.replace('Days', 'Dasy'));
  await report();
  assert.match(seen.output, /CIM3001/);
  assert.deepEqual([seen.panels, seen.isOutputShown], [[], true]);
});

test('a missing program names the setting', async () => {
  const { seen, fit } = editor(model, path.join(folder, 'absent'));
  await fit();
  assert.match(seen.errors[0], /condinf\.path/);
});
