const fs = require('node:fs');
const path = require('node:path');

// On Windows, `dotnet tool install` gives a batch file, which only a shell can start. This finds the program that it names.
function executableOf(program, platform = process.platform, searchPath = process.env.PATH ?? '') {
  if (platform !== 'win32') return program;
  const name = /\.cmd$/i.test(program) ? program : `${program}.cmd`;
  const batch = searchPath.split(';').map(folder => path.resolve(folder, name)).find(file => fs.existsSync(file));
  const target = batch && /"%~dp0([^"]+)"/.exec(fs.readFileSync(batch, 'utf8'));
  return target ? path.join(path.dirname(batch), ...target[1].split('\\')) : program;
}

module.exports = { executableOf };
