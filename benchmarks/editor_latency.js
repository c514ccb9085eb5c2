#!/usr/bin/env node
// Times how soon `cimc lsp` follows an edit with diagnostics, for a model of 200 lines on a million rows.
// Usage: benchmarks/editor_latency.js artifacts/cimc/cimc. It fails if the 95th percentile is over 50 ms.
const assert = require('node:assert/strict');
const { spawn } = require('node:child_process');
const { EventEmitter } = require('node:events');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { pathToFileURL } = require('node:url');

const ROWS = 1_000_000, LINES = 200, TARGET = 50;
const FAMILIES = ['gaussian', 'gamma', 'poisson', 'binomial', 'negative_binomial', 'lognormal'];

let state = 1;
const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

function writeData(file) {
  const outcomes = [() => random().toFixed(3), () => (0.1 + random()).toFixed(3), () => Math.floor(6 * random()), () => Math.round(random()), () => Math.floor(9 * random()), () => (1 + random()).toFixed(3)];
  const row = i => [Math.floor(i / 50), Math.floor(i / 5000), 'abc'[i % 3], ...times(4, () => random().toFixed(3)), ...outcomes.map(draw => draw())].join() + '\n';
  fs.writeFileSync(file, 'id,site,arm,x0,x1,x2,x3,y0,y1,y2,y3,y4,y5\n');
  for (let first = 0; first < ROWS; first += 10_000) fs.appendFileSync(file, times(10_000, i => row(first + i)).join(''));
}

// Every line is code, and the model is sound, so that the row checks have all their work to do.
function model() {
  const lines = [
    'data "rows.csv"', 'cluster id in site', 'factor arm reference "b"', 'where x0 > 0.01', 'random id ~ student_t(df = 6)', 'method conditional',
    'family lognormal {', '  support (0, inf)', '  deviance log(y / mu)^2', '  normaliser -log(2 * pi * lambda) / 2 - log(y)', '  link log', '}',
    ...FAMILIES.flatMap((family, i) => [`response y${i} ~ arm * x0 + v${i} + v${i + 7} +`, '  (1 | site) + (1 | id) {', `  family ${family}`, '}']),
  ];
  return [...lines, ...times(LINES - lines.length, i => `let v${i} = log(1 + x${i % 4}^2) * ifelse(x${(i + 1) % 4} > 0.5, ${i + 2}, 1)`)];
}

function connect(program, folder) {
  const server = spawn(program, ['lsp'], { stdio: ['pipe', 'pipe', 'inherit'], env: { ...process.env, CIMC_CACHE: path.join(folder, 'cache') } });
  const messages = new EventEmitter();
  let pending = Buffer.alloc(0);
  server.stdout.on('data', chunk => {
    pending = Buffer.concat([pending, chunk]);
    for (let header; (header = /^Content-Length: (\d+)\r\n\r\n/.exec(pending.toString('latin1', 0, 40))) && pending.length >= header[0].length + +header[1];) {
      const end = header[0].length + +header[1], message = JSON.parse(pending.subarray(header[0].length, end));
      pending = pending.subarray(end);
      messages.emit('message', message);
    }
  });
  return {
    server,
    send(method, params, id) {
      const body = JSON.stringify({ jsonrpc: '2.0', id, method, params });
      server.stdin.write(`Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`);
    },
    next: isWanted => new Promise(resolve => messages.on('message', function listen(message) {
      if (isWanted(message)) messages.off('message', listen), resolve(message.params);
    })),
  };
}

async function measure(program, folder) {
  const lines = model(), uri = pathToFileURL(path.join(folder, 'model.cim')).href;
  const { server, send, next } = connect(program, folder);
  let version = 0;
  const published = () => next(message => message.params?.diagnostics && message.params.version === version);
  const settled = () => next(message => message.params?.checking === false && message.params.version === version);
  const timed = async (act, until) => { const start = performance.now(); act(); const result = await until(); return [performance.now() - start, result]; };
  const edit = (line, text) => {
    const range = { start: { line, character: 0 }, end: { line, character: lines[line].length } };
    lines[line] = text;
    send('textDocument/didChange', { textDocument: { uri, version: ++version }, contentChanges: [{ range, text }] });
  };

  await timed(() => send('initialize', { capabilities: {} }, 1), () => next(message => message.id === 1));
  const [opening, first] = await timed(() => send('textDocument/didOpen', { textDocument: { uri, languageId: 'cim', version, text: lines.join('\n') } }), published);
  assert.deepEqual(first.diagnostics, []);

  // Typing starts at once, while the file is read and the kernels are compiled. Each pause sets off the row checks, which the next keys then meet.
  const waits = [];
  for (const line of times(12, i => lines.findIndex(text => text.startsWith(`let v${i} `)))) {
    for (const key of ' + sqrt(x1 * x2) / 10') {
      waits.push((await timed(() => edit(line, lines[line] + key), published))[0]);
      await sleep(random() < 0.15 ? 200 + 400 * random() : 40 + 80 * random());
    }
  }
  const [rows] = await timed(() => edit(0, `${lines[0]} `), settled);
  const [, { diagnostics }] = await timed(() => edit(3, 'where x9 > 0'), published);
  assert.deepEqual(diagnostics.map(found => found.code), ['CIM3001']);
  server.stdin.end();

  waits.sort((a, b) => a - b);
  const at = share => waits[Math.ceil(share * waits.length) - 1];
  console.log(`${lines.length} lines, ${ROWS} rows, ${waits.length} edits, ${os.availableParallelism()} cores, load ${os.loadavg()[0].toFixed(1)}`);
  console.log(`edit to diagnostics: median ${at(0.5).toFixed(1)} ms, 95th percentile ${at(0.95).toFixed(1)} ms, longest ${at(1).toFixed(1)} ms`);
  console.log(`opening to diagnostics: ${opening.toFixed(0)} ms; last edit to the end of all row checks: ${(rows / 1000).toFixed(1)} s`);
  return at(0.95);
}

const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'condinf-'));
process.exitCode = 1;
process.on('exit', () => fs.rmSync(folder, { recursive: true, force: true }));
writeData(path.join(folder, 'rows.csv'));
measure(process.argv[2] ?? 'cimc', folder).then(tail => (process.exitCode = tail <= TARGET ? 0 : 1));
