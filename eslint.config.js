import js from '@eslint/js';
import {defineConfig} from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** A folder of the runtime imports only from those before it. */
const LAYERS = ['model', 'system', 'event', 'copy', 'run', 'grunt', 'sync', 'install', 'commands', 'entry'];
const IMPURE = ['node:fs', 'node:fs/*', 'node:child_process'];

const forbidImports = (files, group) => ({
  files,
  rules: {
    'no-restricted-imports': [
      'error',
      {patterns: [{group, message: 'Imports run one way: see docs/architecture.md.'}]},
    ],
  },
});
const layersAfter = (layer) => LAYERS.slice(LAYERS.indexOf(layer) + 1).map((later) => `**/${later}/*`);

export default defineConfig(
  {ignores: ['dist/', '.cache/']},
  js.configs.recommended,
  {languageOptions: {globals: globals.node}},
  {
    files: ['**/*.ts', '**/*.cts'],
    extends: [typescript.configs.recommended],
    rules: {'@typescript-eslint/explicit-function-return-type': ['error', {allowExpressions: true}]},
  },
  {
    files: ['**/*.ts'],
    rules: {'no-nested-ternary': 'error', '@typescript-eslint/no-unused-vars': ['error', {ignoreRestSiblings: true}]},
  },
  {files: ['**/*.cts'], rules: {'@typescript-eslint/no-require-imports': 'off'}},
  ...LAYERS.map((layer) =>
    forbidImports([`runtime/${layer}/**`], ['../../*', ...layersAfter(layer), ...(layer === 'model' ? IMPURE : [])]),
  ),
  forbidImports(
    ['src/core/**'],
    ['**/project/*', '**/generators/*', '**/runtime/*/*', '!**/runtime/model/*', ...IMPURE],
  ),
  forbidImports(['src/project/**'], ['**/generators/*']),
  {files: ['test/**'], languageOptions: {globals: globals.mocha}},
  {files: ['example/**'], languageOptions: {sourceType: 'commonjs', globals: {...globals.browser, ...globals.mocha}}},
);
