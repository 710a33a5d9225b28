// Builds the package githooks-runtime, as a folder to publish.
import fs from 'node:fs';
import path from 'node:path';
import {COMMAND_LINES, RUNTIME_PACKAGE, RUNTIME_PROGRAM} from '../runtime/model/shape.js';

const README = `# ${RUNTIME_PACKAGE}

Runs the Git hooks that generator-githooks sets up. Add it with \`generator-githooks --runtime SPEC\`.
That package's docs/standalone.md is the manual.
`;

function manifest(): string {
  const {version, license, engines} = JSON.parse(fs.readFileSync('package.json', 'utf8'));
  const fields = {
    name: RUNTIME_PACKAGE,
    version,
    description: 'Runs the Git hooks that generator-githooks sets up',
    license,
    engines,
    main: 'lib/githooks.cjs',
    types: 'lib/githooks.d.cts',
    bin: {[COMMAND_LINES.package]: RUNTIME_PROGRAM},
  };
  return `${JSON.stringify(fields, null, 2)}\n`;
}

export function buildRuntimePackage(library: [string, string][]): void {
  const folder = path.join('dist', RUNTIME_PACKAGE);
  const files = new Map([
    ['package.json', manifest()],
    ['README.md', README],
    ['LICENSE', fs.readFileSync('LICENSE', 'utf8')],
    [RUNTIME_PROGRAM, "#!/usr/bin/env node\nrequire('./lib/installer.cjs').runCommandLine();\n"],
    ...library
      .filter(([name]) => !/^(\.|eslint|SHA256)/.test(name))
      .map(([name, text]) => [`lib/${name}`, text] as const),
  ]);
  fs.mkdirSync(path.join(folder, 'lib'), {recursive: true});
  for (const [name, text] of files) {
    fs.writeFileSync(path.join(folder, name), text);
    fs.chmodSync(path.join(folder, name), name === RUNTIME_PROGRAM ? 0o755 : 0o644);
  }
}
