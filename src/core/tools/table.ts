// The tools that we know: how to recognise each, and how to run it on files. To add one, add a row.
import semver from 'semver';

export type ToolRole = 'format' | 'lint' | 'types' | 'test' | 'message';

/** How one project has a tool. */
export interface Usage {
  /** The installed version, or else the lowest that package.json allows. */
  version?: string;
  /** What the project's scripts pass to it. */
  words: string[];
  /** The project's dependencies. */
  packages: string[];
  /** The names in the project's folder. */
  names: string[];
  /** tsconfig.json lists other projects. */
  hasReferences: boolean;
  /** Another tool of the project is a formatter. */
  hasOtherFormatter: boolean;
}

export interface Tool {
  /** The name of its program, if it has one. */
  name: string;
  role: ToolRole;
  /** The tasks that its Grunt plugins define. */
  plugins?: string[];
  /** The packages that provide the program. Default: its name. */
  packages?: string[];
  /** Its config files. Unless a script calls it, a tool needs one of them, or `key` in package.json. */
  config?: RegExp;
  key?: string;
  /** It has useful defaults, so being a dependency is enough. */
  needsNoConfig?: boolean;
  /** Another program for the same linter, which is run instead where the project has both. */
  givesWayTo?: string;
  /** The line to run, without the files. A tool that has none is run through its plugin or a script. */
  command?(usage: Usage): string;
  /** For a formatter: changes that line so that it only checks. */
  toCheck?(line: string): string;
  /** The extensions of the files that it is for. Default: all. */
  extensions?(usage: Usage): string[];
  /** Flags with a value, to take over from the project's scripts. */
  keeps?(usage: Usage): string[];
}

export const FLAT_ESLINT_CONFIG = /^eslint\.config\.[cm]?[jt]s$/;

const JAVASCRIPT = ['js', 'jsx', 'cjs', 'mjs'];
const TYPESCRIPT = ['ts', 'tsx', 'cts', 'mts'];
/** What else ESLint reads, by the package that teaches it to. */
const ESLINT_LANGUAGES: [RegExp, string[]][] = [
  [/typescript|^eslint-config-next$/, TYPESCRIPT],
  [/(^|[-/@])(vue|nuxt)($|[-/])/, ['vue']],
  [/^eslint-plugin-svelte/, ['svelte']],
  [/^eslint-plugin-astro/, ['astro']],
  [/^(@eslint\/|eslint-plugin-)json/, ['json']],
  [/^(@eslint\/|eslint-plugin-)markdown/, ['md']],
];

const isAtLeast = ({version}: Usage, oldest: string): boolean => version === undefined || semver.gte(version, oldest);
const canHushIgnored = (usage: Usage): boolean =>
  usage.names.some((name) => FLAT_ESLINT_CONFIG.test(name)) && isAtLeast(usage, '8.51.0');

function biomeCommand(usage: Usage): string {
  const flags = '--no-errors-on-unmatched --files-ignore-unknown=true';
  const [only, ...others] = new Set(usage.words.filter((word) => /^(check|ci|lint|format)$/.test(word)));
  const alone = others.length === 0 ? only : undefined;
  if (usage.hasOtherFormatter || alone === 'lint') return `biome lint ${flags}`;
  if (alone === 'format') return `biome format --write ${flags}`;
  return `biome check ${isAtLeast(usage, '1.8.0') ? '--write' : '--apply'} ${flags}`;
}

const plugins = (role: ToolRole, names: string): Tool[] =>
  names.split(' ').map((name) => ({name, role, plugins: [name]}));

/** Formatters come first, since linters must see the formatted text. */
export const TOOLS: Tool[] = [
  {
    name: 'prettier',
    role: 'format',
    plugins: ['prettier'],
    config: /^(\.prettierrc(\..+)?|prettier\.config\..+)$/,
    key: 'prettier',
    needsNoConfig: true,
    command: (usage) => (isAtLeast(usage, '2.1.0') ? 'prettier --write --ignore-unknown' : 'prettier --write'),
    extensions: (usage) => (isAtLeast(usage, '2.1.0') ? [] : ['js', 'jsx', 'ts', 'tsx', 'json', 'css', 'md']),
    toCheck: (line) => line.replace('--write', '--check'),
    keeps: () => ['--config'],
  },
  {
    name: 'oxfmt',
    role: 'format',
    config: /^\.oxfmtrc\.jsonc?$/,
    command: () => 'oxfmt --no-error-on-unmatched-pattern',
    toCheck: (line) => line.replace(' ', ' --check '),
  },
  {
    name: 'biome',
    role: 'format',
    packages: ['@biomejs/biome'],
    config: /^biome\.jsonc?$/,
    command: biomeCommand,
    toCheck: (line) => line.replace(/ --(write|apply)/, ''),
  },
  ...plugins('format', 'jsbeautifier csscomb esformatter fixmyjs'),
  {
    name: 'oxlint',
    role: 'lint',
    needsNoConfig: true,
    command: (usage) => (isAtLeast(usage, '1.60.0') ? 'oxlint --no-error-on-unmatched-pattern' : 'oxlint'),
    extensions: () => [...JAVASCRIPT, ...TYPESCRIPT, 'vue'],
    keeps: () => ['--config', '-c', '--max-warnings', '--ignore-pattern'],
  },
  {
    name: 'eslint',
    role: 'lint',
    plugins: ['eslint'],
    config: /^(eslint\.config\.[cm]?[jt]s|\.eslintrc(\..+)?)$/,
    key: 'eslintConfig',
    command: (usage) => (canHushIgnored(usage) ? 'eslint --no-warn-ignored' : 'eslint'),
    extensions: ({packages}) => [
      ...JAVASCRIPT,
      ...ESLINT_LANGUAGES.flatMap(([teacher, extensions]) =>
        packages.some((name) => teacher.test(name)) ? extensions : [],
      ),
    ],
    // Older configs warn of each ignored file that is named, which --max-warnings would count.
    keeps: (usage) => [
      ...['--config', '-c', '--ignore-path', '--ignore-pattern', '--rulesdir'],
      ...(canHushIgnored(usage) ? ['--max-warnings'] : []),
    ],
  },
  {
    name: 'jshint',
    role: 'lint',
    plugins: ['jshint'],
    config: /^\.jshintrc$/,
    key: 'jshintConfig',
    command: () => 'jshint',
    extensions: () => ['js'],
    keeps: () => ['--config', '--exclude', '--exclude-path'],
  },
  {
    name: 'stylelint',
    role: 'lint',
    plugins: ['stylelint'],
    config: /^(\.stylelintrc(\..+)?|stylelint\.config\..+)$/,
    key: 'stylelint',
    command: () => 'stylelint --allow-empty-input',
    extensions: ({packages}) => [
      'css',
      ...['scss', 'less'].filter((syntax) => packages.some((name) => name.endsWith(`-${syntax}`))),
    ],
    keeps: () => ['--config', '--custom-syntax', '--ignore-path', '--max-warnings'],
  },
  {
    name: 'markdownlint',
    role: 'lint',
    plugins: ['markdownlint'],
    packages: ['markdownlint-cli'],
    givesWayTo: 'markdownlint-cli2',
    needsNoConfig: true,
    command: () => 'markdownlint',
    extensions: () => ['md'],
    keeps: () => ['--config', '-c', '--ignore', '-i', '--ignore-path'],
  },
  {
    name: 'markdownlint-cli2',
    role: 'lint',
    needsNoConfig: true,
    command: (usage) => (isAtLeast(usage, '0.12.0') ? 'markdownlint-cli2 --no-globs' : 'markdownlint-cli2'),
    extensions: () => ['md'],
    keeps: () => ['--config'],
  },
  {name: 'standard', role: 'lint', plugins: ['standard'], command: () => 'standard', extensions: () => JAVASCRIPT},
  {name: 'xo', role: 'lint', plugins: ['xo'], command: () => 'xo', extensions: () => [...JAVASCRIPT, ...TYPESCRIPT]},
  ...plugins('lint', 'jscs jslint tslint coffeelint csslint sasslint scsslint lesslint htmlhint htmllint'),
  ...plugins('lint', 'jsonlint yamllint banana lintspaces phpcs phplint shellcheck'),
  {
    name: 'tsc',
    role: 'types',
    packages: ['typescript'],
    config: /^tsconfig\.json$/,
    // With references, --noEmit would check nothing.
    command: ({hasReferences}) => (hasReferences ? 'tsc -b' : 'tsc --noEmit'),
    extensions: () => [...TYPESCRIPT, ...JAVASCRIPT, 'json'],
    keeps: ({hasReferences}) => (hasReferences ? [] : ['-p', '--project']),
  },
  ...['tsgo', 'vue-tsc', 'svelte-check', 'tsd'].map((name): Tool => ({name, role: 'types'})),
  {name: 'vitest', role: 'test', needsNoConfig: true, command: () => 'vitest run --passWithNoTests'},
  {name: 'jest', role: 'test', plugins: ['jest'], needsNoConfig: true, command: () => 'jest --passWithNoTests'},
  {
    name: 'mocha',
    role: 'test',
    plugins: ['mochaTest', 'mochacli', 'simplemocha', 'mocha_istanbul', 'mochacov', 'cafemocha'],
    config: /^\.mocharc\..+$/,
    key: 'mocha',
    command: () => 'mocha',
  },
  {name: 'ava', role: 'test', plugins: ['ava'], needsNoConfig: true, command: () => 'ava'},
  {name: 'jasmine', role: 'test', plugins: ['jasmine_node', 'jasmine_nodejs']},
  ...plugins('test', 'nodeunit tape tap vows phpunit'),
  {
    name: 'commitlint',
    role: 'message',
    packages: ['@commitlint/cli', 'commitlint'],
    config: /^(\.commitlintrc(\..+)?|commitlint\.config\..+)$/,
    key: 'commitlint',
    command: () => 'commitlint --edit "$1"',
  },
];

export const packagesOfTool = (tool: Tool): string[] => tool.packages ?? [tool.name];
export const toolOfProgram = (program: string): Tool | undefined => TOOLS.find(({name}) => name === program);

/** The tool behind a Grunt task, such as "staged:jshint:src". */
export function toolOfTask(name: string): Tool | undefined {
  const [plugin] = name.replace(/^(staged|newer):/, '').split(':');
  return TOOLS.find((tool) => tool.plugins?.includes(plugin!));
}
