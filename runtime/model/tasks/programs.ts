// Which programs a line of sh starts, and where to get one that is missing.
import {packageInstall} from '../wording.js';
import {splitCommands} from './command-line.js';

const SHELL_WORDS = new Set(
  (
    ': . [ [[ alias break case cd command continue declare done echo esac eval exit export false fi for function ' +
    'local printf pwd read return set shift source test trap true type ulimit umask unset wait }'
  ).split(' '),
);
/** A program may follow these. */
const LEADING_WORDS = /^(!|\{|if|then|elif|else|while|until|do|time|exec|env|nice|nohup|\w+=.*)$/s;

const PACKAGE_NAMES: Record<string, string | undefined> = {
  biome: '@biomejs/biome',
  commitlint: '@commitlint/cli',
  cz: 'commitizen',
  'git-cz': 'commitizen',
  markdownlint: 'markdownlint-cli',
  tsc: 'typescript',
};
const SAME_NAME = /^(bower|cspell|eslint|grunt|jest|jshint|knip|mocha|oxlint|prettier|stylelint|tsx|turbo|vitest|xo)$/;
const OUTSIDE_NPM: Record<string, string | undefined> = {
  bun: 'Install Bun: npm install --global bun',
  bundle: 'Install Ruby, then Bundler: gem install bundler',
  composer: 'Install Composer: https://getcomposer.org/download/',
  pnpm: 'Install pnpm: npm install --global pnpm',
  yarn: 'Install Yarn: npm install --global yarn',
};

/**
 * The programs that the line cannot do without. A line that tests or branches may be looking for
 * them itself, so it has none. Nor does a name count that only sh can work out.
 */
export function programsOf(line: string): string[] {
  const firstWords = splitCommands(line).commands.map(
    (words) => words.find((word) => !LEADING_WORDS.test(word)) ?? ':',
  );
  if (/\|\||<<|\(\)|\bPATH=|(^|[\s;&(])(if|case|source|\.|command -v|which|type)\s/.test(line)) return [];
  const changesFolder = firstWords.includes('cd');
  const names = firstWords
    .filter((word) => !SHELL_WORDS.has(word) && !/^-|[$`*?~\\]|\{files\}/.test(word))
    .map((word) => word.replace(/['"]/g, ''))
    .filter((name) => !(changesFolder && name.includes('/')));
  return [...new Set(names)];
}

/** The fix for a program that was not found. */
export function howToInstall(program: string): string {
  if (program.includes('/')) return 'Correct its path, or make it executable: chmod +x';
  const name = SAME_NAME.test(program) ? program : Object.hasOwn(PACKAGE_NAMES, program) && PACKAGE_NAMES[program];
  if (name) return `Run \`${packageInstall()}\`. If package.json does not list it: npm install --save-dev ${name}`;
  return (
    (Object.hasOwn(OUTSIDE_NPM, program) && OUTSIDE_NPM[program]) ||
    `Install it, and see that it is on PATH. If it comes from npm, run \`${packageInstall()}\`, or add its package with --save-dev.`
  );
}
