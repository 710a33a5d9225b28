// Each tool, set up for the same job: check staged scripts, and reinstall when a manifest changes.
import path from 'node:path';

/** An empty Grunt task, or JSHint. We also run JSHint as a `command`, and the command `true` for `nothing`. */
export type Job = 'empty' | 'lint' | 'command' | 'nothing';

export interface Tool {
  name: string;
  files(job: Job): Record<string, string>;
  /** A line of sh that installs its hooks. */
  install(job: Job): string;
  /** It cannot skip by file name or follow the checkout, so it is timed on checked commits only. */
  commitsOnly?: boolean;
}

export const PACKAGES = [
  'grunt@1.6',
  'grunt-contrib-jshint@3',
  'lefthook@2',
  '@j178/prek@0',
  'husky@9',
  'lint-staged@16',
  'grunt-githooks@0.6',
];
export const GENERATOR = path.resolve('dist/src/cli.js');
export const PEERS = ['lefthook', 'prek', 'husky + lint-staged'];

/** Stands for `npm install`, which no timed scenario may run. */
const REINSTALL = 'touch .git/reinstalled';
const sync = (from: string, to: string): string =>
  `git diff --quiet ${from} ${to} -- package.json package-lock.json || ${REINSTALL}`;
// The peers' docs often go through npx, which is slower.
const commandOf = (job: Job): string => (job === 'lint' ? 'node_modules/.bin/jshint' : 'node_modules/.bin/grunt empty');

export function gruntfile(section = '', plugin = ''): (job: Job) => string {
  return (job) => `module.exports = function (grunt) {
  grunt.initConfig({
    jshint: {all: ['src/**/*.js']},${section.replace('TASK', job === 'lint' ? 'jshint' : 'empty')}
  });
  grunt.registerTask('empty', function () { return !process.env.FAIL; });
  ${job === 'lint' ? "grunt.loadNpmTasks('grunt-contrib-jshint');" : ''}${plugin}
};
`;
}

const OUR_TASKS: Record<Job, string> = {
  empty: '--tasks empty',
  lint: '--tasks staged:jshint',
  command: "--run 'jshint {files}'",
  nothing: "--run 'true {files}'",
};

export function ours(language: string): Tool {
  const generator = `node '${GENERATOR}' hook`;
  const flags = `--yes --skip-install --language ${language}`;
  return {
    name: `ours (${language})`,
    files: () => ({}),
    install: (job) =>
      `${generator} pre-commit ${flags} --files 'src/**/*.js' ${OUR_TASKS[job]} && ` +
      `${generator} post-merge ${flags} --watch 'package.json=${REINSTALL}' --watch 'package-lock.json=${REINSTALL}' && ` +
      'git add -A && node_modules/.bin/grunt githooks',
  };
}

export const OURS = [ours('node'), ours('sh')];

export const FLOOR: Tool = {
  name: 'one-line sh hook',
  commitsOnly: true,
  files: (job) => ({
    'Gruntfile.js': gruntfile()(job).replace("['src/**/*.js']", "String(process.env.STAGED).split('\\n')"),
    '.git/hooks/pre-commit': `#!/bin/sh\n${job === 'lint' ? 'STAGED=$(git diff --cached --name-only) node_modules/.bin/grunt jshint' : 'exec node_modules/.bin/grunt empty'}\n`,
  }),
  install: () => 'chmod +x .git/hooks/pre-commit',
};

/** The least that any tool written in Node can take: it does not even ask Git what is staged. */
export const NODE_FLOOR: Tool = {
  name: 'Node that only starts JSHint',
  commitsOnly: true,
  files: () => ({
    '.git/hooks/pre-commit': '#!/bin/sh\nexec node .git/start.cjs\n',
    '.git/start.cjs':
      `require('child_process').spawn('${commandOf('lint')} src/module0/file1.js', {shell: true, stdio: 'inherit'})` +
      ".on('exit', process.exit);\n",
  }),
  install: () => 'chmod +x .git/hooks/pre-commit',
};

export const EXITING: Tool = {
  name: 'sh hooks that only exit',
  files: () =>
    Object.fromEntries(
      ['pre-commit', 'post-merge', 'post-checkout', 'post-rewrite', 'post-commit', 'post-applypatch'].map((hook) => [
        `.git/hooks/${hook}`,
        '#!/bin/sh\nexit 0\n',
      ]),
    ),
  install: () => 'chmod +x .git/hooks/p*',
};

export const OTHERS: Tool[] = [
  {
    name: 'lefthook',
    files: (job) => ({
      'lefthook.yml': `pre-commit:
  jobs:
    - run: ${commandOf(job)}${job === 'lint' ? ' {staged_files}' : ''}
      glob: "src/**/*.js"
post-checkout:
  jobs:
    - run: ${sync('{1}', '{2}')}
post-merge:
  jobs:
    - run: ${sync('ORIG_HEAD', 'HEAD')}
`,
    }),
    install: () => 'node_modules/.bin/lefthook install',
  },
  {
    name: 'prek',
    files: (job) => ({
      '.pre-commit-config.yaml': `default_install_hook_types: [pre-commit, post-checkout, post-merge]
repos:
  - repo: local
    hooks:
      - {id: check, name: check, language: system, stages: [pre-commit], files: '^src/.*\\.js$', entry: ${commandOf(job)}, pass_filenames: ${job === 'lint'}}
      - {id: switch, name: switch, language: system, stages: [post-checkout], always_run: true, pass_filenames: false, entry: "sh -c '${sync('$PRE_COMMIT_FROM_REF', '$PRE_COMMIT_TO_REF')}'"}
      - {id: merge, name: merge, language: system, stages: [post-merge], always_run: true, pass_filenames: false, entry: "sh -c '${sync('ORIG_HEAD', 'HEAD')}'"}
`,
    }),
    install: () => 'node_modules/.bin/prek install',
  },
  {
    name: 'husky + lint-staged',
    files: (job) => ({
      '.husky/pre-commit': 'lint-staged\n',
      '.husky/post-checkout': `${sync('"$1"', '"$2"')}\n`,
      '.husky/post-merge': `${sync('ORIG_HEAD', 'HEAD')}\n`,
      '.lintstagedrc.cjs': `module.exports = {'src/**/*.js': ${job === 'lint' ? '' : '() => '}'${commandOf(job)}'};\n`,
    }),
    install: () => 'node_modules/.bin/husky',
  },
  {
    name: 'grunt-githooks',
    commitsOnly: true,
    files: (job) => ({
      'Gruntfile.js': gruntfile(
        "\n    githooks: {all: {options: {command: 'node_modules/.bin/grunt'}, 'pre-commit': 'TASK'}}",
        "\n  grunt.loadNpmTasks('grunt-githooks');",
      )(job),
    }),
    install: () => 'node_modules/.bin/grunt githooks',
  },
  FLOOR,
];
