// The files of a project's hooks/lib, in one of its two forms.
import fs from 'node:fs';
import path from 'node:path';
import {checksumOf, CHECKSUMS} from '../runtime/model/checksums.js';
import {VERSION} from '../runtime/model/formats.js';
import {HOOKS} from '../runtime/model/git-hooks.js';
import {bundleScripts} from './bundle.js';
import {readSource} from './libraries.js';

type Form = 'packed' | 'vendored';

const ATTRIBUTES = '.gitattributes';
const TOOLS_OFF = [
  // The inline rule always fires, so ESLint never reports the directive as unused.
  '/* eslint-disable */ /* eslint strict: [2, "never"] */',
  '/* istanbul ignore file */ /* c8 ignore start */ /* v8 ignore start */ /* node:coverage disable */',
  '// jshint ignore: start',
  '// @ts-nocheck',
].join('\n');

/** The generator tells the form by this line. */
const noticeOf = (form: Form): string =>
  `Written by generator-githooks ${VERSION} (${form}). Each run replaces this file.`;

// A comment cannot switch off a parser that is set to ES5, or to typed files only.
const ESLINT_CONFIG = `/* eslint-disable */
// Written by generator-githooks. ESLint 10 looks here, and leaves these files alone.
module.exports = [{ignores: ['*.cjs', '*.d.cts']}];
`;

function shellLibrary(form: Form): string {
  const names = fs
    .readdirSync('runtime/shell', {recursive: true, encoding: 'utf8'})
    .map((name) => name.replaceAll(path.sep, '/'))
    .filter((name) => name.endsWith('.sh'));
  const parts = names.sort().map((name) => {
    const text = readSource(`runtime/shell/${name}`).replace(/^#!.*\n/, '');
    return `# ==== runtime/shell/${name} ====\n${form === 'packed' ? text.replace(/^ *#(?! shellcheck).*\n/gm, '') : text}`;
  });
  return `#!/bin/sh\n# ${noticeOf(form)}\n\n${parts.join('\n')}`;
}

function configTypes(): string {
  const names = Object.keys(HOOKS).map((hook) => `\n    | '${hook}'`);
  return readSource('runtime/package/githooks.d.cts').replace(
    /.*\n( *export type HookName =) string/,
    `$1${names.join('')}`,
  );
}

/**
 * It names each file, since the folder may hold the project's own too. A packed file is never merged, so that
 * the hooks work during a conflict. The checksums are, so that the generator knows the files of both sides.
 */
function attributes(names: string[], form: Form): string {
  const lineOf = (name: string): string => {
    const hidden = form === 'packed' ? ` -diff${[CHECKSUMS, ATTRIBUTES].includes(name) ? '' : ' -merge'}` : '';
    return `/${name} linguist-generated text eol=lf${hidden}\n`;
  };
  return `# Written by generator-githooks.\n${names.map(lineOf).join('')}`;
}

/** Each file's name and text. */
export async function libFolder(form: Form): Promise<[string, string][]> {
  const heading = `// ${noticeOf(form)}\n// Its source is the folder runtime/ of that package's repository.\n`;
  const files: [string, string][] = [
    ['githooks.d.cts', `${heading}${TOOLS_OFF.split('\n')[0]}\n\n${configTypes()}`],
    ['eslint.config.cjs', ESLINT_CONFIG],
    ['hook.sh', shellLibrary(form)],
    ['update.schema.json', readSource('runtime/model/config/update.schema.json')],
  ];
  for (const [name, code] of await bundleScripts(form === 'packed'))
    files.push([name, `${heading}${TOOLS_OFF}\n\n${code}`]);
  files.sort(([one], [other]) => (one < other ? -1 : 1));
  files.push([ATTRIBUTES, attributes([ATTRIBUTES, ...files.map(([name]) => name), CHECKSUMS], form)]);
  const checksums = files.map(([name, text]) => `${checksumOf(text)}  ${name}\n`).join('');
  return [...files, [CHECKSUMS, `# ${noticeOf(form)}\n${checksums}`]];
}
