// npm run bench [-- --sizes 2000,20000 --rounds 21 --chart docs/benchmark.svg]
import {execFileSync} from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import {parseArgs} from 'node:util';
import {chartOf} from './chart.js';
import {runLimits} from './limits.js';
import {runProfile} from './profile.js';
import {installPeers, sandbox} from './projects.js';
import {ratioOf, runScenarios} from './scenarios.js';
import {format, printTable} from './timing.js';
import {OURS} from './tools.js';

const {values} = parseArgs({
  options: {
    sizes: {type: 'string', default: '2000,20000'},
    rounds: {type: 'string', default: '21'},
    chart: {type: 'string'},
  },
});
const sizes = values.sizes.split(',').map(Number);
const rounds = Number(values.rounds);

function main(): void {
  if (![...sizes, rounds].every((number) => Number.isInteger(number) && number > 0))
    throw new Error('--sizes and --rounds take whole numbers above 0.');
  const git = execFileSync('git', ['--version'], {encoding: 'utf8'}).trim();
  console.log(
    `${os.cpus()[0]?.model}, ${os.availableParallelism()} cores, ${os.type()}, Node ${process.version}, ${git}`,
  );
  console.log(installPeers().join(', '));

  const bySize = [['Files', '`git status`', 'Commit, no hooks', 'Our commit, empty task', 'Overhead', 'First commit']];
  for (const size of sizes) {
    const {results, firstCommit, growth} = runScenarios(size, rounds);
    const tools = [...new Set(results.flatMap(({timings}) => [...timings.keys()]))];
    printTable(`${size} files: median ms (quartiles) of ${rounds} rounds`, [
      ['Tool', ...results.map(({name}) => name)],
      ...tools.map((tool) => [tool, ...results.map(({timings}) => format(timings.get(tool)))]),
      ...OURS.map(({name}) => [
        `**Ratio, ${name}**`,
        ...results.map((result) => `**${ratioOf(result, name).toFixed(2)}**`),
      ]),
      ['Target', ...results.map(({target}) => target.toFixed(2))],
    ]);
    const overhead = growth.get('checked')!.median - growth.get('plain')!.median;
    bySize.push([String(size), ...[...growth.values()].map(format), overhead.toFixed(0), firstCommit.toFixed(0)]);
    if (values.chart && size === sizes[0]) fs.writeFileSync(values.chart, chartOf(results));
  }
  printTable('Growth, in ms', bySize);
  printTable('Profile of the commit that lints one file', runProfile(sizes[0]!, rounds));
  printTable('Limits', runLimits(rounds));
}

try {
  main();
} finally {
  fs.rmSync(sandbox.folder, {recursive: true, force: true});
}
