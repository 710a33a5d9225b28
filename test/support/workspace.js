// A workspace whose packages import each other's ignored dist/, with a build and a test that log their runs.
import fs from 'node:fs';
import {project, target, withOrigin} from './project.js';

/** A package's dist/out is its own source and the output of its dependencies, which it finds as Node would. */
const TOOLS = {
  'tools/build': `#!/bin/sh
echo "build \${PWD##*/}" >>"$LOG"
test ! -e dist || exit 9
mkdir dist && cat src >dist/out || exit
for name in $(cat uses); do cat "../../node_modules/$name/dist/out" >>dist/out || exit; done
eval "\${GITHOOKS_BUILD-}"
! grep -q UNBUILDABLE src
`,
  // A line "rejects WORD" fails the test if that word has reached the output.
  'tools/test': `#!/bin/sh
echo "test \${PWD##*/}" >>"$LOG"
test -f dist/out && eval "\${GITHOOKS_TEST-}" && awk '$1 == "rejects" {bad[$2] = 1} FILENAME != "spec" && bad[$1] {exit 1}' spec dist/out
`,
};

export const BUILD = {name: 'build', run: '../../tools/build', cwd: 'packages/*', outputs: 'dist'};
export const TEST = {name: 'test', run: '../../tools/test', cwd: 'packages/*', cache: true, inputs: ['**', '!**/*.md']};

export function manifestFiles(name, uses) {
  const dependencies = Object.fromEntries(uses.map((other) => [other, '*']));
  return {[`packages/${name}/package.json`]: {name, dependencies}, [`packages/${name}/uses`]: uses.join(' ')};
}

export function packageFiles(name, uses) {
  const own = {src: `${name}\n`, spec: `rejects anti-${name}\n`, 'README.md': ''};
  const files = Object.entries(own).map(([file, text]) => [`packages/${name}/${file}`, text]);
  return {...manifestFiles(name, uses), ...Object.fromEntries(files)};
}

/** As a package manager's install does. */
export function linkWorkspace(folder) {
  fs.mkdirSync(folder.path('node_modules'), {recursive: true});
  for (const name of fs.readdirSync(folder.path('packages')))
    if (!folder.has(`node_modules/${name}`)) fs.symlinkSync(`../packages/${name}`, folder.path(`node_modules/${name}`));
  return folder;
}

/** `graph` has each package's dependencies. `hooks` are those of one target. */
export function workspace(graph, hooks, {options, files} = {}) {
  const all = {
    ...TOOLS,
    ...Object.assign({}, ...Object.entries(graph).map(([name, uses]) => packageFiles(name, uses))),
    'package.json': {private: true, workspaces: ['packages/*']},
    '.gitignore': 'node_modules/\ndist/\n.env\n',
    ...files,
  };
  const section = {options: {generated: true, ...options}, ...target('run', hooks)};
  return withOrigin(linkWorkspace(project(section, {files: all})));
}
