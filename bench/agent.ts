// What a coding agent's stop costs: with nothing changed, and together with the commit that follows.
import fs from 'node:fs';
import path from 'node:path';
import {createRepository, QUIET_GIT} from './projects.js';
import {format, interleave, type Timings} from './timing.js';
import {GENERATOR} from './tools.js';
import {moduleName, moduleSource, oursForTypescript, typescriptFiles} from './typescript-project.js';

function ratioRow(name: string, timings: Timings): string[] {
  const [measured, yardstick] = timings.values();
  return [
    name,
    `${(measured!.median / yardstick!.median).toFixed(2)}: ${format(measured)} ms over ${format(yardstick)} ms`,
  ];
}

export function runAgent(rounds: number, fewerRounds: number): string[][] {
  const project = createRepository(oursForTypescript('ours', true), 'lint', typescriptFiles());
  project.sh(`node '${GENERATOR}' agent claude --yes && git add -A && ${QUIET_GIT} commit -qm agent`);
  project.write({'.git/event': JSON.stringify({cwd: project.dir, stop_hook_active: false})});
  const settings = JSON.parse(fs.readFileSync(path.join(project.dir, '.claude/settings.json'), 'utf8'));
  const stopLine = `${settings.hooks.Stop[0].hooks[0].command} <.git/event`;
  const stop = (): number => project.time('sh', '-c', stopLine);
  const commit = (): number => project.time('git', 'commit', '-qam', 'change');
  const edit = (fault = ''): void =>
    project.write(Object.fromEntries([7, 80, 210].map((number) => [moduleName(number), moduleSource(number) + fault])));

  const idle = interleave(
    [
      ['stop', stop],
      ['node', () => project.time('node', '-e', '0')],
    ],
    rounds,
  );
  edit('export const text: string = 1;\n');
  if (!project.sh(stopLine).includes('TS2322')) throw new Error('the stop hook has let a type error pass.');
  const working = interleave(
    [
      ['stop and commit', () => (edit(), stop() + commit())],
      ['commit', () => (edit(), commit())],
    ],
    fewerRounds,
  );
  return [
    ratioRow('A stop with nothing changed, over `node -e 0`', idle),
    ratioRow('A stop and then the commit, over the commit alone', working),
  ];
}
