// Each tool, set up for the replay: Prettier and then ESLint at a commit, and tsc beside Vitest at a push.
import {PACKAGES_FOLDER} from './projects.js';
import {GENERATOR, type Tool} from './tools.js';

const [BIN, PEERS_BIN] = ['node_modules/.bin', `${PACKAGES_FOLDER}/node_modules/.bin`];
const PRETTIER = `${BIN}/prettier --write --ignore-unknown`;
const ESLINT = `${BIN}/eslint --no-warn-ignored`;
const [TSC, VITEST] = [`${BIN}/tsc --noEmit`, `${BIN}/vitest run`];

const SECTION = {
  options: {parallel: true, quiet: true, cache: true},
  stage: {
    options: {template: 'hooks/stage.js.hbs'},
    'pre-commit': [
      {run: `${PRETTIER} {files}`, files: '{src,test}/**', fix: true},
      {run: `${ESLINT} {files}`, files: '**/*.{js,mjs,ts}'},
    ],
  },
  run: {options: {template: 'hooks/run.js.hbs'}, 'pre-push': [{run: TSC}, {run: VITEST}]},
};

export const OURS_FOR_REPLAY: Tool = {
  name: 'ours',
  files: () => ({'githooks.config.mjs': `export default ${JSON.stringify(SECTION)};\n`}),
  install: () => `node '${GENERATOR}' --yes --skip-install --standalone && node hooks/lib/installer.cjs install`,
};

export const REPLAY_PEERS: Tool[] = [
  {
    name: 'lefthook',
    files: () => ({
      'lefthook.yml': `pre-commit:
  piped: true
  jobs:
    - run: ${PRETTIER} {staged_files}
      glob: "{src,test}/*"
      stage_fixed: true
    - run: ${ESLINT} {staged_files}
      glob: "*.{js,mjs,ts}"
pre-push:
  parallel: true
  jobs:
    - run: ${TSC}
    - run: ${VITEST}
`,
    }),
    install: () => `${PEERS_BIN}/lefthook install`,
  },
  {
    name: 'prek',
    files: () => ({
      '.pre-commit-config.yaml': `default_install_hook_types: [pre-commit, pre-push]
repos:
  - repo: local
    hooks:
      - {id: prettier, name: prettier, language: system, stages: [pre-commit], priority: 0, require_serial: true, files: '^(src|test)/', entry: ${PRETTIER}}
      - {id: eslint, name: eslint, language: system, stages: [pre-commit], priority: 1, require_serial: true, files: '\\.(js|mjs|ts)$', entry: ${ESLINT}}
      - {id: tsc, name: tsc, language: system, stages: [pre-push], priority: 1, pass_filenames: false, entry: ${TSC}}
      - {id: vitest, name: vitest, language: system, stages: [pre-push], priority: 1, pass_filenames: false, entry: ${VITEST}}
`,
    }),
    install: () => `${PEERS_BIN}/prek install`,
  },
  {
    name: 'husky + lint-staged',
    files: () => ({
      '.husky/pre-commit': `${PEERS_BIN}/lint-staged --concurrent false\n`,
      '.husky/pre-push': `${TSC} &\n${VITEST}\nwait $!\n`,
      '.lintstagedrc.json': JSON.stringify({'{src,test}/**': PRETTIER, '*.{js,mjs,ts}': ESLINT}),
    }),
    install: () => `${PEERS_BIN}/husky`,
  },
];
