// How our own cost grows with the number of files, and of pushed commits.
import {createProject, createRepository, QUIET_GIT, sourceName} from './projects.js';
import {commit} from './scenarios.js';
import {format, interleave} from './timing.js';
import {GENERATOR, ours} from './tools.js';

const PUSHED_COMMITS = 5000;

function growthRow(size: number, rounds: number): string[] {
  const project = createProject(ours('node'), 'nothing', size);
  const first = commit(project, sourceName(1));
  const [status, plain, checked] = interleave(
    [
      ['status', () => project.time('git', 'status')],
      ['plain', () => commit(project, sourceName(2), false, '-c', 'core.hooksPath=/dev/null')],
      ['checked', () => commit(project, sourceName(1))],
    ],
    rounds,
  ).values();
  project.remove();
  const overhead = checked!.median - plain!.median;
  return [
    size.toLocaleString('en'),
    ...[status, plain, checked].map(format),
    overhead.toFixed(0),
    (overhead / status!.median).toFixed(1),
    first.toFixed(0),
  ];
}

export function runGrowth(sizes: number[], rounds: number): string[][] {
  return [
    [
      'Files',
      '`git status`',
      'Commit, no hooks',
      'Our commit',
      'Overhead',
      'Overhead over `git status`',
      'First commit',
    ],
    ...sizes.map((size) => growthRow(size, rounds)),
  ];
}

export function timeLongPush(): string[] {
  const install = `node '${GENERATOR}' hook pre-push --yes --skip-install --checks message,no-wip,large-files && node_modules/.bin/grunt githooks`;
  const project = createRepository({name: 'ours', files: () => ({}), install: () => install}, 'empty', {});
  const commits = Array.from({length: PUSHED_COMMITS}, (_, number) =>
    [
      'commit refs/heads/long\ncommitter Example <example@example.com> 0 +0000',
      `data <<END\nfix: change ${number}\nEND${number === 0 ? '\nfrom refs/heads/main' : ''}`,
      `M 644 inline file${number % 100}\ndata <<END\n${number}\nEND\n`,
    ].join('\n'),
  );
  project.write({'.git/commits': commits.join('\n')});
  project.sh(
    `git fast-import --quiet <.git/commits && git init -q --bare .git/origin && git remote add origin .git/origin && ${QUIET_GIT} push -q origin main`,
  );
  const [timing] = interleave(
    [['push', () => project.time('git', 'push', '-q', '--dry-run', 'origin', 'long')]],
    5,
  ).values();
  return [
    `A push of ${PUSHED_COMMITS.toLocaleString('en')} commits through \`message\`, \`no-wip\` and \`large-files\`, with \`--dry-run\``,
    `${format(timing)} ms`,
  ];
}
