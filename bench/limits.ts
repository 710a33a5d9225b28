// What is measured on our tool alone: memory, parallel tasks and --help.
import fs from 'node:fs';
import path from 'node:path';
import {createProject, source, sourceName, type Project} from './projects.js';
import {format, interleave} from './timing.js';
import {GENERATOR, OURS} from './tools.js';

const TASKS = `
  grunt.registerTask('spin', function () { for (var n = 0, sum = 0; n < 2e9; n++) sum += n % 3; return sum > 0; });
  grunt.registerTask('flood', function () { for (var n = 0; n < 2000; n++) process.stdout.write('x'.repeat(99999) + '\\n'); });
};
`;

const FORMATTER = `--run 'for f in {files}; do echo >>"$f"; done' --fix`;

function projectWith(flags: string, size = 20): Project {
  const project = createProject(OURS[0]!, 'empty', size);
  const gruntfile = path.join(project.dir, 'Gruntfile.js');
  fs.writeFileSync(gruntfile, fs.readFileSync(gruntfile, 'utf8').replace(/};\n$/, TASKS));
  project.sh(
    `node '${GENERATOR}' hook pre-commit --yes --skip-install ${flags} && git add -A && node_modules/.bin/grunt githooks`,
  );
  return project;
}

/** `padding` is a number of bytes to add to each staged file, and `size` the project's number of files. */
function peakMemory(flags: string, staged: number, {padding = 0, size = 20} = {}): string {
  const project = projectWith(flags, size);
  // An edited template runs its tasks from its own process.
  fs.appendFileSync(
    path.join(project.dir, 'hooks/stage.js.hbs'),
    "require('fs').writeFileSync('.git/peak', String(process.resourceUsage().maxRSS));\n",
  );
  project.sh('git add -A && node_modules/.bin/grunt githooks');
  for (let number = 0; number < staged; number++) project.write({[sourceName(number)]: source() + ' '.repeat(padding)});
  const kibibytes = project.sh('git add -A && git commit -qm change 2>&1 | cat >/dev/null && cat .git/peak');
  project.remove();
  return `${((Number(kibibytes) * 1024) / 1e6).toFixed(0)} MB`;
}

function commitTimer(project: Project, ...launcher: string[]): () => number {
  return () => {
    project.write({[sourceName(0)]: source()});
    return project.time('env', ...launcher, 'git', 'commit', '-qam', 'change');
  };
}

function compileCacheGain(rounds: number): string {
  const project = projectWith('--tasks empty');
  const [cached, compiled] = interleave(
    [
      ['cached', commitTimer(project)],
      ['compiled', commitTimer(project, 'NODE_DISABLE_COMPILE_CACHE=1')],
    ],
    rounds,
  ).values();
  return `${format(cached)} ms, and ${format(compiled)} without`;
}

export function runLimits(rounds: number): string[][] {
  const commits = ['', '--parallel'].map((flag): [string, () => number] => [
    flag,
    commitTimer(projectWith(`--tasks 'spin:one spin:two' ${flag}`)),
  ]);
  const [inOrder, parallel] = interleave(commits, 3).values();
  const anywhere = createProject(OURS[0]!, 'empty', 1);
  const [node, help] = interleave(
    [
      ['node', () => anywhere.time('node', '-e', '0')],
      ['help', () => anywhere.time('node', GENERATOR, '--help')],
    ],
    rounds,
  ).values();
  return [
    ["Runner's peak memory, 10,000 staged files", peakMemory('--tasks empty', 10_000)],
    ['The same, and a formatter fixes them all', peakMemory(FORMATTER, 10_000)],
    ['The same, and the files have 200 MB between them', peakMemory(FORMATTER, 10_000, {padding: 19_500})],
    ["Runner's peak memory, the first commit among 100,000 files", peakMemory('--tasks empty', 1, {size: 100_000})],
    ["Runner's peak memory, a task that prints 200 MB", peakMemory('--tasks flood', 1)],
    ['A commit with an empty Grunt task, with the cache of compiled code', compileCacheGain(rounds)],
    [
      'Two CPU-bound tasks, `parallel` over in order',
      `${(parallel!.median / inOrder!.median).toFixed(2)}: ${format(parallel)} ms over ${format(inOrder)} ms`,
    ],
    ['`generator-githooks --help`', `${format(help)} ms, where \`node -e 0\` takes ${format(node)}`],
  ];
}
