const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test, before } = require('node:test');
const oniguruma = require('vscode-oniguruma');
const textmate = require('vscode-textmate');

const root = path.join(__dirname, '../../..');
let grammar;

before(async () => {
  await oniguruma.loadWASM(fs.readFileSync(require.resolve('vscode-oniguruma/release/onig.wasm')));
  const file = path.join(__dirname, '../cim.tmLanguage.json');
  grammar = await new textmate.Registry({
    onigLib: Promise.resolve({ createOnigScanner: oniguruma.createOnigScanner, createOnigString: oniguruma.createOnigString }),
    loadGrammar: async () => textmate.parseRawGrammar(fs.readFileSync(file, 'utf8'), file),
  }).loadGrammar('source.cim');
});

// Each piece of the text that has a scope of its own, as "text scope".
function scopes(text) {
  let state = textmate.INITIAL;
  return text.split('\n').flatMap(line => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    return tokens.filter(token => !/^(source|meta)/.test(token.scopes.at(-1)))
      .map(token => `${line.slice(token.startIndex, token.endIndex)} ${token.scopes.at(-1).replace(/\.cim$/, '')}`);
  });
}

const cases = [
  ['data "a # b.csv" (skip = 2) # note', ['data keyword.control', '"a # b.csv" string.quoted.double', 'skip variable.parameter', '2 constant.numeric', '# note comment.line.number-sign']],
  ['response y ~ log(x1) + (1 | id) { family poisson; link sqrt }', ['~ keyword.operator.formula', 'log entity.name.function', 'x1 variable.other', 'family keyword.other.clause', 'poisson support.type', 'sqrt support.type']],
  ['response family ~ cluster + `body mass` { weights data }', ['family variable.other', 'cluster variable.other', '`body mass` variable.other', 'weights keyword.other.clause', 'data variable.other']],
  ['response y ~ x + # more\n\n  method\nlet größe = 1.5e-3', ['method variable.other', 'let storage.type', 'größe variable.other.definition', '1.5e-3 constant.numeric']],
  ['cluster plot in block; factor dose reference 0', ['in keyword.control', 'factor keyword.control', 'reference keyword.control']],
  ['factor a, by levels (1, 2) contrasts sum', ['by variable.other', 'levels keyword.control', 'contrasts keyword.control']],
  ['where g %in% c("a") & !is.na(x) == TRUE', ['%in% keyword.operator', 'is.na entity.name.function', 'TRUE constant.language']],
  ['random id ~ normal(covariance = graph(a -- b, b -- c))', ['normal support.type', 'covariance variable.parameter', 'graph entity.name.function', '-- keyword.operator.edge']],
  ['family mine {\n  support [0, inf)\n  parameter k in (0, 1) start 0.5\n}\nmethod pql', ['mine entity.name.type', 'inf constant.language', 'k variable.other.definition', 'in keyword.other.clause', 'start keyword.other.clause', 'pql support.type']],
  ['design { levels id = 60; covariate x = normal(0, 1) per id }', ['design keyword.control', 'levels keyword.other.clause', 'per keyword.other.clause']],
  ['truth y { coefficients (1, 2) }\nstudy { fit "b.cim" by pql as quick }', ['truth keyword.control', 'coefficients keyword.other.clause', 'study keyword.control', 'by keyword.other.clause', 'as keyword.other.clause']],
  ['response y = top * x { top ~ 1 start 2; truncated [1, inf) }', ['top variable.parameter', 'start keyword.other.clause', 'truncated keyword.other.clause']],
  ['response y ~ (1 | id\nmethod pql', ['method keyword.control']],
  ['response y ~ x { family gamma\nrandom id ~ laplace', ['random keyword.control']],
];

for (const [text, expected] of cases) {
  test(text.replaceAll('\n', ' / '), () => {
    const found = scopes(text);
    assert.deepEqual(expected.filter(piece => !found.includes(piece)), [], found.join('\n'));
  });
}

test('every keyword of the parser starts a statement', () => {
  const keywords = [...fs.readFileSync(path.join(root, 'grammar/Cim.g4'), 'utf8').matchAll(/^[A-Z]+ +: '([a-z]+)' ;/gm)].map(match => match[1]);
  assert.ok(keywords.length > 10);
  for (const keyword of keywords.filter(word => !['in', 'reference', 'levels', 'contrasts', 'by'].includes(word)))
    assert.match(scopes(`${keyword} x`)[0], /keyword\.control|storage\.type/, keyword);
});

test('no example or built-in declaration leaves anything open', () => {
  const files = ['examples', 'grammar/prelude'].flatMap(folder =>
    fs.readdirSync(path.join(root, folder), { recursive: true }).filter(name => name.endsWith('.cim')).map(name => path.join(root, folder, name)));
  assert.ok(files.length > 20);
  for (const file of files)
    assert.deepEqual(scopes(`${fs.readFileSync(file, 'utf8')}\nlet z`).slice(-2), ['let storage.type', 'z variable.other.definition'], file);
});
