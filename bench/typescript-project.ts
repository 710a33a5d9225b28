// A TypeScript project, and each tool set up to run Prettier, then ESLint and tsc side by side.
import {GENERATOR, type Tool} from './tools.js';

export const TYPESCRIPT_PACKAGES = ['prettier@3', 'eslint@9', 'typescript-eslint@8', 'typescript@5'];
export const MODULES = 300;

const BIN = 'node_modules/.bin';
const [PRETTIER, ESLINT, TSC] = [`${BIN}/prettier --write`, `${BIN}/eslint`, `${BIN}/tsc --noEmit`];
let revisions = 0;

export const moduleName = (number: number): string => `src/module${number}.ts`;

/** Different at each call, and formatted as Prettier would. */
export function moduleSource(number: number): string {
  const parent = Math.floor(number / 2);
  const functions = Array.from(
    {length: 8},
    (_, at) => `
export function total${at}(items: Item[], limit: number): number {
  const kept = items.filter((item) => item.price < limit + revision);
  return kept.reduce((sum, item) => sum + item.price * item.count, base);
}
`,
  );
  return `${number > 0 ? `import { revision as base } from "./module${parent}";` : 'const base = 0;'}

export const revision: number = ${revisions++};

export interface Item {
  name: string;
  price: number;
  count: number;
}
${functions.join('')}`;
}

export function typescriptFiles(): Record<string, string> {
  const compilerOptions = {strict: true, target: 'es2022', module: 'esnext', moduleResolution: 'bundler', types: []};
  return {
    ...Object.fromEntries(Array.from({length: MODULES}, (_, number) => [moduleName(number), moduleSource(number)])),
    'tsconfig.json': JSON.stringify({compilerOptions, include: ['src']}),
    'eslint.config.mjs':
      "import typescript from 'typescript-eslint';\nexport default typescript.configs.recommended;\n",
  };
}

const CHECKERS = [{run: `${ESLINT} {files}`}, {run: TSC}];
const SECTION = {
  options: {files: 'src/**/*.ts', parallel: true, quiet: true, cache: true},
  stage: {
    options: {template: 'hooks/stage.js.hbs'},
    'pre-commit': [{run: `${PRETTIER} {files}`, fix: true}, ...CHECKERS],
  },
  run: {options: {template: 'hooks/run.js.hbs'}, 'pre-push': CHECKERS},
};

export function oursForTypescript(name: string, cache: boolean): Tool {
  const githooks = {...SECTION, options: {...SECTION.options, cache}};
  return {
    name,
    files: () => ({
      'Gruntfile.js': `module.exports = function (grunt) {\n  grunt.initConfig(${JSON.stringify({githooks})});\n};\n`,
    }),
    install: () => `node '${GENERATOR}' hook pre-commit --yes --skip-install && git add -A && ${BIN}/grunt githooks`,
  };
}

const lefthookCheckers = (files: string): string => `    - glob: "src/*.ts"
      group:
        parallel: true
        jobs:
          - run: ${ESLINT} ${files}
          - run: ${TSC}
`;

export const TYPESCRIPT_PEERS: Tool[] = [
  {
    name: 'lefthook',
    files: () => ({
      'lefthook.yml': `pre-commit:
  piped: true
  jobs:
    - run: ${PRETTIER} {staged_files}
      glob: "src/*.ts"
      stage_fixed: true
${lefthookCheckers('{staged_files}')}pre-push:
  jobs:
${lefthookCheckers('{push_files}')}`,
    }),
    install: () => `${BIN}/lefthook install`,
  },
  {
    name: 'prek',
    files: () => ({
      '.pre-commit-config.yaml': `default_install_hook_types: [pre-commit, pre-push]
files: '^src/.*\\.ts$'
repos:
  - repo: local
    hooks:
      - {id: prettier, name: prettier, language: system, stages: [pre-commit], priority: 0, require_serial: true, entry: ${PRETTIER}}
      - {id: eslint, name: eslint, language: system, stages: [pre-commit, pre-push], priority: 1, require_serial: true, entry: ${ESLINT}}
      - {id: tsc, name: tsc, language: system, stages: [pre-commit, pre-push], priority: 1, pass_filenames: false, entry: ${TSC}}
`,
    }),
    install: () => `${BIN}/prek install`,
  },
  {
    name: 'husky + lint-staged',
    files: () => ({
      '.husky/pre-commit': 'lint-staged\n',
      '.husky/pre-push': "sh check.sh $(git diff --name-only --diff-filter=d '@{push}' HEAD -- 'src/*.ts')\n",
      'check.sh': `${TSC} &\n${ESLINT} "$@"\nlinted=$?\nwait $! && exit $linted\n`,
      '.lintstagedrc.json': JSON.stringify({'src/**/*.ts': [PRETTIER, 'sh check.sh']}),
    }),
    install: () => `${BIN}/husky`,
  },
];
