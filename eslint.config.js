import js from '@eslint/js';
import {defineConfig} from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

const forbidImports = (files, group) => ({
  files,
  rules: {
    'no-restricted-imports': [
      'error',
      {patterns: [{group, message: 'Imports run one way: cli, generators, project, core, runtime.'}]},
    ],
  },
});

export default defineConfig(
  {ignores: ['dist/', '.cache/']},
  js.configs.recommended,
  {languageOptions: {globals: globals.node}},
  {
    files: ['**/*.ts', '**/*.cts'],
    extends: [typescript.configs.recommended],
    rules: {'@typescript-eslint/explicit-function-return-type': ['error', {allowExpressions: true}]},
  },
  // The runtime is CommonJS, and loads modules late to start quickly.
  {files: ['**/*.cts'], rules: {'@typescript-eslint/no-require-imports': 'off'}},
  forbidImports(['runtime/**'], ['../*']),
  forbidImports(['src/core/**'], ['**/project/*', '**/generators/*', 'node:fs', 'node:child_process']),
  forbidImports(['src/project/**'], ['**/generators/*']),
  {files: ['test/**'], languageOptions: {globals: globals.mocha}},
  {files: ['example/**'], languageOptions: {sourceType: 'commonjs', globals: {...globals.browser, ...globals.mocha}}},
);
