// Where the time of a commit that lints one file goes.
import fs from 'node:fs';
import path from 'node:path';
import {createProject, source, sourceName} from './projects.js';
import {format, summarise} from './timing.js';
import {OURS} from './tools.js';

/** Preloaded into both Node processes. The worker reads its job from 0, and reports each task on 3. */
const MARKER = `
const fs = require('fs');
const {readFileSync, writeSync} = fs;
const marks = [performance.timeOrigin];
const mark = () => marks.push(performance.timeOrigin + performance.now());
if (process.argv[1].endsWith('grunt-worker.cjs')) {
  mark();
  fs.readFileSync = (file, ...rest) => file === 0 ? (mark(), [readFileSync(file, ...rest), mark()][0]) : readFileSync(file, ...rest);
  fs.writeSync = (file, text, ...rest) => (file === 3 && text.startsWith('{"reached"') && mark(), writeSync(file, text, ...rest));
}
process.on('exit', () => fs.writeFileSync(__dirname + (marks.length > 1 ? '/worker.json' : '/runner.json'), JSON.stringify(marks)));
`;

const PHASES = [
  'Git and sh decide that there is work',
  "Node starts for the hook's template, and starts the worker",
  'Node starts for the worker',
  'Grunt loads, while the private copy is updated',
  'The worker waits for the copy',
  'The Gruntfile and JSHint load',
  'JSHint checks the file',
  'Both processes exit, Git commits, post-commit runs',
];

export function runProfile(size: number, rounds: number): string[][] {
  const project = createProject(OURS[0]!, 'lint', size);
  project.write({'.git/marker.cjs': MARKER});
  const now = (): number => performance.timeOrigin + performance.now();
  const read = (name: string): number[] => JSON.parse(fs.readFileSync(path.join(project.dir, '.git', name), 'utf8'));
  const commit = (): number[] => {
    project.write({[sourceName(1)]: source()});
    project.sh('git add -u');
    const start = now();
    project.sh('exec git commit -qm change', {NODE_OPTIONS: `--require ${project.dir}/.git/marker.cjs`});
    const end = now();
    return [start, ...read('runner.json'), ...read('worker.json'), end];
  };
  const runs = Array.from({length: rounds + 2}, commit).slice(2);
  return [
    ['Phase', 'ms'],
    ...PHASES.map((phase, at) => [phase, format(summarise(runs.map((marks) => marks[at + 1]! - marks[at]!)))]),
  ];
}
