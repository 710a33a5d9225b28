// Builds dist/. The runtime lands in users' repositories, so it is made fit for review.
import {execFileSync} from 'node:child_process';
import fs from 'node:fs';
import {createRequire} from 'node:module';
import path from 'node:path';
import prettier from 'prettier';
import ts from 'typescript';

const NOTICE = 'Written by generator-githooks, which replaces this file on every run.';
// The inline rule always fires, so ESLint never reports the directive as unused.
const LINT_OFF = '/* eslint-disable */ /* eslint strict: [2, "never"] */\n// jshint ignore: start\n// @ts-nocheck';
// TypeScript drops blank lines, but keeps comments.
const BLANK_LINE = '//(blank line)';

async function compileRuntimeModule(source: string): Promise<string> {
  const marked = fs
    .readFileSync(source, 'utf8')
    .replace(/^import type .*\n/gm, '')
    .replace(/\n\n/g, `\n${BLANK_LINE}\n`);
  const {outputText} = ts.transpileModule(marked, {
    fileName: source,
    compilerOptions: {target: ts.ScriptTarget.ES2023, module: ts.ModuleKind.Node16},
  });
  const code = outputText
    .replace(/^Object\.defineProperty\(exports, "__esModule".*\n/m, '')
    .replace(/^"use strict";\n((?:\/\/ .*\n)+)/, '$1"use strict";\n\n')
    .replaceAll(BLANK_LINE, '');
  const style = await prettier.resolveConfig(source);
  return prettier.format(`${LINT_OFF}\n// ${NOTICE}\n\n${code}`, {...style, parser: 'babel'});
}

fs.rmSync('dist', {recursive: true, force: true});
const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
execFileSync(process.execPath, [tsc, '--project', 'tsconfig.build.json'], {stdio: 'inherit'});
fs.chmodSync('dist/src/cli.js', 0o755);

for (const name of fs.readdirSync('runtime').filter((file) => !file.endsWith('.d.cts'))) {
  const source = path.join('runtime', name);
  const built = path.join('dist', source.replace(/\.cts$/, '.cjs'));
  const copied = (): string => fs.readFileSync(source, 'utf8').replace(/^#!.*\n/, `$&# ${NOTICE}\n`);
  fs.writeFileSync(built, name.endsWith('.cts') ? await compileRuntimeModule(source) : copied());
}
