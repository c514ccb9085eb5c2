const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { test, after } = require('node:test');
const { executableOf } = require('../src/executable');

const tools = fs.mkdtempSync(path.join(os.tmpdir(), 'my tools '));
fs.writeFileSync(path.join(tools, 'cimc.cmd'), '@echo off\r\n"%~dp0.store\\condinf.cli\\cimc.exe" %*\r\n');
after(() => fs.rmSync(tools, { recursive: true }));

test('on Windows the batch file of an installed tool leads to its program', () => {
  const program = path.join(tools, '.store', 'condinf.cli', 'cimc.exe');
  assert.equal(executableOf('cimc', 'win32', `${os.tmpdir()};${tools}`), program);
  assert.equal(executableOf(path.join(tools, 'cimc.cmd'), 'win32', ''), program);
});

test('any other program is started as it is named', () => {
  assert.equal(executableOf('cimc', 'linux', tools), 'cimc');
  assert.equal(executableOf('other.exe', 'win32', tools), 'other.exe');
});
