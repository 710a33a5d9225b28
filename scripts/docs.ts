// Writes the tables of docs/hooks.md from the ones that the code uses. With --check, only compares.
import fs from 'node:fs';
import {CHECKS} from '../runtime/model/config/checks.js';
import {HOOKS, UNUSABLE} from '../runtime/model/git-hooks.js';

const FILE = 'docs/hooks.md';
const FILES = {index: 'staged', push: 'pushed', receive: 'pushed', move: 'changed', none: ''};

const code = (name: string): string => `\`${name}\``;
const table = (heading: string[], rows: string[][]): string[] =>
  [heading, heading.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`);

const blocks: Record<string, string[]> = {
  hooks: table(
    ['Hook', 'Fires', 'Arguments', 'Lines of input', 'Can refuse', '`files`'],
    Object.entries(HOOKS).map(([name, {when, args, stdin = '', refuses, subject}]) => [
      code(name),
      when,
      args.join(', '),
      stdin,
      refuses ? 'yes' : 'no',
      FILES[subject],
    ]),
  ),
  unusable: Object.entries(UNUSABLE).map(([name, reason]) => `- ${code(name)}: ${reason}.`),
  checks: table(
    ['Check', 'What it does', 'Hooks'],
    Object.entries(CHECKS).map(([name, {summary, hooks}]) => [code(name), summary, hooks.join(', ')]),
  ),
};

const before = fs.readFileSync(FILE, 'utf8');
const after = before.replace(
  /(<!-- (\w+): .* -->\n)[^]*?(?=<!-- end -->)/g,
  (_, opening: string, name: string) => `${opening}\n${blocks[name]!.join('\n')}\n\n`,
);
if (!process.argv.includes('--check')) {
  fs.writeFileSync(FILE, after);
} else if (after !== before) {
  console.error(`${FILE} is stale. Run: npm run docs`);
  process.exitCode = 1;
}
